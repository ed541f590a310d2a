//! The total weight of the words of each length, and its generating function.
//!
//! With all its letters made one, an automaton gives each length that total. The totals of an
//! automaton of n states follow a linear recurrence of order n, which their first 2 n determine.
//! Cost: O(m) operations for each length.

use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_deterministic, trim};
use crate::algorithms::minimize::minimize;
use crate::algorithms::reduce::clear_denominators;
use crate::algorithms::rewrite::{realtime, trim_realtime};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Alphabet, Label, Labelset, Letter};
use crate::limits::Limit;
use crate::linear::{Multiplier, recurrence};
use crate::number::{Integer, Rational};
use crate::refuse;
use crate::weight::{Integers, Rationals, Semiring, Value, Weight, Weightset};

/// The same series on letters; a language becomes the series over `z` that gives its words 1.
pub(super) fn counting_series(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step(operation)?;
    automaton.require_named_letters(operation)?;
    let mut series = trim_realtime(automaton, control)?;
    if !series.weightset().is_boolean() {
        return Ok(series);
    }
    // Paths are counted, so each word must have only one.
    if !is_deterministic(&series) {
        series = determinize(&series, control)?;
    }
    series.support(Weightset::new(Integers), control)
}

/// For each length below `count`, the sum of the weights of the words, and their weightset.
pub fn weights_by_length(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<(Weightset, Vec<Weight>)> {
    control.check(Limit::ExpressionSize, count)?;
    let series =
        on_one_letter(&counting_series(automaton, "weights_by_length", control)?, control)?;
    Ok((series.weightset().clone(), first_terms(&series, count, control)?))
}

/// The numerator and the denominator of the sum of those weights times powers of a variable.
pub fn generating_function(automaton: &Automaton, control: &Control) -> Result<[Vec<Rational>; 2]> {
    let series =
        on_one_letter(&counting_series(automaton, "generating_function", control)?, control)?;
    if !series.weightset().facts().is_rational() {
        refuse!(
            "generating_function is exact, so it needs b, z or q, not {}: automaton(context) converts",
            series.weightset().name()
        );
    }
    rational_function(&minimize(&series, control)?, control)
}

/// The automaton on one letter that gives each length the sum of the weights of its words.
pub(super) fn on_one_letter(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let letter = Letter::symbol("x");
    let labelset = Labelset::letters_over(vec![Alphabet::closed([letter.clone()])]);
    let label = Label::from_iter([letter]);
    let series = realtime(automaton, control)?.map_labels(labelset, &|_| label.clone(), control)?;
    trim(&series, control)
}

/// The weights of the first `count` words of an automaton on one letter.
fn first_terms(series: &Automaton, count: usize, control: &Control) -> Result<Vec<Weight>> {
    let mut multiplier = Multiplier::new(series.untyped(), control);
    let mut vector = series.initial().to_vec();
    let mut terms = Vec::new();
    for _ in 0..count {
        control.tick(8)?;
        let term = series.output(&vector);
        series.weightset().check(&term, &control.limits)?;
        terms.push(term);
        vector = multiplier.by_all(&vector)?.pop().map(|(_, product)| product).unwrap_or_default();
    }
    Ok(terms)
}

/// The generating function of an automaton on one letter over `z` or `q`.
pub(super) fn rational_function(
    series: &Automaton,
    control: &Control,
) -> Result<[Vec<Rational>; 2]> {
    let series = series.with_weightset(&Weightset::new(Rationals), control)?;
    // Every weight is now `scale` times too large, so the word of length n by scale^(n + 2).
    let (series, scale) = clear_denominators(&series, control)?;
    let terms = first_terms(&series, 2 * series.state_count(), control)?;
    let terms = Vec::from_iter(terms.iter().map(|term| Integer::of(term).clone()));
    let unscaled = |polynomial: Vec<Integer>, mut power: Integer| -> Result<Vec<Rational>> {
        let mut coefficients = Vec::new();
        for coefficient in &polynomial {
            coefficients.push(Rational::new(coefficient, &power));
            power = &power * &scale;
            control.tick(power.bits())?;
        }
        Ok(coefficients)
    };
    let [numerator, denominator] = recurrence::generating_function(&terms, control)?;
    Ok([unscaled(numerator, &scale * &scale)?, unscaled(denominator, Integer::ONE)?])
}
