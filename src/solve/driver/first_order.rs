//! A run of a first-order method. It ends with an answer that has passed the same checks as any other, or hands over to
//! the interior-point method as soon as that looks like the faster way.

use super::tuning::{
    CHECK_RATIO, DIVERGED, DIVERGED_GAP, FIRST_CHECK, LEAST_CHECK_PROGRESS, LEAST_SHARE, MOST_SHARE, RATE_WINDOW,
};
use crate::linalg::vector::largest;
use crate::methods::first_order::{Candidate, Progress};
use crate::newton::Point;
use crate::solve::answer::Answer;
use crate::solve::termination::{Context, Proof};

/// The error after so many nanoseconds of work.
struct Record {
    work: f64,
    error: f64,
}

pub(super) enum Ending {
    Answer(Answer),
    /// The interior-point method is to take over, from this point if there is one.
    HandOver(Option<Point>),
}

/// How the run ends, and the iterations that it made.
pub(super) fn run(context: Context<'_>, candidate: Candidate<'_>) -> (Ending, usize) {
    let (Candidate { name, mut method, alternative }, budget, tol) = (candidate, context.budget, context.tol());
    budget.options.say(format_args!("trying {name}, which needs no Schur complement"));
    context.log_heading();
    let (mut history, mut next_check, mut iterations) = (Vec::<Record>::new(), FIRST_CHECK * tol, 0);
    let mut limit = budget.exhausted(0);
    while limit.is_none() {
        let Some(progress) = method.advance(&|| budget.exhausted(iterations).is_some()) else { break };
        let Progress { objective, dual_objective, primal, dual, may_pass, work } = progress;
        let gap = (objective - dual_objective).abs() / (objective.abs() + context.postsolve.objective_unit());
        let error = largest(&[primal, dual]);
        iterations += 1;
        context.log_line(iterations, [objective, dual_objective], [primal, dual], gap, 1.0);
        let is_diverging = primal.min(dual) <= DIVERGED && gap >= DIVERGED_GAP;
        if is_diverging {
            let (x, y) = method.pair();
            let certificate =
                context.certificate(&x, &y, if primal < dual { Proof::Ray } else { Proof::Infeasibility });
            if certificate.quality.is_final(tol) && !certificate.is_slight(context) {
                return (Ending::Answer(certificate.answer(context)), iterations);
            }
        }
        if may_pass && error <= next_check {
            let (x, y) = method.pair();
            let answer = context.solution(&x, &y);
            let optimality = &answer.optimality;
            let excess = optimality.target_error((optimality.objective - optimality.dual_objective).abs()) / tol;
            if answer.is_claim() && excess <= 1.0 {
                return (Ending::Answer(answer), iterations);
            }
            next_check = error * (CHECK_RATIO / excess).min(LEAST_CHECK_PROGRESS);
        }
        // Iterates that diverge make progress towards a certificate.
        let error = if gap >= DIVERGED_GAP { primal.min(dual) } else { error };
        history.push(Record { work, error });
        // The interior-point method keeps half of the iterations, unless the caller has limited them.
        let is_half_spent =
            budget.options.max_iterations.is_none() && 2 * iterations >= budget.options.max_iterations();
        if alternative.is_finite() && (is_half_spent || is_too_slow(&history, next_check.min(tol), alternative)) {
            break;
        }
        limit = budget.exhausted(iterations);
    }
    let Some(status) = limit else {
        budget.options.say(format_args!("the run ends: the interior-point method is likely to be faster"));
        return (Ending::HandOver(method.central_point()), iterations);
    };
    let (x, y) = method.pair();
    (Ending::Answer(Answer { status, ..context.solution(&x, &y) }), iterations)
}

/// Whether the work to reach the `target`, at the recent rate, is more than the `alternative`.
fn is_too_slow(history: &[Record], target: f64, alternative: f64) -> bool {
    let work = history[history.len() - 1].work;
    let (earlier, recent) = history.split_at(history.partition_point(|record| record.work <= RATE_WINDOW * work));
    // The errors do not fall steadily, so each stretch counts with its least.
    let least = |records: &[Record]| records.iter().map(|record| record.error).fold(f64::INFINITY, f64::min);
    let (before, now) = (least(&earlier[earlier.len() / 2..]), least(recent));
    let remaining = (1.0 - RATE_WINDOW) * work * (now / target).ln().max(1.0) / (before / now).ln().max(0.0);
    work > MOST_SHARE * alternative || (work > LEAST_SHARE * alternative && remaining > alternative)
}
