//! Sums over all paths by eliminating states one by one: Gaussian elimination with a star in
//! place of division. The state with the fewest paths through it goes first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::order::topological_order;
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::weight::{Semiring, Weight, Weightset};

/// What labels the edges: weights, or expressions.
pub trait Kleene {
    type Value: Clone;

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn star(&self, a: &Self::Value) -> Result<Self::Value>;
    /// Edges that cost more are copied last.
    fn size(&self, _: &Self::Value) -> usize {
        1
    }
}

/// The edges that leave a node. Targets past the last row are exits, never eliminated.
pub type Row<V> = BTreeMap<u32, V>;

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

/// Eliminates the nodes below `count`, and returns them in that order. The row of each is left
/// as it was when the node went, so it only names later nodes and exits.
pub fn eliminate<K: Kleene>(
    kleene: &K,
    rows: &mut [Row<K::Value>],
    count: usize,
    by_size: bool,
    control: &Control,
) -> Result<Vec<u32>> {
    let mut sources = vec![BTreeSet::new(); count];
    for (row, source) in rows.iter().zip(0u32..) {
        control.tick(row.len())?;
        row.range(..count as u32)
            .for_each(|(&target, _)| _ = sources[target as usize].insert(source));
    }
    let cost = |rows: &[Row<K::Value>], sources: &[BTreeSet<u32>], node: usize| {
        let loops = usize::from(rows[node].contains_key(&(node as u32)));
        let (entering, leaving) = (sources[node].len() - loops, rows[node].len() - loops);
        let copied = if by_size {
            rows[node].values().map(|value| kleene.size(value)).sum()
        } else {
            leaving
        };
        (entering * copied, loops, node as u32)
    };
    let mut queue: BinaryHeap<_> =
        (0..count).map(|node| Reverse(cost(rows, &sources, node))).collect();
    let (mut order, mut is_gone, mut entries) = (Vec::new(), vec![false; count], 0);
    while let Some(Reverse(queued @ (_, _, node))) = queue.pop() {
        let index = node as usize;
        if is_gone[index] || queued != cost(rows, &sources, index) {
            continue;
        }
        let mut row = std::mem::take(&mut rows[index]);
        if let Some(cycle) = row.remove(&node) {
            let star = kleene.star(&cycle)?;
            row.values_mut()
                .try_for_each(|value| kleene.mul(&star, value).map(|product| *value = product))?;
        }
        let entering = std::mem::take(&mut sources[index]);
        for &source in &entering {
            let Some(factor) = rows[source as usize].remove(&node) else { continue };
            for (&target, value) in &row {
                control.tick(8)?;
                entries += usize::from(!rows[source as usize].contains_key(&target));
                add_edge(kleene, &mut rows[source as usize], target, kleene.mul(&factor, value)?)?;
                sources.get_mut(target as usize).map(|sources| sources.insert(source));
            }
            control.check(Limit::MatrixEntries, 16 * entries)?;
        }
        row.range(..count as u32)
            .for_each(|(&target, _)| _ = sources[target as usize].remove(&node));
        is_gone[index] = true;
        let neighbours = entering.iter().chain(row.keys()).map(|&other| other as usize);
        queue.extend(
            neighbours
                .filter(|&other| other < count && !is_gone[other])
                .map(|other| Reverse(cost(rows, &sources, other))),
        );
        rows[index] = row;
        order.push(node);
    }
    Ok(order)
}

pub struct Weights<'a>(pub &'a Weightset, pub &'a Control);

impl Weights<'_> {
    fn checked(&self, weight: Weight) -> Result<Weight> {
        self.1.tick(self.0.cost(&weight))?;
        self.0.check(&weight, &self.1.limits).map(|()| weight)
    }

    /// For each node, the sum over all paths to each exit. `edges` holds every edge, parallel
    /// ones apart. The sums must converge absolutely, or they would depend on their order.
    pub fn solve(&self, count: usize, edges: &[(u32, u32, Weight)]) -> Result<Vec<Row<Weight>>> {
        let Weights(ws, control) = *self;
        let inner = || edges.iter().filter(|edge| (edge.1 as usize) < count);
        let links: Vec<_> = inner().map(|edge| (edge.0, edge.1)).collect();
        let mut rows = self.rows(count, &mut edges.iter().cloned())?;
        let order: Vec<u32> = match topological_order(count, &links) {
            Some(order) => order,
            None if !ws.properties().has_stars => {
                bail!("its star has no value in {}, where only zero has a star", ws.name())
            }
            None => {
                if inner().any(|edge| ws.absolute(&edge.2) != edge.2) {
                    let mut absolute = self.rows(
                        count,
                        &mut inner().map(|edge| (edge.0, edge.1, ws.absolute(&edge.2))),
                    )?;
                    eliminate(self, &mut absolute, count, false, control)?;
                }
                eliminate(self, &mut rows, count, false, control)?
            }
        };
        let mut entries = 0;
        for &node in order.iter().rev() {
            let mut later = std::mem::take(&mut rows[node as usize]);
            let mut exits = later.split_off(&(count as u32));
            for (next, factor) in later {
                for (&exit, value) in &rows[next as usize] {
                    add_edge(self, &mut exits, exit, self.mul(&factor, value)?)?;
                }
            }
            entries += exits.len();
            control.check(Limit::MatrixEntries, 8 * entries)?;
            rows[node as usize] = exits;
        }
        Ok(rows)
    }

    fn rows(
        &self,
        count: usize,
        edges: &mut dyn Iterator<Item = (u32, u32, Weight)>,
    ) -> Result<Vec<Row<Weight>>> {
        let mut rows = vec![Row::new(); count];
        for (source, target, weight) in edges {
            self.1.tick(8)?;
            add_edge(self, &mut rows[source as usize], target, weight)?;
        }
        Ok(rows)
    }
}

impl Kleene for Weights<'_> {
    type Value = Weight;

    fn add(&self, a: &Weight, b: &Weight) -> Result<Weight> {
        self.checked(self.0.add(a, b))
    }

    fn mul(&self, a: &Weight, b: &Weight) -> Result<Weight> {
        self.checked(self.0.mul(a, b))
    }

    fn star(&self, a: &Weight) -> Result<Weight> {
        self.0.try_star(a)
    }
}
