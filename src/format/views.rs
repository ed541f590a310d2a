//! An automaton as the listing that a writer takes.

use rustc_hash::FxHashSet;

use super::dot::Mode;
use super::listing::{Arrow, Listing, ONE};
use crate::algorithms::graph::useful_states;
use crate::algorithms::rewrite::standardize;
use crate::automaton::{Automaton, Names, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;
use crate::text::Style;
use crate::weight::Semiring;

type View = Result<Listing<'static>>;

pub(super) fn as_it_is(automaton: &Automaton, control: &Control) -> View {
    Listing::of(automaton, Style::Text, control)
}

pub(super) fn for_latex(automaton: &Automaton, control: &Control) -> View {
    Listing::of(automaton, Style::Latex, control)
}

/// The same series with one initial state, which has no weight.
pub(super) fn with_plain_start(automaton: &Automaton, control: &Control) -> View {
    as_it_is(&plainly_started(automaton, control)?, control)
}

/// The same, with the values of the weights in place of their texts.
pub(super) fn for_openfst(automaton: &Automaton, control: &Control) -> View {
    Listing::with_values(&plainly_started(automaton, control)?, control)
}

fn plainly_started(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    match automaton.initial() {
        [(_, weight)] if automaton.weightset().is_one(weight) => Ok(automaton.clone()),
        _ => standardize(automaton, control),
    }
}

/// The same, where a letter that no transition has gets one into a dead end. An AT&T text lists no alphabet, so that
/// letter would else become one of the others.
pub(super) fn for_att(automaton: &Automaton, control: &Control) -> View {
    let mut listing = with_plain_start(automaton, control)?;
    if !automaton.label_use().has_other {
        return Ok(listing);
    }
    let used = listing.used_symbols();
    let is_unused = |letter: &&Letter| !used.contains(letter) && !letter.is_unnamed();
    let unused = Vec::from_iter(automaton.labelset().tapes[0].symbols().iter().filter(is_unused));
    let dead_end = listing.state_count as u32;
    listing.state_count += usize::from(!unused.is_empty());
    for letter in unused {
        let label = listing
            .labels
            .intern(Letter::tuple(vec![letter.clone(); automaton.labelset().tapes.len()]).into());
        listing.add(Arrow { source: dead_end, label, weight: ONE, target: dead_end }, control)?;
    }
    Ok(listing)
}

fn shown(automaton: &Automaton, style: Style, control: &Control) -> View {
    let mut listing = Listing::of(automaton, style, control)?;
    if style == Style::Text {
        // The header lists the letters, so a class may say what it lacks.
        for tape in &mut listing.context.labelset.tapes {
            tape.open &= tape.symbols().is_empty();
        }
    }
    if automaton.has_bypass() {
        listing.take_bypass();
    }
    Ok(listing)
}

/// With the arrow from outside to outside, if there is one.
pub(super) fn as_shown(automaton: &Automaton, control: &Control) -> View {
    shown(automaton, Style::Text, control)
}

/// The same for a text that will be edited: states have their names, if those differ, and an open alphabet stays open.
pub(super) fn for_editing(automaton: &Automaton, control: &Control) -> View {
    let mut listing = as_shown(automaton, control)?;
    for (listed, tape) in listing.context.labelset.tapes.iter_mut().zip(&automaton.labelset().tapes)
    {
        if tape.open {
            listed.alphabet = tape.emptied();
        }
    }
    if !listing.names.is_numbers() {
        let states = 0..listing.state_count as StateId;
        let names = Vec::from_iter(states.map(|state| listing.names.name(state, Style::Text)));
        if FxHashSet::from_iter(&names).len() == names.len() {
            listing.names = Names::Given(names.into());
        }
    }
    Ok(listing)
}

/// With the arrow from outside to outside, where useless states are marked.
pub(super) fn for_picture(automaton: &Automaton, mode: Mode, control: &Control) -> View {
    let mut listing = shown(automaton, mode.style(), control)?;
    listing.useful = useful_states(automaton, control)?;
    Ok(listing)
}

pub(super) fn for_dot(automaton: &Automaton, control: &Control) -> View {
    for_picture(automaton, Mode::Text, control)
}

/// The useless states of a Boolean automaton with outputs are marked.
pub(super) fn for_walnut(automaton: &Automaton, control: &Control) -> View {
    let mut listing = as_it_is(automaton, control)?;
    let has_outputs = automaton.labelset().tapes.iter().any(|tape| tape.has_outputs);
    if has_outputs && automaton.weightset().is_boolean() {
        listing.useful = useful_states(automaton, control)?;
    }
    Ok(listing)
}
