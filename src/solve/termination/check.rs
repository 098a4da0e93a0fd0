//! The observer that tests each iterate, and the outcome of its run.

use super::certificates::Certificates;
use super::context::Context;
use super::hidden_descent::HiddenDescent;
use super::log;
use super::progress::{Progress, Units};
use super::reason::Reason;
use super::solutions::Solutions;
use super::stall::Stall;
use crate::methods::{Observer, stall_factor};
use crate::model::{Method, Status};
use crate::newton::{Point, System};
use crate::solve::answer::Answer;

/// The termination check of one run.
pub(in crate::solve) struct Termination<'a> {
    context: Context<'a>,
    units: Units,
    solutions: Solutions,
    certificates: Certificates,
    stall: Stall,
    reason: Option<Reason>,
    /// The `x` of the last iterate that was finite.
    last: Vec<f64>,
}

/// The result of a run.
pub(in crate::solve) struct Outcome {
    pub answer: Answer,
    pub reason: Reason,
    /// Whether small residuals have been seen to [hide](super::hidden_descent) a lower objective.
    pub hides_descent: bool,
    /// The caller's `x` at the last iterate, unless there is a claim.
    pub last: Vec<f64>,
    /// Whether the run went on from the point of a first-order method.
    pub was_resumed: bool,
}

impl<'a> Termination<'a> {
    /// A run that `is_patient` goes on for as long as it makes any progress, since no other follows it.
    /// `hides_descent` is what an earlier run has found.
    pub fn new(context: Context<'a>, system: &System<'_>, is_patient: bool, hides_descent: bool) -> Self {
        context.log_heading();
        Self {
            context,
            units: Units::new(system.data, context.postsolve.objective_unit()),
            solutions: Solutions::new(system.data, HiddenDescent::new(system.data, hides_descent)),
            certificates: Certificates::default(),
            stall: Stall::new(is_patient || context.budget.method != Method::Default),
            reason: context.budget.exhausted(0).map(Reason::Limit),
            last: vec![0.0; system.data.c.len()],
        }
    }

    /// Whether a limit was reached before the run began.
    pub fn is_out_of_budget(&self) -> bool {
        self.reason.is_some()
    }

    /// Notes a limit that was reached within an iteration.
    pub fn end_at(&mut self, status: Status) {
        self.reason = Some(Reason::Limit(status));
    }

    fn reason_to_end(
        &mut self,
        system: &mut System<'_>,
        point: &Point,
        progress: &Progress,
        step: f64,
    ) -> Option<Reason> {
        let context = self.context;
        if let Some(reason) = self.solutions.update(context, system, point, progress, self.stall.is_slowing()) {
            return Some(reason);
        }
        if let Some(reason) = self.certificates.update(context, system, point, progress) {
            return Some(reason);
        }
        if progress.worst().is_infinite() {
            return Some(Reason::Overflow);
        }
        let extra_measures =
            [self.solutions.extra_measure(progress, context.tol()), self.certificates.extra_measure(progress)];
        self.stall.update(progress, extra_measures, system.is_inexact(), step, context.tol());
        let stall_factor = stall_factor(context.budget.method, system.sets.parameter);
        self.stall.reason(stall_factor).or_else(|| context.budget.exhausted(system.factorisations).map(Reason::Limit))
    }

    pub fn finish(self, rows: usize) -> Outcome {
        let Self { context, solutions, certificates, reason, last, .. } = self;
        let (reason, hides_descent) = (reason.unwrap_or(Reason::NoStep), solutions.hidden_descent.was_found);
        context.budget.options.say(format_args!("the run ends: {reason}"));
        let answer = match (reason, certificates.answer()) {
            (Reason::Limit(status), _) => Answer { status, ..solutions.answer(context, false) },
            (Reason::Solution, _) | (_, None) => solutions.answer(context, reason == Reason::Solution),
            (_, Some(certificate)) => certificate,
        };
        let last = if answer.is_claim() { Vec::new() } else { context.postsolve.undo(&last, &vec![0.0; rows], 1.0).0 };
        Outcome { answer, reason, hides_descent, last, was_resumed: false }
    }
}

impl Observer for Termination<'_> {
    fn allows(&self, iterations: usize) -> bool {
        self.context.budget.exhausted(iterations).is_none()
    }

    fn accepts(&mut self, system: &mut System<'_>, point: &Point) -> bool {
        let progress = Progress::new(system, point, &self.units);
        let is_solution = self.solutions.accepts(self.context, point, &progress);
        if is_solution {
            log::iteration(self.context, system.factorisations, &progress, 1.0);
            self.reason = Some(Reason::Solution);
        }
        is_solution
    }

    fn proceed(&mut self, system: &mut System<'_>, point: &Point, step: f64) -> bool {
        let progress = Progress::new(system, point, &self.units);
        log::iteration(self.context, system.factorisations, &progress, step);
        self.reason = self.reason_to_end(system, point, &progress, step);
        if progress.worst().is_finite() {
            self.last.copy_from_slice(&point.x);
        }
        self.reason.is_none()
    }
}
