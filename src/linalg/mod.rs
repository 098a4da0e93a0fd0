//! The little that faer lacks.

pub(crate) mod dense;
mod lanczos;
pub(crate) mod lanes;
pub(crate) mod ldl;
mod runs;
mod sparse;
mod threads;
pub(crate) mod vector;

pub(crate) use lanczos::Lanczos;
pub(crate) use runs::Runs;
pub(crate) use sparse::Sparse;
pub(crate) use threads::Threads;
