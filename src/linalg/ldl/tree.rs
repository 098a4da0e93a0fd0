//! The elimination tree of an order, and the heights of the factor's columns.

use super::graph::{Lists, NONE};
use super::merging::parents_and_counts;

/// The size of a factor, or of some of its columns.
#[derive(Clone, Copy)]
pub(crate) struct Fill {
    /// The entries that are not known to be 0.
    pub entries: f64,
    /// The multiply-adds that compute them.
    pub work: f64,
}

/// An order with its elimination tree. Columns are numbered by their place in the order, at first a postorder of the tree.
pub(crate) struct Tree {
    /// The node of each column, and the column of each node that has one.
    pub order: Vec<u32>,
    pub place: Vec<u32>,
    pub parent: Vec<u32>,
    /// The entries of each column of the factor, the diagonal among them.
    pub counts: Vec<u32>,
}

impl Tree {
    pub fn new(graph: &Lists, order: Vec<u32>) -> Self {
        let place = inverse(&order, order.len());
        let (parent, counts) = parents_and_counts(graph, &order, &place);
        let columns = postorder(&parent);
        Self { order, place, parent, counts }.selected(&columns)
    }

    /// The rows, above and below the diagonal, in which the matrix with this `graph` has an entry in `column`.
    #[inline]
    pub fn rows_in_matrix(&self, graph: &Lists, column: usize) -> impl Iterator<Item = u32> {
        graph.of(self.order[column] as usize).iter().map(|&node| self.place[node as usize])
    }

    /// The multiply-adds of one factorisation.
    pub fn work(&self) -> f64 {
        self.fill().work
    }

    /// How many columns at the end are full.
    pub fn dense_end(&self) -> usize {
        (1..).zip(self.counts.iter().rev()).take_while(|(full, count)| full == *count).count()
    }

    /// The entries of the factor, and the multiply-adds that they take.
    pub fn fill(&self) -> Fill {
        fill_of(&self.counts)
    }

    /// The tree of some `columns`, in the order given, which must keep children before their parent.
    pub fn selected(&self, columns: &[u32]) -> Self {
        let moved = inverse(columns, self.order.len());
        let pick = |values: &[u32]| columns.iter().map(|&column| values[column as usize]).collect();
        let mut tree = Self {
            order: pick(&self.order),
            place: self.place.clone(),
            parent: pick(&self.parent),
            counts: pick(&self.counts),
        };
        for column in tree.parent.iter_mut().chain(&mut tree.place) {
            *column = moved.get(*column as usize).copied().unwrap_or(NONE);
        }
        tree
    }
}

/// The entries of columns with these `counts`, and the multiply-adds that they take.
pub(crate) fn fill_of<'a>(counts: impl IntoIterator<Item = &'a u32>) -> Fill {
    let counts = counts.into_iter().map(|&count| f64::from(count));
    counts.fold(Fill { entries: 0.0, work: 0.0 }, |Fill { entries, work }, count| Fill {
        entries: entries + count,
        work: work + 0.5 * count * count,
    })
}

/// Where each of `n` items stands in `order`, if it does.
fn inverse(order: &[u32], n: usize) -> Vec<u32> {
    let mut place = vec![NONE; n];
    order.iter().enumerate().for_each(|(k, &node)| place[node as usize] = k as u32);
    place
}

/// Children come before their parent, in their old order, so that the latest child stands right before it.
fn postorder(parent: &[u32]) -> Vec<u32> {
    let n = parent.len();
    let above = |node: usize| (parent[node] as usize).min(n);
    let mut size = vec![1u32; n + 1];
    (0..n).for_each(|node| size[above(node)] += size[node]);
    let (mut end, mut post) = (vec![n as u32; n + 1], vec![0; n]);
    for node in (0..n).rev() {
        end[node] = end[above(node)] - 1;
        post[end[node] as usize] = node as u32;
        end[above(node)] -= size[node];
    }
    post
}
