//! The epigraph of a mean of `l` functions of one kind, on rows `(t, z)`.
//!
//! With `psi = t - sum alpha_i f(z_i)`, the barrier is `-l ln psi - sum ln z_i`. That is what the terms' own epigraphs
//! leave once their heights are at their best, so the path is the same, without a variable and a row for each term.
//! With the multiplier `eta = -y_t` and the normal `n = psi'`, the scaling is a diagonal and `eta n n' / psi`.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use super::function::Function;
use super::orthant::ratio_test;
use super::step::last_positive;
use super::tuning::SUMMAND_COST;
use super::{Curve, DirectionRows, Domain, Entries, Geometry, Group, IterateRows, Shape};
use crate::linalg::lanes::{Lanes, MOST_LANES, Simd, on_lanes};
use crate::linalg::vector::dot;
use crate::machine::Threads;

/// The terms of a [`Sum`].
#[derive(Debug, PartialEq)]
pub(crate) struct Summands {
    /// Their kind, which has a barrier `-ln(t - f(z)) - ln z`.
    pub curve: Curve,
    /// They are positive, and add up to 1.
    pub weights: Vec<f64>,
    /// Empty if the kind has none.
    pub exponents: Vec<f64>,
}

pub(super) struct Sum<F> {
    summands: Arc<Summands>,
    /// `psi`, `eta / psi`, and over the rows `z` the diagonal and `n`.
    slack: f64,
    across: f64,
    diagonal: Vec<f64>,
    normal: Vec<f64>,
    gap: f64,
    threads: Threads,
    function: PhantomData<F>,
}

/// Several terms, one in each lane. Lanes that are left over repeat the last.
#[derive(Clone, Copy)]
struct Several<S: Simd> {
    simd: S,
    first: usize,
    /// The same among the terms that this thread takes.
    first_own: usize,
    weight: Lanes<S>,
    exponent: Lanes<S>,
}

impl<S: Simd> Several<S> {
    #[inline(always)]
    fn read(self, values: &[f64]) -> Lanes<S> {
        Lanes::read_tuples::<1>(self.simd, &values[self.first..])[0]
    }

    /// From this thread's part of a result.
    #[inline(always)]
    fn read_back(self, out: &[f64]) -> Lanes<S> {
        Lanes::read_tuples::<1>(self.simd, &out[self.first_own..])[0]
    }

    /// To this thread's part of a result.
    #[inline(always)]
    fn write(self, lanes: Lanes<S>, out: &mut [f64]) {
        Lanes::write_tuples([lanes], &mut out[self.first_own..]);
    }

    /// `alpha f(z)` and three derivatives; the first is NaN outside the domain.
    #[inline(always)]
    fn series<F: Function>(self, z: Lanes<S>) -> [Lanes<S>; 4] {
        let ([value, slope, curve, twist], alpha) = (F::series(self.exponent, z), self.weight);
        [z.above(0.0).select(alpha * value, z.constant(f64::NAN)), alpha * slope, alpha * curve, alpha * twist]
    }

    /// The `z` at which the gradient is `w`, for the multiplier `eta`; NaN if there is none.
    #[inline(always)]
    fn conjugate_point<F: Function>(self, eta: f64, w: Lanes<S>) -> Lanes<S> {
        F::has_slope(w).select(F::with_slope(self.exponent, self.weight * eta, w), w.constant(f64::NAN))
    }
}

/// Returns `N` sums over a range of the terms, and writes `K` results for each term.
type Totals<'a, const N: usize, const K: usize> = dyn Fn(Range<usize>, [&mut [f64]; K]) -> [f64; N] + Sync + 'a;

impl Summands {
    /// The sums that `totals` gives for ranges of the terms, added up. The threads share the ranges, and with them the `outs`,
    /// which have an entry for each term.
    fn shared<const N: usize, const K: usize>(
        &self,
        threads: &Threads,
        mut outs: [&mut [f64]; K],
        totals: &Totals<'_, N, K>,
    ) -> [f64; N] {
        let (count, cost) = (self.weights.len(), SUMMAND_COST * self.weights.len() as f64);
        let length = count.div_ceil(threads.pieces(cost)).next_multiple_of(MOST_LANES);
        let mut sums = vec![[0.0; N]; count.div_ceil(length)];
        let pieces = sums.iter_mut().enumerate().map(|(k, sums)| {
            let own = outs.each_mut().map(|out| out.split_off_mut(..length.min(out.len())).unwrap_or_default());
            (sums, k * length..count.min((k + 1) * length), own)
        });
        threads.each(cost, pieces, |(sums, range, outs)| *sums = totals(range, outs));
        std::array::from_fn(|k| sums.iter().map(|sums| sums[k]).sum())
    }

    /// The sums of `N` terms over a `range` of them.
    #[inline(always)]
    fn totals<S: Simd, const N: usize>(
        &self,
        simd: S,
        range: Range<usize>,
        mut terms: impl FnMut(Several<S>) -> [Lanes<S>; N],
    ) -> [f64; N] {
        const PLACES: [f64; MOST_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let (count, zero) = (self.weights.len(), Lanes::splat(simd, 0.0));
        let (mut sums, mut lost) = ([zero; N], [zero; N]);
        for first in range.clone().step_by(Lanes::<S>::COUNT) {
            let several = Several { simd, first, first_own: first - range.start, weight: zero, exponent: zero };
            let exponent = if self.exponents.is_empty() { zero } else { several.read(&self.exponents) };
            let terms = terms(Several { weight: several.read(&self.weights), exponent, ..several });
            // Kahan's summation, since psi ends many digits below its terms.
            for k in 0..N {
                let term = Lanes::read(simd, &PLACES).below((count - first) as f64).select(terms[k], zero) - lost[k];
                (sums[k], lost[k]) = (sums[k] + term, (sums[k] + term) - sums[k] - term);
            }
        }
        sums.map(
            #[inline(always)]
            |sum| sum.total(),
        )
    }
}

/// The sums, over the terms `$each`, of an array of lanes. Each `$out` is this thread's part of a `$result`.
macro_rules! totals {
    ($set:expr, $($out:ident = $result:expr,)* |$each:ident| $term:expr) => {
        $set.summands.shared(&$set.threads, [$($result),*], &|range, [$($out),*]| {
            on_lanes!(|simd| $set.summands.totals(
                simd,
                range,
                #[inline(always)]
                |$each| $term
            ))
        })
    };
}

impl<F: Function> Sum<F> {
    pub fn new(summands: Arc<Summands>, threads: Threads) -> Self {
        let (diagonal, normal) = (vec![0.0; summands.weights.len()], vec![0.0; summands.weights.len()]);
        Self { summands, slack: 1.0, across: 1.0, diagonal, normal, gap: 0.0, threads, function: PhantomData }
    }

    /// `l`.
    fn count(&self) -> f64 {
        self.normal.len() as f64
    }

    /// `psi` at `u + step du`, or NaN.
    fn slack_along(&self, u: &[f64], step: f64, du: &[f64]) -> f64 {
        let [height] = totals!(self, |each| [each.series::<F>(each.read(&u[1..]) + each.read(&du[1..]) * step)[0]]);
        u[0] + step * du[0] - height
    }

    /// `Phi'(u)`, from `psi` and `n` there.
    fn write_gradient(&self, u: &[f64], slack: f64, normal: &[f64], gradient: &mut [f64]) {
        let head = -self.count() / slack;
        self.threads.pass(&mut gradient[1..], |own, gradient| {
            let terms = normal[own.clone()].iter().zip(&u[1..][own]);
            gradient.iter_mut().zip(terms).for_each(|(gradient, (normal, z))| *gradient = head * normal - 1.0 / z);
        });
        gradient[0] = head;
    }

    /// `<w, u~ - u>` for `w = y / mu` and the point `u~` whose gradient that is; and `Phi(u) - Phi(u~)`, which is NaN
    /// outside. With a `gradient` it also scales.
    fn visit(&mut self, IterateRows { s, y, mu }: IterateRows<'_>, gradient: Option<&mut [f64]>) -> [f64; 2] {
        let (eta, scales) = (-y[0] / mu, gradient.is_some());
        let [height, bend, logs] = totals!(self, diagonal = &mut self.diagonal, normal = &mut self.normal, |each| {
            let (z, w) = (each.read(&s[1..]), each.read(&y[1..]) * (1.0 / mu));
            let ([value, slope, ..], conjugate_point) = (each.series::<F>(z), each.conjugate_point::<F>(eta, w));
            if scales {
                each.write(F::curvature(each.exponent, each.weight * eta, z, conjugate_point) * mu, diagonal);
                each.write(-slope, normal);
            }
            [
                value,
                w * (conjugate_point - z) + (value - each.series::<F>(conjugate_point)[0]) * eta,
                conjugate_point.ln() - z.ln(),
            ]
        });
        let slack = s[0] - height;
        if let Some(gradient) = gradient {
            (self.slack, self.across) = (slack, -y[0] / slack);
            self.write_gradient(s, slack, &self.normal, gradient);
        }
        [bend + eta * slack - self.count(), logs - self.count() * (eta.ln() + (slack / self.count()).ln())]
    }

    /// Notes the gap, and tells whether the mean proximity of the terms is within `radius`.
    fn judge(&mut self, [apart, rise]: [f64; 2], mu: f64, radius: f64) -> bool {
        // S(w) - <w, conjugate_point> lies between l and 2l.
        self.gap = mu * (apart + 1.5 * self.count());
        apart + rise <= radius * self.count()
    }

    /// The rows on which `y` must be negative.
    fn signed_rows(&self) -> usize {
        if F::IS_STEEP { 1 } else { 1 + self.normal.len() }
    }
}

impl<F: Function> Domain for Sum<F> {
    fn rows(&self) -> usize {
        1 + self.normal.len()
    }

    fn parameter(&self) -> f64 {
        2.0 * self.count()
    }

    fn geometry(&self) -> Geometry {
        Geometry::General
    }

    fn converges_quadratically(&self) -> bool {
        true
    }

    fn cost(&self) -> f64 {
        15.0 * self.count()
    }

    fn shift_to_interior(&mut self, u: &mut [f64], margin: f64) {
        u[1..].iter_mut().for_each(|z| *z = margin.max(*z));
        let [least] = totals!(self, |each| {
            let [value, slope, ..] = each.series::<F>(each.read(&u[1..]));
            [value + 1e-9 * value.abs() + margin * slope.abs().max(each.weight * margin.min(1.0))]
        });
        u[0] = least.max(u[0]);
    }

    fn barrier(&mut self, u: &[f64], gradient: &mut [f64]) -> f64 {
        let mut normal = vec![0.0; self.normal.len()];
        let [height, logs] = totals!(self, normal = &mut normal, |each| {
            let z = each.read(&u[1..]);
            let [value, slope, ..] = each.series::<F>(z);
            each.write(-slope, normal);
            [value, z.ln()]
        });
        let slack = u[0] - height;
        self.write_gradient(u, slack, &normal, gradient);
        if slack > 0.0 { -self.count() * slack.ln() - logs } else { f64::INFINITY }
    }

    fn conjugate(&mut self, w: &[f64], point: &mut [f64]) -> f64 {
        let (eta, slack) = (-w[0], -self.count() / w[0]);
        let [logs] = totals!(self, out = &mut point[1..], |each| {
            let z = each.conjugate_point::<F>(eta, each.read(&w[1..]));
            each.write(z, out);
            [z.ln()]
        });
        point[0] = 0.0;
        point[0] = slack - self.slack_along(point, 0.0, point);
        let value = dot(w, point) + self.count() * slack.ln() + logs;
        if eta > 0.0 && value.is_finite() { value } else { f64::INFINITY }
    }

    fn bind(&mut self, _: Entries<'_>) -> Shape {
        let across = Group { owns_first_row: true, ..Group::new(0, self.rows(), 1) };
        Shape::Terms((1..self.rows()).map(|row| Group::new(row, 1, 1)).chain([across]).collect())
    }

    fn scale(&mut self, at: IterateRows<'_>, gradient: &mut [f64]) -> bool {
        self.visit(at, Some(gradient));
        self.slack > 0.0 && at.y[..self.signed_rows()].iter().all(|&y| y < 0.0)
    }

    fn apply(&mut self, v: &[f64], out: &mut [f64]) {
        let along = self.across * (v[0] + self.threads.dot(&self.normal, &v[1..]));
        self.threads.pass(&mut out[1..], |own, out| {
            let scaling = self.normal[own.clone()].iter().zip(&self.diagonal[own.clone()]);
            for ((out, v), (normal, diagonal)) in out.iter_mut().zip(&v[1..][own]).zip(scaling) {
                *out = along * normal + diagonal * v;
            }
        });
        out[0] = along;
    }

    fn terms(&self, out: &mut [f64]) {
        let (roots, term) = out.split_at_mut(self.normal.len());
        roots.iter_mut().zip(&self.diagonal).for_each(|(root, entry)| *root = entry.sqrt());
        term[0] = self.across.sqrt();
        self.threads.scaled(self.across.sqrt(), &self.normal, &mut term[1..self.rows()]);
    }

    fn correction(
        &mut self,
        IterateRows { s, y, .. }: IterateRows<'_>,
        DirectionRows { ds, dy, t }: DirectionRows<'_>,
        out: &mut [f64],
    ) {
        // b solves Phi'' b = q for q = dy + (1 + 2t) y; `out` holds its z part for now. The rates are those of ln psi.
        let (pull, first) = (self.count() / self.slack, dy[0] + (1.0 + 2.0 * t) * y[0]);
        let (rate_a, rate_b) = ((ds[0] + self.threads.dot(&self.normal, &ds[1..])) / self.slack, first / pull);
        let [bend] = totals!(self, out = &mut out[1..], |each| {
            let (z, q) = (each.read(&s[1..]), each.read(&dy[1..]) + each.read(&y[1..]) * (1.0 + 2.0 * t));
            let curve = each.series::<F>(z)[2];
            let b = (q - each.read(&self.normal) * first) * z * z / (curve * pull * z * z + 1.0);
            each.write(b, out);
            [curve * each.read(&ds[1..]) * b]
        });
        // Half the third derivative, less the terms of `subtract_homogeneous_terms`. This is their multiple of n.
        let head = -pull * (0.5 * bend / self.slack + rate_a * rate_b) - (1.0 + t) * self.across * self.slack * rate_a;
        let [] = totals!(self, out = &mut out[1..], |each| {
            let (z, a, b) = (each.read(&s[1..]), each.read(&ds[1..]), each.read_back(out));
            let ([.., curve, twist], r) = (each.series::<F>(z), 1.0 / z);
            let third = (twist * a * b - curve * (a * rate_b + b * rate_a)) * (0.5 * pull) - (a * r) * (b * r) * r;
            let rest = (each.read(&dy[1..]) + each.read(&y[1..]) * t) * t + each.read(&self.diagonal) * a * (1.0 + t);
            each.write(each.read(&self.normal) * head + third - rest, out);
            []
        });
        out[0] = head - t * (dy[0] + t * y[0]);
    }

    fn max_step(
        &mut self,
        at: IterateRows<'_>,
        DirectionRows { ds, dy, .. }: DirectionRows<'_>,
        limit: [f64; 2],
        accuracy: f64,
    ) -> [f64; 2] {
        let signed = self.signed_rows();
        let positive = ratio_test(&at.s[1..], &ds[1..], 2.0 * limit[0]) * (1.0 - 0.1 * accuracy);
        let primal = last_positive(limit[0].min(positive), accuracy, |step| self.slack_along(at.s, step, ds));
        [primal, ratio_test(&at.y[..signed], &dy[..signed], limit[1])]
    }

    fn is_near(&mut self, at: IterateRows<'_>, radius: f64) -> bool {
        let measures = self.visit(at, None);
        self.judge(measures, at.mu, radius)
    }

    fn scale_if_near(&mut self, at: IterateRows<'_>, radius: f64, gradient: &mut [f64]) -> bool {
        let measures = self.visit(at, Some(gradient));
        self.judge(measures, at.mu, radius)
    }

    fn gap(&self) -> f64 {
        self.gap
    }
}
