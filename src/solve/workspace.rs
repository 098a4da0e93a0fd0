//! One solve, from the caller's problem to its result; and the check of a given pair.

use std::borrow::Cow;
use std::panic::AssertUnwindSafe;

use super::answer::Answer;
use super::diagnosis;
use super::driver::Driver;
use super::limits::Budget;
use super::memory::require_room;
use crate::certify::Checker;
use crate::linalg::Sparse;
use crate::machine::Threads;
use crate::methods::Continuation;
use crate::model::{Error, Method, Options, Problem, Residuals, Result, Solution, Status, invalid, require_finite};
use crate::newton::Analysis;
use crate::transform::{Expansion, Restrictions, WarmForm, convexity, noise, rotate, validate};

/// The most rows, and the most variables, that a result names as its worst.
const MAX_WORST_RESIDUALS: usize = 10;

/// What one solve leaves for the next: the ordering and analysis of the Newton system, and that `P` is convex. For a
/// small quadratic program it also keeps the scaling and the factor.
#[derive(Default)]
pub struct Workspace {
    /// A solve takes these two out while it runs, so a panic leaves them empty.
    analysis: AssertUnwindSafe<Analysis>,
    warm_form: AssertUnwindSafe<Option<WarmForm>>,
    /// The last `P` that was found convex as it stood.
    convex: Option<Sparse>,
    /// Set while the solve is one of a trade-off curve.
    pub(super) continuation: Option<Continuation>,
}

impl Workspace {
    /// Like [`solve`], but keeps the analysis for as long as the problem's pattern stays the same.
    pub fn solve(&mut self, problem: &Problem, options: &Options) -> Result<Solution> {
        let budget = Budget::new(options);
        problem.require_complete()?;
        let threads = Threads::new(options.threads);
        let bytes = require_room(problem, &threads)?;
        let mut warnings = problem.warnings().to_vec();
        let mut problem = cleaned(problem, &mut warnings);
        self.make_convex(&mut problem, &threads, &mut warnings)?;
        let (given, expansion) = (&*problem, Expansion::new(&problem, options.presolve)?);
        let problem = expansion.as_ref().map_or(given, |expansion| &expansion.problem);
        warnings.iter().for_each(|warning| options.say(format_args!("warning: {warning}")));
        let (restrictions, (rotated, rotation)) = (Restrictions::new(problem)?, rotate::rotate(problem));
        let mut checker = Checker::new(&rotated, &restrictions).with_threads(&threads);
        threads.watch(budget.watcher());
        let mut driver = Driver {
            budget,
            threads: threads.clone(),
            continuation: self.continuation.as_mut(),
            warm_form: self.warm_form.take(),
        };
        let mut answer =
            threads.with_preparation(bytes, checker.preparation(), || driver.solve(&checker, &mut self.analysis))?;
        *self.warm_form = driver.warm_form;
        if !rotation.is_identity() {
            rotation.undo(&mut answer.y);
            checker = Checker::new(problem, &restrictions);
            answer = answer.checked_again(&checker, options.tol);
        }
        let [mut worst_rows, worst_variables] = match answer.is_claim() {
            true => Default::default(),
            false => checker.worst_residuals(&answer.x, &answer.y, options.tol, MAX_WORST_RESIDUALS),
        };
        let Answer { status, x, mut y, optimality } = answer;
        if matches!(status, Status::IllConditioned | Status::Inaccurate)
            && let Some(warning) = diagnosis::range_warning(given)
        {
            options.say(format_args!("warning: {warning}"));
            warnings.push(warning);
        }
        let residuals = checker.residuals(&x, &y, &optimality);
        expansion.iter().for_each(|expansion| expansion.undo(&mut y, &mut worst_rows));
        let Budget { started, iterations, .. } = driver.budget;
        let time = started.elapsed().as_secs_f64();
        options.say(format_args!("{status} after {iterations} iterations in {time:.3} s"));
        Ok(Solution {
            status,
            objective: problem.reported(optimality.objective),
            dual_objective: problem.reported(optimality.dual_objective),
            residuals,
            iterations,
            time,
            warnings,
            worst_rows,
            worst_variables,
            conflicting_rows: if status == Status::Infeasible {
                (0..y.len()).filter(|&row| y[row] != 0.0).collect()
            } else {
                Vec::new()
            },
            x,
            y,
        })
    }

    fn make_convex(
        &mut self,
        problem: &mut Cow<'_, Problem>,
        threads: &Threads,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        if problem.p != self.convex {
            let earlier = warnings.len();
            convexity::make_convex(problem, threads, warnings)?;
            self.convex = problem.p.as_ref().filter(|_| warnings.len() == earlier).cloned();
        }
        Ok(())
    }
}

/// The problem with symmetric matrix blocks and without rows of rounding noise, and a warning for each change.
fn cleaned<'a>(problem: &'a Problem, warnings: &mut Vec<String>) -> Cow<'a, Problem> {
    let mut problem = validate::symmetrised(problem, warnings);
    noise::remove_noise_rows(&mut problem, warnings);
    problem
}

/// Solves a problem.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    Workspace::default().solve(problem, options)
}

/// Measures any pair `(x, y)` against a problem, from the data alone.
///
/// A `y` outside the domain of the support function is first moved into it, so that its fault shows in the dual residual.
/// A problem with a [`Set::SparseSemidefinite`](crate::Set::SparseSemidefinite) is an [`Error::Unsupported`].
pub fn check(problem: &Problem, x: &[f64], y: &[f64]) -> Result<Residuals> {
    problem.require_complete()?;
    for (name, values, length, side) in [("x", x, problem.variables(), "columns"), ("y", y, problem.rows(), "rows")] {
        if values.len() != length {
            invalid!("{name} has {} entries, but A has {length} {side}", values.len());
        }
        require_finite(name, values)?;
    }
    if problem.has_sparse_block() {
        let reason = "y leaves out the entries of a sparse SDP block that show it to be semidefinite";
        return Err(Error::Unsupported(format!("the pair cannot be checked: {reason}; state the block whole")));
    }
    require_room(problem, &Threads::new(1))?;
    let problem = &*cleaned(problem, &mut Vec::new());
    let restrictions = Restrictions::new(problem)?;
    let (checker, mut y) = (Checker::new(problem, &restrictions), y.to_vec());
    let optimality = checker.optimality(x, &mut y, Options::default().tol);
    let residuals = checker.residuals(x, &y, &optimality);
    restrictions.outcome().map(|()| residuals)
}

/// The caller's options for a call that has a method of its own. Presolve would change the barrier, and so its centres.
pub(super) fn own_options(call: &str, options: &Options, method: Method) -> Result<Options> {
    if options.method != Method::Default {
        invalid!("{call} has a method of its own, so option method must be default");
    }
    Ok(Options { presolve: false, method, ..options.clone() })
}
