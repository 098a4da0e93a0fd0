//! Semidefinite blocks that are stated by their nonzeros.

use std::f64::consts::PI;

use dds::{Error, Set, Solution, SparsePattern, Status};
use fastrand::Rng;

use crate::model::{Model, Row, assert_near, constant, minimise, options, sum, x};

type Entries = Vec<((usize, usize), Row)>;

fn with_sparse(model: Model, order: usize, entries: &Entries) -> Model {
    let (places, rows): (Vec<_>, Vec<_>) = entries.iter().cloned().unzip();
    model.with(Set::SparseSemidefinite(SparsePattern::new(order, &places).unwrap()), rows)
}

fn with_whole(model: Model, order: usize, entries: &Entries) -> Model {
    let entry = |i, j| entries.iter().find(|(place, _)| *place == (i, j) || *place == (j, i));
    model.semidefinite(order, |i, j| entry(i, j).map_or(constant(0.0), |(_, row)| row.clone()))
}

fn solve(model: &Model, settings: &[(&str, f64)]) -> Solution {
    dds::solve(&model.problem(), &options(settings)).unwrap()
}

/// A variable on each entry of the diagonal, and 1 on the edges of a cycle, which is not chordal.
fn cycle(n: usize) -> Entries {
    (0..n).flat_map(|i| [((i, i), x(i)), ((i, (i + 1) % n), constant(1.0))]).collect()
}

/// The largest entry of `A'y + c` for this part of `c`, and `b'y`.
fn dual_residual_and_objective(model: &Model, y: &[f64], cost: f64) -> [f64; 2] {
    let mut residual: Vec<f64> = model.c.iter().map(|c| cost * c).collect();
    model.a().entries().for_each(|(row, col, value)| residual[col] += value * y[row]);
    [residual.iter().fold(0.0, |most, r| r.abs().max(most)), model.b().iter().zip(y).map(|(b, y)| b * y).sum()]
}

#[test]
fn an_odd_cycle_has_its_value_and_multiplier_whole_or_split() {
    // The last would take 100 GB whole.
    for (n, presolve) in [(5, 1.0), (61, 0.0), (301, 1.0), (20_001, 1.0)] {
        let model = with_sparse(minimise(vec![1.0; n]), n, &cycle(n));
        let (solution, cosine) = (solve(&model, &[("presolve", presolve)]), (PI / n as f64).cos());
        assert_eq!((solution.status, solution.x.len(), solution.y.len()), (Status::Solved, n, 2 * n));
        assert_near(&[solution.objective / n as f64], &[2.0 * cosine], 1e-7);
        assert_near(&solution.y, &[-1.0, 2.0 * cosine].repeat(n), 1e-6);
    }
}

#[test]
fn random_patterns_agree_with_the_whole_block() {
    for seed in 0..12 {
        let (mut random, n, variables) = (Rng::with_seed(seed), 90, 12);
        let mut row = |b: f64| sum((0..2).map(|_| (random.f64() - 0.5) * x(random.usize(..variables)))) + b;
        // Bands with gaps, in several components, whose rows have their own units. The last row has no entry at all.
        let unit = |i: usize| 10f64.powi((i as i32 * seed as i32) % 3 - 1);
        let places = (0..n - 1).flat_map(|i| [0, 1, 3].map(|k| (i, i + k)));
        let places = places
            .filter(|&(i, j)| j < n - 1 && i / 40 == j / 40 && (i == j || !(i + j + seed as usize).is_multiple_of(7)));
        let entries: Entries =
            places.map(|(i, j)| ((i, j), unit(i) * unit(j) * row(if i == j { 3.0 } else { 0.5 }))).collect();
        let before =
            || minimise((0..variables).map(|k| (k as f64).cos()).collect::<Vec<_>>()).nonnegative([x(0) + 1.0]);
        let after = |model: Model| model.norm((0..variables).map(x), constant(4.0));
        let (sparse, whole) = (after(with_sparse(before(), n, &entries)), after(with_whole(before(), n, &entries)));
        let (solution, expected) = (solve(&sparse, &[]), whole.solve(&options(&[])));
        assert_eq!([solution.status, expected.status], [Status::Solved; 2]);
        assert_eq!(crate::checker::violated(&whole, &solution.x, 1e-7), None);
        let [residual, dual_objective] = dual_residual_and_objective(&sparse, &solution.y, 1.0);
        assert_near(
            &[solution.objective, dual_objective, residual],
            &[expected.objective, expected.objective, 0.0],
            1e-6,
        );
    }
}

#[test]
fn feasibility_is_decided_on_both_sides_of_the_least_diagonal() {
    // Blocks of two or three rows would be semidefinite with far less than the whole cycle needs.
    let n = 101;
    let below =
        |bound: f64| with_sparse(minimise(vec![0.0; n]).nonnegative((0..n).map(|i| -x(i) + bound)), n, &cycle(n));
    let least = 2.0 * (PI / n as f64).cos();
    assert_eq!(solve(&below(least + 1e-4), &[]).status, Status::Solved);
    let model = below(least - 1e-4);
    let solution = solve(&model, &[]);
    assert_eq!(solution.status, Status::Infeasible);
    assert_near(&dual_residual_and_objective(&model, &solution.y, 0.0), &[0.0, 1.0], 1e-7);
    assert_eq!(solution.conflicting_rows, Vec::from_iter(0..3 * n));
}

#[test]
fn a_ray_is_found_only_if_the_whole_direction_is_semidefinite() {
    let n = 101;
    let along = |diagonal: f64| {
        let entries =
            cycle(n).into_iter().map(|((i, j), _)| ((i, j), if i == j { diagonal * x(0) + 1.0 } else { x(0) }));
        solve(&with_sparse(minimise([-1.0]), n, &entries.collect()), &[])
    };
    assert_eq!(along(2.0).status, Status::Unbounded);
    assert_near(&along(1.99).x, &[1.0 / (2.0 * (PI / n as f64).cos() - 1.99)], 1e-5);
}

#[test]
fn a_start_and_a_limit_keep_to_the_callers_rows() {
    let n = 61;
    let mut problem = with_sparse(minimise(vec![1.0; n]), n, &cycle(n)).nonnegative([x(0) - 50.0]).problem();
    let early = dds::solve(&problem, &options(&[("max_iterations", 1.0)])).unwrap();
    assert!(early.y.len() == 2 * n + 1 && early.worst_rows.iter().all(|&row| row == 0 || row == 2 * n));
    let cold = dds::solve(&problem, &options(&[])).unwrap();
    problem.set_start(Some(cold.x.clone()), Some(cold.y.clone())).unwrap();
    let warm = dds::solve(&problem, &options(&[])).unwrap();
    assert_eq!(warm.status, Status::Solved);
    assert_near(&[warm.objective], &[cold.objective], 1e-7);
}

#[test]
fn it_is_written_as_cbf() {
    let path = std::env::temp_dir().join(format!("dds-sparse-block-{}.cbf", std::process::id()));
    dds::write_cbf(&with_sparse(minimise(vec![1.0; 5]), 5, &cycle(5)).problem(), &path).unwrap();
    let read = dds::read(&path, false);
    std::fs::remove_file(path).unwrap();
    assert_near(&[dds::solve(&read.unwrap(), &options(&[])).unwrap().objective], &[10.0 * (PI / 5.0).cos()], 1e-7);
}

#[test]
fn bad_patterns_are_refused_and_so_is_the_check_of_a_pair() {
    let refusal = |entries: &[(usize, usize)]| SparsePattern::new(3, entries).unwrap_err().to_string();
    assert!(refusal(&[(0, 0), (1, 3)]).contains("entry 2 (counting from 1) lies outside a matrix of order 3"));
    assert!(refusal(&[(2, 1), (0, 0), (1, 2)]).contains("entries 1 and 3"));
    let problem = with_sparse(minimise(vec![1.0; 5]), 5, &cycle(5)).problem();
    assert!(matches!(dds::check(&problem, &[2.0; 5], &[0.0; 10]), Err(Error::Unsupported(_))));
}

#[test]
fn a_huge_order_with_few_entries_is_solved_or_refused() {
    let model = with_sparse(minimise([1.0]), i32::MAX as usize, &vec![((7, 7), x(0) - 2.0)]);
    match dds::solve(&model.problem(), &options(&[])) {
        Ok(solution) => assert_near(&solution.x, &[2.0], 1e-7),
        Err(error) => assert!(matches!(error, Error::OutOfMemory { .. })),
    }
}
