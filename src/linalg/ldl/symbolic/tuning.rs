//! The tuned numbers of the symbolic analysis.
//!
//! The problems on which they were tuned are not on record, so each says only what it does.

// The simplicial part.

/// The most entries of a simplicial column.
pub(crate) const MAX_SIMPLICIAL_HEIGHT: u32 = 16;
/// The fewest entries of a column that updates the root directly, without a list of targets.
pub(super) const MIN_ROOT_CHILD_HEIGHT: u32 = 4;

// Supernodes.

/// The number of columns of narrow updates that are gathered into one matrix product.
pub(crate) const PANEL_WIDTH: usize = 128;
/// This many consecutive rows are worth a loop without indices.
pub(crate) const DENSE_RUN: usize = 12;
/// The limits of relaxed supernode amalgamation. The first that admits the width applies.
pub(super) const AMALGAMATION: [Relaxation; 4] = [
    Relaxation { width: 4, zeros: 0.15 },
    Relaxation { width: 16, zeros: 0.25 },
    Relaxation { width: 64, zeros: 0.12 },
    Relaxation { width: usize::MAX, zeros: 0.04 },
];

/// A supernode of at most `width` columns may store this fraction of explicit `zeros`.
pub(super) struct Relaxation {
    pub width: usize,
    pub zeros: f64,
}
