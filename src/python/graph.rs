//! The shape of an automaton: its useful states, its components, and what its labels are like.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, certified};
use super::runtime::operations;
use crate::algorithms::graph;
use crate::automaton::Names;
use crate::automaton::{Automaton, StateId};
use crate::label::Label;
use crate::text::Style;
use crate::weight::Weight;

fn count_marked(marks: Vec<bool>) -> usize {
    marks.into_iter().filter(|&mark| mark).count()
}

/// An initial arrow, which has no source; a final one, which has no label; or a transition.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Arrow<'a> {
    source: Option<StateId>,
    label: Option<&'a Label>,
    weight: &'a Weight,
    target: StateId,
}

/// The initial arrows, then each state's final arrow and transitions.
fn arrows(a: &Automaton) -> impl Iterator<Item = Arrow<'_>> {
    let initial = a.initial().iter().map(|(state, weight)| Arrow {
        source: None,
        label: None,
        weight,
        target: *state,
    });
    let of_state = move |state| {
        let source = Some(state);
        let exit = a.is_final(state).then(|| Arrow {
            source,
            label: None,
            weight: a.final_weight(state),
            target: 0,
        });
        exit.into_iter().chain(a.out(state).iter().map(move |arc| Arrow {
            source,
            label: Some(a.label(arc.label)),
            weight: a.weight(arc.weight),
            target: arc.target,
        }))
    };
    initial.chain(a.states().flat_map(of_state))
}

operations! { |control|
    fn accessible(a: &PyAutomaton) -> Automaton { graph::accessible(a, control) }
    fn coaccessible(a: &PyAutomaton) -> Automaton { graph::coaccessible(a, control) }
    /// The part, its states, and whether each has transitions beyond it.
    fn neighbourhood(a: &PyAutomaton, centre: Option<u32>, count: usize) -> (Automaton, Vec<u32>, Vec<bool>) {
        let (states, are_cut) = graph::neighbourhood(a, centre, count, control)?;
        let part = graph::filter(a, &|state| states.binary_search(&state).is_ok(), control)?;
        let names = states.iter().map(|&state| a.names().name(state, Style::Utf8)).collect();
        Ok((part.with_names(Names::from_texts(names)), states, are_cut))
    }

    fn components(a: &PyAutomaton) -> Vec<Vec<u32>> { graph::components(a, control) }
    fn is_complete(a: &PyAutomaton) -> bool { Ok(graph::is_complete(a)) }
    fn is_costandard(a: &PyAutomaton) -> bool { Ok(graph::is_costandard(a)) }
    fn is_deterministic(a: &PyAutomaton) -> bool { Ok(graph::is_deterministic(a)) }
    fn is_standard(a: &PyAutomaton) -> bool { Ok(graph::is_standard(a)) }
    fn is_letterized(a: &PyAutomaton) -> bool { Ok(!a.uses_label(|label| label.len() > 1)) }
    fn is_proper(a: &PyAutomaton) -> bool { Ok(!a.label_use().has_empty) }
    fn is_realtime(a: &PyAutomaton) -> bool { Ok(!a.uses_label(|label| label.len() != 1)) }
    fn initial_count(a: &PyAutomaton) -> usize { Ok(a.initial().len()) }
    fn final_count(a: &PyAutomaton) -> usize { Ok(a.final_states().count()) }

    fn trim(a: &PyAutomaton, certify: bool) -> PyCertified {
        graph::certified_trim(a, certify, control).map(certified)
    }

    /// `states` must be sorted.
    fn filter(a: &PyAutomaton, states: Vec<u32>) -> Automaton {
        graph::filter(a, &|state| states.binary_search(&state).is_ok(), control)
    }

    fn is_eps_acyclic(a: &PyAutomaton) -> bool {
        graph::is_acyclic_on(a, &Label::is_empty, control)
    }

    fn deterministic_count(a: &PyAutomaton) -> usize {
        Ok(a.states().filter(|&state| graph::is_deterministic_at(a, state)).count())
    }

    fn component_count(a: &PyAutomaton) -> usize {
        Ok(graph::Condensation::of(a, control)?.components().count())
    }

    fn accessible_count(a: &PyAutomaton) -> usize {
        graph::accessible_states(a, control).map(count_marked)
    }

    fn coaccessible_count(a: &PyAutomaton) -> usize {
        graph::coaccessible_states(a, control).map(count_marked)
    }

    fn useful_count(a: &PyAutomaton) -> usize {
        graph::useful_states(a, control).map(count_marked)
    }

    fn spontaneous_count(a: &PyAutomaton) -> usize {
        Ok(a.arcs().iter().filter(|arc| a.label(arc.label).is_empty()).count())
    }

    /// The order of the two lists of arrows.
    fn compare(a: &PyAutomaton, b: &PyAutomaton) -> i8 { Ok(arrows(a).cmp(arrows(b)) as i8) }
}
