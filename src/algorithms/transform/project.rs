//! Keeping and reordering tapes. Transitions that become parallel add up. Cost: linear.

use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;

pub fn project(automaton: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    let labelset = automaton.labelset().project(tapes)?;
    let keep = |letter: &Letter| {
        Letter::tuple(tapes.iter().map(|&tape| letter.tapes()[tape].clone()).collect())
    };
    automaton.map_labels(labelset, &|label| label.0.iter().map(keep).collect(), control)
}
