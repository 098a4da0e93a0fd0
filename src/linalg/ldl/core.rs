//! Conjugate gradients in place of the supernodes.
//!
//! What the fringe leaves can be dear to factor and yet well conditioned, as when many curved terms each meet a few of
//! many equalities. It is then never formed: its products come from its own entries and from the fringe's spokes.

use super::fringe::{Debt, Fringe};
use super::graph::Lists;
use super::numeric::settle_pivot;
use super::solve::{Entry, Factored, subtract};

/// The columns after the fringe, without the fill that they and the spokes would cause.
pub(super) struct Core {
    /// The places of each column's rows, its own first. Their values follow those of the fringe.
    pub columns: Lists,
    /// The most steps of one solve. More would cost as much as a factorisation.
    pub budget: usize,
}

impl Core {
    /// `graph` has the matrix's entries, between nodes with these `order` and `place`.
    pub fn new(fringe: &Fringe, graph: &Lists, [order, place]: [&[u32]; 2], budget: usize) -> Self {
        let first = fringe.columns() as u32;
        let mut entries: Vec<(u32, u32)> = fringe.listed_pairs().filter(|&(column, _)| column >= first).collect();
        for (column, &node) in (first..).zip(&order[first as usize..]) {
            let rows = graph.of(node as usize).iter().map(|&other| place[other as usize]).filter(|&row| row > column);
            entries.extend(rows.chain([column]).map(|row| (column, row)));
        }
        entries.sort_unstable();
        entries.dedup();
        let entries = entries.iter().map(|&(column, row)| (column - first, row));
        Self { columns: Lists::grouped(order.len() - first as usize, entries), budget }
    }

    /// Finishes the fringe, whose spokes are still to do, and puts the diagonal of what it leaves into `pivots`.
    /// Returns how many pivots were replaced.
    pub fn factorise(
        &self,
        fringe: &Fringe,
        values: &mut [f64],
        signs: &[i8],
        debts: &mut [Debt],
        pivots: &mut [f64],
    ) -> usize {
        let (first, (short, own)) = (fringe.columns(), values.split_at_mut(fringe.size()));
        for (&start, [debt, _]) in self.columns.start.iter().zip(&mut debts[first..first + pivots.len()]) {
            own[start as usize] -= std::mem::take(debt);
        }
        let mut lost = fringe.factorise_spokes(short, None, signs, debts);
        for (k, pivot) in pivots.iter_mut().enumerate() {
            let (entry, [debt, size]) = (&mut own[self.columns.start[k] as usize], debts[first + k]);
            let is_lost;
            (*pivot, is_lost) = settle_pivot(*entry - debt, f64::from(signs[first + k]), entry.abs() + size);
            (*entry, lost) = (*pivot + debt, lost + usize::from(is_lost));
        }
        lost
    }

    /// `out = S v`, for the matrix `S` that the fringe leaves.
    fn multiply<const R: usize>(&self, fringe: &Fringe, values: &[f64], v: &[Entry<R>], out: &mut [Entry<R>]) {
        let (first, mut own) = (fringe.columns(), values[fringe.size()..].iter());
        out.fill([0.0; R]);
        for column in 0..self.columns.len() {
            for (row, value) in self.columns.of(column).iter().map(|&row| row as usize - first).zip(&mut own) {
                subtract(&mut out[row], -value, &v[column]);
                if row != column {
                    subtract(&mut out[column], -value, &v[row]);
                }
            }
        }
        fringe.subtract_spokes(values, v, out);
    }

    /// Replaces `x` by `S^-1 x`, with the factor's pivots as the preconditioner. False if the budget did not suffice for
    /// the `accuracy`.
    pub fn solve<const R: usize>(
        &self,
        factor: Factored<'_>,
        accuracy: f64,
        x: &mut [Entry<R>],
        scratch: &mut Vec<f64>,
    ) -> bool {
        let (Factored { values, pivots, .. }, fringe) = (factor, &factor.structure.fringe);
        let n = x.len();
        scratch.resize(scratch.len().max(3 * R * n), 0.0);
        let (residual, rest) = scratch.as_chunks_mut::<R>().0.split_at_mut(n);
        let (direction, image) = rest[..2 * n].split_at_mut(n);
        let ratio = |top: Entry<R>, bottom: Entry<R>| -> Entry<R> {
            std::array::from_fn(|r| if bottom[r] == 0.0 { 0.0 } else { top[r] / bottom[r] })
        };
        let energy = |residual: &[Entry<R>]| -> Entry<R> {
            std::array::from_fn(|r| residual.iter().zip(pivots).map(|(entry, pivot)| entry[r] * entry[r] / pivot).sum())
        };
        residual.copy_from_slice(x);
        x.fill([0.0; R]);
        direction.fill([0.0; R]);
        let start = energy(residual);
        let (mut now, mut kept) = (start, [0.0; R]);
        for _ in 0..self.budget {
            for ((direction, residual), pivot) in direction.iter_mut().zip(&*residual).zip(pivots) {
                *direction = std::array::from_fn(|r| residual[r] / pivot + kept[r] * direction[r]);
            }
            self.multiply(fringe, values, direction, image);
            let curvature = std::array::from_fn(|r| direction.iter().zip(&*image).map(|(a, b)| a[r] * b[r]).sum());
            let step = ratio(now, curvature);
            for k in 0..n {
                for r in 0..R {
                    x[k][r] += step[r] * direction[k][r];
                    residual[k][r] -= step[r] * image[k][r];
                }
            }
            let before = std::mem::replace(&mut now, energy(residual));
            if ratio(now, start).iter().all(|&left| left <= accuracy * accuracy) {
                return true;
            }
            kept = ratio(now, before);
        }
        false
    }
}
