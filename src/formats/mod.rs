//! Files to and from a [`Problem`].

mod algebraic;
mod allocation;
mod builder;
mod cbf;
mod lp;
mod mat;
mod mps;
mod sdpa;
mod square_root;
mod storage;
mod text;
mod warnings;

use std::path::Path;

use crate::model::{Error, Problem, Result, invalid};
use text::Lines;

/// Reads a problem from an SDPA (real or complex), CBF, MPS, QPS, LP or MAT-file, which may be gzipped.
///
/// Solutions report the objective in the file's own sense and with its constant. Integer variables are an error,
/// unless `relax_integers` makes them continuous.
pub fn read(path: impl AsRef<Path>, relax_integers: bool) -> Result<Problem> {
    read_file(path.as_ref(), relax_integers, false)
}

/// Like [`read`], for a real SDPA file, but each matrix becomes a [`Set::SparseSemidefinite`](crate::Set). Its rows are
/// the entries that the file lists for any of its matrices: those of the lower triangle, by columns.
pub fn read_sparse_blocks(path: impl AsRef<Path>, relax_integers: bool) -> Result<Problem> {
    read_file(path.as_ref(), relax_integers, true)
}

fn read_file(path: &Path, relax_integers: bool, sparse_blocks: bool) -> Result<Problem> {
    let not_sdpa =
        || Err(located(path, None, Error::Invalid("only the blocks of an SDPA file are kept sparse".into())));
    let whole = |error| located(path, None, error);
    let bytes = storage::load(path).map_err(whole)?;
    if mat::recognises(&bytes) {
        return if sparse_blocks { not_sdpa() } else { mat::read(&bytes).map_err(whole) };
    }
    let text = text::decode(bytes).map_err(whole)?;
    let mut lines = Lines::new(&text);
    let name = path.to_string_lossy().to_ascii_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
    match TextFormat::of(extension, &text).map_err(whole)? {
        TextFormat::Sdpa => sdpa::read(&mut lines, extension == "dat-c", relax_integers, sparse_blocks),
        _ if sparse_blocks => return not_sdpa(),
        TextFormat::Cbf => cbf::read(&mut lines, relax_integers),
        TextFormat::Lp => lp::read(&mut lines, relax_integers),
        TextFormat::Mps => mps::read(&mut lines, relax_integers),
    }
    .map_err(|error| located(path, lines.place(), error))
}

/// Writes a problem in the Conic Benchmark Format, gzipped if `path` ends in `.gz`.
///
/// The problem's variables come first in the file. Sets that are no cones of CBF, and a quadratic objective, add
/// variables after them. A set without a conic form is [`Error::Unsupported`].
pub fn write_cbf(problem: &Problem, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let form = cbf::ConicForm::of(problem)?;
    storage::save(path, |out| cbf::write(&form, out))
        .map_err(|error| Error::File(format!("{}: cannot be written: {error}", path.display())))
}

/// Puts the file and the line before a cause.
fn located(path: &Path, line: Option<usize>, error: Error) -> Error {
    let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
    Error::File(format!("{}{line}: {error}", path.display()))
}

enum TextFormat {
    Sdpa,
    Cbf,
    Lp,
    Mps,
}

impl TextFormat {
    /// Goes by the first word that is no comment, and by the extension where that word says nothing.
    fn of(extension: &str, text: &str) -> Result<Self> {
        let mut words = text.lines().filter_map(|line| line.split_ascii_whitespace().next());
        let Some(first) = words.find(|word| !word.starts_with(['*', '"', '#', '%', '\\'])) else {
            invalid!("the file is empty, or holds only comments");
        };
        Ok(match (first.to_ascii_uppercase().as_str(), extension) {
            ("VER", _) => Self::Cbf,
            ("NAME" | "ROWS" | "OBJSENSE", _) if extension != "cbf" => Self::Mps,
            _ if lp::begins_with(first) => Self::Lp,
            (_, "cbf") => Self::Cbf,
            (_, "lp") => Self::Lp,
            (_, "mps" | "qps") => Self::Mps,
            (_, "dat-s" | "dat-c" | "sdpa") => Self::Sdpa,
            _ if first.split('=').next().is_some_and(|count| count.parse::<usize>().is_ok()) => Self::Sdpa,
            _ => {
                invalid!("the format is not SDPA (.dat-s), CBF (.cbf), MPS (.mps, .qps), LP (.lp) or a MAT-file (.mat)")
            }
        })
    }
}
