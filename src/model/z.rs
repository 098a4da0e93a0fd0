//! The thesis's description of a product of sets.

use super::{Error, Function, Result, Set, Term, invalid};

/// The `Z` of `DDS(c, A, b, Z)`. Its sets take rows in the order of the fields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Z {
    /// The number of rows with `z = 0`.
    pub eq: usize,
    /// The number of rows with `z >= 0`.
    pub l: usize,
    /// The number of rows with `a'x <= b`.
    pub le: usize,
    /// The size of each [`Set::SecondOrder`].
    pub socp: Vec<usize>,
    /// The order of each [`Set::Semidefinite`].
    pub sdp: Vec<usize>,
    /// `[m, n]` of each [`Set::MatrixNorm`].
    pub eo2n: Vec<[usize; 2]>,
    /// The size of each [`Set::Quadratic`].
    pub qc: Vec<usize>,
    /// Rows `[constraint, type, count]`. Constraints count from 1, and their rows come in order.
    pub td1: Vec<[usize; 3]>,
    /// The weight of every term.
    pub td2: Vec<f64>,
    /// The power of every term, 0 where unused. May be empty when no type needs one.
    pub td3: Vec<f64>,
}

/// A [`Z`] whose lists are borrowed.
pub(crate) struct ZView<'a> {
    /// `eq`, `l` and `le`.
    pub linear: [usize; 3],
    pub socp: &'a [usize],
    pub sdp: &'a [usize],
    pub eo2n: &'a [[usize; 2]],
    pub qc: &'a [usize],
    pub td1: &'a [[usize; 3]],
    pub td2: &'a [f64],
    pub td3: &'a [f64],
}

impl Z {
    pub(crate) fn view(&self) -> ZView<'_> {
        let Self { eq, l, le, socp, sdp, eo2n, qc, td1, td2, td3 } = self;
        ZView { linear: [*eq, *l, *le], socp, sdp, eo2n, qc, td1, td2, td3 }
    }
}

impl ZView<'_> {
    /// Appends the sets, in the order of their rows.
    pub fn append_to(&self, sets: &mut Vec<Set>) -> Result<()> {
        let kinds = [Set::Equal, Set::Nonnegative, Set::LessEqual].into_iter().zip(self.linear);
        sets.extend(kinds.filter(|&(_, rows)| rows > 0).map(|(kind, rows)| kind(rows)));
        sets.extend(self.socp.iter().map(|&m| Set::SecondOrder(m)));
        sets.extend(self.sdp.iter().map(|&n| Set::Semidefinite(n)));
        sets.extend(self.eo2n.iter().map(|&[m, n]| Set::MatrixNorm { m, n }));
        sets.extend(self.qc.iter().map(|&m| Set::Quadratic(m)));
        self.append_univariate(sets)
    }

    fn append_univariate(&self, sets: &mut Vec<Set>) -> Result<()> {
        let total = self.td1.iter().fold(0usize, |sum, row| sum.saturating_add(row[2]));
        if total != self.td2.len() {
            invalid!("Z.TD2 has {} weights, but the counts in Z.TD1 add up to {total}", self.td2.len());
        }
        if !self.td3.is_empty() && self.td3.len() != total {
            invalid!("Z.TD3 has {} powers, but the counts in Z.TD1 add up to {total}", self.td3.len());
        }
        let (mut constraints, mut terms, mut next) = (0, Vec::new(), 0);
        for (row, &[constraint, kind, count]) in (1..).zip(self.td1) {
            if constraint == constraints + 1 {
                let finished = std::mem::replace(&mut terms, Vec::with_capacity(count));
                sets.extend((constraints > 0).then_some(Set::Univariate(finished)));
                constraints += 1;
            } else if constraint != constraints || constraint == 0 {
                invalid!("Z.TD1: row {row} names constraint {constraint}, but constraints go 1, 2, 3, ... in order");
            }
            let function = |power: f64| {
                Function::of_type(kind as i64, power)
                    .map_err(|error| Error::Invalid(format!("Z.TD1: row {row}: {error}")))
            };
            function(0.0)?;
            if self.td3.is_empty() && (4..=6).contains(&kind) && count > 0 {
                invalid!("Z.TD3 is missing, but type {kind} in row {row} of Z.TD1 needs a power");
            }
            for i in next..next + count {
                let term = Term { weight: self.td2[i], function: function(self.td3.get(i).copied().unwrap_or(0.0))? };
                if let Some(fault) = term.weight_fault() {
                    invalid!("Z.TD2: entry {}: {fault}", i + 1);
                }
                if let Some(fault) = term.power_fault() {
                    invalid!("Z.TD3: entry {}: {fault}", i + 1);
                }
                terms.push(term);
            }
            next += count;
        }
        sets.extend((constraints > 0).then_some(Set::Univariate(terms)));
        Ok(())
    }
}
