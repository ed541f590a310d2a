//! A series times a weight. It goes on the initial weights, on the transitions that leave the start
//! of a standard automaton, or on the final weights. Cost: O(m).

use super::Method;
use super::graft::Grafted;
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::refuse;
use crate::weight::{Semiring, Weight};

/// `weight` times the series.
pub fn left_weight(
    weight: &Weight,
    automaton: &Automaton,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.weightset();
    let is_standard = method.is_standard_for(&[automaton])?;
    let mut builder = Builder::like(automaton, control);
    if ws.is_zero(weight) {
        let only = builder.add_state()?;
        builder.add_initial(only, ws.one());
        return builder.finish();
    }
    let graft = if is_standard {
        let start = builder.add_state()?;
        builder.add_initial(start, ws.one());
        let graft = Grafted::new(&mut builder, automaton, true)?;
        graft.enter_from(&mut builder, start, weight)?;
        graft
    } else {
        for (state, initial) in automaton.initial() {
            builder.add_initial(*state, ws.mul(weight, initial));
        }
        Grafted::new(&mut builder, automaton, false)?
    };
    let place = |state| if state == graft.skipped { 0 } else { graft.place(state) };
    let places = Vec::from_iter(automaton.states().map(place));
    let names = automaton.names().renumbered(&places, places.len(), control)?;
    Ok(builder.finish()?.with_names(names))
}

/// The series times `weight`.
pub fn right_weight(
    automaton: &Automaton,
    weight: &Weight,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.weightset();
    if ws.is_zero(weight) {
        return left_weight(weight, automaton, method, control);
    }
    method.is_standard_for(&[automaton])?;
    let mut builder = Builder::with_graph_of(automaton, control)?;
    builder.copy_initial(automaton, 0);
    for (state, final_weight) in automaton.finals() {
        builder.add_final(state, &ws.mul(final_weight, weight))?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

/// The opposite of the series.
pub fn negate(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let Some(minus_one) = ws.minus_one() else {
        refuse!(
            "{} has no subtraction; difference(), or %, removes the words of another automaton",
            ws.name()
        )
    };
    left_weight(&minus_one, automaton, Method::Auto, control)
}
