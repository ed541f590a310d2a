//! The algorithms, one to a file. Each is generic in the weights and takes a
//! [`Control`](crate::control::Control). Operands of a binary operation have one context.

pub mod combine;
pub mod construct;
mod elimination;
pub mod minimize;
pub mod query;
pub mod reduce;
pub mod transform;

use crate::automaton::Automaton;
use crate::linear::Conjugacy;

/// A result, with the conjugacies that link the input to it if they were asked for.
pub type Certified<S> = (Automaton<S>, Vec<Conjugacy<S>>);
