//! Transitions that read a word become chains that read its letters. Cost: linear in the result.

use super::proper;
use crate::algorithms::graph::trim;
use crate::automaton::{Automaton, Builder, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label};

/// An equivalent automaton whose labels are letters or empty. The first transition of each chain
/// has the weight.
pub fn letterize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if automaton.labelset().kind() != Kind::Words {
        return Ok(automaton.clone());
    }
    let labelset = automaton.labelset().with_kind(Kind::Words).with_kind(Kind::Nullable);
    let mut builder = Builder::with_weights_of(automaton, labelset, control);
    builder.add_states(automaton.state_count())?;
    builder.copy_initial(automaton, 0);
    builder.copy_finals(automaton, 0)?;
    for (mut source, arc) in automaton.transitions() {
        let word = automaton.label(arc.label);
        let (leading, last) = word.0.split_at(word.len().saturating_sub(1));
        let mut weight = arc.weight;
        for letter in leading {
            let label = builder.label(&letter.clone().into());
            let next = builder.add_state()?;
            builder.link(source, label, weight, next)?;
            weight = WeightId::ONE;
            source = next;
        }
        let label = builder.label(&last.iter().cloned().collect::<Label>());
        builder.link(source, label, weight, arc.target)?;
    }
    builder.finish()
}

/// [`letterize`], unless no transition reads more than one letter: the context then stays too.
pub(super) fn without_words(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if automaton.uses_label(|label| label.len() > 1) {
        letterize(automaton, control)
    } else {
        Ok(automaton.clone())
    }
}

/// An equivalent automaton over the letters alone.
pub fn realtime(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    proper(&letterize(automaton, control)?, true, control)
}

/// The useful part of [`realtime`], on which most questions about a series are answered.
pub fn trim_realtime(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    trim(&realtime(automaton, control)?, control)
}

/// An equivalent automaton in the same context, whose transitions each read one letter.
pub fn with_letters(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if !automaton.uses_label(|label| label.len() != 1) {
        return Ok(automaton.clone());
    }
    Ok(realtime(automaton, control)?.with_labelset(automaton.labelset().clone()))
}

/// `automaton` as it is if each transition reads one letter, and else an equivalent one over the
/// letters alone. It keeps all the states, so that their numbers mean the same.
pub fn realtime_if_needed(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if !automaton.uses_label(|label| label.len() != 1) {
        return Ok(automaton.clone());
    }
    proper(&letterize(automaton, control)?, false, control)
}
