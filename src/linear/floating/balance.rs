//! Units for the states and the labels, in which "small" means "of little effect on the series".
//!
//! Each state in turn is scaled so that what enters it and what leaves it have one norm (Osborne).
//! That lowers the sum of the squares of the weights, in which a tiny weight has a tiny say. In
//! between, each label is scaled to a fixed share of that sum. The problem is convex, so the
//! result barely depends on the units that the states and labels came in.

use std::f64::consts::LN_2;

use super::model::{Model, Run};
use super::scalar::{Scalar, exponent_of, largest, norm, total};
use crate::automaton::{NONE, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;

/// Weights visited before small corrections stop, and before all do.
const FINE_WORK: usize = 4_000_000;
const MOST_WORK: usize = 400_000_000;
const MOST_SWEEPS: usize = 2000;
/// A state of a thin graph is too little work to count by itself.
const STATES_PER_TICK: usize = 64;
/// Below this, the approximants of [`rough_exp2`] and its converse are right to three digits.
const SMALL_STEP: f64 = 0.05;

/// Exponents of two. The transition `p -a-> q` is scaled by `labels[a] + states[q] - states[p]`.
#[derive(Clone)]
pub struct Scales {
    /// One for each state.
    pub states: Vec<i64>,
    /// One for each label, then one for the initial weights and one for the final weights.
    pub labels: Vec<i64>,
}

impl Scales {
    fn apply<S: Scalar>(&self, model: &mut Model<S>, sign: i64) {
        let (states, labels) = (&self.states, &self.labels);
        let [.., entering, leaving] = labels[..] else { return };
        model.reweigh(|run, target, weight| {
            let shift = labels[run.label as usize] - states[run.source as usize];
            weight.shifted(sign * (shift + states[target as usize]))
        });
        for ((entry, exit), state) in model.initial.iter_mut().zip(&mut model.finals).zip(states) {
            *entry = entry.shifted(sign * (entering + state));
            *exit = exit.shifted(sign * (leaving - state));
        }
    }

    /// A balanced `model`, back in the units that it came from.
    pub fn undo<S: Scalar>(&self, mut model: Model<S>) -> Model<S> {
        self.apply(&mut model, -1);
        model
    }
}

/// `model` in good units, where the longest row of each label and both end vectors have a norm
/// between 1/2 and 1. What lies on no path from an initial state to a final one becomes zero.
pub fn balance<S: Scalar>(model: &Model<S>, control: &Control) -> Result<(Model<S>, Scales)> {
    let mut scales = Scales { states: vec![0; model.states()], labels: vec![0; model.labels + 2] };
    let mut balanced = model.clone();
    if !is_even(model) {
        let mut network = Network::of(model, control)?;
        scales = network.settle(control)?;
        let is_useful = &network.is_useful;
        if is_useful.contains(&false) {
            let kept = |p: StateId, q: StateId| is_useful[p as usize] && is_useful[q as usize];
            balanced.reweigh(|run, target, w| if kept(run.source, target) { w } else { S::ZERO });
            for state in (0..model.states()).filter(|&state| !is_useful[state]) {
                (balanced.initial[state], balanced.finals[state]) = (S::ZERO, S::ZERO);
            }
        }
        scales.apply(&mut balanced, 1);
    }
    let length = |row: &[S]| match norm(row) {
        length @ 1e-140..1e140 => length,
        _ => largest(row),
    };
    let mut longest = vec![0.0f64; model.labels];
    for run in &balanced.runs {
        let most = &mut longest[run.label as usize];
        *most = most.max(length(&balanced.weights[run.arcs()]));
    }
    longest.extend([length(&balanced.initial), length(&balanced.finals)]);
    let labels = Vec::from_iter(longest.into_iter().map(|length| (-exponent_of(length)).min(1000)));
    let factors = Vec::from_iter(labels.iter().map(|&exponent| 1.0.shifted(exponent)));
    balanced.reweigh(|run, _, weight| weight * factors[run.label as usize]);
    for (ends, factor) in
        [&mut balanced.initial, &mut balanced.finals].into_iter().zip(&factors[model.labels..])
    {
        ends.iter_mut().for_each(|weight| *weight = *weight * *factor);
    }
    scales.labels.iter_mut().zip(labels).for_each(|(exponent, more)| *exponent += more);
    Ok((balanced, scales))
}

/// Whether the matrices are large and full, of weights of much the same size: then the units are
/// good as they are.
fn is_even<S: Scalar>(model: &Model<S>) -> bool {
    let (states, mut masses) = (model.states(), vec![0.0; model.labels]);
    if states <= 200 || model.arc_count() < model.runs.len() * states / 10 * 9 {
        return false;
    }
    model.runs.iter().for_each(|run| masses[run.label as usize] += run.mass);
    let ordinary = |run: &Run| {
        let least = 1e-3 * masses[run.label as usize] / (states * states) as f64;
        total(&model.weights[run.arcs()], |weight| if weight.size() > least { 1.0 } else { 0.0 })
    };
    let places = masses.iter().filter(|&&mass| mass > 0.0).count() * states * states;
    places > 0 && model.runs.iter().map(ordinary).sum::<f64>() > 0.95 * places as f64
}

/// Each state waits for the one before it, and most steps are small. For those, the first Padé approximant spares
/// a call of `exp2`; the exponents are rounded in the end anyway.
fn rough_exp2(exponent: f64) -> f64 {
    let half = exponent * (LN_2 / 2.0);
    if half.abs() < SMALL_STEP { (1.0 + half) / (1.0 - half) } else { exponent.exp2() }
}

/// The converse of [`rough_exp2`], on `a / b`.
fn rough_log2_of_ratio(a: f64, b: f64) -> f64 {
    let half = (a - b) / (a + b);
    if half.abs() < SMALL_STEP { half * (2.0 / LN_2) } else { (a / b).log2() }
}

/// The sizes of the weights, on a graph with one more node for the outside. Entering from it and
/// leaving to it are two more labels.
struct Network {
    /// Edges are sorted by source.
    starts: Vec<u32>,
    labels: Vec<u32>,
    sizes: Vec<f64>,
    /// For each node, the edges that enter it.
    incoming: Groups<u32>,
    is_loop: Vec<bool>,
    is_useful: Vec<bool>,
    /// The share of each label in the sum of squares.
    shares: Vec<f64>,
    /// The length of the longest of the shortest paths.
    depth: usize,
}

/// A breadth-first tree from the outside: its nodes in order, and the edge that found each.
struct Tree {
    order: Vec<StateId>,
    edges: Vec<u32>,
}

impl Tree {
    fn grow<I: Iterator<Item = u32>>(nodes: usize, edges: impl Fn(u32) -> I, far: &[u32]) -> Tree {
        let outside = nodes as StateId - 1;
        let (mut tree, mut next) = (Tree { order: vec![outside], edges: vec![NONE; nodes] }, 0);
        while let Some(&node) = tree.order.get(next).filter(|_| tree.order.len() < nodes) {
            for edge in edges(node) {
                let found = far[edge as usize];
                if found != outside && tree.edges[found as usize] == NONE {
                    tree.edges[found as usize] = edge;
                    tree.order.push(found);
                }
            }
            next += 1;
        }
        tree
    }
}

impl Network {
    fn of<S: Scalar>(model: &Model<S>, control: &Control) -> Result<Network> {
        let (outside, entering) = (model.states() as StateId, model.labels as u32);
        let count = model.arc_count() + 2 * model.states();
        let [mut sources, mut labels, mut targets] = [(); 3].map(|()| Vec::with_capacity(count));
        let (mut starts, mut sizes) = (vec![0], Vec::with_capacity(count));
        for source in 0..=outside {
            if source < outside {
                for run in model.runs_of(source) {
                    targets.extend_from_slice(&model.targets[run.arcs()]);
                    sizes.extend(model.weights[run.arcs()].iter().map(|weight| weight.size()));
                    labels.resize(sizes.len(), run.label);
                }
            }
            let ends = match model.finals.get(source as usize) {
                Some(exit) => std::slice::from_ref(exit),
                None => &model.initial,
            };
            for (state, weight) in (0..).zip(ends).filter(|(_, weight)| **weight != S::ZERO) {
                let is_exit = source < outside;
                targets.push(if is_exit { outside } else { state });
                labels.push(entering + u32::from(is_exit));
                sizes.push(weight.size());
            }
            control.tick(sizes.len() - sources.len())?;
            sources.resize(sizes.len(), source);
            starts.push(sizes.len() as u32);
        }
        let nodes = model.states() + 1;
        let incoming = Groups::new(nodes, || targets.iter().copied().zip(0..), control)?;
        let out = |node: u32| starts[node as usize]..starts[node as usize + 1];
        let forward = Tree::grow(nodes, out, &targets);
        let backward = Tree::grow(nodes, |node| incoming.get(node).iter().copied(), &sources);
        let mut is_useful = Vec::from_iter(
            forward.edges.iter().zip(&backward.edges).map(|(&a, &b)| a != NONE && b != NONE),
        );
        is_useful[outside as usize] = true;

        // Shares that no circulation has would push the scales to infinity. These are those of
        // one that goes round through each edge, by the shortest way.
        let mut shares = vec![0.0; model.labels + 2];
        let (mut before, mut after) = (vec![0.0; nodes], vec![0.0; nodes]);
        for (edge, (&source, &target)) in sources.iter().zip(&targets).enumerate() {
            if is_useful[source as usize] && is_useful[target as usize] {
                shares[labels[edge] as usize] += 1.0;
                before[source as usize] += 1.0;
                after[target as usize] += 1.0;
            } else {
                sizes[edge] = 0.0;
            }
        }
        let mut depths = vec![0; nodes];
        for (tree, flows, near) in
            [(&forward, &mut before, &sources), (&backward, &mut after, &targets)]
        {
            for &node in tree.order[1..].iter().rev() {
                let (edge, flow) = (tree.edges[node as usize] as usize, flows[node as usize]);
                shares[labels[edge] as usize] += flow;
                flows[near[edge] as usize] += flow;
                depths[near[edge] as usize] = depths[node as usize] + 1;
            }
        }
        let is_loop = sources.iter().zip(&targets).map(|(p, q)| p == q).collect();
        let depth = depths.into_iter().max().unwrap_or(0);
        Ok(Network { starts, labels, sizes, incoming, is_loop, is_useful, shares, depth })
    }

    fn settle(&mut self, control: &Control) -> Result<Scales> {
        let states = self.starts.len() - 2;
        let (mut of_states, mut of_labels) = (vec![0.0; states], vec![0.0; self.shares.len()]);

        // On a long thin graph, many small steps add up to a large one.
        let precision = 0.5 / (self.depth as f64).powi(2).max(2.0);
        let work = self.sizes.len() + 8 * states;
        for sweep in 0..MOST_SWEEPS {
            let mut step = self.scale_labels(&mut of_labels, sweep == 0);
            // Overshooting still lowers the sum, and carries a correction far in few sweeps.
            let overshoot = 1.9 - 14.4 / (sweep.max(8) + 8) as f64;
            for (state, exponent) in of_states.iter_mut().enumerate() {
                if state % STATES_PER_TICK == 0 {
                    control.tick(work / states * STATES_PER_TICK.min(states))?;
                }
                let needed = self.imbalance(state);
                if needed.abs() > precision / 2.0 {
                    let shift = (needed * overshoot).clamp(-500.0, 500.0);
                    self.scale_state(state, rough_exp2(shift));
                    *exponent += shift;
                }
                step = step.max(needed.abs());
            }
            let budget = if step < 0.25 { FINE_WORK } else { MOST_WORK };
            if sweep > 0 && (step < precision || sweep * work > budget) {
                break;
            }
        }
        let rounded = |exponents: Vec<f64>| exponents.iter().map(|e| e.round() as i64).collect();
        Ok(Scales { states: rounded(of_states), labels: rounded(of_labels) })
    }

    fn leaving(&self, state: usize) -> std::ops::Range<usize> {
        self.starts[state] as usize..self.starts[state + 1] as usize
    }

    /// The logarithm of the factor that makes what enters `state` as large as what leaves it.
    fn imbalance(&self, state: usize) -> f64 {
        let size = |edge: usize| if self.is_loop[edge] { 0.0 } else { self.sizes[edge] };
        let entering = self.incoming.get(state as u32);
        let into = total(entering, |edge| size(edge as usize).square());
        let out: f64 = self.leaving(state).map(|edge| size(edge).square()).sum();
        if [into, out].iter().all(|squares| (1e-140..1e140).contains(squares)) {
            return rough_log2_of_ratio(out, into) / 4.0;
        }
        let into = entering.iter().map(|&edge| size(edge as usize)).fold(0.0, f64::max);
        let out = self.leaving(state).map(size).fold(0.0, f64::max);
        Some((out.log2() - into.log2()) / 2.0).filter(|shift| shift.is_finite()).unwrap_or(0.0)
    }

    fn scale_state(&mut self, state: usize, factor: f64) {
        for edge in self.leaving(state).filter(|&edge| !self.is_loop[edge]) {
            self.sizes[edge] /= factor;
        }
        for &edge in self.incoming.get(state as u32) {
            if !self.is_loop[edge as usize] {
                self.sizes[edge as usize] *= factor;
            }
        }
    }

    /// Gives each label its share, and returns the largest change of exponent. At `first`, no
    /// label shrinks much: its small weights would vanish before the states could lift them.
    fn scale_labels(&mut self, exponents: &mut [f64], first: bool) -> f64 {
        let (mut most, mut squares) = (vec![0.0; exponents.len()], vec![0.0; exponents.len()]);
        let same_label = |a: &u32, b: &u32| a == b;
        let mut sizes = &self.sizes[..];
        for run in self.labels.chunk_by(same_label) {
            let (label, run) = (run[0] as usize, sizes.split_off(..run.len()).unwrap_or_default());
            most[label] = largest(run).max(most[label]);
            squares[label] += total(run, f64::square);
        }
        let shifts = Vec::from_iter((0..exponents.len()).map(|label| {
            let size = match squares[label] {
                squares @ 1e-280..1e280 => squares.log2() / 2.0,
                _ => most[label].log2(),
            };
            let shift = self.shares[label].log2() / 2.0 - size;
            if shift.is_finite() {
                shift.clamp(if first { -20.0 } else { -500.0 }, 500.0)
            } else {
                0.0
            }
        }));
        exponents.iter_mut().zip(&shifts).for_each(|(exponent, shift)| *exponent += shift);
        let factors = Vec::from_iter(shifts.iter().map(|shift| shift.exp2()));
        let labelled = self.sizes.iter_mut().zip(&self.labels);
        labelled.for_each(|(size, &label)| *size *= factors[label as usize]);
        largest(&shifts)
    }
}
