//! The size to which a row or a column is held when all its terms vanish.
//!
//! A fixed floor of 1 would let a model in small units pass with any point. So the constants of the data say how large
//! things are: an entry of `b` gives a size to the variables of its row, they to their other rows, and so on. The entries
//! of `c` do the same for the multipliers and the columns.

use super::tuning::SIZE_SWEEPS;
use crate::linalg::Sparse;
use crate::linalg::vector::{largest, raise};
use crate::model::{Problem, Set};
use crate::sets::Kind;

/// What the smallest and the largest of the nearest constants suggest; 0 while nothing is known.
pub(super) struct Sizes {
    pub least: Vec<f64>,
    pub most: Vec<f64>,
}

pub(super) struct Floors {
    /// The largest constant of each row: its entry of `b`, or an end of its interval.
    pub constants: Vec<f64>,
    pub rows: Sizes,
    pub columns: Sizes,
    /// The largest entry of each row of `A`, and of each column.
    pub row_norms: Vec<f64>,
    pub column_norms: Vec<f64>,
    /// The size of the objective's terms when each variable has its least size.
    pub objective: f64,
}

/// One entry of [`Sizes`].
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub least: f64,
    pub most: f64,
}

impl Size {
    /// An unknown with this entry in an `equation` may be about as large as fills that equation.
    #[inline(always)]
    fn limited(mut self, entry: f64, equation: Self) -> Self {
        if equation.least > 0.0 {
            let inverse = entry.abs().recip();
            let least = equation.least * inverse;
            self.least = if self.least > 0.0 && self.least < least { self.least } else { least };
            raise(&mut self.most, equation.most * inverse);
        }
        self
    }

    /// An equation is at least as large as the term of an `unknown`. One that `is_known` keeps its least size.
    #[inline(always)]
    fn including(mut self, is_known: bool, entry: f64, unknown: Self) -> Self {
        raise(&mut self.least, if is_known { 0.0 } else { entry.abs() * unknown.least });
        raise(&mut self.most, entry.abs() * unknown.most);
        self
    }
}

impl Sizes {
    fn unknown(count: usize) -> Self {
        Self { least: vec![0.0; count], most: vec![0.0; count] }
    }

    /// Those of each row's own constants.
    fn of_constants(problem: &Problem) -> Self {
        let least: Vec<f64> = problem.b.iter().map(|b| b.abs()).collect();
        let mut rows = Self { most: least.clone(), least };
        for (set, span) in problem.spans() {
            let Set::Intervals(bounds) = set else { continue };
            for (row, &(lower, upper)) in span.zip(bounds) {
                for size in [lower.abs(), upper.abs()].into_iter().filter(|size| size.is_normal()) {
                    rows.least[row] = if rows.least[row].is_normal() { rows.least[row].min(size) } else { size };
                    raise(&mut rows.most[row], size);
                }
            }
        }
        rows
    }

    #[inline(always)]
    pub fn each(&self) -> impl Iterator<Item = Size> {
        self.least.iter().zip(&self.most).map(|(&least, &most)| Size { least, most })
    }

    #[inline(always)]
    pub fn at(&self, k: usize) -> Size {
        Size { least: self.least[k], most: self.most[k] }
    }

    #[inline(always)]
    fn change(&mut self, k: usize, change: impl FnOnce(Size) -> Size) {
        Size { least: self.least[k], most: self.most[k] } = change(self.at(k));
    }

    /// Gives a size to all that have none.
    fn complete(&mut self) {
        for sizes in [&mut self.least, &mut self.most] {
            let known = Some(largest(sizes)).filter(|&size| size > 0.0).unwrap_or(1.0);
            sizes.iter_mut().filter(|size| **size == 0.0).for_each(|size| *size = known);
        }
    }
}

impl Floors {
    pub fn new(problem: &Problem) -> Self {
        let mut rows = Sizes::of_constants(problem);
        let (constants, variables) = (rows.most.clone(), propagate_constants(problem, &mut rows));
        let mut costs: Vec<f64> = problem.c.iter().map(|c| c.abs()).collect();
        for (col, entry) in problem.p.iter().flat_map(Sparse::diagonal).enumerate() {
            costs[col] += entry * variables[col];
        }
        let objective = costs.iter().zip(&variables).map(|(cost, size)| cost * size).sum::<f64>();
        let (a, mut row_norms) = (&problem.a, vec![0.0_f64; problem.rows()]);
        a.index.iter().zip(&a.values).for_each(|(&row, value)| raise(&mut row_norms[row as usize], value.abs()));
        let column_norms = (0..a.cols()).map(|col| largest(&a.values[a.span(col)])).collect();
        let objective = if objective > 0.0 { objective } else { 1.0 };
        Self { constants, rows, columns: dual_sizes(a, costs), row_norms, column_norms, objective }
    }

    /// The normwise size of a row without entries, whose constant may be the rounding error of the others.
    pub fn empty_row(&self) -> f64 {
        largest(&self.constants).min(1.0)
    }
}

/// Finds the sizes of the `rows` from those of their constants, and returns the least size of each variable.
fn propagate_constants(problem: &Problem, rows: &mut Sizes) -> Vec<f64> {
    let (a, mut variables) = (&problem.a, Sizes::unknown(problem.variables()));
    let mut open: Vec<usize> = (0..a.cols()).collect();
    open.retain(|&col| !a.span(col).is_empty());
    for sweep in 0..=SIZE_SWEEPS {
        if sweep == SIZE_SWEEPS {
            rows.complete();
        }
        for &col in &open {
            variables
                .change(col, |size| a.column(col).fold(size, |size, (row, value)| size.limited(value, rows.at(row))));
        }
        let (is_known, before): (Vec<bool>, _) = (rows.least.iter().map(|&size| size > 0.0).collect(), open.len());
        for col in open.extract_if(.., |col| variables.least[*col] > 0.0) {
            let variable = variables.at(col);
            a.column(col)
                .for_each(|(row, value)| rows.change(row, |size| size.including(is_known[row], value, variable)));
        }
        // The other rows of a set say less than a row's own variables, so they wait until those have had their say.
        let is_stuck = open.is_empty() || open.len() == before;
        if (sweep > 0 || is_stuck) && (!open.is_empty() || rows.least.contains(&0.0)) {
            let mut infer = |guess: bool| {
                problem.spans().fold(false, |any, (set, span)| {
                    set.infer_sizes(&mut rows.most[span.clone()], guess);
                    set.infer_sizes(&mut rows.least[span], guess) || any
                })
            };
            if !infer(false) && is_stuck && !infer(true) && !open.is_empty() {
                rows.complete();
            }
        }
        if open.is_empty() {
            break;
        }
    }
    rows.complete();
    variables.complete();
    variables.least
}

/// The sizes of the entries of `A'y + c + Px`, from those of the `costs`.
fn dual_sizes(a: &Sparse, costs: Vec<f64>) -> Sizes {
    let (mut columns, mut multipliers) = (Sizes { most: costs.clone(), least: costs }, Sizes::unknown(a.rows));
    let (mut reached, mut open): (Vec<usize>, Vec<usize>) = (0..a.cols()).partition(|&col| columns.least[col] > 0.0);
    for sweep in 0..SIZE_SWEEPS {
        let is_known: Vec<bool> = multipliers.least.iter().map(|&size| size > 0.0).collect();
        for &col in &reached {
            let (unknown, column) = (a.column(col).filter(|&(row, _)| !is_known[row]), columns.at(col));
            unknown.for_each(|(row, value)| multipliers.change(row, |size| size.limited(value, column)));
        }
        for (cols, is_known) in [(&open[..], false), (if sweep == 0 { &reached[..] } else { &[] }, true)] {
            for &col in cols {
                let include = |size: Size, (row, value)| size.including(is_known, value, multipliers.at(row));
                columns.change(col, |size| a.column(col).fold(size, include));
            }
        }
        reached = open.extract_if(.., |col| columns.least[*col] > 0.0).collect();
        if open.is_empty() || reached.is_empty() {
            break;
        }
    }
    columns.complete();
    columns
}
