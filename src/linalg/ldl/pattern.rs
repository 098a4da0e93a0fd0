//! The sparsity pattern of a symmetric matrix, with the constraints on its pivot order.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// Edges may repeat, so their number can overstate the density. Up to this order that mistake costs little.
const MAX_DENSE_ORDER: usize = 150;

/// Where a symmetric matrix has entries, and what limits the order of its pivots.
#[derive(Default)]
pub(crate) struct Pattern {
    /// Entries, in either triangle. They may repeat.
    pub edges: Vec<(u32, u32)>,
    /// Sets of nodes that form a dense block. None of them has a zero diagonal.
    pub cliques: Vec<Vec<u32>>,
    /// For each node, whether its diagonal is zero. It is then ordered after a neighbour whose elimination fills that
    /// in.
    pub zero_diagonal: Vec<bool>,
    /// For each node, the sign of its pivot. Only a neighbour of the other sign fills in a zero diagonal. May be empty
    /// if there is none.
    pub positive: Vec<bool>,
    /// The nodes whose entries may be numerically 0. They count as filling in a diagonal only together with the next
    /// node that is not partial, which must be ordered after them.
    pub partial: Vec<u32>,
    /// Whether the values may keep the matrix well conditioned, so that conjugate gradients are worth a try.
    pub may_iterate: bool,
    /// `(node, earlier)`: the node must follow all of the range `earlier`.
    pub follows: Vec<(u32, std::ops::Range<u32>)>,
}

impl Pattern {
    /// About how many bytes the analysis takes.
    pub fn bytes(&self) -> f64 {
        let dominant = self.dominant_clique();
        let cliques = self.cliques.iter().enumerate().filter(|&(k, _)| Some(k) != dominant);
        let pairs: f64 = cliques.map(|(_, clique)| (clique.len() as f64).powi(2) / 2.0).sum();
        40.0 * (pairs + self.edges.len() as f64) + 150.0 * self.zero_diagonal.len() as f64
    }

    /// The bytes of the cliques as dense blocks.
    pub fn clique_bytes(&self) -> f64 {
        self.cliques.iter().map(|clique| 8.0 * (clique.len() as f64).powi(2)).sum()
    }

    /// A hash by which to know the pattern again, without keeping it.
    pub fn fingerprint(&self) -> u64 {
        let mix = |hash: u64, &(a, b): &(u32, u32)| {
            (hash.rotate_left(29) ^ (u64::from(a) << 32 | u64::from(b))).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let (fours, rest) = self.edges.as_chunks::<4>();
        let edges = (fours.iter().fold([0; 4], |hashes, four| std::array::from_fn(|k| mix(hashes[k], &four[k]))), rest);
        let flags = |flags: &[bool]| -> Vec<u8> { flags.iter().map(|&flag| u8::from(flag)).collect() };
        let nodes = (flags(&self.zero_diagonal), flags(&self.positive), &self.partial, &self.follows);
        BuildHasherDefault::<DefaultHasher>::new().hash_one((edges, self.edges.len(), &self.cliques, nodes))
    }

    /// Whether the matrix is small, nearly full and free of constraints, so that it needs no ordering.
    pub(super) fn is_dense(&self) -> bool {
        let n = self.zero_diagonal.len();
        (1..=MAX_DENSE_ORDER).contains(&n)
            && 3 * self.edges.len() >= n * n
            && self.follows.is_empty()
            && !self.zero_diagonal.contains(&true)
    }

    /// A clique so large that it is best ordered last, as one block. Its edges are then never listed.
    pub(super) fn dominant_clique(&self) -> Option<usize> {
        let largest = (0..self.cliques.len()).max_by_key(|&k| self.cliques[k].len())?;
        let mut covered = vec![false; self.zero_diagonal.len()];
        self.cliques.iter().flatten().for_each(|&node| covered[node as usize] = true);
        let size = self.cliques[largest].len();
        (3 * size >= 2 * covered.iter().filter(|&&seen| seen).count() && size * size >= self.edges.len())
            .then_some(largest)
    }
}
