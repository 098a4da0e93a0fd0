//! The simplicial part of the factor: the short columns at the leaves of the elimination tree, which in many Newton
//! systems are nearly all.
//!
//! They come first in the order, sorted by level in the tree and then by height. Consecutive columns are thus
//! independent and equally long, which suits the processor's pipeline. They are right-looking: the slots that each
//! updates are listed in advance. The last of them, the root children, need no list. They update only the dense root
//! supernode, or remain implicit in a [Schur complement](super::schur).

use super::tuning::MIN_ROOT_CHILD_HEIGHT;
use crate::linalg::Indices;
use crate::linalg::ldl::graph::{Children, Lists, NONE};
use crate::linalg::ldl::merging::RowSet;
use crate::linalg::ldl::tree::Tree;

/// Consecutive columns of one height.
#[derive(Clone, Copy)]
pub(crate) struct HeightRun {
    pub height: u32,
    pub count: u32,
}

#[derive(Default)]
pub(crate) struct Simplicial {
    pub runs: Vec<HeightRun>,
    /// How many of the runs, and of the columns, come before the root children.
    pub listed_runs: usize,
    listed_columns: usize,
    /// Where each column begins in `rows` and among the factor's values.
    start: Vec<u32>,
    /// The places of each column's rows, its own first.
    pub rows: Indices,
    /// For each pair of rows below the pivot of a listed column: the slot that it updates.
    pub targets: Indices,
}

impl Simplicial {
    /// Moves the subtrees whose columns are no taller than `tallest` to the front of `tree`. A root child is the top of
    /// such a subtree whose parent is at `root_start` or later. The last `separator` columns stay.
    pub fn extract(tree: &mut Tree, tallest: u32, root_start: usize, separator: usize) -> Self {
        let n = tree.order.len();
        let (mut level, mut levels) = (vec![0; n + 1], 0);
        level[n - separator..].fill(NONE);
        for column in 0..n {
            level[column] = if tree.counts[column] > tallest { NONE } else { level[column] };
            let (above, next) = ((tree.parent[column] as usize).min(n), level[column].saturating_add(1));
            (level[above], levels) = (level[above].max(next), levels.max(level[column].wrapping_add(1)));
        }
        let mut root_children = 0;
        for (column, &parent) in
            tree.parent.iter().enumerate().filter(|(_, parent)| (root_start..n).contains(&(**parent as usize)))
        {
            if level[column] != NONE && level[parent as usize] == NONE && tree.counts[column] >= MIN_ROOT_CHILD_HEIGHT {
                (level[column], root_children) = (levels, root_children + 1);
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
        let (heights, listed_columns) = (&tree.counts[..count], count - root_children);
        let runs_of = |heights: &[u32]| -> Vec<HeightRun> {
            heights.chunk_by(|a, b| a == b).map(|run| HeightRun { height: run[0], count: run.len() as u32 }).collect()
        };
        let mut runs = runs_of(&heights[..listed_columns]);
        let listed_runs = runs.len();
        runs.extend(runs_of(&heights[listed_columns..]));
        let mut start = vec![0; count + 1];
        (0..count).for_each(|column| start[column + 1] = start[column] + heights[column]);
        Self { runs, listed_runs, listed_columns, start, ..Self::default() }
    }

    /// Finds the columns' rows. Returns which of them are the children of each column of the `tree`.
    pub fn find_rows(&mut self, tree: &Tree, graph: &Lists) -> Children {
        let (n, tallest) = (tree.order.len(), self.runs.iter().map(|run| run.height as usize).max().unwrap_or(0));
        let (mut children, mut set) = (Children::new(n), RowSet::new(n, tallest));
        let (mut all_rows, start) = (vec![0; self.size()], |column: usize| self.start[column] as usize);
        for column in 0..self.columns() {
            set.clear();
            set.merge(tree.rows_in_matrix(graph, column), column + 1);
            for child in children.of(column) {
                set.merge(all_rows[start(child) + 2..start(child + 1)].iter().copied(), column + 1);
            }
            let rows = &mut all_rows[start(column)..start(column + 1)];
            rows[0] = column as u32;
            // Sorting so few by their ranks takes no branch.
            for &row in set.rows() {
                rows[set.rows().iter().map(|&other| u32::from(other <= row)).sum::<u32>() as usize] = row;
            }
            if rows.len() > 2 {
                children.add(rows[1], column);
            }
        }
        self.rows = all_rows.into();
        children
    }

    /// Computes [`Self::targets`]. `locate` gives where a column begins among the values, and its rows.
    pub fn find_targets<'a>(&self, locate: impl Fn(u32) -> (usize, &'a [u32])) -> Indices {
        let mut targets = Vec::with_capacity(self.runs[..self.listed_runs].iter().map(HeightRun::pairs).sum());
        for span in self.start[..=self.listed_columns].windows(2) {
            let rows = &self.rows[span[0] as usize + 1..span[1] as usize];
            for k in 1..rows.len() {
                let (first, theirs) = locate(rows[k - 1]);
                targets.extend(rows[k..].iter().map(|&row| (first + position(theirs, row)) as u32));
            }
        }
        targets.into()
    }

    /// The `(column, row)` of each listed product.
    pub fn listed_pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.listed_columns)
            .map(|place| self.column(place).1)
            .flat_map(|rows| (2..rows.len()).flat_map(move |k| rows[k..].iter().map(move |&row| (rows[k - 1], row))))
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.start.len().saturating_sub(1)
    }

    /// How many values its columns hold.
    pub fn size(&self) -> usize {
        self.start.last().map_or(0, |&end| end as usize)
    }

    #[inline]
    pub fn column(&self, place: usize) -> (usize, &[u32]) {
        let start = self.start[place] as usize;
        (start, &self.rows[start..self.start[place + 1] as usize])
    }

    /// Each run of root children, with its place among the values.
    pub fn root_children(&self) -> impl Iterator<Item = (&HeightRun, std::ops::Range<usize>)> {
        self.runs[self.listed_runs..].iter().scan(self.start[self.listed_columns] as usize, |next, run| {
            Some((run, std::mem::replace(next, *next + run.size())..*next))
        })
    }
}

impl HeightRun {
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.height as usize * self.count as usize
    }

    pub fn pairs(&self) -> usize {
        self.count as usize * pairs(self.height as usize)
    }
}

/// The pairs of rows below the pivot of a column.
#[inline(always)]
pub(crate) fn pairs(height: usize) -> usize {
    (height - 1) * height.saturating_sub(2) / 2
}

/// Where `row` stands in the rising `rows`.
#[inline(always)]
pub(crate) fn position(rows: &[u32], row: u32) -> usize {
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
