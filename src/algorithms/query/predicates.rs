//! Structural properties and counts. Cost: linear, except for validity and ambiguity.

use crate::algorithms::transform::{
    accessible_states, coaccessible_states, components, proper, useful_states,
};
use crate::automaton::{Automaton, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::weight::Semiring;

fn reads_letters<S: Semiring>(automaton: &Automaton<S>) -> bool {
    !automaton.uses_label(|label| label.len() != 1)
}

fn has_no_choice<S: Semiring>(automaton: &Automaton<S>, state: StateId) -> bool {
    automaton.out(state).windows(2).all(|pair| pair[0].label != pair[1].label)
}

/// No state has two transitions with one label, whatever the labels and the initial states.
pub fn is_sequential<S: Semiring>(automaton: &Automaton<S>) -> bool {
    automaton.states().all(|state| has_no_choice(automaton, state))
}

pub fn is_deterministic<S: Semiring>(automaton: &Automaton<S>) -> bool {
    automaton.initial().len() <= 1 && reads_letters(automaton) && is_sequential(automaton)
}

pub fn is_complete<S: Semiring>(automaton: &Automaton<S>) -> bool {
    let letters = automaton.labelset().letter_count();
    !automaton.initial().is_empty()
        && reads_letters(automaton)
        && automaton.states().all(|state| automaton.runs(state).count() == letters)
}

pub fn is_standard<S: Semiring>(automaton: &Automaton<S>) -> bool {
    matches!(automaton.initial(), [(start, weight)]
        if automaton.weightset().is_one(weight) && automaton.arcs().iter().all(|arc| arc.target != *start))
}

fn is_costandard<S: Semiring>(automaton: &Automaton<S>) -> bool {
    matches!(automaton.finals().take(2).collect::<Vec<_>>()[..], [(end, weight)]
        if automaton.weightset().is_one(weight) && automaton.out(end).is_empty())
}

/// Answers `is_NAME`.
pub fn has_property<S: Semiring>(
    automaton: &Automaton<S>,
    name: &str,
    control: &Control,
) -> Result<bool> {
    Ok(match name {
        "accessible" => !accessible_states(automaton, control)?.contains(&false),
        "ambiguous" => super::ambiguous_word(automaton, control)?.is_some(),
        "coaccessible" => !coaccessible_states(automaton, control)?.contains(&false),
        "codeterministic" => is_deterministic(&automaton.transpose(control)?),
        "complete" => is_complete(automaton),
        "costandard" => is_costandard(automaton),
        "deterministic" => is_deterministic(automaton),
        "empty" => automaton.state_count() == 0,
        "letterized" => !automaton.uses_label(|label| label.len() > 1),
        "normalized" => is_standard(automaton) && is_costandard(automaton),
        "proper" => !automaton.uses_label(Label::is_empty),
        "realtime" => reads_letters(automaton),
        "standard" => is_standard(automaton),
        "trim" => !useful_states(automaton, control)?.contains(&false),
        "useless" => !useful_states(automaton, control)?.contains(&true),
        "valid" => match proper(automaton, true, control) {
            Err(Error::Invalid(_)) => false,
            other => other.map(|_| true)?,
        },
        _ => bail!("unknown property '{name}'"),
    })
}

/// Answers `number of NAME`.
pub fn counts<S: Semiring>(
    automaton: &Automaton<S>,
    name: &str,
    control: &Control,
) -> Result<usize> {
    let marked = |marks: Vec<bool>| marks.into_iter().filter(|&mark| mark).count();
    let without_choice = |automaton: &Automaton<S>| {
        automaton.states().filter(|&state| has_no_choice(automaton, state)).count()
    };
    Ok(match name {
        "accessible states" => marked(accessible_states(automaton, control)?),
        "coaccessible states" => marked(coaccessible_states(automaton, control)?),
        "codeterministic states" => without_choice(&automaton.transpose(control)?),
        "deterministic states" => without_choice(automaton),
        "final states" => automaton.finals().count(),
        "initial states" => automaton.initial().len(),
        "spontaneous transitions" => {
            automaton.arcs().iter().filter(|arc| automaton.label(arc.label).is_empty()).count()
        }
        "states" => automaton.state_count(),
        "strongly connected components" => components(automaton, control)?.len(),
        "transitions" => automaton.arcs().len(),
        "useful states" => marked(useful_states(automaton, control)?),
        _ => bail!("unknown count '{name}'"),
    })
}
