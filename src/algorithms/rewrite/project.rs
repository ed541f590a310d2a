//! Keeping and reordering tapes. Transitions that become parallel add up. Cost: linear.

use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;

pub fn project(automaton: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    let labelset = automaton.labelset().project(tapes)?;
    automaton.map_labels(labelset, &|label| label.project(tapes.iter().copied()), control)
}
