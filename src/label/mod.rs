//! Letters, labels, alphabets and labelsets; a context joins a labelset and a weightset.

mod alphabet;
mod class;
mod column;
mod context;
mod entry;
mod labelset;
mod letter;
mod mismatches;
mod numeration;
mod other_letters;
mod polynomial;
mod provenance;
mod readings;
mod spacing;
mod speller;
mod syntax;
mod tape;
mod word;

pub use alphabet::{Alphabet, Formulas};
pub use class::{has_classes, print_class, read_class, read_tuple_class};
pub use column::{Cell, Column};
pub use context::Context;
pub use entry::print_entry;
pub use labelset::Labelset;
pub use letter::{Letter, read_symbol};
pub use numeration::Numeration;
pub use other_letters::needs_named_letters;
pub use polynomial::Polynomial;
pub use provenance::{Provenance, TableEntry};
pub use readings::is_greek;
pub use spacing::Spacing;
pub use speller::{Speller, Spelling, Token, UNNAMED, spell_letter};
pub use syntax::{read_entry, read_weight_text};
pub use tape::{Kind, Tape};
pub use word::Label;
