//! Signatures: for a state and a set of states, each label's sum of weights into that set, with
//! zero sums dropped. They are taken forwards for one state, or backwards from one block.

use super::partition::Partition;
use super::remainders::Remainders;
use crate::automaton::{Automaton, LabelId, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::interner::Groups;
use crate::weight::Semiring;

/// Replaces `signature` with the signatures of `state` for all classes, by label and class.
pub(super) fn global_signature<S: Semiring>(
    automaton: &Automaton<S>,
    state: StateId,
    class_of: impl Fn(StateId) -> u32,
    signature: &mut Vec<(LabelId, u32, S::Weight)>,
) {
    let ws = automaton.weightset();
    signature.clear();
    signature.extend(
        automaton
            .out(state)
            .iter()
            .map(|arc| (arc.label, class_of(arc.target), arc.weight.clone())),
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

/// The transitions that one state has into the splitter with the current label.
pub(super) struct Predecessor<W> {
    pub state: StateId,
    pub first_arc: u32,
    pub arc_count: u32,
    /// Their sum, then the sum into the rest of the block that the splitter came from.
    pub sums: [W; 2],
}

/// Splits blocks by the signatures of their states for one block, the splitter, in time linear
/// in the splitter and the transitions that enter it.
pub(super) struct Splitter<'a, S: Semiring> {
    automaton: &'a Automaton<S>,
    incoming: Groups<(StateId, u32)>,
    arcs_by_label: Vec<Vec<(StateId, u32)>>,
    labels: Vec<LabelId>,
    predecessors: Vec<Predecessor<S::Weight>>,
    pub remainders: Option<Remainders<'a, S>>,
    control: &'a Control,
}

impl<'a, S: Semiring> Splitter<'a, S> {
    pub fn new(automaton: &'a Automaton<S>, control: &'a Control) -> Result<Self> {
        let (incoming, arcs_by_label) =
            (automaton.incoming(control)?, vec![Vec::new(); automaton.labels().len()]);
        Ok(Splitter {
            automaton,
            incoming,
            arcs_by_label,
            labels: Vec::new(),
            predecessors: Vec::new(),
            remainders: None,
            control,
        })
    }

    /// Calls `on_split(parent, child)` for each new block.
    pub fn split_by(
        &mut self,
        splitter: u32,
        partition: &mut Partition,
        mut on_split: impl FnMut(u32, u32),
    ) -> Result<()> {
        let (ws, arcs) = (self.automaton.weightset(), self.automaton.arcs());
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
                let weight = &arcs[arc as usize].weight;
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
