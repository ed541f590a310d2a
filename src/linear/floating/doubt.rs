//! How much the weight of a word moves, to first order, when the weights of a model do.

use super::model::Model;
use super::scalar::{Scalar, largest};
use super::walk::{Walker, outputs};
use crate::automaton::StateId;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// An entry of a forward vector may be off by this much, for lack of smaller doubles.
const UNDERFLOW: f64 = 1e-290;

/// All in the unit of a [`Walker`] that has read the word.
#[derive(Clone, Copy)]
pub struct Doubt<S> {
    /// The weights of the word in the two halves of the model.
    pub weights: [S; 2],
    /// The move when each weight changes by its own size.
    pub relative: f64,
    /// The move when each weight changes at random by the size of the largest of its label.
    pub absolute: f64,
}

pub struct Sensitivity<'a, S> {
    model: &'a Model<S>,
    /// The first state of the second half.
    split: StateId,
    /// The largest weight of each label, then the largest initial and final ones.
    largest: Vec<f64>,
}

impl<'a, S: Scalar> Sensitivity<'a, S> {
    pub fn new(model: &'a Model<S>, split: StateId) -> Self {
        let mut sizes = vec![0.0f64; model.labels];
        for run in &model.runs {
            let size = &mut sizes[run.label as usize];
            *size = size.max(largest(&model.weights[run.arcs()]));
        }
        sizes.extend([largest(&model.initial), largest(&model.finals)]);
        Sensitivity { model, split, largest: sizes }
    }

    /// The part of [`Doubt::absolute`] that the final weights make.
    pub fn at_exit(&self, vector: &[(StateId, S)]) -> f64 {
        let exits =
            vector.iter().filter(|(state, _)| self.model.finals[*state as usize] != S::ZERO);
        self.largest[self.model.labels + 1] * exits.map(|x| x.1.square()).sum::<f64>().sqrt()
    }

    pub fn doubt(&self, word: &[u32], control: &Control) -> Result<Doubt<S>> {
        Ok(self.doubt_with_exponent(word, control)?.0)
    }

    /// The doubt on `word`, by a pass forwards and one backwards, and the exponent of its unit.
    pub fn doubt_with_exponent(&self, word: &[u32], control: &Control) -> Result<(Doubt<S>, i64)> {
        let (model, mut walker) = (self.model, Walker::new(self.model));
        walker.restart();
        let (mut earlier, mut stored) = (Vec::new(), 0);
        for &label in word {
            stored += 2 * walker.vector.len();
            control.check(Limit::MatrixEntries, stored)?;
            earlier.push((walker.vector.clone(), walker.exponent));
            walker.step(label, control)?;
        }
        let unit = walker.exponent;
        let mut vector = walker.vector;
        let mut exponent = unit;
        let weights = outputs(model, &vector, self.split);
        let mut absolute = self.at_exit(&vector);
        let (mut future, mut relative) = (model.finals.clone(), 0.0);
        let mut at_cut = |vector: &[(StateId, S)], future: &[S]| {
            let term = |x: &(StateId, S)| (x.1.size() + UNDERFLOW) * future[x.0 as usize].size();
            relative += vector.iter().map(term).sum::<f64>();
        };
        let mut through_arcs = 0.0;
        for (&label, (before, its_exponent)) in word.iter().zip(earlier).rev() {
            at_cut(&vector, &future);
            let (mut sums, mut sizes, mut squares) = (Vec::new(), 0.0, 0.0);
            for &(state, entry) in &before {
                let (mut sum, mut size, mut square) = (S::ZERO, 0.0, 0.0);
                for (target, weight) in model.run(state, label).iter().flat_map(|r| model.arcs(r)) {
                    let next = future[target as usize];
                    let term = weight * next;
                    (sum, size) = (sum + term, size + term.size());
                    square += (next * entry).square();
                }
                control.tick(model.run(state, label).map_or(0, |run| run.arcs().len()))?;
                (sizes, squares) = (sizes + entry.size() * size, squares + square);
                sums.push(sum);
            }
            let shift = its_exponent - exponent;
            for (&(state, _), sum) in before.iter().zip(sums) {
                future[state as usize] = sum.shifted(shift);
            }
            through_arcs += sizes.shifted(shift);
            absolute += (self.largest[label as usize] * squares.sqrt()).shifted(shift);
            (vector, exponent) = (before, its_exponent);
        }
        at_cut(&vector, &future);
        let entering = vector.iter().map(|x| future[x.0 as usize].square()).sum::<f64>().sqrt();
        absolute += (self.largest[model.labels] * entering).shifted(-exponent);
        Ok((Doubt { weights, relative: relative + through_arcs, absolute }, unit))
    }
}
