//! The universal automaton of a language, into which all its automata map (Lombardy and Sakarovitch,
//! "The universal automaton", 2008).
//!
//! Start from a deterministic automaton. For a word, take the set of the states that accept it. The
//! states of the result are the non-empty intersections of such sets. A letter leads from one to each
//! that holds its whole image. Cost: quadratic in the states, which may be doubly exponentially many.

use super::{Subsets, determinize};
use crate::algorithms::graph::is_deterministic;
use crate::algorithms::search::{Discovered, expand_all};
use crate::automaton::{Automaton, Builder, StateId, WeightId};
use crate::collections::ListInterner;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::refuse;
use crate::weight::Semiring;

/// That automaton, for Boolean weights.
pub fn universal(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    automaton.labelset().require_in_step("universal")?;
    automaton.labelset().require_listable_letters("universal")?;
    if !ws.is_boolean() {
        refuse!("universal needs Boolean weights, not {}", ws.name());
    }
    let automaton = &if is_deterministic(automaton) {
        automaton.clone()
    } else {
        determinize(automaton, control)?
    };
    let mut builder = Builder::like(automaton, control);
    let mut sets = accepting_sets(automaton, control)?;
    let generators = 0..sets.state_count() as u32;
    expand_all(&mut sets, &mut builder, |sets, set, _| {
        for generator in generators.clone() {
            let members = sets.lists.get(set);
            control.tick(8 * members.len())?;
            let is_shared = |state: &&StateId| holds(sets.lists.get(generator), **state);
            let intersection = Vec::from_iter(members.iter().filter(is_shared).copied());
            if !intersection.is_empty() {
                sets.intern(&intersection)?;
            }
        }
        control.check(Limit::MatrixEntries, sets.lists.item_count())?;
        let is_final = sets.lists.get(set).iter().all(|&state| automaton.is_final(state));
        Ok(if is_final { WeightId::ONE } else { WeightId::ZERO })
    })?;

    let all_sets = 0..sets.state_count() as StateId;
    for source in all_sets.clone() {
        let members = sets.lists.get(source);
        if automaton.initial_states().iter().any(|&state| holds(members, state)) {
            builder.add_initial(source, ws.one());
        }
        for label in automaton.out(members[0]).iter().map(|arc| arc.label) {
            let step =
                |&state: &StateId| automaton.out_by(state, label).first().map(|arc| arc.target);
            let Some(image) = members.iter().map(step).collect::<Option<Vec<_>>>() else {
                continue;
            };
            control.tick(all_sets.len() * image.len())?;
            for target in all_sets.clone() {
                if image.iter().all(|&state| holds(sets.lists.get(target), state)) {
                    builder.link(source, label, WeightId::ONE, target)?;
                }
            }
        }
    }
    builder.finish()
}

fn holds(set: &[StateId], state: StateId) -> bool {
    set.binary_search(&state).is_ok()
}

/// For each word, the states that accept it, if any do: the subsets of the transpose.
fn accepting_sets(automaton: &Automaton, control: &Control) -> Result<ListInterner<StateId>> {
    let mirror = automaton.transpose(control)?;
    let mut subsets = Subsets::new(&mirror, control);
    if !mirror.initial().is_empty() {
        subsets.sets.intern(mirror.initial_states())?;
    }
    let mut successors = Vec::new();
    let mut set = 0;
    while (set as usize) < subsets.sets.state_count() {
        subsets.successors(set, &mut successors, control)?;
        set += 1;
    }
    Ok(subsets.sets)
}
