//! The automaton of all the unordered pairs of states, reachable or not. A word merges two states
//! if it leads their pair to a pair of equal states. Cost: O(m^2).

use super::merging_words::unordered_pairs;
use super::synchronizing::require_synchronizable_labels;
use crate::algorithms::search::matching_items;
use crate::automaton::{Automaton, Builder, Names, StateId, Transition, WeightId};
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::Result;
use crate::room::reserve;

/// That automaton. The pairs of equal states come first: they are one state, or with `keep_states`
/// those of the input.
pub fn pair_automaton(
    automaton: &Automaton,
    keep_states: bool,
    control: &Control,
) -> Result<Automaton> {
    require_synchronizable_labels(automaton)?;
    let count = automaton.state_count();
    let merged_count = if keep_states { count } else { 1 };
    let mut builder = Builder::like(automaton, control);
    builder.add_states(merged_count + count * count.saturating_sub(1) / 2)?;
    let states = Vec::from_iter(automaton.states());
    let merged = (0..merged_count as StateId).map(|state| [state; 2]);
    let mut pairs = Vec::new();
    reserve(&mut pairs, builder.state_count())?;
    for pair in merged.chain(unordered_pairs(&states)) {
        control.tick(1)?;
        pairs.push(pair);
    }
    // The place of a pair in that list.
    let number = |p: StateId, q: StateId| {
        if p == q {
            return if keep_states { p } else { 0 };
        }
        let low = p.min(q) as usize;
        let high = p.max(q) as usize;
        (merged_count + low * (2 * count - low - 1) / 2 + high - low - 1) as StateId
    };

    let letters = automaton.labelset().letters(control)?;
    let label = |arc: &Transition| arc.label;
    for (&[p, q], source) in pairs.iter().zip(0..) {
        let mut arcs = Vec::new();
        if p == q && !keep_states {
            arcs.extend(letters.iter().map(|letter| (builder.label(letter), source)));
        } else {
            control.tick(8 * automaton.out(p).len())?;
            let moves = matching_items(automaton.out(p), label, automaton.out(q), label);
            arcs.extend(moves.map(|(a, b)| (a.label, number(a.target, b.target))));
        }
        sort_by(&mut arcs, Ord::cmp);
        arcs.dedup();
        for (label, target) in arcs {
            builder.link(source, label, WeightId::ONE, target)?;
        }
    }
    let inner = automaton.names().clone();
    let name = move |state: StateId, style| match pairs[state as usize] {
        _ if state == 0 && !keep_states => "0".to_owned(),
        [p, q] if p == q => inner.name(p, style),
        [p, q] => format!("{}, {}", inner.part(p, style), inner.part(q, style)),
    };
    Ok(builder.finish()?.with_names(Names::computed([automaton.names()], name)))
}
