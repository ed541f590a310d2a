//! Transducers.

use pyo3::prelude::*;

use super::classes::PyAutomaton;
use super::runtime::operations;
use crate::algorithms::tapes;
use crate::automaton::Automaton;

operations! { |control|
    fn count(a: &PyAutomaton, tapes: Vec<usize>) -> Automaton { tapes::count(a, &tapes, control) }
    fn delay_automaton(a: &PyAutomaton) -> Automaton { tapes::delay_automaton(a, control) }
    fn partial_identity(a: &PyAutomaton) -> Automaton { tapes::partial_identity(a, control) }
    fn synchronize(a: &PyAutomaton) -> Automaton { tapes::synchronize(a, control) }
    fn has_bounded_lag(a: &PyAutomaton) -> bool { tapes::has_bounded_lag(a, control) }
    fn is_functional(a: &PyAutomaton) -> bool { Ok(tapes::two_outputs(a, control)?.is_none()) }
    fn is_partial_identity(a: &PyAutomaton) -> bool { tapes::is_partial_identity(a, control) }
    fn is_synchronized(a: &PyAutomaton) -> bool { tapes::is_synchronized(a, control) }

    fn optimize(a: &PyAutomaton) -> Automaton { tapes::optimize(a, control) }

    fn with_own_letters(a: &PyAutomaton) -> Automaton { Ok(tapes::with_own_letters(a)) }

    fn rewrite(a: &PyAutomaton, left: &PyAutomaton, right: &PyAutomaton, direction: tapes::Direction, is_optional: bool) -> Automaton {
        tapes::rewrite_rule(a, [left, right], direction, is_optional, control)
    }

    fn sequentialize(a: &PyAutomaton, tolerance: Option<f64>) -> Automaton {
        tapes::sequentialize(a, tolerance, control)
    }

    fn side_by_side(a: &PyAutomaton, b: &PyAutomaton, extends: bool) -> Automaton {
        tapes::tuple(a, b, extends, control)
    }
}
