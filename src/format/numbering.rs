//! The numbers that letters get as labels of OpenFst. Files fit together only if those agree, so:
//!
//! - a letter that was read with a table, or as a bare number, keeps its number;
//! - a character has its code point, and a byte its value, as in pynini;
//! - any other letter comes after those.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::att::symbols::plain_name;
use crate::collections::Interner;
use crate::label::{Letter, TableEntry, Tape};

/// The labels of some tapes.
pub(super) struct Numbering {
    /// The symbol table.
    pub entries: Vec<TableEntry>,
    /// The letters that have a number, and by their ids those numbers.
    letters: Interner<Letter>,
    numbers: Vec<i64>,
    /// Whether every letter has its own code, so that other programs need no table.
    pub is_by_codes: bool,
}

/// How the letters that no table lists are numbered.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unlisted {
    ByCode,
    /// From 1 on, as suits a table that goes with a text. Bare numbers stay as they were read.
    InOrder,
}

/// The label that a letter spells, if it is a number, or a number between brackets as pynini writes it.
fn own_number(letter: &Letter, tape: &Tape, are_integers: bool) -> Option<i64> {
    let number = match letter {
        Letter::Name(_) if tape.has_bytes() => letter.bracketed_number(),
        _ => letter.integer().filter(|_| are_integers),
    };
    let least = if tape.provenance.has_bare_numbers { i32::MIN } else { 1 };
    number.filter(|&number| number != 0 && (least.into()..=i32::MAX.into()).contains(&number))
}

impl Numbering {
    /// `empty` names the empty word, unless a table does.
    pub fn new(tapes: &[Tape], empty: &str, unlisted: Unlisted) -> Numbering {
        let mut numbering = Numbering {
            entries: Vec::new(),
            letters: Interner::default(),
            numbers: Vec::new(),
            is_by_codes: true,
        };
        let mut taken = FxHashSet::default();
        let count = tapes.iter().map(|tape| tape.symbols().len()).max().unwrap_or(0) + 1;
        numbering.entries.reserve(count);
        taken.reserve(count);
        for entry in tapes.iter().filter_map(|tape| tape.provenance.table.as_deref()).flatten() {
            numbering.is_by_codes = false;
            if !taken.contains(&entry.number) && numbering.add_entry(entry.clone()) {
                taken.insert(entry.number);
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
                if numbering.number_of(letter).is_some() {
                    continue;
                }
                let own = own_number(letter, tape, are_integers).or(letter.code());
                let keeps_own = unlisted == Unlisted::ByCode || tape.provenance.has_bare_numbers;
                match own.filter(|&number| keeps_own && taken.insert(number)) {
                    Some(number) => numbering.add(letter, number),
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
            .filter(|&number| i32::try_from(number).is_ok())
            .chain([if is_new_table { char::MAX as i64 } else { 0 }])
            .max()
            .unwrap_or(0);
        for (letter, number) in
            lacking.into_iter().zip((last + 1..).filter(|number| !taken.contains(number)))
        {
            numbering.is_by_codes = false;
            numbering.add(letter, number);
        }
        if !taken.contains(&0) {
            let entry = TableEntry { name: empty.into(), number: 0, letter: Letter::Empty };
            numbering.entries.insert(0, entry);
        }
        if unlisted == Unlisted::ByCode {
            numbering.set_empty_name_apart();
        }
        numbering
    }

    /// Where names have no escapes, that of the empty word must be no letter's.
    fn set_empty_name_apart(&mut self) {
        let Some(entry) = self.entries.iter_mut().find(|entry| entry.number == 0) else { return };
        while !entry.name.is_empty() && self.letters.find(&Letter::symbol(&entry.name)).is_some() {
            entry.name = format!("{}>", entry.name).into();
        }
    }

    /// The label of `letter`, if it has one.
    pub fn number_of(&self, letter: &Letter) -> Option<i64> {
        self.letters.find(letter).map(|id| self.numbers[id as usize])
    }

    /// Whether each letter has its code for its label.
    pub fn are_codes(&self) -> bool {
        let mut numbered = self.letters.values().iter().zip(&self.numbers);
        self.is_by_codes && numbered.all(|(letter, &number)| letter.code() == Some(number))
    }

    fn add(&mut self, letter: &Letter, number: i64) {
        let name = Arc::from(plain_name(letter));
        self.add_entry(TableEntry { name, number, letter: letter.clone() });
    }

    /// Adds `entry` unless its letter has a number already, and tells whether it did.
    fn add_entry(&mut self, entry: TableEntry) -> bool {
        if entry.letter != Letter::Empty {
            if (self.letters.intern(entry.letter.clone()) as usize) < self.numbers.len() {
                return false;
            }
            self.numbers.push(entry.number);
        }
        self.entries.push(entry);
        true
    }
}
