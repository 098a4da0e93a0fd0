//! Each reduction of the presolve, with `x`, `y` and the certificates recovered. Every model also runs without it.

use std::f64::consts::SQRT_2;

use dds::Function::{Entropy, Exp, NegativeLog};
use dds::Set;
use dds::Status::{Infeasible, Unbounded};

use crate::model::{Model, assert_near, constant, minimise, sum, x};

/// The least `3 x0 + 4 x1` on a disc of radius 5 is -25.
fn disc() -> Model {
    minimise([3.0, 4.0]).norm([x(0), x(1)], 5.0)
}

#[test]
fn empty_rows() {
    let model = disc().zero([constant(0.0)]).nonnegative([constant(2.0)]).with(Set::LessEqual(1), [constant(2.0)]);
    for solution in model.has_value(-25.0) {
        assert_near(&solution.y[4..], &[0.0, 0.0], 1e-6);
    }
    disc().zero([constant(1e-3)]).ends(Infeasible);
    disc().nonnegative([constant(-1e-3)]).ends(Infeasible);
    disc().with(Set::LessEqual(1), [constant(-1.0)]).ends(Infeasible);
    disc().between(1.0, constant(3.0), 2.0).ends(Infeasible);
}

#[test]
fn singleton_rows() {
    let bounds = [2.0 * x(0) - 2.0, x(0) + 4.0, 9.0 - 3.0 * x(0), 4.0 - 2.0 * x(1), x(1)];
    minimise([1.0, -1.0]).nonnegative(bounds).has_pair(&[1.0, 2.0], &[-0.5, 0.0, 0.0, -0.5, 0.0]);
    minimise([-1.0]).with(Set::LessEqual(1), [2.0 * x(0) + 6.0]).has_pair(&[3.0], &[0.5]);
    disc().nonnegative([x(0)]).has_value(-20.0);
    disc().nonnegative([x(0) - 2.0, 3.0 - 3.0 * x(0)]).ends(Infeasible);
    disc().zero([x(0) - 2.0]).nonnegative([1.0 - x(0)]).ends(Infeasible);
}

#[test]
fn duplicate_rows() {
    let (both, corner) = (|| x(0) + x(1), minimise([1.0, 2.0]).nonnegative([x(1) - x(0)]));
    let rows = [both() - 0.5, 4.0 * both() - 4.0, 2.0 * both()];
    corner.clone().nonnegative(rows).has_pair(&[0.5, 0.5], &[-0.5, 0.0, -0.375, 0.0]);
    corner.clone().nonnegative([both() - 1.0, both() - 1.0]).has_value(1.5);
    corner.clone().zero([both() - 1.0]).nonnegative([3.0 * both()]).has_pair(&[0.5, 0.5], &[-0.5, -1.5, 0.0]);
    corner.clone().zero([both() - 1.0]).nonnegative([3.0 * both() - 6.0]).ends(Infeasible);
    corner.zero([both() - 1.0, -2.0 * both() + 3.0]).ends(Infeasible);
}

#[test]
fn opposite_rows() {
    let pinched = |c: [f64; 2], width: f64| {
        minimise(c).nonnegative([x(0) + x(1) - 1.0, 2.0 * (1.0 + width - x(0) - x(1)), x(0), x(1)])
    };
    pinched([1.0, 2.0], 0.0).has_value(1.0);
    pinched([-1.0, -2.0], 0.0).has_value(-2.0);
    pinched([-1.0, -2.0], 1.0).has_pair(&[0.0, 2.0], &[0.0, -1.0, -1.0, 0.0]);
    pinched([1.0, 2.0], -1e-3).ends(Infeasible);
    minimise([1.0, 2.0]).nonnegative([x(0) + x(1) - 1.0, 1.0 - x(0) - x(1)]).ends(Unbounded);
}

#[test]
fn forcing_rows() {
    let bounded = || minimise([-1.0, 2.0, 1.0]).nonnegative([x(0) - 1.0, 3.0 - x(1)]).norm([x(0), x(1) + 1.0], x(2));
    let value = 5.0 + 17f64.sqrt();
    for model in [bounded().nonnegative([x(1) - x(0) - 2.0]), bounded().zero([x(0) - x(1) + 2.0])] {
        for solution in model.has_value(value) {
            assert_near(&solution.x[..2], &[1.0, 3.0], 1e-6);
        }
    }
    bounded().nonnegative([x(1) - x(0) - 2.001]).ends(Infeasible);
    bounded().nonnegative([x(1) - x(0) - 2.0, 4.0 - x(2)]).ends(Infeasible);
}

#[test]
fn dependent_rows() {
    // The balances of a transport problem add up to 0.
    let transport = |demand: f64| {
        let supplies = (0..3).map(|i| sum((0..3).map(|j| x(3 * i + j))) - 1.0);
        let demands = (0..3).map(|j| sum((0..3).map(|i| x(3 * i + j))) - demand);
        minimise([4.0, 1.0, 3.0, 2.0, 0.0, 5.0, 3.0, 2.0, 2.0]).zero(supplies.chain(demands)).nonnegative((0..9).map(x))
    };
    for solution in transport(1.0).has_value(5.0) {
        assert_near(&solution.x, &[0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0], 1e-6);
    }
    transport(1.001).ends(Infeasible);
}

#[test]
fn fixed_variables() {
    for model in
        [disc().zero([2.0 * x(0) - 6.0]), disc().between(3.0, x(0), 3.0), disc().nonnegative([x(0) - 3.0, 3.0 - x(0)])]
    {
        for solution in model.has_value(-7.0) {
            assert_near(&solution.x, &[3.0, -4.0], 1e-6);
        }
    }
    disc().zero([x(0) - 6.0]).ends(Infeasible);
    minimise([1.0, -1.0]).zero([x(0) - 6.0]).norm([x(0)], x(1)).ends(Unbounded);
}

#[test]
fn a_fixed_variable_in_the_quadratic() {
    let model = minimise([1.0, 0.0]).plus_half_square(&(x(0) + x(1))).plus_half_square(&x(1)).zero([x(0) - 2.0]);
    model.has_pair(&[2.0, -1.0], &[-2.0]);
}

#[test]
fn a_chain_of_fixed_variables() {
    let chain = || minimise([1.0; 6]).zero((1..6).map(|j| x(j) - x(j - 1) - 1.0)).zero([x(0)]);
    chain().has_pair(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], &[-5.0, -4.0, -3.0, -2.0, -1.0, -6.0]);
    chain().nonnegative([4.0 - x(5)]).ends(Infeasible);
    chain().terms([(1.0, Exp, x(5))], 100.0).ends(Infeasible);
}

#[test]
fn unused_variables() {
    let model = |c: f64| minimise([3.0, 4.0, c]).norm([x(0), x(1)], 5.0);
    model(0.0).has_value(-25.0);
    model(-1.0).ends(Unbounded);
    model(-1.0).nonnegative([x(0) - 6.0]).ends(Infeasible);
    model(-1.0).between(1.0, x(2), 2.0).has_value(-27.0);
    model(-1.0).nonnegative([x(2)]).ends(Unbounded);
    model(-1.0).plus_half_square(&x(2)).has_value(-25.5);
    model(0.0).nonnegative([x(2) - x(0) - 7.0]).has_value(-25.0);
}

#[test]
fn split_free_variables() {
    let model = |c: [f64; 3]| minimise(c).norm([x(0) - x(1), x(2)], 1.0).nonnegative([x(0), x(1)]);
    model([1.0, -1.0, 1.0]).has_value(-SQRT_2);
    model([-1.0, 1.0, 1.0]).has_value(-SQRT_2);
    model([2.0, -1.0, 1.0]).has_value(-SQRT_2);
    model([1.0, -2.0, 1.0]).ends(Unbounded);
    model([1.0, -1.0, 1.0]).nonnegative([x(1) - x(0) + x(2) - 2.0]).ends(Infeasible);
    let shifted = minimise([2.0, -6.0]).nonnegative([x(0) - 5.0, 2.0 * x(1) + 2.0, x(0) - 3.0 * x(1) + 4.0]);
    shifted.has_value(-8.0);
}

#[test]
fn a_variable_defined_by_an_equality() {
    let model = |c: f64| minimise([0.0, 0.0, c]).zero([3.0 * x(0) + 4.0 * x(1) - 2.0 * x(2) + 1.0]);
    model(2.0).norm([x(0), x(1)], 5.0).has_value(-24.0);
    model(2.0).norm([x(0), x(1)], 5.0).nonnegative([x(2) - 14.0]).ends(Infeasible);
    model(2.0).norm([x(0)], x(1)).has_value(1.0);
    model(-2.0).norm([x(0)], x(1)).ends(Unbounded);
}

#[test]
fn constant_blocks() {
    // Each set with a point inside and one outside.
    let blocks: [(Set, [&[f64]; 2]); 8] = [
        (Set::SecondOrder(2), [&[6.0, 3.0, 4.0], &[4.0, 3.0, 4.0]]),
        (Set::Rotated(1), [&[1.0, 3.0, 2.0], &[1.0, 1.0, 2.0]]),
        (Set::Semidefinite(3), [&[2., 1., 1., 1., 2., 1., 1., 1., 2.], &[1., 2., 2., 2., 1., 2., 2., 2., 1.]]),
        (Set::MatrixNorm { m: 2, n: 1 }, [&[1.0, 1.0, 3.0, 0.0, 0.0, 3.0], &[1.0, 1.0, 1.5, 0.0, 0.0, 1.5]]),
        (Set::Quadratic(1), [&[-5.0, 2.0], &[-3.0, 2.0]]),
        (Set::Exponential(1), [&[3.0, 1.0, 1.0], &[2.0, 1.0, 1.0]]),
        (Set::Power { alpha: vec![0.25, 0.75], m: 1 }, [&[16.0, 1.0, 1.5], &[16.0, 1.0, 2.5]]),
        (Set::RelativeEntropy(1), [&[-2.0, 2.0, 1.0], &[-1.0, 2.0, 1.0]]),
    ];
    for (set, [inside, outside]) in blocks {
        println!("{set:?}");
        disc().with(set.clone(), inside.iter().copied().map(constant)).has_value(-25.0);
        disc().with(set.clone(), outside.iter().copied().map(constant)).ends(Infeasible);
        // The same blocks, constant only once a variable is fixed.
        let fixed = |z: &[f64]| disc().zero([x(0) - 3.0]).with(set.clone(), z.iter().map(|&z| x(0) + (z - 3.0)));
        fixed(inside).has_value(-7.0);
        fixed(outside).ends(Infeasible);
    }
}

#[test]
fn constant_terms_of_a_sum() {
    let model = |s: f64| minimise([-1.0, 1.0]).terms([(2.0, NegativeLog, constant(s)), (1.0, Exp, x(0))], x(1));
    model(3.0).has_value(1.0 - 2.0 * 3f64.ln());
    model(-1.0).ends(Infeasible);
    disc().terms([(1.0, Entropy, constant(2.0))], 1.0).ends(Infeasible);
}

#[test]
fn an_epigraph_makes_its_inequality_tight() {
    // exp(-t) + exp(x - t) <= 1 says t >= ln(1 + exp(x)), whose slope is 1/4 at x = -ln 3.
    let softplus = || minimise([-0.25, 1.0]).terms([(1.0, Exp, -x(1)), (1.0, Exp, x(0) - x(1))], 1.0);
    let (best, value) = (-3f64.ln(), (4.0_f64 / 3.0).ln());
    for solution in softplus().has_value(value - 0.25 * best) {
        assert_near(&solution.x, &[best, value], 1e-3);
    }
    softplus().nonnegative([x(0), 0.6 - x(1)]).ends(Infeasible);
    minimise([-2.0, 1.0]).terms([(1.0, Exp, -x(1)), (1.0, Exp, x(0) - x(1))], 1.0).ends(Unbounded);
}

#[test]
fn an_equality_defines_a_row_of_an_exponential_cone() {
    // The least exp(x0 + x1 - 1) - x0 - x1 is 0, with x0 + x1 = 1.
    let cone = |entry: f64| {
        minimise([-1.0, -1.0, 0.0, 1.0])
            .zero([x(0) + x(1) - 1.0 - entry * x(2)])
            .with(Set::Exponential(1), [x(3), constant(1.0), entry * x(2)])
            .norm([x(0), x(1)], 5.0)
    };
    for solution in [1.0, 1e-3].into_iter().flat_map(|entry| cone(entry).has_value(0.0)) {
        assert_near(&[solution.x[0] + solution.x[1], solution.x[3]], &[1.0, 1.0], 1e-3);
    }
}
