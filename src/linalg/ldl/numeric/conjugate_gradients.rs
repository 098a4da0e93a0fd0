//! Preconditioned conjugate gradients in place of the supernodes.
//!
//! The Schur complement `S` of the simplicial part can be expensive to factor and yet well conditioned, as when many
//! nonlinear terms each meet a few of many equalities. Its products are then taken as `S v = C v - L D L' v`, where `C`
//! is stored and `L` holds the root children. The preconditioner is the diagonal of `S`.

use super::entry::{Entry, subtract};
use super::pivot::{PendingDiagonal, regularise_pivot};
use super::products::sized;
use super::simplicial;
use super::solve::Factored;
use super::tuning::{MIN_SHARE_RATIO, SIMPLICIAL_ENTRY_COST};
use crate::linalg::ldl::symbolic::{SchurComplement, Simplicial};
use crate::linalg::vector::add;
use crate::machine::Threads;

/// Finishes the simplicial part with its root children, and puts the diagonal of `S` into `pivots`.
/// Returns how many pivots were replaced.
pub(super) fn factorise(
    schur: &SchurComplement,
    simplicial: &Simplicial,
    values: &mut [f64],
    signs: &[i8],
    pending: &mut [PendingDiagonal],
    pivots: &mut [f64],
) -> usize {
    let (first, (short, own)) = (simplicial.columns(), values.split_at_mut(simplicial.size()));
    for (&start, [subtracted, _]) in schur.columns.start.iter().zip(&mut pending[first..first + pivots.len()]) {
        own[start as usize] -= std::mem::take(subtracted);
    }
    let mut lost = simplicial::factorise_root_children(simplicial, short, None, signs, pending);
    for (k, pivot) in pivots.iter_mut().enumerate() {
        let (entry, [subtracted, size]) = (&mut own[schur.columns.start[k] as usize], pending[first + k]);
        let is_lost;
        (*pivot, is_lost) = regularise_pivot(*entry - subtracted, f64::from(signs[first + k]), entry.abs() + size);
        (*entry, lost) = (*pivot + subtracted, lost + usize::from(is_lost));
    }
    lost
}

/// Puts `S v` at the front of `out`, for the matrix `S` that the simplicial part leaves. `out` holds one vector of that length
/// for each share of the root children. The threads sum their shares there, and the results are then added to the first.
fn multiply<const R: usize>(
    schur: &SchurComplement,
    simplicial: &Simplicial,
    values: &[f64],
    threads: &Threads,
    v: &[Entry<R>],
    out: &mut [Entry<R>],
) {
    let (first, mut own) = (simplicial.columns(), values[simplicial.size()..].iter());
    out.fill([0.0; R]);
    for column in 0..schur.columns.len() {
        for (row, value) in schur.columns.of(column).iter().map(|&row| row as usize - first).zip(&mut own) {
            subtract(&mut out[row], -value, &v[column]);
            if row != column {
                subtract(&mut out[column], -value, &v[row]);
            }
        }
    }
    let shares = out.len() / v.len();
    threads.each_briefly(out.chunks_exact_mut(v.len()).enumerate(), |(share, out)| {
        simplicial::subtract_root_children(simplicial, values, (share, shares), v, out);
    });
    let (sum, others) = out.split_at_mut(v.len());
    others.chunks_exact(v.len()).for_each(|other| add(1.0, other.as_flattened(), sum.as_flattened_mut()));
}

/// Replaces `x` by `S^-1 x`, with the factor's pivots as the preconditioner. False if the budget did not suffice for
/// the `accuracy`.
pub(super) fn solve<const R: usize>(
    schur: &SchurComplement,
    factor: Factored<'_>,
    accuracy: f64,
    threads: &Threads,
    x: &mut [Entry<R>],
    scratch: &mut Vec<f64>,
) -> bool {
    let (Factored { values, pivots, .. }, simplicial) = (factor, &factor.structure.simplicial);
    let n = x.len();
    if n == 0 {
        return true;
    }
    let most_shares = 1 + simplicial.size() / (MIN_SHARE_RATIO * n);
    let shares = threads.pieces(SIMPLICIAL_ENTRY_COST * simplicial.size() as f64).min(most_shares);
    let (residual, rest) = sized(scratch, (2 + shares) * R * n).as_chunks_mut::<R>().0.split_at_mut(n);
    let (direction, product) = rest.split_at_mut(n);
    let ratio = |top: Entry<R>, bottom: Entry<R>| -> Entry<R> {
        std::array::from_fn(|r| if bottom[r] == 0.0 { 0.0 } else { top[r] / bottom[r] })
    };
    let preconditioned_norm = |residual: &[Entry<R>]| -> Entry<R> {
        std::array::from_fn(|r| residual.iter().zip(pivots).map(|(entry, pivot)| entry[r] * entry[r] / pivot).sum())
    };
    residual.copy_from_slice(x);
    x.fill([0.0; R]);
    direction.fill([0.0; R]);
    let start = preconditioned_norm(residual);
    let (mut now, mut beta) = (start, [0.0; R]);
    for _ in 0..schur.budget {
        for ((direction, residual), pivot) in direction.iter_mut().zip(&*residual).zip(pivots) {
            *direction = std::array::from_fn(|r| residual[r] / pivot + beta[r] * direction[r]);
        }
        multiply(schur, simplicial, values, threads, direction, product);
        let curvature = std::array::from_fn(|r| direction.iter().zip(&*product).map(|(a, b)| a[r] * b[r]).sum());
        let alpha = ratio(now, curvature);
        for k in 0..n {
            for r in 0..R {
                x[k][r] += alpha[r] * direction[k][r];
                residual[k][r] -= alpha[r] * product[k][r];
            }
        }
        let before = std::mem::replace(&mut now, preconditioned_norm(residual));
        if ratio(now, start).iter().all(|&left| left <= accuracy * accuracy) {
            return true;
        }
        beta = ratio(now, before);
    }
    false
}
