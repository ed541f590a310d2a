//! Completion by a sink state. Cost: states times letters.

use crate::algorithms::graph::is_complete;
use crate::automaton::{Automaton, Builder, Names};
use crate::control::Control;
use crate::error::Result;
use crate::weight::Semiring;

pub fn complete(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.require_letters("complete")?;
    if is_complete(automaton) {
        return Ok(automaton.clone());
    }
    let (mut builder, one) = (Builder::copy_of(automaton, control)?, automaton.weightset().one());
    let sink = builder.add_state()?;
    builder.reserve_transitions(
        builder
            .state_count()
            .saturating_mul(automaton.labelset().letter_count())
            .saturating_sub(automaton.arcs().len()),
    )?;
    if automaton.initial().is_empty() {
        builder.add_initial(sink, one.clone());
    }
    for letter in automaton.labelset().letters(control)? {
        let label = builder.label(&letter);
        for state in automaton
            .states()
            .filter(|&state| automaton.out_by(state, label).is_empty())
            .chain([sink])
        {
            builder.add(state, label, one.clone(), sink)?;
        }
    }
    let old = automaton.names().clone();
    let name =
        move |state, style| if state == sink { "∅".to_owned() } else { old.name(state, style) };
    let names = if automaton.names().is_numbers() {
        Names::Numbers
    } else {
        Names::computed([automaton.names()], name)
    };
    Ok(builder.finish()?.with_names(names))
}
