//! Transitions that read a word become chains that read its letters. Cost: linear in the result.

use super::proper;
use crate::algorithms::graph::trim;
use crate::automaton::{Automaton, Builder, Graph, WeightId};
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::{Kind, Label};
use crate::limits::Limit;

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
    if automaton.label_use().has_words {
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
    if automaton.label_use().are_letters() {
        return Ok(automaton.clone());
    }
    Ok(realtime(automaton, control)?.with_labelset(automaton.labelset().clone()))
}

/// Up to so many transitions, removing the empty ones costs at worst a few milliseconds. It changes the automaton
/// of a product, and not its series.
const MOST_REMOVED_UNASKED: usize = 500;

/// Whether an operation should go through the empty transitions of `automaton`. Without them, a back-off model
/// has the square of its size.
pub fn keeps_empty_transitions(automaton: &Graph) -> bool {
    automaton.arcs().len() > MOST_REMOVED_UNASKED && automaton.label_use().has_empty
}

/// [`with_letters`], for reading so many `letters`; or `None` if they are better read through the empty transitions:
/// where they are few, or the result would be many times as large.
pub fn with_letters_for(
    automaton: &Automaton,
    letters: usize,
    control: &Control,
) -> Result<Option<Automaton>> {
    if !keeps_empty_transitions(automaton) {
        return with_letters(automaton, control).map(Some);
    }
    if letters < automaton.arcs().len() {
        return Ok(None);
    }
    let room = 4 * automaton.arcs().len() + letters;
    let modest = &control.within(Limit::Transitions, room).within(Limit::MatrixEntries, 8 * room);
    unless(&[ErrorKind::Limit], with_letters(automaton, modest))
}

/// `automaton` as it is if each transition reads one letter, and else an equivalent one over the
/// letters alone. It keeps all the states, so that their numbers mean the same.
pub fn realtime_if_needed(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if automaton.label_use().are_letters() {
        return Ok(automaton.clone());
    }
    proper(&letterize(automaton, control)?, false, control)
}
