//! An exponential cone whose middle row is a positive constant is the epigraph of a function of one variable, which has
//! a row less and a conjugate in closed form: `t >= s exp(r / s)` just when `-r / s >= -ln(t / s)`.

use crate::linalg::Sparse;
use crate::methods::UserStart;
use crate::sets::{Curve, Part, StandardForm};

/// What undoes [`to_epigraphs`].
pub(super) struct EpigraphForm {
    /// For each old row, the new one that is a multiple of it, if any.
    map: Sparse,
    /// The first old row of each cone that was replaced.
    cones: Vec<usize>,
}

/// Replaces each such cone, if there is any.
pub(super) fn to_epigraphs(data: &mut StandardForm, guess: Option<&mut UserStart>) -> Option<EpigraphForm> {
    data.parts.contains(&Part::Exponential).then_some(())?;
    let mut is_constant = vec![true; data.b.len()];
    data.a.index.iter().for_each(|&row| is_constant[row as usize] = false);
    let is_replaced =
        |part: &Part, first: usize| *part == Part::Exponential && is_constant[first + 1] && data.b[first + 1] > 0.0;
    let (epigraph, mut cones) = (Part::Epigraph(Curve::Log), Vec::new());
    // The new parts follow the old ones of their rank, which have so many rows.
    let (mut before, mut first_new) = (0, 0);
    for (part, rows) in data.spans() {
        if part.rank() <= epigraph.rank() {
            (before, first_new) = (before + 1, rows.end);
        } else if is_replaced(part, rows.start) {
            cones.push(rows.start);
        }
    }
    (!cones.is_empty()).then_some(())?;
    let (m, mut parts) = (data.b.len() - cones.len(), Vec::with_capacity(data.parts.len()));
    parts.extend_from_slice(&data.parts[..before]);
    parts.resize(before + cones.len(), epigraph);
    let mut map = Sparse::with_capacity(m, data.b.len(), m);
    let mut take = |row: usize, factor: f64| {
        map.push(row, factor);
        map.start.push(map.index.len() as u32);
    };
    (0..first_new).for_each(|row| take(row, 1.0));
    let (mut next_new, mut next_old) = (first_new, first_new + 2 * cones.len());
    for (part, rows) in data.spans().skip(before) {
        if is_replaced(part, rows.start) {
            let factor = 1.0 / data.b[rows.start + 1];
            [(next_new, factor), (0, 0.0), (next_new + 1, -factor)]
                .into_iter()
                .for_each(|(row, factor)| take(row, factor));
            next_new += 2;
        } else {
            (next_old..next_old + rows.len()).for_each(|row| take(row, 1.0));
            next_old += rows.len();
            parts.push(part.clone());
        }
    }
    let moved = |old: &[f64], change: fn(f64, f64) -> f64| {
        let mut new = vec![0.0; m];
        let sources = old.iter().zip(map.start.windows(2)).filter(|(_, span)| span[0] < span[1]);
        for ((&value, _), (&row, &factor)) in sources.zip(map.index.iter().zip(&map.values)) {
            new[row as usize] = change(value, factor);
        }
        new
    };
    (data.a, data.b, data.parts) = (map.times(&data.a), moved(&data.b, |b, factor| factor * b), parts);
    if let Some(y) = guess.and_then(|guess| guess.y.as_mut()) {
        *y = moved(y, |y, factor| y / factor);
    }
    Some(EpigraphForm { map, cones })
}

impl EpigraphForm {
    /// Restores `y`. That of the constant row is the largest that the polar cone allows, which keeps the dual objective.
    pub fn undo(&self, y: &mut Vec<f64>) {
        let mut old = vec![0.0; self.map.cols()];
        self.map.add_transposed_product(1.0, y, &mut old);
        for &first in &self.cones {
            let (y_t, y_r) = (old[first], old[first + 2]);
            old[first + 1] = if y_t < 0.0 && y_r > 0.0 { y_r * (1.0 + (-y_t).ln() - y_r.ln()) } else { 0.0 };
        }
        *y = old;
    }
}
