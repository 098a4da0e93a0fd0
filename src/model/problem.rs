//! A problem as the caller states it.

use std::ops::Range;
use std::sync::Arc;

use super::{Annotations, Matrix, NamedValue, Result, Set, Solution, Z, ZView, invalid, require_finite};
use crate::linalg::Sparse;

/// Minimise `c'x + x'Px/2` subject to `Ax + b` in a product of sets, which take the rows in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(crate) c: Vec<f64>,
    pub(crate) a: Sparse,
    pub(crate) b: Vec<f64>,
    /// The upper triangle of `P`.
    pub(crate) p: Option<Sparse>,
    pub(crate) sets: Vec<Set>,
    /// A constant that is added to the minimised objective when it is reported.
    pub(crate) constant: f64,
    /// Whether the source maximised: `c`, `P` and the constant are then negated already, and reports negate back.
    pub(crate) maximise: bool,
    pub(crate) start_x: Option<Vec<f64>>,
    pub(crate) start_y: Option<Vec<f64>>,
    pub(crate) annotations: Arc<Annotations>,
    rows_taken: usize,
}

impl Problem {
    /// A problem without sets. Add them until they take every row of `a`.
    pub fn new(c: Vec<f64>, a: Matrix, b: Vec<f64>) -> Result<Self> {
        check_vector("c", &c, a.cols(), "columns")?;
        check_vector("b", &b, a.rows(), "rows")?;
        Ok(Self {
            c,
            a: a.0,
            b,
            p: None,
            sets: Vec::new(),
            constant: 0.0,
            maximise: false,
            start_x: None,
            start_y: None,
            annotations: Arc::default(),
            rows_taken: 0,
        })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.c.len()
    }

    /// The number of rows of `A`.
    pub fn rows(&self) -> usize {
        self.b.len()
    }

    /// The name of a variable, counted from 0, if the problem comes from an MPS or LP file.
    pub fn variable_name(&self, index: usize) -> Option<&str> {
        let names = &self.annotations.names;
        names.variables.get(index).map(|&id| names.name(id))
    }

    /// The name of a row of `A`, likewise: that of its constraint or cone, or "bounds of" and a variable's name.
    pub fn row_name(&self, index: usize) -> Option<&str> {
        let names = &self.annotations.names;
        names.rows.get(index).map(|&id| names.name(id))
    }

    /// The values and reduced costs of the named variables, in the file's order. Without names the list is empty.
    pub fn variables_by_name(&self, solution: &Solution) -> Result<Vec<NamedValue<'_>>> {
        self.require_own(solution)?;
        Ok(self.annotations.names.variables_at(&solution.x, &solution.y, self.dual_sense()))
    }

    /// The activities and dual values of the named constraints, likewise.
    pub fn constraints_by_name(&self, solution: &Solution) -> Result<Vec<NamedValue<'_>>> {
        self.require_own(solution)?;
        let mut z = self.b.clone();
        self.a.add_product(1.0, &solution.x, &mut z);
        Ok(self.annotations.names.constraints_at(&z, &solution.y, self.dual_sense()))
    }

    fn require_own(&self, solution: &Solution) -> Result<()> {
        check_length("the solution's x", &solution.x, self.variables(), "columns")?;
        check_length("the solution's y", &solution.y, self.rows(), "rows")
    }

    /// Raising a bound by 1 lowers the minimised objective by that row's `y`.
    fn dual_sense(&self) -> f64 {
        if self.maximise { 1.0 } else { -1.0 }
    }

    /// What the caller should know of the file that the problem was read from. Every solution repeats it.
    pub fn warnings(&self) -> &[String] {
        &self.annotations.warnings
    }

    /// Gives the next rows to `set`.
    pub fn add(&mut self, set: Set) -> Result<()> {
        self.add_all(set.name(), |sets| {
            sets.push(set);
            Ok(())
        })?;
        // Callers add these one by one, and by the thousand.
        if let [.., Set::Exponential(count), Set::Exponential(more)] = &mut self.sets[..] {
            *count += *more;
            self.sets.pop();
        }
        Ok(())
    }

    /// Gives the next rows to the sets of `z`.
    pub fn add_z(&mut self, z: &Z) -> Result<()> {
        self.add_view(&z.view())
    }

    pub(crate) fn add_view(&mut self, z: &ZView<'_>) -> Result<()> {
        self.add_all("Z", |sets| z.append_to(sets))
    }

    /// Adds every set that `append` lists or, on an error, none.
    fn add_all(&mut self, name: &str, append: impl FnOnce(&mut Vec<Set>) -> Result<()>) -> Result<()> {
        let first = self.sets.len();
        let outcome = append(&mut self.sets).and_then(|()| self.take_rows(name, first));
        let is_kept = |set: &mut Set| outcome.is_ok() && set.rows() > 0;
        self.sets.extract_if(first.., |set| !is_kept(set)).for_each(drop);
        outcome
    }

    /// Checks the sets from the `first` on, and counts their rows.
    fn take_rows(&mut self, name: &str, first: usize) -> Result<()> {
        self.sets[first..].iter().try_for_each(Set::validate)?;
        let rows: usize = self.sets[first..].iter().map(Set::rows).sum();
        let left = self.rows() - self.rows_taken;
        if rows > left {
            invalid!("{name} takes {rows} rows, but only {left} of the {} rows of A are left", self.rows());
        }
        self.rows_taken += rows;
        Ok(())
    }

    /// Adds `x'Px/2` to the objective. `p` is the upper triangle, or the whole of a symmetric matrix.
    /// A `P` that is not positive semidefinite is an error when the problem is solved.
    pub fn set_quadratic(&mut self, p: Matrix) -> Result<()> {
        const ASYMMETRY: f64 = 1e-12;
        let n = self.variables();
        if (p.rows(), p.cols()) != (n, n) {
            invalid!("P is {} by {}, but the problem has {n} variables", p.rows(), p.cols());
        }
        let mut p = p.0;
        if (0..n).any(|col| p.column(col).next_back().is_some_and(|(row, _)| row > col)) {
            let differs = |row: usize, col: usize, value: f64| {
                (p.get(col, row) - value).abs() > ASYMMETRY * (p.get(row, row) * p.get(col, col)).abs().sqrt()
            };
            if let Some((row, col, _)) = p.entries().find(|&(row, col, value)| differs(row, col, value)) {
                let (row, col) = (row + 1, col + 1);
                invalid!("P must be upper triangular or symmetric, but P({row}, {col}) differs from P({col}, {row})");
            }
            p = p.filtered(|row, col| row <= col);
        }
        self.p = (p.nonzeros() > 0).then_some(p);
        Ok(())
    }

    /// Replaces `c`.
    pub fn set_c(&mut self, c: Vec<f64>) -> Result<()> {
        self.update(Some(c), None, None, None)
    }

    /// Replaces `b`.
    pub fn set_b(&mut self, b: Vec<f64>) -> Result<()> {
        self.update(None, None, Some(b), None)
    }

    /// Replaces `A` by a matrix of the same size. With the same pattern, a [`Workspace`](crate::Workspace) keeps
    /// its analysis.
    pub fn set_a(&mut self, a: Matrix) -> Result<()> {
        self.update(None, Some(a), None, None)
    }

    /// Replaces those of `c`, `A`, `b` and `P` that are given: all of them or, on an error, none.
    pub(crate) fn update(
        &mut self,
        c: Option<Vec<f64>>,
        a: Option<Matrix>,
        b: Option<Vec<f64>>,
        p: Option<Matrix>,
    ) -> Result<()> {
        c.iter().try_for_each(|c| check_vector("c", c, self.variables(), "columns"))?;
        if let Some(a) = a.as_ref().filter(|a| (a.rows(), a.cols()) != (self.rows(), self.variables())) {
            invalid!("A is {} by {}, but must stay {} by {}", a.rows(), a.cols(), self.rows(), self.variables());
        }
        b.iter().try_for_each(|b| check_vector("b", b, self.rows(), "rows"))?;
        // P is the last that can be refused, and the first to change.
        p.map_or(Ok(()), |p| self.set_quadratic(p))?;
        if let Some(c) = c {
            self.c = c;
        }
        if let Some(a) = a {
            self.a = a.0;
        }
        if let Some(b) = b {
            self.b = b;
        }
        Ok(())
    }

    /// Sets where solves start; `None` for both restores the default.
    ///
    /// With `x` alone, strictly feasible, every iterate is feasible; any other `x` is a hint. With `x` and `y` from
    /// an earlier solution of a nearby problem, this is a warm start.
    pub fn set_start(&mut self, x: Option<Vec<f64>>, y: Option<Vec<f64>>) -> Result<()> {
        match (&x, &y) {
            (None, Some(_)) => invalid!("y0 is given without x0"),
            (_, Some(y)) => check_vector("y0", y, self.rows(), "rows")?,
            _ => {}
        }
        if let Some(x) = &x {
            check_vector("x0", x, self.variables(), "columns")?;
        }
        (self.start_x, self.start_y) = (x, y);
        Ok(())
    }

    /// Each set with its rows.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (&Set, Range<usize>)> {
        self.sets.iter().scan(0, |next, set| {
            let first = std::mem::replace(next, *next + set.rows());
            Some((set, first..*next))
        })
    }

    /// The rows that are equalities, each with the value that `Ax + b` must take.
    pub(crate) fn equalities(&self) -> impl Iterator<Item = (usize, f64)> {
        self.spans().flat_map(|(set, span)| {
            let first = span.start;
            let rows = if matches!(set, Set::Equal(_) | Set::Intervals(_)) { span } else { 0..0 };
            rows.filter_map(move |row| match set {
                Set::Intervals(bounds) => {
                    Some(bounds[row - first]).filter(|ends| ends.0 == ends.1).map(|ends| (row, ends.0))
                }
                _ => Some((row, 0.0)),
            })
        })
    }

    /// Whether some semidefinite block is stated by its nonzeros.
    pub(crate) fn has_sparse_block(&self) -> bool {
        self.sets.iter().any(|set| matches!(set, Set::SparseSemidefinite(_)))
    }

    /// Checks that the sets take every row.
    pub(crate) fn require_complete(&self) -> Result<()> {
        if self.rows_taken < self.rows() {
            invalid!("the sets (Z) take {} rows, but A has {}", self.rows_taken, self.rows());
        }
        Ok(())
    }

    /// A value of the minimised objective in the source's own sense, with its constant.
    pub(crate) fn reported(&self, value: f64) -> f64 {
        if self.maximise { -(value + self.constant) } else { value + self.constant }
    }
}

fn check_length(name: &str, values: &[f64], length: usize, side: &str) -> Result<()> {
    if values.len() != length {
        invalid!("{name} has {} entries, but A has {length} {side}", values.len());
    }
    Ok(())
}

fn check_vector(name: &str, values: &[f64], length: usize, side: &str) -> Result<()> {
    check_length(name, values, length, side)?;
    require_finite(name, values)
}
