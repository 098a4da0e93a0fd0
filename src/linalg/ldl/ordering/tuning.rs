//! The tuned numbers of the ordering.
//!
//! The problems on which they were tuned are not on record, so each says only what it does.

// The choice of method.

/// Dissection is tried when one factorisation needs this many multiply-adds for each node and edge of the graph; below
/// that, finding the order costs more than it can save.
pub(super) const DISSECTION_WORK: f64 = 750.0;
/// A step of conjugate gradients takes as long as this many multiply-adds of a factorisation, for each node and edge.
pub(super) const CG_STEP_WORK: f64 = 30.0;
/// Conjugate gradients are tried if one factorisation costs as much as this many of their steps.
pub(super) const MIN_CG_STEPS: usize = 10;
/// A node with a zero diagonal chooses its match among the first so many neighbours that are free.
pub(super) const MAX_COMPARED_MATCHES: usize = 32;

// Approximate minimum degree (AMD).

/// A node is dense, and is ordered last, if its degree exceeds both this and [`DENSE_OVER_MEAN`] times the mean.
pub(super) const DENSE_DEGREE: f64 = 600.0;
/// See [`DENSE_DEGREE`].
pub(super) const DENSE_OVER_MEAN: f64 = 50.0;
/// A node is also dense if its degree exceeds this times the square root of the number of nodes.
pub(super) const DENSE_OVER_SQRT: f64 = 10.0;

// Multiple elimination.

/// A round that eliminates less than this fraction of the nodes does not pay for building the new graph.
pub(super) const MIN_ELIMINATED: f64 = 0.15;
/// No round is run on a graph with at most this many nodes.
pub(super) const MIN_ROUND_NODES: usize = 200;
/// The longest adjacency list that is kept up to date while nodes of degree two are eliminated.
pub(super) const MAX_TRACKED_DEGREE: u32 = 24;
/// A node is locally minimal if each neighbour has at least this many times its degree.
pub(super) const NEIGHBOUR_DEGREE_RATIO: u32 = 3;
/// The highest degree in an independent set that is eliminated at once.
pub(super) const MAX_INDEPENDENT_DEGREE: usize = 8;
/// Above this many nodes, one sequential pass is faster than the random accesses of AMD, and gives about the same fill.
pub(super) const LARGE_GRAPH: usize = 2048;
/// A smaller graph gets that pass if the square of some degree exceeds this times the number of nodes.
pub(super) const HIGH_DEGREE_SQUARED: usize = 25;
/// A round is abandoned if it multiplies the number of edges by more than this.
pub(super) const MAX_EDGE_GROWTH: usize = 3;
/// Bitsets build the new graph if this many nodes are eliminated for each that stays.
pub(super) const BITSET_ELIMINATED_RATIO: usize = 4;
/// They also do from this mean degree on.
pub(super) const BITSET_MEAN_DEGREE: usize = 32;

// Bisection. The load of a column is 1, plus its entries, plus its weighted multiply-adds.

/// The fewest entries in the halves together.
pub(super) const MIN_BISECTED_ENTRIES: f64 = 2e4;
/// With more multiply-adds for each entry than this, subtrees and dense kernels use the threads better.
pub(super) const MAX_BISECTED_WORK: f64 = 60.0;
/// The time of a multiply-add, relative to the time of everything else that is done with an entry.
pub(super) const WORK_WEIGHT: f64 = 0.02;
/// The largest fraction of the load that one half may have.
pub(super) const MAX_HALF_LOAD: f64 = 0.62;
/// Subtrees with more than this fraction of the load are assigned first, the largest first.
pub(super) const LARGE_SUBTREE: f64 = 0.05;
/// The factor by which eliminating a band from both ends may increase the work.
pub(super) const MAX_REORDERING_LOSS: f64 = 1.1;
/// The largest size of the dense separator, as a fraction of the entries of the halves.
pub(super) const MAX_SEPARATOR_ENTRIES: f64 = 0.5;
/// The most work that its explicit zeros may add, as a fraction of the work of the halves.
pub(super) const MAX_SEPARATOR_PADDING: f64 = 0.5;
