//! File formats, one to a file. Readers and writers meet automata through a [`Listing`], where
//! weights are still text, so they are compiled once for all weightsets.

mod att;
mod daut;
mod dot_reader;
mod dot_writer;
mod efsm;
mod entries;
mod fado;
mod grail;
pub mod json;
pub mod json_expression;
mod listing;
mod maple;
mod states;
mod tikz;
mod walnut;

pub use att::AttOptions;
pub use listing::Listing;

use crate::algorithms::transform::{standardize, useful_states};
use crate::automaton::{Automaton, Names};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::text::{Cursor, Style, is_comment};
use crate::weight::Semiring;

type Reader = for<'t> fn(Cursor<'t>, &AttOptions, &Control) -> Result<Listing<'t>>;

const READERS: [(&str, Reader); 8] = [
    ("att", att::read),
    ("daut", |text, _, control| daut::read(text, control)),
    ("dot", |text, _, control| dot_reader::read(text, control)),
    ("efsm", |text, _, control| efsm::read(text, control)),
    ("fado", |text, _, control| fado::read(text, control)),
    ("json", |text, _, control| json::read(text, control)),
    ("maple", |text, _, control| maple::read(text, control)),
    ("walnut", |text, _, control| walnut::read(text, control)),
];

/// Reads `text` in `format`, which may be `auto`. Names that are all numerals, and differ from
/// the new numbers, would mislead: they are dropped unless `keep_numerals`.
pub fn read<'t>(
    text: &'t str,
    format: &str,
    keep_numerals: bool,
    options: &AttOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let text = Cursor::new(text.trim_start_matches('\u{feff}'));
    control.stage("reading", "");
    let format = if format == "auto" { detect(text)? } else { format };
    let mut listing = choose("format to read", format, &READERS)?(text, options, control)?;
    if !keep_numerals
        && format != "json"
        && matches!(&listing.names, Names::Given(names) if names.iter().all(|name| states::is_numeral(name)))
    {
        listing.names = Names::Numbers;
    }
    Ok(listing)
}

/// The format that the first significant line shows.
fn detect(text: Cursor) -> Result<&'static str> {
    let whole = text.rest().trim_start();
    if whole.starts_with('#') && whole.contains("transitions.fsm") {
        return Ok("efsm");
    }
    let Some(line) = text.lines().find(|line| !is_comment(line.rest())) else {
        bail!("there is no automaton: the text is empty")
    };
    let first = line.rest();
    let starts = |prefixes: &[&str]| {
        prefixes.iter().any(|prefix| {
            first.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        })
    };
    let after_brace = first.strip_prefix('{').map(str::trim_start);
    Ok(match () {
        () if starts(&["msd_", "lsd_"]) || after_brace.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '-')) => "walnut",
        () if after_brace.is_some() => "json",
        () if starts(&["digraph", "strict ", "graph ", "/*"]) => "dot",
        () if starts(&["@"]) => "fado",
        () if starts(&["with(", "with (", "restart"]) || first.contains(":=") => "maple",
        () if starts(&["(START)", "\\"]) => return Err(line.error("the formats grail and tikz can be written but not read")),
        () if starts(&["context", "vcsn_context", "$"]) || whole.contains("->") || whole.contains("\n$") => "daut",
        () if first.starts_with(|c: char| c.is_ascii_digit()) => "att",
        () => return Err(line.error("the format is not recognised: expected att, daut, dot, efsm, fado, json, maple or walnut")),
    })
}

type Writer = fn(&Listing, &Control) -> Result<String>;

const WRITERS: [(&str, Writer); 11] = [
    ("att", att::write),
    ("daut", daut::write),
    ("dot", |listing, control| dot_writer::write(listing, Style::Text, &[], control)),
    ("efsm", efsm::write),
    ("fado", fado::write),
    ("grail", grail::write),
    ("json", json::write),
    ("maple", maple::write),
    ("symbols", att::write_symbols),
    ("tikz", tikz::write),
    ("walnut", walnut::write),
];

pub fn write(automaton: &Automaton, format: &str, control: &Control) -> Result<String> {
    let writer = choose("format to write", format, &WRITERS)?;
    control.stage("writing", "");
    // OpenFst has one initial state, with no weight.
    let has_plain_start =
        matches!(automaton.initial(), [(_, weight)] if automaton.weightset().is_one(weight));
    let automaton = &if matches!(format, "att" | "efsm") && !has_plain_start {
        standardize(automaton, control)?
    } else {
        automaton.clone()
    };
    let mut listing =
        Listing::of(automaton, if format == "tikz" { Style::Latex } else { Style::Text }, control)?;
    if format == "dot" {
        listing.useful = useful_states(automaton, control)?;
    }
    writer(&listing, control)
}

/// The dot text of a picture. States with the same entry in `classes`, if any, share a colour.
pub fn picture(automaton: &Automaton, classes: &[u32], control: &Control) -> Result<String> {
    let mut listing = Listing::of(automaton, Style::Utf8, control)?;
    listing.useful = useful_states(automaton, control)?;
    dot_writer::write(&listing, Style::Utf8, classes, control)
}
