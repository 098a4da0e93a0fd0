//! The quasi-definite matrix `[P + A'HA, B'; B, -W]`, where `B` holds the linear rows and `W` their inverse scaling.

use std::mem::take;

use generativity::make_guard;

use super::assembly::Assembly;
use super::constants::Constants;
use super::layout::{Bound, Form, Layout};
use super::ordering::Ordering;
use super::refiner::Weights;
use super::tuning::{
    FEW_LOST, FIRST_PERTURBATION, LARGE_FACTOR_COST, LARGEST_PERTURBATION, MAX_KEPT_ENTRIES, OWN_DIAGONAL, SLOT_COST,
};
use super::window::Window;
use crate::linalg::dense::square_mut;
use crate::linalg::ldl::{self, Factor, Symbolic};
use crate::machine::Threads;
use crate::model::{Error, Result, require_memory};
use crate::sets::{Product, StandardForm};

/// What the matrix has outside the eliminated sets.
struct Entries {
    constants: Constants,
    diagonal_slots: Vec<u32>,
    /// For each variable, whether its pivot may be nothing but the regularisation.
    zero_diagonal: Vec<bool>,
    /// For each unknown, whether its pivot is positive.
    positive: Vec<bool>,
}

/// The static regularisation: what is added to the diagonal of the variables, and taken from that of the linear rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Shift {
    pub variables: f64,
    pub rows: f64,
}

/// A set's dense block, computed apart so that sets can work side by side.
#[derive(Default)]
struct DenseBlock {
    values: Vec<f64>,
    /// Its variables as `(place, index in the block)`, by place.
    order: Vec<(u32, u32)>,
}

pub(super) struct Kkt {
    /// `W`: the inverse scaling of each linear row, 0 for an equality.
    pub inverse_scaling: Vec<f64>,
    /// A factor on the regularisation of the unknowns that have no other diagonal entry.
    pub regularisation_factor: f64,
    /// That regularisation in the present factor.
    shift: Shift,
    /// The part by which each diagonal entry is raised; 0 until a factorisation has broken down.
    perturbation: f64,
    pub ordering: Ordering,
    /// Whether this is a small matrix of linear rows alone whose pattern has come before, and so may come again.
    pub is_kept: bool,
    /// For such a matrix, the scaling and the regularisation of the present factor.
    factored_with: Vec<f64>,
    factor: Factor,
    layout: Layout,
    entries: Entries,
    shares: Vec<DenseBlock>,
    /// `value / W` of each bound.
    bound_weights: Vec<f64>,
    /// Room for two numbers of each unknown.
    pub permuted: Vec<f64>,
    /// Room for the terms of a set, for each half of the factor.
    scratch: [Vec<f64>; 2],
    positions: Vec<u32>,
}

impl Kkt {
    pub fn new(data: &StandardForm, mut layout: Layout, ordering: Ordering, threads: &Threads) -> Result<Self> {
        let (pattern, symbolic) = (take(&mut layout.pattern), &ordering.symbolic);
        let is_kept = ordering.is_reused
            && data.linear_rows() == data.b.len()
            && data.a.nonzeros() + layout.quadratic + pattern.positive.len() <= MAX_KEPT_ENTRIES;
        let bytes = 8.0 * symbolic.size() as f64
            + pattern.clique_bytes()
            + (12 * pattern.edges.len() + 8 * layout.fixed) as f64;
        if symbolic.size() > u32::MAX as usize {
            return Err(Error::OutOfMemory { purpose: "the factor of the Newton system", bytes });
        }
        // A third more covers the products that update the factor.
        let bytes = 1.3 * bytes + data.working_bytes();
        require_memory("the factor of the Newton system", bytes + threads.reserve(bytes))?;
        // A diagonal entry that comes of P alone may cancel, unless P is diagonal there.
        let mut zero_diagonal = pattern.zero_diagonal[..data.c.len()].to_vec();
        for &(row, col) in &pattern.edges[..layout.quadratic] {
            (zero_diagonal[row as usize], zero_diagonal[col as usize]) = (true, true);
        }
        layout.bounds.iter().for_each(|bound| zero_diagonal[bound.col as usize] = false);
        let slots = into_slots(pattern.edges, symbolic, threads);
        let assemblies: Vec<&mut Assembly> = layout.forms.iter_mut().filter_map(Form::assembly).collect();
        let room = assemblies.iter().map(|assembly| assembly.numbers + assembly.room).max().unwrap_or(0);
        assemblies.into_iter().for_each(|assembly| assembly.place(|edge| slots[edge as usize].0));
        let share = |form: &Form| match form {
            Form::Linear | Form::Terms(_) => DenseBlock::default(),
            Form::Dense { clique, .. } => {
                let mut order: Vec<(u32, u32)> =
                    pattern.cliques[*clique].iter().map(|&col| symbolic.place[col as usize]).zip(0..).collect();
                order.sort_unstable();
                DenseBlock { values: vec![0.0; order.len() * order.len()], order }
            }
        };
        let shares = layout.forms.iter().map(share).collect();
        let nodes = pattern.positive.len();
        let factor = Factor::new(symbolic.clone(), pattern.positive.iter().copied(), threads.clone());
        let entries = Entries {
            constants: Constants::new(data, &layout, slots[..layout.fixed].iter().map(|slot| slot.0), symbolic),
            diagonal_slots: (0..nodes as u32).map(|node| symbolic.slot(node, node) as u32).collect(),
            zero_diagonal,
            positive: pattern.positive,
        };
        let scratch = [if symbolic.middle() > 0 { room } else { 0 }, room].map(|room| vec![0.0; room]);
        Ok(Self {
            inverse_scaling: vec![0.0; data.linear_rows()],
            regularisation_factor: 1.0,
            shift: Shift::default(),
            perturbation: 0.0,
            shares,
            bound_weights: vec![0.0; layout.bounds.len()],
            permuted: vec![0.0; 2 * symbolic.places()],
            scratch,
            positions: Vec::new(),
            ordering,
            is_kept,
            factored_with: Vec::new(),
            factor,
            layout,
            entries,
        })
    }

    /// Prepares the matrix for reuse with other `threads`, and resets the regularisation that refinement has adapted.
    pub fn pass_to(&mut self, threads: Threads) {
        self.regularisation_factor = 1.0;
        self.factor.use_threads(threads);
    }

    /// See [`Symbolic::fill`].
    pub fn fill(&self) -> ldl::Fill {
        self.factor.symbolic.fill
    }

    pub fn is_iterative(&self) -> bool {
        self.factor.symbolic.is_iterative()
    }

    /// Whether a factorisation takes long, and has neither dense blocks nor conjugate gradients.
    pub fn is_large_and_sparse(&self) -> bool {
        self.factor.cost > LARGE_FACTOR_COST
            && !self.is_iterative()
            && self.shares.iter().all(|share| share.order.is_empty())
    }

    /// About how many nanoseconds a factorisation takes.
    pub fn factor_cost(&self) -> f64 {
        self.factor.cost
    }

    /// The same for a solve.
    pub fn solve_cost(&self) -> f64 {
        0.8 * self.factor.values.len() as f64 + 10.0 * self.entries.diagonal_slots.len() as f64
    }

    /// Lets conjugate gradients, if there are any, leave `factor` times as much of their residual, within limits.
    pub fn relax(&mut self, factor: f64) {
        const FINEST: f64 = 1e-5;
        const COARSEST: f64 = 1e-2;
        let wanted = factor * self.factor.accuracy;
        self.factor.accuracy = if wanted > FINEST { wanted.min(COARSEST) } else { FINEST };
    }

    /// Takes the sets' present scaling of the linear rows.
    pub fn read_linear_rows(&mut self, sets: &Product) {
        for (block, form) in sets.blocks.iter().zip(&self.layout.forms) {
            if let Form::Linear = form {
                block.set.terms(&mut self.inverse_scaling[block.rows.clone()]);
            }
        }
    }

    /// Factors with that and the other sets' present scaling.
    pub fn factorise(&mut self, sets: &mut Product, shift: Shift) {
        if self.shares.iter().any(|share| !share.order.is_empty()) {
            let tasks = sets.blocks.iter_mut().zip(&self.layout.forms).zip(&mut self.shares);
            sets.threads.each(sets.shared_cost, tasks, |((block, form), share)| {
                if let Form::Dense { columns, .. } = form {
                    block.set.schur(columns, square_mut(&mut share.values, share.order.len()));
                }
            });
        }
        self.shift = Shift {
            variables: shift.variables * self.regularisation_factor,
            rows: shift.rows * self.regularisation_factor,
        };
        if self.is_kept {
            // A warm start begins with the active rows with which the last solve ended.
            let regularisation = [shift.variables, shift.rows, self.regularisation_factor];
            if self.factored_with.strip_suffix(&regularisation) == Some(&self.inverse_scaling) {
                return;
            }
            self.factored_with.clear();
            self.factored_with.extend(self.inverse_scaling.iter().chain(&regularisation));
        }
        loop {
            self.assemble(sets, shift);
            if self.perturbation > 0.0 {
                self.entries
                    .diagonal_slots
                    .iter()
                    .for_each(|&slot| self.factor.values[slot as usize] *= 1.0 + self.perturbation);
            }
            let lost = self.factor.factorise(self.permuted.as_chunks_mut().0);
            let dense: usize = self.shares.iter().map(|share| share.order.len()).max().unwrap_or(0);
            if dense == 0 || lost <= FEW_LOST.max(dense / 100) || self.perturbation >= LARGEST_PERTURBATION {
                return;
            }
            self.perturbation = (100.0 * self.perturbation).max(FIRST_PERTURBATION);
        }
    }

    /// The error that the regularisation alone leaves in the dual and the primal equations, with these `weights`.
    pub fn bias(&self, dx: &[f64], dy: &[f64], weights: Weights) -> f64 {
        let variables: f64 = dx
            .iter()
            .zip(&self.entries.zero_diagonal)
            .filter(|(_, zero_diagonal)| **zero_diagonal)
            .map(|(dx, _)| dx * dx)
            .sum();
        let rows: f64 = dy
            .iter()
            .zip(&self.inverse_scaling)
            .take_while(|(_, inverse)| **inverse == 0.0)
            .map(|(dy, _)| dy * dy)
            .sum();
        (weights.dual * self.shift.variables * variables.sqrt()).hypot(weights.primal * self.shift.rows * rows.sqrt())
    }

    fn assemble(&mut self, sets: &Product, shift: Shift) {
        for (&Bound { row, value, .. }, weight) in self.layout.bounds.iter().zip(&mut self.bound_weights) {
            *weight = value / self.inverse_scaling[row as usize];
        }
        let (mut values, mut scratch) = (take(&mut self.factor.values), take(&mut self.scratch));
        let (mut absorbed, middle) = (take(&mut self.layout.absorbed), self.factor.symbolic.middle());
        let (front, back) = values.split_at_mut(middle);
        let halves = [(0, front, &mut [][..]), (middle, back, &mut absorbed[..])];
        let halves = halves.into_iter().zip(&mut scratch).enumerate().skip(usize::from(middle == 0));
        sets.threads.each_briefly(halves, |(half, ((first, values, absorbed), scratch))| {
            let mut window = Window { first, values };
            self.entries.constants.write(half, &mut window);
            self.assemble_diagonal(shift, &mut window);
            let mut absorbed = absorbed.iter_mut().peekable();
            for (k, (form, block)) in self.layout.forms.iter().zip(&sets.blocks).enumerate() {
                let Form::Terms(assembly) = form else { continue };
                if assembly.meets(&window) || absorbed.peek().is_some_and(|term| term.block == k) {
                    let (terms, room) = scratch.split_at_mut(assembly.numbers);
                    block.set.terms(terms);
                    assembly.run(terms, room, &mut window);
                    std::iter::from_fn(|| absorbed.next_if(|term| term.block == k)).for_each(|term| term.take(terms));
                }
            }
        });
        for share in &self.shares {
            add_dense(&self.factor.symbolic, share, &mut self.positions, &mut values);
        }
        (self.factor.values, self.scratch, self.layout.absorbed) = (values, scratch, absorbed);
    }

    /// Fills in the diagonal, but for what comes of the eliminated sets' scaling.
    fn assemble_diagonal(&self, shift: Shift, window: &mut Window<'_>) {
        let layout = &self.layout;
        let (of_variables, rest) = self.entries.diagonal_slots.split_at(self.entries.zero_diagonal.len());
        let (of_rows, of_terms) = rest.split_at(layout.kept.len());
        let [own, adapted] = [OWN_DIAGONAL, self.regularisation_factor];
        for (&slot, &is_zero) in of_variables.iter().zip(&self.entries.zero_diagonal) {
            window.set(slot, shift.variables * if is_zero { adapted } else { own });
        }
        of_variables.iter().zip(&layout.diagonal).for_each(|(&slot, &entry)| window.add(slot, entry));
        for (&slot, &row) in of_rows.iter().zip(&layout.kept) {
            let inverse = self.inverse_scaling[row as usize];
            window.set(slot, -inverse - shift.rows * if inverse == 0.0 { adapted } else { own });
        }
        for (&slot, &is_positive) in of_terms.iter().zip(&self.entries.positive[of_variables.len() + of_rows.len()..]) {
            window.set(slot, if is_positive { 1.0 } else { -1.0 });
        }
        for (&Bound { col, value, .. }, weight) in layout.bounds.iter().zip(&self.bound_weights) {
            window.add(of_variables[col as usize], value * weight);
        }
    }

    /// Solves in place for `R` right-hand sides, each the variables' part followed by the linear rows'.
    /// False, with the sides as they were, if conjugate gradients ran out of steps.
    pub fn solve<const R: usize>(&mut self, sides: &mut [&mut [f64]; R]) -> bool {
        for (r, side) in sides.iter_mut().enumerate() {
            self.layout.absorbed.iter_mut().for_each(|term| term.reduce(r, side));
        }
        let is_solved = self.solve_with_factor(sides);
        for (r, side) in sides.iter_mut().enumerate() {
            self.layout
                .absorbed
                .iter()
                .for_each(|term| if is_solved { term.complete(r, side) } else { term.restore(r, side) });
        }
        is_solved
    }

    fn solve_with_factor<const R: usize>(&mut self, sides: &mut [&mut [f64]; R]) -> bool {
        let (symbolic, layout, n) = (self.factor.symbolic.clone(), &self.layout, self.entries.zero_diagonal.len());
        make_guard!(guard);
        let (places, bound) = symbolic.place.with_bound(guard);
        let (of_variables, rest) = places.split_at(n);
        let (of_rows, of_terms) = rest.split_at(layout.kept.len());
        let permuted = &mut self.permuted.as_chunks_mut::<R>().0[..symbolic.places()];
        let (x, linear) = (bound.check_mut(permuted), self.inverse_scaling.len());
        let sides = sides.each_mut().map(
            #[inline(always)]
            |side| side[..n + linear].split_at_mut(n),
        );
        of_terms.iter().for_each(|&place| x[place] = [0.0; R]);
        (0..n).for_each(|col| x[of_variables[col]] = std::array::from_fn(|r| sides[r].0[col]));
        for (&Bound { row, col, .. }, weight) in layout.bounds.iter().zip(&self.bound_weights) {
            let entry = &mut x[of_variables[col as usize]];
            *entry = std::array::from_fn(|r| entry[r] + weight * sides[r].1[row as usize]);
        }
        for (&place, &row) in of_rows.iter().zip(&layout.kept) {
            x[place] = std::array::from_fn(|r| sides[r].1[row as usize]);
        }
        if !self.factor.solve(permuted) {
            return false;
        }
        let x = bound.check(permuted);
        (0..n).for_each(|col| (0..R).for_each(|r| sides[r].0[col] = x[of_variables[col]][r]));
        for (&place, &row) in of_rows.iter().zip(&layout.kept) {
            (0..R).for_each(|r| sides[r].1[row as usize] = x[place][r]);
        }
        for &Bound { row, col, value } in &layout.bounds {
            let (row, solved) = (row as usize, x[of_variables[col as usize]]);
            let solved: [f64; R] =
                std::array::from_fn(|r| (value * solved[r] - sides[r].1[row]) / self.inverse_scaling[row]);
            (0..R).for_each(|r| sides[r].1[row] = solved[r]);
        }
        true
    }
}

/// The `edges`, each with its slot among the factor's values in place of its first node.
fn into_slots(mut edges: Vec<(u32, u32)>, symbolic: &Symbolic, threads: &Threads) -> Vec<(u32, u32)> {
    const CHUNK: usize = 4096;
    let slots = ldl::Slots::new(symbolic);
    threads.each(SLOT_COST * edges.len() as f64, edges.chunks_mut(CHUNK), |edges| slots.find(edges));
    edges
}

/// Adds a dense block to the factor's values.
fn add_dense(symbolic: &Symbolic, share: &DenseBlock, positions: &mut Vec<u32>, values: &mut [f64]) {
    let (size, mut known) = (share.order.len(), None);
    positions.resize(positions.len().max(size), 0);
    for (k, &(place, j)) in share.order.iter().enumerate() {
        let (start, rows) = symbolic.column(place);
        // Columns of one supernode have the same rows.
        if known.replace(rows[0]) != Some(rows[0]) {
            let mut position = 0;
            for (&(row, _), found) in share.order[k..].iter().zip(&mut positions[k..]) {
                position += rows[position..].iter().take_while(|&&other| other < row).count();
                *found = position as u32;
            }
        }
        let column = &mut values[start..start + rows.len()];
        for (&(_, i), &position) in share.order[k..].iter().zip(&positions[k..]) {
            column[position as usize] += share.values[i.min(j) as usize * size + i.max(j) as usize];
        }
    }
}
