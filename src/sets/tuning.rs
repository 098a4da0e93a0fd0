//! The tuned numbers of the sets. What they were tuned on is not recorded, so each says only what it does.

// The caller's sets.

/// A multiplier that misses its cone by no more than this part of each entry is moved in by such parts, which leaves its
/// small entries small.
pub(super) const SLIGHT_VIOLATION: f64 = 1e-6;
/// The multiplier of `X` in a matrix norm is moved away from singular by these parts, in turn,
pub(super) const MATRIX_NORM_MARGINS: [f64; 3] = [1e-13, 1e-11, 1e-9];
/// until rounding changes the support function by no more than this part.
pub(super) const MATRIX_NORM_ROUNDING: f64 = 1e-8;
/// From this order on, a singular matrix is shown semidefinite by a shifted factorisation, and not by its eigenvalues.
pub(super) const SECOND_FACTORISATION_ORDER: usize = 100;
/// Balancing shifts the argument of an exponential by no more than this, which keeps its weight a usable number.
pub(super) const LARGEST_EXP_SHIFT: f64 = 200.0;

// The barriers.

/// The members of one batch: enough to hide a call, and few enough to share the batches among threads.
pub(super) const BATCH_SIZE: usize = 512;
/// The nanoseconds that a pass over the terms of a sum takes for each, if it takes a logarithm.
pub(super) const SUMMAND_COST: f64 = 4.0;
/// A step to the boundary below this counts as 0.
pub(super) const SHORTEST_STEP: f64 = 1e-14;
/// Up to this many rows, a second-order cone gives the Newton system its scaling whole; beyond, as a diagonal and two
/// terms of rank one.
pub(super) const DENSE_CONE_ROWS: usize = 6;
/// A matrix with at most this share of nonzeros multiplies faster entry by entry.
pub(super) const SPARSE_SHARE: f64 = 0.05;
/// Up to this order, trial factorisations find a step faster than Lanczos's method.
pub(super) const CHOLESKY_STEP_ORDER: usize = 6;
/// Up to this order, a full product is faster than a triangular one.
pub(super) const FULL_PRODUCT_ORDER: usize = 32;
/// A matrix of rank one is kept as its vector if it has this many entries for each of its rows.
pub(super) const RANK_ONE_DENSITY: usize = 4;
/// Closer to the path than this, in the local norm, the secant is mostly rounding error and adds nothing.
pub(super) const SECANT_THRESHOLD: f64 = 1e-3;

/// A Schur complement that takes more nanoseconds than this asks whether it is cancelled.
pub(super) const LEAST_POLLED_COST: f64 = 1e7;
