//! Whether blanks set the letters of a tape apart in a literal text.
//!
//! `cat<pl>` is three characters and a tag, and `K AE1 T` three phones. A tape knows which kind it is
//! from its user, or from the table or the file that it came from. Failing that, its letters decide.

use crate::error::{Result, choose};

/// What is known of a tape. Where two tapes are joined, the later of two values stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spacing {
    /// Nothing: its letters decide.
    #[default]
    Unknown,
    /// Its table had characters, but never two in one text. They may yet turn out to be phones.
    LoneCharacters,
    /// Its table or its file had nothing between the letters.
    Characters,
    /// Its table had words or phones.
    Words,
    /// The user said that nothing goes between its letters.
    StatedCharacters,
    /// The user said that blanks do.
    StatedWords,
}

/// The names in stored documents.
const NAMES: [(&str, Spacing); 6] = [
    ("", Spacing::Unknown),
    ("lone characters", Spacing::LoneCharacters),
    ("characters", Spacing::Characters),
    ("words", Spacing::Words),
    ("stated characters", Spacing::StatedCharacters),
    ("stated words", Spacing::StatedWords),
];

impl Spacing {
    /// What a user states with `name`.
    pub fn stated(name: &str) -> Result<Spacing> {
        let names = [("characters", Spacing::StatedCharacters), ("words", Spacing::StatedWords)];
        choose("spacing", name, &names)
    }

    /// The value with this [`Spacing::name`].
    pub fn from_name(name: &str) -> Result<Spacing> {
        choose("spacing", name, &NAMES)
    }

    /// Its name in a stored document.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    /// Whether the user chose it.
    pub fn is_stated(self) -> bool {
        self >= Spacing::StatedCharacters
    }

    /// Whether texts are known to have nothing between their letters.
    pub fn is_of_characters(self) -> bool {
        matches!(self, Spacing::Characters | Spacing::StatedCharacters)
    }
}
