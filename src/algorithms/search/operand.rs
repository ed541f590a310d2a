//! An automaton that a construction reads state by state, whether it is lazy or not.

use std::sync::Arc;

use super::{Lazy, Plan, Visitor};
use crate::automaton::{
    Automaton, Builder, LabelId, NONE, Names, StateId, Transition, Vector, WeightId,
};
use crate::collections::IdMap;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Label, Labelset, Letter};
use crate::weight::{Weight, Weightset};

/// An input of a construction.
#[derive(Clone)]
pub enum Operand {
    /// An automaton that is all there.
    Whole(Automaton),
    /// One whose states are expanded as they are read.
    Lazy(Arc<Lazy>),
}

impl Plan<'_> {
    /// The automaton, with no state expanded yet.
    pub fn on_demand(self) -> Result<Operand> {
        Ok(Operand::Lazy(Arc::new(Lazy::new(self)?)))
    }
}

impl Operand {
    /// Its labelset and its weightset.
    pub fn context(&self) -> Context {
        Context { labelset: self.labelset().clone(), weightset: self.weightset().clone() }
    }

    /// The longest chain of lazy automata that starts with this one.
    pub fn depth(&self) -> usize {
        match self {
            Operand::Whole(_) => 0,
            Operand::Lazy(lazy) => lazy.depth,
        }
    }

    /// The labels that it may have.
    pub fn labelset(&self) -> &Labelset {
        match self {
            Operand::Whole(automaton) => automaton.labelset(),
            Operand::Lazy(lazy) => &lazy.context.labelset,
        }
    }

    /// The weights that it may have.
    pub fn weightset(&self) -> &Weightset {
        match self {
            Operand::Whole(automaton) => automaton.weightset(),
            Operand::Lazy(lazy) => &lazy.context.weightset,
        }
    }

    /// Its initial weights.
    pub fn initial(&self) -> &[(StateId, Weight)] {
        match self {
            Operand::Whole(automaton) => automaton.initial(),
            Operand::Lazy(lazy) => &lazy.initial,
        }
    }

    /// The names of the states met so far.
    pub fn names(&self) -> Names {
        match self {
            Operand::Whole(automaton) => automaton.names().clone(),
            Operand::Lazy(lazy) => lazy.names(),
        }
    }

    /// A bound on the number of states.
    pub fn most_states(&self) -> usize {
        match self {
            Operand::Whole(automaton) => automaton.state_count(),
            Operand::Lazy(_) => NONE as usize,
        }
    }

    /// The whole automaton, which for a lazy one is built now.
    pub fn whole(&self, control: &Control) -> Result<Automaton> {
        match self {
            Operand::Whole(automaton) => Ok(automaton.clone()),
            Operand::Lazy(lazy) => lazy.resolved(control),
        }
    }

    /// The same series over the alphabets of `target`. A lazy one stays so, unless its labels must change.
    pub fn fitted_to(self, target: &Labelset, control: &Control) -> Result<Operand> {
        if !self.labelset().must_be_fitted_to(target) {
            return Ok(self);
        }
        self.whole(control)?.fitted_to(target, control).map(Operand::Whole)
    }

    /// The same series, where the alphabet lists the letters of `word`, so that none of them is an "other letter".
    pub fn naming(&self, word: &Label, control: &Control) -> Result<Operand> {
        let is_named =
            |symbol: &Letter| *symbol == Letter::Empty || self.labelset().tapes[0].contains(symbol);
        if !self.labelset().has_other() || word.0.iter().flat_map(Letter::tapes).all(is_named) {
            return Ok(self.clone());
        }
        self.whole(control)?.naming(word, control).map(Operand::Whole)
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

    /// Its weights that may not commute with others; `None` if they are not all known yet.
    fn non_central_weights(&self) -> Option<Vec<&Weight>> {
        match self {
            Operand::Whole(automaton) => Some(self.weightset().non_central(automaton.weights())),
            Operand::Lazy(_) => self.weightset().is_commutative().then(Vec::new),
        }
    }
}

/// Refuses `operation`, or warns, if the order in which it multiplies weights would matter.
pub fn require_commuting(
    operands: [&Operand; 2],
    operation: &str,
    control: &Control,
) -> Result<()> {
    let [left_ws, right_ws] = operands.map(Operand::weightset);
    match operands.map(Operand::non_central_weights) {
        [Some(weights), _] | [_, Some(weights)] if weights.is_empty() => Ok(()),
        [Some(left), Some(right)] if left_ws == right_ws => {
            left_ws.require_commuting(&left, &right, operation, control)
        }
        _ => left_ws.join(right_ws)?.report_non_commuting(operation, control),
    }
}

/// The ids, in a builder, of the labels and weights of an operand. Each is found when first needed.
pub struct Translation {
    source: Weightset,
    labels: IdMap<LabelId>,
    weights: IdMap<WeightId>,
}

/// The entry at `index`, for which `table` grows if it must.
#[inline]
pub fn grown_entry<T: Clone>(table: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if table.len() <= index {
        table.resize(index + 1, None);
    }
    &mut table[index]
}

impl Translation {
    /// The translation of `operand`, which knows nothing yet.
    pub fn of(operand: &Operand) -> Translation {
        Translation {
            source: operand.weightset().clone(),
            labels: IdMap::default(),
            weights: IdMap::default(),
        }
    }

    /// `weight` in the weightset of `builder`.
    pub fn import(&self, weight: &Weight, builder: &Builder) -> Result<Weight> {
        builder.weightset().import(&self.source, weight, &builder.control.limits)
    }

    /// The initial weights of `operand`, in the weightset of `builder`.
    pub fn initial(&self, operand: &Operand, builder: &Builder) -> Result<Vector<Weight>> {
        let import =
            |(state, weight): &(StateId, Weight)| Ok((*state, self.import(weight, builder)?));
        operand.initial().iter().map(import).collect()
    }

    /// The id in `builder` of `weight`, whose id in the operand is `id`.
    #[inline]
    pub fn weight(
        &mut self,
        id: WeightId,
        weight: &Weight,
        builder: &mut Builder,
    ) -> Result<WeightId> {
        if let Some(known) = self.weights.get(id.0) {
            return Ok(known);
        }
        let translated = builder.weight(self.import(weight, builder)?)?;
        Ok(self.weights.insert(id.0, translated))
    }

    /// `arc`, which has this label and this weight, with the ids of `builder`.
    pub fn transition(
        &mut self,
        arc: &Transition,
        label: &Label,
        weight: &Weight,
        builder: &mut Builder,
    ) -> Result<Transition> {
        let label = self
            .labels
            .get(arc.label.0)
            .unwrap_or_else(|| self.labels.insert(arc.label.0, builder.label(label)));
        let weight = self.weight(arc.weight, weight, builder)?;
        Ok(Transition { label, weight, target: arc.target })
    }
}
