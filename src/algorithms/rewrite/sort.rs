//! States renumbered breadth first. Cost: linear, times a logarithm.

use crate::automaton::{Automaton, Builder, Names};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;

/// Inaccessible states come last. The names are the old numbers.
pub fn sort(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (mut builder, mut order) = (Builder::like(automaton, control), Interner::default());
    automaton
        .initial()
        .iter()
        .for_each(|(state, weight)| builder.add_initial(order.intern(*state), weight.clone()));
    while builder.state_count() < automaton.state_count() {
        if builder.state_count() == order.values().len() {
            automaton.states().for_each(|state| _ = order.intern(state));
        }
        let source = builder.add_state()?;
        let state = order.values()[source as usize];
        builder.link_final(source, automaton.final_id(state))?;
        automaton.out(state).iter().try_for_each(|arc| {
            builder.link(source, arc.label, arc.weight, order.intern(arc.target))
        })?;
    }
    Ok(builder.finish()?.with_names(Names::Numbers.of_states(order.into_values())))
}
