//! The sets of matrices that a struct describes, for `Z` and `cons` alike.

use crate::frontend::Value;
use crate::model::{KrausOperator, MatrixCone, MatrixFunction, Result, Set, SparsePattern, invalid};

/// The set of real matrices. Complex rows make it Hermitian later.
pub(super) fn real_cone(function: MatrixFunction, order: usize) -> Set {
    Set::MatrixCone(MatrixCone { function, order, is_complex: false })
}

/// Sparse semidefinite blocks from structs with the fields `order` and `entries`, whose rows `[i j]` count from 1.
pub(super) fn sparse_blocks(name: &str, value: &Value) -> Result<Vec<Set>> {
    for_each_struct(name, value, ["order", "entries"], |[(order_name, order), (entries_name, entries)]| {
        let from_zero = |[i, j]: [usize; 2]| i.checked_sub(1).zip(j.checked_sub(1));
        let Some(entries) = entries.count_table(&entries_name)?.into_iter().map(from_zero).collect::<Option<Vec<_>>>()
        else {
            invalid!("{entries_name} holds 0, but rows and columns count from 1");
        };
        let pattern = SparsePattern::new(order.count(&order_name)?, &entries);
        pattern.map(Set::SparseSemidefinite).map_err(|error| error.within(&entries_name))
    })
}

/// Conditional entropies from structs with the fields `dimensions` and `traced`, which counts from 1.
pub(super) fn conditional_entropies(name: &str, value: &Value) -> Result<Vec<Set>> {
    for_each_struct(name, value, ["dimensions", "traced"], |[(dimensions_name, dimensions), (traced_name, traced)]| {
        let dimensions = dimensions.counts(&dimensions_name)?;
        let Some(traced) = traced.counts(&traced_name)?.into_iter().map(|number| number.checked_sub(1)).collect()
        else {
            invalid!("{traced_name} holds 0, but subsystems count from 1");
        };
        let order = dimensions.iter().fold(1usize, |product, &dimension| product.saturating_mul(dimension));
        Ok(real_cone(MatrixFunction::ConditionalEntropy { dimensions, traced }, order))
    })
}

/// Key-distribution cones from structs whose fields `G` and `Z` list Kraus operators. A complex one makes the cone Hermitian.
pub(super) fn key_distributions(name: &str, value: &Value) -> Result<Vec<Set>> {
    for_each_struct(name, value, ["G", "Z"], |[(g_name, g), (z_name, z)]| {
        let (g, z) = (kraus_operators(&g_name, g)?, kraus_operators(&z_name, z)?);
        let is_complex = g.iter().chain(&z).any(|operator| operator.imaginary.is_some());
        let Some(order) = g.first().map(|operator| operator.real.cols()) else {
            invalid!("{g_name} holds no Kraus operator");
        };
        Ok(Set::MatrixCone(MatrixCone { function: MatrixFunction::KeyDistribution { g, z }, order, is_complex }))
    })
}

fn kraus_operators(name: &str, value: &Value) -> Result<Vec<KrausOperator>> {
    let operator = |(number, item): (usize, &Value)| {
        let name = format!("{name}{{{number}}}");
        let (real, imaginary) = item.real_and_imaginary(&name)?;
        let imaginary = imaginary.map(|part| part.matrix(&name)).transpose()?;
        Ok(KrausOperator { real: real.matrix(&name)?, imaginary: imaginary.filter(|part| part.0.nonzeros() > 0) })
    };
    (1..).zip(value.list()).map(operator).collect()
}

/// One set for each element of a struct array, or of a cell array of structs. `read` gets the two fields, each with
/// what a message calls it.
fn for_each_struct(
    name: &str,
    value: &Value,
    wanted: [&str; 2],
    read: impl Fn([(String, &Value); 2]) -> Result<Set>,
) -> Result<Vec<Set>> {
    let [first, second] = wanted;
    let mut sets = Vec::new();
    for item in value.list() {
        let Value::Struct { fields, items } = item else {
            invalid!("{name} must hold structs with the fields {first} and {second}, but holds {}", item.kind());
        };
        let ([Some(i), Some(j)], 2) = (wanted.map(|field| fields.iter().position(|own| own == field)), fields.len())
        else {
            invalid!("{name} must have the fields {first} and {second}, but has {}", fields.join(", "));
        };
        for element in items.chunks_exact(2) {
            let number = sets.len() + 1;
            sets.push(read([i, j].map(|k| (format!("{name}({number}).{}", fields[k]), &element[k])))?);
        }
    }
    Ok(sets)
}
