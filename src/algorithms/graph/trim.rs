//! The accessible, coaccessible and useful states, and the part of an automaton on some states.
//! Cost: linear.

use crate::automaton::{Automaton, Builder, Graph, NONE, Names, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::weight::Semiring;

/// Breadth first: the loads of a wide frontier overlap, where a depth-first walk waits for each.
fn reach<I: Iterator<Item = StateId>>(
    count: usize,
    starts: impl Iterator<Item = StateId>,
    neighbours: impl Fn(StateId) -> I,
    control: &Control,
) -> Result<Vec<bool>> {
    let mut seen = vec![false; count];
    let mut queue: std::collections::VecDeque<StateId> =
        starts.inspect(|&state| seen[state as usize] = true).collect();
    while let Some(state) = queue.pop_front() {
        control.tick(4)?;
        for next in neighbours(state) {
            if !std::mem::replace(&mut seen[next as usize], true) {
                queue.push_back(next);
            }
        }
    }
    Ok(seen)
}

pub fn accessible_states(automaton: &Graph, control: &Control) -> Result<Vec<bool>> {
    let starts = automaton.initial_states().iter().copied();
    reach(
        automaton.state_count(),
        starts,
        |state| automaton.out(state).iter().map(|arc| arc.target),
        control,
    )
}

pub fn coaccessible_states(automaton: &Graph, control: &Control) -> Result<Vec<bool>> {
    // Two sweeps settle most automata, and cost less than reversing the arrows.
    let mut seen: Vec<bool> = automaton.states().map(|state| automaton.is_final(state)).collect();
    for state in automaton.states().rev().chain(automaton.states()) {
        if !seen[state as usize] {
            control.tick(1)?;
            seen[state as usize] = automaton.out(state).iter().any(|arc| seen[arc.target as usize]);
        }
    }
    let unsettled = || automaton.states().filter(|&state| !seen[state as usize]);
    if unsettled().next().is_none() {
        return Ok(seen);
    }
    let arrows = || {
        unsettled()
            .flat_map(|state| automaton.out(state).iter().map(move |arc| (arc.target, state)))
    };
    let sources = Groups::new(automaton.state_count(), arrows, control)?;
    let starts = automaton.states().filter(|&state| seen[state as usize]);
    reach(automaton.state_count(), starts, |state| sources.get(state).iter().copied(), control)
}

pub fn useful_states(automaton: &Graph, control: &Control) -> Result<Vec<bool>> {
    let (forward, backward) =
        (accessible_states(automaton, control)?, coaccessible_states(automaton, control)?);
    Ok(forward.into_iter().zip(backward).map(|(a, b)| a && b).collect())
}

/// The new number of each state when those not `kept` go, and how many remain.
pub fn renumbering(kept: impl IntoIterator<Item = bool>) -> (Vec<StateId>, usize) {
    let mut count = 0;
    let number = |is_kept: bool| {
        count += u32::from(is_kept);
        if is_kept { count - 1 } else { NONE }
    };
    (kept.into_iter().map(number).collect(), count as usize)
}

/// The part that a [`renumbering`] keeps, without names.
pub fn restrict(
    automaton: &Automaton,
    numbers: &[StateId],
    count: usize,
    control: &Control,
) -> Result<Automaton> {
    if count == automaton.state_count() {
        return Ok(automaton.clone().with_names(Names::Numbers));
    }
    let mut builder = Builder::like(automaton, control);
    builder.add_states(count)?;
    let kept = automaton.states().filter(|&state| numbers[state as usize] != NONE);
    builder.reserve_transitions(kept.map(|state| automaton.out(state).len()).sum())?;
    let number = |state: StateId| Some(numbers[state as usize]).filter(|&number| number != NONE);
    for (state, source) in automaton.states().filter_map(|state| Some((state, number(state)?))) {
        builder.link_final(source, automaton.final_id(state))?;
        for (arc, target) in
            automaton.out(state).iter().filter_map(|arc| Some((arc, number(arc.target)?)))
        {
            builder.link(source, arc.label, arc.weight, target)?;
        }
    }
    for (state, weight) in automaton.initial() {
        number(*state).inspect(|&state| builder.add_initial(state, weight.clone()));
    }
    builder.finish()
}

pub fn filter(
    automaton: &Automaton,
    is_kept: &dyn Fn(StateId) -> bool,
    control: &Control,
) -> Result<Automaton> {
    let (numbers, count) = renumbering(automaton.states().map(is_kept));
    if count == automaton.state_count() {
        return Ok(automaton.clone());
    }
    Ok(restrict(automaton, &numbers, count, control)?
        .with_names(automaton.names().renumbered(&numbers, count, control)?))
}

fn keep(automaton: &Automaton, kept: &[bool], control: &Control) -> Result<Automaton> {
    filter(automaton, &|state| kept[state as usize], control)
}

pub fn accessible(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    keep(automaton, &accessible_states(automaton, control)?, control)
}

pub fn coaccessible(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    keep(automaton, &coaccessible_states(automaton, control)?, control)
}

pub fn trim(automaton: &Automaton, certify: bool, control: &Control) -> Result<Certified> {
    if !certify {
        return Ok((keep(automaton, &useful_states(automaton, control)?, control)?, Vec::new()));
    }
    let selection = |kept: &[bool]| {
        let (numbers, count) = renumbering(kept.iter().copied());
        SparseMatrix::of_map(&numbers, count, &automaton.weightset().one())
    };
    let reached = accessible_states(automaton, control)?;
    let middle = keep(automaton, &reached, control)?;
    let reaching = coaccessible_states(&middle, control)?;
    let result = keep(&middle, &reaching, control)?;
    let forward = Conjugacy {
        source: middle.clone(),
        target: automaton.clone(),
        matrix: selection(&reached).transposed(),
    };
    let backward =
        Conjugacy { source: middle, target: result.clone(), matrix: selection(&reaching) };
    Ok((result, vec![forward, backward]))
}
