//! Automata given by their successors. One description of a construction serves to build the
//! whole automaton at once, or each state when it is first asked for.

mod automaton;
mod operand;
mod pairs;
mod plan;

pub use automaton::Lazy;
pub use operand::{Operand, Translation};
pub use pairs::Pairs;
pub use plan::{Construction, Plan, taken};
