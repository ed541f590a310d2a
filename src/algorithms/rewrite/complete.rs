//! Completion: every missing transition is added, and leads to a new state that accepts nothing.
//! Cost: O(n k).

use super::realtime_if_needed;
use crate::algorithms::graph::is_complete;
use crate::automaton::{Automaton, Builder, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::weight::Semiring;

/// An equivalent automaton in which each state has a transition for each letter.
pub fn complete(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_listable_letters("complete")?;
    let automaton = &realtime_if_needed(automaton, control)?;
    if is_complete(automaton) {
        return Ok(automaton.clone());
    }
    let mut builder = Builder::copy_of(automaton, control)?;
    let sink = builder.add_state()?;
    let needed = builder.state_count().saturating_mul(automaton.labelset().letter_count());
    builder.reserve_transitions(needed.saturating_sub(automaton.arcs().len()))?;
    if automaton.initial().is_empty() {
        builder.add_initial(sink, automaton.weightset().one());
    }
    for letter in automaton.labelset().letters(control)? {
        let label = builder.label(&letter);
        let lacking = automaton.states().filter(|&state| automaton.out_by(state, label).is_empty());
        for state in lacking.chain([sink]) {
            builder.link(state, label, WeightId::ONE, sink)?;
        }
    }
    Ok(builder.finish()?.with_names(with_sink(automaton.names(), sink)))
}

fn with_sink(names: &Names, sink: StateId) -> Names {
    if names.is_numbers() {
        return Names::Numbers;
    }
    let others = names.clone();
    Names::computed([names], move |state, style| {
        if state == sink { "∅".to_owned() } else { others.name(state, style) }
    })
}
