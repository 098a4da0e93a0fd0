//! The entries that a sparse semidefinite block has.

use super::{MAX_DIMENSION, Result, invalid, require_memory};

/// The places of a symmetric matrix that may hold nonzeros, for [`Set::SparseSemidefinite`](crate::Set).
#[derive(Clone, Debug, PartialEq)]
pub struct SparsePattern {
    pub(crate) order: usize,
    /// The `(i, j)` of each of the set's rows, with `i >= j`.
    pub(crate) entries: Vec<(u32, u32)>,
    /// Those rows, by `j` and then by `i`.
    sorted: Vec<u32>,
    /// Empty in a caller's pattern. Otherwise the entries are just those of these cliques, which come children first.
    pub(crate) cliques: Vec<Clique>,
}

/// A node of a clique tree. Members are rows of the matrix.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clique {
    /// The members that no later clique has.
    pub own: Vec<usize>,
    /// The members that it shares with its parent.
    pub shared: Vec<usize>,
    /// A later clique; meaningless for the last.
    pub parent: usize,
}

impl Clique {
    /// Its own members, and then the shared ones.
    pub fn members(&self) -> Vec<usize> {
        [&self.own[..], &self.shared].concat()
    }
}

impl SparsePattern {
    /// The pattern of a matrix of this `order`. Each of the `entries` is a row and a column, counted from 0, and stands
    /// for its mirror image too. None may be given twice.
    pub fn new(order: usize, entries: &[(usize, usize)]) -> Result<Self> {
        if order.max(entries.len()) > MAX_DIMENSION {
            invalid!("the order or the number of entries is above the limit of {MAX_DIMENSION}");
        }
        if let Some(k) = entries.iter().position(|&(i, j)| i.max(j) >= order) {
            invalid!("entry {} (counting from 1) lies outside a matrix of order {order}", k + 1);
        }
        require_memory("the pattern of a sparse block", 20.0 * entries.len() as f64)?;
        let pattern = Self::of(order, entries.iter().map(|&(i, j)| (i.max(j) as u32, i.min(j) as u32)).collect());
        let is_repeated = |pair: &&[u32]| pattern.entries[pair[0] as usize] == pattern.entries[pair[1] as usize];
        if let Some(pair) = pattern.sorted.windows(2).find(is_repeated) {
            let (first, second) = (pair[0] + 1, pair[1] + 1);
            invalid!("entries {first} and {second} (counting from 1) are the same, or mirror images: give only one");
        }
        Ok(pattern)
    }

    fn of(order: usize, entries: Vec<(u32, u32)>) -> Self {
        let mut sorted: Vec<u32> = (0..entries.len() as u32).collect();
        sorted.sort_by_key(|&row| (entries[row as usize].1, entries[row as usize].0));
        Self { order, entries, sorted, cliques: Vec::new() }
    }

    /// The chordal pattern that the `cliques` cover, which must hold this one. Its further entries come last.
    pub(crate) fn filled(&self, cliques: Vec<Clique>) -> Self {
        let mut entries = self.entries.clone();
        for clique in &cliques {
            let members = clique.members();
            for (k, &j) in clique.own.iter().enumerate() {
                let missing = members[k..].iter().filter(|&&i| self.row(i, j).is_none());
                entries.extend(missing.map(|&i| (i.max(j) as u32, i.min(j) as u32)));
            }
        }
        Self { cliques, ..Self::of(self.order, entries) }
    }

    /// The row of the set that holds the entry `(i, j)`.
    pub(crate) fn row(&self, i: usize, j: usize) -> Option<usize> {
        let key = |&row: &u32| (self.entries[row as usize].1 as usize, self.entries[row as usize].0 as usize);
        self.sorted.binary_search_by_key(&(i.min(j), i.max(j)), key).ok().map(|k| self.sorted[k] as usize)
    }

    /// The `(i, j)` of each row.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.entries.iter().map(|&(i, j)| (i as usize, j as usize))
    }

    /// The diagonal of the matrix whose entries are `values`.
    pub(crate) fn diagonal<T: Copy + Default>(&self, values: &[T]) -> Vec<T> {
        let mut diagonal = vec![T::default(); self.order];
        self.places().zip(values).filter(|((i, j), _)| i == j).for_each(|((i, _), &value)| diagonal[i] = value);
        diagonal
    }
}
