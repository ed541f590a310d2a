//! Sets of states met on demand, for the subset construction and for Boolean equivalence.

use crate::automaton::{Graph, LabelId, StateId};
use crate::collections::ListInterner;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

pub struct Subsets {
    automaton: Graph,
    pub sets: ListInterner<StateId>,
    targets_by_label: Vec<Vec<StateId>>,
    labels: Vec<LabelId>,
    /// One bit for each state, all zero between calls.
    marks: Vec<u64>,
}

fn sort_distinct(states: &mut Vec<StateId>, marks: &mut [u64]) {
    if states.len() < 4 + marks.len() / 4 {
        states.sort_unstable();
        return states.dedup();
    }
    states.drain(..).for_each(|state| marks[state as usize / 64] |= 1 << (state % 64));
    for (word, first) in marks.iter_mut().zip((0..).step_by(64)) {
        while *word != 0 {
            states.push(first + word.trailing_zeros());
            *word &= *word - 1;
        }
    }
}

impl Subsets {
    pub fn new(automaton: &Graph) -> Self {
        let targets_by_label = vec![Vec::new(); automaton.labels().len()];
        Subsets {
            automaton: automaton.clone(),
            sets: ListInterner::default(),
            targets_by_label,
            labels: Vec::new(),
            marks: vec![0; automaton.state_count().div_ceil(64)],
        }
    }

    pub fn is_final(&self, set: u32) -> bool {
        self.sets.lists.get(set).iter().any(|&state| self.automaton.is_final(state))
    }

    /// Replaces `found` with the non-empty successors of `set`, in the order of labels.
    pub fn successors(
        &mut self,
        set: u32,
        found: &mut Vec<(LabelId, u32)>,
        control: &Control,
    ) -> Result<()> {
        // An interrupted call leaves its targets behind.
        self.labels.drain(..).for_each(|label| self.targets_by_label[label.index()].clear());
        for arc in self.sets.lists.get(set).iter().flat_map(|&state| self.automaton.out(state)) {
            let targets = &mut self.targets_by_label[arc.label.index()];
            if targets.is_empty() {
                self.labels.push(arc.label);
            }
            targets.push(arc.target);
        }
        self.labels.sort_unstable();
        found.clear();
        for label in self.labels.iter().copied() {
            let targets = &mut self.targets_by_label[label.index()];
            control.tick(4 * targets.len())?;
            sort_distinct(targets, &mut self.marks);
            found.push((label, self.sets.intern(targets)?));
            targets.clear();
        }
        control.report(self.sets.lists.len());
        control.check(Limit::States, self.sets.lists.len())?;
        control.check(Limit::MatrixEntries, self.sets.lists.item_count())
    }
}
