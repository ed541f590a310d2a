//! Strongly connected components. Cost: linear.

use crate::automaton::{Automaton, Builder, Graph, Names, StateId};
use crate::control::Control;
use crate::error::Result;

/// Each component comes after all those that it reaches.
pub fn components(automaton: &Graph, control: &Control) -> Result<Vec<Vec<StateId>>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(
        automaton.state_count(),
        automaton.arcs().len(),
    );
    automaton.states().for_each(|_| _ = graph.add_node(()));
    for (source, arc) in automaton.transitions() {
        control.tick(4)?;
        graph.add_edge(source.into(), arc.target.into(), ());
    }
    // petgraph's Tarjan recurses; its Kosaraju does not. It cannot be interrupted, so it runs
    // where it can be left behind.
    let found = control
        .abandonable(automaton.arcs().len(), move || petgraph::algo::kosaraju_scc(&graph))?;
    let sorted = |component: Vec<petgraph::graph::NodeIndex>| {
        let mut states: Vec<StateId> =
            component.into_iter().map(|node| node.index() as StateId).collect();
        states.sort_unstable();
        states
    };
    Ok(found.into_iter().map(sorted).collect())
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

/// One state for each component, numbered as [`components`] lists them, and no inner transition.
pub fn condense(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (component_of, count) = numbered(automaton, control)?;
    let (mut builder, place) =
        (Builder::like(automaton, control), |state: StateId| component_of[state as usize]);
    builder.add_states(count)?;
    automaton
        .initial()
        .iter()
        .for_each(|(state, weight)| builder.add_initial(place(*state), weight.clone()));
    automaton
        .final_states()
        .try_for_each(|state| builder.link_final(place(state), automaton.final_id(state)))?;
    for (source, arc) in
        automaton.transitions().filter(|(source, arc)| place(*source) != place(arc.target))
    {
        builder.link(place(source), arc.label, arc.weight, place(arc.target))?;
    }
    Ok(builder.finish()?.with_names(automaton.names().merged(&component_of, count, control)?))
}

/// The component of each state, and how many there are.
fn numbered(automaton: &Automaton, control: &Control) -> Result<(Vec<u32>, usize)> {
    let (components, mut component_of) =
        (components(automaton, control)?, vec![0; automaton.state_count()]);
    for (component, number) in components.iter().zip(0..) {
        component.iter().for_each(|&state| component_of[state as usize] = number);
    }
    Ok((component_of, components.len()))
}
