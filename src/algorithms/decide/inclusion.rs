//! Inclusion and universality of languages.
//!
//! Both are PSPACE-complete, so several searches by antichains get turns: on the automata as they
//! are, then with bisimilar states merged. What is hard forwards is often easy backwards, so a long
//! search shares its time with one on the transposes.
//! Cost: exponential in the second automaton at worst.

use super::antichains::{Antichains, Search, Wanted};
use crate::algorithms::combine::disjoint_union;
use crate::algorithms::graph::{Selection, useful_states};
use crate::algorithms::minimize::{Algorithm, coarsest_congruence};
use crate::algorithms::rewrite::trim_realtime;
use crate::automaton::{Automaton, Builder, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;
use crate::weight::Semiring;

/// A turn lasts this many steps for each transition, and the forward search gets this many turns
/// for one of the backward search. Estimates, which may change which of the shortest words is found.
const STEPS_PER_TRANSITION: usize = 64;
const FORWARD_TURNS: usize = 4;

/// The trim automaton on letters that `operation` compares.
pub(super) fn comparable(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step(operation)?;
    trim_realtime(automaton, control)
}

/// A shortest word of `left` that is not in `right`.
pub fn counterexample(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Option<Label>> {
    word_outside(left, right, Wanted::Shortest, control)
}

/// Whether `right` accepts every word of `left`.
pub fn is_included(left: &Automaton, right: &Automaton, control: &Control) -> Result<bool> {
    Ok(word_outside(left, right, Wanted::Any, control)?.is_none())
}

fn word_outside(
    left: &Automaton,
    right: &Automaton,
    wanted: Wanted,
    control: &Control,
) -> Result<Option<Label>> {
    let ws = left.weightset();
    if !ws.is_boolean() {
        refuse!(
            "inclusion needs Boolean weights, not {}; is_equivalent compares series",
            ws.name()
        );
    }
    // Most questions are settled in the first turn, which costs less than trimming does.
    let prepared = |automaton: &Automaton| {
        if wanted == Wanted::Any && automaton.labelset().is_free() {
            Ok(automaton.clone())
        } else {
            comparable(automaton, "inclusion", control)
        }
    };
    search(&prepared(left)?, &prepared(right)?, wanted, control)
}

/// Whether every word on the letters of the context is accepted.
pub fn is_universal(automaton: &Automaton, control: &Control) -> Result<bool> {
    let ws = automaton.weightset();
    automaton.labelset().require_in_step("is_universal")?;
    automaton.labelset().require_listable_letters("is_universal")?;
    let mut all_words = Builder::new(ws.clone(), automaton.labelset().clone(), control);
    let state = all_words.add_state()?;
    all_words.add_initial(state, ws.one());
    all_words.link_final(state, WeightId::ONE)?;
    for letter in automaton.labelset().letters(control)? {
        let label = all_words.label(&letter);
        all_words.link(state, label, WeightId::ONE, state)?;
    }
    is_included(&all_words.finish()?, automaton, control)
}

/// [`counterexample`], for automata that are trim and have letters as labels.
pub(super) fn excluded_word(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Option<Label>> {
    search(left, right, Wanted::Shortest, control)
}

fn search(
    left: &Automaton,
    right: &Automaton,
    wanted: Wanted,
    control: &Control,
) -> Result<Option<Label>> {
    control.stage("comparing", "subsets");
    let both = disjoint_union(left, right, control)?;
    let turn = STEPS_PER_TRANSITION * (64 + both.arcs().len());
    let (left_start, right_start) = both.initial_states().split_at(left.initial().len());
    let mut plain =
        Antichains::new(both.clone(), left_start, right_start.to_vec(), wanted, control)?;
    // Smallest sets first, a word that exists is mostly found at once.
    let first_turn = if wanted == Wanted::Any { turn / 4 } else { turn };
    if let Search::Ended(word) = plain.advance(first_turn)? {
        return Ok(word);
    }
    drop(plain);
    let useful = useful_states(&both, control)?;
    let left_count = useful[..left.state_count()].iter().filter(|&&is_useful| is_useful).count();
    let both = Selection::of(useful).restrict(&both, control)?;
    let mut forward = search_on_classes(&both, left_count, wanted, control)?;
    if let Search::Ended(word) = forward.advance(FORWARD_TURNS * turn)? {
        return Ok(word);
    }
    let mut backward = search_on_classes(&both.transpose(control)?, left_count, wanted, control)?;
    loop {
        if let Search::Ended(word) = backward.advance(turn)? {
            return Ok(word.as_ref().map(Label::reversed));
        }
        if let Search::Ended(word) = forward.advance(FORWARD_TURNS * turn)? {
            return Ok(word);
        }
    }
}

/// A search in which bisimilar states are one, so that a state of the first automaton may be in a
/// set of the second. The first `left_count` states of `both` are those of the first.
fn search_on_classes<'c>(
    both: &Automaton,
    left_count: usize,
    wanted: Wanted,
    control: &'c Control,
) -> Result<Antichains<'c>> {
    let classes = coarsest_congruence(both, Algorithm::Auto, control)?;
    control.stage("comparing", "subsets");
    let class = |state: StateId| classes.class_of[state as usize];
    let mut merged = Builder::like(both, control);
    merged.add_states(classes.count)?;
    for state in both.states() {
        merged.link_final(class(state), both.final_id(state))?;
        for arc in both.out(state) {
            merged.link(class(state), arc.label, arc.weight, class(arc.target))?;
        }
    }
    let starts = Vec::from_iter(both.initial_states().iter().map(|&state| class(state)));
    let left_starts = both.initial_states().partition_point(|&state| (state as usize) < left_count);
    Antichains::new(
        merged.finish()?,
        &starts[..left_starts],
        starts[left_starts..].to_vec(),
        wanted,
        control,
    )
}
