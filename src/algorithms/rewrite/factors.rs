//! Automata of the prefixes, suffixes, factors and subwords of the accepted words. States that
//! become initial or final get the weight one; the others keep theirs. Cost: O(m).

use super::letterize::without_words;
use crate::algorithms::graph::{accessible_states, coaccessible_states};
use crate::automaton::{Automaton, Builder, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;
use crate::weight::Semiring;

fn require_cuts_at_states(automaton: &Automaton) -> Result<()> {
    automaton.labelset().require_in_step("taking prefixes, suffixes or factors")?;
    if automaton.label_use().has_words {
        refuse!(
            "prefixes, suffixes and factors end inside labels that are words: call letterize() first"
        );
    }
    Ok(())
}

/// Makes each coaccessible state final.
pub fn prefix(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    require_cuts_at_states(automaton)?;
    let is_coaccessible = coaccessible_states(automaton, control)?;
    let mut builder = Builder::copy_of(automaton, control)?;
    for state in automaton.states() {
        if is_coaccessible[state as usize] && !automaton.is_final(state) {
            builder.link_final(state, WeightId::ONE)?;
        }
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

/// Makes each accessible state initial.
pub fn suffix(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    require_cuts_at_states(automaton)?;
    let is_accessible = accessible_states(automaton, control)?;
    let mut builder = Builder::copy_of(automaton, control)?;
    for state in automaton.states() {
        let is_initial = automaton.initial_states().binary_search(&state).is_ok();
        if is_accessible[state as usize] && !is_initial {
            builder.add_initial(state, automaton.weightset().one());
        }
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

/// The suffixes of the prefixes.
pub fn factor(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    suffix(&prefix(automaton, control)?, control)
}

/// Doubles each letter with an empty transition of the same weight.
pub fn subword(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("subword")?;
    if !automaton.weightset().facts().sums_are_idempotent {
        automaton.require_named_letters("subword")?;
    }
    let automaton = &without_words(automaton, control)?;
    let mut builder = Builder::copy_of(automaton, control)?;
    builder.labelset = automaton.labelset().nullable();
    let empty = builder.label(&Label::empty());
    for (source, arc) in automaton.transitions().filter(|(_, arc)| arc.label != empty) {
        builder.link(source, empty, arc.weight, arc.target)?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}
