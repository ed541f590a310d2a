//! Our own format, which loses nothing. Pickles are made of it too.
//!
//! Every released version must stay readable: add optional fields freely, and for any other
//! change raise [`VERSION`] and keep reading the older ones.

use std::borrow::Cow;

use std::sync::Arc;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use super::Listing;
use super::listing::{Arrow, put_line};
use crate::automaton::Names;
use crate::collections::Interner;
use crate::control::Control;
use crate::error::{Error, Result, excerpt};
use crate::label::{
    AsciiClasses, Context, Letter, Numeration, Provenance, Spacing, TableEntry, read_symbol,
};
use crate::text::{Cursor, Style};
use crate::{bail, invalid};

/// Version 2 adds bytes and the symbols of other letters to the labels. A document that has none is written as 1.
const VERSION: u32 = 2;
const AUTOMATON: &str = "vcsn-rs automaton";

/// What every stored object starts with.
#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    format: String,
    version: u32,
    #[serde(default)]
    context: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tapes: Vec<Tape>,
}

/// What the name of a context does not say about a tape.
#[derive(Serialize, Deserialize)]
struct Tape {
    open: bool,
    numeration: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    outputs: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    file: Option<File>,
}

/// A name and its number, with its letter as it prints unless that is the name.
type SymbolRow = (Box<str>, i64, Option<String>);

/// A [`Provenance`].
#[derive(Serialize, Deserialize)]
struct File {
    symbols: Option<Vec<SymbolRow>>,
    bare_numbers: bool,
    copied: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    log64: bool,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    spacing: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    split_tags: Vec<String>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    ascii_classes: String,
}

impl File {
    fn of(provenance: &Provenance) -> Option<File> {
        let row = |TableEntry { name, number, letter }: &TableEntry| {
            let is_name = !name.is_empty() && *letter == Letter::symbol(name);
            (Box::from(&**name), *number, (!is_name).then(|| letter.print(Style::Text)))
        };
        (*provenance != Provenance::default()).then(|| File {
            symbols: provenance.table.as_ref().map(|table| table.iter().map(row).collect()),
            bare_numbers: provenance.has_bare_numbers,
            copied: provenance.is_copied,
            log64: provenance.has_double_weights,
            spacing: provenance.spacing.name().to_owned(),
            split_tags: provenance.split_tags.iter().map(Letter::raw).collect(),
            ascii_classes: provenance.ascii_classes.names().collect(),
        })
    }

    fn provenance(self) -> Result<Provenance> {
        let entry = |(name, number, letter): SymbolRow| {
            let letter = match letter.as_deref() {
                Some("\\e") => Letter::Empty,
                Some(text) => read_symbol(&mut Cursor::new(text), "")?,
                None if name.is_empty() => bail!("the symbol {number} has an empty name"),
                None => Letter::symbol(&name),
            };
            Ok(TableEntry { name: name.into(), number, letter })
        };
        let tags = self.split_tags.iter().filter(|tag| !tag.is_empty());
        Ok(Provenance {
            table: self.symbols.map(|rows| rows.into_iter().map(entry).collect()).transpose()?,
            has_bare_numbers: self.bare_numbers,
            is_copied: self.copied,
            has_double_weights: self.log64,
            spacing: Spacing::from_name(&self.spacing)?,
            split_tags: Arc::new(tags.map(|tag| Letter::symbol(tag)).collect()),
            ascii_classes: AsciiClasses::named_in(&self.ascii_classes),
        })
    }
}

/// Parses JSON, with an error that points at the place.
pub(super) fn parse<'t, T: Deserialize<'t>>(text: &'t str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| locate(&error, Cursor::new(text)))
}

/// `error`, which arose in the rest of `place`, with its line and column in the whole text.
fn locate(error: &serde_json::Error, mut place: Cursor) -> Error {
    let text = place.rest();
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    place.position += line_start + error.column().saturating_sub(1);
    place.error(format!("invalid JSON document: {}", cause.chars().take(200).collect::<String>()))
}

type Row<'t> = (u32, Text<'t>, Text<'t>, u32);

/// Hands each transition over as it is parsed: the list is never held, and can be interrupted.
struct EachRow<'a, 't>(&'a mut dyn FnMut(Row<'t>) -> Result<()>, &'a mut Result<()>);

impl<'t> Visitor<'t> for EachRow<'_, 't> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a list of transitions")
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut rows: A) -> Result<(), A::Error> {
        while let Some(row) = rows.next_element()? {
            *self.1 = self.0(row);
            if self.1.is_err() {
                return Err(serde::de::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}

pub(super) fn to_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plain data has a JSON form")
}

impl Header {
    pub fn new(format: &str, context: &Context) -> Header {
        let tapes = context.labelset.tapes.iter().map(|tape| Tape {
            open: tape.open,
            outputs: tape.has_outputs,
            file: File::of(&tape.provenance),
            numeration: tape.numeration.as_ref().map(|system| system.text().to_owned()),
        });
        Header {
            format: format.to_owned(),
            version: if context
                .labelset
                .tapes
                .iter()
                .any(|tape| tape.has_other() || tape.has_bytes())
            {
                VERSION
            } else {
                1
            },
            context: context.sname(),
            tapes: tapes.collect(),
        }
    }

    /// The context of a document of the given `format`, once its version is known to be readable.
    pub fn read(text: &str, format: &str) -> Result<Context> {
        let header: Header = parse(text)?;
        if header.format != format {
            bail!("expected the format '{format}', found '{}'", excerpt(&header.format));
        }
        if !(1..=VERSION).contains(&header.version) {
            bail!(
                "this document has format version {}, and this release reads up to version {VERSION}: upgrade vcsn-rs",
                header.version
            );
        }
        let mut context = Context::parse(&header.context)
            .map_err(|error| error.reword(|why| format!("in \"context\": {why}")))?;
        for (alphabet, tape) in context.labelset.tapes.iter_mut().zip(header.tapes) {
            alphabet.has_outputs = tape.outputs;
            alphabet.open = tape.open;
            alphabet.provenance = tape.file.map(File::provenance).transpose()?.unwrap_or_default();
            alphabet.numeration = tape
                .numeration
                .as_deref()
                .map(Numeration::parse)
                .transpose()
                .map_err(|error| error.reword(|why| format!("in \"tapes\": {why}")))?;
        }
        Ok(context)
    }
}

/// The JSON document of a context.
pub fn write_context(context: &Context) -> String {
    to_text(&Header::new("vcsn-rs context", context))
}

/// The context in a JSON document.
pub fn read_context(text: &str) -> Result<Context> {
    Header::read(text, "vcsn-rs context")
}

/// A string that is borrowed from the file unless it has escapes.
#[derive(Deserialize)]
struct Text<'t>(#[serde(borrow)] Cow<'t, str>);

#[derive(Deserialize)]
struct Body<'t> {
    states: usize,
    /// Names that the user gave.
    names: Option<Vec<String>>,
    /// Names that an algorithm gave, as text and as they are drawn.
    origins: Option<Vec<(String, String)>>,
    #[serde(borrow)]
    initial: Vec<(u32, Text<'t>)>,
    #[serde(borrow)]
    transitions: &'t RawValue,
    #[serde(borrow, rename = "final")]
    finals: Vec<(u32, Text<'t>)>,
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut listing = Listing::new(Header::read(text.rest(), AUTOMATON)?);
    control.poll()?;
    let body: Body = parse(text.rest())?;
    listing.state_count = body.states;
    let state = |list: &str, state: u32| {
        if (state as usize) < body.states {
            Ok(state)
        } else {
            Err(invalid!("in \"{list}\": there is no state {state} among {} states", body.states))
        }
    };
    let place = |written: &Text<'t>| {
        if let Cow::Borrowed(part) = written.0 { Some(text.on(part)) } else { None }
    };
    let weight = |listing: &mut Listing<'t>, written: &Text<'t>| {
        listing.weight_at(&written.0, place(written))
    };
    listing.initial = body
        .initial
        .iter()
        .map(|(p, w)| Ok((state("initial", *p)?, weight(&mut listing, w))))
        .collect::<Result<_>>()?;
    listing.finals = body
        .finals
        .iter()
        .map(|(p, w)| Ok((state("final", *p)?, weight(&mut listing, w))))
        .collect::<Result<_>>()?;
    let mut texts = Interner::<Cow<str>>::default();
    let mut labels = Vec::new();
    let mut add = |(source, label, written, target): Row<'t>| {
        let index = listing.arrows.len();
        let id = texts.intern(label.0.clone()) as usize;
        if id == labels.len() {
            let explain = |error: Error| {
                error.reword(|why| format!("in the label of transition {index}: {why}"))
            };
            labels.push(
                listing
                    .labels
                    .intern(listing.context.labelset.parse_label(&label.0).map_err(explain)?),
            );
        }
        let source = state("transitions", source)?;
        let target = state("transitions", target)?;
        let weight = weight(&mut listing, &written);
        listing.add(Arrow { source, label: labels[id], weight, target }, control)
    };
    let rows = body.transitions.get();
    let mut outcome = Ok(());
    let parsed =
        serde_json::Deserializer::from_str(rows).deserialize_seq(EachRow(&mut add, &mut outcome));
    outcome.and(parsed.map_err(|error| locate(&error, text.on(rows))))?;
    listing.names = match (body.names, body.origins) {
        (None, None) => Names::Numbers,
        (Some(names), None)
            if names.len() == body.states
                && names.iter().collect::<rustc_hash::FxHashSet<_>>().len() == body.states =>
        {
            Names::Given(names.into())
        }
        (None, Some(origins)) if origins.len() == body.states => {
            Names::computed([], move |state, style| {
                style
                    .pick(
                        &origins[state as usize].0,
                        &origins[state as usize].1,
                        &origins[state as usize].0,
                    )
                    .clone()
            })
        }
        _ => bail!(
            "there must be one list of names, with a different name for each of the {} states",
            body.states
        ),
    };
    Ok(listing)
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let mut out = to_text(&Header::new(AUTOMATON, &listing.context));
    out.pop();
    put_line!(out, ",\n\"states\":{},", listing.state_count);
    let origin = |state| {
        control
            .tick(64)
            .map(|()| [Style::Text, Style::Utf8].map(|style| listing.names.name(state, style)))
    };
    match &listing.names {
        Names::Numbers => {}
        Names::Given(names) => put_line!(out, "\"names\":{},", to_text(&&**names)),
        _ => put_line!(
            out,
            "\"origins\":{},",
            to_text(&(0..listing.state_count as u32).map(origin).collect::<Result<Vec<_>>>()?)
        ),
    }
    for (name, entries) in [("initial", &listing.initial), ("final", &listing.finals)] {
        put_line!(
            out,
            "\"{name}\":{},",
            to_text(
                &entries.iter().map(|&(state, id)| (state, listing.text(id))).collect::<Vec<_>>()
            )
        );
    }
    let labels: Vec<String> = listing
        .labels
        .values()
        .iter()
        .map(|label| to_text(&listing.context.labelset.print_word(label, Style::Text)))
        .collect();
    let weights = Vec::from_iter(listing.weights.values().iter().map(to_text));
    out.push_str("\"transitions\":[\n");
    let mut numeral = itoa::Buffer::new();
    for (index, arrow) in listing.arrows.iter().enumerate() {
        listing.spill(&mut out)?;
        control.tick(16)?;
        let comma = if index + 1 < listing.arrows.len() { "," } else { "" };
        let label = &labels[arrow.label as usize];
        let weight = &weights[arrow.weight as usize];
        out.extend(["[", numeral.format(arrow.source), ",", label, ",", weight, ","]);
        out.extend([numeral.format(arrow.target), "]", comma, "\n"]);
    }
    Ok(out + "]}\n")
}
