//! The order of elimination: minimum degree or nested dissection, whichever predicts less work.

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::graph::{Lists, NONE};
use super::peel::peel;
use super::small;
use super::tree::Tree;

/// Dissection is tried when one factorisation needs this many multiply-adds for each node and edge of the graph;
/// below that, finding the order costs more than it can save.
const DISSECTION_WORK: f64 = 750.0;

/// A step of conjugate gradients takes as long as this many multiply-adds of a factorisation, for each node and edge.
const STEP_WORK: f64 = 30.0;
/// They are tried if a factorisation pays for this many steps.
const FEWEST_STEPS: usize = 10;

/// A node with more neighbours than this, and than 50 times the mean, counts as dense however large the graph.
const LONG_LIST: f64 = 600.0;

/// Where a symmetric matrix has entries, and what limits the order of its pivots.
#[derive(Default)]
pub(crate) struct Pattern {
    /// Entries, in either triangle. They may repeat.
    pub edges: Vec<(u32, u32)>,
    /// Sets of nodes that form a dense block. None of them is hollow.
    pub cliques: Vec<Vec<u32>>,
    /// For each node, whether its diagonal is zero. It then waits for a neighbour that gives it a pivot.
    pub hollow: Vec<bool>,
    /// For each node, the sign of its pivot; only a neighbour of the other sign gives one. May be empty if none is hollow.
    pub positive: Vec<bool>,
    /// The nodes whose entries may be 0. They give a neighbour a pivot only together with the next node, which follows them.
    pub partial: Vec<u32>,
    /// Whether the values may keep the matrix well conditioned, so that conjugate gradients are worth a try.
    pub may_iterate: bool,
    /// `(node, earlier)`: the node must follow all of the range `earlier`.
    pub follows: Vec<(u32, std::ops::Range<u32>)>,
}

impl Pattern {
    /// About how many bytes the analysis takes.
    pub fn bytes(&self) -> f64 {
        let dominant = self.dominant_clique();
        let cliques = self.cliques.iter().enumerate().filter(|&(k, _)| Some(k) != dominant);
        let pairs: f64 = cliques.map(|(_, clique)| (clique.len() as f64).powi(2) / 2.0).sum();
        40.0 * (pairs + self.edges.len() as f64) + 150.0 * self.hollow.len() as f64
    }

    /// A hash by which to know the pattern again, without keeping it.
    pub fn fingerprint(&self) -> u64 {
        let mix = |hash: u64, &(a, b): &(u32, u32)| {
            (hash.rotate_left(29) ^ (u64::from(a) << 32 | u64::from(b))).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let (fours, rest) = self.edges.as_chunks::<4>();
        let edges = (fours.iter().fold([0; 4], |hashes, four| std::array::from_fn(|k| mix(hashes[k], &four[k]))), rest);
        let flags = |flags: &[bool]| -> Vec<u8> { flags.iter().map(|&flag| u8::from(flag)).collect() };
        let nodes = (flags(&self.hollow), flags(&self.positive), &self.partial, &self.follows);
        BuildHasherDefault::<DefaultHasher>::new().hash_one((edges, self.edges.len(), &self.cliques, nodes))
    }

    /// The steps of conjugate gradients that take as long as a factorisation with `tree`, if they are worth a try.
    pub(super) fn budget(&self, tree: &Tree, graph: &Lists) -> Option<usize> {
        let steps = (tree.work() / (STEP_WORK * (graph.len() + graph.items.len() / 2) as f64)) as usize;
        (self.may_iterate && self.cliques.is_empty() && steps >= FEWEST_STEPS).then_some(steps)
    }

    /// A clique so large that it had best come last, whole. Its edges are then never listed.
    fn dominant_clique(&self) -> Option<usize> {
        let largest = (0..self.cliques.len()).max_by_key(|&k| self.cliques[k].len())?;
        let mut covered = vec![false; self.hollow.len()];
        self.cliques.iter().flatten().for_each(|&node| covered[node as usize] = true);
        let size = self.cliques[largest].len();
        (3 * size >= 2 * covered.iter().filter(|&&seen| seen).count() && size * size >= self.edges.len())
            .then_some(largest)
    }
}

/// The order, and a graph that has the pattern's fill in it.
pub(super) fn order(pattern: &Pattern) -> (Tree, Lists) {
    let (n, dominant) = (pattern.hollow.len(), pattern.dominant_clique());
    let last: &[u32] = dominant.map_or(&[], |k| &pattern.cliques[k]);
    let mut is_last = vec![false; n];
    last.iter().for_each(|&node| is_last[node as usize] = true);
    let cliques = pattern.cliques.iter().enumerate().filter(|&(k, _)| Some(k) != dominant).map(|(_, clique)| clique);
    // Nodes that come last meet anyway.
    let pairs = cliques.flat_map(|clique| {
        let (is_last, free) = (&is_last, clique.iter().filter(|&&node| !is_last[node as usize]));
        free.flat_map(move |&a| clique.iter().filter(move |&&b| b < a || is_last[b as usize]).map(move |&b| (a, b)))
    });
    let mut edges = Cow::Borrowed(&pattern.edges[..]);
    if !pattern.cliques.is_empty() {
        // Fill completes the dominant clique from the edges of its first node.
        edges.to_mut().extend(pairs.chain(last.iter().map(|&node| (last[0], node))));
    }
    let whole = Lists::graph(n, &edges);
    let open = (!last.is_empty()).then(|| {
        edges.to_mut().retain(|&(a, b)| !is_last[a as usize] && !is_last[b as usize]);
        Lists::graph(n, &edges)
    });
    drop(edges);
    let (peeled, nodes, rest) = peel(open.as_ref().unwrap_or(&whole));
    let rest = rest.as_ref().or(open.as_ref()).unwrap_or(&whole);
    let tree = |order: Vec<u32>| {
        let order = peeled.iter().copied().chain(order.iter().map(|&node| nodes[node as usize]));
        let order: Vec<u32> = order.filter(|&node| !is_last[node as usize]).chain(last.iter().copied()).collect();
        Tree::new(&whole, postpone(pattern, &whole, &order))
    };
    if small::suits(rest) {
        return (tree(small::order(rest)), whole);
    }
    if rest.is_nearly_complete() {
        return (tree((0..nodes.len() as u32).collect()), whole);
    }
    let rest = rest.sorted();
    let mut best = tree(minimum_degree(&rest));
    let sign = |&node: &u32| pattern.positive[node as usize];
    let will_iterate =
        pattern.budget(&best, &whole).is_some() && nodes.iter().all(|node| sign(node) == sign(&nodes[0]));
    if !will_iterate
        && best.work() - (last.len() as f64).powi(3) / 6.0 > DISSECTION_WORK * (rest.len() + rest.items.len()) as f64
        && let Some(other) = dissection(&rest).map(tree)
        && other.work() < best.work()
    {
        best = other;
    }
    (best, whole)
}

fn minimum_degree(graph: &Lists) -> Vec<u32> {
    let n = graph.len();
    let matrix = SymbolicSparseColMatRef::new_checked(n, n, &graph.start, None, &graph.items);
    let (mut order, mut inverse) = (vec![0; n], vec![0; n]);
    // Minimum degree rescans a long list at each of its neighbours, so nodes of such a degree go last unseen.
    let long = (LONG_LIST.max(50.0 * graph.items.len() as f64 / n as f64) / (n as f64).sqrt()).min(10.0);
    let control = amd::Control { dense: long, ..amd::Control::default() };
    let mut memory = MemBuffer::new(amd::order_scratch::<u32>(n, graph.items.len()));
    match amd::order(&mut order, &mut inverse, matrix, control, MemStack::new(&mut memory)) {
        Ok(_) => order,
        Err(_) => (0..n as u32).collect(),
    }
}

fn dissection(graph: &Lists) -> Option<Vec<u32>> {
    let start: Vec<i32> = graph.start.iter().map(|&start| i32::try_from(start).ok()).collect::<Option<_>>()?;
    let items: Vec<i32> = graph.items.iter().map(|&item| item as i32).collect();
    let order = feral_metis::metis_order(&feral_metis::CscPattern::new(graph.len(), &start, &items)?).ok()?;
    Some(order.into_iter().map(|node| node as u32).collect())
}

/// Moves each node that may not be a pivot yet to the first place where it may.
///
/// A hollow node needs an eliminated neighbour that no other has claimed. Two that shared one would leave the second
/// with the regularisation alone as its pivot, and the growth from that would cost half the digits.
pub(super) fn postpone(pattern: &Pattern, graph: &Lists, order: &[u32]) -> Vec<u32> {
    let n = order.len();
    // How many things each node still waits for: its own turn, a neighbour if it is hollow, and those it follows.
    let mut waits: Vec<u32> = pattern.hollow.iter().map(|&hollow| 1 + u32::from(hollow)).collect();
    let mut follower = vec![NONE; n];
    for (node, earlier) in &pattern.follows {
        waits[*node as usize] += earlier.len() as u32;
        earlier.clone().for_each(|other| follower[other as usize] = *node);
    }
    let mut result: Vec<u32> = Vec::with_capacity(n);
    let mut release = |node: u32, result: &mut Vec<u32>| {
        waits[node as usize] -= 1;
        if waits[node as usize] == 0 {
            result.push(node);
        }
    };
    let mut is_partial = vec![false; n];
    pattern.partial.iter().for_each(|&node| is_partial[node as usize] = true);
    // For a node that waits for a neighbour: how many may yet come.
    let (mut hopes, mut is_done, mut is_free, mut done) = (vec![0; n], vec![false; n], vec![false; n], 0);
    for &next in order {
        release(next, &mut result);
        if pattern.hollow[next as usize] {
            let neighbours = || {
                graph
                    .of(next as usize)
                    .iter()
                    .map(|&other| other as usize)
                    .filter(|&other| pattern.positive[other] != pattern.positive[next as usize])
            };
            // The neighbour with the fewest others to serve.
            match neighbours().filter(|&other| is_free[other]).min_by_key(|&other| graph.of(other).len()) {
                Some(other) => is_free[other] = false,
                // One that waits itself may never come.
                None => {
                    hopes[next as usize] = neighbours().filter(|&other| !is_done[other] && hopes[other] == 0).count()
                }
            }
            if hopes[next as usize] == 0 {
                release(next, &mut result);
            }
        }
        while let Some(node) = result.get(done).map(|&node| node as usize) {
            done += 1;
            if follower[node] != NONE {
                release(follower[node], &mut result);
            }
            if is_partial[node] {
                continue;
            }
            for node in std::iter::once(node).chain((0..node).rev().take_while(|&other| is_partial[other])) {
                (is_done[node], is_free[node]) = (true, true);
                for &neighbour in graph.of(node) {
                    let hope = &mut hopes[neighbour as usize];
                    if *hope > 0 && pattern.positive[neighbour as usize] != pattern.positive[node] {
                        *hope = if std::mem::take(&mut is_free[node]) { 0 } else { *hope - 1 };
                        if *hope == 0 {
                            release(neighbour, &mut result);
                        }
                    }
                }
            }
        }
    }
    result.extend(order.iter().filter(|&&node| waits[node as usize] > 0));
    result
}
