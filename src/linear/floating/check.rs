//! The one check that two models agree: of a reduction, of a certificate, and of `is_equivalent`.
//!
//! Linear algebra only proposes words. One is a witness when its two weights, evaluated directly, differ
//! by more than a small change of the weights of the models can explain. The proposals are the words
//! that span the reachable vectors, drawn words, and the sums over longer words of `powers.rs`.

use std::collections::VecDeque;

use super::balance::balance;
use super::doubt::{Doubt, Sensitivity};
use super::echelon::{Echelon, entries_of, largest_entry};
use super::model::Model;
use super::powers::{LongDifference, Slack, long_difference};
use super::scalar::{Scalar, exponent_of, largest};
use super::walk::{Walker, draw, outputs};
use crate::automaton::{NONE, StateId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::random::Generator;

/// No tolerance is finer than what evaluating a word can resolve.
const FINEST: f64 = 1e-13;
/// Two weights that both stand clear of rounding may differ by this many tolerances a letter.
const GROSS: f64 = 1e5;
/// A vector this small beside the terms that made it has no digit worth comparing.
const COLLAPSED: f64 = 1e-9;
/// The weights read for each kind of drawn words, some tens of milliseconds' work.
const WORK: usize = 40_000_000;
/// In a dense model of more states, every weight counts in every word, and a few words are enough.
const BULKY_STATES: usize = 200;
/// With fewer transitions, a search takes about as long as starting a thread. It changes only speed.
const LEAST_SHARED_ARCS: usize = 500;

/// What two models are held to.
#[derive(Clone, Copy)]
pub enum Standard {
    /// They differ if a change of each weight by this tolerance cannot make them agree.
    Equivalence(f64),
    /// The second stands for the first: it must also give likely words their weights, within ten times
    /// this tolerance of the most that they could weigh, unless rounding alone moves them as much.
    Reduction(f64),
}

/// How two models were seen to differ.
pub enum Difference {
    /// On a word, by the numbers of its labels.
    Word(Vec<u32>),
    /// On a sum over long words.
    Sum(LongDifference),
}

/// The first difference found.
pub fn difference<S: Scalar>(
    left: &Model<S>,
    right: &Model<S>,
    standard: Standard,
    control: &Control,
) -> Result<Option<Difference>> {
    let (Standard::Equivalence(tolerance) | Standard::Reduction(tolerance)) = standard;
    let tolerance = tolerance.max(FINEST);
    let is_reduction = matches!(standard, Standard::Reduction(_));
    let slack = if is_reduction {
        Slack { of_bound: 10.0 * tolerance, of_weights: 1e-5 * tolerance, is_mutual: false }
    } else {
        Slack { of_bound: GROSS * tolerance, of_weights: tolerance, is_mutual: true }
    };
    let given = &left.beside(right, control)?;
    let split = left.states() as StateId;

    let is_bulky = is_reduction && left.is_dense() && left.states() > BULKY_STATES;
    let in_balanced_units = || {
        if is_bulky {
            return Ok(None);
        }
        let balanced = &balance(given, control)?.0;
        let search = Search::new(balanced, split, tolerance, control);
        search.among_basis_words()?.map_or_else(|| search.among_drawn(), |word| Ok(Some(word)))
    };
    let in_given_units = || Search::new(given, split, tolerance, control).among_likely(left, slack);
    let word = if is_reduction && !is_bulky && given.arc_count() >= LEAST_SHARED_ARCS {
        // A reduction mostly passes both searches, so neither runs in vain.
        let searches: [&(dyn Fn() -> Found + Sync); 2] = [&in_balanced_units, &in_given_units];
        control.map(searches, |search| search())?.into_iter().flatten().next()
    } else {
        in_balanced_units()?.map_or_else(in_given_units, |word| Ok(Some(word)))?
    };
    if let Some(word) = word {
        return Ok(Some(Difference::Word(word)));
    }
    // A sum is no sample, so it needs no margin below what is promised.
    let slack = Slack { of_bound: slack.of_bound.max(100.0 * tolerance), ..slack };
    Ok(long_difference([left, right], slack, control)?.map(Difference::Sum))
}

/// The length of the drawn word with this number. The first few are long; short ones try more
/// beginnings for their cost.
fn length_of(number: usize) -> usize {
    if number < 8 { 400 } else { 20 }
}

/// A search on two models side by side.
struct Search<'a, S> {
    model: &'a Model<S>,
    /// The first state of the second.
    split: StateId,
    sensitivity: Sensitivity<'a, S>,
    tolerance: f64,
    control: &'a Control,
}

type Found = Result<Option<Vec<u32>>>;

impl<'a, S: Scalar> Search<'a, S> {
    fn new(model: &'a Model<S>, split: StateId, tolerance: f64, control: &'a Control) -> Self {
        Search { model, split, sensitivity: Sensitivity::new(model, split), tolerance, control }
    }

    /// Whether these weights of a word of `length` letters differ, given the `doubt` on them.
    fn differ(&self, length: usize, doubt: &Doubt<S>) -> bool {
        let Doubt { weights: [a, b], relative, absolute } = *doubt;
        let gap = (a - b).size();
        let compounded = self.tolerance * (length + 2) as f64 * a.size().max(b.size());
        let are_clear = a.size().min(b.size()) > 10.0 * self.tolerance * relative.min(absolute);
        gap > compounded
            && gap > FINEST / 10.0 * relative
            && (gap > self.tolerance * absolute || (are_clear && gap > GROSS * compounded))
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
        let Search { model, control, .. } = *self;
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

    /// A difference may start below the tolerance, and grow along a word. Words are drawn in turn by
    /// their weights, evenly, and by repeating a short pattern; the first may go through every state.
    fn among_drawn(&self) -> Found {
        let mut walker = Walker::new(self.model);
        for number in 0..(4 + self.model.arc_count()).min(32) {
            let mut generator = Generator::new(number as u64);
            let mut word = Vec::new();
            let mut next_trial = 0;
            let through_all = if number == 0 { self.model.states().min(4000) } else { 0 };
            walker.restart();
            while word.len() < length_of(number).max(through_all) {
                let mut choices = walker.choices();
                if number % 2 == 1 {
                    choices = choices.into_iter().map(|(label, _)| (label, 1.0)).collect();
                }
                let period = 1 + number / 4 % 3;
                if number % 4 == 3
                    && word.len() > period + number / 8
                    && let again = (word[word.len() - period], 1.0)
                    && choices.contains(&again)
                {
                    choices = vec![again];
                }
                let Some((label, _)) = draw(&choices, &mut generator) else { break };
                walker.step(label, self.control)?;
                word.push(label);
                if word.len() >= next_trial && self.is_suspect(word.len(), &walker.vector) {
                    if self.is_witness(&word)? {
                        return Ok(Some(word));
                    }
                    next_trial = word.len() * 3 / 2;
                }
            }
            if walker.work > WORK && number >= 3 {
                break;
            }
        }
        Ok(None)
    }

    /// Words drawn by the forward vectors of the `first` model, in the units that the user chose. This
    /// holds however poorly the balancing went.
    fn among_likely(&self, first: &Model<S>, slack: Slack) -> Found {
        let heaviest = largest(&self.model.weights);
        let search = |number| {
            let mut walker = Walker::new(self.model);
            let word = self.along_likely(number, &mut walker, first, heaviest, slack)?;
            Ok((word, walker.work))
        };
        let mut work = 0;
        // In pairs, however many threads there are, so that the words do not depend on them.
        for number in (0..(2 + self.model.arc_count()).min(40)).step_by(2) {
            let outcomes = if self.model.arc_count() < LEAST_SHARED_ARCS {
                vec![search(number)?, search(number + 1)?]
            } else {
                self.control.map([number, number + 1], search)?
            };
            work += outcomes[0].1 + outcomes[1].1;
            let word = outcomes.into_iter().find_map(|(word, _)| word);
            if word.is_some() || work > WORK {
                return Ok(word);
            }
        }
        Ok(None)
    }

    /// The first prefix that is a witness, of the likely word with this `number`. No weight is above `heaviest`.
    fn along_likely(
        &self,
        number: usize,
        walker: &mut Walker<S>,
        first: &Model<S>,
        heaviest: f64,
        slack: Slack,
    ) -> Found {
        let Search { model, split, control, .. } = *self;
        let (first_finals, second_finals) = model.finals.split_at(split as usize);
        let exits =
            [largest(first_finals), if slack.is_mutual { largest(second_finals) } else { 0.0 }];
        let mut guide = Walker::new(first);
        let mut generator = Generator::new(number as u64);
        let mut word = Vec::new();
        // What one step may leave of an error in the last, where a word suddenly becomes unlikely.
        let mut inherited = 0.0;
        walker.restart();
        while word.len() < length_of(number) && (word.len() < 100 || walker.work < WORK) {
            let mut bounds = [0.0; 2];
            for &(state, entry) in &walker.vector {
                let side = usize::from(state >= split);
                bounds[side] += entry.size() * exits[side];
            }
            let bound = bounds[0] + bounds[1];
            let [a, b] = outputs(model, &walker.vector, split);
            let gap = (a - b).size();
            if gap.is_nan() || gap > slack.of_bound * bound.max(inherited) {
                let doubt = if slack.is_mutual {
                    self.sensitivity.doubt(&word, control)?.relative
                } else {
                    let own = Sensitivity::new(first, 0).doubt_with_exponent(&word, control)?;
                    own.0.relative.shifted(own.1 - walker.exponent)
                };
                if gap <= slack.of_weights * doubt {
                    break;
                }
                return Ok(Some(word));
            }
            guide.vector.clear();
            guide.vector.extend(walker.vector.iter().filter(|entry| entry.0 < split));
            let Some((label, mass)) = draw(&guide.choices(), &mut generator) else { break };
            let exponent = walker.exponent;
            walker.step(label, control)?;
            word.push(label);
            let shift = walker.exponent - exponent;
            if slack.is_mutual {
                inherited = (1e-3 * bound * heaviest).shifted(-shift);
            }
            let left: f64 = walker.vector.iter().filter(|x| x.0 < split).map(|x| x.1.size()).sum();
            if left.shifted(shift) <= COLLAPSED * mass {
                break;
            }
        }
        Ok(None)
    }
}
