//! The product of all of a problem's sets.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{DirectionRows, Domain, Geometry, IterateRows, Part};
use crate::machine::Threads;

/// A set with its rows.
pub(crate) struct Block {
    pub rows: Range<usize>,
    pub set: Box<dyn Domain>,
}

/// Runs each oracle on every set, side by side where that pays.
pub(crate) struct Product {
    pub blocks: Vec<Block>,
    /// The sum of the barriers' parameters.
    pub parameter: f64,
    /// The least special geometry among the sets.
    pub geometry: Geometry,
    /// Whether some set [has no conjugate](Domain::is_primal).
    pub has_primal: bool,
    /// The nanoseconds of one scaling that threads can share; 0 if one set takes most of it, and so all threads.
    pub shared_cost: f64,
    pub threads: Threads,
}

impl IterateRows<'_> {
    #[inline]
    pub fn rows(self, rows: &Range<usize>) -> Self {
        Self { s: &self.s[rows.clone()], y: &self.y[rows.clone()], mu: self.mu }
    }
}

impl DirectionRows<'_> {
    #[inline]
    pub fn rows(self, rows: &Range<usize>) -> Self {
        Self { ds: &self.ds[rows.clone()], dy: &self.dy[rows.clone()], t: self.t }
    }
}

/// Consecutive blocks, each with its rows of a vector.
struct BlocksWithRows<'a> {
    blocks: std::slice::IterMut<'a, Block>,
    /// It begins with the rows of the first block.
    values: &'a mut [f64],
}

impl<'a> Iterator for BlocksWithRows<'a> {
    type Item = (&'a mut Block, &'a mut [f64]);

    fn next(&mut self) -> Option<Self::Item> {
        let block = self.blocks.next()?;
        let own = self.values.split_off_mut(..block.rows.len())?;
        Some((block, own))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.blocks.size_hint()
    }
}

impl DoubleEndedIterator for BlocksWithRows<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let (first, block) = (self.blocks.as_slice().first()?.rows.start, self.blocks.next_back()?);
        let own = self.values.split_off_mut(block.rows.start - first..)?;
        let own = &mut own[..block.rows.len()];
        Some((block, own))
    }
}

impl Product {
    pub fn new(parts: &[Part], threads: &Threads) -> Self {
        let mut next = 0;
        let place = |set: Box<dyn Domain>| {
            next += set.rows();
            Block { rows: next - set.rows()..next, set }
        };
        let blocks: Vec<Block> = Part::domains(parts, threads).into_iter().map(place).collect();
        let sets = || blocks.iter().map(|block| &block.set);
        let (total, most) =
            sets().fold((0.0, 0.0_f64), |(total, most), set| (total + set.cost(), most.max(set.cost())));
        let has_primal = sets().any(|set| set.is_primal());
        Self {
            has_primal,
            parameter: sets().map(|set| set.parameter()).sum(),
            geometry: sets().map(|set| set.geometry()).max().unwrap_or(Geometry::Symmetric),
            shared_cost: if most > 0.7 * total || has_primal { 0.0 } else { total },
            threads: threads.clone(),
            blocks,
        }
    }

    /// Runs `task` on each set with its rows of `out`. `effort` is the task's cost beside that of a scaling.
    pub fn each(
        &mut self,
        effort: f64,
        out: &mut [f64],
        task: impl Fn(&mut dyn Domain, &Range<usize>, &mut [f64]) + Sync,
    ) {
        let tasks = BlocksWithRows { blocks: self.blocks.iter_mut(), values: out };
        self.threads.each_from_both_ends(effort * self.shared_cost, tasks, |(block, out)| {
            task(&mut *block.set, &block.rows, out)
        });
    }

    /// [`Domain::scale`].
    pub fn scale(&mut self, at: IterateRows<'_>, gradient: &mut [f64]) -> bool {
        let inside = AtomicBool::new(true);
        self.each(1.0, gradient, |set, rows, gradient| {
            inside.fetch_and(set.scale(at.rows(rows), gradient), Relaxed);
        });
        inside.into_inner()
    }

    /// [`Domain::scale_if_near`].
    pub fn scale_if_near(&mut self, at: IterateRows<'_>, radius: f64, gradient: &mut [f64]) -> bool {
        let near = AtomicBool::new(true);
        self.each(1.5, gradient, |set, rows, gradient| {
            if near.load(Relaxed) && !set.scale_if_near(at.rows(rows), radius, gradient) {
                near.store(false, Relaxed);
            }
        });
        near.into_inner()
    }

    /// [`Domain::correction`].
    pub fn correction(&mut self, at: IterateRows<'_>, along: DirectionRows<'_>, out: &mut [f64]) {
        self.each(0.5, out, |set, rows, out| set.correction(at.rows(rows), along.rows(rows), out));
    }

    /// [`Domain::recentre`].
    pub fn recentre(&mut self, at: IterateRows<'_>, trial: IterateRows<'_>, band: [f64; 2], out: &mut [f64]) {
        self.each(0.3, out, |set, rows, out| set.recentre(at.rows(rows), trial.rows(rows), band, out));
    }

    /// [`Domain::max_step`].
    pub fn max_step(
        &mut self,
        at: IterateRows<'_>,
        along: DirectionRows<'_>,
        limit: [f64; 2],
        accuracy: f64,
    ) -> [f64; 2] {
        let least = Mutex::new(limit);
        let in_turn = self.threads.pieces(0.5 * self.shared_cost) == 1;
        self.threads.each_from_both_ends(0.5 * self.shared_cost, self.blocks.iter_mut(), |Block { rows, set }| {
            // A set may use the steps of those before it only when their order is fixed: results must repeat.
            let limit = least.lock().ok().filter(|_| in_turn).map_or(limit, |least| *least);
            let steps = set.max_step(at.rows(rows), along.rows(rows), limit, accuracy);
            if let Ok(mut least) = least.lock() {
                *least = [least[0].min(steps[0]), least[1].min(steps[1])];
            }
        });
        least.into_inner().unwrap_or([0.0; 2])
    }

    /// [`Domain::is_near`].
    pub fn is_near(&mut self, at: IterateRows<'_>, radius: f64) -> bool {
        let near = AtomicBool::new(true);
        let cost = if self.geometry == Geometry::Symmetric { 0.0 } else { self.shared_cost };
        self.threads.each_from_both_ends(cost, self.blocks.iter_mut(), |Block { rows, set }| {
            if near.load(Relaxed) && !set.is_near(at.rows(rows), radius) {
                near.store(false, Relaxed);
            }
        });
        near.into_inner()
    }

    /// `Phi(u)` and its gradient.
    pub fn barrier(&mut self, u: &[f64], gradient: &mut [f64]) -> f64 {
        self.blocks
            .iter_mut()
            .map(|Block { rows, set }| set.barrier(&u[rows.clone()], &mut gradient[rows.clone()]))
            .sum()
    }

    /// `Phi*(w)` and its gradient.
    pub fn conjugate(&mut self, w: &[f64], gradient: &mut [f64]) -> f64 {
        self.blocks
            .iter_mut()
            .map(|Block { rows, set }| set.conjugate(&w[rows.clone()], &mut gradient[rows.clone()]))
            .sum()
    }
}
