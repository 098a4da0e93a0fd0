//! The one product that a factorisation needs: `L D L'` for some rows `L` of finished columns.

use faer::{Accum, MatMut, MatRef};

use super::tuning::{MIN_TRANSPOSED_COLUMNS, MIN_TRANSPOSED_ROWS, MIN_TRIANGULAR_COLUMNS, SMALL_PRODUCT};
use crate::linalg::dense;
use crate::linalg::lanes::{Lanes, MOST_LANES, Simd, on_lanes};
use crate::linalg::vector::scaled;
use crate::machine::Threads;

/// The columns of one tile.
const TILE: usize = 4;
/// The rows that are transposed together, so that their cache lines stay.
const TRANSPOSED_BLOCK: usize = 16;

/// How a factorisation multiplies.
#[derive(Clone, Copy)]
pub(super) struct Products<'a> {
    pub threads: &'a Threads,
    /// Whether the factorisation is so small that it avoids faer's large kernels. They allocate a buffer and read the
    /// sizes of the caches when a thread first calls them, which takes as long as a whole small solve.
    pub is_small: bool,
}

impl Products<'_> {
    /// `-left * diag(pivots) * top'`, where `top` is as many rows of `left` as `out` has columns; at least on and below
    /// the diagonal. Nothing reads what a supernode holds above it.
    pub fn subtract(
        self,
        out: MatMut<'_, f64>,
        accum: Accum,
        left: MatRef<'_, f64>,
        pivots: &[f64],
        buffer: &mut Vec<f64>,
    ) {
        if self.is_small || out.nrows() * out.ncols() * pivots.len() < SMALL_PRODUCT {
            return on_lanes!(|simd| subtract_in_tiles(simd, out, accum, left, pivots, buffer));
        }
        let right = scale_columns(left.subrows(0, out.ncols()), pivots, buffer).transpose();
        if out.ncols() >= MIN_TRIANGULAR_COLUMNS {
            dense::multiply_lower(self.threads, out, accum, -1.0, left, right);
        } else {
            dense::multiply(out, accum, -1.0, left, right);
        }
    }
}

/// The first `length` entries of `buffer`, which grows if it must.
#[inline(always)]
pub(super) fn sized(buffer: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if buffer.len() < length {
        buffer.resize(length, 0.0);
    }
    &mut buffer[..length]
}

#[inline(always)]
fn column(matrix: MatRef<'_, f64>, j: usize) -> &[f64] {
    matrix.col(j).try_as_col_major().map_or(&[], |column| column.as_slice())
}

#[inline(always)]
fn subtract_in_tiles<S: Simd>(
    simd: S,
    mut out: MatMut<'_, f64>,
    accum: Accum,
    left: MatRef<'_, f64>,
    pivots: &[f64],
    buffer: &mut Vec<f64>,
) {
    let ((rows, cols), depth, lanes) = (out.shape(), pivots.len(), Lanes::<S>::COUNT);
    let (strip, right) = sized(buffer, depth * (lanes + cols.next_multiple_of(TILE))).split_at_mut(depth * lanes);
    // Both factors are packed, so that a tile reads them straight through.
    let right = right.as_chunks_mut::<TILE>().0;
    for (k, pivot) in pivots.iter().enumerate() {
        let (whole, rest) = column(left, k)[..cols].as_chunks::<TILE>();
        whole.iter().enumerate().for_each(|(tile, top)| right[tile * depth + k] = top.map(|entry| -pivot * entry));
        if !rest.is_empty() {
            right[whole.len() * depth + k] = std::array::from_fn(|j| rest.get(j).map_or(0.0, |entry| -pivot * entry));
        }
    }
    if accum == Accum::Replace {
        out.fill(0.0);
    }
    for first in (0..rows).step_by(lanes) {
        let count = lanes.min(rows - first);
        for (k, packed) in strip.chunks_exact_mut(lanes).enumerate() {
            match column(left, k)[first..].get(..lanes) {
                Some(whole) => packed.copy_from_slice(whole),
                None => (0..lanes).for_each(|i| packed[i] = column(left, k)[first + i.min(count - 1)]),
            }
        }
        for (tile, right) in right.chunks_exact(depth).take((first + count).div_ceil(TILE)).enumerate() {
            let mut sums = [Lanes::splat(simd, 0.0); TILE];
            for (packed, factors) in strip.chunks_exact(lanes).zip(right) {
                let packed = Lanes::read(simd, packed);
                for j in 0..TILE {
                    sums[j] = packed.mul_add(packed.constant(factors[j]), sums[j]);
                }
            }
            for (j, sum) in (TILE * tile..cols).zip(sums) {
                let target = out
                    .as_mut()
                    .col_mut(j)
                    .try_as_col_major_mut()
                    .map_or(&mut [][..], |column| &mut column.as_slice_mut()[first..]);
                if count == lanes {
                    (Lanes::read(simd, target) + sum).write(target);
                } else {
                    let mut values = [0.0; MOST_LANES];
                    sum.write(&mut values);
                    target.iter_mut().zip(values).for_each(|(target, value)| *target += value);
                }
            }
        }
    }
}

/// `columns * diag(pivots)`, in `buffer`.
fn scale_columns<'a>(columns: MatRef<'_, f64>, pivots: &[f64], buffer: &'a mut Vec<f64>) -> MatRef<'a, f64> {
    let rows = columns.nrows();
    let out = sized(buffer, rows * pivots.len());
    if rows >= MIN_TRANSPOSED_ROWS && pivots.len() >= MIN_TRANSPOSED_COLUMNS {
        // faer packs only the left factor of a product, so a large right one must lie along the summed index.
        let (depth, (fours, rest)) = (pivots.len(), pivots.as_chunks::<4>());
        for first in (0..rows).step_by(TRANSPOSED_BLOCK) {
            let own = first..rows.min(first + TRANSPOSED_BLOCK);
            let (out, part) =
                (&mut out[own.start * depth..own.end * depth], |j: usize| &column(columns, j)[own.clone()]);
            for (j, [p, q, r, s]) in (0..).step_by(4).zip(fours) {
                let entries = part(j).iter().zip(part(j + 1)).zip(part(j + 2)).zip(part(j + 3));
                for (row, (((a, b), c), d)) in out.chunks_exact_mut(depth).zip(entries) {
                    row[j..j + 4].copy_from_slice(&[p * a, q * b, r * c, s * d]);
                }
            }
            for (j, pivot) in (4 * fours.len()..).zip(rest) {
                out.chunks_exact_mut(depth).zip(part(j)).for_each(|(row, entry)| row[j] = pivot * entry);
            }
        }
        return MatRef::from_row_major_slice(out, rows, pivots.len());
    }
    for (j, (out, &pivot)) in out.chunks_exact_mut(rows.max(1)).zip(pivots).enumerate() {
        scaled(pivot, column(columns, j), out);
    }
    MatRef::from_column_major_slice(out, rows, pivots.len())
}
