//! Questions about automata.

use num_rational::BigRational;
use pyo3::prelude::*;

use super::arguments::words_of;
use super::classes::{PyAutomaton, PyPolynomial, PyWeight, PyWord};
use super::runtime::{operations, run};
use crate::algorithms::graph::is_acyclic;
use crate::algorithms::{decide, determinize, graph, rewrite, words};
use crate::automaton::Automaton;
use crate::label::{Context, Label};
use crate::weight::Weight;

fn marked(marks: Vec<bool>) -> usize {
    marks.into_iter().filter(|&mark| mark).count()
}

#[pyfunction]
fn evaluate(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<Vec<PyWeight>> {
    let words = words_of(words, a.labelset())?;
    let context = a.context();
    run(py, |control| {
        let weights = words::evaluate(a, &words, control)?;
        Ok(weights.into_iter().map(|weight| PyWeight::of(&context, weight)).collect())
    })
}

/// `words` holds the one word.
#[pyfunction]
fn is_synchronized_by(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<bool> {
    let word = words_of(words, a.labelset())?.pop().unwrap_or_default();
    run(py, |control| words::is_synchronized_by(a, &word, control))
}

operations! { |control| also [evaluate, is_synchronized_by]
    fn is_complete(a: &PyAutomaton) -> bool { Ok(graph::is_complete(a)) }
    fn is_costandard(a: &PyAutomaton) -> bool { Ok(graph::is_costandard(a)) }
    fn is_deterministic(a: &PyAutomaton) -> bool { Ok(graph::is_deterministic(a)) }
    fn is_standard(a: &PyAutomaton) -> bool { Ok(graph::is_standard(a)) }
    fn is_letterized(a: &PyAutomaton) -> bool { Ok(!a.uses_label(|label| label.len() > 1)) }
    fn is_proper(a: &PyAutomaton) -> bool { Ok(!a.uses_label(Label::is_empty)) }
    fn is_realtime(a: &PyAutomaton) -> bool { Ok(!a.uses_label(|label| label.len() != 1)) }
    fn is_valid(a: &PyAutomaton) -> bool { rewrite::is_valid(a, control) }
    fn initial_count(a: &PyAutomaton) -> usize { Ok(a.initial().len()) }
    fn final_count(a: &PyAutomaton) -> usize { Ok(a.final_states().count()) }
    fn deterministic_count(a: &PyAutomaton) -> usize { Ok(graph::deterministic_states(a)) }
    fn components(a: &PyAutomaton) -> Vec<Vec<u32>> { rewrite::components(a, control) }

    fn component_count(a: &PyAutomaton) -> usize { Ok(rewrite::components(a, control)?.len()) }

    fn accessible_count(a: &PyAutomaton) -> usize {
        graph::accessible_states(a, control).map(marked)
    }

    fn coaccessible_count(a: &PyAutomaton) -> usize {
        graph::coaccessible_states(a, control).map(marked)
    }

    fn useful_count(a: &PyAutomaton) -> usize { graph::useful_states(a, control).map(marked) }

    fn spontaneous_count(a: &PyAutomaton) -> usize {
        Ok(a.arcs().iter().filter(|arc| a.label(arc.label).is_empty()).count())
    }

    fn shortest(a: &PyAutomaton, count: usize, length: usize) -> PyPolynomial {
        PyPolynomial::of_words(&a.context(), words::shortest(a, count, length, control)?, control)
    }

    fn lightest(a: &PyAutomaton, count: usize, is_simple: bool) -> PyPolynomial {
        let search = if is_simple { words::lightest_simple } else { words::lightest };
        PyPolynomial::of_words(&a.context(), search(a, count, control)?, control)
    }
    fn lightest_automaton(a: &PyAutomaton, count: usize) -> Automaton { words::lightest_automaton(a, count, control) }
    fn pair(a: &PyAutomaton, keep_states: bool) -> Automaton { words::pair_automaton(a, keep_states, control) }
    fn has_lightening_cycle(a: &PyAutomaton) -> bool { determinize::has_lightening_cycle(a, control) }
    fn has_twins_property(a: &PyAutomaton) -> bool { determinize::has_twins_property(a, control) }
    fn is_cycle_ambiguous(a: &PyAutomaton) -> bool { determinize::is_cycle_ambiguous(a, control) }
    fn is_finite(a: &PyAutomaton) -> bool { decide::is_finite(a, control) }
    fn is_eps_acyclic(a: &PyAutomaton) -> bool {
        is_acyclic(a, &Vec::from_iter(a.labels().iter().map(Label::is_empty)), control)
    }
    fn synchronizing_word(a: &PyAutomaton, algo: &str) -> Option<PyWord> {
        Ok(words::synchronizing_word(a, algo, control)?.map(|word| PyWord::of_word(&a.context(), word)))
    }
    fn sample(a: &PyAutomaton, length: usize, count: usize, seed: u64) -> Vec<PyWord> {
        Ok(words::sample(a, length, count, seed, control)?.into_iter().map(|word| PyWord::of_word(&a.context(), word)).collect())
    }
    fn weights_by_length(a: &PyAutomaton, count: usize) -> Vec<PyWeight> {
        let (weightset, weights) = words::weights_by_length(a, count, control)?;
        let context = Context { weightset, ..a.context() };
        Ok(weights.into_iter().map(|weight| PyWeight::of(&context, weight)).collect())
    }
    fn generating_function(a: &PyAutomaton) -> [Vec<BigRational>; 2] {
        Ok(words::generating_function(a, control)?.map(|polynomial| polynomial.iter().map(|x| x.big()).collect()))
    }
    /// The order of the lists of initial arrows, then of each state's final arrow and transitions.
    fn compare(a: &PyAutomaton, b: &PyAutomaton) -> i8 {
        fn arrows(a: &Automaton) -> impl Iterator<Item = (Option<u32>, Option<&Label>, &Weight, u32)> {
            let of_state = move |state| {
                let exit = a.is_final(state).then(|| (Some(state), None, a.final_weight(state), 0));
                exit.into_iter().chain(a.out(state).iter().map(move |x| (Some(state), Some(a.label(x.label)), a.weight(x.weight), x.target)))
            };
            a.initial().iter().map(|(state, weight)| (None, None, weight, *state)).chain(a.states().flat_map(of_state))
        }
        Ok(arrows(a).cmp(arrows(b)) as i8)
    }

    fn weight_series(a: &PyAutomaton) -> PyWeight {
        PyWeight::checked(&a.context(), words::weight_series(a, control)?, control)
    }

    fn ambiguous_word(a: &PyAutomaton) -> Option<PyWord> {
        Ok(determinize::ambiguous_word(a, control)?.map(|word| PyWord::of_word(&a.context(), word)))
    }

    fn is_isomorphic(a: &PyAutomaton, b: &PyAutomaton) -> bool {
        decide::is_isomorphic(a, b, control)
    }
}
