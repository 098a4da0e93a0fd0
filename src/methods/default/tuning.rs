//! The tuned numbers of the default method.
//!
//! The steps and the initial point were tuned separately for each kind of set, which the names tell.

/// A step stops short of the boundary by the fraction `base + slope (1 - alpha)`, for the predictor's step `alpha`.
pub(super) struct StepBack {
    /// `base` falls with `1 - alpha` down to this, which makes the last steps converge superlinearly.
    pub least: f64,
    pub base: f64,
    pub slope: f64,
}

/// `sigma` is at least `min(cap, slope (1 - alpha))`, for the predictor's step `alpha`.
pub(super) struct MinSigma {
    pub cap: f64,
    pub slope: f64,
}

/// A corrector with more centring, and with its third-order terms multiplied by `damping`.
pub(super) struct Fallback {
    pub min_sigma: f64,
    pub damping: f64,
}

/// How the initial point is placed when some set is not a symmetric cone.
pub(super) struct Placement {
    /// The margin of `s` is `margin_slope` times a typical row, less `margin_offset`, but at least `min_margin`.
    pub margin_slope: f64,
    pub margin_offset: f64,
    pub min_margin: f64,
    /// Least squares spread `y` over all rows, while the solution has it on a few. So `y` starts this much larger.
    pub dual_growth: f64,
    /// The same with cones alone.
    pub dual_growth_cones: f64,
    /// The estimate of the norm of `y` is at least this fraction of the norm of `c`.
    pub cost_norm_share: f64,
    /// One cost may affect every set, so a typical entry of `y` is at least this fraction of the largest cost.
    pub largest_cost_share: f64,
}

// The predictor-corrector iteration

/// The merit of a step `alpha` is `alpha (MERIT_OFFSET - sigma)`. The excess over 1 is the merit of pure centring.
pub(super) const MERIT_OFFSET: f64 = 1.05;
/// `N` exceeds `theta` by 1 and this fraction of the parameter of the sets that are not cones.
pub(super) const EXTRA_WEIGHT: f64 = 0.4;
/// The fraction of the way to the boundary, until the first predictor sets it.
pub(super) const INITIAL_STEP_FRACTION: f64 = 0.99;
/// Mehrotra's `sigma = (1 - alpha)^3` is capped at this multiple of `1 - alpha`, for the predictor's step `alpha`.
pub(super) const MAX_SIGMA_RATIO: f64 = 0.25;
/// While the step is short, these correctors are tried in turn on the same factorisation.
pub(super) const FALLBACKS: [Fallback; 3] = [
    Fallback { min_sigma: 0.25, damping: 0.5 },
    Fallback { min_sigma: 0.6, damping: 0.1 },
    Fallback { min_sigma: 1.0, damping: 0.0 },
];
/// Gondzio's correctors aim at complementary products of at least this multiple of `sigma mu`.
pub(super) const GONDZIO_LOWER: f64 = 0.3;
/// They aim at products of at most this multiple of `sigma mu`.
pub(super) const GONDZIO_UPPER: f64 = 10.0;
/// They aim at a step that is longer by this much.
pub(super) const GONDZIO_STEP_INCREASE: f64 = 0.35;
/// That step goes at most this fraction of the way to `tau = 0`.
pub(super) const GONDZIO_TAU_FRACTION: f64 = 0.9;
/// Correctors go on while each raises the merit by this factor.
pub(super) const MIN_CORRECTOR_GAIN: f64 = 1.03;
/// No step takes `tau` below this fraction of its value.
pub(super) const TAU_MARGIN: f64 = 1e-6;
/// Beyond this relative change of `tau`, primal and dual steps are equal.
pub(super) const FAST_TAU_CHANGE: f64 = 0.5;
/// In a quadratic program, what unequal primal and dual steps add to the dual residual may change the gap by this part of
/// itself. Tuned on Maros and Meszaros's problems.
pub(super) const UNEQUAL_STEPS_GAP: f64 = 0.03;
/// The tolerance of a corrector's maximum step, as a fraction of the step-back.
pub(super) const STEP_TOLERANCE_RATIO: f64 = 0.3;
/// Backtracking first removes this fraction of the step, and doubles the fraction each time.
pub(super) const FIRST_BACKTRACK: f64 = 0.03;
/// The largest fraction that it removes at once.
pub(super) const MAX_BACKTRACK: f64 = 0.5;
/// A first corrector that is already below `TRUNCATED_STEP` is taken only if it keeps this fraction of its step.
pub(super) const FIRST_CORRECTOR_FRACTION: f64 = 0.99;
/// The factor on a step at whose end the sets cannot be scaled.
pub(super) const SCALING_BACKTRACK: f64 = 0.8;
/// The fraction of its value on the central path that the slack of `kappa` must keep.
pub(super) const MIN_KAPPA_SLACK: f64 = 0.1;
/// When backtracking cuts a step below this, `kappa` is raised and further correctors are tried.
pub(super) const TRUNCATED_STEP: f64 = 0.65;
/// A step below this is no progress.
pub(super) const MIN_STEP: f64 = 1e-7;

// The step parameters, by kind of problem

/// The most correctors that an iteration adds to the first.
pub(super) const MAX_CORRECTORS: f64 = 5.0;
/// With sets that are not symmetric, further correctors are tried only if a factorisation costs more solves than this.
pub(super) const CHEAP_FACTORISATION: f64 = 4.0;
/// Gondzio's correctors are used when the sets that support them hold this share of the barrier's parameter.
pub(super) const GONDZIO_SHARE: f64 = 0.8;
/// With sets that are not symmetric, but for all of which the predictor converges quadratically.
pub(super) const STEP_BACK_QUADRATIC_RATE: StepBack = StepBack { least: 1e-4, base: 1e-4, slope: 0.03 };
/// With other sets that are not symmetric.
pub(super) const STEP_BACK_NONSYMMETRIC: StepBack = StepBack { least: 0.005, base: 0.005, slope: 0.09 };
/// With second-order and semidefinite cones.
pub(super) const STEP_BACK_SYMMETRIC: StepBack = StepBack { least: 0.01, base: 0.01, slope: 0.12 };
/// For a quadratic program.
pub(super) const STEP_BACK_QP: StepBack = StepBack { least: 1e-5, base: 1e-3, slope: 0.01 };
/// For a linear program.
pub(super) const STEP_BACK_LP: StepBack = StepBack { least: 1e-5, base: 1e-3, slope: 0.0 };
/// For a cautious run, which follows one that failed.
pub(super) const STEP_BACK_CAUTIOUS: StepBack = StepBack { least: 0.1, base: 0.1, slope: 0.1 };
/// With symmetric cones alone, the fallbacks are tried below this step.
pub(super) const SHORT_STEP_SYMMETRIC: f64 = 0.1;
/// The same with other sets, and in a cautious run.
pub(super) const SHORT_STEP: f64 = 0.3;
/// No further corrector is tried above this step.
pub(super) const LONG_STEP: f64 = 0.9;
/// The same with second-order and semidefinite cones.
pub(super) const LONG_STEP_SYMMETRIC: f64 = 0.95;
/// The same in a cautious run.
pub(super) const LONG_STEP_CAUTIOUS: f64 = 0.8;
/// The radius of the neighbourhood: the proximity that no set may exceed.
pub(super) const MAX_PROXIMITY: f64 = 10.0;
/// The same in a cautious run.
pub(super) const MAX_PROXIMITY_CAUTIOUS: f64 = 2.0;
/// The least `sigma` with sets that are not symmetric.
pub(super) const MIN_SIGMA: f64 = 0.03;
/// Where the predictor converges quadratically, it falls to this multiple of `1 - alpha` for its step `alpha`.
pub(super) const MIN_SIGMA_SLOPE_QUADRATIC_RATE: f64 = 0.2;
/// The least `sigma` in a cautious run.
pub(super) const MIN_SIGMA_CAUTIOUS: f64 = 0.05;
/// The tolerance of the predictor's maximum step.
pub(super) const PREDICTOR_TOLERANCE: f64 = 0.05;
/// The same where it converges quadratically.
pub(super) const PREDICTOR_TOLERANCE_QUADRATIC_RATE: f64 = 1e-3;
/// Where it converges quadratically, the longer of the primal and the dual step keeps this part of its lead. The whole lead
/// costs too much centrality. This and the next were tuned on CBLIB's exponential problems, and on generated ones with
/// logarithms, entropies, powers and quadratic constraints.
pub(super) const STEP_SEPARATION_QUADRATIC_RATE: f64 = 0.8;
/// There the third-order terms get the weight `1 + CORRECTION_GROWTH (1 - alpha)`, for the predictor's step `alpha`. Far
/// from the solution, a boundary curves more than they predict.
pub(super) const CORRECTION_GROWTH: f64 = 0.35;

// Active-set steps. These were tuned on model predictive control, and on the small problems of Maros and Meszaros.

/// The most factorisations from a warm start, and without one.
pub(super) const WARM_ACTIVE_SET_STEPS: u32 = 11;
pub(super) const COLD_ACTIVE_SET_STEPS: u32 = 8;
/// With more variables and rows than this, the first step from a cold start nearly always violates too many.
pub(super) const MAX_COLD_ACTIVE_SET_SIZE: usize = 2000;
/// The ratio `-s / y` with which an active row is scaled. It regularises the row's multiplier.
pub(super) const ACTIVE_SCALING: f64 = 1e-8;
/// That of an inactive row.
pub(super) const INACTIVE_SCALING: f64 = 1e12;
/// The same if some variable has no curvature, so that the row must regularise it.
pub(super) const INACTIVE_SCALING_FLAT: f64 = 1e9;
/// An `s` or a `y` on the wrong side of 0 by less than this part of the point is rounding error.
pub(super) const SIGN_TOLERANCE: f64 = 1e-13;
/// A point is offered as a solution once a step has moved `x` by less than this part of it.
pub(super) const SETTLED_STEP: f64 = 1e-6;
/// The most steps that follow the first with the same active rows.
pub(super) const MAX_ACTIVE_SET_REFINEMENTS: usize = 4;

// The iteration for sets that have only a primal barrier

/// Like [`EXTRA_WEIGHT`].
pub(super) const PRIMAL_EXTRA_WEIGHT: f64 = 0.1;
/// The initial `y` is multiplied by this fraction of the largest parameter, since the path curves most where `y` has to
/// grow.
pub(super) const PRIMAL_DUAL_GROWTH: f64 = 0.5;
/// The values of `alpha` that are tried, in this order.
pub(super) const STEP_SCHEDULE: [f64; 16] =
    [0.9999, 0.999, 0.99, 0.97, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0];
/// The longest step of the first iteration.
pub(super) const MAX_FIRST_STEP: f64 = 0.97;
/// The longest step of a cautious run.
pub(super) const MAX_CAUTIOUS_STEP: f64 = 0.7;
/// The line search begins one entry before the last step, or this many if that was the first one tried.
pub(super) const SCHEDULE_JUMP: usize = 2;
/// If no point of the curve is accepted, these steps along the centring direction are tried.
pub(super) const CENTRING_STEPS: [f64; 4] = [0.5, 0.25, 0.1, 0.02];
/// The other sets keep at least this multiple of `1 - alpha` of their distance from the boundary.
pub(super) const PRIMAL_STEP_BACK: f64 = 0.1;
/// The tolerance of their maximum step.
pub(super) const PRIMAL_STEP_TOLERANCE: f64 = 0.5;
/// The proximity that they may not exceed.
pub(super) const PRIMAL_MAX_PROXIMITY: f64 = 3.0;
/// `kappa` keeps this fraction of its value on the central path.
pub(super) const MIN_KAPPA: f64 = 0.1;
/// A primal set's complementary product is corrected, before its Hessian is computed, if it is below this multiple of
/// `mu`. The band is narrow since the product weighs the boundary's curvature in every direction.
pub(super) const PRODUCT_LOWER: f64 = 0.98;
/// The upper end of that band.
pub(super) const PRODUCT_UPPER: f64 = 1.02;
/// The most such corrections of one trial point.
pub(super) const MAX_PRODUCT_CORRECTIONS: usize = 3;

// The initial point

/// For sets with a conjugate barrier.
pub(super) const PLACEMENT: Placement = Placement {
    margin_slope: 0.7,
    margin_offset: 0.25,
    min_margin: 0.25,
    dual_growth_cones: 50.0,
    dual_growth: 4.0,
    cost_norm_share: 1.0,
    largest_cost_share: 0.5,
};
/// For sets without one, which find certificates more surely from deep in the interior.
pub(super) const PLACEMENT_PRIMAL: Placement = Placement {
    margin_slope: 1.0,
    margin_offset: 0.0,
    min_margin: 1.0,
    dual_growth_cones: 100.0,
    dual_growth: 20.0,
    cost_norm_share: 0.0,
    largest_cost_share: 0.0,
};
/// The estimate of the norm of `y` is at least this fraction of a typical cost.
pub(super) const MIN_DUAL_ESTIMATE: f64 = 0.1;
/// Sets that are not cones have a scale of their own, which may not suit the linear rows. So the margin of those is
/// capped at this multiple of their typical size.
pub(super) const LINEAR_MARGIN_RATIO: f64 = 3.0;
/// The least value of that cap.
pub(super) const MIN_LINEAR_MARGIN: f64 = 0.05;
/// The least margin of a start at `x = 0`.
pub(super) const MIN_ORIGIN_MARGIN: f64 = 0.5;
/// If the data call for a greater margin than this, the origin is taken only if it is interior.
pub(super) const MAX_ORIGIN_MARGIN: f64 = 3.0;
/// The relative primal residual that a start at the origin may have in a row.
pub(super) const MAX_ORIGIN_RESIDUAL: f64 = 10.0;
/// The size of its `y`, as a fraction of that of other starts.
pub(super) const ORIGIN_DUAL_RATIO: f64 = 0.35;
/// Mehrotra's first shift is this multiple of the most negative eigenvalue.
pub(super) const FIRST_SHIFT_FACTOR: f64 = 1.5;
/// It is at least this fraction of the data's size.
pub(super) const MIN_FIRST_SHIFT: f64 = 1e-2;
/// The factor of his second shift, for linear rows alone.
pub(super) const SECOND_SHIFT_LINEAR: f64 = 0.5;
/// The same with other symmetric cones.
pub(super) const SECOND_SHIFT_CONES: f64 = 2.0;
/// Each cone is then at least this fraction of that shift from its boundary.
pub(super) const SECOND_SHIFT_MARGIN: f64 = 0.5;
/// A cautious run starts this many times further from the boundary.
pub(super) const CAUTIOUS_START_FACTOR: f64 = 100.0;
/// The weights of a central point in a warm start (Skajaa, Andersen and Ye's blend), tried in this order.
pub(super) const COLD_SHARES: [f64; 4] = [1e-3, 1e-2, 0.1, 0.5];
/// The earlier solution is first moved inside by this fraction of a typical row.
pub(super) const WARM_MARGIN: f64 = 1e-9;
/// The values of `mu` that are tried for each weight, each twice the last.
pub(super) const WARM_MU_TRIALS: usize = 8;
/// The proximity that no set may exceed at a warm start.
pub(super) const WARM_MAX_PROXIMITY: f64 = 10.0;
