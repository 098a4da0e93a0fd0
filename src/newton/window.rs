//! The part of the factor's values that one thread fills.

use std::ops::Range;

use crate::linalg::vector::add;

/// The values from the slot `first` on. It ignores all other slots.
pub(super) struct Window<'a> {
    pub first: usize,
    pub values: &'a mut [f64],
}

impl Window<'_> {
    pub fn slots(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    #[inline(always)]
    pub fn set(&mut self, slot: u32, value: f64) {
        if let Some(entry) = self.values.get_mut((slot as usize).wrapping_sub(self.first)) {
            *entry = value;
        }
    }

    #[inline(always)]
    pub fn add(&mut self, slot: u32, value: f64) {
        if let Some(entry) = self.values.get_mut((slot as usize).wrapping_sub(self.first)) {
            *entry += value;
        }
    }

    /// Adds `factor * values` to the slots from `slot` on, which are all inside or all outside.
    #[inline(always)]
    pub fn add_run(&mut self, slot: u32, factor: f64, values: &[f64]) {
        if let Some(out) = self.values.get_mut((slot as usize).wrapping_sub(self.first)..) {
            add(factor, values, out);
        }
    }
}
