//! The caller's own sets: how far a point lies outside one, and its support function.
//!
//! These use the definitions alone and none of the barriers, so they check the methods independently.

use faer::{Mat, MatRef};

use crate::linalg::dense::{self, product, square};
use crate::linalg::vector::{dot, largest, norm};
use crate::model::{Function, Set, Term};

/// The least `shift >= 0` at which `holds`, which stays true beyond it; from above, to within a tenth.
pub(crate) fn least_shift(size: f64, holds: impl Fn(f64) -> bool) -> f64 {
    if holds(0.0) {
        return 0.0;
    }
    let (mut low, mut high) = (1e-40 * size.min(1e290), 4.0 * size.min(1e290));
    while !holds(high) {
        if high > 1e290 || high.is_nan() || high == 0.0 {
            return f64::INFINITY;
        }
        (low, high) = (high, 1e8 * high.max(1e-8));
    }
    while high > 1.1 * low && low > 0.0 {
        let middle = low.sqrt() * high.sqrt();
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// The same where a convex `excess`, which falls at least as fast as the shift grows, reaches 0. At least `floor`.
fn least_shift_for(size: f64, floor: f64, excess: impl Fn(f64) -> f64) -> f64 {
    let first = excess(floor);
    if first <= 0.0 {
        return floor;
    }
    // A chord ends beyond the root, and near it if the excess is small.
    let chord = floor + first * first / (first - excess(floor + first));
    if chord > floor && excess(chord / 1.1) > 0.0 { chord } else { least_shift(size, |shift| excess(shift) <= 0.0) }
}

/// How far below 0 the least eigenvalue of the symmetric part of `z` lies.
pub(crate) fn indefiniteness(z: &[f64], n: usize) -> f64 {
    let symmetric = || {
        let mut matrix = z.to_vec();
        dense::symmetrise(&mut matrix, n);
        matrix
    };
    let definite = |shift: f64| {
        let mut matrix = symmetric();
        matrix.iter_mut().step_by(n + 1).for_each(|entry| *entry += shift);
        dense::cholesky(&mut matrix, n)
    };
    // A factorisation costs far less than the eigenvalues, and settles the usual case.
    if definite(0.0) {
        return 0.0;
    }
    let least = dense::eigen(square(&symmetric(), n), None)[0];
    if least.is_nan() { f64::INFINITY } else { (-least).max(0.0) }
}

fn x_log_x(x: f64) -> f64 {
    if x > 0.0 { x * x.ln() } else { 0.0 }
}

impl Function {
    /// Whether the domain is `s >= 0`, or its interior, and not the whole line.
    pub(crate) fn is_one_sided(self) -> bool {
        !matches!(self, Self::Exp | Self::AbsolutePower(_))
    }

    /// The least value within `radius` of `s`.
    pub(crate) fn least(self, s: f64, radius: f64) -> f64 {
        let (low, high) = (s - radius, s + radius);
        match self {
            _ if high < 0.0 && self.is_one_sided() => f64::INFINITY,
            Self::NegativeLog => -high.ln(),
            Self::Exp => low.exp(),
            Self::Entropy => x_log_x(std::f64::consts::E.recip().max(low).min(high)),
            Self::AbsolutePower(p) => (s.abs() - radius).max(0.0).powf(p),
            Self::NegativeRoot(p) => -high.powf(p),
            Self::InversePower(p) => high.abs().powf(p),
        }
    }
}

/// The directions in which an interval recedes.
pub(crate) fn receding((lower, upper): (f64, f64)) -> (f64, f64) {
    (if lower.is_finite() { 0.0 } else { lower }, if upper.is_finite() { 0.0 } else { upper })
}

impl Term {
    /// Whether the term is positively homogeneous. Far out along [`Term::receding`], every other one has slope 0.
    pub(crate) fn is_linear(&self) -> bool {
        matches!(self.function, Function::AbsolutePower(1.0) | Function::NegativeRoot(1.0))
    }

    /// The directions of `s` along which the term grows at most linearly.
    pub(crate) fn receding(&self) -> (f64, f64) {
        match self.function {
            Function::Entropy if self.weight > 0.0 => (0.0, 0.0),
            Function::AbsolutePower(p) if self.weight > 0.0 && p > 1.0 => (0.0, 0.0),
            Function::Exp if self.weight > 0.0 => (f64::NEG_INFINITY, 0.0),
            function => (if function.is_one_sided() { 0.0 } else { f64::NEG_INFINITY }, f64::INFINITY),
        }
    }

    fn least(&self, s: f64, radius: f64) -> f64 {
        match self.weight {
            0.0 if s + radius < 0.0 && self.function.is_one_sided() => f64::INFINITY,
            0.0 => 0.0,
            weight => weight * self.function.least(s, radius),
        }
    }

    /// `sup of y s - scale f(s)`, once `y` is moved to where that is finite.
    fn conjugate(&self, scale: f64, y: &mut f64) -> f64 {
        let tiny = scale * f64::MIN_POSITIVE.sqrt();
        *y = match self.function {
            _ if scale == 0.0 => {
                if self.function.is_one_sided() {
                    y.min(0.0)
                } else {
                    0.0
                }
            }
            Function::Exp => y.max(0.0),
            Function::Entropy => *y,
            Function::AbsolutePower(p) => {
                if p == 1.0 {
                    y.clamp(-scale, scale)
                } else {
                    *y
                }
            }
            Function::NegativeRoot(1.0) => y.min(-scale),
            Function::NegativeLog | Function::NegativeRoot(_) | Function::InversePower(_) => y.min(-tiny),
        };
        let r = *y / scale;
        let power = |p: f64| (r / p).abs().powf(p / (p - 1.0));
        let value = match self.function {
            _ if scale == 0.0 => 0.0,
            Function::NegativeLog => -1.0 - (-r).ln(),
            Function::Exp => x_log_x(r) - r,
            Function::Entropy => (r - 1.0).exp(),
            Function::AbsolutePower(1.0) | Function::NegativeRoot(1.0) => 0.0,
            Function::NegativeRoot(0.0) => 1.0,
            Function::NegativeRoot(p) => (1.0 - p) * power(p),
            Function::AbsolutePower(p) | Function::InversePower(p) => (p - 1.0) * power(p),
        };
        scale * value
    }
}

/// The least of `u ln(u / v)` within `radius` of `(u, v)`.
fn least_relative_entropy(u: f64, v: f64, radius: f64) -> f64 {
    let v = v + radius;
    let nearest = (v / std::f64::consts::E).max(u - radius).min(u + radius);
    if v < 0.0 || nearest < 0.0 {
        f64::INFINITY
    } else if nearest == 0.0 {
        0.0
    } else {
        nearest * (nearest.ln() - v.ln())
    }
}

/// `product of s_i^alpha_i`, or -1 if a base is negative.
fn weighted_mean(alpha: &[f64], s: impl Iterator<Item = f64>) -> f64 {
    alpha.iter().zip(s).try_fold(1.0, |mean, (&alpha, s)| (s >= 0.0).then(|| mean * s.powf(alpha))).unwrap_or(-1.0)
}

/// How far `(s, t, v)` must move along `(1, 1, 0)` to meet `v'v <= 2st`.
fn rotated_shortfall(s: f64, t: f64, v: &[f64]) -> f64 {
    let (square, root) = (dot(v, v), ((s - t).powi(2) + 2.0 * dot(v, v)).sqrt());
    if s + t > 0.0 { (square - 2.0 * s * t) / (root + s + t) } else { 0.5 * (root - s - t) }.max(0.0)
}

/// Moves `(y_t, y_s)` into the polar of the exponential cone for a given `y_r >= 0`, by the smaller of two changes.
fn enter_exponential_polar(y_t: &mut f64, y_s: &mut f64, y_r: f64) {
    *y_t = y_t.min(0.0);
    let highest = if y_r > 0.0 { y_r * (1.0 + (-*y_t).ln() - y_r.ln()) } else { 0.0 };
    if *y_s > highest {
        let needed = if y_r > 0.0 { -y_r * (*y_s / y_r - 1.0).exp() } else { f64::NEG_INFINITY };
        if *y_t - needed < *y_s - highest { *y_t = needed } else { *y_s = highest }
    }
}

impl Set {
    /// About how far, in the largest entry, `z` is from the set. For [`Set::LessEqual`], `z` is `Ax - b`.
    pub(crate) fn distance(&self, z: &[f64]) -> f64 {
        self.distance_above(z, 0.0)
    }

    /// The same, except that a distance below `floor` may come back as `floor`.
    pub(crate) fn distance_above(&self, z: &[f64], floor: f64) -> f64 {
        let size = largest(z);
        let most = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::max);
        match self {
            _ if size.is_infinite() => size,
            Self::Equal(_) => size,
            Self::Nonnegative(_) => most(&mut z.iter().map(|z| -z)),
            Self::LessEqual(_) => most(&mut z.iter().copied()),
            Self::Intervals(bounds) => {
                most(&mut bounds.iter().zip(z).map(|((lower, upper), z)| (lower - z).max(z - upper)))
            }
            Self::SecondOrder(_) => (norm(&z[1..]) - z[0]).max(0.0),
            Self::Rotated(_) => rotated_shortfall(z[0], z[1], &z[2..]),
            Self::Semidefinite(n) => indefiniteness(z, *n),
            Self::MatrixNorm { m, n } => {
                let (u, x) = (MatRef::from_column_major_slice(&z[..m * n], *m, *n), square(&z[m * n..], *m));
                let outer = product(u, u.transpose());
                let length = dense::eigen(outer.as_ref(), None)[m - 1].max(0.0).sqrt();
                // Both X may grow and U may shrink by the shift.
                least_shift(size, |shift| {
                    let kept = if shift < length { (1.0 - shift / length).powi(2) } else { 0.0 };
                    let entry = |i: usize, j: usize| 0.5 * (x[(i, j)] + x[(j, i)]) - kept * outer[(i, j)];
                    dense::eigen(Mat::from_fn(*m, *m, entry).as_ref(), None)[0] + shift >= 0.0
                })
            }
            Self::Quadratic(_) => {
                let length = norm(&z[1..]);
                least_shift(size, |shift| (length - shift).max(0.0).powi(2) + z[0] <= shift)
            }
            Self::Univariate(terms) => least_shift_for(size, floor, |shift| {
                terms.iter().zip(&z[1..]).map(|(term, &s)| term.least(s, shift)).sum::<f64>() + z[0] - shift
            }),
            Self::Exponential(_) => z.as_chunks().0.iter().fold(floor, |floor, cone @ &[t, s, r]| {
                least_shift_for(largest(cone), floor, |shift| least_relative_entropy(s, t, shift) + r - shift)
            }),
            Self::Power { alpha, .. } => {
                let length = norm(&z[alpha.len()..]);
                least_shift(size, |shift| {
                    weighted_mean(alpha, z.iter().map(|s| s + shift)) >= (length - shift).max(0.0)
                })
            }
            Self::RelativeEntropy(l) => least_shift(size, |shift| {
                z[1..=*l].iter().zip(&z[1 + l..]).map(|(&u, &v)| least_relative_entropy(u, v, shift)).sum::<f64>()
                    + z[0]
                    <= shift
            }),
            Self::QuantumEntropy(_) | Self::QuantumRelativeEntropy(_) | Self::Hyperbolic { .. } | Self::Custom(_) => {
                f64::INFINITY
            }
        }
    }

    /// About how far `z` is from the directions in which the set recedes.
    pub(crate) fn distance_from_receding(&self, z: &[f64]) -> f64 {
        let most = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::max);
        let outside = |(lower, upper): (f64, f64), z: f64| (lower - z).max(z - upper);
        match self {
            _ if largest(z).is_infinite() => f64::INFINITY,
            Self::Intervals(bounds) => {
                most(&mut bounds.iter().zip(z).map(|(&bounds, &z)| outside(receding(bounds), z)))
            }
            Self::Quadratic(_) => largest(&z[1..]).max(z[0]),
            Self::MatrixNorm { m, n } => largest(&z[..m * n]).max(indefiniteness(&z[m * n..], *m)),
            Self::Univariate(terms) => {
                let terms = || terms.iter().zip(z[1..].iter().copied());
                let growth: f64 = terms()
                    .filter(|(term, _)| term.is_linear())
                    .map(|(term, s)| term.least(if term.function.is_one_sided() { s.max(0.0) } else { s }, 0.0))
                    .sum();
                most(&mut terms().map(|(term, s)| outside(term.receding(), s))).max(z[0] + growth)
            }
            _ => self.distance(z),
        }
    }

    /// The support function: the largest `y'z` over the set. First moves `y`, as little as it can, to where that is
    /// finite; so whatever is wrong with a `y` shows in its dual residual. For [`Set::LessEqual`], `z` is `Ax - b`.
    pub(crate) fn support(&self, y: &mut [f64]) -> f64 {
        match self {
            Self::Equal(_) => {}
            Self::Nonnegative(_) => y.iter_mut().for_each(|y| *y = y.min(0.0)),
            Self::LessEqual(_) => y.iter_mut().for_each(|y| *y = y.max(0.0)),
            Self::Intervals(bounds) => {
                let term = |(&(lower, upper), y): (&(f64, f64), &mut f64)| {
                    let bound = if *y > 0.0 { upper } else { lower };
                    if bound.is_finite() { *y * bound } else { std::mem::take(y) * 0.0 }
                };
                return bounds.iter().zip(y).map(term).sum();
            }
            Self::SecondOrder(_) => y[0] = y[0].min(-norm(&y[1..])),
            Self::Rotated(_) => {
                let shift = rotated_shortfall(-y[0], -y[1], &y[2..]);
                (y[0], y[1]) = (y[0] - shift, y[1] - shift);
            }
            Self::Semidefinite(n) => enter_negative_semidefinite(y, *n, 0.0),
            Self::MatrixNorm { m, n } => return matrix_norm_support(y, *m, *n),
            Self::Quadratic(_) if y[0] > 0.0 => return dot(&y[1..], &y[1..]) / (4.0 * y[0]),
            Self::Quadratic(_) => y.fill(0.0),
            Self::Univariate(terms) => {
                y[0] = y[0].max(0.0);
                let first = y[0];
                return terms.iter().zip(&mut y[1..]).map(|(term, y)| term.conjugate(first * term.weight, y)).sum();
            }
            Self::Exponential(_) => {
                for [y_t, y_s, y_r] in y.as_chunks_mut().0 {
                    *y_r = y_r.max(0.0);
                    enter_exponential_polar(y_t, y_s, *y_r);
                }
            }
            Self::Power { alpha, .. } => {
                let (size, (bases, tail)) = (largest(y), y.split_at_mut(alpha.len()));
                let length = norm(tail);
                let scaled = |shift: f64| {
                    bases.iter().zip(alpha).map(move |(y, alpha)| (shift - y) / alpha.max(f64::MIN_POSITIVE.sqrt()))
                };
                let shift = least_shift(size, |shift| weighted_mean(alpha, scaled(shift)) >= length);
                bases.iter_mut().for_each(|y| *y -= shift);
            }
            Self::RelativeEntropy(l) => {
                y[0] = y[0].max(0.0);
                let (first, (by_u, by_v)) = (y[0], y[1..].split_at_mut(*l));
                by_u.iter_mut().zip(by_v).for_each(|(y_u, y_v)| enter_exponential_polar(y_v, y_u, first));
            }
            Self::QuantumEntropy(_) | Self::QuantumRelativeEntropy(_) | Self::Hyperbolic { .. } | Self::Custom(_) => {
                return f64::INFINITY;
            }
        }
        0.0
    }
}

/// Makes `y` symmetric, with no eigenvalue above `-margin` times its size. A second call changes nothing.
fn enter_negative_semidefinite(y: &mut [f64], n: usize, margin: f64) {
    dense::symmetrise(y, n);
    let (least, mut negated): (f64, Vec<f64>) = (margin * largest(y), y.iter().map(|entry| -entry).collect());
    negated.iter_mut().step_by(n + 1).for_each(|entry| *entry -= least);
    let shortfall = indefiniteness(&negated, n);
    if shortfall > 0.0 {
        y.iter_mut().step_by(n + 1).for_each(|entry| *entry -= shortfall + least);
    }
}

/// `trace(y_U' (-y_X)^-1 y_U) / 4`.
fn matrix_norm_support(y: &mut [f64], m: usize, n: usize) -> f64 {
    /// `y_X` is moved away from singular by these parts, until rounding changes the value by no more than the next.
    const MARGINS: [f64; 3] = [1e-13, 1e-11, 1e-9];
    const ROUNDING: f64 = 1e-8;
    let (by_u, by_x) = y.split_at_mut(m * n);
    let mut value = 0.0;
    for margin in MARGINS {
        enter_negative_semidefinite(by_x, m, margin * m as f64);
        let mut factor: Vec<f64> = by_x.iter().map(|entry| -entry).collect();
        if !dense::cholesky(&mut factor, m) {
            by_u.fill(0.0);
            return 0.0;
        }
        let mut solved = MatRef::from_column_major_slice(by_u, m, n).to_owned();
        dense::solve_lower(square(&factor, m), solved.as_mut());
        value = 0.25 * solved.squared_norm_l2();
        dense::solve_lower_transposed(square(&factor, m), solved.as_mut());
        // This is what the rounding of y_X does to the value.
        if 0.25 * f64::EPSILON * largest(by_x) * solved.squared_norm_l2() <= ROUNDING * value.max(largest(by_x)) {
            break;
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_support_of_a_nearly_singular_multiplier_does_not_hang_on_rounding() {
        // y_U lies along the eigenvector (0.8, -0.6), whose eigenvalue is 1e-12.
        let mut y = [8e-7, -6e-7, -(0.36 + 0.64e-12), -(0.48 - 0.48e-12), -(0.48 - 0.48e-12), -(0.64 + 0.36e-12)];
        let found = Set::MatrixNorm { m: 2, n: 1 }.support(&mut y);
        let [u, v, a, b, _, d] = y;
        let determinant = a.mul_add(d, -b * b) + (-b).mul_add(b, b * b);
        let exact = -0.25 * (d * u * u - 2.0 * b * u * v + a * v * v) / determinant;
        assert!((found - exact).abs() <= 1e-8, "{found} against {exact}");
    }
}
