//! The runs that follow one without a claim. Some correct what it has shown to be wrong with the data, and some have
//! safer settings.

use super::run::{Attempt, Driver, FIRST_ATTEMPT, promises_feasibility};
use super::tuning::{
    CAUTIOUS_REGULARISATION, EQUALITY_ROUNDING, LAST_REGULARISATION, MAX_RESCALED_RUNS, RESCALING_GROWTH,
    RESCALING_ITERATION_SHARE,
};
use crate::certify::Checker;
use crate::linalg::vector::largest;
use crate::model::{Problem, Result, Status};
use crate::newton::Analysis;
use crate::solve::termination::{Outcome, Reason};
use crate::transform::PresolveLevel;

const CAUTIOUS: Attempt<'static> = Attempt {
    level: PresolveLevel::Reformulate,
    cautious: true,
    regularisation_factor: CAUTIOUS_REGULARISATION,
    from_start: false,
    ..FIRST_ATTEMPT
};
const AS_GIVEN: Attempt<'static> =
    Attempt { level: PresolveLevel::None, regularisation_factor: LAST_REGULARISATION, ..CAUTIOUS };

/// The problem with the constants of its equalities changed so that `x` meets them, if it misses any by more than rounding.
fn consistent_at(problem: &Problem, x: &[f64]) -> Option<Problem> {
    let (mut perturbed, mut rows, mut differs) = (problem.clone(), vec![0.0; problem.rows()], false);
    problem.a.add_product(1.0, x, &mut rows);
    for (row, value) in problem.equalities() {
        perturbed.b[row] = value - rows[row];
        differs |= (perturbed.b[row] - problem.b[row]).abs() > EQUALITY_ROUNDING * (problem.b[row] - value).abs();
    }
    differs.then_some(perturbed)
}

impl Driver<'_> {
    /// Repeats a first run that went on from the point of a first-order method, and made no claim.
    pub(super) fn retry_from_usual_start(&mut self, checker: &Checker<'_>, mut first: Outcome) -> Result<Outcome> {
        if first.was_resumed {
            self.run_again(checker, "from the usual start", FIRST_ATTEMPT, &mut first)?;
        }
        Ok(first)
    }

    /// Follows a run with others, until one ends in a claim or at a limit. The answer is that, or else the best pair.
    pub(super) fn retry(&mut self, checker: &Checker<'_>, mut best: Outcome) -> Result<Outcome> {
        // Equalities that repeat each other up to their last digits drive the multipliers away, however feasible x is.
        let may_conflict = match best.reason {
            Reason::SlightConflict => true,
            Reason::NoProgress | Reason::Diverged => best.answer.optimality.primal <= self.budget.options.tol,
            _ => false,
        };
        if may_conflict
            && best.answer.is_open()
            && let Some(perturbed) = consistent_at(checker.problem, &best.answer.x)
        {
            self.run_again(
                checker,
                "with equalities that agree",
                Attempt { perturbed: Some(&perturbed), ..FIRST_ATTEMPT },
                &mut best,
            )?;
        }
        // A run that came near has had the right units, more likely than not.
        let came_near = best.answer.status == Status::Inaccurate;
        if came_near {
            self.run_again(checker, "with safer settings", CAUTIOUS, &mut best)?;
        }
        self.retry_rescaled(checker, &mut best)?;
        if !came_near {
            self.run_again(checker, "with safer settings", CAUTIOUS, &mut best)?;
        }
        self.run_again(checker, "without presolve, and with more regularisation", AS_GIVEN, &mut best)?;
        Ok(best)
    }

    /// Runs in the units of the last iterate, for as long as each run takes that much further.
    fn retry_rescaled(&mut self, checker: &Checker<'_>, best: &mut Outcome) -> Result<()> {
        for _ in 0..MAX_RESCALED_RUNS {
            let units = best.last.clone();
            let attempt = Attempt { units: Some(&units), from_start: false, ..FIRST_ATTEMPT };
            self.run_again(checker, "in the units of the last iterate", attempt, best)?;
            let least = if best.answer.status == Status::Inaccurate { largest(&units) } else { 0.0 };
            let has_grown =
                units.iter().zip(&best.last).any(|(old, new)| new.abs() > RESCALING_GROWTH * old.abs().max(least));
            if !has_grown
                || self.budget.iterations as f64
                    > RESCALING_ITERATION_SHARE * self.budget.options.max_iterations() as f64
            {
                break;
            }
        }
        Ok(())
    }

    /// Makes another run if `best` is still open, and keeps its answer if that is a claim or a better pair.
    fn run_again(&mut self, checker: &Checker<'_>, how: &str, attempt: Attempt<'_>, best: &mut Outcome) -> Result<()> {
        if !best.answer.is_open() || self.budget.has_spent_default_iterations() {
            return Ok(());
        }
        self.say(&format!("trying again {how}"));
        let attempt = Attempt { hides_descent: best.hides_descent, tries_first_order: false, ..attempt };
        let Outcome { answer, hides_descent, last, .. } = self.run(checker, attempt, &mut Analysis::default())?;
        (best.hides_descent, best.last) = (hides_descent, last);
        // The status of a run that has ended by itself says more than a limit that the caller did not set.
        if answer.status == Status::IterationLimit && self.budget.has_spent_default_iterations() {
            return Ok(());
        }
        let is_better = answer.optimality.worst() < best.answer.optimality.worst();
        if answer.is_claim() || (is_better && !promises_feasibility(checker.problem)) {
            best.answer = answer;
        } else if answer.hit_a_limit() {
            best.answer.status = answer.status;
        }
        Ok(())
    }
}
