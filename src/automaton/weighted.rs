//! A graph with the values of its weights.

use std::ops::Deref;
use std::sync::Arc;

use super::{Graph, LabelId, Names, StateId, WeightId};
use crate::label::{Context, Labelset};
use crate::number::Float;
use crate::weight::{Reals, Semiring, Value, Weight, Weightset};

/// A weighted automaton. It has all the methods of its [`Graph`], and clones share their arrays.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) graph: Graph,
    pub(super) weightset: Weightset,
    /// Zero, one, and the weights that transitions and final states use.
    pub(super) table: Arc<[Weight]>,
    pub(super) initial: Arc<[(StateId, Weight)]>,
}

impl Deref for Automaton {
    type Target = Graph;

    #[inline]
    fn deref(&self) -> &Graph {
        &self.graph
    }
}

impl Automaton {
    /// Where its weights lie.
    #[inline]
    pub fn weightset(&self) -> &Weightset {
        &self.weightset
    }

    /// Its labelset and its weightset.
    pub fn context(&self) -> Context {
        Context { labelset: self.labelset.clone(), weightset: self.weightset.clone() }
    }

    /// The table that [`WeightId`]s index.
    pub fn weight_table(&self) -> &[Weight] {
        &self.table
    }

    /// The weight with this id.
    #[inline]
    pub fn weight(&self, id: WeightId) -> &Weight {
        &self.table[id.index()]
    }

    /// The initial vector: the initial states in order, with their weights.
    pub fn initial(&self) -> &[(StateId, Weight)] {
        &self.initial
    }

    /// The final weight of `state`, which may be zero.
    #[inline]
    pub fn final_weight(&self, state: StateId) -> &Weight {
        self.weight(self.final_id(state))
    }

    /// The final states with their weights.
    pub fn finals(&self) -> impl Iterator<Item = (StateId, &Weight)> {
        self.final_states().map(|state| (state, self.final_weight(state)))
    }

    /// One, and every initial, transition and final weight, each at least once.
    pub fn weights(&self) -> impl Iterator<Item = &Weight> {
        self.initial.iter().map(|(_, weight)| weight).chain(&self.table[1..])
    }

    /// Whether each weight is its own absolute value, so that no paths cancel.
    pub fn is_nonnegative(&self) -> bool {
        if self.weightset.downcast::<Reals>().is_some() {
            // Doubles are often as many as the transitions, and this saves an indirect call for each.
            return self.weights().all(|weight| Float::of(weight).get() >= 0.0);
        }
        self.weights().all(|weight| self.weightset.is_nonnegative(weight))
    }

    /// The product of `vector` by the final weights.
    pub fn output(&self, vector: &[(StateId, Weight)]) -> Weight {
        let mut sum = self.weightset.zero();
        for (state, weight) in vector {
            self.weightset.add_product(&mut sum, weight, self.final_weight(*state));
        }
        sum
    }

    /// The same automaton, whose states have these names.
    #[must_use]
    pub fn with_names(mut self, names: Names) -> Self {
        self.graph.names = names;
        self
    }

    /// The same automaton, whose last state, which must only be initial and final with the weight
    /// one, shows as one arrow from outside to outside.
    #[must_use]
    pub fn with_bypass(mut self, has_bypass: bool) -> Self {
        self.graph.has_bypass = has_bypass;
        self
    }

    /// The same automaton, known to give outputs rather than to accept.
    #[must_use]
    pub fn with_outputs(mut self) -> Self {
        for tape in &mut self.graph.labelset.tapes {
            tape.has_outputs = true;
        }
        self
    }

    /// The same transitions under another labelset, which must allow their labels.
    #[must_use]
    pub fn with_labelset(mut self, labelset: Labelset) -> Self {
        self.graph.labelset = labelset;
        self
    }
}

/// Equal contexts, and the same transitions between the same state numbers. Names are ignored.
impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        let same_labels = self.labels == other.labels;
        let same_label = |a: LabelId, b: LabelId| {
            if same_labels { a == b } else { self.label(a) == other.label(b) }
        };
        let same_weight = |a: WeightId, b: WeightId| self.weight(a) == other.weight(b);
        self.context() == other.context()
            && self.arrays.starts == other.arrays.starts
            && self.initial == other.initial
            && self.states().all(|state| same_weight(self.final_id(state), other.final_id(state)))
            && self.arcs().iter().zip(other.arcs()).all(|(a, b)| {
                a.target == b.target
                    && same_weight(a.weight, b.weight)
                    && same_label(a.label, b.label)
            })
    }
}
