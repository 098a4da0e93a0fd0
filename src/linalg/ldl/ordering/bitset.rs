//! Exact minimum degree on a small graph, with the adjacency matrix stored as bitsets.

use crate::linalg::ldl::graph::Lists;

/// Every graph with at most this many nodes is ordered here.
const SMALL: usize = 512;
/// So is one with at most this many, if its bitsets are no larger than its adjacency lists.
pub(super) const DENSE: usize = 2048;

pub(super) fn suits(graph: &Lists) -> bool {
    graph.len() <= SMALL || (graph.len() <= DENSE && 16 * graph.items.len() >= graph.len().pow(2))
}

pub(super) fn order(graph: &Lists) -> Vec<u32> {
    match graph.len() {
        ..=128 => order_in_words::<2>(graph),
        129..=256 => order_in_words::<4>(graph),
        257..=SMALL => order_in_words::<8>(graph),
        _ => order_in_words::<{ DENSE / 64 }>(graph),
    }
}

fn order_in_words<const W: usize>(graph: &Lists) -> Vec<u32> {
    let n = graph.len();
    // Each node is its own neighbour, so that indistinguishable nodes have equal rows. A key packs a degree and its
    // node.
    let (mut rows, mut keys, mut order) = (vec![[0u64; W]; n], Vec::with_capacity(n), Vec::with_capacity(n));
    let key = |degree: u32, node: usize| degree << 16 | node as u32;
    for (node, row) in rows.iter_mut().enumerate() {
        row[node / 64] = 1 << (node % 64);
        insert(row, graph.of(node).iter().copied());
        keys.push(key(graph.of(node).len() as u32 + 1, node));
    }
    crate::linalg::dense::vectorised(
        #[inline(always)]
        || {
            while order.len() < n {
                let pivot = keys.iter().fold(u32::MAX, |least, &key| least.min(key)) as usize & 0xffff;
                let (mut clique, mut eliminated) = (rows[pivot], [0; W]);
                // Mass elimination: nodes with no neighbour outside the pivot's clique are eliminated with it.
                for node in members(clique) {
                    if (0..W).fold(0, |beyond, k| beyond | rows[node][k] & !clique[k]) == 0 {
                        eliminated[node / 64] |= 1 << (node % 64);
                        keys[node] = u32::MAX;
                        order.push(node as u32);
                    }
                }
                (0..W).for_each(|k| clique[k] &= !eliminated[k]);
                for node in members(clique) {
                    (0..W).for_each(|k| rows[node][k] = rows[node][k] & !eliminated[k] | clique[k]);
                    keys[node] = key(rows[node].iter().map(|word| word.count_ones()).sum(), node);
                }
            }
        },
    );
    order
}

/// Sets the bits with these `indices`.
#[inline(always)]
pub(super) fn insert(set: &mut [u64], indices: impl Iterator<Item = u32>) {
    // Neighbours often share a word, which then stays in a register.
    let (mut word, mut bits) = (0, 0);
    for index in indices {
        if index as usize / 64 != word {
            set[word] |= std::mem::take(&mut bits);
            word = index as usize / 64;
        }
        bits |= 1 << (index % 64);
    }
    set[word] |= bits;
}

/// Writes the indices of the set bits to the front of `out`, and returns how many there are.
#[inline(always)]
pub(super) fn list_members(set: &[u64], out: &mut [u32]) -> usize {
    let mut count = 0;
    for (first, &(mut word)) in (0..).step_by(64).zip(set) {
        let own = &mut out[count..count + word.count_ones() as usize];
        count += own.len();
        own.iter_mut().for_each(|index| (*index, word) = (first + word.trailing_zeros(), word & (word - 1)));
    }
    count
}

/// The indices of the set bits, ascending.
#[inline(always)]
fn members<const W: usize>(mut set: [u64; W]) -> impl Iterator<Item = usize> {
    let mut k = 0;
    std::iter::from_fn(
        #[inline(always)]
        move || {
            while *set.get(k)? == 0 {
                k += 1;
            }
            let bit = set[k].trailing_zeros() as usize;
            set[k] &= set[k] - 1;
            Some(64 * k + bit)
        },
    )
}
