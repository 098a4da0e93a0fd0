//! The kinds of set that a problem can use.

use super::{Custom, MAX_DIMENSION, MatrixCone, MatrixFunction, Polynomial, Result, SparsePattern, invalid};

/// A convex set, which takes the next rows `z` of `Ax + b`. Matrices are stored whole, column by column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Set {
    /// This many rows with `z = 0`.
    Equal(usize),
    /// This many rows with `z >= 0`.
    Nonnegative(usize),
    /// This many rows with `a'x <= b`: the one place where `b` is not added.
    LessEqual(usize),
    /// One row for each pair `(lower, upper)`. A bound may be infinite, and the two may be equal.
    Intervals(Vec<(f64, f64)>),
    /// `1 + m` rows `(t, v)` with `norm(v) <= t`.
    SecondOrder(usize),
    /// `2 + m` rows `(s, t, v)` with `v'v <= 2st` and `s, t >= 0`.
    Rotated(usize),
    /// `n * n` rows: a matrix whose symmetric part is positive semidefinite.
    Semidefinite(usize),
    /// `n * n` rows: a complex Hermitian matrix that is positive semidefinite. The rows hold its real part plus its
    /// imaginary part, which are their symmetric and their skew part. Its multiplier is stored in the same way.
    Hermitian(usize),
    /// One row for each entry of the pattern: a positive semidefinite matrix that is 0 elsewhere. The multiplier comes
    /// back on these entries alone, and off the diagonal it is the sum of an entry and its mirror image.
    SparseSemidefinite(SparsePattern),
    /// `m * n + m * m` rows `(U, X)` with `X - UU'` positive semidefinite.
    MatrixNorm {
        /// The rows of `U`, and the order of `X`.
        m: usize,
        /// The columns of `U`.
        n: usize,
    },
    /// `1 + m` rows `(w, v)` with `v'v + w <= 0`.
    Quadratic(usize),
    /// Rows `(w, s_1 .. s_l)` with `w + sum of weight_i f_i(s_i) <= 0`.
    Univariate(Vec<Term>),
    /// This many cones of 3 rows `(t, s, r)` with `t >= s exp(r/s)`.
    Exponential(usize),
    /// `k + m` rows `(s, v)` with `norm(v) <= product of s_i^alpha_i`.
    Power {
        /// The `k` exponents, which are nonnegative and sum to 1.
        alpha: Vec<f64>,
        /// The length of `v`.
        m: usize,
    },
    /// `1 + 2l` rows `(w, u, v)` with `w + sum of u_i ln(u_i / v_i) <= 0`.
    RelativeEntropy(usize),
    /// `1 + n * n` rows `(t, X)` with `trace(X ln X) <= t` and `X` positive semidefinite.
    QuantumEntropy(usize),
    /// `1 + 2 * n * n` rows `(t, X, Y)` with `trace(X ln X - X ln Y) <= t`, and `X` and `Y` positive semidefinite.
    QuantumRelativeEntropy(usize),
    /// A bound on a function of real or complex matrices, such as a determinant or an entropy.
    MatrixCone(MatrixCone),
    /// The hyperbolicity cone: one row for each entry of the direction `e`, such that `p(z - te)` has no root `t < 0`.
    Hyperbolic {
        /// The polynomial `p`, homogeneous and hyperbolic in the direction.
        polynomial: Polynomial,
        /// A point `e` inside the cone, with `p(e) > 0`.
        direction: Vec<f64>,
    },
    /// A set that the caller defines by its [`Barrier`](crate::Barrier).
    Custom(Custom),
}

/// One term `weight * function(s)` of a [`Set::Univariate`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// A nonnegative factor. With 0 the term still keeps `s` in the closure of the function's domain.
    pub weight: f64,
    /// The convex function.
    pub function: Function,
}

/// A convex function of one variable. The numbers are the types of the thesis's table 2.2.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Function {
    /// Type 1: `-ln s`.
    NegativeLog,
    /// Type 2: `exp s`.
    Exp,
    /// Type 3: `s ln s`.
    Entropy,
    /// Type 4: `|s|^p` with `p >= 1`.
    AbsolutePower(f64),
    /// Type 5: `-s^p` with `0 <= p <= 1`, on `s >= 0`.
    NegativeRoot(f64),
    /// Type 6: `s^p` with `p < 0`, on `s > 0`. Type 7, `1/s`, is `p = -1`.
    InversePower(f64),
}

impl Function {
    /// The function of a type of the thesis's table 2.2. Only types 4 to 6 read `power`.
    pub(crate) fn of_type(number: i64, power: f64) -> Result<Self> {
        Ok(match number {
            1 => Self::NegativeLog,
            2 => Self::Exp,
            3 => Self::Entropy,
            4 => Self::AbsolutePower(power),
            5 => Self::NegativeRoot(power),
            6 => Self::InversePower(power),
            7 => Self::InversePower(-1.0),
            _ => invalid!("type {number} is not one of 1 to 7"),
        })
    }

    /// Whether the domain is `s >= 0`, or its interior, and not the whole line.
    pub(crate) fn is_one_sided(self) -> bool {
        match self {
            Self::NegativeLog | Self::Entropy | Self::NegativeRoot(_) | Self::InversePower(_) => true,
            Self::Exp | Self::AbsolutePower(_) => false,
        }
    }
}

impl Term {
    /// What is wrong with the weight, if anything.
    pub(crate) fn weight_fault(&self) -> Option<String> {
        let weight = self.weight;
        (!(0.0..f64::INFINITY).contains(&weight))
            .then(|| format!("the weight is {weight}, but must be finite and >= 0"))
    }

    /// What is wrong with the power, if anything.
    pub(crate) fn power_fault(&self) -> Option<String> {
        let (p, valid, rule) = match self.function {
            Function::AbsolutePower(p) => (p, p >= 1.0, "|s|^p needs a finite p >= 1"),
            Function::NegativeRoot(p) => (p, (0.0..=1.0).contains(&p), "-s^p needs 0 <= p <= 1"),
            Function::InversePower(p) => (p, p < 0.0, "s^p needs a finite p < 0"),
            Function::NegativeLog | Function::Exp | Function::Entropy => return None,
        };
        (!valid || !p.is_finite()).then(|| format!("the power is {p}, but {rule}"))
    }
}

impl Set {
    /// How many rows the set takes. A count that overflows comes back as `usize::MAX`.
    #[inline]
    pub fn rows(&self) -> usize {
        match *self {
            Self::Equal(count) | Self::Nonnegative(count) | Self::LessEqual(count) => count,
            Self::Intervals(ref bounds) => bounds.len(),
            Self::SecondOrder(m) | Self::Quadratic(m) => m.saturating_add(1),
            Self::Rotated(m) => m.saturating_add(2),
            Self::Semidefinite(n) | Self::Hermitian(n) => n.saturating_mul(n),
            Self::SparseSemidefinite(ref pattern) => pattern.entries.len(),
            Self::MatrixNorm { m, n } => m.saturating_mul(m.saturating_add(n)),
            Self::Univariate(ref terms) => 1 + terms.len(),
            Self::Exponential(count) => count.saturating_mul(3),
            Self::Power { ref alpha, m } => m.saturating_add(alpha.len()),
            Self::RelativeEntropy(l) => l.saturating_mul(2).saturating_add(1),
            Self::QuantumEntropy(n) => n.saturating_mul(n).saturating_add(1),
            Self::QuantumRelativeEntropy(n) => n.saturating_mul(n).saturating_mul(2).saturating_add(1),
            Self::MatrixCone(ref cone) => cone.rows(),
            Self::Hyperbolic { ref direction, .. } => direction.len(),
            Self::Custom(ref custom) => custom.rows,
        }
    }

    /// The name of the kind, for messages and summaries.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Equal(_) => "EQ",
            Self::Nonnegative(_) => "L",
            Self::LessEqual(_) => "LE",
            Self::Intervals(_) => "intervals",
            Self::SecondOrder(_) => "SOCP",
            Self::Rotated(_) => "rotated cone",
            Self::Semidefinite(_) => "SDP",
            Self::Hermitian(_) => "complex SDP",
            Self::SparseSemidefinite(_) => "sparse SDP",
            Self::MatrixCone(cone) => cone.name(),
            Self::MatrixNorm { .. } => "EO2N",
            Self::Quadratic(_) => "QC",
            Self::Univariate(_) => "TD",
            Self::Exponential(_) => "exponential cone",
            Self::Power { .. } => "power cone",
            Self::RelativeEntropy(_) => "relative entropy",
            Self::QuantumEntropy(_) => "QE",
            Self::QuantumRelativeEntropy(_) => "QRE",
            Self::Hyperbolic { .. } => "HB",
            Self::Custom(_) => "custom set",
        }
    }

    /// The symmetric matrices among the set's rows, as `(first row, order)`.
    pub(crate) fn symmetric_blocks(&self) -> Vec<(usize, usize)> {
        match *self {
            Self::Semidefinite(n) => vec![(0, n)],
            Self::MatrixNorm { m, n } => vec![(m * n, m)],
            Self::QuantumEntropy(n) => vec![(1, n)],
            Self::QuantumRelativeEntropy(n) => vec![(1, n), (1 + n * n, n)],
            Self::MatrixCone(ref cone) if !cone.is_complex => {
                cone.matrix_rows().map(|first| (first, cone.order)).collect()
            }
            Self::Equal(_)
            | Self::Nonnegative(_)
            | Self::LessEqual(_)
            | Self::SecondOrder(_)
            | Self::Rotated(_)
            | Self::Quadratic(_)
            | Self::Exponential(_)
            | Self::RelativeEntropy(_)
            | Self::Intervals(_)
            | Self::Univariate(_)
            | Self::Power { .. }
            | Self::Hermitian(_)
            | Self::SparseSemidefinite(_)
            | Self::MatrixCone(_)
            | Self::Hyperbolic { .. }
            | Self::Custom(_) => Vec::new(),
        }
    }

    /// Whether its barrier or its check multiplies or factors dense matrices.
    pub(crate) fn has_dense_algebra(&self) -> bool {
        !matches!(
            self,
            Self::Equal(_)
                | Self::Nonnegative(_)
                | Self::LessEqual(_)
                | Self::Intervals(_)
                | Self::SecondOrder(_)
                | Self::Rotated(_)
                | Self::Quadratic(_)
                | Self::Univariate(_)
                | Self::Exponential(_)
                | Self::Power { .. }
                | Self::RelativeEntropy(_)
        )
    }

    /// The complex Hermitian matrices among the set's rows, as `(first row, order)`.
    pub(crate) fn hermitian_blocks(&self) -> Vec<(usize, usize)> {
        match *self {
            Self::Hermitian(n) => vec![(0, n)],
            Self::MatrixCone(ref cone) if cone.is_complex => {
                cone.matrix_rows().map(|first| (first, cone.order)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The same set of complex Hermitian matrices, if there is one. It has the same rows.
    pub(crate) fn hermitian_form(&self) -> Option<Self> {
        let (function, order) = match *self {
            Self::Semidefinite(n) | Self::Hermitian(n) => return Some(Self::Hermitian(n)),
            Self::QuantumEntropy(n) => (MatrixFunction::Entropy, n),
            Self::QuantumRelativeEntropy(n) => (MatrixFunction::RelativeEntropy, n),
            Self::MatrixCone(ref cone) => (cone.function.clone(), cone.order),
            _ => return None,
        };
        Some(Self::MatrixCone(MatrixCone { function, order, is_complex: true }))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let name = self.name();
        if self.rows() > MAX_DIMENSION {
            invalid!("{name}: the size is above the limit of {MAX_DIMENSION} rows");
        }
        match self {
            Self::Intervals(bounds) => {
                let sound =
                    |&(lower, upper): &(f64, f64)| lower <= upper && lower < f64::INFINITY && upper > -f64::INFINITY;
                if let Some(i) = bounds.iter().position(|pair| !sound(pair)) {
                    let (lower, upper) = bounds[i];
                    invalid!("{name}: no number lies between lower = {lower} and upper = {upper} in entry {}", i + 1);
                }
            }
            Self::Univariate(terms) => {
                for (i, term) in terms.iter().enumerate() {
                    if let Some(fault) = term.weight_fault().or_else(|| term.power_fault()) {
                        invalid!("{name}: term {}: {fault}", i + 1);
                    }
                }
            }
            Self::Power { alpha, .. } => {
                const SUM_SLACK: f64 = 1e-9;
                if let Some(value) = alpha.iter().find(|value| !(0.0..=1.0 + SUM_SLACK).contains(*value)) {
                    invalid!("{name}: alpha holds {value}, but every entry must lie between 0 and 1");
                }
                let sum: f64 = alpha.iter().sum();
                if (sum - 1.0).abs() > SUM_SLACK {
                    invalid!("{name}: alpha sums to {sum}, but must sum to 1");
                }
            }
            Self::QuantumEntropy(0) | Self::QuantumRelativeEntropy(0) => {
                invalid!("{name}: the order is 0, but must be at least 1")
            }
            Self::Hyperbolic { polynomial, direction } => polynomial.validate(direction)?,
            Self::Custom(custom) => custom.validate()?,
            Self::MatrixCone(cone) => cone.validate()?,
            Self::Equal(_)
            | Self::Nonnegative(_)
            | Self::LessEqual(_)
            | Self::SecondOrder(_)
            | Self::Rotated(_)
            | Self::Quadratic(_)
            | Self::Exponential(_)
            | Self::RelativeEntropy(_)
            | Self::Semidefinite(_)
            | Self::Hermitian(_)
            | Self::SparseSemidefinite(_)
            | Self::MatrixNorm { .. }
            | Self::QuantumEntropy(_)
            | Self::QuantumRelativeEntropy(_) => {}
        }
        Ok(())
    }
}
