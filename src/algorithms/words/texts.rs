//! The words of a series as literal texts, in shortlex order.

use super::shortest;
use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{Condensation, is_acyclic, is_deterministic, trim};
use crate::automaton::Automaton;
use crate::collections::Lists;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::fast_path::FastPath;
use crate::label::{Spelling, spell_letter};
use crate::limits::Limit;
use crate::refuse;
use crate::weight::{Booleans, Semiring, Weightset};

/// A list of up to so many letters is made at once, whatever part of it is then read. It changes only speed.
const MOST_LETTERS_AT_ONCE: f64 = 3e7;

/// The first texts, in runs, and whether all of the `wanted` first are there. At least `batch` are listed.
pub fn texts(
    automaton: &Automaton,
    wanted: usize,
    batch: usize,
    control: &Control,
) -> Result<(Vec<Lists<u8>>, bool)> {
    if automaton.labelset().tapes.len() > 1 {
        refuse!("words needs one tape: project() keeps one");
    }
    automaton.require_named_letters("words")?;
    automaton.labelset().tapes[0].warn_of_doubtful_words(0, automaton.labels());
    let is_spaced = automaton.labelset().tapes[0].has_words();
    if let Some(language) = as_word_list(automaton, wanted, control)? {
        return Ok((all_texts(&language, is_spaced, control)?, true));
    }
    let words = shortest(automaton, batch.min(wanted), usize::MAX, control)?.0;
    let are_all = words.len() < batch || words.len() == wanted;
    let mut texts = Lists::default();
    for word in words.keys() {
        texts.push(&word.spelling(is_spaced))?;
    }
    Ok((vec![texts], are_all))
}

/// The support as a trim deterministic automaton, if it is finite, cheaply had, and not many times what is `wanted`.
fn as_word_list(
    automaton: &Automaton,
    wanted: usize,
    control: &Control,
) -> Result<Option<Automaton>> {
    let mut language = trim(automaton, control)?;
    if !language.weightset().facts().is_positive() {
        return Ok(None);
    }
    if !is_deterministic(&language) {
        if !is_acyclic(&language, control)? {
            return Ok(None);
        }
        let modest = &control.within(Limit::States, 4 * language.arcs().len() + 1000);
        let support = language.support(Weightset::new(Booleans), control)?;
        let Some(deterministic) = unless(&[ErrorKind::Limit], determinize(&support, modest))?
        else {
            return Ok(None);
        };
        language = deterministic;
    }
    // For each state, its words and their letters. A state that is not counted yet closes a cycle.
    let mut sizes = vec![(f64::INFINITY, f64::INFINITY); language.state_count()];
    for &state in Condensation::of(&language, control)?.components().flatten() {
        let own = (f64::from(language.is_final(state)), 0.0);
        let add =
            |(words, letters), (more, longer): (f64, f64)| (words + more, letters + more + longer);
        sizes[state as usize] =
            language.out(state).iter().map(|arc| sizes[arc.target as usize]).fold(own, add);
    }
    let is_modest = |&start: &u32| {
        sizes[start as usize].0 <= 8.0 * wanted as f64
            && sizes[start as usize].1 <= MOST_LETTERS_AT_ONCE
    };
    Ok((language.initial_states().iter().all(is_modest) && control.takes(FastPath::WordList))
        .then_some(language))
}

/// One depth-first pass meets the words in alphabetical order, and files them by length.
fn all_texts(language: &Automaton, is_spaced: bool, control: &Control) -> Result<Vec<Lists<u8>>> {
    let mut by_length = Vec::<Lists<u8>>::new();
    let mut text = Spelling::new();
    // For each state of the path, the transitions that it has left and the length of its text.
    let mut path = Vec::new();
    let mut next = language.initial_states().first().copied();
    loop {
        if let Some(state) = next.take() {
            if language.is_final(state) {
                control.tick(8 + text.len())?;
                by_length.resize_with(by_length.len().max(path.len() + 1), Lists::default);
                by_length[path.len()].push(&text)?;
            }
            path.push((language.out(state).iter(), text.len()));
        }
        let Some((arcs, length)) = path.last_mut() else {
            return Ok(by_length);
        };
        text.truncate(*length);
        match arcs.next() {
            Some(arc) => {
                spell_letter(&mut text, &language.label(arc.label).0[0], is_spaced);
                next = Some(arc.target);
            }
            None => _ = path.pop(),
        }
    }
}
