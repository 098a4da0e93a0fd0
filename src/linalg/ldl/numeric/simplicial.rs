//! The right-looking factorisation of the [simplicial part](Simplicial), and the solves with it.

use generativity::make_guard;

use super::entry::{Entry, subtract};
use super::pivot::{PendingDiagonal, regularise_pivot};
use super::tuning::{SIMPLICIAL_COLUMN_COST, SIMPLICIAL_ENTRY_COST, SIMPLICIAL_PAIR_COST};
use crate::linalg::indices::{Index, Indexed};
use crate::linalg::ldl::symbolic::{HeightRun, MAX_SIMPLICIAL_HEIGHT, Simplicial, pairs};
use crate::linalg::vector::with_length;

/// The last supernode, a square that begins at the place `first`.
pub(super) struct Root<'a> {
    pub first: usize,
    pub order: usize,
    pub values: &'a mut [f64],
}

/// The signs that the pivots must have, and the updates that are yet to reach them.
struct Diagonal<'a, 'id> {
    signs: &'a Indexed<'id, i8>,
    pending: &'a mut Indexed<'id, PendingDiagonal>,
}

/// Factors the columns up to the root children. Returns how many pivots were replaced.
pub(super) fn factorise(part: &Simplicial, values: &mut [f64], signs: &[i8], pending: &mut [PendingDiagonal]) -> usize {
    make_guard!(of_rows);
    make_guard!(of_targets);
    let ((mut rows, row_bound), (mut targets, target_bound)) =
        (part.rows.with_bound(of_rows), part.targets.with_bound(of_targets));
    let mut diagonal = Diagonal { signs: row_bound.check(signs), pending: row_bound.check_mut(pending) };
    let (mut first, mut lost) = (0, 0);
    for run in &part.runs[..part.listed_runs] {
        with_length!(long run.height as usize, |height| for _ in 0..run.count {
            let (mut copy, own_rows, mut own_targets);
            (own_rows, rows) = rows.split_at(height);
            (own_targets, targets) = targets.split_at(pairs(height));
            // The column lies in the same array as its targets.
            copy = [0.0; MAX_SIMPLICIAL_HEIGHT as usize];
            let column = &mut copy[..height];
            column.copy_from_slice(&values[first..first + height]);
            let out = target_bound.check_mut(values);
            lost += diagonal.eliminate(
                column,
                own_rows,
                #[inline(always)]
                |_, entry, below| {
                    let targets;
                    (targets, own_targets) = own_targets.split_at(below.len());
                    targets.iter().zip(below).for_each(|(&target, other)| out[target] -= entry * other);
                },
            );
            values[first..first + height].copy_from_slice(column);
            first += height;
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
    make_guard!(guard);
    let ((rows, bound), mut lost) = (part.rows.with_bound(guard), 0);
    let mut diagonal = Diagonal { signs: bound.check(signs), pending: bound.check_mut(pending) };
    for (run, span) in part.root_children() {
        let (values, rows) = (&mut values[span.clone()], &rows[span]);
        with_length!(long run.height as usize, |height| for (column, rows) in
            values.chunks_exact_mut(height).zip(rows.chunks_exact(height))
        {
            lost += diagonal.eliminate(
                column,
                rows,
                #[inline(always)]
                |k, entry, below| {
                    if let Some(Root { first, order, values }) = &mut root {
                        let out = &mut values[(rows[k].get() - *first) * *order..][..*order];
                        rows[k + 1..].iter().zip(below).for_each(|(row, other)| out[row.get() - *first] -= entry * other);
                    }
                },
            );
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
    make_guard!(guard);
    let (mut rows, bound) = part.rows.with_bound(guard);
    let x = bound.check_mut(x);
    for run in &part.runs {
        let (own_values, own_rows);
        (own_values, values) = values.split_at(run.size());
        (own_rows, rows) = rows.split_at(run.size());
        with_length!(long run.height as usize, |height| {
            for (column, rows) in own_values.chunks_exact(height).zip(own_rows.chunks_exact(height)) {
                let value = x[rows[0]];
                (1..height).for_each(|k| subtract(&mut x[rows[k]], column[k], &value));
            }
        });
    }
}

/// Also divides by the pivots.
pub(super) fn backward<const R: usize>(part: &Simplicial, values: &[f64], x: &mut [Entry<R>]) {
    make_guard!(guard);
    let (mut rows, bound) = part.rows.with_bound(guard);
    let (mut values, x) = (&values[..part.size()], bound.check_mut(x));
    for run in part.runs.iter().rev() {
        let (own_values, own_rows);
        (values, own_values) = values.split_at(values.len() - run.size());
        (rows, own_rows) = rows.split_at(values.len());
        with_length!(long run.height as usize, |height| {
            for (column, rows) in own_values.rchunks_exact(height).zip(own_rows.rchunks_exact(height)) {
                let mut value = x[rows[0]].map(|value| value * column[0]);
                // The nearest rows were solved last, so they come last.
                (1..height).rev().for_each(|k| subtract(&mut value, column[k], &x[rows[k]]));
                x[rows[0]] = value;
            }
        });
    }
}

/// Runs `body` for each `k` in `1..height`. The loop is written out, since the compiler does not unroll one that holds another.
macro_rules! for_rows_below_pivot {
    ($height:expr, |$k:ident| $body:block) => {
        for_rows_below_pivot!($height, $k, $body, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        const _: () = assert!(MAX_SIMPLICIAL_HEIGHT <= 16);
    };
    ($height:expr, $k:ident, $body:block, $($row:literal)*) => {
        $(if $row < $height {
            let $k = $row;
            $body
        })*
    };
}

impl<'id> Diagonal<'_, 'id> {
    /// Takes the pivot of a column, and leaves its inverse in its place. Returns 1 if it had to be replaced.
    /// `spread(k, entry, below)` is to subtract `entry` times the entries `below` row `k` from that row's column.
    #[inline(always)]
    fn eliminate(
        &mut self,
        column: &mut [f64],
        rows: &[Index<'id>],
        mut spread: impl FnMut(usize, f64, &[f64]),
    ) -> usize {
        let ([subtracted, size], sign) = (self.pending[rows[0]], self.signs[rows[0]]);
        let (pivot, is_lost) = regularise_pivot(column[0] - subtracted, f64::from(sign), column[0].abs() + size);
        let inverse = 1.0 / pivot;
        column[0] = inverse;
        for_rows_below_pivot!(column.len(), |k| {
            let entry = column[k] * inverse;
            let (term, subtracted) = (entry * column[k], &mut self.pending[rows[k]]);
            (column[k], *subtracted) = (entry, [subtracted[0] + term, subtracted[1] + term.abs()]);
            spread(k, entry, &column[k + 1..]);
        });
        usize::from(is_lost)
    }
}

/// About how many nanoseconds its factorisation takes.
pub(super) fn cost(part: &Simplicial) -> f64 {
    SIMPLICIAL_COLUMN_COST * part.columns() as f64
        + SIMPLICIAL_ENTRY_COST * part.size() as f64
        + SIMPLICIAL_PAIR_COST * part.runs.iter().map(HeightRun::pairs).sum::<usize>() as f64
}
