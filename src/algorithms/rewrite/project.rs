//! Keeping and reordering tapes. Transitions that become parallel add up. Cost: O(m).

use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::weight::Semiring;

/// The automaton on these `tapes`, in this order.
pub fn project(automaton: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    let labelset = automaton.labelset().project(tapes)?;
    if automaton.label_use().has_other {
        let drops_a_free_letter = |label: &Label| {
            (0..2).any(|tape| {
                !tapes.contains(&tape) && label.tape(tape).any(|x| *x == Letter::Unknown)
            })
        };
        let is_infinite_sum = !automaton.weightset().facts().sums_are_idempotent
            && automaton.uses_label(drops_a_free_letter);
        if is_infinite_sum || !matches!(tapes, [_] | [0, 1] | [1, 0]) {
            automaton.require_named_letters("this projection")?;
        }
    }
    automaton.map_labels(labelset, &|label| label.project(tapes.iter().copied()), control)
}
