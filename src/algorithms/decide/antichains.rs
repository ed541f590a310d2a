//! The search for a word of one automaton that another lacks (De Wulf, Doyen, Henzinger and Raskin,
//! "Antichains: a new algorithm for checking universality of finite automata", 2006).
//!
//! A word leads the first automaton to a state, and the second to a set. Of two nodes with the same
//! state, that with the larger set can show no counterexample that the other cannot, and is
//! dropped. Cost: exponential at worst.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::algorithms::determinize::Subsets;
use crate::algorithms::search::{Origin, spell};
use crate::automaton::{Automaton, LabelId, StateId};
use crate::collections::{Lists, SearchTree, mix};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;

/// A set of one state is compared with others only while its state has fewer sets than this. That
/// keeps deterministic inputs from taking quadratic time, and changes only speed.
const MOST_COMPARED_SINGLETONS: usize = 64;

/// The number of the empty set.
const EMPTY_SET: u32 = 0;

/// Where a search that has a budget stands.
pub(super) enum Search {
    /// It has found a word, or that there is none.
    Ended(Option<Label>),
    OverBudget,
}

/// Which word a search looks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// A shortest one, so nodes are taken breadth first.
    Shortest,
    /// Any, so the smallest sets are taken first: they are the nearest to failing, and make the most others needless.
    Any,
}

/// A set, with what rules out most inclusions at once.
#[derive(Clone, Copy)]
struct Summary {
    set: u32,
    size: u32,
    /// One hashed bit for each state: a subset has no other bits.
    bits: u128,
}

impl Summary {
    #[inline]
    fn is_strictly_within(&self, other: &Summary, sets: &Lists<StateId>) -> bool {
        if self.size >= other.size || self.bits & !other.bits != 0 {
            return false;
        }
        let mut theirs = sets.get(other.set).iter();
        sets.get(self.set).iter().all(|state| theirs.find(|their| *their >= state) == Some(state))
    }
}

/// What one word reaches.
#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    set: u32,
    depth: u32,
    is_dropped: bool,
}

/// A search that can be resumed.
pub(super) struct Antichains<'c> {
    /// Both automata, side by side.
    automaton: Automaton,
    subsets: Subsets,
    summaries: Vec<Summary>,
    /// For each set that has been expanded, its place in `successors`.
    successor_ranges: Vec<Option<Range<usize>>>,
    successors: Vec<(LabelId, u32)>,
    nodes: Vec<Node>,
    tree: SearchTree<LabelId>,
    seen: FxHashSet<(StateId, u32)>,
    /// For each state, its least sets so far, each with its node.
    antichains: Vec<Vec<(Summary, u32)>>,
    /// The first node whose state is final, and whose set is not.
    witness: Option<u32>,
    wanted: Wanted,
    /// The next node breadth first; or else the nodes to come, by the size of their sets, the newest first.
    next_node: u32,
    by_size: BinaryHeap<(Reverse<u32>, u32)>,
    work: usize,
    control: &'c Control,
}

impl<'c> Antichains<'c> {
    /// The search from each of the `states` of `automaton`, against `set`.
    pub fn new(
        automaton: Automaton,
        states: &[StateId],
        mut set: Vec<StateId>,
        wanted: Wanted,
        control: &'c Control,
    ) -> Result<Self> {
        let mut search = Antichains {
            subsets: Subsets::new(&automaton, control),
            antichains: vec![Vec::new(); automaton.state_count()],
            automaton,
            summaries: Vec::new(),
            successor_ranges: Vec::new(),
            successors: Vec::new(),
            nodes: Vec::new(),
            tree: SearchTree::default(),
            seen: FxHashSet::default(),
            witness: None,
            wanted,
            next_node: 0,
            by_size: BinaryHeap::new(),
            work: 0,
            control,
        };
        set.sort_unstable();
        set.dedup();
        search.subsets.sets.intern(&[])?;
        let set = search.subsets.sets.intern(&set)?;
        search.summarise_new_sets();
        for &state in states {
            search.offer(Node { state, set, depth: 0, is_dropped: false }, None);
        }
        Ok(search)
    }

    fn summarise_new_sets(&mut self) {
        let sets = &self.subsets.sets.lists;
        for set in self.summaries.len() as u32..sets.len() as u32 {
            let members = sets.get(set);
            let bits = members.iter().fold(0, |bits, &state| bits | 1 << (mix(state.into()) % 128));
            self.work += 4 * members.len();
            self.summaries.push(Summary { set, size: members.len() as u32, bits });
            self.successor_ranges.push(None);
        }
    }

    /// Queues `node`, unless another is at least as likely to lead to a counterexample.
    fn offer(&mut self, node: Node, origin: Origin) {
        let sets = &self.subsets.sets.lists;
        let summary = self.summaries[node.set as usize];
        self.work += 8;
        // A set that holds the state itself accepts all that the state does.
        if !self.seen.insert((node.state, node.set))
            || sets.get(node.set).binary_search(&node.state).is_ok()
        {
            return;
        }
        let number = self.nodes.len() as u32;
        let antichain = &mut self.antichains[node.state as usize];
        if summary.size != 1 || antichain.len() < MOST_COMPARED_SINGLETONS {
            self.work += antichain.len();
            if antichain.iter().any(|(known, _)| known.is_strictly_within(&summary, sets)) {
                return;
            }
            antichain.retain(|(known, its_node)| {
                let is_larger = summary.is_strictly_within(known, sets);
                // A node nearer the start may still show a shorter word.
                let other = &mut self.nodes[*its_node as usize];
                other.is_dropped |=
                    is_larger && (self.wanted == Wanted::Any || other.depth == node.depth);
                !is_larger
            });
            antichain.push((summary, number));
        }
        if self.automaton.is_final(node.state) && !self.subsets.is_final(node.set) {
            self.witness.get_or_insert(number);
        }
        self.nodes.push(node);
        self.tree.push(origin);
        if self.wanted == Wanted::Any {
            self.by_size.push((Reverse(summary.size), number));
        }
    }

    fn take_next(&mut self) -> Option<u32> {
        if self.wanted == Wanted::Any {
            return self.by_size.pop().map(|(_, number)| number);
        }
        let next = Some(self.next_node).filter(|&next| (next as usize) < self.nodes.len())?;
        self.next_node += 1;
        Some(next)
    }

    /// The place in `successors` of those of `set`, which are computed once.
    fn successors_of(&mut self, set: u32, room: &mut Vec<(LabelId, u32)>) -> Result<Range<usize>> {
        if let Some(range) = &self.successor_ranges[set as usize] {
            return Ok(range.clone());
        }
        self.subsets.successors(set, room, self.control)?;
        self.summarise_new_sets();
        let range = self.successors.len()..self.successors.len() + room.len();
        self.successors.append(room);
        self.successor_ranges[set as usize] = Some(range.clone());
        Ok(range)
    }

    /// Goes on for about `budget` steps.
    pub fn advance(&mut self, budget: usize) -> Result<Search> {
        let automaton = self.automaton.clone();
        let most_work = self.work + budget;
        let mut room = Vec::new();
        while self.witness.is_none() {
            let work_before = self.work;
            if work_before > most_work {
                return Ok(Search::OverBudget);
            }
            let Some(number) = self.take_next() else { break };
            let node = self.nodes[number as usize];
            if node.is_dropped {
                continue;
            }
            // Transitions and successors are both sorted by label, so one pass matches them.
            let mut ahead = self.successors_of(node.set, &mut room)?;
            for arc in automaton.out(node.state) {
                let is_passed = |(label, _): &&(LabelId, u32)| *label < arc.label;
                ahead.start += self.successors[ahead.clone()].iter().take_while(is_passed).count();
                let set = match self.successors[ahead.clone()].first() {
                    Some(&(label, set)) if label == arc.label => set,
                    _ => EMPTY_SET,
                };
                let next =
                    Node { state: arc.target, set, depth: node.depth + 1, is_dropped: false };
                self.offer(next, Some((number, arc.label)));
            }
            self.control.tick(self.work - work_before)?;
            self.control.check(Limit::States, self.nodes.len())?;
            self.control.check(Limit::Transitions, self.seen.len() + self.successors.len())?;
        }
        Ok(Search::Ended(
            self.witness.map(|node| spell(&self.tree.path_to(node), automaton.labels())),
        ))
    }
}
