//! One sheet of a hyperboloid: the convex piece of a quadratic constraint whose matrix has one negative eigenvalue.

use faer::Mat;

use crate::linalg::vector::largest;
use crate::linalg::{Sparse, dense};
use crate::model::{Result, invalid, require_dense_products, require_memory};

/// An eigenvalue, or a sum, this small beside the largest one, or beside the sum's terms, is rounding.
const ROUNDING: f64 = 1e-13;

/// `w` counts as a function of `u` when its row of `A` lies this near to the span of theirs.
pub(super) const IN_SPAN: f64 = 1e-10;

/// A constraint `p'p - s^2 + w <= 0` on rows `(s, p, w)`.
///
/// With `v = (s, p)` and `J = diag(-1, 1, .., 1)`, it has a convex piece when `w = h'v + d` for every `x`. It reads
/// `(v + Jh/2)' J (v + Jh/2) + k <= 0` with `k = d - h'Jh/4`, and for `k >= 0` one sheet of that hyperboloid is the
/// second-order cone on `(v + Jh/2, sqrt k)`. The constant takes the row of `w`.
#[derive(Clone)]
pub(super) struct Sheet {
    name: String,
    first: usize,
    /// `h`.
    slope: Vec<f64>,
}

fn signature(i: usize) -> f64 {
    if i == 0 { -1.0 } else { 1.0 }
}

impl Sheet {
    /// For a `Q` of this rank, on the rows from `first` on.
    pub fn new(name: &str, first: usize, rank: usize) -> Self {
        Self { name: name.into(), first, slope: vec![0.0; rank] }
    }

    pub fn constant_row(&self) -> usize {
        self.first + self.slope.len()
    }

    /// Finds `h`, and shifts `b`. The columns of `by_rows` are the rows of `A`.
    pub fn complete_square(&mut self, by_rows: &Sparse, b: &mut [f64]) -> Result<()> {
        let w = self.constant_row();
        self.slope.fill(0.0);
        if !by_rows.span(w).is_empty() || b[w] < 0.0 {
            self.fit_slope(by_rows, &b[self.first..w])?;
        }
        let (mut constant, mut size) = (b[w], b[w].abs());
        for (i, (&h, b)) in self.slope.iter().zip(&mut b[self.first..w]).enumerate() {
            constant -= h * *b + signature(i) * h * h / 4.0;
            size += (h * *b).abs() + h * h / 4.0;
            *b += signature(i) * h / 2.0;
        }
        if constant < -ROUNDING * size {
            let name = &self.name;
            invalid!("{name} has a negative eigenvalue, and with these A and b the constraint has no convex piece");
        }
        b[w] = if constant <= ROUNDING * size { 0.0 } else { constant.sqrt() };
        Ok(())
    }

    /// Solves `V'h = a` for the rows `V` of `v` and the row `a` of `w`. Of several solutions it takes that with the
    /// largest `k`, which is the one that puts the centre of the hyperboloid where `v` can reach it.
    fn fit_slope(&mut self, by_rows: &Sparse, shift: &[f64]) -> Result<()> {
        const REFINEMENTS: usize = 3;
        let (first, order, w) = (self.first, self.slope.len(), self.constant_row());
        require_memory("completing the square of a QC constraint", 48.0 * (order as f64).powi(2))?;
        let (mut gram, mut row) = (Mat::<f64>::zeros(order, order), vec![0.0; by_rows.rows]);
        for j in 0..order {
            by_rows.column(first + j).for_each(|(col, value)| row[col] = value);
            (0..order).for_each(|i| gram[(i, j)] = by_rows.column_dot(first + i, &row));
            by_rows.column(first + j).for_each(|(col, _)| row[col] = 0.0);
        }
        let (values, vectors) = eigen(&gram)?;
        let along = |k: usize, vector: &[f64]| -> f64 { vectors.col(k).iter().zip(vector).map(|(a, b)| a * b).sum() };
        let step = |h: &mut [f64], k: usize, length: f64| (0..order).for_each(|i| h[i] += length * vectors[(i, k)]);

        let mut residual = row;
        by_rows.column(w).for_each(|(col, value)| residual[col] = value);
        let size = largest(&residual);
        for _ in 0..REFINEMENTS {
            let right: Vec<f64> = (0..order).map(|i| by_rows.column_dot(first + i, &residual)).collect();
            let mut change = vec![0.0; order];
            (0..order).filter(|&k| values[k] > 0.0).for_each(|k| step(&mut change, k, along(k, &right) / values[k]));
            for (i, change) in change.into_iter().enumerate() {
                self.slope[i] += change;
                by_rows.column(first + i).for_each(|(col, value)| residual[col] -= change * value);
            }
        }
        if largest(&residual) > IN_SPAN * size {
            let name = &self.name;
            invalid!(
                "{name} has a negative eigenvalue, so the constraint is convex only if its row w is a function of Qu"
            );
        }

        // Over h + Nt, with N the null vectors, k is largest where (I - 2nn') t = -N'(2 shift + Jh), n = N's first row.
        let null: Vec<usize> = (0..order).filter(|&k| values[k] <= 0.0).collect();
        let curvature = 1.0 - 2.0 * null.iter().map(|&k| vectors[(0, k)].powi(2)).sum::<f64>();
        if curvature > IN_SPAN {
            let rhs: Vec<f64> = (0..order).map(|i| -2.0 * shift[i] - signature(i) * self.slope[i]).collect();
            let mixed = 2.0 / curvature * null.iter().map(|&k| vectors[(0, k)] * along(k, &rhs)).sum::<f64>();
            null.iter().for_each(|&k| step(&mut self.slope, k, along(k, &rhs) + mixed * vectors[(0, k)]));
        }
        Ok(())
    }

    /// The caller's `w` is no row of the problem, so its multiplier is 0.
    pub fn drop_constant(&self, y: &mut [f64]) {
        y[self.constant_row()] = 0.0;
    }

    /// Moves the multiplier of `w` onto `v`, and gives the constant row the best one that the polar cone allows.
    pub fn restore_constant(&self, y: &mut [f64]) {
        let (v, w) = y[self.first..=self.constant_row()].split_at_mut(self.slope.len());
        v.iter_mut().zip(&self.slope).for_each(|(v, h)| *v += h * w[0]);
        w[0] = v.iter().enumerate().map(|(i, v)| -signature(i) * v * v).sum::<f64>().max(0.0).sqrt();
    }
}

/// The eigenvalues of a symmetric matrix, with those that are rounding set to 0, and its eigenvectors.
pub(super) fn eigen(matrix: &Mat<f64>) -> Result<(Vec<f64>, Mat<f64>)> {
    let order = matrix.nrows();
    if order == 1 {
        return Ok((vec![matrix[(0, 0)]], Mat::identity(1, 1)));
    }
    require_dense_products("the eigenvectors of Q", 0.0)?;
    let mut vectors = Mat::<f64>::zeros(order, order);
    let values = dense::eigen(matrix.as_ref(), Some(vectors.as_mut()));
    if !values.iter().all(|value| value.is_finite()) {
        invalid!("the eigenvalues of a QC constraint's matrix cannot be computed: its entries are too large");
    }
    let floor = ROUNDING.max(order as f64 * f64::EPSILON) * largest(&values);
    Ok((values.iter().map(|&value| if value.abs() <= floor { 0.0 } else { value }).collect(), vectors))
}
