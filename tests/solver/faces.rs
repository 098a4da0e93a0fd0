//! Problems without an interior, on either side, which facial reduction gives one.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use dds::Status::{Infeasible, Interrupted, Solved, Unbounded};
use dds::{KrausOperator, Matrix, MatrixCone, MatrixFunction, Set, Solution};

use crate::control::logged;
use crate::model::{Model, Row, assert_near, constant, minimise, options, sum, x};

/// A complex number.
type Complex = (f64, f64);

/// A matrix variable, whose entries are the variables from `first` on.
#[derive(Clone, Copy)]
struct Variable {
    n: usize,
    first: usize,
    is_complex: bool,
}

impl Variable {
    fn end(self) -> usize {
        self.first + if self.is_complex { self.n * self.n } else { self.n * (self.n + 1) / 2 }
    }

    /// The stored entry.
    fn at(self, i: usize, j: usize) -> Row {
        x(self.first + if self.is_complex { j * self.n + i } else { i.max(j) * (i.max(j) + 1) / 2 + i.min(j) })
    }

    fn rows(self) -> Vec<Row> {
        stored(self.n, |i, j| self.at(i, j))
    }

    fn cone(self, n: usize) -> Set {
        if self.is_complex { Set::Hermitian(n) } else { Set::Semidefinite(n) }
    }

    fn set(self, function: MatrixFunction, order: usize) -> Set {
        Set::MatrixCone(MatrixCone { function, order, is_complex: self.is_complex })
    }
}

fn stored(n: usize, entry: impl Fn(usize, usize) -> Row) -> Vec<Row> {
    (0..n * n).map(|k| entry(k % n, k / n)).collect()
}

/// The coefficients of so many variables in a row.
fn costs(row: &Row, variables: usize) -> Vec<f64> {
    (0..variables).map(|k| row.a.iter().filter(|term| term.0 == k).map(|term| term.1).sum()).collect()
}

/// The stored entry of `v v'`.
fn outer(v: &[Complex], i: usize, j: usize) -> f64 {
    v[i].0 * v[j].0 + v[i].1 * v[j].1 + v[i].1 * v[j].0 - v[i].0 * v[j].1
}

/// The squared magnitudes of the entries of [`pure_state`].
const WEIGHTS: [f64; 3] = [0.5, 0.3, 0.2];

fn pure_state(is_complex: bool) -> [Complex; 3] {
    std::array::from_fn(|a| {
        let phase = if is_complex { 0.7 * a as f64 } else { 0.0 };
        (WEIGHTS[a].sqrt() * phase.cos(), WEIGHTS[a].sqrt() * phase.sin())
    })
}

/// Minimises `x(0)` over a state of two systems, of dimensions 3 and 2. The first is in the pure state, but for `noise`.
fn with_marginal(is_complex: bool, noise: f64) -> (Model, Variable) {
    let (state, pure) = (Variable { n: 6, first: 1, is_complex }, pure_state(is_complex));
    let marginal = stored(3, |i, j| {
        let given = (1.0 - 3.0 * noise) * outer(&pure, i, j) + noise * f64::from(i == j);
        state.at(2 * i, 2 * j) + state.at(2 * i + 1, 2 * j + 1) - given
    });
    (minimise(costs(&x(0), state.end())).zero(marginal), state)
}

/// The entropy of the state relative to `diag(1, .., 6)`.
fn nearest_state(is_complex: bool, noise: f64) -> (Model, Variable) {
    let (model, state) = with_marginal(is_complex, noise);
    let rows = [vec![x(0)], state.rows(), stored(6, |i, j| constant(f64::from(i == j) * (i + 1) as f64))];
    (model.with(state.set(MatrixFunction::RelativeEntropy, 6), rows.concat()), state)
}

/// The solution, and the rows that its first run has. The independent checker knows no quantum set.
fn solve(model: &Model) -> (Solution, usize) {
    let (sender, lines) = std::sync::mpsc::channel();
    let mut options = options(&[]);
    options.on_log(move |line| {
        println!("{line}");
        sender.send(line.to_owned()).unwrap();
    });
    let solution = dds::solve(&model.problem(), &options).unwrap();
    (solution, first_rows(&lines.try_iter().collect::<Vec<_>>()))
}

fn first_rows(log: &[String]) -> usize {
    let line = log.iter().find(|line| line.starts_with("solving")).unwrap();
    line.split(" rows").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_quickly_solved(model: &Model, value: f64) -> Solution {
    let (solution, _) = solve(model);
    assert!(solution.status == Solved && solution.iterations <= 30, "{} in {}", solution.status, solution.iterations);
    assert_near(&[solution.objective, solution.dual_objective], &[value; 2], 1e-7);
    solution
}

#[test]
fn a_state_with_a_pure_marginal_is_a_product() {
    let gibbs = |b: usize| (0..3).map(|a| WEIGHTS[a] * ((2 * a + b + 1) as f64).ln()).sum::<f64>().exp();
    for is_complex in [false, true] {
        let (model, state) = nearest_state(is_complex, 0.0);
        assert_quickly_solved(&model, -(gibbs(0) + gibbs(1)).ln());
        assert_quickly_solved(&model.with(state.cone(6), state.rows()), -(gibbs(0) + gibbs(1)).ln());
    }
}

#[test]
fn the_key_rate_of_a_pure_state_is_the_entropy_of_its_weights() {
    let entropy: f64 = WEIGHTS.iter().map(|weight| -weight * weight.ln()).sum();
    for is_complex in [false, true] {
        let (model, state) = with_marginal(is_complex, 0.0);
        // An isometry spreads each row of the state over two.
        let spread = |i: usize, j: usize| [0.6, 0.8][i % 2] * [0.6, 0.8][j % 2] * state.at(i / 2, j / 2);
        let pinched = |i: usize, j: usize| f64::from(i / 4 == j / 4) * spread(i, j);
        let rows = [vec![x(0)], stored(12, spread), stored(12, pinched)].concat();
        let relative = model.clone().with(state.set(MatrixFunction::RelativeEntropy, 12), rows);
        assert_quickly_solved(&relative.with(state.cone(6), state.rows()), entropy);

        let diagonal = |rows: std::ops::Range<usize>| KrausOperator {
            real: Matrix::from_triplets(6, 6, rows.map(|i| (i, i, 1.0))).unwrap(),
            imaginary: None,
        };
        let function =
            MatrixFunction::KeyDistribution { g: vec![diagonal(0..6)], z: [0..2, 2..4, 4..6].map(diagonal).into() };
        assert_quickly_solved(&model.with(state.set(function, 6), [vec![x(0)], state.rows()].concat()), entropy);
    }
}

#[test]
fn the_multiplier_of_a_compressed_entropy_holds_on_the_kernel_too() {
    // The least t with 2 ln(2 / x) <= t - x, in the first of two rows.
    let rows = [x(0), constant(2.0), constant(0.0), constant(0.0), constant(0.0), x(1)];
    let rows = rows.into_iter().chain([0.0; 3].map(constant));
    let solution = assert_quickly_solved(&minimise([1.0, 1.0]).with(Set::QuantumRelativeEntropy(2), rows), 2.0);
    // A multiplier -(u, U, W) of numbers is valid if W >= u exp(-U / u - 1).
    let [u, of_x, of_y] = [0, 4, 8].map(|row| -solution.y[row]);
    assert!(u > 0.99 && of_y >= u * (-of_x / u - 1.0).exp(), "{:?}", solution.y);
}

#[test]
fn one_face_leads_to_the_next() {
    for is_complex in [false, true] {
        let v = Variable { n: 4, first: 1, is_complex };
        let equalities = [v.at(0, 0), v.at(1, 1) + v.at(0, 2) + v.at(2, 0), sum((0..4).map(|i| v.at(i, i))) - 1.0];
        let model = minimise(costs(&x(0), v.end())).zero(equalities);
        let entropy = model.with(v.set(MatrixFunction::Entropy, 4), [vec![x(0)], v.rows()].concat());
        let solution = assert_quickly_solved(&entropy.with(v.cone(4), v.rows()), -std::f64::consts::LN_2);
        assert_near(&[v.at(1, 1).times(&solution.x), v.at(1, 2).times(&solution.x)], &[0.0; 2], 1e-12);
    }
}

/// The dual of a linear cost on the states with the pure marginal, added to `model` in its variables from the `first` on. Its
/// optimum is not attained. Returns its value too.
pub fn with_unattained_optimum(mut model: Model, first: usize, is_complex: bool) -> (Model, f64) {
    let (multiplier, pure) = (Variable { n: 3, first, is_complex }, pure_state(is_complex));
    let cost = |i: usize, j: usize| match (i, j) {
        (0, 0) => 1.0,
        (1, 1) => -1.0,
        (0, 3) | (3, 0) => 100.0,
        _ => 0.0,
    };
    let block = stored(6, |i, j| f64::from(i % 2 == j % 2) * multiplier.at(i / 2, j / 2) + cost(i, j));
    let objective = sum(stored(3, |i, j| outer(&pure, i, j) * multiplier.at(i, j)));
    model.c.extend(&costs(&objective, multiplier.end())[first..]);
    (model.with(multiplier.cone(6), block), WEIGHTS[0].hypot(100.0 * (WEIGHTS[0] * WEIGHTS[1]).sqrt()))
}

#[test]
fn a_semidefinite_program_finds_its_face_after_a_run_without_a_claim() {
    for is_complex in [false, true] {
        let (model, value) = with_unattained_optimum(minimise([]), 0, is_complex);
        let (solution, log) = logged(&model, &[]);
        assert!(solution.status == Solved && log.iter().any(|line| line.contains("on a face")), "{log:#?}");
        assert_near(&[solution.objective], &[value], 1e-7);
    }
}

#[test]
fn the_search_for_a_face_hears_the_wish_to_stop() {
    let (mut options, log) = (options(&[]), Arc::new(Mutex::new(String::new())));
    let (written, read) = (log.clone(), log.clone());
    options.on_log(move |line| {
        written.lock().unwrap().push_str(line);
        // A search lets 50 ms pass before it asks.
        std::thread::sleep(Duration::from_millis(if line.contains("the run ends") { 60 } else { 0 }));
    });
    options.on_stop(move || read.lock().unwrap().contains("the run ends"));
    assert_eq!(with_unattained_optimum(minimise([]), 0, false).0.solve(&options).status, Interrupted);
    assert!(!log.lock().unwrap().contains("on a face"));
}

#[test]
fn a_thin_interior_is_not_cut() {
    for is_complex in [false, true] {
        let [wide, thin, none] = [0.1, 1e-11, 0.0].map(|noise| solve(&nearest_state(is_complex, noise).0).1);
        assert!(thin == wide && none != wide, "{wide} {thin} {none}");
    }
}

#[test]
fn certificates_come_back_from_the_face_of_a_state() {
    for (is_complex, has_block) in [(false, true), (true, true), (false, false)] {
        let (mut model, state) = nearest_state(is_complex, 0.0);
        if has_block {
            model = model.with(state.cone(6), state.rows());
        }
        assert_eq!(solve(&model.clone().nonnegative([state.at(0, 0) - 0.6])).0.status, Infeasible);
        model.c[0] = -1.0;
        assert_eq!(solve(&model).0.status, Unbounded);
    }
}

/// Minimises `v'Tv` with `[T I; I Z]` and `diag(1, .., 8) - Z` semidefinite. The rest of `T` can grow at no cost.
fn quadratic_form_of_inverse(is_complex: bool) -> (Model, f64) {
    let t = Variable { n: 8, first: 0, is_complex };
    let z = Variable { first: t.end(), ..t };
    let v: Vec<Complex> = (0..8).map(|i| ((i as f64).cos(), f64::from(is_complex) * 0.1 * i as f64)).collect();
    let c = costs(&sum(stored(8, |i, j| outer(&v, i, j) * t.at(i, j))), z.end());
    let block = stored(16, |i, j| match (i < 8, j < 8) {
        (true, true) => t.at(i, j),
        (false, false) => z.at(i - 8, j - 8),
        _ => constant(f64::from(i % 8 == j % 8)),
    });
    let bound = stored(8, |i, j| f64::from(i == j) * (i + 1) as f64 - z.at(i, j));
    let value = (0..8).map(|i| outer(&v, i, i) / (i + 1) as f64).sum();
    (minimise(c).with(t.cone(16), block).with(t.cone(8), bound), value)
}

#[test]
fn a_part_of_a_block_that_can_grow_at_no_cost_is_left_out() {
    for is_complex in [false, true] {
        let (model, value) = quadratic_form_of_inverse(is_complex);
        let (solution, log) = logged(&model, &[]);
        assert_eq!((solution.status, first_rows(&log)), (Solved, 9 * 9 + 8 * 8), "{log:#?}");
        assert_near(&[solution.objective], &[value], 1e-7);
        assert!(solution.iterations <= 20 && solution.x.iter().all(|x| x.abs() < 1e3), "{log:#?}");
    }
}

#[test]
fn certificates_come_back_from_the_face_of_a_block() {
    let (model, _) = quadratic_form_of_inverse(false);
    let last = model.c.len() - 1;
    model.clone().nonnegative([x(last) - 9.0]).ends(Infeasible);
    let mut falling = model;
    falling.c.push(-1.0);
    falling.norm([x(last)], x(last + 1)).ends(Unbounded);
}

#[test]
fn an_epigraph_variable_does_not_hide_the_face() {
    // Beside so many variables, the rounds of presolve that remove the two new ones gain very little.
    let (mut model, value) = quadratic_form_of_inverse(true);
    let (first, more) = (model.c.len(), 1200);
    let objective = sum(model.c.iter().enumerate().filter(|term| *term.1 != 0.0).map(|(k, &cost)| cost * x(k)));
    model.c = costs(&x(first), first + 2 + more + 40);
    let model = model.nonnegative([x(first) - x(first + 1), x(first + 1) - objective]);
    let model = model.norm((0..more).map(|k| x(first + 2 + k)), 1.0).zero((0..40).map(|k| x(first + 2 + more + k)));
    let (solution, log) = logged(&model, &[]);
    assert_eq!((solution.status, first_rows(&log)), (Solved, 9 * 9 + 8 * 8 + more + 1), "{log:#?}");
    assert_near(&[solution.objective], &[value], 1e-7);
}
