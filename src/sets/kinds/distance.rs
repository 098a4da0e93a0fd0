//! What the distances from several kinds of set share.

use crate::linalg::vector::{absolute_dot, greater, norm};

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

/// The same where a convex `excess` reaches 0, which falls at least `rate` times as fast as the shift grows. At least
/// `floor`.
pub(super) fn least_shift_for(rate: f64, floor: f64, excess: impl Fn(f64) -> f64) -> f64 {
    let first = excess(floor);
    if first <= 0.0 {
        return floor;
    }
    // A chord ends beyond the root, and near it if the excess is small.
    let width = first / rate;
    let chord = floor + width * first / (first - excess(floor + width));
    let is_near = chord > floor && chord.is_finite() && excess(chord / 1.1) > 0.0;
    if is_near { chord } else { least_shift(1.0, |shift| excess(shift) <= 0.0) }
}

/// `excess / size`; but 0 if there is no excess, even where the size is 0, and infinite if either has overflowed.
#[inline]
pub(crate) fn relative(excess: f64, size: f64) -> f64 {
    match excess {
        ..=0.0 if size.is_finite() => 0.0,
        _ if excess.is_finite() && size.is_finite() => excess / size,
        _ => f64::INFINITY,
    }
}

/// The norm of `v`, and the rate at which it falls when each entry shrinks by a part of its size.
pub(super) fn norm_and_rate(v: &[f64], sizes: &[f64]) -> (f64, f64) {
    let length = norm(v);
    (length, if length > 0.0 { absolute_dot(v, sizes) / length } else { 0.0 })
}

/// The largest `excess(row)` relative to the row's size.
pub(super) fn largest_excess(sizes: &[f64], excess: impl Fn(usize) -> f64) -> f64 {
    sizes.iter().enumerate().map(|(k, &size)| relative(excess(k), size)).fold(0.0, |most, error| greater(error, most))
}
