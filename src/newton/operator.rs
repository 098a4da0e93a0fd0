//! The products with `A` and `P` that each iteration takes.

use super::tuning::MAX_DENSE_P;
use crate::linalg::{Partitioned, add_dense_product};
use crate::machine::Threads;
use crate::sets::StandardForm;

pub(super) struct Operator {
    /// The linear rows of `A`, and the others. Both take whole vectors.
    pub linear: Partitioned,
    pub eliminated: Partitioned,
    /// `P`'s diagonal, empty if there is no `P`, and its entries above that.
    pub diagonal: Vec<f64>,
    above: Partitioned,
    /// All of `P` by columns, if it is small and nearly full; otherwise empty. The columns of its triangle are too short
    /// for fast products.
    dense_p: Vec<f64>,
}

impl Operator {
    pub fn new(data: &StandardForm, threads: &Threads) -> Self {
        let (linear, n, mut dense_p) = (data.linear_rows(), data.c.len(), Vec::new());
        if n <= MAX_DENSE_P && 3 * data.p.nonzeros() > n * n {
            dense_p.resize(n * n, 0.0);
            data.p.entries().for_each(|(i, j, value)| (dense_p[j * n + i], dense_p[i * n + j]) = (value, value));
        }
        Self {
            dense_p,
            linear: Partitioned::new(&data.a, |_| 0..linear, threads),
            eliminated: Partitioned::new(&data.a, |_| linear..usize::MAX, threads),
            diagonal: data.p.diagonal(),
            above: Partitioned::new(&data.p, |col| 0..col, threads),
        }
    }

    /// Works with other `threads` from now on.
    pub fn use_threads(&mut self, threads: &Threads) {
        [&mut self.linear, &mut self.eliminated, &mut self.above]
            .into_iter()
            .for_each(|part| part.use_threads(threads));
    }

    /// At most how many bytes it takes, with the room that its lists need to grow.
    pub fn bytes(data: &StandardForm) -> f64 {
        48.0 * (data.a.nonzeros() + data.p.nonzeros()) as f64 + 16.0 * data.c.len() as f64
    }

    /// `out += factor * A x`.
    pub fn add_a_x(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        self.linear.add_product(factor, x, out);
        self.eliminated.add_product(factor, x, out);
    }

    /// `out += factor * A'y`.
    pub fn add_at_y(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        self.linear.add_transposed_product(factor, y, out);
        self.eliminated.add_transposed_product(factor, y, out);
    }

    /// `out += factor * P x`.
    pub fn add_p_x(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        if !self.dense_p.is_empty() {
            return add_dense_product(
                factor,
                &self.dense_p,
                &x[..self.diagonal.len()],
                &mut out[..self.diagonal.len()],
            );
        }
        out.iter_mut().zip(&self.diagonal).zip(x).for_each(|((out, entry), x)| *out += factor * entry * x);
        self.above.add_product(factor, x, out);
        self.above.add_transposed_product(factor, x, out);
    }
}
