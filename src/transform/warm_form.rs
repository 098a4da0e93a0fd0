//! The standard form of a small quadratic program, kept for a sequence of warm starts.
//!
//! Such a problem gets no presolve, so its lifting and its equilibration depend on neither `b` nor `c`. What comes of
//! keeping them is just what [`prepare`](super::prepare()) would give.

use std::sync::Arc;

use super::equilibrate::{Equilibration, equilibrate, scale};
use super::level::PresolveLevel;
use super::lift::{Lifting, lift};
use super::prepare::Postsolve;
use super::restrictions::Restrictions;
use super::tuning::MAX_WARM_FORM_ENTRIES;
use crate::methods::UserStart;
use crate::model::{Problem, Set};
use crate::sets::{Kind, StandardForm};

pub(crate) struct WarmForm {
    /// The problem with `b = 0` and no start, and its standard form before scaling.
    problem: Problem,
    data: StandardForm,
    lifting: Arc<Lifting>,
    equilibration: Equilibration,
}

impl WarmForm {
    /// `None` unless the problem is a small quadratic program with a warm start.
    pub fn new(problem: &Problem) -> Option<Self> {
        let entries = problem.a.nonzeros() + problem.p.as_ref()?.nonzeros() + problem.rows();
        (problem.start_y.is_some() && entries <= MAX_WARM_FORM_ENTRIES && problem.sets.iter().all(Set::is_linear))
            .then_some(())?;
        // Whether a set without entries is left out depends on b.
        let mut has_entries = vec![false; problem.rows()];
        problem.a.index.iter().for_each(|&row| has_entries[row as usize] = true);
        problem.spans().all(|(_, rows)| has_entries[rows].contains(&true)).then_some(())?;
        let mut problem = problem.clone();
        problem.b.fill(0.0);
        (problem.start_x, problem.start_y) = (None, None);
        let (data, lifting, _) = lift(&problem, PresolveLevel::None).ok()?;
        Some(Self { equilibration: equilibrate(&data), problem, data, lifting: Arc::new(lifting) })
    }

    /// Whether it serves `problem`, which may have another `b` and `c`.
    pub fn serves(&self, problem: &Problem) -> bool {
        let own = &self.problem;
        problem.start_y.is_some() && problem.a == own.a && problem.p == own.p && problem.sets == own.sets
    }

    /// The scaled standard form of a problem that it serves, its postsolve stack, and the caller's start.
    pub fn prepare(
        &self,
        problem: &Problem,
        restrictions: &Restrictions,
    ) -> (StandardForm, Postsolve, Option<UserStart>) {
        let mut data = self.data.clone();
        let mut guess = self.lifting.add_vectors(problem, &mut data);
        let scaling = scale(&mut data, self.equilibration.clone());
        guess.iter_mut().for_each(|guess| scaling.apply(guess));
        (data, Postsolve::of_scaling(self.lifting.clone(), restrictions, scaling), guess)
    }
}
