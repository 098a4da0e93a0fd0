//! The buffer into which faer packs the operands of a matrix product, one for each thread.

use std::cell::Cell;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

use super::memory::can_allocate_now;

/// The bytes of the buffer into which faer packs the operands of products, rounded up.
pub(crate) const PACKING_BUFFER: f64 = 5e6;

/// Has faer allocate this thread's packing buffer, unless there is no room. Left alone it would do so in the thread's
/// first large product, and abort if that failed.
pub(crate) fn allocate_packing_buffer() -> bool {
    /// faer multiplies smaller matrices without packing.
    const ORDER: usize = 17;
    thread_local!(static IS_ALLOCATED: Cell<bool> = const { Cell::new(false) });
    if !IS_ALLOCATED.get() && can_allocate_now(PACKING_BUFFER) {
        let zeros = MatRef::from_column_major_slice(&[0.0; ORDER * ORDER], ORDER, ORDER);
        let mut product = Mat::<f64>::zeros(ORDER, ORDER);
        matmul(product.as_mut(), Accum::Replace, zeros, zeros, 1.0, Par::Seq);
        std::hint::black_box(product);
        IS_ALLOCATED.set(true);
    }
    IS_ALLOCATED.get()
}
