//! The tuned numbers of the termination check.
//!
//! Those that concern certificates, the target and hidden descent were tuned on everyday models over a range of scales,
//! on the public collections in changed units, and on the tests with planted answers.

// Measures of an iterate

/// A certificate counts only if the dual objective exceeds the primal one by this fraction of its margin or slope. The
/// two meet, instead, when the iterates approach a solution, however large that is.
pub(super) const MIN_CROSSING: f64 = 1e-3;
/// A certificate's residual is divided by its margin, but by at least this fraction of its largest entry.
pub(super) const MIN_CERTIFICATE_MARGIN: f64 = 1e-3;
/// In the unit of the objective, the sizes of `b` and `c` count as at least this.
pub(super) const MIN_DATA_SIZE: f64 = 1e-4;
/// The weight in the gap of `x'r_d` and of `y'r_p`, each on its own.
pub(super) const RESIDUAL_GAP_WEIGHT: f64 = 0.1;
/// A residual is relative to `s` or `y`, up to this multiple of the size of the data.
pub(super) const MAX_ITERATE_SIZE: f64 = 1e3;

// Solutions

/// An iteration that leaves more than this fraction of the worst measure is slow.
pub(super) const SLOW_REDUCTION: f64 = 0.25;
/// A slow run may end within this factor of `tol` by its own measures.
pub(super) const SLOW_TOLERANCE_FACTOR: f64 = 100.0;
/// A run that has converged gives up the target after this many iterations in a row without progress in the gap.
pub(super) const MAX_SLOW_ITERATIONS: usize = 3;
/// The gap has made progress when it falls below this fraction of its least value.
pub(super) const GAP_PROGRESS: f64 = 0.5;
/// Below this relative gap, the answer's own errors must fall as much.
pub(super) const ROUNDED_GAP: f64 = 1e-13;
/// Within this multiple of `tol`, an answer that has passed is not worth a QR factorisation.
pub(super) const ACCURATE_FACTOR: f64 = 1e-2;
/// Unless it is 0, the objective of a solution is good to this many times the target.
pub(super) const OBJECTIVE_TARGET_FACTOR: f64 = 10.0;
/// A gap that falls below this no longer counts as progress.
pub(super) const MIN_GAP: f64 = 1e-32;

// Certificates of infeasibility and unboundedness

/// An iterate is checked as a certificate from this measure on, whatever `tol` is.
pub(super) const CERTIFICATE_THRESHOLD: f64 = 1e-6;
/// A ray in the interior of the recession cone is exact long before the iterates come near it. So an iterate is also
/// checked as a ray at this measure.
pub(super) const FIRST_RAY_CHECK: f64 = 0.3;
/// It is checked again whenever the measure has fallen by this factor.
pub(super) const RAY_CHECK_RATIO: f64 = 0.03;
/// A certificate that passes is given so many iterations to become final.
pub(super) const POLISHING_ITERATIONS: usize = 3;
/// The most projections of an iterate onto the equations of a certificate, in one run.
pub(super) const MAX_PROJECTIONS: usize = 6;
/// The solves of each projection.
pub(super) const PROJECTION_REFINEMENTS: usize = 3;
/// Without a ray, the objective must fall below `-1 / tol`, and then by this factor again.
pub(super) const FURTHER_DECREASE: f64 = 1e4;
/// It must also fall below minus this.
pub(super) const UNBOUNDED_OBJECTIVE: f64 = 1e12;
/// Meanwhile the relative gap must stay above this.
pub(super) const UNBOUNDED_GAP: f64 = 1e-3;
/// Once the objective has fallen by this factor since it passed `-1 / tol`, its fall no longer counts as progress.
pub(super) const MAX_DECREASE: f64 = 1e20;
/// The rounding error of the objective, relative to its terms.
pub(super) const OBJECTIVE_ROUNDING: f64 = 1e-12;

// Hidden descent

/// The gap of an iterate with residuals below this should bound its objective's error.
pub(super) const BOUND_FEASIBILITY: f64 = 1e-9;
/// The safety factor on that bound.
pub(super) const BOUND_SAFETY: f64 = 10.0;
/// An iterate is drifting if it has moved by this fraction of its length.
pub(super) const DRIFT: f64 = 1e-2;
/// It is also drifting if that fraction exceeds this multiple of its dual residual, which is about how far the
/// regularisation lets that residual move it.
pub(super) const DRIFT_BY_RESIDUAL: f64 = 1e10;
/// A residual or a drift stagnates if it keeps this fraction of its size.
pub(super) const STAGNATION: f64 = 0.5;
/// Where `y'Ax` cancels by more than this factor, further directions of descent may lie below the rounding error.
pub(super) const MAX_CANCELLATION: f64 = 1e4;
/// A dual residual below this is rounding, and hides nothing that could be found.
pub(super) const DUAL_ROUNDING: f64 = 4e-15;

// Stalls

/// The iterations without progress after which a run ends.
pub(super) const MAX_IDLE_ITERATIONS: usize = 25;
/// Near the tolerance, a short or inexact step counts as this many of them.
pub(super) const POOR_STEP_COUNT: usize = 5;
/// A step below this is short.
pub(super) const SHORT_STEP: f64 = 0.2;
/// The most iterations that a run may take to gain one digit, if others can follow it.
pub(super) const MAX_ITERATIONS_PER_DECADE: usize = 50;
/// A measure has made progress when it falls to this fraction of its best.
pub(super) const PROGRESS_RATIO: f64 = 0.8;
/// On the way to a certificate, the iterates only repeat themselves once the data are this small beside them.
pub(super) const MIN_DATA_SHARE: f64 = 1e-24;
