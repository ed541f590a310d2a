//! File formats, one to a file or a folder. Readers and writers meet automata through a
//! [`Listing`], where weights are still text.

mod att;
mod ba;
mod daut;
mod detect;
mod dot;
mod efsm;
mod entities;
mod entries;
mod fado;
mod formula;
mod grail;
mod jflap;
pub mod json;
pub mod json_expression;
mod listing;
mod maple;
mod mata;
mod openfst;
mod options;
mod padding;
mod pairs;
mod pautomac;
mod requirements;
mod states;
mod tikz;
mod timbuk;
mod walnut;

pub use dot::{Mode, write_tree};
use listing::Listing;
pub use options::ReadOptions;

use crate::algorithms::graph::useful_states;
use crate::algorithms::rewrite::standardize;
use crate::automaton::{Automaton, Names};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, choose, excerpt};
use crate::text::{Cursor, Style};
use crate::weight::Semiring;

type Reader = for<'t> fn(Cursor<'t>, &ReadOptions, &Control) -> Result<Listing<'t>>;

const READERS: [(&str, Reader); 14] = [
    ("att", att::read),
    ("ba", |text, _, control| ba::read(text, control)),
    ("daut", |text, _, control| daut::read(text, control)),
    ("dot", dot::read),
    ("efsm", efsm::read),
    ("fado", fado::read),
    ("jflap", |text, _, control| jflap::read(text, control)),
    ("json", |text, _, control| json::read(text, control)),
    ("maple", |text, _, control| maple::read(text, control)),
    ("mata", mata::read),
    ("openfst", |_, _, _| {
        bail!("the format openfst is binary: pass bytes or a file name; its text form is att")
    }),
    ("pautomac", |text, _, control| pautomac::read(text, control)),
    ("timbuk", |text, _, control| timbuk::read(text, control)),
    ("walnut", walnut::read),
];

/// Refuses the options that `format` has no use for, and returns them with its dialect.
fn checked(format: &str, dialect: &str, options: &ReadOptions) -> Result<ReadOptions> {
    if !dialect.is_empty() && !["att", "dot", "fado", "maple"].contains(&format) {
        bail!("the format {format} has no dialect '{}' to read", excerpt(dialect));
    }
    if !["att", "fado", "mata"].contains(&format) {
        options.pick(&[()], "")?;
    }
    Ok(ReadOptions { dialect: dialect.to_owned(), ..options.clone() })
}

/// Reads `text` in `format`, which may be `auto`, or name a dialect after a comma.
pub fn read(
    text: &str,
    format: &str,
    options: &ReadOptions,
    control: &Control,
) -> Result<Automaton> {
    let text = Cursor::new(text.trim_start_matches('\u{feff}'));
    control.stage("reading", "");
    let (format, dialect) = format.split_once(',').unwrap_or((format, ""));
    let format = if format == "auto" { detect::detect(text)? } else { format };
    let reader = choose("format to read", format, &READERS)?;
    let options = &checked(format, dialect.trim(), options)?;
    let mut listing = reader(text, options, control)?;
    if !options.keep_numerals
        && format != "json"
        && matches!(&listing.names, Names::Given(names) if names.iter().all(|name| states::is_numeral(name)))
    {
        listing.names = Names::Numbers;
    }
    let loops = std::mem::take(&mut listing.padding);
    let automaton = padding::apply(listing.build(control)?, &loops, options, control)?;
    if format == "walnut" { walnut::marked_if_word(automaton, control) } else { Ok(automaton) }
}

/// Reads a binary file of OpenFst.
pub fn read_bytes(bytes: &[u8], options: &ReadOptions, control: &Control) -> Result<Automaton> {
    control.stage("reading", "");
    openfst::read(bytes, &checked("openfst", "", options)?, control)?.build(control)
}

type Writer = fn(&Listing, &Control) -> Result<String>;

const WRITERS: [(&str, Writer); 16] = [
    ("att", att::write),
    ("att,hfst", att::write_hfst),
    ("ba", ba::write),
    ("daut", daut::write),
    ("dot", |listing, control| dot::write(listing, Mode::Text, &[], control)),
    ("efsm", efsm::write),
    ("fado", fado::write),
    ("grail", grail::write),
    ("jflap", jflap::write),
    ("json", json::write),
    ("maple", maple::write),
    ("mata", mata::write),
    ("symbols", att::write_symbols),
    ("tikz", |listing, control| tikz::write(listing, &[], control)),
    ("timbuk", timbuk::write),
    ("walnut", walnut::write),
];

/// The same series with one initial state, which has no weight.
fn with_plain_start(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    match automaton.initial() {
        [(_, weight)] if automaton.weightset().is_one(weight) => Ok(automaton.clone()),
        _ => standardize(automaton, control),
    }
}

pub fn write(automaton: &Automaton, format: &str, control: &Control) -> Result<String> {
    write_to(None, automaton, format, control)
}

/// Returns the end of the text, of which `sink` has had the rest. The end is never empty then.
pub fn write_to(
    sink: Option<listing::Sink>,
    automaton: &Automaton,
    format: &str,
    control: &Control,
) -> Result<String> {
    let writer = choose("format to write", format, &WRITERS)?;
    control.stage("writing", "");
    if format == "dot" {
        return picture(automaton, Mode::Text, &[], &[], control);
    }
    let automaton = &match format {
        "att" | "att,hfst" | "ba" | "efsm" | "jflap" => with_plain_start(automaton, control)?,
        _ => automaton.clone(),
    };
    let mut listing = match format {
        "daut" => shown(automaton, Style::Text, control)?,
        "tikz" => Listing::of(automaton, Style::Latex, control)?,
        _ => Listing::of(automaton, Style::Text, control)?,
    };
    let has_outputs = automaton.labelset().tapes.iter().any(|tape| tape.has_outputs);
    if format == "walnut" && has_outputs && automaton.weightset().is_boolean() {
        listing.useful = useful_states(automaton, control)?;
    }
    listing.sink = sink;
    writer(&listing, control)
}

/// A binary file of OpenFst, with arcs of the type named, if one is.
pub fn write_bytes(automaton: &Automaton, arc_type: &str, control: &Control) -> Result<Vec<u8>> {
    control.stage("writing", "");
    let listing = Listing::of(&with_plain_start(automaton, control)?, Style::Text, control)?;
    openfst::write(&listing, arc_type, control)
}

/// The listing that daut and dot show.
fn shown<'t>(automaton: &Automaton, style: Style, control: &Control) -> Result<Listing<'t>> {
    let mut listing = Listing::of(automaton, style, control)?;
    if style == Style::Text {
        // The header lists the letters, so a class may say what it lacks.
        listing
            .context
            .labelset
            .tapes
            .iter_mut()
            .for_each(|tape| tape.open &= tape.symbols().is_empty());
    }
    if automaton.has_bypass() {
        listing.take_bypass();
    }
    Ok(listing)
}

/// A dot text. States with the same entry in `classes`, if any, share a colour, and those that
/// `are_lazy` are dashed.
pub fn picture(
    automaton: &Automaton,
    mode: Mode,
    classes: &[u32],
    are_lazy: &[bool],
    control: &Control,
) -> Result<String> {
    let mut listing = shown(automaton, mode.style(), control)?;
    listing.useful = useful_states(automaton, control)?;
    listing.are_lazy = are_lazy.to_vec();
    dot::write(&listing, mode, classes, control)
}

/// The TikZ document in which states have these `places`.
pub fn write_tikz(automaton: &Automaton, places: &[[f64; 2]], control: &Control) -> Result<String> {
    tikz::write(&Listing::of(automaton, Style::Latex, control)?, places, control)
}
