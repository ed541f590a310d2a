//! The deterministic automaton whose states are the vectors that words reach in another.
//!
//! Determinization divides each vector by its common factor, which becomes the weight of the
//! transition (Mohri, "Finite-state transducers in language and speech processing", 1997). So a
//! word's path in the result, times the vector of its last state, is the word's vector in the input.
//! There may be infinitely many vectors: the limits then end the search.
//!
//! A state is expanded in two steps. *Preparing* computes its successors and only reads the tables,
//! so threads can share it. *Linking* numbers them, in order, so no result depends on the threads.
//! Cost: one product by the matrices for each state of the result.

use std::collections::VecDeque;
use std::ops::Range;

use smallvec::SmallVec;

use super::VectorOf;
use super::vector_codes::{decode, encode, push_number, vector_names};
use crate::algorithms::graph::{is_acyclic, is_deterministic_at};
use crate::algorithms::search::{
    Construction, Discovered, Plan, WeightNumbering, expand_all, grown_entry, take_or_clone,
};
use crate::automaton::{
    Automaton, Builder, Graph, LabelId, Names, StateId, Typed, Vector, WeightId,
};
use crate::collections::{ListInterner, Lists};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Value, Weight, divide_by_common_factor};
use crate::{failure, specialised};

/// How many states are prepared together, once a quarter as many are waiting, and how many go to a
/// thread at a time. Estimates of when the work outweighs waking a thread; they change only speed.
const BATCH: usize = 1024;
const CHUNK: usize = 32;

/// The longest code of a vector that is one state with the weight one.
const UNIT_BYTES: usize = 6;

/// How a search goes.
#[derive(Clone, Copy)]
pub struct Exploration {
    /// Whether vectors are divided by their common factor.
    pub normalize: bool,
    /// How near two doubles must be to count as one.
    pub tolerance: Option<f64>,
    /// The most states that the result may have.
    pub max_states: usize,
}

/// A vector, taken as far towards its number as it can be without changing the tables.
enum Successor<W> {
    Known(StateId),
    /// One state of the input, with the weight one.
    Unit(StateId),
    Encoded(SmallVec<[u8; 16]>),
    WithNewWeights(Vector<W>),
}

struct Step<W> {
    label: LabelId,
    factor: W,
    successor: Successor<W>,
}

/// Consecutive states that are prepared and not yet linked, and the room in which that was done.
struct Prepared<W> {
    /// The final weight of each state, and the number of its steps.
    states: VecDeque<(W, usize)>,
    steps: VecDeque<Step<W>>,
    vector: Vector<W>,
    code: Vec<u8>,
}

impl<W> Default for Prepared<W> {
    fn default() -> Self {
        Prepared {
            states: VecDeque::new(),
            steps: VecDeque::new(),
            vector: Vec::new(),
            code: Vec::new(),
        }
    }
}

/// The vectors met, and the weights that they are made of.
struct VectorTable<W> {
    normalize: bool,
    codes: ListInterner<u8>,
    /// The number of each unit vector met. They are the commonest, and are not hashed.
    units: Vec<Option<StateId>>,
    unit_code: Vec<u8>,
    /// The weight one has the number 0.
    weights: WeightNumbering<W>,
    /// The distinct weights met, with long ones counting for what they cost.
    weight_load: usize,
    /// Whether the input is acyclic, so that the search ends however many weights it meets.
    is_acyclic: Option<bool>,
}

impl<W> Discovered for VectorTable<W> {
    fn state_count(&self) -> usize {
        self.codes.state_count()
    }
}

impl<W: Value> VectorTable<W> {
    /// Gives `builder` its initial state.
    fn start<S: Semiring<Weight = W>>(
        automaton: Typed<S>,
        exploration: Exploration,
        builder: &mut Builder,
    ) -> Result<Self> {
        let mut table = VectorTable {
            normalize: exploration.normalize,
            codes: ListInterner::default(),
            units: Vec::new(),
            unit_code: Vec::new(),
            weights: WeightNumbering::new(exploration.tolerance),
            weight_load: 0,
            is_acyclic: None,
        };
        table.weights.number(automaton.automaton.weightset(), &automaton.ws.one());
        if !automaton.initial_states().is_empty() {
            let (factor, start) =
                table.look_up(automaton.ws, &mut automaton.initial(), &mut Vec::new());
            builder.add_initial(table.number(automaton, start, builder.control)?, factor.wrap());
        }
        Ok(table)
    }

    /// The factor taken out of `vector`, and what is known of the rest.
    #[inline]
    fn look_up<S: Semiring<Weight = W>>(
        &self,
        ws: &S,
        vector: &mut Vector<W>,
        code: &mut Vec<u8>,
    ) -> (W, Successor<W>) {
        let factor = match vector.as_mut_slice() {
            _ if !self.normalize => ws.one(),
            [(state, weight)] => return (weight.clone(), Successor::Unit(*state)),
            entries => divide_by_common_factor(ws, entries, |entry| &mut entry.1),
        };
        // Most vectors use the first few weights only, and a scan finds those faster than a hash.
        let number_of = |weight: &W| {
            let among_first =
                self.weights.weights().iter().take(4).position(|known| known == weight);
            among_first.map(|number| number as u32).or_else(|| self.weights.find(weight))
        };
        let successor = if !encode(vector, code, number_of) {
            Successor::WithNewWeights(vector.clone())
        } else if let Some(state) = self.codes.find(code) {
            Successor::Known(state)
        } else {
            Successor::Encoded(SmallVec::from_slice(code))
        };
        (factor, successor)
    }

    fn prepare<S: Semiring<Weight = W>>(
        &self,
        automaton: Typed<S>,
        multiplier: &mut Multiplier<S>,
        state: StateId,
        prepared: &mut Prepared<W>,
    ) -> Result<()> {
        let earlier_steps = prepared.steps.len();
        decode(self.codes.lists.get(state), self.weights.weights(), &mut prepared.vector);
        multiplier.visit_all(&prepared.vector, &mut |label, product| {
            let (factor, successor) = self.look_up(automaton.ws, product, &mut prepared.code);
            prepared.steps.push_back(Step { label, factor, successor });
            Ok(())
        })?;
        let step_count = prepared.steps.len() - earlier_steps;
        prepared.states.push_back((automaton.output(&prepared.vector), step_count));
        Ok(())
    }

    /// Prepares `states` on all threads.
    fn prepare_batch<S: Semiring<Weight = W>>(
        &self,
        automaton: Typed<S>,
        states: Range<usize>,
        control: &Control,
    ) -> Result<Vec<Prepared<W>>> {
        let prepare_chunk = |multiplier: &mut Multiplier<S>, first: usize| {
            let mut prepared = Prepared::default();
            for state in first..states.end.min(first + CHUNK) {
                self.prepare(automaton, multiplier, state as StateId, &mut prepared)?;
            }
            Ok(prepared)
        };
        let firsts = states.clone().step_by(CHUNK);
        control.map_with(firsts, || Multiplier::new(automaton, control), prepare_chunk)
    }

    /// Gives `source` the transitions of the first state of `prepared`, and returns its final weight.
    fn link<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        source: StateId,
        prepared: &mut Prepared<W>,
        builder: &mut Builder,
    ) -> Result<WeightId> {
        let (final_weight, step_count) = prepared.states.pop_front().expect("it was prepared");
        for _ in 0..step_count {
            let Step { label, factor, successor } =
                prepared.steps.pop_front().expect("they were counted");
            let target = self.number(automaton, successor, builder.control)?;
            builder.add(source, label, factor.wrap(), target)?;
        }
        if automaton.ws.is_zero(&final_weight) {
            return Ok(WeightId::ZERO);
        }
        builder.weight(final_weight.wrap())
    }

    fn number<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        successor: Successor<W>,
        control: &Control,
    ) -> Result<StateId> {
        let code = match successor {
            Successor::Known(state) => return Ok(state),
            Successor::Unit(state) => return self.number_unit(state),
            Successor::Encoded(code) => code,
            Successor::WithNewWeights(vector) => {
                self.encode_new(automaton, &vector, control)?.into()
            }
        };
        control.check(Limit::MatrixEntries, self.codes.lists.item_count() / 4)?;
        self.codes.intern(&code)
    }

    /// The code of a vector, some of whose weights have no number yet.
    fn encode_new<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        vector: &[(StateId, W)],
        control: &Control,
    ) -> Result<Vec<u8>> {
        let ws = automaton.ws;
        for (_, weight) in vector {
            ws.check(weight, &control.limits)?;
        }
        let known = self.weights.weights().len();
        let mut code = Vec::new();
        let weightset = automaton.automaton.weightset();
        encode(vector, &mut code, |weight| Some(self.weights.number(weightset, weight)));
        for weight in &self.weights.weights()[known..] {
            self.weight_load += ws.cost(weight) / ws.cost(&ws.one());
        }
        let within_limit = control.check(Limit::Weights, self.weight_load);
        if within_limit.is_err() && self.is_acyclic.is_none() {
            self.is_acyclic = Some(is_acyclic(&automaton, control)?);
        }
        if self.is_acyclic != Some(true) {
            within_limit?;
        }
        Ok(code)
    }

    #[inline]
    fn number_unit(&mut self, state: StateId) -> Result<StateId> {
        let known = grown_entry(&mut self.units, state as usize);
        if let Some(number) = *known {
            return Ok(number);
        }
        let number = self.codes.lists.len() as StateId;
        self.unit_code.clear();
        push_number(&mut self.unit_code, state);
        push_number(&mut self.unit_code, 0);
        self.codes.lists.push(&self.unit_code)?;
        *known = Some(number);
        Ok(number)
    }

    /// If `source` is one state that is deterministic already, gives it that state's transitions
    /// and returns its final weight, with no arithmetic. Most states of a lattice are.
    fn copy_if_deterministic(
        &mut self,
        graph: &Graph,
        source: StateId,
        vector: &mut Vector<W>,
        builder: &mut Builder,
    ) -> Result<Option<WeightId>> {
        let code = self.codes.lists.get(source);
        if !self.normalize || code.len() > UNIT_BYTES {
            return Ok(None);
        }
        decode(code, self.weights.weights(), vector);
        let [(state, _)] = vector[..] else { return Ok(None) };
        if !is_deterministic_at(graph, state) || !builder.control.takes(FastPath::DeterministicCopy)
        {
            return Ok(None);
        }
        for arc in graph.out(state) {
            builder.link(source, arc.label, arc.weight, self.number_unit(arc.target)?)?;
        }
        Ok(Some(graph.final_id(state)))
    }

    fn vectors(&mut self, is_last: bool) -> VectorOf {
        let weights = Vec::from_iter(self.weights.weights().iter().cloned().map(Value::wrap));
        vectors_of_codes(take_or_clone(&mut self.codes.lists, is_last), weights)
    }
}

fn vectors_of_codes(codes: Lists<u8>, weights: Vec<Weight>) -> VectorOf {
    Box::new(move |state| {
        let mut vector = Vec::new();
        decode(codes.get(state), &weights, &mut vector);
        vector
    })
}

/// The whole automaton, without names, and the vector of each of its states.
pub fn explore(
    automaton: &Automaton,
    exploration: Exploration,
    control: &Control,
) -> Result<(Automaton, VectorOf)> {
    specialised!(exploration: automaton, control, |view| explore_typed(view, exploration, control))
}

fn explore_typed<S: Semiring>(
    automaton: Typed<S>,
    exploration: Exploration,
    control: &Control,
) -> Result<(Automaton, VectorOf)> {
    let mut builder = Builder::like(automaton.automaton, control);
    let mut table = VectorTable::start(automaton, exploration, &mut builder)?;
    let mut multiplier = Multiplier::new(automaton, control);
    let mut single = Prepared::default();
    let mut batch = VecDeque::new();
    expand_all(&mut table, &mut builder, |table, state, builder| {
        let found = table.state_count();
        check_max_states(found, exploration.max_states, control)?;
        let waiting = state as usize..found.min(state as usize + BATCH);
        if batch.is_empty()
            && waiting.len() >= BATCH / 4
            && control.takes(FastPath::BatchedExploration)
        {
            batch.extend(table.prepare_batch(automaton, waiting, control)?);
        }
        if let Some(chunk) = batch.front_mut() {
            let final_weight = table.link(automaton, state, chunk, builder)?;
            if chunk.states.is_empty() {
                batch.pop_front();
            }
            return Ok(final_weight);
        }
        if let Some(weight) =
            table.copy_if_deterministic(&automaton, state, &mut single.vector, builder)?
        {
            return Ok(weight);
        }
        table.prepare(automaton, &mut multiplier, state, &mut single)?;
        table.link(automaton, state, &mut single, builder)
    })?;
    Ok((builder.finish()?, table.vectors(true)))
}

/// Fails if more states have been `found` than the caller allows, and reports their number.
pub(super) fn check_max_states(found: usize, max_states: usize, control: &Control) -> Result<()> {
    if found > max_states {
        control.report(found);
        return Err(failure!(Limit, "more than {max_states} states, the value of max_states"));
    }
    Ok(())
}

/// The same search, one state at a time.
struct LazyExploration {
    automaton: Automaton,
    table: VectorTable<Weight>,
}

pub(super) fn plan_exploration<'c>(
    automaton: &Automaton,
    exploration: Exploration,
    control: &'c Control,
) -> Result<Plan<'c>> {
    let mut builder = Builder::like(automaton, control);
    let table = VectorTable::start(automaton.untyped(), exploration, &mut builder)?;
    Ok(Plan::new(LazyExploration { automaton: automaton.clone(), table }, builder))
}

impl Discovered for LazyExploration {
    fn state_count(&self) -> usize {
        self.table.state_count()
    }
}

impl Construction for LazyExploration {
    fn expand(&mut self, state: StateId, builder: &mut Builder) -> Result<WeightId> {
        let automaton = self.automaton.untyped();
        let mut multiplier = Multiplier::new(automaton, builder.control);
        let mut prepared = Prepared::default();
        self.table.prepare(automaton, &mut multiplier, state, &mut prepared)?;
        self.table.link(automaton, state, &mut prepared, builder)
    }

    fn names(&mut self, is_last: bool) -> Names {
        vector_names(
            self.automaton.weightset(),
            self.automaton.names(),
            self.table.vectors(is_last),
        )
    }
}
