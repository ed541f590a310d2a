//! The universal automaton of a language, into which all its automata map (Lombardy and
//! Sakarovitch). Cost: quadratic in its states, which may be doubly exponentially many.

use super::{Subsets, determinize};
use crate::algorithms::graph::is_deterministic;
use crate::automaton::{Automaton, Builder, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::refuse;
use crate::weight::Semiring;

pub fn universal(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("universal")?;
    if !automaton.weightset().is_boolean() {
        refuse!("universal needs Boolean weights, not {}", automaton.weightset().name());
    }
    let automaton = &if is_deterministic(automaton) {
        automaton.clone()
    } else {
        determinize(automaton, false, control)?.0
    };
    let (mirror, mut builder) = (automaton.transpose(control)?, Builder::like(automaton, control));
    let (mut subsets, mut successors, mut generators) = (Subsets::new(&mirror), Vec::new(), 0);
    if !mirror.initial().is_empty() {
        subsets.sets.intern(mirror.initial_states())?;
    }
    while (generators as usize) < subsets.sets.lists.len() {
        subsets.successors(generators, &mut successors, control)?;
        generators += 1;
    }
    let (mut sets, holds) =
        (subsets.sets, |set: &[StateId], state: &StateId| set.binary_search(state).is_ok());
    while builder.state_count() < sets.lists.len() {
        let set = builder.add_state()?;
        for generator in 0..generators {
            control.tick(8 * sets.lists.get(set).len())?;
            let shared = Vec::from_iter(
                sets.lists.get(set).iter().copied().filter(|q| holds(sets.lists.get(generator), q)),
            );
            if !shared.is_empty() {
                sets.intern(&shared)?;
            }
        }
        control.check(Limit::MatrixEntries, sets.lists.item_count())?;
    }
    for source in 0..sets.lists.len() as StateId {
        let members = sets.lists.get(source);
        if automaton.initial_states().iter().any(|state| holds(members, state)) {
            builder.add_initial(source, automaton.weightset().one());
        }
        if members.iter().all(|&state| automaton.is_final(state)) {
            builder.link_final(source, WeightId::ONE)?;
        }
        for label in automaton.out(members[0]).iter().map(|arc| arc.label) {
            let image = members
                .iter()
                .map(|&state| automaton.out_by(state, label).first().map(|arc| arc.target));
            let Some(image) = image.collect::<Option<Vec<_>>>() else { continue };
            control.tick(sets.lists.len() * image.len())?;
            for target in (0..sets.lists.len() as StateId)
                .filter(|&set| image.iter().all(|q| holds(sets.lists.get(set), q)))
            {
                builder.link(source, label, WeightId::ONE, target)?;
            }
        }
    }
    builder.finish()
}
