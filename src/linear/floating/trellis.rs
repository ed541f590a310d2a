//! The forward vectors of one word, at any length: the scaled forward pass of hidden Markov models.
//!
//! A vector is held as doubles with one exponent while its entries are near enough to each other that
//! no product can underflow. Otherwise each entry has an exponent of its own. So a state that is
//! 10^400 times less likely than another is still there when the other dies.

use smallvec::{SmallVec, smallvec};

use super::kernel::widened;
use super::scalar::{Scalar, exponent_of};
use super::strips::Strips;
use crate::automaton::{Automaton, LabelId, StateId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::number::Wide;
use crate::weight::Weight;

/// The exponents of an entry and of a weight may add up to this much, either way, and leave a margin for sums.
const SAFE_EXPONENT: i64 = 960;
/// The matrices are dense if at least one entry in so many is a transition. It changes only speed.
const DENSE_FILL: usize = 16;

/// A vector on the states.
#[derive(Clone)]
pub enum Forward {
    /// The entries over 2^`exponent`, of which the largest is about 1 and the least 2^`least`.
    Even {
        /// One for each state.
        entries: SmallVec<[f64; 12]>,
        /// That of the whole.
        exponent: i64,
        /// That of the least entry that is not zero.
        least: i64,
    },
    /// The entries that are not zero.
    Uneven(Vector<Wide>),
}

impl Forward {
    /// The entries that are not zero.
    pub fn entries(&self) -> Vector<Wide> {
        match self {
            Forward::Uneven(entries) => entries.clone(),
            Forward::Even { entries, exponent, .. } => {
                let present = (0..).zip(entries).filter(|(_, entry)| **entry != 0.0);
                present.map(|(state, &entry)| (state, Wide::new(entry, *exponent))).collect()
            }
        }
    }

    /// The product by a `column`, which has an entry for each state.
    pub fn dot(&self, column: &[Wide]) -> Wide {
        self.entries()
            .iter()
            .fold(Wide::ZERO, |sum, &(state, entry)| sum + entry * column[state as usize])
    }
}

/// The matrix of a label, and the greatest absolute exponent in it.
struct Dense {
    entries: Strips,
    spread: i64,
}

/// An automaton on letters, with real weights.
pub struct Trellis<'a> {
    automaton: &'a Automaton,
    weights: Vec<Wide>,
    initial: Vector<Wide>,
    /// For each state.
    pub finals: Vec<Wide>,
    /// For each label, or none at all.
    dense: Vec<Dense>,
    control: &'a Control,
}

impl<'a> Trellis<'a> {
    /// `number` gives the real number that a weight stands for.
    pub fn new(
        automaton: &'a Automaton,
        number: &dyn Fn(&Weight) -> Wide,
        control: &'a Control,
    ) -> Result<Self> {
        let weights = Vec::from_iter(automaton.weight_table().iter().map(number));
        let initial =
            automaton.initial().iter().map(|(state, weight)| (*state, number(weight))).collect();
        let finals =
            automaton.states().map(|state| weights[automaton.final_id(state).index()]).collect();
        let states = automaton.state_count();
        let mut dense = Vec::new();
        if (states * states).saturating_mul(automaton.labels().len())
            <= DENSE_FILL * automaton.arcs().len()
        {
            control.tick(automaton.arcs().len())?;
            dense.resize_with(automaton.labels().len(), || Dense {
                entries: Strips::filled(states, 0.0),
                spread: 0,
            });
            for (source, arc) in automaton.transitions() {
                let weight = weights[arc.weight.index()];
                let matrix = &mut dense[arc.label.index()];
                matrix.entries[[source, arc.target]] = weight.nearest();
                matrix.spread = matrix.spread.max(weight.exponent().abs());
            }
        }
        Ok(Trellis { automaton, weights, initial, finals, dense, control })
    }

    /// The initial vector.
    pub fn start(&self) -> Forward {
        self.evened(self.initial.clone())
    }

    /// `entries` in the even form, if that is of use and holds them.
    fn evened(&self, entries: Vector<Wide>) -> Forward {
        let exponents = || entries.iter().map(|(_, entry)| entry.exponent());
        let exponent = exponents().max().unwrap_or(0);
        let least = exponents().min().unwrap_or(0) - exponent;
        if self.dense.is_empty() || least < -SAFE_EXPONENT {
            return Forward::Uneven(entries);
        }
        let mut even = smallvec![0.0; self.automaton.state_count()];
        for (state, entry) in entries {
            even[state as usize] = entry.shifted(-exponent).nearest();
        }
        Forward::Even { entries: even, exponent, least }
    }

    /// `vector` times the matrix of `label`.
    pub fn step(&self, vector: &Forward, label: LabelId) -> Result<Forward> {
        if let Forward::Even { entries, exponent, least } = vector
            && let matrix = &self.dense[label.index()]
            && matrix.spread - least <= SAFE_EXPONENT
        {
            self.control.tick(entries.len() * entries.len() / 8)?;
            return Ok(widened(
                #[inline(always)]
                || dense_product(entries, &matrix.entries, *exponent),
            ));
        }
        let entries = vector.entries();
        let terms = entries.iter().flat_map(|&(state, entry)| {
            let arcs = self.automaton.out_by(state, label).iter();
            arcs.map(move |arc| (arc.target, entry * self.weights[arc.weight.index()]))
        });
        let mut sums: Vector<Wide>;
        if 8 * entries.len() > self.automaton.state_count() {
            sums = self.automaton.states().map(|state| (state, Wide::ZERO)).collect();
            for (target, term) in terms {
                sums[target as usize].1 = sums[target as usize].1 + term;
            }
        } else {
            sums = terms.collect();
            crate::collections::sort_by_number(&mut sums, |term| term.0);
            sums.dedup_by(|next, kept| {
                if next.0 == kept.0 {
                    kept.1 = kept.1 + next.1;
                }
                next.0 == kept.0
            });
        }
        self.control.tick(16 * (entries.len() + sums.len()))?;
        sums.retain(|(_, sum): &(StateId, Wide)| !sum.is_zero());
        Ok(self.evened(sums))
    }

    /// The weight of the word with these `labels`.
    pub fn weight(&self, labels: &[LabelId]) -> Result<Wide> {
        let mut vector = self.start();
        for &label in labels {
            vector = self.step(&vector, label)?;
        }
        Ok(vector.dot(&self.finals))
    }
}

#[inline(always)]
fn dense_product(vector: &[f64], matrix: &Strips, exponent: i64) -> Forward {
    let mut entries = smallvec![0.0; vector.len()];
    matrix.fold_columns(vector, &mut entries, 0.0, |sum, entry, weight| sum + entry * weight);
    // The bits of a double without its sign are in the order of its size. Less one, zero comes last.
    let sizes = || entries.iter().map(|entry: &f64| entry.abs().to_bits());
    let shift = exponent_of(f64::from_bits(sizes().max().unwrap_or(0)));
    let smallest = sizes().map(|bits| bits.wrapping_sub(1)).min().unwrap_or(0).wrapping_add(1);
    let least = exponent_of(f64::from_bits(smallest)) - shift;
    if least < -SAFE_EXPONENT {
        return Forward::Uneven(Forward::Even { entries, exponent, least }.entries());
    }
    let scale = 1.0.shifted(-shift);
    for entry in entries.iter_mut() {
        *entry *= scale;
    }
    Forward::Even { entries, exponent: exponent + shift, least }
}
