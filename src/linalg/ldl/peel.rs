//! The first pivots of minimum degree, where they are plain enough to take in bulk.
//!
//! Minimum degree rescans a long list at each of its neighbours. What is left after peeling has few such lists.

use super::graph::{Lists, NONE};
use super::small::{DENSE, members};
use crate::linalg::dense::vectorised;

/// A stage that removes less than this part of the nodes does not pay for its new graph.
const WORTH_A_STAGE: f64 = 0.15;
/// So few nodes are not worth a stage.
const FEW: usize = 200;
/// The longest list that is kept up to date while nodes of two neighbours go.
const TRACKED: usize = 24;
/// A node goes if each neighbour has this many times its degree.
const HUB: usize = 3;
/// The highest degree at which a node goes just because few have a lower one.
const LIGHT: usize = 8;
/// With more nodes than this, one pass in their own order is faster than minimum degree's jumps, and fills about alike.
const LARGE: usize = 2048;
/// The most that a stage may multiply the edges by.
const GROWTH: usize = 3;

/// The nodes that a stage eliminates, in order, and those that it leaves with their graph.
struct Stage {
    gone: Vec<u32>,
    kept: Vec<u32>,
    graph: Lists,
}

/// The start of an order, the other nodes, and the graph that these then have if it is a new one.
pub(super) fn peel(graph: &Lists) -> (Vec<u32>, Vec<u32>, Option<Lists>) {
    let (mut order, mut nodes) = (Vec::with_capacity(graph.len()), (0..graph.len() as u32).collect::<Vec<u32>>());
    let (mut rest, mut idle) = (None, 0);
    for stage in [thin_nodes, spokes, lightest].iter().cycle() {
        idle += 1;
        if idle > 3 || nodes.len() <= FEW {
            break;
        }
        if let Some(Stage { gone, kept, graph }) = stage(rest.as_ref().unwrap_or(graph)) {
            order.extend(gone.iter().map(|&node| nodes[node as usize]));
            (nodes, rest, idle) = (kept.iter().map(|&node| nodes[node as usize]).collect(), Some(graph), 0);
        }
    }
    (order, nodes, rest)
}

/// The nodes that stay, and the new number of each; `None` if too few go.
fn renumber(n: usize, gone: &[u32]) -> Option<(Vec<u32>, Vec<u32>)> {
    (gone.len() as f64 > WORTH_A_STAGE * n as f64).then_some(())?;
    let mut numbers = vec![0; n];
    gone.iter().for_each(|&node| numbers[node as usize] = NONE);
    let kept: Vec<u32> = (0..n as u32).filter(|&node| numbers[node as usize] != NONE).collect();
    (0..).zip(&kept).for_each(|(number, &node)| numbers[node as usize] = number);
    Some((kept, numbers))
}

/// Nodes of at most two neighbours, which raise no degree.
fn thin_nodes(graph: &Lists) -> Option<Stage> {
    let n = graph.len();
    let mut degrees: Vec<u32> = graph.start.windows(2).map(|span| span[1] - span[0]).collect();
    degrees.iter().any(|&degree| degree <= 2).then_some(())?;
    let is_tracked = |node: u32| graph.of(node as usize).len() <= TRACKED;
    let (mut items, mut gone, mut fill, mut stack) =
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
                gone.push(node);
                let first = graph.start[node as usize] as usize;
                let [a, b] = [0, 1].map(|k| if k < degree { items[first + k as usize] } else { NONE });
                if b != NONE && !is_tracked(a) && !is_tracked(b) && fill.last() != Some(&(a, b)) {
                    fill.push((a, b));
                }
                for (own, other) in [(a, b), (b, a)].into_iter().filter(|&(own, _)| own != NONE && is_tracked(own)) {
                    let degree = &mut degrees[own as usize];
                    let list = &mut items[graph.start[own as usize] as usize..][..*degree as usize];
                    let is_new = other != NONE && !list.contains(&other);
                    let heir = if is_new { other } else { list[list.len() - 1] };
                    list.iter_mut().for_each(|item| *item = if *item == node { heir } else { *item });
                    (*degree, has_new) = (*degree - u32::from(!is_new), has_new | is_new);
                    if *degree <= 1 || (*degree <= most && own < next) {
                        stack.push(own);
                    }
                }
            }
        }
    }
    let (kept, numbers) = renumber(n, &gone)?;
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
        return Some(Stage { gone, kept, graph: Lists { start, items } });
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
    Some(Stage { gone, graph: Lists::graph(kept.len(), &fill), kept })
}

/// Nodes of about the least degree whose neighbours all have far more.
fn spokes(graph: &Lists) -> Option<Stage> {
    let (n, degree) = (graph.len(), |node: u32| graph.of(node as usize).len());
    let is_spoke = |&node: &u32| graph.of(node as usize).iter().all(|&other| degree(other) >= HUB * degree(node));
    let mut gone: Vec<u32> = (0..n as u32).filter(is_spoke).collect();
    // The degrees of the hubs may fall, and then larger spokes are none. That of the tenth part stands for the least.
    let mut degrees: Vec<usize> = gone.iter().map(|&node| degree(node)).collect();
    let least = *(!gone.is_empty()).then(|| degrees.select_nth_unstable(gone.len() / 10).1)?;
    // No two that go are neighbours.
    gone.retain(|&node| {
        degree(node) <= 2 * least && graph.of(node as usize).iter().all(|&other| degree(other) > 2 * least)
    });
    without(graph, gone)
}

/// Nodes of the least degree, no two of them neighbours, if the graph is large or has hubs. Minimum degree overlooks the
/// edges to hubs, and would miss these nodes.
fn lightest(graph: &Lists) -> Option<Stage> {
    let (n, degree) = (graph.len(), |node: usize| graph.of(node).len());
    (n > LARGE || (0..n).any(|node| degree(node) * degree(node) > 25 * n)).then_some(())?;
    let mut counts = [0; LIGHT + 1];
    (0..n).map(degree).filter(|&degree| degree <= LIGHT).for_each(|degree| counts[degree] += 1);
    let least = (0..=LIGHT).find(|&most| counts[..=most].iter().sum::<usize>() as f64 > WORTH_A_STAGE * n as f64)?;
    let (mut gone, mut stays) = (Vec::new(), vec![false; n]);
    for node in (0..n).filter(|&node| degree(node) <= least) {
        if !stays[node] {
            graph.of(node).iter().for_each(|&other| stays[other as usize] = true);
            gone.push(node as u32);
        }
    }
    without(graph, gone)
}

/// Eliminates nodes of which no two are neighbours.
fn without(graph: &Lists, gone: Vec<u32>) -> Option<Stage> {
    let (kept, numbers) = renumber(graph.len(), &gone)?;
    // Rows of bits pay if they are short, or the lists long.
    let in_bits = kept.len() <= DENSE && (4 * kept.len() <= gone.len() || graph.items.len() >= 32 * graph.len());
    let rest = if in_bits { joined_in_bits(graph, &numbers, kept.len()) } else { joined(graph, &numbers, &kept) };
    Some(Stage { gone, kept, graph: rest? })
}

/// The graph of the `count` nodes that have one of the new `numbers`, unless it is much larger.
fn joined_in_bits(graph: &Lists, numbers: &[u32], count: usize) -> Option<Lists> {
    let words = count.max(1).div_ceil(256);
    let (mut rows, mut own) = (vec![[0u64; 4]; words * count], vec![[0u64; 4]; words]);
    vectorised(
        #[inline(always)]
        || {
            for (node, number) in numbers.iter().enumerate() {
                let neighbours = graph.of(node).iter().map(|&other| numbers[other as usize]);
                let mut join = |row: u32, own: &[[u64; 4]]| {
                    for (row, own) in rows[row as usize * words..][..words].iter_mut().zip(own) {
                        *row = std::array::from_fn(|k| row[k] | own[k]);
                    }
                };
                let staying = neighbours.clone().filter(|&other| other != NONE);
                staying.clone().for_each(|other| own.as_flattened_mut()[other as usize / 64] |= 1 << (other % 64));
                match *number {
                    NONE => neighbours.for_each(|row| join(row, &own)),
                    row => join(row, &own),
                }
                staying.for_each(|other| own[other as usize / 256] = [0; 4]);
            }
        },
    );
    let entries: usize = rows.as_flattened().iter().map(|word| word.count_ones() as usize).sum();
    (entries <= GROWTH * graph.items.len()).then_some(())?;
    let mut rest = Lists { start: vec![0], items: Vec::with_capacity(entries) };
    for (node, row) in rows.chunks_exact_mut(words).enumerate() {
        rest.items.extend(members(row.as_flattened_mut()).filter(|&other| other != node).map(|other| other as u32));
        rest.start.push(rest.items.len() as u32);
    }
    Some(rest)
}

/// The same for any number of `kept` nodes.
fn joined(graph: &Lists, numbers: &[u32], kept: &[u32]) -> Option<Lists> {
    let (mut rest, mut seen) = (
        Lists { start: Vec::with_capacity(kept.len() + 1), items: Vec::with_capacity(graph.items.len()) },
        vec![NONE; kept.len()],
    );
    rest.start.push(0);
    for (number, &node) in (0..).zip(kept) {
        let full = rest.items.len() + kept.len() - 1;
        seen[number as usize] = number;
        for neighbour in graph.of(node as usize) {
            let is_gone = numbers[*neighbour as usize] == NONE;
            for &other in if is_gone { graph.of(*neighbour as usize) } else { std::slice::from_ref(neighbour) } {
                if std::mem::replace(&mut seen[numbers[other as usize] as usize], number) != number {
                    rest.items.push(numbers[other as usize]);
                }
            }
            if rest.items.len() == full {
                break;
            }
        }
        (rest.items.len() <= GROWTH * graph.items.len()).then_some(())?;
        rest.start.push(u32::try_from(rest.items.len()).ok()?);
    }
    Some(rest)
}
