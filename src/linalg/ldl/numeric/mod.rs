//! The numeric factorisation, and the solves with its factor.

mod block;
mod conjugate_gradients;
mod entry;
mod factor;
mod panel;
mod pivot;
mod products;
mod simplicial;
mod solve;
mod supernodal;
mod tuning;
mod update;

pub(crate) use factor::Factor;
