//! Symbolic factorisation by merging: a column has its own rows in the matrix, and those of its children in the
//! elimination tree.
//!
//! A merge ends as soon as the column is full. In a Newton system with a dense border, most entries are thus read once.

use std::ops::Range;

use super::graph::{Children, Lists, NONE};

/// A set of rows that grows by merging.
pub(crate) struct RowSet {
    /// The rows come first, in no order. One spare entry lets a merge write before it knows whether a row is new.
    rows: Vec<u32>,
    length: usize,
    /// For each row, the last set that met it.
    seen: Vec<u32>,
    stamp: u32,
}

impl RowSet {
    /// For at most `capacity` of `n` rows.
    pub fn new(n: usize, capacity: usize) -> Self {
        Self { rows: vec![0; capacity + 1], length: 0, seen: vec![0; n], stamp: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        (self.length, self.stamp) = (0, self.stamp + 1);
    }

    /// Adds those of the `rows` that are `first` or later.
    #[inline(always)]
    pub fn merge(&mut self, rows: impl Iterator<Item = u32>, first: usize) {
        let (own, seen, mut length) = (&mut self.rows[..], &mut self.seen[..], self.length);
        for row in rows {
            own[length] = row;
            let is_new = std::mem::replace(&mut seen[row as usize], self.stamp) != self.stamp;
            length += usize::from(is_new & (row as usize >= first));
        }
        self.length = length;
    }

    #[inline]
    pub fn rows(&self) -> &[u32] {
        &self.rows[..self.length]
    }
}

/// The rows of the columns that wait for their parent.
struct Waiting {
    rows: Vec<u32>,
    /// Where each column's lie.
    spans: Vec<Range<u32>>,
    /// The columns that have any there.
    columns: Vec<u32>,
}

impl Waiting {
    fn add(&mut self, column: usize, rows: impl Iterator<Item = u32>) {
        let start = self.rows.len() as u32;
        self.rows.extend(rows);
        self.spans[column] = start..self.rows.len() as u32;
        self.columns.push(column as u32);
    }

    #[inline]
    fn of(&self, column: usize) -> &[u32] {
        &self.rows[self.spans[column].start as usize..self.spans[column].end as usize]
    }

    /// Frees the rows of the columns that no longer wait.
    fn retain(&mut self, waits: impl Fn(usize) -> bool) {
        self.columns.retain(|&column| waits(column as usize));
        let mut end = 0;
        for &column in &self.columns {
            let span = &mut self.spans[column as usize];
            self.rows.copy_within(span.start as usize..span.end as usize, end as usize);
            *span = end..end + span.len() as u32;
            end = span.end;
        }
        self.rows.truncate(end as usize);
    }
}

/// For each column its parent in the elimination tree, and its entries with the diagonal. `order` has the node of each
/// column, and `place` is its inverse.
pub(super) fn parents_and_counts(graph: &Lists, order: &[u32], place: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let n = order.len();
    let own_rows = |column: usize| graph.of(order[column] as usize).iter().map(|&node| place[node as usize]);
    let (mut parent, mut counts, mut children) = (vec![NONE; n], vec![0; n], Children::new(n));
    let mut waiting = Waiting { rows: Vec::new(), spans: vec![0..0; n], columns: Vec::new() };
    // A parent that directly follows its child goes on with that one's set, whose rows above it are stale.
    let (mut set, mut stale) = (RowSet::new(n, n), 0);
    for column in 0..n {
        if stale == 0 && children.is_leaf(column) {
            (parent[column], counts[column]) =
                (own_rows(column).fold(NONE, u32::min), own_rows(column).len() as u32 + 1);
        } else {
            let is_full = |set: &RowSet| set.length - stale == n - column - 1;
            for child in children.of(column) {
                match waiting.of(child) {
                    _ if is_full(&set) => break,
                    [] if children.is_leaf(child) && counts[child] > 2 => set.merge(own_rows(child), column + 1),
                    rows => set.merge(rows.iter().copied(), column + 1),
                }
            }
            if !is_full(&set) {
                set.merge(own_rows(column), column + 1);
            }
            counts[column] = (set.length - stale) as u32 + 1;
            if set.seen.get(column + 1) == Some(&set.stamp) {
                (parent[column], stale) = (column as u32 + 1, stale + 1);
                continue;
            }
            // Those that wait never have more rows than the graph has edges, which is half its items.
            if waiting.rows.len() > graph.items.len() {
                waiting.retain(|child| parent[child] as usize > column);
            }
            waiting.add(column, set.rows().iter().copied().filter(|&row| row as usize > column));
            (parent[column], stale) = (waiting.of(column).iter().copied().fold(NONE, u32::min), 0);
            set.clear();
        }
        if parent[column] != NONE {
            children.add(parent[column], column);
        }
    }
    (parent, counts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parents_and_counts_are_those_of_dense_elimination() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..400 {
            let n = 1 + case % 90;
            let edges: Vec<(u32, u32)> =
                (0..random.usize(..4 * n)).map(|_| (random.u32(..n as u32), random.u32(..n as u32))).collect();
            let (mut order, mut place): (Vec<u32>, _) = ((0..n as u32).collect(), vec![0; n]);
            random.shuffle(&mut order);
            (0..).zip(&order).for_each(|(column, &node)| place[node as usize] = column);
            let mut has_entry = vec![vec![false; n]; n];
            for [a, b] in edges.iter().map(|&(a, b)| [a, b].map(|node| place[node as usize] as usize)) {
                has_entry[a.min(b)][a.max(b)] = true;
            }
            let (parent, counts) = parents_and_counts(&Lists::graph(n, &edges), &order, &place);
            for column in 0..n {
                let rows: Vec<usize> = (column + 1..n).filter(|&row| has_entry[column][row]).collect();
                rows.iter().for_each(|&a| rows.iter().for_each(|&b| has_entry[a][b] = true));
                assert_eq!(parent[column], rows.first().map_or(NONE, |&row| row as u32), "case {case}");
                assert_eq!(counts[column] as usize, rows.len() + 1, "case {case}");
            }
        }
    }
}
