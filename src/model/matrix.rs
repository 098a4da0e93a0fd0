//! The caller's sparse matrices.

use super::{Result, invalid, require_memory};
use crate::linalg::Sparse;
use crate::linalg::vector::{largest, vectorised};
use crate::machine::collect_mapped;

/// The most rows or columns of a matrix: indices are stored in 32 bits.
pub(crate) const MAX_DIMENSION: usize = i32::MAX as usize;

/// A sparse matrix of finite numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix(pub(crate) Sparse);

impl Matrix {
    /// From `(row, column, value)` entries, counted from 0, in any order. Repeated entries add up.
    pub fn from_triplets(
        rows: usize,
        cols: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        let entries = entries.into_iter();
        check_size(rows, cols, entries.size_hint().0)?;
        require_memory("a copy of the matrix", 40.0 * entries.size_hint().0 as f64)?;
        let mut kept = Vec::with_capacity(entries.size_hint().0);
        for (row, col, value) in entries {
            check_entry(rows, cols, row, col, value)?;
            kept.push((row as u32, col as u32, value));
        }
        Self::summed(Sparse::from_triplets(rows, cols, &kept))
    }

    /// From compressed columns, counted from 0. Entries may be unsorted, and repeated ones add up.
    pub fn from_columns(
        rows: usize,
        cols: usize,
        col_start: &[usize],
        row_index: &[usize],
        values: &[f64],
    ) -> Result<Self> {
        check_size(rows, cols, values.len())?;
        if col_start.len() != cols + 1 || col_start[0] != 0 {
            invalid!("col_start must have {} entries and begin with 0", cols + 1);
        }
        if let Some(col) = col_start.windows(2).position(|pair| pair[0] > pair[1]) {
            invalid!("col_start decreases after column {col} (counting from 0)");
        }
        if row_index.len() != col_start[cols] || values.len() != col_start[cols] {
            invalid!("row_index and values must have the {} entries that col_start gives", col_start[cols]);
        }
        if !vectorised(|| row_index.iter().fold(true, |are_inside, &row| are_inside & (row < rows)))
            || !largest(values).is_finite()
        {
            for (col, span) in col_start.windows(2).enumerate() {
                (span[0]..span[1]).try_for_each(|k| check_entry(rows, cols, row_index[k], col, values[k]))?;
            }
        }
        let narrow = |indices: &[usize]| collect_mapped(indices.iter().map(|&index| index as u32));
        let values = collect_mapped(values.iter().copied());
        Self::summed(Sparse { rows, start: narrow(col_start), index: narrow(row_index), values }.normalised())
    }

    /// From all `rows * cols` values, column by column.
    pub fn from_dense(rows: usize, cols: usize, values: &[f64]) -> Result<Self> {
        let count = values.iter().filter(|&&value| value != 0.0).count();
        check_size(rows, cols, count)?;
        if rows.checked_mul(cols) != Some(values.len()) {
            invalid!("a dense {rows} by {cols} matrix cannot have {} values", values.len());
        }
        let mut matrix = Sparse::with_capacity(rows, cols, count);
        for col in 0..cols {
            for (row, &value) in values[col * rows..][..rows].iter().enumerate() {
                check_entry(rows, cols, row, col, value)?;
                matrix.push(row, value);
            }
            matrix.end_column();
        }
        Ok(Self(matrix))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.0.cols()
    }

    /// The nonzero entries as `(row, column, value)`, column by column.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.0.entries()
    }

    fn summed(matrix: Sparse) -> Result<Self> {
        let (rows, cols) = (matrix.rows, matrix.cols());
        // Finite entries can add up to an infinite one.
        if !largest(&matrix.values).is_finite() {
            matrix.entries().try_for_each(|(row, col, value)| check_entry(rows, cols, row, col, value))?;
        }
        Ok(Self(matrix))
    }
}

fn check_size(rows: usize, cols: usize, entries: usize) -> Result<()> {
    if rows.max(cols) > MAX_DIMENSION {
        invalid!("a matrix of {rows} by {cols} is above the limit of {MAX_DIMENSION} rows or columns");
    }
    require_memory("a copy of the matrix", 16.0 * cols as f64 + 12.0 * entries as f64)?;
    if entries > MAX_DIMENSION {
        invalid!("a matrix of {entries} entries is above the limit of {MAX_DIMENSION}");
    }
    Ok(())
}

#[inline]
fn check_entry(rows: usize, cols: usize, row: usize, col: usize, value: f64) -> Result<()> {
    if row >= rows || col >= cols {
        invalid!("the index ({row}, {col}), counting from 0, is outside a matrix of {rows} by {cols}");
    }
    if !value.is_finite() {
        invalid!("the entry in row {}, column {} (counting from 1) is {value}, but must be finite", row + 1, col + 1);
    }
    Ok(())
}
