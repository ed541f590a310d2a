//! The states near one, or near the start, which is what a picture can show of a large automaton.
//! Cost: O(m).

use rustc_hash::FxHashSet;

use crate::automaton::{Graph, StateId};
use crate::control::Control;
use crate::error::Result;

/// The `count` states nearest to `centre`, along transitions either way, in order; and whether each has a
/// transition to or from another. Without a centre, they are those that the shortest words reach.
pub fn neighbourhood(
    graph: &Graph,
    centre: Option<StateId>,
    count: usize,
    control: &Control,
) -> Result<(Vec<StateId>, Vec<bool>)> {
    let incoming = graph.incoming(control)?;
    let targets = |state| graph.out(state).iter().map(|arc| arc.target);
    let sources = |state| incoming.get(state).iter().map(|&(source, _)| source);
    let mut states = centre.map_or_else(|| graph.initial_states().to_vec(), |state| vec![state]);
    states.extend(graph.states().next().filter(|_| states.is_empty()));
    states.truncate(count);
    let mut kept = FxHashSet::from_iter(states.iter().copied());
    let mut next = 0;
    while let Some(&state) = states.get(next) {
        next += 1;
        control.tick(1 + graph.out(state).len())?;
        for other in targets(state).chain(sources(state).filter(|_| centre.is_some())) {
            if states.len() < count && kept.insert(other) {
                states.push(other);
            }
        }
    }
    states.sort_unstable();
    let is_cut =
        |&state: &StateId| targets(state).chain(sources(state)).any(|other| !kept.contains(&other));
    let are_cut = states.iter().map(is_cut).collect();
    Ok((states, are_cut))
}
