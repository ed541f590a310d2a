//! Writing a `vector` transducer.
//!
//! OpenFst combines two files only if the tables that meet are equal, or one is absent. No one table
//! lists all characters, so where labels are their codes, the output tape gets none.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bytes::{GIVEN_TABLE, HAS_TABLES, MAGIC, OUR_TABLE, TABLE_MAGIC};
use super::floats::{LEAST_LONG_INTEGER, widened};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::format::Listing;
use crate::format::att::symbols::Conventions;
use crate::format::numbering::{Numbering, Unlisted};
use crate::format::pairs::Symbol;
use crate::format::requirements::takes_log_arcs;
use crate::label::{Context, Label, Letter, TableEntry};
use crate::number::Number;
use crate::text::Style;
use crate::weight::{Numbers, Semiring};
use crate::{bail, refuse};

fn text(out: &mut Vec<u8>, text: &str) {
    out.extend_from_slice(&(text.len() as i32).to_le_bytes());
    out.extend_from_slice(text.as_bytes());
}

/// The name of a table, which tells our reader the context.
fn table_name(context: &Context, is_given: bool) -> String {
    if !is_given {
        return [OUR_TABLE, &context.sname()].concat();
    }
    let mut bare = context.clone();
    for tape in &mut bare.labelset.tapes {
        tape.alphabet = tape.emptied();
    }
    [GIVEN_TABLE, &bare.sname()].concat()
}

fn write_table(out: &mut Vec<u8>, name: &str, numbering: &Numbering) {
    out.extend(TABLE_MAGIC.to_le_bytes());
    text(out, name);
    let next =
        numbering.entries.iter().map(|entry| entry.number.saturating_add(1)).max().unwrap_or(1);
    out.extend([next, numbering.entries.len() as i64].into_iter().flat_map(i64::to_le_bytes));
    for entry in &numbering.entries {
        text(out, &entry.name);
        out.extend_from_slice(&entry.number.to_le_bytes());
    }
}

/// A table that came from a file is not marked as ours, so its names are read as those of HFST are.
fn require_readable_names(numbering: &Numbering) -> Result<()> {
    let is_misread = |entry: &&TableEntry| {
        let is_in_doubt = entry.letter.is_special() || entry.name.contains('@');
        is_in_doubt
            && entry.letter != Letter::Empty
            && Conventions::BINARY.symbol(&entry.name).ok()
                != Some(Symbol::Letter(entry.letter.clone()))
    };
    if let Some(entry) = numbering.entries.iter().find(is_misread) {
        refuse!(
            "the format openfst would lose the letter '{}' in the table that was read with this automaton: json holds \
             any letter, and symbols='byte' writes bytes",
            excerpt(&entry.letter.print(Style::Utf8))
        );
    }
    Ok(())
}

/// The number of the letter that each of the `labels` has on `tape`.
fn numbers_on(tape: usize, labels: &[Label], numbering: &Numbering) -> Result<Vec<i32>> {
    let mut numbers = Vec::with_capacity(labels.len());
    // Labels mostly share the text of a name, and its address is found without reading it.
    let mut by_address = FxHashMap::default();
    for label in labels {
        let letter = label.tape(tape).next().unwrap_or(&Letter::Empty);
        let look_up = || numbering.number_of(letter).unwrap_or(0);
        let number = match letter {
            Letter::Name(name) if labels.len() > 2 * numbering.entries.len() => {
                *by_address.entry(name.as_ptr()).or_insert_with(look_up)
            }
            _ => look_up(),
        };
        let Ok(number) = i32::try_from(number) else {
            refuse!(
                "the label of the letter '{}' does not fit in 32 bits",
                excerpt(&letter.print(Style::Utf8))
            )
        };
        numbers.push(number);
    }
    Ok(numbers)
}

/// `arc_type` may be empty: `log` weights then take 64 bits only if they need them, or were read with them.
pub fn write(
    listing: &Listing,
    arc_type: &str,
    may_have_tables: bool,
    control: &Control,
) -> Result<Vec<u8>> {
    let ws = listing.context.weightset.name();
    let facts = listing.context.weightset.facts();
    let are_integers = facts.numbers == Numbers::Integers;
    let cost = |weight| match listing.context.weightset.to_number(weight) {
        Number::Boolean(_) => Ok(0.0),
        number => number.float(),
    };
    let values = listing.values.iter().map(cost).collect::<Result<Vec<_>>>()?;
    let is_kept =
        |x: &f64| widened(*x as f32) == *x && (x.abs() < LEAST_LONG_INTEGER || !are_integers);
    let tapes = &listing.context.labelset.tapes;
    let were_doubles = tapes.iter().any(|tape| tape.provenance.has_double_weights);
    let arc_type = match (arc_type, takes_log_arcs(&facts)) {
        ("", true) if !were_doubles && values.iter().all(is_kept) => "log",
        ("" | "log64", true) => "log64",
        ("log", true) => "log",
        ("" | "standard", false) => "standard",
        _ => bail!("'{}' is no type of OpenFst arc for weights of {ws}", excerpt(arc_type)),
    };
    let is_lost = |x: &&f64| {
        if are_integers { !is_kept(x) } else { arc_type != "log64" && !(**x as f32).is_finite() }
    };
    if let Some(weight) = values.iter().find(is_lost) {
        refuse!("the format openfst would lose the weight {weight}: it holds floats of 32 bits");
    }

    let mut out = MAGIC.to_le_bytes().to_vec();

    let is_double = arc_type == "log64";
    let weight = |out: &mut Vec<u8>, value: f64| {
        if is_double {
            out.extend_from_slice(&value.to_le_bytes());
        } else {
            out.extend_from_slice(&(value as f32).to_le_bytes());
        }
    };
    text(&mut out, "vector");
    text(&mut out, arc_type);
    let numbering_of = |tapes| Rc::new(Numbering::new(tapes, "<eps>", Unlisted::ByCode));
    let first = numbering_of(&tapes[..1]);
    let mut numberings =
        [first.clone(), if tapes.len() == 1 { first } else { numbering_of(&tapes[1..]) }];
    let are_bare = numberings.iter().all(|numbering| numbering.is_by_codes)
        && tapes.iter().all(|tape| tape.provenance.has_bare_numbers);
    let has_tables = [true, !numberings[1].are_codes()]
        .map(|has_table| has_table && may_have_tables && !are_bare);
    if !has_tables[1] && numberings[0].are_codes() {
        // Then the one table lists the letters of both tapes, if they agree on their codes.
        let pooled = numbering_of(tapes);
        if pooled.are_codes() {
            numberings[0] = pooled;
        }
    }
    listing.warn_of_other_letters(control);
    let flags = HAS_TABLES
        .into_iter()
        .zip(has_tables)
        .filter(|(_, has_table)| *has_table)
        .map(|(flag, _)| flag)
        .sum();
    out.extend([2, flags].into_iter().flat_map(i32::to_le_bytes));
    // The only properties claimed are those of every vector file: expanded and mutable.
    let start = listing.initial.first().map_or(-1, |entry| entry.0.into());
    out.extend([3, start, listing.state_count as i64, 0].into_iter().flat_map(i64::to_le_bytes));
    let is_given = tapes.iter().any(|tape| tape.provenance.table.is_some());
    for (numbering, has_table) in numberings.iter().zip(has_tables) {
        if is_given && has_table {
            require_readable_names(numbering)?;
        }
    }
    let name = table_name(&listing.context, is_given);
    let symbols = numberings.iter().map(|numbering| numbering.entries.len()).sum::<usize>();
    crate::room::reserve(
        &mut out,
        20 * listing.arrows.len() + 16 * listing.state_count + 24 * symbols,
    )?;
    let start_of_tables = out.len();
    if has_tables[0] {
        write_table(&mut out, &name, &numberings[0]);
    }
    if has_tables[1] && Rc::ptr_eq(&numberings[0], &numberings[1]) {
        out.extend_from_within(start_of_tables..);
    } else if has_tables[1] {
        write_table(&mut out, &name, &numberings[1]);
    }
    let inputs = numbers_on(0, listing.labels.values(), &numberings[0])?;
    let outputs = match tapes.len() {
        1 => inputs.clone(),
        _ => numbers_on(1, listing.labels.values(), &numberings[1])?,
    };
    let labels = Vec::from_iter(inputs.into_iter().zip(outputs).map(<[i32; 2]>::from));
    for (_, output, arrows) in listing.by_state() {
        control.tick(8 * arrows.len())?;
        weight(&mut out, output.map_or(f64::INFINITY, |id| values[id as usize]));
        out.extend_from_slice(&(arrows.len() as i64).to_le_bytes());
        for arrow in arrows {
            out.extend_from_slice(
                labels[arrow.label as usize].map(i32::to_le_bytes).as_flattened(),
            );
            weight(&mut out, values[arrow.weight as usize]);
            out.extend_from_slice(&arrow.target.to_le_bytes());
        }
    }
    Ok(out)
}
