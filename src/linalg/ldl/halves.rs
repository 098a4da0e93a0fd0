//! Cuts a large sparse factor into two halves that meet only in a few last columns, the shared ones.
//!
//! Such a factor waits for memory more than it computes, in its assembly and its solves too, and subtrees would share
//! only the supernodes' part of that. Each half has its own copy of the shared columns, and its own thread.

use super::graph::{Lists, NONE};
use super::order::{Pattern, postpone};
use super::tree::{Tree, sums};

/// The fewest entries in the halves together.
const LEAST_ENTRIES: f64 = 1e5;
/// With more multiply-adds for each entry than this, subtrees and dense kernels use the threads better.
const MOST_WORK: f64 = 60.0;
/// A multiply-add takes this part of the time of all else that an entry needs.
const WORK_WEIGHT: f64 = 0.02;
/// The most of the load that one half may have.
const BALANCE: f64 = 0.62;
/// A subtree with more of the load than this is dealt out before the others.
const LARGE: f64 = 0.05;
/// The most that [`turned`] may multiply the work by.
const TURNING_LOSS: f64 = 1.1;

/// The side of a column that both halves have.
const SHARED: u8 = 2;

/// The trees of the halves and how many columns they share, if they pay. `tree` is then the whole that they make.
pub(super) fn split(pattern: &Pattern, graph: &Lists, tree: &mut Tree) -> Option<([Tree; 2], usize)> {
    let [entries, work] = sums(&tree.counts[..tree.counts.len() - tree.dense_end()]);
    (pattern.cliques.is_empty() && entries >= LEAST_ENTRIES && work <= MOST_WORK * entries).then_some(())?;
    let sides = sides(tree).or_else(|| {
        let other = Tree::new(graph, postpone(pattern, graph, &turned(graph, tree)));
        let sides = sides(&other).filter(|_| other.work() <= TURNING_LOSS * tree.work())?;
        *tree = other;
        Some(sides)
    })?;
    Some(([0, 1].map(|side| half(tree, &sides, side)), sides.iter().filter(|&&side| side == SHARED).count()))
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

/// For each column its half, or [`SHARED`]; `None` if too many would be shared, or the halves uneven.
fn sides(tree: &Tree) -> Option<Vec<u8>> {
    let (n, loads) = (tree.order.len(), loads(tree));
    let (total, sparse) = (loads[n], n - tree.dense_end());
    let is_shared = |column: usize| column >= sparse || loads[column] > BALANCE * total;
    let (shared, own): (Vec<usize>, Vec<usize>) = (0..n).partition(|&column| is_shared(column));
    // The shared columns become a dense square, which each half holds.
    let (order, [entries, work]) = (shared.len() as f64, sums(own.iter().map(|&column| &tree.counts[column])));
    let padding = order.powi(3) / 6.0 - (tree.work() - work);
    (order * order <= 0.5 * entries && padding <= 0.5 * work).then_some(())?;
    let is_top = |&column: &usize| is_shared((tree.parent[column] as usize).min(n));
    let (mut large, small): (Vec<usize>, Vec<usize>) =
        own.iter().copied().filter(is_top).partition(|&column| loads[column] > LARGE * total);
    large.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
    let (mut sides, mut dealt) = (vec![SHARED; n], [0.0; 2]);
    // Small subtrees stay in their order, so that a half has neighbours in memory.
    for (column, is_large) in
        large.iter().map(|&column| (column, true)).chain(small.iter().map(|&column| (column, false)))
    {
        let side = if is_large { dealt[1] < dealt[0] } else { dealt[0] >= 0.5 * total };
        sides[column] = side.into();
        dealt[usize::from(side)] += loads[column];
    }
    own.iter()
        .rev()
        .filter(|column| !is_top(column))
        .for_each(|&column| sides[column] = sides[tree.parent[column] as usize]);
    (dealt[0].max(dealt[1]) <= BALANCE * (dealt[0] + dealt[1])).then_some(sides)
}

/// An order with no more fill, which ends in the rows of the column that has half the load below it.
///
/// A band's tree is one long path, in which no two columns are independent. Each column on the path from that one up
/// is a row of the path's columns from some first one on. Taking them by falling first column works from the far end.
fn turned(graph: &Lists, tree: &Tree) -> Vec<u32> {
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

/// The columns of one `side`, and then the shared ones as a dense square.
fn half(tree: &Tree, sides: &[u8], side: u8) -> Tree {
    let of = |side: u8| (0..sides.len() as u32).filter(move |&column| sides[column as usize] == side);
    let mut columns: Vec<u32> = of(side).collect();
    let own = columns.len();
    columns.extend(of(SHARED));
    let (mut half, n) = (tree.selected(&columns), columns.len());
    for column in own..n {
        (half.parent[column], half.counts[column]) =
            (if column + 1 < n { column as u32 + 1 } else { NONE }, (n - column) as u32);
    }
    half
}
