//! Words drawn from a model, with their weights, to hold another model to.

use super::model::Model;
use super::scalar::{Scalar, largest};
use super::walk::{Dice, Walker, draw};
use crate::control::Control;
use crate::error::Result;

/// The weights read for all the words together, and the least for each.
const WORK: usize = 80_000_000;
const WORDS: usize = 40;
/// A vector this small beside the terms that made it has no digit worth comparing.
pub const COLLAPSED: f64 = 1e-9;

/// The length of the drawn word with this number. The first few are long; short ones try more
/// beginnings for their cost.
pub fn length_of(number: usize) -> usize {
    if number < 8 { 400 } else { 20 }
}

/// The weight of a prefix and the most that it could be, both over 2^`exponent`.
struct Prefix<S> {
    weight: S,
    bound: f64,
    exponent: i64,
}

struct Word<S> {
    labels: Vec<u32>,
    prefixes: Vec<Prefix<S>>,
}

/// Each letter is drawn in proportion to the forward vector that it leads to.
pub struct Sample<S>(Vec<Word<S>>);

/// Told a word, and its error in the unit of a [`Walker`] on the drawing model.
pub type Excuse<'a> = dyn Fn(&[u32], f64) -> Result<bool> + Sync + 'a;

impl<S: Scalar> Sample<S> {
    pub fn draw(model: &Model<S>, control: &Control) -> Result<Self> {
        let exit = largest(&model.finals);
        let word = |walker: &mut Walker<S>, seed: usize| {
            let (mut dice, start) = (Dice(seed as u64), walker.work);
            let mut word = Word { labels: Vec::new(), prefixes: Vec::new() };
            walker.restart();
            loop {
                let (weight, exponent) = (walker.output(), walker.exponent);
                word.prefixes.push(Prefix { weight, bound: walker.mass() * exit, exponent });
                let is_costly = walker.work - start > WORK / 2 && word.labels.len() >= 100;
                let next = draw(&walker.choices(), &mut dice);
                let Some((label, mass)) =
                    next.filter(|_| word.labels.len() < length_of(seed) && !is_costly)
                else {
                    break;
                };
                walker.step(label, control)?;
                if walker.mass().shifted(walker.exponent - exponent) <= COLLAPSED * mass {
                    break;
                }
                word.labels.push(label);
            }
            Ok((word, walker.work - start))
        };
        // The first two tell how many more there is time for. Small models need few.
        let mut words = control.map_with(0..2, || Walker::new(model), word)?;
        let count =
            (2 * WORK / (1 + words[0].1 + words[1].1)).min(WORDS).min(2 + model.arc_count());
        words.extend(control.map_with(2..count, || Walker::new(model), word)?);
        Ok(Sample(words.into_iter().map(|(word, _)| word).collect()))
    }

    /// Whether `other` gives each prefix its weight, within `allowed` times the most that it
    /// could weigh. A word is left at the first error that has an `excuse`.
    pub fn agrees_with(
        &self,
        other: &Model<S>,
        allowed: f64,
        excuse: &Excuse,
        control: &Control,
    ) -> Result<bool> {
        let agrees = |walker: &mut Walker<S>, word: &Word<S>| {
            walker.restart();
            for (length, prefix) in word.prefixes.iter().enumerate() {
                if length > 0 {
                    walker.step(word.labels[length - 1], control)?;
                }
                let weight = walker.output().shifted(walker.exponent - prefix.exponent);
                let error = (weight - prefix.weight).size();
                if error.is_nan() || error > allowed * prefix.bound {
                    return excuse(&word.labels[..length], error);
                }
            }
            Ok(true)
        };
        Ok(!control.map_with(&self.0, || Walker::new(other), agrees)?.contains(&false))
    }
}
