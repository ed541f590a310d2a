//! When a star or a concatenation links its parts by empty transitions. Without them, each final state takes
//! on each transition of the start: for a word list, the square of its size.

use super::Method;
use crate::automaton::Automaton;

/// Up to so many transitions, or as many as the operands have, the result gets no empty one. It changes the
/// automaton, and not the series.
pub(super) const MOST_COPIED: usize = 2000;

/// Whether the final states of `left` reach the start of `right` by empty transitions.
pub(super) fn is_linked(left: &Automaton, right: &Automaton, method: Method) -> bool {
    let starts: usize = right.initial_states().iter().map(|&state| right.out(state).len()).sum();
    let copies = left.final_states().count().saturating_mul(starts);
    method != Method::Standard
        && left.labelset().has_empty()
        && copies > MOST_COPIED.max(left.arcs().len() + right.arcs().len())
}
