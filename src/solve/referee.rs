//! Watches a run: logs it, keeps to the limits, and ends it with a claim only once the caller's data bear that out.

use std::time::Instant;

use super::certify::{Measures, measure};
use super::prepare::Trail;
use super::progress::{Progress, Units};
use crate::linalg::vector::{add, dot, largest, rescale};
use crate::methods::{Observer, patience};
use crate::model::{Method, Options, Problem, Status};
use crate::newton::{Direction, Point, System, Target};

/// A certificate ends a run at once when it is this much better than `tol`. One that only meets `tol` could also come
/// from a problem whose solutions are larger than `1 / tol`, so it stands only if the run finds nothing better.
const DECISIVE: f64 = 1e-4;
/// An iterate is tried as an exact ray at this measure, and again whenever that has fallen by the second factor.
const FIRST_RAY: f64 = 0.3;
const EARLY_RAY: f64 = 0.03;
/// An iterate within this factor of `tol` is near a solution.
const NEAR: f64 = 1e4;
/// The iterations without progress after which a run ends. Near the goal, a poor step counts as several.
const PATIENCE: usize = 25;
const POOR_STEP: usize = 5;
const SHORT_STEP: f64 = 0.2;
/// An iteration that leaves more than this part of the measure is slow. More such would add little to a solution.
const SLOW: f64 = 0.25;
/// A measure has made progress when it falls to this part of its best.
const PROGRESS: f64 = 0.8;
/// On the way to a certificate, the iterates only repeat themselves once the data are this small beside them.
const VANISHED: f64 = 1e-24;

/// A status with its pair, in the caller's terms.
#[derive(Clone)]
pub(super) struct Answer {
    pub status: Status,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub measures: Measures,
}

impl Answer {
    pub fn is_claim(&self) -> bool {
        matches!(self.status, Status::Solved | Status::Infeasible | Status::Unbounded)
    }

    pub fn hit_a_limit(&self) -> bool {
        matches!(self.status, Status::IterationLimit | Status::TimeLimit | Status::Interrupted)
    }
}

/// The limits of one solve, which all its runs share.
pub(super) struct Budget<'a> {
    pub options: &'a Options,
    pub method: Method,
    pub started: Instant,
    pub iterations: usize,
}

impl Budget<'_> {
    /// The limit that is reached with `more` iterations, if any.
    pub fn exhausted(&self, more: usize) -> Option<Status> {
        if self.options.stop.as_ref().is_some_and(|stop| stop()) {
            Some(Status::Interrupted)
        } else if self.started.elapsed().as_secs_f64() >= self.options.time_limit {
            Some(Status::TimeLimit)
        } else {
            (self.iterations + more >= self.options.max_iterations()).then_some(Status::IterationLimit)
        }
    }
}

pub(super) struct Referee<'a> {
    problem: &'a Problem,
    trail: &'a Trail,
    budget: &'a Budget<'a>,
    units: Units,
    /// The iterate that is best as a solution, with its measure.
    best: (f64, Vec<f64>, Vec<f64>),
    /// A claim that ends the run.
    verdict: Option<Answer>,
    /// A claim that stands if the run finds no verdict.
    fallback: Option<Answer>,
    /// A feasible point with an objective below `-1 / tol`.
    low_point: Option<Answer>,
    /// The measure of the iterate, if `fallback` is a solution.
    accepted: f64,
    limit: Option<Status>,
    /// The best that each measure has been, and for how many iterations none has improved.
    records: [f64; 6],
    idle: usize,
    /// The measure of the latest iterate as a solution.
    latest: f64,
    projected: bool,
    /// The measure at which the iterate is next tried as an exact ray.
    early_ray: f64,
    /// Whether the latest iterate is still on its way to a certificate.
    diverging: bool,
}

impl<'a> Referee<'a> {
    pub fn new(problem: &'a Problem, trail: &'a Trail, budget: &'a Budget<'a>, system: &System<'_>) -> Self {
        let best = (f64::INFINITY, vec![0.0; system.r_d.len()], vec![0.0; system.r_p.len()]);
        let units = Units::new(system.data, trail.scaling.objective);
        budget
            .options
            .say(format_args!("iter       objective  dual objective    primal      dual       gap   step      time"));
        Self {
            problem,
            trail,
            budget,
            units,
            best,
            verdict: None,
            fallback: None,
            low_point: None,
            accepted: f64::INFINITY,
            limit: budget.exhausted(0),
            records: [f64::INFINITY; 6],
            idle: 0,
            latest: f64::INFINITY,
            projected: false,
            early_ray: FIRST_RAY,
            diverging: false,
        }
    }

    /// Whether a limit was reached before the run began.
    pub fn is_out_of_budget(&self) -> bool {
        self.limit.is_some()
    }

    /// The pair as a solution.
    fn as_solution(&self, x: &[f64], y: &[f64]) -> Answer {
        let (x, mut y) = self.trail.undo(x, y, 1.0);
        let measures = measure(self.problem, &self.trail.slices, &x, &mut y);
        let status = match measures.residuals.worst() / self.budget.options.tol {
            ..=1.0 => Status::Solved,
            ..=NEAR => Status::Inaccurate,
            _ => Status::IllConditioned,
        };
        Answer { status, x, y, measures }
    }

    /// The pair as a certificate that the method's problem is infeasible, or else as a ray of it, if it is one.
    fn as_certificate(&self, x: &[f64], y: &[f64], infeasible: bool) -> Option<Answer> {
        let tol = self.budget.options.tol;
        let (mut x, mut y) = self.trail.undo(x, y, 0.0);
        let infeasible = infeasible != self.trail.is_dual();
        if infeasible {
            x.fill(0.0);
            rescale(1.0 / measure(self.problem, &self.trail.slices, &x, &mut y).margin.abs(), &mut y);
        } else {
            y.fill(0.0);
            rescale(1.0 / (tol * dot(&self.problem.c, &x).abs()), &mut x);
        }
        let measures = measure(self.problem, &self.trail.slices, &x, &mut y);
        let (status, quality) = match infeasible {
            true => (Status::Infeasible, measures.residuals.infeasibility),
            false => (Status::Unbounded, measures.residuals.unboundedness),
        };
        (quality <= tol).then_some(Answer { status, x, y, measures })
    }

    /// The thesis's projection (section 7.4): the `y` with `A'y = 0` that is nearest in the local norm. If the problem
    /// is strictly infeasible, that is still in the dual domain, and so an exact certificate.
    fn project(&mut self, system: &mut System<'_>, point: &Point) -> Option<Answer> {
        let (data, mut change) = (system.data, Direction::zeros(system.data));
        system.factorise(point);
        add(-1.0, &data.c, &mut system.r_d);
        system.r_p.fill(0.0);
        let before = largest(&system.r_d);
        system.linearise(point, None);
        system.solve(point, Target { k: 1.0, r: &vec![0.0; point.y.len()], excess: 0.0 }, &mut change);
        add(1.0, &point.y, &mut change.dy);
        system.measure(point);
        let answer = self.as_certificate(&point.x, &change.dy, true)?;
        let after = (0..data.c.len()).map(|col| data.a.column_dot(col, &change.dy).abs()).fold(0.0, f64::max);
        let quality = answer.measures.residuals.infeasibility.min(answer.measures.residuals.unboundedness);
        (after <= DECISIVE * before && quality <= DECISIVE * self.budget.options.tol).then_some(answer)
    }

    fn look_for_certificates(&mut self, system: &mut System<'_>, point: &Point, progress: &Progress) {
        let tol = self.budget.options.tol;
        // A ray through the inside of the recession cone is exact long before the iterates come near it.
        if progress.unboundedness <= self.early_ray && !self.trail.is_dual() {
            self.early_ray = EARLY_RAY * progress.unboundedness;
            let is_exact = |ray: &Answer| ray.measures.residuals.unboundedness == 0.0 && ray.measures.violation <= tol;
            self.verdict = self.as_certificate(&point.x, &point.y, false).filter(is_exact);
            if self.verdict.is_some() {
                return;
            }
        }
        let candidates = [(true, progress.infeasibility), (false, progress.unboundedness)];
        for ((infeasible, quality), data_share) in candidates.into_iter().zip(progress.data_share) {
            let Some(answer) =
                (quality <= 100.0 * tol).then(|| self.as_certificate(&point.x, &point.y, infeasible)).flatten()
            else {
                continue;
            };
            let own = answer.measures.residuals.infeasibility.min(answer.measures.residuals.unboundedness);
            let is_far = data_share <= DECISIVE * tol;
            if own == 0.0 || (is_far && quality <= tol && quality.min(own) <= DECISIVE * tol) {
                self.verdict = Some(answer);
                return;
            }
            if is_far {
                self.fallback = Some(answer);
            }
            let affordable = self.budget.iterations + system.factorisations < self.budget.options.max_iterations();
            if infeasible
                && affordable
                && system.data.p.nonzeros() == 0
                && !std::mem::replace(&mut self.projected, true)
            {
                self.verdict = self.project(system, point);
                return;
            }
        }
        // An objective that falls like a root has no ray, and the thesis (7.28) takes a very low feasible point instead.
        let low = -progress.objective * self.trail.scaling.objective.recip().min(1.0) * tol;
        // The first is kept, since rounding grows with the point. It stands once the iterates have gone on much further.
        if low * DECISIVE >= 1.0 && progress.gap > 1e-3 && self.fallback.is_none() {
            self.fallback = self.low_point.clone();
        }
        if low >= 1.0 && progress.gap > 1e-3 && !self.trail.is_dual() && self.low_point.is_none() {
            let answer = self.as_solution(&point.x, &point.y);
            let Measures { objective, objective_error, violation, .. } = answer.measures;
            if objective + objective_error <= -1.0 / tol && violation <= tol {
                self.low_point = Some(Answer { status: Status::Unbounded, ..answer });
            }
        }
    }

    /// Whether progress has stopped. On the way to a far solution the measures can stand still for long, so a run that
    /// is near its goal is given up early only if its steps are `poor`.
    fn is_stuck(&mut self, progress: &Progress, poor: bool, parameter: f64) -> bool {
        let tol = self.budget.options.tol;
        let measures = [
            progress.worst(),
            progress.infeasibility,
            progress.unboundedness,
            progress.primal.max(tol),
            progress.dual.max(tol),
            // A low point waits for the objective to fall further.
            if self.low_point.is_some() && self.fallback.is_none() {
                progress.objective.abs().recip()
            } else {
                f64::INFINITY
            },
        ];
        let is_near = self.records[..3].iter().any(|&record| record <= NEAR * tol);
        self.idle += if is_near && poor { POOR_STEP } else { 1 };
        for (record, value) in self.records.iter_mut().zip(measures) {
            if value < PROGRESS * *record {
                (*record, self.idle) = (value, 0);
            }
        }
        self.diverging = progress.infeasibility.min(progress.unboundedness) <= NEAR * tol;
        let is_beyond_data = self.diverging && progress.data_share.iter().any(|&share| share < VANISHED);
        is_beyond_data || self.idle >= PATIENCE * patience(self.budget.method, parameter)
    }

    fn log(&self, iteration: usize, progress: &Progress, step: f64) {
        let unscaled = |value: f64| {
            self.problem.reported(value / self.trail.scaling.objective * if self.trail.is_dual() { -1.0 } else { 1.0 })
        };
        let (mut objectives, mut residuals) =
            ([progress.objective, progress.dual_objective].map(unscaled), [progress.primal, progress.dual]);
        if self.trail.is_dual() {
            objectives.reverse();
            residuals.reverse();
        }
        let ([objective, dual_objective], [primal, dual], gap) = (objectives, residuals, progress.gap);
        let time = self.budget.started.elapsed().as_secs_f64();
        self.budget.options.say(format_args!(
            "{iteration:4} {objective:15.7e} {dual_objective:15.7e} {primal:9.1e} {dual:9.1e} {gap:9.1e} {step:6.3} {time:8.3}s"
        ));
    }

    /// What the run came to.
    pub fn answer(self) -> Answer {
        if let Some(verdict) = self.verdict {
            return verdict;
        }
        let best = self.as_solution(&self.best.1, &self.best.2);
        match (best.status, self.limit, self.fallback) {
            (Status::Solved, None, _) if self.best.0 <= NEAR * self.budget.options.tol => best,
            (_, Some(status), _) => Answer { status, ..best },
            (Status::IllConditioned, _, Some(fallback)) => fallback,
            (_, _, Some(fallback)) if fallback.status == Status::Solved || self.diverging => fallback,
            (Status::Solved, ..) => Answer { status: Status::Inaccurate, ..best },
            _ => best,
        }
    }
}

impl Observer for Referee<'_> {
    fn goal(&self) -> f64 {
        self.budget.options.tol / self.latest
    }

    fn accepts(&mut self, system: &mut System<'_>, point: &Point) -> bool {
        let progress = Progress::new(system, point, &self.units);
        if progress.worst() <= self.budget.options.tol {
            self.verdict = Some(system.lend_room(|| self.as_solution(&point.x, &point.y))).filter(Answer::is_claim);
        }
        if self.verdict.is_some() {
            self.log(self.budget.iterations + system.factorisations, &progress, 1.0);
        }
        self.verdict.is_some()
    }

    fn proceed(&mut self, system: &mut System<'_>, point: &Point, step: f64) -> bool {
        let (progress, tol) = (Progress::new(system, point, &self.units), self.budget.options.tol);
        self.log(self.budget.iterations + system.factorisations, &progress, step);
        let worst = progress.worst();
        if worst < self.best.0 {
            self.best.0 = worst;
            self.best.1.copy_from_slice(&point.x);
            self.best.2.copy_from_slice(&point.y);
        }
        let is_slow = worst > SLOW * std::mem::replace(&mut self.latest, worst);
        if worst <= tol || (worst <= 100.0 * tol && ((is_slow && progress.difference <= tol) || self.idle >= POOR_STEP))
        {
            self.verdict = Some(system.lend_room(|| self.as_solution(&point.x, &point.y))).filter(Answer::is_claim);
        }
        // Where the optimum is not attained, the run may stop before the two parts of the gap are small, but not their sum.
        // A slow run may also break down after it has passed the caller's test, and before it passes its own.
        let is_close = worst <= NEAR * tol && largest(&[progress.primal, progress.dual, progress.difference]) <= tol;
        if self.verdict.is_none() && (is_close || (is_slow && worst <= 100.0 * tol)) && worst < self.accepted {
            let answer = self.as_solution(&point.x, &point.y);
            if answer.is_claim() {
                (self.fallback, self.accepted) = (Some(answer), worst);
            }
        }
        if self.verdict.is_none() {
            self.look_for_certificates(system, point, &progress);
        }
        if self.verdict.is_some()
            || worst.is_infinite()
            || self.is_stuck(&progress, system.is_inexact() || step < SHORT_STEP, system.sets.parameter)
        {
            return false;
        }
        self.limit = self.budget.exhausted(system.factorisations);
        self.limit.is_none()
    }
}
