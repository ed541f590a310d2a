//! What depends on the transitions alone, and not on their weights: components, useful states, and
//! the shape of an automaton.

mod components;
mod neighbourhood;
mod predicates;
mod trim;

pub use components::{Condensation, components, is_acyclic, is_acyclic_on};
pub use neighbourhood::neighbourhood;
pub use predicates::{
    is_complete, is_costandard, is_deterministic, is_deterministic_at, is_sequential, is_standard,
};
pub use trim::{
    Selection, accessible, accessible_states, certified_trim, coaccessible, coaccessible_states,
    filter, trim, useful_states,
};
