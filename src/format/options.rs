//! What a file does not say about itself.

use crate::bail;
use crate::error::{Result, choose, excerpt};
use crate::label::Context;
use crate::weight::Weightset;

/// What a user may tell a reader.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// What follows the comma in a name such as `att,hfst`.
    pub dialect: String,
    /// Whether names that are all numerals stay. They mislead if they differ from the numbers.
    pub keep_numerals: bool,
    /// The texts of the symbol tables of the two tapes.
    pub symbols: [Option<String>; 2],
    /// Whether an AT&T text has one label on each line.
    pub acceptor: Option<bool>,
    /// The weightset, in place of the one that would be guessed.
    pub weightset: Option<Weightset>,
    /// The context that was saved beside the file.
    pub context: Option<Context>,
    /// Which of several automata to read.
    pub index: Option<usize>,
    /// The same by its key, in an archive of OpenFst.
    pub key: Option<String>,
    /// Those of a numeration system that we do not know.
    pub digits: Option<Vec<i64>>,
    /// Whether the system that the user named puts the least significant digit first.
    pub is_lsd: Option<bool>,
}

impl ReadOptions {
    /// The dialect named, if any.
    pub(super) fn dialect<T: Copy>(&self, choices: &[(&str, T)]) -> Result<Option<T>> {
        (!self.dialect.is_empty()).then(|| choose("dialect", &self.dialect, choices)).transpose()
    }

    /// The one wanted among the automata of a file, which `separator` sets apart.
    pub(super) fn pick<T: Copy>(&self, automata: &[T], separator: &str) -> Result<T> {
        let count = automata.len();
        let noun = if count == 1 { "automaton" } else { "automata" };
        if let Some(key) = &self.key {
            bail!(
                "there is no key '{}': this file is no archive of OpenFst, and holds {count} {noun}",
                excerpt(key)
            );
        }
        match (self.index, automata) {
            (None, [only]) => Ok(*only),
            (None, _) => bail!(
                "the file holds {count} automata, {separator}: choose one with index=, from 0 to {}",
                count.saturating_sub(1)
            ),
            (Some(index), _) if index < count => Ok(automata[index]),
            (Some(index), _) => bail!("there is no index {index}: the file holds {count} {noun}"),
        }
    }
}
