//! Solves with a factor, for several right-hand sides at once.

use super::entry::{Entry, subtract};
use super::panel::Panel;
use super::products::sized;
use super::simplicial;
use super::tuning::{GATHERED_WIDTH, MIN_PANEL_WIDTH};
use crate::linalg::dense::vectorised;
use crate::linalg::lanes::MOST_LANES;
use crate::linalg::ldl::symbolic::{Structure, Supernode};

/// `x -= column * value`.
#[inline(always)]
fn subtract_column<const R: usize>(x: &mut [Entry<R>], column: &[f64], value: Entry<R>) {
    for (x, &entry) in x.iter_mut().zip(column) {
        subtract(x, entry, &value);
    }
}

/// `value - column' x`, in several lanes.
#[inline(always)]
fn subtract_dot<const R: usize>(mut value: Entry<R>, column: &[f64], x: &[Entry<R>]) -> Entry<R> {
    let (column, x) = (column.as_chunks::<8>(), x[..column.len()].as_chunks::<8>());
    for (&entry, x) in column.1.iter().zip(x.1) {
        subtract(&mut value, entry, x);
    }
    if !column.0.is_empty() {
        let mut lanes = [[0.0; R]; 8];
        for (entries, x) in column.0.iter().zip(x.0) {
            for k in 0..8 {
                subtract(&mut lanes[k], entries[k], &x[k]);
            }
        }
        for r in 0..R {
            let pairs: [f64; 4] = std::array::from_fn(|k| lanes[k][r] + lanes[k + 4][r]);
            value[r] += (pairs[0] + pairs[2]) + (pairs[1] + pairs[3]);
        }
    }
    value
}

/// A factor, or one half of it.
#[derive(Clone, Copy)]
pub(super) struct Factored<'a> {
    pub structure: &'a Structure,
    pub values: &'a [f64],
    pub pivots: &'a [f64],
}

impl Factored<'_> {
    /// Forward substitution. It leaves in `x` the right-hand side of the Schur complement or of the separator, if there
    /// is one.
    pub fn solve_forward<const R: usize>(self, x: &mut [Entry<R>], scratch: &mut Vec<f64>) {
        simplicial::forward(&self.structure.simplicial, self.values, x);
        self.sweep(self.structure.own(), true, x, scratch);
    }

    /// Backward substitution, once those unknowns are solved for.
    pub fn solve_backward<const R: usize>(self, x: &mut [Entry<R>], scratch: &mut Vec<f64>) {
        self.sweep(self.structure.own(), false, x, scratch);
        simplicial::backward(&self.structure.simplicial, self.values, x);
    }

    pub fn solve_separator<const R: usize>(self, x: &mut [Entry<R>], scratch: &mut Vec<f64>) {
        let shared = &self.structure.supernodes[self.structure.own().len()..];
        [true, false].into_iter().for_each(|is_forward| self.sweep(shared, is_forward, x, scratch));
    }

    /// Solves with the columns of `nodes`, or else with their pivots and their transpose.
    fn sweep<const R: usize>(self, nodes: &[Supernode], is_forward: bool, x: &mut [Entry<R>], scratch: &mut Vec<f64>) {
        let (Some(first), Some(last)) = (nodes.first(), nodes.last()) else { return };
        let runs = nodes.chunk_by(|a, b| a.fills_root == b.fills_root);
        if is_forward {
            return runs.for_each(|run| self.sweep_run(run, true, x, scratch));
        }
        let pivots = &self.pivots[first.first as usize - self.structure.simplicial.columns()..];
        for (x, pivot) in x[first.first as usize..last.columns().end].iter_mut().zip(pivots) {
            *x = x.map(|value| value / pivot);
        }
        runs.rev().for_each(|run| self.sweep_run(run, false, x, scratch));
    }

    /// The same without the pivots, for nodes of which all fill the root or none does.
    fn sweep_run<const R: usize>(
        self,
        run: &[Supernode],
        is_forward: bool,
        x: &mut [Entry<R>],
        scratch: &mut Vec<f64>,
    ) {
        let (first, height) = (run[0].first as usize, run[0].height as usize);
        if run[0].fills_root && run.len() >= MIN_PANEL_WIDTH && height > MOST_LANES {
            let panel = Panel { values: &self.values[run[0].values..][..run.len() * height], height };
            let (before, root) = x.split_at_mut(self.structure.order - (height - 1));
            let own = &mut before[first..first + run.len()];
            return if is_forward { panel.forward(own, root, scratch) } else { panel.backward(own, root, scratch) };
        }
        let gathered = sized(scratch, R * self.structure.tallest).as_chunks_mut::<R>().0;
        vectorised(
            #[inline(always)]
            || if is_forward { self.forward(run, x, gathered) } else { self.backward(run, x, gathered) },
        );
    }

    #[inline(always)]
    fn forward<const R: usize>(self, nodes: &[Supernode], x: &mut [Entry<R>], gathered: &mut [Entry<R>]) {
        for node in nodes {
            let (rows, block) = (self.structure.rows_of(node), &self.values[node.span()]);
            let (width, height, scattered) = (node.width as usize, rows.len(), node.scattered as usize);
            if width < GATHERED_WIDTH {
                for j in 0..width {
                    let (value, column) = (x[node.first as usize + j], &block[j * height..][..height]);
                    for (&row, &entry) in rows[j + 1..scattered].iter().zip(&column[j + 1..scattered]) {
                        subtract(&mut x[row as usize], entry, &value);
                    }
                    if let Some(&row) = rows.get(scattered) {
                        subtract_column(&mut x[row as usize..], &column[scattered..], value);
                    }
                }
                continue;
            }
            let local = &mut gathered[..height];
            local.iter_mut().zip(rows).for_each(|(local, &row)| *local = x[row as usize]);
            for first in (0..width).step_by(4) {
                let end = (first + 4).min(width);
                let last_row = if end - first == 4 { end } else { height };
                for j in first..end {
                    let value = local[j];
                    subtract_column(&mut local[j + 1..last_row], &block[j * height + j + 1..], value);
                }
                if last_row < height {
                    let column = |k: usize| &block[(first + k) * height + end..(first + k + 1) * height];
                    let [p, q, s, t] = [local[first], local[first + 1], local[first + 2], local[first + 3]];
                    for ((((out, a), b), c), d) in
                        local[end..].iter_mut().zip(column(0)).zip(column(1)).zip(column(2)).zip(column(3))
                    {
                        for r in 0..R {
                            out[r] -= (a * p[r] + b * q[r]) + (c * s[r] + d * t[r]);
                        }
                    }
                }
            }
            local.iter().zip(rows).for_each(|(local, &row)| x[row as usize] = *local);
        }
    }

    #[inline(always)]
    fn backward<const R: usize>(self, nodes: &[Supernode], x: &mut [Entry<R>], gathered: &mut [Entry<R>]) {
        for node in nodes.iter().rev() {
            let (rows, block) = (self.structure.rows_of(node), &self.values[node.span()]);
            let (width, height, scattered) = (node.width as usize, rows.len(), node.scattered as usize);
            if width < GATHERED_WIDTH {
                for j in (0..width).rev() {
                    let (mut value, column) = (x[node.first as usize + j], &block[j * height..][..height]);
                    if let Some(&row) = rows.get(scattered) {
                        value = subtract_dot(value, &column[scattered..], &x[row as usize..]);
                    }
                    // The nearest rows were solved last, so they come last.
                    for (&row, &entry) in rows[j + 1..scattered].iter().zip(&column[j + 1..scattered]).rev() {
                        subtract(&mut value, entry, &x[row as usize]);
                    }
                    x[node.first as usize + j] = value;
                }
                continue;
            }
            let local = &mut gathered[..height];
            local.iter_mut().zip(rows).for_each(|(local, &row)| *local = x[row as usize]);
            for j in (0..width).rev() {
                local[j] = subtract_dot(local[j], &block[j * height + j + 1..(j + 1) * height], &local[j + 1..]);
            }
            x[node.columns()].copy_from_slice(&local[..width]);
        }
    }
}
