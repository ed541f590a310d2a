//! The lightest path from each state to the exit, for ordered weights that are not negative.
//!
//! Products keep the order, so the lightest path from a state is one transition followed by the
//! lightest path from its target. Three methods solve those equations:
//!
//! - without cycles, one depth-first pass, in O(m);
//! - if no weight is lighter than one, Dijkstra's, in O(m log m);
//! - else Bellman and Ford's inside each component, in O(n m).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ranking::rounding_of;
use super::{Distance, Ranked, letter_counts, require_order};
use crate::algorithms::graph::{Condensation, accessible};
use crate::automaton::{Automaton, Builder, Graph, NONE, StateId, Transition, Typed, WeightId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::weight::{Semiring, Value, Weight};
use crate::{refuse, specialised};

/// For each state, the distance of its lightest path to the exit, if it has a path.
pub type Distances<W = Weight> = Vec<Option<Distance<W>>>;

/// Whether no transition or final weight is lighter than one, so that going on never lightens a path.
pub fn never_lightens(automaton: &Automaton) -> bool {
    let ws = automaton.weightset();
    let one = ws.one();
    automaton.weight_table()[1..].iter().all(|weight| ws.compare(weight, &one).is_ge())
}

/// `None` if a cycle that leads to a final state makes paths ever lighter.
pub fn lightest_to_exit(automaton: &Automaton, control: &Control) -> Result<Option<Distances>> {
    specialised!(paths: automaton, control, |view| solve(view, control))
}

/// Whether an accessible cycle is lighter than one. Cost: O(n m) at worst.
pub fn has_lightening_cycle(automaton: &Automaton, control: &Control) -> Result<bool> {
    let ws = automaton.weightset();
    if ws.is_boolean() {
        return Ok(false);
    }
    require_order(ws, "has_lightening_cycle")?;
    let automaton = accessible(automaton, control)?;
    let condensation = Condensation::of(&automaton, control)?;
    // The cycles alone, with every state final so that each one leads to the exit.
    let mut cycles = Builder::like(&automaton, control);
    cycles.add_states(automaton.state_count())?;
    for state in automaton.states() {
        cycles.link_final(state, WeightId::ONE)?;
    }
    for (source, arc) in automaton.transitions() {
        if !condensation.are_together(source, arc.target) {
            continue;
        }
        if !ws.is_nonnegative(automaton.weight(arc.weight)) {
            refuse!("over {}, has_lightening_cycle needs no negative weight on a cycle", ws.name());
        }
        cycles.link(source, arc.label, arc.weight, arc.target)?;
    }
    Ok(lightest_to_exit(&cycles.finish()?, control)?.is_none())
}

fn solve<S: Semiring>(automaton: Typed<S>, control: &Control) -> Result<Option<Distances>> {
    let letters = letter_counts(&automaton);
    let mut table = DistanceTable::of_final_weights(automaton, control);
    let is_settled = control.takes(FastPath::AcyclicDistances) && table.settle_acyclic(&letters)?;
    if !is_settled {
        let mut search = BackwardSearch::new(automaton, &letters, control)?;
        if never_lightens(automaton.automaton) {
            search.dijkstra()?;
        } else if !search.bellman_ford()? {
            return Ok(None);
        }
        table = search.table;
    }
    let wrap = |Distance { weight, letters }| Distance { weight: S::Weight::wrap(weight), letters };
    Ok(Some(table.best.into_iter().map(|best| best.map(wrap)).collect()))
}

/// A transition, seen from its target.
#[derive(Clone, Copy, Default)]
struct Entering {
    source: StateId,
    weight: WeightId,
    letters: u32,
}

/// The best distances found so far.
struct DistanceTable<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    best: Distances<S::Weight>,
    /// Whether a gain that rounding explains is none, so that 0.3 - 0.1 - 0.2 is no negative cycle.
    forgives_rounding: bool,
    control: &'a Control,
}

impl<'a, S: Semiring> DistanceTable<'a, S> {
    fn of_final_weights(automaton: Typed<'a, S>, control: &'a Control) -> Self {
        let exit = |state| {
            let weight = automaton.final_id(state);
            (weight != WeightId::ZERO).then(|| Distance::of(automaton.weight(weight).clone()))
        };
        DistanceTable {
            automaton,
            best: automaton.states().map(exit).collect(),
            forgives_rounding: false,
            control,
        }
    }

    /// Offers the source of `arc` that transition followed by `rest`. Returns its new distance if
    /// that is better.
    #[inline]
    fn relax(
        &mut self,
        arc: Entering,
        rest: &Distance<S::Weight>,
    ) -> Result<Option<&Distance<S::Weight>>> {
        let ws = self.automaton.ws;
        let through = Distance {
            weight: ws.mul(self.automaton.weight(arc.weight), &rest.weight),
            letters: rest.letters.saturating_add(arc.letters),
        };
        ws.check(&through.weight, &self.control.limits)?;
        let known = &mut self.best[arc.source as usize];
        if known.as_ref().is_some_and(|known| through.compare(ws, known).is_ge()) {
            return Ok(None);
        }
        if self.forgives_rounding
            && let Some(known) = known
        {
            let cost = |weight| ws.to_number(weight).float();
            let rounding = rounding_of(ws, &rest.weight)
                .max(rounding_of(ws, self.automaton.weight(arc.weight)));
            if through.letters >= known.letters
                && cost(&known.weight)? - cost(&through.weight)? <= rounding
            {
                return Ok(None);
            }
        }
        Ok(Some(known.insert(through)))
    }

    /// Settles each state after its targets, with no queue and no reversed graph. It gives up at
    /// the first cycle, where a [`Condensation`] would go on through the whole graph.
    fn settle_acyclic(&mut self, letters: &[u32]) -> Result<bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            OnPath,
            Settled,
        }
        let graph: &Graph = self.automaton.automaton;
        let mut marks = vec![Mark::New; graph.state_count()];
        // The states of the path, each with the transitions that it has yet to relax.
        let mut path = Vec::new();
        // Most transitions lead to a later state, so this order seldom makes the path grow.
        for root in graph.states().rev() {
            let mut next = (marks[root as usize] == Mark::New).then(|| (root, graph.out(root)));
            'states: while let Some((source, arcs)) = next.take().or_else(|| path.pop()) {
                marks[source as usize] = Mark::OnPath;
                for (place, arc) in arcs.iter().enumerate() {
                    match marks[arc.target as usize] {
                        Mark::OnPath => return Ok(false),
                        Mark::New => {
                            path.push((source, &arcs[place..]));
                            next = Some((arc.target, graph.out(arc.target)));
                            continue 'states;
                        }
                        Mark::Settled => {}
                    }
                    let Some(rest) = self.best[arc.target as usize].clone() else { continue };
                    self.control.tick(2 * self.automaton.ws.cost(&rest.weight))?;
                    let letters = letters[arc.label.index()];
                    self.relax(Entering { source, weight: arc.weight, letters }, &rest)?;
                }
                self.control.tick(1)?;
                marks[source as usize] = Mark::Settled;
            }
        }
        Ok(true)
    }
}

type Bucket = SmallVec<[StateId; 4]>;

/// A priority queue with one bucket for each distance, since most distances repeat.
struct BucketQueue<'w, S: Semiring> {
    ws: &'w S,
    distances: BinaryHeap<Reverse<Ranked<'w, S>>>,
    buckets: FxHashMap<Distance<S::Weight>, Bucket>,
}

impl<S: Semiring> BucketQueue<'_, S> {
    #[inline]
    fn push(&mut self, state: StateId, distance: &Distance<S::Weight>) {
        let bucket = self.buckets.entry(distance.clone()).or_default();
        if bucket.is_empty() {
            self.distances.push(Reverse(Ranked { ws: self.ws, distance: distance.clone() }));
        }
        bucket.push(state);
    }

    fn pop(&mut self) -> Option<(Distance<S::Weight>, Bucket)> {
        let Reverse(lightest) = self.distances.pop()?;
        self.buckets.remove_entry(&lightest.distance)
    }
}

/// A search from the final states, against the arrows.
struct BackwardSearch<'a, S: Semiring> {
    table: DistanceTable<'a, S>,
    incoming: Groups<Entering>,
}

impl<'a, S: Semiring> BackwardSearch<'a, S> {
    fn new(automaton: Typed<'a, S>, letters: &[u32], control: &'a Control) -> Result<Self> {
        let entering = |(source, arc): (StateId, &Transition)| {
            (
                arc.target,
                Entering { source, weight: arc.weight, letters: letters[arc.label.index()] },
            )
        };
        let arcs = || automaton.automaton.transitions().map(entering);
        let incoming = Groups::new(automaton.state_count(), arcs, control)?;
        Ok(BackwardSearch { table: DistanceTable::of_final_weights(automaton, control), incoming })
    }

    /// Relaxes each transition that enters `state`, and tells `improved` of the sources that gain.
    #[inline]
    fn scan(
        &mut self,
        state: StateId,
        mut improved: impl FnMut(StateId, &Distance<S::Weight>),
    ) -> Result<()> {
        let Some(rest) = self.table.best[state as usize].clone() else { return Ok(()) };
        let entering = self.incoming.get(state);
        let cost = self.table.automaton.ws.cost(&rest.weight);
        self.table.control.tick(4 * (1 + entering.len()) * cost)?;
        for &arc in entering {
            if let Some(better) = self.table.relax(arc, &rest)? {
                improved(arc.source, better);
            }
        }
        Ok(())
    }

    /// States that tie are settled together, in the order of memory.
    fn dijkstra(&mut self) -> Result<()> {
        let ws = self.table.automaton.ws;
        let mut queue =
            BucketQueue { ws, distances: BinaryHeap::new(), buckets: FxHashMap::default() };
        for (best, state) in self.table.best.iter().zip(0..) {
            if let Some(distance) = best {
                queue.push(state, distance);
            }
        }
        while let Some((distance, mut states)) = queue.pop() {
            states.sort_unstable();
            states.retain(|state| self.table.best[*state as usize].as_ref() == Some(&distance));
            for batch in states.chunks(32) {
                // Reading the distances of the sources ahead lets those loads overlap.
                let entering = batch.iter().flat_map(|&state| self.incoming.get(state));
                let known = entering.filter(|arc| self.table.best[arc.source as usize].is_some());
                std::hint::black_box(known.count());
                for &state in batch {
                    self.scan(state, |source, distance| queue.push(source, distance))?;
                }
            }
        }
        Ok(())
    }

    /// False if a cycle lightens paths. The best paths so far then come to go round it, which is
    /// looked for once in as many scans as the component has states.
    fn bellman_ford(&mut self) -> Result<bool> {
        let ws = self.table.automaton.ws;
        self.table.forgives_rounding = ws.facts().is_logarithmic
            && ws.facts().products_round
            && ws.facts().has_path_property();
        let condensation = Condensation::of(&self.table.automaton, self.table.control)?;
        let mut is_queued = vec![false; self.table.best.len()];
        let mut best_paths = Successors::new(self.table.best.len());
        for members in condensation.components() {
            for &state in members {
                is_queued[state as usize] = true;
            }
            let mut queue = VecDeque::from(members.to_vec());
            let mut scans = 0usize;
            while let Some(state) = queue.pop_front() {
                is_queued[state as usize] = false;
                self.scan(state, |source, _| {
                    if !condensation.are_together(source, state) {
                        return;
                    }
                    best_paths.next[source as usize] = state;
                    if !is_queued[source as usize] {
                        is_queued[source as usize] = true;
                        queue.push_back(source);
                    }
                })?;
                scans += 1;
                if scans.is_multiple_of(members.len()) && best_paths.has_cycle(members) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// The next state on the best path from each state, inside its component.
struct Successors {
    next: Vec<StateId>,
    /// The number of the last walk that met each state, and how many walks there have been.
    last_walk: Vec<u64>,
    walks: u64,
}

impl Successors {
    fn new(count: usize) -> Successors {
        Successors { next: vec![NONE; count], last_walk: vec![0; count], walks: 0 }
    }

    /// Walks from each of `members` until it meets an earlier walk, or itself. Cost: linear.
    fn has_cycle(&mut self, members: &[StateId]) -> bool {
        let first_walk = self.walks + 1;
        members.iter().any(|&start| {
            self.walks += 1;
            let mut state = start;
            while state != NONE && self.last_walk[state as usize] < first_walk {
                self.last_walk[state as usize] = self.walks;
                state = self.next[state as usize];
            }
            state != NONE && self.last_walk[state as usize] == self.walks
        })
    }
}
