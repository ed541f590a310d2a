//! Isomorphism, by colour refinement with backtracking.
//!
//! The colours are the coarsest congruence of an automaton that counts, for both inputs at once,
//! the arrows of each label and weight in each direction. That settles deterministic automata in
//! O(m log n); very symmetric ones can take exponential time.

use crate::algorithms::combine::disjoint_union;
use crate::algorithms::minimize::{Algorithm, coarsest_congruence};
use crate::automaton::{Automaton, Builder, StateId, WeightId};
use crate::collections::{Groups, Interner};
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;
use crate::number::Integer;
use crate::weight::{Integers, Value, Weight, Weightset};

pub fn is_isomorphic(left: &Automaton, right: &Automaton, control: &Control) -> Result<bool> {
    let size = left.state_count();
    if (size, left.arcs().len()) != (right.state_count(), right.arcs().len()) {
        return Ok(false);
    }
    let both = disjoint_union(left, right, control)?;
    let counter = arrow_counter(&both, control)?;
    // Each level pairs a state of `left` with the last of its remaining candidates.
    let mut choices: Vec<(StateId, Vec<StateId>)> = Vec::new();
    loop {
        let mut marked = Builder::with_graph_of(&counter, control)?;
        for (mark, (state, candidates)) in (1i64..).zip(&choices) {
            candidates
                .last()
                .into_iter()
                .chain([state])
                .try_for_each(|&state| marked.add_final(state, &Integer::from(mark).wrap()))?;
        }
        let colours = coarsest_congruence(&marked.finish()?, Algorithm::Auto, control)?;
        let classes = colours.members(control)?;
        if let Some(halves) = halves(&classes, size) {
            let mut image = vec![0; size];
            halves
                .iter()
                .flat_map(|(mine, theirs)| mine.iter().zip(*theirs))
                .for_each(|(&p, &q)| image[p as usize] = q);
            // Pairing each class in order is often right at once, as among identical branches.
            let keeps = |source: StateId, arc: &crate::automaton::Transition| {
                counter
                    .out_by(image[source as usize], arc.label)
                    .binary_search_by_key(&image[arc.target as usize], |arc| arc.target)
                    .is_ok()
            };
            if left.states().all(|state| counter.out(state).iter().all(|arc| keeps(state, arc))) {
                return Ok(true);
            }
            if let Some((mine, theirs)) =
                halves.iter().filter(|(mine, _)| mine.len() > 1).min_by_key(|(mine, _)| mine.len())
            {
                choices.push((mine[0], theirs.to_vec()));
                continue;
            }
        }
        while choices.pop_if(|(_, candidates)| candidates.len() == 1).is_some() {}
        let Some((_, candidates)) = choices.last_mut() else { return Ok(false) };
        candidates.pop();
    }
}

/// Each class cut into its states of either automaton, if they are as many on both sides.
fn halves(classes: &Groups<StateId>, size: usize) -> Option<Vec<(&[StateId], &[StateId])>> {
    let cut = |class: u32| {
        let members = classes.get(class);
        Some(members.split_at(members.partition_point(|&state| (state as usize) < size)))
            .filter(|(mine, theirs)| mine.len() == theirs.len())
    };
    (0..classes.key_count() as u32).map(cut).collect()
}

/// An arrow for each transition and for its reverse, and a loop for each initial or final weight.
fn arrow_counter(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let mut builder = Builder::new(Weightset::new(Integers), automaton.labelset().clone(), control);
    builder.add_states(automaton.state_count())?;
    let (mut kinds, mut labels) = (Interner::default(), Vec::new());
    let mut add = |source, role: u8, label: u32, weight: &Weight, target| {
        let kind = kinds.intern((role, label, weight.clone())) as usize;
        if kind == labels.len() {
            labels.push(builder.label(&Letter::symbol(&kind.to_string()).into()));
        }
        builder.link(source, labels[kind], WeightId::ONE, target)
    };
    automaton.initial().iter().try_for_each(|(state, weight)| add(*state, 0, 0, weight, *state))?;
    automaton.finals().try_for_each(|(state, weight)| add(state, 1, 0, weight, state))?;
    for (source, arc) in automaton.transitions() {
        add(source, 2, arc.label.0, automaton.weight(arc.weight), arc.target)?;
        add(arc.target, 3, arc.label.0, automaton.weight(arc.weight), source)?;
    }
    builder.finish()
}
