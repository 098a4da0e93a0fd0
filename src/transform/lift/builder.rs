//! The rows of the standard form, as they are collected.

use std::ops::Range;

use crate::linalg::dense::root_determinant;
use crate::linalg::vector::norm;
use crate::sets::Part;

/// What a new row is made of.
#[derive(Clone, Copy)]
pub(in crate::transform) enum Source {
    Row(usize, f64),
    Variable(usize, f64),
    Constant(f64),
}
use Source::{Constant, Row, Variable};

impl Source {
    pub fn times(self, factor: f64) -> Self {
        match self {
            Row(row, value) => Row(row, factor * value),
            Variable(col, value) => Variable(col, factor * value),
            Constant(value) => Constant(factor * value),
        }
    }
}

/// The rows of the parts of one [`Part::rank`].
#[derive(Default)]
pub(super) struct RankRows {
    pub(super) parts: Vec<Part>,
    pub(super) constants: Vec<f64>,
    pub(super) from_rows: Vec<(u32, u32, f64)>,
    pub(super) from_variables: Vec<(u32, u32, f64)>,
}

pub(in crate::transform) struct Builder<'a> {
    pub(super) by_rank: [RankRows; Part::RANKS],
    pub(super) current: usize,
    /// The rows for which each rank has room from the start.
    pub(super) capacity: usize,
    /// Whether many terms of one kind may form one set.
    pub(super) merges_terms: bool,
    /// The caller's rows at the caller's start, if there is one, and there the value of each new variable.
    pub(super) start: Option<&'a [f64]>,
    pub(super) variables: Vec<f64>,
    pub(super) sums: Vec<Sum>,
    pub(super) constant_sides: Vec<ConstantSide>,
}

/// A constraint `w + sum weight_i t_i <= 0` over new variables.
pub(super) struct Sum {
    pub(super) row: usize,
    pub(super) variables: Range<usize>,
    pub(super) weight: f64,
}

/// The rows of a rotated cone with a constant side.
pub(super) struct ConstantSide {
    pub(super) fixed: usize,
    pub(super) other: usize,
    pub(super) tail: Range<usize>,
}

impl Builder<'_> {
    /// Starts a part, whose rows follow.
    #[inline]
    pub fn part(&mut self, part: Part) {
        self.current = part.rank();
        let RankRows { parts, constants, from_rows, from_variables } = &mut self.by_rank[self.current];
        if parts.is_empty() {
            // Growing would touch twice the memory, which for a small problem is much of the time.
            constants.reserve(self.capacity);
            from_rows.reserve(self.capacity);
            from_variables.reserve(self.capacity);
            parts.reserve(if part.is_linear() { 1 } else { self.capacity / part.rows().max(1) });
        }
        match (parts.last_mut(), part) {
            (Some(Part::Zero(rows)), Part::Zero(more)) | (Some(Part::Orthant(rows)), Part::Orthant(more)) => {
                *rows += more
            }
            (_, part) => parts.push(part),
        }
    }

    #[inline]
    pub fn row(&mut self, sources: impl IntoIterator<Item = Source>) {
        let group = &mut self.by_rank[self.current];
        let (row, mut constant) = (group.constants.len() as u32, 0.0);
        for source in sources {
            match source {
                Row(from, factor) => group.from_rows.push((row, from as u32, factor)),
                Variable(col, factor) => group.from_variables.push((row, col as u32, factor)),
                Constant(value) => constant += value,
            }
        }
        group.constants.push(constant);
    }

    /// A part that takes the caller's rows as they are.
    pub fn copy(&mut self, part: Part, rows: Range<usize>) {
        self.part(part);
        let RankRows { constants, from_rows, .. } = &mut self.by_rank[self.current];
        let shift = (constants.len() as u32).wrapping_sub(rows.start as u32);
        constants.resize(constants.len() + rows.len(), 0.0);
        from_rows.extend(rows.map(|row| ((row as u32).wrapping_add(shift), row as u32, 1.0)));
    }

    pub(super) fn inequality(&mut self, sources: impl IntoIterator<Item = Source>) {
        self.part(Part::Orthant(1));
        self.row(sources);
    }

    pub(super) fn part_from<const D: usize>(&mut self, part: Part, rows: [Source; D]) {
        self.part(part);
        rows.into_iter().for_each(|source| self.row([source]));
    }

    /// A new variable. `value` gives it from the caller's rows at a start.
    pub fn variable(&mut self, value: impl FnOnce(&[f64]) -> f64) -> usize {
        self.variables.push(self.start.map(value).filter(|value| value.is_finite()).unwrap_or(0.0));
        self.variables.len() - 1
    }

    pub(super) fn value(&self, source: Source) -> f64 {
        match source {
            Row(row, factor) => self.start.map_or(0.0, |z| factor * z[row]),
            Variable(col, factor) => factor * self.variables[col],
            Constant(value) => value,
        }
    }

    /// `lower <= z <= upper` for a row with so many `entries`.
    pub(super) fn interval(&mut self, row: usize, (lower, upper): (f64, f64), entries: u32) {
        if lower == upper {
            self.part(Part::Zero(1));
            return self.row([Row(row, 1.0), Constant(-lower)]);
        }
        let mut sides = [Row(row, 1.0), Row(row, -1.0)];
        if lower.is_finite() && upper.is_finite() && entries > 1 {
            // Two bounds on one new variable keep the row from standing twice in the Newton system.
            let slack = self.variable(|z| z[row]);
            self.part(Part::Zero(1));
            self.row([Row(row, 1.0), Variable(slack, -1.0)]);
            sides = [Variable(slack, 1.0), Variable(slack, -1.0)];
        }
        for (side, constant) in sides.into_iter().zip([-lower, upper]).filter(|(_, constant)| constant.is_finite()) {
            self.inequality([side, Constant(constant)]);
        }
    }

    /// The rows `(t, u, X)` of a log-det cone, as `t / order <= u ln(r / u)` for a new `r <= det(X)^(1 / order)`.
    pub(super) fn log_det(&mut self, order: usize, is_complex: bool, rows: Range<usize>) {
        let (t, u, matrix) = (rows.start, rows.start + 1, rows.start + 2..rows.end);
        let least = |z: &[f64]| z[u] * (z[t] / (order as f64 * z[u])).exp();
        let halfway = |z: &[f64]| 0.5 * (least(z) + root_determinant(&z[matrix.clone()], order, is_complex));
        let root = Variable(self.variable(halfway), 1.0);
        self.part_from(Part::Exponential, [root, Row(u, 1.0), Row(t, 1.0 / order as f64)]);
        self.part(Part::RootDet { order, is_complex });
        self.row([root]);
        matrix.for_each(|row| self.row([Row(row, 1.0)]));
    }

    /// A general power cone, as a balanced tree of cones of three rows under one second-order cone.
    pub(super) fn power(&mut self, alpha: &[f64], rows: Range<usize>) {
        let tail = rows.start + alpha.len()..rows.end;
        let (bases, unused): (Vec<_>, Vec<_>) =
            rows.zip(alpha.iter().copied()).partition(|&(_, alpha)| alpha > 0.0 && !tail.is_empty());
        unused.into_iter().for_each(|(row, _)| self.inequality([Row(row, 1.0)]));
        if tail.is_empty() {
            return;
        }
        if tail.len() == 1 && bases.len() > 1 {
            let slack_factor = self.slack_factor(&bases, &tail);
            return self.mean_above(&bases, Row(tail.start, 1.0), slack_factor);
        }
        let head = self.below_mean(&bases, self.slack_factor(&bases, &tail));
        self.part(Part::SecondOrder(1 + tail.len()));
        self.row([head]);
        tail.for_each(|row| self.row([Row(row, 1.0)]));
    }

    /// The part of its mean that each new variable of a power cone takes at a start, so that every cone has slack.
    fn slack_factor(&self, bases: &[(usize, f64)], tail: &Range<usize>) -> f64 {
        let used =
            |z: &[f64]| norm(&z[tail.clone()]) / bases.iter().map(|&(row, alpha)| z[row].powf(alpha)).product::<f64>();
        self.start.map_or(1.0, |z| used(z).clamp(0.5, 1.0).powf(1.0 / (bases.len().ilog2() + 2) as f64))
    }

    /// Something that is at most the weighted mean of `bases`.
    fn below_mean(&mut self, bases: &[(usize, f64)], slack_factor: f64) -> Source {
        if let [(row, _)] = bases {
            return Row(*row, 1.0);
        }
        let (total, levels) = (bases.iter().map(|base| base.1).sum::<f64>(), bases.len().next_power_of_two().ilog2());
        let mean = |z: &[f64]| {
            bases.iter().map(|&(row, alpha)| z[row].powf(alpha / total)).product::<f64>()
                * slack_factor.powi(levels as i32)
        };
        let bound = Variable(self.variable(mean), 1.0);
        self.mean_above(bases, bound, slack_factor);
        bound
    }

    fn mean_above(&mut self, bases: &[(usize, f64)], bound: Source, slack_factor: f64) {
        let (left, right) = bases.split_at(bases.len() / 2);
        let [a, b] = [left, right].map(|half| half.iter().map(|base| base.1).sum::<f64>());
        let rows = [self.below_mean(left, slack_factor), self.below_mean(right, slack_factor), bound];
        self.part_from(Part::Power((a / (a + b)).min(1.0 - f64::EPSILON)), rows);
    }
}
