//! Questions about automata.

use pyo3::prelude::*;

use super::arguments::words_of;
use super::classes::{PyAutomaton, PyPolynomial, PyWeight, PyWord};
use super::runtime::{operations, run};
use crate::algorithms::{query, transform};
use crate::label::Label;

fn marked(marks: Vec<bool>) -> usize {
    marks.into_iter().filter(|&mark| mark).count()
}

#[pyfunction]
fn evaluate(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<Vec<PyWeight>> {
    let (words, context) = (words_of(words, a.labelset())?, a.context());
    run(py, |control| {
        let weights = query::evaluate(a, &words, control)?;
        Ok(weights.into_iter().map(|weight| PyWeight::of(&context, weight)).collect())
    })
}

operations! { |control| also [evaluate]
    fn is_complete(a: &PyAutomaton) -> bool { Ok(query::is_complete(a)) }
    fn is_costandard(a: &PyAutomaton) -> bool { Ok(query::is_costandard(a)) }
    fn is_deterministic(a: &PyAutomaton) -> bool { Ok(query::is_deterministic(a)) }
    fn is_standard(a: &PyAutomaton) -> bool { Ok(query::is_standard(a)) }
    fn is_letterized(a: &PyAutomaton) -> bool { Ok(!a.uses_label(|label| label.len() > 1)) }
    fn is_proper(a: &PyAutomaton) -> bool { Ok(!a.uses_label(Label::is_empty)) }
    fn is_realtime(a: &PyAutomaton) -> bool { Ok(!a.uses_label(|label| label.len() != 1)) }
    fn is_valid(a: &PyAutomaton) -> bool { transform::is_valid(a, control) }
    fn initial_count(a: &PyAutomaton) -> usize { Ok(a.initial().len()) }
    fn final_count(a: &PyAutomaton) -> usize { Ok(a.final_states().count()) }
    fn deterministic_count(a: &PyAutomaton) -> usize { Ok(query::deterministic_states(a)) }
    fn components(a: &PyAutomaton) -> Vec<Vec<u32>> { transform::components(a, control) }

    fn component_count(a: &PyAutomaton) -> usize { Ok(transform::components(a, control)?.len()) }

    fn accessible_count(a: &PyAutomaton) -> usize {
        transform::accessible_states(a, control).map(marked)
    }

    fn coaccessible_count(a: &PyAutomaton) -> usize {
        transform::coaccessible_states(a, control).map(marked)
    }

    fn useful_count(a: &PyAutomaton) -> usize { transform::useful_states(a, control).map(marked) }

    fn spontaneous_count(a: &PyAutomaton) -> usize {
        Ok(a.arcs().iter().filter(|arc| a.label(arc.label).is_empty()).count())
    }

    fn shortest(a: &PyAutomaton, count: usize, length: usize) -> PyPolynomial {
        PyPolynomial::of_words(&a.context(), query::shortest(a, count, length, control)?, control)
    }

    fn lightest(a: &PyAutomaton, count: usize) -> PyPolynomial {
        PyPolynomial::of_words(&a.context(), query::lightest(a, count, control)?, control)
    }

    fn weight_series(a: &PyAutomaton) -> PyWeight {
        PyWeight::checked(&a.context(), query::weight_series(a, control)?, control)
    }

    fn ambiguous_word(a: &PyAutomaton) -> Option<PyWord> {
        Ok(query::ambiguous_word(a, control)?.map(|word| PyWord::of(&a.context(), word)))
    }

    fn is_isomorphic(a: &PyAutomaton, b: &PyAutomaton) -> bool {
        query::is_isomorphic(a, b, control)
    }
}
