//! The slots of many entries, as the assembly of a Newton system asks for them.

use super::analysis::Symbolic;
use super::structure::Structure;

/// The consecutive rows with which a column ends. Most entries of a matrix lie in such a run, and need no search.
#[derive(Clone, Copy)]
struct LastRun {
    /// The place of its first row.
    first: u32,
    /// What a row's place differs from its slot by, modulo 2^32.
    offset: u32,
}

/// Finds slots faster than [`Symbolic::slot`], for a factor with fewer than 2^32 values.
pub(crate) struct Slots<'a> {
    symbolic: &'a Symbolic,
    /// For each place.
    runs: Vec<LastRun>,
}

impl<'a> Slots<'a> {
    pub fn new(symbolic: &'a Symbolic) -> Self {
        let Symbolic { left, right, .. } = symbolic;
        let mut runs = Vec::with_capacity(symbolic.places());
        let mut add_half = |half: &Structure, first_slot: usize, shift: usize| {
            // The separator has its places in the right half, so no run leads into it from the left.
            let separator = (half.order - half.separator) as u32;
            let run = |rows: &[u32]| {
                let (last, after) = (rows[rows.len() - 1], rows[rows.len() - 1] >= separator);
                let is_next = |&(k, &row): &(u32, &u32)| row + k == last && (row >= separator) == after;
                let length = (0..).zip(rows.iter().rev()).take_while(is_next).count();
                let first =
                    rows[rows.len() - length] + if after { symbolic.places() - half.order } else { shift } as u32;
                (first, rows.len() - length)
            };
            let mut add = |start: usize, (first, position): (u32, usize)| {
                runs.push(LastRun { first, offset: ((first_slot + start + position) as u32).wrapping_sub(first) });
            };
            let listed = half.supernodes.first().map_or(half.order, |node| node.first as usize);
            (0..listed as u32).map(|place| half.column(place)).for_each(|(start, rows)| add(start, run(rows)));
            for node in &half.supernodes {
                let own = run(half.rows_of(node));
                node.span().step_by(node.height as usize).for_each(|start| add(start, own));
            }
        };
        add_half(left, 0, 0);
        add_half(right, left.size, left.order);
        Self { symbolic, runs }
    }

    /// Replaces the first node of each edge by the slot of its entry.
    pub fn find(&self, edges: &mut [(u32, u32)]) {
        let (place, runs) = (&self.symbolic.place[..], &self.runs[..]);
        for (a, b) in edges {
            let (of_a, of_b) = (place[*a as usize], place[*b as usize]);
            let (LastRun { first, offset }, row) = (runs[of_a.min(of_b) as usize], of_a.max(of_b));
            *a = if row >= first { row.wrapping_add(offset) } else { self.symbolic.slot(*a, *b) as u32 };
        }
    }
}
