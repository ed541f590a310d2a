//! Moving weights towards the initial states: each state is divided by the sum of its future.

use crate::algorithms::query::future_weights;
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::invalid;
use crate::text::Style;
use crate::weight::{Semiring, Weight};

pub fn push_weights(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let mut potentials = future_weights(automaton, control)?;
    potentials
        .iter_mut()
        .filter(|potential| ws.is_zero(potential))
        .for_each(|potential| *potential = ws.one());
    let divide = |state: u32, weight: &Weight| {
        let divisor = &potentials[state as usize];
        ws.left_divide(divisor, weight).ok_or_else(|| {
            let [weight, divisor] = [weight, divisor].map(|w| ws.print(w, Style::Text));
            invalid!("push_weights must divide {weight} by {divisor} at state {state}, which {} cannot; q can", ws.name())
        })
    };
    let (mut builder, is_live) =
        (Builder::like(automaton, control), super::coaccessible_states(automaton, control)?);
    builder.add_states(automaton.state_count())?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(*state, ws.mul(weight, &potentials[*state as usize]));
    }
    for (source, arc) in automaton.transitions() {
        let pushed = ws.mul(automaton.weight(arc.weight), &potentials[arc.target as usize]);
        // What leads to no final state weighs nothing in the series, and need not divide.
        let weight = if is_live[arc.target as usize] { divide(source, &pushed)? } else { pushed };
        builder.add(source, arc.label, weight, arc.target)?;
    }
    for (state, weight) in automaton.finals() {
        builder.add_final(state, &divide(state, weight)?)?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}
