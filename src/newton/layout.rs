//! Which unknowns the quasi-definite matrix has, and which of them meet.
//!
//! The variables come first. A linear row is an unknown too, unless it is a bound on one variable. Every other set is
//! eliminated: a term `f f'` of its scaling adds `v v'` with `v = A'f`. A short `v` is multiplied out; a long one
//! becomes an unknown with the diagonal -1, which leaves it to the ordering and so fills nothing.

use std::cell::{LazyCell, RefCell};
use std::ops::Range;

use super::absorbed::Absorbed;
use super::assembly::{Assembly, Entry};
use super::tuning::{SHORT, SHORT_FOR_EACH_TERM};
use crate::linalg::Sparse;
use crate::linalg::ldl::Pattern;
use crate::model::{Result, require_memory};
use crate::sets::{Entries, Group, Product, Shape, StandardForm};

/// The most entries of a set for which room is made at once.
const MOST_RESERVED: usize = 1 << 14;
/// A group that takes fewer bytes is covered by the request for its set.
const LEAST_CHECKED_BYTES: usize = 1 << 14;

/// Stands for the unknown of a linear row that has none.
const BOUND: u32 = u32::MAX;

/// An inequality on one variable.
pub(super) struct Bound {
    pub row: u32,
    pub col: u32,
    pub value: f64,
}

/// How one set enters the matrix.
pub(super) enum Form {
    Linear,
    Terms(Assembly),
    Dense { clique: usize, columns: Sparse },
}

impl Form {
    pub fn assembly(&mut self) -> Option<&mut Assembly> {
        if let Self::Terms(assembly) = self { Some(assembly) } else { None }
    }
}

#[derive(Default)]
pub(super) struct Layout {
    /// Its edges, in order: the [constants](Self::each_constant), then each set's own. Those of a multiplied group include
    /// the diagonal.
    pub pattern: Pattern,
    /// How many edges are those of `P`, and how many come before the sets'.
    pub quadratic: usize,
    pub fixed: usize,
    pub bounds: Vec<Bound>,
    /// The linear rows that are unknowns, which follow the variables.
    pub kept: Vec<u32>,
    /// The unknown of each linear row, or [`BOUND`].
    nodes: Vec<u32>,
    /// That of `P`; empty if there is none.
    pub diagonal: Vec<f64>,
    pub forms: Vec<Form>,
    /// In the order of their sets.
    pub absorbed: Vec<Absorbed>,
}

impl Layout {
    /// See [`Pattern::may_iterate`].
    pub fn new(data: &StandardForm, sets: &mut Product, may_iterate: bool) -> Result<Self> {
        let (n, equalities, linear) = (data.c.len(), data.equalities(), data.linear_rows());
        require_memory(
            "the Newton system",
            32.0 * (data.a.nonzeros() + data.p.nonzeros()) as f64 + 60.0 * data.b.len() as f64,
        )?;
        let (rows, diagonal) = (data.a.trailing_rows(linear), data.p.diagonal());
        let mut zero_diagonal: Vec<bool> = diagonal.iter().map(|&entry| entry == 0.0).collect();
        zero_diagonal.resize(n, true);
        let edges = Vec::with_capacity(data.p.nonzeros() + 2 * data.a.nonzeros() + data.b.len());
        let pattern = Pattern { edges, zero_diagonal, positive: vec![true; n], may_iterate, ..Pattern::default() };
        let mut layout = Self { pattern, diagonal, nodes: Vec::with_capacity(linear), ..Self::default() };
        // For each inequality: its entries, and the column of the last.
        let mut found = vec![(0u32, 0u32); linear - equalities];
        for col in 0..if found.is_empty() { 0 } else { n } {
            let linear_rows = data.a.index[data.a.span(col)].iter().take_while(|&&row| (row as usize) < linear);
            for row in linear_rows.filter_map(|&row| (row as usize).checked_sub(equalities)) {
                found[row] = (found[row].0 + 1, col as u32);
            }
        }
        for (row, (count, col)) in std::iter::repeat_n((0, 0), equalities).chain(found).enumerate() {
            if count == 1 {
                layout.bounds.push(Bound { row: row as u32, col, value: data.a.get(row, col as usize) });
                layout.pattern.zero_diagonal[col as usize] = false;
                layout.nodes.push(BOUND);
            } else {
                let node = layout.add_node(false, row < equalities);
                layout.nodes.push(node);
                layout.kept.push(row as u32);
            }
        }
        let mut edges = std::mem::take(&mut layout.pattern.edges);
        layout.each_constant(data, |node, col, _| edges.push((node, col)));
        layout.quadratic = data.p.nonzeros() - layout.diagonal.iter().filter(|&&entry| entry != 0.0).count();
        (layout.fixed, layout.pattern.edges) = (edges.len(), edges);
        let local = RefCell::new(vec![u32::MAX; n]);
        // So many edges have been asked for, with their part of the assembly.
        let mut granted = 0;
        for block in &mut sets.blocks {
            let most = layout.pattern.edges.len() + SHORT * rows.spans(block.rows.clone()).len();
            if most > granted && block.rows.end > linear {
                granted = most + most / 2;
                require_memory("the Newton system", 32.0 * granted as f64)?;
            }
            let touched = RefCell::new(Vec::new());
            let columns =
                LazyCell::new(|| densest_first(&rows, &block.rows, &mut local.borrow_mut(), &mut touched.borrow_mut()));
            let entries = Entries { row_start: &rows.start[block.rows.start..=block.rows.end], columns: &columns };
            let form = match block.set.bind(entries) {
                Shape::Zero | Shape::Diagonal => Form::Linear,
                Shape::Terms(groups) => {
                    layout.add_groups(data, &rows, block.rows.start, &groups, &mut local.borrow_mut())?
                }
                Shape::Dense => {
                    let (columns, touched) = (columns.clone(), touched.take());
                    touched.iter().for_each(|&col| layout.pattern.zero_diagonal[col as usize] = false);
                    layout.pattern.cliques.push(touched);
                    Form::Dense { clique: layout.pattern.cliques.len() - 1, columns }
                }
            };
            layout.forms.push(form);
        }
        Ok(layout)
    }

    /// Calls `visit` with the two unknowns and the value of each entry that never changes: first those of `P` off its
    /// diagonal, and then those of the linear rows.
    #[inline]
    pub fn each_constant(&self, data: &StandardForm, mut visit: impl FnMut(u32, u32, f64)) {
        let above = data.p.entries().filter(|(row, col, _)| row != col);
        above.for_each(|(row, col, value)| visit(row as u32, col as u32, value));
        for col in 0..if self.kept.is_empty() { 0 } else { data.c.len() } {
            for (row, value) in data.a.column(col) {
                match self.nodes.get(row) {
                    Some(&BOUND) => {}
                    Some(&node) => visit(node, col as u32, value),
                    None => break,
                }
            }
        }
    }

    fn add_node(&mut self, positive: bool, zero_diagonal: bool) -> u32 {
        self.pattern.positive.push(positive);
        self.pattern.zero_diagonal.push(zero_diagonal);
        self.pattern.positive.len() as u32 - 1
    }

    fn add_groups(
        &mut self,
        data: &StandardForm,
        rows: &Sparse,
        first_row: usize,
        groups: &[Group],
        local: &mut [u32],
    ) -> Result<Form> {
        let (mut assembly, mut entries, mut touched) = (Assembly::default(), Vec::new(), Vec::new());
        // Growing by steps would touch twice the memory.
        let most = |group: &Group| {
            let (first, terms) = (first_row + group.first as usize, group.terms as usize);
            let count = rows.spans(first..first + group.rows as usize).len();
            if count <= SHORT.max(SHORT_FOR_EACH_TERM * terms) { count * (count + 1) / 2 } else { count }
        };
        assembly.capacity = groups.iter().map(most).sum::<usize>().min(MOST_RESERVED);
        self.pattern.edges.reserve(assembly.capacity);
        let mut first_nodes = Vec::with_capacity(groups.len());
        for (k, group) in groups.iter().enumerate() {
            first_nodes.push(self.pattern.positive.len() as u32);
            if let Some(entries) = absorbable(data, rows, first_row, group) {
                self.pattern.zero_diagonal[entries[0].1 as usize] = false;
                self.absorbed.push(Absorbed::new(self.forms.len(), assembly.numbers, entries));
                assembly.numbers += group.rows as usize;
                continue;
            }
            let span = rows.span(first_row + group.first as usize);
            if (group.rows, group.terms, group.subtracted_from, span.len()) == (1, 1, 0, 1) {
                // Most groups of a large problem are such, and add to one diagonal entry.
                let (col, value) = (rows.index[span.start], rows.values[span.start]);
                assembly.add(*group, &[Entry { row: 0, col: 0, value }], 1, true, self.pattern.edges.len());
                self.pattern.zero_diagonal[col as usize] = false;
                self.pattern.edges.push((col, col));
                continue;
            }
            entries.clear();
            for row in 0..group.rows {
                for (col, value) in rows.column(first_row + (group.first + row) as usize) {
                    entries.push(Entry { row, col: local_index(col, local, &mut touched), value });
                }
            }
            let (terms, subtracted) = (group.terms as usize, group.subtracted_from > 0);
            // A subtracted term must come after those that outweigh it, or its pivots could have either sign.
            let earlier = first_nodes[k - group.subtracted_from as usize]..first_nodes[k];
            let folded = touched.len() <= SHORT.max(SHORT_FOR_EACH_TERM * terms) && earlier.is_empty();
            let edges = touched.len() * if folded { touched.len() / 2 + 1 } else { terms };
            let bytes = 60 * edges + 16 * terms * group.rows as usize;
            if bytes > LEAST_CHECKED_BYTES {
                require_memory("the Newton system", bytes as f64)?;
            }
            assembly.add(*group, &entries, touched.len(), folded, self.pattern.edges.len());
            if folded {
                // Each term can give one variable a pivot. Those with the fewest other chances get them.
                for _ in 0..if subtracted { 0 } else { terms } {
                    let zero_diagonal =
                        touched.iter().map(|&col| col as usize).filter(|&col| self.pattern.zero_diagonal[col]);
                    let Some(col) = zero_diagonal.min_by_key(|&col| data.a.span(col).len()) else { break };
                    self.pattern.zero_diagonal[col] = false;
                }
                for (i, &col) in touched.iter().enumerate() {
                    self.pattern.edges.extend(touched[..=i].iter().map(|&other| (col, other)));
                }
            } else {
                for _ in 0..terms {
                    let node = self.add_node(subtracted, false);
                    self.pattern.edges.extend(touched.iter().map(|&col| (node, col)));
                }
                if terms > 1 {
                    // One term may miss a variable, as those of a triangular root do. Only all together give it a pivot.
                    let last = self.pattern.positive.len() as u32 - 1;
                    self.pattern.partial.extend(first_nodes[k]..last);
                    self.pattern.follows.push((last, first_nodes[k]..last));
                    // A variable that has a row of a small set to itself would go before the terms, and its pivot may be
                    // so small that their diagonal is lost.
                    for alone in entries
                        .chunk_by(|a, b| a.row == b.row)
                        .filter(|row| row.len() == 1 && group.rows == group.terms)
                    {
                        self.pattern.zero_diagonal[touched[alone[0].col as usize] as usize] = true;
                    }
                }
                if !earlier.is_empty() {
                    self.pattern.follows.push((first_nodes[k], earlier));
                }
            }
            touched.drain(..).for_each(|col| local[col as usize] = u32::MAX);
        }
        assembly.shrink();
        Ok(Form::Terms(assembly))
    }
}

/// The entries of a long term for [`Absorbed`], if a variable stands in its first row and nowhere else.
#[inline]
fn absorbable(data: &StandardForm, rows: &Sparse, first_row: usize, group: &Group) -> Option<Vec<(u32, u32, f64)>> {
    (group.owns_first_row && group.rows as usize > SHORT && data.p.nonzeros() == 0).then_some(())?;
    let first = first_row + group.first as usize;
    let own = rows.column(first).position(|(col, _)| data.a.span(col).len() == 1)?;
    let mut entries = Vec::with_capacity(rows.spans(first..first + group.rows as usize).len());
    for row in 0..group.rows {
        entries.extend(rows.column(first + row as usize).map(|(col, value)| (row, col as u32, value)));
    }
    entries.swap(0, own);
    Some(entries)
}

/// The place of `col` in `touched`, to which it is added if it is new.
#[inline]
fn local_index(col: usize, local: &mut [u32], touched: &mut Vec<u32>) -> u32 {
    if local[col] == u32::MAX {
        local[col] = touched.len() as u32;
        touched.push(col as u32);
    }
    local[col]
}

/// The columns of the rows `span`, those with the most entries first. Their variables go to `touched`.
fn densest_first(rows: &Sparse, span: &Range<usize>, local: &mut [u32], touched: &mut Vec<u32>) -> Sparse {
    let mut counts = Vec::new();
    let entries = rows.spans(span.clone());
    for &col in &rows.index[entries.clone()] {
        let place = local_index(col as usize, local, touched) as usize;
        counts.resize(touched.len(), 0u32);
        counts[place] += 1;
    }
    touched.sort_by_key(|&col| std::cmp::Reverse(counts[local[col as usize] as usize]));
    touched.iter().enumerate().for_each(|(place, &col)| local[col as usize] = place as u32);
    let start = rows.start[span.start..=span.end].iter().map(|start| start - entries.start as u32).collect();
    let index = rows.index[entries.clone()].iter().map(|&col| local[col as usize]).collect();
    let block = Sparse { rows: touched.len(), start, index, values: rows.values[entries].to_vec() };
    touched.iter().for_each(|&col| local[col as usize] = u32::MAX);
    block.transpose()
}
