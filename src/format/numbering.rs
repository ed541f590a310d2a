//! The numbers that letters get as labels of OpenFst. Files fit together only if those agree, so:
//!
//! - a letter that was read with a table, or as a bare number, keeps its number;
//! - a character has its code point, and a byte its value, as in pynini;
//! - any other letter comes after those.

use rustc_hash::{FxHashMap, FxHashSet};

use super::att::symbols::plain_name;
use crate::label::{Letter, Tape};

/// The labels of some tapes.
pub(super) struct Numbering {
    /// The symbol table: names, numbers, and the letters that they stand for.
    pub entries: Vec<(String, i64, Letter)>,
    pub numbers: FxHashMap<Letter, i64>,
    /// Whether every letter has its own code, so that other programs need no table.
    pub is_by_codes: bool,
}

/// How the letters that no table lists are numbered.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unlisted {
    ByCode,
    /// From 1 on, as suits a table that goes with a text.
    InOrder,
}

/// The label that a letter spells, if it is a number, or a number between brackets as pynini writes it.
fn own_number(letter: &Letter, tape: &Tape, are_integers: bool) -> Option<i64> {
    let number = match letter {
        Letter::Name(name) if tape.has_bytes() => {
            name.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
        }
        _ => letter.integer().filter(|_| are_integers),
    };
    number.filter(|number| (1..=i32::MAX.into()).contains(number))
}

impl Numbering {
    /// `empty` names the empty word, unless a table does.
    pub fn new(tapes: &[Tape], empty: &str, unlisted: Unlisted) -> Numbering {
        let mut numbering =
            Numbering { entries: Vec::new(), numbers: FxHashMap::default(), is_by_codes: true };
        let mut taken = FxHashSet::default();
        let count = tapes.iter().map(|tape| tape.symbols().len()).max().unwrap_or(0) + 1;
        numbering.entries.reserve(count);
        numbering.numbers.reserve(count);
        taken.reserve(count);
        for entry in tapes.iter().filter_map(|tape| tape.provenance.table.as_deref()).flatten() {
            numbering.is_by_codes = false;
            let is_new =
                entry.letter == Letter::Empty || !numbering.numbers.contains_key(&entry.letter);
            if is_new && taken.insert(entry.number) {
                numbering.add(entry.name.to_string(), entry.number, &entry.letter);
            }
        }
        let mut lacking = Vec::new();
        for tape in tapes {
            let are_integers = tape.provenance.has_bare_numbers
                || (tape.named
                    && tape
                        .symbols()
                        .iter()
                        .all(|letter| own_number(letter, tape, true).is_some()));
            for letter in tape.symbols().iter().chain(tape.has_other().then_some(&Letter::Unknown))
            {
                if numbering.numbers.contains_key(letter) {
                    continue;
                }
                let own = own_number(letter, tape, are_integers).or(letter.code());
                match own.filter(|&number| unlisted == Unlisted::ByCode && taken.insert(number)) {
                    Some(number) => numbering.add(plain_name(letter), number, letter),
                    None => lacking.push(letter),
                }
            }
        }
        lacking.sort_unstable();
        lacking.dedup();
        let is_new_table = unlisted == Unlisted::ByCode && numbering.is_by_codes;
        let last = taken
            .iter()
            .copied()
            .chain([if is_new_table { char::MAX as i64 } else { 0 }])
            .max()
            .unwrap_or(0);
        for (letter, number) in lacking.into_iter().zip(last + 1..) {
            numbering.is_by_codes = false;
            numbering.add(plain_name(letter), number, letter);
        }
        if !taken.contains(&0) {
            let mut name = empty.to_owned();
            while unlisted == Unlisted::ByCode
                && numbering.numbers.contains_key(&Letter::symbol(&name))
            {
                name.push('>');
            }
            numbering.entries.insert(0, (name, 0, Letter::Empty));
        }
        numbering
    }

    fn add(&mut self, name: String, number: i64, letter: &Letter) {
        if *letter != Letter::Empty {
            self.numbers.insert(letter.clone(), number);
        }
        self.entries.push((name, number, letter.clone()));
    }
}
