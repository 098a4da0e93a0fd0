//! The parameters of the default method's step, by the kinds of set and the cost of the Newton system.

use super::tuning::{
    CHEAP_FACTORISATION, CORRECTION_GROWTH, GONDZIO_SHARE, LONG_STEP, LONG_STEP_CAUTIOUS, LONG_STEP_SYMMETRIC,
    MAX_CORRECTORS, MAX_PROXIMITY, MAX_PROXIMITY_CAUTIOUS, MIN_SIGMA, MIN_SIGMA_CAUTIOUS,
    MIN_SIGMA_SLOPE_QUADRATIC_RATE, MinSigma, PREDICTOR_TOLERANCE, PREDICTOR_TOLERANCE_QUADRATIC_RATE, SHORT_STEP,
    SHORT_STEP_SYMMETRIC, STEP_BACK_CAUTIOUS, STEP_BACK_LP, STEP_BACK_NONSYMMETRIC, STEP_BACK_QP,
    STEP_BACK_QUADRATIC_RATE, STEP_BACK_SYMMETRIC, STEP_SEPARATION_QUADRATIC_RATE, StepBack,
};
use crate::methods::interface::Request;
use crate::newton::System;
use crate::sets::Geometry;

pub(super) struct StepParameters {
    /// How far a step stops short of the boundary.
    pub step_back: StepBack,
    /// Below this step, correctors with more centring are tried.
    pub short_step: f64,
    /// Above this step, no further corrector is tried.
    pub long_step: f64,
    /// How many further correctors an iteration may try: more when a solve is cheap beside a factorisation.
    pub correctors: usize,
    /// Whether they are Gondzio's. If not, each repeats the third-order correction from the latest direction.
    pub use_gondzio: bool,
    /// The part of its lead that the longer of the primal and the dual step keeps. With 0 they are equal.
    pub step_separation: f64,
    /// The first corrector's third-order terms have the weight `1 + correction_growth (1 - alpha)`, for the predictor's
    /// step `alpha`.
    pub correction_growth: f64,
    /// The proximity that no set may exceed.
    pub max_proximity: f64,
    /// A lower bound on `sigma`. With less centring a curved boundary cuts the step short, and the next iteration must
    /// restore centrality.
    pub min_sigma: MinSigma,
    /// The tolerance of the predictor's maximum step.
    pub predictor_tolerance: f64,
    /// Whether the first corrector is taken as it is, unless its step is short.
    pub accepts_first_corrector: bool,
}

impl StepParameters {
    pub fn new(system: &System<'_>, request: &Request<'_>) -> Self {
        let (data, sets) = (system.data, &system.sets);
        let recentred: f64 =
            sets.blocks.iter().filter(|block| block.set.recentres()).map(|block| block.set.parameter()).sum();
        let symmetric = sets.geometry == Geometry::Symmetric;
        let linear = data.linear_rows() == data.b.len();
        let converges_quadratically = !symmetric && sets.blocks.iter().all(|block| block.set.converges_quadratically());
        let solves = system.solves_per_factorisation();
        let correctors = if symmetric || solves > CHEAP_FACTORISATION {
            (1.0 + solves.log2().max(0.0)).min(MAX_CORRECTORS) as usize
        } else {
            0
        };
        let usual = Self {
            step_back: if converges_quadratically {
                STEP_BACK_QUADRATIC_RATE
            } else if !symmetric {
                STEP_BACK_NONSYMMETRIC
            } else if !linear {
                STEP_BACK_SYMMETRIC
            } else if data.p.nonzeros() > 0 {
                STEP_BACK_QP
            } else {
                STEP_BACK_LP
            },
            short_step: if symmetric { SHORT_STEP_SYMMETRIC } else { SHORT_STEP },
            long_step: if linear || !symmetric { LONG_STEP } else { LONG_STEP_SYMMETRIC },
            correctors,
            accepts_first_corrector: correctors == 0,
            use_gondzio: recentred > GONDZIO_SHARE * sets.parameter,
            step_separation: if converges_quadratically && data.p.nonzeros() == 0 {
                STEP_SEPARATION_QUADRATIC_RATE
            } else {
                f64::from(recentred == sets.parameter && symmetric && (linear || data.p.nonzeros() == 0))
            },
            correction_growth: if converges_quadratically { CORRECTION_GROWTH } else { 0.0 },
            max_proximity: MAX_PROXIMITY,
            min_sigma: MinSigma {
                cap: if symmetric { 0.0 } else { MIN_SIGMA },
                slope: if converges_quadratically { MIN_SIGMA_SLOPE_QUADRATIC_RATE } else { f64::INFINITY },
            },
            predictor_tolerance: if converges_quadratically {
                PREDICTOR_TOLERANCE_QUADRATIC_RATE
            } else {
                PREDICTOR_TOLERANCE
            },
        };
        if !request.cautious {
            return usual;
        }
        Self {
            step_back: STEP_BACK_CAUTIOUS,
            short_step: SHORT_STEP,
            long_step: LONG_STEP_CAUTIOUS,
            correctors: correctors + 1,
            accepts_first_corrector: false,
            step_separation: 0.0,
            correction_growth: 0.0,
            max_proximity: MAX_PROXIMITY_CAUTIOUS,
            min_sigma: MinSigma { cap: MIN_SIGMA_CAUTIOUS, slope: f64::INFINITY },
            ..usual
        }
    }
}
