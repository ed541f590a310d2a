//! FAdo's format for Boolean automata: `@DFA finals` or `@NFA finals * initials`, then
//! `source letter target` lines. Without a list of initial states, the first state is initial.

use super::Listing;
use super::entries::{infer_kind, provisional_context};
use super::listing::{Arrow, ONE, put_line};
use super::states::{Order, StateTable};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::text::{self, Cursor};

/// A word of a line, and whether it was quoted.
type Token = (String, bool);

fn tokens(mut line: Cursor) -> Result<Vec<Token>> {
    let mut found = Vec::new();
    loop {
        line.skip_blanks();
        match line.peek() {
            None | Some('#') => return Ok(found),
            Some('"') => found.push((line.quoted('"')?, true)),
            Some(_) => found.push((line.take_while(|c| !c.is_whitespace()).to_owned(), false)),
        }
    }
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let (mut listing, mut states) =
        (Listing::new(provisional_context(1)), StateTable::new(text.rest().len()));
    let mut lines = text.lines().filter(|line| !line.rest().starts_with('#'));
    let mut header = lines.next().unwrap_or(text);
    if !header.eat("@DFA") && !header.eat("@NFA") {
        return Err(header.expected("@DFA or @NFA"));
    }
    let (mut part, mut lists_initial) = ('F', false);
    for (word, is_quoted) in tokens(header)? {
        match (word.as_str(), is_quoted, part) {
            ("*", false, _) => (part, lists_initial) = ('I', true),
            ("$", false, _) => part = 'A',
            (_, _, 'F') => listing.finals.push((states.get(&word), ONE)),
            (_, _, 'I') => listing.initial.push((states.get(&word), ONE)),
            ("", ..) => return Err(header.error("a letter cannot be empty")),
            _ => listing.context.labelset.tapes[0].admit(&Letter::symbol(&word))?,
        }
    }
    for line in lines {
        if line.rest().starts_with('@') {
            return Err(line.error("a second automaton starts here: put each in a file of its own"));
        }
        let words = tokens(line)?;
        let source = match words.as_slice() {
            [(state, _)] => states.get(state),
            [(source, _), (letter, is_quoted), (target, _)] if !letter.is_empty() => {
                let label = if letter == "@epsilon" && !is_quoted {
                    Label::empty()
                } else {
                    Letter::symbol(letter).into()
                };
                listing.context.labelset.admit(&label)?;
                let (source, label) = (states.get(source), listing.labels.intern(label));
                listing.add(
                    Arrow { source, label, weight: ONE, target: states.get(target) },
                    control,
                )?;
                source
            }
            _ => return Err(line.error("expected a state, a letter and a state; or a state alone")),
        };
        if !lists_initial && listing.initial.is_empty() {
            listing.initial.push((source, ONE));
        }
    }
    infer_kind(&mut listing);
    states.finish(&mut listing, Order::Value, control)?;
    Ok(listing)
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    listing.require_weights("fado", &["b"])?;
    listing.require_labels("fado", 1, true)?;
    let spell = |symbol: &Letter| {
        Some(symbol.raw())
            .filter(|raw| raw.chars().all(char::is_alphanumeric))
            .unwrap_or_else(|| text::quote(&symbol.raw(), '"'))
    };
    let letters = listing.spell_letters("", spell);
    let list = |states: &[(u32, u32)]| {
        states.iter().map(|(state, _)| format!(" {state}")).collect::<String>()
    };
    let mut out = String::new();
    if listing.is_deterministic() {
        put_line!(out, "@DFA{}", list(&listing.finals));
        if listing.arrows.first().is_none_or(|arrow| arrow.source != listing.initial[0].0) {
            put_line!(out, "{}", listing.initial[0].0);
        }
    } else {
        put_line!(out, "@NFA{} *{}", list(&listing.finals), list(&listing.initial));
    }
    for arrow in &listing.arrows {
        control.tick(16)?;
        put_line!(
            out,
            "{} {} {}",
            arrow.source,
            letters[arrow.label as usize].as_deref().unwrap_or("@epsilon"),
            arrow.target
        );
    }
    out.pop();
    Ok(out)
}
