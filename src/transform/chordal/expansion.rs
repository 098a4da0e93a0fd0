//! Rows for the zeros of sparse blocks.
//!
//! The caller's entries of a multiplier do not show that it has a semidefinite completion. So each sparse block gets rows
//! for the fill of a chordal pattern, or for the whole matrix where splitting it does not pay. These rows are 0, so the
//! data stay the caller's. They are part of every check, and are left out of the result.

use super::cliques::{CliqueTree, clique_tree};
use super::tuning::{ANALYSIS_BYTES, ROW_BYTES};
use crate::linalg::Sparse;
use crate::methods::first_order::{INTERIOR_POINT_ITERATIONS, may_be_low_rank};
use crate::model::{MAX_DIMENSION, Matrix, Problem, Result, Set, SparsePattern, has_memory, require_memory};

/// A problem without a caller's sparse block, and the way back.
pub(crate) struct Expansion {
    pub problem: Problem,
    /// For each of the caller's rows, the new ones that equal it.
    map: Sparse,
}

fn fits(rows: f64) -> bool {
    rows <= MAX_DIMENSION as f64 && has_memory(ROW_BYTES * rows)
}

/// The set that takes the place of a sparse block whose rows have so many `entries` of `A`.
fn expanded(problem: &Problem, pattern: &SparsePattern, entries: &[u32], prefers_whole: bool) -> Result<Set> {
    let n = pattern.order;
    require_memory("the cliques of a sparse block", ANALYSIS_BYTES * (n + entries.len()) as f64)?;
    let members: Vec<usize> = (0..n).collect();
    let CliqueTree { cliques, cost, pays } =
        clique_tree(&members, pattern.entries.clone(), entries, problem.variables(), false);
    let is_better_whole = prefers_whole || !pays || may_be_low_rank(problem, INTERIOR_POINT_ITERATIONS * cost);
    if is_better_whole && fits((n as f64).powi(2)) {
        return Ok(Set::Semidefinite(n));
    }
    let rows: f64 = cliques.iter().map(|clique| ((clique.own.len() + clique.shared.len()) as f64).powi(2)).sum();
    require_memory("the cliques of a sparse block", ROW_BYTES * rows)?;
    Ok(Set::SparseSemidefinite(pattern.filled(cliques)))
}

impl Expansion {
    /// `None` without a sparse block. Unless `may_decompose`, a block is split only if it does not fit in memory whole.
    pub fn new(problem: &Problem, may_decompose: bool) -> Result<Option<Self>> {
        if !problem.has_sparse_block() {
            return Ok(None);
        }
        let mut entries = vec![0u32; problem.rows()];
        problem.a.index.iter().for_each(|&row| entries[row as usize] += 1);
        // The variables that share out the overlaps would have no values at a start.
        let prefers_whole = !may_decompose || problem.start_x.is_some();
        let (mut sets, mut map) = (Vec::new(), Sparse::with_capacity(0, problem.rows(), problem.rows()));
        for (set, rows) in problem.spans() {
            let new = match set {
                Set::SparseSemidefinite(pattern) => expanded(problem, pattern, &entries[rows.clone()], prefers_whole)?,
                _ => set.clone(),
            };
            let first = map.rows;
            map.rows += new.rows();
            require_memory("the zeros of the sparse blocks", ROW_BYTES * map.rows as f64)?;
            for k in 0..rows.len() {
                match (set, &new) {
                    (Set::SparseSemidefinite(pattern), &Set::Semidefinite(n)) => {
                        let (i, j) = (pattern.entries[k].0 as usize, pattern.entries[k].1 as usize);
                        map.push(first + j * n + i, 1.0);
                        map.push(first + i * n + j, f64::from(i != j));
                    }
                    _ => map.push(first + k, 1.0),
                }
                map.end_column();
            }
            sets.push(new);
        }
        let spread = |values: &[f64]| {
            let mut spread = vec![0.0; map.rows];
            map.add_product(1.0, values, &mut spread);
            spread
        };
        let mut whole = Problem::new(problem.c.clone(), Matrix(map.times(&problem.a)), spread(&problem.b))?;
        sets.into_iter().try_for_each(|set| whole.add(set))?;
        (whole.p, whole.constant, whole.maximise) = (problem.p.clone(), problem.constant, problem.maximise);
        let shares =
            |y: &Vec<f64>| -> Vec<f64> { (0..y.len()).map(|row| y[row] / map.span(row).len() as f64).collect() };
        // A block that is split has no start.
        if !whole.has_sparse_block() {
            whole.start_x.clone_from(&problem.start_x);
            whole.start_y = problem.start_y.as_ref().map(|y| spread(&shares(y)));
        }
        Ok(Some(Self { problem: whole, map }))
    }

    /// The caller's `y`, and the caller's numbers of those `rows` that have one.
    pub fn undo(&self, y: &mut Vec<f64>, rows: &mut Vec<usize>) {
        let own = || 0..self.map.cols();
        *y = own().map(|row| self.map.column_dot(row, y)).collect();
        // A constraint is named by its first row, which in a whole block may be one of the zeros.
        let first_from = |new: usize| own().find(|&row| self.map.column(row).any(|(other, _)| other >= new));
        *rows = rows.iter().filter_map(|&new| first_from(new)).collect();
    }
}
