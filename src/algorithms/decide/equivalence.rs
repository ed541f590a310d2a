//! Equivalence, with a shortest word on which two series differ. The facts of the weightset choose
//! the method:
//!
//! | weights | method |
//! | --- | --- |
//! | Boolean | merging subsets, then antichains |
//! | a ring | linear algebra on the difference (Schützenberger; Tzeng) |
//! | costs and best paths | a search on pairs of paths, once both are unambiguous |
//! | a finite ring | the reachable vectors of the difference |
//! | tuples | each component apart |
//!
//! Where none of them applies, `sufficient.rs` may still settle it.

use super::by_sufficient_conditions;
use super::inclusion::comparable;
use super::language_equivalence::separating_word;
use super::unambiguous_equivalence::{unambiguous, word_of_unequal_weights};
use crate::algorithms::combine::{disjoint_union, negate};
use crate::algorithms::graph::{is_deterministic, trim};
use crate::algorithms::minimize::{Algorithm, min_quotient};
use crate::algorithms::reduce::{Options, dfao, differing_word, is_zero, nonzero_word};
use crate::algorithms::search::are_within;
use crate::algorithms::words::{evaluate, shortest};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::label::Label;
use crate::refuse;
use crate::weight::{Booleans, Numbers, Semiring, Structure, Weightset};

/// What the roundings along thousands of letters do to a weight. It decides between a witness and a refusal.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
enum Procedure {
    Languages,
    ExactDifference,
    RoundedDifference,
    FiniteDifference,
    PairsOfPaths,
    ByComponents,
}

fn procedure_for(ws: &Weightset) -> Result<Procedure> {
    let facts = ws.facts();
    Ok(if facts.is_boolean() {
        Procedure::Languages
    } else if !ws.factors().is_empty() {
        Procedure::ByComponents
    } else if facts.is_exact_ring() {
        Procedure::ExactDifference
    } else if facts.structure == Structure::Floating {
        Procedure::RoundedDifference
    } else if facts.numbers == Numbers::Residues {
        Procedure::FiniteDifference
    } else if facts.is_positive() && facts.products_commute && facts.order.is_some() {
        Procedure::PairsOfPaths
    } else {
        refuse!(
            "equivalence cannot be decided over {}, which is neither a division ring, z, nor ordered, \
             and these two are not bisimilar",
            ws.name()
        )
    })
}

/// Whether the two give every word the same weight.
pub fn is_equivalent(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<bool> {
    // That a difference is not zero is known much sooner than a shortest word that shows it.
    if procedure_for(left.weightset()) == Ok(Procedure::ExactDifference) {
        return is_zero(&subtract(left, right, control)?, options, control);
    }
    if procedure_for(left.weightset()) == Ok(Procedure::RoundedDifference) {
        let prepared = |automaton| comparable(automaton, "equivalence", control);
        return Ok(
            differing_word(&prepared(left)?, &prepared(right)?, options, false, control)?.is_none()
        );
    }
    Ok(distinguishing_word(left, right, options, control)?.is_none())
}

/// A shortest word on which the two series differ.
pub fn distinguishing_word(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    match by_procedure(left, right, options, control) {
        Err(refusal) if refusal.kind() == ErrorKind::MissingStructure => {
            by_sufficient_conditions(left, right, options, control)?.ok_or(refusal)
        }
        answer => answer,
    }
}

fn by_procedure(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let prepared = |automaton| comparable(automaton, "equivalence", control);
    match procedure_for(left.weightset())? {
        Procedure::Languages => separating_word(&prepared(left)?, &prepared(right)?, control),
        Procedure::ExactDifference => {
            nonzero_word(&subtract(left, right, control)?, options, control)
        }
        Procedure::RoundedDifference => {
            differing_word(&prepared(left)?, &prepared(right)?, options, true, control)
        }
        Procedure::FiniteDifference => {
            let outputs = dfao(&subtract(left, right, control)?, usize::MAX, options, control)?;
            Ok(shortest(&outputs, 1, usize::MAX, control)?.0.into_keys().next())
        }
        Procedure::PairsOfPaths => {
            by_pairs_of_paths([&prepared(left)?, &prepared(right)?], options.tolerance, control)
        }
        Procedure::ByComponents => {
            let mut words = Vec::new();
            for index in 0..left.weightset().factors().len() {
                let left = left.component(index, control)?;
                let right = right.component(index, control)?;
                words.extend(distinguishing_word(&left, &right, options, control)?);
            }
            Ok(words.into_iter().min())
        }
    }
}

/// For trim automata on letters.
fn by_pairs_of_paths(
    given: [&Automaton; 2],
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Option<Label>> {
    let left = unambiguous(given[0].clone(), "first", control)?;
    let right = unambiguous(given[1].clone(), "second", control)?;
    let in_both = word_of_unequal_weights(&left, &right, tolerance, control)?;
    let language = |automaton: &Automaton| automaton.support(Weightset::new(Booleans), control);
    let in_one = separating_word(&language(&left)?, &language(&right)?, control)?;

    // A determinization of doubles may end only because near vectors merge, and two such may drift apart.
    let ws = left.weightset();
    let may_drift = ws.facts().rounds() && !given.into_iter().all(|own| is_deterministic(own));
    if may_drift && let Some(word) = &in_both {
        let weight = |automaton| evaluate(automaton, std::slice::from_ref(word), control);
        let margin = tolerance.unwrap_or(ROUNDING).min(ROUNDING);
        if are_within(ws, &weight(given[0])?[0], &weight(given[1])?[0], margin) {
            if in_one.is_none() {
                refuse!(
                    "over {}, these automata determinize only up to rounding, and the word on which those two \
                     approximations differ has one weight in the automata themselves. A larger tolerance may settle it",
                    ws.name()
                );
            }
            return Ok(in_one);
        }
    }
    Ok(in_both.into_iter().chain(in_one).min())
}

/// An automaton for the series `left - right`, over a ring.
fn subtract(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    let left = comparable(left, "equivalence", control)?;
    let right = comparable(right, "equivalence", control)?;
    let difference = disjoint_union(&left, &negate(&right, control)?, control)?;
    // What the two have in common cancels, at far less cost than by linear algebra.
    let (merged, _) = min_quotient(&difference, Algorithm::Auto, false, control)?;
    trim(&merged, control)
}
