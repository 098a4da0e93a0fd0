//! A quantum relative entropy whose matrices share a kernel at every `x`, as the images of Kraus operators do.
//!
//! Such a set has no interior point in the span of its data. With orthonormal columns `V` that span the common range,
//! `(t, X, Y)` is in the set just if `(t, V'XV, V'YV)` is in that of the smaller order. See Hu, Im, Lin, Lütkenhaus and
//! Wolkowicz, arXiv 2104.03847.

use faer::{Accum, Mat, c64};

use super::tuning::{COMPRESSION_ERROR, RANGE_PIVOT, RANGE_SAMPLES};
use crate::linalg::scalar::{Scalar, unpack};
use crate::linalg::vector::largest;
use crate::linalg::{Congruence, PivotedCholesky, Sparse, dense};
use crate::model::{MatrixCone, MatrixFunction, Set};

pub(super) struct Compression {
    compress: Congruence,
    expand: Congruence,
}

impl Compression {
    /// For a set with these `columns` of `A` and `b`: the smaller set too, and its columns.
    pub fn new(set: &Set, columns: &Sparse) -> Option<(Self, Set, Sparse)> {
        let (n, is_complex) = match *set {
            Set::QuantumRelativeEntropy(n) => (n, false),
            Set::MatrixCone(MatrixCone { function: MatrixFunction::RelativeEntropy, order, is_complex }) => {
                (order, is_complex)
            }
            _ => return None,
        };
        let matrices = [1, 1 + n * n].map(|first| columns.row_range(first..first + n * n));
        let compress = Congruence::new(n, &common_range(&matrices, n)?, is_complex);
        let (order, expand) = (compress.order, compress.adjoint());
        let images = matrices.each_ref().map(|matrices| compress.of_columns(matrices));
        matrices.iter().zip(&images).all(|(given, images)| agree(given, &expand.of_columns(images))).then_some(())?;
        let smaller = Sparse::stacked(&[&columns.row_range(0..1), &images[0], &images[1]]);
        let set = Set::MatrixCone(MatrixCone { function: MatrixFunction::RelativeEntropy, order, is_complex });
        Some((Self { compress, expand }, set, smaller))
    }

    /// A point or a multiplier on the rows of the smaller set.
    pub fn compress(&self, z: &[f64]) -> Vec<f64> {
        let matrices = z[1..].chunks_exact(self.expand.order.pow(2)).flat_map(|matrix| self.compress.of(matrix));
        std::iter::once(z[0]).chain(matrices).collect()
    }

    /// Writes the caller's multiplier for one of the smaller set.
    ///
    /// Pinching does not raise a relative entropy, and that of the parts in the kernel is at least `-trace(Y)` there. So
    /// the caller's whole set maps into the smaller one if that trace is added to `t`. This is the adjoint of that map.
    pub fn expand(&self, smaller: &[f64], y: &mut [f64]) {
        let (order, n, mut smaller) = (self.compress.order, self.expand.order, smaller.to_vec());
        let of_t = smaller[0];
        smaller[1 + order * order..].iter_mut().step_by(order + 1).for_each(|entry| *entry -= of_t);
        y[0] = of_t;
        for (matrix, out) in smaller[1..].chunks_exact(order * order).zip(y[1..].chunks_exact_mut(n * n)) {
            out.copy_from_slice(&self.expand.of(matrix));
        }
        y[1 + n * n..].iter_mut().step_by(n + 1).for_each(|entry| *entry += of_t);
    }
}

/// Sparse orthonormal columns that span the ranges of a few combinations of the matrices, unless that is all or nothing.
fn common_range(matrices: &[Sparse; 2], n: usize) -> Option<Vec<Vec<(usize, c64)>>> {
    let mut squares = Mat::<c64>::zeros(n, n);
    for (sample, matrices) in matrices.iter().cycle().take(RANGE_SAMPLES).enumerate() {
        let weight = |col: usize| {
            let size = largest(&matrices.values[matrices.span(col)]);
            ((col * RANGE_SAMPLES + sample + 1) as f64).powi(2).sin() / size.max(f64::MIN_POSITIVE)
        };
        let mut sum = vec![0.0; n * n];
        matrices.add_product(1.0, &(0..matrices.cols()).map(weight).collect::<Vec<_>>(), &mut sum);
        let sum = unpack::<c64>(&sum, n);
        dense::multiply(squares.as_mut(), Accum::Add, 1.0, sum.as_ref(), sum.as_ref());
    }
    let size = (0..n).map(|i| squares[(i, i)].re).fold(0.0, f64::max);
    let mut basis = PivotedCholesky::new(n, |i, j| squares[(i, j)], RANGE_PIVOT * size).columns;
    (1..n).contains(&basis.len()).then_some(())?;
    for k in 0..basis.len() {
        let (done, [column, ..]) = basis.split_at_mut(k) else { break };
        // Projecting twice leaves a remainder that is orthogonal to working precision.
        done.iter().chain(&*done).for_each(|other| c64::add_multiple(-c64::inner(other, column), other, column));
        let length = c64::inner(column, column).re.sqrt();
        column.iter_mut().for_each(|entry| *entry /= length);
    }
    let nonzeros =
        |column: Vec<c64>| column.into_iter().enumerate().filter(|(_, v)| v.l1_norm() > f64::EPSILON).collect();
    Some(basis.into_iter().map(nonzeros).collect())
}

/// Whether each column is the same in both, but for rounding.
fn agree(given: &Sparse, found: &Sparse) -> bool {
    let mut difference = vec![0.0; given.rows];
    (0..given.cols()).all(|col| {
        given.add_column(col, 1.0, &mut difference);
        found.add_column(col, -1.0, &mut difference);
        let most = COMPRESSION_ERROR * largest(&given.values[given.span(col)]);
        given.column(col).chain(found.column(col)).all(|(row, _)| std::mem::take(&mut difference[row]).abs() <= most)
    })
}
