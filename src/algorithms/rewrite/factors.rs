//! Automata of the prefixes, suffixes, factors and subwords of the accepted words. States that
//! become initial or final get the weight one; the others keep theirs. Cost: linear.

use super::letterize;
use crate::algorithms::graph::{accessible_states, coaccessible_states};
use crate::automaton::{Automaton, Builder};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::Semiring;

fn open_ends(
    automaton: &Automaton,
    entries: &[bool],
    exits: &[bool],
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step("taking prefixes, suffixes or factors")?;
    if automaton.uses_label(|label| label.len() > 1) {
        bail!(
            "prefixes, suffixes and factors end inside labels that are words: call letterize() first"
        );
    }
    let (mut builder, one) = (Builder::copy_of(automaton, control)?, automaton.weightset().one());
    for state in automaton.states() {
        let is_initial =
            || automaton.initial().binary_search_by_key(&state, |entry| entry.0).is_ok();
        if entries.get(state as usize) == Some(&true) && !is_initial() {
            builder.add_initial(state, one.clone());
        }
        if exits.get(state as usize) == Some(&true) && !automaton.is_final(state) {
            builder.add_final(state, &one)?;
        }
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

pub fn prefix(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    open_ends(automaton, &[], &coaccessible_states(automaton, control)?, control)
}

pub fn suffix(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    open_ends(automaton, &accessible_states(automaton, control)?, &[], control)
}

pub fn factor(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    suffix(&prefix(automaton, control)?, control)
}

/// Doubles each letter with an empty transition of the same weight.
pub fn subword(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("subword")?;
    let automaton = &if automaton.uses_label(|label| label.len() > 1) {
        letterize(automaton, control)?
    } else {
        automaton.clone()
    };
    let mut builder = Builder::copy_of(automaton, control)?;
    builder.labelset = automaton.labelset().nullable();
    let empty = builder.label(&Label::empty());
    for (source, arc) in automaton.transitions().filter(|(_, arc)| arc.label != empty) {
        builder.link(source, empty, arc.weight, arc.target)?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}
