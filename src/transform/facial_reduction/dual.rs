//! Variables that stand in one semidefinite block alone, and can raise a part of it at no cost.
//!
//! The dual then has no interior, and the block becomes `V'SV`. That is the same problem only if it has an interior itself,
//! or if the variables that complete `S` stay moderate. A matrix variable in standard form comes here too, as a multiplier,
//! when the dual problem is solved.

use std::ops::Range;

use super::face::Face;
use super::pencil::Pencil;
use super::tuning::{DUAL_BUDGET, FEW_ENTRIES, MAX_GROWTH, MAX_REDUCTIONS, THOROUGH_BUDGET};
use crate::linalg::Sparse;
use crate::machine::Threads;
use crate::model::has_memory;
use crate::sets::{Part, StandardForm};

/// What undoes one reduction.
pub(in crate::transform) struct DualReduction {
    face: Face,
    /// The columns of the pencil.
    own: Vec<usize>,
    /// The old rows of the block, with `A` and `b` in them.
    rows: Range<usize>,
    a: Sparse,
    b: Vec<f64>,
    /// Whether variables that grow without limit can hide no conflict.
    may_be_large: bool,
}

/// A semidefinite block, with the columns that lie in it alone and the number of all that touch it.
struct Block {
    part: usize,
    order: usize,
    rows: Range<usize>,
    own: Vec<usize>,
    touching: usize,
}

/// Reduces `data`, and returns the reductions in the order in which they were made. Redundant columns are left empty.
/// `is_dual` if `data` is the dual of the caller's problem, whose feasible set then stays as it is.
pub(in crate::transform) fn reduce_dual(
    data: &mut StandardForm,
    is_dual: bool,
    is_thorough: bool,
    threads: &Threads,
) -> Vec<DualReduction> {
    let reduce =
        || blocks(data).into_iter().find_map(|block| DualReduction::new(data, block, is_dual, is_thorough, threads));
    std::iter::from_fn(reduce).take(MAX_REDUCTIONS).collect()
}

fn blocks(data: &StandardForm) -> Vec<Block> {
    let block = |(part, (kind, rows)): (usize, (&Part, Range<usize>))| match *kind {
        Part::Semidefinite(order) | Part::Hermitian(order) if data.p.nonzeros() == 0 => {
            Some(Block { part, order, rows, own: Vec::new(), touching: 0 })
        }
        _ => None,
    };
    let mut blocks: Vec<Block> = data.spans().enumerate().filter_map(block).collect();
    for col in 0..if blocks.is_empty() { 0 } else { data.c.len() } {
        let rows = &data.a.index[data.a.span(col)];
        let mut rest = rows;
        while let Some(&row) = rest.first() {
            let k = blocks.partition_point(|block| block.rows.end <= row as usize);
            let Some(block) = blocks.get_mut(k) else { break };
            let [first, end] =
                [block.rows.start, block.rows.end].map(|end| rest.partition_point(|&row| (row as usize) < end));
            block.touching += usize::from(first < end);
            block.own.extend((end - first == rows.len()).then_some(col));
            rest = &rest[end..];
        }
    }
    blocks.retain(|block| !block.own.is_empty());
    blocks
}

impl DualReduction {
    /// Reduces the block, if it has a face.
    fn new(
        data: &mut StandardForm,
        Block { part, order, rows, own, touching }: Block,
        is_dual: bool,
        is_thorough: bool,
        threads: &Threads,
    ) -> Option<Self> {
        let mut matrices = Sparse::with_capacity(rows.len(), own.len(), 0);
        for &col in &own {
            data.a.column(col).for_each(|(row, value)| matrices.push(row - rows.start, value));
            matrices.end_column();
        }
        let (is_complex, costs) = (matches!(data.parts[part], Part::Hermitian(_)), own.iter().map(|&col| data.c[col]));
        let pencil = Pencil { order, is_complex, matrices, costs: costs.collect() };
        let budget = if is_thorough { THOROUGH_BUDGET } else { DUAL_BUDGET } * pencil.iteration_work(touching);
        let mut face = Face::find(pencil, budget, threads)?;
        let (a, b) = (data.a.row_range(rows.clone()), data.b[rows.clone()].to_vec());
        let entries = face.compress.most_entries(&a);
        let has_room = has_memory(50.0 * (entries + data.a.nonzeros() + data.b.len()) as f64);
        (has_room && (is_thorough || entries <= MAX_GROWTH * data.a.nonzeros() + FEW_ENTRIES)).then_some(())?;
        let constant = Sparse::from_entries(b.len(), 1, || b.iter().enumerate().map(|(row, &value)| (row, 0, value)));
        let (order, images) = (face.kept.len(), face.compress.of_columns(&a));
        let mut image = vec![0.0; order * order];
        face.compress.of_columns(&constant).add_product(1.0, &[1.0], &mut image);
        // A diagonal entry that is never positive leaves the face without an interior of its own.
        let mut is_positive: Vec<bool> = image.iter().map(|&entry| entry > 0.0).collect();
        images.index.iter().for_each(|&row| is_positive[row as usize] = true);
        (is_dual || is_positive.iter().step_by(order + 1).all(|&is| is)).then_some(())?;
        face.reduce_pencil();
        let mut is_kept = vec![true; data.c.len()];
        for (&col, _) in own.iter().zip(&face.is_redundant).filter(|pair| *pair.1) {
            (is_kept[col], data.c[col]) = (false, 0.0);
        }
        let (before, after) = (data.a.row_range(0..rows.start), data.a.row_range(rows.end..data.b.len()));
        data.a = Sparse::stacked(&[&before, &images.filtered(|_, col| is_kept[col]), &after]);
        data.b.splice(rows.clone(), image);
        data.parts[part] = if is_complex { Part::Hermitian(order) } else { Part::Semidefinite(order) };
        Some(Self { may_be_large: is_dual || has_interior(&face), face, own, rows, a, b })
    }

    /// Restores `y`, and finds the variables. `weight` is 1 for a solution, and 0 for a ray.
    pub fn undo(&self, x: &mut [f64], y: &mut Vec<f64>, weight: f64) {
        let Self { face, own, .. } = self;
        let reduced = self.rows.start..self.rows.start + face.kept.len().pow(2);
        y.splice(reduced.clone(), face.compress.adjoint().of(&y[reduced]));
        own.iter().zip(&face.is_redundant).filter(|pair| *pair.1).for_each(|(&col, _)| x[col] = 0.0);
        let mut s: Vec<f64> = self.b.iter().map(|b| weight * b).collect();
        self.a.add_product(1.0, x, &mut s);
        if let Some(completion) = face.complete(&face.rotate.of(&s), weight, self.may_be_large) {
            own.iter().zip(completion.z).for_each(|(&col, change)| x[col] += change);
        }
    }
}

/// Whether diagonal matrices of the pencil can raise the whole diagonal on the face.
fn has_interior(Face { pencil: Pencil { order, matrices, .. }, kept, .. }: &Face) -> bool {
    let mut can_rise = vec![false; *order];
    for entries in (0..matrices.cols()).map(|col| matrices.column(col)) {
        let sign = entries.clone().next().map(|(_, value)| value.signum());
        if entries.clone().all(|(k, value)| k % (order + 1) == 0 && Some(value.signum()) == sign) {
            entries.for_each(|(k, _)| can_rise[k % order] = true);
        }
    }
    kept.iter().all(|&row| can_rise[row])
}
