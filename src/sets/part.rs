//! The list of kinds of set that the methods know.

use std::sync::Arc;

use faer::c64;

use super::Domain;
use super::batched::{Batch, Curve, Exponential, Power};
use super::function::{Entropy, Log, Monomial};
use super::interval::Interval;
use super::matrix_norm::MatrixNorm;
use super::orthant::Orthant;
use super::primal_only::{PrimalOnly, Restriction};
use super::quadratic::Quadratic;
use super::root_det::RootDet;
use super::second_order::SecondOrder;
use super::semidefinite::Semidefinite;
use super::sum::{Sum, Summands};
use super::tuning::BATCH_SIZE;
use super::zero::Zero;
use crate::linalg::dense::PRODUCT_COST;
use crate::linalg::scalar::Scalar;
use crate::machine::Threads;

/// One set of the standard form, which takes the next rows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    /// This many equalities.
    Zero(usize),
    /// This many nonnegative rows.
    Orthant(usize),
    /// One row between 0 and this width. Only a method makes these, from pairs of bounds.
    Interval(f64),
    /// A second-order cone of this many rows.
    SecondOrder(usize),
    /// A whole symmetric matrix of this order.
    Semidefinite(usize),
    /// A complex Hermitian one, [stored](crate::linalg::scalar) as its real part plus its imaginary part.
    Hermitian(usize),
    /// Rows `(t, X)` with `t <= det(X)^(1 / order)`.
    RootDet { order: usize, is_complex: bool },
    /// Rows `(z, t)` with `t >= f(z)`.
    Epigraph(Curve),
    /// Rows `(t, z)` with `t` at least the mean of a function of each `z`.
    Sum(Arc<Summands>),
    /// Rows `(t, s, r)` with `t >= s exp(r / s)`.
    Exponential,
    /// Rows `(a, b, v)` with `|v| <= a^alpha b^(1 - alpha)`.
    Power(f64),
    /// This many rows `(w, v)` with `v'v + w <= 0`.
    Quadratic(usize),
    /// `U` of `m` by `n`, then `X`.
    MatrixNorm(u32, u32),
    /// A set that offers only its primal barrier, within the span of its data.
    PrimalOnly(Arc<Restriction>),
}

impl Part {
    /// How many values [`Part::rank`] takes. Parts of the last one are never batched.
    pub const RANKS: usize = 12;

    pub fn rows(&self) -> usize {
        match *self {
            Self::Zero(rows) | Self::Orthant(rows) | Self::SecondOrder(rows) | Self::Quadratic(rows) => rows,
            Self::Semidefinite(n) | Self::Hermitian(n) => n * n,
            Self::RootDet { order, .. } => 1 + order * order,
            Self::Interval(_) => 1,
            Self::Epigraph(_) => 2,
            Self::Sum(ref summands) => 1 + summands.weights.len(),
            Self::Exponential | Self::Power(_) => 3,
            Self::MatrixNorm(m, n) => m as usize * (m + n) as usize,
            Self::PrimalOnly(ref restriction) => restriction.rows(),
        }
    }

    /// The standard form sorts its parts by this, so that linear rows come first and batches are consecutive.
    pub fn rank(&self) -> usize {
        match self {
            Self::Zero(_) => 0,
            Self::Orthant(_) => 1,
            Self::Interval(_) => 2,
            Self::SecondOrder(_) => 3,
            Self::Epigraph(Curve::Log) => 4,
            Self::Epigraph(Curve::Entropy) => 5,
            Self::Epigraph(Curve::Power(_)) => 6,
            Self::Epigraph(Curve::Absolute(_)) => 7,
            Self::Exponential => 8,
            Self::Power(_) => 9,
            Self::Quadratic(_) => 10,
            Self::Semidefinite(_)
            | Self::Hermitian(_)
            | Self::RootDet { .. }
            | Self::Sum(_)
            | Self::MatrixNorm(..)
            | Self::PrimalOnly(_) => Self::RANKS - 1,
        }
    }

    /// The order of a semidefinite block, real or complex.
    pub fn semidefinite_order(&self) -> Option<usize> {
        if let Self::Semidefinite(n) | Self::Hermitian(n) = *self { Some(n) } else { None }
    }

    /// Whether each row is a set by itself.
    pub fn is_linear(&self) -> bool {
        match self {
            Self::Zero(_) | Self::Orthant(_) | Self::Interval(_) => true,
            Self::SecondOrder(_)
            | Self::Semidefinite(_)
            | Self::Hermitian(_)
            | Self::RootDet { .. }
            | Self::Epigraph(_)
            | Self::Sum(_)
            | Self::Exponential
            | Self::Power(_)
            | Self::Quadratic(_)
            | Self::MatrixNorm(..)
            | Self::PrimalOnly(_) => false,
        }
    }

    /// Whether the set stays the same when all its rows are multiplied by one positive number.
    pub fn is_cone(&self) -> bool {
        match self {
            Self::Zero(_)
            | Self::Orthant(_)
            | Self::SecondOrder(_)
            | Self::Semidefinite(_)
            | Self::Hermitian(_)
            | Self::RootDet { .. }
            | Self::Exponential
            | Self::Power(_)
            | Self::PrimalOnly(_) => true,
            Self::Interval(_) | Self::Epigraph(_) | Self::Sum(_) | Self::Quadratic(_) | Self::MatrixNorm(..) => false,
        }
    }

    /// For a cone of matrices: about how many nanoseconds a product of two takes.
    pub fn matrix_cost(&self) -> Option<f64> {
        let (order, is_complex) = match *self {
            Self::Semidefinite(order) => (order, false),
            Self::Hermitian(order) => (order, true),
            Self::RootDet { order, is_complex } => (order, is_complex),
            _ => return None,
        };
        Some(if is_complex { c64::MULTIPLICATIONS } else { 1.0 } * PRODUCT_COST * (order as f64).powi(3))
    }

    /// What tells a small set from others of its kind, or 0.
    fn exponent(&self) -> f64 {
        match *self {
            Self::Epigraph(Curve::Power(exponent) | Curve::Absolute(exponent)) | Self::Power(exponent) => exponent,
            Self::Epigraph(Curve::Log | Curve::Entropy)
            | Self::Zero(_)
            | Self::Orthant(_)
            | Self::Interval(_)
            | Self::SecondOrder(_)
            | Self::Semidefinite(_)
            | Self::Hermitian(_)
            | Self::RootDet { .. }
            | Self::Sum(_)
            | Self::Exponential
            | Self::Quadratic(_)
            | Self::MatrixNorm(..)
            | Self::PrimalOnly(_) => 0.0,
        }
    }

    /// The sets that the methods work on, with neighbours of one kind in batches.
    pub(super) fn domains(parts: &[Self], threads: &Threads) -> Vec<Box<dyn Domain>> {
        let mut domains: Vec<Box<dyn Domain>> = Vec::new();
        let batches = parts
            .chunk_by(|a, b| a.rank() == b.rank() && a.rank() < Self::RANKS - 1)
            .flat_map(|run| run.chunks(BATCH_SIZE));
        for batch in batches {
            let sizes = batch.iter().map(Self::rows);
            let exponents = || batch.iter().map(Self::exponent).collect();
            let width = |part: &Self| if let Self::Interval(width) = part { Some(*width) } else { None };
            domains.push(match batch[0] {
                Self::Zero(_) => Box::new(Zero(sizes.sum())),
                Self::Orthant(_) => Box::new(Orthant::new(sizes.sum())),
                Self::Interval(_) => Box::new(Interval::new(batch.iter().filter_map(width))),
                Self::SecondOrder(_) => Box::new(SecondOrder::new(sizes)),
                Self::Semidefinite(n) => Box::new(Semidefinite::<f64>::new(n, threads.clone())),
                Self::Hermitian(n) => Box::new(Semidefinite::<c64>::new(n, threads.clone())),
                Self::RootDet { order, is_complex } => Box::new(RootDet::new(order, is_complex, threads.clone())),
                Self::Epigraph(curve) => curve.batch(exponents()),
                Self::Sum(ref summands) => match summands.curve {
                    Curve::Log => Box::new(Sum::<Log>::new(summands.clone(), threads.clone())),
                    Curve::Entropy => Box::new(Sum::<Entropy>::new(summands.clone(), threads.clone())),
                    Curve::Power(_) | Curve::Absolute(_) => {
                        Box::new(Sum::<Monomial>::new(summands.clone(), threads.clone()))
                    }
                },
                Self::Exponential => Box::new(Batch::<Exponential, 3>::new(exponents())),
                Self::Power(_) => Box::new(Batch::<Power, 3>::new(exponents())),
                Self::Quadratic(_) => Box::new(Quadratic::new(sizes)),
                Self::MatrixNorm(m, n) => Box::new(MatrixNorm::new(m as usize, n as usize)),
                Self::PrimalOnly(ref restriction) => Box::new(PrimalOnly::new(restriction.clone(), threads.clone())),
            });
        }
        domains.retain(|domain| domain.rows() > 0);
        domains
    }
}
