//! A part of a sparse matrix, laid out for many products.
//!
//! Short columns are sorted by length, so that no loop's end is a surprise. Nearly full ones lose their indices.

use std::ops::Range;

use super::Sparse;
use super::dense::vectorised;
use super::vector::{add, dot};

/// The longest of the short columns.
const SHORT: usize = 7;
/// A column with at least so many entries is padded if that makes it no more than so many times as long.
const FULL: [usize; 2] = [16, 3];

/// Columns of one length.
#[derive(Default)]
struct Run {
    columns: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

pub(crate) struct Runs<'a> {
    matrix: &'a Sparse,
    short: [Run; SHORT],
    /// Columns with their entries in `matrix`.
    long: Vec<(usize, Range<usize>)>,
    /// Columns with their rows, whose entries follow one another in `padded`.
    full: Vec<(usize, Range<usize>)>,
    padded: Vec<f64>,
}

/// Calls a method of each [`Run`] with its length.
macro_rules! each_run {
    ($runs:expr, $method:ident $arguments:tt) => {
        each_run!($runs, $method $arguments, 1 2 3 4 5 6 7)
    };
    ($runs:expr, $method:ident $arguments:tt, $($length:literal)*) => {
        $($runs[$length - 1].$method::<$length> $arguments;)*
    };
}

impl Run {
    #[inline(always)]
    fn each<const N: usize>(&self) -> impl Iterator<Item = (usize, (&[u32; N], &[f64; N]))> {
        self.columns.iter().map(|&col| col as usize).zip(self.rows.as_chunks().0.iter().zip(self.values.as_chunks().0))
    }

    #[inline(always)]
    fn each_entry<const N: usize>(&self, visit: &mut impl FnMut(usize, usize, f64)) {
        for (col, (rows, values)) in self.each::<N>() {
            (0..N).for_each(|k| visit(rows[k] as usize, col, values[k]));
        }
    }

    #[inline(always)]
    fn add_product<const N: usize>(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        for (col, (rows, values)) in self.each::<N>() {
            let along = factor * x[col];
            (0..N).for_each(|k| out[rows[k] as usize] += along * values[k]);
        }
    }

    #[inline(always)]
    fn add_transposed_product<const N: usize>(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        for (col, (rows, values)) in self.each::<N>() {
            out[col] += factor * (0..N).map(|k| values[k] * y[rows[k] as usize]).sum::<f64>();
        }
    }
}

impl<'a> Runs<'a> {
    /// The entries of each column that lie in `rows(column)`.
    pub fn new(matrix: &'a Sparse, rows: impl Fn(usize) -> Range<usize>) -> Self {
        let span = |col: usize| {
            let (whole, rows) = (matrix.span(col), rows(col));
            let index = &matrix.index[whole.clone()];
            let before = |row: usize| match index {
                [.., last] if (*last as usize) < row => index.len(),
                [first, ..] if (*first as usize) < row => index.partition_point(|&other| (other as usize) < row),
                _ => 0,
            };
            whole.start + before(rows.start)..whole.start + before(rows.end)
        };
        let mut runs =
            Self { matrix, short: Default::default(), long: Vec::new(), full: Vec::new(), padded: Vec::new() };
        let (mut counts, cols) = ([0; SHORT + 2], if matrix.nonzeros() > 0 { matrix.cols() } else { 0 });
        (0..cols).for_each(|col| counts[span(col).len().min(SHORT + 1)] += 1);
        for (length, run) in (1..).zip(&mut runs.short) {
            run.columns.reserve_exact(counts[length]);
            run.rows.reserve_exact(length * counts[length]);
            run.values.reserve_exact(length * counts[length]);
        }
        for (col, span) in (0..cols).map(|col| (col, span(col))).filter(|(_, span)| !span.is_empty()) {
            let (index, values) = (&matrix.index[span.clone()], &matrix.values[span.clone()]);
            let rows = index[0] as usize..index[index.len() - 1] as usize + 1;
            if let Some(run) = runs.short.get_mut(span.len() - 1) {
                run.columns.push(col as u32);
                for (&row, &value) in index.iter().zip(values) {
                    run.rows.push(row);
                    run.values.push(value);
                }
            } else if span.len() >= FULL[0] && rows.len() <= FULL[1] * span.len() {
                let first = runs.padded.len();
                runs.padded.resize(first + rows.len(), 0.0);
                index
                    .iter()
                    .zip(values)
                    .for_each(|(&row, &value)| runs.padded[first + row as usize - rows.start] = value);
                runs.full.push((col, rows));
            } else {
                runs.long.push((col, span));
            }
        }
        runs
    }

    /// Calls `visit` with each padded column, its rows and its entries.
    #[inline(always)]
    fn each_full(&self, mut visit: impl FnMut(usize, Range<usize>, &[f64])) {
        vectorised(
            #[inline(always)]
            || {
                let mut next = 0;
                for (col, rows) in &self.full {
                    visit(*col, rows.clone(), &self.padded[next..next + rows.len()]);
                    next += rows.len();
                }
            },
        );
    }

    /// Calls `visit` with each `(row, column, value)`, always in the same order.
    #[inline]
    pub fn each_entry(&self, mut visit: impl FnMut(usize, usize, f64)) {
        each_run!(self.short, each_entry(&mut visit));
        for (col, span) in &self.long {
            span.clone().for_each(|k| visit(self.matrix.index[k] as usize, *col, self.matrix.values[k]));
        }
        self.each_full(
            #[inline(always)]
            |col, rows, values| {
                rows.zip(values).filter(|entry| *entry.1 != 0.0).for_each(|(row, &value)| visit(row, col, value));
            },
        );
    }

    /// `out += factor * self * x`.
    pub fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        each_run!(self.short, add_product(factor, x, out));
        self.long.iter().for_each(|(col, span)| self.matrix.add_span(span.clone(), factor * x[*col], out));
        self.each_full(
            #[inline(always)]
            |col, rows, values| add(factor * x[col], values, &mut out[rows]),
        );
    }

    /// `out += factor * self' * y`.
    pub fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        each_run!(self.short, add_transposed_product(factor, y, out));
        self.long.iter().for_each(|(col, span)| out[*col] += factor * self.matrix.span_dot(span.clone(), y));
        self.each_full(
            #[inline(always)]
            |col, rows, values| out[col] += factor * dot(values, &y[rows]),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_agree_with_those_of_the_plain_matrix() {
        let (rows, cols, mut random) = (200, 120, fastrand::Rng::with_seed(1));
        // Column j has up to j entries, so there are short, long and nearly full ones.
        let places = (0..cols as u32).flat_map(|col| (0..col).map(move |_| col));
        let entries: Vec<_> = places.map(|col| (random.u32(..rows as u32), col, random.f64() - 0.5)).collect();
        let matrix = Sparse::from_triplets(rows, cols, &entries);
        let (part, runs) = (matrix.filtered(|row, _| (20..150).contains(&row)), Runs::new(&matrix, |_| 20..150));
        assert!(!runs.long.is_empty() && !runs.full.is_empty());
        let v: Vec<f64> = (0..rows).map(|_| random.f64()).collect();
        let (mut pushed, mut pulled) = (vec![0.0; rows], vec![0.0; cols]);
        runs.add_product(2.0, &v, &mut pushed);
        part.add_product(-2.0, &v, &mut pushed);
        runs.add_transposed_product(2.0, &v, &mut pulled);
        part.add_transposed_product(-2.0, &v, &mut pulled);
        let mut listed = Vec::new();
        runs.each_entry(|row, col, value| listed.push((row as u32, col as u32, value)));
        assert_eq!(Sparse::from_triplets(rows, cols, &listed), part);
        assert!(pushed.iter().chain(&pulled).all(|error| error.abs() < 1e-13));
    }
}
