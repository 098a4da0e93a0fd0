//! What the Newton system of one solve leaves for that of the next.

use super::kkt::Kkt;
use super::operator::Operator;
use super::ordering::Ordering;
use crate::linalg::Sparse;
use crate::sets::StandardForm;

#[derive(Default)]
pub(crate) struct Analysis {
    /// It serves any matrix of the same pattern.
    pub(super) ordering: Option<Ordering>,
    pub(super) linear: Option<LinearSystem>,
}

/// The products and the factor of a [small problem with linear rows alone](Kkt::is_kept).
pub(super) struct LinearSystem {
    pub matrices: Matrices,
    pub operator: Operator,
    pub kkt: Kkt,
}

/// All that those depend on.
pub(super) struct Matrices {
    a: Sparse,
    p: Sparse,
    equalities: usize,
}

impl Matrices {
    pub fn of(data: &StandardForm) -> Self {
        Self { a: data.a.clone(), p: data.p.clone(), equalities: data.equalities() }
    }

    pub fn are_of(&self, data: &StandardForm) -> bool {
        data.linear_rows() == data.b.len()
            && data.equalities() == self.equalities
            && data.a == self.a
            && data.p == self.p
    }
}
