//! The linear system of a step: `[P + B'B, E'; E, 0]`, for the equalities `E` and the other rows `B`.
//!
//! A row of `B` with one entry adds to the diagonal. Any other is an unknown with the diagonal -1, so that a dense one
//! fills nothing.

use std::sync::Arc;

use crate::linalg::Sparse;
use crate::linalg::ldl::{self, Factor, Pattern};
use crate::machine::Threads;
use crate::methods::first_order::tuning::REGULARISATION;
use crate::model::has_memory;

pub(super) struct LeastSquares {
    factor: Factor,
    equalities: usize,
    /// The unknown of each row, if it has one. Those of the equalities follow the variables directly.
    nodes: Vec<Option<u32>>,
    /// Room for two numbers of each unknown.
    permuted: Vec<f64>,
}

impl LeastSquares {
    /// `None` if a factorisation would take more than `most` multiply-adds, or not fit in memory.
    pub fn new(a: &Sparse, p: &Sparse, equalities: usize, threads: &Threads, most: f64) -> Option<Self> {
        let (mut counts, mut pattern) = (vec![0_u32; a.rows], Pattern::default());
        a.index.iter().for_each(|&row| counts[row as usize] += 1);
        (pattern.positive, pattern.zero_diagonal) = (vec![true; a.cols()], vec![true; a.cols()]);
        let mut node = |(row, &count): (usize, &u32)| {
            (row < equalities || count > 1).then_some(())?;
            pattern.positive.push(false);
            pattern.zero_diagonal.push(row < equalities);
            Some(pattern.positive.len() as u32 - 1)
        };
        let nodes: Vec<Option<u32>> = counts.iter().enumerate().map(&mut node).collect();
        for (row, col, _) in a.entries() {
            match nodes[row] {
                Some(node) => pattern.edges.push((node, col as u32)),
                None => pattern.zero_diagonal[col] = false,
            }
        }
        pattern
            .edges
            .extend(p.entries().filter(|(row, col, _)| row != col).map(|(row, col, _)| (row as u32, col as u32)));
        has_memory(pattern.bytes()).then_some(())?;
        let symbolic = ldl::analyse(&pattern, threads, has_memory);
        (symbolic.fill.work <= most
            && symbolic.size() < u32::MAX as usize
            && has_memory(11.0 * symbolic.size() as f64))
        .then_some(())?;
        let permuted = vec![0.0; 2 * symbolic.places()];
        let factor = Factor::new(Arc::new(symbolic), pattern.positive.into_iter(), threads.clone());
        Some(Self { factor, equalities, nodes, permuted })
    }

    /// About how many nanoseconds a factorisation takes.
    pub fn factor_cost(&self) -> f64 {
        self.factor.cost
    }

    /// The same for a solve.
    pub fn solve_cost(&self) -> f64 {
        0.8 * self.factor.values.len() as f64 + 5.0 * self.permuted.len() as f64
    }

    /// Factors with new values in the same pattern. `size` is that of a typical diagonal entry of `B'B`.
    pub fn factorise(&mut self, a: &Sparse, p: &Sparse, size: f64) {
        let Factor { symbolic, values, .. } = &mut self.factor;
        values.fill(0.0);
        let mut add = |i: u32, j: u32, value: f64| values[symbolic.slot(i, j)] += value;
        (0..a.cols() as u32).for_each(|col| add(col, col, REGULARISATION * size));
        for (row, node) in self.nodes.iter().enumerate() {
            node.iter().for_each(|&node| add(node, node, if row < self.equalities { -REGULARISATION } else { -1.0 }));
        }
        p.entries().for_each(|(row, col, value)| add(row as u32, col as u32, value));
        for (row, col, value) in a.entries() {
            match self.nodes[row] {
                Some(node) => add(node, col as u32, value),
                None => add(col as u32, col as u32, value * value),
            }
        }
        self.factor.factorise(self.permuted.as_chunks_mut().0);
    }

    /// Solves in place. `side` has an entry for each variable and then for each equality.
    pub fn solve(&mut self, side: &mut [f64]) {
        let symbolic = self.factor.symbolic.clone();
        let permuted = &mut self.permuted[..symbolic.places()];
        permuted.fill(0.0);
        side.iter().zip(&*symbolic.place).for_each(|(value, &place)| permuted[place as usize] = *value);
        self.factor.solve::<1>(permuted.as_chunks_mut().0);
        side.iter_mut().zip(&*symbolic.place).for_each(|(value, &place)| *value = permuted[place as usize]);
    }
}
