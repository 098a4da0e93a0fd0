//! How boldly the default method steps, by the kinds of set and the cost of the Newton system.

use super::Request;
use crate::newton::System;
use crate::sets::Geometry;

const MAX_CORRECTORS: f64 = 5.0;
/// With sets that are not symmetric, another iteration gains more than a corrector if a factorisation costs fewer solves.
const CHEAP_FACTOR: f64 = 4.0;
/// Gondzio's correctors are used when the sets that know them hold this share of the barrier's parameter.
const RECENTRED_SHARE: f64 = 0.8;

pub(super) struct Style {
    /// A step stops short of the boundary by the first of these parts, plus the second times what the predictor left.
    pub clearance: [f64; 2],
    /// Below this step, other corrections are tried; above the next, none.
    pub short_step: f64,
    pub long_step: f64,
    /// How many further correctors an iteration may try: more when a solve is cheap beside a factorisation.
    pub correctors: usize,
    /// Whether they are Gondzio's. If not, each repeats the third-order correction from the latest direction.
    pub by_products: bool,
    /// Whether the primal and the dual side may take steps of their own.
    pub uneven: bool,
    /// The proximity that no set may exceed.
    pub radius: f64,
    /// A curved boundary stops a step that aims lower, and the next must then restore the centring. So `sigma` is at
    /// least the first of these, or the second times what the predictor left.
    pub least_sigma: [f64; 2],
    /// The accuracy of the predictor's step.
    pub foresight: f64,
    /// Whether a predictor may end the run [on the boundary](super::landing).
    pub lands: bool,
    /// Whether the first corrector is taken as it is, unless its step is short.
    pub is_hasty: bool,
}

impl Style {
    pub fn new(system: &System<'_>, request: &Request<'_>) -> Self {
        let (data, sets) = (system.data, &system.sets);
        let recentred: f64 =
            sets.blocks.iter().filter(|block| block.set.recentres()).map(|block| block.set.parameter()).sum();
        let symmetric = sets.geometry == Geometry::Symmetric;
        let linear = data.linear_rows() == data.b.len();
        let is_newtonian = !symmetric && sets.blocks.iter().all(|block| block.set.is_newtonian());
        let solves = system.solves_per_factorisation();
        let correctors = if symmetric || solves > CHEAP_FACTOR {
            (1.0 + solves.log2().max(0.0)).min(MAX_CORRECTORS) as usize
        } else {
            0
        };
        let bold = Self {
            clearance: if is_newtonian {
                [1e-4, 0.03]
            } else if !symmetric {
                [0.005, 0.09]
            } else if !linear {
                [0.01, 0.12]
            } else if data.p.nonzeros() > 0 {
                [1e-3, 0.01]
            } else {
                [1e-3, 0.0]
            },
            short_step: if symmetric { 0.1 } else { 0.3 },
            long_step: if linear || !symmetric { 0.9 } else { 0.95 },
            correctors,
            is_hasty: correctors == 0,
            by_products: recentred > RECENTRED_SHARE * sets.parameter,
            uneven: recentred == sets.parameter && symmetric && data.p.nonzeros() == 0,
            radius: 10.0,
            least_sigma: [if symmetric { 0.0 } else { 0.03 }, if is_newtonian { 0.2 } else { f64::INFINITY }],
            // A start without y asks for feasible iterates.
            lands: is_newtonian && request.guess.is_none_or(|guess| guess.y.is_some()),
            foresight: if is_newtonian { 1e-3 } else { 0.05 },
        };
        if !request.cautious {
            return bold;
        }
        Self {
            clearance: [0.1, 0.1],
            short_step: 0.3,
            long_step: 0.8,
            correctors: correctors + 1,
            is_hasty: false,
            uneven: false,
            radius: 2.0,
            least_sigma: [0.05, f64::INFINITY],
            ..bold
        }
    }
}
