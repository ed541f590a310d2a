//! Building an automaton of doubles whose weights all differ, as those of a dense matrix do.
//!
//! A [`Builder`](super::Builder) sorts, adds up, shares equal weights and checks them, which for such an
//! automaton takes five times as long as the algebra that made it. Here the caller has done all that.

use std::sync::Arc;

use super::finals::Finals;
use super::graph::Arrays;
use super::{Automaton, Graph, LabelId, Names, StateId, Transition, Vector, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::weight::Weight;

/// Takes the states in order, and the transitions of each by label and then by target. The weights are
/// still plain `Number`s.
pub struct DistinctWeights<'a, Number> {
    model: &'a Automaton,
    starts: Vec<u32>,
    transitions: Vec<Transition>,
    finals: Vec<WeightId>,
    /// By id.
    numbers: Vec<Number>,
}

impl<'a, Number: Copy + PartialEq> DistinctWeights<'a, Number> {
    /// For at most so many `transitions`, with the context and the label ids of `model`, and these numbers for
    /// the weights zero and one.
    pub fn like(
        model: &'a Automaton,
        transitions: usize,
        neutrals: [Number; 2],
        control: &Control,
    ) -> Result<Self> {
        control.check(Limit::Transitions, transitions)?;
        control
            .expect_bytes(transitions.saturating_mul(size_of::<(Transition, Number, Weight)>()))?;
        let mut numbers = Vec::with_capacity(2 + transitions + model.state_count());
        numbers.extend(neutrals);
        let transitions = Vec::with_capacity(transitions);
        Ok(DistinctWeights { model, starts: vec![0], transitions, finals: Vec::new(), numbers })
    }

    #[inline]
    fn id(&mut self, number: Number) -> WeightId {
        let id = WeightId(self.numbers.len() as u32);
        self.numbers.push(number);
        id
    }

    /// Gives the present state a transition, whose weight is finite and not zero.
    #[inline]
    pub fn add(&mut self, label: LabelId, number: Number, target: StateId) {
        let weight = self.id(number);
        self.transitions.push(Transition { label, target, weight });
    }

    /// Gives the present state its final weight, and goes on to the next.
    pub fn end_state(&mut self, number: Number) {
        let weight = if number == self.numbers[WeightId::ZERO.index()] {
            WeightId::ZERO
        } else {
            self.id(number)
        };
        self.finals.push(weight);
        self.starts.push(self.transitions.len() as u32);
    }

    /// The automaton, where each number stands for its `weight`.
    pub fn finish(
        mut self,
        initial: Vector<Weight>,
        weight: impl Fn(Number) -> Weight,
    ) -> Automaton {
        let weightset = self.model.weightset.clone();
        // One has only one id.
        let one = self.numbers[WeightId::ONE.index()];
        if self.numbers[2..].contains(&one) {
            let ids =
                self.transitions.iter_mut().map(|arc| &mut arc.weight).chain(&mut self.finals);
            for id in ids.filter(|id| self.numbers[id.index()] == one) {
                *id = WeightId::ONE;
            }
        }
        let table: Arc<[Weight]> = self.numbers.into_iter().map(weight).collect();
        let arrays = Arrays {
            starts: self.starts,
            transitions: self.transitions,
            initial: initial.iter().map(|(state, _)| *state).collect(),
            finals: Finals::Wide(self.finals),
            indexes: Default::default(),
        };
        let graph = Graph {
            arrays: Arc::new(arrays),
            names: Names::Numbers,
            has_bypass: false,
            ..self.model.graph.clone()
        };
        Automaton { graph, weightset, table, initial: initial.into() }
    }
}
