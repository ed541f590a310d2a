//! Inclusion of languages, by antichains (De Wulf, Doyen, Henzinger and Raskin).
//!
//! A word leads the first automaton to a state, and the second to a set. Of two pairs with the same
//! state, that with the larger set can show no counterexample that the other cannot, and is dropped.
//! Cost: exponential at worst. Since what is hard forwards is often easy backwards, a long search
//! shares its time with one on the transposes.

use rustc_hash::FxHashSet;

use crate::algorithms::combine::disjoint_union;
use crate::algorithms::determinize::Subsets;
use crate::algorithms::minimize::{Algorithm, coarsest_congruence};
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId};
use crate::collections::mix;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;

/// Sets of one state are compared with others only while their state has fewer pairs than this.
const MOST_SINGLETONS: usize = 64;

/// A shortest word of `left` that is not in `right`. Both are trim, with letters as labels.
pub fn excluded_word(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Option<Label>> {
    control.stage("comparing", "subsets");
    let both = disjoint_union(left, right, control)?;
    let is_left = |state: StateId| (state as usize) < left.state_count();
    let turn = 64 * (64 + both.arcs().len());
    let starts = both.initial_states().iter().map(|&state| (is_left(state), state));
    if let Some(word) = Search::new(both.clone(), starts, control)?.advance(turn)? {
        return Ok(word);
    }
    let mut forward = Search::merged(&both, &is_left, control)?;
    if let Some(word) = forward.advance(4 * turn)? {
        return Ok(word);
    }
    let mut backward = Search::merged(&both.transpose(control)?, &is_left, control)?;
    loop {
        if let Some(word) = backward.advance(turn)? {
            return Ok(word.as_ref().map(Label::reversed));
        }
        if let Some(word) = forward.advance(4 * turn)? {
            return Ok(word);
        }
    }
}

/// A set, with one bit for each of its states: a subset has no other bits.
#[derive(Clone, Copy)]
struct Set {
    id: u32,
    size: u32,
    bits: u128,
}

struct Pair {
    state: StateId,
    set: u32,
    depth: u32,
    is_dropped: bool,
}

struct Search<'c> {
    automaton: Automaton,
    subsets: Subsets,
    /// For each set: what compares it, and the place of its successors once they are known.
    sets: Vec<(Set, Option<(usize, usize)>)>,
    successors: Vec<(LabelId, u32)>,
    pairs: Vec<Pair>,
    tree: Vec<(u32, LabelId)>,
    seen: FxHashSet<(StateId, u32)>,
    /// For each state, its least sets so far, each with its pair.
    antichains: Vec<Vec<(Set, u32)>>,
    /// The first pair whose state is final, and whose set is not.
    witness: Option<u32>,
    next: usize,
    work: usize,
    control: &'c Control,
}

/// The number of the empty set.
const NOWHERE: u32 = 0;

impl<'c> Search<'c> {
    /// Each of the `starts` says whether it is one of the first automaton.
    fn new(
        automaton: Automaton,
        starts: impl Iterator<Item = (bool, StateId)>,
        control: &'c Control,
    ) -> Result<Self> {
        let mut sides = [Vec::new(), Vec::new()];
        starts.for_each(|(is_left, state)| sides[usize::from(is_left)].push(state));
        let [mut theirs, mine] = sides;
        theirs.sort_unstable();
        theirs.dedup();
        let mut search = Search {
            subsets: Subsets::new(&automaton),
            antichains: vec![Vec::new(); automaton.state_count()],
            automaton,
            sets: Vec::new(),
            successors: Vec::new(),
            pairs: Vec::new(),
            tree: Vec::new(),
            seen: FxHashSet::default(),
            witness: None,
            next: 0,
            work: 0,
            control,
        };
        search.subsets.sets.intern(&[])?;
        let set = search.subsets.sets.intern(&theirs)?;
        search.describe_new_sets();
        mine.into_iter().for_each(|state| search.offer(state, set, 0, (NONE, LabelId(0))));
        Ok(search)
    }

    /// A search where bisimilar states are one, so that a set may hold the state of its pair.
    fn merged(
        both: &Automaton,
        is_left: &dyn Fn(StateId) -> bool,
        control: &'c Control,
    ) -> Result<Self> {
        let classes = coarsest_congruence(both, Algorithm::Auto, control)?;
        control.stage("comparing", "subsets");
        let class = |state: StateId| classes.class_of[state as usize];
        let mut builder = Builder::like(both, control);
        builder.add_states(classes.count)?;
        both.transitions().try_for_each(|(source, arc)| {
            builder.link(class(source), arc.label, arc.weight, class(arc.target))
        })?;
        both.finals().try_for_each(|(state, weight)| builder.add_final(class(state), weight))?;
        Search::new(
            builder.finish()?,
            both.initial_states().iter().map(|&state| (is_left(state), class(state))),
            control,
        )
    }

    fn describe_new_sets(&mut self) {
        for id in self.sets.len() as u32..self.subsets.sets.lists.len() as u32 {
            let members = self.subsets.sets.lists.get(id);
            let bits = members.iter().fold(0, |bits, &state| bits | 1 << (mix(state.into()) % 128));
            self.work += 4 * members.len();
            self.sets.push((Set { id, size: members.len() as u32, bits }, None));
        }
    }

    fn offer(&mut self, state: StateId, set: u32, depth: u32, step: (u32, LabelId)) {
        let (lists, set) = (&self.subsets.sets.lists, self.sets[set as usize].0);
        self.work += 8;
        if !self.seen.insert((state, set.id)) || lists.get(set.id).binary_search(&state).is_ok() {
            return;
        }
        let antichain = &mut self.antichains[state as usize];
        if set.size != 1 || antichain.len() < MOST_SINGLETONS {
            let is_within = |small: &Set, large: &Set| {
                small.size < large.size && small.bits & !large.bits == 0 && {
                    let mut rest = lists.get(large.id).iter();
                    lists
                        .get(small.id)
                        .iter()
                        .all(|state| rest.find(|other| *other >= state) == Some(state))
                }
            };
            self.work += antichain.len();
            if antichain.iter().any(|(known, _)| is_within(known, &set)) {
                return;
            }
            antichain.retain(|(known, pair)| {
                let is_larger = is_within(&set, known);
                // A pair nearer the start may still show a shorter word.
                let pair = &mut self.pairs[*pair as usize];
                pair.is_dropped |= is_larger && pair.depth == depth;
                !is_larger
            });
            antichain.push((set, self.pairs.len() as u32));
        }
        if self.automaton.is_final(state) && !self.subsets.is_final(set.id) {
            self.witness.get_or_insert(self.pairs.len() as u32);
        }
        self.pairs.push(Pair { state, set: set.id, depth, is_dropped: false });
        self.tree.push(step);
    }

    /// The answer, unless it takes more than `budget` further steps.
    fn advance(&mut self, budget: usize) -> Result<Option<Option<Label>>> {
        let (automaton, end, mut found) = (self.automaton.clone(), self.work + budget, Vec::new());
        while let Some(&Pair { state, set, depth, is_dropped }) =
            self.pairs.get(self.next).filter(|_| self.witness.is_none())
        {
            let (node, before) = (self.next as u32, self.work);
            if before > end {
                return Ok(None);
            }
            self.next += 1;
            if is_dropped {
                continue;
            }
            if self.sets[set as usize].1.is_none() {
                self.subsets.successors(set, &mut found, self.control)?;
                self.describe_new_sets();
                self.sets[set as usize].1 =
                    Some((self.successors.len(), self.successors.len() + found.len()));
                self.successors.append(&mut found);
            }
            let (mut place, last) = self.sets[set as usize].1.unwrap_or_default();
            for arc in automaton.out(state) {
                place += self.successors[place..last]
                    .iter()
                    .take_while(|step| step.0 < arc.label)
                    .count();
                let step = self.successors[place..last].first().filter(|step| step.0 == arc.label);
                self.offer(
                    arc.target,
                    step.map_or(NOWHERE, |step| step.1),
                    depth + 1,
                    (node, arc.label),
                );
            }
            self.control.tick(self.work - before)?;
            self.control.check(Limit::States, self.pairs.len())?;
            self.control.check(Limit::Transitions, self.seen.len() + self.successors.len())?;
        }
        Ok(Some(self.witness.map(|node| spell(&self.tree, node, automaton.labels()))))
    }
}
