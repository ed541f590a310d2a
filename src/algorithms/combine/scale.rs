//! A series times a weight. Cost: linear.

use super::Method;
use super::graft::Grafted;
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::refuse;
use crate::weight::{Semiring, Weight};

pub fn left_weight(
    weight: &Weight,
    automaton: &Automaton,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.weightset();
    let mut builder = Builder::like(automaton, control);
    if ws.is_zero(weight) {
        method.is_standard_for(&[automaton])?;
        let only = builder.add_state()?;
        builder.add_initial(only, ws.one());
        return builder.finish();
    }
    let graft = if method.is_standard_for(&[automaton])? {
        let start = builder.add_state()?;
        builder.add_initial(start, ws.one());
        let graft = Grafted::new(&mut builder, automaton, true)?;
        graft.enter_from(&mut builder, start, weight)?;
        graft
    } else {
        automaton
            .initial()
            .iter()
            .for_each(|(state, entry)| builder.add_initial(*state, ws.mul(weight, entry)));
        Grafted::new(&mut builder, automaton, false)?
    };
    let places: Vec<u32> = automaton
        .states()
        .map(|state| if state == graft.skipped { 0 } else { graft.place(state) })
        .collect();
    Ok(builder.finish()?.with_names(automaton.names().renumbered(
        &places,
        places.len(),
        control,
    )?))
}

pub fn right_weight(
    automaton: &Automaton,
    weight: &Weight,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    if automaton.weightset().is_zero(weight) {
        return left_weight(weight, automaton, method, control);
    }
    method.is_standard_for(&[automaton])?;
    let mut builder = Builder::with_graph_of(automaton, control)?;
    builder.copy_initial(automaton, 0);
    automaton.finals().try_for_each(|(state, exit)| {
        builder.add_final(state, &automaton.weightset().mul(exit, weight))
    })?;
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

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
