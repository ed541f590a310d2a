//! The deterministic automaton whose states are the reachable vectors of another, possibly
//! divided by a common factor. There may be infinitely many: the limits then end the search.

use super::tolerance::Nearby;
use crate::algorithms::condensation::is_acyclic;
use crate::algorithms::lazy::{Construction, Plan, taken};
use crate::automaton::{Automaton, Builder, LabelId, Names, StateId, Typed, Vector, WeightId};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::interner::{Interner, ListInterner, Lists};
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::specialised;
use crate::weight::{Semiring, Value, Weight};

/// States expanded side by side before their successors are numbered, in order.
const BATCH: usize = 512;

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
    code.reserve(2 * vector.len() + 8);
    for (index, weight) in vector {
        push_number(code, index - std::mem::replace(&mut previous, *index));
        push_number(code, number_of(weight)?);
    }
    Some(())
}

fn decode<W: Clone>(code: &[u8], weights: &[W]) -> Vector<W> {
    let mut numbers = code
        .split_inclusive(|byte| byte & 0x80 == 0)
        .map(|bytes| bytes.iter().rfold(0, |high, byte| high << 7 | u32::from(byte & 0x7f)));
    let (mut vector, mut index) = (Vec::with_capacity(code.len() / 2), 0);
    while let (Some(gap), Some(weight)) = (numbers.next(), numbers.next()) {
        index += gap;
        vector.push((index, weights[weight as usize].clone()));
    }
    vector
}

impl Vectors {
    pub fn get(&self, state: u32) -> Vector<Weight> {
        decode(self.codes.get(state), &self.weights)
    }
}

/// A successor, taken as far as a thread can without changing the tables.
enum Successor<W> {
    Known(u32),
    Encoded(Vec<u8>),
    WithNewWeights(Vector<W>),
}

/// The final weight of a state, and for each label the factor taken out and the rest.
type Expanded<W> = (W, Vec<(LabelId, W, Successor<W>)>);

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
            weights: Interner::default(),
            nearby: how.tolerance.map(Nearby::new),
            weight_load: 0,
            ends: None,
        };
        explorer.weight_number(automaton.automaton, &automaton.ws.one());
        if !automaton.initial_states().is_empty() {
            let (factor, start) =
                explorer.prepare(automaton.ws, automaton.initial(), &mut Vec::new());
            builder.add_initial(explorer.number(automaton, start, builder.control)?, factor.wrap());
        }
        Ok(explorer)
    }

    /// The factor taken out of `vector`, and what is known of the rest.
    fn prepare<S: Semiring<Weight = W>>(
        &self,
        ws: &S,
        mut vector: Vector<W>,
        code: &mut Vec<u8>,
    ) -> (W, Successor<W>) {
        let mut factor = ws.one();
        if let ([(_, only)], true) = (vector.as_mut_slice(), self.normalize) {
            std::mem::swap(only, &mut factor);
        } else if self.normalize
            && let Some(common) =
                vector.iter().map(|entry| entry.1.clone()).reduce(|a, b| ws.common_factor(&a, &b))
            && !ws.is_one(&common)
            && let Some(divided) = vector
                .iter()
                .map(|(index, w)| Some((*index, ws.left_divide(&common, w)?)))
                .collect()
        {
            (factor, vector) = (common, divided);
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
        let successor = match encode(&vector, code, number_of) {
            Some(()) => self
                .codes
                .find(code)
                .map_or_else(|| Successor::Encoded(code.clone()), Successor::Known),
            None => Successor::WithNewWeights(vector),
        };
        (factor, successor)
    }

    fn expand<S: Semiring<Weight = W>>(
        &self,
        automaton: Typed<S>,
        multiplier: &mut Multiplier<S>,
        state: u32,
    ) -> Result<Expanded<W>> {
        let (vector, mut code) =
            (decode(self.codes.lists.get(state), self.weights.values()), Vec::new());
        let prepared = multiplier.by_all(&vector)?.into_iter().map(|(label, next)| {
            let (factor, successor) = self.prepare(automaton.ws, next, &mut code);
            (label, factor, successor)
        });
        Ok((automaton.output(&vector), prepared.collect()))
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
                code
            }
        };
        control.check(Limit::MatrixEntries, self.codes.lists.item_count() / 4)?;
        self.codes.intern(&code)
    }

    /// Gives `builder` the transitions of `source`, and returns its final weight.
    fn link<S: Semiring<Weight = W>>(
        &mut self,
        automaton: Typed<S>,
        source: u32,
        (output, successors): Expanded<W>,
        builder: &mut Builder,
    ) -> Result<WeightId> {
        for (label, factor, successor) in successors {
            builder.add(
                source,
                label,
                factor.wrap(),
                self.number(automaton, successor, builder.control)?,
            )?;
        }
        builder.weight(output.wrap())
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
    specialised!(exploration: automaton, |view| explore_view(view, how, control))
}

fn explore_view<S: Semiring>(
    automaton: Typed<S>,
    how: Exploration,
    control: &Control,
) -> Result<(Automaton, Vectors)> {
    let mut builder = Builder::like(automaton.automaton, control);
    let mut explorer = Explorer::start(automaton, how, &mut builder)?;
    let (mut done, mut multiplier) = (0, Multiplier::new(automaton, control));
    while done < explorer.codes.lists.len() {
        let found = explorer.codes.lists.len();
        if found > how.max_states {
            return Err(Error::Limit(format!(
                "more than {} states, the value of max_states",
                how.max_states
            )));
        }
        builder.grow_to(found)?;
        control.report(found);
        let batch = Vec::from_iter(done as u32..found.min(done + BATCH) as u32);
        let expand = |multiplier: &mut Multiplier<S>, states: &[u32]| {
            states
                .iter()
                .map(|&state| explorer.expand(automaton, multiplier, state))
                .collect::<Result<Vec<_>>>()
        };
        // Threads only pay when their work outweighs waking them.
        let expanded = if batch.len() >= 128 {
            control.map_with(batch.chunks(16), || Multiplier::new(automaton, control), expand)?
        } else {
            vec![expand(&mut multiplier, &batch)?]
        };
        for (&source, expanded) in batch.iter().zip(expanded.into_iter().flatten()) {
            let exit = explorer.link(automaton, source, expanded, &mut builder)?;
            builder.link_final(source, exit)?;
        }
        done += batch.len();
    }
    Ok((builder.finish()?, explorer.vectors(true)))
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
        let expanded = self.1.expand(view, &mut Multiplier::new(view, builder.control), state)?;
        self.1.link(view, state, expanded, builder)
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
