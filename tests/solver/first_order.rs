//! Blocks so large that splitting, or a low-rank factor, goes before the interior-point method.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use dds::{Function, Set, Solution, Status};

use crate::faces::with_unattained_optimum;
use crate::model::{Model, Row, assert_near, constant, minimise, options, sum, x};

const ORDER: usize = 56;
const ENTRIES: usize = ORDER * (ORDER + 1) / 2;

/// An entry of the matrix variable.
fn entry(i: usize, j: usize) -> Row {
    x(i.max(j) * (i.max(j) + 1) / 2 + i.min(j))
}

fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..ORDER).flat_map(|j| (0..=j).map(move |i| (i, j)))
}

/// The verified solution, and the log.
fn solve(model: &Model, settings: &[(&str, f64)]) -> (Solution, String) {
    let (log, mut options) = (Arc::new(Mutex::new(String::new())), options(settings));
    let written = log.clone();
    options.on_log(move |line| {
        println!("{line}");
        written.lock().unwrap().push_str(line);
    });
    let solution = model.solve(&options);
    (solution, log.lock().unwrap().clone())
}

#[track_caller]
fn solve_by(method: &str, model: &Model, status: Status) -> Solution {
    let (solution, log) = solve(model, &[]);
    assert!(log.contains(method) && !log.contains("multiply-adds"), "another method was used");
    assert_eq!(solution.status, status);
    solution
}

/// `unit` times the matrix with 1 on the diagonal and -1 elsewhere. Its eigenvalues are `2 - ORDER` once, and otherwise 2.
fn indefinite(unit: f64) -> impl Fn(usize, usize) -> f64 {
    move |i, j| if i == j { unit } else { -unit }
}

/// The semidefinite matrix that is nearest to that, in the Frobenius norm.
fn nearest(unit: f64) -> Model {
    let difference = |(i, j)| f64::sqrt(if i == j { 1.0 } else { 2.0 }) * (entry(i, j) - indefinite(unit)(i, j));
    let c: Vec<f64> = (0..=ENTRIES).map(|k| f64::from(k == ENTRIES)).collect();
    minimise(c).norm(pairs().map(difference), x(ENTRIES)).semidefinite(ORDER, entry)
}

#[test]
fn splitting_finds_the_nearest_semidefinite_matrix_in_any_units() {
    for unit in [1e-5, 1.0, 1e6] {
        let solution = solve_by("splitting", &nearest(unit), Status::Solved);
        assert_near(&[solution.objective / unit], &[ORDER as f64 - 2.0], 1e-7);
    }
}

#[test]
fn splitting_takes_a_quadratic_objective_and_equalities() {
    // The nearest correlation matrix has -1 / (ORDER - 1) off the diagonal.
    let mut model = minimise(vec![1.0; ENTRIES]).zero((0..ORDER).map(|i| entry(i, i) - 1.0)).semidefinite(ORDER, entry);
    model.p = (0..ENTRIES).map(|k| (k, k, 1.0)).collect();
    let solution = solve_by("splitting", &model, Status::Solved);
    assert_near(&[entry(3, 7).times(&solution.x)], &[-1.0 / (ORDER as f64 - 1.0)], 1e-7);
}

#[test]
fn splitting_takes_a_small_block_whose_entries_have_many_terms() {
    // The least trace of X with A'X + XA + I <= 0. For A = K - 2I with a skew K, that is X = I / 4.
    let n = 36;
    let a = |i: usize, j: usize| if i == j { -2.0 } else { (i as f64 - j as f64).sin() / (1 + i * j % 5) as f64 / 4.0 };
    let lyapunov = |i, j| -sum((0..n).map(|k| a(k, i) * entry(k, j) + a(k, j) * entry(i, k))) - f64::from(i == j);
    let trace: Vec<f64> = pairs().take(n * (n + 1) / 2).map(|(i, j)| f64::from(i == j)).collect();
    let model = minimise(trace).semidefinite(n, entry).semidefinite(n, lyapunov);
    assert_near(&[solve_by("splitting", &model, Status::Solved).objective], &[n as f64 / 4.0], 1e-7);
}

#[test]
fn splitting_takes_logarithms() {
    // The largest sum of the logarithms of the diagonal, with a trace of 1 and no negative entry.
    let c: Vec<f64> = (0..=ENTRIES).map(|k| f64::from(k == ENTRIES)).collect();
    let model = minimise(c)
        .zero([sum((0..ORDER).map(|i| entry(i, i))) - 1.0])
        .nonnegative(pairs().map(|(i, j)| entry(i, j)))
        .terms((0..ORDER).map(|i| (1.0, Function::NegativeLog, entry(i, i))), x(ENTRIES))
        .semidefinite(ORDER, entry);
    let expected = ORDER as f64 * (ORDER as f64).ln();
    assert_near(&[solve_by("splitting", &model, Status::Solved).objective], &[expected], 1e-7);
}

#[test]
fn splitting_proves_infeasibility_and_unboundedness() {
    let trace: Vec<f64> = pairs().map(|(i, j)| f64::from(i == j)).collect();
    let near = |(i, j)| [1.0, -1.0].map(|sign| sign * (entry(i, j) - indefinite(1.0)(i, j)) + 0.5);
    let model = minimise(trace).nonnegative(pairs().flat_map(near)).semidefinite(ORDER, entry);
    solve_by("splitting", &model, Status::Infeasible);
    let falling: Vec<f64> = pairs().map(|(i, j)| indefinite(1.0)(i, j)).collect();
    let model = minimise(falling).nonnegative(pairs().map(|(i, j)| entry(i, j) + 1.0)).semidefinite(ORDER, entry);
    solve_by("splitting", &model, Status::Unbounded);
}

#[test]
fn splitting_hands_over_if_it_is_slow() {
    // The Hilbert matrix has eigenvalues of all sizes, between which splitting finds no penalty.
    let c: Vec<f64> = pairs().map(|(i, j)| if i == j { 1.0 } else { 2.0 } / (1 + i + j) as f64).collect();
    let model = minimise(c)
        .zero([sum((0..ORDER).map(|i| 1.2_f64.powi(i as i32) * entry(i, i))) - 1.0])
        .nonnegative(pairs().map(|(i, j)| entry(i, j) + 1e-4 / (1 + i * j) as f64))
        .semidefinite(ORDER, entry);
    let (solution, log) = solve(&model, &[]);
    assert!(log.contains("splitting") && log.contains("multiply-adds"));
    assert_eq!(solution.status, Status::Solved);
}

/// Points without clusters make the relaxation of k-means degenerate. The norm adds a second-order cone.
fn degenerate_clustering() -> Model {
    let point = |i: usize| [1.0, 2.3, 3.7].map(|rate: f64| (rate * (i * i) as f64).sin());
    let distance = |(i, j)| point(i).iter().zip(point(j)).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    minimise(pairs().map(distance).collect::<Vec<_>>())
        .zero((0..ORDER).map(|i| sum((0..ORDER).map(|j| entry(i, j))) - 1.0))
        .zero([sum((0..ORDER).map(|i| entry(i, i))) - 4.0])
        .nonnegative(pairs().map(|(i, j)| entry(i, j)))
        .norm([entry(0, 0), entry(1, 1), entry(2, 2)], constant(0.1))
        .semidefinite(ORDER, entry)
}

#[test]
fn the_interior_point_method_goes_on_where_splitting_has_stalled() {
    let (solution, log) = solve(&degenerate_clustering(), &[]);
    assert_eq!(solution.status, Status::Solved);
    // The first objective of the interior-point method follows the heading and the number of the iteration.
    let (_, interior) = log.split_once("multiply-adds").expect("splitting hands over");
    let first: f64 = interior.split_whitespace().skip_while(|&word| word != "time").nth(2).unwrap().parse().unwrap();
    assert_near(&[first], &[solution.objective], 1e-3);
    assert!(!log.contains("again"));
}

#[test]
fn a_face_is_tried_before_the_usual_start() {
    let (model, value) = with_unattained_optimum(degenerate_clustering(), pairs().count(), false);
    let (solution, log) = solve(&model, &[]);
    assert!(solution.status == Status::Solved && log.contains("on a face") && !log.contains("usual start"), "{log}");
    assert_near(&[solution.objective], &[solve(&degenerate_clustering(), &[]).0.objective + value], 1e-7);
}

#[test]
fn splitting_solves_what_no_memory_could_factor() {
    // The Schur complement would take 50 GB. The least trace is that of the matrix of ones.
    let n = 400;
    let lower = || (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
    let model = minimise(lower().map(|(i, j)| f64::from(i == j)).collect::<Vec<_>>())
        .nonnegative(lower().map(|(i, j)| entry(i, j) - 1.0))
        .semidefinite(n, entry);
    assert_near(&[solve_by("splitting", &model, Status::Solved).objective], &[n as f64], 1e-7);
}

#[test]
fn splitting_goes_on_from_a_warm_start() {
    let model = nearest(1.0).nonnegative(pairs().map(|(i, j)| entry(i, j) + 0.05 / (1 + i * j % 7) as f64));
    let (cold, mut problem) = (solve_by("splitting", &model, Status::Solved), model.problem());
    problem.set_start(Some(cold.x.clone()), Some(cold.y.clone())).unwrap();
    let warm = dds::solve(&problem, &options(&[])).unwrap();
    model.verify(&warm);
    assert_eq!(warm.status, Status::Solved);
    assert!(warm.iterations <= 2 && cold.iterations >= 5, "{} and {}", warm.iterations, cold.iterations);
}

#[test]
fn splitting_keeps_to_the_limits() {
    for (limit, status) in [("max_iterations", Status::IterationLimit), ("time_limit", Status::TimeLimit)] {
        let (solution, _) = solve(&nearest(1.0), &[(limit, 0.0)]);
        assert_eq!((solution.status, solution.iterations), (status, 0));
    }
    let (solution, _) = solve(&nearest(1.0), &[("max_iterations", 1.0)]);
    assert_eq!((solution.status, solution.iterations), (Status::IterationLimit, 1));
}

#[test]
fn splitting_hears_a_stop_that_is_asked_for_once() {
    for call in 0..6 {
        let (calls, mut options) = (AtomicUsize::new(0), options(&[]));
        options.on_stop(move || calls.fetch_add(1, Ordering::Relaxed) == call);
        assert_eq!(nearest(1.0).solve(&options).status, Status::Interrupted);
    }
}

/// The graph on `n` nodes in a ring, each joined to those at these distances.
fn is_edge(n: usize, i: usize, j: usize) -> bool {
    [1, 17, 55, 108].contains(&i.abs_diff(j).min(n - i.abs_diff(j)))
}

/// For such a graph the least `<C, Z>` with a unit diagonal is `n` times the least eigenvalue of its adjacency matrix `C`.
fn least_value(n: usize) -> f64 {
    let eigenvalue =
        |k: usize| (0..n).filter(|&j| is_edge(n, 0, j)).map(|j| (2.0 * PI * (j * k) as f64 / n as f64).cos()).sum();
    n as f64 * (0..n).map(eigenvalue).fold(0.0, f64::min)
}

#[test]
fn a_low_rank_factor_solves_the_relaxation_of_a_maximum_cut() {
    let n = 401;
    // Each variable has its own units.
    let unit = |i: usize| (1 + i % 7) as f64;
    let block = |i, j| if i == j { unit(i) * x(i) } else { constant(f64::from(is_edge(n, i, j))) };
    let model = minimise((0..n).map(unit).collect::<Vec<_>>()).semidefinite(n, block);
    assert_near(&[solve_by("low-rank", &model, Status::Solved).objective], &[-least_value(n)], 1e-7);

    let lower = || (0..n).flat_map(|j| (0..=j).map(move |i| (i, j)));
    let c: Vec<f64> = lower().map(|(i, j)| 2.0 * f64::from(is_edge(n, i, j))).collect();
    let model = minimise(c).with(Set::Equal(n), (0..n).map(|i| entry(i, i) - 1.0)).semidefinite(n, entry);
    assert_near(&[solve_by("low-rank", &model, Status::Solved).objective], &[least_value(n)], 1e-7);
}
