//! Operations on slices.

/// The length from which choosing wide instructions pays.
const LONG: usize = 96;

/// Evaluates `body` with wide instructions if `slice` is long.
macro_rules! by_length {
    ($slice:expr, $body:expr) => {
        if $slice.len() < LONG {
            $body
        } else {
            apart(
                #[inline(always)]
                move || $body,
            )
        }
    };
}

/// Runs `kernel` compiled for the widest vector instructions that this processor has.
#[inline(always)]
pub(crate) fn vectorised<T>(kernel: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(kernel)
}

#[inline(never)]
fn apart<T>(kernel: impl FnOnce() -> T) -> T {
    vectorised(kernel)
}

/// `a'b`.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() < LONG {
        sum_in_lanes::<8>(a, b, |a, b| a * b)
    } else {
        apart(
            #[inline(always)]
            move || sum_in_lanes::<16>(a, b, |a, b| a * b),
        )
    }
}

/// The sum of a `term` for each entry of `a`, with its partner in `b`.
#[inline(always)]
fn sum_in_lanes<const N: usize>(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a, b) = (a.as_chunks::<N>(), b[..a.len()].as_chunks::<N>());
    let rest: f64 = a.1.iter().zip(b.1).map(|(&a, &b)| term(a, b)).sum();
    if a.0.is_empty() {
        return rest;
    }
    let mut sums = [0.0; N];
    for (a, b) in a.0.iter().zip(b.0) {
        (0..N).for_each(|k| sums[k] += term(a[k], b[k]));
    }
    rest + sums.iter().sum::<f64>()
}

/// The product of a sparse vector, whose `values` stand at the `indices`, with the vector that has these `entry`s.
#[inline(always)]
pub(super) fn gathered_dot<I: Copy>(indices: &[I], values: &[f64], entry: impl Fn(I) -> f64) -> f64 {
    let (indices, values) = (indices.as_chunks::<4>(), values.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (indices, values) in indices.0.iter().zip(values.0) {
        (0..4).for_each(|k| sums[k] += values[k] * entry(indices[k]));
    }
    let rest: f64 = indices.1.iter().zip(values.1).map(|(&index, value)| value * entry(index)).sum();
    rest + (sums[0] + sums[1]) + (sums[2] + sums[3])
}

#[inline(always)]
pub(crate) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `|a|'|b|`: the size of the terms that `a'b` sums.
pub(crate) fn absolute_dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    sum_in_lanes::<4>(&a[..length], b, |a, b| (a * b).abs())
}

/// The largest magnitude, or infinity if there is a NaN.
#[inline]
pub(crate) fn largest(a: &[f64]) -> f64 {
    // Magnitudes have the order of their bits, with NaN above all.
    let top = by_length!(a, a.iter().fold(0, |top, value| (value.abs().to_bits() as i64).max(top)));
    f64::from_bits((top as u64).min(f64::INFINITY.to_bits()))
}

/// Whether some entry is 0. Unlike a search that stops early, this compiles to vector instructions.
pub(crate) fn has_zero(a: &[f64]) -> bool {
    by_length!(a, a.iter().fold(false, |found, &value| found | (value == 0.0)))
}

/// `*most = most.max(value)` for a `most` that is not NaN, in one instruction.
#[inline(always)]
pub(crate) fn raise(most: &mut f64, value: f64) {
    *most = greater(value, *most);
}

/// `f64::max` for a `b` that is not NaN, in one instruction.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The same for `f64::min`.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `out += factor * a`.
#[inline(always)]
pub(crate) fn add(factor: f64, a: &[f64], out: &mut [f64]) {
    by_length!(a, out.iter_mut().zip(a).for_each(|(out, a)| *out += factor * a));
}

/// `out = a + factor * b`.
#[inline(always)]
pub(crate) fn combine(a: &[f64], factor: f64, b: &[f64], out: &mut [f64]) {
    by_length!(a, out.iter_mut().zip(a).zip(b).for_each(|((out, a), b)| *out = a + factor * b));
}

/// `out = factor * a`.
#[inline(always)]
pub(crate) fn scaled(factor: f64, a: &[f64], out: &mut [f64]) {
    by_length!(a, out.iter_mut().zip(a).for_each(|(out, a)| *out = factor * a));
}

/// `a *= factor`.
#[inline(always)]
pub(crate) fn rescale(factor: f64, a: &mut [f64]) {
    by_length!(a, a.iter_mut().for_each(|a| *a *= factor));
}

/// Cuts `slice` into consecutive pieces of the given lengths.
pub(crate) fn pieces<T>(mut slice: &mut [T], lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    lengths.map(move |length| {
        let (piece, rest) = std::mem::take(&mut slice).split_at_mut(length);
        slice = rest;
        piece
    })
}

/// The same for a shared `slice`.
#[inline(always)]
pub(crate) fn pieces_of<T>(slice: &[T], lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &[T]> {
    lengths.scan(slice, |rest, length| rest.split_off(..length))
}

/// Runs `body` with `length` as a constant if it is at most 6, or with `long` at most 12, so that its loops unroll.
macro_rules! with_length {
    ($value:expr, |$length:ident| $body:expr) => {
        $crate::linalg::vector::with_length!($value, $length, $body, 1 2 3 4 5 6)
    };
    (long $value:expr, |$length:ident| $body:expr) => {
        $crate::linalg::vector::with_length!($value, $length, $body, 1 2 3 4 5 6 7 8 9 10 11 12)
    };
    ($value:expr, $length:ident, $body:expr, $($constant:literal)*) => {
        match $value {
            $($constant => {
                let $length = $constant;
                $body
            })*
            $length => $body,
        }
    };
}
pub(crate) use with_length;
