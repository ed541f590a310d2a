//! From one automaton to another by local changes: removing empty transitions, cutting words into
//! letters, moving weights, opening ends, and eliminating states.

mod complete;
mod condense;
mod dense_closure;
mod eliminate_state;
mod factors;
mod forward_proper;
mod insplit;
mod letterize;
mod lift;
mod project;
mod proper;
mod push_weights;
mod respell;
mod rotations;
mod sort;
mod standardize;
mod to_expression;

pub use complete::complete;
pub use condense::{condense, name_components};
pub use eliminate_state::eliminate_state;
pub use factors::{factor, prefix, subword, suffix};
pub use forward_proper::plan_forward_proper;
pub use insplit::plan_insplit;
pub use letterize::{
    keeps_empty_transitions, letterize, realtime, realtime_if_needed, trim_realtime, with_letters,
    with_letters_for,
};
pub use lift::lift;
pub use project::project;
pub use proper::{is_valid, proper};
pub use push_weights::{least_word_weights, push_weights, reweight};
pub use respell::{letterize_operand, on_letters, relabel_on_demand};
pub use rotations::conjugate;
pub use sort::sort;
pub use standardize::standardize;
pub use to_expression::to_expression;
