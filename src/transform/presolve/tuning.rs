//! The tuned numbers of presolve.

// Rounds

/// The most rounds.
pub(super) const MAX_ROUNDS: usize = 12;
/// A round that removes less than this fraction of the rows and columns is the last.
pub(super) const MIN_ROUND_GAIN: f64 = 0.01;
/// A round after the first is not even applied below this fraction of that gain.
pub(super) const DISCARDED_GAIN: f64 = 0.2;

// Tolerances

/// Numbers that agree to this fraction of their size are equal.
pub(super) const EQUALITY_TOLERANCE: f64 = 1e-12;
/// A set with at most this many rows is small.
pub(super) const SMALL_SET_ROWS: usize = 6;
/// A sum below this fraction of its terms is an exact 0 that was rounded.
pub(super) const CANCELLATION_TOLERANCE: f64 = 2e-14;
/// An equality that has lost all its entries was linearly dependent on others, if its constant has cancelled to this
/// fraction of its terms.
pub(super) const DEPENDENT_ROW_TOLERANCE: f64 = 2e-9;

/// Rows and columns are compared whole only if so many of their first entries are parallel.
pub(super) const HASHED_ENTRIES: usize = 12;

// Substitution

/// A pivot must be at least this fraction of the largest entry of its row.
pub(super) const PIVOT_THRESHOLD: f64 = 1e-3;
/// A substitution may add no more than this many times a variable's own cost to it.
pub(super) const MAX_COST_GROWTH: f64 = 1e7;
/// The longest equality that may take the place of a variable in a small set.
pub(super) const MAX_SHORT_ROW: usize = 6;
/// Its pivot must be at least this fraction of its largest entry.
pub(super) const SMALL_SET_PIVOT_THRESHOLD: f64 = 0.02;
/// The most entries of a column that is substituted through a row of more than two.
pub(super) const MAX_SUBSTITUTED_COLUMN: usize = 8;
/// In the choice of a pivot, the weight of its relative size against one entry of fill.
pub(super) const PIVOT_SIZE_WEIGHT: f64 = 0.1;
/// The longest row from which implied bounds are derived. The test takes the whole row for each variable.
pub(super) const MAX_IMPLYING_ROW: usize = 40;
