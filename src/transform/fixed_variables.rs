//! The variables that stand in a set with only a primal barrier, and that an equality on them alone fixes.
//!
//! Standard forms state a constant matrix in this way. Presolve would remove them too late, as each is by then a row of the
//! set's dense Hessian. So their columns join `b` before the set is restricted. The barrier then does not control their
//! entries of `A'y`, and the multipliers of the equalities make up for whatever those come to.

use crate::linalg::Sparse;
use crate::model::Problem;

/// A variable with its equality.
#[derive(Clone, Copy)]
struct Fixed {
    col: usize,
    row: usize,
    coefficient: f64,
    value: f64,
}

pub(super) struct FixedVariables {
    /// By column.
    list: Vec<Fixed>,
    /// Their columns of `A`.
    columns: Sparse,
}

impl FixedVariables {
    /// Those among the `candidates`. `by_rows` is the transpose of `A`.
    pub fn new(problem: &Problem, by_rows: &Sparse, candidates: impl Iterator<Item = usize>) -> Self {
        let mut is_candidate = vec![false; problem.variables()];
        candidates.for_each(|col| is_candidate[col] = true);
        for (row, col, _) in problem.p.iter().flat_map(Sparse::entries) {
            (is_candidate[row], is_candidate[col]) = (false, false);
        }
        let fixed = |(row, side): (usize, f64)| {
            let (col, coefficient) = by_rows.column(row).next().filter(|_| by_rows.span(row).len() == 1)?;
            let value = (side - problem.b[row]) / coefficient;
            (value.is_finite() && std::mem::take(&mut is_candidate[col])).then_some(Fixed {
                col,
                row,
                coefficient,
                value,
            })
        };
        let mut list: Vec<Fixed> = problem.equalities().filter_map(fixed).collect();
        list.sort_unstable_by_key(|fixed| fixed.col);
        let mut columns = Sparse::with_capacity(problem.rows(), list.len(), 0);
        for fixed in &list {
            problem.a.column(fixed.col).for_each(|(row, entry)| columns.push(row, entry));
            columns.end_column();
        }
        Self { list, columns }
    }

    /// The `columns` of these `variables` and then `b`, with those of the fixed ones moved into `b`.
    pub fn substituted(&self, variables: &[u32], columns: &Sparse) -> Sparse {
        let (mut kept, mut b) = (Sparse::with_capacity(columns.rows, columns.cols(), 0), vec![0.0; columns.rows]);
        for (place, &col) in variables.iter().enumerate() {
            match self.list.binary_search_by_key(&(col as usize), |fixed| fixed.col) {
                Ok(k) => columns.add_column(place, self.list[k].value, &mut b),
                Err(_) => columns.column(place).for_each(|(row, entry)| kept.push(row, entry)),
            }
            kept.end_column();
        }
        columns.add_column(variables.len(), 1.0, &mut b);
        b.into_iter().enumerate().for_each(|(row, entry)| kept.push(row, entry));
        kept.end_column();
        kept
    }

    /// Their entries of `c`.
    pub fn costs(&self, c: &[f64]) -> Vec<f64> {
        self.list.iter().map(|fixed| c[fixed.col]).collect()
    }

    /// Their entries of `A'y`.
    pub fn products(&self, y: &[f64]) -> Vec<f64> {
        (0..self.list.len()).map(|k| self.columns.column_dot(k, y)).collect()
    }

    /// Makes those `factor` times the `wanted` ones, by the multipliers of the equalities.
    pub fn set_products(&self, factor: f64, wanted: &[f64], y: &mut [f64]) {
        for (k, (fixed, wanted)) in self.list.iter().zip(wanted).enumerate() {
            y[fixed.row] = 0.0;
            y[fixed.row] = (factor * wanted - self.columns.column_dot(k, y)) / fixed.coefficient;
        }
    }
}
