//! The star of a series, as a standard automaton.

use super::Method;
use crate::algorithms::rewrite::{proper, standardize};
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::Semiring;

pub fn star(automaton: &Automaton, method: Method, control: &Control) -> Result<Automaton> {
    method.is_standard_for(&[automaton])?;
    // The constant term must sit on the initial state, not at the end of empty transitions.
    let body = if automaton.uses_label(Label::is_empty) {
        proper(automaton, true, control)?
    } else {
        automaton.clone()
    };
    let body = standardize(&body.with_labelset(automaton.labelset().clone()), control)?;
    let (ws, start) = (body.weightset(), body.initial()[0].0);
    let star = ws.try_star(body.final_weight(start))?;
    let mut builder = Builder::like(&body, control);
    builder.add_states(body.state_count())?;
    builder.add_initial(start, ws.one());
    for state in body.states() {
        let restart =
            if state == start { star.clone() } else { ws.mul(body.final_weight(state), &star) };
        if state != start {
            body.out(state)
                .iter()
                .try_for_each(|arc| builder.link(state, arc.label, arc.weight, arc.target))?;
        }
        if !ws.is_zero(&restart) {
            builder.add_final(state, &restart)?;
            body.out(start).iter().try_for_each(|arc| {
                builder.add(state, arc.label, ws.mul(&restart, body.weight(arc.weight)), arc.target)
            })?;
        }
    }
    builder.finish()
}
