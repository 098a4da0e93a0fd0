//! The recursive dense `LDL'` of one supernode.

use std::ops::Range;

use faer::reborrow::Reborrow;
use faer::{Accum, MatMut};

use super::pivot::{pivot_column, regularise_pivot};
use super::products::{Products, sized};
use super::tuning::{DIAGONAL_BLOCK, SMALL_HEIGHTS, UNBLOCKED_WIDTH};
use crate::linalg::dense;
use crate::linalg::lanes::{Lanes, Simd, on_lanes};
use crate::linalg::vector::{add, rescale};

/// The factorisation of one supernode once its updates are in.
pub(super) struct BlockFactorisation<'a> {
    pub products: Products<'a>,
    pub height: usize,
    pub signs: &'a [i8],
    pub pivots: &'a mut [f64],
    pub magnitude: &'a mut [f64],
    pub weighted: &'a mut Vec<f64>,
    pub lost: usize,
}

impl BlockFactorisation<'_> {
    pub fn factor_all(&mut self, block: &mut [f64]) {
        if SMALL_HEIGHTS.contains(&self.height) && self.signs.len() > UNBLOCKED_WIDTH {
            on_lanes!(|simd| self.factor_small(simd, block));
        } else {
            self.factor(block, 0..self.signs.len(), self.height);
        }
    }

    /// Factors `columns` of `block`, in the rows from their diagonal to `end`, by halves.
    fn factor(&mut self, block: &mut [f64], columns: Range<usize>, end: usize) {
        let (height, width) = (self.height, self.signs.len());
        if columns.len() > 4 * DIAGONAL_BLOCK && self.products.threads.poll() {
            return;
        }
        if columns.len() <= UNBLOCKED_WIDTH {
            dense::vectorised(
                #[inline(always)]
                || {
                    for j in columns.clone() {
                        let (earlier, column) = block[..j * height + end].split_at_mut(j * height);
                        for k in columns.start..j {
                            let source = &earlier[k * height + j..k * height + end];
                            add(-source[0] * self.pivots[k], source, &mut column[j..]);
                        }
                        self.lost += usize::from(pivot_column(
                            &mut column[j..],
                            self.signs[j],
                            self.magnitude[j],
                            &mut self.pivots[j],
                        ));
                        self.add_magnitudes(&column[j + 1..end.min(width)], j, j + 1);
                    }
                },
            );
        } else if columns.len() <= DIAGONAL_BLOCK && end - columns.end > 2 * DIAGONAL_BLOCK && !self.products.is_small {
            self.factor(block, columns.clone(), columns.end);
            let all =
                MatMut::from_column_major_slice_mut(block, height, width).get_mut(columns.start..end, columns.clone());
            let (top, below) = all.split_at_row_mut(columns.len());
            dense::solve_unit_from_right(self.products.threads, top.rb(), below);
            for j in columns.clone() {
                let column = &mut block[j * height + columns.end..j * height + end];
                rescale(1.0 / self.pivots[j], column);
                self.add_magnitudes(&column[..end.min(width) - columns.end], j, columns.end);
            }
        } else {
            let middle = columns.start + (columns.len() / 2).next_multiple_of(UNBLOCKED_WIDTH).min(4 * DIAGONAL_BLOCK);
            self.factor(block, columns.start..middle, end);
            let all = MatMut::from_column_major_slice_mut(block, height, width).get_mut(middle..end, columns.clone());
            let (left, right) = all.split_at_col_mut(middle - columns.start);
            self.products.subtract(right, Accum::Add, left.rb(), &self.pivots[columns.start..middle], self.weighted);
            self.factor(block, middle..columns.end, end);
        }
    }

    /// Factors the whole of a `block` of [`SMALL_HEIGHTS`], column by column. Each strip of a column's update is summed in
    /// registers.
    #[inline(always)]
    fn factor_small<S: Simd>(&mut self, simd: S, block: &mut [f64]) {
        let (height, lanes) = (self.height, Lanes::<S>::COUNT);
        let (weights, updates) = sized(self.weighted, 2 * height).split_at_mut(height);
        for (j, &sign) in self.signs.iter().enumerate() {
            let (earlier, column) = block[..(j + 1) * height].split_at_mut(j * height);
            let mut magnitude = self.magnitude[j];
            for (k, (weight, pivot)) in weights.iter_mut().zip(&self.pivots[..j]).enumerate() {
                let entry = earlier[k * height + j];
                *weight = entry * pivot;
                magnitude += (entry * *weight).abs();
            }
            // The last strip overlaps the one before it.
            for first in (j..height).step_by(lanes).map(|first| first.min(height - lanes)) {
                let (mut sums, mut rest) = ([Lanes::splat(simd, 0.0); 2], &*earlier);
                let (pairs, last) = weights[..j].as_chunks::<2>();
                for pair in pairs {
                    let two;
                    (two, rest) = rest.split_at(2 * height);
                    for k in 0..2 {
                        let strip = Lanes::read(simd, &two[k * height + first..]);
                        sums[k] = strip.mul_add(strip.constant(pair[k]), sums[k]);
                    }
                }
                if let [weight] = *last {
                    sums[0] = sums[0] + Lanes::read(simd, &rest[first..]) * weight;
                }
                (sums[0] + sums[1]).write(&mut updates[first..]);
            }
            let (pivot, is_lost) = regularise_pivot(column[j] - updates[j], f64::from(sign), magnitude);
            (self.pivots[j], self.lost) = (pivot, self.lost + usize::from(is_lost));
            let inverse = 1.0 / pivot;
            column[j + 1..]
                .iter_mut()
                .zip(&updates[j + 1..])
                .for_each(|(entry, update)| *entry = (*entry - update) * inverse);
        }
    }

    /// Adds the terms of column `j`, whose `entries` begin at row `first`, to the magnitudes of the later pivots.
    #[inline(always)]
    fn add_magnitudes(&mut self, entries: &[f64], j: usize, first: usize) {
        let pivot = self.pivots[j].abs();
        self.magnitude[first..]
            .iter_mut()
            .zip(entries)
            .for_each(|(magnitude, entry)| *magnitude += entry * entry * pivot);
    }
}
