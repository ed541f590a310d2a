//! Structural properties. Cost: linear.

use crate::automaton::{Automaton, Graph, StateId};
use crate::weight::Semiring;

fn reads_letters(automaton: &Graph) -> bool {
    !automaton.uses_label(|label| label.len() != 1)
}

fn has_no_choice(automaton: &Graph, state: StateId) -> bool {
    automaton.out(state).windows(2).all(|pair| pair[0].label != pair[1].label)
}

/// No state has two transitions with one label, whatever the labels and the initial states.
pub fn is_sequential(automaton: &Graph) -> bool {
    automaton.states().all(|state| has_no_choice(automaton, state))
}

pub fn is_deterministic(automaton: &Graph) -> bool {
    automaton.initial_states().len() <= 1 && reads_letters(automaton) && is_sequential(automaton)
}

pub fn is_complete(automaton: &Graph) -> bool {
    let letters = automaton.labelset().letter_count();
    !automaton.initial_states().is_empty()
        && reads_letters(automaton)
        && automaton.states().all(|state| automaton.runs(state).count() == letters)
}

pub fn is_standard(automaton: &Automaton) -> bool {
    matches!(automaton.initial(), [(start, weight)]
        if automaton.weightset().is_one(weight) && automaton.arcs().iter().all(|arc| arc.target != *start))
}

pub fn is_costandard(automaton: &Automaton) -> bool {
    matches!(automaton.finals().take(2).collect::<Vec<_>>()[..], [(end, weight)]
        if automaton.weightset().is_one(weight) && automaton.out(end).is_empty())
}

/// How many states have no two transitions with one label.
pub fn deterministic_states(graph: &Graph) -> usize {
    graph.states().filter(|&state| has_no_choice(graph, state)).count()
}
