//! Compressed columns with 32-bit indices, built column by column.

use std::ops::Range;

use super::vector::{gathered_dot, has_zero, vectorised};

/// A sparse matrix whose columns are sorted and hold no repeated entry and no zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sparse {
    pub rows: usize,
    pub start: Vec<u32>,
    pub index: Vec<u32>,
    pub values: Vec<f64>,
}

/// A caller's matrix has too few entries for any stage to pass 32 bits. Should one do so, it must not go unnoticed.
#[inline]
fn offset(entries: usize) -> u32 {
    u32::try_from(entries).expect("a matrix has fewer than 2^32 entries")
}

impl Sparse {
    /// A matrix with no columns yet, and room for `cols` of them.
    pub fn with_capacity(rows: usize, cols: usize, nonzeros: usize) -> Self {
        let mut start = Vec::with_capacity(cols + 1);
        start.push(0);
        Self { rows, start, index: Vec::with_capacity(nonzeros), values: Vec::with_capacity(nonzeros) }
    }

    pub fn zeros(rows: usize, cols: usize) -> Self {
        Self { rows, start: vec![0; cols + 1], index: Vec::new(), values: Vec::new() }
    }

    /// From `(row, column, value)` in any order; repeated entries add up.
    pub fn from_triplets(rows: usize, cols: usize, entries: &[(u32, u32, f64)]) -> Self {
        Self::from_entries(rows, cols, || entries.iter().map(|&(i, j, v)| (i as usize, j as usize, v)))
    }

    /// The same from entries that can be listed twice.
    pub fn from_entries<I: Iterator<Item = (usize, usize, f64)>>(
        rows: usize,
        cols: usize,
        entries: impl Fn() -> I,
    ) -> Self {
        Self::bucketed(rows, cols, entries).normalised()
    }

    /// The matrix with its columns sorted, their repeated entries added up, and their zeros left out.
    pub fn normalised(mut self) -> Self {
        let has_zeros = has_zero(&self.values);
        if !has_zeros && self.is_in_order() {
            return self;
        }
        let (mut first, mut kept, mut entries) = (0, 0, Vec::new());
        for end in &mut self.start[1..] {
            let span = std::mem::replace(&mut first, *end as usize)..*end as usize;
            if kept == span.start && !has_zeros && self.index[span.clone()].is_sorted_by(|a, b| a < b) {
                kept = span.end;
                continue;
            }
            entries.clear();
            entries.extend(span.map(|k| (self.index[k], self.values[k])));
            entries.sort_by_key(|entry| entry.0);
            for run in entries.chunk_by(|a, b| a.0 == b.0) {
                (self.index[kept], self.values[kept]) = (run[0].0, run.iter().map(|entry| entry.1).sum());
                kept += usize::from(self.values[kept] != 0.0);
            }
            *end = kept as u32;
        }
        self.index.truncate(kept);
        self.values.truncate(kept);
        self
    }

    /// Whether the rows rise within each column. Counting where they do not is much faster than a loop for each column.
    fn is_in_order(&self) -> bool {
        let falls = |pair: &[u32]| usize::from(pair[0] >= pair[1]);
        let inner_starts = self.start.windows(2).filter(|span| 0 < span[0] && span[0] < span[1]);
        let between: usize = inner_starts.map(|span| falls(&self.index[span[0] as usize - 1..])).sum();
        between == vectorised(|| self.index.windows(2).map(falls).sum())
    }

    /// Sorts entries by column and keeps their order within each.
    fn bucketed<I: Iterator<Item = (usize, usize, f64)>>(rows: usize, cols: usize, entries: impl Fn() -> I) -> Self {
        let (mut start, mut count) = (vec![0u32; cols + 2], 0);
        entries().for_each(|(_, col, _)| (start[col + 2], count) = (start[col + 2] + 1, count + 1));
        offset(count);
        for col in 2..cols + 2 {
            start[col] += start[col - 1];
        }
        let (mut index, mut values) = (vec![0; count], vec![0.0; count]);
        entries().for_each(|(row, col, value)| {
            let slot = &mut start[col + 1];
            (index[*slot as usize], values[*slot as usize]) = (row as u32, value);
            *slot += 1;
        });
        start.pop();
        Self { rows, start, index, values }
    }

    /// Adds to an entry of the column being built.
    #[inline]
    pub fn push(&mut self, row: usize, value: f64) {
        if value != 0.0 {
            self.index.push(row as u32);
            self.values.push(value);
        }
    }

    /// Finishes the column being built.
    #[inline]
    pub fn end_column(&mut self) {
        let first = self.start[self.cols()] as usize;
        if !self.index[first..].is_sorted_by(|a, b| a < b) {
            self.sort_from(first);
        }
        self.start.push(offset(self.index.len()));
    }

    /// Sorts the entries from `first` on, and adds up repeated ones.
    fn sort_from(&mut self, first: usize) {
        const FEW: usize = 16;
        let (mut few, mut many, count) = ([(0, 0.0); FEW], Vec::new(), self.index.len() - first);
        many.resize(if count > FEW { count } else { 0 }, (0, 0.0));
        let entries = few.get_mut(..count).unwrap_or(&mut many);
        entries
            .iter_mut()
            .zip(self.index.drain(first..).zip(self.values.drain(first..)))
            .for_each(|(to, from)| *to = from);
        entries.sort_by_key(|entry| entry.0);
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            self.push(run[0].0 as usize, run.iter().map(|entry| entry.1).sum());
        }
    }

    #[inline]
    pub fn cols(&self) -> usize {
        self.start.len() - 1
    }

    pub fn nonzeros(&self) -> usize {
        self.values.len()
    }

    /// Where a column lies in `index` and `values`.
    #[inline]
    pub fn span(&self, col: usize) -> Range<usize> {
        self.spans(col..col + 1)
    }

    /// Where consecutive columns do.
    #[inline]
    pub fn spans(&self, cols: Range<usize>) -> Range<usize> {
        self.start[cols.start] as usize..self.start[cols.end] as usize
    }

    /// The `(row, value)` pairs of a column.
    #[inline]
    pub fn column(&self, col: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + DoubleEndedIterator + Clone + '_ {
        let span = self.span(col);
        self.index[span.clone()].iter().zip(&self.values[span]).map(|(&row, &value)| (row as usize, value))
    }

    /// Every `(row, column, value)`, column by column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let cols = if self.nonzeros() > 0 { self.cols() } else { 0 };
        (0..cols).flat_map(move |col| self.column(col).map(move |(row, value)| (row, col, value)))
    }

    pub fn get(&self, row: usize, col: usize) -> f64 {
        let span = self.span(col);
        self.index[span.clone()].binary_search(&(row as u32)).map_or(0.0, |k| self.values[span.start + k])
    }

    /// The diagonal of an upper triangle; empty if it has no entry.
    pub fn diagonal(&self) -> Vec<f64> {
        let last =
            |col: usize| self.column(col).next_back().filter(|entry| entry.0 == col).map_or(0.0, |entry| entry.1);
        (0..if self.nonzeros() > 0 { self.cols() } else { 0 }).map(last).collect()
    }

    pub fn transpose(&self) -> Self {
        self.leading_rows(self.rows)
    }

    /// The transpose of the first `count` rows.
    pub fn leading_rows(&self, count: usize) -> Self {
        self.transposed_rows(0..count, |col| self.column(col))
    }

    /// The transpose, with nothing of the rows before the `first`.
    pub fn trailing_rows(&self, first: usize) -> Self {
        self.transposed_rows(first..self.rows, |col| self.column(col).rev())
    }

    /// `column` must list the entries in `rows` before all others.
    #[inline(always)]
    fn transposed_rows<I: Iterator<Item = (usize, f64)>>(
        &self,
        rows: Range<usize>,
        column: impl Fn(usize) -> I,
    ) -> Self {
        if rows.is_empty() {
            return Self::zeros(self.cols(), rows.end);
        }
        let mut start = vec![0u32; self.rows + 2];
        self.index.iter().for_each(|&row| start[row as usize + 2] += 1);
        start.truncate(rows.end + 2);
        start[..rows.start + 2].fill(0);
        (rows.start + 2..rows.end + 2).for_each(|row| start[row] += start[row - 1]);
        let entries = start[rows.end + 1] as usize;
        let (mut index, mut values) = (vec![0; entries], vec![0.0; entries]);
        let next = &mut start[rows.start + 1..=rows.end];
        for col in 0..self.cols() {
            for (row, value) in column(col) {
                let Some(slot) = next.get_mut(row.wrapping_sub(rows.start)) else { break };
                (index[*slot as usize], values[*slot as usize]) = (col as u32, value);
                *slot += 1;
            }
        }
        start.pop();
        Self { rows: self.cols(), start, index, values }
    }

    /// The symmetric matrix of which this is the upper triangle.
    pub fn symmetric(&self) -> Self {
        if self.nonzeros() == 0 {
            return Self::zeros(self.rows, self.rows);
        }
        let below = || self.entries().filter(|(row, col, _)| row != col).map(|(row, col, value)| (col, row, value));
        Self::bucketed(self.rows, self.rows, || self.entries().chain(below()))
    }

    /// Multiplies each entry by the factors of its row and its column.
    pub fn scale(&mut self, rows: &[f64], columns: &[f64]) {
        for (span, factor) in self.start.windows(2).zip(columns) {
            let span = span[0] as usize..span[1] as usize;
            let entries = self.index[span.clone()].iter().zip(&mut self.values[span]);
            entries.for_each(|(&row, value)| *value *= rows[row as usize] * factor);
        }
    }

    /// The entries at which `keep(row, column)` holds.
    pub fn filtered(&self, keep: impl Fn(usize, usize) -> bool) -> Self {
        let mut matrix = Self::with_capacity(self.rows, self.cols(), self.nonzeros());
        for col in 0..self.cols() {
            self.column(col).filter(|&(row, _)| keep(row, col)).for_each(|(row, value)| matrix.push(row, value));
            matrix.end_column();
        }
        matrix
    }

    /// The product `self * other`, for a `self` with few entries in each column.
    pub fn times(&self, other: &Self) -> Self {
        self.times_beside(other, &Self::zeros(self.rows, 0))
    }

    /// That product, followed by the columns of `more`.
    pub fn times_beside(&self, other: &Self, more: &Self) -> Self {
        let mut product =
            Self::with_capacity(self.rows, other.cols() + more.cols(), other.nonzeros() + more.nonzeros());
        if self.nonzeros() > 0 && self.start.windows(2).all(|span| span[1] - span[0] <= 1) {
            // It only moves and scales rows. One that it drops gets the factor 0.
            let padded = (self.nonzeros() < self.cols()).then(|| {
                let entry = |col: usize| self.column(col).next().map_or((0, 0.0), |(row, value)| (row as u32, value));
                (0..self.cols()).map(entry).unzip::<_, _, Vec<u32>, Vec<f64>>()
            });
            let (places, factors) = padded.as_ref().map_or((&self.index, &self.values), |lists| (&lists.0, &lists.1));
            product.start.extend(&other.start[1..]);
            product.index.extend(other.index.iter().map(|&k| places[k as usize]));
            product.values.extend(other.index.iter().zip(&other.values).map(|(&k, value)| factors[k as usize] * value));
        } else {
            for col in 0..other.cols() {
                for (k, value) in other.column(col) {
                    self.column(k).for_each(|(row, factor)| product.push(row, factor * value));
                }
                product.start.push(offset(product.nonzeros()));
            }
        }
        let mut product = product.normalised();
        product.start.extend(more.start[1..].iter().map(|&end| offset(end as usize + product.values.len())));
        product.index.extend(&more.index);
        product.values.extend(&more.values);
        product
    }

    /// `out += factor * self * x`.
    pub fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        for (col, &x) in x[..self.cols()].iter().enumerate() {
            self.add_column(col, factor * x, out);
        }
    }

    /// Adds `factor` times one column to `out`.
    #[inline]
    pub fn add_column(&self, col: usize, factor: f64, out: &mut [f64]) {
        self.column(col).for_each(|(row, value)| out[row] += value * factor);
    }

    /// `out += factor * self' * y`.
    pub fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        for (col, out) in out[..self.cols()].iter_mut().enumerate() {
            *out += factor * self.column_dot(col, y);
        }
    }

    /// The product of one column with `y`.
    #[inline(always)]
    pub fn column_dot(&self, col: usize, y: &[f64]) -> f64 {
        #[inline(never)]
        fn long_dot(index: &[u32], values: &[f64], y: &[f64]) -> f64 {
            gathered_dot(index, values, |row| y[row as usize])
        }
        let span = self.span(col);
        let (index, values) = (&self.index[span.clone()], &self.values[span]);
        if index.len() >= 8 {
            return long_dot(index, values, y);
        }
        index.iter().zip(values).map(|(&row, value)| value * y[row as usize]).sum()
    }

    /// `out += factor * M * x`, where `self` is one triangle of the symmetric `M`.
    pub fn add_symmetric_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        if self.nonzeros() == 0 {
            return;
        }
        for col in 0..self.cols() {
            let (mut sum, along) = (0.0, factor * x[col]);
            for (row, value) in self.column(col) {
                sum += value * x[row];
                if row != col {
                    out[row] += value * along;
                }
            }
            out[col] += factor * sum;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_may_fall_only_from_one_column_to_the_next() {
        let is_in_order = |start: &[u32], index: &[u32]| {
            Sparse { rows: 9, start: start.into(), index: index.into(), values: vec![1.0; index.len()] }.is_in_order()
        };
        assert!(is_in_order(&[0, 0], &[]) && is_in_order(&[0, 0, 2, 2, 3, 5, 5], &[1, 4, 4, 0, 8]));
        assert!(!is_in_order(&[0, 2, 2, 4], &[4, 1, 2, 3]) && !is_in_order(&[0, 2, 2, 4], &[1, 4, 3, 3]));
    }
}
