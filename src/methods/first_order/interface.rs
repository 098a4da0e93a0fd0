//! What the driver asks of a first-order method.

use crate::newton::Point;

/// Where a method stands, in the standard form.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub objective: f64,
    pub dual_objective: f64,
    /// The relative residuals, in the 2-norm.
    pub primal: f64,
    pub dual: f64,
    /// False if the method knows that a check of the pair would fail, however small those are.
    pub may_pass: bool,
    /// About how many nanoseconds the steps so far have taken. It is computed, so that no clock affects a result.
    pub work: f64,
}

pub(crate) trait FirstOrder {
    /// Makes a batch of steps, which counts as one iteration, or fewer if told to `stop`. `None` if the method can do no
    /// more.
    fn advance(&mut self, stop: &dyn Fn() -> bool) -> Option<Progress>;

    /// `x` and `y` at the end of the latest batch. If there is no solution, one of them grows towards a certificate.
    fn pair(&self) -> (Vec<f64>, Vec<f64>);

    /// A point near that pair with `y = mu Phi'(s)`, from which the interior-point method can go on.
    fn central_point(&self) -> Option<Point> {
        None
    }
}
