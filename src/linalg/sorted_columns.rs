//! A part of a sparse matrix, laid out for many products.
//!
//! Short columns are sorted by length, so that no loop's end is a surprise. Nearly full ones lose their indices.
//! A few long ones across many short rows are stored by rows, so that the scattered accesses stay in the cache.

use std::ops::Range;

use generativity::make_guard;

use super::dense_columns::DenseColumns;
use super::vector::{gathered_dot, with_length};
use super::{Indices, Sparse};

/// The longest of the short columns.
const SHORT: usize = 12;
/// A column with at least so many entries is padded,
const MIN_PADDED: usize = 16;
/// if that makes it no more than so many times as long.
const MAX_PADDING: usize = 3;
/// Long columns are stored by rows if they touch so many times as many rows, and no row has more entries than this.
const TALL: usize = 16;
const LONGEST_ROW: usize = 64;

/// Columns of one length. While they are collected, their lists are vectors.
#[derive(Default)]
struct Run<List = Indices> {
    length: usize,
    columns: List,
    rows: List,
    values: Vec<f64>,
}

/// Columns of any lengths.
#[derive(Default)]
struct LongColumns {
    /// Each with the place of its entries.
    columns: Vec<(usize, Range<usize>)>,
    rows: Indices,
    values: Vec<f64>,
}

pub(super) struct SortedColumns {
    short: Vec<Run>,
    long: LongColumns,
    /// Or else the transpose of those.
    transposed: Vec<Run>,
    full: DenseColumns,
}

impl Run {
    fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        make_guard!(of_columns);
        make_guard!(of_rows);
        let ((columns, column_bound), (rows, row_bound)) =
            (self.columns.with_bound(of_columns), self.rows.with_bound(of_rows));
        let (x, out) = (column_bound.check(x), row_bound.check_mut(out));
        with_length!(long self.length, |length| {
            for (&col, (rows, values)) in columns.iter().zip(rows.chunks_exact(length).zip(self.values.chunks_exact(length))) {
                let along = factor * x[col];
                (0..length).for_each(|k| out[rows[k]] += along * values[k]);
            }
        });
    }

    fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        make_guard!(of_columns);
        make_guard!(of_rows);
        let ((columns, column_bound), (rows, row_bound)) =
            (self.columns.with_bound(of_columns), self.rows.with_bound(of_rows));
        let (y, out) = (row_bound.check(y), column_bound.check_mut(out));
        with_length!(long self.length, |length| {
            for (&col, (rows, values)) in columns.iter().zip(rows.chunks_exact(length).zip(self.values.chunks_exact(length))) {
                out[col] += factor * (0..length).map(|k| values[k] * y[rows[k]]).sum::<f64>();
            }
        });
    }
}

/// Those of the collected `runs` that have columns.
fn finished(runs: impl IntoIterator<Item = Run<Vec<u32>>>) -> Vec<Run> {
    let finish = |Run { length, columns, rows, values }: Run<Vec<u32>>| Run {
        length,
        columns: columns.into(),
        rows: rows.into(),
        values,
    };
    runs.into_iter().filter(|run| !run.columns.is_empty()).map(finish).collect()
}

impl LongColumns {
    /// From columns with their entries in `matrix`. Its rows count from `first`.
    fn new(matrix: &Sparse, first: usize, mut columns: Vec<(usize, Range<usize>)>) -> Self {
        let entries = columns.iter().map(|(_, span)| span.len()).sum();
        let (mut rows, mut values) = (Vec::with_capacity(entries), Vec::with_capacity(entries));
        for (_, span) in &mut columns {
            rows.extend(matrix.index[span.clone()].iter().map(|row| row - first as u32));
            values.extend_from_slice(&matrix.values[span.clone()]);
            *span = rows.len() - span.len()..rows.len();
        }
        Self { columns, rows: rows.into(), values }
    }

    fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        make_guard!(guard);
        let (rows, bound) = self.rows.with_bound(guard);
        let out = bound.check_mut(out);
        for (col, span) in &self.columns {
            let along = factor * x[*col];
            rows[span.clone()]
                .iter()
                .zip(&self.values[span.clone()])
                .for_each(|(&row, value)| out[row] += value * along);
        }
    }

    fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        make_guard!(guard);
        let (rows, bound) = self.rows.with_bound(guard);
        let y = bound.check(y);
        for (col, span) in &self.columns {
            out[*col] += factor * gathered_dot(&rows[span.clone()], &self.values[span.clone()], |row| y[row]);
        }
    }
}

/// The transpose of some `long` columns of `matrix`, if that suits them. Its rows count from `first`.
fn transposed(matrix: &Sparse, first: usize, long: &[(usize, Range<usize>)]) -> Option<Vec<Run>> {
    let (index, entries) = (&matrix.index, long.iter().map(|(_, span)| span.len()).sum::<usize>());
    (entries >= 3 * TALL * long.len().max(TALL) && 2 * entries >= matrix.rows).then_some(())?;
    // For each row: its length, and where its next entry goes.
    let mut rows = vec![[0u32; 2]; matrix.rows];
    long.iter().flat_map(|(_, span)| &index[span.clone()]).for_each(|&row| rows[row as usize][0] += 1);
    let (touched, longest) =
        rows.iter().fold((0, 0), |(count, most), row| (count + usize::from(row[0] > 0), most.max(row[0] as usize)));
    (longest <= LONGEST_ROW && touched >= TALL * long.len() && entries >= 3 * touched).then_some(())?;
    let mut runs: Vec<Run<Vec<u32>>> = (1..=longest).map(|length| Run { length, ..Run::default() }).collect();
    for (row, [length, next]) in (0..).zip(&mut rows).filter(|(_, row)| row[0] > 0) {
        let run = &mut runs[*length as usize - 1];
        *next = *length * run.columns.len() as u32;
        run.columns.push(row - first as u32);
    }
    for run in &mut runs {
        let entries = run.length * run.columns.len();
        (run.rows, run.values) = (vec![0; entries], vec![0.0; entries]);
    }
    for (col, span) in long {
        for (&row, &value) in index[span.clone()].iter().zip(&matrix.values[span.clone()]) {
            let [length, next] = &mut rows[row as usize];
            let run = &mut runs[*length as usize - 1];
            (run.rows[*next as usize], run.values[*next as usize]) = (*col as u32, value);
            *next += 1;
        }
    }
    Some(finished(runs))
}

impl SortedColumns {
    /// The entries of each column that lie in `rows(column)`, which begin at `first` or later. The rows then
    /// count from `first`.
    pub fn new(matrix: &Sparse, first: usize, rows: impl Fn(usize) -> Range<usize>) -> Self {
        let span = |col: usize| {
            let (whole, rows) = (matrix.span(col), rows(col));
            let index = &matrix.index[whole.clone()];
            let before = |row: usize| match index {
                [.., last] if (*last as usize) < row => index.len(),
                [first, ..] if (*first as usize) >= row => 0,
                _ if index.len() <= SHORT => index.iter().take_while(|&&other| (other as usize) < row).count(),
                _ => index.partition_point(|&other| (other as usize) < row),
            };
            whole.start + before(rows.start)..whole.start + before(rows.end)
        };
        let (mut counts, cols) = ([0; SHORT + 2], if matrix.nonzeros() > 0 { matrix.cols() } else { 0 });
        let spans: Vec<Range<usize>> = (0..cols).map(span).collect();
        spans.iter().for_each(|span| counts[span.len().min(SHORT + 1)] += 1);
        let empty_run = |length: usize| Run {
            length,
            columns: Vec::with_capacity(counts[length]),
            rows: Vec::with_capacity(length * counts[length]),
            values: Vec::with_capacity(length * counts[length]),
        };
        let mut short: [Run<Vec<u32>>; SHORT] = std::array::from_fn(|k| empty_run(k + 1));
        let (mut full, mut long) = (Vec::new(), Vec::new());
        for (col, span) in spans.into_iter().enumerate().filter(|(_, span)| !span.is_empty()) {
            let (index, values) = (&matrix.index[span.clone()], &matrix.values[span.clone()]);
            let extent = (index[index.len() - 1] - index[0]) as usize + 1;
            if let Some(run) = short.get_mut(span.len() - 1) {
                run.columns.push(col as u32);
                run.rows.extend(index.iter().map(|row| row - first as u32));
                run.values.extend(values.iter().copied());
            } else if span.len() >= MIN_PADDED && extent <= MAX_PADDING * span.len() {
                full.push((col, span));
            } else {
                long.push((col, span));
            }
        }
        let (long, transposed) = match transposed(matrix, first, &long) {
            Some(runs) => (LongColumns::default(), runs),
            None => (LongColumns::new(matrix, first, long), Vec::new()),
        };
        Self { short: finished(short), long, transposed, full: DenseColumns::new(matrix, first, &full) }
    }

    /// `out += factor * self * x`.
    pub fn add_product(&self, factor: f64, x: &[f64], out: &mut [f64]) {
        self.short.iter().for_each(|run| run.add_product(factor, x, out));
        self.transposed.iter().for_each(|run| run.add_transposed_product(factor, x, out));
        self.long.add_product(factor, x, out);
        self.full.add_product(factor, x, out);
    }

    /// `out += factor * self' * y`.
    pub fn add_transposed_product(&self, factor: f64, y: &[f64], out: &mut [f64]) {
        self.short.iter().for_each(|run| run.add_transposed_product(factor, y, out));
        self.transposed.iter().for_each(|run| run.add_product(factor, y, out));
        self.long.add_transposed_product(factor, y, out);
        self.full.add_transposed_product(factor, y, out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_agree_with_those_of_the_plain_matrix() {
        // Column j has up to j entries, so there are short, long and nearly full ones.
        compare(200, 120, |col| col, |runs| !runs.long.columns.is_empty() && !runs.full.columns.is_empty());
        compare(40, 11, |_| 400, |runs| runs.full.columns.len() == 11);
        compare(3000, 40, |col| 20 * col, |runs| runs.transposed.iter().any(|run| run.length > 7));
    }

    fn compare(rows: usize, cols: usize, count: fn(u32) -> u32, has_layout: fn(&SortedColumns) -> bool) {
        let (mut random, kept) = (fastrand::Rng::with_seed(1), rows / 10..3 * rows / 4);
        let places = (0..cols as u32).flat_map(|col| (0..count(col)).map(move |_| col));
        let entries: Vec<_> = places.map(|col| (random.u32(..rows as u32), col, random.f64() - 0.5)).collect();
        let matrix = Sparse::from_triplets(rows, cols, &entries);
        let (part, runs) =
            (matrix.filtered(|row, _| kept.contains(&row)), SortedColumns::new(&matrix, 0, |_| kept.clone()));
        assert!(has_layout(&runs));
        let v: Vec<f64> = (0..rows).map(|_| random.f64()).collect();
        let (mut a_x, mut at_y) = (vec![0.0; rows], vec![0.0; cols]);
        runs.add_product(2.0, &v, &mut a_x);
        part.add_product(-2.0, &v, &mut a_x);
        runs.add_transposed_product(2.0, &v, &mut at_y);
        part.add_transposed_product(-2.0, &v, &mut at_y);
        assert!(a_x.iter().chain(&at_y).all(|error| error.abs() < 1e-13));
    }
}
