//! Tests the iterates of a run as certificates of infeasibility or of unboundedness.

use super::context::{Context, Proof};
use super::progress::Progress;
use super::reason::Reason;
use super::tuning::{
    CERTIFICATE_THRESHOLD, FIRST_RAY_CHECK, FURTHER_DECREASE, MAX_DECREASE, MAX_PROJECTIONS, OBJECTIVE_ROUNDING,
    POLISHING_ITERATIONS, PROJECTION_REFINEMENTS, RAY_CHECK_RATIO, UNBOUNDED_GAP, UNBOUNDED_OBJECTIVE,
};
use crate::linalg::vector::add;
use crate::model::Status;
use crate::newton::{Direction, Point, System, Target};
use crate::solve::answer::Answer;

pub(super) struct Certificates {
    /// The best certificate that has passed its check, with its error, and the iterations since the first.
    candidate: Option<(Answer, f64)>,
    polished: usize,
    /// The least error of the latest iterate's checks, and how often an iterate was projected.
    least_error: f64,
    projections: usize,
    /// Whether a certificate was set aside, since it rests on no more than errors in the constants.
    is_within_data_error: bool,
    /// The measure at which the iterate is next tried as an exact ray.
    next_ray_check: f64,
    /// The first feasible point with an objective below `-1 / tol`. Rounding grows with the later ones.
    low_point: Option<Answer>,
    /// Whether the objective has gone on falling far enough to confirm that.
    is_falling: bool,
}

impl Default for Certificates {
    fn default() -> Self {
        Self {
            candidate: None,
            polished: 0,
            least_error: f64::INFINITY,
            projections: 0,
            is_within_data_error: false,
            next_ray_check: FIRST_RAY_CHECK,
            low_point: None,
            is_falling: false,
        }
    }
}

impl Certificates {
    /// Checks the pair on the caller's data, and keeps it if it is the best to pass. True if it is final.
    fn check(&mut self, context: Context<'_>, x: &[f64], y: &[f64], proof: Proof) -> bool {
        let (certificate, tol) = (context.certificate(x, y, proof), context.tol());
        let quality = certificate.quality;
        if quality.is_near_proof() && certificate.is_slight(context) {
            self.is_within_data_error = true;
            return false;
        }
        self.least_error = self.least_error.min(quality.error);
        let is_better = quality.is_final(tol) || self.candidate.as_ref().is_none_or(|old| quality.error < old.1);
        if quality.is_proof(tol) && is_better {
            self.candidate = Some((certificate.answer(context), quality.error));
        }
        quality.is_final(tol)
    }

    /// The thesis's projection (section 7.4): the `y` with `A'y = 0` that is nearest in the local norm, or the `x` for which
    /// `Ax` is nearest to `s`. If the problem is strictly infeasible, or has a ray through the inside, that is exact.
    fn project(system: &mut System<'_>, point: &Point, proof: Proof) -> Point {
        let (data, mut projected) = (system.data, point.clone());
        let (mut change, zeros) = (Direction::zeros(data), vec![0.0; point.y.len()]);
        system.factorise(point);
        for _ in 0..PROJECTION_REFINEMENTS {
            system.measure(&projected);
            if proof == Proof::Ray {
                add(1.0, &data.b, &mut system.r_p);
                system.r_d.fill(0.0);
                add(1.0, &system.curvature, &mut system.r_d);
            } else {
                system.r_p.fill(0.0);
                system.r_d.fill(0.0);
                data.a.add_transposed_product(1.0, &projected.y, &mut system.r_d);
            }
            system.linearise(point, None);
            system.solve(point, Target { k: 1.0, r: &zeros, excess: 0.0 }, &mut change);
            add(1.0, &change.dx, &mut projected.x);
            add(1.0, &change.ds, &mut projected.s);
            add(1.0, &change.dy, &mut projected.y);
        }
        system.measure(point);
        projected
    }

    /// Checks the iterate, and then its projection if that is promising. True if either is final.
    fn check_and_project(
        &mut self,
        context: Context<'_>,
        system: &mut System<'_>,
        point: &Point,
        proof: Proof,
    ) -> bool {
        self.least_error = f64::INFINITY;
        if self.check(context, &point.x, &point.y, proof) {
            return true;
        }
        let is_affordable = context.budget.iterations + system.factorisations < context.budget.options.max_iterations();
        let is_promising =
            self.projections == 0 || (self.least_error <= CERTIFICATE_THRESHOLD && self.projections < MAX_PROJECTIONS);
        is_affordable && is_promising && (proof == Proof::Ray || system.data.p.nonzeros() == 0) && {
            self.projections += 1;
            let projected = Self::project(system, point, proof);
            self.check(context, &projected.x, &projected.y, proof)
        }
    }

    pub fn update(
        &mut self,
        context: Context<'_>,
        system: &mut System<'_>,
        point: &Point,
        progress: &Progress,
    ) -> Option<Reason> {
        if progress.unboundedness <= self.next_ray_check
            && progress.unboundedness > CERTIFICATE_THRESHOLD
            && !context.postsolve.is_dual()
        {
            self.next_ray_check = RAY_CHECK_RATIO * progress.unboundedness;
            if self.check(context, &point.x, &point.y, Proof::Ray) {
                return Some(Reason::Certificate);
            }
        }
        for (proof, measure) in [(Proof::Infeasibility, progress.infeasibility), (Proof::Ray, progress.unboundedness)] {
            if measure <= CERTIFICATE_THRESHOLD && self.check_and_project(context, system, point, proof) {
                return Some(Reason::Certificate);
            }
        }
        if self.is_within_data_error {
            return Some(Reason::SlightConflict);
        }
        self.follow_objective(context, point, progress);
        self.polished += usize::from(self.candidate.is_some());
        let has_fallen = self.is_falling && self.candidate.is_none() && progress.unboundedness > CERTIFICATE_THRESHOLD;
        (self.polished > POLISHING_ITERATIONS || has_fallen).then_some(Reason::GoodEnough)
    }

    /// An objective such as `-sqrt(x)` is unbounded without a ray, and the thesis (7.28) takes a feasible point of very
    /// low objective instead.
    fn follow_objective(&mut self, context: Context<'_>, point: &Point, progress: &Progress) {
        let (minus_objective, tol) = (-progress.objective / context.postsolve.objective_unit(), context.tol());
        if self.is_falling
            || minus_objective * tol < 1.0
            || progress.gap <= UNBOUNDED_GAP
            || context.postsolve.is_dual()
        {
            return;
        }
        if let Some(first) = &self.low_point {
            let fall = -minus_objective / first.optimality.objective;
            self.is_falling = fall >= FURTHER_DECREASE
                && minus_objective >= UNBOUNDED_OBJECTIVE
                && context.checker.keeps_falling(&first.x, &context.postsolve.undo(&point.x, &point.y, 1.0).0, fall);
            return;
        }
        let answer = context.solution(&point.x, &point.y);
        let is_low = answer.optimality.objective + OBJECTIVE_ROUNDING * answer.optimality.objective_terms <= -1.0 / tol;
        if is_low && context.checker.is_feasible(&answer.x, tol) {
            self.low_point = Some(Answer { status: Status::Unbounded, ..answer });
        }
    }

    /// A further measure for the stall test, which falls with the objective until `low_point` is confirmed.
    pub fn extra_measure(&self, progress: &Progress) -> f64 {
        match &self.low_point {
            Some(first) if !self.is_falling => {
                progress.objective.abs().recip().max(1.0 / (MAX_DECREASE * first.optimality.objective.abs()))
            }
            _ => f64::INFINITY,
        }
    }

    /// The certificate that the run found, if any.
    pub fn answer(self) -> Option<Answer> {
        self.candidate.map(|(answer, _)| answer).or(self.low_point.filter(|_| self.is_falling))
    }
}
