//! Letters, labels, alphabets and labelsets; a context joins a labelset and a weightset.

mod alphabet;
mod class;
mod context;
mod entry;
mod labelset;
mod letter;
mod numeration;
mod polynomial;
mod readings;
mod syntax;
mod tape;
mod word;

pub use alphabet::{Alphabet, Formulas};
pub use class::{has_classes, print_class, read_class, read_tuple_class};
pub use context::Context;
pub use entry::print_entry;
pub use labelset::Labelset;
pub use letter::{Letter, read_symbol};
pub use numeration::Numeration;
pub use polynomial::Polynomial;
pub use syntax::{read_entry, read_weight_text};
pub use tape::{Kind, Tape};
pub use word::Label;
