//! The search for a word that two models weigh differently.
//!
//! Linear algebra only proposes words. One is a witness when its two weights, evaluated directly,
//! differ by more than the tolerance can explain.

use std::collections::VecDeque;

use super::balance::{Units, balance};
use super::doubt::{Doubt, Sensitivity};
use super::echelon::{Echelon, entries_of, largest_entry};
use super::model::Model;
use super::sample::{COLLAPSED, length_of};
use super::scalar::{Scalar, exponent_of, largest};
use super::walk::{Dice, Walker, draw, outputs};
use crate::automaton::{NONE, StateId, Vector};
use crate::control::Control;
use crate::error::Result;

/// No tolerance is finer than what evaluating a word can resolve.
const FINEST: f64 = 1e-13;
/// Two weights that both stand clear of rounding may differ by this many tolerances a letter.
const GROSS: f64 = 1e5;
/// The weights read for each kind of drawn words.
const WORK: usize = 40_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Full,
    /// A few short words, which is enough where every weight counts in every word.
    Glance,
}

pub fn witness<S: Scalar>(
    left: &Model<S>,
    right: &Model<S>,
    tolerance: f64,
    effort: Effort,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let (raw, split) = (left.beside(right, control)?, left.states() as StateId);
    let (model, tolerance) = (&balance(&raw, Units::Balanced, control)?.0, tolerance.max(FINEST));
    let search = |model| Search {
        model,
        split,
        sensitivity: Sensitivity::new(model, split),
        tolerance,
        control,
    };
    let balanced = search(model);
    if effort == Effort::Glance {
        return balanced.among_drawn(4, &|_| 8);
    }
    if let Some(word) = balanced.among_basis_words()? {
        return Ok(Some(word));
    }
    // A difference may start below the tolerance, and grow along a word.
    let words = (4 + model.arc_count()).min(32);
    let longest =
        |number| length_of(number).max(if number == 0 { model.states().min(4000) } else { 0 });
    match balanced.among_drawn(words, &longest)? {
        None => search(&raw).among_likely(words / 2),
        found => Ok(found),
    }
}

struct Search<'a, S> {
    model: &'a Model<S>,
    split: StateId,
    sensitivity: Sensitivity<'a, S>,
    tolerance: f64,
    control: &'a Control,
}

type Found = Result<Option<Vec<u32>>>;

impl<S: Scalar> Search<'_, S> {
    /// Whether these weights of a word of `length` letters differ, given the `doubt` on them.
    fn differ(&self, length: usize, doubt: &Doubt<S>) -> bool {
        let (Doubt { weights: [a, b], relative, absolute }, tolerance) = (*doubt, self.tolerance);
        let (gap, least) = ((a - b).size(), a.size().min(b.size()));
        let compounded = tolerance * (length + 2) as f64 * a.size().max(b.size());
        let are_clear = least > 10.0 * tolerance * relative.min(absolute);
        gap > compounded
            && gap > FINEST / 10.0 * relative
            && (gap > tolerance * absolute || (are_clear && gap > GROSS * compounded))
    }

    /// Whether the word that leads to `vector` could be a witness, by a lower bound on its doubt.
    fn is_suspect(&self, length: usize, vector: &[(StateId, S)]) -> bool {
        let weights = outputs(self.model, vector, self.split);
        let absolute = self.sensitivity.at_exit(vector);
        self.differ(length, &Doubt { weights, relative: 0.0, absolute })
    }

    fn is_witness(&self, word: &[u32]) -> Result<bool> {
        Ok(self.differ(word.len(), &self.sensitivity.doubt(word, self.control)?))
    }

    /// In shortlex order, going on only from the words whose vectors are independent. Without
    /// rounding, the first witness would be among them.
    fn among_basis_words(&self) -> Found {
        let (model, control) = (self.model, self.control);
        let mut basis = Echelon::new(model.states(), (self.tolerance / 10.0).min(1e-11));
        let mut queue = VecDeque::from([(NONE, 0, 0, entries_of(&model.initial))]);
        let mut tree: Vec<(u32, u32)> = Vec::new();
        while let Some((parent, label, length, entries)) = queue.pop_front() {
            let shift = -exponent_of(largest_entry(&entries));
            let vector: Vector<S> =
                entries.iter().map(|entry| (entry.index, entry.value.shifted(shift))).collect();
            if self.is_suspect(length, &vector) {
                let steps = std::iter::successors(Some((parent, label)), |step| {
                    tree.get(step.0 as usize).copied()
                });
                let mut word = Vec::from_iter(steps.take(length).map(|(_, label)| label));
                word.reverse();
                if self.is_witness(&word)? {
                    return Ok(Some(word));
                }
            }
            let residual = basis.residual(&entries, control)?;
            if !residual.is_empty() {
                basis.insert(&residual, control)?;
                let node = tree.len() as u32;
                tree.push((parent, label));
                let products = basis.sums.products(&vector, model, control)?;
                queue.extend(products.into_iter().map(|x| (node, x.label, length + 1, x.entries)));
                control.report(tree.len());
            }
        }
        Ok(None)
    }

    /// Words drawn in turn by their weights, evenly, and by repeating a short pattern.
    fn among_drawn(&self, count: usize, longest: &dyn Fn(usize) -> usize) -> Found {
        let mut walker = Walker::new(self.model);
        for seed in 0..count {
            let (mut dice, mut word, mut next_trial) = (Dice(seed as u64), Vec::new(), 0);
            walker.restart();
            while word.len() < longest(seed) {
                let mut choices = walker.choices();
                if seed % 2 == 1 {
                    choices.iter_mut().for_each(|choice| choice.1 = 1.0);
                }
                let period = 1 + seed / 4 % 3;
                if seed % 4 == 3
                    && word.len() > period + seed / 8
                    && let again = (word[word.len() - period], 1.0)
                    && choices.contains(&again)
                {
                    choices = vec![again];
                }
                let Some((label, _)) = draw(&choices, &mut dice) else { break };
                walker.step(label, self.control)?;
                word.push(label);
                if word.len() >= next_trial && self.is_suspect(word.len(), &walker.vector) {
                    if self.is_witness(&word)? {
                        return Ok(Some(word));
                    }
                    next_trial = word.len() * 3 / 2;
                }
            }
            if walker.work > WORK && seed >= 3 {
                break;
            }
        }
        Ok(None)
    }

    /// Likely words in the units that the user chose, whose weights differ by far more than a
    /// reduction may change them. This holds however poorly the balancing went.
    fn among_likely(&self, count: usize) -> Found {
        let (model, split) = (self.model, self.split);
        let halves = model.finals.split_at(split as usize);
        let (exits, heaviest) = ([largest(halves.0), largest(halves.1)], largest(&model.weights));
        let mut walker = Walker::new(model);
        for seed in 0..count {
            let (mut dice, mut word, mut floor) = (Dice(seed as u64), Vec::new(), 0.0);
            walker.restart();
            while word.len() < length_of(seed + 6) && walker.work < WORK {
                let mut bounds = [0.0; 2];
                for &(state, entry) in &walker.vector {
                    let side = usize::from(state >= split);
                    bounds[side] += entry.size() * exits[side];
                }
                let ([a, b], bound) =
                    (outputs(model, &walker.vector, split), bounds[0] + bounds[1]);
                let gap = (a - b).size();
                if gap > GROSS * self.tolerance * bound.max(floor) {
                    let doubt = self.sensitivity.doubt(&word, self.control)?;
                    if gap > self.tolerance * doubt.relative {
                        return Ok(Some(word));
                    }
                    break;
                }
                let next = draw(&walker.choices(), &mut dice).filter(|_| !bounds.contains(&0.0));
                let (Some((label, mass)), exponent) = (next, walker.exponent) else { break };
                walker.step(label, self.control)?;
                word.push(label);
                let shift = walker.exponent - exponent;
                floor = (1e-3 * bound * heaviest).shifted(-shift);
                if walker.mass().shifted(shift) <= COLLAPSED * mass {
                    break;
                }
            }
        }
        Ok(None)
    }
}
