//! One automaton attached to another without empty transitions: a state that would have one to an
//! initial state gets that state's transitions and final weight instead.

use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, WeightId};
use crate::error::Result;
use crate::weight::{Semiring, Weight};

/// An automaton copied into a builder, to be entered from other states than its initial ones.
pub(super) struct Grafted<'a> {
    automaton: &'a Automaton,
    labels: Vec<LabelId>,
    weights: Vec<WeightId>,
    shift: StateId,
    /// The initial state of a standard automaton, which is not copied; or [`NONE`].
    pub skipped: StateId,
}

impl<'a> Grafted<'a> {
    /// Copies the states, transitions and final weights of `automaton`.
    pub fn new(builder: &mut Builder, automaton: &'a Automaton, is_standard: bool) -> Result<Self> {
        let graft = Grafted {
            automaton,
            shift: builder.add_states(automaton.state_count() - usize::from(is_standard))?,
            skipped: if is_standard { automaton.initial()[0].0 } else { NONE },
            labels: builder.labels_of(automaton),
            weights: builder.weights_of(automaton)?,
        };
        for state in automaton.states().filter(|&state| state != graft.skipped) {
            graft.copy_outgoing(builder, graft.place(state), WeightId::ONE, state)?;
        }
        Ok(graft)
    }

    /// The number in the builder of a state that was copied.
    pub fn place(&self, state: StateId) -> StateId {
        self.shift + state - u32::from(state > self.skipped)
    }

    /// Gives `source` the transitions and the final weight of `state`, times `factor`.
    fn copy_outgoing(
        &self,
        builder: &mut Builder,
        source: StateId,
        factor: WeightId,
        state: StateId,
    ) -> Result<()> {
        let final_weight =
            builder.product(factor, self.weights[self.automaton.final_id(state).index()])?;
        builder.link_final(source, final_weight)?;
        for arc in self.automaton.out(state) {
            let weight = builder.product(factor, self.weights[arc.weight.index()])?;
            builder.link(source, self.labels[arc.label.index()], weight, self.place(arc.target))?;
        }
        Ok(())
    }

    /// Adds the whole series of the automaton, times `factor`, to that of `source`.
    pub fn enter_from(
        &self,
        builder: &mut Builder,
        source: StateId,
        factor: &Weight,
    ) -> Result<()> {
        for (state, weight) in self.automaton.initial() {
            let factor = builder.weight(self.automaton.weightset().mul(factor, weight))?;
            self.copy_outgoing(builder, source, factor, *state)?;
        }
        Ok(())
    }
}
