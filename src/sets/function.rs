//! The convex functions of one positive variable, on several arguments at once.

use crate::linalg::lanes::{Lanes, Mask, Simd};

/// A convex function of a positive `z`.
pub(super) trait Function: Send + Sync {
    /// Whether its slope grows without limit.
    const IS_STEEP: bool = false;

    /// `f` and three derivatives.
    fn series<S: Simd>(p: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 4];

    /// The `z` with `eta f'(z) - 1 / z = by_z`.
    fn with_slope<S: Simd>(p: Lanes<S>, eta: Lanes<S>, by_z: Lanes<S>) -> Lanes<S>;

    /// Whether there is one.
    #[inline(always)]
    fn has_slope<S: Simd>(by_z: Lanes<S>) -> Mask<S> {
        by_z.below(if Self::IS_STEEP { f64::INFINITY } else { 0.0 })
    }

    /// The scaling along the boundary: the geometric mean of the second derivatives of `eta f - ln`, at `z` and at `other`.
    #[inline(always)]
    fn curvature<S: Simd>(p: Lanes<S>, eta: Lanes<S>, z: Lanes<S>, other: Lanes<S>) -> Lanes<S> {
        let (r, other_r) = (1.0 / z, 1.0 / other);
        let here = eta * Self::series(p, z)[2] + r * r;
        let mean = here * (eta * Self::series(p, other)[2] + other_r * other_r);
        (mean.above(0.0) & mean.is_finite()).select(mean.sqrt(), here)
    }
}

pub(super) struct Log;

impl Function for Log {
    #[inline(always)]
    fn series<S: Simd>(_: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 4] {
        let r = 1.0 / z;
        [-z.ln(), -r, r * r, -2.0 * r * r * r]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(_: Lanes<S>, eta: Lanes<S>, by_z: Lanes<S>) -> Lanes<S> {
        -(eta + 1.0) / by_z
    }
}

pub(super) struct Entropy;

impl Function for Entropy {
    const IS_STEEP: bool = true;

    #[inline(always)]
    fn series<S: Simd>(_: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 4] {
        let (r, log) = (1.0 / z, z.ln());
        [z * log, log + 1.0, r, -r * r]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(_: Lanes<S>, eta: Lanes<S>, by_z: Lanes<S>) -> Lanes<S> {
        1.0 / (eta * omega(1.0 - eta.ln() - by_z / eta))
    }
}

/// Wright's omega function: the `p` with `p + ln p = x`, by Fritsch's iteration of order four.
#[inline(always)]
fn omega<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    // It is Lambert's function of q, whose series is exact to rounding for a small q.
    let q = x.exp();
    let series = q * (1.0 + q * (-1.0 + q * (1.5 + q * (-8.0 / 3.0 + q * (125.0 / 24.0 - 10.8 * q)))));
    let is_small = x.below(-6.5);
    if is_small.all() {
        return series;
    }
    // The start is Pade's approximant, or the expansion for a large x.
    let mut p = q * (1.0 + q * (1.9 + 17.0 / 60.0 * q)) / (1.0 + q * (2.9 + 101.0 / 60.0 * q));
    if x.above(1.0).any() {
        p = x.above(1.0).select(x - x.ln() * (1.0 - 1.0 / (1.0 + x)), p);
    }
    for _ in 0..2 {
        let (rest, more) = (x - p - p.ln(), 1.0 + p);
        let (ratio, scale) = (rest / more, 2.0 * more + 4.0 / 3.0 * rest);
        p = p * (1.0 + ratio * (scale - ratio) / (scale - 2.0 * ratio));
        // One step leaves about the fourth power of this.
        if !ratio.abs().above(1e-4).any() {
            break;
        }
    }
    is_small.select(series, p)
}

pub(super) struct Monomial;

/// `value = constant * z^p`, and three derivatives.
#[inline(always)]
pub(super) fn powers<S: Simd>(value: Lanes<S>, p: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 4] {
    let r = 1.0 / z;
    let slope = p * value * r;
    [value, slope, (p - 1.0) * slope * r, (p - 1.0) * (p - 2.0) * slope * r * r]
}

impl Function for Monomial {
    #[inline(always)]
    fn series<S: Simd>(p: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 4] {
        powers(z.pow(p).signed(-p), p, z)
    }

    /// In `l = ln z`: `ln(-by_z) + l = ln(1 + eta |p| z^p)`. Dropping either term of the sum bounds `l` from below.
    #[inline(always)]
    fn with_slope<S: Simd>(p: Lanes<S>, eta: Lanes<S>, by_z: Lanes<S>) -> Lanes<S> {
        let (target, weight) = ((-by_z).ln(), eta * p.abs());
        root_of_increasing(
            (-target).max((weight.ln() - target) / (1.0 - p)),
            #[inline(always)]
            |l| {
                let term = weight * (p * l).exp();
                [target + l - (1.0 + term).ln(), 1.0 - p * term / (1.0 + term)]
            },
        )
        .exp()
    }
}

/// The root of an increasing function that returns its value and slope: Newton's method, kept inside a bracket.
#[inline(always)]
pub(super) fn root_of_increasing<S: Simd>(mut x: Lanes<S>, function: impl Fn(Lanes<S>) -> [Lanes<S>; 2]) -> Lanes<S> {
    let (mut low, mut high, mut stride) = (x.constant(f64::NEG_INFINITY), x.constant(f64::INFINITY), x.constant(8.0));
    for _ in 0..100 {
        let [value, slope] = function(x);
        let step = -value / slope;
        // Convergence is quadratic, so the error after a step below this is at rounding level.
        let is_far = step.abs().above(1e-8);
        if !is_far.any() {
            return x + step;
        }
        (low, high) = (value.above(0.0).select(low, x), value.above(0.0).select(x, high));
        let next = x + step.max(-stride).min(stride);
        x = is_far.select((next.exceeds(low) & high.exceeds(next)).select(next, 0.5 * (low + high)), x);
        stride = 2.0 * stride;
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::lanes::on_lanes;

    #[test]
    fn omega_solves_its_equation() {
        for x in (-4000..4000).map(|k| f64::from(k) / 100.0).chain([-700.0, 1e3, 1e12, 1e150]) {
            let p: f64 = on_lanes!(|simd| omega(Lanes::splat(simd, x)).values()[0]);
            assert!((p + p.ln() - x).abs() <= 8.0 * f64::EPSILON * (1.0 + x.abs()), "omega({x}) = {p}");
        }
    }
}
