//! Epigraphs `t >= f(z)` of functions of one variable, on rows `(z, t)`.

use super::absolute::Absolute;
use super::{Barrier, Batch, Geometry, Root, Terms, Tuple, root_of_increasing, third_of_log};
use crate::linalg::lanes::{Lanes, Mask, Simd};
use crate::sets::Domain;

/// A convex function. The others of the thesis are these with `z` and `t` exchanged or negated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    /// `-ln z`.
    Log,
    /// `z ln z`.
    Entropy,
    /// `-z^p` for `0 < p < 1`, and `z^p` for `-1 <= p < 0`.
    Power(f64),
    /// `|z|^(1/a)` for `0 < a < 1`.
    Absolute(f64),
}

impl Curve {
    /// The epigraphs of curves of this kind.
    pub(in crate::sets) fn batch(self, exponents: Vec<f64>) -> Box<dyn Domain> {
        match self {
            Self::Log => Box::new(Batch::<Epigraph<Log>, 2>::new(exponents)),
            Self::Entropy => Box::new(Batch::<Epigraph<Entropy>, 2>::new(exponents)),
            Self::Power(_) => Box::new(Batch::<Epigraph<Monomial>, 2>::new(exponents)),
            Self::Absolute(_) => Box::new(Batch::<Absolute, 2>::new(exponents)),
        }
    }
}

/// A convex function of a positive `z`.
trait Function: Send + Sync {
    /// Whether its slope grows without limit.
    const IS_STEEP: bool = false;

    /// `f` and three derivatives.
    fn series<S: Simd>(p: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 4];

    /// The `z` with `eta f'(z) - 1 / z = by_z`.
    fn with_slope<S: Simd>(p: Lanes<S>, eta: Lanes<S>, by_z: Lanes<S>) -> Lanes<S>;
}

struct Log;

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

struct Entropy;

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
    let power = x.exp();
    let soft = x.above(30.0).select(x, x.below(-10.0).select(power, (1.0 + power).ln()));
    let mut p = soft * (1.0 - (1.0 + soft).ln() / (2.0 + soft));
    for _ in 0..2 {
        let (rest, more) = (x - p - p.ln(), 1.0 + p);
        let (ratio, scale) = (rest / more, 2.0 * more + 4.0 / 3.0 * rest);
        p = p * (1.0 + ratio * (scale - ratio) / (scale - 2.0 * ratio));
        // One step leaves about the fourth power of this.
        if !ratio.abs().above(1e-4).any() {
            break;
        }
    }
    x.below(-40.0).select(power, p)
}

struct Monomial;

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

/// The barrier `-ln(t - f(z)) - ln z`.
struct Epigraph<F>(F);

impl<F: Function> Barrier<2> for Epigraph<F> {
    const GEOMETRY: Geometry = Geometry::General;
    const PARAMETER: [f64; 2] = [2.0, 0.0];

    #[inline(always)]
    fn enter<S: Simd>(p: Lanes<S>, Tuple([z, t]): Tuple<S, 2>, margin: Lanes<S>) -> Tuple<S, 2> {
        let z = margin.max(z);
        let [value, slope, ..] = F::series(p, z);
        Tuple([z, (value + 1e-9 * value.abs() + margin * slope.abs().max(margin.min(p.constant(1.0)))).max(t)])
    }

    #[inline(always)]
    fn volume<S: Simd>(p: Lanes<S>, Tuple([z, t]): Tuple<S, 2>) -> Lanes<S> {
        z.above(0.0).select((t - F::series(p, z)[0]) * z, p.constant(0.0))
    }

    #[inline(always)]
    fn height<S: Simd>(p: Lanes<S>, z: Lanes<S>) -> [Lanes<S>; 2] {
        let [value, slope, ..] = F::series(p, z);
        [z.above(0.0).select(value, p.constant(f64::NAN)), slope]
    }

    #[inline(always)]
    fn derivatives<S: Simd>(p: Lanes<S>, Tuple([z, t]): Tuple<S, 2>) -> (Tuple<S, 2>, Root<S, 2>) {
        let [value, slope, curve, _] = F::series(p, z);
        let (inverse, r) = (1.0 / (t - value), 1.0 / z);
        let own = (curve * inverse + r * r).sqrt();
        let rows = [[own, p.constant(0.0)], [-slope * inverse, inverse]];
        (Tuple([slope * inverse - r, -inverse]), Root { rows, inverse_diagonal: [1.0 / own, t - value] })
    }

    /// Along the boundary it is the geometric mean of the curvatures at `z` and at the `z` that `w` suits.
    #[inline(always)]
    fn scaling<S: Simd>(p: Lanes<S>, Tuple([z, t]): Tuple<S, 2>, w: Tuple<S, 2>) -> (Tuple<S, 2>, Terms<S, 2>) {
        let ([value, slope, curve, _], eta, r) = (F::series(p, z), -w[1], 1.0 / z);
        let (inverse, other) = (1.0 / (t - value), F::with_slope(p, eta, w[0]));
        let (here, other_r) = (eta * curve + r * r, 1.0 / other);
        let mean = here * (eta * F::series(p, other)[2] + other_r * other_r);
        let along = (mean.above(0.0) & mean.is_finite()).select(mean.sqrt(), here).sqrt();
        let across = (eta * inverse).sqrt();
        let terms = Terms([Tuple([along, p.constant(0.0)]), Tuple([-slope * across, across])]);
        (Tuple([slope * inverse - r, -inverse]), terms)
    }

    #[inline(always)]
    fn third<S: Simd>(p: Lanes<S>, Tuple([z, t]): Tuple<S, 2>, a: Tuple<S, 2>, b: Tuple<S, 2>) -> Tuple<S, 2> {
        let ([value, slope, curve, twist], zero, r) = (F::series(p, z), p.constant(0.0), 1.0 / z);
        let bends = [Tuple([-curve * a[0], zero]), Tuple([-curve * b[0], zero]), Tuple([-twist * a[0] * b[0], zero])];
        let third = third_of_log(t - value, Tuple([-slope, p.constant(1.0)]), [a, b], bends);
        Tuple([third[0] - 2.0 * (a[0] * r) * (b[0] * r) * r, third[1]])
    }

    #[inline(always)]
    fn dual_contains<S: Simd>(_: Lanes<S>, Tuple([by_z, by_t]): Tuple<S, 2>) -> Mask<S> {
        by_t.below(0.0) & by_z.below(if F::IS_STEEP { f64::INFINITY } else { 0.0 })
    }

    #[inline(always)]
    fn shadow<S: Simd>(p: Lanes<S>, Tuple([by_z, by_t]): Tuple<S, 2>) -> Tuple<S, 2> {
        let z = F::with_slope(p, -by_t, by_z);
        Tuple([z, F::series(p, z)[0] - 1.0 / by_t])
    }
}
