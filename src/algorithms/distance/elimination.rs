//! Sums over all paths by eliminating states one by one: Gaussian elimination with a star in
//! place of division. The state with the fewest paths through it goes first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// What labels the edges: weights, or expressions.
pub trait Kleene {
    type Value: Clone;

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn star(&self, a: &Self::Value) -> Result<Self::Value>;
}

/// The edges that leave a node. Targets past the last row are exits, never eliminated.
pub type Row<V> = BTreeMap<u32, V>;

/// The size of an edge, where it should steer the order.
pub type Measure<'a, V> = Option<&'a dyn Fn(&V) -> usize>;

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
        row.range(..count as u32)
            .for_each(|(&target, _)| _ = sources[target as usize].insert(source));
    }
    let cost = |rows: &[Row<K::Value>], sources: &[BTreeSet<u32>], node: usize| {
        let loops = usize::from(rows[node].contains_key(&(node as u32)));
        let (entering, leaving) = (sources[node].len() - loops, rows[node].len() - loops);
        let copied = size.map_or(leaving, |size| rows[node].values().map(size).sum());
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
