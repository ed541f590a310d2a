//! Signatures: for a state and a set of states, each label's sum of weights into that set, with
//! zero sums dropped. They are taken forwards for one state, or backwards from one block.

use super::partition::Partition;
use super::remainders::{Predecessor, Remainders};
use crate::automaton::{Automaton, LabelId, StateId, Typed};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::specialised;
use crate::weight::{Semiring, Weight};

/// Replaces `signature` with the signatures of `state` for all classes, by label and class.
pub(super) fn global_signature(
    automaton: &Automaton,
    state: StateId,
    class_of: &dyn Fn(StateId) -> u32,
    signature: &mut Vec<(LabelId, u32, Weight)>,
) {
    let ws = automaton.weightset();
    signature.clear();
    signature.extend(
        automaton
            .out(state)
            .iter()
            .map(|arc| (arc.label, class_of(arc.target), automaton.weight(arc.weight).clone())),
    );
    signature.sort_unstable_by_key(|entry| (entry.0, entry.1));
    signature.dedup_by(|next, kept| {
        (next.0, next.1) == (kept.0, kept.1) && {
            ws.add_to(&mut kept.2, &next.2);
            true
        }
    });
    signature.retain(|entry| !ws.is_zero(&entry.2));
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
    arcs_by_label: Vec<Vec<(StateId, u32)>>,
    labels: Vec<LabelId>,
    predecessors: Vec<Predecessor<S::Weight>>,
    remainders: Option<Remainders<'a, S>>,
    control: &'a Control,
}

impl<S: Semiring> Split for Splitter<'_, S> {
    fn split_by(
        &mut self,
        splitter: u32,
        partition: &mut Partition,
        on_split: &mut dyn FnMut(u32, u32),
    ) -> Result<()> {
        let (ws, arcs) = (self.automaton.ws, self.automaton.arcs());
        for &target in partition.members(splitter) {
            let entering = self.incoming.get(target);
            self.control.tick(4 * entering.len())?;
            for &(source, arc) in entering.iter().filter(|(source, _)| !partition.is_alone(*source))
            {
                let label = arcs[arc as usize].label;
                if self.arcs_by_label[label.index()].is_empty() {
                    self.labels.push(label);
                }
                self.arcs_by_label[label.index()].push((source, arc));
            }
        }
        if let Some(remainders) = &mut self.remainders {
            remainders.detach(splitter);
        }
        while let Some(label) = self.labels.pop() {
            let entering = &mut self.arcs_by_label[label.index()];

            for (state, arc) in entering.drain(..) {
                self.control.tick(4)?;
                let weight = self.automaton.weight(arcs[arc as usize].weight);
                match self.predecessors.get_mut(partition.mark(state)) {
                    Some(known) => {
                        ws.add_to(&mut known.sums[0], weight);
                        known.arc_count += 1;
                    }
                    None => self.predecessors.push(Predecessor {
                        state,
                        first_arc: arc,
                        arc_count: 1,
                        sums: [weight.clone(), ws.zero()],
                    }),
                }
                if let Some(remainders) = &mut self.remainders {
                    remainders.withdraw(arc);
                }
            }
            if let Some(remainders) = &mut self.remainders {
                for predecessor in &mut self.predecessors {
                    self.control.tick(4)?;
                    predecessor.sums[1] = remainders.settle(predecessor, partition);
                }
            }
            let first_child = partition.block_count() as u32;
            // A sum that cancels is no different from having no transition at all.
            for cancelled in
                self.predecessors.iter().filter(|predecessor| ws.is_zero(&predecessor.sums[0]))
            {
                partition.unmark(cancelled.state);
            }
            partition.split(|ticket| &self.predecessors[ticket].sums, self.control)?;
            self.predecessors.clear();
            if let Some(remainders) = &mut self.remainders {
                remainders.inherit(&partition.parents);
            }
            partition
                .parents
                .iter()
                .zip(first_child..)
                .for_each(|(&parent, child)| on_split(parent, child));
        }
        Ok(())
    }
}
