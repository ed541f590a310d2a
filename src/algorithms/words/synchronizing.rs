//! Words that send all the states to one, built by merging pairs (Eppstein; Trahtman; Roman).
//! Cost: O(k n^2) for the distances of pairs; then O(n^3) for `greedy` and `cycle`, O(k n^4) for
//! `fastsynchro`, and O(n^5) for `synchrop` and `synchropl`, each times the length of a pair's word.

use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Builder, LabelId, NONE, Names, StateId, WeightId};
use crate::collections::{Groups, ListInterner, sort_by, sort_by_number};
use crate::control::Control;
use crate::error::{Result, choose};
use crate::label::Label;
use crate::limits::{Limit, filled};
use crate::refuse;
use crate::text::Style;

#[derive(Clone, Copy, PartialEq)]
enum Heuristic {
    Greedy,
    Cycle,
    SynchroP,
    SynchroPl,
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

fn require_plain(automaton: &Automaton) -> Result<()> {
    automaton.labelset().require_in_step("synchronization")?;
    automaton.require_letters("synchronization")
}

pub fn is_synchronized_by(automaton: &Automaton, word: &Label, control: &Control) -> Result<bool> {
    require_plain(automaton)?;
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
        if index % 64 == 0 {
            states.sort_unstable();
            states.dedup();
        }
    }
    Ok(states.windows(2).all(|pair| pair[0] == pair[1]))
}

struct Merger<'a> {
    count: usize,
    /// For each label, the only target of each state, or [`NONE`].
    targets: Vec<Vec<StateId>>,
    /// The length of a shortest word that merges two states, or [`NONE`].
    distances: Vec<u32>,
    control: &'a Control,
}

impl<'a> Merger<'a> {
    fn new(automaton: &Automaton, control: &'a Control) -> Result<Self> {
        let (count, labels) = (automaton.state_count(), 0..automaton.labels().len() as u32);
        control.check(Limit::MatrixEntries, count.saturating_mul(2 * count + 3 * labels.len()))?;
        let only = |state, label| {
            if let [arc] = automaton.out_by(state, LabelId(label)) { arc.target } else { NONE }
        };
        let targets = Vec::from_iter(
            labels.map(|label| Vec::from_iter(automaton.states().map(|state| only(state, label)))),
        );
        let inverse = |targets: &Vec<StateId>| {
            Groups::new(
                count,
                || targets.iter().copied().zip(0u32..).filter(|x| x.0 != NONE),
                control,
            )
        };
        let sources = targets.iter().map(inverse).collect::<Result<Vec<_>>>()?;
        let mut distances = filled(NONE, count * count)?;
        (0..count).for_each(|state| distances[state * (count + 1)] = 0);
        let mut queue =
            std::collections::VecDeque::from_iter(automaton.states().map(|state| [state; 2]));
        while let Some([p, q]) = queue.pop_front() {
            let next = distances[p as usize * count + q as usize] + 1;
            for (sources, &r) in
                sources.iter().flat_map(|sources| sources.get(p).iter().map(move |r| (sources, r)))
            {
                control.tick(sources.get(q).len())?;
                for &s in sources.get(q) {
                    if distances[r as usize * count + s as usize] == NONE {
                        distances[r as usize * count + s as usize] = next;
                        distances[s as usize * count + r as usize] = next;
                        queue.push_back([r, s]);
                    }
                }
            }
            control.tick(sources.len())?;
        }
        Ok(Merger { count, targets, distances, control })
    }

    fn distance(&self, [p, q]: [StateId; 2]) -> u32 {
        if p.max(q) == NONE { NONE } else { self.distances[p as usize * self.count + q as usize] }
    }

    fn merging_word(&self, mut pair: [StateId; 2]) -> Vec<usize> {
        let mut word = Vec::new();
        while pair[0] != pair[1] {
            let images =
                self.targets.iter().map(|targets| pair.map(|state| targets[state as usize]));
            let closer =
                images.enumerate().find(|(_, image)| self.distance(*image) < self.distance(pair));
            let (label, image) = closer.expect("a pair at a distance has a closer image");
            word.push(label);
            pair = image;
        }
        word
    }

    /// The set that `word` leads to, unless it meets a state without one transition.
    fn image(&self, states: &[StateId], word: &[usize]) -> Result<Option<Vec<StateId>>> {
        let mut states = states.to_vec();
        for targets in word.iter().map(|&label| &self.targets[label]) {
            self.control.tick(states.len() / 4)?;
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

    fn pairs(states: &[StateId]) -> impl Iterator<Item = [StateId; 2]> {
        states
            .iter()
            .enumerate()
            .flat_map(|(index, &p)| states[index + 1..].iter().map(move |&q| [p, q]))
    }

    fn remaining(&self, states: &[StateId]) -> Result<u64> {
        self.control.tick(states.len() * states.len() / 4)?;
        Ok(Merger::pairs(states).map(|pair| u64::from(self.distance(pair))).sum())
    }

    /// The one of `words` that leaves the least sum of distances, plus `cost` times its length.
    fn best(
        &self,
        states: &[StateId],
        words: &mut dyn Iterator<Item = Vec<usize>>,
        cost: u64,
    ) -> Result<Option<(u64, Vec<usize>)>> {
        let mut best = None::<(u64, Vec<usize>)>;
        for word in words {
            let Some(image) = self.image(states, &word)? else { continue };
            let score = self.remaining(&image)? + cost * word.len() as u64;
            if best.as_ref().is_none_or(|best| score < best.0) {
                best = Some((score, word));
            }
        }
        Ok(best)
    }

    fn next_word(
        &self,
        heuristic: Heuristic,
        states: &[StateId],
        last: Option<StateId>,
    ) -> Result<Option<Vec<usize>>> {
        let word = |pair| self.merging_word(pair);
        let nearest = |pairs: &mut dyn Iterator<Item = [StateId; 2]>| {
            pairs.min_by_key(|&pair| self.distance(pair)).map(word)
        };
        self.control.tick(states.len() * states.len() / 4)?;
        Ok(match (heuristic, last) {
            (Heuristic::Cycle, Some(last)) => {
                nearest(&mut states.iter().filter(|&&p| p != last).map(|&p| [p, last]))
            }
            (Heuristic::Greedy | Heuristic::Cycle, _) => nearest(&mut Merger::pairs(states)),
            (Heuristic::SynchroP | Heuristic::SynchroPl, _) => self
                .best(
                    states,
                    &mut Merger::pairs(states).map(word),
                    u64::from(heuristic == Heuristic::SynchroPl),
                )?
                .map(|x| x.1),
            (Heuristic::FastSynchro, _) => {
                match self.best(states, &mut (0..self.targets.len()).map(|label| vec![label]), 0)? {
                    Some((score, letter)) if score < self.remaining(states)? => Some(letter),
                    _ => {
                        let mut pairs = Vec::from_iter(Merger::pairs(states));
                        sort_by_number(&mut pairs, |&pair| self.distance(pair));
                        self.best(states, &mut pairs.into_iter().take(self.count).map(word), 1)?
                            .map(|x| x.1)
                    }
                }
            }
        })
    }

    /// A shortest word, by a search on sets: where transitions are missing, pairs are not enough.
    fn exhaustive(&self, labels: &[Label]) -> Result<Option<Label>> {
        let (mut sets, mut tree) = (ListInterner::default(), vec![(NONE, LabelId(0))]);
        let mut node = sets.intern(&Vec::from_iter(0..self.count as StateId))?;
        while (node as usize) < tree.len() {
            if sets.lists.get(node).len() == 1 {
                return Ok(Some(spell(&tree, node, labels)));
            }
            for label in 0..self.targets.len() {
                if let Some(image) = self.image(sets.lists.get(node), &[label])? {
                    tree.extend(
                        (sets.intern(&image)? as usize == tree.len())
                            .then_some((node, LabelId(label as u32))),
                    );
                }
            }
            self.control.check(Limit::States, tree.len())?;
            self.control.check(Limit::MatrixEntries, sets.lists.item_count())?;
            node += 1;
        }
        Ok(None)
    }
}

/// A word that [`is_synchronized_by`] accepts, if there is one.
pub fn synchronizing_word(
    automaton: &Automaton,
    algo: &str,
    control: &Control,
) -> Result<Option<Label>> {
    let heuristic = choose("algorithm", &algo.to_ascii_lowercase(), &HEURISTICS)?;
    require_plain(automaton)?;
    let merger = Merger::new(automaton, control)?;
    if merger.distances.contains(&NONE) {
        return Ok(None);
    }
    let (mut states, mut labels, mut last) = (Vec::from_iter(automaton.states()), Vec::new(), None);
    while states.len() > 1 {
        let word = merger.next_word(heuristic, &states, last)?;
        let Some((image, word)) = word
            .map(|word| Ok(merger.image(&states, &word)?.zip(Some(word))))
            .transpose()?
            .flatten()
        else {
            return merger.exhaustive(automaton.labels());
        };
        if heuristic == Heuristic::Cycle {
            // The state last merged into is followed, once there is one.
            let first = || {
                Merger::pairs(&states).min_by_key(|&pair| merger.distance(pair)).map(|pair| pair[0])
            };
            last = last.or_else(first).map(|state| {
                word.iter().fold(state, |state, &label| merger.targets[label][state as usize])
            });
        }
        labels.extend(word);
        control.check(Limit::ExpressionSize, labels.len())?;
        states = image;
    }
    Ok(Some(labels.into_iter().flat_map(|label| automaton.labels()[label].0.clone()).collect()))
}

/// The automaton of the unordered pairs of states. Merged pairs are one state, or with
/// `keep_states` those of the input.
pub fn pair_automaton(
    automaton: &Automaton,
    keep_states: bool,
    control: &Control,
) -> Result<Automaton> {
    require_plain(automaton)?;
    let (count, mut builder) = (automaton.state_count(), Builder::like(automaton, control));
    let first = if keep_states { count } else { 1 };
    builder.add_states(first + count * count.saturating_sub(1) / 2)?;
    let number = |p: StateId, q: StateId| match (p.min(q) as usize, p.max(q) as usize) {
        (low, high) if low == high => {
            if keep_states {
                p
            } else {
                0
            }
        }
        (low, high) => (first + low * (2 * count - low - 1) / 2 + high - low - 1) as StateId,
    };
    for letter in automaton.labelset().letters(control)?.iter().filter(|_| !keep_states) {
        let label = builder.label(letter);
        builder.link(0, label, WeightId::ONE, 0)?;
    }
    let states = Vec::from_iter(automaton.states());
    let singles = (0..first as StateId).map(|state| [state; 2]);
    let pairs = Vec::from_iter(singles.chain(Merger::pairs(&states)));
    for (&[p, q], source) in pairs.iter().zip(0..).skip(usize::from(!keep_states)) {
        let both = |a: &crate::automaton::Transition| {
            let (label, target) = (a.label, a.target);
            automaton.out_by(q, label).iter().map(move |b| (label, number(target, b.target)))
        };
        control.tick(8 * automaton.out(p).len())?;
        let mut arcs = Vec::from_iter(automaton.out(p).iter().flat_map(both));
        sort_by(&mut arcs, Ord::cmp);
        arcs.dedup();
        for (label, target) in arcs {
            builder.link(source, label, WeightId::ONE, target)?;
        }
    }
    let inner = automaton.names().clone();
    Ok(builder.finish()?.with_names(Names::computed([automaton.names()], move |state, style| {
        match pairs[state as usize] {
            _ if state == 0 && !keep_states => "0".to_owned(),
            [p, q] if p == q => inner.name(p, style),
            [p, q] => format!("{}, {}", inner.part(p, style), inner.part(q, style)),
        }
    })))
}
