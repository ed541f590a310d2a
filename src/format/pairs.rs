//! The labels of formats that give each transition an input and an output symbol.

use std::cmp::Ordering;
use std::sync::Arc;

use super::label_table::LabelTable;
use super::{Listing, flags};
use crate::collections::{Interner, order_by_hint};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Label, Labelset, Letter, Provenance};

/// What a name in such a file stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// [`Letter::Empty`] is the empty word.
    Letter(Letter),
    /// A flag diacritic, by its whole name.
    Flag(String),
}

impl Symbol {
    /// What it reads or writes.
    pub fn letter(&self) -> &Letter {
        match self {
            Symbol::Letter(letter) => letter,
            Symbol::Flag(_) => &Letter::Empty,
        }
    }

    fn flag(&self) -> Option<&str> {
        match self {
            Symbol::Letter(_) => None,
            Symbol::Flag(name) => Some(name),
        }
    }
}

/// The symbols and the pairs of a file, as they are met.
#[derive(Default)]
pub(super) struct Pairs {
    symbols: Interner<Symbol>,
    pairs: Interner<[u32; 2]>,
    /// The letters of each tape that no transition need use.
    pub declared: [Vec<Letter>; 2],
    /// What each tape is to remember of the file.
    pub provenance: [Provenance; 2],
    /// Whether each letter of a transition is known to be declared.
    pub are_all_declared: bool,
    /// Whether the file gives a transition one symbol, which then stands on both sides here.
    pub is_acceptor: bool,
}

impl Pairs {
    pub fn symbol(&mut self, symbol: Symbol) -> u32 {
        self.symbols.intern(symbol)
    }

    /// The label that an arrow with these two symbols has until [`Pairs::finish`].
    #[inline]
    pub fn label(&mut self, symbols: [u32; 2]) -> u32 {
        self.pairs.intern(symbols)
    }

    /// What a pair reads and writes.
    fn letters(&self, pair: &[u32; 2]) -> [&Letter; 2] {
        match pair.map(|id| self.symbols.values()[id as usize].letter()) {
            [Letter::Unknown, _] if self.is_acceptor => [&Letter::Other, &Letter::Other],
            // The lookup tools match any other letter with it, and write what the transition says.
            [Letter::Other, output] if !output.is_unnamed() => [&Letter::Unknown, output],
            letters => letters,
        }
    }

    fn copies(&self, pair: &[u32; 2]) -> bool {
        let [input, output] = self.letters(pair);
        (std::ptr::eq(input, output) || input == output) && *input != Letter::Unknown
    }

    fn label_on(&self, pair: &[u32; 2], tapes: usize) -> Label {
        let letters = self.letters(pair);
        if tapes == 1 {
            letters[0].clone()
        } else {
            Letter::Tuple(letters.map(Letter::clone).into())
        }
        .into()
    }

    /// Whether `labelset` has all the labels.
    pub fn fits(&self, labelset: &Labelset) -> bool {
        let mut labelset = labelset.clone();
        self.pairs.values().iter().all(|pair| {
            let tapes = if self.copies(pair) { labelset.tapes.len().min(2) } else { 2 };
            labelset.admit(&self.label_on(pair, tapes)).is_ok()
        })
    }

    /// For each pair, a number that compares as its label does. Each letter is sorted once, however many pairs have it.
    fn sort_keys(&self) -> Vec<u64> {
        let letter = |id: usize| self.symbols.values()[id].letter();
        let count = self.symbols.values().len();
        let order =
            order_by_hint(count, &|id| letter(id).sort_hint(), &|a, b| letter(a).cmp(letter(b)));
        let mut ranks = vec![0; count];
        for (id, rank) in order.into_iter().filter(|&id| *letter(id) != Letter::Empty).zip(1..) {
            ranks[id] = rank;
        }
        let rank = |id: u32, letter: &Letter| match letter {
            Letter::Other => count as u64 + 1,
            Letter::Unknown => count as u64 + 2,
            _ => ranks[id as usize],
        };
        let key = |pair: &[u32; 2]| {
            let [input, output] = self.letters(pair);
            rank(pair[0], input) << 32 | rank(pair[1], output)
        };
        self.pairs.values().iter().map(key).collect()
    }

    /// The distinct labels in order, and the place among them of each pair's.
    fn sorted_labels(&self, tapes: usize) -> (Arc<[Label]>, Vec<u32>) {
        let keys = self.sort_keys();
        let order = order_by_hint(keys.len(), &|pair| keys[pair], &|_, _| Ordering::Equal);
        let mut distinct = Vec::new();
        let mut places = vec![0; keys.len()];
        for alike in order.chunk_by(|&a, &b| keys[a] == keys[b]) {
            for &pair in alike {
                places[pair] = distinct.len() as u32;
            }
            distinct.push(self.pairs.values()[alike[0]]);
        }
        (distinct.iter().map(|pair| self.label_on(pair, tapes)).collect(), places)
    }

    /// The letters that the pairs have on `tape`, each once, but for those that stand for any other.
    fn named_letters_on(&self, tape: usize) -> impl Iterator<Item = Letter> {
        let mut is_used = vec![false; self.symbols.values().len()];
        for pair in self.pairs.values() {
            is_used[pair[tape] as usize] = true;
        }
        let used = self.symbols.values().iter().zip(is_used).filter(|(_, is_used)| *is_used);
        let is_named = |letter: &&Letter| **letter != Letter::Empty && !letter.is_unnamed();
        used.map(|(symbol, _)| symbol.letter()).filter(is_named).cloned()
    }

    pub fn has_flags(&self) -> bool {
        self.symbols.values().iter().any(|symbol| symbol.flag().is_some())
    }

    /// As in the lookup tools, only the flags of the input side count.
    fn compile_flags(&self, listing: &mut Listing, control: &Control) -> Result<()> {
        let flag = |id: u32| self.symbols.values()[id as usize].flag();
        if self
            .pairs
            .values()
            .iter()
            .any(|&[input, output]| flag(output).is_some() && input != output)
        {
            control.warn(
                "a flag diacritic stands on the output side alone. It is ignored, as when foma or HFST reads the input; \
                 so the inverse of this transducer does not obey it, where theirs does"
                    .to_owned(),
            );
        }
        let names = Vec::from_iter(self.pairs.values().iter().map(|pair| flag(pair[0])));
        if names.iter().any(Option::is_some) {
            flags::compile(listing, &names, control)?;
        }
        Ok(())
    }

    /// Gives `listing` its labels. Unless a `context` says, a transducer that copies its input is
    /// an acceptor.
    pub fn finish(
        mut self,
        listing: &mut Listing,
        context: Option<&Context>,
        control: &Control,
    ) -> Result<()> {
        if self.has_flags() {
            let had_finals = !listing.finals.is_empty();
            self.compile_flags(listing, control)?;
            if had_finals && listing.finals.is_empty() {
                control.warn(
                    "the flag diacritics of this file block every path, so no word is accepted"
                        .to_owned(),
                );
                listing.may_lack_finals = true;
            }
        }
        let copies = self.pairs.values().iter().all(|pair| self.copies(pair));
        let tapes = if copies { context.map_or(1, |c| c.labelset.tapes.len().min(2)) } else { 2 };
        let (labels, places) = self.sorted_labels(tapes);
        listing.labels = LabelTable::Sorted(labels);
        for arrow in &mut listing.arrows {
            arrow.label = places[arrow.label as usize];
        }
        let mut labelset = match context {
            Some(context) => {
                listing.context = context.clone();
                context.labelset.clone()
            }
            None => listing.least_labelset(tapes),
        };
        let mut declared = std::mem::take(&mut self.declared);
        if context.is_none() && !self.are_all_declared {
            for (tape, letters) in declared.iter_mut().enumerate().take(tapes) {
                letters.extend(self.named_letters_on(tape));
            }
        }
        for ((tape, declared), provenance) in
            labelset.tapes.iter_mut().zip(declared).zip(self.provenance)
        {
            tape.open = true;
            tape.provenance =
                Provenance { is_copied: tapes == 1 && !self.is_acceptor, ..provenance };
            tape.extend(declared.into_iter());
        }
        let may_be_new = |label: &&Label| context.is_some() || label.has_other();
        listing
            .labels
            .values()
            .iter()
            .filter(may_be_new)
            .try_for_each(|label| labelset.admit(label))?;
        listing.context.labelset = labelset;
        Ok(())
    }
}
