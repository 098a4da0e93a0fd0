//! The state of one round of presolve.

use super::tuning::{HASHED_ENTRIES, SMALL_SET_ROWS};
use crate::linalg::Sparse;
use crate::sets::{Curve, Part, StandardForm};

/// What a row is, and what becomes of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    Equality,
    Inequality,
    Dropped,
    /// A variable is substituted out through it.
    Pivot,
    /// A row of a set with few rows.
    SmallSet,
    /// One that may increase without leaving its set.
    Increasable,
    /// One that may decrease without leaving its set.
    Decreasable,
    /// A row of any other set but a matrix.
    LargeSet,
    /// An entry of a semidefinite block, on or below its diagonal.
    LowerTriangle,
    /// One above its diagonal.
    UpperTriangle,
}

impl RowKind {
    pub fn is_small(self) -> bool {
        matches!(self, Self::SmallSet | Self::Increasable | Self::Decreasable)
    }
}

/// What becomes of a variable in this round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColumnState {
    /// It may still be removed.
    Available,
    /// It stays, since a reduction of this round relies on it.
    Locked,
    Removed,
}

/// A bound on a variable or on a combination of variables, and the row that sets it.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub value: f64,
    pub row: usize,
}

impl Bound {
    pub const NONE: [Self; 2] =
        [Self { value: f64::NEG_INFINITY, row: usize::MAX }, Self { value: f64::INFINITY, row: usize::MAX }];
}

/// What postsolve must still restore once the pivots are undone.
pub(super) enum PostsolveRecord {
    /// Two opposite inequalities became the equality `row`. A positive `y` belongs to `other`, times `-ratio`.
    OppositeRows { row: usize, other: usize, ratio: f64 },
    /// `row` held its variables at their bounds, given as `(bound's row, entry of row over that of the bound)`. Its
    /// `y` is what gives all of theirs the right sign.
    ForcingRow { row: usize, bounds: Vec<(usize, f64)> },
    /// A variable could move for free until its rows, given as `(constant, entries)`, all held.
    Slack { col: usize, rows: Vec<(f64, Vec<(usize, f64)>)> },
    /// `col` lost its bound to `other`, which stayed at its own: moving `col` by `d` and `other` by `-d / ratio`
    /// changes nothing else.
    SplitVariable { col: usize, other: usize, ratio: f64, bound: f64, side: f64 },
}

/// The reductions that a round has chosen so far, and their effect on the rows and columns.
pub(super) struct Round<'a> {
    pub data: &'a StandardForm,
    /// The linear rows of `A`, as columns.
    pub rows: Sparse,
    pub row_kinds: Vec<RowKind>,
    pub column_states: Vec<ColumnState>,
    /// The lower and upper bound of each variable.
    pub bounds: Vec<[Bound; 2]>,
    pub quadratic: Vec<bool>,
    /// `(row, column)`. No pivot's column has an entry in another's row.
    pub pivots: Vec<(usize, usize)>,
    pub records: Vec<PostsolveRecord>,
    pub changes: usize,
}

impl<'a> Round<'a> {
    pub fn new(data: &'a StandardForm) -> Self {
        let (n, linear) = (data.c.len(), data.linear_rows());
        let mut row_kinds = Vec::with_capacity(data.b.len());
        for part in &data.parts {
            let kind = match *part {
                Part::Zero(_) => RowKind::Equality,
                Part::Orthant(_) => RowKind::Inequality,
                Part::Semidefinite(n) | Part::Hermitian(n) | Part::RootDet { order: n, .. } => {
                    row_kinds.resize(row_kinds.len() + part.rows() - n * n, RowKind::LargeSet);
                    (0..n).for_each(|j| {
                        row_kinds
                            .extend((0..n).map(|i| if i < j { RowKind::UpperTriangle } else { RowKind::LowerTriangle }))
                    });
                    continue;
                }
                Part::Epigraph(_) | Part::Exponential => {
                    row_kinds.extend(match part {
                        Part::Epigraph(Curve::Log) => &[RowKind::Increasable, RowKind::Increasable][..],
                        Part::Epigraph(_) => &[RowKind::SmallSet, RowKind::Increasable],
                        _ => &[RowKind::Increasable, RowKind::SmallSet, RowKind::Decreasable],
                    });
                    continue;
                }
                Part::Sum(_) => {
                    row_kinds.push(RowKind::Increasable);
                    row_kinds.resize(row_kinds.len() + part.rows() - 1, RowKind::SmallSet);
                    continue;
                }
                Part::Interval(_)
                | Part::SecondOrder(_)
                | Part::Power(_)
                | Part::Quadratic(_)
                | Part::MatrixNorm(..)
                | Part::PrimalOnly(_) => {
                    if part.rows() <= SMALL_SET_ROWS {
                        RowKind::SmallSet
                    } else {
                        RowKind::LargeSet
                    }
                }
            };
            row_kinds.resize(row_kinds.len() + part.rows(), kind);
        }
        // In a convex P, a variable that has any entry has one on the diagonal.
        let quadratic = (0..n).map(|col| !data.p.span(col).is_empty()).collect();
        let rows = data.a.leading_rows(linear);
        Self {
            data,
            rows,
            row_kinds,
            column_states: vec![ColumnState::Available; n],
            bounds: vec![Bound::NONE; n],
            quadratic,
            pivots: Vec::new(),
            records: Vec::new(),
            changes: 0,
        }
    }

    pub fn length(&self, row: usize) -> usize {
        self.rows.span(row).len()
    }

    pub fn is_bound(&self, row: usize) -> bool {
        self.row_kinds[row] == RowKind::Inequality && self.length(row) == 1
    }

    /// The entries of a column in the rows that are not dropped.
    pub fn active_entries(&self, col: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.data.a.column(col).filter(|&(row, _)| self.row_kinds[row] != RowKind::Dropped)
    }

    pub fn drop_row(&mut self, row: usize) {
        self.row_kinds[row] = RowKind::Dropped;
        self.changes += 1;
    }

    /// Whether no variable of the row is removed in this round.
    pub fn is_untouched(&self, row: usize) -> bool {
        self.rows.column(row).all(|(col, _)| self.column_states[col] != ColumnState::Removed)
    }

    /// Keeps the variables of `row` for this round.
    pub fn lock_columns(&mut self, row: usize) {
        self.rows.column(row).for_each(|(col, _)| self.column_states[col] = ColumnState::Locked);
    }

    /// Substitutes an available `col` out through an untouched `row`.
    pub fn pivot(&mut self, row: usize, col: usize) {
        self.lock_columns(row);
        (self.row_kinds[row], self.column_states[col]) = (RowKind::Pivot, ColumnState::Removed);
        self.pivots.push((row, col));
        self.changes += 2;
    }

    /// The least and the greatest value of a row's `a'x + b` within the bounds, without the variable `skipped`; and
    /// the size of the finite terms.
    pub fn activity(&self, row: usize, skipped: usize) -> ([f64; 2], f64) {
        let b = self.data.b[row];
        let (mut range, mut size) = ([b; 2], b.abs());
        for (col, value) in self.rows.column(row).filter(|&(col, _)| col != skipped) {
            let [lower, upper] = self.bounds[col].map(|limit| value * limit.value);
            range = [range[0] + lower.min(upper), range[1] + lower.max(upper)];
            if range == [f64::NEG_INFINITY, f64::INFINITY] {
                break;
            }
            size = size.max(lower.abs().min(upper.abs()));
        }
        (range, size)
    }
}

/// A hash of the first entries that is the same for their multiples, up to rounding.
pub(super) fn direction_hash(entries: impl Iterator<Item = (usize, f64)>, first: f64) -> u64 {
    entries.take(HASHED_ENTRIES).fold(0, |hash: u64, (index, value)| {
        let rounded = u64::from(((value / first) as f32).to_bits());
        (hash.rotate_left(23) ^ ((index as u64) << 32) ^ rounded).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// Sorts `(hash, index)` pairs, and first drops most of those whose hash stands alone, which are nearly all.
pub(super) fn sort_repeated(hashed: &mut Vec<(u64, usize)>) {
    let bits = (8 * hashed.len()).next_power_of_two().ilog2().max(1);
    let (bucket, mut counts) = (|hash: u64| (hash >> (64 - bits)) as usize, vec![0u8; 1 << bits]);
    hashed.iter().for_each(|&(hash, _)| counts[bucket(hash)] = counts[bucket(hash)].saturating_add(1));
    hashed.retain(|&(hash, _)| counts[bucket(hash)] > 1);
    hashed.sort_unstable();
}

/// Whether the entries `b` are `ratio` times the entries `a`.
pub(super) fn is_multiple(
    a: impl Iterator<Item = (usize, f64)>,
    mut b: impl Iterator<Item = (usize, f64)>,
    ratio: f64,
) -> bool {
    let is_close = |a: f64, b: f64| (ratio * a - b).abs() <= 4.0 * f64::EPSILON * b.abs();
    a.into_iter().all(|(i, a)| b.next().is_some_and(|(j, b)| i == j && is_close(a, b))) && b.next().is_none()
}
