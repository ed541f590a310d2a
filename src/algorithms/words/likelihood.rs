//! What a probabilistic model says of one word, at any length: its log weight, and
//! how likely each state is at each position (forward and backward; Rabiner, "A tutorial on hidden
//! Markov models", 1989). Cost: O(m) for each letter.

use super::evaluate::{evaluate, evaluate_widely, labels_of, on_letters_for};

use crate::algorithms::distance::sums_to_exit;
use crate::algorithms::rewrite::with_letters;
use crate::automaton::{Automaton, LabelId, Transition};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::linear::floating::{Forward, Matrix, Trellis, solve_by_pivoting};
use crate::number::{Number, Wide};
use crate::text::Style;
use crate::weight::{
    Lighter, OrderedSum, Semiring, Structure, Value, Weight, Weightset, WideComplex,
};
use crate::{bail, invalid, refuse};

/// The real number that a weight stands for: itself, or for a cost or a score, its probability.
pub(super) fn as_odds(ws: &Weightset, weight: &Weight) -> Wide {
    let facts = ws.facts();
    match ws.to_number(weight) {
        _ if ws.is_zero(weight) => Wide::ZERO,
        number if facts.is_logarithmic => {
            let is_cost = facts.order.is_some_and(|order| order.lighter == Lighter::Lesser);
            Wide::exp(number.float().unwrap_or(f64::NAN) * if is_cost { -1.0 } else { 1.0 })
        }
        Number::Float(value) => Wide::new(value, 0),
        Number::Boolean(_) => Wide::new(1.0, 0),
        number => match number.float() {
            Ok(value) if value.is_normal() => Wide::new(value, 0),
            _ if ws.is_nonnegative(weight) => Wide::exp(number.ln_abs()),
            _ => -Wide::exp(number.ln_abs()),
        },
    }
}

/// The natural logarithm of [`as_odds`]. A cost is taken as it is, so that it loses no digit.
pub(super) fn log_odds(ws: &Weightset, weight: &Weight) -> f64 {
    let facts = ws.facts();
    let is_cost = facts.order.is_some_and(|order| order.lighter == Lighter::Lesser);
    match ws.to_number(weight).float() {
        Ok(number) if facts.is_logarithmic && !ws.is_zero(weight) => {
            if is_cost {
                -number
            } else {
                number
            }
        }
        _ => as_odds(ws, weight).ln_abs(),
    }
}

/// Refuses weights that are no real numbers. Returns whether those of paths add up.
pub(super) fn require_odds(ws: &Weightset, operation: &str) -> Result<bool> {
    let facts = ws.facts();
    if facts.order.is_none() && !facts.is_boolean() {
        refuse!(
            "{operation} needs weights that are probabilities or costs, as r, q, log and viterbi are, not {}",
            ws.name()
        );
    }
    Ok(facts.ordered_sum().is_some_and(|sum| sum != OrderedSum::IsLighterTerm))
}

fn trellis<'a>(automaton: &'a Automaton, control: &'a Control) -> Result<Trellis<'a>> {
    Trellis::new(automaton, &|weight| as_odds(automaton.weightset(), weight), control)
}

/// The weight of each word as a real number. Over `r` and `log` it neither underflows nor overflows.
fn odds_of_words(automaton: &Automaton, words: &[Label], control: &Control) -> Result<Vec<Wide>> {
    let ws = automaton.weightset();
    if ws.facts().structure == Structure::Floating {
        let weights = evaluate_widely(automaton, words, control)?;
        return Ok(weights.iter().map(|weight| WideComplex::of(weight)[0]).collect());
    }
    if ws.facts().sums_round
        && let Some(automaton) = &on_letters_for(automaton, words, control)?
    {
        let trellis = trellis(automaton, control)?;
        let weight = |word| {
            labels_of(automaton, word).map_or(Ok(Wide::ZERO), |labels| trellis.weight(&labels))
        };
        return control.map(words, weight);
    }

    Ok(evaluate(automaton, words, control)?.iter().map(|weight| as_odds(ws, weight)).collect())
}

/// The natural logarithm of the weight of each word.
pub fn log_weights(automaton: &Automaton, words: &[Label], control: &Control) -> Result<Vec<f64>> {
    require_odds(automaton.weightset(), "log_weights")?;
    let weights = odds_of_words(automaton, words, control)?;
    if let Some(index) = weights.iter().position(|weight| weight.is_negative()) {
        bail!(
            "word {index}, {}, has a negative weight, and so no logarithm; floor= makes a distribution of such a model",
            excerpt(&automaton.labelset().print_word(&words[index], Style::Text))
        );
    }
    Ok(weights.into_iter().map(Wide::ln_abs).collect())
}

/// For each state, what all that may follow it weighs, and whether words end by a choice of their own. They
/// do not in a model of a process, where the words of each length add up to the same.
fn weights_ahead(
    automaton: &Automaton,
    trellis: &Trellis,
    control: &Control,
) -> Result<(Vec<Wide>, bool)> {
    let ws = automaton.weightset();
    let odds = |weight| as_odds(ws, weight);
    let is_steady = |state| {
        let after = automaton
            .out(state)
            .iter()
            .map(|arc| odds(automaton.weight(arc.weight)) * trellis.finals[arc.target as usize]);
        let after = after.fold(Wide::ZERO, |sum, term| sum + term).nearest();
        let own = trellis.finals[state as usize].nearest();
        (after - own).abs() <= 1e-6 * own.abs()
    };
    if automaton.states().all(is_steady) {
        return Ok((trellis.finals.clone(), false));
    }
    if automaton.is_nonnegative() {
        return Ok((sums_to_exit(automaton, control)?.iter().map(odds).collect(), true));
    }
    // With signs, the sums over paths need not converge for the equations that they satisfy to have a solution.
    let states = automaton.state_count();
    let mut system = Matrix::zeros(states, states + 1, control)?;
    for state in automaton.states() {
        let row = system.row_mut(state as usize);
        for arc in automaton.out(state) {
            row[arc.target as usize] += odds(automaton.weight(arc.weight)).nearest();
        }
        row[states] = trellis.finals[state as usize].nearest();
    }
    let Some(sums) = solve_by_pivoting(system, control)? else {
        refuse!(
            "a floor needs the chance of each next letter, and the words of this model have no total weight"
        )
    };
    Ok((sums.into_iter().map(|sum| Wide::new(sum, 0)).collect(), true))
}

/// The log probability of each word, where at each step the chances of the next letter, and of the end, are
/// raised to at least `floor` times the uniform one, and then normalised.
pub fn floored_log_weights(
    automaton: &Automaton,
    words: &[Label],
    floor: f64,
    control: &Control,
) -> Result<Vec<f64>> {
    if !(0.0..=1.0).contains(&floor) {
        bail!(
            "the floor is a part of the uniform chance: it must lie between 0 and 1, not {floor}"
        );
    }
    let ws = automaton.weightset();
    if !require_odds(ws, "a floor")? {
        refuse!(
            "a floor needs weights that add up, as those of r, q and log do, not {}",
            ws.name()
        );
    }
    automaton.labelset().require_in_step("a floor")?;
    automaton.require_named_letters("a floor")?;
    let automaton = &with_letters(automaton, control)?;
    let trellis = trellis(automaton, control)?;
    let (ahead, may_end) = weights_ahead(automaton, &trellis, control)?;
    // For each state, what goes on by each label.
    let choices_of = |state| {
        let sum = |run: &[Transition]| {
            let terms = run
                .iter()
                .map(|arc| as_odds(ws, automaton.weight(arc.weight)) * ahead[arc.target as usize]);
            (run[0].label, terms.fold(Wide::ZERO, |sum, term| sum + term))
        };
        Vec::from_iter(automaton.runs(state).map(sum))
    };
    let choices = Vec::from_iter(automaton.states().map(choices_of));
    let end = automaton.labels().len();
    let outcomes = automaton.labelset().letter_count() + usize::from(may_end);
    let least = floor / outcomes as f64;

    // The chance of an outcome after `vector`. A letter that no transition has is `None`.
    let chance = |vector: &Forward, outcome: Option<usize>| {
        let mut scores = vec![Wide::ZERO; end + 1];
        for (state, entry) in vector.entries() {
            for &(label, weight) in &choices[state as usize] {
                scores[label.index()] = scores[label.index()] + entry * weight;
            }
            if may_end {
                scores[end] = scores[end] + entry * trellis.finals[state as usize];
            }
        }
        let total = scores.iter().fold(Wide::ZERO, |sum, &score| sum + score);
        if total.is_zero() {
            return if floor > 0.0 { 1.0 / outcomes as f64 } else { 0.0 };
        }
        let raised = |score: Wide| score.over(total).nearest().max(least);
        let present =
            Vec::from_iter(scores.iter().copied().filter(|score| !score.is_zero()).map(raised));
        let sum = present.iter().sum::<f64>() + least * (outcomes - present.len()) as f64;
        outcome.map_or(least, |index| raised(scores[index])) / sum
    };
    control.map(words, |word| {
        let is_known = |letter: &Letter| {
            letter
                .tapes()
                .iter()
                .zip(&automaton.labelset().tapes)
                .all(|(symbol, tape)| tape.contains(symbol))
        };
        if !word.0.iter().all(is_known) {
            return Ok(f64::NEG_INFINITY);
        }
        let mut vector = trellis.start();
        let mut logarithm = 0.0;
        for letter in &word.0 {
            let label = automaton.find_label(&letter.clone().into());
            logarithm += chance(&vector, label.map(LabelId::index)).ln();
            vector = label
                .map_or(Ok(Forward::Uneven(Vec::new())), |label| trellis.step(&vector, label))?;
        }
        Ok(logarithm + if may_end { chance(&vector, Some(end)).ln() } else { 0.0 })
    })
}

/// The labels of a word whose every letter has a transition, in an automaton where each reads one.
pub(super) fn labels_along(
    automaton: &Automaton,
    word: &Label,
    operation: &str,
) -> Result<Option<Vec<LabelId>>> {
    automaton.labelset().require_in_step(operation)?;
    automaton.require_letters(operation)?;
    if !automaton.is_nonnegative() {
        refuse!("{operation} needs weights that are not negative");
    }
    Ok(labels_of(automaton, word))
}

/// A row for each position of `word`, from before its first letter to after its last, with the part of its
/// weight that goes through each state there.
pub fn posteriors(automaton: &Automaton, word: &Label, control: &Control) -> Result<Vec<f64>> {
    let ws = automaton.weightset();
    if !require_odds(ws, "posteriors")? {
        refuse!(
            "posteriors needs weights that add up, as those of r, q and log do, not {}",
            ws.name()
        );
    }
    let no_path = || invalid!("this word has the weight zero, so its states have no posteriors");
    let labels = labels_along(automaton, word, "posteriors")?.ok_or_else(no_path)?;
    let states = automaton.state_count();
    control.check(Limit::MatrixEntries, (6 * states).saturating_mul(labels.len() + 1))?;
    let mirror = &automaton.transpose(control)?;
    let backwards = Vec::from_iter(labels.iter().rev().copied());
    // The labels of a transpose are those of its operand, in the same order.
    let passes =
        control.map([(automaton, &labels), (mirror, &backwards)], |(automaton, labels)| {
            let trellis = trellis(automaton, control)?;
            let mut vectors = vec![trellis.start()];
            for &label in labels {
                vectors.push(trellis.step(&vectors[vectors.len() - 1], label)?);
            }
            Ok(vectors)
        })?;
    let mut rows = vec![0.0; states * (labels.len() + 1)];
    for ((row, before), after) in
        rows.chunks_mut(states.max(1)).zip(&passes[0]).zip(passes[1].iter().rev())
    {
        control.tick(states)?;
        fill_with_products(row, before, after);
        let total: f64 = row.iter().sum();
        if total == 0.0 {
            return Err(no_path());
        }
        row.iter_mut().for_each(|entry| *entry /= total);
    }
    if states == 0 { Err(no_path()) } else { Ok(rows) }
}

/// The products of the entries of two vectors, up to a common factor.
fn fill_with_products(row: &mut [f64], before: &Forward, after: &Forward) {
    if let (
        Forward::Even { entries: left, least: a, .. },
        Forward::Even { entries: right, least: b, .. },
    ) = (before, after)
        && a + b > i64::from(f64::MIN_EXP)
    {
        for ((product, x), y) in row.iter_mut().zip(left).zip(right) {
            *product = x * y;
        }
        return;
    }
    let after = after.entries();
    let product = |(state, entry): (u32, Wide)| {
        let place = after.binary_search_by_key(&state, |other| other.0).ok()?;
        Some((state, entry * after[place].1))
    };
    let products = Vec::from_iter(before.entries().into_iter().filter_map(product));
    let exponent = products.iter().map(|(_, product)| product.exponent()).max().unwrap_or(0);
    for (state, product) in products {
        row[state as usize] = product.shifted(-exponent).nearest();
    }
}
