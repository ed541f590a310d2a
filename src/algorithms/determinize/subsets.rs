//! Sets of states and their successors, numbered as they are met. The subset construction, the
//! universal automaton, equivalence and inclusion all walk them.
//! Cost: the transitions of its members, for each set that is expanded.

use crate::automaton::{Graph, LabelId, StateId};
use crate::collections::ListInterner;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::limits::Limit;

/// The sets of states of one graph.
pub struct Subsets {
    graph: Graph,
    /// The sets met, each in increasing order.
    pub sets: ListInterner<StateId>,
    targets_by_label: Vec<Vec<StateId>>,
    /// The labels whose list of targets is not empty.
    labels: Vec<LabelId>,
    /// One bit for each state, all zero between calls; or nothing, if sets are always sorted.
    bitmap: Vec<u64>,
}

/// Sorts `states` and drops repeats. The bitmap serves once there is a state for every four of its
/// words, an estimate of where reading it costs less than sorting. That changes only speed.
fn sort_distinct(states: &mut Vec<StateId>, bitmap: &mut [u64]) {
    if bitmap.is_empty() || states.len() < 4 + bitmap.len() / 4 {
        states.sort_unstable();
        states.dedup();
        return;
    }
    for &state in states.iter() {
        bitmap[state as usize / 64] |= 1 << (state % 64);
    }
    states.clear();
    for (word, first) in bitmap.iter_mut().zip((0..).step_by(64)) {
        while *word != 0 {
            states.push(first + word.trailing_zeros());
            *word &= *word - 1;
        }
    }
}

impl Subsets {
    /// With no set yet.
    pub fn new(graph: &Graph, control: &Control) -> Self {
        let bits = if control.takes(FastPath::BitmapSort) { graph.state_count() } else { 0 };
        Subsets {
            graph: graph.clone(),
            sets: ListInterner::default(),
            targets_by_label: vec![Vec::new(); graph.labels().len()],
            labels: Vec::new(),
            bitmap: vec![0; bits.div_ceil(64)],
        }
    }

    /// Whether `set` holds a final state.
    pub fn is_final(&self, set: u32) -> bool {
        self.sets.lists.get(set).iter().any(|&state| self.graph.is_final(state))
    }

    /// Replaces `found` with the non-empty successors of `set`, in the order of labels.
    pub fn successors(
        &mut self,
        set: u32,
        found: &mut Vec<(LabelId, u32)>,
        control: &Control,
    ) -> Result<()> {
        // An interrupted call leaves its targets behind.
        for label in self.labels.drain(..) {
            self.targets_by_label[label.index()].clear();
        }
        let targets_by_label = &mut self.targets_by_label[..];
        for &state in self.sets.lists.get(set) {
            for arc in self.graph.out(state) {
                let targets = &mut targets_by_label[arc.label.index()];
                if targets.is_empty() {
                    self.labels.push(arc.label);
                }
                targets.push(arc.target);
            }
        }
        self.labels.sort_unstable();
        found.clear();
        for &label in &self.labels {
            let targets = &mut self.targets_by_label[label.index()];
            control.tick(4 * targets.len())?;
            sort_distinct(targets, &mut self.bitmap);
            found.push((label, self.sets.intern(targets)?));
            targets.clear();
        }
        control.report(self.sets.lists.len());
        control.check(Limit::States, self.sets.lists.len())?;
        control.check(Limit::MatrixEntries, self.sets.lists.item_count())
    }
}
