//! The structs that a caller fills in. Their layouts never change.

use std::borrow::Cow;

use super::pointers::{borrow, size, slice};
use crate::model::{MAX_DIMENSION, Matrix, Problem, Result, ZView, invalid, require_memory};

/// A matrix in compressed columns, counted from 0. Entries may be unsorted or repeated (they add up).
/// With col_start == NULL, values holds a dense matrix by columns.
#[repr(C)]
pub struct dds_matrix {
    /// At most 2^31 - 1.
    pub rows: i64,
    /// At most 2^31 - 1.
    pub cols: i64,
    /// cols + 1 offsets that begin with 0: column j has the entries col_start[j] to col_start[j + 1] - 1.
    pub col_start: *const i64,
    /// The row of each entry.
    pub row_index: *const i64,
    /// The value of each entry.
    pub values: *const f64,
}

/// The sets of the thesis. They take the rows z of Ax + b in the order of these fields. All zeros is the empty Z.
#[repr(C)]
pub struct dds_z {
    /// The number of rows with z = 0.
    pub EQ: i64,
    /// The number of rows with z >= 0.
    pub L: i64,
    /// The number of rows with a'x <= b: the one place where b is not added.
    pub LE: i64,
    /// The number of second-order cones.
    pub n_SOCP: i64,
    /// Sizes m: 1 + m rows (t, v) with norm(v) <= t.
    pub SOCP: *const i64,
    /// The number of semidefinite blocks.
    pub n_SDP: i64,
    /// Orders n: n * n rows, a matrix by columns whose symmetric part is positive semidefinite.
    pub SDP: *const i64,
    /// The number of matrix-norm sets.
    pub n_EO2N: i64,
    /// Pairs (m, n): U (m * n rows, by columns), then X (m * m rows), with X - UU' positive semidefinite.
    pub EO2N: *const i64,
    /// The number of quadratic constraints.
    pub n_QC: i64,
    /// Sizes m: 1 + m rows (w, v) with v'v + w <= 0.
    pub QC: *const i64,
    /// The number of triples in TD1.
    pub n_TD1: i64,
    /// Triples (constraint, type, count), with constraints counted from 1. A constraint has rows (w, s_1 .. s_l) with
    /// w + sum of alpha_i f_i(s_i) <= 0. The types of f are 1: -ln s, 2: exp s, 3: s ln s, 4: |s|^p (p >= 1),
    /// 5: -s^p (0 <= p <= 1), 6: s^p (p < 0), 7: 1/s.
    pub TD1: *const i64,
    /// The number of terms: the sum of the counts in TD1.
    pub n_TD2: i64,
    /// The weight alpha_i >= 0 of every term.
    pub TD2: *const f64,
    /// The power p of every term, 0 where unused; or NULL if no type needs one.
    pub TD3: *const f64,
}

/// A copy of the caller's matrix. Its errors begin with `name`.
pub(super) unsafe fn matrix(name: &str, matrix: *const dds_matrix) -> Result<Matrix> {
    unsafe { borrow(name, matrix)?.read() }.map_err(|error| error.within(name))
}

impl dds_matrix {
    unsafe fn read(&self) -> Result<Matrix> {
        let (rows, cols) = (size("rows", self.rows)?, size("cols", self.cols)?);
        // The sizes are checked before they are trusted as the lengths of arrays.
        if rows.max(cols) > MAX_DIMENSION {
            invalid!("a matrix of {rows} by {cols} is above the limit of {MAX_DIMENSION} rows or columns");
        }
        if self.col_start.is_null() {
            return Matrix::from_dense(rows, cols, unsafe { slice("values", self.values, rows.saturating_mul(cols)) }?);
        }
        let col_start = unsafe { indices("col_start", self.col_start, cols + 1) }?;
        if col_start[0] != 0 {
            invalid!("col_start begins with {}, but must begin with 0", col_start[0]);
        }
        if let Some(col) = col_start.windows(2).position(|pair| pair[0] > pair[1]) {
            invalid!("col_start decreases after column {col} (counting from 0)");
        }
        let values = unsafe { slice("values", self.values, col_start[cols]) }?;
        let row_index = unsafe { indices("row_index", self.row_index, col_start[cols]) }?;
        Matrix::from_columns(rows, cols, &col_start, &row_index, values)
    }
}

/// An array of nonnegative integers, read in place where `usize` has 64 bits.
#[inline(always)]
pub(super) unsafe fn indices<'a>(name: &str, pointer: *const i64, length: usize) -> Result<Cow<'a, [usize]>> {
    if length == 0 {
        return Ok(Cow::Borrowed(&[]));
    }
    let values = unsafe { slice(name, pointer, length) }?;
    // One pass without a branch shows that there is nothing to search for.
    if usize::try_from(values.iter().fold(0, |bits, value| bits | value)).is_err()
        && let Some(i) = values.iter().position(|&value| usize::try_from(value).is_err())
    {
        size(&format!("{name}[{i}]"), values[i])?;
    }
    if size_of::<usize>() == size_of::<i64>() {
        return Ok(Cow::Borrowed(unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), length) }));
    }
    Ok(values.iter().map(|&value| value as usize).collect())
}

impl dds_z {
    /// Gives the next rows of `problem` to the sets.
    pub(super) unsafe fn add_to(&self, problem: &mut Problem) -> Result<()> {
        let terms = length("Z.n_TD2", self.n_TD2)?;
        unsafe {
            problem.add_view(&ZView {
                linear: [size("Z.EQ", self.EQ)?, size("Z.L", self.L)?, size("Z.LE", self.LE)?],
                socp: &indices("Z.SOCP", self.SOCP, length("Z.n_SOCP", self.n_SOCP)?)?,
                sdp: &indices("Z.SDP", self.SDP, length("Z.n_SDP", self.n_SDP)?)?,
                eo2n: indices("Z.EO2N", self.EO2N, length("Z.n_EO2N", self.n_EO2N)?.saturating_mul(2))?.as_chunks().0,
                qc: &indices("Z.QC", self.QC, length("Z.n_QC", self.n_QC)?)?,
                td1: indices("Z.TD1", self.TD1, length("Z.n_TD1", self.n_TD1)?.saturating_mul(3))?.as_chunks().0,
                td2: slice("Z.TD2", self.TD2, terms)?,
                td3: if self.TD3.is_null() { &[] } else { slice("Z.TD3", self.TD3, terms)? },
            })
        }
    }
}

/// The length of an array that describes sets, checked before the array is read or the sets are built.
#[inline(always)]
pub(super) fn length(name: &str, value: i64) -> Result<usize> {
    /// A generous bound on what the problem stores for one entry of such an array.
    const BYTES_PER_ENTRY: f64 = 128.0;
    if value == 0 {
        return Ok(0);
    }
    let length = size(name, value)?;
    if length > MAX_DIMENSION {
        invalid!("{name} is {length}, which is above the limit of {MAX_DIMENSION}");
    }
    require_memory("the list of sets", BYTES_PER_ENTRY * length as f64)?;
    Ok(length)
}
