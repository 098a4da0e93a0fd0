//! A part of a sparse matrix for many products, cut by rows into a block for each thread if it is large.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::Sparse;
use super::sorted_columns::SortedColumns;
use super::vector::pieces;
use crate::machine::Threads;

/// The fewest entries of a block. It also has more than the matrix has columns.
const LEAST_ENTRIES: usize = 30_000;
/// The cuts are placed by about so many entries.
const SAMPLES: usize = 2000;

pub(crate) struct Partitioned {
    /// Each with its rows. Together they have all.
    blocks: Vec<(Range<usize>, SortedColumns)>,
    /// For each block but the first, room for its part of a transposed product.
    parts: Mutex<Vec<Vec<f64>>>,
    threads: Threads,
}

impl Partitioned {
    /// The entries of each column that lie in `rows(column)`.
    pub fn new(matrix: &Sparse, rows: impl Fn(usize) -> Range<usize>, threads: &Threads) -> Self {
        let block = |cut: &[usize]| {
            let clamp = |row: usize| row.clamp(cut[0], cut[1]);
            (cut[0]..cut[1], SortedColumns::new(matrix, cut[0], |col| clamp(rows(col).start)..clamp(rows(col).end)))
        };
        let blocks: Vec<_> = cuts(matrix, &rows, threads).windows(2).map(block).collect();
        let parts = Mutex::new((1..blocks.len()).map(|_| vec![0.0; matrix.cols()]).collect());
        Self { blocks, parts, threads: threads.clone() }
    }

    /// Works with other `threads` from now on.
    pub fn use_threads(&mut self, threads: &Threads) {
        self.threads = threads.clone();
    }

    /// `out += factor * self * x`. `out` may end after the last row that has an entry.
    pub fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        if let [(_, runs)] = &self.blocks[..] {
            return runs.add_product(factor, x, out);
        }
        let end = out.len();
        let outs = pieces(out, self.blocks.iter().map(|(rows, _)| rows.end.min(end) - rows.start));
        self.threads.each_briefly(self.blocks.iter().zip(outs), |((_, runs), out)| runs.add_product(factor, x, out));
    }

    /// `out += factor * self' * y`.
    pub fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        if let [(_, runs)] = &self.blocks[..] {
            return runs.add_transposed_product(factor, y, out);
        }
        let mut parts = self.parts.lock().unwrap_or_else(PoisonError::into_inner);
        let outs = std::iter::once(&mut *out).chain(parts.iter_mut().map(|part| &mut part[..]));
        self.threads.each_briefly(self.blocks.iter().zip(outs), |((rows, runs), out)| {
            if rows.start > 0 {
                out.fill(0.0);
            }
            runs.add_transposed_product(factor, &y[rows.start..], out);
        });
        parts.iter().for_each(|part| self.threads.add(1.0, part, out));
    }
}

/// The rows at which blocks of about equal entries begin, and then the number of rows.
fn cuts(matrix: &Sparse, rows: impl Fn(usize) -> Range<usize>, threads: &Threads) -> Vec<usize> {
    let (mut cuts, least) = (vec![0], LEAST_ENTRIES.max(matrix.cols()));
    if matrix.nonzeros() >= 2 * least {
        let stride = matrix.nonzeros() / SAMPLES;
        let row_of = |entry: usize| {
            let col = matrix.start.partition_point(|&start| start as usize <= entry) - 1;
            Some(matrix.index[entry] as usize).filter(|row| rows(col).contains(row))
        };
        // An even stride could meet the same rows of all columns.
        let mut samples: Vec<usize> = (0..SAMPLES).filter_map(|k| row_of(k * stride + k * k % stride)).collect();
        samples.sort_unstable();
        let count = (samples.len() * stride / least).min(threads.count());
        cuts.extend((1..count).map(|k| samples[k * samples.len() / count]));
        cuts.dedup();
    }
    cuts.push(matrix.rows);
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_agree_with_those_of_the_plain_matrix() {
        // Short, long and nearly full columns; full ones; full ones in every third row; and few long ones.
        assert_eq!(compare(200, 120, |col| col, 1), 1);
        assert_eq!(compare(40, 11, |_| 400, 1), 1);
        assert_eq!(compare(300, 11, |_| 4000, 3), 1);
        assert_eq!(compare(3000, 40, |col| 20 * col, 1), 1);
    }

    #[test]
    fn so_do_those_of_a_matrix_in_slabs() {
        assert_eq!(compare(9000, 900, |col| col / 2, 1), 3);
        assert_eq!(compare(9000, 41, |_| 40_000, 2), 3);
        assert_eq!(compare(30_000, 200, |_| 1000, 1), 3);
    }

    /// Returns the number of blocks on three threads, for `count(column)` random entries in rows `apart`.
    fn compare(rows: usize, cols: usize, count: fn(u32) -> u32, apart: u32) -> usize {
        let (mut random, kept, threads) = (fastrand::Rng::with_seed(1), rows / 10..3 * rows / 4, Threads::new(3));
        let places = (0..cols as u32).flat_map(|col| (0..count(col)).map(move |_| col));
        let entries: Vec<_> =
            places.map(|col| (apart * random.u32(..rows as u32 / apart), col, random.f64() - 0.5)).collect();
        let matrix = Sparse::from_triplets(rows, cols, &entries);
        threads.start();
        let (part, blocks) =
            (matrix.filtered(|row, _| kept.contains(&row)), Partitioned::new(&matrix, |_| kept.clone(), &threads));
        let v: Vec<f64> = (0..rows).map(|_| random.f64()).collect();
        let (mut a_x, mut at_y) = (vec![0.0; kept.end], vec![0.0; cols]);
        for _ in 0..2 {
            blocks.add_product(2.0, &v, &mut a_x);
            part.add_product(-2.0, &v, &mut a_x);
            blocks.add_transposed_product(2.0, &v, &mut at_y);
            part.add_transposed_product(-2.0, &v, &mut at_y);
        }
        assert!(a_x.iter().chain(&at_y).all(|error| error.abs() < 1e-11));
        blocks.blocks.len()
    }
}
