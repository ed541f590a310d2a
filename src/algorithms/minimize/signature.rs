//! Signatures: for a state and a set of states, each label's sum of weights into that set, with
//! zero sums dropped. They are taken forwards for one state, or backwards from one block.
//! Cost: linear in the transitions that are read, and a sort.

use super::partition::Partition;
use super::remainders::{Predecessor, Remainders};
use crate::automaton::{Automaton, LabelId, StateId, Transition, Typed};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::specialised;
use crate::weight::{Semiring, Weight, add_up_runs};

/// The non-zero sums of a state, by label and class, in that order.
pub(super) type Signature = Vec<((LabelId, u32), Weight)>;

/// Replaces `signature` with the signatures of `state` for all classes.
pub(super) fn global_signature(
    automaton: &Automaton,
    state: StateId,
    class_of: &dyn Fn(StateId) -> u32,
    signature: &mut Signature,
) {
    let ws = automaton.weightset();
    let term = |arc: &Transition| {
        ((arc.label, class_of(arc.target)), automaton.weight(arc.weight).clone())
    };
    signature.clear();
    signature.extend(automaton.out(state).iter().map(term));
    signature.sort_unstable_by_key(|entry| entry.0);
    add_up_runs(ws, signature);
    signature.retain(|entry| !ws.is_zero(&entry.1));
}

/// Splits blocks by the signatures of their states for one block, the splitter, in time linear
/// in the splitter and the transitions that enter it.
pub(super) trait Split {
    /// Calls `on_split(parent, child)` for each new block.
    fn split_by(
        &mut self,
        splitter: u32,
        partition: &mut Partition,
        on_split: &mut dyn FnMut(u32, u32),
    ) -> Result<()>;
}

/// With the present number of `blocks`, it also keeps the [`Remainders`].
pub(super) fn splitter<'a>(
    automaton: &'a Automaton,
    blocks: Option<usize>,
    control: &'a Control,
) -> Result<Box<dyn Split + 'a>> {
    let incoming = automaton.incoming(control)?;
    Ok(specialised!(refinement: automaton, control, |view| Box::new(Splitter {
        automaton: view,
        incoming,
        arcs_by_label: vec![Vec::new(); automaton.labels().len()],
        labels: Vec::new(),
        predecessors: Vec::new(),
        remainders: blocks.map(|blocks| Remainders::new(view, blocks)),
        control,
    })))
}

struct Splitter<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    incoming: Groups<(StateId, u32)>,
    /// The source and the index of the transitions that enter the splitter, and their labels.
    arcs_by_label: Vec<Vec<(StateId, u32)>>,
    labels: Vec<LabelId>,
    /// Those of the current label, by ticket.
    predecessors: Vec<Predecessor<S::Weight>>,
    remainders: Option<Remainders<'a, S>>,
    control: &'a Control,
}

impl<S: Semiring> Splitter<'_, S> {
    /// Sorts the transitions that enter `splitter` by label. A state that is alone cannot be split.
    #[inline]
    fn gather(&mut self, splitter: u32, partition: &Partition) -> Result<()> {
        for &target in partition.members(splitter) {
            let entering = self.incoming.get(target);
            self.control.tick(4 * entering.len())?;
            for &(source, arc) in entering.iter().filter(|(source, _)| !partition.is_alone(*source))
            {
                let label = self.automaton.arcs()[arc as usize].label;
                let arcs = &mut self.arcs_by_label[label.index()];
                if arcs.is_empty() {
                    self.labels.push(label);
                }
                arcs.push((source, arc));
            }
        }
        Ok(())
    }

    /// Marks the states that enter the splitter by `label`, and finds their sums.
    #[inline]
    fn mark_predecessors(&mut self, label: LabelId, partition: &mut Partition) -> Result<()> {
        let ws = self.automaton.ws;
        for (state, arc) in self.arcs_by_label[label.index()].drain(..) {
            self.control.tick(4)?;
            let weight = self.automaton.weight(self.automaton.arcs()[arc as usize].weight);
            match self.predecessors.get_mut(partition.mark(state)) {
                Some(known) => {
                    ws.add_to(&mut known.sum_into_splitter, weight);
                    known.arc_count += 1;
                }
                None => self.predecessors.push(Predecessor {
                    state,
                    first_arc: arc,
                    arc_count: 1,
                    sum_into_splitter: weight.clone(),
                    sum_into_rest: ws.zero(),
                }),
            }
            if let Some(remainders) = &mut self.remainders {
                remainders.withdraw(arc);
            }
        }
        if let Some(remainders) = &mut self.remainders {
            for predecessor in &mut self.predecessors {
                self.control.tick(4)?;
                predecessor.sum_into_rest = remainders.settle(predecessor, partition);
            }
        }
        // A sum that cancels is no different from having no transition at all: the sum into
        // the rest is then the sum into the old compound, which the whole block shares.
        for predecessor in &self.predecessors {
            if ws.is_zero(&predecessor.sum_into_splitter) {
                partition.unmark(predecessor.state);
            }
        }
        Ok(())
    }
}

impl<S: Semiring> Split for Splitter<'_, S> {
    fn split_by(
        &mut self,
        splitter: u32,
        partition: &mut Partition,
        on_split: &mut dyn FnMut(u32, u32),
    ) -> Result<()> {
        self.gather(splitter, partition)?;
        if let Some(remainders) = &mut self.remainders {
            remainders.detach(splitter);
        }
        while let Some(label) = self.labels.pop() {
            self.mark_predecessors(label, partition)?;
            let first_child = partition.block_count() as u32;
            let sums = |ticket: usize| {
                let predecessor = &self.predecessors[ticket];
                (&predecessor.sum_into_splitter, &predecessor.sum_into_rest)
            };
            partition.split(sums, self.control)?;
            self.predecessors.clear();
            if let Some(remainders) = &mut self.remainders {
                remainders.inherit(&partition.parents);
            }
            for (&parent, child) in partition.parents.iter().zip(first_child..) {
                on_split(parent, child);
            }
        }
        Ok(())
    }
}
