//! From one automaton to another by local changes: removing empty transitions, cutting words into
//! letters, moving weights, opening ends, and eliminating states.

mod complete;
mod condense;
mod factors;
mod insplit;
mod letterize;
mod lift;
mod project;
mod proper;
mod push_weights;
mod rotations;
mod sort;
mod standardize;
mod to_expression;

pub use complete::complete;
pub use condense::{components, condense, name_components};
pub use factors::{factor, prefix, subword, suffix};
pub use insplit::plan_insplit;
pub use letterize::{letterize, realtime, with_letters};
pub use lift::{eliminate_state, lift};
pub use project::project;
pub use proper::{forward_proper, is_valid, proper};
pub use push_weights::{least_word_weights, push_weights, reweight};
pub use rotations::conjugate;
pub use sort::sort;
pub use standardize::standardize;
pub use to_expression::to_expression;
