//! The sum of the weights of all the paths from each node to each exit.
//!
//! Components are taken from the exits back, so the sums of all that a component reaches are known.
//! Inside one, the sums solve a linear system, by elimination; `doubles.rs` has that on doubles. They
//! must converge absolutely, or they would depend on the order of their terms.
//! Cost: the size of the result if there is no cycle; at worst cubic in the largest component.

use std::collections::BTreeMap;
use std::ops::Range;

use super::doubles::{self, DirectSums};
use super::edges::divergence;
use super::ranking::rounding_of;
use super::{Edge, Kleene, Row, add_edge, eliminate};
use crate::algorithms::graph::Condensation;
use crate::automaton::Vector;
use crate::collections::{Groups, sort_by_number};
use crate::control::Control;
use crate::error::{ErrorKind, Result, excerpt, unless};
use crate::failure;

use crate::limits::Limit;
use crate::number::Float;
use crate::room::reserve;
use crate::text::Style;
use crate::weight::{Log, Semiring, Stars, Structure, Value, Weight, Weightset, add_up_runs};

/// A smaller component of `log` is first eliminated on its costs. It changes the last digits of a sum.
const LEAST_EXPONENTIATED: usize = 16;
/// A sum that the rounding of its costs moves by more than this is decided by that rounding.
const DECISIVE: f64 = 1e-7;

/// For each node, the sum over all paths to each exit, in the order of exits.
pub struct PathSums {
    ranges: Vec<Range<usize>>,
    entries: Vector<Weight>,
}

impl PathSums {
    /// Of a graph on `count` nodes. An error of the kind `NoStar` says what is wrong with "it", a cycle.
    pub fn new(
        ws: &Weightset,
        count: usize,
        edges: &[Edge],
        control: &Control,
    ) -> Result<PathSums> {
        if !ws.factors().is_empty() {
            return PathSums::of_tuples(ws, count, edges, control);
        }
        let mut rounding = 0.0;
        if ws.facts().has_path_property() {
            rounding = edges.iter().map(|edge| rounding_of(ws, &edge.weight)).fold(0.0, f64::max);
        }
        let weights = CheckedWeights { ws, rounding, control };
        let out = Groups::new(count, || edges.iter().map(|edge| edge.source).zip(0u32..), control)?;
        let target = |index: usize| edges[out.items[index] as usize].target;
        let condensation = Condensation::new(count, &|node| out.range(node), &target, control)?;

        let mut sums = PathSums { ranges: vec![0..0; count], entries: Vec::new() };
        let mut place_in_component = vec![0; count];
        let mut inner_edges = Vec::new();
        let mut row = Vec::new();
        for members in condensation.components() {
            for (&node, place) in members.iter().zip(0..) {
                place_in_component[node as usize] = place;
            }
            // First the paths that leave the component at once.
            inner_edges.clear();
            inner_edges.reserve(members.iter().map(|&node| out.range(node).len()).sum());
            for &node in members {
                for Edge { target, weight, .. } in out.get(node).iter().map(|&i| &edges[i as usize])
                {
                    if *target as usize >= count {
                        row.push((*target, weight.clone()));
                    } else if condensation.are_together(node, *target) {
                        inner_edges.push(Edge {
                            source: place_in_component[node as usize],
                            target: place_in_component[*target as usize],
                            weight: weight.clone(),
                        });
                    } else {
                        for (exit, sum) in sums.get(*target) {
                            row.push((*exit, weights.mul(weight, sum)?));
                        }
                    }
                }
                sort_by_number(&mut row, |entry| entry.0);
                add_up_runs(ws, &mut row);
                row.retain(|(_, sum)| !ws.is_zero(sum));
                sums.set(node, &mut row, control)?;
            }
            if !inner_edges.is_empty() {
                let direct = Vec::from_iter(members.iter().map(|&node| sums.get(node)));
                let rows = weights.solve_component(&inner_edges, &direct)?;
                for (&node, mut row) in members.iter().zip(rows) {
                    sums.set(node, &mut row, control)?;
                }
            }
        }
        Ok(sums)
    }

    /// Tuples add and multiply part by part, so each part has its own cycles and its own method.
    fn of_tuples(
        ws: &Weightset,
        count: usize,
        edges: &[Edge],
        control: &Control,
    ) -> Result<PathSums> {
        let mut parts = Vec::new();
        for (index, factor) in ws.factors().iter().enumerate() {
            let project =
                |edge: &Edge| Edge { weight: edge.weight.component(index).clone(), ..*edge };
            let own = edges.iter().map(project).filter(|edge| !factor.is_zero(&edge.weight));
            parts.push(PathSums::new(factor, count, &Vec::from_iter(own), control)?);
        }
        let zero = Vec::from_iter(ws.factors().iter().map(Weightset::zero));
        let mut sums = PathSums { ranges: vec![0..0; count], entries: Vec::new() };
        for node in 0..count as u32 {
            let mut tuples = BTreeMap::new();
            for (index, part) in parts.iter().enumerate() {
                for (exit, sum) in part.get(node) {
                    tuples.entry(*exit).or_insert_with(|| zero.clone())[index] = sum.clone();
                }
            }
            let mut row =
                Vec::from_iter(tuples.into_iter().map(|(exit, tuple)| (exit, tuple.wrap())));
            sums.set(node, &mut row, control)?;
        }
        Ok(sums)
    }

    /// The exits that `node` reaches, each with the sum over the paths to it.
    pub fn get(&self, node: u32) -> &[(u32, Weight)] {
        &self.entries[self.ranges[node as usize].clone()]
    }

    /// Moves the entries out of `row`.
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

/// Arithmetic that stops at an overflow, a limit or an interruption.
struct CheckedWeights<'a> {
    ws: &'a Weightset,
    /// A cycle of rounded costs that is negative by no more than this costs nothing.
    rounding: f64,
    control: &'a Control,
}

impl CheckedWeights<'_> {
    fn checked(&self, weight: Weight) -> Result<Weight> {
        self.control.tick(self.ws.cost(&weight))?;
        self.ws.check(&weight, &self.control.limits)?;
        Ok(weight)
    }

    /// The sums of the nodes of one component, which has the `inner` edges.
    fn solve_component(&self, inner: &[Edge], direct: DirectSums) -> Result<Vec<Vector<Weight>>> {
        let facts = self.ws.facts();
        if facts.stars == Stars::OfZeroAlone {
            let name = self.ws.name();
            return Err(failure!(
                NoStar,
                "its star has no value in {name}, where only zero has a star"
            ));
        }
        if facts.are_summed_costs() && direct.len() < LEAST_EXPONENTIATED {
            return self.on_costs(inner, direct);
        }
        if let Some(sums) = doubles::solve(self.ws, inner, direct, self.control)? {
            return Ok(sums);
        }
        if facts.are_summed_costs() {
            return self.on_costs(inner, direct);
        }
        let sums = self.by_elimination(inner, direct);
        // A long cycle that diverges overflows before its star is taken.
        let has_overflowed = sums.as_ref().is_err_and(|error| error.kind() == ErrorKind::Overflow);
        if has_overflowed
            && facts.structure == Structure::Floating
            && self.diverges(inner, direct.len())?
        {
            return Err(divergence());
        }
        sums
    }

    /// Elimination on the costs themselves keeps the digits of a loop that costs little. But it subtracts, so
    /// it is trusted only if the last digits of the costs do not move its result.
    fn on_costs(&self, inner: &[Edge], direct: DirectSums) -> Result<Vec<Vector<Weight>>> {
        let sums = self.by_elimination(inner, direct);
        if direct.len() == 1 || sums.as_ref().is_err_and(|error| error.kind() != ErrorKind::NoStar)
        {
            return sums;
        }
        let cost = |weight: &Weight| Float::of(weight).get();
        let raised = |edge: &Edge| {
            let dearer = cost(&edge.weight) + 4.0 * f64::EPSILON * cost(&edge.weight).abs();
            Edge { weight: Float::new(dearer).wrap(), ..*edge }
        };
        let moved = unless(
            &[ErrorKind::NoStar],
            self.by_elimination(&Vec::from_iter(inner.iter().map(raised)), direct),
        )?;
        if let (Ok(sums), Some(moved)) = (&sums, &moved) {
            let mut pairs = sums.iter().flatten().zip(moved.iter().flatten());
            if pairs.all(|(a, b)| {
                (cost(&a.1) - cost(&b.1)).abs() <= DECISIVE * cost(&a.1).abs().max(1.0)
            }) {
                return Ok(sums.clone());
            }
        }
        if let Some(Some(sums)) =
            unless(&[ErrorKind::NoStar], doubles::solve(self.ws, inner, direct, self.control))?
        {
            return Ok(sums);
        }
        if sums.is_ok() {
            self.control.warn("this sum over paths hangs on the last digit of the costs, as the paths are so long".to_owned());
        }
        sums
    }

    /// Whether a component of doubles diverges, found on their logarithms, which do not overflow.
    fn diverges(&self, inner: &[Edge], count: usize) -> Result<bool> {
        let as_cost = |edge: &Edge| {
            let cost = Float::new(-self.ws.to_number(&edge.weight).ln_abs());
            Edge { weight: cost.wrap(), ..*edge }
        };
        let costs = Vec::from_iter(inner.iter().map(as_cost));
        let sums = PathSums::new(&Weightset::new(Log), count, &costs, self.control);
        Ok(unless(&[ErrorKind::NoStar], sums)?.is_none())
    }

    fn by_elimination(&self, inner: &[Edge], direct: DirectSums) -> Result<Vec<Vector<Weight>>> {
        let CheckedWeights { ws, control, .. } = *self;
        let count = direct.len();
        let rows_of = |convert: &dyn Fn(&Weight) -> Weight| -> Result<Vec<Row<Weight>>> {
            control.tick(8 * inner.len())?;
            let mut rows = vec![Row::new(); count];
            for edge in inner {
                add_edge(
                    self,
                    &mut rows[edge.source as usize],
                    edge.target,
                    convert(&edge.weight),
                )?;
            }
            Ok(rows)
        };
        // Where weights can cancel, their absolute values must converge too.
        if !inner.iter().all(|edge| ws.is_nonnegative(&edge.weight)) {
            eliminate(self, &mut rows_of(&|weight| ws.absolute(weight))?, count, None, control)?;
        }
        let mut rows = rows_of(&Weight::clone)?;
        for (row, exits) in rows.iter_mut().zip(direct) {
            row.extend(exits.iter().cloned());
        }
        // Back substitution: a row names only nodes that went later, whose sums are known by then.
        let mut entries = 0;
        let order = eliminate(self, &mut rows, count, None, control)
            .inspect_err(|_| control.discard(std::mem::take(&mut rows)))?;
        for node in order.into_iter().rev() {
            let mut to_nodes = std::mem::take(&mut rows[node as usize]);
            let mut to_exits = to_nodes.split_off(&(count as u32));
            for (next, factor) in to_nodes {
                for (&exit, sum) in &rows[next as usize] {
                    add_edge(self, &mut to_exits, exit, self.mul(&factor, sum)?)?;
                }
            }
            entries += to_exits.len();
            control.check(Limit::MatrixEntries, 8 * entries)?;
            rows[node as usize] = to_exits;
        }
        Ok(rows.into_iter().map(Vec::from_iter).collect())
    }
}

impl Kleene for CheckedWeights<'_> {
    type Value = Weight;

    fn add(&self, a: &Weight, b: &Weight) -> Result<Weight> {
        self.checked(self.ws.add(a, b))
    }

    fn mul(&self, a: &Weight, b: &Weight) -> Result<Weight> {
        self.checked(self.ws.mul(a, b))
    }

    fn star(&self, a: &Weight) -> Result<Weight> {
        if self.rounding > 0.0 && self.ws.to_number(a).float()?.abs() <= self.rounding {
            return Ok(self.ws.one());
        }
        let star = self.ws.try_star(a)?;
        if self.ws.converges(a) {
            return Ok(star);
        }
        let weight = excerpt(&self.ws.print(a, Style::Text));
        Err(if self.ws.facts().is_formal {
            failure!(
                NoStar,
                "the powers of the constant term of {weight} do not converge, so its star has no value"
            )
        } else {
            failure!(NoStar, "its weight is 1 up to rounding, so its star has no value")
        })
    }
}
