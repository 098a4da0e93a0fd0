//! Bisection of a large sparse factor into two halves and a small separator, which is ordered last.
//!
//! Such a factor is limited by memory bandwidth, in its assembly and its solves too, and parallel subtrees would speed
//! up only the supernodes. Each half has its own thread, and its own copy of the separator's block.

use super::constraints::postpone;
use super::tuning::{
    LARGE_SUBTREE, MAX_BISECTED_WORK, MAX_HALF_LOAD, MAX_REORDERING_LOSS, MAX_SEPARATOR_ENTRIES, MAX_SEPARATOR_PADDING,
    MIN_BISECTED_ENTRIES, WORK_WEIGHT,
};
use crate::linalg::ldl::graph::{Lists, NONE};
use crate::linalg::ldl::pattern::Pattern;
use crate::linalg::ldl::tree::{Fill, Tree, fill_of};

/// The side of a column of the separator. The halves are sides 0 and 1.
const SEPARATOR: u8 = 2;

/// The trees of the halves and the size of the separator, if bisection pays. `tree` may be reordered to allow it.
pub(crate) fn bisect(pattern: &Pattern, graph: &Lists, tree: &mut Tree) -> Option<([Tree; 2], usize)> {
    let Fill { entries, work } = fill_of(&tree.counts[..tree.counts.len() - tree.dense_end()]);
    (pattern.cliques.is_empty() && entries >= MIN_BISECTED_ENTRIES && work <= MAX_BISECTED_WORK * entries)
        .then_some(())?;
    let sides = sides(tree).or_else(|| {
        let other = Tree::new(graph, postpone(pattern, graph, &two_ended_order(graph, tree)));
        let sides = sides(&other).filter(|_| other.work() <= MAX_REORDERING_LOSS * tree.work())?;
        *tree = other;
        Some(sides)
    })?;
    Some(([0, 1].map(|side| half(tree, &sides, side)), sides.iter().filter(|&&side| side == SEPARATOR).count()))
}

/// The load of each column's subtree, without the full columns at the end; and then that of all.
fn loads(tree: &Tree) -> Vec<f64> {
    let n = tree.order.len();
    let (mut loads, sparse) = (vec![0.0; n + 1], n - tree.dense_end());
    for (column, count) in tree.counts.iter().map(|&count| f64::from(count)).enumerate() {
        loads[column] += if column < sparse { 1.0 + count + WORK_WEIGHT * 0.5 * count * count } else { 0.0 };
        loads[(tree.parent[column] as usize).min(n)] += loads[column];
    }
    loads
}

/// For each column its half, or [`SEPARATOR`]; `None` if the separator would be too large or the halves unbalanced.
fn sides(tree: &Tree) -> Option<Vec<u8>> {
    let (n, loads) = (tree.order.len(), loads(tree));
    let (total, sparse) = (loads[n], n - tree.dense_end());
    let is_separator = |column: usize| column >= sparse || loads[column] > MAX_HALF_LOAD * total;
    let (separator, own): (Vec<usize>, Vec<usize>) = (0..n).partition(|&column| is_separator(column));
    // The separator becomes a dense square, which each half holds.
    let (order, Fill { entries, work }) =
        (separator.len() as f64, fill_of(own.iter().map(|&column| &tree.counts[column])));
    let padding = order.powi(3) / 6.0 - (tree.work() - work);
    (order * order <= MAX_SEPARATOR_ENTRIES * entries && padding <= MAX_SEPARATOR_PADDING * work).then_some(())?;
    let is_top = |&column: &usize| is_separator((tree.parent[column] as usize).min(n));
    let (mut large, small): (Vec<usize>, Vec<usize>) = tree
        .place
        .iter()
        .map(|&column| column as usize)
        .filter(|column| !is_separator(*column) && is_top(column))
        .partition(|&column| loads[column] > LARGE_SUBTREE * total);
    large.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
    let (mut sides, mut assigned) = (vec![SEPARATOR; n], [0.0; 2]);
    // Small subtrees go in the order of their nodes, so that a half has neighbours in the vectors and in the sets.
    for (column, is_large) in
        large.iter().map(|&column| (column, true)).chain(small.iter().map(|&column| (column, false)))
    {
        let side = if is_large { assigned[1] < assigned[0] } else { assigned[0] >= 0.5 * total };
        sides[column] = side.into();
        assigned[usize::from(side)] += loads[column];
    }
    own.iter()
        .rev()
        .filter(|column| !is_top(column))
        .for_each(|&column| sides[column] = sides[tree.parent[column] as usize]);
    (assigned[0].max(assigned[1]) <= MAX_HALF_LOAD * (assigned[0] + assigned[1])).then_some(sides)
}

/// An order that eliminates a band from both ends, as a twisted factorisation does. It ends in the rows of the column
/// that has half the load below it.
///
/// The elimination tree of a band is one long path, in which no two columns are independent. The upper part of the path
/// is reordered by the first column that each of its rows meets, descending, which starts from the far end.
fn two_ended_order(graph: &Lists, tree: &Tree) -> Vec<u32> {
    let (n, loads) = (tree.order.len(), loads(tree));
    let is_on_path = |column: usize| loads[column] > 0.5 * loads[n];
    let mut joins = vec![NONE; n + 1];
    for column in (0..n).rev() {
        joins[column] = if is_on_path(column) { column as u32 } else { joins[(tree.parent[column] as usize).min(n)] };
    }
    let first = |column: usize| {
        let neighbours = graph.of(tree.order[column] as usize).iter();
        neighbours.map(|&node| joins[tree.place[node as usize] as usize]).fold(column as u32, u32::min)
    };
    let mut path: Vec<(u32, usize)> =
        (0..n).filter(|&column| is_on_path(column)).map(|column| (first(column), column)).collect();
    path.sort_by_key(|&(first, _)| std::cmp::Reverse(first));
    let columns = (0..n).filter(|&column| !is_on_path(column)).chain(path.iter().map(|&(_, column)| column));
    columns.map(|column| tree.order[column]).collect()
}

/// The tree of the columns of one `side`, followed by the separator as a dense block.
fn half(tree: &Tree, sides: &[u8], side: u8) -> Tree {
    let of = |side: u8| (0..sides.len() as u32).filter(move |&column| sides[column as usize] == side);
    let mut columns: Vec<u32> = of(side).collect();
    let own = columns.len();
    columns.extend(of(SEPARATOR));
    let (mut half, n) = (tree.selected(&columns), columns.len());
    for column in own..n {
        (half.parent[column], half.counts[column]) =
            (if column + 1 < n { column as u32 + 1 } else { NONE }, (n - column) as u32);
    }
    half
}
