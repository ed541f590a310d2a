//! The likeliest path of one word (Viterbi, 1967), on the logarithms of the weights.
//!
//! The best score of each state is kept for each position. The path is then read backwards: before a state
//! comes the one from which it got its score. Cost: O(m) for each letter.

use super::likelihood::{labels_along, log_odds, require_odds};
use crate::automaton::{Automaton, LabelId, StateId, Vector};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::invalid;
use crate::label::Label;
use crate::limits::Limit;
use crate::linear::floating::{Strips, widened};
use crate::weight::{Lighter, Semiring, Weight};

/// The scores are dense if at least one entry of the matrices in so many is a transition. It changes only speed.
const DENSE_FILL: usize = 16;

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;

/// A path, with one state more than letters.
pub struct BestPath {
    /// From the initial one. Of the paths that tie, it has the least last state, and so on backwards.
    pub states: Vec<StateId>,
    /// The natural logarithm of its weight, or if weights are costs or scores, their sum.
    pub score: f64,
}

struct Scores<'a> {
    automaton: &'a Automaton,
    /// For each weight of the table. The greater, the better.
    of_weights: Vec<f64>,
}

impl Scores<'_> {
    /// The best score of each state that is reached, at each position.
    fn sparse(
        &self,
        start: Vector<f64>,
        labels: &[LabelId],
        control: &Control,
    ) -> Result<Vec<Vector<f64>>> {
        let mut layers = vec![start];
        for &label in labels {
            let mut next = Vec::new();
            for &(state, score) in &layers[layers.len() - 1] {
                let arcs = self.automaton.out_by(state, label).iter();
                next.extend(
                    arcs.map(|arc| (arc.target, score + self.of_weights[arc.weight.index()])),
                );
            }
            control.tick(8 * next.len())?;
            sort_by_number(&mut next, |entry| entry.0);
            next.dedup_by(|later, kept| {
                if later.0 == kept.0 {
                    kept.1 = f64::max(kept.1, later.1);
                }
                later.0 == kept.0
            });
            next.shrink_to_fit();
            layers.push(next);
        }
        Ok(layers)
    }

    fn sparse_path(
        &self,
        start: Vector<f64>,
        labels: &[LabelId],
        control: &Control,
    ) -> Result<Option<BestPath>> {
        let automaton = self.automaton;
        let layers = self.sparse(start, labels, control)?;
        let step = |source, label, target| {
            let arcs = automaton.out_by(source, label);
            let place = arcs.binary_search_by_key(&target, |arc| arc.target);
            place.map_or(IMPOSSIBLE, |place| self.of_weights[arcs[place].weight.index()])
        };
        Ok(self.read_back(labels, |position| layers[position].iter().copied(), step))
    }

    fn dense_path(
        &self,
        start: Vector<f64>,
        labels: &[LabelId],
        control: &Control,
    ) -> Result<Option<BestPath>> {
        let size = self.automaton.state_count();
        let mut matrices = vec![Strips::filled(size, IMPOSSIBLE); self.automaton.labels().len()];
        for (source, arc) in self.automaton.transitions() {
            matrices[arc.label.index()][[source, arc.target]] = self.of_weights[arc.weight.index()];
        }
        control.check(Limit::MatrixEntries, (2 * size).saturating_mul(labels.len() + 1))?;
        let mut layers = vec![IMPOSSIBLE; size * (labels.len() + 1)];
        for (state, score) in start {
            layers[state as usize] = score;
        }
        for (position, label) in labels.iter().enumerate() {
            control.tick(size * size / 8)?;
            let (before, after) = layers[position * size..].split_at_mut(size);
            let better = |best: f64, score: f64, weight: f64| {
                if score + weight > best { score + weight } else { best }
            };
            widened(
                #[inline(always)]
                || {
                    matrices[label.index()].fold_columns(
                        before,
                        &mut after[..size],
                        IMPOSSIBLE,
                        better,
                    )
                },
            );
        }
        let step = |source, label: LabelId, target| matrices[label.index()][[source, target]];
        Ok(self.read_back(
            labels,
            |position| (0..).zip(layers[position * size..][..size].iter().copied()),
            step,
        ))
    }

    fn read_back<Layer: Iterator<Item = (StateId, f64)>>(
        &self,
        labels: &[LabelId],
        layer: impl Fn(usize) -> Layer,
        step: impl Fn(StateId, LabelId, StateId) -> f64,
    ) -> Option<BestPath> {
        let better =
            |best: (StateId, f64), next: (StateId, f64)| if next.1 > best.1 { next } else { best };
        let exit = |(state, score): (StateId, f64)| {
            (state, score + self.of_weights[self.automaton.final_id(state).index()])
        };
        let (mut state, score) =
            layer(labels.len()).map(exit).reduce(better).filter(|best| best.1 > IMPOSSIBLE)?;
        let mut states = vec![state];
        for (position, &label) in labels.iter().enumerate().rev() {
            let into = |(source, score)| (source, score + step(source, label, state));
            state = layer(position).map(into).reduce(better)?.0;
            states.push(state);
        }
        states.reverse();
        Some(BestPath { states, score })
    }
}

/// The path of `word` that weighs the most, or costs the least.
pub fn best_path(automaton: &Automaton, word: &Label, control: &Control) -> Result<BestPath> {
    let ws = automaton.weightset();
    require_odds(ws, "best_path")?;
    let facts = ws.facts();
    let is_cost =
        facts.is_logarithmic && facts.order.is_some_and(|order| order.lighter == Lighter::Lesser);
    let sign = if is_cost { -1.0 } else { 1.0 };
    let score = |weight: &Weight| log_odds(ws, weight);
    let no_path = || invalid!("this word has no path");
    let labels = labels_along(automaton, word, "best_path")?.ok_or_else(no_path)?;
    let scores =
        Scores { automaton, of_weights: automaton.weight_table().iter().map(score).collect() };
    let start = automaton.initial().iter().map(|(state, weight)| (*state, score(weight))).collect();
    let cells = automaton.state_count().pow(2).saturating_mul(automaton.labels().len());
    let path = if 0 < cells && cells <= DENSE_FILL * automaton.arcs().len() {
        scores.dense_path(start, &labels, control)?
    } else {
        scores.sparse_path(start, &labels, control)?
    };
    let BestPath { states, score } = path.ok_or_else(no_path)?;
    Ok(BestPath { states, score: sign * score + 0.0 })
}
