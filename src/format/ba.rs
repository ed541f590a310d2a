//! The format of RABIT and GOAL, read as an automaton on finite words: the initial states, the
//! transitions `letter,source->target`, then the final states. With no initial state, the first
//! source is; with no final state, all are.

use super::Listing;
use super::listing::{Arrow, ONE, put_line};
use super::states::{Order, StateTable};
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;
use crate::text::{Cursor, is_comment};

/// The letter, source and target of a line that is a transition.
pub(super) fn transition(line: &str) -> Option<[&str; 3]> {
    let (letter, states) = line.split_once(',')?;
    let arrow_in = |text: &str| text.as_bytes().windows(2).position(|pair| pair == b"->");
    let arrow = arrow_in(states)?;
    let parts = [letter, &states[..arrow], &states[arrow + 2..]].map(str::trim);
    parts.iter().all(|part| !part.is_empty() && arrow_in(part).is_none()).then_some(parts)
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut listing = Listing::open();
    let mut states = StateTable::new(text.rest().len());
    let has_transitions =
        text.lines().any(|line| !is_comment(line.rest()) && line.rest().contains("->"));
    let mut state = |name: &str| {
        let inner = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        states.get(inner.filter(|inner| !inner.contains(['[', ']'])).unwrap_or(name))
    };
    for line in text.lines() {
        control.tick(16)?;
        let parts = transition(line.rest());
        // A letter may be '#', but no letter that starts a comment has a blank.
        if is_comment(line.rest()) && parts.is_none_or(|[letter, ..]| letter.contains(' ')) {
            continue;
        }
        let last = parts.map_or(line.rest(), |[.., target]| target);
        let has_comment =
            last.bytes().any(|byte| byte == b' ') && (last.contains(" #") || last.contains(" //"));
        if has_comment || (last.starts_with('[') && !last.ends_with(']')) {
            return Err(line
                .on(last)
                .error("expected a state alone: a comment needs a line of its own"));
        }
        if let Some([letter, source, target]) = parts {
            let source = state(source);
            let label = listing.labels.intern(Letter::symbol(letter).into());
            listing.add(Arrow { source, label, weight: ONE, target: state(target) }, control)?;
        } else if line.rest().contains("->") {
            return Err(line.error("expected a transition such as a,[p]->[q]"));
        } else if listing.arrows.is_empty() && (has_transitions || listing.initial.is_empty()) {
            listing.initial.push((state(line.rest()), ONE));
        } else {
            if line.rest().contains("] [") {
                control.warn(format!(
                    "'{}' is read as the name of one state: each needs a line of its own",
                    crate::error::excerpt(line.rest())
                ));
            }
            listing.finals.push((state(line.rest()), ONE));
        }
    }
    if listing.initial.is_empty() {
        listing.initial.extend(listing.arrows.first().map(|arrow| (arrow.source, ONE)));
    }
    listing.infer_labelset(1)?;
    states.finish(&mut listing, Order::Value, control)?;
    if listing.finals.is_empty() {
        listing.finals.extend((0..listing.state_count as u32).map(|state| (state, ONE)));
    }
    Ok(listing)
}

/// There must be one initial state.
pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let is_plain = |name: &str| {
        !name.contains(|c: char| c.is_whitespace() || c == ',') && !name.contains("->")
    };
    listing.require_symbols("ba", &is_plain)?;
    let letters = listing.spell_tapes("", Letter::raw);
    let mut out = String::new();
    for (state, _) in &listing.initial {
        put_line!(out, "[{state}]");
    }
    for arrow in &listing.arrows {
        control.tick(16)?;
        put_line!(
            out,
            "{},[{}]->[{}]",
            letters[arrow.label as usize][0],
            arrow.source,
            arrow.target
        );
    }
    for (state, _) in &listing.finals {
        put_line!(out, "[{state}]");
    }
    if listing.finals.is_empty() {
        // An empty list would make every state final.
        put_line!(out, "[{}]", listing.state_count);
    }
    Ok(out)
}
