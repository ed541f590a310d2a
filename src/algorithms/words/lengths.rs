//! The weights of all the words of each length, and their sum.

use crate::algorithms::determinize::determinize;
use crate::algorithms::distance::total_weight;
use crate::algorithms::graph::{is_deterministic, trim};
use crate::algorithms::minimize::{Algorithm, minimize};
use crate::algorithms::reduce::{Options, Side, clear_denominators, reduce};
use crate::algorithms::rewrite::realtime;
use crate::automaton::{Automaton, Typed};
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::label::{Alphabet, Label, Labelset, Letter};
use crate::limits::Limit;
use crate::linear::floating::{Model, Scalar, sum_by_length};
use crate::linear::{Multiplier, recurrence};
use crate::number::{Integer, Number, Rational};
use crate::weight::{Integers, Rationals, Semiring, Structure, Value, Weight, Weightset};
use crate::{invalid, on_doubles, refuse};

/// Up to this many states, squaring a matrix costs less than eliminating them might.
const DENSE_STATES: usize = 1000;

/// The sum of the weights of all words. Where weights have signs, it is the limit of the sums
/// over the words of length at most n.
pub fn weight_series(automaton: &Automaton, control: &Control) -> Result<Weight> {
    let ((automaton, _), ws) = (trim(automaton, false, control)?, automaton.weightset());
    let structure = ws.facts().structure;
    let may_cancel =
        matches!(structure, Structure::Integers | Structure::Rationals | Structure::Floating)
            && automaton.weights().any(|weight| ws.absolute(weight) != *weight);
    let is_dense = (32..=DENSE_STATES).contains(&automaton.state_count())
        && automaton.arcs().len() > 8 * automaton.state_count();
    if !(may_cancel && structure == Structure::Floating && is_dense) {
        match total_weight(&automaton, control) {
            Err(error) if error.kind() == ErrorKind::NoStar && may_cancel => {}
            sum => return sum,
        }
    }
    let series = by_length(&automaton, control)?;
    let limit = match structure {
        Structure::Floating => on_doubles!(ws, rounded_limit(&series, control))?,
        _ => {
            exact_limit(&series, control)?.map(|sum| ws.convert(&Number::Exact(sum))).transpose()?
        }
    };
    let limit = limit.ok_or_else(|| {
        invalid!("the sum over all words does not exist: those up to a length do not converge")
    })?;
    ws.check(&limit, &control.limits).map(|()| limit)
}

/// The same series on letters; a language becomes the series over `z` that gives its words 1.
pub(super) fn counted(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step(operation)?;
    let (series, _) = trim(&realtime(automaton, control)?, false, control)?;
    if !series.weightset().is_boolean() {
        return Ok(series);
    }
    let series =
        if is_deterministic(&series) { series } else { determinize(&series, false, control)?.0 };
    series.support(Weightset::new(Integers), control)
}

/// For each length below `count`, the sum of the weights of the words, and their weightset.
pub fn weights_by_length(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<(Weightset, Vec<Weight>)> {
    control.check(Limit::ExpressionSize, count)?;
    let series = by_length(&counted(automaton, "weights_by_length", control)?, control)?;
    Ok((series.weightset().clone(), terms(series.untyped(), count, control)?))
}

/// The numerator and the denominator of the sum of those weights times powers of a variable.
pub fn generating_function(automaton: &Automaton, control: &Control) -> Result<[Vec<Rational>; 2]> {
    let series = by_length(&counted(automaton, "generating_function", control)?, control)?;
    if !matches!(series.weightset().facts().structure, Structure::Integers | Structure::Rationals) {
        refuse!(
            "generating_function is exact, so it needs b, z or q, not {}: automaton(context) converts",
            series.weightset().name()
        );
    }
    fraction(&minimize(&series, Algorithm::Auto, false, control)?.0, control)
}

/// The automaton on one letter that gives each length the sum of the weights of its words.
fn by_length(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let letter = Letter::symbol("x");
    let labelset = Labelset::letters_over(vec![Alphabet::closed([letter.clone()])]);
    let label = Label::from_iter([letter]);
    let series = realtime(automaton, control)?.map_labels(labelset, &|_| label.clone(), control)?;
    Ok(trim(&series, false, control)?.0)
}

fn rounded_limit<S: Scalar>(series: &Automaton, control: &Control) -> Result<Option<Weight>> {
    let sum = |series| sum_by_length(&Model::<S>::of(series, control)?, control);
    if let Some(limit) = sum(series)? {
        return Ok(Some(limit.weight()));
    }
    // What diverges may be a part that cancels.
    let (reduced, _) = reduce(series, &[Side::Right, Side::Left], Options::default(), control)?;
    Ok(sum(&reduced)?.map(S::weight))
}

/// The weights of the first `count` words of an automaton on one letter.
fn terms<S: Semiring>(series: Typed<S>, count: usize, control: &Control) -> Result<Vec<S::Weight>> {
    let (mut vector, mut multiplier) = (series.initial(), Multiplier::new(series, control));
    let term = |_| {
        let output = series.output(&vector);
        vector = multiplier.by_all(&vector)?.pop().unwrap_or_default().1;
        control.tick(8)?;
        series.ws.check(&output, &control.limits).map(|()| output)
    };
    (0..count).map(term).collect()
}

/// The generating function of an automaton on one letter over `z` or `q`.
fn fraction(series: &Automaton, control: &Control) -> Result<[Vec<Rational>; 2]> {
    let rationals = Weightset::new(Rationals);
    let import = |weight: &Weight| rationals.import(series.weightset(), weight, &control.limits);
    let series = series.map_weights(rationals.clone(), &import, control)?;
    // Every weight is `scale` times too large, so the word of length n by scale^(n + 2).
    let (series, scale) = clear_denominators(&series, control)?;
    let terms = terms(series.untyped(), 2 * series.state_count(), control)?;
    let terms = Vec::from_iter(terms.iter().map(|term| Integer::of(term).clone()));
    let unscaled = |polynomial: Vec<Integer>, mut power: Integer| {
        let coefficient = |coefficient: &Integer| {
            let fraction = Rational::new(coefficient, &power);
            power = &power * &scale;
            control.tick(power.bits()).map(|()| fraction)
        };
        polynomial.iter().map(coefficient).collect::<Result<_>>()
    };
    let [numerator, denominator] = recurrence::generating_function(&terms, control)?;
    Ok([unscaled(numerator, &scale * &scale)?, unscaled(denominator, Integer::ONE)?])
}

fn exact_limit(series: &Automaton, control: &Control) -> Result<Option<Rational>> {
    let [numerator, denominator] = fraction(series, control)?;
    let at_one = |polynomial: &[Rational]| polynomial.iter().fold(Rational::ZERO, |a, b| &a + b);
    let converges = recurrence::has_roots_outside_disc(&denominator, control)?;
    Ok(converges.then(|| &at_one(&numerator) * &at_one(&denominator).inverse()))
}
