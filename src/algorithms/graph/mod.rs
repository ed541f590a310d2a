//! What depends on the transitions alone, and not on their weights: components, useful states, and
//! the shape of an automaton.

mod components;
mod predicates;
mod trim;

pub use components::{Condensation, is_acyclic};
pub use predicates::{
    deterministic_states, is_complete, is_costandard, is_deterministic, is_sequential, is_standard,
};
pub use trim::{
    accessible, accessible_states, coaccessible, coaccessible_states, filter, renumbering,
    restrict, trim, useful_states,
};
