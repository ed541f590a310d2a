//! The first words of a series in shortlex order (Ackerman and Shallit, "Efficient enumeration of
//! words in regular languages", 2009).
//!
//! Each length is searched depth first, following only prefixes from which a final state lies
//! at exactly the remaining distance. Unless weights cancel, every branch ends in a word, so the
//! cost is O(m) for each letter listed.

use super::shortlex_tuples::shortest_tuples;
use crate::algorithms::reduce::reduced;
use crate::algorithms::rewrite::trim_realtime;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, LabelId, StateId, Vector};
use crate::collections::Lists;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Weight, Weightset};

/// After this many branches whose weights cancel, the automaton is reduced to be rid of them. An
/// estimate of what a small reduction costs; it changes only speed.
const MOST_DEAD_ENDS: usize = 2000;

/// At most `count` words, of length at most `longest`.
pub fn shortest(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let automaton = trim_realtime(automaton, control)?;
    if !automaton.labelset().is_in_step() {
        return shortest_tuples(&automaton, count, longest, control);
    }
    let can_reduce = automaton.weightset().facts().is_exact_ring();
    let dead_ends = if can_reduce { MOST_DEAD_ENDS } else { usize::MAX };
    if let Some(words) = Enumeration::new(&automaton, count, dead_ends, control).run(longest)? {
        return Ok(words);
    }
    let reduced = reduced(&automaton, control)?;
    Ok(Enumeration::new(&reduced, count, usize::MAX, control).run(longest)?.unwrap_or_default())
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
    /// Layer k lists the states that have a path of length k to a final state.
    layers: Lists<StateId>,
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
            layers: Lists::default(),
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
        let incoming = automaton.incoming(control)?;
        let mut layer = Vec::from_iter(automaton.final_states());
        control.stage("shortest", "words");
        for length in 0..=longest {
            // A series that is zero on as many lengths in a row as it has states stays zero.
            let last_found = self.words.0.keys().next_back().map_or(0, Label::len);
            if layer.is_empty() || length > last_found + automaton.state_count() {
                break;
            }
            self.layers.push(&layer)?;
            control.check(Limit::MatrixEntries, self.layers.item_count())?;
            self.list_words_of(length)?;
            if self.is_over() {
                break;
            }
            let entering = layer.iter().flat_map(|&state| incoming.get(state));
            layer = entering.map(|(source, _)| *source).collect();
            control.tick(4 * layer.len())?;
            layer.sort_unstable();
            layer.dedup();
        }
        Ok((self.dead_ends_left > 0).then_some(self.words))
    }

    fn list_words_of(&mut self, word_length: usize) -> Result<()> {
        let vector = self.automaton.initial().to_vec();
        let mut branches = vec![Branch { length: 0, last_label: LabelId(0), vector }];
        let mut path = Vec::new();
        while !self.is_over()
            && let Some(Branch { length, last_label, mut vector }) = branches.pop()
        {
            self.control.tick(4 * vector.len())?;
            let in_reach = self.layers.get((word_length - length) as u32);
            vector.retain(|(state, _)| in_reach.binary_search(state).is_ok());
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
