//! A candidate step of the default method.

use crate::newton::{Direction, System};

/// A direction with what it was solved for, and how far it can go.
pub(super) struct Course {
    pub direction: Direction,
    pub r: Vec<f64>,
    pub sigma: f64,
    /// The weight of the third-order terms in `r`.
    pub damping: f64,
    /// The right-hand side of `dkappa + 2 t kappa`.
    pub r_kappa: f64,
    /// `<dy, ds>` over the sets that are not cones.
    pub bend: f64,
    /// The primal and the dual step, in the homogeneous variables.
    pub steps: [f64; 2],
}

impl Course {
    pub fn new(system: &System<'_>) -> Self {
        let (direction, r) = (Direction::zeros(system.data), vec![0.0; system.r_p.len()]);
        Self { direction, r, sigma: 0.0, damping: 1.0, r_kappa: 0.0, bend: 0.0, steps: [0.0; 2] }
    }

    pub fn step(&self) -> f64 {
        self.steps[0].min(self.steps[1])
    }

    /// The step along the direction that a homogeneous step amounts to.
    pub fn length(&self, step: f64) -> f64 {
        step / (1.0 + step * self.direction.t)
    }

    /// What the step is worth: it removes this part of the residuals, and a step that only centres counts a little.
    pub fn gain(&self) -> f64 {
        0.5 * (self.steps[0] + self.steps[1]) * (1.05 - self.sigma)
    }
}
