//! What a file of OpenFst or HFST, a table of rows or a pattern said about a tape beyond its letters. It bears on no
//! weight, and so not on the equality of alphabets; it lets a file be written back with the labels that it
//! had, and texts be cut as they were meant.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AsciiClasses, Letter, Spacing};

/// One line of a symbol table.
#[derive(Clone, Debug, PartialEq)]
pub struct TableEntry {
    /// As the file spells it.
    pub name: Arc<str>,
    /// The label in a binary file.
    pub number: i64,
    /// [`Letter::Empty`] for the empty word, and for a flag diacritic.
    pub letter: Letter,
}

/// The default is that of a tape that came from neither.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provenance {
    /// The symbol table, in its own order.
    pub table: Option<Arc<[TableEntry]>>,
    /// The file had no table, so its letters are the numbers of its labels.
    pub has_bare_numbers: bool,
    /// The file was a transducer that copies its input, and was read as one tape.
    pub is_copied: bool,
    /// The file had arcs of 64 bits, and OpenFst combines only files with one type of arc.
    pub has_double_weights: bool,
    /// What goes between its letters in a text.
    pub spacing: Spacing,
    /// What looked like a tag in the text of a row, and was cut into characters since no letter had that name.
    pub split_tags: Arc<BTreeSet<Letter>>,
    /// The classes of a regular expression that were narrowed to the letters met so far.
    pub ascii_classes: AsciiClasses,
}

impl Provenance {
    /// Whether one symbol table gives the letters of both tapes the numbers that they were read with.
    pub fn may_share_table(&self, other: &Provenance) -> bool {
        let (Some(own), Some(others)) = (&self.table, &other.table) else {
            return self.table == other.table;
        };
        if own == others {
            return true;
        }
        let by_name = FxHashMap::from_iter(own.iter().map(|entry| (&entry.name, entry.number)));
        let numbers = FxHashSet::from_iter(by_name.values());
        let agrees = |entry: &TableEntry| match by_name.get(&entry.name) {
            Some(&number) => number == entry.number,
            None => !numbers.contains(&entry.number),
        };
        others.iter().all(agrees)
    }

    /// That of a tape with the letters of both. Of two tables, the first stands.
    #[must_use]
    pub fn or(&self, other: &Provenance) -> Provenance {
        Provenance {
            table: self.table.clone().or_else(|| other.table.clone()),
            has_bare_numbers: self.has_bare_numbers || other.has_bare_numbers,
            is_copied: self.is_copied || other.is_copied,
            has_double_weights: self.has_double_weights || other.has_double_weights,
            spacing: self.spacing.max(other.spacing),
            ascii_classes: self.ascii_classes.or(other.ascii_classes),
            split_tags: if other.split_tags.is_subset(&self.split_tags) {
                self.split_tags.clone()
            } else {
                Arc::new(&*self.split_tags | &*other.split_tags)
            },
        }
    }
}
