//! Reduction of doubles, by one method.
//!
//! 1. Steps that lose nothing: the useful part, its exact quotient, and balancing by powers of two.
//! 2. An orthogonal staircase for each side. Its result is the exact reduction of an automaton within the
//!    tolerance of the balanced one.
//! 3. A check against the input, on short words and on long ones. If it fails, the tolerance is tightened
//!    once; if it fails again, the result of the first step is returned, with a warning.
//!
//! Cost: O(k n^3) for k labels, and up to 40 squarings of an n by n matrix in the check.

use super::{Options, Side};
use crate::algorithms::graph::certified_trim;
use crate::algorithms::minimize::{Algorithm, min_quotient};
use crate::automaton::{Automaton, Names, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::Label;
use crate::linear::floating::{
    Difference, Model, Restricted, Scalar, Scales, Standard, balance, difference,
    restrict_sparsely, restrict_to_reachable, word_of_length,
};
use crate::linear::{Certified, Conjugacy, SparseMatrix, common_labels, dual};
use crate::weight::Semiring;
use crate::{bail, on_doubles};

const DEFAULT_TOLERANCE: f64 = 1e-10;
/// Below this, a tolerance would take the rounding of one product for a new direction.
const FINEST_TOLERANCE: f64 = 1e-15;
/// The second try has this part of the tolerance.
const TIGHTENING: f64 = 1e-4;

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
    let certify = options.certify;
    let mut result = automaton.clone();
    let mut steps = Vec::new();
    // A step that removes no state is left out.
    let mut apply = |step: &dyn Fn(&Automaton) -> Result<Certified>| -> Result<()> {
        let (smaller, conjugacies) = step(&result)?;
        if smaller.state_count() < result.state_count() {
            result = smaller;
            steps.extend(
                conjugacies
                    .into_iter()
                    .filter(|step| step.source.state_count() != step.target.state_count()),
            );
        }
        Ok(())
    };
    let trim = |automaton: &Automaton| certified_trim(automaton, certify, control);
    let quotient =
        |automaton: &Automaton| min_quotient(automaton, Algorithm::Auto, certify, control);
    apply(&trim)?;
    if !has_distinct_ends(automaton) {
        for side in sides {
            match side {
                Side::Right => apply(&quotient)?,
                Side::Left => apply(&|automaton| dual(automaton, control, &quotient))?,
            }
        }
        apply(&trim)?;
    }
    apply(&|useful| {
        on_doubles!(useful.weightset(), checked(useful, sides, tolerance, certify, control))
    })?;
    apply(&trim)?;
    if certify && steps.is_empty() {
        let matrix = SparseMatrix::identity(result.state_count(), &result.weightset().one());
        steps =
            vec![Conjugacy { source: result.clone(), target: result.clone(), matrix }; sides.len()];
    }
    Ok((result.with_names(Names::Numbers), steps))
}

/// Whether the initial weights all differ, and the final ones too, so that no two states can merge.
fn has_distinct_ends(automaton: &Automaton) -> bool {
    let is_distinct = |mut weights: Vec<&_>| {
        crate::collections::sort_by(&mut weights, Ord::cmp);
        weights.dedup();
        weights.len() == automaton.state_count()
    };
    is_distinct(automaton.initial().iter().map(|(_, weight)| weight).collect())
        && is_distinct(automaton.finals().map(|(_, weight)| weight).collect())
}

/// One pass that removed states. `basis` is in the units of the balanced models.
struct Step<S> {
    side: Side,
    basis: Vec<Vector<S>>,
    model: Model<S>,
    scales: Scales,
}

fn left_pass<S: Scalar>(
    model: &Model<S>,
    tolerance: f64,
    control: &Control,
) -> Result<Restricted<S>> {
    if !model.is_dense()
        && control.takes(FastPath::SparseStaircase)
        && let Some(restricted) = restrict_sparsely(model, tolerance, control)?
    {
        return Ok(restricted);
    }
    restrict_to_reachable(model, tolerance, control)
}

fn passes<S: Scalar>(
    balanced: &(Model<S>, Scales),
    sides: &[Side],
    tolerance: f64,
    control: &Control,
) -> Result<Vec<Step<S>>> {
    let mut steps: Vec<Step<S>> = Vec::new();
    for &side in sides {
        let (model, scales) =
            steps.last().map_or((&balanced.0, &balanced.1), |last| (&last.model, &last.scales));
        if model.states() == 0 {
            break;
        }
        let restricted = if side == Side::Left {
            control.stage("reduce, left pass", "basis vectors");
            left_pass(model, tolerance, control)?
        } else {
            control.stage("reduce, right pass", "basis vectors");
            left_pass(&model.transposed(control)?, tolerance, control)?
        };
        let Restricted::Part { model, pivots, basis } = restricted else { continue };
        let states = match pivots {
            Some(pivots) => pivots.iter().map(|&state| scales.states[state as usize]).collect(),
            None => vec![0; model.states()],
        };
        let scales = Scales { states, labels: scales.labels.clone() };
        let model = if side == Side::Right { model.transposed(control)? } else { model };
        steps.push(Step { side, basis, model, scales });
    }
    Ok(steps)
}

/// The second and the third step, on a trim automaton.
fn checked<S: Scalar>(
    automaton: &Automaton,
    sides: &[Side],
    tolerance: f64,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let input = &Model::<S>::of(automaton, control)?;
    let balanced = &balance(input, control)?;
    let standard = Standard::Reduction(tolerance.max(DEFAULT_TOLERANCE));
    let mut complaint = "";
    for tolerance in [tolerance, (tolerance * TIGHTENING).max(FINEST_TOLERANCE)] {
        let steps = passes(balanced, sides, tolerance, control)?;
        let Some(last) = steps.last() else { break };
        control.stage("reduce, checking", "basis vectors");
        let result = last.scales.undo(last.model.clone());
        complaint = if result.is_finite() {
            match difference(input, &result, standard, control)? {
                Some(Difference::Word(_)) => "changes the weight of a word",
                Some(Difference::Sum(_)) => "changes the sum over long words",
                None if !certify => return Ok((result.automaton(automaton, control)?, Vec::new())),
                None => {
                    let (result, conjugacies) =
                        certificate(automaton, &balanced.1, &steps, control)?;
                    let holds = conjugacies
                        .iter()
                        .map(|step| step.holds(control))
                        .collect::<Result<Vec<_>>>()?;
                    if !holds.contains(&false) {
                        return Ok((result, conjugacies));
                    }
                    "has no certificate that holds"
                }
            }
        } else {
            "has weights beyond the range of doubles"
        };
    }
    if !complaint.is_empty() {
        control.warn(format!(
            "these {} states may be more than the fewest: in doubles, the smaller automaton that was found {complaint}. \
             For an exact answer, convert first, with automaton(vcsn.Q)",
            automaton.state_count()
        ));
    }
    Ok((automaton.clone(), Vec::new()))
}

fn certificate<S: Scalar>(
    automaton: &Automaton,
    scales: &Scales,
    steps: &[Step<S>],
    control: &Control,
) -> Result<Certified> {
    let mut current = automaton.clone();
    let mut old = scales;
    let mut conjugacies = Vec::new();
    for Step { side, basis, model, scales } in steps {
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

/// A word whose weights in two automata over doubles differ by more than the tolerance explains. Unless it
/// `is_wanted`, a long one is not spelled out, and the empty word stands for it.
pub fn differing_word(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    is_wanted: bool,
    control: &Control,
) -> Result<Option<Label>> {
    fn search<S: Scalar>(
        pair: [&Automaton; 2],
        tolerance: f64,
        is_wanted: bool,
        control: &Control,
    ) -> Result<Option<Label>> {
        let (labels, [mine, theirs]) = common_labels(pair[0], pair[1]);
        let left = &Model::<S>::relabelled(pair[0], &mine, control)?;
        let right = &Model::relabelled(pair[1], &theirs, control)?;
        let word = match difference(left, right, Standard::Equivalence(tolerance), control)? {
            None => return Ok(None),
            Some(Difference::Word(word)) => word,
            Some(Difference::Sum(long)) if is_wanted => {
                word_of_length([left, right], &long, control)?
            }
            Some(Difference::Sum(_)) => Vec::new(),
        };
        Ok(Some(word.iter().flat_map(|&x| labels[x as usize].0.clone()).collect()))
    }
    control.stage("comparing", "basis vectors");
    on_doubles!(left.weightset(), search([left, right], tolerance_of(options)?, is_wanted, control))
}
