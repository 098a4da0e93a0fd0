//! The lifting of each of the caller's sets, and the way back.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::builder::Source::{Constant, Row};
use super::builder::{Builder, ConstantSide, RankRows, Sum};
use super::embedding::to_hermitian;
use crate::linalg::Sparse;
use crate::linalg::dense::root_determinant;
use crate::linalg::vector::norm;
use crate::methods::UserStart;
use crate::model::{MatrixCone, MatrixFunction, Problem, Result, Set};
use crate::sets::{Kind, Part, StandardForm};
use crate::transform::PresolveLevel;
use crate::transform::chordal;

/// The way back from the standard form.
pub(in crate::transform) struct Lifting {
    /// `L`, with a column for each of the caller's rows.
    map: Sparse,
    /// For each sum, the entries of its variables outside the linear rows.
    epigraphs: Sparse,
    variables: usize,
    sums: Vec<Sum>,
    constant_sides: Vec<ConstantSide>,
    /// Semidefinite blocks whose `y` comes back with holes.
    splits: Vec<chordal::Split>,
    /// The last map of `y`, if real blocks have been made Hermitian.
    embedding: Option<Sparse>,
}

/// Whether a set's rows have no `entries`, and their constants `b` lie in it. It is then left out, since a constant on
/// the boundary would leave the problem without an interior.
#[inline]
fn always_holds(set: &Set, b: &[f64], entries: &[u32]) -> bool {
    /// A constant that misses by no more than this part of its size holds.
    const ROUNDING: f64 = 1e-12;
    entries.iter().all(|&count| count == 0)
        && !matches!(set, Set::LessEqual(_))
        && set.distance(b, &b.iter().map(|b| b.abs()).collect::<Vec<f64>>(), ROUNDING) <= ROUNDING
}

impl Builder<'_> {
    fn set(&mut self, set: &Set, rows: Range<usize>, problem: &Problem, entries: &[u32]) -> Result<()> {
        let first = rows.start;
        match set {
            Set::Equal(count) => self.copy(Part::Zero(*count), rows),
            Set::Nonnegative(_) | Set::SecondOrder(0) | Set::Rotated(0) => self.copy(Part::Orthant(rows.len()), rows),
            Set::LessEqual(_) => rows.for_each(|row| self.inequality([Row(row, -1.0), Constant(2.0 * problem.b[row])])),
            Set::Intervals(bounds) => {
                rows.zip(bounds).for_each(|(row, &bounds)| self.interval(row, bounds, entries[row]))
            }
            Set::SecondOrder(_) => self.copy(Part::SecondOrder(rows.len()), rows),
            Set::Rotated(_) => {
                // With a constant side it is a quadratic constraint, which loses no digits when the other is large.
                if let Some(fixed) =
                    [first, first + 1].into_iter().find(|&row| entries[row] == 0 && problem.b[row] > 0.0)
                {
                    let other = 2 * first + 1 - fixed;
                    self.part(Part::Quadratic(rows.len() - 1));
                    self.row([Row(other, -2.0 * problem.b[fixed])]);
                    rows.clone().skip(2).for_each(|row| self.row([Row(row, 1.0)]));
                    self.constant_sides.push(ConstantSide { fixed, other, tail: first + 2..rows.end });
                    return Ok(());
                }
                self.part(Part::SecondOrder(rows.len()));
                [1.0, -1.0]
                    .into_iter()
                    .for_each(|sign| self.row([Row(first, FRAC_1_SQRT_2), Row(first + 1, sign * FRAC_1_SQRT_2)]));
                rows.skip(2).for_each(|row| self.row([Row(row, 1.0)]));
            }
            Set::Semidefinite(_) | Set::Hermitian(_) => {}
            Set::SparseSemidefinite(pattern) => chordal::add_sparse_block(self, first, pattern),
            Set::MatrixNorm { m, n: 0 } => self.copy(Part::Semidefinite(*m), rows),
            Set::MatrixNorm { m, n } => self.copy(Part::MatrixNorm(*m as u32, *n as u32), rows),
            Set::Quadratic(0) => self.inequality([Row(first, -1.0)]),
            Set::Quadratic(_) => self.copy(Part::Quadratic(rows.len()), rows),
            Set::Univariate(terms) => self.univariate(first, (entries[first] == 0).then_some(problem.b[first]), terms),
            Set::Exponential(_) => {
                for cone in rows.step_by(3).map(|row| row..row + 3) {
                    if !always_holds(set, &problem.b[cone.clone()], &entries[cone.clone()]) {
                        self.copy(Part::Exponential, cone);
                    }
                }
            }
            Set::Power { alpha, .. } => self.power(alpha, rows),
            Set::RelativeEntropy(l) => self.relative_entropy(first, *l),
            &Set::MatrixCone(MatrixCone { function: MatrixFunction::RootDet, order, is_complex }) => {
                self.copy(Part::RootDet { order, is_complex }, rows)
            }
            &Set::MatrixCone(MatrixCone { function: MatrixFunction::LogDet, order, is_complex }) => {
                self.log_det(order, is_complex, rows)
            }
            // These follow as restrictions.
            Set::MatrixCone(_)
            | Set::QuantumEntropy(_)
            | Set::QuantumRelativeEntropy(_)
            | Set::Hyperbolic { .. }
            | Set::Custom(_) => {}
        }
        Ok(())
    }
}

/// The standard form, the way back, and the caller's start in it.
pub(in crate::transform) fn lift(
    problem: &Problem,
    level: PresolveLevel,
) -> Result<(StandardForm, Lifting, Option<UserStart>)> {
    let (complex, embedding) = (level >= PresolveLevel::Reformulate).then(|| to_hermitian(problem)).flatten().unzip();
    let problem = complex.as_ref().unwrap_or(problem);
    let (n, m) = (problem.variables(), problem.rows());
    let mut entries = vec![0u32; m];
    problem.a.index.iter().for_each(|&row| entries[row as usize] += 1);
    let start = problem.start_x.as_ref().map(|x| {
        let mut z = problem.b.clone();
        problem.a.add_product(1.0, x, &mut z);
        z
    });
    let mut builder = Builder {
        by_rank: Default::default(),
        current: 0,
        capacity: m.min(1 << 15),
        merges_terms: level == PresolveLevel::Decompose,
        start: start.as_deref(),
        variables: Vec::new(),
        sums: Vec::new(),
        constant_sides: Vec::new(),
    };
    let (mut splits, decompose) = (Vec::new(), level == PresolveLevel::Decompose && start.is_none());
    for (set, rows) in problem.spans() {
        let (b, counts) = (&problem.b[rows.clone()], &entries[rows.clone()]);
        if always_holds(set, b, counts) {
            continue;
        }
        match set {
            Set::Semidefinite(order) | Set::Hermitian(order) => {
                let is_complex = matches!(set, Set::Hermitian(_));
                let matrix = chordal::Matrix { first: rows.start, n: *order, is_complex, entries: counts, b };
                matrix.split(&mut builder, decompose.then_some(n), &mut splits);
            }
            _ => builder.set(set, rows, problem, &entries)?,
        }
    }
    let Builder { by_rank, variables, sums, constant_sides, .. } = builder;
    let mut b: Vec<f64> = by_rank.iter().flat_map(|group| &group.constants).copied().collect();
    let gathered = |cols: usize, list: fn(&RankRows) -> &[(u32, u32, f64)]| {
        Sparse::from_entries(b.len(), cols, || {
            let placed = by_rank
                .iter()
                .scan(0, |next, group| Some((std::mem::replace(next, *next + group.constants.len()), group)));
            placed.flat_map(|(first, group)| {
                list(group).iter().map(move |&(row, col, value)| (first + row as usize, col as usize, value))
            })
        })
    };
    let (map, extra) =
        (gathered(m, |group| &group.from_rows), gathered(variables.len(), |group| &group.from_variables));
    let mut parts = Vec::with_capacity(by_rank.iter().map(|group| group.parts.len()).sum());
    by_rank.into_iter().for_each(|group| parts.extend(group.parts));
    map.add_product(1.0, &problem.b, &mut b);
    let a = map.times_beside(&problem.a, &extra);
    let mut p = Sparse::zeros(a.cols(), a.cols());
    if let Some(given) = &problem.p {
        p = Sparse { rows: a.cols(), ..given.clone() };
        p.start.resize(a.cols() + 1, p.nonzeros() as u32);
    }
    let mut c = vec![0.0; a.cols()];
    c[..n].copy_from_slice(&problem.c);
    let data = StandardForm { c, a, b, p, constant: 0.0, parts };
    let guess = problem.start_x.as_ref().map(|x| UserStart {
        x: [&x[..], &variables].concat(),
        y: problem.start_y.as_ref().map(|y| lifted_dual(&data, &map, n, y)),
    });
    let (linear, mut epigraphs) =
        (data.linear_rows(), Sparse::with_capacity(data.b.len(), sums.len(), variables.len()));
    for sum in &sums {
        let entries = sum.variables.clone().flat_map(|col| extra.column(col));
        entries.filter(|entry| entry.0 >= linear && entry.1 > 0.0).for_each(|(row, value)| epigraphs.push(row, value));
        epigraphs.end_column();
    }
    Ok((data, Lifting { map, epigraphs, variables: n, sums, constant_sides, splits, embedding }, guess))
}

/// A `y` of the standard form that comes near to the caller's: new rows balance the columns of their variables,
/// which follow the caller's `variables`.
fn lifted_dual(data: &StandardForm, map: &Sparse, variables: usize, y: &[f64]) -> Vec<f64> {
    let (mut lifted, mut known) = (vec![0.0; data.b.len()], vec![false; data.b.len()]);
    map.add_product(1.0, y, &mut lifted);
    map.index.iter().for_each(|&row| known[row as usize] = true);
    // The rows of L are orthogonal, but not all have length 1.
    let mut squares = vec![0.0; lifted.len()];
    map.entries().for_each(|(row, _, value)| squares[row] += value * value);
    lifted.iter_mut().zip(squares).filter(|(_, square)| *square > 0.0).for_each(|(y, square)| *y /= square);
    // The new variable of a log-det cone has no known row, so it takes the largest multiplier that its matrix allows.
    for (part, rows) in data.spans() {
        if let Part::RootDet { order, is_complex } = *part
            && !std::mem::replace(&mut known[rows.start], true)
        {
            let negated: Vec<f64> = lifted[rows.start + 1..rows.end].iter().map(|y| -y).collect();
            lifted[rows.start] = order as f64 * root_determinant(&negated, order, is_complex).max(0.0);
        }
    }
    for col in variables..data.c.len() {
        let imbalance: f64 =
            data.a.column(col).filter(|&(row, _)| known[row]).map(|(row, value)| value * lifted[row]).sum();
        data.a.column(col).filter(|&(row, _)| !known[row]).for_each(|(row, value)| lifted[row] = -imbalance / value);
    }
    lifted[data.equalities()..data.linear_rows()].iter_mut().for_each(|y| *y = y.min(0.0));
    lifted
}

impl Lifting {
    /// For linear sets that were lifted with `b = 0`: puts the problem's `b` and `c` into `data`, and returns its start.
    pub fn add_vectors(&self, problem: &Problem, data: &mut StandardForm) -> Option<UserStart> {
        for (set, rows) in problem.spans() {
            let sign = if matches!(set, Set::LessEqual(_)) { -1.0 } else { 1.0 };
            rows.for_each(|row| self.map.add_column(row, sign * problem.b[row], &mut data.b));
        }
        data.c[..self.variables].copy_from_slice(&problem.c);
        let mut x = problem.start_x.clone()?;
        if data.c.len() > self.variables {
            // Each new variable is the slack of an interval, and its first row says so.
            let mut z = data.b.clone();
            x.resize(data.c.len(), 0.0);
            data.a.add_product(1.0, &x, &mut z);
            (self.variables..x.len()).for_each(|col| x[col] = z[data.a.index[data.a.span(col).start] as usize]);
        }
        Some(UserStart { x, y: problem.start_y.as_ref().map(|y| lifted_dual(data, &self.map, self.variables, y)) })
    }

    /// The caller's `x` and `y` from those of the standard form.
    pub fn undo(&self, x: &mut Vec<f64>, y: &mut Vec<f64>) {
        x.truncate(self.variables);
        let mut own = vec![0.0; self.map.cols()];
        self.map.add_transposed_product(1.0, y, &mut own);
        // The epigraphs' multipliers equal the sum's, up to the dual residual. Where the constraint is slack, all are
        // as small as that residual, and the conjugates stay moderate only if the sum's is no smaller than theirs.
        for (k, Sum { row, weight, .. }) in self.sums.iter().enumerate() {
            own[*row] = own[*row].max(-self.epigraphs.column_dot(k, y) / weight);
        }
        for ConstantSide { fixed, other, tail } in
            self.constant_sides.iter().filter(|cone| own[cone.other] < 0.0).collect::<Vec<_>>()
        {
            own[*fixed] = norm(&own[tail.clone()]).powi(2) / (2.0 * own[*other]);
        }
        self.splits.iter().for_each(|split| split.complete(&mut own));
        if let Some(embedding) = &self.embedding {
            *y = vec![0.0; embedding.rows];
            return embedding.add_product(1.0, &own, y);
        }
        *y = own;
    }
}
