//! Writing an AT&T text, and its symbol table.

use super::columns::{BEFORE_NUMERALS, is_natural};
use super::symbols::{SPELLED, is_hfst, is_reserved, plain_name, spell};
use crate::control::Control;
use crate::error::Result;
use crate::format::Listing;
use crate::format::listing::put_line;
use crate::format::numbering::{Numbering, Unlisted};
use crate::label::{Letter, TableEntry, Tape};
use crate::refuse;
use crate::text::Style;

pub fn write(listing: &Listing, control: &Control) -> Result<String> {
    write_with(listing, "<eps>", control)
}

pub fn write_with(listing: &Listing, empty: &str, control: &Control) -> Result<String> {
    listing.warn_of_other_letters(control);
    let labels = listing.spell_tapes(empty, spell);
    let mut is_used = vec![false; labels.len()];
    for arrow in &listing.arrows {
        is_used[arrow.label as usize] = true;
    }
    let used = || labels.iter().zip(&is_used).filter(|(_, used)| **used).map(|(label, _)| label);
    let is_numeric = |tape: usize| used().all(|label| label[tape].parse::<f64>().is_ok());
    let tapes = listing.context.labelset.tapes.len();
    let has_numerals = used().flatten().any(|name| is_natural(name) || name == "-1") || tapes == 2;
    let before = if has_numerals && (0..tapes).any(is_numeric) { BEFORE_NUMERALS } else { "\t" };
    let labels = Vec::from_iter(labels.iter().map(|label| before.to_owned() + &label.join("\t")));
    lines(listing, &labels, None, control)
}

/// Always two labels, and the start is state 0.
pub fn write_hfst(listing: &Listing, control: &Control) -> Result<String> {
    write_pairs(listing, "hfst", &SPELLED[..2], control)
}

/// The same, where a blank stands for itself. foma has no way to write a tab.
pub fn write_foma(listing: &Listing, control: &Control) -> Result<String> {
    listing.require_symbols("att,foma", &|name| !name.contains('\t'))?;
    write_pairs(listing, "foma", &[], control)
}

fn write_pairs(
    listing: &Listing,
    dialect: &str,
    spelled: &[(&str, &str)],
    control: &Control,
) -> Result<String> {
    let is_unwritable = |symbol: &&Letter| {
        let raw = symbol.raw();
        is_hfst(&raw)
            || matches!(symbol, Letter::Byte(_))
            || raw.contains(['\n', '\r', '\x0b', '\x0c', '\0'])
    };
    if let Some(symbol) = listing.used_symbols().into_iter().find(is_unwritable) {
        refuse!("the format att,{dialect} would lose the letter '{}'", symbol.print(Style::Utf8));
    }
    let spell = |symbol: &Letter| {
        spelled
            .iter()
            .fold(plain_name(symbol), |name, (spelled, plain)| name.replace(plain, spelled))
    };
    let both = |label: &Vec<String>| format!("\t{}\t{}", label[0], label[label.len() - 1]);
    let labels = Vec::from_iter(listing.spell_tapes("@0@", spell).iter().map(both));
    let mut text = lines(listing, &labels, listing.initial.first().map(|entry| entry.0), control)?;
    // Only where a text has HFST's name for the empty word do the other names for it read as letters.
    if listing.used_symbols().iter().any(|symbol| is_reserved(&symbol.raw()))
        && !text.is_empty()
        && !text.contains("\t@0@")
    {
        put_line!(text, "{0}\t{1}\t@0@\t@0@", listing.state_count, listing.state_count + 1);
    }
    Ok(text)
}

/// The lines of the initial state come first. The state `zero`, if any, trades numbers with 0.
fn lines(
    listing: &Listing,
    labels: &[String],
    zero: Option<u32>,
    control: &Control,
) -> Result<String> {
    let is_weighted = !listing.context.weightset.is_boolean();
    let weight = |id: u32| if is_weighted { ["\t", listing.text(id)] } else { [""; 2] };
    let number = |state: u32| match zero {
        Some(zero) if state == zero || state == 0 => zero - state,
        _ => state,
    };
    let mut is_target = vec![false; listing.state_count];
    for arrow in &listing.arrows {
        is_target[arrow.target as usize] = true;
    }
    let mut out = String::new();
    for (index, (state, output, arrows)) in listing.by_state_from_start().enumerate() {
        let source = number(state);
        for arrow in arrows {
            control.tick(16)?;
            let label = &labels[arrow.label as usize];
            let [tab, weight] = weight(arrow.weight);
            put_line!(out, "{source}\t{}{label}{tab}{weight}", number(arrow.target));
        }
        match output.map(weight) {
            Some([tab, weight]) => put_line!(out, "{source}{tab}{weight}"),
            // To HFST every state on a line of its own is final, and no line accepts nothing.
            None if zero.is_some() && index == 0 && arrows.is_empty() => break,
            None if zero.is_some() || !arrows.is_empty() => {}
            None if index == 0 || !is_target[state as usize] => {
                put_line!(out, "{source}\tInfinity")
            }
            None => {}
        }
    }
    Ok(out)
}

/// One table for these `tapes`, with the numbers that they were read with.
pub fn symbol_table(tapes: &[Tape], empty: &str) -> String {
    let mut out = String::new();
    for TableEntry { name, number, letter } in
        Numbering::new(tapes, empty, Unlisted::InOrder).entries
    {
        match letter {
            _ if number == 0 => put_line!(out, "{empty}\t0"),
            Letter::Empty => put_line!(out, "{name}\t{number}"),
            _ => put_line!(out, "{}\t{number}", spell(&letter)),
        }
    }
    out
}
