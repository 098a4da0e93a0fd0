//! The short columns at the leaves of the elimination tree, which in many Newton systems are nearly all.
//!
//! They come first in the order, sorted by level and height. Each loop over one then has the length of the last, and
//! waits for no result of it. A column subtracts its products from later ones at once, at listed places.
//! The last of them, the spokes, need no list: all their products go to one dense root, or are left to a [core](super::core).

use super::graph::{Lists, NONE};
use super::numeric::settle_pivot;
use super::solve::{Entry, subtract};
use super::tree::Tree;
use crate::linalg::vector::with_length;

/// For each pivot: the sum of the terms to subtract from it, and the sum of their sizes.
pub(super) type Debt = [f64; 2];

/// The least height of a spoke.
const LEAST_SPOKE: u32 = 4;

/// The last supernode, a square that begins at the place `first`.
pub(super) struct Root<'a> {
    pub first: usize,
    pub order: usize,
    pub values: &'a mut [f64],
}

/// Consecutive columns of one height.
#[derive(Clone, Copy)]
struct Run {
    height: u32,
    count: u32,
}

#[derive(Default)]
pub(super) struct Fringe {
    runs: Vec<Run>,
    /// How many of the runs, and of the columns, come before the spokes.
    listed_runs: usize,
    listed_columns: usize,
    /// Where each column begins in `rows` and among the factor's values.
    start: Vec<u32>,
    /// The places of each column's rows, its own first.
    rows: Vec<u32>,
    /// For each pair of rows below a pivot that is no spoke's: how far behind that column their entry lies.
    targets: Vec<u32>,
}

impl Fringe {
    /// Moves the subtrees whose columns are no taller than `tallest` to the front of `tree`. A spoke is the top of one,
    /// with its parent among the columns from `hubs` on. The last `shared` columns stay.
    pub fn gather(tree: &mut Tree, tallest: u32, hubs: usize, shared: usize) -> Self {
        let n = tree.order.len();
        let (mut level, mut levels) = (vec![0; n + 1], 0);
        level[n - shared..].fill(NONE);
        for column in 0..n {
            level[column] = if tree.counts[column] > tallest { NONE } else { level[column] };
            let (above, next) = ((tree.parent[column] as usize).min(n), level[column].saturating_add(1));
            (level[above], levels) = (level[above].max(next), levels.max(level[column].wrapping_add(1)));
        }
        let mut spokes = 0;
        for (column, &parent) in
            tree.parent.iter().enumerate().filter(|(_, parent)| (hubs..n).contains(&(**parent as usize)))
        {
            if level[column] != NONE && level[parent as usize] == NONE && tree.counts[column] >= LEAST_SPOKE {
                (level[column], spokes) = (levels, spokes + 1);
            }
        }
        // Sorting from the nodes' own order keeps neighbours in memory together.
        let members = tree.place.iter().copied().filter(|&column| column != NONE && level[column as usize] != NONE);
        let by_height =
            Lists::grouped(tallest as usize + 1, members.map(|column| (tree.counts[column as usize], column))).items;
        let by_level = by_height.iter().map(|&column| (level[column as usize], column));
        let mut order = Lists::grouped(levels as usize + 1, by_level).items;
        let count = order.len();
        order.extend((0..n as u32).filter(|&column| level[column as usize] == NONE));
        *tree = tree.selected(&order);
        let (heights, listed_columns) = (&tree.counts[..count], count - spokes);
        let runs_of = |heights: &[u32]| -> Vec<Run> {
            heights.chunk_by(|a, b| a == b).map(|run| Run { height: run[0], count: run.len() as u32 }).collect()
        };
        let mut runs = runs_of(&heights[..listed_columns]);
        let listed_runs = runs.len();
        runs.extend(runs_of(&heights[listed_columns..]));
        let mut start = vec![0; count + 1];
        (0..count).for_each(|column| start[column + 1] = start[column] + heights[column]);
        Self { runs, listed_runs, listed_columns, start, ..Self::default() }
    }

    /// Finds the columns' rows. Returns the entries below the diagonal that the other columns have or get from these,
    /// as `(column, row)`.
    pub fn find_rows(&mut self, tree: &Tree, graph: &Lists) -> Vec<(u32, u32)> {
        // Growing by steps would touch twice the memory.
        let (count, mut rest) = (self.columns(), Vec::new());
        rest.reserve(tree.counts[count..].iter().map(|&height| height as usize).sum::<usize>().min(graph.items.len()));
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
        let mut targets = Vec::with_capacity(self.runs[..self.listed_runs].iter().map(Run::pairs).sum());
        for span in self.start[..=self.listed_columns].windows(2) {
            let (rows, end) = (&self.rows[span[0] as usize + 1..span[1] as usize], span[1] as usize);
            for k in 1..rows.len() {
                let (first, theirs) = locate(rows[k - 1]);
                targets.extend(rows[k..].iter().map(|&row| (first + position(theirs, row) - end) as u32));
            }
        }
        targets
    }

    /// The `(column, row)` of each listed product.
    pub fn listed_pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.listed_columns)
            .map(|place| self.column(place).1)
            .flat_map(|rows| (2..rows.len()).flat_map(move |k| rows[k..].iter().map(move |&row| (rows[k - 1], row))))
    }

    pub fn aim(&mut self, targets: Vec<u32>) {
        self.targets = targets;
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.start.len().saturating_sub(1)
    }

    /// How many values its columns hold.
    pub fn size(&self) -> usize {
        self.start.last().map_or(0, |&end| end as usize)
    }

    /// About how many nanoseconds its factorisation takes.
    pub fn cost(&self) -> f64 {
        3.0 * self.columns() as f64
            + 1.5 * self.size() as f64
            + 0.6 * self.runs.iter().map(Run::pairs).sum::<usize>() as f64
    }

    #[inline]
    pub fn column(&self, place: usize) -> (usize, &[u32]) {
        let start = self.start[place] as usize;
        (start, &self.rows[start..self.start[place + 1] as usize])
    }

    /// Factors the columns up to the spokes. Returns how many pivots were replaced.
    pub fn factorise(&self, mut values: &mut [f64], signs: &[i8], debts: &mut [Debt]) -> usize {
        let (mut rows, mut targets, mut lost) = (&self.rows[..], &self.targets[..], 0);
        for run in &self.runs[..self.listed_runs] {
            with_length!(run.height as usize, |height| for _ in 0..run.count {
                let (column, own_rows, mut own_targets);
                (column, values) = std::mem::take(&mut values).split_at_mut(height);
                (own_rows, rows) = rows.split_at(height);
                (own_targets, targets) = targets.split_at(pairs(height));
                lost += eliminate(column, own_rows, signs, debts, |_, entry, below| {
                    let targets;
                    (targets, own_targets) = own_targets.split_at(below.len());
                    targets.iter().zip(below).for_each(|(&target, other)| values[target as usize] -= entry * other);
                });
            });
        }
        lost
    }

    /// The same for the spokes. Without a `root`, their products are left out.
    pub fn factorise_spokes(
        &self,
        values: &mut [f64],
        mut root: Option<Root<'_>>,
        signs: &[i8],
        debts: &mut [Debt],
    ) -> usize {
        let mut lost = 0;
        for (run, span) in self.spokes() {
            let (values, rows) = (&mut values[span.clone()], &self.rows[span]);
            with_length!(long run.height as usize, |height| for (column, rows) in
                values.chunks_exact_mut(height).zip(rows.chunks_exact(height))
            {
                lost += eliminate(column, rows, signs, debts, |k, entry, below| {
                    if let Some(Root { first, order, values }) = &mut root {
                        let offset = ((rows[k] as usize - *first) * *order).wrapping_sub(*first);
                        for (&row, other) in rows[k + 1..].iter().zip(below) {
                            values[offset.wrapping_add(row as usize)] -= entry * other;
                        }
                    }
                });
            });
        }
        lost
    }

    /// Each run of spokes, with its place among the values.
    fn spokes(&self) -> impl Iterator<Item = (&Run, std::ops::Range<usize>)> {
        self.runs[self.listed_runs..].iter().scan(self.start[self.listed_columns] as usize, |next, run| {
            Some((run, std::mem::replace(next, *next + run.size())..*next))
        })
    }

    /// Subtracts from `out` the spokes' products times `v`. Both begin after the fringe.
    pub fn subtract_spokes<const R: usize>(&self, values: &[f64], v: &[Entry<R>], out: &mut [Entry<R>]) {
        let (first, out) = (self.columns(), &mut out[..v.len()]);
        for (run, span) in self.spokes() {
            let (values, rows) = (&values[span.clone()], &self.rows[span]);
            with_length!(long run.height as usize,
                |height| for (column, rows) in values.chunks_exact(height).zip(rows.chunks_exact(height)) {
                    let (mut along, pivot) = ([0.0; R], -1.0 / column[0]);
                    (1..height).for_each(|k| subtract(&mut along, column[k], &v[rows[k] as usize - first]));
                    let along = along.map(|along| along * pivot);
                    (1..height).for_each(|k| subtract(&mut out[rows[k] as usize - first], column[k], &along));
                }
            );
        }
    }

    pub fn forward<const R: usize>(&self, mut values: &[f64], x: &mut [Entry<R>]) {
        let mut rows = &self.rows[..];
        for run in &self.runs {
            let (own_values, own_rows);
            (own_values, values) = values.split_at(run.size());
            (own_rows, rows) = rows.split_at(run.size());
            with_length!(long run.height as usize, |height| {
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
            with_length!(long run.height as usize, |height| {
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

/// Takes the pivot of a column, and leaves its inverse in its place. Returns 1 if it had to be replaced.
/// `spread(k, entry, below)` is to subtract `entry` times the entries `below` row `k` from that row's column.
#[inline(always)]
fn eliminate(
    column: &mut [f64],
    rows: &[u32],
    signs: &[i8],
    debts: &mut [Debt],
    mut spread: impl FnMut(usize, f64, &[f64]),
) -> usize {
    let ([debt, size], sign) = (debts[rows[0] as usize], signs[rows[0] as usize]);
    let (pivot, is_lost) = settle_pivot(column[0] - debt, f64::from(sign), column[0].abs() + size);
    column[0] = 1.0 / pivot;
    for k in 1..column.len() {
        let entry = column[k] * column[0];
        let (term, debt) = (entry * column[k], &mut debts[rows[k] as usize]);
        (column[k], *debt) = (entry, [debt[0] + term, debt[1] + term.abs()]);
        spread(k, entry, &column[k + 1..]);
    }
    usize::from(is_lost)
}

impl Run {
    #[inline(always)]
    fn size(&self) -> usize {
        self.height as usize * self.count as usize
    }

    fn pairs(&self) -> usize {
        self.count as usize * pairs(self.height as usize)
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
    if rows.len() <= 16 {
        return rows.iter().filter(|&&other| other < row).count();
    }
    let direct = (row - rows[0]) as usize;
    if rows.get(direct) == Some(&row) { direct } else { rows.partition_point(|&other| other < row) }
}
