//! The default method: the thesis's infeasible-start path (5.21), followed with primal-dual scaling and a
//! third-order correction.
//!
//! The variables are those of the [embedding](super::embedding).

use super::candidate_step::{CandidateStep, PrimalDual};
use super::embedding::{Over, dot_over, weights};
use super::initial_point;
use super::step_parameters::StepParameters;
use super::tuning::{
    EXTRA_WEIGHT, FALLBACKS, FAST_TAU_CHANGE, FIRST_BACKTRACK, FIRST_CORRECTOR_FRACTION, Fallback, GONDZIO_LOWER,
    GONDZIO_STEP_INCREASE, GONDZIO_TAU_FRACTION, GONDZIO_UPPER, INITIAL_STEP_FRACTION, MAX_BACKTRACK, MAX_SIGMA_RATIO,
    MIN_CORRECTOR_GAIN, MIN_KAPPA_SLACK, MIN_STEP, SCALING_BACKTRACK, STEP_TOLERANCE_RATIO, TAU_MARGIN, TRUNCATED_STEP,
    UNEQUAL_STEPS_GAP,
};
use crate::linalg::vector::{add, dot, norm, rescale};
use crate::methods::interface::{Observer, Request};
use crate::newton::{Direction, Point, System, Target};
use crate::sets::Geometry;

/// The iterate and the work space of a run.
struct State<'a, 'b> {
    system: &'a mut System<'b>,
    point: Point,
    kappa: f64,
    /// The trial point of the line search. It has no `x`.
    trial: Point,
    /// `N`, and the part of it that belongs to `kappa`.
    weight: f64,
    kappa_weight: f64,
    /// `Phi'(s)`.
    gradient: Vec<f64>,
    /// The higher-order term in the corrector's equation for `kappa`.
    kappa_correction: f64,
    /// How far towards the boundary the present iteration goes.
    fraction: f64,
    parameters: StepParameters,
}

pub(super) fn run(system: &mut System<'_>, request: &Request<'_>, observer: &mut dyn Observer) {
    let point = initial_point::choose(system, request);
    let (weight, kappa_weight) = weights(&system.sets, EXTRA_WEIGHT);
    let mut state = State {
        kappa: kappa_weight * point.mu,
        weight,
        kappa_weight,
        trial: Point { x: Vec::new(), ..Point::zeros(system.data) },
        gradient: point.y.clone(),
        kappa_correction: 0.0,
        fraction: INITIAL_STEP_FRACTION,
        parameters: StepParameters::new(system, request),
        point,
        system,
    };
    if state.system.sets.geometry == Geometry::Symmetric {
        state.point.mu = (state.kappa - dot(&state.point.s, &state.point.y)) / state.weight;
    }
    state.follow(observer);
}

impl<'b> State<'_, 'b> {
    fn follow(&mut self, observer: &mut dyn Observer) {
        let (mut candidate, mut other) = (CandidateStep::new(self.system), None);
        let mut inside = self.system.sets.scale(self.point.at(), &mut self.gradient);
        loop {
            self.system.measure(&self.point);
            if !observer.proceed(self.system, &self.point, candidate.step()) || !inside {
                return;
            }
            self.system.factorise(&self.point);
            self.system.linearise(&self.point, Some(self.weight * self.point.mu));
            self.predict(&mut candidate);
            let weight = 1.0 + self.parameters.correction_growth * (1.0 - candidate.step());
            let sigma = self.prepare_corrector(&mut candidate);
            self.solve_corrector(sigma, weight, weight, &mut candidate);
            if self.system.switch_to_qr() {
                continue;
            }
            self.step_to_boundary(&mut candidate);
            if self.parameters.accepts_first_corrector && self.try_first_corrector(&mut candidate) {
                continue;
            }
            self.improve(sigma, &mut candidate, &mut other);
            inside = self.advance(&mut candidate);
            if !inside {
                return;
            }
        }
    }

    /// Backtracks into the neighbourhood, and tries further correctors on the same factorisation. `other` is work space
    /// for those.
    fn improve(&mut self, sigma: f64, candidate: &mut CandidateStep, other: &mut Option<CandidateStep>) {
        self.backtrack_to_neighbourhood(candidate);
        for Fallback { min_sigma, damping } in FALLBACKS {
            if candidate.step() >= self.parameters.short_step {
                break;
            }
            let other = other.get_or_insert_with(|| CandidateStep::new(self.system));
            self.recover_corrections(candidate, damping, &mut other.r);
            self.correct(sigma.max(min_sigma), damping, other);
            if other.merit() > candidate.merit() {
                std::mem::swap(candidate, other);
            }
        }
        for _ in 0..self.parameters.correctors {
            if candidate.step() > self.parameters.long_step {
                break;
            }
            let other = other.get_or_insert_with(|| CandidateStep::new(self.system));
            if self.parameters.use_gondzio {
                self.gondzio_corrector(candidate, other);
            } else {
                self.find_corrections(&candidate.direction, candidate.r_kappa, candidate.second_order, &mut other.r);
                self.correct(candidate.sigma, 1.0, other);
            }
            let growth = other.merit() / candidate.merit();
            if growth > 1.0 {
                std::mem::swap(candidate, other);
            }
            if growth < MIN_CORRECTOR_GAIN {
                break;
            }
        }
    }

    /// Solves for the affine direction.
    fn predict(&mut self, candidate: &mut CandidateStep) {
        self.system.sets.threads.scaled(-1.0, &self.point.y, &mut candidate.r);
        (candidate.sigma, candidate.r_kappa) = (0.0, -self.kappa);
        self.solve_by(System::predict, candidate);
        self.max_step(candidate, 1.0, self.parameters.predictor_tolerance);
    }

    /// Leaves the predictor's third-order terms in `r`, and returns the `sigma` that its step suggests.
    fn prepare_corrector(&mut self, candidate: &mut CandidateStep) -> f64 {
        self.find_corrections(&candidate.direction, candidate.r_kappa, candidate.second_order, &mut candidate.r);
        let remainder = 1.0 - 0.5 * (candidate.steps.primal + candidate.steps.dual);
        let StepParameters { step_back, min_sigma, .. } = &self.parameters;
        self.fraction = 1.0 - (remainder.clamp(step_back.least, step_back.base) + step_back.slope * remainder);
        (remainder * (remainder * remainder).min(MAX_SIGMA_RATIO)).max(min_sigma.cap.min(min_sigma.slope * remainder))
    }

    fn find_corrections(&mut self, direction: &Direction, r_kappa: f64, second_order: f64, out: &mut [f64]) {
        self.system.sets.correction(self.point.at(), direction.along(), out);
        self.kappa_correction = second_order - direction.t * (r_kappa - direction.t * self.kappa);
    }

    /// The third-order terms that `candidate` was solved with, at the weight `damping`.
    fn recover_corrections(&self, candidate: &CandidateStep, damping: f64, out: &mut [f64]) {
        self.system.sets.threads.combine(&candidate.r, -candidate.sigma * self.point.mu, &self.gradient, out);
        add(1.0, &self.point.y, out);
        rescale(damping / candidate.damping, out);
    }

    /// Solves for a corrector, and finds its steps.
    fn correct(&mut self, sigma: f64, damping: f64, candidate: &mut CandidateStep) {
        self.solve_corrector(sigma, damping, 1.0, candidate);
        self.step_to_boundary(candidate);
        self.backtrack_to_neighbourhood(candidate);
    }

    /// Solves for `sigma`, with the third-order terms at the weight `damping`. Those are `factor` times what `candidate.r` holds.
    fn solve_corrector(&mut self, sigma: f64, damping: f64, factor: f64, candidate: &mut CandidateStep) {
        let target = sigma * self.point.mu;
        self.system.sets.threads.pass(&mut candidate.r, |rows, r| {
            for ((r, gradient), y) in r.iter_mut().zip(&self.gradient[rows.clone()]).zip(&self.point.y[rows]) {
                *r = factor * *r + (target * gradient - y);
            }
        });
        candidate.damping = damping;
        (candidate.sigma, candidate.r_kappa) =
            (sigma, target * self.kappa_weight - self.kappa + damping * self.kappa_correction);
        self.solve(candidate);
    }

    /// One of Gondzio's centrality correctors: aims at a longer step by correcting the complementary products that
    /// would be outliers there.
    fn gondzio_corrector(&mut self, candidate: &CandidateStep, better: &mut CandidateStep) {
        let room = if candidate.direction.t < 0.0 { -GONDZIO_TAU_FRACTION / candidate.direction.t } else { 1.0 };
        let aims = candidate.steps.map(|step| (step + GONDZIO_STEP_INCREASE).min(1.0).min(room.max(step)));
        let lengths = aims.map(|step| candidate.length(step));
        self.system.sets.threads.combine(&self.point.s, lengths.primal, &candidate.direction.ds, &mut self.trial.s);
        self.system.sets.threads.combine(&self.point.y, lengths.dual, &candidate.direction.dy, &mut self.trial.y);
        let aim = 0.5 * (aims.primal + aims.dual);
        let growth = (1.0 + aims.primal * candidate.direction.t) * (1.0 + aims.dual * candidate.direction.t);
        self.trial.mu = self.point.mu * candidate.sigma / growth;
        better.r.fill(0.0);
        self.system.sets.recentre(self.point.at(), self.trial.at(), [GONDZIO_LOWER, GONDZIO_UPPER], &mut better.r);
        better.r.iter_mut().zip(&candidate.r).for_each(|(r, before)| *r = before + growth / aim * *r);
        let kappa = self.kappa_at(candidate, lengths);
        let shortfall = (GONDZIO_LOWER * self.kappa_weight * self.trial.mu - kappa).max(0.0);
        (better.sigma, better.r_kappa) = (candidate.sigma, candidate.r_kappa + growth / aim * shortfall);
        self.solve(better);
        self.step_to_boundary(better);
        self.backtrack_to_neighbourhood(better);
    }

    fn solve(&mut self, candidate: &mut CandidateStep) {
        self.solve_by(System::solve, candidate);
    }

    fn solve_by(
        &mut self,
        solve: fn(&mut System<'b>, &Point, Target<'_>, &mut Direction),
        candidate: &mut CandidateStep,
    ) {
        let k = 1.0 - candidate.sigma;
        let excess = candidate.r_kappa - dot_over(&self.system.sets, Over::Cones, &self.point.s, &candidate.r)
            + k * self.weight * self.point.mu;
        solve(self.system, &self.point, Target { k, r: &candidate.r, excess }, &mut candidate.direction);
        candidate.second_order =
            dot_over(&self.system.sets, Over::OtherSets, &candidate.direction.dy, &candidate.direction.ds);
    }

    /// `kappa` after steps of these `lengths`. With cones alone it is a dual variable. Otherwise it also holds the gaps of the
    /// other sets, which fall no further than the shorter step allows.
    fn kappa_at(&self, candidate: &CandidateStep, lengths: PrimalDual) -> f64 {
        let is_general = self.system.sets.geometry == Geometry::General;
        let length = if is_general { lengths.primal.min(lengths.dual) } else { lengths.dual };
        self.kappa
            + length * (candidate.r_kappa - 2.0 * candidate.direction.t * self.kappa - length * candidate.second_order)
    }

    /// Sets the steps to `fraction` of the way to the boundary, and at most 1.
    fn max_step(&mut self, candidate: &mut CandidateStep, fraction: f64, accuracy: f64) {
        let t = candidate.direction.t;
        if !(t + candidate.second_order).is_finite() {
            candidate.steps = PrimalDual::both(0.0);
            return;
        }
        let limit =
            candidate.length((1.0 / fraction).min(if t < 0.0 { -(1.0 - TAU_MARGIN) / t } else { f64::INFINITY }));
        // kappa falls to 0 where 1 - linear length - square length^2 does.
        let (linear, square) = (2.0 * t - candidate.r_kappa / self.kappa, candidate.second_order / self.kappa);
        let rate = (0.5 * (linear + (linear * linear + 4.0 * square).sqrt())).max(1.0 / limit);
        let separation = self.parameters.step_separation;
        let limits = [if separation > 0.0 { limit } else { 1.0 / rate }, 1.0 / rate];
        let [primal, dual] = self.system.sets.max_step(self.point.at(), candidate.direction.along(), limits, accuracy);
        candidate.steps = PrimalDual { primal, dual }.map(|length| (fraction * length / (1.0 - length * t)).min(1.0));
        // When tau changes fast, the run is finding its scale or a certificate. Unequal steps would then break the
        // homogeneous equations on which that relies.
        let shorter = candidate.step();
        if separation == 0.0 || t.abs() > FAST_TAU_CHANGE {
            candidate.steps = PrimalDual::both(shorter);
        } else {
            candidate.steps = candidate.steps.map(|step| step - (1.0 - separation) * (step - shorter));
        }
    }

    fn step_to_boundary(&mut self, candidate: &mut CandidateStep) {
        self.max_step(candidate, self.fraction, STEP_TOLERANCE_RATIO * (1.0 - self.fraction));
        let (shorter, difference) = (candidate.step(), (candidate.steps.primal - candidate.steps.dual).abs());
        if difference > 0.0 && !self.system.curvature.is_empty() {
            // Unequal steps add their difference times P dx to the dual residual, which must not fall behind the gap.
            let allowed = UNEQUAL_STEPS_GAP * self.weight * self.point.mu / norm(&self.point.x);
            let longest = shorter + allowed / self.system.norm_of_p_times(&candidate.direction.dx);
            candidate.steps = candidate.steps.map(|step| step.min(longest));
        }
    }

    /// Shortens the steps until they stay in the neighbourhood, which `is_near` tests on the trial. Returns its `kappa`,
    /// or `None` once they are below `least`.
    fn backtrack(
        &mut self,
        candidate: &mut CandidateStep,
        least: f64,
        is_near: impl Fn(&mut Self) -> bool,
    ) -> Option<f64> {
        let mut shrink = FIRST_BACKTRACK;
        while candidate.step() > least {
            let kappa = self.try_step(candidate);
            if self.trial.mu > 0.0 && is_near(self) && self.kappa_slack(kappa) > MIN_KAPPA_SLACK {
                return Some(kappa);
            }
            candidate.steps = candidate.steps.map(|step| step * (1.0 - shrink));
            shrink = (2.0 * shrink).min(MAX_BACKTRACK);
        }
        None
    }

    fn backtrack_to_neighbourhood(&mut self, candidate: &mut CandidateStep) {
        if self.system.sets.geometry > Geometry::Symmetric {
            self.backtrack(candidate, MIN_STEP, |state| {
                state.system.sets.is_near(state.trial.at(), state.parameters.max_proximity)
            });
        }
    }

    /// Takes the step, unless backtracking makes it a short one. The sets are scaled in the same pass that tests their
    /// proximity.
    fn try_first_corrector(&mut self, candidate: &mut CandidateStep) -> bool {
        let is_near = |state: &mut Self| {
            state.system.sets.scale_if_near(state.trial.at(), state.parameters.max_proximity, &mut state.gradient)
        };
        if candidate.step() <= self.parameters.short_step {
            return false;
        }
        let Some(kappa) =
            self.backtrack(candidate, TRUNCATED_STEP.min(FIRST_CORRECTOR_FRACTION * candidate.step()), is_near)
        else {
            self.system.sets.scale(self.point.at(), &mut self.gradient);
            return false;
        };
        self.move_to_trial(candidate, kappa);
        true
    }

    fn move_to_trial(&mut self, candidate: &CandidateStep, kappa: f64) {
        std::mem::swap(&mut self.point.x, &mut self.trial.x);
        self.system.sets.threads.add(
            candidate.length(candidate.steps.primal),
            &candidate.direction.dx,
            &mut self.trial.x,
        );
        std::mem::swap(&mut self.point, &mut self.trial);
        self.kappa = kappa;
    }

    /// What `kappa` holds beyond the sets' own gaps at the trial, over `rho mu`: the slack of the homogeneous model's
    /// last inequality. Were it negative, the iterates could run off to a certificate that does not exist.
    fn kappa_slack(&self, kappa: f64) -> f64 {
        let gaps: f64 = self.system.sets.blocks.iter().map(|block| block.set.gap()).sum();
        (kappa - gaps) / (self.extra_weight() * self.trial.mu)
    }

    /// `rho = N - theta`.
    fn extra_weight(&self) -> f64 {
        self.weight - self.system.sets.parameter
    }

    /// Puts `s`, `y` and `mu` after the candidate's steps into `trial`, and returns its `kappa`.
    fn try_step(&mut self, candidate: &CandidateStep) -> f64 {
        let lengths = candidate.steps.map(|step| candidate.length(step));
        self.system.sets.threads.combine(&self.point.s, lengths.primal, &candidate.direction.ds, &mut self.trial.s);
        self.system.sets.threads.combine(&self.point.y, lengths.dual, &candidate.direction.dy, &mut self.trial.y);
        let kappa = self.kappa_at(candidate, lengths);
        self.trial.mu = (kappa - dot_over(&self.system.sets, Over::Cones, &self.trial.s, &self.trial.y)) / self.weight;
        kappa
    }

    /// Takes the step and scales the sets there. False if no step is possible.
    fn advance(&mut self, candidate: &mut CandidateStep) -> bool {
        while candidate.step() > MIN_STEP {
            let mut kappa = self.try_step(candidate);
            // If it was the slack that cut the step short, centring alone may not restore it. Raising kappa changes
            // only the gap's residual, which the following steps remove like any other.
            let general = self.system.sets.geometry == Geometry::General;
            if general && candidate.step() < TRUNCATED_STEP && self.system.sets.is_near(self.trial.at(), f64::INFINITY)
            {
                let raise = (1.0 - self.kappa_slack(kappa)).max(0.0) * self.extra_weight() * self.trial.mu;
                (kappa, self.trial.mu) = (kappa + raise, self.trial.mu + raise / self.weight);
            }
            // The steps of a semidefinite block are estimates, so the scaling may yet refuse them.
            if self.trial.mu > 0.0
                && self.trial.mu.is_finite()
                && self.system.sets.scale(self.trial.at(), &mut self.gradient)
            {
                self.move_to_trial(candidate, kappa);
                return true;
            }
            candidate.steps = candidate.steps.map(|step| SCALING_BACKTRACK * step);
        }
        false
    }
}
