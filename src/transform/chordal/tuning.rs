//! The tuned numbers of the chordal decomposition.

// Completion of the multiplier

/// The diagonal is shifted by this multiple of the cliques' most negative eigenvalue,
pub(super) const COMPLETION_SHIFT: f64 = 1.5;
/// plus this fraction of their largest entry.
pub(super) const COMPLETION_ROUNDING: f64 = 1e-14;

// The memory of a sparse block

/// The bytes that a solve takes for each row of a matrix.
pub(super) const ROW_BYTES: f64 = 250.0;
/// Those that finding the cliques takes for each entry of the pattern, and each row of the matrix.
pub(super) const ANALYSIS_BYTES: f64 = 300.0;

// The choice of cliques

/// A block of lower order is left whole.
pub(super) const MIN_ORDER: usize = 40;
/// So is one with a greater share of nonzero entries.
pub(super) const MAX_DENSITY: f64 = 0.15;
/// The predicted cost of the cliques must be below this fraction of that of the whole, since they tend to take more
/// iterations.
pub(super) const MAX_COST_RATIO: f64 = 0.5;
/// The model of the nanoseconds that a block adds to an iteration: its constant term.
pub(super) const COST_PER_BLOCK: f64 = 3e3;
/// The coefficient of the square of the block's order.
pub(super) const COST_ORDER_SQUARED: f64 = 100.0;
/// That of its cube.
pub(super) const COST_ORDER_CUBED: f64 = 0.25;
/// The coefficient of the square of the order of its Schur complement.
pub(super) const COST_SCHUR_SQUARED: f64 = 5.0;
/// That of its cube.
pub(super) const COST_SCHUR_CUBED: f64 = 0.008;
