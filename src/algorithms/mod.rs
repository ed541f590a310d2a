//! The algorithms, one to a file. Each takes a
//! [`Control`](crate::control::Control). Operands of a binary operation have one context.

pub mod combine;
pub mod condensation;
pub mod construct;
mod elimination;
pub mod lazy;
pub mod minimize;
mod path_sums;
pub mod query;
pub mod reduce;
mod relaxation;
pub mod tapes;
pub mod transform;

use crate::automaton::Automaton;
use crate::linear::Conjugacy;

/// A result, with the conjugacies that link the input to it if they were asked for.
pub type Certified = (Automaton, Vec<Conjugacy>);
