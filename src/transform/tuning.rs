//! The tuned numbers of the transformations in this folder. Each sub-folder has its own.

use std::ops::Range;

// Compression of a relative entropy

/// The combinations of its matrices from which their common range is found. They are taken from `X` and `Y` in turn.
pub(super) const RANGE_SAMPLES: usize = 4;
/// In the sum of their squares, a pivot below this part of the largest is rounding error.
pub(super) const RANGE_PIVOT: f64 = 1e-13;
/// The part of its largest entry by which a matrix of the data may lie outside that range. It allows for rounding alone.
pub(super) const COMPRESSION_ERROR: f64 = 1e-13;

// Equilibration

/// The most passes of Ruiz's iteration.
pub(super) const RUIZ_PASSES: usize = 4;
/// It ends once the largest entry of every row and column lies in this range.
pub(super) const RUIZ_CONVERGED: Range<f64> = 0.5..2.0;
/// An inequality whose constant is this many times the usual one is probably never active. It is scaled down until its
/// constant is of the usual size, so that it spoils neither the start nor the norms.
pub(super) const LOOSE_RATIO: f64 = 1e5;
/// Components whose constants differ by this factor are brought to one size.
pub(super) const COMPONENT_RATIO: f64 = 1e3;

// Rounding errors in the data

/// Rounding leaves entries below this fraction of the largest in their column, or on the diagonal of `P`.
pub(super) const RELATIVE_NOISE: f64 = 1e-14;
/// No row with an entry above this is noise, however large its neighbours are.
pub(super) const MAX_NOISE: f64 = 1e-9;

// Dualisation

/// The dual is taken if the primal's factorisation is predicted to cost this many times as much.
pub(super) const DUAL_ADVANTAGE: f64 = 2.0;

// Solving again

/// The most entries and rows of a problem whose standard form is kept for the next warm start.
pub(super) const MAX_WARM_FORM_ENTRIES: usize = 50_000;
