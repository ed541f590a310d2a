//! One step of state elimination, as it is shown to a class: each path through a state becomes a
//! transition, with the star of its loop in the middle. Cost: O(m), plus the transitions made.

use std::collections::BTreeMap;

use crate::automaton::{Automaton, Builder, NONE, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::text::Style;
use crate::weight::{Semiring, Weight};
use crate::{bail, refuse};

/// The source of initial arrows and the target of final ones.
const OUTSIDE: StateId = NONE;

/// The weight of the arrow from a source to a target.
type Arrows = BTreeMap<(StateId, StateId), Weight>;

/// The automaton without `state`; without one, the state with the fewest paths through it goes.
/// The others keep their numbers as names. All labels must be empty.
pub fn eliminate_state(
    automaton: &Automaton,
    state: Option<StateId>,
    control: &Control,
) -> Result<Automaton> {
    if automaton.uses_label(|label| !label.is_empty()) {
        refuse!("eliminate_state needs an automaton whose labels are all empty: call lift() first");
    }
    let ws = automaton.weightset();
    let count = automaton.state_count() as StateId - u32::from(automaton.has_bypass());
    let mut arrows = arrows_of(automaton, count, control)?;
    let gone = state.or_else(|| cheapest_state(&arrows, count));
    let Some(gone) = gone.filter(|&state| state < count) else {
        bail!("there is no such state to eliminate, among {count} states")
    };
    let star = arrows.remove(&(gone, gone)).map_or(Ok(ws.one()), |cycle| ws.try_star(&cycle))?;
    let (through, mut arrows): (Arrows, Arrows) =
        arrows.into_iter().partition(|((source, target), _)| *source == gone || *target == gone);
    for ((source, _), entering) in through.iter().filter(|((_, target), _)| *target == gone) {
        for ((_, target), leaving) in through.range((gone, 0)..=(gone, OUTSIDE)) {
            let sum = arrows.entry((*source, *target)).or_insert_with(|| ws.zero());
            ws.add_product(sum, &ws.mul(entering, &star), leaving);
            control.tick(16 * ws.cost(sum))?;
        }
    }

    let bypass = arrows.remove(&(OUTSIDE, OUTSIDE)).filter(|weight| !ws.is_zero(weight));
    let number = |state: StateId| state - u32::from(state > gone);
    let mut builder = Builder::like(automaton, control);
    let empty = builder.label(&Label::empty());
    builder.add_states(count as usize - 1)?;
    for (ends, weight) in arrows {
        match ends {
            (OUTSIDE, target) => builder.add_initial(number(target), weight),
            (source, OUTSIDE) => builder.add_final(number(source), &weight)?,
            (source, target) => builder.add(number(source), empty, weight, number(target))?,
        }
    }
    let kept = (0..count).filter(|&state| state != gone);
    let mut names = Vec::from_iter(kept.map(|state| automaton.names().name(state, Style::Text)));
    if let Some(weight) = &bypass {
        let last = builder.add_state()?;
        builder.add_initial(last, weight.clone());
        builder.link_final(last, WeightId::ONE)?;
        names.push("$".to_owned());
    }
    Ok(builder.finish()?.with_names(Names::from_texts(names)).with_bypass(bypass.is_some()))
}

/// The arrows among the first `count` states and the outside. A further state is the bypass.
fn arrows_of(automaton: &Automaton, count: StateId, control: &Control) -> Result<Arrows> {
    let mut arrows = Arrows::new();
    for (target, weight) in automaton.initial() {
        let target = if *target == count { OUTSIDE } else { *target };
        arrows.insert((OUTSIDE, target), weight.clone());
    }
    for (source, weight) in automaton.finals().filter(|(source, _)| *source < count) {
        arrows.insert((source, OUTSIDE), weight.clone());
    }
    for (source, arc) in automaton.transitions() {
        control.tick(16)?;
        arrows.insert((source, arc.target), automaton.weight(arc.weight).clone());
    }
    Ok(arrows)
}

fn cheapest_state(arrows: &Arrows, count: StateId) -> Option<StateId> {
    let mut entering = vec![0usize; count as usize];
    let mut leaving = vec![0usize; count as usize];
    for &(source, target) in arrows.keys() {
        if target != OUTSIDE {
            entering[target as usize] += 1;
        }
        if source != OUTSIDE && source != target {
            leaving[source as usize] += 1;
        }
    }
    (0..count).min_by_key(|&state| {
        let paths = entering[state as usize] * leaving[state as usize];
        (paths, arrows.contains_key(&(state, state)))
    })
}
