//! Reading an AT&T text as its own tool would.

use rustc_hash::FxHashMap;

use super::columns::{Survey, fields, is_infinite, is_natural};
use super::symbols::Table;
use crate::automaton::StateId;
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::format::listing::{Arrow, ONE};
use crate::format::pairs::Pairs;
use crate::format::{Listing, ReadOptions};
use crate::label::Letter;
use crate::text::Cursor;

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// Labels are names, even those that are numerals.
    Names,
    /// The same; besides, state 0 is the start and a backslash is a character like any other.
    Hfst,
}

pub fn read<'t>(text: Cursor<'t>, options: &ReadOptions, control: &Control) -> Result<Listing<'t>> {
    let tables = options.symbols.each_ref().map(|table| table.as_deref().map(Cursor::new));
    read_with(text, tables, options, control)
}

/// The machines between lines of `--`.
fn sections(text: Cursor<'_>) -> Vec<Cursor<'_>> {
    let whole = text.rest();
    let mut sections = Vec::new();
    let mut start = 0;
    if whole.contains("--") {
        for line in whole.split_inclusive('\n').filter(|line| line.trim() == "--") {
            let end = text.on(line).position - text.position;
            sections.push(text.on(&whole[start..end]));
            start = end + line.len();
        }
    }
    if sections.is_empty() || !whole[start..].trim().is_empty() {
        sections.push(text.on(&whole[start..]));
    }
    sections
}

/// Whether the labels are OpenFst's own numbers, of which 0 is the empty word.
fn are_bare_numbers(survey: &Survey, columns: usize, control: &Control) -> bool {
    let labels = &survey.labels[..columns];
    let are_numbers = labels.iter().all(|column| column.naturals);
    let are_digits = labels.iter().all(|column| column.digits);
    let are_bare = are_numbers && !(columns == 1 && are_digits && survey.counts_from_zero);
    if labels.iter().any(|column| column.naturals && column.has_zero) && (are_digits || !are_bare) {
        let taken = if are_bare { "the empty word, as OpenFst does" } else { "a letter" };
        control.warn(format!(
            "the label 0 is read as {taken}: format='att,names' makes it a letter, and \
             symbols='<eps> 0' the empty word"
        ));
    }
    are_bare
}

pub fn read_with<'t>(
    whole: Cursor<'t>,
    [inputs, outputs]: [Option<Cursor>; 2],
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let sections = sections(whole);
    let text = options.pick(&sections, "between lines of '--'")?;
    let has_table = inputs.is_some() || outputs.is_some();
    let table = |text: Option<_>| text.map_or_else(|| Ok(Table::default()), Table::read);
    let tables = [&table(inputs)?, &table(outputs.or(inputs))?];

    let survey = Survey::of(text.rest(), tables[1], control)?;
    let dialect = options.dialect(&[("hfst", Dialect::Hfst), ("names", Dialect::Names)])?;
    let is_hfst = dialect == Some(Dialect::Hfst)
        || (dialect.is_none() && !has_table && (survey.is_hfst || sections.len() > 1));
    let stated = options.context.as_ref().map(|context| context.labelset.tapes.len() == 1);
    let is_acceptor = options.acceptor.or(stated).unwrap_or_else(|| {
        dialect != Some(Dialect::Hfst) && outputs.is_none() && survey.is_acceptor(control)
    });
    let columns = if is_acceptor { 1 } else { 2 };
    let are_names = has_table || is_hfst || dialect.is_some() || survey.is_ours;
    let are_numbers = !are_names && are_bare_numbers(&survey, columns, control);
    let letter = |tape: usize, field: &str| match field.trim_start_matches('0') {
        "" if are_numbers => Ok(Letter::Empty),
        number if are_numbers => Ok(Letter::symbol(number)),
        _ => tables[tape].letter(field, !is_hfst),
    };

    let mut listing = Listing::open();
    let mut pairs = Pairs::default();
    pairs.declared = tables.map(|table| table.letters(!is_hfst));
    let mut known = [(); 2].map(|()| FxHashMap::default());
    let mut finals = Vec::new();
    let mut start = None;
    let mut mentioned = Vec::new();
    for line in text.rest().split('\n') {
        control.tick(32)?;
        let fields = fields(line);
        let Some(source) = fields.first() else { continue };
        let source = state(text.on(source))?;
        start.get_or_insert(source);
        let weight_column = if fields.len() <= 2 { 1 } else { 2 + columns };
        if fields.len() != weight_column && fields.len() != weight_column + 1 {
            return Err(text.on(fields[0]).error(format!(
                "expected two states, {columns} label(s) and an optional weight; or a final state"
            )));
        }
        let written = fields.get(weight_column).map(|field| text.on(field));
        let weight = (!written.is_some_and(|field| is_infinite(field.rest())))
            .then(|| listing.weight(written));
        if fields.len() <= 2 {
            finals.push((source, weight));
            continue;
        }
        let target = state(text.on(fields[1]))?;
        let mut symbols = [0; 2];
        for (tape, symbol) in symbols.iter_mut().enumerate() {
            let tape = tape.min(columns - 1);
            let field = fields[2 + tape];
            *symbol = match known[tape].get(field) {
                Some(&id) => id,
                None => {
                    let letter = letter(tape, field).map_err(|e| text.on(field).locate(e))?;
                    *known[tape].entry(field).or_insert(pairs.symbol(letter))
                }
            };
        }
        match weight {
            Some(weight) => listing
                .add(Arrow { source, label: pairs.label(symbols), weight, target }, control)?,
            None => mentioned.extend([source, target]),
        }
    }
    // Of several final weights for a state, the last one stands.
    finals.reverse();
    sort_by_number(&mut finals, |entry| entry.0);
    finals.dedup_by_key(|entry| entry.0);
    mentioned.extend(finals.iter().filter(|entry| entry.1.is_none()).map(|entry| entry.0));
    listing.finals = finals.into_iter().filter_map(|(state, id)| Some((state, id?))).collect();
    listing.initial.extend(start.map(|first| (if is_hfst { 0 } else { first }, ONE)));
    listing.close_gaps(&mentioned, control)?;
    pairs.finish(&mut listing, options.context.as_ref())?;
    listing.weigh_as_openfst(options, control)?;
    Ok(listing)
}

#[inline]
fn state(field: Cursor) -> Result<StateId> {
    let number = field.rest().parse::<i32>().ok().filter(|_| is_natural(field.rest()));
    number.map(|number| number as StateId).ok_or_else(|| field.expected("the number of a state"))
}
