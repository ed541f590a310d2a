//! The star of a series, as a standard automaton.
//!
//! A series is its constant term c plus a proper part P, and its star is c*(P c*)*. So each final
//! state takes on the transitions of the start, times its final weight and c*.
//! Cost: O(m), plus the number of final states times the number of those transitions.

use super::Method;
use crate::algorithms::rewrite::{proper, standardize};
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::Semiring;

/// It fails with the kind `NoStar` if the constant term has no star.
pub fn star(automaton: &Automaton, method: Method, control: &Control) -> Result<Automaton> {
    method.is_standard_for(&[automaton])?;
    let ws = automaton.weightset();
    // The constant term must sit on the initial state, not at the end of empty transitions.
    let body = if automaton.uses_label(Label::is_empty) {
        proper(automaton, true, control)?
    } else {
        automaton.clone()
    };
    let body = standardize(&body.with_labelset(automaton.labelset().clone()), control)?;
    let start = body.initial()[0].0;
    let constant_star = ws.try_star(body.final_weight(start))?;
    let mut builder = Builder::like(&body, control);
    builder.add_states(body.state_count())?;
    builder.add_initial(start, ws.one());
    for state in body.states() {
        let mut restart = constant_star.clone();
        if state != start {
            restart = ws.mul(body.final_weight(state), &constant_star);
            for arc in body.out(state) {
                builder.link(state, arc.label, arc.weight, arc.target)?;
            }
        }
        if ws.is_zero(&restart) {
            continue;
        }
        builder.add_final(state, &restart)?;
        for arc in body.out(start) {
            builder.add(state, arc.label, ws.mul(&restart, body.weight(arc.weight)), arc.target)?;
        }
    }
    builder.finish()
}
