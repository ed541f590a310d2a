//! The operations on series.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyWeight};
use super::runtime::operations;
use crate::algorithms::combine::{self, Method};
use crate::algorithms::tapes;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;

type Operands = Vec<Py<PyAutomaton>>;

fn product(operator: Operator, operands: &Operands, control: &Control) -> Result<Automaton> {
    let operands: Vec<&Automaton> = operands.iter().map(|operand| &operand.get().0).collect();
    combine::product(operator, &operands, control)
}

operations! { |control|
    fn complement(a: &PyAutomaton) -> Automaton { combine::complement(a, control) }
    fn negate(a: &PyAutomaton) -> Automaton { combine::negate(a, control) }
    fn ldivide(a: &PyAutomaton, b: &PyAutomaton) -> Automaton { combine::left_quotient(a, b, control) }
    fn shuffle(all: Operands) -> Automaton { product(Operator::Shuffle, &all, control) }
    fn infiltrate(all: Operands) -> Automaton { product(Operator::Infiltration, &all, control) }

    fn add(a: &PyAutomaton, b: &PyAutomaton, algo: Method) -> Automaton {
        combine::sum(a, b, algo, control)
    }

    fn multiply(a: &PyAutomaton, b: &PyAutomaton, algo: Method) -> Automaton {
        combine::concatenate(a, b, algo, control)
    }

    fn difference(a: &PyAutomaton, b: &PyAutomaton) -> Automaton {
        if a.labelset().is_in_step() { combine::difference(a, b, control) } else { tapes::without_finite_relation(a, b, control) }
    }

    fn repeat(a: &PyAutomaton, least: usize, most: Option<usize>, algo: Method) -> Automaton {
        combine::repeat(a, least, most, algo, control)
    }

    fn lweight(a: &PyAutomaton, weight: &PyWeight, algo: Method) -> Automaton {
        combine::left_weight(weight.operand(&a.context())?, a, algo, control)
    }

    fn rweight(a: &PyAutomaton, weight: &PyWeight, algo: Method) -> Automaton {
        combine::right_weight(a, weight.operand(&a.context())?, algo, control)
    }
}
