//! The connected components of a problem, by union-find. They share no variable and no constraint, so each has its own
//! scale.

use crate::linalg::Sparse;

/// Each row's and each column's component, counted from 0. An empty column is one by itself.
pub(crate) struct Components {
    pub of_row: Vec<u32>,
    pub of_column: Vec<u32>,
    count: u32,
}

fn root(parents: &mut [u32], mut row: u32) -> u32 {
    while parents[row as usize] != row {
        parents[row as usize] = parents[parents[row as usize] as usize];
        row = parents[row as usize];
    }
    row
}

impl Components {
    /// For constraints that take so many consecutive rows of `a` each.
    pub fn new(a: &Sparse, lengths: impl Iterator<Item = usize>) -> Self {
        let mut parents = Vec::with_capacity(a.rows);
        lengths.for_each(|length| parents.resize(parents.len() + length, parents.len() as u32));
        let join = |col: usize| {
            let Some((&first, others)) = a.index[a.span(col)].split_first() else { return (a.rows + col) as u32 };
            others.iter().fold(root(&mut parents, first), |joined, &row| {
                if parents[row as usize] == joined {
                    return joined;
                }
                let other = root(&mut parents, row);
                parents[joined.max(other) as usize] = joined.min(other);
                joined.min(other)
            })
        };
        let mut of_column: Vec<u32> = (0..a.cols()).map(join).collect();
        let mut count = 0;
        let mut next = || {
            count += 1;
            count - 1
        };
        // A parent comes before its children.
        for row in 0..parents.len() {
            parents[row] = if parents[row] as usize == row { next() } else { parents[parents[row] as usize] };
        }
        of_column.iter_mut().for_each(|label| *label = parents.get(*label as usize).copied().unwrap_or_else(&mut next));
        Self { of_row: parents, of_column, count }
    }

    /// For each component, the largest magnitude of the `values` that belong to it by their `labels`.
    pub fn largest(&self, labels: &[u32], values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut most = vec![0.0_f64; self.count as usize];
        for (&label, value) in labels.iter().zip(values) {
            // A new maximum is rare, so a branch is faster than a store for every value.
            if value.abs() > most[label as usize] {
                most[label as usize] = value.abs();
            }
        }
        most
    }
}
