//! Questions on whole series.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyWord};
use super::runtime::operations;
use crate::algorithms::reduce::Options;
use crate::algorithms::{decide, tapes};

operations! { |control|
    fn is_finite(a: &PyAutomaton) -> bool { decide::is_finite(a, control) }
    fn is_universal(a: &PyAutomaton) -> bool { decide::is_universal(a, control) }

    fn is_included(a: &PyAutomaton, b: &PyAutomaton) -> bool { decide::is_included(a, b, control) }

    fn is_isomorphic(a: &PyAutomaton, b: &PyAutomaton) -> bool {
        decide::is_isomorphic(a, b, control)
    }

    fn is_equivalent(a: &PyAutomaton, b: &PyAutomaton, options: Options) -> bool {
        if a.labelset().is_in_step() {
            decide::is_equivalent(a, b, options, control)
        } else {
            Ok(tapes::distinguishing_pair(a, b, options, control)?.is_none())
        }
    }

    fn distinguishing_word(a: &PyAutomaton, b: &PyAutomaton, options: Options) -> Option<PyWord> {
        let word = if a.labelset().is_in_step() {
            decide::distinguishing_word(a, b, options, control)?
        } else {
            tapes::distinguishing_pair(a, b, options, control)?
        };
        let mut context = a.context();
        if let Some(word) = word.as_ref().filter(|_| context.labelset.has_other()) {
            context.labelset = a.naming(word, control)?.labelset().clone();
        }
        Ok(word.map(|word| PyWord::of_word(&context, word)))
    }

    fn counterexample(a: &PyAutomaton, b: &PyAutomaton) -> Option<PyWord> {
        Ok(decide::counterexample(a, b, control)?.map(|word| PyWord::of_word(&a.context(), word)))
    }
}
