//! The tuned numbers of the numeric factorisation and the solves.
//!
//! The problems on which they were tuned are not on record, so each says only what it does.

use std::ops::RangeInclusive;

use crate::linalg::lanes::MOST_LANES;

// Dynamic regularisation.
// Each number is relative to the magnitude of a pivot: the sum of the absolute values of its terms.

/// Every pivot is moved this far from 0. That outweighs its rounding error, which in a singular matrix would give
/// pivots of any size and sign, and grow from each to the next.
pub(super) const PIVOT_PADDING: f64 = 1e-15;
/// A pivot below this is rounding error, and is replaced.
pub(super) const LOST_PIVOT: f64 = 2e-16;
/// The least size of its replacement.
pub(super) const REPLACED_PIVOT: f64 = 1e-11;
/// The relative residual at which conjugate gradients stop, until the caller sets another.
pub(super) const INITIAL_CG_TOLERANCE: f64 = 1e-3;

// The choice of kernel.

/// A factor of fewer values avoids faer's large kernels.
pub(super) const SMALL_FACTOR_SIZE: usize = 20_000;
/// Below this many multiply-adds, faer's set-up costs more than its kernels gain.
pub(super) const SMALL_PRODUCT: usize = 8000;
/// A product with this many columns computes only its lower triangle.
pub(super) const MIN_TRIANGULAR_COLUMNS: usize = 32;
/// The right factor of a product is stored by rows if it has this many rows and [`MIN_TRANSPOSED_COLUMNS`].
pub(super) const MIN_TRANSPOSED_ROWS: usize = 96;
/// See [`MIN_TRANSPOSED_ROWS`].
pub(super) const MIN_TRANSPOSED_COLUMNS: usize = 48;
/// The width up to which a block is factored by plain loops.
pub(super) const UNBLOCKED_WIDTH: usize = 8;
/// A wider block of these heights lies in the first cache, and is factored without recursion.
pub(super) const SMALL_HEIGHTS: RangeInclusive<usize> = MOST_LANES..=64;
/// Columns that are factored as a square first, so that the rows below them become one triangular solve.
pub(super) const DIAGONAL_BLOCK: usize = 128;
/// From this width on, a solve gathers a supernode's rows once for all its columns.
pub(super) const GATHERED_WIDTH: usize = 4;
/// From this many on, consecutive single columns that fill the root enter a solve as one dense matrix.
pub(super) const MIN_PANEL_WIDTH: usize = 8;
/// A short single column that updates at most this many columns skips the choice of kernel.
pub(super) const MAX_SHORT_UPDATE: usize = 4;

// Threads.

/// From this many nanoseconds for one factorisation, threads work on separate subtrees.
pub(super) const MIN_SUBTREE_COST: f64 = 1e6;
/// The subtrees are cut into about this many tasks for each thread.
pub(super) const TASKS_PER_THREAD: f64 = 5.0;
/// In conjugate gradients each further thread clears and adds up a vector of its own. So it is called on only if the simplicial
/// part has this many entries for each entry of that vector.
pub(super) const MIN_SHARE_RATIO: usize = 8;

// The cost model, in nanoseconds.

/// A multiply-add in a plain loop.
pub(super) const LOOP_COST: f64 = 0.25;
/// An indexed update of one entry.
pub(super) const SCATTER_COST: f64 = 0.5;
/// A call of a matrix product.
pub(super) const CALL_COST: f64 = 150.0;
/// A simplicial column.
pub(super) const SIMPLICIAL_COLUMN_COST: f64 = 3.0;
/// One of its entries.
pub(super) const SIMPLICIAL_ENTRY_COST: f64 = 1.5;
/// The update from one pair of its rows.
pub(super) const SIMPLICIAL_PAIR_COST: f64 = 0.6;
/// A supernode.
pub(super) const SUPERNODE_COST: f64 = 20.0;
/// One of its entries.
pub(super) const SUPERNODE_ENTRY_COST: f64 = 3.0;

/// Before a supernode of this height, a factorisation asks whether it is cancelled.
pub(super) const LEAST_POLLED_HEIGHT: u32 = 500;
