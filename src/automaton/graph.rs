//! What an automaton is without the values of its weights.

use std::sync::Arc;

use super::finals::Finals;
use super::indexes::{Indexes, LabelUse, kept};
use super::{LabelId, Names, StateId, Transition, WeightId};
use crate::collections::{Groups, order_by};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Labelset, needs_named_letters};
use crate::refuse;

#[derive(Clone, Debug)]
pub(super) struct Arrays {
    pub starts: Vec<u32>,
    pub transitions: Vec<Transition>,
    pub initial: Vec<StateId>,
    pub finals: Finals,
    pub indexes: Indexes,
}

/// Transitions are sorted by source, label and target; no two share all three, and none has the
/// weight zero. Clones share their arrays.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) labelset: Labelset,
    pub(super) labels: Arc<[Label]>,
    pub(super) arrays: Arc<Arrays>,
    pub(super) names: Names,
    /// Whether the last state, which has no transition, shows as one arrow from outside to outside.
    pub(super) has_bypass: bool,
}

impl Graph {
    /// The labels that it may have.
    pub fn labelset(&self) -> &Labelset {
        &self.labelset
    }

    /// The table that [`LabelId`]s index. It may hold labels that no transition uses.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The same table, for another owner.
    pub fn shared_labels(&self) -> Arc<[Label]> {
        self.labels.clone()
    }

    /// The label with this id.
    #[inline]
    pub fn label(&self, id: LabelId) -> &Label {
        &self.labels[id.index()]
    }

    /// The id of `label`, if it is in the table.
    pub fn find_label(&self, label: &Label) -> Option<LabelId> {
        self.labels.binary_search(label).ok().map(|index| LabelId(index as u32))
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.arrays.finals.len()
    }

    /// All the states, in order.
    #[inline]
    pub fn states(&self) -> std::ops::Range<StateId> {
        0..self.state_count() as StateId
    }

    /// Every transition, by source.
    #[inline]
    pub fn arcs(&self) -> &[Transition] {
        &self.arrays.transitions
    }

    /// The place in [`Graph::arcs`] of the transitions that leave `state`.
    #[inline]
    pub fn out_range(&self, state: StateId) -> std::ops::Range<usize> {
        self.arrays.starts[state as usize] as usize..self.arrays.starts[state as usize + 1] as usize
    }

    /// The transitions that leave `state`, by label and then by target.
    #[inline]
    pub fn out(&self, state: StateId) -> &[Transition] {
        &self.arrays.transitions[self.out_range(state)]
    }

    /// The transitions that leave `state` with this label, by target.
    #[inline(always)]
    pub fn out_by(&self, state: StateId, label: LabelId) -> &[Transition] {
        let out = self.out(state);
        let from = &out[out.partition_point(|arc| arc.label < label)..];
        &from[..from.partition_point(|arc| arc.label == label)]
    }

    /// Brings the transitions of `states` into the cache. Loads made together overlap, where a
    /// search that met them one by one would wait for each.
    #[inline]
    pub fn prefetch(&self, states: impl Iterator<Item = StateId>) {
        let first = |state| self.arcs().get(self.out_range(state).start).map_or(0, |a| a.target);
        std::hint::black_box(states.fold(0, |mixed, state| mixed ^ first(state)));
    }

    /// The transitions that leave `state`, one slice for each label.
    #[inline]
    pub fn runs(&self, state: StateId) -> impl Iterator<Item = &[Transition]> {
        self.out(state).chunk_by(|a, b| a.label == b.label)
    }

    /// Every transition with its source.
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, &Transition)> {
        self.states().flat_map(|state| self.out(state).iter().map(move |arc| (state, arc)))
    }

    /// For each state, the source and the index in [`Graph::arcs`] of what enters it.
    pub fn incoming(&self, control: &Control) -> Result<Groups<(StateId, u32)>> {
        let entering = || {
            let mut source = 0;
            self.arcs().iter().zip(0..).map(move |(arc, index)| {
                while self.arrays.starts[source as usize + 1] <= index {
                    source += 1;
                }
                (arc.target, (source, index))
            })
        };
        Groups::new(self.state_count(), entering, control)
    }

    /// The initial states, in order.
    pub fn initial_states(&self) -> &[StateId] {
        &self.arrays.initial
    }

    /// The id of the final weight of `state`, which may be zero.
    #[inline]
    pub fn final_id(&self, state: StateId) -> WeightId {
        self.arrays.finals.get(state as usize)
    }

    /// Whether the final weight of `state` is not zero.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.final_id(state) != WeightId::ZERO
    }

    /// The final states, in order.
    pub fn final_states(&self) -> impl Iterator<Item = StateId> {
        self.states().filter(|&state| self.is_final(state))
    }

    /// Whether the last state shows as one arrow from outside to outside.
    pub fn has_bypass(&self) -> bool {
        self.has_bypass
    }

    /// How states are shown.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Whether the label of some transition is `wanted`.
    pub fn uses_label(&self, wanted: impl Fn(&Label) -> bool) -> bool {
        let marks: Vec<bool> = self.labels.iter().map(wanted).collect();
        marks.contains(&true) && self.arcs().iter().any(|arc| marks[arc.label.index()])
    }

    /// The kinds of label on its transitions. Cost: constant after the first call.
    #[inline]
    pub fn label_use(&self) -> LabelUse {
        *kept(&self.arrays.indexes.label_use, || LabelUse::of(|wanted| self.uses_label(wanted)))
    }

    /// The places in [`Graph::arcs`] of what leaves `state`, in the order of the symbols on the last tape.
    /// Cost: constant after the first call.
    pub fn by_last_tape(&self, state: StateId) -> &[u32] {
        let sort = || {
            let last = |id: usize| self.labels[id].tape(self.labelset.tapes.len() - 1).next();
            let mut ranks = vec![0u32; self.labels.len()];
            for (id, rank) in
                order_by(self.labels.len(), &|a, b| last(a).cmp(&last(b))).into_iter().zip(0..)
            {
                ranks[id] = rank;
            }
            let mut places = Vec::from_iter(0..self.arcs().len() as u32);
            for state in self.states() {
                places[self.out_range(state)].sort_unstable_by_key(|&place| {
                    (ranks[self.arcs()[place as usize].label.index()], place)
                });
            }
            places
        };
        &kept(&self.arrays.indexes.by_last_tape, sort)[self.out_range(state)]
    }

    /// Fails if a transition stands for the letters that the alphabet does not name.
    pub fn require_named_letters(&self, operation: &str) -> Result<()> {
        if self.labelset.has_other() && self.label_use().has_other {
            refuse!("{}", needs_named_letters(operation));
        }
        Ok(())
    }

    /// Fails unless every transition reads one letter.
    pub fn require_letters(&self, operation: &str) -> Result<()> {
        if !self.label_use().are_letters() {
            refuse!(
                "{operation} needs labels that are letters: remove empty transitions with proper(), \
                 or empty transitions and words with realtime()"
            );
        }
        Ok(())
    }

    /// Fails unless the context itself allows letters only.
    pub fn require_free_labelset(&self, operation: &str) -> Result<()> {
        self.labelset.require_in_step(operation)?;
        if !self.labelset.is_free() {
            refuse!(
                "{operation} needs a free labelset, whose labels are letters: call proper() to remove \
                 the empty word, or realtime() to remove words too"
            );
        }
        Ok(())
    }
}
