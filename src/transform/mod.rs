//! The transformations from the caller's problem to the one that a method sees, each with its inverse.

mod balance;
mod chordal;
pub(crate) mod components;
mod compression;
pub(crate) mod convexity;
mod dualise;
mod equilibrate;
mod exponential_epigraph;
mod facial_reduction;
mod fixed_variables;
mod level;
mod lift;
pub(crate) mod noise;
mod prepare;
mod presolve;
pub(crate) mod recession;
mod restrictions;
pub(crate) mod rotate;
mod tuning;
pub(crate) mod validate;
mod warm_form;

pub(crate) use chordal::Expansion;
pub(crate) use level::PresolveLevel;
pub(crate) use prepare::{Postsolve, Prepared, prepare};
pub(crate) use restrictions::Restrictions;
pub(crate) use warm_form::WarmForm;
