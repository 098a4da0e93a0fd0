//! Lists of indices whose bounds are checked once for a whole loop.
//!
//! In a sparse product or solve, a check of each index is a third of the instructions. Here the greatest index is known,
//! and is compared with the length of an array when a loop begins. The lifetime `'id`, which `make_guard!` makes unique,
//! then lets the indices of one list reach only the arrays that were compared with that list.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::{self, Deref};

use generativity::{Guard, Id};

use super::vector::vectorised;

/// A list of indices that no longer changes.
#[derive(Default)]
pub(crate) struct Indices {
    items: Vec<u32>,
    /// It exceeds every item.
    bound: usize,
}

/// One of them. It is below the bound of the list that has the same `'id`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Index<'id>(u32, PhantomData<Id<'id>>);

/// The bound of a list.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'id>(usize, PhantomData<Id<'id>>);

/// An array that is at least as long as that.
#[repr(transparent)]
pub(crate) struct Indexed<'id, T>(PhantomData<Id<'id>>, [T]);

impl From<Vec<u32>> for Indices {
    fn from(items: Vec<u32>) -> Self {
        if items.is_empty() {
            return Self::default();
        }
        let greatest = vectorised(|| items.iter().fold(0, |greatest, &item| greatest.max(item)));
        Self { bound: (greatest as usize).checked_add(1).expect("an index is below the greatest size"), items }
    }
}

impl Deref for Indices {
    type Target = [u32];

    #[inline(always)]
    fn deref(&self) -> &[u32] {
        &self.items
    }
}

impl Indices {
    #[inline(always)]
    pub fn with_bound<'id>(&self, _: Guard<'id>) -> (&[Index<'id>], Bound<'id>) {
        // SAFETY: an `Index` has the layout of a `u32`. The guard is used up, so no other list gets this `'id`.
        let items = unsafe { std::slice::from_raw_parts(self.items.as_ptr().cast(), self.items.len()) };
        (items, Bound(self.bound, PhantomData))
    }
}

impl Index<'_> {
    #[inline(always)]
    pub fn get(self) -> usize {
        self.0 as usize
    }
}

impl<'id> Bound<'id> {
    /// Panics if some index lies beyond the `values`.
    #[inline(always)]
    pub fn check<T>(self, values: &[T]) -> &Indexed<'id, T> {
        // SAFETY: an `Indexed` has the layout of its slice.
        unsafe { &*(std::ptr::from_ref(&values[..self.0]) as *const Indexed<'id, T>) }
    }

    /// The same for an array that is to change.
    #[inline(always)]
    pub fn check_mut<T>(self, values: &mut [T]) -> &mut Indexed<'id, T> {
        // SAFETY: as above.
        unsafe { &mut *(std::ptr::from_mut(&mut values[..self.0]) as *mut Indexed<'id, T>) }
    }
}

impl<'id, T> ops::Index<Index<'id>> for Indexed<'id, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: Index<'id>) -> &T {
        // SAFETY: the index is below the bound of `'id`, and that is the length of the array.
        unsafe { self.1.get_unchecked(index.get()) }
    }
}

impl<'id, T> ops::IndexMut<Index<'id>> for Indexed<'id, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: Index<'id>) -> &mut T {
        // SAFETY: as above.
        unsafe { self.1.get_unchecked_mut(index.get()) }
    }
}

#[cfg(test)]
mod tests {
    use generativity::make_guard;

    use super::*;

    /// Adds 1 at each index.
    fn count(indices: &[u32], length: usize) -> Vec<u8> {
        make_guard!(guard);
        let (indices, mut counts) = (Indices::from(indices.to_vec()), vec![0; length]);
        let (indices, bound) = indices.with_bound(guard);
        let out = bound.check_mut(&mut counts);
        indices.iter().for_each(|&index| out[index] += 1);
        counts
    }

    #[test]
    fn indices_reach_any_array_that_is_long_enough() {
        assert_eq!(count(&[2, 0, 2], 3), [1, 0, 2]);
        assert_eq!(count(&[1], 3), [0, 1, 0]);
        assert_eq!(count(&[], 0), []);
    }

    #[test]
    #[should_panic(expected = "out of range")]
    fn an_array_that_is_one_entry_short_is_refused() {
        count(&[0, 3, 1], 3);
    }
}
