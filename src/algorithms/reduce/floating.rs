//! Reduction of doubles: a result is returned only once it has been checked against the input.
//!
//! Too many states is a judgement, and a wrong weight is a bug. So the methods are tried from the
//! boldest to the most careful, and the last resort is the trim input.

use super::{Options, Side};
use crate::algorithms::graph::certified_trim;
use crate::automaton::{Automaton, Names, Vector};
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::linear::Certified;
use crate::linear::floating::{
    Effort, Method, Model, Restricted, Sample, Scalar, Scales, Units, balance, is_rounding_error,
    restrict_to_reachable, witness,
};
use crate::linear::{Conjugacy, SparseMatrix, common_labels};
use crate::weight::Semiring;
use crate::{bail, on_doubles};

const DEFAULT_TOLERANCE: f64 = 1e-10;
/// Below this, a tolerance would take the rounding of one product for a new direction.
const FINEST_TOLERANCE: f64 = 1e-15;
/// The drawn words may be off by this many tolerances: a tenth of what is promised of all.
const ALLOWED_ERROR: f64 = 10.0;
/// Numbers of states: too few for errors to grow; few enough to try everything; too many for
/// dense matrices to be worth a try.
const TINY: usize = 10;
const SMALL: usize = 200;
const LARGE: usize = 4000;

fn tolerance_of(options: Options) -> Result<f64> {
    let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    if !(0.0..1.0).contains(&tolerance) {
        bail!("the tolerance is relative: it must be at least 0 and below 1, not {tolerance}");
    }
    Ok(tolerance.max(FINEST_TOLERANCE))
}

pub(super) fn reduce(
    automaton: &Automaton,
    sides: &[Side],
    options: Options,
    control: &Control,
) -> Result<Certified> {
    let tolerance = tolerance_of(options)?;
    let (useful, mut steps) = trimmed(automaton, options.certify, control)?;
    let (result, passes) = on_doubles!(
        automaton.weightset(),
        checked(&useful, sides, tolerance, options.certify, control)
    )?;
    steps.extend(passes);
    let (result, last) = trimmed(&result, options.certify, control)?;
    steps.extend(last);
    Ok((result, steps))
}

/// The useful part, with no step if that is everything.
fn trimmed(automaton: &Automaton, certify: bool, control: &Control) -> Result<Certified> {
    let (useful, mut steps) = certified_trim(automaton, certify, control)?;
    steps.retain(|step| step.source.state_count() != step.target.state_count());
    Ok((useful.with_names(Names::Numbers), steps))
}

/// One pass that removed states. `basis` is in the units of the balanced models.
struct Step<S> {
    side: Side,
    basis: Vec<Vector<S>>,
    model: Model<S>,
    scales: Scales,
    noise: f64,
}

fn passes<S: Scalar>(
    balanced: &(Model<S>, Scales),
    sides: &[Side],
    method: Method,
    control: &Control,
) -> Result<Vec<Step<S>>> {
    let mut steps: Vec<Step<S>> = Vec::new();
    for &side in sides {
        let (model, scales) =
            steps.last().map_or((&balanced.0, &balanced.1), |last| (&last.model, &last.scales));
        let earlier_noise = steps.last().map(|last| last.noise);
        let restricted = match side {
            Side::Left => {
                control.stage("reduce, left pass", "basis vectors");
                restrict_to_reachable(model, method, earlier_noise, control)?
            }
            Side::Right => {
                control.stage("reduce, right pass", "basis vectors");
                restrict_to_reachable(&model.transposed(control)?, method, earlier_noise, control)?
            }
        };
        let Some(Restricted { model, pivots, basis, noise }) = restricted else { continue };
        let states = match pivots {
            Some(pivots) => pivots.iter().map(|&state| scales.states[state as usize]).collect(),
            None => vec![0; model.states()],
        };
        let scales = Scales { states, labels: scales.labels.clone() };
        let model = if side == Side::Right { model.transposed(control)? } else { model };
        steps.push(Step {
            side,
            basis,
            model,
            scales,
            noise: noise.max(earlier_noise.unwrap_or(0.0)),
        });
    }
    Ok(steps)
}

type Attempt = (Units, Vec<Side>, Method);

/// The attempts, in rounds. Those of one round are all made, and checked from the smallest result
/// up: where rounding errors grow, which of them sees the rank is a matter of luck.
fn rounds(sides: &[Side], tolerance: f64, states: usize, is_bulky: bool) -> Vec<Vec<Attempt>> {
    use Units::{Balanced, Given, States};
    let bold =
        Method { tolerance, blames_rounding: true, starts_sparse: true, keeps_states: !is_bulky };
    let plain = Method { blames_rounding: false, ..bold };
    let dense = |method| Method { starts_sparse: false, keeps_states: false, ..method };
    let tight = Method { tolerance: (tolerance / 1e4).max(FINEST_TOLERANCE), ..plain };
    let (forward, backward) = (|| sides.to_vec(), || Vec::from_iter(sides.iter().rev().copied()));
    let mut rounds = vec![
        vec![(Balanced, forward(), bold)],
        vec![
            (Balanced, backward(), bold),
            (Balanced, forward(), dense(bold)),
            (Balanced, backward(), dense(bold)),
            (Given, forward(), dense(bold)),
        ],
        vec![
            (Balanced, forward(), dense(plain)),
            (States, forward(), plain),
            (Given, forward(), dense(plain)),
        ],
        vec![(Balanced, forward(), tight)],
    ];
    if sides.len() > 1 {
        rounds.push(sides.iter().map(|&side| (Balanced, vec![side], plain)).collect());
    }
    for round in &mut rounds {
        round.retain(|(.., method)| method.starts_sparse || states <= LARGE);
    }
    rounds
}

/// Holds results to the input.
struct Check<'a, S> {
    input: &'a Model<S>,
    sample: Option<Sample<S>>,
    tolerance: f64,
    is_bulky: bool,
    control: &'a Control,
}

impl<S: Scalar> Check<'_, S> {
    fn accepts(&mut self, steps: &[Step<S>]) -> Result<bool> {
        let Check { input, tolerance, control, .. } = *self;
        let Some(last) = steps.last() else { return Ok(false) };
        control.stage("reduce, checking", "basis vectors");
        let result = last.scales.undo(last.model.clone());
        let sample = match &mut self.sample {
            Some(known) => known,
            unknown => unknown.insert(Sample::draw(input, control)?),
        };
        let witness = || match self.is_bulky {
            true if last.noise < tolerance => Ok(None),
            true => witness(input, &result, tolerance / 4.0, Effort::Glance, control),
            false => witness(input, &result, tolerance, Effort::Full, control),
        };
        // What a change of basis hid may grow faster than the rest, until the input's own weights
        // are rounding errors. Those are not worth a state.
        let is_rounding =
            |word: &[u32], error| is_rounding_error(input, word, error, 1e-15, control);
        Ok(result.is_finite()
            && sample.agrees_with(&result, ALLOWED_ERROR * tolerance, &is_rounding, control)?
            && witness()?.is_none())
    }
}

fn checked<S: Scalar>(
    automaton: &Automaton,
    sides: &[Side],
    tolerance: f64,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let input = &Model::<S>::of(automaton, control)?;
    let is_bulky = input.is_dense() && input.states() > SMALL;
    let allowed = tolerance.max(DEFAULT_TOLERANCE);
    let mut check = Check { input, sample: None, tolerance: allowed, is_bulky, control };
    let size = |steps: &[Step<S>]| steps.last().map_or(input.states(), |last| last.model.states());
    let (mut models, mut candidates) = ([None, None, None], Vec::new());
    for (number, round) in rounds(sides, tolerance, input.states(), is_bulky).iter().enumerate() {
        for (units, sides, method) in round {
            let balanced = match &mut models[*units as usize] {
                Some(known) => known,
                unknown => unknown.insert(balance(input, *units, control)?),
            };
            candidates.push((passes(balanced, sides, *method, control)?, balanced.1.clone()));
        }
        if let (0, [(steps, _)]) = (number, &candidates[..]) {
            let is_noisy = steps.iter().any(|step| step.noise > tolerance / 100.0);
            let is_complete = steps.len() == sides.len();
            // A second opinion is cheap on a small model, and needed after a noisy pass.
            if (TINY..=SMALL).contains(&input.states()) || (is_noisy && !is_complete) {
                continue;
            }
        }
        let is_irreducible = candidates.iter().all(|(steps, _)| steps.is_empty());
        sort_by(&mut candidates, |a, b| size(&a.0).cmp(&size(&b.0)));
        for (steps, scales) in candidates.drain(..) {
            match steps.last() {
                Some(_) if !check.accepts(&steps)? => {}
                Some(_) if certify => return certificate(automaton, &scales, &steps, control),
                Some(last) => {
                    let result = last.scales.undo(last.model.clone());
                    return Ok((result.automaton(automaton, control)?, Vec::new()));
                }
                None => {}
            }
        }
        if is_irreducible && number <= 1 {
            break;
        }
    }
    let unchanged = |_| Conjugacy {
        source: automaton.clone(),
        target: automaton.clone(),
        matrix: SparseMatrix::identity(automaton.state_count(), &automaton.weightset().one()),
    };
    Ok((automaton.clone(), sides.iter().filter(|_| certify).map(unchanged).collect()))
}

fn certificate<S: Scalar>(
    automaton: &Automaton,
    scales: &Scales,
    steps: &[Step<S>],
    control: &Control,
) -> Result<Certified> {
    let (mut current, mut old, mut conjugacies) = (automaton.clone(), scales, Vec::new());
    for Step { side, basis, model, scales, .. } in steps {
        let result = scales.undo(model.clone()).automaton(automaton, control)?;
        let sign = if *side == Side::Left { 1 } else { -1 };
        let row = |(row, exponent): (&Vector<S>, &i64)| {
            let unscaled = |&(column, entry): &(u32, S)| {
                (column, entry.shifted(sign * (exponent - old.states[column as usize])))
            };
            let entries = row.iter().map(unscaled).filter(|entry| entry.1 != S::ZERO);
            let row = Vec::from_iter(entries.map(|(column, entry)| (column, entry.weight())));
            let check = |(_, weight): &_| automaton.weightset().check(weight, &control.limits);
            row.iter().try_for_each(check).map(|()| row)
        };
        let rows = basis.iter().zip(&scales.states).map(row).collect::<Result<_>>()?;
        let matrix = SparseMatrix { rows, columns: current.state_count() };
        let before = std::mem::replace(&mut current, result.clone());
        conjugacies.push(match side {
            Side::Left => Conjugacy { source: result, target: before, matrix },
            Side::Right => {
                Conjugacy { source: before, target: result, matrix: matrix.transposed() }
            }
        });
        old = scales;
    }
    Ok((current, conjugacies))
}

/// A word whose weights in two automata over doubles differ by more than the tolerance explains.
pub fn differing_word(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    fn search<S: Scalar>(
        pair: [&Automaton; 2],
        tolerance: f64,
        control: &Control,
    ) -> Result<Option<Label>> {
        let (labels, [mine, theirs]) = common_labels(pair[0], pair[1]);
        let left = Model::<S>::relabelled(pair[0], &mine, control)?;
        let right = Model::relabelled(pair[1], &theirs, control)?;
        let word = witness(&left, &right, tolerance, Effort::Full, control)?;
        Ok(word.map(|word| word.iter().flat_map(|&x| labels[x as usize].0.clone()).collect()))
    }
    control.stage("comparing", "basis vectors");
    on_doubles!(left.weightset(), search([left, right], tolerance_of(options)?, control))
}
