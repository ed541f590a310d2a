//! Strongly connected components. Cost: linear.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::automaton::{Automaton, Graph, Names, StateId};
use crate::control::Control;
use crate::error::Result;

/// Each component comes after all those that it reaches.
pub fn components(automaton: &Graph, control: &Control) -> Result<Vec<Vec<StateId>>> {
    let mut graph =
        DiGraph::<(), ()>::with_capacity(automaton.state_count(), automaton.arcs().len());
    automaton.states().for_each(|_| _ = graph.add_node(()));
    for (source, arc) in automaton.transitions() {
        control.tick(4)?;
        graph.add_edge(source.into(), arc.target.into(), ());
    }
    // petgraph's Tarjan recurses; its Kosaraju does not. It cannot be interrupted, so it runs
    // where it can be left behind.
    let found = control.abandonable(automaton.arcs().len(), move || kosaraju_scc(&graph))?;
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
    let mut component_of = vec![0; automaton.state_count()];
    for (number, component) in components(automaton, control)?.into_iter().enumerate() {
        component.into_iter().for_each(|state| component_of[state as usize] = number);
    }
    let inner = automaton.names().clone();
    let name = move |state: StateId, style| {
        format!("{}.{}", component_of[state as usize], inner.part(state, style))
    };
    Ok(automaton.clone().with_names(Names::computed([automaton.names()], name)))
}
