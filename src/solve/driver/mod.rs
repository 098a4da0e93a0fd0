//! The runs of one solve: the first, those that follow if it ends without a claim, and the one that confirms a ray.

mod first_order;
mod papers;
mod retries;
mod run;
mod tuning;

use std::cell::OnceCell;

pub(super) use run::Driver;

use super::answer::Answer;
use super::termination::{Outcome, Reason};
use crate::certify::Checker;
use crate::linalg::vector::largest;
use crate::model::{Method, Problem, Result, Set, Status};
use crate::newton::Analysis;
use crate::transform::PresolveLevel;
use crate::transform::recession::recession_problem;
use run::{Attempt, FIRST_ATTEMPT};
use tuning::{RAY_FEASIBILITY, RAY_TOLERANCE};

fn without_objective(problem: &Problem) -> Problem {
    let mut plain = problem.clone();
    plain.c.fill(0.0);
    (plain.p, plain.start_y) = (None, None);
    plain
}

impl Driver<'_> {
    /// A claim, or else the best point that any run found.
    pub fn solve(&mut self, checker: &Checker<'_>, analysis: &mut Analysis) -> Result<Answer> {
        if self.budget.method == Method::Default {
            return self.solve_by_default(checker, analysis);
        }
        self.follow_paper(checker, analysis, |driver| driver.solve_by_default(checker, &mut Analysis::default()))
    }

    fn solve_by_default(&mut self, checker: &Checker<'_>, analysis: &mut Analysis) -> Result<Answer> {
        let (problem, tol, no_objective) = (checker.problem, self.budget.options.tol, OnceCell::new());
        let no_objective =
            || Checker::new(no_objective.get_or_init(|| without_objective(problem)), checker.restrictions);
        let mut first = self.run(checker, FIRST_ATTEMPT, analysis)?;
        if first.answer.is_open()
            && let Some(claim) = self.solve_on_face(checker)?
        {
            first = claim;
        }
        // This comes after the face, since a problem without an interior stalls from every start.
        first = self.retry_from_usual_start(checker, first)?;
        // Without the objective, or without the constants, a certificate is much easier to find.
        let (mut feasibility, mut sought_ray, mut was_retried) = (None, false, false);
        let is_far_off = first.answer.status == Status::IllConditioned || first.reason == Reason::SlightConflict;
        if is_far_off && first.answer.is_open() && (problem.p.is_some() || largest(&problem.c) > 0.0) {
            let found = self.find_feasible_point(&no_objective())?;
            match found.answer.status {
                Status::Infeasible => return Ok(found.answer.measured_on(checker, tol)),
                Status::Solved => (first.answer, sought_ray) = (self.find_ray(checker)?.unwrap_or(first.answer), true),
                _ => {}
            }
            feasibility = Some(found);
        }
        let mut answer = self.retry(checker, first)?.answer;
        if answer.status == Status::IllConditioned
            && !self.budget.has_spent_default_iterations()
            && let Some(found) = feasibility.take_if(|found| found.answer.is_open())
        {
            was_retried = true;
            let found = feasibility.insert(self.retry(&no_objective(), found)?);
            match found.answer.status {
                Status::Infeasible => return Ok(found.answer.clone().measured_on(checker, tol)),
                Status::Solved => (answer, sought_ray) = (self.find_ray(checker)?.unwrap_or(answer), true),
                status if found.answer.hit_a_limit() => answer.status = status,
                _ => {}
            }
        }
        if answer.status != Status::Unbounded {
            return Ok(answer);
        }
        let shows_feasibility = checker.shows_feasibility(&answer.x, tol);
        // A feasible point of very low objective is the answer only where there is no ray.
        if !sought_ray && !checker.is_ray(&answer.x, tol) {
            answer = self.find_ray(checker)?.unwrap_or(answer);
        }
        if shows_feasibility {
            return Ok(answer);
        }
        // A ray shows unboundedness only if some point is feasible.
        let found = feasibility.map_or_else(|| self.find_feasible_point(&no_objective()), Ok)?;
        // A run in the units of a far iterate can lose the constants, so only its point needs the stricter test below.
        // That test would refuse the sound points of problems whose constants differ by ten digits.
        if found.answer.status == Status::Solved && !was_retried && !checker.is_far_point(&found.answer.x) {
            return Ok(answer);
        }
        let point = self.retry(&no_objective(), found)?.answer.measured_on(checker, tol);
        Ok(match point.status {
            Status::Solved if checker.shows_feasibility(&point.x, tol.max(RAY_FEASIBILITY)) => answer,
            Status::Solved | Status::Inaccurate => Answer { status: Status::IllConditioned, ..point },
            _ => point,
        })
    }

    /// A claim from a run on a face that was too dear to look for at first, if there is such a face.
    fn solve_on_face(&mut self, checker: &Checker<'_>) -> Result<Option<Outcome>> {
        let attempt = Attempt { level: PresolveLevel::SearchFaces, tries_first_order: false, ..FIRST_ATTEMPT };
        let has_matrix = |set: &Set| !(set.symmetric_blocks().is_empty() && set.hermitian_blocks().is_empty());
        if !self.budget.options.presolve || !checker.problem.sets.iter().any(has_matrix) {
            return Ok(None);
        }
        let known_faces = self.prepare(checker, FIRST_ATTEMPT)?.1.faces();
        let prepared = self.prepare(checker, attempt)?;
        if prepared.1.faces() <= known_faces {
            return Ok(None);
        }
        self.say("trying again on a face of the semidefinite cone");
        let found = self.run_prepared(checker, attempt, prepared, &mut Analysis::default())?;
        Ok(found.answer.is_claim().then_some(found))
    }

    /// Solves the feasibility problem.
    fn find_feasible_point(&mut self, no_objective: &Checker<'_>) -> Result<Outcome> {
        self.say("looking for a feasible point, without the objective");
        self.solve_auxiliary(no_objective)
    }

    /// A first run on a problem that is derived from the caller's.
    fn solve_auxiliary(&mut self, checker: &Checker<'_>) -> Result<Outcome> {
        let first = self.run(checker, FIRST_ATTEMPT, &mut Analysis::default())?;
        self.retry_from_usual_start(checker, first)
    }

    fn find_ray(&mut self, checker: &Checker<'_>) -> Result<Option<Answer>> {
        let Some(recession) = recession_problem(checker.problem) else { return Ok(None) };
        self.say("looking for a ray, without the constants");
        let (mut options, tol) = (self.budget.options.clone(), self.budget.options.tol);
        options.tol = RAY_TOLERANCE;
        let budget = self.budget.with_options(&options);
        let mut driver = Driver { budget, threads: self.threads.clone(), continuation: None, warm_form: None };
        let found = driver.solve_auxiliary(&Checker::new(&recession, checker.restrictions))?.answer;
        self.budget.iterations = driver.budget.iterations;
        let (ray, quality) = checker.certify_ray(&found.x, tol);
        Ok(quality.is_proof(tol).then(|| Answer::unbounded(checker, ray, tol)))
    }
}
