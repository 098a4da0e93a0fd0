//! The steps.
//!
//! Each row is multiplied by the root of its penalty, so that a step is that of `rho = 1`.

use super::anderson::Anderson;
use super::least_squares::LeastSquares;
use super::penalty::{Block, Pair, Penalty};
use super::projection::{self, packed_rows, project, project_smoothly, unpacking};
use crate::linalg::Sparse;
use crate::linalg::dense::PRODUCT_COST;
use crate::linalg::vector::{add, combine, dot, norm, pieces, rescale, scaled};
use crate::machine::Threads;
use crate::methods::first_order::interface::{FirstOrder, Progress};
use crate::methods::first_order::tuning::{
    BATCH, BATCH_SHARE, FACTOR_SHARE, HAND_OVER_ERROR, HAND_OVER_GAP, HAND_OVER_POWER, LEAST_STEPS, ROW_COST,
    VANISHING_SIDE,
};
use crate::methods::interface::UserStart;
use crate::model::has_memory;
use crate::newton::Point;
use crate::sets::StandardForm;

pub(in crate::methods::first_order) struct Splitting<'a> {
    data: &'a StandardForm,
    threads: Threads,
    blocks: Vec<Block<'a>>,
    unpacking: Sparse,
    /// The data in packed and weighted rows, as all vectors here are.
    a: Sparse,
    b: Vec<f64>,
    system: LeastSquares,
    anderson: Anderson,
    penalty: Penalty,
    /// The iterate, its projection, and the fixed-point residual `Ax + b - s`. The equalities' rows of these are 0.
    v: Vec<f64>,
    s: Vec<f64>,
    g: Vec<f64>,
    /// `x`, followed by the multipliers of the equalities; and `Ax + b`.
    unknowns: Vec<f64>,
    rows: Vec<f64>,
    /// `x` and `y` at the end of the latest batch.
    x: Vec<f64>,
    y: Vec<f64>,
    /// The larger of their relative residuals.
    error: f64,
    /// In nanoseconds.
    projection_cost: f64,
    step_cost: f64,
    work: f64,
    steps: usize,
}

impl<'a> Splitting<'a> {
    /// `None` unless a method that takes `alternative` nanoseconds costs as much as many steps.
    pub fn new(data: &'a StandardForm, guess: Option<&UserStart>, threads: &Threads, alternative: f64) -> Option<Self> {
        (alternative > 0.0).then_some(())?;
        let projection_cost: f64 = data.parts.iter().map(projection::cost).sum::<Option<f64>>()?;
        let length: usize = data.parts.iter().map(packed_rows).sum();
        let step_cost = projection_cost + ROW_COST * length as f64 + 2.0 * data.a.nonzeros() as f64;
        (LEAST_STEPS * step_cost < alternative && has_memory(500.0 * length as f64 + 60.0 * data.a.nonzeros() as f64))
            .then_some(())?;
        let unpacking = unpacking(data);
        let a = unpacking.transpose().times(&data.a);
        let system =
            LeastSquares::new(&a, &data.p, data.equalities(), threads, FACTOR_SHARE * alternative / PRODUCT_COST)?;
        let step_cost = step_cost + system.solve_cost();
        (LEAST_STEPS * step_cost < alternative).then_some(())?;
        let b: Vec<f64> = (0..length).map(|row| unpacking.column_dot(row, &data.b)).collect();
        let blocks = data.parts.iter().scan(0, |next, part| {
            let first = std::mem::replace(next, *next + packed_rows(part));
            Some(Block { part, rows: first..*next, weight: 1.0 })
        });
        let zeros = || vec![0.0; length];
        let mut method = Self {
            data,
            threads: threads.clone(),
            blocks: blocks.collect(),
            unpacking,
            a,
            rows: b.clone(),
            b,
            system,
            anderson: Anderson::new(length),
            penalty: Penalty::new(norm(&data.c), norm(&data.b), length),
            v: zeros(),
            s: zeros(),
            g: zeros(),
            unknowns: vec![0.0; data.c.len() + data.equalities()],
            x: vec![0.0; data.c.len()],
            y: zeros(),
            error: f64::INFINITY,
            projection_cost,
            step_cost,
            work: 0.0,
            steps: 0,
        };
        if let Some(UserStart { x, y: Some(y) }) = guess {
            method.start_from(x, y);
        }
        method.reweigh(&vec![method.penalty.weight; method.blocks.len()]);
        Some(method)
    }

    /// While all weights are 1.
    fn start_from(&mut self, x: &[f64], y: &[f64]) {
        let equalities = self.data.equalities();
        self.unknowns = [x, &y[..equalities]].concat();
        self.a.add_product(1.0, x, &mut self.rows);
        self.s.copy_from_slice(&self.rows);
        self.v.copy_from_slice(&self.rows);
        self.unpacking.add_transposed_product(1.0, y, &mut self.v);
        self.v[..equalities].copy_from_slice(&self.s[..equalities]);
    }

    /// Multiplies each block's weight by a factor, and keeps `s` and `y`.
    fn reweigh(&mut self, factors: &[f64]) {
        let mut by_row = Vec::with_capacity(self.b.len());
        for (block, &factor) in self.blocks.iter_mut().zip(factors) {
            block.weight *= factor;
            by_row.resize(block.rows.end, factor);
        }
        self.a.scale(&by_row, &vec![1.0; self.a.cols()]);
        for (row, factor) in by_row.iter().enumerate() {
            let y = (self.v[row] - self.s[row]) / factor;
            [&mut self.b, &mut self.rows, &mut self.s].into_iter().for_each(|z| z[row] *= factor);
            self.v[row] = self.s[row] + y;
        }
        self.unknowns[self.a.cols()..].iter_mut().zip(&by_row).for_each(|(y, factor)| *y /= factor);
        self.system.factorise(&self.a, &self.data.p, self.penalty.weight.powi(2));
        self.anderson.reset();
        self.work += self.system.factor_cost();
    }

    fn unpacked(&self, packed: &[f64]) -> Vec<f64> {
        let mut rows = vec![0.0; self.data.b.len()];
        self.unpacking.add_product(1.0, packed, &mut rows);
        rows
    }

    /// Sets `s`, `x` and `g` to those of `v`.
    fn evaluate(&mut self) {
        let (n, equalities) = (self.a.cols(), self.data.equalities());
        self.s.copy_from_slice(&self.v);
        let blocks = self.blocks.iter().zip(pieces(&mut self.s, self.blocks.iter().map(|block| block.rows.len())));
        self.threads.each(self.projection_cost, blocks, |(block, s)| {
            rescale(block.weight.recip(), s);
            project(block.part, s);
            rescale(block.weight, s);
        });
        // The system is solved for the change of x, so that its regularisation leaves no error at a fixed point.
        let multipliers = &mut self.g;
        multipliers.iter_mut().zip(&self.rows).zip(self.v.iter().zip(&self.s)).for_each(|((out, row), (v, s))| {
            *out = row + v - 2.0 * s;
        });
        multipliers[..equalities].copy_from_slice(&self.unknowns[n..]);
        let mut side = [&self.data.c, &self.rows[..equalities]].concat();
        self.a.add_transposed_product(1.0, multipliers, &mut side);
        self.data.p.add_symmetric_product(1.0, &self.unknowns, &mut side);
        self.system.solve(&mut side);
        add(-1.0, &side, &mut self.unknowns);
        self.rows.copy_from_slice(&self.b);
        self.a.add_product(1.0, &self.unknowns, &mut self.rows);
        self.g.iter_mut().zip(&self.rows).zip(&self.s).for_each(|((g, row), s)| *g = row - s);
        self.g[..equalities].fill(0.0);
        (self.steps, self.work) = (self.steps + 1, self.work + self.step_cost);
    }

    /// Sets `x` and `y` to those of the point that was last evaluated, and measures them.
    ///
    /// `g` is the sum of some `A dx`, which is the error of `y`, and of a part orthogonal to all such, which is the distance
    /// of `s` from the affine set.
    fn measure(&mut self, pair: &Pair) -> Progress {
        let (data, n, equalities) = (self.data, self.a.cols(), self.data.equalities());
        let (mut change, mut error) = (vec![0.0; n + equalities], vec![0.0; self.g.len()]);
        self.a.add_transposed_product(1.0, &self.g, &mut change);
        self.system.solve(&mut change);
        self.a.add_product(1.0, &change, &mut error);
        let dual = norm(&error);
        add(-1.0, &self.g, &mut error);
        self.x = self.unknowns.iter().zip(&change).take(n).map(|(x, dx)| x - dx).collect();
        self.y.clone_from(&pair.y);
        combine(&self.unknowns[n..], -1.0, &change[n..], &mut self.y[..equalities]);
        let mut curvature = vec![0.0; n];
        data.p.add_symmetric_product(1.0, &self.x, &mut curvature);
        let (half, margin) = (0.5 * dot(&self.x, &curvature), dot(&self.b, &self.y) - dot(&pair.y, &pair.s));
        self.blocks.iter().for_each(|block| rescale(block.weight, &mut self.y[block.rows.clone()]));
        let (size_s, size_y) = (norm(&pair.s), norm(&pair.y));
        // Either may be 0 at the solution.
        let floor = (VANISHING_SIDE * size_s.max(size_y)).max(f64::MIN_POSITIVE);
        Progress {
            objective: dot(&data.c, &self.x) + half + data.constant,
            dual_objective: margin - half + data.constant,
            primal: norm(&error) / size_s.max(floor),
            dual: dual / size_y.max(floor),
            may_pass: true,
            work: self.work,
        }
    }
}

impl FirstOrder for Splitting<'_> {
    fn advance(&mut self, stop: &dyn Fn() -> bool) -> Option<Progress> {
        let end = self.steps + (self.steps / BATCH_SHARE).clamp(BATCH.start, BATCH.end);
        self.evaluate();
        while (self.steps < end || self.anderson.rejects(&self.g)) && !stop() {
            self.anderson.step(&mut self.v, &self.g);
            self.evaluate();
        }
        let pair = Pair { s: self.s.clone(), y: self.v.iter().zip(&self.s).map(|(v, s)| v - s).collect() };
        let progress = self.measure(&pair);
        self.error = progress.primal.max(progress.dual);
        match self.penalty.update(&self.blocks, pair, progress.primal / progress.dual, self.steps) {
            Some(factors) => self.reweigh(&factors),
            None => self.anderson.step(&mut self.v, &self.g),
        }
        norm(&self.g).is_finite().then_some(progress)
    }

    fn pair(&self) -> (Vec<f64>, Vec<f64>) {
        (self.x.clone(), self.unpacked(&self.y))
    }

    fn central_point(&self) -> Option<Point> {
        let equalities = self.data.equalities();
        let (mut s, mut y) = (self.b.clone(), self.y.clone());
        self.a.add_product(1.0, &self.x, &mut s);
        s[..equalities].fill(0.0);
        let cones = || self.blocks.iter().filter(|block| block.rows.end > equalities);
        cones().for_each(|Block { rows, weight, .. }| add(weight.recip(), &y[rows.clone()], &mut s[rows.clone()]));
        // The smoothing opens a gap of mu times the degree.
        let degree: usize = cones().map(|block| block.part.semidefinite_order().unwrap_or(block.rows.len())).sum();
        let mu = HAND_OVER_GAP * self.error.powf(HAND_OVER_POWER) * dot(&s, &s) / degree as f64;
        (self.error <= HAND_OVER_ERROR && mu.is_normal()).then_some(())?;
        for Block { part, rows, weight } in cones() {
            let (s, y) = (&mut s[rows.clone()], &mut y[rows.clone()]);
            scaled(-1.0, s, y);
            project_smoothly(part, s, mu).and(project_smoothly(part, y, mu))?;
            rescale(weight.recip(), s);
            rescale(-weight, y);
        }
        Some(Point { x: self.x.clone(), s: self.unpacked(&s), y: self.unpacked(&y), mu })
    }
}
