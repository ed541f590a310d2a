//! An automaton seen by its strongly connected components. Cost: O(m).

use crate::algorithms::graph::components;
use crate::automaton::{Automaton, Builder, Names, StateId};
use crate::control::Control;
use crate::error::Result;

/// The component of each state, as [`components`] numbers them, and how many there are.
fn numbered(automaton: &Automaton, control: &Control) -> Result<(Vec<u32>, usize)> {
    let components = components(automaton, control)?;
    let mut component_of = vec![0; automaton.state_count()];
    for (members, number) in components.iter().zip(0..) {
        for &state in members {
            component_of[state as usize] = number;
        }
    }
    Ok((component_of, components.len()))
}

/// The same automaton, with each state named `component.state`.
pub fn name_components(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (component_of, _) = numbered(automaton, control)?;
    let inner = automaton.names().clone();
    let name = move |state: StateId, style| {
        format!("{}.{}", component_of[state as usize], inner.part(state, style))
    };
    Ok(automaton.clone().with_names(Names::computed([automaton.names()], name)))
}

/// One state for each component, with the transitions between different components.
pub fn condense(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (component_of, count) = numbered(automaton, control)?;
    let component = |state: StateId| component_of[state as usize];
    let mut builder = Builder::like(automaton, control);
    builder.add_states(count)?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(component(*state), weight.clone());
    }
    for state in automaton.final_states() {
        builder.link_final(component(state), automaton.final_id(state))?;
    }
    for (source, arc) in automaton.transitions() {
        if component(source) != component(arc.target) {
            builder.link(component(source), arc.label, arc.weight, component(arc.target))?;
        }
    }
    Ok(builder.finish()?.with_names(automaton.names().merged(&component_of, count, control)?))
}
