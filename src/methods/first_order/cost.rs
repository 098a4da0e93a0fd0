//! The choice of a method, by what it and the interior-point method are expected to cost.

use super::interface::FirstOrder;
use super::low_rank::LowRank;
use super::splitting::Splitting;
use super::tuning::{
    BLOCK_PRODUCTS, INTERIOR_POINT_ITERATIONS, PARALLEL_SHARE, SCHUR_ENTRY_BYTES, SCHUR_ENTRY_COST, SCHUR_TERM_COST,
    WORKING_MARGIN,
};
use crate::linalg::dense::PRODUCT_COST;
use crate::linalg::vector::dot;
use crate::machine::Threads;
use crate::methods::interface::UserStart;
use crate::model::{Problem, Set, has_memory};
use crate::sets::StandardForm;

/// A method that is worth a try.
pub(crate) struct Candidate<'a> {
    pub name: &'static str,
    pub method: Box<dyn FirstOrder + 'a>,
    /// About how many nanoseconds the interior-point method would take; infinite if it would not fit in memory.
    pub alternative: f64,
}

/// The nanoseconds that the matrix blocks would cost the interior-point method. Each makes a dense Schur complement over
/// its variables.
pub(crate) fn interior_point_cost(data: &StandardForm) -> f64 {
    let blocks: Vec<_> = data.spans().filter_map(|(part, rows)| Some((part.matrix_cost()?, rows))).collect();
    if blocks.is_empty() {
        return 0.0;
    }
    let (mut variables, mut entries) = (vec![0.0_f64; blocks.len()], vec![0.0; blocks.len()]);
    for col in 0..data.c.len() {
        let mut rows = &data.a.index[data.a.span(col)];
        while let Some(&row) = rows.first() {
            let k = blocks.partition_point(|(_, span)| span.end <= row as usize);
            let Some((_, span)) = blocks.get(k) else { break };
            let is_inside = span.start <= row as usize;
            let count = rows.partition_point(|&row| (row as usize) < if is_inside { span.end } else { span.start });
            if is_inside {
                (variables[k], entries[k]) = (variables[k] + 1.0, entries[k] + count as f64);
            }
            rows = &rows[count..];
        }
    }
    let sum = |power: i32| variables.iter().map(|count| count.powi(power)).sum::<f64>();
    let [size, factor] = [2, 3].map(|power| sum(power).min((data.c.len() as f64).powi(power)));
    if !has_memory(SCHUR_ENTRY_BYTES * size + WORKING_MARGIN * data.working_bytes()) {
        return f64::INFINITY;
    }
    let products: f64 = blocks.iter().map(|(product, _)| BLOCK_PRODUCTS * product).sum();
    INTERIOR_POINT_ITERATIONS
        * (PARALLEL_SHARE * PRODUCT_COST * factor / 6.0
            + SCHUR_ENTRY_COST * sum(2)
            + SCHUR_TERM_COST * dot(&variables, &entries)
            + products)
}

/// Whether a problem is one block with a variable, or an equality, for each entry of its diagonal, and so dear that it is
/// worth preparing for [`low_rank`].
pub(crate) fn may_be_low_rank(problem: &Problem, alternative: f64) -> bool {
    let mut blocks = problem.sets.iter().filter(|set| !matches!(set, Set::Equal(_)) && set.rows() > 0);
    let (n, equalities) = match (blocks.next(), blocks.next()) {
        (Some(&Set::Semidefinite(n)), None) => (n, problem.rows() - n * n),
        (Some(Set::SparseSemidefinite(pattern)), None) if pattern.cliques.is_empty() => {
            (pattern.order, problem.rows() - pattern.entries.len())
        }
        _ => return false,
    };
    let has_diagonal = if equalities == 0 { problem.a.nonzeros() == n } else { equalities == n };
    has_diagonal && problem.p.as_ref().is_none_or(|p| p.nonzeros() == 0) && LowRank::is_worth_trying(n, 0, alternative)
}

/// The low-rank method, if it takes the problem and is likely to beat the interior-point method.
pub(crate) fn low_rank<'a>(
    data: &'a StandardForm,
    threads: &Threads,
    alternative: f64,
    tol: f64,
) -> Option<Candidate<'a>> {
    let method = Box::new(LowRank::new(data, threads, alternative, tol)?);
    Some(Candidate { name: "a low-rank factor", method, alternative })
}

/// The same for splitting.
pub(crate) fn splitting<'a>(
    data: &'a StandardForm,
    guess: Option<&UserStart>,
    threads: &Threads,
    alternative: f64,
) -> Option<Candidate<'a>> {
    let method = Box::new(Splitting::new(data, guess, threads, alternative)?);
    Some(Candidate { name: "Douglas-Rachford splitting", method, alternative })
}
