//! One initial state, of weight one, that no transition enters. Cost: linear.

use crate::algorithms::graph::{filter, is_standard};
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::weight::Semiring;

/// Former initial states that nothing enters are removed.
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
    let mut kept = vec![true; builder.state_count()];
    for (state, weight) in automaton.initial() {
        kept[*state as usize] = false;
        automaton.out(*state).iter().try_for_each(|arc| {
            builder.add(start, arc.label, ws.mul(weight, automaton.weight(arc.weight)), arc.target)
        })?;
    }
    automaton.arcs().iter().for_each(|arc| kept[arc.target as usize] = true);
    filter(&builder.finish()?, &|state| kept[state as usize], control)
}
