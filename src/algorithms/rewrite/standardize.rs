//! One initial state, of weight one, that no transition enters. It takes on the transitions and the
//! final weights of the former initial states, times their initial weights. Cost: O(m).

use crate::algorithms::graph::{Selection, is_standard};
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::weight::Semiring;

/// An equivalent standard automaton. Former initial states that nothing enters are removed.
pub fn standardize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if is_standard(automaton) {
        return Ok(automaton.clone());
    }
    let ws = automaton.weightset();
    let mut builder = Builder::with_graph_of(automaton, control)?;
    builder.copy_finals(automaton, 0)?;
    let start = builder.add_state()?;
    builder.add_initial(start, ws.one());
    builder.add_final(start, &automaton.output(automaton.initial()))?;
    let mut is_kept = vec![true; builder.state_count()];
    for (state, weight) in automaton.initial() {
        is_kept[*state as usize] = false;
        for arc in automaton.out(*state) {
            builder.add(
                start,
                arc.label,
                ws.mul(weight, automaton.weight(arc.weight)),
                arc.target,
            )?;
        }
    }
    for arc in automaton.arcs() {
        is_kept[arc.target as usize] = true;
    }
    Selection::of(is_kept).apply(&builder.finish()?, control)
}
