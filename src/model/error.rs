//! Errors, and the checks that several arguments share.

use crate::linalg::vector::largest;
use crate::machine::{memory, packing};

/// Why a call did nothing. A problem without a solution is no error: see [`Status`](crate::Status).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is wrong. The message names it and the cause.
    #[error("{0}")]
    Invalid(String),
    /// The memory that the next stage needs is not there.
    #[error("out of memory: {purpose} needs {:.0} MB", bytes / 1e6)]
    OutOfMemory {
        /// What the memory was for.
        purpose: &'static str,
        /// How much was asked for.
        bytes: f64,
    },
    /// A file cannot be read or written. The message names the file, the place and the cause.
    #[error("{0}")]
    File(String),
    /// A callback of a set that the caller defined failed.
    #[error("{0}")]
    Callback(String),
    /// The chosen method cannot take this problem. The message says why.
    #[error("{0}")]
    Unsupported(String),
}

impl Error {
    /// Says in which argument an error lies.
    pub(crate) fn within(self, name: &str) -> Self {
        match self {
            Self::Invalid(message) => Self::Invalid(format!("{name}: {message}")),
            other => other,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Returns [`Error::Invalid`] with a formatted message from the enclosing function.
macro_rules! invalid {
    ($($message:tt)*) => { return Err($crate::model::Error::Invalid(format!($($message)*))) };
}
pub(crate) use invalid;

/// Refuses NaN and infinities in the argument called `name`.
pub(crate) fn require_finite(name: &str, values: &[f64]) -> Result<()> {
    if largest(values).is_finite() {
        return Ok(());
    }
    match values.iter().position(|value| !value.is_finite()) {
        Some(i) => invalid!("{name}: entry {} (counting from 1) is {}, but must be finite", i + 1, values[i]),
        None => Ok(()),
    }
}

/// Checks that `bytes` more can be allocated. A failed allocation would abort the host, so every stage asks first.
pub(crate) fn require_memory(purpose: &'static str, bytes: f64) -> Result<()> {
    const TOO_SMALL_TO_ASK: f64 = 1e6;
    if bytes < TOO_SMALL_TO_ASK {
        return Ok(());
    }
    require_dense_products(purpose, bytes)?;
    if memory::can_allocate(bytes) { Ok(()) } else { Err(Error::OutOfMemory { purpose, bytes }) }
}

/// Allocates this thread's buffer for products of dense matrices. If that fails, the error also counts the stage's own `bytes`.
/// [`require_memory`] calls this for every large stage. A small stage calls it only if it has such products, since setting them
/// up takes as long as a small solve.
pub(crate) fn require_dense_products(purpose: &'static str, bytes: f64) -> Result<()> {
    let refusal = Error::OutOfMemory { purpose, bytes: bytes + packing::PACKING_BUFFER };
    if packing::allocate_packing_buffer() { Ok(()) } else { Err(refusal) }
}

/// The same, for memory that a stage can do without.
pub(crate) fn has_memory(bytes: f64) -> bool {
    require_memory("", bytes).is_ok()
}
