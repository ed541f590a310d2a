//! The conjugates of a language: the words vu such that uv is accepted.
//!
//! For each state at which the word may be cut, one copy of the automaton reads v from that state to
//! a final one, and a second reads u from an initial state back to it. Cost: O(n m).

use super::letterize::without_words;
use crate::automaton::{Automaton, Builder, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;
use crate::weight::Semiring;

/// An automaton of those words, with empty transitions.
pub fn conjugate(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    automaton.labelset().require_in_step("conjugate")?;
    if !ws.is_boolean() {
        refuse!(
            "conjugate needs Boolean weights: over {} it would count some cuts twice",
            ws.name()
        );
    }
    let automaton = &without_words(automaton, control)?;
    let mut builder = Builder::copy_of(automaton, control)?;
    builder.labelset = automaton.labelset().nullable();
    let empty = builder.label(&Label::empty());
    for cut in automaton.states() {
        control.tick(automaton.state_count())?;
        let first_copy = builder.insert(automaton)?;
        let second_copy = builder.insert(automaton)?;
        builder.add_initial(first_copy + cut, ws.one());
        builder.link_final(second_copy + cut, WeightId::ONE)?;
        for end in automaton.final_states() {
            for start in automaton.initial_states() {
                builder.link(first_copy + end, empty, WeightId::ONE, second_copy + start)?;
            }
        }
    }
    builder.finish()
}
