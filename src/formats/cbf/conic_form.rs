//! A problem restated with the cones of CBF alone.

use std::ops::Range;

use crate::formats::square_root::square_root;
use crate::linalg::Sparse;
use crate::model::{Error, Function, MatrixCone, MatrixFunction, Problem, Result, Set, Term, invalid, require_memory};

/// The cones that are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cone {
    Nonnegative,
    Nonpositive,
    Zero,
    SecondOrder,
    Rotated,
    Exponential,
    /// With the number of its weights in `POWCONES`.
    Power(usize),
}

/// `constant + sum of value * x[column]`, with no column twice.
#[derive(Clone, Default)]
pub(super) struct Affine {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

impl Affine {
    fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    fn shifted(&self, shift: f64) -> Self {
        Self { terms: self.terms.clone(), constant: self.constant + shift }
    }

    fn negated(&self) -> Self {
        Self::combination([(-1.0, self.clone())])
    }

    fn combination(parts: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let (mut terms, mut constant) = (Vec::new(), 0.0);
        for (factor, part) in parts {
            terms.extend(part.terms.iter().map(|&(col, value)| (col, factor * value)));
            constant += factor * part.constant;
        }
        terms.sort_by_key(|&(col, _)| col);
        let sums = terms.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Self { terms: sums.filter(|&(_, value)| value != 0.0).collect(), constant }
    }

    fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant == 0.0
    }
}

/// A matrix that must be positive semidefinite.
pub(super) struct MatrixConstraint {
    pub order: usize,
    /// The nonzero entries of the lower triangle, as `(row, column, entry)`.
    pub entries: Vec<(usize, usize, Affine)>,
}

/// A problem over free variables, of which the first are those of the original.
#[derive(Default)]
pub(in crate::formats) struct ConicForm {
    pub(super) variables: usize,
    pub(super) maximise: bool,
    pub(super) objective: Affine,
    /// Each cone with its size. They take `rows` in order.
    pub(super) cones: Vec<(Cone, usize)>,
    pub(super) rows: Vec<Affine>,
    /// The weights that [`Cone::Power`] refers to.
    pub(super) weights: Vec<Vec<f64>>,
    pub(super) matrices: Vec<MatrixConstraint>,
}

/// The rows of `Ax + b` that one set takes.
struct Rows<'a> {
    transposed: &'a Sparse,
    b: &'a [f64],
    span: Range<usize>,
}

impl Rows<'_> {
    fn get(&self, i: usize) -> Affine {
        let row = self.span.start + i;
        Affine { terms: self.transposed.column(row).collect(), constant: self.b[row] }
    }

    fn from(&self, first: usize) -> impl Iterator<Item = Affine> {
        (first..self.span.len()).map(|i| self.get(i))
    }

    /// The lower triangle of the symmetric part of the matrix of `order` that begins at row `first`.
    fn triangle(&self, first: usize, order: usize) -> impl Iterator<Item = (usize, usize, Affine)> {
        let half = move |i: usize, j: usize| (0.5, self.get(first + i + j * order));
        (0..order).flat_map(move |j| (j..order).map(move |i| (i, j, Affine::combination([half(i, j), half(j, i)]))))
    }

    /// The lower triangle of `[A -B; B A]`, for the Hermitian `A + iB` of order `n` that begins at row `first`. It has the
    /// same eigenvalues, each twice.
    fn embedding(&self, first: usize, n: usize) -> impl Iterator<Item = (usize, usize, Affine)> {
        let half = move |sign: f64, i: usize, j: usize| (0.5 * sign, self.get(first + i + j * n));
        let imaginary = move |i, j| (n + i, j, Affine::combination([half(1.0, i, j), half(-1.0, j, i)]));
        let real = self.triangle(first, n).flat_map(move |(i, j, a)| [(i, j, a.clone()), (n + i, n + j, a)]);
        real.chain((0..n * n).map(move |k| imaginary(k % n, k / n)))
    }
}

impl ConicForm {
    pub fn of(problem: &Problem) -> Result<Self> {
        const BYTES_PER_ENTRY: f64 = 64.0;
        const BYTES_PER_ROW: f64 = 400.0;
        problem.require_complete()?;
        let scalar_rows = problem.sets.iter().filter(|set| set.symmetric_blocks().is_empty()).map(Set::rows);
        let bytes = BYTES_PER_ENTRY * (problem.a.nonzeros() + problem.rows()) as f64
            + BYTES_PER_ROW * scalar_rows.sum::<usize>() as f64;
        require_memory("the conic form", bytes)?;

        let mut form = Self { variables: problem.variables(), maximise: problem.maximise, ..Self::default() };
        let transposed = problem.a.transpose();
        for (set, span) in problem.spans() {
            form.add_set(set, &Rows { transposed: &transposed, b: &problem.b, span })?;
        }
        let mut objective =
            Affine { terms: problem.c.iter().copied().enumerate().collect(), constant: problem.constant };
        if let Some(p) = &problem.p {
            let Some(factor) = square_root(p)? else {
                invalid!("P is not positive semidefinite, so the objective is not convex and has no conic form");
            };
            // With P = F'F, t >= x'Px/2 says that (t, 1, Fx) lies in the rotated cone.
            let factor = factor.into_iter().map(|terms| Affine { terms, constant: 0.0 });
            let t = form.new_variable();
            objective.terms.extend(&t.terms);
            form.add(Cone::Rotated, [t, Affine::constant(1.0)].into_iter().chain(factor));
        }
        form.objective = Affine::combination([(if problem.maximise { -1.0 } else { 1.0 }, objective)]);
        Ok(form)
    }

    fn add_set(&mut self, set: &Set, z: &Rows<'_>) -> Result<()> {
        match *set {
            Set::Equal(_) => self.add(Cone::Zero, z.from(0)),
            Set::Nonnegative(_) => self.add(Cone::Nonnegative, z.from(0)),
            Set::LessEqual(_) => self.add(Cone::Nonpositive, z.from(0).map(|z| Affine { constant: -z.constant, ..z })),
            Set::Intervals(ref bounds) => z.from(0).zip(bounds).for_each(|(z, &bounds)| self.add_interval(&z, bounds)),
            Set::SecondOrder(_) => self.add(Cone::SecondOrder, z.from(0)),
            Set::Rotated(_) => self.add(Cone::Rotated, z.from(0)),
            Set::Semidefinite(n) => self.add_matrix(n, z.triangle(0, n)),
            Set::SparseSemidefinite(ref pattern) => {
                self.add_matrix(pattern.order, pattern.places().zip(z.from(0)).map(|((i, j), entry)| (i, j, entry)));
            }
            Set::Hermitian(n) => self.add_matrix(2 * n, z.embedding(0, n)),
            Set::MatrixCone(MatrixCone { function: MatrixFunction::LogDet, order, is_complex }) => {
                let factors = self.determinant_factors(z, 2, order, is_complex);
                let share = order as f64 / factors.len() as f64;
                let bounds = factors.into_iter().map(|d| (share, self.relative_entropy_bound(z.get(1), d)));
                let sum = Affine::combination(bounds.chain([(1.0, z.get(0))]));
                self.add(Cone::Nonpositive, [sum]);
            }
            Set::MatrixCone(MatrixCone { function: MatrixFunction::RootDet, order, is_complex }) => {
                let (factors, mean) = (self.determinant_factors(z, 1, order, is_complex), self.new_variable());
                self.add_power(vec![1.0; factors.len()], factors.into_iter().chain([mean.clone()]));
                self.add(Cone::Nonnegative, [Affine::combination([(1.0, mean), (-1.0, z.get(0))])]);
            }
            // By the Schur complement, [X U; U' I] is positive semidefinite.
            Set::MatrixNorm { m, n } => {
                let u = (0..m * n).map(|k| (m + k / m, k % m, z.get(k)));
                let identity = (m..m + n).map(|i| (i, i, Affine::constant(1.0)));
                self.add_matrix(m + n, z.triangle(m * n, m).chain(u).chain(identity));
            }
            Set::Quadratic(_) => {
                self.add(Cone::Rotated, [z.get(0).negated(), Affine::constant(0.5)].into_iter().chain(z.from(1)));
            }
            Set::Univariate(ref terms) => {
                let bounds = terms.iter().zip(z.from(1)).map(|(term, s)| (term.weight, self.upper_bound(term, s)));
                let sum = Affine::combination(bounds.chain([(1.0, z.get(0))]));
                self.add(Cone::Nonpositive, [sum]);
            }
            Set::Exponential(count) => {
                (0..count).for_each(|k| self.add(Cone::Exponential, z.from(3 * k).take(3)));
            }
            // CBF has no weight 0, which leaves only s_i >= 0.
            Set::Power { ref alpha, .. } => {
                let bases = |used: bool| (0..alpha.len()).filter(move |&i| (alpha[i] > 0.0) == used);
                self.add(Cone::Nonnegative, bases(false).map(|i| z.get(i)));
                let weights = bases(true).map(|i| alpha[i]).collect();
                self.add_power(weights, bases(true).map(|i| z.get(i)).chain(z.from(alpha.len())));
            }
            Set::RelativeEntropy(l) => {
                let bounds = (1..=l).map(|i| (1.0, self.relative_entropy_bound(z.get(i), z.get(l + i))));
                let sum = Affine::combination(bounds.chain([(1.0, z.get(0))]));
                self.add(Cone::Nonpositive, [sum]);
            }
            _ => return Err(Error::Unsupported(format!("CBF has no cone that can express the set {}", set.name()))),
        }
        Ok(())
    }

    /// New variables whose greatest product is the determinant of `X`, the matrix that begins at row `first` or its real
    /// embedding. They are the diagonal `D` of a lower triangular `L`, with `[X L; L' D]` positive semidefinite.
    fn determinant_factors(&mut self, z: &Rows<'_>, first: usize, order: usize, is_complex: bool) -> Vec<Affine> {
        let (n, mut entries): (_, Vec<_>) = match is_complex {
            true => (2 * order, z.embedding(first, order).collect()),
            false => (order, z.triangle(first, order).collect()),
        };
        let diagonal: Vec<Affine> = (0..n).map(|_| self.new_variable()).collect();
        for (j, d) in diagonal.iter().enumerate() {
            entries.extend([(n + j, j, d.clone()), (n + j, n + j, d.clone())]);
            entries.extend((j + 1..n).map(|i| (n + j, i, self.new_variable())));
        }
        self.add_matrix(2 * n, entries.into_iter());
        diagonal
    }

    fn add_interval(&mut self, z: &Affine, (lower, upper): (f64, f64)) {
        if lower == upper {
            return self.add(Cone::Zero, [z.shifted(-lower)]);
        }
        for (cone, bound) in [(Cone::Nonnegative, lower), (Cone::Nonpositive, upper)] {
            self.add(cone, bound.is_finite().then(|| z.shifted(-bound)));
        }
    }

    /// An expression whose least value, under the constraints that this adds, is the term's function of `s`.
    fn upper_bound(&mut self, term: &Term, s: Affine) -> Affine {
        let one = || Affine::constant(1.0);
        match term.function {
            Function::Exp | Function::AbsolutePower(_) if term.weight == 0.0 => Affine::default(),
            _ if term.weight == 0.0 => self.on_nonnegative(s, Affine::default()),
            Function::NegativeRoot(0.0) => self.on_nonnegative(s, Affine::constant(-1.0)),
            Function::NegativeRoot(1.0) => self.on_nonnegative(s.clone(), s.negated()),
            Function::NegativeLog => self.relative_entropy_bound(one(), s),
            Function::Entropy => self.relative_entropy_bound(s, one()),
            Function::Exp => self.bound(|form, t| form.add(Cone::Exponential, [t, one(), s])),
            Function::AbsolutePower(1.0) => self.bound(|form, t| form.add(Cone::SecondOrder, [t, s])),
            // |s| <= t^(1/p)
            Function::AbsolutePower(p) => self.bound(|form, t| form.add_power(vec![1.0, p - 1.0], [t, one(), s])),
            // |t| <= s^p
            Function::NegativeRoot(p) => self.bound(|form, t| form.add_power(vec![p, 1.0 - p], [s, one(), t])),
            // 1 <= t s^-p
            Function::InversePower(p) => self.bound(|form, t| form.add_power(vec![1.0, -p], [t, s, one()])),
        }
    }

    /// `t >= u ln(u/v)` says that `(v, u, -t)` lies in the exponential cone.
    fn relative_entropy_bound(&mut self, u: Affine, v: Affine) -> Affine {
        self.bound(|form, t| form.add(Cone::Exponential, [v, u, t.negated()]))
    }

    fn on_nonnegative(&mut self, s: Affine, value: Affine) -> Affine {
        self.add(Cone::Nonnegative, [s]);
        value
    }

    /// A new variable, which `constrain` bounds from below.
    fn bound(&mut self, constrain: impl FnOnce(&mut Self, Affine)) -> Affine {
        let t = self.new_variable();
        constrain(self, t.clone());
        t
    }

    fn new_variable(&mut self) -> Affine {
        self.variables += 1;
        Affine { terms: vec![(self.variables - 1, 1.0)], constant: 0.0 }
    }

    fn add(&mut self, cone: Cone, rows: impl IntoIterator<Item = Affine>) {
        let before = self.rows.len();
        self.rows.extend(rows);
        let size = self.rows.len() - before;
        let linear = matches!(cone, Cone::Zero | Cone::Nonnegative | Cone::Nonpositive);
        match self.cones.last_mut() {
            Some((last, total)) if linear && *last == cone => *total += size,
            _ if size > 0 => self.cones.push((cone, size)),
            _ => {}
        }
    }

    fn add_power(&mut self, weights: Vec<f64>, rows: impl IntoIterator<Item = Affine>) {
        if self.weights.last() != Some(&weights) {
            self.weights.push(weights);
        }
        self.add(Cone::Power(self.weights.len() - 1), rows);
    }

    fn add_matrix(&mut self, order: usize, entries: impl Iterator<Item = (usize, usize, Affine)>) {
        self.matrices.push(MatrixConstraint { order, entries: entries.filter(|entry| !entry.2.is_zero()).collect() });
    }
}
