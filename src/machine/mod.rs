//! What the machine offers a solve: its threads, and its memory.

mod affinity;
#[cfg(target_os = "linux")]
mod cgroup;
mod helper;
#[cfg(target_os = "linux")]
mod kernel_file;
pub(crate) mod memory;
pub(crate) mod packing;
mod prefault;
mod threads;
mod tuning;
mod workers;

pub(crate) use prefault::collect_mapped;
pub(crate) use threads::{Threads, Watcher};
