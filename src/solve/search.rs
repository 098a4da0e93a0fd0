//! The runs of one solve: the first, those that follow if it ends without a claim, and the one that confirms a ray.

use super::certify::measure;
use super::prepare::{Reshaping, prepare};
use super::recession::recession_problem;
use super::referee::{Answer, Budget, Referee};
use super::slices::Slices;
use crate::linalg::Threads;
use crate::linalg::vector::{largest, rescale};
use crate::methods::{self, Request, Track};
use crate::model::{Method, Problem, Result, Status};
use crate::newton::{Analysis, System};
use crate::sets::Product;

/// The settings of one run.
#[derive(Clone, Copy)]
struct Attempt {
    reshaping: Reshaping,
    cautious: bool,
    /// A factor on the regularisation.
    stiffness: f64,
    /// Whether the caller's start is used. One at the very boundary can be what holds a run back.
    from_start: bool,
}

const FIRST: Attempt = Attempt { reshaping: Reshaping::Decompose, cautious: false, stiffness: 1.0, from_start: true };
/// Each is tried when those before it end without a claim.
const RETRIES: [Attempt; 2] = [
    Attempt { reshaping: Reshaping::Reformulate, cautious: true, stiffness: 1e-3, from_start: false },
    Attempt { reshaping: Reshaping::None, cautious: true, stiffness: 1e4, from_start: false },
];

/// A ray is sought to this part of `tol`, since its own measure is not relative to its length.
const RAY_PRECISION: f64 = 1e-3;

/// A start without `y` promises feasible iterates, if it is feasible itself.
fn promises_feasibility(problem: &Problem) -> bool {
    problem.start_x.is_some() && problem.start_y.is_none()
}

/// What the runs of one solve share.
pub(super) struct Search<'a> {
    pub slices: Slices,
    pub budget: Budget<'a>,
    pub threads: Threads,
    pub track: Option<&'a mut Track>,
}

impl Search<'_> {
    /// A claim, or else the best point that any run found.
    pub fn settle(&mut self, problem: &Problem, analysis: &mut Analysis) -> Result<Answer> {
        if self.budget.method != Method::Default {
            // A paper's method runs once, on the problem as posed.
            let attempt = Attempt { reshaping: Reshaping::Reduce, ..FIRST };
            return self.follow_paper(problem, |search| search.run(problem, attempt, analysis));
        }
        let mut answer = self.run(problem, FIRST, analysis)?;
        let mut feasible = None;
        // Without the objective, or without the constants, a certificate is much easier to find.
        if answer.status == Status::IllConditioned {
            let point = feasible.insert(self.find_point(problem)?);
            if point.status == Status::Infeasible {
                return Ok(point.clone());
            }
            if point.status == Status::Solved {
                answer = self.find_ray(problem)?.unwrap_or(answer);
            }
        }
        answer = self.retry(problem, answer)?;
        if answer.status != Status::Unbounded {
            return Ok(answer);
        }
        let (tol, measures) = (self.budget.options.tol, answer.measures.clone());
        // A low point is the answer only where there is no ray.
        if measures.residuals.unboundedness > tol {
            answer = self.find_ray(problem)?.unwrap_or(answer);
        }
        if measures.shows_feasibility(tol) {
            return Ok(answer);
        }
        // A ray shows unboundedness only if some point is feasible.
        let point = feasible.map_or_else(|| self.find_point(problem), Ok)?;
        Ok(match point.status {
            Status::Solved => answer,
            Status::Inaccurate => Answer { status: Status::IllConditioned, ..point },
            _ => point,
        })
    }

    fn say(&self, line: &str) {
        self.budget.options.say(format_args!("{line}"));
    }

    /// Solves without the objective. The status is that of this problem, and the measures are those of `problem`.
    fn find_point(&mut self, problem: &Problem) -> Result<Answer> {
        self.say("looking for a feasible point, without the objective");
        let mut plain = problem.clone();
        plain.c.fill(0.0);
        (plain.p, plain.start_y) = (None, None);
        let first = self.run(&plain, FIRST, &mut Analysis::default())?;
        let mut answer = self.retry(&plain, first)?;
        answer.measures = measure(problem, &self.slices, &answer.x, &mut answer.y);
        Ok(answer)
    }

    fn find_ray(&mut self, problem: &Problem) -> Result<Option<Answer>> {
        let Some(recession) = recession_problem(problem) else { return Ok(None) };
        self.say("looking for a ray, without the constants");
        let mut options = self.budget.options.clone();
        options.tol *= RAY_PRECISION;
        let budget = Budget { options: &options, ..self.budget };
        let mut search = Search { slices: self.slices.clone(), budget, threads: self.threads.clone(), track: None };
        let Answer { status, mut x, measures, .. } = search.run(&recession, FIRST, &mut Analysis::default())?;
        self.budget.iterations = search.budget.iterations;
        if !matches!(status, Status::Solved | Status::Inaccurate) || measures.objective > -0.5 * largest(&problem.c) {
            return Ok(None);
        }
        let (tol, mut y) = (self.budget.options.tol, vec![0.0; problem.rows()]);
        rescale(-1.0 / (tol * measures.objective), &mut x);
        let measures = measure(problem, &self.slices, &x, &mut y);
        Ok((measures.residuals.unboundedness <= tol).then_some(Answer { status: Status::Unbounded, x, y, measures }))
    }

    /// Tries safer settings until a run ends in a claim or at a limit.
    fn retry(&mut self, problem: &Problem, mut best: Answer) -> Result<Answer> {
        for &attempt in &RETRIES {
            if best.is_claim() || best.hit_a_limit() {
                break;
            }
            self.say("trying again with safer settings");
            let answer = self.run(problem, attempt, &mut Analysis::default())?;
            let is_better = answer.measures.residuals.worst() < best.measures.residuals.worst();
            if answer.is_claim() || (is_better && !promises_feasibility(problem)) {
                best = answer;
            } else if answer.hit_a_limit() {
                best.status = answer.status;
            }
        }
        Ok(best)
    }

    fn run(&mut self, problem: &Problem, attempt: Attempt, analysis: &mut Analysis) -> Result<Answer> {
        let options = self.budget.options;
        // Presolve could move a feasible start to the boundary.
        let as_given = !options.presolve || (attempt.from_start && promises_feasibility(problem));
        let (data, trail, guess) =
            prepare(problem, &self.slices, if as_given { Reshaping::None } else { attempt.reshaping })?;
        let (rows, columns, entries) = (data.b.len(), data.c.len(), data.a.nonzeros());
        let side = if trail.is_dual() { "the dual, with " } else { "" };
        options.say(format_args!("solving {side}{columns} variables, {rows} rows and {entries} entries"));
        let mut system = System::new(&data, Product::new(&data.parts, &self.threads), std::mem::take(analysis))?;
        let [fill, work] = system.fill();
        let instead = if system.is_iterative() { ", so conjugate gradients are tried first" } else { "" };
        options.say(format_args!("the factor has {fill} entries and takes {work:.2e} multiply-adds{instead}"));
        system.regularisation *= attempt.stiffness;
        system.persistent = attempt.cautious;
        let guess = guess.as_ref().filter(|_| attempt.from_start);
        let request = Request { guess, cautious: attempt.cautious, resume: None };
        let mut referee = Referee::new(problem, &trail, &self.budget, &system);
        let outcome = match &mut self.track {
            // A start is reported even then, since it may be the feasible point that the caller counts on.
            _ if guess.is_none() && referee.is_out_of_budget() => Ok(()),
            Some(track) => track.run(&mut system, &request, &mut referee, trail.scaling.objective),
            None => methods::run(self.budget.method, &mut system, &request, &mut referee),
        };
        *analysis = system.analysis();
        let answer = referee.answer();
        self.slices.outcome()?;
        self.budget.iterations += system.factorisations;
        outcome.and(system.failure.map_or(Ok(answer), Err))
    }
}
