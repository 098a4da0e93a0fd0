//! The list of the kinds, which makes a [`Set`] a [`Kind`].

use std::ops::Range;

use faer::c64;

use super::determinant::Determinant;
use super::exponential::Exponential;
use super::intervals::Intervals;
use super::kind::{Kind, Properties, RecessionCone};
use super::linear::Linear;
use super::matrix_norm::MatrixNorm;
use super::power::Power;
use super::primal_only::PrimalOnly;
use super::quadratic::Quadratic;
use super::relative_entropy::RelativeEntropy;
use super::rotated::Rotated;
use super::row_map::RowMap;
use super::second_order::SecondOrder;
use super::semidefinite::Semidefinite;
use super::sparse_semidefinite::SparseSemidefinite;
use super::univariate::Univariate;
use crate::linalg::vector::largest;
use crate::model::{MatrixCone, MatrixFunction, Set};

/// Calls a method on the kind of a set. A macro and not a trait object, so that the call can be inlined.
macro_rules! dispatch {
    ($set:ident, $($call:tt)*) => {
        match *$set {
            Set::Equal(_) => Linear::Equal.$($call)*,
            Set::Nonnegative(_) => Linear::Nonnegative.$($call)*,
            Set::LessEqual(_) => Linear::LessEqual.$($call)*,
            Set::Intervals(ref bounds) => Intervals(bounds).$($call)*,
            Set::SecondOrder(m) => SecondOrder(m).$($call)*,
            Set::Rotated(m) => Rotated(m).$($call)*,
            Set::Semidefinite(n) => Semidefinite::<f64>::new(n).$($call)*,
            Set::Hermitian(n) => Semidefinite::<c64>::new(n).$($call)*,
            Set::SparseSemidefinite(ref pattern) => SparseSemidefinite(pattern).$($call)*,
            Set::MatrixNorm { m, n } => MatrixNorm { m, n }.$($call)*,
            Set::Quadratic(m) => Quadratic(m).$($call)*,
            Set::Univariate(ref terms) => Univariate(terms).$($call)*,
            Set::Exponential(_) => Exponential.$($call)*,
            Set::Power { ref alpha, m } => Power { alpha, m }.$($call)*,
            Set::RelativeEntropy(l) => RelativeEntropy(l).$($call)*,
            Set::MatrixCone(ref cone @ MatrixCone { function: MatrixFunction::LogDet | MatrixFunction::RootDet, .. }) => {
                if cone.is_complex {
                    Determinant::<c64>::new(cone).$($call)*
                } else {
                    Determinant::<f64>::new(cone).$($call)*
                }
            }
            Set::MatrixCone(MatrixCone { function: MatrixFunction::Entropy, .. })
            | Set::QuantumEntropy(_)
            | Set::Hyperbolic { .. }
            | Set::Custom(_) => PrimalOnly { rows: $set.rows(), has_zero_support: false }.$($call)*,
            Set::QuantumRelativeEntropy(_) | Set::MatrixCone(_) => {
                PrimalOnly { rows: $set.rows(), has_zero_support: true }.$($call)*
            }
        }
    };
}

impl Kind for Set {
    #[inline]
    fn properties(&self) -> Properties {
        dispatch!(self, properties())
    }

    fn finite_distance(&self, z: &[f64], sizes: &[f64], floor: f64) -> f64 {
        dispatch!(self, finite_distance(z, sizes, floor))
    }

    fn recession_cone(&self) -> RecessionCone {
        dispatch!(self, recession_cone())
    }

    fn recession_distance(&self, z: &[f64], sizes: &[f64], floor: f64) -> f64 {
        if largest(z).is_infinite() {
            return f64::INFINITY;
        }
        dispatch!(self, recession_distance(z, sizes, floor))
    }

    fn support(&self, y: &mut [f64]) -> f64 {
        dispatch!(self, support(y))
    }

    fn subtract_support(&self, y: &[f64], gains: &mut [f64]) {
        dispatch!(self, subtract_support(y, gains))
    }

    fn infer_sizes(&self, sizes: &mut [f64], guess: bool) -> bool {
        dispatch!(self, infer_sizes(sizes, guess))
    }

    fn raise_multiplier_sizes(&self, y: &[f64], sizes: &mut [f64]) {
        dispatch!(self, raise_multiplier_sizes(y, sizes))
    }

    fn multiplier_needs(&self, row: usize, whole: bool) -> [Range<usize>; 2] {
        dispatch!(self, multiplier_needs(row, whole))
    }

    fn balance<M: RowMap>(&self, map: &mut M, rows: Range<usize>) -> Option<Set> {
        dispatch!(self, balance(map, rows))
    }
}
