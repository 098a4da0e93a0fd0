//! Page faults that a helper takes in the caller's stead.
//!
//! The first write to each page of new memory takes the kernel a microsecond or two, which is a fifth of the time of a
//! large sparse solve. So the caller's thread allocates what it is about to need, and a helper writes to each page and
//! frees it again. glibc returns that to the caller's heap, and the caller's next allocations find it mapped.

use super::tuning::{PREFAULTED_BLOCK, PREFAULTED_BYTES};

/// No system has smaller pages.
const PAGE: usize = 4096;

/// Untouched blocks of about `bytes` in all. There are none unless the allocator is glibc's.
pub(super) fn blocks(bytes: f64) -> Vec<Vec<u8>> {
    if cfg!(not(all(target_os = "linux", target_env = "gnu"))) {
        return Vec::new();
    }
    let block = |_| {
        let mut block = Vec::new();
        block.try_reserve_exact(PREFAULTED_BLOCK).ok().map(|()| block)
    };
    (0..bytes.min(PREFAULTED_BYTES.end) as usize / PREFAULTED_BLOCK).map_while(block).collect()
}

/// Maps the pages of a block, and frees it.
pub(super) fn touch(mut block: Vec<u8>) {
    block.spare_capacity_mut().iter_mut().step_by(PAGE).for_each(|byte| _ = byte.write(0));
    std::hint::black_box(&mut block);
}
