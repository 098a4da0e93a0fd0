//! Semidefinite blocks with columns of rank one: those that cost nothing and hold the multiplier to a face, and others.

use std::f64::consts::PI;

use dds::Status::{Infeasible, Solved, Unbounded};
use dds::{Function, Solution};
use fastrand::Rng;

use crate::control::logged;
use crate::model::{Model, Row, assert_near, constant, minimise, options, sum, x};
use crate::normals::signed;

const N: usize = 24;

/// An entry of the Laplacian of a cycle, plus a term `e u' + u e'` that no multiplier with `Y e = 0` sees. With that term,
/// no finite multiple of `e e'` attains the optimum.
fn laplacian(i: usize, j: usize) -> f64 {
    let u = |i: usize| 0.002 * (2.0 * PI * i as f64 / N as f64).cos();
    2.0 * f64::from(i == j) - f64::from(j == i + 1 || j == i + N - 1) + u(i) + u(j)
}

/// The relaxation of the cycle's least bisection, with row and column `i` of its matrix times `scale(i)`.
fn bisection(scale: impl Fn(usize) -> f64, more: impl Fn(usize, usize) -> Row) -> Model {
    let entry = |i: usize, j: usize| f64::from(i == j) * x(i) - 3.0 * x(N) + laplacian(i, j) + more(i, j);
    minimise([vec![1.0; N], vec![0.0; 3]].concat()).semidefinite(N, |i, j| scale(i) * scale(j) * entry(i, j))
}

fn plain() -> Model {
    bisection(|_| 1.0, |_, _| constant(0.0))
}

/// Its value, from the second eigenvalue of the cycle.
fn value() -> f64 {
    -(N as f64) * (2.0 - 2.0 * (2.0 * PI / N as f64).cos())
}

/// Solves in one run, on so many `rows`.
#[track_caller]
fn solved_on(model: &Model, rows: usize) -> Solution {
    let (solution, log) = logged(model, &[]);
    let runs: Vec<_> = log.iter().filter(|line| line.starts_with("solving")).collect();
    assert!(
        solution.status == Solved && matches!(runs[..], [run] if run.contains(&format!(" {rows} rows"))),
        "{log:#?}"
    );
    solution
}

#[test]
fn a_free_multiple_of_an_outer_product_shrinks_its_block() {
    let uneven = bisection(|i| (1.0 + 0.1 * i as f64) * if i % 3 == 0 { -1.0 } else { 1.0 }, |_, _| constant(0.0));
    for model in [plain(), uneven] {
        let solution = solved_on(&model, (N - 1).pow(2));
        assert_near(&[solution.objective], &[value()], 1e-7);
    }
}

#[test]
fn two_of_them_shrink_it_twice() {
    let model = bisection(|_| 1.0, |i, j| if (i + j) % 2 == 0 { x(N + 1) } else { -x(N + 1) });
    assert_near(&[solved_on(&model, (N - 2).pow(2)).objective], &[value()], 1e-7);
}

#[test]
fn the_sets_around_that_block_keep_their_rows() {
    let mut model =
        plain().norm([constant(3.0), constant(4.0)], x(N + 1)).terms([(1.0, Function::Exp, x(N + 1))], x(N + 2));
    model = model.semidefinite(3, |i, j| if i == j { x(N + 2) } else { constant(1.0) });
    model.c[N + 2] = 0.01;
    let solution = solved_on(&model, (N - 1).pow(2) + 3 + 2 + 9);
    assert_near(&[solution.objective], &[value() + 0.01 * 5f64.exp()], 1e-7);
}

#[test]
fn so_does_a_matrix_variable_whose_entries_sum_to_zero() {
    let pairs = || (0..N).flat_map(|j| (0..=j).map(move |i| (i, j)));
    let (entry, count) = (|i: usize, j: usize| x(j * (j + 1) / 2 + i), |i, j| if i == j { 1.0 } else { 2.0 });
    let model =
        minimise(pairs().map(|(i, j)| count(i, j) * laplacian(i, j)).collect::<Vec<_>>()).semidefinite(N, entry);
    let model =
        model.zero((0..N).map(|i| entry(i, i) - 1.0)).zero([sum(pairs().map(|(i, j)| count(i, j) * entry(i, j)))]);
    assert_near(&[solved_on(&model, (N - 1).pow(2)).objective], &[-value()], 1e-7);
}

#[test]
fn certificates_come_back_from_a_face() {
    plain().norm([x(N + 1), constant(2.0)], 1.0).ends(Infeasible);
    let mut falling = plain();
    falling.c[3] = -1.0;
    falling.ends(Unbounded);
}

#[test]
fn a_face_without_an_interior_is_not_taken() {
    // On the complement of e the constant is 0, yet no multiple of e e' makes the matrix semidefinite.
    let model = minimise([0.0]).semidefinite(4, |i, j| x(0) + (i + j) as f64);
    let (_, log) = logged(&model, &[]);
    let runs: Vec<_> = log.iter().filter(|line| line.starts_with("solving")).collect();
    assert!(!runs.is_empty() && runs.iter().all(|run| run.contains(" 16 rows")), "{log:#?}");
}

#[test]
fn dense_columns_of_rank_one_beside_others() {
    // Phase retrieval: the squares of many products with z fix z z', and the value is minus its trace.
    let (n, m, rng) = (12, 70, &mut Rng::with_seed(5));
    let (z, a) = (signed(rng, n), signed(rng, n * m));
    let mut c: Vec<f64> = a.chunks(n).map(|a| -a.iter().zip(&z).map(|(a, z)| a * z).sum::<f64>().powi(2)).collect();
    c.extend([-z[0] * z[0], -z.iter().sum::<f64>().powi(2) - z[1] * z[1]]);
    let model = minimise(c).semidefinite(n, |i, j| {
        let others = f64::from((i, j) == (0, 0)) * x(m) + (1.0 + f64::from((i, j) == (1, 1))) * x(m + 1);
        f64::from(i == j) - others - sum((0..m).map(|k| a[k * n + i] * a[k * n + j] * x(k)))
    });
    model.has_value(-z.iter().map(|z| z * z).sum::<f64>());
    assert!(model.solve(&options(&[])).iterations <= 15);
}
