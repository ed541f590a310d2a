//! A word with two accepting paths, by a search on pairs of paths with one label. Cost: O(m^2).

use crate::algorithms::graph::{is_deterministic, trim};
use crate::algorithms::rewrite::letterize;
use crate::algorithms::search::{Pair, PathDifference, word_of_differing_paths};
use crate::automaton::{Automaton, Transition};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;

/// Whether two paths in one graph have been in different states.
struct HaveParted;

impl PathDifference for HaveParted {
    type Value = bool;

    const IS_SYMMETRIC: bool = true;

    fn start(&self, left: usize, right: usize) -> bool {
        left != right
    }

    fn step(&self, before: bool, left: &Transition, right: &Transition) -> bool {
        before || left.target != right.target
    }

    fn is_news(&self, value: bool, mut known: impl Iterator<Item = bool>) -> bool {
        known.all(|other| other != value)
    }

    fn differs_at_end(&self, have_parted: bool, _: Pair) -> bool {
        have_parted
    }
}

/// A shortest such word, if there is one.
pub fn ambiguous_word(automaton: &Automaton, control: &Control) -> Result<Option<Label>> {
    if !automaton.labelset().is_in_step() {
        refuse!(
            "whether a pair of words has two paths is undecidable, so ambiguity needs one tape, or tapes that \
             all hold letters, as in lat<lal, lal>; is_functional() tells whether an input has two outputs"
        );
    }
    if automaton.label_use().has_empty {
        refuse!("ambiguity is defined without empty transitions: call proper() first");
    }
    let automaton = trim(&letterize(automaton, control)?, control)?;
    if is_deterministic(&automaton) {
        return Ok(None);
    }
    word_of_differing_paths(&automaton, &automaton, &HaveParted, control)
}
