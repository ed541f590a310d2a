//! The words vu such that uv is accepted. Cost: n copies of the automaton, twice.

use super::letterize;
use crate::automaton::{Automaton, Builder, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;
use crate::weight::Semiring;

pub fn conjugate(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("conjugate")?;
    if !automaton.weightset().is_boolean() {
        refuse!(
            "conjugate needs Boolean weights: over {} it would count some cuts twice",
            automaton.weightset().name()
        );
    }
    let has_words = automaton.uses_label(|label| label.len() > 1);
    let automaton = &if has_words { letterize(automaton, control)? } else { automaton.clone() };
    let mut builder = Builder::copy_of(automaton, control)?;
    builder.labelset = automaton.labelset().nullable();
    let empty = builder.label(&Label::empty());
    for cut in automaton.states() {
        let (first, second) = (builder.insert(automaton)?, builder.insert(automaton)?);
        builder.add_initial(first + cut, automaton.weightset().one());
        builder.link_final(second + cut, WeightId::ONE)?;
        control.tick(automaton.state_count())?;
        for (end, start) in automaton
            .final_states()
            .flat_map(|end| automaton.initial_states().iter().map(move |s| (end, s)))
        {
            builder.link(first + end, empty, WeightId::ONE, second + start)?;
        }
    }
    builder.finish()
}
