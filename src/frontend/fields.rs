//! `Z` as a struct: the thesis's fields, and one for each further kind of set.

use super::matrix_cones::{conditional_entropies, key_distributions, real_cone, sparse_blocks};
use super::tables::{hyperbolic, power_cones, rows_of};
use crate::frontend::Value;
use crate::frontend::value::{EMPTY, whole};
use crate::model::{MatrixFunction, Result, Set, Z, invalid};

/// The thesis's fields, which take the first rows.
const THESIS_FIELDS: [&str; 10] = ["EQ", "L", "LE", "SOCP", "SDP", "EO2N", "QC", "TD1", "TD2", "TD3"];

/// What a field holds, and how that becomes sets.
#[derive(Clone, Copy)]
enum Holds {
    /// A size for each set.
    Sizes(fn(usize) -> Set),
    /// A row `[order power]` for each set.
    OrdersAndPowers(fn(usize, f64) -> Set),
    /// Something else, which the function reads. It gets what a message calls the field.
    Other(fn(&str, &Value) -> Result<Vec<Set>>),
}

/// The further fields, in the order in which they take rows.
const FURTHER_FIELDS: [(&str, Holds); 19] = {
    use Holds::*;
    use MatrixFunction::*;
    [
        ("INTERVALS", Other(intervals)),
        ("RSOC", Sizes(Set::Rotated)),
        ("EXP", Other(|name, value| Ok(vec![Set::Exponential(value.count(name)?)]))),
        ("GPC", Other(power_cones)),
        ("RE", Sizes(Set::RelativeEntropy)),
        ("QE", Sizes(Set::QuantumEntropy)),
        ("QRE", Sizes(Set::QuantumRelativeEntropy)),
        ("LOGDET", Sizes(|n| real_cone(LogDet, n))),
        ("ROOTDET", Sizes(|n| real_cone(RootDet, n))),
        ("QEP", Sizes(|n| real_cone(EntropyPerspective, n))),
        ("QCE", Other(conditional_entropies)),
        ("QKD", Other(key_distributions)),
        ("ORE", Sizes(|n| real_cone(OperatorRelativeEntropy { trace: false }, n))),
        ("TRACE_ORE", Sizes(|n| real_cone(OperatorRelativeEntropy { trace: true }, n))),
        ("GEOMEAN", OrdersAndPowers(|n, power| real_cone(GeometricMean { power, trace: false }, n))),
        ("TRACE_GEOMEAN", OrdersAndPowers(|n, power| real_cone(GeometricMean { power, trace: true }, n))),
        ("HB", Other(hyperbolic_cones)),
        ("SPARSE_SDP", Other(sparse_blocks)),
        ("CUSTOM", Other(custom_sets)),
    ]
};

impl Holds {
    fn of(field: &str) -> Option<Self> {
        FURTHER_FIELDS.iter().find(|entry| entry.0 == field).map(|entry| entry.1)
    }

    fn read(self, name: &str, value: &Value) -> Result<Vec<Set>> {
        match self {
            Self::Sizes(set) => Ok(value.counts(name)?.into_iter().map(set).collect()),
            Self::OrdersAndPowers(set) => {
                value.table(name)?.into_iter().map(|[order, power]| Ok(set(whole(name, order)?, power))).collect()
            }
            Self::Other(read) => read(name, value),
        }
    }
}

/// The fields of the sets that the released DDS lacks, which `cons` takes as types.
pub(super) fn matrix_cone_fields() -> impl Iterator<Item = &'static str> {
    FURTHER_FIELDS.iter().map(|entry| entry.0).skip_while(|&field| field != "LOGDET").take_while(|&field| field != "HB")
}

/// The sets that `value` describes as the content of one of the further fields. Any other field has none.
pub(super) fn sets_in_field(field: &str, name: &str, value: &Value) -> Result<Vec<Set>> {
    Holds::of(field).map_or(Ok(Vec::new()), |holds| holds.read(name, value))
}

/// The real set of matrices that a field of `Z` gives for one order and, if it takes one, a power.
pub(crate) fn matrix_set(field: &str, order: usize, power: f64) -> Result<Set> {
    let set = |field: &str| match Holds::of(field) {
        None if field == "SDP" => Some((Set::Semidefinite(order), false)),
        Some(Holds::Sizes(set)) => Some((set(order), false)).filter(|(set, _)| set.hermitian_form().is_some()),
        Some(Holds::OrdersAndPowers(set)) => Some((set(order, power), true)),
        _ => None,
    };
    match set(field) {
        Some((_, false)) if power != 0.0 => invalid!("power is {power}, but must be 0, since {field} takes none"),
        Some((set, _)) => Ok(set),
        None => {
            let known: Vec<&str> = all_fields().filter(|field| set(field).is_some()).collect();
            invalid!("kind is \"{field}\", but must be one of {}", known.join(", "))
        }
    }
}

fn all_fields() -> impl Iterator<Item = &'static str> {
    THESIS_FIELDS.into_iter().chain(FURTHER_FIELDS.iter().map(|entry| entry.0))
}

/// Every set, with the field that it came from unless that is the thesis's. The elements of a struct array take rows one
/// after another.
pub(super) fn sets_of(z: &Value) -> Result<Vec<(Option<&'static str>, Set)>> {
    let (fields, items) = match z {
        Value::Struct { fields, items } => (fields, items),
        _ if z.is_empty() => return Ok(Vec::new()),
        _ => invalid!("Z must be a struct, or a cell array cons, but is {}", z.kind()),
    };
    if let Some(unknown) = fields.iter().find(|&field| all_fields().all(|known| known != field)) {
        invalid!("Z has the unknown field \"{unknown}\": the fields are {}", Vec::from_iter(all_fields()).join(", "));
    }
    let mut sets = Vec::new();
    for element in items.chunks_exact(fields.len().max(1)) {
        let field = |name: &str| fields.iter().position(|field| field == name).map_or(&EMPTY, |k| &element[k]);
        let mut own = Vec::new();
        thesis_sets(&field)?.view().append_to(&mut own)?;
        sets.extend(own.into_iter().map(|set| (None, set)));
        for (name, holds) in FURTHER_FIELDS.into_iter().filter(|(name, _)| !field(name).is_empty()) {
            sets.extend(holds.read(&format!("Z.{name}"), field(name))?.into_iter().map(|set| (Some(name), set)));
        }
    }
    Ok(sets)
}

fn thesis_sets<'a>(field: &impl Fn(&str) -> &'a Value) -> Result<Z> {
    Ok(Z {
        eq: field("EQ").count("Z.EQ")?,
        l: field("L").count("Z.L")?,
        le: field("LE").count("Z.LE")?,
        socp: field("SOCP").counts("Z.SOCP")?,
        sdp: field("SDP").counts("Z.SDP")?,
        eo2n: field("EO2N").count_table("Z.EO2N")?,
        qc: field("QC").counts("Z.QC")?,
        td1: field("TD1").count_table("Z.TD1")?,
        td2: field("TD2").vector("Z.TD2")?,
        td3: field("TD3").vector("Z.TD3")?,
    })
}

fn intervals(name: &str, value: &Value) -> Result<Vec<Set>> {
    Ok(vec![Set::Intervals(value.table(name)?.into_iter().map(<_>::into).collect())])
}

fn hyperbolic_cones(name: &str, value: &Value) -> Result<Vec<Set>> {
    let rows = (1..).zip(rows_of(name, value)?);
    rows.map(|(i, row)| hyperbolic([1, 2, 3].map(|k| format!("{name}{{{i},{k}}}")), [0, 1, 2].map(|k| row.at(k))))
        .collect()
}

fn custom_sets(name: &str, value: &Value) -> Result<Vec<Set>> {
    let set = |item: &Value| match item {
        Value::Custom(custom) => Ok(Set::Custom(custom.clone())),
        _ => invalid!("{name} must hold sets that are defined by callbacks, but holds {}", item.kind()),
    };
    value.list().iter().map(set).collect()
}
