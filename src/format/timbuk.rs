//! Timbuk's format, for the tree automata that read words: a constant marks the initial states,
//! and each letter is a symbol of arity one.

use std::collections::{BTreeMap, BTreeSet};

use super::Listing;
use super::listing::{Arrow, ONE, put_line};
use super::states::{Order, StateTable};
use crate::control::Control;
use crate::error::{Error, Result, excerpt};
use crate::label::{Label, Letter};
use crate::text::Cursor;

const KEYWORDS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];

fn skip(text: &mut Cursor) {
    while text.accept("#") || text.eat("//") {
        text.take_while(|c| c != '\n');
    }
}

fn is_name(text: &str) -> bool {
    !text.contains(|c: char| c.is_whitespace() || "(),:#".contains(c))
        && !text.contains("->")
        && !text.starts_with("//")
}

/// Empty if no name comes next.
fn name<'t>(text: &mut Cursor<'t>) -> &'t str {
    skip(text);
    let rest = text.rest();
    let ends = |&(index, c): &(usize, char)| {
        c.is_whitespace() || "(),:".contains(c) || rest[index..].starts_with("->")
    };
    let length = rest.char_indices().find(ends).map_or(rest.len(), |(index, _)| index);
    text.position += length;
    &rest[..length]
}

fn tree_error(place: Cursor, symbol: &str) -> Error {
    let symbol = excerpt(symbol);
    place.error(format!("'{symbol}' takes several arguments: this is a tree automaton, and only word automata are read"))
}

pub(super) fn read<'t>(mut text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut listing = Listing::open();
    let mut states = StateTable::new(text.rest().len());
    let mut section = "";
    let mut letters = Vec::new();
    let mut constants = BTreeSet::new();
    let mut declared = rustc_hash::FxHashSet::default();
    while section != "Transitions" {
        control.tick(16)?;
        let word = name(&mut text);
        let place = text.on(word);
        let arity = text.accept(":").then(|| name(&mut text));
        match (word, arity, section) {
            ("", ..) => return Err(place.expected("a name, or 'Transitions'")),
            ("States", None, "Final") => section = "Final States",
            (_, None, _) if KEYWORDS.contains(&word) => section = word,
            (_, Some("0"), "Ops") => _ = constants.insert(word),
            (_, Some("1"), "Ops") => letters.push(Letter::symbol(word)),
            (_, Some(_), "Ops") => return Err(tree_error(place, word)),
            (_, _, "States") => _ = (states.get(word), declared.insert(word)),
            (_, _, "Final States") => listing.finals.push((states.get(word), ONE)),
            (_, _, "Automaton") => {}
            _ => {
                return Err(
                    place.expected("'Ops' with symbols such as a:1, 'Automaton' or 'States'")
                );
            }
        }
    }
    let mut leaves = BTreeMap::<&str, BTreeSet<u32>>::new();
    loop {
        let symbol = name(&mut text);
        let place = text.on(symbol);
        if symbol.is_empty() {
            text.expect_end("a transition such as a(p) -> q")?;
            break;
        }
        let has_brackets = text.accept("(");
        let argument = if has_brackets { name(&mut text) } else { "" };
        if text.accept(",") {
            return Err(tree_error(place, symbol));
        } else if has_brackets {
            text.expect(")")?;
        }
        text.expect("->")?;
        let target = match name(&mut text) {
            "" => return Err(text.expected("a state")),
            target => target,
        };
        let (source, label) = match argument {
            "" if has_brackets || constants.contains(symbol) || !declared.contains(symbol) => {
                control.tick(16)?;
                leaves.entry(symbol).or_default().insert(states.get(target));
                continue;
            }
            "" => (symbol, Label::empty()),
            source => (source, Letter::symbol(symbol).into()),
        };
        let source = states.get(source);
        let label = listing.labels.intern(label);
        listing.add(Arrow { source, label, weight: ONE, target: states.get(target) }, control)?;
    }
    if let Some((_, starts)) = leaves.first_key_value() {
        if let Some((other, _)) = leaves.iter().find(|(_, others)| *others != starts) {
            let why =
                "two constants lead to different states: a word automaton has one way to start";
            return Err(text.on(other).error(why));
        }
        listing.initial.extend(starts.iter().map(|&state| (state, ONE)));
    }
    listing.infer_labelset(1)?;
    for letter in &letters {
        listing.context.labelset.tapes[0].admit(letter)?;
    }
    states.finish(&mut listing, Order::Appearance, control)?;
    listing.number_by_names("q", control)?;
    Ok(listing)
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    listing.require_symbols("timbuk", &is_name)?;
    let alphabet = &listing.context.labelset.tapes[0];
    let mut start = String::from("x");
    while alphabet.contains(&Letter::symbol(&start)) {
        start.push('x');
    }
    let symbols = alphabet.symbols().iter().map(Letter::raw).filter(|name| is_name(name));
    let mut out = String::new();
    put_line!(out, "Ops {}{start}:0\n", symbols.map(|name| name + ":1 ").collect::<String>());
    put_line!(
        out,
        "Automaton A\nStates{}",
        (0..listing.state_count).map(|q| format!(" q{q}")).collect::<String>()
    );
    put_line!(
        out,
        "Final States{}",
        listing.finals.iter().map(|end| format!(" q{}", end.0)).collect::<String>()
    );
    out.push_str("Transitions\n");
    for (state, _) in &listing.initial {
        put_line!(out, "{start} -> q{state}");
    }
    let letters = listing.spell_tapes("", Letter::raw);
    for arrow in &listing.arrows {
        control.tick(16)?;
        put_line!(
            out,
            "{}(q{}) -> q{}",
            letters[arrow.label as usize][0],
            arrow.source,
            arrow.target
        );
    }
    Ok(out)
}
