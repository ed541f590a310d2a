//! Texts that can be read as two different words: those with an `ε` or a blank that the alphabet lacks.
//!
//! An `ε` is the empty word to a student, and a letter inside a Greek word. A blank is a letter in a
//! sentence, and mere spacing in `01 | 11`.

use super::{Labelset, Letter};
use crate::error::excerpt;

const EPSILON: Letter = Letter::Char('ε');

/// Whether `character` is Greek, and not `ε`.
pub fn is_greek(character: char) -> bool {
    character != 'ε' && matches!(character, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}')
}

impl Labelset {
    /// If an `ε` of `text` is inside a Greek word, makes it a letter of the open alphabets. Returns a
    /// warning if one touches any letter, since it then has both readings.
    pub fn settle_epsilon(&mut self, text: &str) -> Option<String> {
        if text.is_ascii() || self.tapes.iter().any(|tape| tape.contains(&EPSILON)) {
            return None;
        }
        let pairs = text.chars().zip(text.chars().skip(1));
        let neighbours = Vec::from_iter(pairs.filter_map(|pair| match pair {
            ('ε', other) | (other, 'ε') if other.is_alphabetic() => Some(other),
            _ => None,
        }));
        let mut may_gain = self.tapes.iter_mut().filter(|tape| tape.open && !tape.named).peekable();
        if neighbours.is_empty() || may_gain.peek().is_none() {
            return None;
        }
        let is_letter = neighbours.into_iter().any(is_greek);
        if is_letter {
            for tape in may_gain {
                tape.admit(&EPSILON).ok()?;
            }
        }
        let reading = if is_letter { "a letter" } else { "the empty word" };
        Some(format!(
            "in '{}', ε is read as {reading}: write \\e for the empty word, and list ε in the context, or \
             write \\u{{3b5}}, for the letter",
            excerpt(text)
        ))
    }

    /// `text` without the blanks that no alphabet has, if it has such blanks and letters are characters.
    pub fn without_stray_blanks(&self, text: &str) -> Option<String> {
        let is_stray = |c: char| {
            c.is_whitespace() && !self.tapes.iter().all(|tape| tape.contains(&Letter::Char(c)))
        };
        let has_characters = self.tapes.iter().all(|tape| !tape.named && tape.formulas.is_none());
        if !has_characters || !text.contains(is_stray) {
            return None;
        }
        let mut kept = String::new();
        let mut is_escaped = false;
        for character in text.chars() {
            if is_escaped || !is_stray(character) {
                kept.push(character);
            }
            is_escaped = !is_escaped && character == '\\';
        }
        (kept.len() < text.len()).then_some(kept)
    }
}
