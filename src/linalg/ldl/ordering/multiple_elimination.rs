//! Multiple elimination: rounds that each eliminate many nodes of low degree at once, before minimum degree orders the
//! rest.
//!
//! Minimum degree rescans the adjacency list of a node of high degree whenever it eliminates one of its neighbours. The
//! graph that these rounds leave has few such nodes.

use super::bitset::{DENSE, insert, list_members};
use super::tuning::{
    BITSET_ELIMINATED_RATIO, BITSET_MEAN_DEGREE, HIGH_DEGREE_SQUARED, LARGE_GRAPH, MAX_EDGE_GROWTH,
    MAX_INDEPENDENT_DEGREE, MAX_TRACKED_DEGREE, MIN_ELIMINATED, MIN_ROUND_NODES, NEIGHBOUR_DEGREE_RATIO,
};
use crate::linalg::dense::vectorised;
use crate::linalg::ldl::graph::{Lists, NONE};

/// The nodes that a round eliminates, in order, and those that it leaves with their graph.
struct Round {
    eliminated: Vec<u32>,
    kept: Vec<u32>,
    graph: Lists,
}

/// Returns the eliminated nodes in order, the remaining nodes, and their elimination graph if any round succeeded.
pub(super) fn eliminate_in_rounds(graph: &Lists) -> (Vec<u32>, Vec<u32>, Option<Lists>) {
    let (mut order, mut nodes) = (Vec::with_capacity(graph.len()), (0..graph.len() as u32).collect::<Vec<u32>>());
    let (mut rest, mut idle) = (None, 0);
    for round in [degree_two_or_less, locally_minimal, independent_set].iter().cycle() {
        idle += 1;
        if idle > 3 || nodes.len() <= MIN_ROUND_NODES {
            break;
        }
        if let Some(Round { eliminated, kept, graph }) = round(rest.as_ref().unwrap_or(graph)) {
            order.extend(eliminated.iter().map(|&node| nodes[node as usize]));
            (nodes, rest, idle) = (kept.iter().map(|&node| nodes[node as usize]).collect(), Some(graph), 0);
        }
    }
    (order, nodes, rest)
}

/// The remaining nodes, and the new number of each node; `None` if too few are eliminated.
fn renumber(n: usize, eliminated: &[u32]) -> Option<(Vec<u32>, Vec<u32>)> {
    (eliminated.len() as f64 > MIN_ELIMINATED * n as f64).then_some(())?;
    let mut numbers = vec![0; n];
    eliminated.iter().for_each(|&node| numbers[node as usize] = NONE);
    let kept: Vec<u32> = (0..n as u32).filter(|&node| numbers[node as usize] != NONE).collect();
    (0..).zip(&kept).for_each(|(number, &node)| numbers[node as usize] = number);
    Some((kept, numbers))
}

/// Eliminates the nodes of degree at most two, which raises no degree.
fn degree_two_or_less(graph: &Lists) -> Option<Round> {
    let n = graph.len();
    let mut degrees: Vec<u32> = graph.degrees().collect();
    degrees.iter().any(|&degree| degree <= 2).then_some(())?;
    let tracked: Vec<bool> = degrees.iter().map(|&degree| degree <= MAX_TRACKED_DEGREE).collect();
    let is_tracked = |node: u32| tracked[node as usize];
    let (mut items, mut eliminated, mut fill, mut stack) =
        (graph.items.clone(), Vec::with_capacity(n), Vec::new(), Vec::new());
    let mut has_new = false;
    for most in [1, 2] {
        for next in 0..n as u32 {
            if degrees[next as usize] <= most {
                stack.push(next);
            }
            while let Some(node) = stack.pop() {
                let degree = std::mem::replace(&mut degrees[node as usize], NONE);
                if degree == NONE {
                    continue;
                }
                eliminated.push(node);
                let first = graph.start[node as usize] as usize;
                let [a, b] = [0, 1].map(|k| if k < degree { items[first + k as usize] } else { NONE });
                if b != NONE && !is_tracked(a) && !is_tracked(b) && fill.last() != Some(&(a, b)) {
                    fill.push((a, b));
                }
                for (own, other) in [(a, b), (b, a)].into_iter().filter(|&(own, _)| own != NONE && is_tracked(own)) {
                    let degree = &mut degrees[own as usize];
                    let list = &mut items[graph.start[own as usize] as usize..][..*degree as usize];
                    let is_new = other != NONE && !list.contains(&other);
                    let replacement = if is_new { other } else { list[list.len() - 1] };
                    list.iter_mut().for_each(|item| *item = if *item == node { replacement } else { *item });
                    (*degree, has_new) = (*degree - u32::from(!is_new), has_new | is_new);
                    if *degree <= 1 || (*degree <= most && own < next) {
                        stack.push(own);
                    }
                }
            }
        }
    }
    let (kept, numbers) = renumber(n, &eliminated)?;
    if fill.is_empty() && !has_new {
        let (mut start, mut end) = (Vec::with_capacity(kept.len() + 1), 0);
        start.push(0);
        for &node in &kept {
            for &other in graph.of(node as usize) {
                items[end] = numbers[other as usize];
                end += usize::from(items[end] != NONE);
            }
            start.push(end as u32);
        }
        items.truncate(end);
        return Some(Round { eliminated, kept, graph: Lists { start, items } });
    }
    fill.reserve(graph.items.len() / 2);
    // An edge is taken from the lower of two nodes, or from the one whose list is up to date.
    fill.iter_mut().for_each(|(a, b)| (*a, *b) = (numbers[*a as usize], numbers[*b as usize]));
    for (number, &node) in (0..).zip(&kept) {
        let is_current = is_tracked(node);
        for &other in &items[graph.start[node as usize] as usize..][..degrees[node as usize] as usize] {
            if if is_tracked(other) == is_current { other > node } else { is_current } {
                fill.push((number, numbers[other as usize]));
            }
        }
    }
    Some(Round { eliminated, graph: Lists::graph(kept.len(), &fill), kept })
}

/// Eliminates the nodes of about the least degree whose neighbours all have a far higher one.
fn locally_minimal(graph: &Lists) -> Option<Round> {
    let degrees: Vec<u32> = graph.degrees().collect();
    // Each such node with its degree, and the least of its neighbours'.
    let mut minima = Vec::new();
    'nodes: for (node, &degree) in (0..).zip(&degrees) {
        let mut least = u32::MAX;
        for &other in graph.of(node as usize) {
            least = least.min(degrees[other as usize]);
            if least < degree.saturating_mul(NEIGHBOUR_DEGREE_RATIO) {
                continue 'nodes;
            }
        }
        minima.push([node, degree, least]);
    }
    // The neighbours' degrees may fall, after which candidates of higher degree would not be minimal. The first decile
    // stands for the least degree.
    let mut own: Vec<u32> = minima.iter().map(|&[_, degree, _]| degree).collect();
    let limit = 2 * *(!minima.is_empty()).then(|| own.select_nth_unstable(minima.len() / 10).1)?;
    // This leaves an independent set.
    let is_chosen = |&&[_, degree, least]: &&[u32; 3]| degree <= limit && least > limit;
    let eliminated = minima.iter().filter(is_chosen).map(|&[node, ..]| node).collect();
    eliminate(graph, eliminated)
}

/// Eliminates an independent set of nodes of low degree, if the graph is large or has dense nodes. AMD ignores the
/// edges to dense nodes, and would misjudge these degrees.
fn independent_set(graph: &Lists) -> Option<Round> {
    let (n, degree) = (graph.len(), |node: usize| graph.of(node).len());
    (n > LARGE_GRAPH || (0..n).any(|node| degree(node) * degree(node) > HIGH_DEGREE_SQUARED * n)).then_some(())?;
    let mut counts = [0; MAX_INDEPENDENT_DEGREE + 1];
    (0..n).map(degree).filter(|&degree| degree <= MAX_INDEPENDENT_DEGREE).for_each(|degree| counts[degree] += 1);
    let least = (0..=MAX_INDEPENDENT_DEGREE)
        .find(|&most| counts[..=most].iter().sum::<usize>() as f64 > MIN_ELIMINATED * n as f64)?;
    let (mut eliminated, mut stays) = (Vec::new(), vec![false; n]);
    for node in (0..n).filter(|&node| degree(node) <= least) {
        if !stays[node] {
            graph.of(node).iter().for_each(|&other| stays[other as usize] = true);
            eliminated.push(node as u32);
        }
    }
    eliminate(graph, eliminated)
}

/// Eliminates an independent set.
fn eliminate(graph: &Lists, eliminated: Vec<u32>) -> Option<Round> {
    let (kept, numbers) = renumber(graph.len(), &eliminated)?;
    // Bitsets pay if they are short, or if the adjacency lists are long.
    let in_bits = kept.len() <= DENSE
        && (BITSET_ELIMINATED_RATIO * kept.len() <= eliminated.len()
            || graph.items.len() >= BITSET_MEAN_DEGREE * graph.len());
    let rest = if in_bits {
        elimination_graph_by_bitsets(graph, &numbers, kept.len())
    } else {
        elimination_graph(graph, &numbers, &kept)
    };
    Some(Round { eliminated, kept, graph: rest? })
}

/// The elimination graph of the `count` nodes that have one of the new `numbers`; `None` if it has too many edges.
fn elimination_graph_by_bitsets(graph: &Lists, numbers: &[u32], count: usize) -> Option<Lists> {
    let words = count.max(1).div_ceil(256);
    let (mut rows, mut own) = (vec![[0u64; 4]; words * count], vec![[0u64; 4]; words]);
    vectorised(
        #[inline(always)]
        || {
            let mut previous: &[u32] = &[];
            for (node, &number) in numbers.iter().enumerate() {
                let neighbours = graph.of(node).iter().map(|&other| numbers[other as usize]);
                if number != NONE {
                    let row = rows[number as usize * words..][..words].as_flattened_mut();
                    insert(row, neighbours.filter(|&other| other != NONE));
                } else if neighbours.len() <= 2 * words {
                    // So few bits are set faster one by one.
                    for row in neighbours.clone() {
                        let row = rows[row as usize * words..][..words].as_flattened_mut();
                        neighbours.clone().for_each(|other| row[other as usize / 64] |= 1 << (other % 64));
                    }
                } else if std::mem::replace(&mut previous, graph.of(node)) != graph.of(node) {
                    // The rows of a dense matrix all make the same clique.
                    own.fill([0; 4]);
                    insert(own.as_flattened_mut(), neighbours.clone());
                    for row in neighbours {
                        for (row, own) in rows[row as usize * words..][..words].iter_mut().zip(&own) {
                            *row = std::array::from_fn(|k| row[k] | own[k]);
                        }
                    }
                }
            }
        },
    );
    let entries: usize = rows.as_flattened().iter().map(|word| word.count_ones() as usize).sum();
    (entries <= MAX_EDGE_GROWTH * graph.items.len()).then_some(())?;
    let (mut rest, mut end) = (Lists { start: vec![0], items: vec![0; entries] }, 0);
    vectorised(
        #[inline(always)]
        || {
            for (node, row) in rows.chunks_exact_mut(words).enumerate() {
                let row = row.as_flattened_mut();
                row[node / 64] &= !(1 << (node % 64));
                end += list_members(row, &mut rest.items[end..]);
                rest.start.push(end as u32);
            }
        },
    );
    rest.items.truncate(end);
    Some(rest)
}

/// The same for any number of `kept` nodes.
fn elimination_graph(graph: &Lists, numbers: &[u32], kept: &[u32]) -> Option<Lists> {
    let mut rest = Lists { start: Vec::with_capacity(kept.len() + 1), items: Vec::with_capacity(graph.items.len()) };
    // Each list has a spare entry, so that it can be written before it is known whether a node belongs there.
    let (mut seen, mut own, mut gone) = (vec![NONE; kept.len() + 1], vec![0; kept.len() + 1], Vec::new());
    rest.start.push(0);
    for (number, &node) in (0..).zip(kept) {
        let (neighbours, mut length, mut count) = (graph.of(node as usize), 0, 0);
        gone.resize(gone.len().max(neighbours.len()), 0);
        for &other in neighbours {
            let new = numbers[other as usize];
            (own[length], gone[count], seen[kept.len().min(new as usize)]) = (new, other, number);
            (length, count) = (length + usize::from(new != NONE), count + usize::from(new == NONE));
        }
        seen[number as usize] = number;
        for &gone in &gone[..count] {
            if length == kept.len() - 1 {
                break;
            }
            for new in graph.of(gone as usize).iter().map(|&other| numbers[other as usize]) {
                own[length] = new;
                length += usize::from(std::mem::replace(&mut seen[new as usize], number) != number);
            }
        }
        rest.items.extend_from_slice(&own[..length]);
        (rest.items.len() <= MAX_EDGE_GROWTH * graph.items.len()).then_some(())?;
        rest.start.push(u32::try_from(rest.items.len()).ok()?);
    }
    Some(rest)
}
