//! The right-looking factorisation of the [simplicial part](Simplicial), and the solves with it.

use super::entry::{Entry, subtract};
use super::pivot::{PendingDiagonal, regularise_pivot};
use super::tuning::{SIMPLICIAL_COLUMN_COST, SIMPLICIAL_ENTRY_COST, SIMPLICIAL_PAIR_COST};
use crate::linalg::ldl::symbolic::{HeightRun, Simplicial, pairs};
use crate::linalg::vector::with_length;

/// The last supernode, a square that begins at the place `first`.
pub(super) struct Root<'a> {
    pub first: usize,
    pub order: usize,
    pub values: &'a mut [f64],
}

/// Factors the columns up to the root children. Returns how many pivots were replaced.
pub(super) fn factorise(
    part: &Simplicial,
    mut values: &mut [f64],
    signs: &[i8],
    pending: &mut [PendingDiagonal],
) -> usize {
    let (mut rows, mut targets, mut lost) = (&part.rows[..], &part.targets[..], 0);
    for run in &part.runs[..part.listed_runs] {
        with_length!(run.height as usize, |height| for _ in 0..run.count {
            let (column, own_rows, mut own_targets);
            (column, values) = std::mem::take(&mut values).split_at_mut(height);
            (own_rows, rows) = rows.split_at(height);
            (own_targets, targets) = targets.split_at(pairs(height));
            lost += eliminate(column, own_rows, signs, pending, |_, entry, below| {
                let targets;
                (targets, own_targets) = own_targets.split_at(below.len());
                targets.iter().zip(below).for_each(|(&target, other)| values[target as usize] -= entry * other);
            });
        });
    }
    lost
}

/// The same for the root children. Without a `root`, their products are left out.
pub(super) fn factorise_root_children(
    part: &Simplicial,
    values: &mut [f64],
    mut root: Option<Root<'_>>,
    signs: &[i8],
    pending: &mut [PendingDiagonal],
) -> usize {
    let mut lost = 0;
    for (run, span) in part.root_children() {
        let (values, rows) = (&mut values[span.clone()], &part.rows[span]);
        with_length!(long run.height as usize, |height| for (column, rows) in
            values.chunks_exact_mut(height).zip(rows.chunks_exact(height))
        {
            lost += eliminate(column, rows, signs, pending, |k, entry, below| {
                if let Some(Root { first, order, values }) = &mut root {
                    let offset = ((rows[k] as usize - *first) * *order).wrapping_sub(*first);
                    for (&row, other) in rows[k + 1..].iter().zip(below) {
                        values[offset.wrapping_add(row as usize)] -= entry * other;
                    }
                }
            });
        });
    }
    lost
}

/// Subtracts from `out` the root children's products times `v`. Both begin after the simplicial part. It takes only the
/// `share`-th of so many `shares` of each run.
pub(super) fn subtract_root_children<const R: usize>(
    part: &Simplicial,
    values: &[f64],
    (share, shares): (usize, usize),
    v: &[Entry<R>],
    out: &mut [Entry<R>],
) {
    let (first, out) = (part.columns(), &mut out[..v.len()]);
    for (run, span) in part.root_children() {
        let edge = |share: usize| span.start + run.height as usize * (run.count as usize * share / shares);
        let span = edge(share)..edge(share + 1);
        let (values, rows) = (&values[span.clone()], &part.rows[span]);
        with_length!(long run.height as usize,
            |height| for (column, rows) in values.chunks_exact(height).zip(rows.chunks_exact(height)) {
                let (mut along, pivot) = ([0.0; R], -1.0 / column[0]);
                (1..height).for_each(|k| subtract(&mut along, column[k], &v[rows[k] as usize - first]));
                let along = along.map(|along| along * pivot);
                (1..height).for_each(|k| subtract(&mut out[rows[k] as usize - first], column[k], &along));
            }
        );
    }
}

pub(super) fn forward<const R: usize>(part: &Simplicial, mut values: &[f64], x: &mut [Entry<R>]) {
    let mut rows = &part.rows[..];
    for run in &part.runs {
        let (own_values, own_rows);
        (own_values, values) = values.split_at(run.size());
        (own_rows, rows) = rows.split_at(run.size());
        with_length!(long run.height as usize, |height| {
            for (column, rows) in own_values.chunks_exact(height).zip(own_rows.chunks_exact(height)) {
                let value = x[rows[0] as usize];
                (1..height).for_each(|k| subtract(&mut x[rows[k] as usize], column[k], &value));
            }
        });
    }
}

/// Also divides by the pivots.
pub(super) fn backward<const R: usize>(part: &Simplicial, values: &[f64], x: &mut [Entry<R>]) {
    let (mut values, mut rows) = (&values[..part.size()], &part.rows[..]);
    for run in part.runs.iter().rev() {
        let (own_values, own_rows);
        (values, own_values) = values.split_at(values.len() - run.size());
        (rows, own_rows) = rows.split_at(values.len());
        with_length!(long run.height as usize, |height| {
            for (column, rows) in own_values.rchunks_exact(height).zip(own_rows.rchunks_exact(height)) {
                let mut value = x[rows[0] as usize].map(|value| value * column[0]);
                // The nearest rows were solved last, so they come last.
                (1..height).rev().for_each(|k| subtract(&mut value, column[k], &x[rows[k] as usize]));
                x[rows[0] as usize] = value;
            }
        });
    }
}

/// Takes the pivot of a column, and leaves its inverse in its place. Returns 1 if it had to be replaced.
/// `spread(k, entry, below)` is to subtract `entry` times the entries `below` row `k` from that row's column.
#[inline(always)]
fn eliminate(
    column: &mut [f64],
    rows: &[u32],
    signs: &[i8],
    pending: &mut [PendingDiagonal],
    mut spread: impl FnMut(usize, f64, &[f64]),
) -> usize {
    let ([subtracted, size], sign) = (pending[rows[0] as usize], signs[rows[0] as usize]);
    let (pivot, is_lost) = regularise_pivot(column[0] - subtracted, f64::from(sign), column[0].abs() + size);
    column[0] = 1.0 / pivot;
    for k in 1..column.len() {
        let entry = column[k] * column[0];
        let (term, subtracted) = (entry * column[k], &mut pending[rows[k] as usize]);
        (column[k], *subtracted) = (entry, [subtracted[0] + term, subtracted[1] + term.abs()]);
        spread(k, entry, &column[k + 1..]);
    }
    usize::from(is_lost)
}

/// About how many nanoseconds its factorisation takes.
pub(super) fn cost(part: &Simplicial) -> f64 {
    SIMPLICIAL_COLUMN_COST * part.columns() as f64
        + SIMPLICIAL_ENTRY_COST * part.size() as f64
        + SIMPLICIAL_PAIR_COST * part.runs.iter().map(HeightRun::pairs).sum::<usize>() as f64
}
