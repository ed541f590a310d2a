//! Keeping and reordering tapes. Transitions that become parallel add up. Cost: O(m).

use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;

/// The automaton on these `tapes`, in this order.
pub fn project(automaton: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    let labelset = automaton.labelset().project(tapes)?;
    automaton.map_labels(labelset, &|label| label.project(tapes.iter().copied()), control)
}
