//! Solving again with new data, and starting from a given point.

use dds::Function::{Entropy, Exp, NegativeLog};
use dds::{Problem, Set, Solution, Status, Workspace};
use fastrand::Rng;

use crate::checker::violated;
use crate::control::mixed;
use crate::model::{Model, Row, assert_near, constant, minimise, options, sum, x};
use crate::normals::signed;

const FEATURES: usize = 20;
const SAMPLES: usize = 40;

/// A regression with a penalty on the 1-norm. The variables are the weights, their bounds, and the loss.
fn regression(seed: u64, penalty: f64, exponential: bool) -> Model {
    let (rng, loss) = (&mut Rng::with_seed(seed), x(2 * FEATURES));
    let residual = |_| {
        let a = signed(rng, FEATURES);
        Row { b: a[0] - 2.0 * a[1] + a[2] + rng.f64() - 0.5, a: a.into_iter().enumerate().collect() }
    };
    let residuals: Vec<Row> = (0..SAMPLES).map(residual).collect();
    let model = minimise([vec![0.0; FEATURES], vec![penalty; FEATURES], vec![1.0]].concat())
        .nonnegative((0..FEATURES).flat_map(|j| [x(FEATURES + j) - x(j), x(FEATURES + j) + x(j)]));
    if exponential {
        model.terms(residuals.into_iter().map(|row| (1.0, Exp, row)), loss)
    } else {
        model.norm(residuals, loss)
    }
}

/// Solves `problem`, which has been changed into `model`, and compares the answer with that of a new solve.
#[track_caller]
fn solve_again(workspace: &mut Workspace, problem: &Problem, model: &Model, status: Status) -> Solution {
    let (again, fresh) = (workspace.solve(problem, &options(&[])).unwrap(), model.solve(&options(&[])));
    model.verify(&again);
    assert_eq!([again.status, fresh.status], [status; 2]);
    if status == Status::Solved {
        assert_near(&[again.objective], &[fresh.objective], 1e-6);
    }
    again
}

#[test]
fn new_c_b_and_a() {
    for exponential in [false, true] {
        let (mut model, other) = (regression(1, 0.5, exponential), regression(2, 0.5, exponential));
        let (mut problem, workspace) = (model.problem(), &mut Workspace::default());
        let mut values = vec![solve_again(workspace, &problem, &model, Status::Solved).objective];
        model.c = regression(1, 0.1, exponential).c;
        problem.set_c(model.c.clone()).unwrap();
        values.push(solve_again(workspace, &problem, &model, Status::Solved).objective);
        model.rows.iter_mut().zip(&other.rows).for_each(|(row, other)| row.b = other.b);
        problem.set_b(model.b()).unwrap();
        values.push(solve_again(workspace, &problem, &model, Status::Solved).objective);
        model.rows = other.rows;
        problem.set_a(model.a()).unwrap();
        values.push(solve_again(workspace, &problem, &model, Status::Solved).objective);
        model.rows.iter_mut().skip(2 * FEATURES + 1).step_by(2).for_each(|row| row.a.truncate(5));
        problem.set_a(model.a()).unwrap();
        values.push(solve_again(workspace, &problem, &model, Status::Solved).objective);
        assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() > 1e-3), "{values:?}");
    }
}

#[test]
fn new_data_that_change_the_status_and_the_presolve() {
    let model = |c: f64, width: f64| {
        minimise([1.0, 1.0, c]).nonnegative([x(0) - x(1), width - x(0) + x(1)]).norm([x(0) - 1.0, x(1)], x(2))
    };
    let (mut problem, workspace) = (model(2.0, 1.0).problem(), &mut Workspace::default());
    let steps = [(2.0, 1.0, Status::Solved), (2.0, 0.0, Status::Solved), (2.0, -1.0, Status::Infeasible)];
    for (c, width, status) in steps.into_iter().chain([(1.0, 1.0, Status::Unbounded), (2.0, 1.0, Status::Solved)]) {
        let model = model(c, width);
        problem.set_c(model.c.clone()).unwrap();
        problem.set_b(model.b()).unwrap();
        let solution = solve_again(workspace, &problem, &model, status);
        // Even a certificate must do no harm as the next start.
        problem.set_start(Some(solution.x), Some(solution.y)).unwrap();
    }
}

#[test]
fn one_workspace_takes_unrelated_problems() {
    let workspace = &mut Workspace::default();
    for (variables, sets) in [(10, 12), (10, 13), (30, 12), (10, 12)] {
        let model = mixed(Status::Solved, variables, sets);
        solve_again(workspace, &model.problem(), &model, Status::Solved);
    }
}

fn check_warm_path(exponential: bool) {
    let (mut problem, workspace) = (regression(1, 1.0, exponential).problem(), &mut Workspace::default());
    let (mut warm, mut cold) = (0, 0);
    for step in 0..15 {
        let model = regression(1, 0.9f64.powi(step), exponential);
        problem.set_c(model.c.clone()).unwrap();
        let solution = solve_again(workspace, &problem, &model, Status::Solved);
        (warm, cold) = (warm + solution.iterations, cold + model.solve(&options(&[("verbose", 0.0)])).iterations);
        problem.set_start(Some(solution.x), Some(solution.y)).unwrap();
    }
    println!("{warm} iterations warm, {cold} cold");
    assert!(10 * warm <= 9 * cold, "{warm} iterations warm, {cold} cold");
}

#[test]
fn a_warm_start_shortens_a_path_over_a_cone() {
    check_warm_path(false);
}

#[test]
fn a_warm_start_shortens_a_path_over_exponentials() {
    check_warm_path(true);
}

#[test]
fn a_bad_start_is_only_a_hint() {
    let (model, rng) = (mixed(Status::Solved, 10, 12), &mut Rng::with_seed(5));
    for (size, with_y) in [(0.0, true), (1.0, false), (1.0, true), (1e6, false), (1e6, true)] {
        let mut wild = |count: usize| signed(rng, count).iter().map(|entry| size * entry).collect::<Vec<f64>>();
        let mut problem = model.problem();
        problem.set_start(Some(wild(10)), with_y.then(|| wild(model.rows.len()))).unwrap();
        solve_again(&mut Workspace::default(), &problem, &model, Status::Solved);
    }
}

/// From a strictly feasible `start`, every limit must give a feasible point, and the later ones a lower one.
fn check_feasible_iterates(model: &Model, start: &[f64]) {
    assert_eq!(violated(model, start, 1e-15), None);
    let mut problem = model.problem();
    problem.set_start(Some(start.to_vec()), None).unwrap();
    let values = [0.0, 1.0, 2.0, 3.0, 5.0, 100.0].map(|limit| {
        let solution = dds::solve(&problem, &options(&[("max_iterations", limit)])).unwrap();
        model.verify(&solution);
        assert_eq!(violated(model, &solution.x, 1e-9), None, "after {limit} iterations");
        solution.objective
    });
    assert!(values[4] < values[0], "{values:?}");
    model.has_value(values[5]);
}

#[test]
fn a_feasible_start_stays_feasible_in_cones() {
    let entry = |i: usize, j: usize| if i == j { constant(1.0) } else { x(i + j - 1) };
    let model = minimise([1.0, 2.0, -1.0]).semidefinite(3, entry).norm((0..3).map(x), 1.2).between(-0.5, x(1), 0.3);
    check_feasible_iterates(&model.zero([x(0) + x(2) - 0.25]), &[0.125, 0.0, 0.125]);
}

#[test]
fn a_feasible_start_stays_feasible_in_curved_sets() {
    let model = minimise([1.0, -2.0, 3.0])
        .terms([(1.0, Entropy, x(0)), (2.0, Exp, x(1)), (1.0, NegativeLog, x(2))], 9.0)
        .with(Set::Quadratic(2), [constant(-9.0), x(0), x(2)])
        .with(Set::MatrixNorm { m: 1, n: 2 }, [x(0), x(1), x(2) + 4.0]);
    check_feasible_iterates(&model, &[1.0, 0.5, 1.0]);
}

#[test]
fn a_feasible_start_stays_feasible_in_sets_that_are_split() {
    let model = minimise([1.0, 2.0, 3.0, -1.0])
        .with(Set::Power { alpha: vec![0.2, 0.3, 0.5], m: 2 }, [x(0), x(1), x(2), x(3), constant(0.5)])
        .with(Set::RelativeEntropy(2), [constant(-1.0), x(0), x(1), x(2), constant(1.0)])
        .with(Set::Rotated(1), [x(0), x(1), x(3)])
        .nonnegative([10.0 - sum((0..4).map(x))]);
    check_feasible_iterates(&model, &[1.0, 1.0, 1.0, 0.0]);
}

#[test]
fn what_a_warm_quadratic_program_keeps_changes_no_digit() {
    let (n, rng) = (12, &mut Rng::with_seed(3));
    let rows: Vec<Row> =
        (0..n + 6).map(|_| Row { b: 0.0, a: signed(rng, n).into_iter().enumerate().collect() }).collect();
    let (workspace, mut start, mut iterations) = (&mut Workspace::default(), None, 0);
    for step in 0..24 {
        // The data drift, and now and then their size, a bound or a matrix jumps.
        let (shift, size) = (0.01 * f64::from(step), if step / 6 == 1 { 1e4 } else { 1.0 });
        let (width, stretch) = (if step < 15 { 0.5 } else { 0.2 }, if step < 20 { 1.0 } else { 3.0 });
        let model = minimise((0..n).map(|k| size * (k as f64 + shift).sin()).collect::<Vec<_>>())
            .zero([rows[0].clone() + shift])
            .between(-width, stretch * rows[1].clone() + shift, width)
            .with(Set::LessEqual(3), rows[2..5].iter().map(|row| row.clone() + 0.3 + shift))
            .nonnegative([rows[5].clone() + if step == 13 { 1e9 } else { 0.1 }]);
        let model = rows[6..]
            .iter()
            .zip(0..)
            .fold(model, |model, (row, k)| model.plus_half_square(&(row.clone() + 2.0 * x(k))));
        let mut problem = model.problem();
        let (x0, y0) = start.unzip();
        problem.set_start(x0, y0).unwrap();
        let (again, fresh) =
            (workspace.solve(&problem, &options(&[])).unwrap(), dds::solve(&problem, &options(&[])).unwrap());
        model.verify(&again);
        assert_eq!((again.status, &again.x, &again.y), (Status::Solved, &fresh.x, &fresh.y), "step {step}");
        (start, iterations) = (Some((again.x, again.y)), iterations + again.iterations);
    }
    assert!(iterations < 4 * 24, "{iterations}");
}
