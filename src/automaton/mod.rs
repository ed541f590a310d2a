//! Immutable automata in flat arrays, their builder, and the names of their states.

mod builder;
mod convert;
mod names;

use std::sync::Arc;

pub use builder::Builder;
pub use names::Names;

use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::interner::Groups;
use crate::label::{Context, Kind, Label, Labelset};
use crate::weight::Semiring;

/// States are numbered from 0 without holes. They index arrays in every algorithm.
pub type StateId = u32;

/// A marker for "no state", "no class" or "no index".
pub const NONE: u32 = u32::MAX;

/// An index in an automaton's sorted table of labels: ids compare as their labels do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

impl LabelId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A transition, seen from its source.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition<W> {
    pub label: LabelId,
    pub target: StateId,
    pub weight: W,
}

/// A sparse vector: increasing indices, and no zero.
pub type Vector<W> = Vec<(u32, W)>;

#[derive(Debug)]
struct Graph<W> {
    starts: Vec<u32>,
    transitions: Vec<Transition<W>>,
    initial: Vector<W>,
    finals: Vec<W>,
}

/// A weighted automaton. Transitions are sorted by source, label and target; no two share all
/// three, and none has the weight zero. Clones share their arrays.
#[derive(Clone, Debug)]
pub struct Automaton<S: Semiring> {
    weightset: S,
    labelset: Labelset,
    labels: Arc<[Label]>,
    graph: Arc<Graph<S::Weight>>,
    names: Names,
}

impl<S: Semiring> Automaton<S> {
    #[inline]
    pub fn weightset(&self) -> &S {
        &self.weightset
    }

    pub fn labelset(&self) -> &Labelset {
        &self.labelset
    }

    pub fn context(&self) -> Context {
        Context { labelset: self.labelset.clone(), weightset: self.weightset.clone().into() }
    }

    /// The table that [`LabelId`]s index. It may hold labels that no transition uses.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    #[inline]
    pub fn label(&self, id: LabelId) -> &Label {
        &self.labels[id.index()]
    }

    pub fn find_label(&self, label: &Label) -> Option<LabelId> {
        self.labels.binary_search(label).ok().map(|index| LabelId(index as u32))
    }

    #[inline]
    pub fn state_count(&self) -> usize {
        self.graph.finals.len()
    }

    #[inline]
    pub fn states(&self) -> std::ops::Range<StateId> {
        0..self.state_count() as StateId
    }

    /// Every transition, by source.
    #[inline]
    pub fn arcs(&self) -> &[Transition<S::Weight>] {
        &self.graph.transitions
    }

    /// The place in [`Automaton::arcs`] of the transitions that leave `state`.
    #[inline]
    pub fn out_range(&self, state: StateId) -> std::ops::Range<usize> {
        self.graph.starts[state as usize] as usize..self.graph.starts[state as usize + 1] as usize
    }

    #[inline]
    pub fn out(&self, state: StateId) -> &[Transition<S::Weight>] {
        &self.graph.transitions[self.out_range(state)]
    }

    #[inline]
    pub fn out_by(&self, state: StateId, label: LabelId) -> &[Transition<S::Weight>] {
        let out = self.out(state);
        let from = &out[out.partition_point(|arc| arc.label < label)..];
        &from[..from.partition_point(|arc| arc.label == label)]
    }

    /// The transitions that leave `state`, one slice for each label.
    #[inline]
    pub fn runs(&self, state: StateId) -> impl Iterator<Item = &[Transition<S::Weight>]> {
        self.out(state).chunk_by(|a, b| a.label == b.label)
    }

    /// Every transition with its source.
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, &Transition<S::Weight>)> {
        self.states().flat_map(|state| self.out(state).iter().map(move |arc| (state, arc)))
    }

    /// For each state, the source and the index in [`Automaton::arcs`] of what enters it.
    pub fn incoming(&self, control: &Control) -> Result<Groups<(StateId, u32)>> {
        let entering = |state| {
            self.out_range(state)
                .map(move |index| (self.arcs()[index].target, (state, index as u32)))
        };
        Groups::new(self.state_count(), || self.states().flat_map(entering), control)
    }

    pub fn initial(&self) -> &[(StateId, S::Weight)] {
        &self.graph.initial
    }

    #[inline]
    pub fn final_weight(&self, state: StateId) -> &S::Weight {
        &self.graph.finals[state as usize]
    }

    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        !self.weightset.is_zero(self.final_weight(state))
    }

    /// The final states with their weights.
    pub fn finals(&self) -> impl Iterator<Item = (StateId, &S::Weight)> {
        self.states()
            .filter(|&state| self.is_final(state))
            .map(|state| (state, self.final_weight(state)))
    }

    /// The initial, transition and final weights that are not zero.
    pub fn weights(&self) -> impl Iterator<Item = &S::Weight> {
        let initial = self.initial().iter().map(|(_, weight)| weight);
        initial
            .chain(self.arcs().iter().map(|arc| &arc.weight))
            .chain(self.finals().map(|(_, weight)| weight))
    }

    /// The product of `vector` by the final weights.
    pub fn output(&self, vector: &[(StateId, S::Weight)]) -> S::Weight {
        let mut sum = self.weightset.zero();
        for (state, weight) in vector {
            self.weightset.add_product(&mut sum, weight, self.final_weight(*state));
        }
        sum
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    #[must_use]
    pub fn with_names(mut self, names: Names) -> Self {
        self.names = names;
        self
    }

    /// The same transitions under another labelset, which must allow their labels.
    #[must_use]
    pub fn with_labelset(mut self, labelset: Labelset) -> Self {
        self.labelset = labelset;
        self
    }

    /// Whether the label of some transition is `wanted`.
    pub fn uses_label(&self, wanted: impl Fn(&Label) -> bool) -> bool {
        let marks: Vec<bool> = self.labels.iter().map(wanted).collect();
        marks.contains(&true) && self.arcs().iter().any(|arc| marks[arc.label.index()])
    }

    /// Fails unless every transition reads one letter.
    pub fn require_letters(&self, operation: &str) -> Result<()> {
        if self.uses_label(|label| label.len() != 1) {
            bail!(
                "{operation} needs labels that are letters: remove empty transitions with proper(), \
                 or empty transitions and words with realtime()"
            );
        }
        Ok(())
    }

    /// Fails unless the context itself allows letters only.
    pub fn require_free_labelset(&self, operation: &str) -> Result<()> {
        if self.labelset.kind != Kind::Letters {
            bail!(
                "{operation} needs a free labelset, whose labels are letters: call proper() to remove \
                 the empty word, or realtime() to remove words too"
            );
        }
        Ok(())
    }
}

/// Equal contexts, and the same transitions between the same state numbers. Names are ignored.
impl<S: Semiring> PartialEq for Automaton<S> {
    fn eq(&self, other: &Self) -> bool {
        let (mine, theirs) = (&self.graph, &other.graph);
        let same_table = self.labels == other.labels;
        let same_label = |a: LabelId, b: LabelId| {
            if same_table { a == b } else { self.label(a) == other.label(b) }
        };
        self.context() == other.context()
            && (mine.starts == theirs.starts
                && mine.initial == theirs.initial
                && mine.finals == theirs.finals)
            && (self.arcs().iter().zip(other.arcs())).all(|(a, b)| {
                a.target == b.target && a.weight == b.weight && same_label(a.label, b.label)
            })
    }
}
