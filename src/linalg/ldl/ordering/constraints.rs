//! Constraints on the pivot order: a node with a zero diagonal is delayed until a neighbour has filled that in.

use super::tuning::MAX_COMPARED_MATCHES;
use crate::linalg::ldl::graph::{Lists, NONE};
use crate::linalg::ldl::pattern::Pattern;

/// Delays each node that may not be a pivot yet to the first place where it may.
///
/// A node with a zero diagonal is matched with an eliminated neighbour, and no neighbour is matched twice. Its update
/// has rank one, so a second node would be left with the regularisation alone as its pivot, and the element growth
/// would cost half the digits.
pub(super) fn postpone(pattern: &Pattern, graph: &Lists, order: &[u32]) -> Vec<u32> {
    let n = order.len();
    // The conditions that each node has yet to meet: its turn in `order`, a match if its diagonal is zero, and one for
    // each node that it must follow.
    let mut blockers: Vec<u32> =
        pattern.zero_diagonal.iter().map(|&zero_diagonal| 1 + u32::from(zero_diagonal)).collect();
    let mut follower = vec![NONE; n];
    for (node, earlier) in &pattern.follows {
        blockers[*node as usize] += earlier.len() as u32;
        earlier.clone().for_each(|other| follower[other as usize] = *node);
    }
    let mut result: Vec<u32> = Vec::with_capacity(n);
    let mut release = |node: u32, result: &mut Vec<u32>| {
        blockers[node as usize] -= 1;
        if blockers[node as usize] == 0 {
            result.push(node);
        }
    };
    let mut is_partial = vec![false; n];
    pattern.partial.iter().for_each(|&node| is_partial[node as usize] = true);
    // For a node without a match, `candidates` counts the neighbours that may yet become one. So many nodes are
    // `waiting` for those.
    let (mut candidates, mut is_done, mut is_unmatched, mut done) = (vec![0; n], vec![false; n], vec![false; n], 0);
    let mut waiting = 0;
    for &next in order {
        release(next, &mut result);
        if pattern.zero_diagonal[next as usize] {
            let neighbours = || {
                graph
                    .of(next as usize)
                    .iter()
                    .map(|&other| other as usize)
                    .filter(|&other| pattern.positive[other] != pattern.positive[next as usize])
            };
            // Match the neighbour of least degree, which the fewest other nodes could use.
            let unmatched = neighbours().filter(|&other| is_unmatched[other]).take(MAX_COMPARED_MATCHES);
            match unmatched.min_by_key(|&other| graph.of(other).len()) {
                Some(other) => is_unmatched[other] = false,
                // A neighbour that is itself delayed may never be eliminated, so it is no candidate.
                None => {
                    candidates[next as usize] =
                        neighbours().filter(|&other| !is_done[other] && candidates[other] == 0).count()
                }
            }
            if candidates[next as usize] == 0 {
                release(next, &mut result);
            } else {
                waiting += 1;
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
                (is_done[node], is_unmatched[node]) = (true, true);
                for &neighbour in if waiting > 0 { graph.of(node) } else { &[] } {
                    let remaining = &mut candidates[neighbour as usize];
                    if *remaining > 0 && pattern.positive[neighbour as usize] != pattern.positive[node] {
                        *remaining = if std::mem::take(&mut is_unmatched[node]) { 0 } else { *remaining - 1 };
                        if *remaining == 0 {
                            release(neighbour, &mut result);
                            waiting -= 1;
                        }
                    }
                }
            }
        }
    }
    result.extend(order.iter().filter(|&&node| blockers[node as usize] > 0));
    result
}
