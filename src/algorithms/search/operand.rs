//! An automaton that a construction reads state by state, whether it is lazy or not.

use std::sync::Arc;

use super::{Lazy, Visitor};
use crate::automaton::{Automaton, Builder, LabelId, NONE, Names, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::weight::{Weight, Weightset};

#[derive(Clone)]
pub enum Operand {
    Whole(Automaton),
    Lazy(Arc<Lazy>),
}

impl Operand {
    pub fn labelset(&self) -> &Labelset {
        match self {
            Operand::Whole(automaton) => automaton.labelset(),
            Operand::Lazy(lazy) => &lazy.context.labelset,
        }
    }

    pub fn weightset(&self) -> &Weightset {
        match self {
            Operand::Whole(automaton) => automaton.weightset(),
            Operand::Lazy(lazy) => &lazy.context.weightset,
        }
    }

    pub fn initial(&self) -> &[(StateId, Weight)] {
        match self {
            Operand::Whole(automaton) => automaton.initial(),
            Operand::Lazy(lazy) => &lazy.initial,
        }
    }

    pub fn names(&self) -> Names {
        match self {
            Operand::Whole(automaton) => automaton.names().clone(),
            Operand::Lazy(lazy) => lazy.names(),
        }
    }

    /// A bound on the number of states.
    pub fn most_states(&self) -> usize {
        if let Operand::Whole(automaton) = self { automaton.state_count() } else { NONE as usize }
    }

    pub fn whole(&self, control: &Control) -> Result<Automaton> {
        match self {
            Operand::Whole(automaton) => Ok(automaton.clone()),
            Operand::Lazy(lazy) => lazy.resolved(control),
        }
    }

    /// Shows the transitions of `state` to `visitor`, and returns its final weight.
    pub fn visit(&self, state: StateId, control: &Control, visitor: Visitor) -> Result<Weight> {
        let automaton = match self {
            Operand::Whole(automaton) => automaton,
            Operand::Lazy(lazy) => return lazy.visit(state, control, visitor),
        };
        control.tick(2 * automaton.out(state).len())?;
        for arc in automaton.out(state) {
            visitor(arc, automaton.label(arc.label), automaton.weight(arc.weight))?;
        }
        Ok(automaton.final_weight(state).clone())
    }
}

/// The ids, in a builder, of the labels and weights of an operand that it has met.
pub struct Translation {
    source: Weightset,
    labels: Vec<LabelId>,
    weights: Vec<WeightId>,
}

impl Translation {
    pub fn of(operand: &Operand) -> Translation {
        Translation { source: operand.weightset().clone(), labels: Vec::new(), weights: Vec::new() }
    }

    /// `weight` in the weightset of `builder`.
    pub fn import(&self, weight: &Weight, builder: &Builder) -> Result<Weight> {
        match builder.weightset() {
            target if *target == self.source => Ok(weight.clone()),
            target => target.import(&self.source, weight, &builder.control.limits),
        }
    }

    #[inline]
    pub fn weight(
        &mut self,
        id: WeightId,
        weight: &Weight,
        builder: &mut Builder,
    ) -> Result<WeightId> {
        self.weights.resize(self.weights.len().max(id.index() + 1), WeightId(NONE));
        if self.weights[id.index()].0 == NONE {
            self.weights[id.index()] = builder.weight(self.import(weight, builder)?)?;
        }
        Ok(self.weights[id.index()])
    }

    pub fn transition(
        &mut self,
        arc: &Transition,
        label: &Label,
        weight: &Weight,
        builder: &mut Builder,
    ) -> Result<Transition> {
        self.labels.resize(self.labels.len().max(arc.label.index() + 1), LabelId(NONE));
        if self.labels[arc.label.index()].0 == NONE {
            self.labels[arc.label.index()] = builder.label(label);
        }
        let (label, weight) =
            (self.labels[arc.label.index()], self.weight(arc.weight, weight, builder)?);
        Ok(Transition { label, weight, target: arc.target })
    }
}
