//! Warnings for texts that may not be cut into letters as the user means: where two tapes that meet cut them
//! differently, a guess is a close one, or a class of a pattern lacks a letter.

use std::collections::BTreeSet;

use super::{Alphabet, Label, Letter};
use crate::control::Control;
use crate::error::excerpt;

impl Alphabet {
    /// Warns if no one spacing suits the texts of both.
    pub(super) fn warn_of_other_spacing(&self, other: &Alphabet) {
        let clash =
            |a: &Alphabet, b: &Alphabet| a.provenance.spacing.is_of_characters() && b.has_words();
        if !clash(self, other) && !clash(other, self) {
            return;
        }
        let between =
            if self.spacing_beside(other).is_of_characters() { "nothing" } else { "blanks" };
        Control::ambient().warn(format!(
            "a tape holds characters in one operand, and words or phones in the other: the texts of the result \
             have {between} between all their letters. Build both in a context that says which, with with_spacing()"
        ));
    }

    /// Whether this tape has words or phones, and the `other` is known to have characters and no such word.
    pub fn has_words_unlike(&self, other: &Alphabet) -> bool {
        let is_word = |letter: &Letter| matches!(letter, Letter::Name(_)) && !letter.is_tag();
        other.provenance.spacing.is_of_characters()
            && self.has_words()
            && !other.symbols().iter().any(is_word)
    }

    /// Warns if it was only guessed that this tape has words, though as many of its letters in use, those
    /// at that `index` of the `labels`, could be the characters of a text.
    pub fn warn_of_doubtful_words(&self, index: usize, labels: &[Label]) {
        if self.provenance.spacing.is_stated()
            || self.provenance.has_bare_numbers
            || !self.has_words()
        {
            return;
        }
        let letters = || labels.iter().flat_map(|label| label.tape(index));
        let small = BTreeSet::from_iter(
            letters().filter(|x| matches!(x, Letter::Char(c) if c.is_lowercase())),
        );
        let mut words = BTreeSet::new();
        for word in letters().filter(|x| matches!(x, Letter::Name(_)) && !x.is_tag()) {
            words.insert(word);
            if words.len() > small.len() {
                return;
            }
        }
        if let Some(word) = words.first() {
            Control::ambient().warn(format!(
                "a tape has both characters and letters such as '{}', and is taken to hold words, with blanks between \
                 them in a text: with_spacing() says whether it does",
                excerpt(&word.raw())
            ));
        }
    }

    /// Warns of a tag that one of the two has as a letter, where a text gave the other its characters.
    pub fn warn_of_split_tags(&self, other: &Alphabet) {
        for (splitter, holder) in [(self, other), (other, self)] {
            let mut split = splitter.provenance.split_tags.iter();
            if let Some(tag) = split.find(|tag| holder.contains(tag)) {
                Control::ambient().warn(format!(
                    "'{}' is one letter to one operand, and several characters to the other, which do not match \
                     it: give its rows as lists of letters, or to a context that has the tag",
                    excerpt(&tag.raw())
                ));
            }
        }
    }

    /// Warns if one of the two has the numbers of a file without a table, and the other has letters that are none.
    pub fn warn_of_bare_numbers(&self, other: &Alphabet) {
        for (numbered, named) in [(self, other), (other, self)] {
            let meets_numbers = numbered.provenance.has_bare_numbers
                && !numbered.symbols().is_empty()
                && !named.provenance.has_bare_numbers;
            let is_no_number =
                |letter: &&Letter| letter.integer().is_none() && !letter.is_unnamed();
            if meets_numbers && let Some(letter) = named.symbols().iter().find(is_no_number) {
                Control::ambient().warn(format!(
                    "one operand was read without a symbol table, so its letters are numbers, and none of them stands for \
                     the letter '{}' of the other: read it with symbols=",
                    excerpt(&letter.raw())
                ));
            }
        }
    }

    /// The name of a class that may match `character` in `re`, and does not here.
    pub fn class_that_lacks(&self, character: char) -> Option<char> {
        let has = |c: char| self.contains(&Letter::Char(c));
        let has_other_case = || {
            let mut upper = character.to_uppercase();
            (upper.len() == 1 && upper.any(has)) || character.to_lowercase().any(has)
        };
        let may_match = |name: &char| match name {
            'd' => character.is_numeric(),
            's' => character.is_whitespace(),
            'w' => character.is_alphanumeric(),
            _ => has_other_case(),
        };
        if character.is_ascii() || has(character) {
            return None;
        }
        self.provenance.ascii_classes.names().find(may_match)
    }

    /// The warning for the first of `characters` that such a class lacks.
    pub fn warning_of_ascii_classes(
        &self,
        mut characters: impl Iterator<Item = char>,
    ) -> Option<String> {
        if self.provenance.ascii_classes.is_empty() {
            return None;
        }
        let (name, character) = characters.find_map(|c| Some((self.class_that_lacks(c)?, c)))?;
        let class = if name == 'i' { "(?i)".to_owned() } else { format!("\\{name}") };
        Some(format!(
            "{character:?} is not matched by {class} here, though it may be in re: the alphabet was open, and did not \
             have it yet. List the letters in the context of regex(), or start the pattern with (?a) if only ASCII is meant"
        ))
    }

    /// Warns if one of the two has a letter that such a class of the other lacks.
    pub fn warn_of_ascii_classes(&self, other: &Alphabet) {
        for (narrow, wide) in [(self, other), (other, self)] {
            if let Some(warning) = narrow.warning_of_ascii_classes(wide.wide_characters()) {
                Control::ambient().warn(warning);
            }
        }
    }
}
