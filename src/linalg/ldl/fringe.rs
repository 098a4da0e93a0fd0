//! The short columns at the leaves of the elimination tree, which in many Newton systems are nearly all.
//!
//! They come first in the order, sorted by level and height. Each loop over one then has the length of the last, and
//! waits for no result of it. A column subtracts its products from later ones at once, at listed places.

use super::graph::{Lists, NONE};
use super::numeric::settle_pivot;
use super::solve::{Entry, subtract};
use super::tree::Tree;

/// For each pivot: the sum of the terms to subtract from it, and the sum of their sizes.
pub(crate) type Debt = [f64; 2];

/// Consecutive columns of one height.
#[derive(Clone, Copy)]
struct Run {
    height: u32,
    count: u32,
}

#[derive(Default)]
pub(super) struct Fringe {
    runs: Vec<Run>,
    /// Where each column begins in `rows` and among the factor's values.
    start: Vec<u32>,
    /// The places of each column's rows, its own first.
    rows: Vec<u32>,
    /// For each pair of rows below a pivot: how far behind that column their entry lies.
    targets: Vec<u32>,
}

/// Runs `body` with `height` as a constant if it is small.
macro_rules! with_height {
    ($run:expr, |$height:ident| $body:expr) => {
        with_height!($run.height as usize, $height, $body, 1 2 3 4 5 6)
    };
    ($value:expr, $height:ident, $body:expr, $($constant:literal)*) => {
        match $value {
            $($constant => {
                let $height = $constant;
                $body
            })*
            $height => $body,
        }
    };
}

impl Fringe {
    /// Moves the subtrees whose columns are no taller than `tallest` to the front of `tree`.
    pub fn gather(tree: &mut Tree, tallest: u32) -> Self {
        let n = tree.order.len();
        let mut level = vec![0; n + 1];
        for column in 0..n {
            level[column] = if tree.counts[column] > tallest { NONE } else { level[column] };
            let above = (tree.parent[column] as usize).min(n);
            level[above] = level[above].max(level[column].saturating_add(1));
        }
        // Sorting from the nodes' own order keeps neighbours in memory together.
        let members = tree.place.iter().copied().filter(|&column| level[column as usize] != NONE);
        let heights = members.clone().map(|column| (tree.counts[column as usize], column));
        let by_height = Lists::grouped(tallest as usize + 1, heights).items;
        let levels = members.map(|column| level[column as usize] as usize + 1).max().unwrap_or(0);
        let mut order = Lists::grouped(levels, by_height.iter().map(|&column| (level[column as usize], column))).items;
        let count = order.len();
        order.extend((0..n as u32).filter(|&column| level[column as usize] == NONE));
        tree.reorder(&order);
        let heights = &tree.counts[..count];
        let runs = heights.chunk_by(|a, b| a == b).map(|run| Run { height: run[0], count: run.len() as u32 }).collect();
        let mut start = Vec::with_capacity(count + 1);
        start.push(0);
        heights.iter().for_each(|height| start.push(start[start.len() - 1] + height));
        Self { runs, start, ..Self::default() }
    }

    /// Finds the columns' rows. Returns the entries below the diagonal that the other columns have or get from these,
    /// as `(column, row)`.
    pub fn find_rows(&mut self, tree: &Tree, graph: &Lists) -> Vec<(u32, u32)> {
        let (count, mut rest) = (self.columns(), Vec::new());
        let (mut next, mut seen) = (self.start.clone(), vec![NONE; tree.order.len()]);
        self.rows = vec![0; self.size()];
        for (row, &node) in (0..).zip(&tree.order) {
            seen[row as usize] = row;
            if (row as usize) < count {
                self.rows[next[row as usize] as usize] = row;
                next[row as usize] += 1;
            }
            for &neighbour in graph.of(node as usize) {
                // The row has an entry in each column on the way up the tree.
                let mut column = tree.place[neighbour as usize];
                while column < row && std::mem::replace(&mut seen[column as usize], row) != row {
                    if column as usize >= count {
                        rest.push((column, row));
                        break;
                    }
                    self.rows[next[column as usize] as usize] = row;
                    next[column as usize] += 1;
                    column = tree.parent[column as usize];
                }
            }
        }
        rest
    }

    /// The list for [`Fringe::aim`]. `locate` gives where a column begins among the values, and its rows.
    pub fn find_targets<'a>(&self, locate: impl Fn(u32) -> (usize, &'a [u32])) -> Vec<u32> {
        let mut targets = Vec::with_capacity(self.runs.iter().map(|run| run.count as usize * run.pairs()).sum());
        for span in self.start.windows(2) {
            let (rows, end) = (&self.rows[span[0] as usize + 1..span[1] as usize], span[1] as usize);
            for k in 1..rows.len() {
                let (first, theirs) = locate(rows[k - 1]);
                targets.extend(rows[k..].iter().map(|&row| (first + position(theirs, row) - end) as u32));
            }
        }
        targets
    }

    pub fn aim(&mut self, targets: Vec<u32>) {
        self.targets = targets;
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.start.len() - 1
    }

    /// How many values its columns hold.
    pub fn size(&self) -> usize {
        self.start[self.columns()] as usize
    }

    /// About how many nanoseconds its factorisation takes.
    pub fn cost(&self) -> f64 {
        3.0 * self.columns() as f64 + 1.5 * self.size() as f64 + 0.6 * self.targets.len() as f64
    }

    #[inline]
    pub fn column(&self, place: usize) -> (usize, &[u32]) {
        let start = self.start[place] as usize;
        (start, &self.rows[start..self.start[place + 1] as usize])
    }

    /// Factors the columns, and leaves the inverse of each pivot in its place. Returns how many pivots were replaced.
    pub fn factorise(&self, mut values: &mut [f64], signs: &[i8], debts: &mut [Debt]) -> usize {
        let (mut rows, mut targets, mut lost) = (&self.rows[..], &self.targets[..], 0);
        for run in &self.runs {
            with_height!(run, |height| for _ in 0..run.count {
                let (column, own_rows, mut own_targets);
                (column, values) = std::mem::take(&mut values).split_at_mut(height);
                (own_rows, rows) = rows.split_at(height);
                (own_targets, targets) = targets.split_at(pairs(height));
                let ([debt, size], sign) = (debts[own_rows[0] as usize], signs[own_rows[0] as usize]);
                let (pivot, is_lost) = settle_pivot(column[0] - debt, f64::from(sign), column[0].abs() + size);
                (column[0], lost) = (1.0 / pivot, lost + usize::from(is_lost));
                for k in 1..height {
                    let entry = column[k] * column[0];
                    let (term, debt) = (entry * column[k], &mut debts[own_rows[k] as usize]);
                    (column[k], *debt) = (entry, [debt[0] + term, debt[1] + term.abs()]);
                    let below;
                    (below, own_targets) = own_targets.split_at(height - k - 1);
                    for (&target, other) in below.iter().zip(&column[k + 1..]) {
                        values[target as usize] -= entry * other;
                    }
                }
            });
        }
        lost
    }

    pub fn forward<const R: usize>(&self, mut values: &[f64], x: &mut [Entry<R>]) {
        let mut rows = &self.rows[..];
        for run in &self.runs {
            let (own_values, own_rows);
            (own_values, values) = values.split_at(run.size());
            (own_rows, rows) = rows.split_at(run.size());
            with_height!(run, |height| {
                for (column, rows) in own_values.chunks_exact(height).zip(own_rows.chunks_exact(height)) {
                    let value = x[rows[0] as usize];
                    (1..height).for_each(|k| subtract(&mut x[rows[k] as usize], column[k], &value));
                }
            });
        }
    }

    /// Also divides by the pivots.
    pub fn backward<const R: usize>(&self, values: &[f64], x: &mut [Entry<R>]) {
        let (mut values, mut rows) = (&values[..self.size()], &self.rows[..]);
        for run in self.runs.iter().rev() {
            let (own_values, own_rows);
            (values, own_values) = values.split_at(values.len() - run.size());
            (rows, own_rows) = rows.split_at(values.len());
            with_height!(run, |height| {
                for (column, rows) in own_values.rchunks_exact(height).zip(own_rows.rchunks_exact(height)) {
                    let mut value = x[rows[0] as usize].map(|value| value * column[0]);
                    // The nearest rows were solved last, so they come last.
                    (1..height).rev().for_each(|k| subtract(&mut value, column[k], &x[rows[k] as usize]));
                    x[rows[0] as usize] = value;
                }
            });
        }
    }
}

impl Run {
    #[inline(always)]
    fn size(&self) -> usize {
        self.height as usize * self.count as usize
    }

    fn pairs(&self) -> usize {
        pairs(self.height as usize)
    }
}

/// The pairs of rows below the pivot of a column.
#[inline(always)]
fn pairs(height: usize) -> usize {
    (height - 1) * height.saturating_sub(2) / 2
}

/// Where `row` stands in the rising `rows`.
#[inline(always)]
pub(super) fn position(rows: &[u32], row: u32) -> usize {
    let from_end = (rows.len() - 1).wrapping_sub((rows[rows.len() - 1] - row) as usize);
    if rows.get(from_end) == Some(&row) {
        return from_end;
    }
    let direct = (row - rows[0]) as usize;
    if rows.get(direct) == Some(&row) { direct } else { rows.partition_point(|&other| other < row) }
}
