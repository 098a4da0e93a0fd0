use std::sync::Arc;

use super::*;
use crate::linalg::Threads;

/// Solves a random, diagonally dominant quasi-definite system with a known solution.
fn error(n: usize, edges: usize, clique: usize, threads: usize) -> f64 {
    let mut random = fastrand::Rng::with_seed((n + edges) as u64);
    let mut pattern = Pattern { hollow: (0..n).map(|_| random.u8(..5) == 0).collect(), ..Pattern::default() };
    pattern.positive = (0..n).map(|node| node % 2 == 0).collect();
    pattern.edges =
        (0..edges).map(|_| (random.u32(..n as u32), random.u32(..n as u32))).filter(|(a, b)| a != b).collect();
    pattern.cliques = vec![(0..clique as u32).map(|k| 2 * k).collect()];
    pattern.cliques[0].iter().for_each(|&node| pattern.hollow[node as usize] = false);
    let mut pairs = pattern.edges.clone();
    pairs.extend((0..clique as u32).flat_map(|a| (0..a).map(move |b| (2 * a, 2 * b))));
    let symbolic = Arc::new(analyse(&pattern));
    let mut factor = Factor::new(symbolic.clone(), (0..n).map(|node| node % 2 == 0), Threads::new(threads));
    let truth: Vec<f64> = (0..n).map(|_| random.f64()).collect();
    let (mut rhs, mut diagonal) = (vec![0.0; n], vec![1.0; n]);
    for (a, b) in pairs {
        let value = random.f64() - 0.5;
        factor.values[symbolic.slot(a, b)] += value;
        for (row, col) in [(a as usize, b as usize), (b as usize, a as usize)] {
            rhs[row] += value * truth[col];
            diagonal[row] += value.abs();
        }
    }
    let mut x = vec![[0.0; 2]; n];
    for node in 0..n {
        let value = if node % 2 == 0 { diagonal[node] } else { -diagonal[node] };
        factor.values[symbolic.slot(node as u32, node as u32)] = value;
        x[symbolic.place[node] as usize] = [1.0, 2.0].map(|times| times * (rhs[node] + value * truth[node]));
    }
    assert_eq!(factor.factorise(&mut vec![[0.0; 2]; n]), 0);
    factor.solve(&mut x, &mut Vec::new());
    let found = |node: usize| x[symbolic.place[node] as usize];
    (0..n).map(|node| (found(node)[0] - truth[node]).abs() + (found(node)[1] - 2.0 * truth[node]).abs()).sum()
}

#[test]
fn solves_sparse_and_dense_systems_on_one_and_three_threads() {
    for (n, edges, clique) in [(0, 0, 0), (1, 0, 0), (9, 12, 2), (300, 400, 0), (400, 300, 150), (1500, 9000, 20)] {
        for threads in [1, 3] {
            assert!(error(n, edges, clique, threads) < 1e-10, "order {n} on {threads} threads");
        }
    }
}
