//! The sets that offer only a primal barrier, on their way into the standard form and back.
//!
//! Each is restricted to the span of its data, and its coordinates there become the last rows. Before that it is
//! [compressed](super::compression), if it can be.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::compression::Compression;
use super::fixed_variables::FixedVariables;
use crate::linalg::Sparse;
use crate::linalg::vector::{add, largest};
use crate::methods::UserStart;
use crate::model::{Problem, Result, Set};
use crate::sets::primal_only::{Restriction, oracle};
use crate::sets::{Kind, Part, StandardForm};

/// A constant set that misses by no more than this part of its size holds.
const ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Restrictions {
    /// In the order of their rows.
    members: Arc<[Member]>,
    /// `None` without members.
    pub(super) fixed: Option<Arc<FixedVariables>>,
}

/// One of the sets, on the caller's rows.
pub(crate) struct Member {
    rows: Range<usize>,
    compression: Option<Compression>,
    restriction: Arc<Restriction>,
    /// The variables that touch the set.
    variables: Vec<u32>,
    /// The coordinates of their columns, and then of `b`.
    coordinates: Sparse,
    /// False for a constant that lies in its set: on the boundary, it would leave the problem without an interior.
    binds: bool,
    /// See [`Member::name_semidefinite_part`].
    semidefinite_part: Mutex<Vec<f64>>,
}

impl Member {
    fn compressed<'a>(&self, z: &'a [f64]) -> Cow<'a, [f64]> {
        self.compression.as_ref().map_or(z.into(), |compression| compression.compress(z).into())
    }

    /// Lets `change` work on `y` in the rows that the restriction has.
    fn change_multiplier<T>(&self, y: &mut [f64], change: impl FnOnce(&mut [f64]) -> T) -> T {
        let Some(compression) = &self.compression else { return change(y) };
        let mut smaller = compression.compress(y);
        let result = change(&mut smaller);
        compression.expand(&smaller, y);
        result
    }

    /// [`Restriction::distance`], for a `z` in the span of the data.
    pub fn distance(&self, z: &[f64]) -> f64 {
        self.restriction.distance(&self.compressed(z))
    }

    /// [`Restriction::recession_distance`], likewise.
    pub fn recession_distance(&self, z: &[f64]) -> f64 {
        self.restriction.recession_distance(&self.compressed(z))
    }

    /// [`Restriction::support`].
    pub fn support(&self, y: &mut [f64]) -> f64 {
        let part = self.semidefinite_part.lock().map(|part| part.clone()).unwrap_or_default();
        y.iter_mut().zip(&part).for_each(|(y, part)| *y -= part);
        let support = self.change_multiplier(y, |y| self.restriction.support(y));
        add(1.0, &part, &mut y[..part.len()]);
        support
    }

    /// Says that the semidefinite `matrix` has been subtracted from the latest multiplier, from the set's row `first` on,
    /// where the set keeps a matrix semidefinite. That adds nothing to the support, so only the rest needs the barrier.
    pub(super) fn name_semidefinite_part(&self, first: usize, matrix: &[f64]) {
        if let Ok(mut part) = self.semidefinite_part.lock() {
            part.resize(self.rows.len(), 0.0);
            let block = &mut part[first..][..matrix.len()];
            add(-1.0, matrix, block);
            // The check takes no one's word: whatever keeps the matrix from being semidefinite stays in the rest.
            Set::Hermitian(matrix.len().isqrt()).support(block);
        }
    }
}

impl Restrictions {
    pub fn new(problem: &Problem) -> Result<Self> {
        let mut sets = Vec::new();
        for (set, rows) in problem.spans() {
            sets.extend(oracle(set)?.map(|barrier| (set, rows, barrier)));
        }
        if sets.is_empty() {
            return Ok(Self { members: Arc::default(), fixed: None });
        }
        let (by_rows, mut members) = (problem.a.transpose(), Vec::new());
        let touching = sets.iter().flat_map(|(_, rows, _)| &by_rows.index[by_rows.spans(rows.clone())]);
        let fixed = FixedVariables::new(problem, &by_rows, touching.map(|&col| col as usize));
        for (set, rows, mut barrier) in sets {
            let b = &problem.b[rows.clone()];
            let mut variables = by_rows.index[by_rows.spans(rows.clone())].to_vec();
            variables.sort_unstable();
            variables.dedup();
            let mut entries = Vec::new();
            for (own, (row, &b)) in (0..).zip(rows.clone().zip(b)) {
                let place = |col: usize| variables.partition_point(|&other| (other as usize) < col) as u32;
                entries.extend(by_rows.column(row).map(|(col, value)| (own, place(col), value)));
                entries.extend((b != 0.0).then_some((own, variables.len() as u32, b)));
            }
            let (mut columns, mut compression) =
                (Sparse::from_triplets(rows.len(), variables.len() + 1, &entries), None);
            if let Some((found, smaller, images)) = Compression::new(set, &columns)
                && let Some(smaller) = oracle(&smaller)?
            {
                (compression, barrier, columns) = (Some(found), smaller, images);
            }
            let has_matrices = !(set.symmetric_blocks().is_empty() && set.hermitian_blocks().is_empty());
            let (restriction, coordinates) =
                Restriction::new(barrier, &fixed.substituted(&variables, &columns), has_matrices)?;
            let (restriction, semidefinite_part) = (Arc::new(restriction), Mutex::default());
            let mut member =
                Member { rows, compression, restriction, variables, coordinates, binds: true, semidefinite_part };
            member.binds = !member.variables.is_empty() || member.distance(b) > ROUNDING * largest(b);
            members.push(member);
        }
        Ok(Self { members: members.into(), fixed: Some(Arc::new(fixed)) })
    }

    /// The set that begins at this row of the caller's.
    pub fn at(&self, row: usize) -> Option<&Member> {
        self.members.binary_search_by_key(&row, |member| member.rows.start).ok().map(|k| &self.members[k])
    }

    /// [`Member::support`] of each set, in the whole of `y`.
    pub fn supports(&self, y: &mut [f64]) -> Vec<f64> {
        let Some(fixed) = &self.fixed else { return Vec::new() };
        let products = fixed.products(y);
        let supports = self.members.iter().map(|member| member.support(&mut y[member.rows.clone()])).collect();
        fixed.set_products(1.0, &products, y);
        supports
    }

    /// Whether a variable stands in any of the sets.
    pub fn touch(&self, col: usize) -> bool {
        self.members.iter().any(|member| member.variables.binary_search(&(col as u32)).is_ok())
    }

    /// The multiply-adds in which the Hessians of the sets are factored.
    pub fn factorisation_work(&self) -> f64 {
        self.binding().map(|member| (member.restriction.rows() as f64).powi(3) / 3.0).sum()
    }

    /// The error of an oracle that failed, if any did.
    pub fn outcome(&self) -> Result<()> {
        self.members.iter().try_for_each(|member| member.restriction.outcome())
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    fn binding(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| member.binds)
    }

    /// Adds the rows to a standard form of the other sets, and to the start in it.
    pub fn append(&self, problem: &Problem, data: &mut StandardForm, guess: Option<&mut UserStart>) {
        if self.members.is_empty() {
            return;
        }
        let mut entries: Vec<_> = data.a.entries().map(|(row, col, value)| (row as u32, col as u32, value)).collect();
        for Member { restriction, variables, coordinates, .. } in self.binding() {
            let first = data.b.len();
            data.b.resize(first + coordinates.rows, 0.0);
            // The row that makes a cone of any other set.
            data.b.resize(first + restriction.rows(), 1.0);
            for (row, col, value) in coordinates.entries() {
                match variables.get(col) {
                    Some(&variable) => entries.push(((first + row) as u32, variable, value)),
                    None => data.b[first + row] = value,
                }
            }
            data.parts.push(Part::PrimalOnly(restriction.clone()));
        }
        data.a = Sparse::from_triplets(data.b.len(), data.c.len(), &entries);
        if let (Some(UserStart { y: Some(lifted), .. }), Some(y)) = (guess, &problem.start_y) {
            for member @ Member { rows, restriction, .. } in self.binding() {
                let y = member.compressed(&y[rows.clone()]);
                lifted.extend(restriction.restrict(&y));
                lifted.extend((!restriction.is_cone()).then(|| -restriction.support(&mut y.to_vec())));
            }
        }
    }

    /// Turns `y` into the caller's, with `undo_others` for the other rows. Measuring moves it into the dual domains.
    pub fn undo(&self, y: &mut Vec<f64>, undo_others: impl FnOnce(&mut Vec<f64>)) {
        let last = y.split_off(y.len() - self.binding().map(|member| member.restriction.rows()).sum::<usize>());
        undo_others(y);
        let mut rest = &last[..];
        for member @ Member { rows, restriction, .. } in self.binding() {
            let own;
            (own, rest) = rest.split_at(restriction.rows());
            member.change_multiplier(&mut y[rows.clone()], |y| restriction.preimage(own, y));
            member.semidefinite_part.lock().into_iter().for_each(|mut part| part.clear());
        }
    }
}
