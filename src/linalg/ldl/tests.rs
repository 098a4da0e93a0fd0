use std::sync::Arc;

use super::*;
use crate::machine::Threads;

/// Random edges, and a clique on the first even nodes.
fn random(n: usize, edges: usize, clique: usize) -> Pattern {
    let mut random = fastrand::Rng::with_seed((n + edges) as u64);
    let edges = (0..edges).map(|_| (random.u32(..n as u32), random.u32(..n as u32))).filter(|(a, b)| a != b).collect();
    let zero_diagonal = (0..n).map(|node| node >= 2 * clique && random.u8(..5) == 0).collect();
    Pattern { edges, zero_diagonal, cliques: vec![(0..clique as u32).map(|k| 2 * k).collect()], ..Pattern::default() }
}

/// `centres` nodes, and `count` cycles of five others. One node of each cycle meets `links` of those.
fn wheel(centres: u32, count: u32, links: u32) -> Pattern {
    let mut edges = Vec::new();
    for (k, first) in (0..count).map(|k| (k, centres + 5 * k)) {
        edges.extend((0..5).map(|j| (first + j, first + (j + 1) % 5)));
        edges.extend((0..links).map(|j| (first, (k + j) % centres)));
    }
    Pattern { edges, zero_diagonal: vec![false; (centres + 5 * count) as usize], ..Pattern::default() }
}

/// Each node meets a few of the next `width`, and the last ones the first if the band `is_ring`.
/// Some have a zero diagonal.
fn band(n: u32, width: u32, is_ring: bool) -> Pattern {
    let mut random = fastrand::Rng::with_seed(width.into());
    let edges = (0..6 * n).map(|k| (k / 6, k / 6 + random.u32(1..=width))).filter(|edge| is_ring || edge.1 < n);
    let edges = edges.map(|(a, b)| (a, b % n)).collect();
    Pattern { edges, zero_diagonal: (0..n).map(|node| node % 7 == 0).collect(), ..Pattern::default() }
}

/// Two patterns that do not meet.
fn beside(mut first: Pattern, second: Pattern) -> Pattern {
    let n = first.zero_diagonal.len() as u32;
    first.edges.extend(second.edges.iter().map(|(a, b)| (n + a, n + b)));
    first.zero_diagonal.extend(second.zero_diagonal);
    first
}

/// Solves a diagonally dominant quasi-definite system with random entries and a known solution.
fn error(pattern: Pattern, threads: usize) -> f64 {
    solved(pattern, threads).0
}

/// That error, with the analysis.
fn solved(mut pattern: Pattern, threads: usize) -> (f64, Arc<Symbolic>) {
    let (n, mut random) = (pattern.zero_diagonal.len(), fastrand::Rng::with_seed(1));
    let clique = pattern.cliques.first().map_or(0, Vec::len);
    pattern.positive = (0..n).map(|node| node % 2 == 0).collect();
    let mut pairs = pattern.edges.clone();
    pairs.extend((0..clique as u32).flat_map(|a| (0..a).map(move |b| (2 * a, 2 * b))));
    let symbolic = Arc::new(analyse(&pattern, &Threads::new(threads), |_| true));
    let mut found = pairs.clone();
    Slots::new(&symbolic).find(&mut found);
    assert!(found.iter().zip(&pairs).all(|(found, &(a, b))| found.0 as usize == symbolic.slot(a, b)));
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
    let mut x = vec![[f64::NAN; 2]; symbolic.places()];
    for node in 0..n {
        let value = if node % 2 == 0 { diagonal[node] } else { -diagonal[node] };
        factor.values[symbolic.slot(node as u32, node as u32)] = value;
        x[symbolic.place[node] as usize] = [1.0, 2.0].map(|times| times * (rhs[node] + value * truth[node]));
    }
    assert_eq!(factor.factorise(&mut vec![[0.0; 2]; symbolic.places()]), 0);
    factor.solve(&mut x);
    let found = |node: usize| x[symbolic.place[node] as usize];
    let error = |node: usize| (found(node)[0] - truth[node]).abs() + (found(node)[1] - 2.0 * truth[node]).abs();
    ((0..n).map(error).sum(), symbolic.clone())
}

#[test]
fn solves_sparse_and_dense_systems_on_one_and_three_threads() {
    for (n, edges, clique) in [(0, 0, 0), (1, 0, 0), (9, 12, 2), (300, 400, 0), (400, 300, 150), (1500, 9000, 20)] {
        for threads in [1, 3] {
            assert!(error(random(n, edges, clique), threads) < 1e-10, "order {n} on {threads} threads");
        }
    }
}

#[test]
fn solves_systems_with_short_and_with_dense_single_columns() {
    for (centres, count, links) in [(40, 300, 6), (40, 300, 36), (70, 700, 70), (600, 900, 3)] {
        for threads in [1, 3] {
            assert!(
                error(wheel(centres, count, links), threads) < 1e-10,
                "{links} of {centres} centres on {threads} threads"
            );
        }
    }
}

#[test]
fn large_sparse_systems_are_solved_in_even_halves() {
    let patterns: [fn() -> Pattern; 6] = [
        || band(12_000, 12, false),
        || band(12_000, 12, true),
        || wheel(40, 6000, 6),
        || wheel(40, 3000, 36),
        || beside(band(6000, 12, false), band(6000, 11, true)),
        || beside(band(11_000, 12, false), wheel(20, 300, 6)),
    ];
    for (k, pattern) in patterns.into_iter().enumerate() {
        for threads in [1, 3] {
            let (error, symbolic) = solved(pattern(), threads);
            let share = symbolic.middle() as f64 / symbolic.size() as f64;
            assert!(error < 1e-9 && (0.35..0.65).contains(&share), "pattern {k}, {threads} threads: {error}, {share}");
        }
    }
}

#[test]
fn only_one_column_of_each_cycle_reaches_the_centres() {
    let (centres, count, links) = (30, 2000, 20);
    // A cycle has three columns of three entries and one of two before that one.
    let least = count * (11 + 1 + links) + centres * (centres + 1) / 2;
    assert_eq!(analyse(&wheel(centres, count, links), &Threads::new(1), |_| true).fill.entries, f64::from(least));
}
