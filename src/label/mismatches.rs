//! Warnings for two tapes that meet, and cut their texts into letters differently.

use super::Alphabet;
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
}
