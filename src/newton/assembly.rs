//! From the terms of a set's scaling to the entries of the matrix.
//!
//! A term `f f'` adds `v v'` with `v = A'f`. That is either multiplied out (folded), or `v` is a row of the matrix.

use std::ops::Range;

use super::window::Window;
use crate::linalg::vector::{dot, with_length};
use crate::sets::Group;

/// An entry of `A` in a group: its row in the group, and its column among those that the group touches.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub row: u32,
    pub col: u32,
    pub value: f64,
}

/// The least length of a [`DenseRun`].
const MIN_DENSE_RUN: usize = 16;

/// Products of one number of the terms for consecutive slots, as a dense row has them. They lie in one half of
/// the factor, since the end of the first has no entry of the matrix.
struct DenseRun {
    slot: u32,
    first: u32,
    /// Where its weights lie among [`Assembly::weights`].
    weights: Range<u32>,
}

/// Adds `weight` times the number at `first`.
#[derive(Clone, Copy)]
struct Contribution {
    slot: u32,
    first: u32,
    weight: f64,
}

/// Small groups of one shape. For each, the lower triangle of `sum f f'` is computed once, since several entries of the
/// matrix are multiples of each of its entries.
struct SmallGroups {
    rows: u32,
    terms: u32,
    /// For each, where its terms and its triangle begin.
    starts: Vec<[u32; 2]>,
}

/// The most rows, and the most terms, of such a group.
const SMALL: u32 = 3;

/// The entries of a lower triangle of this order.
fn triangle(order: u32) -> u32 {
    order * (order + 1) / 2
}

/// A group for which `v` has to be formed.
struct Mixed {
    group: Group,
    first: usize,
    cols: u32,
    entries: u32,
    is_folded: bool,
}

/// The plan for one set. It names edges of the pattern until [`Assembly::place`] replaces them by their slots.
#[derive(Default)]
pub(super) struct Assembly {
    /// Multiples of the terms' numbers.
    of_terms: Vec<Contribution>,
    small_groups: Vec<SmallGroups>,
    /// How many numbers their triangles have, and the multiples of those.
    triangles: usize,
    of_triangles: Vec<Contribution>,
    dense_runs: Vec<DenseRun>,
    weights: Vec<f64>,
    /// From the least slot to the greatest.
    span: Range<usize>,
    mixed: Vec<Mixed>,
    entries: Vec<Entry>,
    slots: Vec<u32>,
    /// How many numbers the set's terms have.
    pub numbers: usize,
    /// The numbers of the triangles, or the most of the `v` of one group.
    pub room: usize,
    /// The room that a list starts with.
    pub capacity: usize,
}

impl Assembly {
    /// Notes a small group whose terms come next, and returns where its triangle begins.
    #[inline(always)]
    fn add_triangle(&mut self, Group { rows, terms, .. }: Group) -> u32 {
        let (start, starts) = (self.triangles, [self.numbers as u32, self.triangles as u32]);
        match self.small_groups.iter_mut().find(|groups| (groups.rows, groups.terms) == (rows, terms)) {
            Some(groups) => groups.starts.push(starts),
            None => self.small_groups.push(SmallGroups { rows, terms, starts: vec![starts] }),
        }
        self.triangles += triangle(rows) as usize;
        self.room = self.room.max(self.triangles);
        start as u32
    }

    /// Takes the next group, with its `entries` row by row in `cols` columns. Its edges are numbered from `edge` on: the
    /// lower triangle by rows if it is folded, and otherwise each term's `v`.
    #[inline(always)]
    pub fn add(&mut self, group: Group, entries: &[Entry], cols: usize, is_folded: bool, edge: usize) {
        let (first, Group { rows, terms, .. }, mut slot) = (self.numbers as u32, group, edge as u32);
        if !is_folded && terms == 1 {
            let product =
                |entry: &Entry| Contribution { slot: slot + entry.col, first: first + entry.row, weight: entry.value };
            for run in entries.chunk_by(|a, b| a.row == b.row && a.col + 1 == b.col) {
                if run.len() < MIN_DENSE_RUN {
                    reserved(&mut self.of_terms, self.capacity).extend(run.iter().map(product));
                } else {
                    let (Contribution { slot, first, .. }, start) = (product(&run[0]), self.weights.len() as u32);
                    self.weights.extend(run.iter().map(|entry| entry.value));
                    self.dense_runs.push(DenseRun { slot, first, weights: start..self.weights.len() as u32 });
                }
            }
        } else if is_folded
            && (1..=SMALL).contains(&terms)
            && rows <= SMALL
            && entries.len() == cols
            && group.subtracted_from == 0
        {
            // No variable stands in two rows, so no entry of v is a sum that could cancel.
            let (start, list) = (self.add_triangle(group), reserved(&mut self.of_triangles, self.capacity));
            for (k, a) in entries.iter().enumerate() {
                let first = start + triangle(a.row);
                let products = (slot..).zip(&entries[..=k]);
                list.extend(products.map(|(slot, b)| Contribution {
                    slot,
                    first: first + b.row,
                    weight: a.value * b.value,
                }));
                slot += k as u32 + 1;
            }
        } else {
            let edges = if is_folded { cols * (cols + 1) / 2 } else { cols * terms as usize };
            self.slots.extend(slot..slot + edges as u32);
            self.entries.extend(entries);
            self.mixed.push(Mixed {
                group,
                first: self.numbers,
                cols: cols as u32,
                entries: entries.len() as u32,
                is_folded,
            });
            self.room = self.room.max(cols * if is_folded { terms as usize } else { 1 });
        }
        self.numbers += rows as usize * terms as usize;
    }

    pub fn shrink(&mut self) {
        self.of_terms.shrink_to_fit();
        self.of_triangles.shrink_to_fit();
        self.weights.shrink_to_fit();
    }

    pub fn place(&mut self, slot_of: impl Fn(u32) -> u32) {
        let (mut least, mut end) = (u32::MAX, 0);
        let mut place = |edge: u32| {
            let slot = slot_of(edge);
            (least, end) = (least.min(slot), end.max(slot + 1));
            slot
        };
        for list in [&mut self.of_terms, &mut self.of_triangles] {
            list.iter_mut().for_each(|product| product.slot = place(product.slot));
        }
        self.slots.iter_mut().for_each(|slot| *slot = place(*slot));
        // Consecutive edges need not have consecutive slots.
        let (mut products, weights) = (Vec::new(), std::mem::take(&mut self.weights));
        for DenseRun { slot, first, weights: Range { mut start, end } } in std::mem::take(&mut self.dense_runs) {
            let own = (slot..).zip(&weights[start as usize..end as usize]);
            products.clear();
            products.extend(own.map(|(edge, &weight)| Contribution { slot: place(edge), first, weight }));
            for run in products.chunk_by(|a, b| a.slot + 1 == b.slot) {
                let own = start..start + run.len() as u32;
                start = own.end;
                if run.len() < MIN_DENSE_RUN {
                    self.of_terms.extend(run);
                } else {
                    self.dense_runs.push(DenseRun { slot: run[0].slot, first, weights: own });
                }
            }
        }
        self.weights = if self.dense_runs.is_empty() { Vec::new() } else { weights };
        self.span = least as usize..end as usize;
    }

    /// Whether the set may have an entry in the `window`.
    pub fn meets(&self, window: &Window<'_>) -> bool {
        self.span.start < window.slots().end && window.slots().start < self.span.end
    }

    /// Adds the entries for the set's `terms` to the factor's `values`.
    pub fn run(&self, terms: &[f64], room: &mut [f64], values: &mut Window<'_>) {
        for groups in &self.small_groups {
            match groups.rows {
                1 => groups.multiply::<1>(terms, room),
                2 => groups.multiply::<2>(terms, room),
                _ => groups.multiply::<3>(terms, room),
            }
        }
        add_contributions(&self.of_terms, terms, values.first, values.values);
        add_contributions(&self.of_triangles, room, values.first, values.values);
        for DenseRun { slot, first, weights } in &self.dense_runs {
            values.add_run(*slot, terms[*first as usize], &self.weights[weights.start as usize..weights.end as usize]);
        }
        let (mut entries, mut slots) = (&self.entries[..], self.slots.iter());
        let mut add_next = |value: f64| slots.next().into_iter().for_each(|&slot| values.add(slot, value));
        for mixed in &self.mixed {
            let (rows, count, cols) = (mixed.group.rows as usize, mixed.group.terms as usize, mixed.cols as usize);
            let (terms, own) = (&terms[mixed.first..][..rows * count], &entries[..mixed.entries as usize]);
            entries = &entries[own.len()..];
            let sign = if mixed.group.subtracted_from > 0 { -1.0 } else { 1.0 };
            match (mixed.is_folded, count) {
                (true, 1) => fold_few::<1>(own, terms, sign, &mut room[..cols], &mut add_next),
                (true, 2) => fold_few::<2>(own, terms, sign, &mut room[..2 * cols], &mut add_next),
                (true, 3) => fold_few::<3>(own, terms, sign, &mut room[..3 * cols], &mut add_next),
                (true, _) => {
                    let products = &mut room[..cols * count];
                    products.fill(0.0);
                    for entry in own {
                        let vector = products[entry.col as usize * count..][..count].iter_mut();
                        vector
                            .zip(terms[entry.row as usize..].iter().step_by(rows))
                            .for_each(|(sum, f)| *sum += f * entry.value);
                    }
                    for (i, a) in products.chunks_exact(count).enumerate() {
                        products.chunks_exact(count).take(i + 1).for_each(|b| add_next(dot(a, b)));
                    }
                }
                (false, _) => {
                    for term in terms.chunks_exact(rows) {
                        room[..cols].fill(0.0);
                        own.iter().for_each(|entry| room[entry.col as usize] += term[entry.row as usize] * entry.value);
                        room[..cols].iter().for_each(|&value| add_next(value));
                    }
                }
            }
        }
    }
}

/// Adds those that fall among the `values`, which begin at the slot `first`. Inlined, the loop would run out of registers.
#[inline(never)]
fn add_contributions(list: &[Contribution], numbers: &[f64], first: usize, values: &mut [f64]) {
    let mut window = Window { first, values };
    list.iter().for_each(|it| window.add(it.slot, it.weight * numbers[it.first as usize]));
}

/// `list`, with room for `capacity` entries if it had none.
#[inline(always)]
fn reserved(list: &mut Vec<Contribution>, capacity: usize) -> &mut Vec<Contribution> {
    if list.capacity() == 0 {
        list.reserve(capacity);
    }
    list
}

impl SmallGroups {
    /// Writes each group's triangle, by rows. It has `R` of them.
    #[inline(never)]
    fn multiply<const R: usize>(&self, terms: &[f64], out: &mut [f64]) {
        with_length!(self.terms as usize, count, for &[first, start] in &self.starts {
            let mut sums = [[0.0; R]; R];
            for f in terms[first as usize..][..R * count].as_chunks::<R>().0 {
                (0..R).for_each(|i| (0..=i).for_each(|j| sums[i][j] += f[j] * f[i]));
            }
            let out = &mut out[start as usize..][..R * (R + 1) / 2];
            (0..R).for_each(|i| (0..=i).for_each(|j| out[i * (i + 1) / 2 + j] = sums[i][j]));
        }, 1 2 3);
    }
}

/// A folded group of `T` terms.
#[inline]
fn fold_few<const T: usize>(
    entries: &[Entry],
    terms: &[f64],
    sign: f64,
    room: &mut [f64],
    add_next: &mut impl FnMut(f64),
) {
    let (vectors, rows) = (room.as_chunks_mut::<T>().0, terms.len() / T);
    vectors.fill([0.0; T]);
    for entry in entries {
        (0..T).for_each(|k| vectors[entry.col as usize][k] += terms[k * rows + entry.row as usize] * entry.value);
    }
    for (i, a) in vectors.iter().enumerate() {
        vectors[..=i].iter().for_each(|b| add_next(sign * (0..T).map(|k| a[k] * b[k]).sum::<f64>()));
    }
}
