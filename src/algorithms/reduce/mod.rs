//! Reduction: an equivalent automaton with the fewest states, by linear algebra (Schützenberger;
//! Berstel and Reutenauer, "Noncommutative rational series with applications", chapter 2).
//!
//! A left pass restricts an automaton to the span of its reachable vectors; a right pass is a
//! left pass on the transpose. One of each gives the least size.
//!
//! `passes.rs` orders the passes, and `left_pass.rs` chooses the method of each. The methods are in
//! `direct.rs`, `direct_integer.rs`, `modular.rs` and `quaternions.rs`. Doubles go to `floating.rs`.

mod canonical;
mod dfao;
mod direct;
mod direct_integer;
mod floating;
mod integer_form;
mod left_pass;
mod modular;
mod options;
mod pass;
mod passes;
mod quaternions;
mod reachable;
mod restrict;
mod witness;

pub use canonical::{canonical, hankel_basis};
pub use dfao::dfao;
pub use floating::differing_word;
pub use integer_form::integer_form;
pub use options::{Options, Path, Side};
pub use passes::{rank, reduce, reduce_either_way, reduced};
pub use reachable::clear_denominators;
pub use witness::{is_zero, nonzero_word};
