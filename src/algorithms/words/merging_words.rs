//! The shortest words that send two states to one, by a backward search from the pairs of equal
//! states (Eppstein, "Reset sequences for monotonic automata", 1990). Cost: O(k n^2).

use std::collections::VecDeque;

use crate::algorithms::search::Pair;
use crate::automaton::{Automaton, LabelId, NONE, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::room::filled;

/// The distance of each pair of states from being merged. A word may only go where each state has
/// exactly one transition.
pub(super) struct MergingWords<'a> {
    pub state_count: usize,
    /// For each label, the only target of each state, or [`NONE`].
    targets: Vec<Vec<StateId>>,
    /// The length of a shortest word that merges two states, or [`NONE`].
    distances: Vec<u32>,
    pub control: &'a Control,
}

/// Each two of `states`, once.
pub(super) fn unordered_pairs(states: &[StateId]) -> impl Iterator<Item = Pair> {
    states
        .iter()
        .enumerate()
        .flat_map(|(index, &p)| states[index + 1..].iter().map(move |&q| [p, q]))
}

impl<'a> MergingWords<'a> {
    pub fn new(automaton: &Automaton, control: &'a Control) -> Result<Self> {
        let count = automaton.state_count();
        let label_count = automaton.labels().len();
        control.check(Limit::MatrixEntries, count.saturating_mul(2 * count + 3 * label_count))?;
        let mut targets = Vec::new();
        let mut sources_by_label = Vec::new();
        for label in (0..label_count as u32).map(LabelId) {
            let only_target = |state| match automaton.out_by(state, label) {
                [only] => only.target,
                _ => NONE,
            };
            let row = Vec::from_iter(automaton.states().map(only_target));
            let arrows = || row.iter().copied().zip(0u32..).filter(|(target, _)| *target != NONE);
            sources_by_label.push(Groups::new(count, arrows, control)?);
            targets.push(row);
        }

        let cell = |p: StateId, q: StateId| p as usize * count + q as usize;
        let mut distances = filled(NONE, count * count)?;
        let mut queue = VecDeque::new();
        for state in automaton.states() {
            distances[cell(state, state)] = 0;
            queue.push_back([state; 2]);
        }
        while let Some([p, q]) = queue.pop_front() {
            let distance = distances[cell(p, q)] + 1;
            control.tick(label_count)?;
            for sources in &sources_by_label {
                for &r in sources.get(p) {
                    control.tick(sources.get(q).len())?;
                    for &s in sources.get(q) {
                        if distances[cell(r, s)] == NONE {
                            distances[cell(r, s)] = distance;
                            distances[cell(s, r)] = distance;
                            queue.push_back([r, s]);
                        }
                    }
                }
            }
        }
        Ok(MergingWords { state_count: count, targets, distances, control })
    }

    pub fn labels(&self) -> impl Iterator<Item = LabelId> + use<> {
        (0..self.targets.len() as u32).map(LabelId)
    }

    pub fn merges_every_pair(&self) -> bool {
        !self.distances.contains(&NONE)
    }

    pub fn distance(&self, [p, q]: Pair) -> u32 {
        if p.max(q) == NONE {
            NONE
        } else {
            self.distances[p as usize * self.state_count + q as usize]
        }
    }

    /// The first shortest word that merges `pair`, which must have one.
    pub fn word(&self, mut pair: Pair) -> Vec<LabelId> {
        let mut word = Vec::new();
        while pair[0] != pair[1] {
            let image =
                |label: LabelId| pair.map(|state| self.targets[label.index()][state as usize]);
            let is_closer = |label: &LabelId| self.distance(image(*label)) < self.distance(pair);
            let label =
                self.labels().find(is_closer).expect("a pair at a distance has a closer image");
            word.push(label);
            pair = image(label);
        }
        word
    }

    /// The set that `word` leads `states` to, unless it meets a state without one transition.
    pub fn image(&self, states: &[StateId], word: &[LabelId]) -> Result<Option<Vec<StateId>>> {
        let mut states = states.to_vec();
        for label in word {
            self.control.tick(states.len() / 4)?;
            let targets = &self.targets[label.index()];
            let mut greatest = 0;
            for state in &mut states {
                *state = targets[*state as usize];
                greatest = greatest.max(*state);
            }
            if greatest == NONE {
                return Ok(None);
            }
        }
        states.sort_unstable();
        states.dedup();
        Ok(Some(states))
    }
}
