//! Long terms that have a variable to themselves, as the epigraph of an objective has.
//!
//! That variable's equation gives the term's product with `dx` outright, so the term stays out of the matrix.

pub(super) struct Absorbed {
    /// The set, and where the term begins among its numbers.
    pub block: usize,
    pub first: usize,
    /// The term's entries of `A` as `(row in the term, variable, value)`. The first is that of its own variable.
    entries: Vec<(u32, u32, f64)>,
    /// Each times the term's number for its row.
    weights: Vec<f64>,
    /// The term's product with the solution, for each right-hand side.
    products: [f64; 2],
}

impl Absorbed {
    pub fn new(block: usize, first: usize, entries: Vec<(u32, u32, f64)>) -> Self {
        Self { block, first, weights: vec![0.0; entries.len()], entries, products: [0.0; 2] }
    }

    pub fn take(&mut self, terms: &[f64]) {
        for (weight, &(row, _, value)) in self.weights.iter_mut().zip(&self.entries) {
            *weight = value * terms[self.first + row as usize];
        }
    }

    /// Takes the term out of the right-hand side number `r`.
    pub fn reduce(&mut self, r: usize, side: &mut [f64]) {
        self.products[r] = std::mem::take(&mut side[self.entries[0].1 as usize]) / self.weights[0];
        self.add(-self.products[r], side);
    }

    /// The reverse.
    pub fn restore(&self, r: usize, side: &mut [f64]) {
        side[self.entries[0].1 as usize] = self.products[r] * self.weights[0];
        self.add(self.products[r], side);
    }

    fn add(&self, factor: f64, side: &mut [f64]) {
        self.entries
            .iter()
            .zip(&self.weights)
            .skip(1)
            .for_each(|(entry, weight)| side[entry.1 as usize] += factor * weight);
    }

    /// Finds the term's own variable in a solution.
    pub fn complete(&self, r: usize, x: &mut [f64]) {
        let rest: f64 =
            self.entries.iter().zip(&self.weights).skip(1).map(|(entry, weight)| weight * x[entry.1 as usize]).sum();
        x[self.entries[0].1 as usize] = (self.products[r] - rest) / self.weights[0];
    }
}
