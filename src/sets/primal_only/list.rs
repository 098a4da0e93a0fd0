//! The list of the caller's sets that have an oracle.

use std::sync::Arc;

use faer::c64;

use super::custom::CustomOracle;
use super::determinant::Determinant;
use super::entropy::Entropy;
use super::hyperbolic::Hyperbolic;
use super::images::require_matrices;
use super::oracle::Oracle;
use super::perspective::Perspective;
use super::program::Program;
use crate::linalg::scalar::Scalar;
use crate::model::{MatrixFunction, Polynomial, Result, Set};

/// The oracle of a set, if it is of a kind that has one.
pub(crate) fn oracle(set: &Set) -> Result<Option<Arc<dyn Oracle>>> {
    Ok(Some(match set {
        Set::QuantumEntropy(n) => return of_matrices::<f64>(&MatrixFunction::Entropy, *n),
        Set::QuantumRelativeEntropy(n) => return of_matrices::<f64>(&MatrixFunction::RelativeEntropy, *n),
        Set::MatrixCone(cone) if cone.is_complex => return of_matrices::<c64>(&cone.function, cone.order),
        Set::MatrixCone(cone) => return of_matrices::<f64>(&cone.function, cone.order),
        Set::Hyperbolic { polynomial, direction } => match polynomial {
            Polynomial::Monomials(terms) => Arc::new(Hyperbolic::new(Program::from_monomials(terms)?, direction)?),
            Polynomial::Program(steps) => {
                Arc::new(Hyperbolic::new(Program::from_steps(steps, direction.len())?, direction)?)
            }
            Polynomial::Determinant(matrices) => Arc::new(Determinant::new(matrices, direction)?),
        },
        Set::Custom(custom) => Arc::new(CustomOracle::new(custom)?),
        Set::Equal(_)
        | Set::Nonnegative(_)
        | Set::LessEqual(_)
        | Set::SecondOrder(_)
        | Set::Rotated(_)
        | Set::Quadratic(_)
        | Set::Exponential(_)
        | Set::RelativeEntropy(_)
        | Set::Intervals(_)
        | Set::Univariate(_)
        | Set::Power { .. }
        | Set::Semidefinite(_)
        | Set::Hermitian(_)
        | Set::SparseSemidefinite(_)
        | Set::MatrixNorm { .. } => return Ok(None),
    }))
}

fn of_matrices<T: Scalar>(function: &MatrixFunction, order: usize) -> Result<Option<Arc<dyn Oracle>>> {
    /// Matrices alive at once, over a point, a trial point and their derivatives.
    const MATRICES: usize = 40;
    require_matrices::<T>(MATRICES, order)?;
    Ok(Some(match *function {
        MatrixFunction::LogDet | MatrixFunction::RootDet => return Ok(None),
        MatrixFunction::Entropy => Arc::new(Entropy::<T>::new(order)),
        MatrixFunction::EntropyPerspective => Arc::new(Entropy::<T>::perspective(order)),
        MatrixFunction::RelativeEntropy => Arc::new(Entropy::<T>::relative(order)),
        MatrixFunction::ConditionalEntropy { ref dimensions, ref traced } => {
            Arc::new(Entropy::<T>::conditional(dimensions, traced))
        }
        MatrixFunction::KeyDistribution { ref g, ref z } => Arc::new(Entropy::<T>::key_distribution(order, g, z)?),
        MatrixFunction::OperatorRelativeEntropy { trace } => Arc::new(Perspective::<T>::new(order, None, trace)),
        MatrixFunction::GeometricMean { power, trace } => Arc::new(Perspective::<T>::new(order, Some(power), trace)),
    }))
}
