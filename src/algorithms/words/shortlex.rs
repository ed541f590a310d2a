//! The first words of a series in shortlex order (Ackerman and Shallit, "Efficient enumeration of
//! words in regular languages", 2009).
//!
//! Each length is searched depth first, following only prefixes from which a final state lies
//! at exactly the remaining distance. Unless weights cancel, every branch ends in a word. Cost: O(m)
//! for each length that has a word, and for each letter listed, the transitions of its prefix.

use std::collections::BTreeMap;

use super::endings::Endings;
use super::shortlex_tuples::shortest_tuples;
use crate::algorithms::graph::trim;
use crate::algorithms::minimize::minimize;
use crate::algorithms::reduce::reduced;
use crate::algorithms::rewrite::trim_realtime;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, LabelId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Value, Weight, Weightset};

/// After this many branches whose weights cancel, the automaton is made smaller to be rid of them. An
/// estimate of what a small reduction costs; it changes only speed.
const MOST_DEAD_ENDS: usize = 2000;

/// At most `count` words, of length at most `longest`.
pub fn shortest(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let automaton = trim_realtime(&trim(automaton, control)?, control)?;
    if automaton.labelset().tapes.len() > 1 {
        automaton.require_named_letters("shortest")?;
    }
    let list = |automaton: &Automaton, dead_ends| {
        if automaton.labelset().is_in_step() {
            Enumeration::new(automaton, count, dead_ends, control).run(longest)
        } else {
            shortest_tuples(automaton, count, longest, dead_ends, control)
        }
    };
    if let Some(words) = list(&automaton, MOST_DEAD_ENDS)? {
        return Ok(words);
    }
    if !automaton.weightset().factors().is_empty() {
        return by_components(&automaton, count, longest, control);
    }
    // What still cancels cannot be foreseen, and counts against the limit on the states of a search.
    let most = control.limits.get(Limit::States);
    let words = list(&without_cancellation(&automaton, control)?, most)?;
    words.ok_or_else(|| control.limits.exceeded(Limit::States))
}

/// An equivalent automaton where fewer prefixes lead to nothing; over a ring and on one tape, none.
fn without_cancellation(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let is_reducible = automaton.weightset().facts().is_exact_ring();
    if is_reducible && automaton.labelset().is_in_step() {
        return reduced(automaton, control);
    }
    let merged = trim(&minimize(automaton, control)?, control)?;
    let backwards = minimize(&merged.transpose(control)?, control)?;
    trim(&backwards.transpose(control)?, control)
}

/// The first words of a series of tuples are among the first of each of its components.
fn by_components(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let factors = automaton.weightset().factors();
    let zero = Vec::from_iter(factors.iter().map(Weightset::zero));
    let mut tuples = BTreeMap::new();
    for index in 0..factors.len() {
        let component = automaton.component(index, control)?;
        for (word, weight) in shortest(&component, count, longest, control)?.0 {
            tuples.entry(word).or_insert_with(|| zero.clone())[index] = weight;
        }
    }
    Ok(tuples.into_iter().take(count).map(|(word, tuple)| (word, tuple.wrap())).collect())
}

/// A prefix that is still to be followed.
struct Branch {
    length: usize,
    last_label: LabelId,
    vector: Vector<Weight>,
}

struct Enumeration<'a> {
    automaton: &'a Automaton,
    multiplier: Multiplier<'a, Weightset>,
    words: Polynomial<Label>,
    wanted: usize,
    letters_listed: usize,
    dead_ends_left: usize,
    control: &'a Control,
}

impl<'a> Enumeration<'a> {
    fn new(
        automaton: &'a Automaton,
        wanted: usize,
        dead_ends: usize,
        control: &'a Control,
    ) -> Self {
        Enumeration {
            automaton,
            multiplier: Multiplier::new(automaton.untyped(), control),
            words: Polynomial::default(),
            wanted,
            letters_listed: 0,
            dead_ends_left: dead_ends,
            control,
        }
    }

    fn is_over(&self) -> bool {
        self.words.0.len() >= self.wanted || self.dead_ends_left == 0
    }

    /// The words, or `None` if there were too many dead ends.
    fn run(mut self, longest: usize) -> Result<Option<Polynomial<Label>>> {
        let Enumeration { automaton, control, .. } = self;
        let mut endings = Endings::new(automaton, control)?;
        control.stage("shortest", "words");
        for length in 0..=longest {
            // A series that is zero on as many lengths in a row as it has states stays zero.
            let last_found = self.words.0.keys().next_back().map_or(0, Label::len);
            if length > last_found + automaton.state_count() || !endings.advance(control)? {
                break;
            }
            self.list_words_of(length, &endings)?;
            if self.is_over() {
                break;
            }
        }
        Ok((self.dead_ends_left > 0).then_some(self.words))
    }

    fn list_words_of(&mut self, word_length: usize, endings: &Endings) -> Result<()> {
        let vector = self.automaton.initial().to_vec();
        let mut branches = vec![Branch { length: 0, last_label: LabelId(0), vector }];
        let mut path = Vec::new();
        while !self.is_over()
            && let Some(Branch { length, last_label, mut vector }) = branches.pop()
        {
            self.control.tick(4 * vector.len())?;
            vector.retain(|(state, _)| endings.has(*state, word_length - length));
            if vector.is_empty() {
                continue;
            }
            if length > 0 {
                path.truncate(length - 1);
                path.push(last_label);
            }
            let mut is_dead_end = true;
            if length == word_length {
                is_dead_end = !self.list_word(&path, &vector)?;
            } else {
                for (last_label, vector) in self.multiplier.by_all(&vector)?.into_iter().rev() {
                    branches.push(Branch { length: length + 1, last_label, vector });
                    is_dead_end = false;
                }
            }
            self.dead_ends_left -= usize::from(is_dead_end);
        }
        Ok(())
    }

    /// Lists the word of `path`, which reaches `vector`, and tells whether it has a weight.
    fn list_word(&mut self, path: &[LabelId], vector: &Vector<Weight>) -> Result<bool> {
        let ws = self.automaton.weightset();
        let weight = self.automaton.output(vector);
        if ws.is_zero(&weight) {
            return Ok(false);
        }
        ws.check(&weight, &self.control.limits)?;
        self.words.0.insert(spell(path, self.automaton.labels()), weight);
        self.letters_listed += path.len() + 1;
        self.control.check(Limit::ExpressionSize, self.letters_listed)?;
        self.control.report(self.words.0.len());
        Ok(true)
    }
}
