//! Solves with a panel: consecutive single columns that each fill the last supernode, as the dense rows of a model with few
//! variables leave them. They do not depend on one another, so their part of a solve is a dense product.

use super::entry::Entry;
use super::products::sized;
use crate::linalg::lanes::{Lanes, Simd, on_lanes};

/// So many columns share one pass over the sums.
const GROUP: usize = 4;

/// The columns of a panel, each with its diagonal entry first. Below that each has at least as many as there are lanes.
#[derive(Clone, Copy)]
pub(super) struct Panel<'a> {
    pub values: &'a [f64],
    pub height: usize,
}

/// Cuts `rows` into strips of `lanes`. The last overlaps the one before it, so each comes as its first row and the number of
/// its rows that an earlier one has.
#[inline(always)]
fn strips(rows: usize, lanes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).step_by(lanes).map(move |first| (first.min(rows - lanes), first - first.min(rows - lanes)))
}

impl Panel<'_> {
    /// Column `j` below its diagonal.
    #[inline(always)]
    fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.height + 1..(j + 1) * self.height]
    }

    /// Zeros for each strip: its lanes for one right-hand side after another.
    #[inline(always)]
    fn room<'s>(&self, lanes: usize, sides: usize, scratch: &'s mut Vec<f64>) -> &'s mut [f64] {
        let room = sized(scratch, sides * (self.height - 1).next_multiple_of(lanes));
        room.fill(0.0);
        room
    }

    /// `below -= L own`.
    pub fn forward<const R: usize>(self, own: &[Entry<R>], below: &mut [Entry<R>], scratch: &mut Vec<f64>) {
        on_lanes!(|simd| self.subtract_product(simd, own, below, scratch));
    }

    /// `own -= L' below`.
    pub fn backward<const R: usize>(self, own: &mut [Entry<R>], below: &[Entry<R>], scratch: &mut Vec<f64>) {
        on_lanes!(|simd| self.subtract_transposed_product(simd, own, below, scratch));
    }

    #[inline(always)]
    fn subtract_product<S: Simd, const R: usize>(
        self,
        simd: S,
        own: &[Entry<R>],
        below: &mut [Entry<R>],
        scratch: &mut Vec<f64>,
    ) {
        let (rows, lanes) = (self.height - 1, Lanes::<S>::COUNT);
        let sums = self.room(lanes, R, scratch);
        for j in (0..own.len()).step_by(GROUP) {
            // A group that is not full takes its last column again, with the weight 0.
            let (mut columns, mut weights) = ([&[][..]; GROUP], [[0.0; R]; GROUP]);
            for k in 0..GROUP {
                columns[k] = &self.column((j + k).min(own.len() - 1))[..rows];
                weights[k] = own.get(j + k).copied().unwrap_or([0.0; R]);
            }
            for ((first, _), sums) in strips(rows, lanes).zip(sums.chunks_exact_mut(R * lanes)) {
                for r in 0..R {
                    let mut sum = Lanes::read(simd, &sums[r * lanes..]);
                    for k in 0..GROUP {
                        sum = Lanes::read(simd, &columns[k][first..]).mul_add(sum.constant(weights[k][r]), sum);
                    }
                    sum.write(&mut sums[r * lanes..]);
                }
            }
        }
        for ((first, repeated), sums) in strips(rows, lanes).zip(sums.chunks_exact(R * lanes)) {
            (repeated..lanes).for_each(|i| (0..R).for_each(|r| below[first + i][r] -= sums[r * lanes + i]));
        }
    }

    #[inline(always)]
    fn subtract_transposed_product<S: Simd, const R: usize>(
        self,
        simd: S,
        own: &mut [Entry<R>],
        below: &[Entry<R>],
        scratch: &mut Vec<f64>,
    ) {
        let (rows, lanes) = (self.height - 1, Lanes::<S>::COUNT);
        let packed = self.room(lanes, R, scratch);
        for ((first, repeated), packed) in strips(rows, lanes).zip(packed.chunks_exact_mut(R * lanes)) {
            (repeated..lanes).for_each(|i| (0..R).for_each(|r| packed[r * lanes + i] = below[first + i][r]));
        }
        for (j, own) in own.iter_mut().enumerate() {
            let (column, mut sums) = (&self.column(j)[..rows], [Lanes::splat(simd, 0.0); R]);
            for ((first, _), packed) in strips(rows, lanes).zip(packed.chunks_exact(R * lanes)) {
                let strip = Lanes::read(simd, &column[first..]);
                for r in 0..R {
                    sums[r] = strip.mul_add(Lanes::read(simd, &packed[r * lanes..]), sums[r]);
                }
            }
            for r in 0..R {
                own[r] -= sums[r].total();
            }
        }
    }
}
