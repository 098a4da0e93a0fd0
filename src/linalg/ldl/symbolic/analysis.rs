//! The analysis of a pattern: where each node and each entry lies in the factor.

use super::structure::Structure;
use super::tuning::MAX_SIMPLICIAL_HEIGHT;
use crate::linalg::Indices;
use crate::linalg::ldl::graph::{Lists, NONE};
use crate::linalg::ldl::ordering::{bisect, cg_budget, order};
use crate::linalg::ldl::pattern::Pattern;
use crate::linalg::ldl::tree::{Fill, Tree};
use crate::machine::Threads;

/// The layout of a factor.
pub(crate) struct Symbolic {
    /// The place of each node in the order of elimination.
    pub place: Indices,
    /// The size of the complete factor, also where conjugate gradients replace most of it.
    pub fill: Fill,
    /// The first half of a bisected factor; otherwise empty. Its places and its values come first. The nodes of the
    /// separator have their places in `right` only.
    pub(crate) left: Structure,
    /// The other half, or the whole.
    pub(crate) right: Structure,
}

/// Orders a pattern and lays out its factor, bisected where that pays. `has_memory` is asked for the bytes of a
/// simplicial part. If it refuses, the factor is not bisected and every column is in a supernode.
pub(crate) fn analyse(pattern: &Pattern, threads: &Threads, has_memory: impl FnOnce(f64) -> bool) -> Symbolic {
    let whole = |right: Structure, tree: Tree| Symbolic {
        fill: tree.fill(),
        place: tree.place.into(),
        left: Structure::default(),
        right,
    };
    if pattern.is_dense() {
        // Fill completes the matrix from the edges of its first node.
        let n = pattern.zero_diagonal.len() as u32;
        let star = Lists::graph(n as usize, &(1..n).map(|node| (0, node)).collect::<Vec<_>>());
        let mut tree = Tree::new(&star, (0..n).collect());
        return whole(Structure::new(&mut tree, &star, 0, 0), tree);
    }
    let (mut tree, graph) = order(pattern);
    // The simplicial part lists each pair of rows of a column.
    let bytes: f64 = tree
        .counts
        .iter()
        .filter(|&&count| count <= MAX_SIMPLICIAL_HEIGHT)
        .map(|&count| 2.0 * f64::from(count * count))
        .sum();
    if !has_memory(bytes + pattern.bytes()) {
        return whole(Structure::new(&mut tree, &graph, 0, 0), tree);
    }
    let is_positive = |node: u32| pattern.positive[node as usize];
    let budget = cg_budget(pattern, &tree, &graph);
    if let Some(right) = budget.and_then(|budget| {
        Structure::with_schur_complement(&mut tree, &graph, MAX_SIMPLICIAL_HEIGHT, budget, is_positive)
    }) {
        return whole(right, tree);
    }
    let trees = if budget.is_none() { bisect(pattern, &graph, &mut tree) } else { None };
    let Some((mut trees, separator)) = trees else {
        return whole(Structure::new(&mut tree, &graph, MAX_SIMPLICIAL_HEIGHT, 0), tree);
    };
    let (fill, mut structures) = (tree.fill(), <[Structure; 2]>::default());
    drop(tree);
    threads.each(f64::INFINITY, structures.iter_mut().zip(&mut trees), |(structure, tree)| {
        *structure = Structure::new(tree, &graph, MAX_SIMPLICIAL_HEIGHT, separator);
    });
    let ([left, right], [Tree { mut place, .. }, second]) = (structures, trees);
    for (place, &column) in place.iter_mut().zip(&second.place).filter(|(_, column)| **column != NONE) {
        *place = left.order as u32 + column;
    }
    Symbolic { place: place.into(), fill, left, right }
}

impl Symbolic {
    /// How many places there are.
    pub fn places(&self) -> usize {
        self.left.order + self.right.order
    }

    /// The values that the factor holds.
    pub fn size(&self) -> usize {
        self.left.size + self.right.size
    }

    /// How many of them belong to the first half; 0 if the factor is whole.
    pub fn middle(&self) -> usize {
        self.left.size
    }

    /// Whether solves end in conjugate gradients.
    pub fn is_iterative(&self) -> bool {
        self.right.schur.is_some()
    }

    /// For a whole factor: each supernode as the places of its columns and of its other rows, and its parent; a root has
    /// itself. The simplicial part is left out.
    pub fn tree(&self) -> impl Iterator<Item = (&[u32], &[u32], usize)> {
        self.right.supernodes.iter().enumerate().map(|(k, node)| {
            let (own, below) = self.right.rows_of(node).split_at(node.width as usize);
            (own, below, below.first().map_or(k, |&row| self.right.owner(row)))
        })
    }

    /// For a whole factor, as that of a pattern with cliques is: where the column at `place` begins among the values,
    /// and the places of its rows.
    #[inline]
    pub fn column(&self, place: u32) -> (usize, &[u32]) {
        self.right.column(place)
    }

    /// Where the entry of two nodes lies among the factor's values. It must be in the pattern.
    #[inline]
    pub fn slot(&self, a: u32, b: u32) -> usize {
        let (a, b, middle) = (self.place[a as usize], self.place[b as usize], self.left.order as u32);
        let (column, row) = (a.min(b), a.max(b));
        let (half, first, column, row) = if column >= middle {
            (&self.right, self.left.size, column - middle, row - middle)
        } else {
            // The separator ends both halves.
            (&self.left, 0, column, if row < middle { row } else { row - self.right.order as u32 })
        };
        first + half.slot(column, row)
    }
}
