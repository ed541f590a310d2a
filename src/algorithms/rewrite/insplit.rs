//! Each state in two: one that only empty transitions enter, and one for the others. Cost: O(m).

use crate::algorithms::search::{Construction, Discovered, Operand, Plan, StateTable, Translation};
use crate::automaton::{Builder, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;

/// The accessible part of that automaton, which has the same series.
pub fn plan_insplit(operand: Operand, control: &Control) -> Plan<'_> {
    let mut builder =
        Builder::new(operand.weightset().clone(), operand.labelset().clone(), control);
    let mut states = StateTable::default();
    for (state, weight) in operand.initial() {
        builder.add_initial(states.number(2 * state), weight.clone());
    }
    Plan::new(Insplit { translation: Translation::of(&operand), operand, states }, builder)
}

struct Insplit {
    operand: Operand,
    translation: Translation,
    /// The key `2q + 1` is the state `q` entered by an empty transition, and `2q` is `q` otherwise.
    states: StateTable<StateId>,
}

impl Discovered for Insplit {
    fn state_count(&self) -> usize {
        self.states.state_count()
    }
}

impl Construction for Insplit {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let state = self.states.keys()[source as usize] / 2;
        let final_weight =
            self.operand.visit(state, builder.control, &mut |arc, label, weight| {
                let target = self.states.number(2 * arc.target + u32::from(label.is_empty()));
                let arc = self.translation.transition(arc, label, weight, builder)?;
                builder.link(source, arc.label, arc.weight, target)
            })?;
        builder.weight(final_weight)
    }

    fn depth(&self) -> usize {
        self.operand.depth()
    }

    fn names(&mut self, _: bool) -> Names {
        self.operand.names().marked().of_states(self.states.keys().to_vec())
    }
}
