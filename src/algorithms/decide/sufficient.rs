//! Equivalence where no procedure applies: bisimilar automata are equivalent, and the first words of
//! two series may show that they are not. If those are all their words, that settles it too.

use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::minimize::is_bisimilar;
use crate::algorithms::reduce::Options;
use crate::algorithms::rewrite::trim_realtime;
use crate::algorithms::search::{DEFAULT_TOLERANCE, are_within};
use crate::algorithms::words::shortest;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::Label;
use crate::limits::Limit;
use crate::weight::Semiring;

/// How many words of an infinite series are compared, and how many letters they may take in all. Both
/// are some milliseconds' work; they decide between an answer and a refusal.
const WORDS_COMPARED: usize = 200;
const LETTERS_COMPARED: usize = 1_000_000;
/// A formal weight may double with each letter, so fewer words are compared.
const WORDS_OF_FORMAL_WEIGHTS: usize = 12;

/// `None` if neither condition settles it; else the first word on which the two differ, if they do.
pub fn by_sufficient_conditions(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Option<Label>>> {
    let left = trim_realtime(&trim(left, control)?, control)?;
    let right = trim_realtime(&trim(right, control)?, control)?;
    if is_bisimilar(&left, &right, control)? {
        return Ok(Some(None));
    }
    let ws = left.weightset();
    let facts = ws.facts();
    // Where rounded sums cancel, no tolerance tells a small weight from an error.
    let can_tell_apart =
        facts.is_canonical && (!facts.rounds() || (facts.is_zero_sum_free && !ws.is_compound()));
    if !can_tell_apart {
        return Ok(None);
    }
    let are_finite = is_acyclic(&left, control)? && is_acyclic(&right, control)?;
    let first_few = if facts.is_formal { WORDS_OF_FORMAL_WEIGHTS } else { WORDS_COMPARED };
    let count = if are_finite { usize::MAX } else { first_few };
    let modest = &control.within(Limit::ExpressionSize, LETTERS_COMPARED);
    let first_words = |side| unless(&[ErrorKind::Limit], shortest(side, count, usize::MAX, modest));
    let (Some(mine), Some(theirs)) = (first_words(&left)?, first_words(&right)?) else {
        return Ok(None);
    };
    // Past the last word of a full list, nothing is known.
    let full_lists = [&mine, &theirs].into_iter().filter(|words| words.0.len() == count);
    let horizon = full_lists.filter_map(|words| words.0.keys().next_back()).min();
    let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    let differs = |word: &&Label| match (mine.0.get(word), theirs.0.get(word)) {
        _ if horizon.is_some_and(|last| *word > last) => false,
        (Some(a), Some(b)) => !are_within(ws, a, b, tolerance),
        _ => true,
    };
    let witness = mine.0.keys().chain(theirs.0.keys()).filter(differs).min();
    Ok((witness.is_some() || horizon.is_none()).then(|| witness.cloned()))
}
