//! Each state in two: one that only empty transitions enter, and one for the others. Cost: linear.

use crate::algorithms::search::{Construction, Operand, Plan, Translation};
use crate::automaton::{Builder, Names, StateId, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;

pub fn plan_insplit(operand: Operand, control: &Control) -> Plan<'_> {
    let mut builder =
        Builder::new(operand.weightset().clone(), operand.labelset().clone(), control);
    let mut states = Interner::default();
    for (state, weight) in operand.initial() {
        builder.add_initial(states.intern(2 * state), weight.clone());
    }
    Plan::new(Insplit { translation: Translation::of(&operand), operand, states }, builder)
}

struct Insplit {
    operand: Operand,
    translation: Translation,
    /// As [`Names::marked`] has them.
    states: Interner<StateId>,
}

impl Construction for Insplit {
    fn state_count(&self) -> usize {
        self.states.values().len()
    }

    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let state = self.states.values()[source as usize] / 2;
        let exit = self.operand.visit(state, builder.control, &mut |arc, label, weight| {
            let target = self.states.intern(2 * arc.target + u32::from(label.is_empty()));
            let arc = self.translation.transition(arc, label, weight, builder)?;
            builder.link(source, arc.label, arc.weight, target)
        })?;
        builder.weight(exit)
    }

    fn names(&mut self, _: bool) -> Names {
        self.operand.names().marked().of_states(self.states.values().to_vec())
    }
}
