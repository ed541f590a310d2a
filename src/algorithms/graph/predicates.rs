//! The shape of an automaton: deterministic, complete, standard. Cost: O(m).

use crate::automaton::{Automaton, Graph, StateId};
use crate::weight::Semiring;

fn reads_letters(graph: &Graph) -> bool {
    graph.label_use().are_letters()
}

/// Whether no two transitions that leave `state` have one label.
#[inline]
pub fn is_deterministic_at(graph: &Graph, state: StateId) -> bool {
    graph.out(state).windows(2).all(|pair| pair[0].label != pair[1].label)
}

/// Whether no state has two transitions with one label, whatever the labels and the initial states.
pub fn is_sequential(graph: &Graph) -> bool {
    graph.states().all(|state| is_deterministic_at(graph, state))
}

/// Whether each word is read by one path at most, a letter at a time.
pub fn is_deterministic(graph: &Graph) -> bool {
    graph.initial_states().len() <= 1 && reads_letters(graph) && is_sequential(graph)
}

/// Whether there is an initial state, and each state has a transition for each letter.
pub fn is_complete(graph: &Graph) -> bool {
    let letters = graph.labelset().letter_count();
    !graph.initial_states().is_empty()
        && reads_letters(graph)
        && graph.states().all(|state| graph.runs(state).count() == letters)
}

/// Whether there is one initial state, of weight one, which no transition enters.
pub fn is_standard(automaton: &Automaton) -> bool {
    let [(start, weight)] = automaton.initial() else { return false };
    automaton.weightset().is_one(weight) && automaton.arcs().iter().all(|arc| arc.target != *start)
}

/// Whether there is one final state, of weight one, which no transition leaves.
pub fn is_costandard(automaton: &Automaton) -> bool {
    let mut finals = automaton.finals();
    let Some((end, weight)) = finals.next() else { return false };
    finals.next().is_none() && automaton.weightset().is_one(weight) && automaton.out(end).is_empty()
}
