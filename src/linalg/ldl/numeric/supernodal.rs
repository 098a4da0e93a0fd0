//! The numeric factorisation: the simplicial part, and then the supernodes, left-looking.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::block::BlockFactorisation;
use super::conjugate_gradients;
use super::pivot::{PendingDiagonal, pivot_column};
use super::products::Products;
use super::simplicial::{self, Root};
use super::tuning::{
    LEAST_POLLED_HEIGHT, MIN_SUBTREE_COST, SCATTER_COST, SUPERNODE_COST, SUPERNODE_ENTRY_COST, TASKS_PER_THREAD,
    UNBLOCKED_WIDTH,
};
use super::update::{Buffers, Finished, TargetColumns};
use crate::linalg::dense::PRODUCT_COST;
use crate::linalg::ldl::symbolic::{Structure, Supernode, Update};
use crate::linalg::vector::{add, pieces};
use crate::machine::Threads;

/// What the factorisation of one [`Structure`] keeps beside its values.
pub(super) struct Numeric {
    /// Those of the supernodes.
    pub pivots: Vec<f64>,
    /// The sign that each pivot must have, by place.
    signs: Vec<i8>,
    /// Runs of supernodes that are whole subtrees, for one thread each. The rest follow, on all threads.
    subtrees: Vec<Range<usize>>,
    scratch: Vec<Scratch>,
}

#[derive(Default)]
struct Scratch {
    /// The position in the current supernode of each row of it.
    position: Vec<u32>,
    /// The magnitude of each pivot of the current supernode.
    magnitude: Vec<f64>,
    buffers: Buffers,
    /// Those of the helpers.
    spare_buffers: Vec<Buffers>,
    weighted: Vec<f64>,
}

impl Numeric {
    pub fn new(structure: &Structure, signs: Vec<i8>, threads: &Threads) -> Self {
        let subtrees = subtrees(structure, threads);
        let scratch = (0..if subtrees.is_empty() { 1 } else { threads.count() }).map(|_| Scratch::default()).collect();
        Self { pivots: vec![0.0; structure.order - structure.simplicial.columns()], signs, subtrees, scratch }
    }

    /// Factors in place. Returns how many pivots were lost to rounding, or had the wrong sign, and were replaced.
    /// `pending` is scratch space for each column. The separator is only updated, and waits for [`Numeric::join`].
    pub fn factorise(
        &mut self,
        structure: &Structure,
        products: Products<'_>,
        values: &mut [f64],
        pending: &mut [PendingDiagonal],
    ) -> usize {
        let (nodes, signs, threads) = (&structure.supernodes, &self.signs, products.threads);
        pending.fill([0.0; 2]);
        let mut lost = simplicial::factorise(&structure.simplicial, values, signs, pending);
        if let Some(schur) = &structure.schur {
            return lost
                + conjugate_gradients::factorise(
                    schur,
                    &structure.simplicial,
                    values,
                    signs,
                    pending,
                    &mut self.pivots,
                );
        }
        let (short, (leading, values)) =
            (structure.simplicial.columns(), values.split_at_mut(structure.simplicial.size()));
        if let Some(last) = nodes.last() {
            let values = &mut values[last.values - leading.len()..];
            let root = Root { first: last.first as usize, order: last.height as usize, values };
            lost += simplicial::factorise_root_children(&structure.simplicial, leading, Some(root), signs, pending);
        }
        let lost = std::sync::atomic::AtomicUsize::new(lost);
        let run = |range: Range<usize>, from: usize, values: &mut [f64], pivots: &mut [f64], scratch: &mut Scratch| {
            scratch.position.resize(signs.len(), 0);
            let (first_value, first_pivot) = (nodes[from].values, nodes[from].first as usize);
            let mut count = 0;
            for target in range {
                let node = &nodes[target];
                if node.height >= LEAST_POLLED_HEIGHT && threads.poll() {
                    break;
                }
                let (values, block) = values[..node.span().end - first_value].split_at_mut(node.values - first_value);
                let (pivots, own) =
                    pivots[..node.columns().end - first_pivot].split_at_mut(node.first as usize - first_pivot);
                let finished = Finished { structure, values, pivots, first_value, first_pivot };
                // The magnitude of each pivot starts with its entry and the simplicial part's terms.
                scratch.magnitude.clear();
                for (entry, [subtracted, size]) in
                    block.iter_mut().step_by(node.height as usize + 1).zip(&pending[node.columns()])
                {
                    scratch.magnitude.push(entry.abs() + size);
                    *entry -= subtracted;
                }
                scratch.apply_updates(products, finished, target, block);
                if target < structure.own().len() {
                    count += scratch.factor(products, block, own, &signs[node.columns()]);
                }
            }
            lost.fetch_add(count, std::sync::atomic::Ordering::Relaxed);
        };
        if !self.subtrees.is_empty() {
            let starts = || self.subtrees.iter().map(|range| &nodes[range.start]);
            let values = split_from(values, starts().map(|node| node.values - structure.simplicial.size()));
            let pivots = split_from(&mut self.pivots, starts().map(|node| node.first as usize - short));
            let tasks = Mutex::new(self.subtrees.iter().zip(values).zip(pivots));
            threads.each(f64::INFINITY, self.scratch.iter_mut(), |scratch| {
                while let Some(((range, values), pivots)) = tasks.lock().ok().and_then(|mut tasks| tasks.next()) {
                    run(range.clone(), range.start, values, pivots, scratch);
                }
            });
        }
        let mut next = 0;
        for skipped in self.subtrees.iter().cloned().chain(std::iter::once(nodes.len()..nodes.len())) {
            if next < skipped.start {
                run(next..skipped.start, 0, values, &mut self.pivots, &mut self.scratch[0]);
            }
            next = skipped.end;
        }
        lost.into_inner()
    }

    /// Adds the `other` half's square of the separator to this one's, and factors that.
    pub fn join(&mut self, products: Products<'_>, square: &mut [f64], other: &Self, their_square: &[f64]) -> usize {
        let (scratch, separator) = (&mut self.scratch[0], other.scratch[0].magnitude.len());
        add(1.0, their_square, square);
        add(1.0, &other.scratch[0].magnitude, &mut scratch.magnitude);
        let (first_pivot, first_sign) = (self.pivots.len() - separator, self.signs.len() - separator);
        scratch.factor(products, square, &mut self.pivots[first_pivot..], &self.signs[first_sign..])
    }
}

/// The pieces of `slice` that begin at each of the rising `starts`.
fn split_from(mut slice: &mut [f64], starts: impl DoubleEndedIterator<Item = usize>) -> Vec<&mut [f64]> {
    let mut parts = Vec::new();
    for start in starts.rev() {
        let (head, tail) = slice.split_at_mut(start);
        parts.push(tail);
        slice = head;
    }
    parts.reverse();
    parts
}

/// About how long a supernode's own factorisation and its updates take, in nanoseconds.
pub(super) fn cost(node: &Supernode) -> f64 {
    let (width, height) = (f64::from(node.width), f64::from(node.height));
    let rest = (height - width).powi(2) / 2.0;
    let multiplies = width * (rest + width * (height - width) / 2.0 + width * width / 6.0);
    // Consecutive rows need no scattering.
    let scattered = if node.width == 1 && node.scattered == 1 { 0.0 } else { rest.min(20.0 * height * width) };
    SUPERNODE_COST + SUPERNODE_ENTRY_COST * width * height + SCATTER_COST * scattered + 1.5 * PRODUCT_COST * multiplies
}

/// Runs of whole subtrees of about equal cost, small enough to balance among the threads.
fn subtrees(structure: &Structure, threads: &Threads) -> Vec<Range<usize>> {
    let nodes = &structure.supernodes;
    let mut weight: Vec<f64> = nodes.iter().map(cost).collect();
    let total: f64 = weight.iter().sum();
    if total < MIN_SUBTREE_COST || structure.separator > 0 || threads.count() == 1 {
        return Vec::new();
    }
    let parent = |node: &Supernode| structure.rows_of(node).get(node.width as usize).map(|&row| structure.owner(row));
    let mut first: Vec<usize> = (0..nodes.len()).collect();
    for (k, above) in nodes.iter().enumerate().filter_map(|(k, node)| Some((k, parent(node)?))) {
        weight[above] += weight[k];
        first[above] = first[above].min(first[k]);
    }
    let limit = total / (TASKS_PER_THREAD * threads.count() as f64);
    let (mut runs, mut load): (Vec<Range<usize>>, f64) = (Vec::new(), 0.0);
    for k in
        (0..nodes.len()).filter(|&k| weight[k] <= limit && parent(&nodes[k]).is_none_or(|above| weight[above] > limit))
    {
        match runs.last_mut() {
            Some(run) if run.end == first[k] && load + weight[k] <= limit => run.end = k + 1,
            _ => {
                runs.push(first[k]..k + 1);
                load = 0.0;
            }
        }
        load += weight[k];
    }
    runs
}

impl Scratch {
    /// Applies every update to one supernode.
    #[inline]
    fn apply_updates(&mut self, products: Products<'_>, finished: Finished<'_>, target: usize, block: &mut [f64]) {
        let node = &finished.structure.supernodes[target];
        let (width, height) = (node.width as usize, node.height as usize);
        let updates = finished.structure.updates_of(target);
        if updates.is_empty() {
            return;
        }
        finished
            .structure
            .rows_of(node)
            .iter()
            .enumerate()
            .for_each(|(k, &row)| self.position[row as usize] = k as u32);
        let work = if width < 2 * UNBLOCKED_WIDTH {
            0.0
        } else {
            updates.iter().map(|update| update_cost(finished.structure, update)).sum()
        };
        let count = products.threads.pieces(work);
        if count == 1 {
            let share = TargetColumns {
                columns: 0..width,
                height,
                position: &self.position,
                block,
                magnitude: &mut self.magnitude,
            };
            self.buffers.apply_updates(products, finished, target, share);
        } else {
            // Equal shares of the trapezoid's area.
            let (w, h) = (width as f64, height as f64);
            let edge = |k: usize| (h - (h * h - (2.0 * h - w) * w * k as f64 / count as f64).sqrt()).round() as usize;
            let shares = || (0..count).map(|k| edge(k)..edge(k + 1));
            let blocks = pieces(block, shares().map(|share| share.len() * height));
            let magnitudes = pieces(&mut self.magnitude, shares().map(|share| share.len()));
            // There may be far more shares than threads that found memory, so each borrows its buffers.
            self.spare_buffers.push(std::mem::take(&mut self.buffers));
            let spare = Mutex::new(&mut self.spare_buffers);
            let spare_buffers = || spare.lock().unwrap_or_else(PoisonError::into_inner);
            products.threads.each(work, shares().zip(blocks).zip(magnitudes), |((columns, block), magnitude)| {
                let mut buffers = spare_buffers().pop().unwrap_or_default();
                let share = TargetColumns { columns, height, position: &self.position, block, magnitude };
                buffers.apply_updates(products, finished, target, share);
                spare_buffers().push(buffers);
            });
            self.buffers = self.spare_buffers.pop().unwrap_or_default();
        }
    }

    /// Factors a supernode whose updates are in.
    #[inline]
    fn factor(&mut self, products: Products<'_>, block: &mut [f64], pivots: &mut [f64], signs: &[i8]) -> usize {
        if pivots.len() == 1 {
            return usize::from(pivot_column(block, signs[0], self.magnitude[0], &mut pivots[0]));
        }
        let height = block.len() / pivots.len();
        let mut dense = BlockFactorisation {
            products,
            height,
            signs,
            pivots,
            magnitude: &mut self.magnitude,
            weighted: &mut self.weighted,
            lost: 0,
        };
        dense.factor_all(block);
        dense.lost
    }
}

fn update_cost(structure: &Structure, update: &Update) -> f64 {
    let source = &structure.supernodes[update.source as usize];
    let entries = f64::from(update.count) * f64::from(source.height - update.offset - update.count / 2);
    entries * (0.3 * SCATTER_COST + PRODUCT_COST * f64::from(update.width))
}
