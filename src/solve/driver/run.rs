//! One run of a method: the problem is prepared, the method follows the path, and the termination check ends it.

use super::first_order::{self, Ending};
use crate::certify::Checker;
use crate::machine::Threads;
use crate::methods::first_order::{Candidate, interior_point_cost, low_rank, may_be_low_rank, splitting};
use crate::methods::{self, Continuation, Request, UserStart};
use crate::model::{Method, Problem, Result};
use crate::newton::{Analysis, System};
use crate::sets::{Product, StandardForm};
use crate::solve::limits::Budget;
use crate::solve::termination::{Context, Outcome, Reason, Termination};
use crate::transform::{Postsolve, Prepared, PresolveLevel, WarmForm, prepare};

/// The settings of one run.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub level: PresolveLevel,
    /// Shorter steps and more centring.
    pub cautious: bool,
    /// A factor on the regularisation.
    pub regularisation_factor: f64,
    /// Whether the caller's start is used. One at the very boundary can be what holds a run back.
    pub from_start: bool,
    /// A point in whose units the problem is posed.
    pub units: Option<&'a [f64]>,
    /// The problem that the method is given, if that is not quite the one on which its answer is checked.
    pub perturbed: Option<&'a Problem>,
    /// See [`Outcome::hides_descent`].
    pub hides_descent: bool,
    /// Whether a first-order method goes first where it may be the faster.
    pub tries_first_order: bool,
}

impl<'a> Attempt<'a> {
    /// The problem that the method is given.
    fn problem(self, checker: &Checker<'a>) -> &'a Problem {
        self.perturbed.unwrap_or(checker.problem)
    }
}

/// The settings of the first run.
pub(super) const FIRST_ATTEMPT: Attempt<'static> = Attempt {
    level: PresolveLevel::Decompose,
    cautious: false,
    regularisation_factor: 1.0,
    from_start: true,
    units: None,
    perturbed: None,
    hides_descent: false,
    tries_first_order: true,
};

/// A start without `y` promises feasible iterates, if it is feasible itself.
pub(super) fn promises_feasibility(problem: &Problem) -> bool {
    problem.start_x.is_some() && problem.start_y.is_none()
}

/// What the runs of one solve share.
pub(in crate::solve) struct Driver<'a> {
    pub budget: Budget<'a>,
    pub threads: Threads,
    pub continuation: Option<&'a mut Continuation>,
    /// That of an earlier solve, or of this one.
    pub warm_form: Option<WarmForm>,
}

impl Driver<'_> {
    pub(super) fn say(&self, line: &str) {
        self.budget.options.say(format_args!("{line}"));
    }

    /// Runs a first-order method if one may be the faster. A point that it hands over belongs to the prepared `data`.
    fn try_first_order(
        &mut self,
        checker: &Checker<'_>,
        data: &StandardForm,
        postsolve: &Postsolve,
        guess: Option<&UserStart>,
        level: PresolveLevel,
    ) -> Result<Ending> {
        let (alternative, tol, threads) = (interior_point_cost(data), self.budget.options.tol, &self.threads);
        let mut run = |postsolve: &Postsolve, candidate: Option<Candidate<'_>>| {
            let Some(candidate) = candidate else { return Ending::HandOver(None) };
            let (ending, iterations) =
                first_order::run(Context { checker, postsolve, budget: &self.budget }, candidate);
            self.budget.iterations += iterations;
            ending
        };
        if may_be_low_rank(checker.problem, alternative) {
            if let Some(candidate) = low_rank(data, threads, alternative, tol) {
                return Ok(run(postsolve, Some(candidate)));
            }
            // The block may have been decomposed.
            let level = level.min(PresolveLevel::Reformulate);
            let (whole, postsolve, _) = prepare(checker.problem, checker.restrictions, level, None, threads)?;
            if let Some(candidate) = low_rank(&whole, threads, alternative, tol) {
                return Ok(run(&postsolve, Some(candidate)));
            }
        }
        Ok(run(postsolve, splitting(data, guess, threads, alternative)))
    }

    /// The problem as the method is to see it.
    pub(super) fn prepare(&mut self, checker: &Checker<'_>, attempt: Attempt<'_>) -> Result<Prepared> {
        let (problem, level) = (attempt.problem(checker), self.presolve_level(checker, attempt));
        if level == FIRST_ATTEMPT.level && attempt.units.is_none() {
            self.warm_form =
                self.warm_form.take().filter(|form| form.serves(problem)).or_else(|| WarmForm::new(problem));
            if let Some(form) = &self.warm_form {
                return Ok(form.prepare(problem, checker.restrictions));
            }
        }
        prepare(problem, checker.restrictions, level, attempt.units, &self.threads)
    }

    fn presolve_level(&self, checker: &Checker<'_>, attempt: Attempt<'_>) -> PresolveLevel {
        // Presolve could move a feasible start to the boundary.
        let keeps_start = attempt.from_start && promises_feasibility(attempt.problem(checker));
        if self.budget.options.presolve && !keeps_start { attempt.level } else { PresolveLevel::None }
    }

    pub(super) fn run(
        &mut self,
        checker: &Checker<'_>,
        attempt: Attempt<'_>,
        analysis: &mut Analysis,
    ) -> Result<Outcome> {
        let prepared = self.prepare(checker, attempt)?;
        self.run_prepared(checker, attempt, prepared, analysis)
    }

    pub(super) fn run_prepared(
        &mut self,
        checker: &Checker<'_>,
        attempt: Attempt<'_>,
        (data, postsolve, guess): Prepared,
        analysis: &mut Analysis,
    ) -> Result<Outcome> {
        let (problem, options) = (attempt.problem(checker), self.budget.options);
        let (rows, columns, entries) = (data.b.len(), data.c.len(), data.a.nonzeros());
        let side = if postsolve.is_dual() { "the dual, with " } else { "" };
        options.say(format_args!("solving {side}{columns} variables, {rows} rows and {entries} entries"));
        let guess = guess.as_ref().filter(|_| attempt.from_start);
        let is_default = self.budget.method == Method::Default && self.continuation.is_none();
        let mut resume = None;
        if attempt.tries_first_order && is_default && !promises_feasibility(problem) {
            match self.try_first_order(checker, &data, &postsolve, guess, self.presolve_level(checker, attempt))? {
                Ending::Answer(answer) => {
                    let (reason, last) = (Reason::Solution, Vec::new());
                    return Ok(Outcome { answer, reason, hides_descent: false, last, was_resumed: false });
                }
                Ending::HandOver(point) => resume = point,
            }
        }
        let mut system = System::new(&data, Product::new(&data.parts, &self.threads), std::mem::take(analysis))?;
        let [fill, work] = system.fill();
        let instead = if system.is_iterative() { ", so conjugate gradients are tried first" } else { "" };
        options.say(format_args!("the factor has {fill} entries and takes {work:.2e} multiply-adds{instead}"));
        system.regularisation *= attempt.regularisation_factor;
        system.persistent = attempt.cautious;
        let request = Request { guess, cautious: attempt.cautious, resume: resume.as_ref() };
        let context = Context { checker, postsolve: &postsolve, budget: &self.budget };
        let mut termination = Termination::new(context, &system, attempt.cautious, attempt.hides_descent);
        let result = match &mut self.continuation {
            // A start is reported even then, since it may be the feasible point that the caller counts on.
            _ if guess.is_none() && termination.is_out_of_budget() => Ok(()),
            // A path in other units would be of no use to its neighbours.
            Some(continuation) if attempt.units.is_none() => {
                continuation.run(&mut system, &request, &mut termination, postsolve.objective_unit());
                Ok(())
            }
            _ => methods::run(self.budget.method, &mut system, &request, &mut termination),
        };
        let (factorisations, failure) = (system.factorisations, system.failure.take());
        *analysis = system.into_analysis();
        if let Some(status) = self.budget.ended().filter(|_| self.threads.is_cancelled()) {
            termination.end_at(status);
        }
        let outcome = Outcome { was_resumed: resume.is_some(), ..termination.finish(rows) };
        checker.restrictions.outcome()?;
        self.budget.iterations += factorisations;
        result.and(failure.map_or(Ok(()), Err))?;
        Ok(outcome)
    }
}
