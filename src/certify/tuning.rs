//! The tuned numbers of the checks.
//!
//! They were tuned on everyday models over a range of scales, on the public collections in changed units, and on the
//! planted tests.

// The sizes that the constants suggest.

/// The sweeps over `A`. What they do not reach takes the largest size that they found.
pub(super) const SIZE_SWEEPS: usize = 8;

// The sizes beside which residuals are measured.

/// A floor is this multiple of the least size that the constants suggest, but at most 1.
pub(super) const FLOOR: f64 = 1e3;
/// It is at least this part of the normwise size, since rounding leaves about `tol` times that; but again at most 1.
pub(super) const ROUNDING_FLOOR: f64 = 1e-5;
/// Where the constants and the point are both large, it is this part of the smaller of the two sizes.
pub(super) const LARGE_FLOOR: f64 = 1e-3;
/// For a row without a constant, it is at least this part of the size that the row's neighbours give it.
pub(super) const NEIGHBOUR_FLOOR: f64 = 1e-6;
/// The floor of the target, as a multiple of the least size. For the last digits, linear rows need far fewer iterations.
pub(super) const TARGET_FLOOR: f64 = 1e-3;
/// The same for a problem with any other set.
pub(super) const TARGET_FLOOR_WITH_CONES: f64 = 0.1;
/// Terms that cancel must not hide the constants. They count up to these multiples of the least and of the largest size
/// that those suggest, unless that is below this part of the terms, which is near their rounding.
pub(super) const CANCELLING_BY_LEAST: f64 = 1e5;
pub(super) const CANCELLING_BY_MOST: f64 = 1e3;
pub(super) const CANCELLED: f64 = 1e-6;
/// For the target they also count only up to this size.
pub(super) const TARGET_TERMS: f64 = 1e5;
/// An entry of a semidefinite multiplier has the errors of the largest entry. So it counts at that size, but
/// for no more than this many times the rest of its column's size.
pub(super) const SEMIDEFINITE_TERMS: f64 = 30.0;

// Solutions.

/// The weight in the gap of `x'(A'y + c + Px)`, the part of it that the dual residual causes. Counting it apart stops
/// a gap from closing by cancellation, as it can when the objective falls like a logarithm.
pub(super) const RESIDUAL_IN_GAP: f64 = 1e-3;
/// The floor of the gap is at least this part of the dual objective's terms, whose rounding leaves `tol` times that.
pub(super) const DUAL_TERMS: f64 = 1e-7;
/// The target for the gap is `tol` times the first of these times the objective, or the second times its terms. For an
/// objective that cannot be told from 0, the terms are at least those that the constants suggest.
pub(super) const TARGET_GAP: f64 = 10.0;
pub(super) const VANISHING_OBJECTIVE: f64 = 1e-6;
/// An objective of more than this many times the gap is not 0.
pub(super) const NONZERO_OBJECTIVE: f64 = 30.0;
/// Terms of more than this many times the constants of their row could meet it by rounding alone,
pub(super) const FAR_TERMS: f64 = 1e11;
/// unless the row is linear and its value is at least this part of them.
pub(super) const WIDE_MARGIN: f64 = 1e-6;
/// There a constant counts as at least this part of the largest constant, or of 1 if that is less.
pub(super) const LEAST_CONSTANT: f64 = 1e-5;
/// A constant below this part of the largest of its component is rounding error.
pub(super) const NOISE_CONSTANT: f64 = 1e-13;
/// A `y` with a smaller backward error nearly proves infeasibility.
pub(super) const NEAR_CERTIFICATE: f64 = 1e-8;

// Certificates of infeasibility, and rays.

/// A margin or a slope below this part of the terms that it sums may be rounding error, and proves nothing.
pub(super) const SIGNIFICANT_MARGIN: f64 = 1e-12;
/// The largest backward error of a certificate whose margin does not cancel. It does not grow with `tol`.
pub(super) const LARGEST_ERROR: f64 = 1e-11;
/// The largest part of the margin that the errors of a certificate may reach at a point of the constants' own size.
pub(super) const LARGEST_RESIDUAL: f64 = 1e-6;
/// No backward error need be smaller than this.
pub(super) const ROUNDING_ERROR: f64 = 1e-15;
/// A conflict below this part of the rows' sizes may be an error in their constants, which a solution could absorb.
pub(super) const SLIGHT_CONFLICT: f64 = 2e-9;
/// A certificate with a smaller error than this is worth polishing.
pub(super) const POLISHABLE_ERROR: f64 = 1e-9;
/// A final certificate has no larger residual than this, whatever `tol` is.
pub(super) const FINAL_RESIDUAL: f64 = 1e-8;
/// The most that the terms of a row may exceed its constants in a proof of feasibility, where no objective asks for them.
pub(super) const FAR_FOR_FEASIBILITY: f64 = 4e9;
/// A ray's error is not measured further once it is known to be this large.
pub(super) const LARGE_RAY_ERROR: f64 = 0.5;
/// Moving `y` into the sets' domains can be dear, and does not mend an error this large.
pub(super) const UNREPAIRABLE_ERROR: f64 = 1e-3;
/// A term is negligible below one of these parts of the largest. They are tried in turn.
pub(super) const NEGLIGIBLE_TERMS: [f64; 4] = [1e-4, 1e-7, 1e-10, 1e-13];

// Iterative refinement of the multipliers.

/// The regularisation of the lower block of `[I B'; B 0]`.
pub(super) const POLISH_REGULARISATION: f64 = 1e-12;
/// The steps of refinement.
pub(super) const POLISH_STEPS: usize = 4;

// An objective that falls without a ray.

/// A variable grows if it is this many times larger at the later point.
pub(super) const GROWTH_FACTOR: f64 = 10.0;
/// Growing terms dominate a constraint when they are this many times its constants and its other terms.
pub(super) const DOMINANCE_FACTOR: f64 = 1e3;

// Threads.

/// With more rows and variables than this, a check stays on one thread. On two it takes about 20 bytes more for each.
pub(super) const MAX_SHARED_SIZE: usize = 500_000;
