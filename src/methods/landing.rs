//! The last step of a run whose sets are all Newtonian.
//!
//! The predictor's end is then a solution up to the square of the step, but it lies just outside some set, so no
//! iterate could go there. It is moved onto the boundary instead, and measured with the residuals that this leaves.

use super::Observer;
use super::course::Course;
use crate::linalg::vector::{add, combine, rescale};
use crate::newton::{Point, System};
use crate::sets::Geometry;

/// A predictor that is stopped a part `rest` short leaves about `rest^2` of the errors, and this part at least.
const LEAST_LEFT: f64 = 1e-6;
/// It is tried if that is no more than so many times the goal.
const HOPE: f64 = 5.0;
/// The step stops short by this part of the goal, which keeps most rows inside.
const CLEARANCE: f64 = 0.02;

/// Whether the next predictor could end the run.
pub(super) fn is_in_sight(observer: &dyn Observer) -> bool {
    LEAST_LEFT <= HOPE * observer.goal()
}

/// Offers the end of a predictor to the observer, if that promises to be a solution. This uses up the
/// direction's `dx`, and `trial` is room for an `s` and a `y`.
pub(super) fn ends_run(
    system: &mut System<'_>,
    point: &Point,
    course: &mut Course,
    trial: &mut Point,
    observer: &mut dyn Observer,
) -> bool {
    let (goal, rest) = (observer.goal().min(1.0), 1.0 - course.step());
    if rest * rest > HOPE * goal || course.direction.t.abs() > 0.5 {
        return false;
    }
    let step = 1.0 - CLEARANCE * goal;
    let (length, direction) = (course.length(step), &mut course.direction);
    combine(&point.s, length, &direction.ds, &mut trial.s);
    combine(&point.y, length, &direction.dy, &mut trial.y);
    // The observer takes the gap of a set that is no cone for theta mu / 2.
    let (mut gap, mut parameter) = (0.0, 0.0);
    for block in &mut system.sets.blocks {
        let own =
            block.set.land(&mut trial.s[block.rows.clone()], &mut trial.y[block.rows.clone()], (1.0 - step) * point.mu);
        if block.set.geometry() == Geometry::General {
            (gap, parameter) = (gap + own, parameter + block.set.parameter());
        }
    }
    trial.mu = 2.0 * gap.abs() / parameter;
    if !trial.mu.is_finite() {
        return false;
    }
    rescale(length, &mut direction.dx);
    add(1.0, &point.x, &mut direction.dx);
    std::mem::swap(&mut trial.x, &mut direction.dx);
    let is_solution = system.measure_aside(trial, |system| observer.accepts(system, trial));
    std::mem::swap(&mut trial.x, &mut direction.dx);
    is_solution
}
