//! The entries of the matrix that never change: those of `P` off its diagonal, and of the linear rows.

use super::operator::Operator;
use super::window::Window;

/// They are kept as an image if the factor has no more than so many values for each of them.
const DENSE: usize = 2;

pub(super) enum Constants {
    /// The slot of each, as the [`Operator`] lists them.
    Slots(Vec<u32>),
    /// The factor's values with nothing else in them, which are faster to copy than to scatter.
    Image(Vec<f64>),
}

impl Constants {
    /// For a factor of `size` values.
    pub fn new(operator: &Operator<'_>, slots: impl ExactSizeIterator<Item = u32>, size: usize) -> Self {
        if size > DENSE * slots.len() {
            return Self::Slots(slots.collect());
        }
        let mut image = vec![0.0; size];
        scatter(operator, slots, &mut Window { first: 0, values: &mut image });
        Self::Image(image)
    }

    /// Leaves nothing else in the `window`. The slots of bounds are left to the diagonal.
    pub fn write(&self, operator: &Operator<'_>, window: &mut Window<'_>) {
        match self {
            Self::Slots(slots) => {
                window.values.fill(0.0);
                scatter(operator, slots.iter().copied(), window);
            }
            Self::Image(image) => window.values.copy_from_slice(&image[window.slots()]),
        }
    }
}

#[inline(always)]
fn scatter(operator: &Operator<'_>, mut slots: impl Iterator<Item = u32>, window: &mut Window<'_>) {
    for part in [&operator.above, &operator.linear] {
        part.each_entry(|_, _, value| slots.next().into_iter().for_each(|slot| window.set(slot, value)));
    }
}
