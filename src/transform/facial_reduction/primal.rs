//! A matrix variable `X` whose equalities allow it no interior, as when a partial trace of it is given and singular.
//!
//! `X` is a semidefinite block, or a matrix of a quantum set. The problem gains the equalities `WX = 0`, and a block for the
//! rows of `X` that stay free. It loses the equalities that then repeat others, and the old block. A quantum set stays as
//! it is. Its matrices are singular, which does no harm once the equalities have multipliers: the slope of an entropy grows
//! only like a logarithm. See Hu, Im, Lin, Lütkenhaus and Wolkowicz (arXiv 2104.03847), and Karimi and Tunçel (2312.07438).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::face::Face;
use super::pencil::Pencil;
use super::tuning::{LEAST_PRIMAL_BUDGET, MAX_REDUCTIONS, PRIMAL_BUDGET, THOROUGH_BUDGET};
use crate::linalg::Sparse;
use crate::linalg::dense::symmetrise;
use crate::linalg::vector::add;
use crate::machine::Threads;
use crate::model::{Problem, Set, has_memory};
use crate::transform::restrictions::Restrictions;

/// What undoes the reduction of all matrices.
pub(in crate::transform) struct PrimalReduction {
    matrices: Vec<ReducedMatrix>,
}

/// A matrix that its set keeps semidefinite.
struct Matrix {
    set_rows: Range<usize>,
    rows: Range<usize>,
    order: usize,
    is_complex: bool,
}

struct ReducedMatrix {
    matrix: Matrix,
    /// The row of each matrix of the pencil, and the value that it must take.
    equalities: Vec<(usize, f64)>,
    /// Each lies within the one before.
    faces: Vec<Face>,
}

/// The reduced problem, if any matrix has a face. It has the caller's variables, and rows that follow the caller's.
///
/// Only beside quantum sets is the search cheap enough to be made without `is_thorough`.
pub(in crate::transform) fn reduce_primal(
    problem: &Problem,
    restrictions: &Restrictions,
    is_thorough: bool,
    threads: &Threads,
) -> Option<(Problem, PrimalReduction)> {
    let budget = PRIMAL_BUDGET * restrictions.factorisation_work();
    ((budget > 0.0 || is_thorough) && problem.equalities().next().is_some()).then_some(())?;
    let (by_rows, mut matrices, mut values) = (problem.a.transpose(), Vec::new(), vec![None; problem.rows()]);
    problem.equalities().for_each(|(row, value)| values[row] = Some(value));
    for matrix in semidefinite_matrices(problem) {
        let (own, pencil) = matrix.pencil(problem, &by_rows, &mut values);
        let more = if is_thorough { THOROUGH_BUDGET * pencil.iteration_work(own.len()) } else { 0.0 };
        let (mut next, budget) = (Some(pencil), budget + LEAST_PRIMAL_BUDGET + more);
        let step = || {
            let mut face = Face::find(next.take()?, budget, threads)?;
            let entries = (2.0 * face.rotate_paired.nonzeros() as f64).powi(2);
            (entries <= budget && has_memory(50.0 * entries)).then_some(())?;
            next = Some(face.reduce_pencil());
            Some(face)
        };
        let faces: Vec<Face> = std::iter::from_fn(step).take(MAX_REDUCTIONS).collect();
        matrices.extend((!faces.is_empty()).then_some(ReducedMatrix { matrix, equalities: own, faces }));
        if matrices.len() == MAX_REDUCTIONS {
            break;
        }
    }
    (!matrices.is_empty()).then_some(())?;
    let mut reduced = problem.clone();
    matrices.iter().for_each(|matrix| matrix.apply(&mut reduced));
    Some((reduced, PrimalReduction { matrices }))
}

/// The semidefinite blocks, and then the matrices of the other sets.
fn semidefinite_matrices(problem: &Problem) -> Vec<Matrix> {
    let mut matrices = Vec::new();
    for (set, set_rows) in problem.spans() {
        for (blocks, is_complex) in [(set.symmetric_blocks(), false), (set.hermitian_blocks(), true)] {
            // The first of three matrices is the bound of an operator perspective.
            for &(first, order) in &blocks[usize::from(blocks.len() == 3)..] {
                let rows = set_rows.start + first..set_rows.start + first + order * order;
                matrices.push(Matrix { set_rows: set_rows.clone(), rows, order, is_complex });
            }
        }
    }
    matrices.sort_by_key(|matrix| matrix.rows != matrix.set_rows);
    matrices
}

impl Matrix {
    /// The equalities that can be written `trace(MX) = cost`, and their pencil. Each is taken from `values`, which has the
    /// value of each row that is an equality. Its variables must have columns in `X` that are orthogonal to all others, as
    /// those of the entries of `X` are.
    fn pencil(&self, problem: &Problem, by_rows: &Sparse, values: &mut [Option<f64>]) -> (Vec<(usize, f64)>, Pencil) {
        let inside = |col: usize| {
            let first = problem.a.index[problem.a.span(col)].partition_point(|&row| (row as usize) < self.rows.start);
            problem.a.column(col).skip(first).take_while(|entry| entry.0 < self.rows.end)
        };
        let squared_length = |col: usize| {
            inside(col).all(|(row, _)| by_rows.span(row).len() <= 2).then_some(())?;
            let mut products = Sparse::with_capacity(problem.variables(), 1, 0);
            for (row, value) in inside(col) {
                by_rows.column(row).for_each(|(other, factor)| products.push(other, value * factor));
            }
            products.end_column();
            (products.nonzeros() == 1).then(|| (col, products.values[0]))
        };
        let variables: BTreeSet<usize> =
            by_rows.index[by_rows.spans(self.rows.clone())].iter().map(|&col| col as usize).collect();
        let squares: BTreeMap<usize, f64> = variables.into_iter().filter_map(squared_length).collect();
        let rows = squares.keys().flat_map(|&col| problem.a.column(col)).map(|(row, _)| row);
        let rows: BTreeSet<usize> = rows.filter(|&row| values[row].is_some()).collect();
        let (mut own, mut costs, mut matrices) = (Vec::new(), Vec::new(), Sparse::with_capacity(self.rows.len(), 0, 0));
        for row in rows.into_iter().filter(|&row| by_rows.column(row).all(|(col, _)| squares.contains_key(&col))) {
            let Some(value) = values[row].take() else { continue };
            for (col, a) in by_rows.column(row) {
                inside(col).for_each(|(row, entry)| matrices.push(row - self.rows.start, a / squares[&col] * entry));
            }
            matrices.end_column();
            costs.push(matrices.column_dot(own.len(), &problem.b[self.rows.clone()]) + value - problem.b[row]);
            own.push((row, value));
        }
        (own, Pencil { order: self.order, is_complex: self.is_complex, matrices, costs })
    }
}

/// The places in a matrix of order `n` of its leading block, and of the rest. Of a real one, the rest is the lower triangle.
fn places(face: &Face) -> [Vec<usize>; 2] {
    let (n, kept, is_complex) = (face.pencil.order, face.kept.len(), face.pencil.is_complex);
    let (leading, mut rest): (Vec<_>, Vec<_>) = (0..n * n).partition(|k| k % n < kept && k / n < kept);
    rest.retain(|k| is_complex || k % n >= k / n);
    [leading, rest]
}

impl ReducedMatrix {
    fn apply(&self, problem: &mut Problem) {
        let Matrix { rows, set_rows, is_complex, .. } = &self.matrix;
        let (mut a, mut b) = (problem.a.row_range(rows.clone()), problem.b[rows.clone()].to_vec());
        let mut is_kept = vec![true; problem.rows()];
        if rows == set_rows {
            is_kept[rows.clone()].fill(false);
            problem.b[rows.clone()].fill(0.0);
        }
        for face in &self.faces {
            for (&(row, value), _) in self.equalities.iter().zip(&face.is_redundant).filter(|pair| *pair.1) {
                (is_kept[row], problem.b[row]) = (false, value);
            }
        }
        let mut parts = vec![problem.a.filtered(|row, _| is_kept[row])];
        for face in &self.faces {
            let rotated = (face.rotate_paired.of_columns(&a), face.rotate_paired.of(&b));
            let [leading, rest] = places(face).map(|places| {
                let choice =
                    Sparse::from_entries(places.len(), b.len(), || (0..).zip(&places).map(|(i, &k)| (i, k, 1.0)));
                (choice.times(&rotated.0), places.iter().map(|&k| rotated.1[k]).collect::<Vec<f64>>())
            });
            problem.sets.push(Set::Equal(rest.1.len()));
            problem.b.extend(rest.1);
            parts.push(rest.0);
            (a, b) = leading;
        }
        let order = b.len().isqrt();
        problem.sets.push(if *is_complex { Set::Hermitian(order) } else { Set::Semidefinite(order) });
        problem.b.extend(b);
        parts.push(a);
        problem.a = Sparse::stacked(&parts.iter().collect::<Vec<_>>());
    }

    /// Takes the multipliers of the new rows from the end of `y`, and adds to those of the equalities. Returns the
    /// semidefinite matrix that is to be subtracted from the multiplier of `X`.
    fn undo(&self, y: &mut Vec<f64>, weight: f64) -> Vec<f64> {
        let mut take = |count: usize| y.split_off(y.len() - count).into_iter().map(|y| -y).collect::<Vec<f64>>();
        let mut s = take(self.faces.last().map_or(0, |face| face.kept.len().pow(2)));
        let mut z = vec![0.0; self.equalities.len()];
        for face in self.faces.iter().rev() {
            let ([leading, rest], n) = (places(face), face.pencil.order);
            let mut rotated = vec![0.0; n * n];
            let values = s.into_iter().chain(take(rest.len()));
            leading.iter().chain(&rest).zip(values).for_each(|(&k, value)| rotated[k] = value);
            if !self.matrix.is_complex {
                symmetrise(&mut rotated, n);
            }
            let mut whole = face.rotate.of(&face.pencil.combination(&z));
            add(1.0, &rotated, &mut whole);
            if let Some(completion) = face.complete(&whole, weight, true) {
                add(1.0, &completion.z, &mut z);
                rotated.iter_mut().step_by(n + 1).zip(completion.shifts).for_each(|(entry, shift)| *entry += shift);
            }
            s = face.rotate_paired.adjoint().of(&rotated);
        }
        self.equalities.iter().zip(&z).for_each(|(&(row, _), change)| y[row] += change);
        self.faces[0].pencil.matrices.add_product(1.0, &z, &mut s);
        s
    }
}

impl PrimalReduction {
    pub fn faces(&self) -> usize {
        self.matrices.iter().map(|matrix| matrix.faces.len()).sum()
    }

    /// Restores `y`. `weight` is 1 for a solution, and 0 for a certificate.
    pub fn undo(&self, y: &mut Vec<f64>, weight: f64, restrictions: &Restrictions) {
        for reduced in self.matrices.iter().rev() {
            let (Matrix { rows, set_rows, .. }, s) = (&reduced.matrix, reduced.undo(y, weight));
            add(-1.0, &s, &mut y[rows.clone()]);
            if let Some(member) = restrictions.at(set_rows.start).filter(|_| weight > 0.0) {
                member.name_semidefinite_part(rows.start - set_rows.start, &s);
            }
        }
    }
}
