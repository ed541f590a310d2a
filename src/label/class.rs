//! Classes of letters: `[abc]`, `[a-e]`, `[^a]`.

use std::collections::BTreeSet;

use super::{Alphabet, Label, Labelset, Letter, Tape, read_symbol};
use crate::control::Control;
use crate::error::Result;
use crate::text::{Cursor, Style};

/// Takes a class from its opening bracket on, and returns its letters in order, if it has any.
pub fn read_class(
    cursor: &mut Cursor,
    alphabet: &mut Alphabet,
    control: &Control,
) -> Result<Vec<Letter>> {
    cursor.expect("[")?;
    let negated = cursor.eat("^");
    let mut members = BTreeSet::new();
    while !cursor.accept("]") {
        let start = *cursor;
        let first = member(cursor, alphabet)?;
        let is_range = !cursor.rest().starts_with("-]") && cursor.eat("-");
        let last = if is_range { member(cursor, alphabet)? } else { first.clone() };
        if last < first {
            return Err(start.error("this range of letters runs backwards"));
        }
        if let (Letter::Char(first), Letter::Char(last), true) = (&first, &last, alphabet.open) {
            (*first..=*last).try_for_each(|c| {
                control.tick(1).and_then(|()| alphabet.admit(&Letter::Char(c)))
            })?;
        }
        for symbol in alphabet.symbols().range(first..=last) {
            control.tick(1)?;
            members.insert(symbol.clone());
        }
    }
    if negated {
        members = alphabet.symbols() - &members;
    }

    Ok(members.into_iter().collect())
}

fn member(cursor: &mut Cursor, alphabet: &mut Alphabet) -> Result<Letter> {
    let start = *cursor;
    let symbol = match cursor.peek() {
        None => return Err(cursor.expected("a letter or ']'")),
        Some('\'') => read_symbol(cursor, "")?,
        Some(_) => Letter::Char(cursor.character()?),
    };
    alphabet.admit(&symbol).map_err(|error| start.locate(error))?;
    Ok(symbol)
}

/// Increasing letters as a class, or `None` where classes do not apply (tuples and names).
/// Past two thirds of the alphabet, the class lists what it lacks.
pub fn print_class(letters: &[&Letter], labelset: &Labelset, style: Style) -> Option<String> {
    let [Tape { alphabet: alphabet @ Alphabet { named: false, .. }, .. }] =
        labelset.tapes.as_slice()
    else {
        return None;
    };
    let symbols = alphabet.symbols();
    // What an open alphabet lacks changes as it grows.
    let negated = 3 * letters.len() > 2 * symbols.len() && !alphabet.open;
    let missing = symbols.iter().filter(|symbol| letters.binary_search(symbol).is_err());
    let listed: Vec<&Letter> = if negated { missing.collect() } else { letters.to_vec() };
    let follows = |a: &&Letter, b: &&Letter| matches!((a, b), (Letter::Char(a), Letter::Char(b)) if *a as u32 + 1 == *b as u32);
    let print =
        |letter: &Letter| letter.print(if style == Style::Utf8 { Style::Text } else { style });
    let mut out = String::from(if negated { style.pick("[^", "[^", "[\\hat{}") } else { "[" });
    for run in listed.chunk_by(follows) {
        match run {
            [first, _, .., last] => {
                out.push_str(&[print(first), print(last)].join(style.pick("-", "-", "\\textrm{-}")))
            }
            _ => out.extend(run.iter().map(|letter| print(letter))),
        }
    }
    Some(out + "]")
}

/// Labels in increasing order, each after its printed weight, as they show on one arrow.
/// Three letters or more in a row with the same weight become a class.
pub fn print_entry(entry: &[(String, &Label)], labelset: &Labelset, style: Style) -> String {
    let mut parts = Vec::new();
    for run in entry.chunk_by(|a, b| a.0 == b.0 && a.1.len() == 1 && b.1.len() == 1) {
        let letters: Vec<&Letter> = run.iter().filter_map(|(_, label)| label.as_letter()).collect();
        match (run.len() > 2).then(|| print_class(&letters, labelset, style)).flatten() {
            Some(class) => parts.push(format!("{}{class}", run[0].0)),
            None => {
                parts.extend(run.iter().map(|(weight, label)| {
                    format!("{weight}{}", labelset.print_word(label, style))
                }))
            }
        }
    }
    parts.join(", ")
}
