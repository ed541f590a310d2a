//! Isomorphism, by colour refinement with individualisation and backtracking (McKay and Piperno,
//! "Practical graph isomorphism, II", 2014).
//!
//! The colours are the coarsest congruence of an automaton that counts, for both inputs at once,
//! the arrows of each label and weight in each direction. An isomorphism keeps them. That settles
//! deterministic automata in O(m log n); very symmetric ones can take exponential time.

use rustc_hash::FxHashMap;

use crate::algorithms::combine::disjoint_union;
use crate::algorithms::minimize::{Algorithm, coarsest_congruence};
use crate::automaton::{Automaton, Builder, LabelId, StateId, Transition, WeightId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;
use crate::number::Integer;
use crate::weight::{Integers, Value, Weight, Weightset};

/// The states of one colour, in each automaton.
struct Colour<'a> {
    left: &'a [StateId],
    right: &'a [StateId],
}

/// A state of the first automaton, which is being paired with the last of its `candidates`.
struct Guess {
    state: StateId,
    candidates: Vec<StateId>,
}

/// Whether the two are equal but for the numbers of their states.
pub fn is_isomorphic(left: &Automaton, right: &Automaton, control: &Control) -> Result<bool> {
    let size = left.state_count();
    if size != right.state_count() || left.arcs().len() != right.arcs().len() {
        return Ok(false);
    }
    let arrows = arrow_counter(&disjoint_union(left, right, control)?, control)?;
    let mut guesses: Vec<Guess> = Vec::new();
    loop {
        let classes = refined_colours(&arrows, &guesses, control)?;
        if let Some(colours) = balanced_colours(&classes, size) {
            // Pairing the states of each colour in order is often right, as among identical branches.
            if is_isomorphism_in_order(&arrows, &colours, size) {
                return Ok(true);
            }
            let undecided = colours.iter().filter(|colour| colour.left.len() > 1);
            if let Some(colour) = undecided.min_by_key(|colour| colour.left.len()) {
                guesses.push(Guess { state: colour.left[0], candidates: colour.right.to_vec() });
                continue;
            }
        }
        while guesses.pop_if(|guess| guess.candidates.len() == 1).is_some() {}
        let Some(last) = guesses.last_mut() else { return Ok(false) };
        last.candidates.pop();
    }
}

/// The colours, once the two states of each guess have one of their own.
fn refined_colours(
    arrows: &Automaton,
    guesses: &[Guess],
    control: &Control,
) -> Result<Groups<StateId>> {
    let mut marked = Builder::with_graph_of(arrows, control)?;
    for (guess, mark) in guesses.iter().zip(1i64..) {
        for &state in guess.candidates.last().into_iter().chain([&guess.state]) {
            marked.add_final(state, &Integer::from(mark).wrap())?;
        }
    }
    coarsest_congruence(&marked.finish()?, Algorithm::Auto, control)?.members(control)
}

/// `None` unless each colour has as many states in both automata, which have `size` states each.
fn balanced_colours(classes: &Groups<StateId>, size: usize) -> Option<Vec<Colour<'_>>> {
    let colour = |class: u32| {
        let members = classes.get(class);
        let (left, right) =
            members.split_at(members.partition_point(|&state| (state as usize) < size));
        (left.len() == right.len()).then_some(Colour { left, right })
    };
    (0..classes.key_count() as u32).map(colour).collect()
}

fn is_isomorphism_in_order(arrows: &Automaton, colours: &[Colour], size: usize) -> bool {
    let mut image = vec![0; size];
    for (&p, &q) in colours.iter().flat_map(|colour| colour.left.iter().zip(colour.right)) {
        image[p as usize] = q;
    }
    let has_image = |source: StateId, arc: &Transition| {
        let candidates = arrows.out_by(image[source as usize], arc.label);
        candidates.binary_search_by_key(&image[arc.target as usize], |arc| arc.target).is_ok()
    };
    (0..size as StateId).all(|state| arrows.out(state).iter().all(|arc| has_image(state, arc)))
}

#[derive(PartialEq, Eq, Hash)]
enum Role {
    Initial,
    Final,
    Leaving(LabelId),
    Entering(LabelId),
}

/// An arrow for each transition and for its reverse, and a loop for each initial or final weight.
/// Each role and weight has a label of its own, and the weights are integers, which count.
fn arrow_counter(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let mut builder = Builder::new(Weightset::new(Integers), automaton.labelset().clone(), control);
    builder.add_states(automaton.state_count())?;
    let mut labels = FxHashMap::default();
    let mut add = |source, role: Role, weight: &Weight, target| {
        let count = labels.len();
        let new_label = || builder.label(&Letter::symbol(&count.to_string()).into());
        let label = *labels.entry((role, weight.clone())).or_insert_with(new_label);
        builder.link(source, label, WeightId::ONE, target)
    };
    for (state, weight) in automaton.initial() {
        add(*state, Role::Initial, weight, *state)?;
    }
    for (state, weight) in automaton.finals() {
        add(state, Role::Final, weight, state)?;
    }
    for (source, arc) in automaton.transitions() {
        let weight = automaton.weight(arc.weight);
        add(source, Role::Leaving(arc.label), weight, arc.target)?;
        add(arc.target, Role::Entering(arc.label), weight, source)?;
    }
    builder.finish()
}
