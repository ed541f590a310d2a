//! Determinization, and the properties that tell whether it ends.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, PyWord, certified};
use super::runtime::operations;
use crate::algorithms::determinize as subsets;
use crate::automaton::Automaton;
use crate::linear::dual;

operations! { |control|
    fn universal(a: &PyAutomaton) -> Automaton { subsets::universal(a, control) }
    fn has_twins_property(a: &PyAutomaton) -> bool { subsets::has_twins_property(a, control) }
    fn is_cycle_ambiguous(a: &PyAutomaton) -> bool { subsets::is_cycle_ambiguous(a, control) }

    fn determinize(a: &PyAutomaton, tolerance: Option<f64>, certify: bool) -> PyCertified {
        subsets::determinize_within(a, tolerance, certify, control).map(certified)
    }

    fn codeterminize(a: &PyAutomaton, certify: bool) -> PyCertified {
        let determinize = |a: &Automaton| subsets::determinize_within(a, None, certify, control);
        dual(a, control, &determinize).map(certified)
    }

    fn ambiguous_word(a: &PyAutomaton) -> Option<PyWord> {
        Ok(subsets::ambiguous_word(a, control)?.map(|word| PyWord::of_word(&a.context(), word)))
    }
}
