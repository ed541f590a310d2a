//! Reduction: an equivalent automaton with the fewest states, by linear algebra.
//!
//! A left pass restricts an automaton to the span of its reachable vectors; a right pass is a
//! left pass on the transpose. One of each gives the least size (Schützenberger).

mod dfao;
mod direct;
mod direct_integer;
mod floating;
mod modular;
mod options;
mod pass;
mod passes;
mod quaternions;
mod restrict;
mod witness;

pub use dfao::dfao;
pub use floating::differing_word;
pub use modular::clear_denominators;
pub use options::{Options, Path, Side};
pub use passes::{rank, reduce, reduce_either_way};
pub use witness::{is_zero, nonzero_word};
