//! Lists of indices, and undirected graphs and forests as such lists.

pub(crate) const NONE: u32 = u32::MAX;

/// Lists of indices, stored end to end.
pub(crate) struct Lists {
    pub start: Vec<u32>,
    pub items: Vec<u32>,
}

/// The children of each node of a forest, as linked lists.
pub(crate) struct Children {
    latest: Vec<u32>,
    sibling: Vec<u32>,
}

impl Children {
    /// For `n` nodes without any.
    pub fn new(n: usize) -> Self {
        Self { latest: vec![NONE; n], sibling: vec![NONE; n] }
    }

    #[inline]
    pub fn add(&mut self, parent: u32, child: usize) {
        self.sibling[child] = std::mem::replace(&mut self.latest[parent as usize], child as u32);
    }

    #[inline]
    pub fn is_leaf(&self, node: usize) -> bool {
        self.latest[node] == NONE
    }

    /// The latest comes first.
    #[inline]
    pub fn of(&self, parent: usize) -> impl Iterator<Item = usize> {
        let mut next = self.latest[parent] as usize;
        std::iter::from_fn(move || {
            self.sibling.get(next).map(|&sibling| std::mem::replace(&mut next, sibling as usize))
        })
    }
}

impl Lists {
    /// `n` lists from `(list, item)` pairs, which keep their order.
    #[inline]
    pub fn grouped(n: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut start = vec![0; n + 2];
        pairs.clone().for_each(|(list, _)| start[list as usize + 2] += 1);
        (2..n + 2).for_each(|list| start[list] += start[list - 1]);
        let mut items = vec![0; start[n + 1] as usize];
        pairs.for_each(|(list, item)| {
            let next = &mut start[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        start.pop();
        Self { start, items }
    }

    /// The neighbours of each of `n` nodes, without repeats and without the node itself, in no particular order.
    pub fn graph(n: usize, edges: &[(u32, u32)]) -> Self {
        let both_ways = edges.iter().filter(|(a, b)| a != b).flat_map(|&(a, b)| [(a, b), (b, a)]);
        let Self { mut start, mut items } = Self::grouped(n, both_ways);
        let (mut seen, mut first, mut kept) = (vec![NONE; n], 0, 0);
        for (node, end) in (0..).zip(&mut start[1..]) {
            for k in first..*end as usize {
                let other = items[k];
                items[kept] = other;
                kept += usize::from(std::mem::replace(&mut seen[other as usize], node) != node);
            }
            first = std::mem::replace(end, kept as u32) as usize;
        }
        items.truncate(kept);
        Self { start, items }
    }

    /// The same undirected graph with each list sorted.
    pub fn sorted(&self) -> Self {
        let (mut next, mut items) = (self.start.clone(), vec![0; self.items.len()]);
        for node in 0..self.len() {
            for &neighbour in self.of(node) {
                items[next[neighbour as usize] as usize] = node as u32;
                next[neighbour as usize] += 1;
            }
        }
        next.copy_from_slice(&self.start);
        Self { start: next, items }
    }

    /// Whether each node meets nearly all others, so that every order fills alike.
    pub fn is_nearly_complete(&self) -> bool {
        (0..self.len()).all(|node| 5 * (self.of(node).len() + 1) >= 4 * self.len())
    }

    /// The length of each list.
    pub fn degrees(&self) -> impl Iterator<Item = u32> {
        self.start.windows(2).map(|span| span[1] - span[0])
    }

    pub fn len(&self) -> usize {
        self.start.len() - 1
    }

    #[inline]
    pub fn of(&self, list: usize) -> &[u32] {
        &self.items[self.start[list] as usize..self.start[list + 1] as usize]
    }
}
