//! The Newton system: its assembly, factorisation and refinement.
//!
//! For the residuals `r_p = s - Ax - b` and `r_d = A'y + c + Px` of an iterate, a direction solves
//!
//! ```text
//! A'dy + P dx            = -(k + t) r_d
//! ds - A dx              = -(k + t) r_p
//! dy - H ds + 2t y       = r
//! t_diagonal t - r_d'dx - r_p'dy = excess
//! ```
//!
//! These are the equations of the homogeneous model once `t` times the iterate is taken out of the direction, so that
//! the border holds small residuals in place of `b` and `c`. Without the last equation, `t = 0`.

mod absorbed;
mod analysis;
mod assembly;
mod constants;
mod kkt;
mod layout;
mod operator;
mod ordering;
mod orthogonal;
mod point;
mod refine;
mod refiner;
mod system;
mod tuning;
mod window;

pub(crate) use analysis::Analysis;
pub(crate) use point::{Direction, Point, Target};
pub(crate) use system::System;
