//! Sums over all paths by eliminating nodes one by one: Gaussian elimination with a star in place
//! of division (Lehmann, "Algebraic structures for transitive closure", 1977).
//!
//! When a node goes, each pair of an edge into it and an edge out of it becomes an edge, with the
//! star of its loop between them. So the sums between the remaining nodes never change. The node
//! with the fewest such pairs goes first (Markowitz's rule). Cost: O(n^3) at worst.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// What labels the edges: weights, or expressions.
pub trait Kleene {
    /// The label of an edge.
    type Value: Clone;

    /// The label of two parallel edges.
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    /// The label of one edge after another.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    /// The label of any number of turns round a loop.
    fn star(&self, a: &Self::Value) -> Result<Self::Value>;
}

/// The edges that leave a node. Targets past the last row are exits, never eliminated.
pub type Row<V> = BTreeMap<u32, V>;

/// The size of an edge, where it should steer the order.
pub type Measure<'a, V> = Option<&'a dyn Fn(&V) -> usize>;

/// Adds `value` to the edge of `row` that leads to `target`.
pub fn add_edge<K: Kleene>(
    kleene: &K,
    row: &mut Row<K::Value>,
    target: u32,
    value: K::Value,
) -> Result<()> {
    let sum = match row.get(&target) {
        Some(known) => kleene.add(known, &value)?,
        None => value,
    };
    row.insert(target, sum);
    Ok(())
}

/// A node with what it costs to eliminate. The least goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    fill_in: usize,
    has_loop: bool,
    node: u32,
}

struct Elimination<'a, K: Kleene> {
    kleene: &'a K,
    rows: &'a mut [Row<K::Value>],
    /// For each node to eliminate, the rows that have an edge into it.
    sources: Vec<BTreeSet<u32>>,
    size: Measure<'a, K::Value>,
    edges_made: usize,
    control: &'a Control,
}

impl<K: Kleene> Elimination<'_, K> {
    fn candidate(&self, node: u32) -> Candidate {
        let row = &self.rows[node as usize];
        let has_loop = row.contains_key(&node);
        let entering = self.sources[node as usize].len() - usize::from(has_loop);
        let leaving = match self.size {
            Some(size) => row.values().map(size).sum(),
            None => row.len() - usize::from(has_loop),
        };
        Candidate { fill_in: entering * leaving, has_loop, node }
    }

    /// Eliminates `node`, and returns the nodes whose edges have changed.
    fn remove(&mut self, node: u32) -> Result<Vec<u32>> {
        let kleene = self.kleene;
        let mut row = std::mem::take(&mut self.rows[node as usize]);
        if let Some(cycle) = row.remove(&node) {
            let star = kleene.star(&cycle)?;
            for value in row.values_mut() {
                *value = kleene.mul(&star, value)?;
            }
        }
        let entering = std::mem::take(&mut self.sources[node as usize]);
        for &source in &entering {
            let source_row = &mut self.rows[source as usize];
            let Some(factor) = source_row.remove(&node) else { continue };
            for (&target, value) in &row {
                self.control.tick(8)?;
                self.edges_made += usize::from(!source_row.contains_key(&target));
                add_edge(kleene, source_row, target, kleene.mul(&factor, value)?)?;
                if let Some(sources) = self.sources.get_mut(target as usize) {
                    sources.insert(source);
                }
            }
            // An edge takes about 64 bytes in its two trees.
            self.control.check(Limit::MatrixEntries, 16 * self.edges_made)?;
        }
        for (&target, _) in row.range(..self.sources.len() as u32) {
            self.sources[target as usize].remove(&node);
        }
        let neighbours = entering.iter().chain(row.keys()).copied().collect();
        self.rows[node as usize] = row;
        Ok(neighbours)
    }
}

/// Eliminates the nodes below `count`, and returns them in that order. The row of each is left
/// as it was when the node went, so it only names later nodes and exits. Edges of a greater
/// `size` are copied last.
pub fn eliminate<K: Kleene>(
    kleene: &K,
    rows: &mut [Row<K::Value>],
    count: usize,
    size: Measure<K::Value>,
    control: &Control,
) -> Result<Vec<u32>> {
    let mut sources = vec![BTreeSet::new(); count];
    for (row, source) in rows.iter().zip(0u32..) {
        control.tick(row.len())?;
        for (&target, _) in row.range(..count as u32) {
            sources[target as usize].insert(source);
        }
    }
    let mut graph = Elimination { kleene, rows, sources, size, edges_made: 0, control };
    let mut queue =
        BinaryHeap::from_iter((0..count as u32).map(|node| Reverse(graph.candidate(node))));
    let mut is_gone = vec![false; count];
    let mut order = Vec::new();
    while let Some(Reverse(queued)) = queue.pop() {
        let node = queued.node;
        // A node is queued again each time its cost changes, and its older entries are skipped.
        if is_gone[node as usize] || queued != graph.candidate(node) {
            continue;
        }
        is_gone[node as usize] = true;
        order.push(node);
        let neighbours = graph
            .remove(node)
            .inspect_err(|_| control.discard(std::mem::take(&mut graph.sources)))?;
        for neighbour in neighbours {
            if is_gone.get(neighbour as usize) == Some(&false) {
                queue.push(Reverse(graph.candidate(neighbour)));
            }
        }
    }
    Ok(order)
}
