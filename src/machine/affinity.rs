//! The cores on which a helper may run.
//!
//! Linux often queues a new or woken thread behind the one that woke it, above all in a virtual machine, where an idle core
//! looks busy. The helper then starts milliseconds late, or takes turns with the caller. So it is kept off the caller's core.
//! The affinity of the caller's own thread never changes.

use std::thread::JoinHandle;

/// Restricts `helper` to the cores that the calling thread may use and is not on. If there are none, or the system refuses,
/// nothing changes.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub(super) fn keep_off_this_core(helper: &JoinHandle<()>) {
    use std::os::unix::thread::JoinHandleExt;

    const BYTES: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: all zeros is the empty set, `BYTES` is its size, and a thread's id is valid until its handle is joined.
    unsafe {
        let (mut cores, own) = (std::mem::zeroed(), libc::sched_getcpu());
        if (0..8 * BYTES as i32).contains(&own) && libc::sched_getaffinity(0, BYTES, &mut cores) == 0 {
            libc::CPU_CLR(own as usize, &mut cores);
            libc::pthread_setaffinity_np(helper.as_pthread_t() as libc::pthread_t, BYTES, &cores);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn keep_off_this_core(_: &JoinHandle<()>) {}
