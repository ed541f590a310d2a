//! One automaton attached to another without empty transitions.

use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, WeightId};
use crate::error::Result;
use crate::weight::{Semiring, Weight};

/// An automaton copied into a builder, to be entered from other states than its initial ones.
pub(super) struct Grafted<'a> {
    automaton: &'a Automaton,
    labels: Vec<LabelId>,
    weights: Vec<WeightId>,
    shift: StateId,
    /// The initial state of a standard automaton, which is not copied.
    pub skipped: StateId,
}

impl<'a> Grafted<'a> {
    /// Copies the states, transitions and final weights of `automaton`.
    pub fn new(builder: &mut Builder, automaton: &'a Automaton, is_standard: bool) -> Result<Self> {
        let shift = builder.add_states(automaton.state_count() - usize::from(is_standard))?;
        let skipped = if is_standard { automaton.initial()[0].0 } else { NONE };
        let (labels, weights) = (builder.labels_of(automaton), builder.weights_of(automaton)?);
        let graft = Grafted { automaton, labels, weights, shift, skipped };
        for state in automaton.states().filter(|&state| state != skipped) {
            graft.imitate(builder, graft.place(state), WeightId::ONE, state)?;
        }
        Ok(graft)
    }

    pub fn place(&self, state: StateId) -> StateId {
        self.shift + state - u32::from(state > self.skipped)
    }

    /// Gives `source` the future of `state`, times `factor`.
    fn imitate(
        &self,
        builder: &mut Builder,
        source: StateId,
        factor: WeightId,
        state: StateId,
    ) -> Result<()> {
        let exit = builder.product(factor, self.weights[self.automaton.final_id(state).index()])?;
        builder.link_final(source, exit)?;
        for arc in self.automaton.out(state) {
            let weight = builder.product(factor, self.weights[arc.weight.index()])?;
            builder.link(source, self.labels[arc.label.index()], weight, self.place(arc.target))?;
        }
        Ok(())
    }

    /// Gives `source` the whole series of the automaton as a future, times `factor`.
    pub fn enter_from(
        &self,
        builder: &mut Builder,
        source: StateId,
        factor: &Weight,
    ) -> Result<()> {
        let ws = self.automaton.weightset();
        self.automaton.initial().iter().try_for_each(|(state, weight)| {
            let factor = builder.weight(ws.mul(factor, weight))?;
            self.imitate(builder, source, factor, *state)
        })
    }
}
