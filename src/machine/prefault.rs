//! The page faults of a solve, with glibc's allocator on Linux.
//!
//! The first write to each page of new memory takes the kernel a microsecond or two, which is a fifth of the time of a
//! sparse solve. So the caller's thread allocates what it is about to need and frees it at once, and a helper has the kernel
//! map those addresses. glibc hands them out again, and the caller's next allocations find them mapped.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) use glibc::{drop_inherited_pages, free_heap, populate};
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) use other::{drop_inherited_pages, free_heap, populate};

use super::tuning::WORTH_MAPPING;

/// Collects the `items`. The pages of a large vector are mapped first, all at once.
#[inline]
pub(crate) fn collect_mapped<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut vector = Vec::<T>::with_capacity(items.len());
    let (start, bytes) = (vector.as_ptr().addr(), size_of::<T>() * items.len());
    if bytes >= WORTH_MAPPING {
        populate(&(start..start + bytes));
    }
    vector.extend(items);
    vector
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod glibc {
    use std::ops::Range;
    use std::sync::atomic::{AtomicU32, Ordering};

    use crate::machine::kernel_file;

    /// The largest block that glibc ever takes from its heap, in bytes.
    const LARGEST_BLOCK: usize = 32_000_000;
    /// Blocks of this size also fill the gaps in the heap, as the solve's own will.
    const SMALLEST_BLOCK: usize = 32 << 10;
    /// The most bytes that are mapped in one call. Meanwhile no other thread can grow the heap.
    const PIECE: usize = 128 << 10;
    /// The most bytes between two blocks that are neighbours.
    const HEADER: usize = 16;

    /// An untouched block, if there is room.
    fn block(bytes: usize) -> Option<Vec<u8>> {
        let mut block = Vec::new();
        block.try_reserve_exact(bytes).ok().map(|()| std::hint::black_box(block))
    }

    /// The addresses of up to `bytes` of free heap.
    pub fn free_heap(bytes: f64) -> Vec<Range<usize>> {
        let bytes = (bytes as usize).min(2 * LARGEST_BLOCK);
        // Once glibc has freed a block of this size, it takes smaller ones from its heap, and keeps twice that free there.
        drop(block(bytes.min(LARGEST_BLOCK)));
        // A list that grew would come between the blocks.
        let most = bytes / SMALLEST_BLOCK;
        let (mut blocks, mut addresses) = (Vec::with_capacity(most), Vec::<Range<usize>>::with_capacity(most));
        let (mut size, mut left) = (SMALLEST_BLOCK, bytes);
        while left >= SMALLEST_BLOCK
            && let Some(block) = block(size.min(left))
        {
            let (start, end) = (block.as_ptr().addr(), block.as_ptr().addr() + block.capacity());
            // Each block costs a fault for its header. So they grow for as long as they follow one another.
            let follows = addresses.last().is_some_and(|last| start.abs_diff(last.end) <= HEADER);
            size = if follows { (2 * size).min(bytes / 8).max(SMALLEST_BLOCK) } else { SMALLEST_BLOCK };
            addresses.extend((start..end).step_by(PIECE).map(|first| first..end.min(first + PIECE)));
            left = left.saturating_sub(end - start);
            blocks.push(block);
        }
        addresses
    }

    /// Maps the pages at these `addresses` as a write would, without writing. Kernels before Linux 5.14 refuse.
    pub fn populate(addresses: &Range<usize>) {
        let first = addresses.start - addresses.start % rustix::param::page_size();
        let (pointer, length) = (std::ptr::without_provenance_mut(first), addresses.end - first);
        // SAFETY: this advice changes the contents of no page, whoever owns it by now, and fails where none is mapped.
        unsafe { libc::madvise(pointer, length, libc::MADV_POPULATE_WRITE) };
    }

    /// In the child of a fork, gives the free pages of the heap back to the system, once. They are the parent's too, so the
    /// first write to each would copy it, and interrupt every core that runs a helper. That takes three times as long as
    /// the fault of a new page.
    pub fn drop_inherited_pages() {
        static DONE_IN: AtomicU32 = AtomicU32::new(0);
        let process = std::process::id();
        if DONE_IN.swap(process, Ordering::Relaxed) != process
            && kernel_file::read("/proc/self/stat").is_some_and(|stat| is_forked(&stat))
        {
            // SAFETY: it touches only memory that is free, under the allocator's locks.
            unsafe { libc::malloc_trim(0) };
        }
    }

    /// Whether the line of `/proc/self/stat` has the flag `PF_FORKNOEXEC`, of a process that has run no program since its fork.
    fn is_forked(stat: &str) -> bool {
        const FORKED: u32 = 0x40;
        // The name of the program may hold anything. The flags are the seventh field after it.
        let flags = stat.rsplit_once(')').and_then(|(_, fields)| fields.split_whitespace().nth(6)?.parse::<u32>().ok());
        flags.is_some_and(|flags| flags & FORKED != 0)
    }

    #[test]
    fn only_the_child_of_a_fork_counts_as_one() {
        assert!(!is_forked(&std::fs::read_to_string("/proc/self/stat").unwrap()));
        assert!(is_forked("71 (a) b 64) R 70 70 9 0 -1 4194368 12 0"));
        assert!(!is_forked("71 (a) b 64) R 70 70 9 0 -1 4194304 12 0"));
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod other {
    use std::ops::Range;

    pub fn free_heap(_: f64) -> Vec<Range<usize>> {
        Vec::new()
    }

    pub fn populate(_: &Range<usize>) {}

    pub fn drop_inherited_pages() {}
}
