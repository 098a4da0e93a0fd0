//! Applies the transformations in their order, and undoes them in reverse.

use std::sync::Arc;

use super::balance::{Balancing, balance};
use super::dualise::{Dualisation, dualise};
use super::equilibrate::{Scaling, equilibrate, scale};
use super::exponential_epigraph::{EpigraphForm, to_epigraphs};
use super::facial_reduction::{DualReduction, PrimalReduction, reduce_dual, reduce_primal};
use super::level::PresolveLevel;
use super::lift::{Lifting, lift};
use super::presolve::{Reduction, presolve};
use super::restrictions::Restrictions;
use crate::machine::Threads;
use crate::methods::UserStart;
use crate::model::{Problem, Result};
use crate::sets::StandardForm;

/// The postsolve stack: what undoes each transformation.
pub(crate) struct Postsolve {
    balancing: Option<Balancing>,
    primal_face: Option<PrimalReduction>,
    lifting: Arc<Lifting>,
    restrictions: Restrictions,
    /// The costs of their [fixed variables](super::fixed_variables).
    fixed_costs: Vec<f64>,
    dualisation: Option<Dualisation>,
    reductions: Vec<Reduction>,
    dual_faces: Vec<DualReduction>,
    epigraph_form: Option<EpigraphForm>,
    scaling: Scaling,
}

/// A scaled standard form, its postsolve stack, and the caller's start.
pub(crate) type Prepared = (StandardForm, Postsolve, Option<UserStart>);

/// Prepares `problem`. With `units`, it is first [balanced](super::balance) at that point.
pub(crate) fn prepare(
    problem: &Problem,
    restrictions: &Restrictions,
    level: PresolveLevel,
    units: Option<&[f64]>,
    threads: &Threads,
) -> Result<Prepared> {
    let fixed_costs = restrictions.fixed.as_ref().map_or(Vec::new(), |fixed| fixed.costs(&problem.c));
    let (balanced, balancing) = units.and_then(|x| balance(problem, x, |col| restrictions.touch(col))).unzip();
    let problem = balanced.as_ref().unwrap_or(problem);
    let (is_thorough, level) = (level == PresolveLevel::SearchFaces, level.min(PresolveLevel::Decompose));
    let to_faces = level == PresolveLevel::Decompose && problem.start_x.is_none();
    let (on_face, primal_face) =
        to_faces.then(|| reduce_primal(problem, restrictions, is_thorough, threads)).flatten().unzip();
    let problem = on_face.as_ref().unwrap_or(problem);
    let reformulate = level >= PresolveLevel::Reformulate;
    let (mut data, lifting, mut guess) = lift(problem, level)?;
    restrictions.append(problem, &mut data, guess.as_mut());
    let mut dualisation = None;
    if let Some((dual, back)) = reformulate.then(|| dualise(&data)).flatten() {
        (data, dualisation, guess) = (dual, Some(back), None);
    }
    // A warm start leaves a quadratic program too few iterations to pay for presolve, whose result depends on b and c
    // and so would also change the pattern from one solve to the next.
    let is_warm = level == PresolveLevel::Decompose
        && units.is_none()
        && problem.start_y.is_some()
        && data.p.nonzeros() > 0
        && data.linear_rows() == data.b.len();
    let reductions = if level >= PresolveLevel::Reduce && !is_warm { presolve(&mut data) } else { Vec::new() };
    if let Some(guess) = &mut guess {
        reductions.iter().for_each(|reduction| reduction.apply(guess));
    }
    let may_reduce = level == PresolveLevel::Decompose && guess.is_none();
    let dual_faces =
        if may_reduce { reduce_dual(&mut data, dualisation.is_some(), is_thorough, threads) } else { Vec::new() };
    let epigraph_form = if reformulate { to_epigraphs(&mut data, guess.as_mut()) } else { None };
    let equilibration = equilibrate(&data);
    let scaling = scale(&mut data, equilibration);
    if let Some(guess) = &mut guess {
        scaling.apply(guess);
    }
    Ok((
        data,
        Postsolve {
            balancing,
            primal_face,
            lifting: Arc::new(lifting),
            restrictions: restrictions.clone(),
            fixed_costs,
            dualisation,
            reductions,
            dual_faces,
            epigraph_form,
            scaling,
        },
        guess,
    ))
}

impl Postsolve {
    /// For a problem that was only lifted and scaled, and has no `restrictions` to undo.
    pub(super) fn of_scaling(lifting: Arc<Lifting>, restrictions: &Restrictions, scaling: Scaling) -> Self {
        Self {
            balancing: None,
            primal_face: None,
            lifting,
            restrictions: restrictions.clone(),
            fixed_costs: Vec::new(),
            dualisation: None,
            reductions: Vec::new(),
            dual_faces: Vec::new(),
            epigraph_form: None,
            scaling,
        }
    }

    /// Whether the method sees the dual problem.
    pub fn is_dual(&self) -> bool {
        self.dualisation.is_some()
    }

    /// How many facial reductions were made.
    pub fn faces(&self) -> usize {
        self.dual_faces.len() + self.primal_face.as_ref().map_or(0, PrimalReduction::faces)
    }

    /// What 1 in the caller's objective is in the method's.
    pub fn objective_unit(&self) -> f64 {
        self.scaling.objective * self.balancing.as_ref().map_or(1.0, |balancing| balancing.objective)
    }

    /// The caller's `x` and `y`. `weight` is 1 for a solution, and 0 for a ray and a certificate.
    pub fn undo(&self, x: &[f64], y: &[f64], weight: f64) -> (Vec<f64>, Vec<f64>) {
        let (mut x, mut y) = (x.to_vec(), y.to_vec());
        self.scaling.undo(&mut x, &mut y);
        self.epigraph_form.iter().for_each(|epigraph_form| epigraph_form.undo(&mut y));
        self.dual_faces.iter().rev().for_each(|reduction| reduction.undo(&mut x, &mut y, weight));
        self.reductions.iter().rev().for_each(|reduction| reduction.undo(&mut x, &mut y, weight));
        self.dualisation.iter().for_each(|dualisation| dualisation.undo(&mut x, &mut y));
        self.restrictions.undo(&mut y, |y| self.lifting.undo(&mut x, y));
        self.primal_face.iter().for_each(|face| face.undo(&mut y, weight, &self.restrictions));
        self.balancing.iter().for_each(|balancing| balancing.undo(&mut x, &mut y));
        self.restrictions.fixed.iter().for_each(|fixed| fixed.set_products(-weight, &self.fixed_costs, &mut y));
        (x, y)
    }
}
