//! File formats, one to a file or a folder. Readers and writers meet automata through a
//! [`Listing`], where weights are still text. `table.rs` says what each format can do.

mod att;
mod ba;
mod comments;
mod daut;
mod detect;
mod dot;
mod efsm;
mod entities;
mod entries;
mod fado;
mod flags;
mod grail;
mod jflap;
pub mod json;
pub mod json_expression;
mod label_table;
mod listing;
mod maple;
mod mata;
mod numbering;
mod openfst;
mod options;
mod padding;
mod pairs;
mod pautomac;
mod requirements;
mod states;
mod table;
mod tikz;
mod timbuk;
mod views;
mod walnut;

use att::symbols::warn_of_generated_labels;
pub use dot::{Mode, write_tree};
use listing::Listing;
pub use options::ReadOptions;
pub use table::extensions;
use table::{Format, OPENFST, Systems};

use crate::automaton::{Automaton, Names};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::Spacing;
use crate::text::Cursor;

impl Format {
    /// Refuses the options that this format has no use for, and returns them with its dialect.
    fn checked(&self, dialect: &str, options: &ReadOptions) -> Result<ReadOptions> {
        if !dialect.is_empty() && !self.has_dialects {
            bail!("the format {} has no dialect '{}' to read", self.name, excerpt(dialect));
        }
        if !self.holds_several {
            options.pick(&[()], "")?;
        }
        Ok(ReadOptions { dialect: dialect.to_owned(), ..options.clone() })
    }

    /// The listing to write, or an error that says what this format would lose.
    fn listing<'t>(&self, automaton: &Automaton, control: &Control) -> Result<Listing<'t>> {
        control.stage("writing", "");
        let listing = (self.view)(automaton, control)?;
        self.capacity.check(&listing, self.name)?;
        let mut systems =
            automaton.labelset().tapes.iter().filter_map(|tape| tape.numeration.as_ref());
        if let (Systems::Lost, Some(system)) = (self.systems, systems.next()) {
            control.warn(format!(
                "the format {} does not hold the numeration system {}: give it again with numeration= when you read the file",
                self.name,
                system.name()
            ));
        }
        for (index, tape) in automaton.labelset().tapes.iter().enumerate() {
            let is_known = tape.provenance.spacing != Spacing::Unknown;
            if is_known
                && self.reads_back_as_words.is_some_and(|rule| rule(tape) != tape.has_words())
            {
                control.warn(format!(
                    "the format {} does not say that tape {index} holds {}: json does, or call with_spacing() \
                     when you read the file here",
                    self.name,
                    if tape.has_words() { "words" } else { "characters" }
                ));
            }
        }
        Ok(listing)
    }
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
    let (name, dialect) = format.split_once(',').unwrap_or((format, ""));
    let (format, reader) =
        table::to_read(if name == "auto" { detect::detect(text)? } else { name })?;
    let options = &format.checked(dialect.trim(), options)?;
    let mut listing = reader(text, options, control)?;
    if !options.keep_numerals
        && !format.keeps_numerals
        && matches!(&listing.names, Names::Given(names) if names.iter().all(|name| states::is_numeral(name)))
    {
        listing.names = Names::Numbers;
    }
    let loops = std::mem::take(&mut listing.padding);
    if matches!(format.systems, Systems::InComment(_)) {
        comments::apply(text.rest(), &mut listing.context.labelset)?;
    }
    let has_transitions = !listing.arrows.is_empty();
    let may_lack_finals = listing.may_lack_finals || !format.marks_finals;
    let automaton = padding::apply(listing.build(control)?, &loops, options, control)?;
    if has_transitions && automaton.arcs().is_empty() && format.marks_finals {
        control.warn("every transition of this file weighs zero, so none is left: is this the right weightset?".to_owned());
    } else if has_transitions && !may_lack_finals && automaton.finals().next().is_none() {
        control.warn(format!(
            "this {} file has transitions but no final state, so no word is accepted, and it is equivalent to any \
             other such file",
            format.name
        ));
    }
    if options.weightset.as_ref().is_some_and(|asked| asked != automaton.weightset()) {
        control.warn(format!(
            "weightset= is for the formats of OpenFst, and is not used for {}: state the context in the file, or \
             convert the result with automaton()",
            format.name
        ));
    }
    if !format.takes_symbols && options.symbols.iter().any(Option::is_some) {
        control.warn(format!(
            "symbols= is for att and openfst, and is not used for {}, which holds the names of its letters",
            format.name
        ));
    }
    warn_of_generated_labels(automaton.labelset(), &options.symbols, control);
    (format.after_reading)(automaton, control)
}

/// Reads a binary file of OpenFst.
pub fn read_bytes(bytes: &[u8], options: &ReadOptions, control: &Control) -> Result<Automaton> {
    control.stage("reading", "");
    let listing = openfst::read(bytes, &OPENFST.checked("", options)?, control)?;
    warn_of_generated_labels(&listing.context.labelset, &options.symbols, control);
    listing.build(control)
}

/// The text of `automaton` in `format`.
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
    let (format, writer) = table::to_write(format)?;
    let mut listing = format.listing(automaton, control)?;
    listing.sink = sink;
    let text = writer(&listing, control)?;
    Ok(match format.systems {
        Systems::InComment(marker) => comments::appended(text, automaton.labelset(), marker),
        Systems::Held | Systems::Lost => text,
    })
}

/// The daut text that an editor starts from.
pub fn write_editable(automaton: &Automaton, control: &Control) -> Result<String> {
    let text = daut::write(&views::for_editing(automaton, control)?, control)?;
    Ok(comments::appended(text, automaton.labelset(), "//"))
}

/// A binary file of OpenFst, with arcs of the type named, if one is, and the labels of these `symbols`.
pub fn write_bytes(
    automaton: &Automaton,
    arc_type: &str,
    symbols: &[Option<String>; 2],
    control: &Control,
) -> Result<Vec<u8>> {
    let (automaton, are_codes) = openfst::with_tables(automaton, symbols, control)?;
    openfst::write(&OPENFST.listing(&automaton, control)?, arc_type, !are_codes, control)
}

/// A dot text, in which the states that `are_lazy` are dashed. Of a part, nobody knows which are useless.
pub fn picture(
    automaton: &Automaton,
    mode: Mode,
    are_lazy: &[bool],
    is_part: bool,
    control: &Control,
) -> Result<String> {
    let mut listing = views::for_picture(automaton, mode, control)?;
    listing.are_lazy = are_lazy.to_vec();
    if is_part {
        listing.useful.fill(true);
    }
    Ok(comments::appended(dot::write(&listing, mode, control)?, automaton.labelset(), "//"))
}

/// The TikZ document in which states have these `places`.
pub fn write_tikz(automaton: &Automaton, places: &[[f64; 2]], control: &Control) -> Result<String> {
    tikz::write(&views::for_latex(automaton, control)?, places, control)
}
