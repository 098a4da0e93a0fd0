//! The scaling of a small set: a sum of squares, one for each row.
//!
//! With `u~ = Phi*'(w)`, one square gives the secant equation `H (u - u~) = Phi'(u) - w`, and on a cone another gives
//! `H u = -w`. The last is in the one direction that those leave free, where it is the geometric mean of `Phi''(u)` and
//! `Phi''(u~)`. All this is worked out in the coordinates in which `Phi''(u)` is the identity, since the Hessian itself
//! is singular to working precision.

use super::{Barrier, Tuple};
use crate::linalg::lanes::{Lanes, Simd};

/// Closer to the path than this, in the local norm, the secant is mostly rounding error and adds nothing.
const ON_PATH: f64 = 1e-3;

/// The vectors whose squares add up to `H`.
#[derive(Clone, Copy)]
pub(super) struct Terms<S: Simd, const D: usize>([Tuple<S, D>; D]);

impl<S: Simd, const D: usize> Terms<S, D> {
    /// The gradient at `u`, and the scaling for `y = mu w`.
    #[inline(always)]
    pub fn new<B: Barrier<D>>(p: Lanes<S>, u: Tuple<S, D>, w: Tuple<S, D>, root_of_mu: f64) -> (Tuple<S, D>, Self) {
        let ((gradient, root), shadow) = (B::derivatives(p, u), B::shadow(p, w));
        let (mut du, mut dw) = (root.times(u - shadow), root.solve_transposed(gradient - w));
        let (mut terms, mut free, mut on_path) = ([Tuple::zeros(p); D], Tuple::zeros(p), p.constant(1.0));
        if D == 2 {
            (free[0], free[1]) = (du[1], -du[0]);
        } else {
            on_path = (u.dot(w) * (-1.0 / B::PARAMETER[0])).max(p.constant(1e-6)).sqrt();
            let (u, w) = (root.times(u), root.solve_transposed(w));
            let inverse = -1.0 / u.dot(w);
            (du, dw) = (du.moved(w.dot(du) * inverse, u), dw.moved(u.dot(dw) * inverse, w));
            terms[D - 1] = w * inverse.sqrt();
            for k in 0..D {
                free[k] = u[(k + 1) % D] * du[(k + 2) % D] - u[(k + 2) % D] * du[(k + 1) % D];
            }
        }
        let (secant, sizes) = (du.dot(dw), du.dot(du) * dw.dot(dw));
        let there = B::derivatives(p, shadow).1.solve_transposed(root.transposed_times(free));
        (terms[0], terms[1]) =
            (dw * (1.0 / secant.sqrt()), free * (1.0 / (free.dot(free) * there.dot(there)).sqrt().sqrt()));
        let mut is_sound =
            secant.above(ON_PATH * ON_PATH) & (secant * secant).exceeds(1e-8 * sizes) & B::volume(p, shadow).above(0.0);
        for term in terms {
            is_sound = is_sound & term.dot(term).is_finite();
        }
        for (k, term) in terms.iter_mut().enumerate() {
            let mut unit = Tuple::zeros(p);
            unit[k] = on_path;
            *term = root.transposed_times(term.or_else(is_sound, unit)) * root_of_mu;
        }
        (gradient, Self(terms))
    }

    /// Those of the members from `first` on.
    #[inline(always)]
    pub fn read(simd: S, values: &[f64], first: usize) -> Self {
        let values = &values[D * D * first..][..D * D * Lanes::<S>::COUNT];
        let mut terms = [Tuple::zeros(Lanes::splat(simd, 0.0)); D];
        for k in 0..D * D {
            terms[k / D][k % D] = Lanes::read(simd, &values[k * Lanes::<S>::COUNT..]);
        }
        Self(terms)
    }

    #[inline(always)]
    pub fn write(self, values: &mut [f64], first: usize) {
        let values = &mut values[D * D * first..][..D * D * Lanes::<S>::COUNT];
        for k in 0..D * D {
            self.0[k / D][k % D].write(&mut values[k * Lanes::<S>::COUNT..]);
        }
    }

    /// `H v`.
    #[inline(always)]
    pub fn times(&self, v: Tuple<S, D>) -> Tuple<S, D> {
        let mut sum = self.0[0] * self.0[0].dot(v);
        for term in &self.0[1..] {
            sum = sum.moved(term.dot(v), *term);
        }
        sum
    }

    /// Rotates the terms among themselves until only the last has an entry in `row`.
    #[inline(always)]
    fn isolate(&mut self, row: usize) {
        for k in 0..D - 1 {
            let (last, other) = (self.0[D - 1], self.0[k]);
            let length = (last[row] * last[row] + other[row] * other[row]).sqrt();
            let (inverse, turns) = (1.0 / length, length.above(0.0));
            let (cosine, sine) = (last[row] * inverse, other[row] * inverse);
            self.0[D - 1] = (last * cosine).moved(sine, other).or_else(turns, last);
            self.0[k] = (other * cosine).moved(-sine, last).or_else(turns, other);
        }
    }

    /// Writes the terms of each member from `first` on. An `isolated` row is left out of all but the last term.
    #[inline(always)]
    pub fn list(mut self, isolated: Option<usize>, out: &mut [f64], first: usize) {
        let mut size = D * D;
        if let Some(row) = isolated {
            self.isolate(row);
            size -= D - 1;
        }
        for (lane, out) in out[size * first..].chunks_exact_mut(size).take(Lanes::<S>::COUNT).enumerate() {
            let mut next = 0;
            for k in 0..D * D {
                if k / D == D - 1 || Some(k % D) != isolated {
                    out[next] = self.0[k / D][k % D].values()[lane];
                    next += 1;
                }
            }
        }
    }
}
