//! The tuned numbers of the Newton system.
//!
//! The problems on which they were tuned are not on record, so each says only what it does.

// Regularisation.

/// The default static regularisation, relative to the sizes of `x` and `y`.
pub(super) const REGULARISATION: f64 = 1e-11;
/// The part of the regularisation that an unknown gets if it has a diagonal entry of its own.
pub(super) const OWN_DIAGONAL: f64 = 1e-4;
/// The least factor by which refinement adapts it.
pub(super) const MIN_REGULARISATION_FACTOR: f64 = 1e-3;
/// The greatest.
pub(super) const MAX_REGULARISATION_FACTOR: f64 = 1e4;
/// Its growth when rounding dominates the error.
pub(super) const REGULARISATION_GROWTH: f64 = 30.0;
/// Its decay otherwise.
pub(super) const REGULARISATION_DECAY: f64 = 0.2;
/// The dense block of a degenerate problem ends singular, and its lost pivots spoil the factor. If more than this many
/// are lost, and more than one in a hundred, it is factored again with a larger diagonal.
pub(super) const FEW_LOST: usize = 8;
/// The first relative increase of that diagonal.
pub(super) const FIRST_PERTURBATION: f64 = 1e-13;
/// The last.
pub(super) const LARGEST_PERTURBATION: f64 = 1e-9;
/// Far from the path, a set that is not a cone can make the pivot of `t` negative, which would reverse the step.
/// `t_diagonal` then grows until the pivot is this fraction of it, over `1 + theta`.
pub(super) const LEAST_PIVOT: f64 = 0.1;
/// With cones alone only rounding can do that, so the floor is lower by this factor.
pub(super) const WITH_CONES: f64 = 1e-5;

// Refinement.

/// The error that a direction may have, as a part of the residual that it is to remove.
pub(super) const FORCING: f64 = 3e-3;
/// The most steps.
pub(super) const MAX_STEPS: usize = 16;
/// The same when refinement persists through stagnation.
pub(super) const MAX_PERSISTENT_STEPS: usize = 60;
/// It always persists if a sparse factorisation takes more nanoseconds than this. Tuned on the control of Laplace's
/// equation on grids of 100 to 300 points a side.
pub(super) const LARGE_FACTOR_COST: f64 = 1e7;
/// In a linear program it then persists only above this multiple of the allowed error. Tuned on the largest of Netlib.
pub(super) const HARMLESS_IN_LP: f64 = 1e3;
/// A direction starts from the corrections of earlier ones if there are no more than this. With symmetric cones alone
/// it never does: there it saves nothing, and ill-posed problems end better with corrections of their own.
pub(super) const MOST_REUSED: usize = 4;
/// Refinement ends when two steps together leave more than this part of the error.
pub(super) const STAGNATION: f64 = 0.7;
/// An error of this many times what is allowed is a large one.
pub(super) const INEXACT: f64 = 30.0;
/// An error below this part of what is allowed is a negligible one.
pub(super) const TRUSTED: f64 = 0.02;
/// One below this part stays negligible for another iteration.
pub(super) const CALM: f64 = 1e-4;

// Layout and limits.

/// A group is multiplied out if it touches at most this many variables for each term.
pub(super) const SHORT_FOR_EACH_TERM: usize = 4;
/// So is one that touches at most this many in all.
pub(super) const SHORT: usize = 6;
/// The most entries of a matrix that is kept for the next solve. Its products are then never cut for threads.
pub(super) const MAX_KEPT_ENTRIES: usize = 50_000;
/// The highest order of a `P` that is multiplied as a whole dense matrix.
pub(super) const MAX_DENSE_P: usize = 128;
/// The nanoseconds that it takes to find the slot of an edge.
pub(super) const SLOT_COST: f64 = 5.0;
/// The most entries of the matrix of a QR factorisation.
pub(super) const MOST_ENTRIES: f64 = 2e7;
/// Its most multiply-adds.
pub(super) const MOST_WORK: f64 = 2e10;
