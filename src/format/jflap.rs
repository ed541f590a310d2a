//! JFLAP's XML files: finite automata, and Mealy and Moore machines. No entity is ever expanded.

use xmlparser::{ElementEnd, Token, Tokenizer};

use super::Listing;
use super::entities::{decoded, escaped};
use super::listing::{Arrow, ONE, put_line};
use crate::automaton::Names;
use crate::collections::Interner;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};
use crate::text::{Cursor, Style};
use crate::{bail, refuse};

/// A state or a transition: the texts of its attributes and of its children, by name.
struct Item<'t> {
    place: Cursor<'t>,
    fields: Vec<(&'t str, String)>,
}

impl Item<'_> {
    fn get(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.0 == name).map(|field| field.1.as_str())
    }

    fn require(&self, name: &str) -> Result<&str> {
        self.get(name)
            .map(str::trim)
            .ok_or_else(|| self.place.error(format!("'{name}' is missing")))
    }

    fn word(&self, name: &str) -> Vec<Letter> {
        self.get(name).unwrap_or("").chars().map(Letter::Char).collect()
    }
}

#[derive(Default)]
struct Document<'t> {
    kind: String,
    states: Vec<Item<'t>>,
    transitions: Vec<Item<'t>>,
}

impl<'t> Document<'t> {
    fn items(&mut self, element: &str) -> Option<&mut Vec<Item<'t>>> {
        match element {
            "state" => Some(&mut self.states),
            "transition" => Some(&mut self.transitions),
            _ => None,
        }
    }

    fn current(&mut self, element: &str) -> Option<&mut Item<'t>> {
        self.items(element)?.last_mut()
    }

    fn parse(whole: Cursor<'t>, control: &Control) -> Result<Self> {
        let text = whole.on(whole.rest().trim());
        let mut document = Document::default();
        let mut open = Vec::<&str>::new();
        let plain = |written: &'t str| match decoded(written, false) {
            (plain, true) => Ok(plain),
            _ => Err(text.on(written).error("this text has an unknown entity: none is expanded")),
        };
        for token in Tokenizer::from(text.rest()) {
            control.tick(16)?;
            let content = match token.map_err(|why| crate::invalid!("invalid XML: {why}"))? {
                Token::DtdStart { span, .. } | Token::EmptyDtd { span, .. } => {
                    let why = "a JFLAP file has no DOCTYPE, and entities are never expanded";
                    return Err(text.on(span.as_str()).error(why));
                }
                Token::ElementStart { local, .. } => {
                    let name = local.as_str();
                    let place = text.on(local.as_str());
                    match open[..] {
                        [] if name != "structure" => {
                            return Err(place.error("expected JFLAP's <structure>"));
                        }
                        ["structure"] | ["structure", "automaton"] => {
                            if let Some(items) = document.items(name) {
                                items.push(Item { place, fields: Vec::new() });
                            }
                        }
                        ["structure", parent] | ["structure", "automaton", parent] => {
                            if let Some(item) = document.current(parent) {
                                item.fields.push((name, String::new()));
                            }
                        }
                        _ => {}
                    }
                    open.push(name);
                    continue;
                }
                Token::Attribute { local, value, .. } => {
                    if let ["structure", element] | ["structure", "automaton", element] = open[..]
                        && let Some(item) = document.current(element)
                    {
                        item.fields.push((local.as_str(), plain(value.as_str())?));
                    }
                    continue;
                }
                Token::ElementEnd { end: ElementEnd::Close(_, name), .. }
                    if open.last() != Some(&name.as_str()) =>
                {
                    return Err(text.on(name.as_str()).error("this closes no open element"));
                }
                Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, .. } => {
                    open.pop();
                    continue;
                }
                Token::Text { text } => plain(text.as_str())?,
                Token::Cdata { text, .. } => text.as_str().to_owned(),
                _ => continue,
            };
            match open[..] {
                ["structure", "type"] => document.kind += content.trim(),
                ["structure", "automaton", parent, _] | ["structure", parent, _] => {
                    let field = document.current(parent).and_then(|item| item.fields.last_mut());
                    if let Some(field) = field {
                        field.1 += &content;
                    }
                }
                _ => {}
            }
        }
        match open.last() {
            Some(name) => {
                Err(text.on(name).error("this element is never closed: is the file cut short?"))
            }
            None => Ok(document),
        }
    }
}

/// The words that a transition reads: its text, or each character of a range such as `[0-9]`.
fn inputs(word: Vec<Letter>) -> Vec<Vec<Letter>> {
    use Letter::Char;
    match word[..] {
        [Char('['), Char(first), Char('-'), Char(last), Char(']')] if first <= last => {
            (first..=last).map(|c| vec![Char(c)]).collect()
        }
        _ => vec![word],
    }
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let Document { kind, states, transitions } = Document::parse(text, control)?;
    if !["fa", "mealy", "moore"].contains(&kind.as_str()) {
        let name = match kind.as_str() {
            "pda" => " (a pushdown automaton)",
            "turing" | "turingbb" => " (a Turing machine)",
            "re" => " (a regular expression)",
            _ => "",
        };
        bail!(
            "JFLAP's type '{}'{name} is not supported: only fa, mealy and moore are",
            excerpt(&kind)
        );
    }
    let mut listing = Listing::open();
    let mut ids = Interner::default();
    let mut names = Vec::new();
    for (state, number) in states.iter().zip(0..) {
        let id = state.require("id")?;
        if ids.intern(id) != number {
            return Err(state.place.error("another state has this id"));
        }
        names.push(state.get("name").map_or_else(|| format!("q{id}"), str::to_owned));
        listing.initial.extend(state.get("initial").map(|_| (number, ONE)));
        if kind != "fa" || state.get("final").is_some() {
            listing.finals.push((number, ONE));
        }
    }
    if listing.initial.is_empty() && !states.is_empty() {
        bail!("no state is initial: in JFLAP, right-click on a state to make it so");
    }
    for transition in &transitions {
        let state = |end: &str| {
            let found = ids.find(&transition.require(end)?);
            found.ok_or_else(|| transition.place.error(format!("'{end}' names no state")))
        };
        let source = state("from")?;
        let target = state("to")?;
        let input = transition.word("read");
        let labels = match kind.as_str() {
            "fa" => inputs(input).into_iter().map(Label::from_iter).collect(),
            "mealy" => vec![Label::from_tapes(vec![input, transition.word("transout")])],
            _ => vec![Label::from_tapes(vec![input, states[target as usize].word("output")])],
        };
        for label in labels {
            control.tick(label.len())?;
            let label = listing.labels.intern(label);
            listing.add(Arrow { source, label, weight: ONE, target }, control)?;
        }
    }
    listing.state_count = states.len();
    listing.names = Names::from_texts(names);
    if kind == "moore" {
        listing.write_first(&|state| states[state as usize].word("output"), control)?;
    }
    listing.infer_labelset(if kind == "fa" { 1 } else { 2 })?;
    Ok(listing)
}

/// There must be one initial state. Two tapes make a Mealy machine.
pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let tapes = listing.context.labelset.tapes.len();
    if tapes > 2 || (tapes == 2 && listing.finals.len() < listing.state_count) {
        refuse!(
            "the format jflap would lose tapes or final states: it holds one tape, or a Mealy machine, whose states are all final"
        );
    }
    let is_legal = |c: char| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..);
    listing.require_symbols("jflap", &|name| {
        name.chars().count() == 1 && name.chars().all(is_legal)
    })?;
    let mut out =
        String::from("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>\n");
    put_line!(out, "\t<type>{}</type>\n\t<automaton>", if tapes == 1 { "fa" } else { "mealy" });
    let columns = listing.state_count.isqrt() + 1;
    for (state, output, _) in listing.by_state() {
        control.tick(32)?;
        let name = match listing.names {
            Names::Given(_) => {
                escaped(&listing.names.name(state, Style::Text).replace(|c| !is_legal(c), "?"))
            }
            _ => format!("q{state}"),
        };
        let [x, y] =
            [state as usize % columns, state as usize / columns].map(|place| 80 + 140 * place);
        let initial = if listing.initial[0].0 == state { "<initial/>" } else { "" };
        let exit = if output.is_some() && tapes == 1 { "<final/>" } else { "" };
        put_line!(
            out,
            "\t\t<state id=\"{state}\" name=\"{name}\"><x>{x}.0</x><y>{y}.0</y>{initial}{exit}</state>"
        );
    }
    for Arrow { source, label, target, .. } in &listing.arrows {
        control.tick(32)?;
        let label = listing.label(*label);
        if tapes == 1 && inputs(label.0.to_vec())[0].len() != label.len() {
            refuse!(
                "the format jflap would lose a word that looks like a range: call letterize() first"
            );
        }
        let word = |tape: usize| escaped(&label.tape(tape).map(Letter::raw).collect::<String>());
        let output =
            if tapes == 2 { format!("<transout>{}</transout>", word(1)) } else { String::new() };
        put_line!(
            out,
            "\t\t<transition><from>{source}</from><to>{target}</to><read>{}</read>{output}</transition>",
            word(0)
        );
    }
    Ok(out + "\t</automaton>\n</structure>\n")
}
