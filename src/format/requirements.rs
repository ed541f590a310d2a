//! What a format would lose of an automaton, and the spelling of its letters.

use std::collections::BTreeSet;

use super::Listing;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};
use crate::refuse;
use crate::text::Style;
use crate::weight::{Facts, Lighter, Numbers, Semiring};

/// The weightsets that a format holds.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    are_held: fn(&Facts) -> bool,
    /// For the error.
    names: &'static str,
}

fn are_costs(facts: &Facts) -> bool {
    facts.is_logarithmic && facts.order.is_some_and(|order| order.lighter == Lighter::Lesser)
}

/// Whether weights are those of OpenFst's `log` arcs, rather than of its `standard` ones.
pub(super) fn takes_log_arcs(facts: &Facts) -> bool {
    are_costs(facts) && !facts.has_path_property()
}

impl Weights {
    pub const ANY: Weights = Weights { are_held: |_| true, names: "any" };
    pub const BOOLEAN: Weights = Weights { are_held: Facts::is_boolean, names: "b" };
    pub const RATIONAL: Weights = Weights { are_held: Facts::is_rational, names: "z, q" };
    pub const OUTPUTS: Weights = Weights {
        are_held: |facts| {
            facts.is_boolean() || facts.is_rational() || facts.numbers == Numbers::Residues
        },
        names: "b, z, q, f2, fp, zmod",
    };
    pub const COSTS: Weights = Weights {
        are_held: |facts| facts.is_boolean() || are_costs(facts),
        names: "b, zmin, nmin, rmin, log",
    };
    pub const LEAST_COSTS: Weights = Weights {
        are_held: |facts| (Weights::COSTS.are_held)(facts) && !takes_log_arcs(facts),
        names: "b, zmin, nmin, rmin",
    };
}

/// The labels that a format holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Labels {
    Any,
    LettersOrEmpty,
    Letters,
    /// Letters that are integers, on tapes that move together.
    Digits,
}

/// What a format holds.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    pub weights: Weights,
    pub tapes: usize,
    pub labels: Labels,
    /// Bytes, and the symbols of other letters.
    pub has_special_letters: bool,
}

impl Capacity {
    /// Fails, with what `format` would lose, unless it holds all of `listing`.
    pub fn check(&self, listing: &Listing, format: &str) -> Result<()> {
        let ws = &listing.context.weightset;
        if !(self.weights.are_held)(&ws.facts()) {
            let are_all_one = listing.weights.values().len() == 1 && listing.values.is_empty();
            let advice = if are_all_one && ws.facts().sums_are_idempotent {
                ". These are all neutral, so weightset='b' can drop them when a file is read"
            } else {
                ""
            };
            refuse!(
                "the format {format} would lose the weights of {}: it holds only {}; json and daut hold any{advice}",
                ws.name(),
                self.weights.names
            );
        }
        let labelset = &listing.context.labelset;
        if labelset.tapes.len() > self.tapes {
            refuse!(
                "the format {format} would lose tapes: it holds {}, not {}; json and daut hold any",
                self.tapes,
                labelset.tapes.len()
            );
        }
        if !self.has_special_letters
            && labelset.tapes.iter().any(|tape| tape.has_other() || tape.has_bytes())
            && let Some(letter) = listing.used_symbols().into_iter().find(|x| x.is_special())
        {
            let lost =
                if letter.is_unnamed() { "transitions on any other letter" } else { "bytes" };
            refuse!("the format {format} would lose the {lost}; json, daut and att hold them");
        }
        if self.labels == Labels::Any {
            return Ok(());
        }
        if self.labels == Labels::Digits {
            labelset.require_in_step(&format!("the format {format}"))?;
        }
        let are_letters = listing.labels.values().iter().all(|label| label.len() == 1);
        for arrow in listing.arrows.iter().take_while(|_| !are_letters) {
            match listing.label(arrow.label).len() {
                0 if self.labels != Labels::LettersOrEmpty => refuse!(
                    "the format {format} would lose the empty transitions: call proper() first"
                ),
                2.. => refuse!(
                    "the format {format} would lose the labels that are words: call realtime() first"
                ),
                _ => {}
            }
        }
        let mut symbols = labelset.tapes.iter().flat_map(|tape| tape.symbols());
        if self.labels == Labels::Digits
            && let Some(symbol) = symbols.find(|symbol| symbol.integer().is_none())
        {
            refuse!(
                "the format {format} would lose the letter '{}': its letters are integers",
                symbol.print(Style::Utf8)
            );
        }
        Ok(())
    }
}

impl Listing<'_> {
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
        for arrow in &self.arrows {
            is_used[arrow.label as usize] = true;
        }
        let used = self.labels.values().iter().zip(is_used).filter(|(_, is_used)| *is_used);
        let symbols = used.flat_map(|(label, _)| &label.0).flat_map(Letter::tapes);
        symbols.filter(|symbol| **symbol != Letter::Empty).collect()
    }

    /// For the formats of OpenFst, which has no transition on any other letter.
    pub(super) fn warn_of_other_letters(&self, control: &Control) {
        if self.context.labelset.has_other()
            && self.used_symbols().into_iter().any(Letter::is_unnamed)
        {
            control.warn(
                "the transitions on any other letter are written with HFST's symbols, which to OpenFst are letters like \
                 the rest: automaton(context) with a closed alphabet spells them out; HFST and foma need the format \
                 'att,hfst' or 'att,foma'"
                    .to_owned(),
            );
        }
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
}
