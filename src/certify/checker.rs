//! The products with the caller's data that all checks share.

use std::ops::Range;
use std::sync::OnceLock;

use super::floors::Floors;
use super::tuning::MAX_SHARED_SIZE;
use crate::linalg::Sparse;
use crate::linalg::vector::{absolute_dot, dot, largest};
use crate::machine::Threads;
use crate::model::{Problem, Set};
use crate::sets::{Kind, relative};
use crate::transform::Restrictions;
use crate::transform::components::Components;

/// A problem, with what its checks share.
pub(crate) struct Checker<'a> {
    pub problem: &'a Problem,
    pub restrictions: &'a Restrictions,
    floors: OnceLock<Floors>,
    components: OnceLock<Components>,
    transposed: OnceLock<Sparse>,
    pub(super) threads: Threads,
}

/// Sums, each with the sum of the magnitudes of its terms.
pub(super) struct Sums {
    pub values: Vec<f64>,
    pub terms: Vec<f64>,
}

impl Sums {
    /// Each value beside its size.
    pub(super) fn errors(&self, sizes: Vec<f64>) -> impl Iterator<Item = f64> {
        self.values.iter().zip(sizes).map(|(value, size)| relative(value.abs(), size))
    }
}

/// One such sum.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub value: f64,
    pub terms: f64,
}

/// The sign with which a set's rows of `b` are added to `Ax`.
pub(super) fn sign_of_b(set: &Set) -> f64 {
    if matches!(set, Set::LessEqual(_)) { -1.0 } else { 1.0 }
}

impl<'a> Checker<'a> {
    pub fn new(problem: &'a Problem, restrictions: &'a Restrictions) -> Self {
        Self {
            problem,
            restrictions,
            floors: OnceLock::new(),
            components: OnceLock::new(),
            transposed: OnceLock::new(),
            threads: Threads::new(1),
        }
    }

    /// The same, with these `threads` for the two sides of a pair. Sets with only a primal barrier may call the host, so
    /// they keep the check on the caller's thread.
    pub fn with_threads(self, threads: &Threads) -> Self {
        if self.restrictions.is_empty() && self.is_small() { Self { threads: threads.clone(), ..self } } else { self }
    }

    /// Whether work side by side adds little to the peak of memory.
    fn is_small(&self) -> bool {
        self.problem.rows() + self.problem.variables() <= MAX_SHARED_SIZE
    }

    pub(super) fn floors(&self) -> &Floors {
        self.floors.get_or_init(|| Floors::new(self.problem))
    }

    pub(super) fn components(&self) -> &Components {
        self.components.get_or_init(|| components_of(self.problem))
    }

    /// A task that computes ahead what the first check would need. Another thread may run it.
    pub fn preparation(&self) -> impl Fn() + Sync {
        let Self { problem, floors, components, .. } = self;
        let is_small = self.is_small();
        move || {
            if is_small {
                floors.get_or_init(|| Floors::new(problem));
                components.get_or_init(|| components_of(problem));
            }
        }
    }

    /// The rows of `A`, as columns.
    pub(super) fn transposed(&self) -> &Sparse {
        self.transposed.get_or_init(|| self.problem.a.transpose())
    }

    /// `Ax`.
    pub(super) fn rows_at(&self, x: &[f64]) -> Sums {
        let (mut values, mut terms) = (vec![0.0; self.problem.rows()], vec![0.0; self.problem.rows()]);
        for (col, x) in x.iter().enumerate().take(self.problem.variables()) {
            for (row, value) in self.problem.a.column(col) {
                values[row] += value * x;
                terms[row] += (value * x).abs();
            }
        }
        Sums { values, terms }
    }

    /// `Px`.
    pub(super) fn curvature_at(&self, x: &[f64]) -> Sums {
        let (mut values, mut terms) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        if let Some(p) = &self.problem.p {
            for (col, &along) in x.iter().enumerate() {
                let mut sum = Sum { value: 0.0, terms: 0.0 };
                if p.span(col).len() == col + 1 {
                    // A full column needs no indices.
                    let column = &p.values[p.span(col)];
                    sum = Sum { value: dot(column, x), terms: absolute_dot(column, x) };
                    for ((value, terms), entry) in values.iter_mut().zip(&mut terms).zip(column) {
                        (*value, *terms) = (*value + entry * along, *terms + (entry * along).abs());
                    }
                } else {
                    for (row, value) in p.column(col) {
                        sum = Sum { value: sum.value + value * x[row], terms: sum.terms + (value * x[row]).abs() };
                        values[row] += value * along;
                        terms[row] += (value * along).abs();
                    }
                }
                // Only later columns have more in this row, and the diagonal counts once.
                (values[col], terms[col]) = (sum.value, sum.terms);
            }
        }
        Sums { values, terms }
    }

    /// The size of each entry of `y`: its magnitude, or the most that the other entries of its set would allow it.
    pub(super) fn multiplier_sizes(&self, y: &[f64]) -> Vec<f64> {
        let mut sizes: Vec<f64> = y.iter().map(|y| y.abs()).collect();
        self.problem.spans().for_each(|(set, span)| set.raise_multiplier_sizes(&y[span.clone()], &mut sizes[span]));
        sizes
    }

    /// An entry of `A'y`, whose terms count with the given sizes of the entries of `y`.
    #[inline]
    pub(super) fn column_at(&self, col: usize, y: &[f64], sizes: &[f64]) -> Sum {
        self.problem.a.column(col).fold(Sum { value: 0.0, terms: 0.0 }, |sum, (row, value)| Sum {
            value: sum.value + value * y[row],
            terms: sum.terms + (value * sizes[row]).abs(),
        })
    }

    /// `b'y - S(y)`, after moving `y` to where the support function is finite.
    pub(super) fn margin(&self, y: &mut [f64]) -> Sum {
        let mut margin = Sum { value: 0.0, terms: 0.0 };
        let mut supports = self.restrictions.supports(y).into_iter();
        for (set, span) in self.problem.spans() {
            let (restriction, b, y) = (self.restrictions.at(span.start), &self.problem.b[span.clone()], &mut y[span]);
            let support = restriction.and_then(|_| supports.next()).unwrap_or_else(|| set.support(y));
            margin.value += sign_of_b(set) * dot(b, y) - support;
            margin.terms += absolute_dot(b, y) + support_terms(set, y, support);
        }
        margin
    }

    /// [`Kind::distance`] for the `span` of one set, or of some of its constraints.
    pub(super) fn distance(&self, set: &Set, span: Range<usize>, z: &[f64], sizes: &[f64], floor: f64) -> f64 {
        match self.restrictions.at(span.start) {
            Some(restriction) => relative(restriction.distance(&z[span.clone()]), largest(&sizes[span])),
            None => set.distance(&z[span.clone()], &sizes[span], floor),
        }
    }

    /// The largest such distance over all sets.
    pub(super) fn largest_distance(&self, z: &[f64], sizes: &[f64], floor: f64) -> f64 {
        self.problem.spans().fold(floor, |most, (set, span)| most.max(self.distance(set, span, z, sizes, most)))
    }
}

fn components_of(problem: &Problem) -> Components {
    let lengths = |set: &Set| std::iter::repeat_n(set.rows_per_constraint(), set.rows() / set.rows_per_constraint());
    Components::new(&problem.a, problem.sets.iter().flat_map(lengths))
}

/// The size of the terms that a set's support sums.
fn support_terms(set: &Set, y: &[f64], support: f64) -> f64 {
    let Set::Intervals(bounds) = set else { return support.abs() };
    bounds
        .iter()
        .zip(y)
        .filter(|(_, y)| **y != 0.0)
        .map(|(bound, &y)| (y * if y > 0.0 { bound.1 } else { bound.0 }).abs())
        .sum()
}
