//! What a file of OpenFst or HFST said about a tape, beyond its letters. It bears on no weight, and so
//! not on the equality of alphabets; it lets a file be written back with the labels that it had.

use std::sync::Arc;

use super::Letter;

/// One line of a symbol table.
#[derive(Clone, Debug, PartialEq)]
pub struct TableEntry {
    /// As the file spells it.
    pub name: Box<str>,
    /// The label in a binary file.
    pub number: i64,
    /// [`Letter::Empty`] for the empty word, and for a flag diacritic.
    pub letter: Letter,
}

/// The default is that of a tape that came from no such file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provenance {
    /// The symbol table, in its own order.
    pub table: Option<Arc<[TableEntry]>>,
    /// The file had no table, so its letters are the numbers of its labels.
    pub has_bare_numbers: bool,
    /// The file was a transducer that copies its input, and was read as one tape.
    pub is_copied: bool,
    /// Its letters are written with nothing between them, as HFST and foma do, or as the rows of a table were.
    pub is_unspaced: bool,
    /// Its letters are words or phones, whatever its alphabet has taken in since that was found.
    pub is_spaced: bool,
}

impl Provenance {
    /// That of a tape with the letters of both. Of two tables, the first stands.
    #[must_use]
    pub fn or(&self, other: &Provenance) -> Provenance {
        Provenance {
            table: self.table.clone().or_else(|| other.table.clone()),
            has_bare_numbers: self.has_bare_numbers || other.has_bare_numbers,
            is_copied: self.is_copied || other.is_copied,
            is_unspaced: self.is_unspaced || other.is_unspaced,
            is_spaced: self.is_spaced || other.is_spaced,
        }
    }
}
