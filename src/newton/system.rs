//! Directions from one factorisation.

use super::analysis::{Analysis, LinearSystem, Matrices};
use super::kkt::{Kkt, Shift};
use super::layout::Layout;
use super::operator::Operator;
use super::ordering::Ordering;
use super::orthogonal::Orthogonal;
use super::point::{Direction, Point, Target};
use super::refiner::Refiner;
use super::tuning::{LEAST_PIVOT, REGULARISATION, WITH_CONES};
use crate::linalg::vector::{add, combine};
use crate::machine::Threads;
use crate::model::{Error, Result, require_memory};
use crate::sets::{Geometry, Product, StandardForm};

/// The Newton system of one problem. Scale the sets, [`factorise`](Self::factorise), [`linearise`](Self::linearise),
/// then [`solve`](Self::solve) as often as needed.
pub(crate) struct System<'a> {
    pub data: &'a StandardForm,
    pub sets: Product,
    pub r_p: Vec<f64>,
    pub r_d: Vec<f64>,
    /// `Px` as last measured; empty if there is no `P`.
    pub curvature: Vec<f64>,
    /// The regularisation, relative to the sizes of `x` and `y`.
    pub regularisation: f64,
    /// Whether refinement goes on when it seems to stagnate, as it does until it has met each direction that the factor lost.
    pub persistent: bool,
    /// Whether more accuracy is still worth [a far dearer factorisation](Self::switch_to_qr).
    pub may_switch_to_qr: bool,
    /// How many factorisations there were.
    pub factorisations: usize,
    /// Set if a whole factor was needed and refused. Every direction is then NaN, which ends a run.
    pub failure: Option<Error>,
    pub(super) kkt: Kkt,
    /// Set if that is an earlier solve's.
    matrices: Option<Matrices>,
    /// The regularisation of the present factor.
    shift: Shift,
    /// Takes over from `kkt` once refinement can no longer make up for that.
    orthogonal: Option<Orthogonal>,
    pub(super) border: Border,
    pub(super) refiner: Refiner,
    pub(super) operator: Operator,
    /// `r_p'H r_p` and `A'H r_p`, over the eliminated rows.
    residual_energy: f64,
    at_h_r_p: Vec<f64>,
    /// A right-hand side or solution of the quasi-definite matrix. Between solves, room for the rows or for an error.
    pub(super) reduced: Vec<f64>,
}

/// The equation and the column of `t`, once the other sets are eliminated.
pub(super) struct Border {
    /// `None` fixes `t` at 0.
    pub t_diagonal: Option<f64>,
    /// How the reduced unknowns change with `t`, or until `solved` the right-hand side of that. Before, it begins
    /// with `A'y` over the eliminated rows.
    column: Vec<f64>,
    solved: bool,
    pivot: f64,
}

impl<'a> System<'a> {
    pub fn new(data: &'a StandardForm, mut sets: Product, analysis: Analysis) -> Result<Self> {
        let (operator, kkt, matrices) = match analysis.linear.filter(|kept| kept.matrices.are_of(data)) {
            Some(LinearSystem { matrices, operator, mut kkt }) => {
                kkt.pass_to(sets.threads.clone());
                (operator, kkt, Some(matrices))
            }
            None => {
                // With linear rows and symmetric cones alone, the matrix always ends ill conditioned.
                let (may_iterate, bytes) = (sets.geometry > Geometry::Symmetric, Operator::bytes(data));
                let (layout, threads) = (Layout::new(data, &mut sets, may_iterate)?, &sets.threads);
                require_memory("the products with A", bytes)?;
                let (ordering, operator) = threads.beside(
                    || Ordering::new(&layout.pattern, analysis.ordering, threads, bytes),
                    || Operator::new(data, threads),
                );
                (operator, Kkt::new(data, layout, ordering?, threads)?, None)
            }
        };
        let (n, m, linear) = (data.c.len(), data.b.len(), data.linear_rows());
        Ok(Self {
            data,
            sets,
            r_p: vec![0.0; m],
            r_d: vec![0.0; n],
            regularisation: REGULARISATION,
            persistent: false,
            may_switch_to_qr: true,
            factorisations: 0,
            failure: None,
            kkt,
            matrices,
            shift: Shift::default(),
            orthogonal: None,
            border: Border { t_diagonal: None, column: vec![0.0; n + linear], solved: true, pivot: 1.0 },
            refiner: Refiner::new(data),
            curvature: vec![0.0; operator.diagonal.len()],
            operator,
            residual_energy: 0.0,
            at_h_r_p: vec![0.0; n],
            reduced: vec![0.0; m.max(n + linear + 1)],
        })
    }

    /// What a later system of the same pattern can take over.
    pub fn into_analysis(self) -> Analysis {
        let Self { data, sets, mut kkt, matrices, mut operator, .. } = self;
        let ordering = Some(kkt.ordering.clone());
        let linear = (kkt.is_kept && !sets.threads.is_cancelled()).then(|| {
            // No thread may outlive its solve.
            let alone = Threads::new(1);
            operator.use_threads(&alone);
            kkt.pass_to(alone);
            LinearSystem { matrices: matrices.unwrap_or_else(|| Matrices::of(data)), operator, kkt }
        });
        Analysis { ordering, linear }
    }

    pub(super) fn linear_rows(&self) -> usize {
        self.kkt.inverse_scaling.len()
    }

    /// The entries of the factor, and the multiply-adds of one factorisation.
    pub fn fill(&self) -> [f64; 2] {
        let fill = self.kkt.fill();
        [fill.entries, fill.work]
    }

    /// Whether conjugate gradients stand in for most of the factor.
    pub fn is_iterative(&self) -> bool {
        self.kkt.is_iterative()
    }

    /// How many solves cost as much as one factorisation.
    pub fn solves_per_factorisation(&self) -> f64 {
        let (factor, solve) = (self.kkt.factor_cost(), self.kkt.solve_cost());
        let sets: f64 = self.sets.blocks.iter().map(|block| block.set.cost()).sum();
        (factor + sets + self.sets.blocks.iter().map(|block| block.set.schur_cost()).sum::<f64>())
            / (solve + 0.7 * sets + 2.0 * self.data.a.nonzeros() as f64 + 10.0 * self.data.b.len() as f64)
    }

    /// Sets `r_p` and `r_d` to those of `point`.
    pub fn measure(&mut self, point: &Point) {
        self.sets.threads.combine(&point.s, -1.0, &self.data.b, &mut self.r_p);
        self.operator.add_a_x(-1.0, &point.x, &mut self.r_p);
        self.curvature.fill(0.0);
        self.operator.add_p_x(1.0, &point.x, &mut self.curvature);
        let at_v = &mut self.border.column[..self.r_d.len()];
        at_v.fill(0.0);
        self.operator.eliminated.add_transposed_product(1.0, &point.y, at_v);
        self.sets.threads.combine(&self.data.c, 1.0, at_v, &mut self.r_d);
        add(1.0, &self.curvature, &mut self.r_d);
        self.operator.linear.add_transposed_product(1.0, &point.y, &mut self.r_d);
    }

    /// The norm of `P v`.
    pub fn norm_of_p_times(&mut self, v: &[f64]) -> f64 {
        let product = &mut self.reduced[..v.len()];
        product.fill(0.0);
        self.operator.add_p_x(1.0, v, product);
        self.sets.threads.norm(product)
    }

    /// Factors with the sets' present scaling. The sizes of `point` set the regularisation.
    pub fn factorise(&mut self, point: &Point) {
        let (primal, dual) = (
            self.sets.threads.largest(&point.x).max(self.sets.threads.largest(&point.s)),
            self.sets.threads.largest(&point.y),
        );
        self.factorise_with_ratio(if primal > 0.0 && dual > 0.0 { dual / primal } else { 1.0 });
    }

    /// The same for a point whose `y` is `ratio` times as large as its `x` and `s`.
    pub fn factorise_with_ratio(&mut self, ratio: f64) {
        self.shift = Shift { variables: self.regularisation * ratio, rows: self.regularisation / ratio };
        self.switch_to_qr();
        self.kkt.read_linear_rows(&self.sets);
        match &mut self.orthogonal {
            Some(orthogonal) => orthogonal.factorise(self.data, &mut self.sets),
            None => self.kkt.factorise(&mut self.sets, self.shift),
        }
        self.factorisations += 1;
    }

    /// Runs `task` with the memory that is needed only during a solve, so that it does not raise the peak.
    pub fn lend_room<T>(&mut self, task: impl FnOnce() -> T) -> T {
        /// Below this many numbers, allocating again costs more than the room is worth.
        const LEAST: usize = 1 << 15;
        if self.reduced.len() < LEAST {
            return task();
        }
        self.refiner.release();
        let lengths = [&mut self.reduced, &mut self.kkt.permuted].map(|room| std::mem::take(room).len());
        let result = task();
        [self.reduced, self.kkt.permuted] = lengths.map(|length| vec![0.0; length]);
        result
    }

    /// Changes to a more accurate factorisation if the present one has become too poor. True if it did.
    pub fn switch_to_qr(&mut self) -> bool {
        self.may_switch_to_qr && self.orthogonal.is_none() && self.refiner.is_strained() && {
            self.orthogonal = Orthogonal::new(self.data, &self.sets);
            self.orthogonal.is_some()
        }
    }

    /// Takes in the present `r_p` and `r_d`. `t_diagonal` is the coefficient of `t`; `None` fixes `t` at 0.
    /// With a `t_diagonal`, `point` must just have been [measured](Self::measure).
    pub fn linearise(&mut self, point: &Point, t_diagonal: Option<f64>) {
        let (n, linear) = (self.r_d.len(), self.linear_rows());
        if linear < self.r_p.len() {
            let (r_p, scaled) = (&self.r_p, &mut self.reduced[..self.r_p.len()]);
            self.sets.each(0.3, scaled, |set, rows, out| {
                if rows.start >= linear {
                    set.apply(&r_p[rows.clone()], out);
                }
            });
            self.residual_energy = self.sets.threads.dot(&scaled[linear..], &r_p[linear..]);
            self.at_h_r_p.fill(0.0);
            self.operator.eliminated.add_transposed_product(1.0, scaled, &mut self.at_h_r_p);
        }
        self.refiner.weigh(point, &self.r_p, &self.r_d, self.sets.parameter * point.mu, &self.sets.threads);
        (self.border.t_diagonal, self.border.solved) = (t_diagonal, t_diagonal.is_none());
        let Some(t_diagonal) = t_diagonal else { return };
        let (variables, rows) = self.border.column.split_at_mut(n);
        for ((out, at_v), r_d) in variables.iter_mut().zip(&self.at_h_r_p).zip(&self.r_d) {
            *out = at_v - r_d + 2.0 * *out;
        }
        for (((out, r_p), inverse), y) in rows.iter_mut().zip(&self.r_p).zip(&self.kkt.inverse_scaling).zip(&point.y) {
            *out = r_p + 2.0 * inverse * y;
        }
        self.border.pivot =
            t_diagonal + self.residual_energy + 2.0 * self.sets.threads.dot(&self.r_p[linear..], &point.y[linear..]);
    }

    /// [`Self::solve_once`] for `k = 1` and `r = -y`, as the first solve after linearising with a `t_diagonal`.
    pub(super) fn predict_once(&mut self, point: &Point, target: Target<'_>, out: &mut Direction) {
        debug_assert!(!self.border.solved && target.k == 1.0);
        // The right-hand side lies halfway between the residuals and that of the border.
        let sides = self.at_h_r_p.iter().zip(&self.r_d).zip(&self.border.column);
        self.reduced.iter_mut().zip(sides).for_each(|(out, ((at_v, r_d), border))| *out = 0.5 * (at_v - r_d + border));
        self.complete(point, target, out);
    }

    /// Solves for `target` with the regularised factor alone.
    pub fn solve_once(&mut self, point: &Point, target: Target<'_>, out: &mut Direction) {
        let residuals = self.at_h_r_p.iter().zip(&self.r_d);
        self.reduced.iter_mut().zip(residuals).for_each(|(out, (at_v, r_d))| *out = target.k * (at_v - r_d));
        self.operator.eliminated.add_transposed_product(-1.0, target.r, &mut self.reduced);
        self.complete(point, target, out);
    }

    /// Solves once `reduced` holds the variables' part of the right-hand side.
    fn complete(&mut self, point: &Point, Target { k, r, excess }: Target<'_>, out: &mut Direction) {
        let (n, linear) = (self.r_d.len(), self.linear_rows());
        let rows = &mut self.reduced[n..n + linear];
        for (((out, r_p), inverse), r) in rows.iter_mut().zip(&self.r_p).zip(&self.kkt.inverse_scaling).zip(r) {
            *out = k * r_p - inverse * r;
        }
        let excess = excess - k * self.residual_energy + self.sets.threads.dot(&self.r_p[linear..], &r[linear..]);
        self.expand(point, k, Some(r), excess, out);
    }

    /// The product of reduced unknowns with the row of `t`.
    fn border_row(&self, reduced: &[f64]) -> f64 {
        let (variables, rows) = reduced.split_at(self.r_d.len());
        self.sets.threads.dot(variables, &self.r_d)
            + self.sets.threads.dot(variables, &self.at_h_r_p)
            + self.sets.threads.dot(rows, &self.r_p)
    }

    /// Solves for the right-hand side in `reduced`, then finds `t` and the eliminated unknowns.
    pub(super) fn expand(&mut self, point: &Point, k: f64, r: Option<&[f64]>, excess: f64, out: &mut Direction) {
        let (n, linear) = (self.r_d.len(), self.linear_rows());
        let (mut reduced, mut column) = (std::mem::take(&mut self.reduced), std::mem::take(&mut self.border.column));
        let was_solved = std::mem::replace(&mut self.border.solved, true);
        if was_solved {
            self.solve_reduced([&mut reduced[..n + linear]]);
        } else {
            self.solve_reduced([&mut reduced[..n + linear], &mut column]);
        }
        (self.reduced, self.border.column) = (reduced, column);
        if !was_solved {
            let pivot = self.border.pivot - self.border_row(&self.border.column);
            let least = LEAST_PIVOT * self.border.t_diagonal.unwrap_or(0.0) / (1.0 + self.sets.parameter);
            if self.sets.geometry == Geometry::General {
                self.border.pivot = pivot.abs().max(least);
                self.border.t_diagonal =
                    self.border.t_diagonal.map(|t_diagonal| t_diagonal + self.border.pivot - pivot);
            } else {
                self.border.pivot = pivot.abs().max(WITH_CONES * least);
            }
        }
        let t = if self.border.t_diagonal.is_some() {
            (excess + self.border_row(&self.reduced[..n + linear])) / self.border.pivot
        } else {
            0.0
        };
        out.t = t;
        let column = if t == 0.0 { &self.reduced } else { &self.border.column };
        self.sets.threads.combine(&self.reduced[..n], t, &column[..n], &mut out.dx);
        self.sets.threads.combine(&self.reduced[n..n + linear], t, &column[n..], &mut out.dy[..linear]);
        // On a linear row the error of the solve goes to the primal residual, where it does less harm than in a small s.
        combine(&out.dy[..linear], 2.0 * t, &point.y, &mut out.ds[..linear]);
        add(-1.0, r.unwrap_or(&[]), &mut out.ds[..linear]);
        out.ds.iter_mut().zip(&self.kkt.inverse_scaling).for_each(|(ds, inverse)| *ds *= inverse);
        if linear == out.ds.len() {
            return;
        }
        let ds = &mut out.ds;
        self.sets.threads.scaled(-k - t, &self.r_p[linear..], &mut ds[linear..]);
        self.operator.eliminated.add_product(1.0, &out.dx, ds);
        self.sets.each(0.3, &mut out.dy, |set, rows, dy| {
            if rows.start >= linear {
                set.apply(&ds[rows.clone()], dy);
                add(-2.0 * t, &point.y[rows.clone()], dy);
                add(1.0, r.map_or(&[], |r| &r[rows.clone()]), dy);
            }
        });
    }

    fn solve_reduced<const R: usize>(&mut self, mut sides: [&mut [f64]; R]) {
        if let Some(orthogonal) = &self.orthogonal {
            return sides.into_iter().for_each(|side| orthogonal.solve(self.data, &self.kkt.inverse_scaling, side));
        }
        while self.failure.is_none() && !self.sets.threads.is_cancelled() {
            if self.kkt.solve(&mut sides) {
                return;
            }
            self.failure = self.stop_iterating().err();
        }
        sides.into_iter().for_each(|side| side.fill(f64::NAN));
    }

    /// Replaces conjugate gradients by a whole factor, for good.
    fn stop_iterating(&mut self) -> Result<()> {
        let layout = Layout::new(self.data, &mut self.sets, false)?;
        let ordering = Ordering::new(&layout.pattern, None, &self.sets.threads, 0.0)?;
        let whole = Kkt::new(self.data, layout, ordering, &self.sets.threads)?;
        self.kkt.regularisation_factor = std::mem::replace(&mut self.kkt, whole).regularisation_factor;
        self.kkt.read_linear_rows(&self.sets);
        self.kkt.factorise(&mut self.sets, self.shift);
        Ok(())
    }
}
