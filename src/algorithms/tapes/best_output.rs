//! The best output of one input, where weights are costs: what `transduce` gives for one, in a tenth of
//! its time, since no automaton of the outputs is built.
//!
//! A depth-first search over the pairs of a state and a position gives each its distance to the end. The
//! output is then read from the start, along the transitions that keep to that distance. Ties go to the
//! fewest letters, then to the alphabetical order. Cost: linear in the pairs that the input reaches.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Letter, Speller, Spelling, Token, UNNAMED, spell_letter};
use crate::limits::Limit;
use crate::weight::{Lighter, Semiring, Weight};

/// Up to this size, integer costs add up exactly as doubles along any path within the limits.
const LARGEST_COST: f64 = (1 << 22) as f64;

/// A cost and a number of output letters, which compare in that order.
type Distance = (f64, u32);
const DEAD_END: Distance = (f64::INFINITY, 0);

/// A transition, with all that the search reads of it in one place.
#[derive(Clone, Copy)]
struct Step {
    cost: f64,
    target: StateId,
    /// The rank of the letter that it writes, plus one; 0 if it writes none.
    output: u32,
}

/// A transducer, laid out for the search.
pub(super) struct CostTable {
    automaton: Automaton,
    steps: Vec<Step>,
    /// For each transition, the symbol of the letter that it reads, plus one; 0 if it reads none.
    inputs: Vec<u32>,
    /// For each state, where its transitions that read a letter start.
    first_reading: Vec<u32>,
    costs: Vec<f64>,
    starts: Vec<(StateId, f64)>,
    output_letters: Vec<Letter>,
    /// What `inputs` has for any other letter.
    other: u32,
}

/// What became of a search.
pub(super) enum Found {
    Output(Spelling),
    Nothing,
    /// It met a cycle, or more pairs than it was allowed.
    GaveUp,
}

/// A pair whose transitions are being tried.
struct Frame {
    node: u32,
    position: u32,
    silent: Range<u32>,
    reading: Range<u32>,
    best: Distance,
}

/// What one thread keeps from a text to the next.
#[derive(Default)]
pub(super) struct Workspace {
    pub tokens: Vec<Token>,
    nodes: FxHashMap<(StateId, u32), u32>,
    /// For each node; `None` while it is on the path of the search.
    distances: Vec<Option<Distance>>,
    path: Vec<Frame>,
    /// The pairs that the output so far may have led to, and the next ones.
    frontier: Vec<(StateId, u32)>,
    next: Vec<(StateId, u32)>,
}

#[inline]
fn through(step: Step, rest: Distance) -> Distance {
    (step.cost + rest.0, rest.1 + u32::from(step.output != 0))
}

/// Why the distance of a pair is not known yet.
#[derive(Clone, Copy)]
enum Pending {
    /// It has just gone on the path.
    Entered,
    /// It was on the path already.
    OnACycle,
}

impl CostTable {
    /// Of a transducer whose labels are no words. `None` unless its weights are Boolean or modest costs, and
    /// each of its outputs is a known letter.
    pub fn new(
        automaton: &Automaton,
        speller: &Speller,
        control: &Control,
    ) -> Result<Option<CostTable>> {
        let ws = automaton.weightset();
        let facts = ws.facts();
        let are_costs = facts.is_logarithmic && facts.has_path_property();
        if !(are_costs || facts.is_boolean())
            || automaton.uses_label(|label| label.tape(1).any(|x| *x == Letter::Unknown))
        {
            return Ok(None);
        }
        let sign = if facts.order.is_some_and(|order| order.lighter == Lighter::Greater) {
            -1.0
        } else {
            1.0
        };
        let cost = |weight: &Weight| match ws.to_number(weight).float() {
            _ if ws.is_zero(weight) => f64::INFINITY,
            Ok(number) if are_costs => sign * number,
            _ => 0.0,
        };
        if automaton.weights().any(|weight| cost(weight).abs() > LARGEST_COST) {
            return Ok(None);
        }
        let costs = Vec::from_iter(automaton.weight_table().iter().map(cost));
        let output_letters =
            Vec::from_iter(automaton.labelset().tapes[1].symbols().iter().cloned());
        let symbol = |letter: &Letter| {
            speller
                .symbol_of(if letter.is_unnamed() { &Letter::Other } else { letter })
                .wrapping_add(1)
        };
        let rank =
            |letter: &Letter| output_letters.partition_point(|other| other < letter) as u32 + 1;
        let labels = automaton.labels().iter().map(|label| {
            (label.tape(0).next().map_or(0, symbol), label.tape(1).next().map_or(0, rank))
        });
        let labels = Vec::from_iter(labels);
        control.expect_bytes(automaton.arcs().len() * size_of::<(Step, u32)>())?;
        let inputs = Vec::from_iter(automaton.arcs().iter().map(|arc| labels[arc.label.index()].0));
        let steps = automaton.arcs().iter().map(|arc| Step {
            cost: costs[arc.weight.index()],
            target: arc.target,
            output: labels[arc.label.index()].1,
        });
        let first_reading = |state| {
            let range = automaton.out_range(state);
            (range.start + inputs[range].partition_point(|&input| input == 0)) as u32
        };
        Ok(Some(CostTable {
            automaton: automaton.clone(),
            steps: steps.collect(),
            first_reading: automaton.states().map(first_reading).collect(),
            inputs,
            costs,
            starts: automaton
                .initial()
                .iter()
                .map(|(state, weight)| (*state, cost(weight)))
                .collect(),
            output_letters,
            other: symbol(&Letter::Other),
        }))
    }

    /// The places of the transitions of `state` that read nothing, and of those that read `token`.
    #[inline]
    fn choices(&self, state: StateId, token: Option<&Token>) -> [Range<u32>; 2] {
        let all = self.automaton.out_range(state);
        let middle = self.first_reading[state as usize];
        let wanted = token
            .map_or(0, |token| if token.symbol == UNNAMED { self.other } else { token.symbol + 1 });
        let inputs = &self.inputs[middle as usize..all.end];
        let skipped = inputs.partition_point(|&input| input < wanted);
        let count = inputs[skipped..].iter().take_while(|&&input| input == wanted).count();
        let start = middle + skipped as u32;
        [all.start as u32..middle, start..start + count as u32]
    }

    /// The distance of stopping in `state`, if the input is at its end.
    #[inline]
    fn exit(&self, state: StateId, is_at_end: bool) -> Distance {
        if is_at_end { (self.costs[self.automaton.final_id(state).index()], 0) } else { DEAD_END }
    }

    /// The distance of a pair, if it is known at once. Else the pair goes on the path, unless it is there.
    #[inline(always)]
    fn enter(
        &self,
        state: StateId,
        position: u32,
        space: &mut Workspace,
    ) -> Result<Distance, Pending> {
        let token = space.tokens.get(position as usize);
        let [silent, reading] = self.choices(state, token);
        let best = self.exit(state, token.is_none());
        if silent.is_empty() && reading.is_empty() {
            return Ok(best);
        }
        match space.nodes.entry((state, position)) {
            Entry::Occupied(known) => {
                space.distances[*known.get() as usize].ok_or(Pending::OnACycle)
            }
            Entry::Vacant(slot) => {
                let node = *slot.insert(space.distances.len() as u32);
                space.distances.push(None);
                space.path.push(Frame { node, position, silent, reading, best });
                Err(Pending::Entered)
            }
        }
    }

    /// The distance of `start` at the start of the input; `None` at a cycle, or past `most_pairs`.
    fn search(
        &self,
        start: StateId,
        most_pairs: usize,
        space: &mut Workspace,
        control: &Control,
    ) -> Result<Option<Distance>> {
        let mut outcome = self.enter(start, 0, space);
        loop {
            let Some(frame) = space.path.last_mut() else { return Ok(outcome.ok()) };
            match outcome {
                Ok(rest) => {
                    let place = frame.silent.next().or_else(|| frame.reading.next()).unwrap_or(0);
                    let distance = through(self.steps[place as usize], rest);
                    if distance < frame.best {
                        frame.best = distance;
                    }
                }
                Err(Pending::Entered) if space.distances.len() <= most_pairs => control.tick(8)?,
                Err(_) => return Ok(None),
            }
            let (place, position) = match (frame.silent.is_empty(), frame.reading.is_empty()) {
                (false, _) => (frame.silent.start, frame.position),
                (true, false) => (frame.reading.start, frame.position + 1),
                (true, true) => {
                    space.distances[frame.node as usize] = Some(frame.best);
                    outcome = Ok(frame.best);
                    space.path.pop();
                    continue;
                }
            };
            outcome = self.enter(self.steps[place as usize].target, position, space);
        }
    }

    /// The best output of the tokens in `space`. `copied` gives the letter that the alphabet lacks at a position.
    pub fn best(
        &self,
        most_pairs: usize,
        copied: &dyn Fn(Token) -> Letter,
        is_spaced: bool,
        space: &mut Workspace,
        control: &Control,
    ) -> Result<Found> {
        // Clearing a map costs its capacity, so one long text must not slow the short ones after it.
        space.nodes.shrink_to(2 * space.distances.len());
        space.nodes.clear();
        space.distances.clear();
        space.path.clear();
        space.frontier.clear();
        let mut best = DEAD_END;
        for &(state, cost) in &self.starts {
            let most_pairs = most_pairs.min(control.limits.get(Limit::States));
            let Some(rest) = self.search(state, most_pairs, space, control)? else {
                return Ok(Found::GaveUp);
            };
            let distance = (cost + rest.0, rest.1);
            if distance < best {
                best = distance;
                space.frontier.clear();
            }
            if distance == best {
                space.frontier.push((state, 0));
            }
        }
        if best.0.is_infinite() {
            return Ok(Found::Nothing);
        }
        let mut text = Vec::with_capacity(best.1 as usize);
        for _ in 0..best.1 {
            let letter = self.next_letter(copied, space, control)?;
            spell_letter(&mut text, &letter, is_spaced);
        }
        Ok(Found::Output(text))
    }

    /// The least letter that a best path from the frontier writes next. The frontier moves past it.
    fn next_letter(
        &self,
        copied: &dyn Fn(Token) -> Letter,
        space: &mut Workspace,
        control: &Control,
    ) -> Result<std::borrow::Cow<'_, Letter>> {
        let Workspace { tokens, nodes, distances, frontier, next, .. } = space;
        let distance = |pair: (StateId, u32)| {
            let known = nodes.get(&pair).and_then(|&node| distances[node as usize]);
            known.unwrap_or_else(|| self.exit(pair.0, pair.1 as usize == tokens.len()))
        };
        let mut least = None;
        let mut seen = rustc_hash::FxHashSet::default();
        next.clear();
        while let Some((state, position)) = frontier.pop() {
            // A lone path cannot meet itself, and most are alone.
            if !(frontier.is_empty() && seen.is_empty() || seen.insert((state, position))) {
                continue;
            }
            control.tick(8)?;
            let own = distance((state, position));
            for (places, after) in self
                .choices(state, tokens.get(position as usize))
                .into_iter()
                .zip([position, position + 1])
            {
                for &step in &self.steps[places.start as usize..places.end as usize] {
                    if through(step, distance((step.target, after))) != own {
                        continue;
                    }
                    let letter =
                        match self.output_letters.get((step.output as usize).wrapping_sub(1)) {
                            None => {
                                frontier.push((step.target, after));
                                continue;
                            }
                            Some(Letter::Other) => {
                                std::borrow::Cow::Owned(copied(tokens[position as usize]))
                            }
                            Some(letter) => std::borrow::Cow::Borrowed(letter),
                        };
                    let order =
                        least.as_ref().map_or(std::cmp::Ordering::Less, |known| letter.cmp(known));
                    if order.is_lt() {
                        least = Some(letter);
                        next.clear();
                    }
                    if order.is_le() {
                        next.push((step.target, after));
                    }
                }
            }
        }
        std::mem::swap(frontier, next);
        Ok(least.unwrap_or(std::borrow::Cow::Owned(Letter::Empty)))
    }
}
