//! The tuned numbers of the first-order methods.
//!
//! They were tuned on matrix models of order 30 to 200 as CVXPY writes them, and on the large semidefinite programs of
//! SDPLIB, DIMACS and QICS's library. Costs are in nanoseconds.

// The cost model.

/// The iterations that the interior-point method is expected to take.
pub(crate) const INTERIOR_POINT_ITERATIONS: f64 = 14.0;
/// Computing an entry of the Schur complement, assembling it, and solving with it.
pub(super) const SCHUR_ENTRY_COST: f64 = 3.0;
/// And this much more for each variable and each entry of `A` in its block.
pub(super) const SCHUR_TERM_COST: f64 = 0.4;
/// The memory that the Newton system asks for, for each such entry.
pub(super) const SCHUR_ENTRY_BYTES: f64 = 22.0;
/// And this multiple of the memory of its vectors.
pub(super) const WORKING_MARGIN: f64 = 1.3;
/// The scaling and the steps of a block take as long as this many matrix products in each iteration.
pub(super) const BLOCK_PRODUCTS: f64 = 8.0;
/// The part of a product's time that the factorisation takes for a multiply-add, since it has all threads.
pub(super) const PARALLEL_SHARE: f64 = 0.6;
/// An eigendecomposition and a projection take as long as this many matrix products, and this much more for each entry.
pub(super) const EIGEN_PRODUCTS: f64 = 5.0;
pub(super) const EIGEN_ENTRY_COST: f64 = 50.0;
/// With the eigenpairs of one sign alone, they take this part of that.
pub(super) const PARTIAL_SHARE: f64 = 0.45;
/// A projection that takes a search for a root, for each row.
pub(super) const ROOT_COST: f64 = 400.0;
/// The passes over the vectors in a step, for each row.
pub(super) const ROW_COST: f64 = 20.0;
/// Splitting is tried if the interior-point method would take as long as this many steps.
pub(super) const LEAST_STEPS: f64 = 280.0;
/// And if its own factorisation takes at most this part of that time.
pub(super) const FACTOR_SHARE: f64 = 0.05;

// Splitting.

/// An iteration is a batch of this part of the steps so far, within these limits.
pub(super) const BATCH_SHARE: usize = 10;
pub(super) const BATCH: std::ops::Range<usize> = 10..100;
/// The regularisation of the linear system, beside its diagonal.
pub(super) const REGULARISATION: f64 = 1e-10;
/// A residual is relative to its own side, or to this part of the other.
pub(super) const VANISHING_SIDE: f64 = 1e-3;
/// From this order on, a projection finds only the eigenpairs of one sign.
pub(super) const LEAST_PARTIAL_ORDER: usize = 16;
/// The differences that Anderson acceleration keeps.
pub(super) const MEMORY: usize = 15;
/// Its regularisation, beside the squares of a difference and of the residual.
pub(super) const OWN_REGULARISATION: f64 = 1e-10;
pub(super) const RESIDUAL_REGULARISATION: f64 = 1e-8;
/// The interior-point method goes on from a pair with at most this error. Its relative gap is then this multiple of this power
/// of the error.
/// Tuned on clustering, on relaxations of quadratic programs over a box, and on the control problems of SDPLIB.
pub(super) const HAND_OVER_ERROR: f64 = 0.02;
pub(super) const HAND_OVER_GAP: f64 = 8.0;
pub(super) const HAND_OVER_POWER: f64 = 1.4;

// The penalty. All factors are on its root.

/// A change is the product of these powers of three ratios: of how far `y` and `s` have moved, of the residuals, and for one
/// block of their sizes.
pub(super) const MOVEMENT_POWER: f64 = 0.2;
pub(super) const RESIDUAL_POWER: f64 = 0.075;
pub(super) const SIZE_POWER: f64 = 0.25;
/// The least change that is worth a restart, and the largest that is made.
pub(super) const LEAST_CHANGE: f64 = 1.22;
pub(super) const LARGEST_CHANGE: f64 = 10.0;
/// How far a block may be from the mean.
pub(super) const PENALTY_SPREAD: f64 = 5.0;
/// With this ratio of the residuals, the iterates may be diverging.
pub(super) const DIVERGING: f64 = 100.0;
/// The factor by which the count of steps grows from one change to the next.
pub(super) const STEPS_BETWEEN_CHANGES: f64 = 1.4;

// The low-rank method.

/// It is tried if the interior-point method would take as long as this many steps of conjugate gradients.
pub(super) const LEAST_CG_STEPS: f64 = 5000.0;
/// They end when the residual has fallen to this part, or after so many.
pub(super) const CG_REDUCTION: f64 = 0.1;
pub(super) const MAX_CG_STEPS: usize = 3000;
/// The first rank, over the root of the order. A rank is a multiple of the step, which suits vector instructions.
pub(super) const FIRST_RANK: f64 = 0.4;
pub(super) const RANK_STEP: usize = 8;
/// The length of further columns in each row.
pub(super) const NEW_COLUMNS: f64 = 0.1;
/// The part of `tol` by which both matrices are put inside the cone.
pub(super) const INTERIOR_MARGIN: f64 = 0.1;
/// A block that is not feasible when the gradient is this part of that margin needs a higher rank.
pub(super) const GRADIENT_TARGET: f64 = 1e-3;
