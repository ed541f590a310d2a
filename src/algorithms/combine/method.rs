//! How sums, products and stars are built.

use crate::algorithms::graph::is_standard;
use crate::automaton::Automaton;
use crate::error::{Result, choose};
use crate::refuse;

/// Whether an operation keeps automata standard: one initial state, which nothing enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// It does if its operands are.
    Auto,
    /// It does not try.
    General,
    /// It does, and refuses other operands.
    Standard,
}

impl Method {
    /// The method that users call `name`.
    pub fn from_name(name: &str) -> Result<Method> {
        let names =
            [("auto", Method::Auto), ("general", Method::General), ("standard", Method::Standard)];
        choose("algorithm", name, &names)
    }

    pub(super) fn is_standard_for(self, operands: &[&Automaton]) -> Result<bool> {
        let applies =
            self != Method::General && operands.iter().all(|operand| is_standard(operand));
        if self == Method::Standard && !applies {
            refuse!(
                "the algorithm 'standard' needs standard automata: call standard() first, or use 'general'"
            );
        }
        Ok(applies)
    }
}
