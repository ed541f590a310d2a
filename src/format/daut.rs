//! daut: one arrow to a line, `source -> target labels`, with `$` for the outside.

use super::Listing;
use super::entries::Entries;
use super::listing::put_line;
use super::states::{Order, StateTable};
use crate::automaton::{Names, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Context;
use crate::text::{self, Cursor, Style, is_comment};

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut lines = text.lines().filter(|line| !is_comment(line.rest())).peekable();
    let context = lines.next_if(|line| context_value(*line).is_some()).and_then(context_value);
    if context.is_none() && lines.peek().is_none() {
        return Err(
            text.error("there is no automaton: expected a context or an arrow such as '$ -> 0'")
        );
    }
    let parsed = context.map(read_context).transpose()?;
    // Vcsn numbers states as they appear, and so do we. But what `write` wrote must read back
    // equal: its header, which nobody types, says that the numbers are meant.
    let is_ours = context
        .zip(parsed.as_ref())
        .is_some_and(|(written, parsed)| without_comment(written).rest() == parsed.sname());
    let mut entries = Entries::new(parsed);
    let mut states = StateTable::new(text.rest().len());
    for mut line in lines {
        control.tick(16)?;
        if context_value(line).is_some() {
            return Err(line.error("the context must come once, before the arrows"));
        }
        let source = read_state(&mut line, &mut states)?;
        if without_comment(line).is_done() && source.is_some() {
            continue;
        }
        line.accept("->");
        let target = read_state(&mut line, &mut states)?;
        let entry = without_comment(line);
        match (source, target) {
            (Some(source), Some(target)) => {
                entries.add((source, target), entry, |part| part, control)?
            }
            (None, None) => {
                let weight = entries.end_weight(entry, |part| part)?;
                entries.listing.bypass.push(weight);
            }
            (None, Some(state)) | (Some(state), None) => {
                let weight = entries.end_weight(entry, |part| part)?;
                (if source.is_none() {
                    &mut entries.listing.initial
                } else {
                    &mut entries.listing.finals
                })
                .push((state, weight));
            }
        }
    }
    let mut listing = entries.finish(control)?;
    states.finish(&mut listing, if is_ours { Order::Value } else { Order::Appearance }, control)?;
    Ok(listing)
}

/// What follows `context =`, on a line that starts so.
fn context_value(mut line: Cursor) -> Option<Cursor> {
    line.eat("vcsn_");
    (line.eat("context") && line.accept("=")).then_some(line)
}

fn read_context(value: Cursor) -> Result<Context> {
    let text = value.rest().trim_start();
    match text.strip_prefix(['"', '“']).and_then(|inner| inner.rsplit_once(['"', '”'])) {
        Some((inner, _)) => Context::read(value.on(inner)),
        None => Context::read(without_comment(value)),
    }
}

/// `None` for `$`.
fn read_state(line: &mut Cursor, states: &mut StateTable) -> Result<Option<StateId>> {
    line.skip_blanks();
    if line.peek() == Some('"') {
        return Ok(Some(states.get(&line.quoted('"')?)));
    }
    let word = line.rest().split(|c: char| c.is_whitespace() || c == '<').next().unwrap_or("");
    let name = &word[..word
        .as_bytes()
        .windows(2)
        .position(|pair| pair == b"->" || pair == b"//")
        .unwrap_or(word.len())];
    if name.is_empty() || name.contains(['>', '=', '→']) || name == "-" {
        return Err(line.expected("a state or '$', in a line such as '0 -> 1 a'"));
    }
    line.position += name.len();
    Ok((name != "$").then(|| states.get(name)))
}

/// The rest of a line, trimmed, up to `//` outside quotes.
fn without_comment(line: Cursor) -> Cursor {
    let text = line.rest();
    let mut is_quoted = false;
    let mut is_escaped = false;
    let end = text.bytes().enumerate().position(|(index, byte)| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        is_escaped = is_plain && byte == b'\\';
        is_quoted ^= is_plain && byte == b'\'';
        is_plain && !is_quoted && text.as_bytes()[index..].starts_with(b"//")
    });
    line.on(text[..end.unwrap_or(text.len())].trim())
}

/// Only names that the user gave are written: those that algorithms make up may repeat.
pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let name = |state: StateId| match &listing.names {
        Names::Given(names) => match names[state as usize].as_str() {
            plain
                if !plain.is_empty() && plain.chars().all(|c| c.is_alphanumeric() || c == '_') =>
            {
                plain.to_owned()
            }
            other => text::quote(other, '"'),
        },
        _ => state.to_string(),
    };
    let weight = |id: u32| {
        Some(listing.prefix(id, Style::Text))
            .filter(|text| !text.is_empty())
            .map_or_else(String::new, |text| format!(" {text}"))
    };
    let mut out = String::new();
    let quote = if matches!(listing.names, Names::Given(_)) { "\"" } else { "" };
    put_line!(out, "context = {quote}{}{quote}", listing.context.sname());
    // A state alone on a line is declared: that keeps the order of names, and isolated states.
    let mut is_implied = vec![false; listing.state_count];
    if !matches!(listing.names, Names::Given(_)) {
        let ends = listing.initial.iter().chain(&listing.finals).map(|entry| entry.0);
        for state in
            ends.chain(listing.arrows.iter().flat_map(|arrow| [arrow.source, arrow.target]))
        {
            is_implied[state as usize] = true;
        }
    }
    for state in (0..listing.state_count).filter(|&state| !is_implied[state]) {
        control.tick(16)?;
        put_line!(out, "{}", name(state as StateId));
    }
    for &id in &listing.bypass {
        put_line!(out, "$ -> ${}", weight(id));
    }
    for &(state, id) in &listing.initial {
        put_line!(out, "$ -> {}{}", name(state), weight(id));
    }
    for (state, output, arrows) in listing.by_state() {
        listing.spill(&mut out)?;
        let source = name(state);
        if let Some(id) = output {
            put_line!(out, "{source} -> ${}", weight(id));
        }
        for (target, entry) in listing.entries(arrows, Style::Text, control)? {
            // Neither a comment nor an editor that trims lines may take letters away.
            let entry = if entry.contains("//") { entry.replace("//", "/\\x2f") } else { entry };
            match entry.strip_suffix("\\ ") {
                Some(start) => put_line!(out, "{source} -> {} {start}\\x20", name(target)),
                None if entry.is_empty() => put_line!(out, "{source} -> {}", name(target)),
                None => put_line!(out, "{source} -> {} {entry}", name(target)),
            }
        }
    }
    out.pop();
    Ok(out)
}
