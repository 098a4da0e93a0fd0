//! The positive semidefinite matrices of one sparsity pattern.
//!
//! The polar cone holds the entries of negative semidefinite matrices, doubled off the diagonal. On a chordal pattern,
//! entries come of such a matrix just when the block of each clique is negative semidefinite (Grone's theorem).

use std::ops::Range;
use std::sync::Arc;

use super::distance::{least_shift, relative};
use super::kind::{Class, Kind, Properties, RecessionCone};
use super::row_map::RowMap;
use super::semidefinite::make_negative_semidefinite;
use crate::linalg::ldl::{self, Factor, Pattern};
use crate::machine::Threads;
use crate::model::{Set, SparsePattern, has_memory};

pub(super) struct SparseSemidefinite<'a>(pub &'a SparsePattern);

impl Kind for SparseSemidefinite<'_> {
    #[inline]
    fn properties(&self) -> Properties {
        Properties::without_norm(Class::WithConjugate, self.0.entries.len())
    }

    /// The least multiple of the diagonal's sizes that, added to the diagonal, lets a Cholesky factorisation succeed.
    fn finite_distance(&self, z: &[f64], sizes: &[f64], floor: f64) -> f64 {
        let (n, threads) = (self.0.order, Threads::new(1));
        let inverse_root = |size: f64| if size > 0.0 { size.sqrt().recip() } else { 0.0 };
        let factors: Vec<f64> = self.0.diagonal(sizes).into_iter().map(inverse_root).collect();
        // Where the diagonal has no size, the entries in that row are held to their own sizes instead.
        let (mut diagonal, mut edges, mut values, mut floor) = (vec![1.0; n], Vec::new(), Vec::new(), floor);
        for (((i, j), &entry), &size) in self.0.places().zip(z).zip(sizes) {
            let scaled = entry * factors[i] * factors[j];
            if factors[i].min(factors[j]) == 0.0 {
                floor = floor.max(relative(entry.abs(), size));
            } else if !scaled.is_finite() {
                return f64::INFINITY;
            } else if i == j {
                diagonal[i] = scaled;
            } else if scaled != 0.0 {
                edges.push((i as u32, j as u32));
                values.push(scaled);
            }
        }
        let pattern = Pattern { edges, zero_diagonal: vec![false; n], ..Pattern::default() };
        let symbolic = Arc::new(ldl::analyse(&pattern, &threads, has_memory));
        if !has_memory(11.0 * symbolic.size() as f64) {
            return f64::INFINITY;
        }
        let factor = std::cell::RefCell::new(Factor::new(symbolic.clone(), std::iter::repeat(true), threads));
        let is_definite = |shift: f64| {
            let factor = &mut *factor.borrow_mut();
            factor.values.fill(0.0);
            pattern.edges.iter().zip(&values).for_each(|(&(i, j), &value)| factor.values[symbolic.slot(i, j)] = value);
            (0..).zip(&diagonal).for_each(|(i, entry)| factor.values[symbolic.slot(i, i)] = entry + shift);
            let lost = factor.factorise(&mut vec![[0.0; 2]; symbolic.places()]);
            lost == 0 && factor.values.iter().all(|value| value.is_finite())
        };
        if floor > 0.0 && is_definite(floor) { floor } else { least_shift(1.0, is_definite).max(floor) }
    }

    fn recession_cone(&self) -> RecessionCone {
        RecessionCone::Itself
    }

    /// Lowers the diagonal until each clique's block is negative semidefinite. A pattern without cliques has no test.
    fn support(&self, y: &mut [f64]) -> f64 {
        if self.0.cliques.is_empty() {
            return f64::INFINITY;
        }
        for members in self.0.cliques.iter().map(|clique| clique.members()) {
            let entry =
                |i: usize, j: usize| self.0.row(i, j).map_or(0.0, |row| if i == j { y[row] } else { 0.5 * y[row] });
            let mut block: Vec<f64> = members.iter().flat_map(|&j| members.iter().map(move |&i| entry(i, j))).collect();
            make_negative_semidefinite::<f64>(&mut block, members.len(), 0.0);
            for (&i, &entry) in members.iter().zip(block.iter().step_by(members.len() + 1)) {
                self.0.row(i, i).into_iter().for_each(|row| y[row] = entry);
            }
        }
        0.0
    }

    fn subtract_support(&self, _: &[f64], _: &mut [f64]) {}

    fn raise_multiplier_sizes(&self, _: &[f64], sizes: &mut [f64]) {
        let roots: Vec<f64> = self.0.diagonal(sizes).into_iter().map(f64::sqrt).collect();
        self.0.places().zip(sizes).for_each(|((i, j), size)| *size = size.max(roots[i] * roots[j]));
    }

    fn multiplier_needs(&self, row: usize, _: bool) -> [Range<usize>; 2] {
        <[u32; 2]>::from(self.0.entries[row])
            .map(|i| self.0.row(i as usize, i as usize).map_or(0..0, |row| row..row + 1))
    }

    fn balance<M: RowMap>(&self, map: &mut M, rows: Range<usize>) -> Option<Set> {
        let terms: Vec<f64> = rows.clone().map(|row| map.terms(row)).collect();
        let roots: Vec<f64> = self.0.diagonal(&terms).into_iter().map(|terms| M::round(terms.sqrt())).collect();
        self.0.places().zip(rows).for_each(|((i, j), row)| map.divide(row..row + 1, roots[i] * roots[j]));
        None
    }
}
