//! The coarsest congruence up to a tolerance, which Markov chains call lumping (Valmari and
//! Franceschinis, "Simple O(m log n) time Markov chain lumping", 2010).
//!
//! Sums are compared by their numbers in a [`WeightNumbering`]. When a block splits, the sums into its
//! largest part follow from the others, but only up to the tolerance of the whole. So once no splitter
//! is left, every block is tried again, until none splits.

use super::Classes;
use super::partition::Partition;
use crate::algorithms::search::{Nearness, WeightNumbering};
use crate::automaton::{Automaton, LabelId, StateId, WeightId};
use crate::collections::{Groups, sort_by_number};
use crate::control::Control;
use crate::error::Result;
use crate::weight::{Semiring, Weight, Weightset};

/// A numbering in which the weight one stands for itself.
fn numbering_of(ws: &Weightset, nearness: Nearness) -> WeightNumbering<Weight> {
    let mut numbering = WeightNumbering::by(nearness);
    numbering.number(ws, &ws.one());
    numbering
}

/// The automaton in which each weight is replaced by the first that is near it.
pub fn snapped(automaton: &Automaton, nearness: Nearness, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let numbering = std::cell::RefCell::new(numbering_of(ws, nearness));
    let snap = |weight: &Weight| {
        let mut numbering = numbering.borrow_mut();
        let number = numbering.number(ws, weight);
        Ok(numbering.weights()[number as usize].clone())
    };
    automaton.map_weights(ws.clone(), &snap, control)
}

/// The classes of the states whose final weights, and whose sums into each class, are near.
pub fn by_near_sums(
    automaton: &Automaton,
    nearness: Nearness,
    control: &Control,
) -> Result<Classes> {
    let ws = automaton.weightset();
    let mut numbering = numbering_of(ws, nearness);
    control.stage("minimize", "classes");
    let mut partition = Partition::whole(automaton.state_count() as u32);
    let mut keys = Vec::new();
    for (state, weight) in automaton.finals() {
        partition.mark(state);
        keys.push(numbering.number(ws, weight));
    }
    partition.split(|ticket| keys[ticket], control)?;
    let arcs = || {
        automaton.transitions().map(|(source, arc)| (arc.target, (arc.label, source, arc.weight)))
    };
    let incoming = Groups::new(automaton.state_count(), arcs, control)?;
    let mut refinement =
        Refinement { automaton, incoming, nearness, numbering, partition, control };
    loop {
        let count = refinement.partition.block_count();
        refinement.run()?;
        if refinement.partition.block_count() == count {
            return Ok(refinement.partition.classes());
        }
    }
}

struct Refinement<'a> {
    automaton: &'a Automaton,
    incoming: Groups<(LabelId, StateId, WeightId)>,
    nearness: Nearness,
    numbering: WeightNumbering<Weight>,
    partition: Partition,
    control: &'a Control,
}

impl Refinement<'_> {
    /// Splits by every block, and then by the smaller part of each that splits.
    fn run(&mut self) -> Result<()> {
        let mut pending = Vec::from_iter(0..self.partition.block_count() as u32);
        let mut is_pending = vec![true; pending.len()];
        let mut arcs = Vec::new();
        while let Some(splitter) = pending.pop() {
            is_pending[splitter as usize] = false;
            arcs.clear();
            for &state in self.partition.members(splitter) {
                arcs.extend(
                    self.incoming.get(state).iter().filter(|arc| !self.partition.is_alone(arc.1)),
                );
            }
            self.control.tick(8 * arcs.len())?;
            sort_by_number(&mut arcs, |arc: &(LabelId, StateId, WeightId)| arc.0.0);
            for run in arcs.chunk_by(|a, b| a.0 == b.0) {
                let first_new = self.partition.block_count() as u32;
                self.split_by(run)?;
                for (&parent, child) in self.partition.parents.iter().zip(first_new..) {
                    let size = |block| self.partition.members(block).len();
                    let chosen = if is_pending[parent as usize] || size(child) <= size(parent) {
                        child
                    } else {
                        parent
                    };
                    is_pending.push(false);
                    is_pending[chosen as usize] = true;
                    pending.push(chosen);
                }
            }
        }
        Ok(())
    }

    /// Splits the sources of `arcs` by their sums.
    fn split_by(&mut self, arcs: &[(LabelId, StateId, WeightId)]) -> Result<()> {
        let ws = self.automaton.weightset();
        // By ticket: the state, its sum, and the sum of the sizes of its terms where they can cancel.
        let mut sums = Vec::<(StateId, Weight, f64)>::new();
        let size = |weight: &Weight| ws.to_number(weight).complex().map_or(0.0, |z| z.l1_norm());
        let can_cancel = !ws.facts().is_zero_sum_free;
        for &(_, source, weight) in arcs {
            let ticket = self.partition.mark(source);
            if ticket == sums.len() {
                sums.push((source, ws.zero(), 0.0));
            }
            let weight = self.automaton.weight(weight);
            ws.add_to(&mut sums[ticket].1, weight);
            if can_cancel {
                sums[ticket].2 += size(weight);
            }
        }
        let mut keys = Vec::with_capacity(sums.len());
        for (state, sum, terms) in &sums {
            if can_cancel && size(sum) <= self.nearness.tolerance * terms {
                self.partition.unmark(*state);
                keys.push(0);
            } else {
                keys.push(self.numbering.number(ws, sum));
            }
        }
        self.partition.split(|ticket| keys[ticket], self.control)
    }
}
