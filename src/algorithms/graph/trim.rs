//! The accessible, coaccessible and useful states, and the part of an automaton on some states.
//! Cost: O(m), by breadth-first search.

use std::collections::VecDeque;

use crate::automaton::{Automaton, Builder, Graph, NONE, Names, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::weight::Semiring;

/// Enough loads to keep the memory busy. It changes only speed.
const STATES_PER_BATCH: usize = 128;

/// With fewer transitions, a search takes no longer than waking a few threads. An estimate, which changes only speed.
const LEAST_SHARED_ARCS: usize = 1 << 16;

/// Marks what `starts` reach. Breadth first, the loads of a wide frontier overlap, where a
/// depth-first search would wait for each.
fn reach<I: Iterator<Item = StateId>>(
    count: usize,
    starts: impl Iterator<Item = StateId>,
    neighbours: impl Fn(StateId) -> I,
    control: &Control,
) -> Result<Vec<bool>> {
    let mut is_reached = vec![false; count];
    let mut queue = VecDeque::from_iter(starts);
    for &state in &queue {
        is_reached[state as usize] = true;
    }
    let mut met = Vec::new();
    while !queue.is_empty() {
        // A batch is loaded before any of it is tested, since a wrong guess at a test would cancel the loads.
        met.clear();
        for state in queue.drain(..queue.len().min(STATES_PER_BATCH)) {
            met.extend(neighbours(state));
        }
        control.tick(4 + met.len())?;
        let mut new = 0;
        for place in 0..met.len() {
            let state = met[place];
            met[new] = state;
            new += usize::from(!std::mem::replace(&mut is_reached[state as usize], true));
        }
        queue.extend(&met[..new]);
    }
    Ok(is_reached)
}

/// Marks the states that an initial one reaches.
pub fn accessible_states(graph: &Graph, control: &Control) -> Result<Vec<bool>> {
    let targets = |state| graph.out(state).iter().map(|arc| arc.target);
    reach(graph.state_count(), graph.initial_states().iter().copied(), targets, control)
}

/// Marks the states that reach a final one.
pub fn coaccessible_states(graph: &Graph, control: &Control) -> Result<Vec<bool>> {
    let mut is_marked = Vec::from_iter(graph.states().map(|state| graph.is_final(state)));
    // A sweep each way marks every state of most automata, and costs less than reversing arrows.
    if control.takes(FastPath::CoaccessibleSweeps) {
        for state in graph.states().rev().chain(graph.states()) {
            if !is_marked[state as usize] {
                control.tick(1)?;
                is_marked[state as usize] =
                    graph.out(state).iter().any(|arc| is_marked[arc.target as usize]);
            }
        }
    }
    if !is_marked.contains(&false) {
        return Ok(is_marked);
    }
    let reversed_arrows = || {
        let unmarked = graph.states().filter(|&state| !is_marked[state as usize]);
        unmarked.flat_map(|state| graph.out(state).iter().map(move |arc| (arc.target, state)))
    };
    let sources = Groups::new(graph.state_count(), reversed_arrows, control)?;
    let is_start = |&state: &StateId| is_marked[state as usize] && !sources.get(state).is_empty();
    let starts = graph.states().filter(is_start);
    let sources_of = |state| sources.get(state).iter().copied();
    let is_reached = reach(graph.state_count(), starts, sources_of, control)?;
    for (is_marked, is_reached) in is_marked.iter_mut().zip(is_reached) {
        *is_marked |= is_reached;
    }
    Ok(is_marked)
}

/// Marks the states that lie on a path from an initial state to a final one.
pub fn useful_states(graph: &Graph, control: &Control) -> Result<Vec<bool>> {
    // The first mostly runs on this thread, where the room of its reversed arrows can serve the result.
    let searches = [coaccessible_states, accessible_states];
    let marks = if graph.arcs().len() < LEAST_SHARED_ARCS {
        searches.iter().map(|search| search(graph, control)).collect::<Result<_>>()?
    } else {
        control.map(searches, |search| search(graph, control))?
    };
    Ok(marks[0].iter().zip(&marks[1]).map(|(&a, &b)| a && b).collect())
}

/// The numbers that states have once some are dropped. The others keep their order.
pub struct Selection {
    /// The new number of each state, or [`NONE`].
    pub numbers: Vec<StateId>,
    /// How many states are kept.
    pub count: usize,
}

impl Selection {
    /// Of the states that are `kept`.
    pub fn of(kept: impl IntoIterator<Item = bool>) -> Selection {
        let mut count = 0;
        let number = |is_kept: bool| {
            count += usize::from(is_kept);
            if is_kept { count as StateId - 1 } else { NONE }
        };
        let numbers = kept.into_iter().map(number).collect();
        Selection { numbers, count }
    }

    /// The new number of `state`, if it is kept.
    #[inline]
    pub fn get(&self, state: StateId) -> Option<StateId> {
        Some(self.numbers[state as usize]).filter(|&number| number != NONE)
    }

    /// The part of `automaton` on the states kept, without names.
    pub fn restrict(&self, automaton: &Automaton, control: &Control) -> Result<Automaton> {
        if self.count == automaton.state_count() {
            return Ok(automaton.clone().with_names(Names::Numbers));
        }
        let kept = || automaton.states().filter(|&state| self.get(state).is_some());
        let mut builder = Builder::like(automaton, control);
        builder.add_states(self.count)?;
        builder.reserve_transitions(kept().map(|state| automaton.out(state).len()).sum())?;
        for (state, source) in kept().zip(0..) {
            builder.link_final(source, automaton.final_id(state))?;
            for arc in automaton.out(state) {
                if let Some(target) = self.get(arc.target) {
                    builder.link(source, arc.label, arc.weight, target)?;
                }
            }
        }
        for (state, weight) in automaton.initial() {
            if let Some(state) = self.get(*state) {
                builder.add_initial(state, weight.clone());
            }
        }
        builder.finish()
    }

    /// That part, in which states keep their names.
    pub fn apply(&self, automaton: &Automaton, control: &Control) -> Result<Automaton> {
        if self.count == automaton.state_count() {
            return Ok(automaton.clone());
        }
        let names = automaton.names().renumbered(&self.numbers, self.count, control)?;
        Ok(self.restrict(automaton, control)?.with_names(names))
    }
}

/// The part of `automaton` on the states for which `is_kept` holds.
pub fn filter(
    automaton: &Automaton,
    is_kept: &dyn Fn(StateId) -> bool,
    control: &Control,
) -> Result<Automaton> {
    Selection::of(automaton.states().map(is_kept)).apply(automaton, control)
}

/// The part on the accessible states.
pub fn accessible(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    Selection::of(accessible_states(automaton, control)?).apply(automaton, control)
}

/// The part on the coaccessible states.
pub fn coaccessible(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    Selection::of(coaccessible_states(automaton, control)?).apply(automaton, control)
}

/// The part on the useful states, which has the same series.
pub fn trim(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    Selection::of(useful_states(automaton, control)?).apply(automaton, control)
}

/// [`trim`], with two conjugacies if `certify` is set. The accessible part is conjugate both to the
/// whole and to its own coaccessible part.
pub fn certified_trim(
    automaton: &Automaton,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if !certify {
        return Ok((trim(automaton, control)?, Vec::new()));
    }
    let one = automaton.weightset().one();
    let matrix = |kept: &Selection| SparseMatrix::of_map(&kept.numbers, kept.count, &one);
    let accessible = Selection::of(accessible_states(automaton, control)?);
    let middle = accessible.apply(automaton, control)?;
    let coaccessible = Selection::of(coaccessible_states(&middle, control)?);
    let result = coaccessible.apply(&middle, control)?;
    let into_whole = Conjugacy {
        source: middle.clone(),
        target: automaton.clone(),
        matrix: matrix(&accessible).transposed(),
    };
    let onto_result =
        Conjugacy { source: middle, target: result.clone(), matrix: matrix(&coaccessible) };
    Ok((result, vec![into_whole, onto_result]))
}
