//! The sums of the weights of all paths, component by component. Cost: the size of the result
//! without cycles; a component takes an elimination, or over doubles an iteration.

use std::ops::Range;

use super::{Kleene, NEAR_ONE, Row, add_edge, eliminate, iterate};
use crate::algorithms::graph::Condensation;
use crate::automaton::Vector;
use crate::collections::{Groups, sort_by_number};
use crate::control::Control;
use crate::error::Result;
use crate::failure;
use crate::limits::{Limit, reserve};
use crate::weight::{Addition, Semiring, Weight, Weightset};

/// From this size on, a component of doubles is iterated before it is eliminated.
const LEAST_ITERATED: usize = 40;

pub type Edge = (u32, u32, Weight);

/// For each node, the sum over all paths to each exit, in the order of exits.
pub struct PathSums {
    ranges: Vec<Range<usize>>,
    entries: Vector<Weight>,
}

impl PathSums {
    /// Targets from `count` on are exits. The sums must converge absolutely, or they would depend
    /// on their order.
    pub fn new(
        ws: &Weightset,
        count: usize,
        edges: &[Edge],
        control: &Control,
    ) -> Result<PathSums> {
        let weights = Weights(ws, control);
        let out = Groups::new(count, || edges.iter().map(|edge| edge.0).zip(0u32..), control)?;
        let range =
            |node: u32| out.starts[node as usize] as usize..out.starts[node as usize + 1] as usize;
        let target = |index: usize| edges[out.items[index] as usize].1;
        let condensation = Condensation::new(count, &range, &target, control)?;
        let mut sums = PathSums { ranges: vec![0..0; count], entries: Vec::new() };
        let (mut place, mut exits, mut inner) = (vec![0; count], Vec::new(), Vec::new());
        for members in condensation.components() {
            inner.clear();
            members.iter().zip(0..).for_each(|(&node, index)| place[node as usize] = index);
            // First the paths that leave the component at once.
            for &node in members {
                for (_, target, weight) in out.get(node).iter().map(|&edge| &edges[edge as usize]) {
                    if *target as usize >= count {
                        exits.push((*target, weight.clone()));
                    } else if condensation.are_together(node, *target) {
                        inner.push((place[node as usize], place[*target as usize], weight.clone()));
                    } else {
                        for (exit, sum) in sums.get(*target) {
                            exits.push((*exit, weights.mul(weight, sum)?));
                        }
                    }
                }
                sort_by_number(&mut exits, |entry| entry.0);
                exits.dedup_by(|next, kept| {
                    next.0 == kept.0 && {
                        ws.add_to(&mut kept.1, &next.1);
                        true
                    }
                });
                sums.set(node, &mut exits, control)?;
            }
            if !inner.is_empty() {
                let direct = Vec::from_iter(members.iter().map(|&node| sums.get(node)));
                for (&node, mut row) in members.iter().zip(weights.close(&inner, &direct)?) {
                    sums.set(node, &mut row, control)?;
                }
            }
        }
        Ok(sums)
    }

    pub fn get(&self, node: u32) -> &[(u32, Weight)] {
        &self.entries[self.ranges[node as usize].clone()]
    }

    fn set(&mut self, node: u32, row: &mut Vector<Weight>, control: &Control) -> Result<()> {
        let start = self.entries.len();
        control.tick(4 * row.len())?;
        control.check(Limit::MatrixEntries, 8 * (start + row.len()))?;
        reserve(&mut self.entries, row.len())?;
        self.entries.append(row);
        self.ranges[node as usize] = start..self.entries.len();
        Ok(())
    }
}

pub struct Weights<'a>(pub &'a Weightset, pub &'a Control);

impl Weights<'_> {
    fn checked(&self, weight: Weight) -> Result<Weight> {
        self.1.tick(self.0.cost(&weight))?;
        self.0.check(&weight, &self.1.limits).map(|()| weight)
    }

    /// The sums of one component, from its `inner` edges and the `direct` ways out of each node.
    fn close(&self, inner: &[Edge], direct: &[&[(u32, Weight)]]) -> Result<Vec<Vector<Weight>>> {
        let (&Weights(ws, control), count) = (self, direct.len());
        if !ws.facts().stars.ne(&crate::weight::Stars::OfZeroAlone) {
            return Err(failure!(
                NoStar,
                "its star has no value in {}, where only zero has a star",
                ws.name()
            ));
        }
        let exits = || direct.iter().flat_map(|row| row.iter().map(|entry| entry.0));
        if let Some(exit) = exits().next()
            && count >= LEAST_ITERATED
            && exits().all(|other| other == exit)
        {
            let only =
                |row: &&[(u32, Weight)]| row.first().map_or_else(|| ws.zero(), |x| x.1.clone());
            if let Some(sums) =
                iterate(ws, inner, &Vec::from_iter(direct.iter().map(only)), control)?
            {
                return Ok(sums.into_iter().map(|sum| vec![(exit, sum)]).collect());
            }
        }
        let rows_of = |convert: &dyn Fn(&Weight) -> Weight| {
            let mut rows = vec![Row::new(); count];
            for (source, target, weight) in inner {
                add_edge(self, &mut rows[*source as usize], *target, convert(weight))?;
            }
            control.tick(8 * inner.len()).map(|()| rows)
        };
        if inner.iter().any(|edge| ws.absolute(&edge.2) != edge.2) {
            eliminate(self, &mut rows_of(&|weight| ws.absolute(weight))?, count, None, control)?;
        }
        let mut rows = rows_of(&Weight::clone)?;
        rows.iter_mut().zip(direct).for_each(|(row, exits)| row.extend(exits.iter().cloned()));
        let mut entries = 0;
        for node in eliminate(self, &mut rows, count, None, control)?.into_iter().rev() {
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
        Ok(rows.into_iter().map(Vec::from_iter).collect())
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
        let star = self.0.try_star(a)?;
        let value = || self.0.to_number(&star).complex().unwrap_or_default();
        let size = match self.0.addition() {
            Addition::Rounded => value().norm(),
            Addition::Exponential => (-value().re).exp(),
            _ => 0.0,
        };
        if size * NEAR_ONE > 1.0 {
            return Err(failure!(
                NoStar,
                "its weight is 1 up to rounding, so its star has no value"
            ));
        }
        Ok(star)
    }
}
