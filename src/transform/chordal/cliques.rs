//! The cliques into which a sparse semidefinite block is best split, by the predicted cost of an iteration.

use super::matrix::Matrix;
use super::tuning::{
    COST_ORDER_CUBED, COST_ORDER_SQUARED, COST_PER_BLOCK, COST_SCHUR_CUBED, COST_SCHUR_SQUARED, MAX_COST_RATIO,
    MAX_DENSITY, MIN_ORDER,
};
use crate::linalg::ldl::{self, Pattern};
use crate::machine::Threads;
use crate::model::Clique;

/// The cliques of a chordal graph that holds a pattern, children first.
pub(super) struct CliqueTree {
    pub cliques: Vec<Clique>,
    /// About the nanoseconds of an iteration with them.
    pub cost: f64,
    /// Whether that is enough less than with the whole block.
    pub pays: bool,
}

/// What the cost of a clique depends on.
#[derive(Clone, Copy)]
struct Size {
    order: f64,
    /// The entries of `A` that fall to it, and the new variables of its overlaps.
    entries: f64,
    overlaps: f64,
}

impl Size {
    /// About the nanoseconds of one iteration: the block's own products, then building and factoring its Schur block.
    fn cost(self, variables: f64, is_complex: bool) -> f64 {
        let (parts, multiplications) = if is_complex { (2.0, 4.0) } else { (1.0, 1.0) };
        let touched = self.entries.min(variables) + self.overlaps;
        COST_PER_BLOCK
            + self.order.powi(2) * (parts * COST_ORDER_SQUARED + multiplications * COST_ORDER_CUBED * self.order)
            + touched.powi(2) * (parts * COST_SCHUR_SQUARED + COST_SCHUR_CUBED * touched)
    }
}

/// The cliques of the connected `members` of `matrix`, children first, or `None` if splitting does not pay.
pub(super) fn paying_cliques(matrix: &Matrix<'_>, members: &[usize], variables: usize) -> Option<Vec<Clique>> {
    let n = members.len();
    let limit = (0.5 * MAX_DENSITY * (n * n) as f64) as usize;
    let pairs = (0..n).flat_map(|j| (j..n).map(move |i| (i, j)));
    let pairs = pairs.filter(|&(i, j)| matrix.has(members[i], members[j])).map(|(i, j)| (i as u32, j as u32));
    let edges: Vec<(u32, u32)> = pairs.take(if n < MIN_ORDER { 0 } else { limit + 1 }).collect();
    if edges.is_empty() || edges.len() > limit {
        return None;
    }
    let entries = |&(i, j): &(u32, u32)| matrix.entries[members[j as usize] * matrix.n + members[i as usize]];
    let entries: Vec<u32> = edges.iter().map(entries).collect();
    let tree = clique_tree(members, edges, &entries, variables, matrix.is_complex);
    tree.pays.then_some(tree.cliques)
}

/// The tree for a pattern whose `edges` count among the `members`, each with its number of entries of `A`.
pub(super) fn clique_tree(
    members: &[usize],
    edges: Vec<(u32, u32)>,
    edge_entries: &[u32],
    variables: usize,
    is_complex: bool,
) -> CliqueTree {
    let n = members.len();
    let pattern = Pattern { edges, zero_diagonal: vec![false; n], ..Pattern::default() };
    let symbolic = ldl::analyse(&pattern, &Threads::new(1), |_| false);
    let (mut member_at, mut entries) = (vec![0; n], vec![0.0; n]);
    symbolic.place.iter().zip(members).for_each(|(&place, &member)| member_at[place as usize] = member);
    for (&(i, j), &count) in pattern.edges.iter().zip(edge_entries) {
        entries[symbolic.place[i as usize].min(symbolic.place[j as usize]) as usize] += f64::from(count);
    }
    let (mut cliques, mut sizes) = (Vec::new(), Vec::new());
    let named = |places: &[u32]| places.iter().map(|&place| member_at[place as usize]).collect();
    let overlap = |clique: &Clique| {
        let order = clique.shared.len();
        (if is_complex { order * order } else { order * (order + 1) / 2 }) as f64
    };
    for (own, shared, parent) in symbolic.tree() {
        let clique = Clique { own: named(own), shared: named(shared), parent };
        let entries = own.iter().map(|&place| entries[place as usize]).sum();
        sizes.push(Size { order: (own.len() + shared.len()) as f64, entries, overlaps: overlap(&clique) });
        cliques.push(clique);
    }
    let last = cliques.len() - 1;
    // The roots of other components hang from the last clique, and share nothing with it.
    cliques.iter_mut().filter(|clique| clique.shared.is_empty()).for_each(|root| root.parent = last);
    cliques[..last].iter().for_each(|clique| sizes[clique.parent].overlaps += overlap(clique));
    let cost = |size: Size| size.cost(variables as f64, is_complex);
    // Each clique joins its parent if the two cost less as one. That changes what pays for others, so it is repeated.
    let mut merged = true;
    while std::mem::take(&mut merged) {
        for k in 0..last {
            while cliques[cliques[k].parent].own.is_empty() {
                cliques[k].parent = cliques[cliques[k].parent].parent;
            }
            let (parent, child, above) = (cliques[k].parent, sizes[k], sizes[cliques[k].parent]);
            let overlaps = above.overlaps + child.overlaps - 2.0 * overlap(&cliques[k]);
            let joined = Size {
                order: above.order + cliques[k].own.len() as f64,
                entries: above.entries + child.entries,
                overlaps,
            };
            if !cliques[k].own.is_empty() && cost(joined) <= cost(child) + cost(above) {
                let own = std::mem::take(&mut cliques[k].own);
                cliques[parent].own.extend(own);
                (sizes[parent], merged) = (joined, true);
            }
        }
    }
    let alive = || (0..=last).filter(|&k| !cliques[k].own.is_empty());
    let whole = Size { order: n as f64, entries: entries.iter().sum(), overlaps: 0.0 };
    let total: f64 = alive().map(|k| cost(sizes[k])).sum();
    let mut index = vec![0; last + 1];
    alive().enumerate().for_each(|(new, old)| index[old] = new);
    let alive = cliques.into_iter().filter(|clique| !clique.own.is_empty());
    let cliques = alive.map(|clique| Clique { parent: index[clique.parent], ..clique }).collect();
    CliqueTree { cliques, cost: total, pays: total < MAX_COST_RATIO * cost(whole) }
}
