//! The solver, through the public interface. Every claim is verified by `checker`, which shares no code with it.

mod active_set;
mod again;
mod awkward;
mod checker;
mod complex;
mod control;
mod determinants;
mod disguise;
mod faces;
mod first_order;
mod low_rank;
mod matrices;
mod measures;
mod model;
mod normals;
mod planted;
mod presolve;
mod property;
mod scales;
mod sparse_blocks;
mod statuses;
mod sums;
mod units;
