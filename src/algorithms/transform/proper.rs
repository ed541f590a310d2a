//! Removal of empty transitions: each state takes on what it reaches by them.
//! Cost: the size of the result if they form no cycle; at worst cubic.

use super::filter;
use crate::algorithms::elimination::Weights;
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::invalid;
use crate::label::Label;
use crate::weight::Semiring;

/// With `prune`, the states that only empty transitions entered are removed.
pub fn proper(automaton: &Automaton, prune: bool, control: &Control) -> Result<Automaton> {
    let automaton = automaton.clone().with_labelset(automaton.labelset().proper());
    let Some(empty) =
        automaton.find_label(&Label::empty()).filter(|_| automaton.uses_label(Label::is_empty))
    else {
        return Ok(automaton);
    };
    let (ws, count) = (automaton.weightset(), automaton.state_count() as u32);
    let (mut edges, mut kept) = (Vec::new(), vec![true; count as usize]);
    for state in automaton.states() {
        let silent = automaton.out_by(state, empty);
        edges.extend(
            silent.iter().map(|arc| (state, arc.target, automaton.weight(arc.weight).clone())),
        );
        silent.iter().for_each(|arc| kept[arc.target as usize] = !prune);
        // The exit `count + state` stands for everything else that the state does.
        if automaton.is_final(state) || silent.len() < automaton.out(state).len() {
            edges.push((state, count + state, ws.one()));
        }
    }
    let closure =
        Weights(ws, control).solve(count as usize, &edges).map_err(|error| match error {
            Error::Invalid(why) => invalid!(
                "the automaton is not valid: it has a cycle of empty transitions, and {why}"
            ),
            other => other,
        })?;
    automaton
        .arcs()
        .iter()
        .filter(|arc| arc.label != empty)
        .for_each(|arc| kept[arc.target as usize] = true);
    automaton.initial().iter().for_each(|(state, _)| kept[*state as usize] = true);
    let mut builder = Builder::like(&automaton, control);
    builder.add_states(count as usize)?;
    builder.copy_initial(&automaton, 0);
    for source in automaton.states().filter(|&state| kept[state as usize]) {
        for (exit, factor) in &closure[source as usize] {
            let factor = builder.weight(factor.clone())?;
            let output = builder.product(factor, automaton.final_id(exit - count))?;
            builder.link_final(source, output)?;
            for arc in automaton.out(exit - count).iter().filter(|arc| arc.label != empty) {
                let weight = builder.product(factor, arc.weight)?;
                builder.link(source, arc.label, weight, arc.target)?;
            }
        }
    }
    filter(
        &builder.finish()?.with_names(automaton.names().clone()),
        &|state| kept[state as usize],
        control,
    )
}

/// Whether every cycle of empty transitions has a star.
pub fn is_valid(automaton: &Automaton, control: &Control) -> Result<bool> {
    match proper(automaton, true, control) {
        Err(Error::Invalid(_)) => Ok(false),
        other => other.map(|_| true),
    }
}
