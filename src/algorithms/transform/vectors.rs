//! The deterministic automaton whose states are the reachable vectors of another, possibly
//! divided by a common factor. There may be infinitely many: the limits then end the search.

use crate::automaton::{Automaton, Builder, LabelId, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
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

fn encode<W>(vector: &[(u32, W)], mut number_of: impl FnMut(&W) -> Option<u32>) -> Option<Vec<u8>> {
    let (mut code, mut previous) = (Vec::with_capacity(2 * vector.len() + 8), 0);
    for (index, weight) in vector {
        push_number(&mut code, index - std::mem::replace(&mut previous, *index));
        push_number(&mut code, number_of(weight)?);
    }
    Some(code)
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

struct Explorer<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    normalize: bool,
    codes: ListInterner<u8>,
    weights: Interner<S::Weight>,
    /// The distinct weights met, with long ones counting for what they cost.
    weight_load: usize,
    control: &'a Control,
}

impl<S: Semiring> Explorer<'_, S> {
    /// The factor taken out of `vector`, and what is known of the rest.
    fn prepare(&self, mut vector: Vector<S::Weight>) -> (S::Weight, Successor<S::Weight>) {
        let ws = self.automaton.ws;
        let mut factor = ws.one();
        if self.normalize
            && let Some(common) =
                vector.iter().map(|entry| entry.1.clone()).reduce(|a, b| ws.common_factor(&a, &b))
            && let Some(divided) = vector
                .iter()
                .map(|(index, w)| Some((*index, ws.left_divide(&common, w)?)))
                .collect()
        {
            (factor, vector) = (common, divided);
        }
        // Most vectors use the first few weights only, and a scan finds those faster than a hash.
        let frequent = &self.weights.values()[..self.weights.values().len().min(4)];
        let number_of = |w: &S::Weight| {
            frequent
                .iter()
                .position(|known| known == w)
                .map(|n| n as u32)
                .or_else(|| self.weights.find(w))
        };
        let successor = match encode(&vector, number_of) {
            Some(code) => self.codes.find(&code).map_or(Successor::Encoded(code), Successor::Known),
            None => Successor::WithNewWeights(vector),
        };
        (factor, successor)
    }

    fn number(&mut self, successor: Successor<S::Weight>) -> Result<u32> {
        let code = match successor {
            Successor::Known(state) => return Ok(state),
            Successor::Encoded(code) => code,
            Successor::WithNewWeights(vector) => {
                let (ws, known) = (self.automaton.ws, self.weights.values().len());
                let code = encode(&vector, |weight| Some(self.weights.intern(weight.clone())));
                for weight in &self.weights.values()[known..] {
                    ws.check(weight, &self.control.limits)?;
                    self.weight_load += ws.cost(weight) / ws.cost(&ws.one());
                }
                self.control.check(Limit::Weights, self.weight_load)?;
                code.unwrap_or_default()
            }
        };
        self.control.check(Limit::MatrixEntries, self.codes.lists.item_count() / 4)?;
        self.codes.intern(&code)
    }
}

pub fn explore(
    automaton: &Automaton,
    normalize: bool,
    max_states: usize,
    control: &Control,
) -> Result<(Automaton, Vectors)> {
    specialised!(exploration: automaton, |view| explore_view(view, normalize, max_states, control))
}

fn explore_view<S: Semiring>(
    automaton: Typed<S>,
    normalize: bool,
    max_states: usize,
    control: &Control,
) -> Result<(Automaton, Vectors)> {
    let (codes, weights) = (ListInterner::default(), Interner::default());
    let mut explorer = Explorer { automaton, normalize, codes, weights, weight_load: 0, control };
    let mut builder = Builder::like(automaton.automaton, control);
    if !automaton.initial_states().is_empty() {
        let (factor, start) = explorer.prepare(automaton.initial());
        builder.add_initial(explorer.number(start)?, factor.wrap());
    }
    let (mut done, mut multiplier) = (0, Multiplier::new(automaton, control));
    while done < explorer.codes.lists.len() {
        let found = explorer.codes.lists.len();
        if found > max_states {
            return Err(crate::error::Error::Limit(format!(
                "more than {max_states} states, the value of max_states"
            )));
        }
        builder.grow_to(found)?;
        control.report(found);
        let batch = done as u32..found.min(done + BATCH) as u32;
        let expand = |multiplier: &mut Multiplier<S>, state: u32| {
            let vector = decode(explorer.codes.lists.get(state), explorer.weights.values());
            let successors = multiplier
                .by_all(&vector)?
                .into_iter()
                .map(|(label, next)| (label, explorer.prepare(next)));
            Ok((automaton.output(&vector), successors.collect::<Vec<(LabelId, _)>>()))
        };
        // Threads only pay when their work outweighs setting up their workspace.
        let expanded = if batch.len() >= 64 && automaton.state_count() <= 64 * batch.len() {
            control.map_with(batch.clone(), || Multiplier::new(automaton, control), expand)?
        } else {
            batch.clone().map(|state| expand(&mut multiplier, state)).collect::<Result<_>>()?
        };
        for (source, (output, successors)) in batch.zip(expanded) {
            builder.add_final(source, &output.wrap())?;
            for (label, (factor, successor)) in successors {
                builder.add(source, label, factor.wrap(), explorer.number(successor)?)?;
            }
            done += 1;
        }
    }
    Ok((
        builder.finish()?,
        Vectors {
            codes: explorer.codes.lists,
            weights: explorer.weights.into_values().into_iter().map(Value::wrap).collect(),
        },
    ))
}
