//! Nearly full columns of a sparse matrix, stored without their indices.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::Sparse;
use super::dense::vectorised;
use super::vector::{add, dot, pieces_of};

/// Rows that no column touches are left out if that saves more than so many numbers for each row that stays.
const WORTH_PICKING: usize = 4;

#[derive(Default)]
pub(super) struct DenseColumns {
    /// Columns with their rows, whose entries follow one another in `values`.
    pub columns: Vec<(usize, Range<usize>)>,
    values: Vec<f64>,
    /// Unless this is empty, those rows count among these. Dense data in sets of two or three rows lie so.
    picked: Vec<u32>,
    /// Room for a number of each.
    scratch: Mutex<Vec<f64>>,
}

/// Adds multiples of four columns in one pass through `out`.
#[inline(always)]
fn add_four([(p, a), (q, b), (r, c), (s, d)]: [(f64, &[f64]); 4], out: &mut [f64]) {
    for ((((out, a), b), c), d) in out.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        *out += (p * a + q * b) + (r * c + s * d);
    }
}

/// `out += factor * matrix * x`, for a whole `matrix` by columns.
pub(crate) fn add_dense_product(factor: f64, matrix: &[f64], x: &[f64], out: &mut [f64]) {
    let (rows, in_fours) = (out.len(), x.len() / 4 * 4);
    vectorised(
        #[inline(always)]
        || {
            let column = |k: usize| (factor * x[k], &matrix[k * rows..][..rows]);
            for k in (0..in_fours).step_by(4) {
                add_four([column(k), column(k + 1), column(k + 2), column(k + 3)], out);
            }
            (in_fours..x.len()).map(column).for_each(|(along, values)| add(along, values, out));
        },
    );
}

impl DenseColumns {
    /// From columns with their entries in `matrix`. Its rows count from `first`.
    pub fn new(matrix: &Sparse, first: usize, spans: &[(usize, Range<usize>)]) -> Self {
        let indices = || spans.iter().map(|(_, span)| &matrix.index[span.clone()]);
        let extent = |index: &[u32], place: &dyn Fn(u32) -> usize| place(index[0])..place(index[index.len() - 1]) + 1;
        let shifted = |row: u32| row as usize - first;
        let padding: usize = indices().map(|index| extent(index, &shifted).len() - index.len()).sum();
        let end = indices().map(|index| extent(index, &shifted).end).max().unwrap_or(0);
        let (mut places, mut picked) = (Vec::new(), Vec::new());
        if padding > end {
            places.resize(end, 0);
            indices().flatten().for_each(|&row| places[shifted(row)] = 1);
            picked.extend((0..end as u32).filter(|&row| places[row as usize] > 0));
            (0..).zip(&picked).for_each(|(place, &row)| places[row as usize] = place);
            let left: usize =
                indices().map(|index| extent(index, &|row| places[shifted(row)] as usize).len() - index.len()).sum();
            if padding - left <= WORTH_PICKING * picked.len() {
                (places, picked) = Default::default();
            }
        }
        let place = |row: u32| places.get(shifted(row)).map_or(shifted(row), |&place| place as usize);
        let columns: Vec<_> =
            spans.iter().zip(indices()).map(|((col, _), index)| (*col, extent(index, &place))).collect();
        let (mut values, mut start) = (vec![0.0; columns.iter().map(|(_, rows)| rows.len()).sum()], 0);
        for ((_, span), (_, rows)) in spans.iter().zip(&columns) {
            let (column, entries) = (&mut values[start..start + rows.len()], &matrix.values[span.clone()]);
            if column.len() == entries.len() {
                column.copy_from_slice(entries);
            } else {
                let index = &matrix.index[span.clone()];
                index.iter().zip(entries).for_each(|(&row, &value)| column[place(row) - rows.start] = value);
            }
            start += rows.len();
        }
        Self { columns, values, scratch: Mutex::new(vec![0.0; picked.len()]), picked }
    }

    /// Each column with its rows and its entries.
    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (&(usize, Range<usize>), &[f64])> {
        self.columns.iter().zip(pieces_of(&self.values, self.columns.iter().map(|(_, rows)| rows.len())))
    }

    /// `out += factor * self * x`.
    pub fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        if self.columns.is_empty() {
            return;
        }
        if self.picked.is_empty() {
            return self.add_packed_product(factor, x, out);
        }
        let mut scratch = self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        scratch.fill(0.0);
        self.add_packed_product(factor, x, &mut scratch);
        self.picked.iter().zip(&*scratch).for_each(|(&row, value)| out[row as usize] += value);
    }

    /// `out += factor * self' * y`.
    pub fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        if self.columns.is_empty() {
            return;
        }
        if self.picked.is_empty() {
            return self.add_packed_transposed_product(factor, y, out);
        }
        let mut scratch = self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        scratch.iter_mut().zip(&self.picked).for_each(|(value, &row)| *value = y[row as usize]);
        self.add_packed_transposed_product(factor, &scratch, out);
    }

    fn add_packed_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        let groups = || self.columns.chunk_by(|a, b| a.1 == b.1).flat_map(|run| run.chunks(4));
        vectorised(
            #[inline(always)]
            || {
                for (group, values) in
                    groups().zip(pieces_of(&self.values, groups().map(|group| group.len() * group[0].1.len())))
                {
                    let (out, length) = (&mut out[group[0].1.clone()], group[0].1.len());
                    let column = |k: usize| (factor * x[group[k].0], &values[k * length..][..length]);
                    if group.len() < 4 {
                        (0..group.len()).map(column).for_each(|(along, values)| add(along, values, out));
                        continue;
                    }
                    add_four([column(0), column(1), column(2), column(3)], out);
                }
            },
        );
    }

    fn add_packed_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for ((col, rows), values) in self.each() {
                    out[*col] += factor * dot(values, &y[rows.clone()]);
                }
            },
        );
    }
}
