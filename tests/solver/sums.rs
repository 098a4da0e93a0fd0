//! Sums of terms in the forms that have a way of their own: two terms, many of one kind, and an objective's epigraph.

use std::sync::{Arc, Mutex};

use dds::Function::{Entropy, Exp, InversePower, NegativeLog, NegativeRoot};
use dds::{Options, Set, Status, Workspace};
use fastrand::Rng;

use crate::checker::violated;
use crate::model::{Model, Row, assert_near, constant, minimise, options, sum, x};

const MANY: usize = 50;

/// Minimises the variable after the first `n`.
fn last_of(n: usize) -> Model {
    minimise([vec![0.0; n], vec![1.0]].concat())
}

#[test]
fn many_terms_of_one_kind_share_a_budget() {
    let weight = |j: usize| 1.0 + j as f64;
    let total = |power: f64| (0..MANY).map(|j| weight(j).powf(power)).sum::<f64>();
    // The shares are proportional to a power of the weights.
    let logs = -(0..MANY).map(|j| weight(j) * (weight(j) / total(1.0)).ln()).sum::<f64>();
    for (function, value) in
        [(NegativeLog, logs), (NegativeRoot(0.5), -total(2.0).sqrt()), (InversePower(-1.0), total(0.5).powi(2))]
    {
        let terms = (0..MANY).map(|j| (weight(j), function, x(j)));
        last_of(MANY).terms(terms, x(MANY)).nonnegative([1.0 - sum((0..MANY).map(x))]).has_value(value);
    }
}

#[test]
fn many_terms_under_a_constant_are_tight_slack_or_infeasible() {
    let model = |bound: f64| {
        minimise([vec![-1.0], vec![0.0; MANY - 1]].concat())
            .terms((0..MANY).map(|j| (1.0, Entropy, x(j))), bound)
            .zero([sum((0..MANY).map(x)) - 1.0])
    };
    // With half of the mass on the first entry, the rest is spread evenly.
    model(0.5 * (0.25 / (MANY - 1) as f64).ln()).has_value(-0.5);
    model(1.0).has_value(-1.0);
    model(-(MANY as f64).ln() - 0.1).ends(Status::Infeasible);
}

#[test]
fn many_logarithms_let_a_cost_fall_without_end() {
    minimise(vec![-1.0; MANY]).terms((0..MANY).map(|j| (1.0, NegativeLog, x(j))), 3.0).ends(Status::Unbounded);
}

#[test]
fn two_terms_under_a_constant_have_their_multiplier() {
    // The terms share the bound equally, whichever is heavier.
    for [a, b] in [[1.0, 1.0], [1e-3, 5.0], [5.0, 0.2]] {
        let model = minimise([-1.0, -1.0]).terms([(a, Exp, x(0)), (b, Exp, x(1))], 4.0);
        model.has_pair(&[(2.0 / a).ln(), (2.0 / b).ln()], &[0.5, 1.0, 1.0]);
    }
}

#[test]
fn a_quadratic_epigraph_with_a_variable_of_its_own() {
    let rows = [-x(MANY)].into_iter().chain((0..MANY).map(|j| x(j) - j as f64));
    let mean = (MANY - 1) as f64 / 2.0;
    last_of(MANY).with(Set::Quadratic(MANY), rows).zero([sum((0..MANY).map(x))]).has_value(MANY as f64 * mean * mean);
}

#[test]
fn starts_carry_over() {
    let many = last_of(MANY)
        .terms((0..MANY).map(|j| (1.0 + j as f64, Entropy, x(j))), x(MANY))
        .zero([sum((0..MANY).map(x)) - 9.0]);
    let two = minimise([-1.0, -2.0]).terms([(0.1, Exp, x(0)), (7.0, Exp, x(1))], 40.0);
    for (model, inside) in [(many, [vec![9.0 / MANY as f64; MANY], vec![0.0]].concat()), (two, vec![0.0; 2])] {
        let (cold, mut problem) = (model.solve(&options(&[])), model.problem());
        problem.set_start(Some(cold.x), Some(cold.y)).unwrap();
        let warm = dds::solve(&problem, &options(&[])).unwrap();
        assert!(
            warm.status == Status::Solved && warm.iterations < cold.iterations,
            "{} against {}",
            warm.iterations,
            cold.iterations
        );
        problem.set_start(Some(inside), None).unwrap();
        for limit in [1.0, 3.0, 100.0] {
            let solution = dds::solve(&problem, &options(&[("max_iterations", limit)])).unwrap();
            assert_eq!(violated(&model, &solution.x, 1e-9), None, "after {limit} iterations");
        }
    }
}

/// The largest entropy under many random moments, whose solution is `exp` of a combination of them with multipliers up
/// to `spread`. Also its value.
fn moments(spread: f64) -> (Model, f64) {
    const COUNTS: [usize; 2] = [6000, 600];
    let rng = &mut Rng::with_seed(1);
    let multipliers: Vec<f64> = (0..COUNTS[1]).map(|_| spread * (rng.f64() - 0.5)).collect();
    let (mut rows, mut value): (Vec<Row>, f64) = (vec![constant(0.0); COUNTS[1]], 0.0);
    for j in 0..COUNTS[0] {
        let entries = [(); 3].map(|()| (rng.usize(..COUNTS[1]), 2.0 * rng.f64() - 1.0));
        let point =
            entries.iter().map(|&(row, entry)| entry * multipliers[row]).sum::<f64>().exp() / std::f64::consts::E;
        for (row, entry) in entries {
            rows[row].a.push((j, entry));
            rows[row].b -= entry * point;
        }
        value += point * point.ln();
    }
    (last_of(COUNTS[0]).zero(rows).terms((0..COUNTS[0]).map(|j| (1.0, Entropy, x(j))), x(COUNTS[0])), value)
}

#[test]
fn a_dear_factor_gives_way_to_conjugate_gradients_while_they_converge() {
    for (spread, stays) in [(0.5, true), (10.0, false)] {
        let (model, value) = moments(spread);
        let (tries, mut options, mut workspace) =
            (Arc::new(Mutex::new(Vec::new())), Options::default(), Workspace::default());
        let noted = tries.clone();
        options.set("verbose", 1.0).unwrap();
        options.on_log(move |line| {
            noted.lock().unwrap().extend(line.starts_with("the factor").then(|| line.contains("conjugate gradients")));
        });
        for _ in 0..2 {
            let solution = workspace.solve(&model.problem(), &options).unwrap();
            model.verify(&solution);
            assert_eq!(solution.status, Status::Solved);
            assert_near(&[solution.objective], &[value], 1e-7);
        }
        // The second solve begins with what the first ended with.
        assert_eq!(*tries.lock().unwrap(), [true, stays]);
    }
}
