//! States renumbered breadth first. Cost: O(m), and a sort of each state's transitions.

use crate::algorithms::search::{Discovered, StateTable};
use crate::automaton::{Automaton, Builder, Names, StateId};
use crate::control::Control;
use crate::error::Result;

/// Inaccessible states come last, in their order. The names are the old numbers.
pub fn sort(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let mut builder = Builder::like(automaton, control);
    let mut table = StateTable::default();
    for (state, weight) in automaton.initial() {
        builder.add_initial(table.number(*state), weight.clone());
    }
    let add_the_rest = |table: &mut StateTable<StateId>| {
        for state in automaton.states() {
            table.number(state);
        }
    };
    if automaton.initial().is_empty() {
        add_the_rest(&mut table);
    }
    table.build(&mut builder, |table, source, state, builder| {
        for arc in automaton.out(state) {
            builder.link(source, arc.label, arc.weight, table.number(arc.target))?;
        }
        let is_last_met = source as usize + 1 == table.state_count();
        if is_last_met {
            add_the_rest(table);
        }
        Ok(automaton.final_id(state))
    })?;
    Ok(builder.finish()?.with_names(Names::Numbers.of_states(table.into_keys())))
}
