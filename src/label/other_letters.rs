//! Labels that stand for every letter that the alphabet does not name, as in HFST and foma.
//!
//! | label | stands for |
//! | --- | --- |
//! | `\o`, `\o\|\o` | x, or x\|x, for each such letter x |
//! | `\O\|a`, `a\|\O` | x\|a, or a\|x |
//! | `\O\|\O` | x\|y, where x and y differ |
//!
//! The tapes of such a labelset share one alphabet, which holds [`Letter::Other`]. When that alphabet
//! gains letters, these labels must be spelled out for them: see `automaton/fitting.rs`.

use super::{Alphabet, Label, Labelset, Letter};
use crate::error::{Result, excerpt};
use crate::text::Style;
use crate::{bail, refuse};

impl Label {
    /// Whether it stands for letters that the alphabet does not name.
    pub fn has_other(&self) -> bool {
        self.0.iter().flat_map(Letter::tapes).any(Letter::is_unnamed)
    }

    /// The labels that this one stood for, and no longer does once the `new` letters are named.
    pub fn spelled_out(&self, new: &[Letter]) -> Vec<Label> {
        let pair = |input: &Letter, output: &Letter| {
            Label::from(Letter::tuple(vec![input.clone(), output.clone()]))
        };
        let Some(letter) = self.as_letter() else { return Vec::new() };
        match letter.tapes() {
            [Letter::Other] => new.iter().cloned().map(Label::from).collect(),
            [Letter::Other, _] => new.iter().map(|x| pair(x, x)).collect(),
            [Letter::Unknown, Letter::Unknown] => {
                let choices = || new.iter().chain([&Letter::Unknown]);
                choices()
                    .flat_map(|x| choices().filter(move |y| x != *y).map(move |y| pair(x, y)))
                    .collect()
            }
            [Letter::Unknown, output] => new.iter().map(|x| pair(x, output)).collect(),
            [input, Letter::Unknown] => new.iter().map(|x| pair(input, x)).collect(),
            _ => Vec::new(),
        }
    }
}

impl Letter {
    /// The letter that stands for this one, of one tape or two, where the `is_unnamed` symbols have no name.
    pub fn generalized(&self, is_unnamed: impl Fn(&Letter) -> bool) -> Letter {
        let symbols = self.tapes();
        let marker =
            if symbols.iter().all(|x| *x == symbols[0]) { Letter::Other } else { Letter::Unknown };
        let symbol = |x: &Letter| if is_unnamed(x) { marker.clone() } else { x.clone() };
        Letter::tuple(symbols.iter().map(symbol).collect())
    }
}

impl Labelset {
    /// Whether its labels may stand for letters that the alphabet does not name.
    pub fn has_other(&self) -> bool {
        self.tapes.iter().any(|tape| tape.has_other())
    }

    /// The letters of all its tapes.
    pub fn pooled_alphabet(&self) -> Alphabet {
        self.tapes[1..].iter().fold(self.tapes[0].alphabet.clone(), |pool, tape| pool.union(tape))
    }

    /// This labelset, where each tape has exactly the letters of `alphabet`.
    #[must_use]
    pub fn over(&self, alphabet: &Alphabet) -> Labelset {
        let mut labelset = self.clone();
        for tape in &mut labelset.tapes {
            tape.take_letters_of(alphabet);
        }
        labelset
    }

    /// This labelset with its named letters alone.
    #[must_use]
    pub fn without_other(&self) -> Labelset {
        let mut labelset = self.clone();
        for tape in &mut labelset.tapes {
            tape.remove_other();
        }
        labelset
    }

    /// Fails on several tapes, where not every tuple of the alphabets' symbols is a label.
    pub fn require_listable_letters(&self, operation: &str) -> Result<()> {
        if self.tapes.len() > 1 && self.has_other() {
            refuse!("{}", needs_named_letters(operation));
        }
        Ok(())
    }

    /// Fails unless a `label` that has other letters is one of those in the table above.
    pub(super) fn check_other(&self, label: &Label) -> Result<()> {
        match label.as_letter().map(Letter::tapes) {
            Some([Letter::Other] | [Letter::Other, Letter::Other]) => Ok(()),
            Some(pair @ [_, _]) if !pair.contains(&Letter::Other) => Ok(()),
            _ => bail!(
                "'{}' is no label: the identity symbol \\o stands alone or on both of two tapes, and the unknown symbol \\O in a pair",
                excerpt(&self.print_word(label, Style::Text))
            ),
        }
    }
}

/// Why `operation` is refused.
pub fn needs_named_letters(operation: &str) -> String {
    format!(
        "{operation} cannot honour a transition on any other letter (the identity and unknown symbols of HFST and \
         foma, which a rule on an open alphabet has too): automaton(context) with a closed alphabet spells them out"
    )
}
