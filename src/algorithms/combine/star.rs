//! The star of a series, as a standard automaton.
//!
//! A series is its constant term c plus a proper part P, and its star is c*(P c*)*. So each final
//! state takes on the transitions of the start, times its final weight and c*.
//! Cost: O(m), plus the number of final states times the number of those transitions, unless
//! `link.rs` finds that too many.

use super::Method;
use super::link::{MOST_COPIED, is_linked};
use crate::algorithms::distance::never_lightens;
use crate::algorithms::rewrite::{proper, standardize};
use crate::algorithms::search::StateTable;
use crate::automaton::{Automaton, Builder, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::Semiring;

/// Whether the star makes no cycle of empty transitions, or only cycles that change no weight.
fn may_keep_empty_transitions(automaton: &Automaton) -> bool {
    let facts = automaton.weightset().facts();
    if facts.is_boolean()
        || (facts.has_path_property()
            && never_lightens(automaton)
            && automaton.initial().iter().all(|(_, weight)| automaton.weightset().is_one(weight)))
    {
        return true;
    }
    let Some(empty) = automaton.find_label(&Label::empty()) else { return true };
    let mut reached = StateTable::default();
    for arc in automaton.initial_states().iter().flat_map(|&state| automaton.out_by(state, empty)) {
        reached.number(arc.target);
    }
    while let Some((_, state)) = reached.next_to_expand() {
        for arc in automaton.out_by(state, empty) {
            reached.number(arc.target);
        }
    }
    !reached.keys().iter().any(|&state| automaton.is_final(state))
}

/// It fails with the kind `NoStar` if the constant term has no star.
pub fn star(automaton: &Automaton, method: Method, control: &Control) -> Result<Automaton> {
    method.is_standard_for(&[automaton])?;
    let ws = automaton.weightset();
    let is_large = method != Method::Standard && automaton.arcs().len() > MOST_COPIED;
    let keeps_empty =
        is_large && automaton.label_use().has_empty && may_keep_empty_transitions(automaton);
    // Else the constant term must sit on the initial state, not at the end of empty transitions.
    let body = if automaton.label_use().has_empty && !keeps_empty {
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
    builder.reserve_transitions(body.arcs().len())?;
    // A copy of the start, which the final states enter.
    let joint = if is_linked(&body, &body, method) {
        Some((builder.label(&Label::empty()), builder.add_state()?))
    } else {
        None
    };
    let star_id = builder.weight(constant_star)?;
    for state in body.states() {
        let restart = if state == start {
            star_id
        } else {
            builder.product(body.final_id(state), star_id)?
        };
        if state != start {
            for arc in body.out(state) {
                builder.link(state, arc.label, arc.weight, arc.target)?;
            }
        }
        if restart == WeightId::ZERO {
            continue;
        }
        builder.link_final(state, restart)?;
        if let Some((empty, joint)) = joint {
            builder.link(state, empty, restart, joint)?;
            continue;
        }
        for arc in body.out(start) {
            let weight = builder.product(restart, arc.weight)?;
            builder.link(state, arc.label, weight, arc.target)?;
        }
    }
    if let Some((_, joint)) = joint {
        for arc in body.out(start) {
            builder.link(joint, arc.label, arc.weight, arc.target)?;
        }
    }
    builder.finish()
}
