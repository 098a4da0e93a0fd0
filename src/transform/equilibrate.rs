//! Scaling of rows, columns and the objective by powers of two, so that it rounds nothing.

use std::iter::repeat_n;

use super::components::Components;
use super::tuning::{COMPONENT_RATIO, LOOSE_RATIO, RUIZ_CONVERGED, RUIZ_PASSES};
use crate::linalg::Sparse;
use crate::linalg::vector::{greater, largest, raise, vectorised};
use crate::methods::UserStart;
use crate::sets::{Part, StandardForm};

/// The scaled problem has `x / columns`, `rows * (Ax + b)`, and `objective` times the objective.
pub(super) struct Scaling {
    columns: Powers,
    rows: Powers,
    pub objective: f64,
}

/// Powers of two, as the leading bits of each.
struct Powers(Vec<u16>);

impl Powers {
    fn new(values: &[f64]) -> Self {
        Self(values.iter().map(|value| (value.to_bits() >> 48) as u16).collect())
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&bits| f64::from_bits(u64::from(bits) << 48))
    }
}

/// The power of two nearest to `value`, or 1 if that is no usable number.
pub(super) fn power_of_two(value: f64) -> f64 {
    let rounded = f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & (0x7ff << 52));
    if rounded > 1e-140 && rounded < 1e140 { rounded } else { 1.0 }
}

/// The factors of the rows and of the columns that `A` and `P` call for, whatever `b` and `c` are.
#[derive(Clone)]
pub(super) struct Equilibration {
    rows: Vec<f64>,
    columns: Vec<f64>,
}

/// Ruiz's iteration towards rows and columns whose largest entry is 1. The rows of a cone share one factor, and those
/// of another set keep theirs. Bounds take the scale of their variable, and do not affect it.
pub(super) fn equilibrate(data: &StandardForm) -> Equilibration {
    let (n, m, linear) = (data.c.len(), data.b.len(), data.linear_rows());
    // Each linear row and each other part is a group. The rows after the last cone keep their scale, and need none.
    let (mut group, mut is_scalable): (Vec<u32>, Vec<bool>) = ((0..linear as u32).collect(), vec![true; linear]);
    let cones = data.parts.iter().rposition(Part::is_cone).map_or(0, |last| last + 1);
    for part in data.parts[..cones].iter().filter(|part| !part.is_linear()) {
        group.resize(group.len() + part.rows(), is_scalable.len() as u32);
        is_scalable.push(part.is_cone());
    }
    let mut counts = vec![0u32; m];
    if linear > data.equalities() {
        data.a.index.iter().for_each(|&row| counts[row as usize] += 1);
    }
    // Each column's entries in the groups, and the largest of its others.
    let side = |col: usize| {
        let others = data.a.column(col).rev().take_while(|&(row, _)| row >= group.len());
        others.fold((data.a.span(col).len() as u32, 0.0), |(count, most), (_, value)| {
            (count - 1, greater(value.abs(), most))
        })
    };
    let sides: Vec<(u32, f64)> = (0..n).map(side).collect();
    let equalities = data.equalities();
    let is_bound = |k: usize| (equalities..linear).contains(&k) && counts[k] == 1;
    let mut factors: Vec<f64> = (0..is_scalable.len()).map(|k| f64::from(!is_bound(k))).collect();
    let (mut columns, mut group_sizes, mut column_sizes) = (vec![1.0; n], vec![0.0; is_scalable.len()], vec![0.0; n]);
    let curvature = data.p.diagonal();
    // A column whose rows all keep their scale needs no iteration.
    for (factor, &(_, rest)) in columns.iter_mut().zip(&sides).filter(|(_, side)| side.0 == 0 && side.1 > 0.0) {
        *factor = 1.0 / rest;
    }
    // For each row in a group: its factor, and its largest entry without that.
    let mut of_rows = vec![[0.0; 2]; group.len()];
    for _ in 0..RUIZ_PASSES {
        of_rows.iter_mut().zip(&group).for_each(|(row, &k)| *row = [factors[k as usize], 0.0]);
        find_largest_entries(&data.a, &sides, &columns, &mut of_rows, &mut column_sizes);
        group_sizes.fill(0.0);
        of_rows.iter().zip(&group).for_each(|([factor, size], &k)| raise(&mut group_sizes[k as usize], factor * size));
        for ((size, entry), factor) in column_sizes.iter_mut().zip(&curvature).zip(&columns) {
            *size = size.max(entry * factor * factor);
        }
        let mut has_converged = true;
        let groups = factors
            .iter_mut()
            .zip(&group_sizes)
            .zip(&is_scalable)
            .filter(|(_, is_scalable)| **is_scalable)
            .map(|(group, _)| group);
        for (factor, size) in columns.iter_mut().zip(&column_sizes).chain(groups).filter(|(_, size)| **size > 0.0) {
            *factor /= size.sqrt();
            has_converged &= RUIZ_CONVERGED.contains(size);
        }
        if has_converged {
            break;
        }
    }
    columns.iter_mut().for_each(|factor| *factor = power_of_two(*factor));
    let has_bounds = (equalities..linear).any(is_bound);
    for (col, factor) in columns.iter().enumerate().take(if has_bounds { n } else { 0 }) {
        let bounds = data.a.column(col).take_while(|&(row, _)| row < linear).filter(|&(row, _)| is_bound(row));
        bounds.for_each(|(row, value)| factors[row] = 1.0 / (value.abs() * factor));
    }
    factors.iter_mut().for_each(|factor| *factor = power_of_two(*factor));
    drop((sides, column_sizes, of_rows, counts));
    let mut rows = vec![1.0; m];
    rows.iter_mut().zip(group).for_each(|(row, k)| *row = factors[k as usize]);
    Equilibration { rows, columns }
}

/// One pass of Ruiz's iteration over `a`, with the lists of [`equilibrate`].
#[inline(never)]
fn find_largest_entries(
    a: &Sparse,
    sides: &[(u32, f64)],
    columns: &[f64],
    of_rows: &mut [[f64; 2]],
    sizes: &mut [f64],
) {
    vectorised(
        #[inline(always)]
        move || {
            let (index, values) = (&a.index[..], &a.values[..]);
            for (((size, &(grouped, rest)), &factor), &start) in sizes.iter_mut().zip(sides).zip(columns).zip(&a.start)
            {
                let (span, mut most) = (start as usize..(start + grouped) as usize, rest);
                for (&row, value) in index[span.clone()].iter().zip(&values[span]) {
                    let [row_factor, row_size] = &mut of_rows[row as usize];
                    raise(&mut most, value.abs() * *row_factor);
                    raise(row_size, value.abs() * factor);
                }
                *size = most * factor;
            }
        },
    );
}

/// Scales the `data` by these factors, and by those that their constants and costs call for.
pub(super) fn scale(data: &mut StandardForm, Equilibration { mut rows, mut columns }: Equilibration) -> Scaling {
    scale_loose_inequalities(data, &mut rows);
    equalise_components(data, &mut rows, &mut columns);
    data.b.iter_mut().zip(&rows).for_each(|(b, factor)| *b *= factor);
    data.c.iter_mut().zip(&columns).for_each(|(c, factor)| *c *= factor);
    data.a.scale(&rows, &columns);
    data.p.scale(&columns, &columns);
    let objective = power_of_two(1.0 / largest(&data.c).max(largest(&data.p.values)));
    data.c.iter_mut().chain(&mut data.p.values).chain([&mut data.constant]).for_each(|value| *value *= objective);
    Scaling { columns: Powers::new(&columns), rows: Powers::new(&rows), objective }
}

/// Looks for the first wide gap above the constants that must be met, and scales the inequalities beyond it.
fn scale_loose_inequalities(data: &StandardForm, rows: &mut [f64]) {
    let inequalities = data.equalities()..data.linear_rows();
    let may_be_loose = |row: usize| inequalities.contains(&row) && data.b[row] > 0.0;
    let size = |row: usize, rows: &[f64]| (data.b[row] * rows[row]).abs();
    let needed = (0..rows.len()).filter(|&row| !may_be_loose(row)).map(|row| size(row, rows)).fold(0.0, f64::max);
    let mut usual = needed.max(1.0);
    let mut above: Vec<f64> = inequalities.clone().map(|row| size(row, rows)).filter(|&size| size > usual).collect();
    above.sort_unstable_by(f64::total_cmp);
    for size in above {
        usual = if size < LOOSE_RATIO * usual { size } else { break };
    }
    for row in inequalities.clone() {
        if size(row, rows) > usual {
            rows[row] *= power_of_two(usual / size(row, rows));
        }
    }
}

/// A connected component with only cones and no cost can be scaled freely, with its variables. A large one is brought
/// to the size of the others, so that it spoils neither their start nor their regularisation.
fn equalise_components(data: &StandardForm, rows: &mut [f64], columns: &mut [f64]) {
    let constants = || data.b.iter().zip(&*rows).map(|(b, factor)| (b * factor).abs());
    let (least, most) = constants()
        .filter(|&size| size > 0.0)
        .fold((f64::INFINITY, 0.0), |ends, size| (size.min(ends.0), size.max(ends.1)));
    if most < COMPONENT_RATIO * least || !data.c.contains(&0.0) {
        return;
    }
    let lengths = |part: &Part| if part.is_linear() { repeat_n(1, part.rows()) } else { repeat_n(part.rows(), 1) };
    let components = Components::new(&data.a, data.parts.iter().flat_map(lengths));
    let sizes = components.largest(&components.of_row, constants());
    let mut is_free: Vec<bool> =
        components.largest(&components.of_column, data.c.iter().copied()).iter().map(|&cost| cost == 0.0).collect();
    let curved = data.p.entries().flat_map(|(row, col, _)| [row, col]).map(|col| components.of_column[col]);
    let others = data.spans().filter(|(part, _)| !part.is_cone()).map(|(_, span)| components.of_row[span.start]);
    curved.chain(others).for_each(|component| is_free[component as usize] = false);
    let common_size =
        sizes.iter().zip(&is_free).filter(|(_, is_free)| !**is_free).map(|(&size, _)| size).fold(0.0, f64::max);
    let common_size = if common_size > 0.0 {
        common_size
    } else {
        sizes.iter().copied().filter(|&size| size > 0.0).fold(most, f64::min).max(1.0)
    };
    let factor = |component: u32| match sizes[component as usize] / common_size {
        ratio if is_free[component as usize] && ratio >= COMPONENT_RATIO => power_of_two(ratio),
        _ => 1.0,
    };
    rows.iter_mut().zip(&components.of_row).for_each(|(row, &component)| *row /= factor(component));
    columns.iter_mut().zip(&components.of_column).for_each(|(column, &component)| *column *= factor(component));
}

impl Scaling {
    pub fn undo(&self, x: &mut [f64], y: &mut [f64]) {
        x.iter_mut().zip(self.columns.values()).for_each(|(x, factor)| *x *= factor);
        y.iter_mut().zip(self.rows.values()).for_each(|(y, factor)| *y *= factor / self.objective);
    }

    pub fn apply(&self, guess: &mut UserStart) {
        guess.x.iter_mut().zip(self.columns.values()).for_each(|(x, factor)| *x /= factor);
        guess.y.iter_mut().flatten().zip(self.rows.values()).for_each(|(y, factor)| *y *= self.objective / factor);
    }
}
