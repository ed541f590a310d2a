//! The Cauchy product of series, and powers: each final state of the left operand takes on the
//! transitions that start the right one, unless `link.rs` finds them too many.
//! Cost: O(m), plus the number of those final states times the number of those transitions.

use super::graft::Grafted;
use super::link::is_linked;
use super::{Method, star, sum};
use crate::automaton::{Automaton, Builder, WeightId};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::weight::Semiring;

/// Up to this many optional copies, a repetition is the sum of its powers, as in Vcsn. That is
/// quadratic, so more of them nest as 1 + A(1 + A(...)). It changes the automaton, not the series.
const MOST_SUMMED_POWERS: usize = 8;

/// The product of the two series.
pub fn concatenate(
    left: &Automaton,
    right: &Automaton,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let mut builder = Builder::with_graph_of(left, control)?;
    builder.copy_initial(left, 0);
    if is_linked(left, right, method) {
        let empty = builder.label(&Label::empty());
        let shift = builder.insert(right)?;
        builder.copy_finals(right, shift)?;
        let joint = builder.add_state()?;
        for state in left.final_states() {
            builder.link(state, empty, left.final_id(state), joint)?;
        }
        for (state, weight) in right.initial() {
            builder.add(joint, empty, weight.clone(), shift + state)?;
        }
        return builder.finish();
    }
    let graft = Grafted::new(&mut builder, right, method.is_standard_for(&[left, right])?)?;
    for (state, weight) in left.finals() {
        graft.enter_from(&mut builder, state, weight)?;
    }
    builder.finish()
}

/// By squaring, so the recursion is at most 64 deep.
fn power(
    automaton: &Automaton,
    count: usize,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    method.is_standard_for(&[automaton])?;
    if count == 0 {
        let mut builder = Builder::like(automaton, control);
        let state = builder.add_state()?;
        builder.add_initial(state, automaton.weightset().one());
        builder.link_final(state, WeightId::ONE)?;
        return builder.finish();
    }
    if count == 1 {
        return Ok(automaton.clone());
    }
    control
        .check(Limit::States, count.saturating_mul(automaton.state_count().saturating_sub(1)))?;
    let half = power(automaton, count / 2, method, control)?;
    let square = concatenate(&half, &half, method, control)?;
    if count.is_multiple_of(2) {
        Ok(square)
    } else {
        concatenate(&square, automaton, method, control)
    }
}

/// The sum of the powers from 0 to `most`.
fn powers_up_to(
    automaton: &Automaton,
    most: usize,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    control.check(Limit::States, most.saturating_mul(automaton.state_count().max(1)))?;
    let one = power(automaton, 0, method, control)?;
    let mut total = one.clone();
    for count in 1..=most {
        total = if most <= MOST_SUMMED_POWERS {
            sum(&total, &power(automaton, count, method, control)?, method, control)?
        } else {
            sum(&one, &concatenate(automaton, &total, method, control)?, method, control)?
        };
    }
    Ok(total)
}

/// The sum of the powers from `least` to `most`, with no upper bound for `None`.
pub fn repeat(
    automaton: &Automaton,
    least: usize,
    most: Option<usize>,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let required = power(automaton, least, method, control)?;
    let optional = match most {
        None => star(automaton, method, control)?,
        Some(most) if most < least => {
            bail!("the repetition from {least} to {most} has its bounds in the wrong order")
        }
        Some(most) if most == least => return Ok(required),
        Some(most) => powers_up_to(automaton, most - least, method, control)?,
    };
    if least == 0 { Ok(optional) } else { concatenate(&required, &optional, method, control) }
}
