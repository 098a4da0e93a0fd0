//! The entries of the matrix that never change: those of `P` off its diagonal, and of the linear rows.

use super::layout::Layout;
use super::window::Window;
use crate::linalg::ldl::Symbolic;
use crate::sets::StandardForm;

/// They are kept as an image if the factor has no more than so many values for each of them.
const DENSE: usize = 2;

pub(super) enum Constants {
    /// The entries in each half of the factor. A whole one has only the second.
    Listed([Entries; 2]),
    /// The factor's values with nothing else in them, which are faster to copy than to scatter.
    Image(Vec<f64>),
}

pub(super) struct Entries {
    slots: Vec<u32>,
    values: Vec<f64>,
}

impl Constants {
    /// `slots` has that of each, in the order of [`Layout::each_constant`].
    pub fn new(
        data: &StandardForm,
        layout: &Layout,
        mut slots: impl ExactSizeIterator<Item = u32> + Clone,
        symbolic: &Symbolic,
    ) -> Self {
        if symbolic.size() <= DENSE * slots.len() {
            let mut image = vec![0.0; symbolic.size()];
            layout.each_constant(data, |_, _, value| {
                slots.next().into_iter().for_each(|slot| image[slot as usize] = value)
            });
            return Self::Image(image);
        }
        let half_of = |slot: u32| usize::from(slot as usize >= symbolic.middle());
        let in_second: usize = slots.clone().map(half_of).sum();
        let mut halves = [slots.len() - in_second, in_second]
            .map(|count| Entries { slots: Vec::with_capacity(count), values: Vec::with_capacity(count) });
        layout.each_constant(data, |_, _, value| {
            if let Some(slot) = slots.next() {
                let half = &mut halves[half_of(slot)];
                half.slots.push(slot);
                half.values.push(value);
            }
        });
        Self::Listed(halves)
    }

    /// Leaves nothing else in the `window`, which is that `half` of the factor.
    pub fn write(&self, half: usize, window: &mut Window<'_>) {
        match self {
            Self::Listed(halves) => {
                window.values.fill(0.0);
                let Entries { slots, values } = &halves[half];
                slots
                    .iter()
                    .zip(values)
                    .for_each(|(&slot, &value)| window.values[slot as usize - window.first] = value);
            }
            Self::Image(image) => window.values.copy_from_slice(&image[window.slots()]),
        }
    }
}
