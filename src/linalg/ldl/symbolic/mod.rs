//! The symbolic analysis: the structure of the factor, from the pattern alone.

mod analysis;
mod schur;
mod simplicial;
mod slots;
mod structure;
mod tuning;

pub(crate) use analysis::{Symbolic, analyse};
pub(super) use schur::SchurComplement;
pub(super) use simplicial::{HeightRun, Simplicial, pairs};
pub(crate) use slots::Slots;
pub(super) use structure::{Structure, Supernode, Update};
pub(super) use tuning::{DENSE_RUN, MAX_SIMPLICIAL_HEIGHT, PANEL_WIDTH};
