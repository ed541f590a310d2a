//! Automata whose sums are taken exactly, so that no result depends on how states are numbered.

use crate::algorithms::graph::is_sequential;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::weight::Semiring;

/// An automaton with the same congruences, over [`Weightset::with_exact_sums`]. Where no two
/// transitions can ever be added, that is the automaton itself.
pub(super) fn with_exact_sums(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if automaton.weightset().has_exact_sums() || is_sequential(automaton) {
        return Ok(automaton.clone());
    }
    over_exact_weightset(automaton, control)
}

fn over_exact_weightset(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let exact = ws.with_exact_sums();
    automaton.map_weights(exact.clone(), &|weight| ws.to_exact(&exact, weight), control)
}

/// The result of `add_up`, which may only add weights, with each of its sums rounded once.
pub(super) fn rounded_once(
    automaton: &Automaton,
    add_up: &dyn Fn(&Automaton) -> Result<Automaton>,
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.weightset();
    if !ws.facts().sums_round || (automaton.initial().len() <= 1 && is_sequential(automaton)) {
        return add_up(automaton);
    }
    let sums = add_up(&over_exact_weightset(automaton, control)?)?;
    sums.map_weights(ws.clone(), &|sum| ws.rounded_from(sums.weightset(), sum), control)
}
