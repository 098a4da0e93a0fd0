//! Several numbers side by side, so that one formula works on several sets at once.
//!
//! Whatever takes [`Lanes`] must be inlined into the [`on_lanes`] that runs it, or it loses the wide instructions.

use std::array::from_fn;
use std::ops::{Add, BitAnd, Div, Mul, Neg, Not, Sub};

pub(crate) use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

/// Two registers hide each other's latency.
const REGISTERS: usize = 2;
/// A multiple of the number of lanes on every processor.
pub(crate) const MOST_LANES: usize = 8;

/// `ln 2`, as a part whose small multiples are exact, and the rest.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Adding this leaves a small whole number in the lowest bits.
const WHOLE: f64 = 1.5 * (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(S, [S::f64s; REGISTERS]);

/// A truth for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(S, [S::m64s; REGISTERS]);

#[cfg(test)]
thread_local! {
    /// Lets a test take the way of a processor without AVX2 or NEON.
    pub(crate) static IS_NARROW: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

#[cfg(target_arch = "x86_64")]
type Wide = pulp::x86::V3;
#[cfg(target_arch = "aarch64")]
type Wide = pulp::aarch64::Neon;

/// The instructions for [`Lanes`], if there are wider ones than the portable: AVX2 or NEON.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(crate) fn widest() -> Option<Wide> {
    #[cfg(test)]
    if IS_NARROW.get() {
        return None;
    }
    Wide::try_new()
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) fn widest() -> Option<pulp::Scalar> {
    None
}

/// The bound makes the closure a plain `FnOnce`. Another would be called through a shim that is not inlined.
#[inline(always)]
pub(crate) fn compiled_for<T>(simd: impl Simd, kernel: impl FnOnce() -> T) -> T {
    simd.vectorize(kernel)
}

/// Evaluates an expression in `simd`, the widest instructions that this processor has.
macro_rules! on_lanes {
    (|$simd:ident| $body:expr) => {
        match $crate::linalg::lanes::widest() {
            Some($simd) => $crate::linalg::lanes::compiled_for(
                $simd,
                #[inline(always)]
                || $body,
            ),
            None => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
}
pub(crate) use on_lanes;

/// Applies an operation of the instruction set to each register.
macro_rules! each {
    ($out:ident, $operation:ident, $first:expr $(, $other:expr)*) => {{
        let first = $first;
        $out(first.0, [first.0.$operation(first.1[0] $(, $other.1[0])*), first.0.$operation(first.1[1] $(, $other.1[1])*)])
    }};
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $operation:ident),*) => {$(
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(Self, $operation, self, other)
            }
        }

        impl<S: Simd> $name<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }

        impl<S: Simd> $name<Lanes<S>> for f64 {
            type Output = Lanes<S>;
            #[inline(always)]
            fn $method(self, other: Lanes<S>) -> Lanes<S> {
                other.constant(self).$method(other)
            }
        }
    )*};
}

arithmetic!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        each!(Self, neg_f64s, self)
    }
}

impl<S: Simd> BitAnd for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        each!(Self, and_m64s, self, other)
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        each!(Self, not_m64s, self)
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.first_true_m64s(self.0.or_m64s(self.1[0], self.1[1])) < S::F64_LANES
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        !(!self).any()
    }

    #[inline(always)]
    pub fn select(self, yes: Lanes<S>, no: Lanes<S>) -> Lanes<S> {
        each!(Lanes, select_f64s, self, yes, no)
    }
}

impl<S: Simd> Lanes<S> {
    pub const COUNT: usize = REGISTERS * S::F64_LANES;

    #[inline(always)]
    pub fn count(_: S) -> usize {
        Self::COUNT
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, [simd.splat_f64s(value); REGISTERS])
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        cast_slice(&self.1)
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.1)
    }

    /// The first numbers of `values`.
    #[inline(always)]
    pub fn read(simd: S, values: &[f64]) -> Self {
        let mut lanes = Self::splat(simd, 0.0);
        lanes.values_mut().copy_from_slice(&values[..Self::COUNT]);
        lanes
    }

    #[inline(always)]
    pub fn write(self, out: &mut [f64]) {
        out[..Self::COUNT].copy_from_slice(self.values());
    }

    /// The first tuples of `values`, one in each lane. Lanes that are left over repeat the last.
    #[inline(always)]
    pub fn read_tuples<const D: usize>(simd: S, values: &[f64]) -> [Self; D] {
        let spare: [[f64; D]; MOST_LANES];
        let mut tuples = values.as_chunks::<D>().0;
        if tuples.len() < Self::COUNT {
            spare = padded(tuples);
            tuples = &spare;
        }
        let (tuples, mut lanes) = (&tuples[..Self::COUNT], [Self::splat(simd, 0.0); D]);
        for (k, lanes) in lanes.iter_mut().enumerate() {
            for (lane, tuple) in lanes.values_mut().iter_mut().zip(tuples) {
                *lane = tuple[k];
            }
        }
        lanes
    }

    /// The reverse, for as many tuples as `out` has room.
    #[inline(always)]
    pub fn write_tuples<const D: usize>(lanes: [Self; D], out: &mut [f64]) {
        let mut tuples = [[0.0; D]; MOST_LANES];
        for (k, lanes) in lanes.iter().enumerate() {
            for (lane, tuple) in lanes.values().iter().zip(&mut tuples) {
                tuple[k] = *lane;
            }
        }
        match out.get_mut(..D * Self::COUNT) {
            Some(out) => out.copy_from_slice(tuples[..Self::COUNT].as_flattened()),
            None => out.copy_from_slice(&tuples.as_flattened()[..out.len()]),
        }
    }

    /// The sum of the first `count` lanes.
    #[inline(always)]
    pub fn sum(self, count: usize) -> f64 {
        self.values().iter().take(count).sum()
    }

    /// The sum of all lanes.
    #[inline(always)]
    pub fn total(self) -> f64 {
        self.0.reduce_sum_f64s(self.0.add_f64s(self.1[0], self.1[1]))
    }

    #[inline(always)]
    pub fn above(self, bound: f64) -> Mask<S> {
        each!(Mask, greater_than_f64s, self, self.constant(bound))
    }

    #[inline(always)]
    pub fn below(self, bound: f64) -> Mask<S> {
        each!(Mask, less_than_f64s, self, self.constant(bound))
    }

    #[inline(always)]
    pub fn exceeds(self, other: Self) -> Mask<S> {
        each!(Mask, greater_than_f64s, self, other)
    }

    #[inline(always)]
    pub fn is_finite(self) -> Mask<S> {
        self.abs().below(f64::INFINITY)
    }

    /// The larger; `self` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        other.exceeds(self).select(other, self)
    }

    /// The smaller; `self` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.exceeds(other).select(other, self)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each!(Self, abs_f64s, self)
    }

    /// `-self` where `sign` is negative.
    #[inline(always)]
    pub fn signed(self, sign: Self) -> Self {
        sign.below(0.0).select(-self, self)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each!(Self, sqrt_f64s, self)
    }

    /// `self * factor + term`, in one instruction where there is one.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        each!(Self, mul_add_e_f64s, self, factor, term)
    }

    #[inline(always)]
    fn map_bits(mut self, change: impl Fn(u64) -> u64) -> Self {
        for bits in cast_slice_mut::<_, u64>(&mut self.1) {
            *bits = change(*bits);
        }
        self
    }

    /// The polynomial with these coefficients, the constant first. Its even and odd parts are summed side by side.
    #[inline(always)]
    fn polynomial<const N: usize>(self, pairs: [[f64; 2]; N]) -> Self {
        let square = self * self;
        let [mut even, mut odd] = [self.constant(pairs[N - 1][0]), self.constant(pairs[N - 1][1])];
        for pair in pairs[..N - 1].iter().rev() {
            (even, odd) = (even.mul_add(square, self.constant(pair[0])), odd.mul_add(square, self.constant(pair[1])));
        }
        odd.mul_add(self, even)
    }

    /// The logarithm, to about a unit in the last place. Below the least normal number it is NaN, and at 0 `-inf`.
    #[inline(always)]
    pub fn ln(self) -> Self {
        const SERIES: [[f64; 2]; 5] = [
            [2.0 / 3.0, 2.0 / 5.0],
            [2.0 / 7.0, 2.0 / 9.0],
            [2.0 / 11.0, 2.0 / 13.0],
            [2.0 / 15.0, 2.0 / 17.0],
            [2.0 / 19.0, 2.0 / 21.0],
        ];
        const LOW: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
        // self = 2^exponent (1 + f) with 1 + f within a factor sqrt 2 of 1, and ln(1 + f) = 2 artanh s.
        let moved = self.map_bits(|bits| bits.wrapping_add(1f64.to_bits() - LOW));
        let exponent = moved.map_bits(|bits| (bits >> 52) | WHOLE.to_bits()) - (WHOLE + 1023.0);
        let f = moved.map_bits(|bits| (bits & ((1 << 52) - 1)) + LOW) - 1.0;
        let s = f / (2.0 + f);
        let (square, half) = (s * s, 0.5 * f * f);
        let small = s.mul_add(square.mul_add(square.polynomial(SERIES), half), exponent * LN_2[1]);
        let log = exponent.mul_add(self.constant(LN_2[0]), f - (half - small));
        // Infinity and NaN give themselves.
        let is_zero = each!(Mask, equal_f64s, self, self.constant(0.0));
        let other = is_zero.select(self.constant(f64::NEG_INFINITY), self.constant(f64::NAN));
        self.below(f64::MIN_POSITIVE).select(other, self.below(f64::INFINITY).select(log, self))
    }

    /// `ln(1 + self)`, with all its digits near 0.
    #[inline(always)]
    pub fn ln_1p(self) -> Self {
        let sum = 1.0 + self;
        sum.ln() + self.below(1.0).select((self - (sum - 1.0)) / sum, self.constant(0.0))
    }

    /// The exponential, to about a unit in the last place. Beyond 708 it is infinite or 0.
    #[inline(always)]
    pub fn exp(self) -> Self {
        const SERIES: [[f64; 2]; 6] = [
            [1.0 / 2.0, 1.0 / 6.0],
            [1.0 / 24.0, 1.0 / 120.0],
            [1.0 / 720.0, 1.0 / 5040.0],
            [1.0 / 40_320.0, 1.0 / 362_880.0],
            [1.0 / 3_628_800.0, 1.0 / 39_916_800.0],
            [1.0 / 479_001_600.0, 1.0 / 6_227_020_800.0],
        ];
        let shifted = self.mul_add(self.constant(std::f64::consts::LOG2_E), self.constant(WHOLE));
        let exponent = shifted - WHOLE;
        let rest = exponent.mul_add(self.constant(-LN_2[1]), exponent.mul_add(self.constant(-LN_2[0]), self));
        let power = shifted.map_bits(|bits| bits.wrapping_add(1023) << 52);
        let value = (1.0 + (rest * rest).mul_add(rest.polynomial(SERIES), rest)) * power;
        self.above(708.0).select(self.constant(f64::INFINITY), self.below(-708.0).select(self.constant(0.0), value))
    }

    #[inline(always)]
    pub fn pow(self, exponent: Self) -> Self {
        (exponent * self.ln()).exp()
    }
}

#[cold]
fn padded<const D: usize>(tuples: &[[f64; D]]) -> [[f64; D]; MOST_LANES] {
    from_fn(|lane| tuples[lane.min(tuples.len() - 1)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn functions<S: Simd>(simd: S, x: f64) -> [f64; 3] {
        let x = Lanes::splat(simd, x);
        [x.ln(), x.ln_1p(), x.exp()].map(|lanes| lanes.values()[Lanes::<S>::COUNT - 1])
    }

    #[test]
    fn logarithms_and_exponentials_agree_with_the_standard_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = |k: usize| match k % 3 {
            0 => 10f64.powf(600.0 * random.f64() - 300.0),
            1 => 1.0 + (random.f64() - 0.5) * 10f64.powf(-9.0 * random.f64()),
            _ => 1400.0 * (random.f64() - 0.5) * 10f64.powf(-4.0 * random.f64()),
        };
        for x in (0..30_000).map(&mut draw).chain([0.0, 1.0, -3.0, f64::INFINITY, f64::NAN]) {
            for found in [on_lanes!(|simd| functions(simd, x)), functions(pulp::Scalar::new(), x)] {
                for (found, expected) in found.into_iter().zip([x.ln(), x.ln_1p(), x.exp()]) {
                    let is_near = (found - expected).abs() <= 2.0 * f64::EPSILON * expected.abs();
                    assert!(is_near || found == expected || found.is_nan() && expected.is_nan(), "{x}: {found}");
                }
            }
        }
    }
}
