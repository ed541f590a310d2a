//! Quotients and congruences.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, PyWord, certified};
use super::runtime::operations;
use crate::algorithms::minimize::{self as quotients, Algorithm, Classes};
use crate::linear::dual;

operations! { |control|
    fn minimize(a: &PyAutomaton, algo: Algorithm, certify: bool) -> PyCertified {
        quotients::minimize(a, algo, certify, control).map(certified)
    }

    fn minimize_pushed(a: &PyAutomaton, tolerance: Option<f64>, certify: bool) -> PyCertified {
        quotients::minimize_pushed(a, tolerance, certify, control).map(certified)
    }
    fn minimize_by_simulation(a: &PyAutomaton) -> crate::automaton::Automaton {
        quotients::minimize_by_simulation(a, control)
    }

    fn cominimize(a: &PyAutomaton, algo: Algorithm, certify: bool) -> PyCertified {
        dual(a, control, &|a| quotients::minimize(a, algo, certify, control)).map(certified)
    }

    fn min_quotient(a: &PyAutomaton, algo: Algorithm, certify: bool) -> PyCertified {
        quotients::min_quotient(a, algo, certify, control).map(certified)
    }

    fn min_coquotient(a: &PyAutomaton, algo: Algorithm, certify: bool) -> PyCertified {
        dual(a, control, &|a| quotients::min_quotient(a, algo, certify, control)).map(certified)
    }

    fn quotient(a: &PyAutomaton, partition: Vec<Vec<usize>>, certify: bool) -> PyCertified {
        let classes = Classes::from_lists(&partition, a.state_count())?;
        quotients::quotient(a, &classes, certify, control).map(certified)
    }

    fn is_congruence(a: &PyAutomaton, partition: Vec<Vec<usize>>) -> bool {
        let classes = Classes::from_lists(&partition, a.state_count())?;
        Ok(quotients::violation(a, &classes, control)?.is_none())
    }

    /// The class of each state.
    fn coarsest_congruence(a: &PyAutomaton, algo: Algorithm) -> Vec<u32> {
        Ok(quotients::coarsest_congruence(a, algo, control)?.class_of)
    }

    fn refinement_steps(a: &PyAutomaton, algo: Algorithm) -> Vec<Vec<u32>> {
        let steps = quotients::refinement_steps(a, algo, control)?;
        Ok(steps.into_iter().map(|classes| classes.class_of).collect())
    }

    fn distinguishability_table(a: &PyAutomaton) -> Vec<(u32, u32, PyWord)> {
let pairs = quotients::distinguishability_table(a, control)?;
let context = a.context();
        let export = |(p, q, word)| control.tick(64).map(|()| (p, q, PyWord::of(&context, word)));
        pairs.into_iter().map(export).collect()
    }

    fn is_bisimilar(a: &PyAutomaton, b: &PyAutomaton) -> bool {
        quotients::is_bisimilar(a, b, control)
    }
}
