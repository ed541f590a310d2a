//! The lightest path from each state to the exit, for weights whose order products keep.
//! Cost: linear without cycles; O(m log m) if no transition is lighter than one; else O(n m) inside
//! each component.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algorithms::graph::Condensation;
use crate::automaton::{Automaton, NONE, StateId, Typed, WeightId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::specialised;
use crate::weight::{Semiring, Value, Weight};

/// The weight of a path and, to settle ties, its number of letters.
pub type Future<W = Weight> = Option<(W, u32)>;

/// The symbols of a label, on all its tapes.
pub fn symbol_count(label: &Label) -> u32 {
    let tapes = label.0.first().map_or(0, |letter| letter.tapes().len());
    (0..tapes).map(|tape| label.tape(tape).count() as u32).sum()
}

/// Whether no transition or final weight is lighter than one.
pub fn only_grows(automaton: &Automaton) -> bool {
    let table = automaton.weight_table();
    table[1..].iter().all(|weight| *weight >= table[1])
}

/// `None` if a cycle that leads to a final state makes paths ever lighter.
pub fn best_futures(automaton: &Automaton, control: &Control) -> Result<Option<Vec<Future>>> {
    specialised!(paths: automaton, control, |view| futures_of(view, control))
}

fn futures_of<S: Semiring>(automaton: Typed<S>, control: &Control) -> Result<Option<Vec<Future>>> {
    let lengths = Vec::from_iter(automaton.labels().iter().map(symbol_count));
    let best = match without_cycles(automaton, &lengths, control)? {
        Some(best) => best,
        None => {
            let mut search = Search::new(automaton, &lengths, control)?;
            let grows = only_grows(automaton.automaton);
            if !(if grows { search.dijkstra()? } else { search.bellman_ford()? }) {
                return Ok(None);
            }
            search.best
        }
    };
    Ok(Some(best.into_iter().map(|best| best.map(|(w, length)| (w.wrap(), length))).collect()))
}

fn exits<S: Semiring>(automaton: Typed<S>) -> Vec<Future<S::Weight>> {
    let exit = |state| {
        automaton.is_final(state).then(|| (automaton.weight(automaton.final_id(state)).clone(), 0))
    };
    automaton.states().map(exit).collect()
}

/// Offers `known` a transition, of this weight and this many letters, followed by `future`.
/// Returns the result if it is better.
#[inline]
fn improve<'k, S: Semiring>(
    automaton: Typed<S>,
    known: &'k mut Future<S::Weight>,
    (weight, letters): (WeightId, u32),
    (future, length): &(S::Weight, u32),
    control: &Control,
) -> Result<Option<&'k (S::Weight, u32)>> {
    let through =
        (automaton.ws.mul(automaton.weight(weight), future), length.saturating_add(letters));
    automaton.ws.check(&through.0, &control.limits)?;
    let is_better = known.as_ref().is_none_or(|known| through < *known);
    Ok(is_better.then(|| &*known.insert(through)))
}

/// Settles each state after its targets, with no queue and no reversed graph. `None` at the first
/// cycle, where a [`Condensation`] would go on through the whole graph.
fn without_cycles<S: Semiring>(
    automaton: Typed<S>,
    lengths: &[u32],
    control: &Control,
) -> Result<Option<Vec<Future<S::Weight>>>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        Open,
        Settled,
    }
    let (ws, mut best) = (automaton.ws, exits(automaton));
    let (mut marks, mut stack) = (vec![Mark::New; best.len()], Vec::new());
    // Most transitions lead to a later state, so this order seldom needs the stack.
    for root in automaton.states().rev() {
        let mut next = (marks[root as usize] == Mark::New).then(|| (root, automaton.out(root)));
        'states: while let Some((state, arcs)) = next.take().or_else(|| stack.pop()) {
            marks[state as usize] = Mark::Open;
            for (place, arc) in arcs.iter().enumerate() {
                match marks[arc.target as usize] {
                    Mark::Open => return Ok(None),
                    Mark::New => {
                        stack.push((state, &arcs[place..]));
                        next = Some((arc.target, automaton.out(arc.target)));
                        continue 'states;
                    }
                    Mark::Settled => {}
                }
                let Some(future) = best[arc.target as usize].clone() else { continue };
                control.tick(2 * ws.cost(&future.0))?;
                let step = (arc.weight, lengths[arc.label.index()]);
                improve(automaton, &mut best[state as usize], step, &future, control)?;
            }
            control.tick(1)?;
            marks[state as usize] = Mark::Settled;
        }
    }
    Ok(Some(best))
}

type Tied = SmallVec<[StateId; 4]>;

/// A priority queue that holds each key once.
struct Ties<K> {
    keys: BinaryHeap<Reverse<K>>,
    states: FxHashMap<K, Tied>,
}

impl<K: Clone + Ord + Hash> Ties<K> {
    #[inline]
    fn push(&mut self, state: StateId, key: &K) {
        let tied = self.states.entry(key.clone()).or_default();
        self.keys.extend(tied.is_empty().then(|| Reverse(key.clone())));
        tied.push(state);
    }

    fn pop(&mut self) -> Option<(K, Tied)> {
        self.states.remove_entry(&self.keys.pop()?.0)
    }
}

struct Search<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    /// For each state, the source, the weight id and the length of what enters it.
    incoming: Groups<[u32; 3]>,
    best: Vec<Future<S::Weight>>,
    control: &'a Control,
}

impl<'a, S: Semiring> Search<'a, S> {
    fn new(automaton: Typed<'a, S>, lengths: &[u32], control: &'a Control) -> Result<Self> {
        let entering = || {
            let arcs = automaton.automaton.transitions();
            arcs.map(|(source, arc)| {
                (arc.target, [source, arc.weight.0, lengths[arc.label.index()]])
            })
        };
        let incoming = Groups::new(automaton.state_count(), entering, control)?;
        Ok(Search { automaton, incoming, best: exits(automaton), control })
    }

    /// Tries each transition that enters `state`, and tells `improved` of the sources that gain.
    #[inline]
    fn relax(
        &mut self,
        state: StateId,
        mut improved: impl FnMut(StateId, &(S::Weight, u32)),
    ) -> Result<()> {
        let Some(future) = self.best[state as usize].clone() else { return Ok(()) };
        self.control
            .tick((1 + self.incoming.get(state).len()) * 4 * self.automaton.ws.cost(&future.0))?;
        for &[source, weight, letters] in self.incoming.get(state) {
            let (known, step) = (&mut self.best[source as usize], (WeightId(weight), letters));
            if let Some(better) = improve(self.automaton, known, step, &future, self.control)? {
                improved(source, better);
            }
        }
        Ok(())
    }

    /// States that tie are settled together and in the order of memory, since most weights repeat.
    fn dijkstra(&mut self) -> Result<bool> {
        let mut queue = Ties { keys: BinaryHeap::new(), states: FxHashMap::default() };
        for (best, state) in self.best.iter().zip(0..) {
            best.iter().for_each(|best| queue.push(state, best));
        }
        while let Some((best, mut states)) = queue.pop() {
            states.sort_unstable();
            states.retain(|state| self.best[*state as usize].as_ref() == Some(&best));
            for states in states.chunks(32) {
                // Loads made together overlap.
                let entering = states.iter().flat_map(|&state| self.incoming.get(state));
                std::hint::black_box(
                    entering.filter(|arc| self.best[arc[0] as usize].is_some()).count(),
                );
                for &state in states {
                    self.relax(state, |source, best| queue.push(source, best))?;
                }
            }
        }
        Ok(true)
    }

    fn bellman_ford(&mut self) -> Result<bool> {
        let (condensation, count) =
            (Condensation::of(&self.automaton, self.control)?, self.best.len());
        let (mut is_queued, mut next) = (vec![false; count], vec![NONE; count]);
        let (mut marks, mut mark) = (vec![0; count], 0u64);
        for members in condensation.components() {
            members.iter().for_each(|&state| is_queued[state as usize] = true);
            let (mut queue, mut turns) = (VecDeque::from(members.to_vec()), 0usize);
            while let Some(state) = queue.pop_front() {
                is_queued[state as usize] = false;
                self.relax(state, |source, _| {
                    if condensation.are_together(source, state) {
                        next[source as usize] = state;
                        queue.extend(
                            (!std::mem::replace(&mut is_queued[source as usize], true))
                                .then_some(source),
                        );
                    }
                })?;
                turns += 1;
                // The best paths so far go round a cycle only if it lightens them.
                if turns.is_multiple_of(members.len()) {
                    let first = mark + 1;
                    for &start in members {
                        let mut state = start;
                        mark += 1;
                        while state != NONE && marks[state as usize] < first {
                            (marks[state as usize], state) = (mark, next[state as usize]);
                        }
                        if marks.get(state as usize) == Some(&mark) {
                            return Ok(false);
                        }
                    }
                }
            }
        }
        Ok(true)
    }
}
