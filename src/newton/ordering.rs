//! The ordering of the quasi-definite matrix, which serves every matrix of its pattern.

use std::sync::Arc;

use crate::linalg::ldl::{self, Pattern, Symbolic};
use crate::machine::Threads;
use crate::model::{Error, Result, has_memory, require_memory};

const PURPOSE: &str = "the ordering of the Newton system";

/// The ordering and layout of a factor.
#[derive(Clone)]
pub(super) struct Ordering {
    /// See [`Pattern::fingerprint`].
    fingerprint: u64,
    pub symbolic: Arc<Symbolic>,
    /// Whether it is an earlier solve's.
    pub is_reused: bool,
}

impl Ordering {
    /// The `earlier` one if that is of the same `pattern`. Another thread may meanwhile allocate `other_bytes`.
    pub fn new(pattern: &Pattern, earlier: Option<Self>, threads: &Threads, other_bytes: f64) -> Result<Self> {
        if pattern.edges.len().max(16 * pattern.positive.len()) > i32::MAX as usize {
            return Err(Error::OutOfMemory { purpose: PURPOSE, bytes: pattern.bytes() });
        }
        let fingerprint = pattern.fingerprint();
        if let Some(earlier) = earlier.filter(|earlier| earlier.fingerprint == fingerprint) {
            return Ok(Self { is_reused: true, ..earlier });
        }
        require_memory(PURPOSE, pattern.bytes().max(pattern.clique_bytes()) + other_bytes)?;
        let symbolic = Arc::new(ldl::analyse(pattern, threads, |bytes| has_memory(bytes + other_bytes)));
        Ok(Self { fingerprint, symbolic, is_reused: false })
    }
}
