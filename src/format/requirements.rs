//! What a format would lose of an automaton, and the spelling of its letters.

use std::collections::BTreeSet;

use super::Listing;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};
use crate::refuse;
use crate::text::Style;
use crate::weight::Semiring;

impl Listing<'_> {
    /// Fails, with what `format` would lose, unless the weightset is one of `names`.
    pub(super) fn require_weights(&self, format: &str, names: &[&str]) -> Result<()> {
        let name = self.context.weightset.name();
        if !names.contains(&name.as_str()) {
            refuse!(
                "the format {format} would lose the weights of {name}: it holds only {}; json and daut hold any",
                names.join(", ")
            );
        }
        Ok(())
    }

    /// Fails, with what `format` would lose, if there are too many tapes or a label is a word.
    pub(super) fn require_labels(
        &self,
        format: &str,
        tapes: usize,
        empty_word: bool,
    ) -> Result<()> {
        let count = self.context.labelset.tapes.len();
        if count > tapes {
            refuse!(
                "the format {format} would lose tapes: it holds {tapes}, not {count}; json and daut hold any"
            );
        }
        match self
            .arrows
            .iter()
            .map(|arrow| self.label(arrow.label).len())
            .find(|&length| length > 1 || (length == 0 && !empty_word))
        {
            Some(0) => {
                refuse!("the format {format} would lose the empty transitions: call proper() first")
            }
            Some(_) => refuse!(
                "the format {format} would lose the labels that are words: call realtime() first"
            ),
            None => Ok(()),
        }
    }

    /// For each label, the symbol on each tape as `spell` writes it, or `empty`.
    pub(super) fn spell_tapes(
        &self,
        empty: &str,
        spell: impl Fn(&Letter) -> String,
    ) -> Vec<Vec<String>> {
        let symbol =
            |label: &Label, tape| label.tape(tape).next().map_or_else(|| empty.to_owned(), &spell);
        let tapes = 0..self.context.labelset.tapes.len();
        self.labels
            .values()
            .iter()
            .map(|label| tapes.clone().map(|tape| symbol(label, tape)).collect())
            .collect()
    }

    pub(super) fn used_symbols(&self) -> BTreeSet<&Letter> {
        let mut is_used = vec![false; self.labels.values().len()];
        self.arrows.iter().for_each(|arrow| is_used[arrow.label as usize] = true);
        let used = self.labels.values().iter().zip(is_used).filter(|(_, is_used)| *is_used);
        let symbols = used.flat_map(|(label, _)| &label.0).flat_map(Letter::tapes);
        symbols.filter(|symbol| **symbol != Letter::Empty).collect()
    }

    /// Fails unless `format` can write each symbol in use.
    pub(super) fn require_symbols(
        &self,
        format: &str,
        is_writable: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        match self.used_symbols().into_iter().find(|symbol| !is_writable(&symbol.raw())) {
            Some(symbol) => refuse!(
                "the format {format} would lose the letter '{}': json and daut hold any",
                excerpt(&symbol.print(Style::Utf8))
            ),
            None => Ok(()),
        }
    }

    /// Fails unless every symbol is an integer, as digits are.
    pub(super) fn require_digits(&self, format: &str) -> Result<()> {
        self.context.labelset.require_in_step(&format!("the format {format}"))?;
        self.require_labels(format, usize::MAX, false)?;
        let mut symbols = self.context.labelset.tapes.iter().flat_map(|tape| tape.symbols());
        match symbols.find(|symbol| symbol.integer().is_none()) {
            Some(symbol) => refuse!(
                "the format {format} would lose the letter '{}': its letters are integers",
                symbol.print(Style::Utf8)
            ),
            None => Ok(()),
        }
    }
}
