//! From one automaton to another.

mod closures;
mod complete;
mod components;
mod conjugate;
mod count;
mod determinize;
mod dfao;
mod letterize;
mod lift;
mod project;
mod proper;
mod push_weights;
mod small_vectors;
mod sort;
mod standardize;
pub(crate) mod subsets;
mod to_expression;
pub(crate) mod tolerance;
mod trim;
mod universal;
mod vectors;

pub use closures::{factor, prefix, subword, suffix};
pub use complete::complete;
pub use components::{components, condense, name_components};
pub use conjugate::conjugate;
pub use count::{count, pad};
pub use determinize::{determinize, determinize_within, plan_determinize};
pub use dfao::dfao;
pub use letterize::{letterize, realtime, with_letters};
pub use lift::{eliminate_state, lift};
pub use project::project;
pub use proper::{forward_proper, is_valid, proper};
pub use push_weights::{least_word_weights, push_weights, reweight};
pub use sort::sort;
pub use standardize::standardize;
pub use to_expression::to_expression;
pub use trim::{
    accessible, accessible_states, coaccessible, coaccessible_states, filter, renumbering,
    restrict, trim, useful_states,
};
pub use universal::universal;

use super::Certified;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;

/// `operation` on the transpose, transposed back, with its certificate.
pub fn dual(
    automaton: &Automaton,
    control: &Control,
    operation: &dyn Fn(&Automaton) -> Result<Certified>,
) -> Result<Certified> {
    let (result, steps) = operation(&automaton.transpose(control)?)?;
    Ok((
        result.transpose(control)?,
        steps.iter().map(|step| step.transposed(control)).collect::<Result<_>>()?,
    ))
}
