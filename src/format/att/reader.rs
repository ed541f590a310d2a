//! Reading an AT&T text as its own tool would.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::columns::{Survey, fields, is_infinite, is_natural};
use super::symbols::{Conventions, EMPTY_NAMES, Table, has_doubtful_escape};
use crate::automaton::StateId;
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::format::listing::{Arrow, ONE};
use crate::format::pairs::{Pairs, Symbol};
use crate::format::{Listing, ReadOptions};
use crate::label::{Letter, Spacing, TableEntry, Tape};
use crate::text::Cursor;

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// Labels are names, even those that are numerals.
    Names,
    /// The same; besides, state 0 is the start and a backslash is a character like any other.
    Hfst,
    /// The same, where only `@0@` is the empty word, and a blank stands for itself.
    Foma,
}

/// What the file calls the empty word: what its table does, or else the first of the usual names that it has.
fn empty_names(
    survey: &Survey,
    table: &Table,
    dialect: Option<Dialect>,
    control: &Control,
) -> &'static [&'static str] {
    if let Some(name) = table.empty_name() {
        return EMPTY_NAMES.into_iter().find(|names| names.contains(&name)).unwrap_or(&[]);
    }
    let is_allowed = |names: &&[&str]| match dialect {
        Some(Dialect::Foma) => *names == EMPTY_NAMES[0],
        // lttoolbox, whose files are of this dialect too, writes ε.
        Some(Dialect::Hfst) => *names == EMPTY_NAMES[0] || *names == ["ε"],
        _ => *names != ["\\e"] || !survey.is_hfst,
    };
    let mut used = EMPTY_NAMES
        .into_iter()
        .zip(survey.empty_names)
        .filter_map(|(names, is_used)| is_used.then_some(names))
        .filter(is_allowed);
    let Some(empty) = used.next() else { return &[] };
    if let Some(other) = used.find(|names| *names != ["ε"]) {
        control.warn(format!(
            "{} is read as the empty word, and so {1} as a letter: symbols='{1} 0' says the opposite",
            empty[0], other[0]
        ));
    }
    if empty != ["ε"] || (survey.is_lttoolbox && !survey.has_greek) {
        return empty;
    }
    let is_letter = survey.has_greek && !survey.is_lttoolbox;
    control.warn(format!(
        "ε is read as {}: symbols='ε 0' makes it the empty word, and symbols='@0@ 0' a letter",
        if is_letter { "a letter" } else { "the empty word" }
    ));
    if is_letter { &[] } else { empty }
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
    if !are_numbers && labels.iter().all(|column| column.signed_naturals) {
        control.warn(
            "some labels have a plus sign, so all are read as names, where OpenFst reads numbers: drop the signs, or \
             confirm with format='att,names'"
                .to_owned(),
        );
    }
    if labels.iter().any(|column| column.naturals && column.has_zero) && (are_digits || !are_bare) {
        let taken = if are_bare { "the empty word, as OpenFst does" } else { "a letter" };
        control.warn(format!(
            "the label 0 is read as {taken}: format='att,names' makes it a letter, and \
             symbols='<eps> 0' the empty word"
        ));
    }
    are_bare
}

/// Our own files have escapes and no other tool's do. Only a few of them are likely names elsewhere.
fn warn_of_escapes(field: &str, symbol: &Symbol, control: &Control) {
    if has_doubtful_escape(field)
        && matches!(symbol, Symbol::Letter(letter) if letter.raw() != field)
    {
        control.warn(
            "a backslash in a label is read as an escape, as in the files written here: format='att,names' confirms \
             that, and 'att,hfst' takes it as it is"
                .to_owned(),
        );
    }
}

/// The entries of `table`, but for the letters that `tape` lacks.
fn entries_for(tape: &Tape, table: &[TableEntry]) -> Arc<[TableEntry]> {
    let is_own =
        |letter: &Letter| *letter == Letter::Empty || letter.is_unnamed() || tape.contains(letter);
    table.iter().filter(|entry| is_own(&entry.letter)).cloned().collect()
}

pub fn read_with<'t>(
    whole: Cursor<'t>,
    [inputs, outputs]: [Option<Cursor>; 2],
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let sections = sections(whole);
    let text = options
        .pick(&sections, "between lines of '--' (to lttoolbox, they stand for their union)")?;
    let has_table = inputs.is_some() || outputs.is_some();
    let table = |text: Option<_>| text.map_or_else(|| Ok(Table::default()), Table::read);
    let tables = [&table(inputs)?, &table(outputs.or(inputs))?];

    let survey = Survey::of(text.rest(), tables[1], control)?;
    let dialect = options.dialect(&[
        ("foma", Dialect::Foma),
        ("hfst", Dialect::Hfst),
        ("names", Dialect::Names),
    ])?;
    let is_named_hfst = matches!(dialect, Some(Dialect::Hfst | Dialect::Foma));
    let is_hfst = is_named_hfst
        || (dialect.is_none() && !has_table && (survey.is_hfst || sections.len() > 1));
    let stated = options.context.as_ref().map(|context| context.labelset.tapes.len() == 1);
    let is_acceptor = options
        .acceptor
        .or(stated)
        .unwrap_or_else(|| !is_named_hfst && outputs.is_none() && survey.is_acceptor(control));
    let columns = if is_acceptor { 1 } else { 2 };
    let are_names = has_table || is_hfst || dialect.is_some() || survey.is_ours;
    let is_k2 = survey.is_k2 && !are_names;
    if is_k2 {
        control.warn(
            "this is read as k2's text: the labels -1 and 0 are the empty word, and the scores are kept as they are, so they \
             are the opposites of costs; format='att,names' makes those labels letters"
                .to_owned(),
        );
    }
    let are_numbers = is_k2 || (!are_names && are_bare_numbers(&survey, columns, control));
    let conventions = Conventions {
        has_escapes: !is_hfst,
        has_spelled_blanks: dialect != Some(Dialect::Foma),
        empty: empty_names(&survey, tables[0], dialect, control),
    };
    let symbol_of = |tape: usize, field: &str| match field.trim_start_matches('0') {
        "" | "-1" if are_numbers => Ok(Symbol::Letter(Letter::Empty)),
        number if are_numbers => Ok(Symbol::Letter(Letter::symbol(number))),
        _ => tables[tape].symbol(field, conventions),
    };
    let stated_weights =
        options.weightset.as_ref().or(options.context.as_ref().map(|context| &context.weightset));
    let is_boolean = stated_weights.is_some_and(|weightset| weightset.is_boolean());

    let mut listing = Listing::open();
    let mut pairs = Pairs::default();
    pairs.is_acceptor = is_acceptor;
    for (tape, table) in tables.into_iter().enumerate() {
        let (declared, mut provenance) = table.declarations(conventions);
        provenance.has_bare_numbers = are_numbers && !text.rest().trim().is_empty();
        if is_hfst || survey.is_lttoolbox {
            provenance.spacing = Spacing::Characters;
        }
        // The table beside a file of ours serves both tapes, and its context says which letter is whose.
        match options.context.as_ref().and_then(|context| context.labelset.tapes.get(tape)) {
            Some(own) => provenance.table = provenance.table.map(|table| entries_for(own, &table)),
            None if options.context.is_none() => pairs.declared[tape] = declared,
            None => {}
        }
        pairs.provenance[tape] = provenance;
    }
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
        // A cost of zero is the neutral weight, which over Booleans is true.
        let is_neutral = |field: &&&str| is_boolean && field.parse() == Ok(0.0);
        let written = fields
            .get(weight_column)
            .filter(|field| !is_neutral(field))
            .map(|field| text.on(field));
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
                    let symbol = symbol_of(tape, field).map_err(|e| text.on(field).locate(e))?;
                    if dialect.is_none() && options.context.is_none() && field.contains('\\') {
                        warn_of_escapes(field, &symbol, control);
                    }
                    *known[tape].entry(field).or_insert(pairs.symbol(symbol))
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
    pairs.finish(&mut listing, options.context.as_ref(), control)?;
    if !has_table && options.context.is_none() {
        warn_of_unlisted_letters(&listing, control);
    }
    listing.weigh_as_openfst(options, control)?;
    Ok(listing)
}

/// A letter that was only excluded has no transition, so the text does not name it. A replace rule excludes none, and
/// is told by its two tapes and its empty input.
fn warn_of_unlisted_letters(listing: &Listing, control: &Control) {
    let labelset = &listing.context.labelset;
    let is_final = |state: StateId| listing.finals.iter().any(|end| end.0 == state);
    let may_be_rule =
        || labelset.tapes.len() == 2 && listing.initial.iter().any(|start| is_final(start.0));
    if labelset.has_other() && !may_be_rule() {
        control.warn(
            "every letter that this text does not name counts as 'any other letter', which is wrong for one that was \
             only excluded, as a is in ~$a or ?-a: list all the letters in a table for symbols="
                .to_owned(),
        );
    }
}

#[inline]
fn state(field: Cursor) -> Result<StateId> {
    let number = field.rest().parse::<i32>().ok().filter(|_| is_natural(field.rest()));
    number.map(|number| number as StateId).ok_or_else(|| field.expected("the number of a state"))
}
