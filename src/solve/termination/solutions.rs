//! Tests the iterates of a run as solutions.
//!
//! A pair is solved when it meets `tol` on the caller's data. The *target* is stricter: a run goes on towards it while
//! progress is fast.

use super::context::Context;
use super::hidden_descent::HiddenDescent;
use super::progress::Progress;
use super::reason::Reason;
use super::tuning::{
    ACCURATE_FACTOR, GAP_PROGRESS, MAX_SLOW_ITERATIONS, MIN_GAP, OBJECTIVE_TARGET_FACTOR, ROUNDED_GAP, SLOW_REDUCTION,
    SLOW_TOLERANCE_FACTOR,
};
use crate::linalg::vector::largest;
use crate::methods::stall_factor;
use crate::model::Status;
use crate::newton::{Point, System};
use crate::sets::StandardForm;
use crate::solve::answer::{Answer, INACCURATE_FACTOR};

/// A pair that has passed the check on the caller's data.
struct Candidate {
    answer: Answer,
    /// The factor by which it misses the target, or the run's own `tol`.
    shortfall: f64,
}

/// The iterate that is best by the run's own measure.
struct Best {
    x: Vec<f64>,
    y: Vec<f64>,
    progress: Option<Progress>,
    /// Whether it is almost a solution, and has not been checked.
    awaits_check: bool,
}

pub(super) struct Solutions {
    best: Best,
    candidate: Option<Candidate>,
    /// Whether some candidate was near enough by the run's own measures to end it.
    is_converged: bool,
    pub hidden_descent: HiddenDescent,
    /// The measure of the latest iterate.
    latest: f64,
    /// The least gap since the run has converged, and for how many iterations it has made no progress.
    least_gap: f64,
    slow_iterations: usize,
    /// The least factor by which an iterate has missed `tol` on the caller's data.
    least_excess: f64,
}

impl Solutions {
    pub fn new(data: &StandardForm, hidden_descent: HiddenDescent) -> Self {
        Self {
            best: Best { x: vec![0.0; data.c.len()], y: vec![0.0; data.b.len()], progress: None, awaits_check: false },
            candidate: None,
            is_converged: false,
            hidden_descent,
            latest: f64::INFINITY,
            least_gap: f64::INFINITY,
            slow_iterations: 0,
            least_excess: f64::INFINITY,
        }
    }

    /// Keeps an iterate's `answer` if it is the best to pass. True if it has converged, and meets the target.
    fn consider(&mut self, context: Context<'_>, answer: Answer, progress: &Progress, is_converged: bool) -> bool {
        let (optimality, tol) = (&answer.optimality, context.tol());
        // A slow run is held only to the difference of the objectives, in which the parts of the gap may cancel.
        let gap =
            if is_converged && progress.worst() > tol { progress.absolute_difference } else { progress.absolute_gap };
        let excess = optimality.target_error(gap / context.postsolve.objective_unit()) / tol;
        self.least_excess = self.least_excess.min(optimality.worst() / tol);
        if !answer.is_claim() || self.hidden_descent.rules_out(progress, optimality) {
            return false;
        }
        let (shortfall, is_final) = (excess.max(progress.worst() / tol), is_converged && excess <= 1.0);
        if is_final || self.candidate.as_ref().is_none_or(|old| shortfall < old.shortfall) {
            self.candidate = Some(Candidate { answer, shortfall });
            self.is_converged |= is_converged;
        }
        is_final
    }

    /// Tests a point on the boundary. True if it ends the run. Otherwise it leaves no trace, since the iterates do
    /// not follow from it.
    pub fn accepts(&mut self, context: Context<'_>, point: &Point, progress: &Progress) -> bool {
        let is_final = progress.worst() <= context.tol()
            && self.consider(context, context.solution(&point.x, &point.y), progress, true);
        if !is_final {
            (self.candidate, self.is_converged, self.least_excess) = (None, false, f64::INFINITY);
        }
        is_final
    }

    /// Tests an iterate. `is_slowing` if the latest ones have made no progress.
    pub fn update(
        &mut self,
        context: Context<'_>,
        system: &mut System<'_>,
        point: &Point,
        progress: &Progress,
        is_slowing: bool,
    ) -> Option<Reason> {
        let (worst, tol) = (progress.worst(), context.tol());
        let shortfall = self.candidate.as_ref().map_or(f64::INFINITY, |old| old.shortfall);
        if self.hidden_descent.refutes(progress) {
            (self.candidate, self.is_converged, self.best.progress) = (None, false, None);
        }
        let is_slow = worst > SLOW_REDUCTION * std::mem::replace(&mut self.latest, worst);
        let is_almost = worst <= SLOW_TOLERANCE_FACTOR * tol;
        let is_converged = worst <= tol || (is_almost && ((is_slow && progress.difference <= tol) || is_slowing));
        // Where the optimum is not attained, the run may stop before the two parts of the gap are small, but not their sum.
        // A slow run may also break down after it has passed the caller's test, and before it passes its own.
        let is_close =
            worst <= INACCURATE_FACTOR * tol && largest(&[progress.primal, progress.dual, progress.difference]) <= tol;
        let is_checked = is_converged || is_close || (is_slow && is_almost);
        if is_checked {
            let answer = system.lend_room(|| context.solution(&point.x, &point.y));
            if self.consider(context, answer, progress, is_converged) {
                if !self.hidden_descent.is_drifting(progress, &self.best.x, &point.x) {
                    return Some(Reason::Solution);
                }
                if self.hidden_descent.was_found {
                    (self.candidate, self.is_converged) = (None, false);
                }
            }
        }
        // The last steps can spoil the small rows, which the iterate before them met.
        if is_slow
            && self.candidate.is_none()
            && let Some(earlier) = self.best.progress.filter(|_| std::mem::take(&mut self.best.awaits_check))
        {
            let answer = system.lend_room(|| context.solution(&self.best.x, &self.best.y));
            if self.consider(context, answer, &earlier, earlier.difference <= tol || is_converged) {
                return Some(Reason::Solution);
            }
        }
        if worst < self.best.progress.map_or(f64::INFINITY, |best| best.worst()) {
            (self.best.progress, self.best.awaits_check) = (Some(*progress), is_almost && !is_checked);
            self.best.x.copy_from_slice(&point.x);
            self.best.y.copy_from_slice(&point.y);
        }
        self.is_converged.then_some(())?;
        self.slow_iterations += 1;
        system.may_switch_to_qr &= worst > ACCURATE_FACTOR * tol;
        // A gap that is lost in rounding counts only if the answer gains by it.
        let has_gained = self.candidate.as_ref().is_some_and(|new| new.shortfall < GAP_PROGRESS * shortfall);
        if progress.absolute_gap < GAP_PROGRESS * self.least_gap && (has_gained || progress.gap > ROUNDED_GAP) {
            (self.least_gap, self.slow_iterations) = (progress.absolute_gap, 0);
        }
        let most = MAX_SLOW_ITERATIONS * stall_factor(context.budget.method, system.sets.parameter);
        (self.slow_iterations >= most).then_some(Reason::GoodEnough)
    }

    /// A further measure for the stall test. It still falls when the largest rows are met to rounding, and the small
    /// ones not yet. Those show no progress until the gap has come down to their size.
    pub fn extra_measure(&self, progress: &Progress, tol: f64) -> f64 {
        match self.least_excess {
            _ if progress.worst() > tol => f64::INFINITY,
            excess if excess > INACCURATE_FACTOR => progress.gap.max(MIN_GAP),
            excess => MIN_GAP * excess / INACCURATE_FACTOR,
        }
    }

    /// The best pair of the run. `is_final` if it has met the target.
    pub fn answer(self, context: Context<'_>, is_final: bool) -> Answer {
        let (Best { x, y, progress, .. }, tol) = (self.best, context.tol());
        let (mut answer, is_credible) = match self.candidate {
            Some(candidate) => (candidate.answer, true),
            None => {
                let answer = context.solution(&x, &y).polished(context.checker, tol);
                let near = progress.filter(|best| best.worst() <= INACCURATE_FACTOR * tol);
                let is_credible = near.is_some_and(|best| !self.hidden_descent.rules_out(&best, &answer.optimality));
                (answer, is_credible)
            }
        };
        let optimality = &answer.optimality;
        let gap = (optimality.objective - optimality.dual_objective).abs();
        let is_coarse =
            !is_final && optimality.is_resolved(gap) && optimality.target_gap(gap) > OBJECTIVE_TARGET_FACTOR * tol;
        if answer.status == Status::Solved && (is_coarse || !is_credible) {
            answer.status = Status::Inaccurate;
        }
        answer
    }
}
