//! Classes of letters: `[abc]`, `[a-e]`, `[^a]`.

use std::collections::BTreeSet;

use super::{Alphabet, Kind, Label, Labelset, Letter, Tape, read_symbol};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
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
            for c in *first..=*last {
                control.tick(1).and_then(|()| alphabet.admit(&Letter::Char(c)))?;
            }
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
        Some(_) => Letter::read_character(cursor)?,
    };
    alphabet.admit(&symbol).map_err(|error| start.locate(error))?;
    Ok(symbol)
}

/// Takes a class of tuples such as `[a|xb|y]` or `[^a|x-b|y]`, and returns its letters in order.
pub fn read_tuple_class(
    cursor: &mut Cursor,
    labelset: &mut Labelset,
    control: &Control,
) -> Result<Vec<Label>> {
    cursor.expect("[")?;
    let negated = cursor.eat("^");
    let mut members = BTreeSet::new();
    while !cursor.accept("]") {
        let start = *cursor;
        let first = tuple(cursor, labelset)?;
        let last = if cursor.eat("-") { tuple(cursor, labelset)? } else { first.clone() };
        if last < first {
            return Err(start.error("this range of letters runs backwards"));
        }
        let range = std::iter::successors(Some(first), |letter| labelset.next_letter(letter));
        for letter in range.take_while(|letter| *letter <= last) {
            control.tick(8)?;
            control.check(Limit::ExpressionSize, members.len())?;
            members.insert(Label::from(letter));
        }
    }
    if !negated {
        return Ok(members.into_iter().collect());
    }
    let mut letters = labelset.letters(control)?;
    letters.retain(|letter| !members.contains(letter));
    Ok(letters)
}

fn tuple(cursor: &mut Cursor, labelset: &mut Labelset) -> Result<Letter> {
    let start = *cursor;
    let mut symbols = Vec::new();
    for tape in &mut labelset.tapes {
        if !symbols.is_empty() {
            cursor.expect("|")?;
        }
        symbols.push(if cursor.eat("\\e") { Letter::Empty } else { member(cursor, tape)? });
    }
    let letter = Letter::tuple(symbols);
    labelset.admit(&letter.clone().into()).map_err(|error| start.locate(error))?;
    Ok(letter)
}

/// Whether labels that are letters can make a class.
pub fn has_classes(labelset: &Labelset) -> bool {
    let is_plain = |tape: &Tape| {
        !tape.named && !tape.has_other() && (labelset.tapes.len() == 1 || tape.kind < Kind::Words)
    };
    labelset.tapes.iter().all(is_plain)
}

/// Increasing letters as a class. Past two thirds of the alphabet, it lists what it lacks.
pub fn print_class(letters: &[&Letter], labelset: &Labelset, style: Style) -> String {
    // What an open alphabet lacks, or has between two letters, changes as it grows.
    let is_open = labelset.tapes.iter().any(|tape| tape.open);
    let negated = !is_open && 3 * letters.len() > labelset.letter_count().saturating_mul(2);
    let all =
        if negated { labelset.letters(&Control::default()).unwrap_or_default() } else { vec![] };
    let missing =
        all.iter().flat_map(|label| &label.0).filter(|x| letters.binary_search(x).is_err());
    let listed: Vec<&Letter> = if negated { missing.collect() } else { letters.to_vec() };
    let follows = |a: &&Letter, b: &&Letter| match (a, b) {
        _ if !is_open => labelset.next_letter(a).as_ref() == Some(b),
        (Letter::Char(a), Letter::Char(b)) => *a as u32 + 1 == *b as u32,
        _ => false,
    };
    let print = |letter: &Letter| match style {
        Style::Latex => letter.print(style),
        Style::Utf8 => letter.escaped("^").replace("\\e|", "ε|").replace("|\\e", "|ε"),
        Style::Text => letter.escaped("^"),
    };
    let mut out = String::from(if negated { style.pick("[^", "[^", "[\\hat{}") } else { "[" });
    for run in listed.chunk_by(follows) {
        match run {
            [first, _, .., last] => {
                out.push_str(&[print(first), print(last)].join(style.pick("-", "-", "\\textrm{-}")))
            }
            _ => out.extend(run.iter().map(|letter| print(letter))),
        }
    }
    out + "]"
}
