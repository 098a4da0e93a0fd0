//! SDPA's sparse format: minimise `c'x` subject to `x_1 F_1 + ... + x_m F_m - F_0` positive semidefinite.
//!
//! QICS extends it to Hermitian matrices, with entries such as `0.5-2j`. It states such a problem as the dual, minimising
//! `-trace(F_0 X)`, and publishes the values with that sign. So a complex file maximises `-c'x`, which has the same value.

use faer::c64;

use super::allocation::try_push;
use super::builder::{Builder, CONSTANT, OBJECTIVE, require_capacity, require_relaxed};
use super::text::{self, Lines, as_number, exactly, index, quoted};
use crate::model::{MAX_DIMENSION, Problem, Result, Set, SparsePattern, invalid};

/// An imaginary part below this share of the real part is taken for a rounding error.
const ROUNDING: f64 = 1e-12;

struct Block {
    first_row: usize,
    order: usize,
    diagonal: bool,
    /// Set if the block has rows for its nonzeros alone.
    pattern: Option<SparsePattern>,
}

/// With `sparse_blocks`, each matrix has rows only for the entries that the file lists.
pub(super) fn read(
    lines: &mut Lines<'_>,
    is_named_complex: bool,
    relax_integers: bool,
    sparse_blocks: bool,
) -> Result<Problem> {
    let is_complex = is_named_complex || lines.clone().any(has_complex_entry);
    if is_complex && sparse_blocks {
        invalid!("the file is complex, but only real blocks are kept sparse");
    }
    let mut reader = Reader { lines, relax_integers, in_integer_list: false };
    let mut builder = Builder::default();
    let (mut variables, mut block_count) = (0, 0);
    reader.list(1, "the number of variables", |lines, _, word| {
        variables = lines.announced(word, "variables")?;
        Ok(())
    })?;
    reader.list(1, "the number of blocks", |lines, _, word| {
        block_count = lines.announced(word, "blocks")?;
        Ok(())
    })?;
    (builder.variables, builder.maximise) = (variables, is_complex);

    let places = if sparse_blocks { listed_places(reader.lines.clone(), block_count, variables)? } else { Vec::new() };
    let (mut blocks, mut rows) = (Vec::new(), 0);
    reader.list(block_count, "the block sizes", |_, block, word| {
        let size = text::integer(word)?;
        let (order, diagonal) = (size.unsigned_abs() as usize, size < 0);
        let pattern = (sparse_blocks && !diagonal).then(|| pattern_of(&places, block, order)).transpose()?;
        let set = match &pattern {
            Some(pattern) => Set::SparseSemidefinite(pattern.clone()),
            None if diagonal => Set::Nonnegative(order),
            None if is_complex => Set::Hermitian(order),
            None => Set::Semidefinite(order),
        };
        rows = set.rows().saturating_add(rows);
        blocks.push(Block { first_row: builder.add(set)?, order, diagonal, pattern });
        Ok(())
    })?;
    require_capacity(rows, variables, 0)?;

    let sign = if is_complex { -1.0 } else { 1.0 };
    reader.list(variables, "the objective", |lines, col, word| {
        builder.entries.push(OBJECTIVE, col, sign * text::number(word)?, lines.number())
    })?;

    let mut entries = reader.lines.clone();
    read_entries(&mut reader, &blocks, &mut builder).or_else(|error| {
        let mut again = Reader { lines: &mut entries, relax_integers: true, in_integer_list: false };
        if again.count_numbers() == Some((variables + 1).saturating_mul(rows)) && rows > 0 {
            invalid!(
                "the file lists every entry of its matrices, as in dense SDPA (.dat), but only sparse SDPA (.dat-s) \
                 is read"
            );
        }
        Err(error)
    })?;
    builder.finish(lines)
}

/// The `[block, column, row]` of each place that the file lists, in the lower triangle, sorted and counted from 0. `lines`
/// begin at the block sizes. It ends at the first fault, which the reading proper then reports with its line.
fn listed_places(mut lines: Lines<'_>, blocks: usize, variables: usize) -> Result<Vec<[usize; 3]>> {
    let (mut reader, mut places) =
        (Reader { lines: &mut lines, relax_integers: true, in_integer_list: false }, Vec::new());
    if [blocks, variables].into_iter().all(|count| reader.list(count, "", |_, _, _| Ok(())).is_ok()) {
        while let Ok(Some(line)) = reader.next() {
            let mut numbers = words(line).skip(1).map(|word| index(word, 1, MAX_DIMENSION, ""));
            let [Some(Ok(block)), Some(Ok(i)), Some(Ok(j))] = std::array::from_fn(|_| numbers.next()) else { break };
            try_push(&mut places, [block, i.min(j), i.max(j)])?;
        }
    }
    places.sort_unstable();
    places.dedup();
    Ok(places)
}

/// Those of the `places` that lie in a `block` of this `order`.
fn pattern_of(places: &[[usize; 3]], block: usize, order: usize) -> Result<SparsePattern> {
    let own = places[places.partition_point(|place| place[0] < block)..].iter().take_while(|place| place[0] == block);
    SparsePattern::new(order, &own.filter(|place| place[2] < order).map(|&[_, j, i]| (i, j)).collect::<Vec<_>>())
}

fn read_entries(reader: &mut Reader<'_, '_>, blocks: &[Block], builder: &mut Builder) -> Result<()> {
    let mut has_entries = false;
    while let Some(line) = reader.next()? {
        let [matrix, block, i, j, word] = exactly(words(line), "matrix block row column value")?;
        let block = &blocks[index(block, 1, blocks.len(), "block")?];
        let (i, j) = (index(i, 1, block.order, "row")?, index(j, 1, block.order, "column")?);
        let (col, value) = match index(matrix, 0, builder.variables + 1, "matrix")? {
            0 => (CONSTANT, -complex_number(word)?),
            matrix => (matrix - 1, complex_number(word)?),
        };
        let line = reader.lines.number();
        if block.diagonal && value.im != 0.0 {
            invalid!("{} is complex, but a diagonal block is real", quoted(word));
        } else if let Some(row) = block.pattern.as_ref().and_then(|pattern| pattern.row(i, j)) {
            builder.entries.push(block.first_row + row, col, value.re, line)?;
        } else if !block.diagonal {
            if i == j && value.im.abs() > ROUNDING * value.re.abs() {
                let cause = "lies on the diagonal of a Hermitian matrix, so its imaginary part is ignored";
                builder.warnings.add(line, word, cause);
            }
            builder.entries.push_symmetric((block.first_row, block.order), [i, j], col, value, line)?;
        } else if i == j {
            builder.entries.push(block.first_row + i, col, value.re, line)?;
        } else if value.re != 0.0 {
            invalid!("the entry ({}, {}) lies off the diagonal of a diagonal block", i + 1, j + 1);
        }
        has_entries = true;
    }
    if !has_entries {
        invalid!("the file ends before the first entry of a matrix");
    }
    Ok(())
}

struct Reader<'a, 'text> {
    lines: &'a mut Lines<'text>,
    relax_integers: bool,
    /// Mixed-integer solvers list their integer variables in comments, after `*INTEGER`.
    in_integer_list: bool,
}

impl<'text> Reader<'_, 'text> {
    /// The next line with data, up to its comment.
    fn next(&mut self) -> Result<Option<&'text str>> {
        for line in self.lines.by_ref() {
            if let Some(comment) = line.trim_ascii().strip_prefix('*').map(str::trim_ascii) {
                if comment.parse::<usize>().is_err() {
                    self.in_integer_list = comment.trim_end_matches('*').eq_ignore_ascii_case("INTEGER");
                } else if self.in_integer_list {
                    require_relaxed(self.relax_integers, || format!("variable {comment} is integer"))?;
                }
            }
            let data = before_comment(line);
            if words(data).next().is_some() {
                return Ok(Some(data));
            }
        }
        Ok(None)
    }

    /// How many words are left, if they are all numbers.
    fn count_numbers(&mut self) -> Option<usize> {
        let mut count = 0;
        while let Some(line) = self.next().ok()? {
            count = words(line).try_fold(count, |count, word| as_number(word).map(|_| count + 1))?;
        }
        Some(count)
    }

    /// Passes `count` numbers of the header to `take`, with their positions. They may span lines, and a label such as
    /// `mDIM` may follow the last.
    fn list(
        &mut self,
        count: usize,
        name: &str,
        mut take: impl FnMut(&Lines<'_>, usize, &str) -> Result<()>,
    ) -> Result<()> {
        let mut taken = 0;
        while taken < count {
            let Some(line) = self.next()? else { invalid!("the file ends before the end of {name}") };
            let mut words = words(line);
            for word in words.by_ref().take(count - taken) {
                take(self.lines, taken, word)?;
                taken += 1;
            }
            if let Some(extra) = words.next().filter(|word| as_number(word).is_some()) {
                let plural = if count == 1 { "" } else { "s" };
                invalid!("{} follows {name}, which should be {count} number{plural}", quoted(extra));
            }
        }
        Ok(())
    }
}

/// A real number, or a complex one as Python prints it.
fn complex_number(word: &str) -> Result<c64> {
    let Some(parts) = word.strip_suffix(['j', 'J']) else { return Ok(text::number(word)?.into()) };
    let mut signs = parts.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let (re, im) = parts.split_at(signs.find(|&at| !parts[..at].ends_with(['e', 'E', 'd', 'D'])).unwrap_or(0));
    match (if re.is_empty() { Some(0.0) } else { as_number(re) }, as_number(im)) {
        (Some(re), Some(im)) if (re.abs() + im.abs()).is_finite() => Ok(c64::new(re, im)),
        _ => invalid!("{} is not a finite complex number such as 0.5-2j", quoted(word)),
    }
}

fn has_complex_entry(line: &str) -> bool {
    let is_complex = |word: &str| word.ends_with(['j', 'J']) && complex_number(word).is_ok();
    line.contains(['j', 'J']) && words(before_comment(line)).nth(4).is_some_and(is_complex)
}

fn before_comment(line: &str) -> &str {
    line.split(['"', '*', '#', '%', '=']).next().unwrap_or_default()
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let separates = |letter: char| letter.is_ascii_whitespace() || matches!(letter, ',' | '(' | ')' | '{' | '}');
    line.split(separates).filter(|word| !word.is_empty())
}
