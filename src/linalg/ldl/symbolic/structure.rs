//! The structure of the factor for a given order: its simplicial part, and the supernodes of the other columns.

use std::ops::Range;

use super::schur::SchurComplement;
use super::simplicial::{Simplicial, position};
use super::tuning::{AMALGAMATION, DENSE_RUN, PANEL_WIDTH};
use crate::linalg::ldl::graph::Lists;
use crate::linalg::ldl::merging::RowSet;
use crate::linalg::ldl::tree::Tree;

/// Consecutive columns of the factor with one pattern, stored as a dense `height` by `width` block.
#[derive(Clone, Copy)]
pub(crate) struct Supernode {
    pub first: u32,
    pub width: u32,
    pub height: u32,
    /// The number of leading rows that are reached through their indices. The rest are consecutive, and get a dense
    /// loop.
    pub scattered: u32,
    /// Whether it is a single column with a consecutive row for each column of the last supernode. A run of these lies like
    /// one matrix.
    pub fills_root: bool,
    /// Where its rows, its own columns first, begin in [`Structure::rows`].
    pub rows: usize,
    pub values: usize,
}

impl Supernode {
    fn new(columns: Range<usize>, height: u32) -> Self {
        let (first, width) = (columns.start as u32, columns.len() as u32);
        Self { first, width, height, scattered: 0, fills_root: false, rows: 0, values: 0 }
    }

    #[inline]
    pub fn columns(&self) -> Range<usize> {
        self.first as usize..(self.first + self.width) as usize
    }

    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.values..self.values + self.width as usize * self.height as usize
    }
}

/// The rows `offset..offset + count` of the supernode `source` are columns of the supernode that it updates. The
/// `width` columns from its first on have those rows: its own, or also those of single columns after it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Update {
    pub source: u32,
    pub width: u32,
    pub offset: u32,
    pub count: u32,
}

/// The layout of a factor, or of one half of a bisected factor.
#[derive(Default)]
pub(crate) struct Structure {
    /// How many columns it has, and how many values.
    pub order: usize,
    pub size: usize,
    /// The number of columns of the separator, which form the last supernode; 0 unless this is a half.
    pub separator: usize,
    /// The most rows of a supernode.
    pub tallest: usize,
    pub simplicial: Simplicial,
    /// Set if conjugate gradients replace the supernodes.
    pub schur: Option<SchurComplement>,
    pub supernodes: Vec<Supernode>,
    pub rows: Vec<u32>,
    /// The supernode of each column after the simplicial part.
    owner: Vec<u32>,
    pub updates: Vec<Update>,
    pub update_start: Vec<usize>,
}

impl Structure {
    /// Columns up to the height `short` may be part of the simplicial part. The `tree` is left in the final order.
    pub fn new(tree: &mut Tree, graph: &Lists, short: u32, separator: usize) -> Self {
        let root_start = tree.order.len() - if separator > 0 { separator } else { tree.dense_end() };
        let mut simplicial = Simplicial::extract(tree, short, root_start, separator);
        let (n, first) = (tree.order.len(), simplicial.columns());
        let simplicial_children = simplicial.find_rows(tree, graph);
        let mut supernodes = partition(tree, first..n - separator);
        supernodes.extend((separator > 0).then(|| Supernode::new(n - separator..n, separator as u32)));
        let mut owner = Vec::with_capacity(n - first);
        (0..).zip(&supernodes).for_each(|(k, node)| owner.resize(node.columns().end - first, k));
        let above =
            |(k, node): (u32, &Supernode)| Some((*owner.get(tree.parent[node.columns().end - 1] as usize - first)?, k));
        let children = Lists::grouped(supernodes.len(), (0..).zip(&supernodes).filter_map(above));
        // Single columns that nearly fill the last supernode are padded to fill it. They then lie like one matrix.
        let root = supernodes.last().map_or(0..0, |node| node.first..node.first + node.width);
        for node in
            supernodes.iter_mut().filter(|node| node.width == 1 && root.contains(&tree.parent[node.first as usize]))
        {
            if 4 * node.height as usize >= 3 * root.len() {
                (node.height, node.fills_root) = (1 + root.len() as u32, true);
            }
        }
        let mut rows: Vec<u32> = Vec::with_capacity(supernodes.iter().map(|node| node.height as usize).sum());
        let tallest = supernodes.iter().map(|node| node.height as usize).max().unwrap_or(0);
        let (mut set, mut size) = (RowSet::new(n, tallest), simplicial.size());
        for k in 0..supernodes.len() {
            let (columns, start) = (supernodes[k].columns(), rows.len());
            rows.extend(columns.start as u32..columns.end as u32);
            let count = supernodes[k].height as usize - columns.len();
            if root.contains(&tree.parent[columns.end - 1]) && count == root.len() {
                rows.extend(root.clone());
            } else if count > 0 {
                set.clear();
                for child in children.of(k).iter().rev().map(|&child| supernodes[child as usize]) {
                    let theirs = child.rows + child.width as usize..child.rows + child.height as usize;
                    set.merge(rows[theirs].iter().copied(), columns.end);
                }
                for column in columns.clone() {
                    if set.rows().len() == count {
                        break;
                    }
                    set.merge(tree.rows_in_matrix(graph, column), columns.end);
                    for child in simplicial_children.of(column) {
                        set.merge(simplicial.column(child).1[2..].iter().copied(), columns.end);
                    }
                }
                rows.extend(set.rows());
                rows[start + columns.len()..].sort_unstable();
            }
            debug_assert_eq!(rows.len() - start, supernodes[k].height as usize);
            let below = &rows[start + columns.len()..];
            let run = below.chunk_by(|a, b| a + 1 == *b).next_back().map_or(0, <[u32]>::len);
            supernodes[k].scattered = supernodes[k].height - if run >= DENSE_RUN { run as u32 } else { 0 };
            (supernodes[k].rows, supernodes[k].values) = (start, size);
            size = supernodes[k].span().end;
        }
        let mut structure =
            Self { order: n, size, separator, tallest, simplicial, supernodes, rows, owner, ..Self::default() };
        structure.list_updates();
        structure.with_targets()
    }

    /// The same with a [`SchurComplement`] in place of the supernodes. `is_positive` tells the sign of a node's pivot.
    /// `None` unless those of the Schur complement agree, as it must be definite.
    pub fn with_schur_complement(
        tree: &mut Tree,
        graph: &Lists,
        short: u32,
        budget: usize,
        is_positive: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        let mut simplicial = Simplicial::extract(tree, short, 0, 0);
        let rest = &tree.order[simplicial.columns()..];
        rest.iter().all(|&node| is_positive(node) == is_positive(rest[0])).then_some(())?;
        simplicial.find_rows(tree, graph);
        let schur = SchurComplement::new(&simplicial, graph, [&tree.order, &tree.place], budget);
        let (order, size) = (tree.order.len(), simplicial.size() + schur.columns.items.len());
        Some(Self { order, size, simplicial, schur: Some(schur), ..Self::default() }.with_targets())
    }

    fn with_targets(mut self) -> Self {
        self.simplicial.targets = self.simplicial.find_targets(|place| self.column(place));
        self
    }

    /// The supernodes outside the separator.
    pub fn own(&self) -> &[Supernode] {
        &self.supernodes[..self.supernodes.len() - usize::from(self.separator > 0)]
    }

    /// The supernode of a column that is not in the simplicial part.
    #[inline]
    pub fn owner(&self, place: u32) -> usize {
        self.owner[place as usize - self.simplicial.columns()] as usize
    }

    fn list_updates(&mut self) {
        let each_update = |visit: &mut dyn FnMut(usize, Update)| {
            let mut source = 0;
            for group in self
                .supernodes
                .chunk_by(|a, b| a.fills_root && b.fills_root)
                .flat_map(|group| group.chunks(PANEL_WIDTH))
            {
                let (node, width) = (&group[0], group[0].width * group.len() as u32);
                let mut offset = node.width;
                let same_target = |a: &u32, b: &u32| self.owner(*a) == self.owner(*b);
                for run in self.rows_of(node)[node.width as usize..].chunk_by(same_target) {
                    let count = run.len() as u32;
                    visit(self.owner(run[0]), Update { source, width, offset, count });
                    offset += count;
                }
                source += group.len() as u32;
            }
        };
        let mut start = vec![0; self.supernodes.len() + 2];
        each_update(&mut |target, _| start[target + 2] += 1);
        (2..start.len()).for_each(|target| start[target] += start[target - 1]);
        let mut updates = vec![Update::default(); start[start.len() - 1]];
        each_update(&mut |target, update| {
            updates[start[target + 1]] = update;
            start[target + 1] += 1;
        });
        (self.updates, self.update_start) = (updates, start);
    }

    #[inline]
    pub fn rows_of(&self, node: &Supernode) -> &[u32] {
        &self.rows[node.rows..node.rows + node.height as usize]
    }

    #[inline]
    pub fn updates_of(&self, target: usize) -> &[Update] {
        &self.updates[self.update_start[target]..self.update_start[target + 1]]
    }

    /// Where the entry in `row` of the column at `place` lies among the values.
    #[inline(always)]
    pub fn slot(&self, place: u32, row: u32) -> usize {
        // The last supernode is a square.
        if let Some(root) = self.supernodes.last().filter(|root| place >= root.first) {
            return root.values + (place - root.first) as usize * root.height as usize + (row - root.first) as usize;
        }
        let (start, rows) = self.column(place);
        start + position(rows, row)
    }

    /// Where the column at `place` begins among the values, and the places of its rows.
    #[inline(always)]
    pub fn column(&self, place: u32) -> (usize, &[u32]) {
        if (place as usize) < self.simplicial.columns() {
            return self.simplicial.column(place as usize);
        }
        if let Some(SchurComplement { columns, .. }) = &self.schur {
            let column = place as usize - self.simplicial.columns();
            return (self.simplicial.size() + columns.start[column] as usize, columns.of(column));
        }
        let node = &self.supernodes[self.owner(place)];
        (node.values + (place - node.first) as usize * node.height as usize, self.rows_of(node))
    }
}

/// Finds the supernodes, with relaxed amalgamation: each is merged with the one before it if that is its child and few
/// explicit zeros result.
fn partition(tree: &Tree, columns: Range<usize>) -> Vec<Supernode> {
    let mut supernodes: Vec<Supernode> = Vec::new();
    let (mut column, mut filled) = (columns.start, 0);
    while column < columns.end {
        let mut end = column + 1;
        while end < columns.end && tree.parent[end - 1] as usize == end && tree.counts[end - 1] == tree.counts[end] + 1
        {
            end += 1;
        }
        let entries: usize = tree.counts[column..end].iter().map(|&count| count as usize).sum();
        let mut node = Supernode::new(column..end, tree.counts[column]);
        if let Some(&child) = supernodes.last().filter(|_| (tree.parent[column - 1] as usize) < end) {
            let (width, height) = ((child.width + node.width) as usize, (child.width + node.height) as usize);
            let stored = width * height - width * (width - 1) / 2;
            let zeros = (stored - filled - entries) as f64;
            if AMALGAMATION
                .iter()
                .find(|limit| width <= limit.width)
                .is_some_and(|limit| zeros <= limit.zeros * stored as f64)
            {
                supernodes.pop();
                node = Supernode { width: width as u32, height: height as u32, ..child };
            }
        }
        filled = entries + if node.first as usize == column { 0 } else { filled };
        supernodes.push(node);
        column = end;
    }
    supernodes
}
