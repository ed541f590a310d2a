//! Words that send all the states to one, built by merging pairs until one state is left. The
//! heuristics differ in the pair that they merge next (Eppstein; Trahtman; Roman).
//!
//! Cost, after the distances of pairs: O(n^3) for `greedy` and `cycle`, O(k n^4) for `fastsynchro`,
//! and O(n^5) for `synchrop` and `synchropl`, each times the length of a pair's word.

use super::merging_words::{MergingWords, unordered_pairs};
use crate::algorithms::search::{Discovered, Pair, StateTable, spell};
use crate::automaton::{Automaton, LabelId, StateId};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::label::Label;
use crate::limits::Limit;
use crate::refuse;
use crate::text::Style;

#[derive(Clone, Copy, PartialEq)]
enum Heuristic {
    /// The nearest pair.
    Greedy,
    /// The nearest pair that holds the state last merged into.
    Cycle,
    /// The pair whose word leaves the least sum of distances.
    SynchroP,
    /// The same, plus the length of that word.
    SynchroPl,
    /// One letter if that lowers the sum; else as `SynchroPl`, among the n nearest pairs.
    FastSynchro,
}

const HEURISTICS: [(&str, Heuristic); 7] = [
    ("greedy", Heuristic::Greedy),
    ("eppstein", Heuristic::Greedy),
    ("auto", Heuristic::Greedy),
    ("cycle", Heuristic::Cycle),
    ("synchrop", Heuristic::SynchroP),
    ("synchropl", Heuristic::SynchroPl),
    ("fastsynchro", Heuristic::FastSynchro),
];

/// Merged states are dropped once in this many letters, since that takes a sort. Speed only.
const LETTERS_PER_SORT: usize = 64;

/// Refuses labels other than letters.
pub(super) fn require_synchronizable_labels(automaton: &Automaton) -> Result<()> {
    automaton.labelset().require_in_step("synchronization")?;
    automaton.require_letters("synchronization")
}

/// Whether `word` leads every state to the same one.
pub fn is_synchronized_by(automaton: &Automaton, word: &Label, control: &Control) -> Result<bool> {
    require_synchronizable_labels(automaton)?;
    let mut states = Vec::from_iter(automaton.states());
    for (index, letter) in word.0.iter().enumerate() {
        let label = automaton.find_label(&letter.clone().into());
        control.tick(2 * states.len())?;
        for state in &mut states {
            match label.map_or(&[][..], |label| automaton.out_by(*state, label)) {
                [only] => *state = only.target,
                arcs => refuse!(
                    "is_synchronized_by needs one transition wherever the word goes, and state {state} has {} for the letter {}",
                    arcs.len(),
                    letter.print(Style::Text)
                ),
            }
        }
        if index % LETTERS_PER_SORT == 0 {
            states.sort_unstable();
            states.dedup();
        }
    }
    Ok(states.windows(2).all(|pair| pair[0] == pair[1]))
}

/// The choice of the next word, for a set of states that are not merged yet.
struct Choice<'a> {
    merging: &'a MergingWords<'a>,
    states: &'a [StateId],
}

impl Choice<'_> {
    fn nearest(&self, pairs: &mut dyn Iterator<Item = Pair>) -> Option<Pair> {
        pairs.min_by_key(|&pair| self.merging.distance(pair))
    }

    fn sum_of_distances(&self, states: &[StateId]) -> Result<u64> {
        self.merging.control.tick(states.len() * states.len() / 4)?;
        Ok(unordered_pairs(states).map(|pair| u64::from(self.merging.distance(pair))).sum())
    }

    /// The first of `words` with the least score, and that score: the sum of the distances that it
    /// leaves, plus `letter_cost` times its length.
    fn best(
        &self,
        words: &mut dyn Iterator<Item = Vec<LabelId>>,
        letter_cost: u64,
    ) -> Result<Option<(u64, Vec<LabelId>)>> {
        let mut best = None;
        for word in words {
            let Some(image) = self.merging.image(self.states, &word)? else { continue };
            let score = self.sum_of_distances(&image)? + letter_cost * word.len() as u64;
            if best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, word));
            }
        }
        Ok(best)
    }

    fn next_word(
        &self,
        heuristic: Heuristic,
        followed: Option<StateId>,
    ) -> Result<Option<Vec<LabelId>>> {
        let Choice { merging, states } = *self;
        let word_of = |pair| merging.word(pair);
        merging.control.tick(states.len() * states.len() / 4)?;
        let best = match heuristic {
            Heuristic::Greedy | Heuristic::Cycle => {
                let pair = match followed {
                    Some(q) => {
                        self.nearest(&mut states.iter().filter(|&&p| p != q).map(|&p| [p, q]))
                    }
                    None => self.nearest(&mut unordered_pairs(states)),
                };
                return Ok(pair.map(word_of));
            }
            Heuristic::SynchroP => self.best(&mut unordered_pairs(states).map(word_of), 0)?,
            Heuristic::SynchroPl => self.best(&mut unordered_pairs(states).map(word_of), 1)?,
            Heuristic::FastSynchro => {
                if let Some((score, letter)) =
                    self.best(&mut merging.labels().map(|label| vec![label]), 0)?
                    && score < self.sum_of_distances(states)?
                {
                    return Ok(Some(letter));
                }
                let mut pairs = Vec::from_iter(unordered_pairs(states));
                sort_by_number(&mut pairs, |&pair| merging.distance(pair));
                self.best(&mut pairs.into_iter().take(merging.state_count).map(word_of), 1)?
            }
        };
        Ok(best.map(|(_, word)| word))
    }
}

/// A shortest word, by a search on sets: where transitions are missing, pairs are not enough.
fn search_on_sets(automaton: &Automaton, merging: &MergingWords) -> Result<Option<Label>> {
    let mut table = StateTable::default();
    table.reach(Vec::from_iter(automaton.states()), None);
    let mut stored = 0;
    while let Some((node, states)) = table.next_to_expand() {
        if states.len() == 1 {
            return Ok(Some(table.word_to(node, automaton.labels())));
        }
        let known = table.state_count();
        for label in merging.labels() {
            if let Some(image) = merging.image(&states, &[label])? {
                table.reach(image, Some((node, label)));
            }
        }
        stored += table.keys()[known..].iter().map(Vec::capacity).sum::<usize>();
        merging.control.check(Limit::States, table.state_count())?;
        merging.control.check(Limit::MatrixEntries, stored)?;
    }
    Ok(None)
}

/// A word that [`is_synchronized_by`] accepts, if there is one.
pub fn synchronizing_word(
    automaton: &Automaton,
    algo: &str,
    control: &Control,
) -> Result<Option<Label>> {
    let heuristic = choose("algorithm", &algo.to_ascii_lowercase(), &HEURISTICS)?;
    require_synchronizable_labels(automaton)?;
    let merging = &MergingWords::new(automaton, control)?;
    if !merging.merges_every_pair() {
        return Ok(None);
    }
    let mut states = Vec::from_iter(automaton.states());
    let mut path = Vec::new();
    let mut followed = None;
    while states.len() > 1 {
        let choice = Choice { merging, states: &states };
        let Some(word) = choice.next_word(heuristic, followed)? else {
            return search_on_sets(automaton, merging);
        };
        let Some(image) = merging.image(&states, &word)? else {
            return search_on_sets(automaton, merging);
        };
        if heuristic == Heuristic::Cycle {
            let first_merged = || choice.nearest(&mut unordered_pairs(&states)).map(|[p, _]| p);
            let merged = Vec::from_iter(followed.or_else(first_merged));
            followed = merging.image(&merged, &word)?.map(|image| image[0]);
        }
        path.extend(word);
        control.check(Limit::ExpressionSize, path.len())?;
        states = image;
    }
    Ok(Some(spell(&path, automaton.labels())))
}
