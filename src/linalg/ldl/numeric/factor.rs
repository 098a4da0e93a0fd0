//! A factor's values, and the work on its halves side by side.

use std::sync::Arc;

use super::entry::{Entry, subtract};
use super::pivot::PendingDiagonal;
use super::products::Products;
use super::solve::Factored;
use super::supernodal::{Numeric, cost};
use super::tuning::{INITIAL_CG_TOLERANCE, SMALL_FACTOR_SIZE};
use super::{conjugate_gradients, simplicial};
use crate::linalg::ldl::symbolic::{Structure, Symbolic};
use crate::machine::Threads;
use crate::machine::packing::allocate_packing_buffer;

/// Fill `values` with the matrix's lower triangle, then call [`Factor::factorise`].
pub(crate) struct Factor {
    pub symbolic: Arc<Symbolic>,
    pub values: Vec<f64>,
    /// About how many nanoseconds a factorisation takes.
    pub cost: f64,
    /// The relative residual at which conjugate gradients stop.
    pub accuracy: f64,
    /// These are for the left half and for the right.
    numerics: [Numeric; 2],
    scratch: [Vec<f64>; 2],
    threads: Threads,
}

/// The analysis of a bisected factor started the threads. A solve that reuses it must do so too, or it would partition its
/// work differently and round differently.
fn start_for(symbolic: &Symbolic, threads: &Threads) {
    if symbolic.right.separator > 0 {
        threads.start();
    }
}

impl Factor {
    /// `positive` tells for each node the sign of its pivot.
    pub fn new(symbolic: Arc<Symbolic>, positive: impl Iterator<Item = bool>, threads: Threads) -> Self {
        let Symbolic { place, left, right, .. } = &*symbolic;
        start_for(&symbolic, &threads);
        let mut signs = vec![0; symbolic.places()];
        place.iter().zip(positive).for_each(|(&place, sign)| signs[place as usize] = if sign { 1 } else { -1 });
        let numerics =
            [Numeric::new(left, signs.drain(..left.order).collect(), &threads), Numeric::new(right, signs, &threads)];
        let supernodes: f64 = left.own().iter().chain(&right.supernodes).map(cost).sum();
        Self {
            values: vec![0.0; symbolic.size()],
            cost: simplicial::cost(&left.simplicial) + simplicial::cost(&right.simplicial) + supernodes,
            accuracy: INITIAL_CG_TOLERANCE,
            numerics,
            scratch: Default::default(),
            symbolic,
            threads,
        }
    }

    /// Works with other `threads` from now on.
    pub fn use_threads(&mut self, threads: Threads) {
        start_for(&self.symbolic, &threads);
        self.threads = threads;
    }

    /// Factors in place. Returns how many pivots were lost to rounding, or had the wrong sign, and were replaced.
    /// `pending` is scratch space for each place.
    pub fn factorise(&mut self, pending: &mut [PendingDiagonal]) -> usize {
        let (Symbolic { left, right, .. }, [first, second]) = (&*self.symbolic, &mut self.numerics);
        let is_small = self.values.len() < SMALL_FACTOR_SIZE || !allocate_packing_buffer();
        let products = Products { threads: &self.threads, is_small };
        if right.separator == 0 {
            return second.factorise(right, products, &mut self.values, pending);
        }
        let (values, pending, mut lost) =
            (self.values.split_at_mut(left.size), pending.split_at_mut(left.order), [0; 2]);
        let halves = [(&mut *first, left, &mut *values.0, pending.0), (&mut *second, right, &mut *values.1, pending.1)];
        self.threads.each(self.cost, halves.into_iter().zip(&mut lost), |((numeric, half, values, pending), lost)| {
            *lost = numeric.factorise(half, products, values, pending);
        });
        let square = |half: &Structure| half.size - half.separator * half.separator..;
        lost[0] + lost[1] + second.join(products, &mut values.1[square(right)], first, &values.0[square(left)])
    }

    /// Replaces `x`, which is ordered by place, by the solution. False if conjugate gradients left that inexact.
    pub fn solve<const R: usize>(&mut self, x: &mut [Entry<R>]) -> bool {
        let (Symbolic { left, right, .. }, scratch) = (&*self.symbolic, &mut self.scratch);
        let values = self.values.split_at(left.size);
        let first = Factored { structure: left, values: values.0, pivots: &self.numerics[0].pivots };
        let second = Factored { structure: right, values: values.1, pivots: &self.numerics[1].pivots };
        if right.separator == 0 {
            let scratch = &mut scratch[1];
            second.solve_forward(x, scratch);
            let rest = &mut x[right.simplicial.columns()..];
            let is_exact = right.schur.as_ref().is_none_or(|schur| {
                conjugate_gradients::solve(schur, second, self.accuracy, &self.threads, rest, scratch)
            });
            second.solve_backward(x, scratch);
            return is_exact;
        }
        let ((x_left, x_right), separator) =
            (x.split_at_mut(left.order), |half: &Structure| half.order - half.separator..);
        x_left[separator(left)].fill([0.0; R]);
        let halves = [(first, &mut *x_left), (second, &mut *x_right)].into_iter().zip(&mut *scratch);
        self.threads.each_briefly(halves, |((half, x), scratch)| half.solve_forward(x, scratch));
        x_right[separator(right)]
            .iter_mut()
            .zip(&x_left[separator(left)])
            .for_each(|(sum, part)| subtract(sum, -1.0, part));
        second.solve_separator(x_right, &mut scratch[1]);
        x_left[separator(left)].copy_from_slice(&x_right[separator(right)]);
        let halves = [(first, x_left), (second, x_right)].into_iter().zip(scratch);
        self.threads.each_briefly(halves, |((half, x), scratch)| half.solve_backward(x, scratch));
        true
    }
}
