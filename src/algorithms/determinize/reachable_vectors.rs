//! The deterministic automaton whose states are the reachable vectors of another, possibly
//! divided by a common factor. There may be infinitely many: the limits then end the search.

use std::ops::Range;

use smallvec::SmallVec;

use crate::algorithms::graph::is_acyclic;
use crate::algorithms::search::{Construction, Nearby, Plan, taken};
use crate::automaton::{
    Automaton, Builder, LabelId, NONE, Names, StateId, Typed, Vector, WeightId,
};
use crate::collections::{Interner, ListInterner, Lists};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Value, Weight};
use crate::{failure, specialised};

/// States expanded side by side before their successors are numbered, in order.
const BATCH: u32 = 1024;
const CHUNK: u32 = 32;
/// The longest code of a vector that is one state.
const UNIT_BYTES: usize = 6;

/// Vectors as bytes: for each entry, the gap from the previous index and the number of its
/// weight, both in a variable-length code. A million long vectors then fit in memory.
pub struct Vectors {
    codes: Lists<u8>,
    weights: Vec<Weight>,
}

fn push_number(code: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        code.push(number as u8 | 0x80);
        number >>= 7;
    }
    code.push(number as u8);
}

fn encode<W>(
    vector: &[(u32, W)],
    code: &mut Vec<u8>,
    mut number_of: impl FnMut(&W) -> Option<u32>,
) -> Option<()> {
    let mut previous = 0;
    code.clear();
    for (index, weight) in vector {
        push_number(code, index - std::mem::replace(&mut previous, *index));
        push_number(code, number_of(weight)?);
    }
    Some(())
}

fn decode<W: Clone>(code: &[u8], weights: &[W], vector: &mut Vector<W>) {
    let mut numbers = code
        .split_inclusive(|byte| byte & 0x80 == 0)
        .map(|bytes| bytes.iter().rfold(0, |high, byte| high << 7 | u32::from(byte & 0x7f)));
    let mut index = 0;
    vector.clear();
    while let (Some(gap), Some(weight)) = (numbers.next(), numbers.next()) {
        index += gap;
        vector.push((index, weights[weight as usize].clone()));
    }
}

impl Vectors {
    pub fn get(&self, state: u32) -> Vector<Weight> {
        let mut vector = Vec::new();
        decode(self.codes.get(state), &self.weights, &mut vector);
        vector
    }
}

/// A successor, taken as far as a thread can without changing the tables.
enum Successor<W> {
    Known(u32),
    /// One state, with the weight one.
    Unit(StateId),
    Encoded(SmallVec<[u8; 16]>),
    WithNewWeights(Vector<W>),
}

/// What a thread finds of some states, and the room in which it works.
struct Expanded<W> {
    /// The final weight of each state, and the number of its steps.
    states: Vec<(W, usize)>,
    /// A label, the factor taken out of the successor, and the rest.
    steps: Vec<(LabelId, W, Successor<W>)>,
    vector: Vector<W>,
    code: Vec<u8>,
}

impl<W> Expanded<W> {
    fn new() -> Self {
        Expanded { states: Vec::new(), steps: Vec::new(), vector: Vec::new(), code: Vec::new() }
    }
}

/// How a search goes.
#[derive(Clone, Copy)]
pub struct Exploration {
    pub normalize: bool,
    pub tolerance: Option<f64>,
    pub max_states: usize,
}

/// The vectors met, and the weights that they are made of.
struct Explorer<W> {
    normalize: bool,
    codes: ListInterner<u8>,
    /// The number of each unit vector met. They are the commonest, and are not hashed.
    units: Vec<u32>,
    code: Vec<u8>,
    weights: Interner<W>,
    nearby: Option<Nearby>,
    /// The distinct weights met, with long ones counting for what they cost.
    weight_load: usize,
    /// Whether the search is known to end, however many weights it meets.
    ends: Option<bool>,
}

impl<W: Value> Explorer<W> {
    /// Gives `builder` its initial state.
    fn start<S: Semiring<Weight = W>>(
        automaton: Typed<S>,
        how: Exploration,
        builder: &mut Builder,
    ) -> Result<Self> {
        let mut explorer = Explorer {
            normalize: how.normalize,
            codes: ListInterner::default(),
            units: Vec::new(),
            code: Vec::new(),
            weights: Interner::default(),
            nearby: how.tolerance.map(Nearby::new),
            weight_load: 0,
            ends: None,
        };
        explorer.weight_number(automaton.automaton, &automaton.ws.one());
        if !automaton.initial_states().is_empty() {
            let (factor, start) =
                explorer.prepare(automaton.ws, &mut automaton.initial(), &mut Vec::new());
            builder.add_initial(explorer.number(automaton, start, builder.control)?, factor.wrap());
        }
        Ok(explorer)
    }

    /// The factor taken out of `vector`, and what is known of the rest.
    #[inline]
    fn prepare<S: Semiring<Weight = W>>(
        &self,
        ws: &S,
        vector: &mut Vector<W>,
        code: &mut Vec<u8>,
    ) -> (W, Successor<W>) {
        if let ([(state, only)], true) = (vector.as_slice(), self.normalize) {
            return (only.clone(), Successor::Unit(*state));
        }
        let (mut factor, length) = (ws.one(), vector.len());
        if self.normalize
            && let Some(common) =
                vector.iter().map(|entry| entry.1.clone()).reduce(|a, b| ws.common_factor(&a, &b))
            && !ws.is_one(&common)
        {
            for place in 0..length {
                let (index, weight) = &vector[place];
                vector.extend(ws.left_divide(&common, weight).map(|divided| (*index, divided)));
            }
            if vector.len() == 2 * length {
                factor = common;
                vector.drain(..length);
            }
            vector.truncate(length);
        }
        // Most vectors use the first few weights only, and a scan finds those faster than a hash.
        let frequent = &self.weights.values()[..self.weights.values().len().min(4)];
        let number_of = |w: &W| {
            frequent
                .iter()
                .position(|known| known == w)
                .map(|n| n as u32)
                .or_else(|| self.weights.find(w))
        };
        let successor = match encode(vector, code, number_of) {
            Some(()) => self
                .codes
                .find(code)
                .map_or_else(|| Successor::Encoded(SmallVec::from_slice(code)), Successor::Known),
            None => Successor::WithNewWeights(vector.clone()),
        };
        (factor, successor)
    }

    fn expand<S: Semiring<Weight = W>>(
        &self,
        automaton: Typed<S>,
        multiplier: &mut Multiplier<S>,
        states: Range<u32>,
        found: &mut Expanded<W>,
    ) -> Result<()> {
        for state in states {
            let before = found.steps.len();
            decode(self.codes.lists.get(state), self.weights.values(), &mut found.vector);
            multiplier.visit_all(&found.vector, &mut |label, next| {
                let (factor, successor) = self.prepare(automaton.ws, next, &mut found.code);
                found.steps.push((label, factor, successor));
                Ok(())
            })?;
            found.states.push((automaton.output(&found.vector), found.steps.len() - before));
        }
        Ok(())
    }

    fn weight_number(&mut self, automaton: &Automaton, weight: &W) -> u32 {
        let next = self.weights.values().len() as u32;
        let near = self
            .nearby
            .as_mut()
            .map(|nearby| nearby.number(automaton.weightset(), &weight.clone().wrap(), next));
        near.filter(|&known| known != next).unwrap_or_else(|| self.weights.intern(weight.clone()))
    }

    fn number<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        successor: Successor<W>,
        control: &Control,
    ) -> Result<u32> {
        let code = match successor {
            Successor::Known(state) => return Ok(state),
            Successor::Unit(state) => return self.unit(state),
            Successor::Encoded(code) => code,
            Successor::WithNewWeights(vector) => {
                let (ws, known, mut code) = (automaton.ws, self.weights.values().len(), Vec::new());
                vector.iter().try_for_each(|(_, weight)| ws.check(weight, &control.limits))?;
                encode(&vector, &mut code, |weight| {
                    Some(self.weight_number(automaton.automaton, weight))
                });
                let new = self.weights.values()[known..].iter();
                self.weight_load +=
                    new.map(|weight| ws.cost(weight) / ws.cost(&ws.one())).sum::<usize>();
                if let Err(error) = control.check(Limit::Weights, self.weight_load) {
                    self.ends =
                        Some(self.ends.map_or_else(|| is_acyclic(&automaton, &[], control), Ok)?);
                    self.ends.filter(|&ends| ends).ok_or(error)?;
                }
                code.into()
            }
        };
        control.check(Limit::MatrixEntries, self.codes.lists.item_count() / 4)?;
        self.codes.intern(&code)
    }

    #[inline]
    fn unit(&mut self, state: StateId) -> Result<u32> {
        let index = state as usize;
        if self.units.get(index).is_none_or(|&number| number == NONE) {
            self.units.resize(self.units.len().max(index + 1), NONE);
            self.units[index] = self.codes.lists.len() as u32;
            self.code.clear();
            [state, 0].into_iter().for_each(|number| push_number(&mut self.code, number));
            self.codes.lists.push(&self.code)?;
        }
        Ok(self.units[index])
    }

    /// If `source` is one state that is deterministic already, gives `builder` its transitions and
    /// its final weight, with no arithmetic.
    fn copy<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        source: StateId,
        vector: &mut Vector<W>,
        builder: &mut Builder,
    ) -> Result<bool> {
        let code = self.codes.lists.get(source);
        if !self.normalize || code.len() > UNIT_BYTES {
            return Ok(false);
        }
        decode(code, self.weights.values(), vector);
        let [(state, _)] = vector[..] else { return Ok(false) };
        let arcs = automaton.out(state);
        if arcs.windows(2).any(|pair| pair[0].label == pair[1].label) {
            return Ok(false);
        }
        builder.control.tick(arcs.len())?;
        for arc in arcs {
            builder.link(source, arc.label, arc.weight, self.unit(arc.target)?)?;
        }
        builder.link_final(source, automaton.final_id(state)).map(|()| true)
    }

    /// Gives `builder` the transitions `found` from `first` on, and `exit` each final weight.
    fn link<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        first: u32,
        found: &mut Expanded<W>,
        builder: &mut Builder,
        exit: &mut dyn FnMut(&mut Builder, StateId, WeightId) -> Result<()>,
    ) -> Result<()> {
        let mut steps = found.steps.drain(..);
        for ((output, count), source) in found.states.drain(..).zip(first..) {
            for (label, factor, successor) in steps.by_ref().take(count) {
                let target = self.number(automaton, successor, builder.control)?;
                builder.add(source, label, factor.wrap(), target)?;
            }
            let output = if automaton.ws.is_zero(&output) {
                WeightId::ZERO
            } else {
                builder.weight(output.wrap())?
            };
            exit(builder, source, output)?;
        }
        Ok(())
    }

    fn vectors(&mut self, is_last: bool) -> Vectors {
        let weights = self.weights.values().iter().cloned().map(Value::wrap).collect();
        Vectors { codes: taken(&mut self.codes.lists, is_last), weights }
    }
}

pub fn explore(
    automaton: &Automaton,
    how: Exploration,
    control: &Control,
) -> Result<(Automaton, Vectors)> {
    specialised!(exploration: automaton, control, |view| explore_view(view, how, control))
}

fn explore_view<S: Semiring>(
    automaton: Typed<S>,
    how: Exploration,
    control: &Control,
) -> Result<(Automaton, Vectors)> {
    let mut builder = Builder::like(automaton.automaton, control);
    let mut explorer = Explorer::start(automaton, how, &mut builder)?;
    let (mut done, mut multiplier, mut own) =
        (0, Multiplier::new(automaton, control), Expanded::new());
    let exit = &mut |builder: &mut Builder, state, weight| builder.link_final(state, weight);
    while (done as usize) < explorer.codes.lists.len() {
        let found = explorer.codes.lists.len();
        control.report(found);
        check_max_states(found, how.max_states)?;
        builder.grow_to(found)?;
        let end = (found as u32).min(done + BATCH);
        // Threads only pay when their work outweighs waking them.
        if end - done < BATCH / 4 {
            for state in done..end {
                if !explorer.copy(automaton, state, &mut own.vector, &mut builder)? {
                    explorer.expand(automaton, &mut multiplier, state..state + 1, &mut own)?;
                    explorer.link(automaton, state, &mut own, &mut builder, exit)?;
                }
            }
        } else {
            let firsts = (done..end).step_by(CHUNK as usize);
            let expand = |multiplier: &mut Multiplier<S>, first: u32| {
                let mut found = Expanded::new();
                explorer
                    .expand(automaton, multiplier, first..end.min(first + CHUNK), &mut found)
                    .map(|()| found)
            };
            let chunks =
                control.map_with(firsts.clone(), || Multiplier::new(automaton, control), expand)?;
            for (first, mut found) in firsts.zip(chunks) {
                explorer.link(automaton, first, &mut found, &mut builder, exit)?;
            }
        }
        done = end;
    }
    Ok((builder.finish()?, explorer.vectors(true)))
}

pub fn check_max_states(found: usize, max_states: usize) -> Result<()> {
    if found > max_states {
        return Err(failure!(Limit, "more than {max_states} states, the value of max_states"));
    }
    Ok(())
}

/// The same search, one state at a time.
struct OneByOne(Automaton, Explorer<Weight>);

pub fn plan_exploration<'c>(
    automaton: &Automaton,
    how: Exploration,
    control: &'c Control,
) -> Result<Plan<'c>> {
    let mut builder = Builder::like(automaton, control);
    let explorer = Explorer::start(automaton.untyped(), how, &mut builder)?;
    Ok(Plan::new(OneByOne(automaton.clone(), explorer), builder))
}

impl Construction for OneByOne {
    fn state_count(&self) -> usize {
        self.1.codes.lists.len()
    }

    fn expand(&mut self, state: StateId, builder: &mut Builder) -> Result<WeightId> {
        let view = self.0.untyped();
        let (mut found, mut exit) = (Expanded::new(), WeightId::ZERO);
        self.1.expand(
            view,
            &mut Multiplier::new(view, builder.control),
            state..state + 1,
            &mut found,
        )?;
        self.1.link(view, state, &mut found, builder, &mut |_, _, weight| {
            exit = weight;
            Ok(())
        })?;
        Ok(exit)
    }

    fn names(&mut self, is_last: bool) -> Names {
        let vectors = self.1.vectors(is_last);
        vector_names(&self.0, move |state| vectors.get(state))
    }
}

/// Names for states that stand for vectors of `automaton`.
pub fn vector_names(
    automaton: &Automaton,
    vector: impl Fn(u32) -> Vector<Weight> + Send + Sync + 'static,
) -> Names {
    let (ws, inner) = (automaton.weightset().clone(), automaton.names().clone());
    Names::computed([automaton.names()], move |state, style| {
        let members = vector(state)
            .into_iter()
            .map(|(member, weight)| ws.prefix(&weight, style) + &inner.part(member, style));
        members.collect::<Vec<_>>().join(", ")
    })
}
