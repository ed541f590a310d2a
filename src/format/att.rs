//! OpenFst's text format (AT&T): `source target label [output] [weight]` and `state [weight]`.
//! The first line starts at the initial state.

use rustc_hash::FxHashMap;

use super::Listing;
use super::entries::{infer_kind, provisional_context};
use super::listing::{Arrow, ONE, put_line};
use super::states::{Order, StateTable};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::text::{self, Cursor};
use crate::weight::Semiring;

/// What an OpenFst text file does not say about itself.
#[derive(Clone, Debug, Default)]
pub struct AttOptions {
    pub symbols: Option<String>,
    pub output_symbols: Option<String>,
    pub acceptor: Option<bool>,
    pub weightset: Option<crate::weight::Weightset>,
}

/// The usual names of the empty word.
const EMPTY: [&str; 4] = ["<eps>", "\\e", "<epsilon>", "@0@"];

/// A symbol table: what each name and each number stands for. `None` is the empty word.
#[derive(Default)]
struct Symbols<'s>(FxHashMap<&'s str, Option<Letter>>);

/// The letter that [`spell`] writes as `name`; a foreign name stands for itself.
fn letter_named(name: &str) -> Option<Letter> {
    let mut cursor = Cursor::new(name);
    let decoded: Result<String> =
        std::iter::from_fn(|| (!cursor.is_done()).then(|| cursor.character())).collect();
    (!EMPTY.contains(&name)).then(|| Letter::symbol(decoded.as_deref().unwrap_or(name)))
}

fn spell(symbol: &Letter) -> String {
    let (raw, mut out) = (symbol.raw(), String::new());
    raw.chars().for_each(|c| {
        text::push_escaped(&mut out, c, if EMPTY.contains(&raw.as_str()) { "<@" } else { " " })
    });
    out
}

impl<'s> Symbols<'s> {
    fn read(text: Option<Cursor<'s>>) -> Result<Self> {
        let mut entries = Vec::new();
        for line in text.into_iter().flat_map(Cursor::lines) {
            match line.fields().collect::<Vec<_>>()[..] {
                [name, number] if number.rest().parse::<u64>().is_ok() => {
                    entries.push((name.rest(), number.rest()))
                }
                _ => {
                    return Err(line.error("expected a symbol and its number, in the symbol table"));
                }
            }
        }
        let meaning = |&(name, number): &(&str, &str)| letter_named(name).filter(|_| number != "0");
        // Names come last, so that they win over numbers that look the same.
        let by_number = entries.iter().map(|entry| (entry.1, meaning(entry)));
        Ok(Symbols(
            by_number.chain(entries.iter().map(|entry| (entry.0, meaning(entry)))).collect(),
        ))
    }

    fn get(&self, name: &str) -> Option<Letter> {
        self.0.get(name).cloned().unwrap_or_else(|| letter_named(name))
    }
}

/// Whether a fourth column is a weight rather than an output label.
fn looks_like_acceptor(text: Cursor) -> bool {
    let is_number = |field: &str| field.parse::<f64>().is_ok();
    let (mut final_weights, mut named_inputs) = (false, false);
    for line in text.lines() {
        match line.rest().split_whitespace().take(5).collect::<Vec<_>>()[..] {
            [_, _] => final_weights = true,
            [_, _, _] => return true,
            [_, _, input, fourth] if is_number(fourth) => named_inputs |= !is_number(input),
            [_, _, _, ..] => return false,
            _ => {}
        }
    }
    final_weights || named_inputs
}

pub(super) fn read<'t>(
    text: Cursor<'t>,
    options: &AttOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let tables =
        [&options.symbols, &options.output_symbols].map(|table| table.as_deref().map(Cursor::new));
    read_with(text, tables, options, control)
}

pub(super) fn read_with<'t>(
    text: Cursor<'t>,
    tables: [Option<Cursor>; 2],
    options: &AttOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let tables = [Symbols::read(tables[0])?, Symbols::read(tables[1].or(tables[0]))?];
    let columns = if options.acceptor.unwrap_or_else(|| looks_like_acceptor(text)) { 1 } else { 2 };
    let labels_of = |fields: &[Cursor]| {
        [tables[0].get(fields[2].rest()), tables[columns - 1].get(fields[1 + columns].rest())]
    };
    // A transducer that copies its input is an acceptor.
    let differs = |line: Cursor| {
        Some(line.fields().collect::<Vec<_>>())
            .filter(|fields| fields.len() > 3)
            .map(|fields| labels_of(&fields))
            .is_some_and(|[a, b]| a != b)
    };
    let tapes = if columns == 2 && text.lines().any(differs) { 2 } else { 1 };
    let (mut listing, mut states) =
        (Listing::new(provisional_context(tapes)), StateTable::new(text.rest().len()));
    for (tape, table) in listing.context.labelset.tapes.iter_mut().zip(&tables) {
        table.0.values().flatten().try_for_each(|symbol| tape.admit(symbol))?;
    }
    for line in text.lines() {
        control.tick(32)?;
        let fields: Vec<Cursor> = line.fields().collect();
        let mut state = |field: Cursor| match field.rest().bytes().all(|byte| byte.is_ascii_digit())
        {
            true => Ok(states.get(field.rest())),
            false => Err(field.expected("the number of a state")),
        };
        let source = state(fields[0])?;
        if listing.initial.is_empty() {
            listing.initial.push((source, ONE));
        }
        let weight_column = if fields.len() <= 2 { 1 } else { 2 + columns };
        if fields.len() != weight_column && fields.len() != weight_column + 1 {
            return Err(line.error(format!(
                "expected two states, {columns} label(s) and an optional weight; or a final state"
            )));
        }
        if fields.get(weight_column).is_some_and(|weight| weight.rest() == "Infinity") {
            continue;
        }
        let weight = listing.weight(fields.get(weight_column).copied());
        if fields.len() <= 2 {
            listing.finals.push((source, weight));
            continue;
        }
        let label: Label = match labels_of(&fields) {
            [None, None] => Label::empty(),
            [Some(input), Some(output)] => Letter::tuple([input, output][..tapes].to_vec()).into(),
            _ => return Err(fields[2].error(
                "the empty word on one tape only makes a transducer, which is not supported yet",
            )),
        };
        listing.context.labelset.admit(&label)?;
        let label = listing.labels.intern(label);
        listing.add(Arrow { source, label, weight, target: state(fields[1])? }, control)?;
    }
    infer_kind(&mut listing);
    match &options.weightset {
        Some(weightset) => listing.context.weightset = weightset.clone(),
        None if listing.weights.values().len() > 1 => {
            listing.infer_weightset(&["zmin", "rmin"], control)?
        }
        None => {}
    }
    states.finish(&mut listing, Order::Value, control)?;
    Ok(listing)
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    write_with(listing, "att", EMPTY[0], control)
}

pub(super) fn write_with(
    listing: &Listing,
    format: &str,
    empty: &str,
    control: &Control,
) -> Result<String> {
    listing.require_weights(format, &["b", "zmin", "nmin", "rmin", "log"])?;
    listing.require_labels(format, 2, true)?;
    let (letters, empty) = (
        listing.spell_letters("\t", spell),
        vec![empty; listing.context.labelset.tapes.len()].join("\t"),
    );
    let is_weighted = listing.context.weightset.name() != "b";
    let weight =
        |id: u32| if is_weighted { format!("\t{}", listing.text(id)) } else { String::new() };
    let is_start = |state: u32| listing.initial.first().is_some_and(|entry| entry.0 == state);
    let mut out = String::new();
    for (state, output, arrows) in listing
        .by_state()
        .filter(|entry| is_start(entry.0))
        .chain(listing.by_state().filter(|entry| !is_start(entry.0)))
    {
        for arrow in arrows {
            control.tick(16)?;
            put_line!(
                out,
                "{state}\t{}\t{}{}",
                arrow.target,
                letters[arrow.label as usize].as_ref().unwrap_or(&empty),
                weight(arrow.weight)
            );
        }
        match output {
            Some(id) => put_line!(out, "{state}{}", weight(id)),
            None if is_start(state) && arrows.is_empty() => put_line!(out, "{state}\tInfinity"),
            None => {}
        }
    }
    Ok(out)
}

/// One table for all tapes.
pub(super) fn write_symbols(listing: &Listing, _: &Control) -> Result<String> {
    Ok(symbol_table(listing, EMPTY[0], 0..listing.context.labelset.tapes.len()))
}

pub(super) fn symbol_table(
    listing: &Listing,
    empty: &str,
    tapes: std::ops::Range<usize>,
) -> String {
    let symbols: std::collections::BTreeSet<&Letter> =
        listing.context.labelset.tapes[tapes].iter().flat_map(|tape| tape.symbols()).collect();
    let mut out = format!("{empty}\t0\n");
    symbols
        .into_iter()
        .zip(1..)
        .for_each(|(symbol, number)| put_line!(out, "{}\t{number}", spell(symbol)));
    out
}
