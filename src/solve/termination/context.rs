//! What the termination tests need to take an iterate back to the caller's problem.

use crate::certify::{Checker, Quality};
use crate::solve::answer::Answer;
use crate::solve::limits::Budget;
use crate::transform::Postsolve;

/// What the checks of a run share.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Context<'a> {
    pub checker: &'a Checker<'a>,
    pub postsolve: &'a Postsolve,
    pub budget: &'a Budget<'a>,
}

/// What a pair is to prove of the problem that the method sees.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::solve) enum Proof {
    Infeasibility,
    Ray,
}

/// A ray or a certificate of infeasibility, as it was measured on the caller's data.
pub(in crate::solve) struct Certificate {
    vector: Vec<f64>,
    is_ray: bool,
    pub quality: Quality,
}

impl Certificate {
    /// Whether it rests on no more than errors in the constants.
    pub fn is_slight(&self, Context { checker, budget, .. }: Context<'_>) -> bool {
        let is_slight = if self.is_ray { Checker::is_slight_ray } else { Checker::is_slight_infeasibility };
        is_slight(checker, &self.vector, budget.options.tol)
    }

    /// The claim that it supports.
    pub fn answer(self, context: Context<'_>) -> Answer {
        let answer = if self.is_ray { Answer::unbounded } else { Answer::infeasible };
        answer(context.checker, self.vector, context.tol())
    }
}

impl Context<'_> {
    pub fn tol(&self) -> f64 {
        self.budget.options.tol
    }

    /// A pair of the scaled problem as a solution of the caller's.
    pub fn solution(&self, x: &[f64], y: &[f64]) -> Answer {
        let (x, y) = self.postsolve.undo(x, y, 1.0);
        Answer::solution(self.checker, x, y, self.tol())
    }

    /// The best certificate for the caller's problem that such a pair gives.
    pub fn certificate(&self, x: &[f64], y: &[f64], proof: Proof) -> Certificate {
        let ((x, y), is_ray) = (self.postsolve.undo(x, y, 0.0), (proof == Proof::Ray) != self.postsolve.is_dual());
        let (checker, tol) = (self.checker, self.tol());
        let (vector, quality) =
            if is_ray { checker.certify_ray(&x, tol) } else { checker.certify_infeasibility(&y, tol) };
        Certificate { vector, is_ray, quality }
    }
}
