//! The sums over all the words of a length, out to the time scale of the slowest mode.
//!
//! They are the powers of one matrix, the sum of those of the labels, between the initial and the final
//! vector. The first are taken one by one. Unless the vector has by then died out, blown up or settled,
//! the length is doubled again and again, by steps of a power of the matrix that is squared until it catches
//! up with the length. So a chain that lives for 2^k steps costs at most k products.

use super::balance::balance;
use super::matrix::{Matrix, Right};
use super::model::Model;
use super::scalar::{Scalar, add_scaled, exponent_of, largest, norm, total};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::random::Generator;

/// The lengths that are taken one by one. A power of two.
const FIRST_LENGTHS: u64 = 256;
/// Past 2^40 letters, rounding errors could decide whether the powers vanish.
const LONGEST: u64 = 1 << 40;
/// A vector that has shrunk or grown by this much since its peak or its start has outlived its modes.
const LIFETIME: f64 = 1e-12;
/// A larger model is not squared, and gets this many products of a weight instead. It bounds the time,
/// and so the lengths that are seen.
const MOST_SQUARED_STATES: usize = 2000;
const MOST_STEPPING_WORK: u64 = 500_000_000;
/// The letters of a model this small are also repeated alone, the first few of them.
const MOST_STATES_FOR_LETTERS: usize = 200;
const MOST_LETTERS: u32 = 16;
/// Weights are moved by this much to see how far the sums follow.
const SHAKE: f64 = 1e-13;

/// How far two weights may be apart.
#[derive(Clone, Copy)]
pub struct Slack {
    /// As a part of the most that they could be.
    pub of_bound: f64,
    /// As what a change of each weight of a model by this part of itself does to them.
    pub of_weights: f64,
    /// Whether both models count in those two, or only the first.
    pub is_mutual: bool,
}

/// Two models differ on the sum of the words of a `length`, or just below it, on these `labels`.
pub struct LongDifference {
    labels: Vec<u32>,
    length: u64,
}

/// What the words of one length add up to.
#[derive(Clone, Copy)]
struct Term<S> {
    length: u64,
    weight: S,
    /// The 1-norm of the vector, times the largest final weight.
    bound: f64,
    /// The sum over the shorter words, and the like sum of absolute values.
    sum: S,
    sum_bound: f64,
}

fn dot<S: Scalar>(left: &[S], right: &[S]) -> S {
    left.iter().zip(right).fold(S::ZERO, |sum, (&x, &y)| sum + x * y)
}

/// The matrix of a [`Pencil`], raised to a power of two.
struct Power<S> {
    matrix: Matrix<S>,
    exponent: u64,
}

impl<S: Scalar> Power<S> {
    fn square_up_to(&mut self, exponent: u64, control: &Control) -> Result<()> {
        while self.exponent < exponent {
            self.matrix = self.matrix.times(&self.matrix, Right::Plain, control)?;
            self.exponent *= 2;
        }
        Ok(())
    }

    /// Some `rows`, one after the other, after `length` letters: a multiple of the exponent.
    fn applied(&self, rows: Vec<S>, length: u64, control: &Control) -> Result<Vec<S>> {
        let mut rows = Matrix { entries: rows, width: self.matrix.width };
        for _ in 0..length / self.exponent {
            rows = rows.times(&self.matrix, Right::Plain, control)?;
        }
        Ok(rows.entries)
    }
}

/// The sum of the matrices of some labels, times a factor.
struct Pencil<'a, S> {
    model: &'a Model<S>,
    labels: &'a [u32],
    factor: f64,
}

impl<S: Scalar> Pencil<'_, S> {
    fn step(&self, vector: &[S], control: &Control) -> Result<Vec<S>> {
        let mut product = vec![S::ZERO; vector.len()];
        control.tick(self.model.arc_count() / 4)?;
        for run in &self.model.runs {
            let entry = vector[run.source as usize];
            if entry != S::ZERO && self.labels.binary_search(&run.label).is_ok() {
                self.model.add_run(&mut product, entry * self.factor, run);
            }
        }
        Ok(product)
    }

    fn dense(&self, control: &Control) -> Result<Matrix<S>> {
        let states = self.model.states();
        let mut matrix = Matrix::zeros(states, states, control)?;
        for run in
            self.model.runs.iter().filter(|run| self.labels.binary_search(&run.label).is_ok())
        {
            self.model.add_run(matrix.row_mut(run.source as usize), S::ONE * self.factor, run);
        }
        Ok(matrix)
    }

    fn first_power(&self, control: &Control) -> Result<Power<S>> {
        Ok(Power { matrix: self.dense(control)?, exponent: 1 })
    }

    /// The terms at the first lengths and then at the powers of two, up to the length `until` if it is
    /// given, and else for as long as the vector lives. Also whether the vector ended by blowing up.
    fn terms(
        &self,
        until: Option<u64>,
        may_square: bool,
        control: &Control,
    ) -> Result<(Vec<Term<S>>, bool)> {
        let model = self.model;
        let exit = largest(&model.finals);
        let mut vector = model.initial.clone();
        let mut sum = vec![S::ZERO; vector.len()];
        // The sum of several dense matrices is read faster than they are.
        let is_summed = may_square && self.labels.len() > 1 && model.is_dense();
        let mut power = is_summed.then(|| self.first_power(control)).transpose()?;
        let mut terms = Vec::<Term<S>>::new();
        let mut length = 0;
        let mut peak = 0.0f64;
        let mut sum_bound = 0.0f64;
        let mut earlier = Vec::new();
        let start = total(&vector, S::size);
        loop {
            let mass = total(&vector, S::size);
            peak = peak.max(mass);
            let so_far = dot(&sum, &model.finals);
            sum_bound = sum_bound.max(so_far.size());
            if length <= FIRST_LENGTHS || length.is_power_of_two() {
                let weight = dot(&vector, &model.finals);
                terms.push(Term { length, weight, bound: mass * exit, sum: so_far, sum_bound });
            }
            let has_blown_up = mass.is_nan() || mass * LIFETIME > start;
            let is_over = until.map_or_else(
                || {
                    has_blown_up
                        || mass <= LIFETIME * peak
                        || (length.is_power_of_two() && has_settled(&vector, &earlier))
                },
                |last| length >= last,
            );
            let is_spent = !may_square
                && length * (model.arc_count() + vector.len()) as u64 > MOST_STEPPING_WORK;
            if is_over || is_spent || length >= LONGEST {
                return Ok((terms, has_blown_up));
            }
            if length.is_power_of_two() {
                earlier.clone_from(&vector);
            }
            if length < FIRST_LENGTHS || !may_square {
                sum_bound += dot(&vector, &model.finals).size();
                add_scaled(&mut sum, S::ONE, &vector);
                vector = match &power {
                    Some(first) => first.applied(vector, 1, control)?,
                    None => self.step(&vector, control)?,
                };
                length += 1;
                continue;
            }
            let mut raised = power.take().map_or_else(|| self.first_power(control), Ok)?;
            // Most vectors die soon, and a squaring of hundreds of states costs as much as dozens of steps.
            raised.square_up_to(length.min(4 * raised.exponent), control)?;
            let rows = raised.applied([&vector[..], &sum].concat(), length, control)?;
            let (later, later_sum) = rows.split_at(vector.len());
            vector.copy_from_slice(later);
            add_scaled(&mut sum, S::ONE, later_sum);
            power = Some(raised);
            length *= 2;
        }
    }
}

/// Whether two vectors are equal but for rounding.
fn has_settled<S: Scalar>(vector: &[S], earlier: &[S]) -> bool {
    !earlier.is_empty()
        && vector.iter().zip(earlier).all(|(&x, &y)| (x - y).size() <= 1e-13 * x.size())
}

fn shaken<S: Scalar>(model: &Model<S>) -> Model<S> {
    let mut generator = Generator::new(0);
    let mut copy = model.clone();
    for weight in copy.weights.iter_mut().chain(&mut copy.initial).chain(&mut copy.finals) {
        *weight = *weight * (1.0 + SHAKE * (2.0 * generator.fraction() - 1.0));
    }
    copy
}

/// For each term, how far its weight and its sum move, at most, for each unit of relative change in
/// the weights of the model. One shaken copy may move little by chance, so no later term counts as steadier.
fn sensitivities<S: Scalar>(
    pencil: &Pencil<S>,
    terms: &[Term<S>],
    may_square: bool,
    control: &Control,
) -> Result<Vec<[f64; 2]>> {
    let model = &shaken(pencil.model);
    let until = terms.last().map(|term| term.length);
    let (moved, _) = Pencil { model, ..*pencil }.terms(until, may_square, control)?;
    let mut worst = [0.0f64; 2];
    let of_term = |(term, other): (&Term<S>, &Term<S>)| {
        worst[0] = worst[0].max((term.weight - other.weight).size() / term.bound);
        worst[1] = worst[1].max((term.sum - other.sum).size() / term.sum_bound);
        // The changes of a real model need not be at random: they may all push one way.
        let steps = (term.length + 2) as f64;
        [
            4.0 * worst[0] * term.bound / SHAKE + steps * term.weight.size(),
            4.0 * worst[1] * term.sum_bound / SHAKE + steps * term.sum.size(),
        ]
    };
    Ok(terms.iter().zip(&moved).map(of_term).collect())
}

/// The first length at which the two pencils differ, and whether the first blows up.
fn compare<S: Scalar>(
    pencils: &[Pencil<S>; 2],
    slack: Slack,
    control: &Control,
) -> Result<(Option<u64>, bool)> {
    let may_square = pencils.iter().all(|pencil| pencil.model.states() <= MOST_SQUARED_STATES);
    let (first, has_blown_up) = pencils[0].terms(None, may_square, control)?;
    let (second, _) =
        pencils[1].terms(first.last().map(|term| term.length), may_square, control)?;
    let mutual = f64::from(u8::from(slack.is_mutual));
    let gaps = |(a, b): (&Term<S>, &Term<S>)| {
        let excess = |gap: S, bound: f64| {
            if gap.size() <= slack.of_bound * bound { 0.0 } else { gap.size() }
        };
        [
            excess(a.weight - b.weight, a.bound + mutual * b.bound),
            // The weight of a word shows a difference sooner, and equivalence must name one.
            if slack.is_mutual { 0.0 } else { excess(a.sum - b.sum, a.sum_bound) },
        ]
    };
    // Words of the first lengths were drawn, with a finer measure of their doubt.
    let long = |term: &&Term<S>| {
        term.length >= FIRST_LENGTHS || term.length == first[first.len() - 1].length
    };
    let skipped = first.iter().take_while(|term| !long(term)).count();
    let mut gaps = Vec::from_iter(first.iter().zip(&second).map(gaps));
    if first[first.len() - 1].length < FIRST_LENGTHS {
        gaps.iter_mut().for_each(|gap| gap[0] = 0.0);
    }
    if gaps.iter().skip(skipped).all(|gap| *gap == [0.0; 2]) {
        return Ok((None, has_blown_up));
    }
    let mut doubts = sensitivities(&pencils[0], &first, may_square, control)?;
    if slack.is_mutual {
        for (doubt, more) in
            doubts.iter_mut().zip(sensitivities(&pencils[1], &second, may_square, control)?)
        {
            doubt[0] += more[0];
        }
    }
    let is_unexplained = |&index: &usize| {
        (0..2).any(|part| {
            let gap = gaps[index][part];
            doubts[index][part].is_finite()
                && (gap.is_nan() || gap > slack.of_weights * doubts[index][part])
        })
    };
    let index = (skipped..gaps.len().min(doubts.len())).find(is_unexplained);
    Ok((index.map(|index| first[index].length), has_blown_up))
}

/// Compares the sums over the long words of all labels; where those blow up, their means; and in a
/// small model the powers of each letter.
pub fn long_difference<S: Scalar>(
    models: [&Model<S>; 2],
    slack: Slack,
    control: &Control,
) -> Result<Option<LongDifference>> {
    let mut used = Vec::from_iter(models.iter().flat_map(|model| &model.runs).map(|run| run.label));
    used.sort_unstable();
    used.dedup();
    let mut trials = vec![(used.clone(), 1.0)];
    if used.len() > 1 && models[0].states() <= MOST_STATES_FOR_LETTERS {
        trials.extend(used.iter().take(MOST_LETTERS as usize).map(|&label| (vec![label], 1.0)));
    }
    // The life of a vector is that of the first model, so each gets its turn to be first.
    let orders = [models, [models[1], models[0]]];
    while let Some((labels, factor)) = trials.pop() {
        for models in orders.iter().take(if slack.is_mutual { 2 } else { 1 }) {
            let pencils = models.map(|model| Pencil { model, labels: &labels, factor });
            let (length, has_blown_up) = compare(&pencils, slack, control)?;
            if let Some(length) = length {
                return Ok(Some(LongDifference { labels, length }));
            }
            let mean = (labels.clone(), 1.0 / labels.len() as f64);
            if has_blown_up && factor == 1.0 && labels.len() > 1 && !trials.contains(&mean) {
                trials.push(mean);
            }
        }
    }
    Ok(None)
}

/// One of the words of a sum that differs. Each letter is the one after which the sums over the rest
/// differ the most, relative to their size: so if no weight is negative, the gap never narrows.
pub fn word_of_length<S: Scalar>(
    models: [&Model<S>; 2],
    difference: &LongDifference,
    control: &Control,
) -> Result<Vec<u32>> {
    let LongDifference { labels, length } = difference;
    let length = usize::try_from(*length).unwrap_or(usize::MAX);
    control.check(Limit::ExpressionSize, length)?;
    if let [only] = labels[..] {
        return Ok(vec![only; length]);
    }
    let both = &models[0].beside(models[1], control)?;
    let split = models[0].states();
    control.check(Limit::MatrixEntries, 4 * length * both.states())?;
    let normalised = |mut vector: Vec<S>| {
        let shift = -exponent_of(largest(&vector));
        vector.iter_mut().for_each(|entry| *entry = entry.shifted(shift));
        vector
    };
    let mirror = Pencil { model: &both.transposed(control)?, labels, factor: 1.0 };
    let mut rests = vec![normalised(both.finals.clone())];
    for shorter in 1..length {
        rests.push(normalised(mirror.step(&rests[shorter - 1], control)?));
    }
    let mut vector = both.initial.clone();
    let mut word = Vec::new();
    for rest in rests.iter().rev().take(length) {
        let mut candidates = Vec::new();
        for label in labels {
            let next =
                Pencil { model: both, labels: &[*label], factor: 1.0 }.step(&vector, control)?;
            let [a, b] = [dot(&next[..split], rest), dot(&next[split..], &rest[split..])];
            candidates.push(((a - b).size(), a.size() + b.size(), *label, next));
        }
        // A letter of little weight may differ by rounding alone.
        let floor = 1e-6 * candidates.iter().map(|candidate| candidate.1).sum::<f64>();
        let gap = |candidate: &(f64, f64, u32, Vec<S>)| candidate.0 / candidate.1.max(floor);
        let Some((_, _, label, next)) =
            candidates.into_iter().max_by(|a, b| gap(a).total_cmp(&gap(b)))
        else {
            break;
        };
        word.push(label);
        vector = normalised(next);
    }
    Ok(word)
}

/// The limit of the sums over the words of length at most n, if the powers of the matrix tend to zero.
/// `model` has one label at most.
pub fn sum_by_length<S: Scalar>(model: &Model<S>, control: &Control) -> Result<Option<S>> {
    let states = model.states();
    if states == 0 {
        return Ok(Some(S::ZERO));
    }
    let (model, mut scales) = balance(model, control)?;
    let [.., entering, leaving] = scales.labels[..] else { return Ok(None) };
    // The states keep their units, and the label gets its own back.
    scales.states.fill(0);
    scales.labels[model.labels..].fill(0);
    let model = &scales.undo(model);
    let labels = &Vec::from_iter(0..model.labels as u32);
    let mut power = Pencil { model, labels, factor: 1.0 }.dense(control)?;
    // With `power` the m-th power, `sum` is the initial vector times the first m.
    let mut sum = Matrix { entries: model.initial.clone(), width: states };
    for _ in 0..=LONGEST.ilog2() {
        let size = norm(&power.entries);
        if size < 1e-30 {
            return Ok(Some(dot(&sum.entries, &model.finals).shifted(-entering - leaving)));
        }
        if !size.is_finite() {
            break;
        }
        sum.add_product(1.0, &sum.clone(), &power, Right::Plain, control)?;
        power = power.times(&power, Right::Plain, control)?;
    }
    Ok(None)
}
