//! Floating-point automata as exact ones, so that sums do not depend on the order of their terms.

use crate::automaton::{Automaton, Builder, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::invalid;
use crate::label::Letter;
use crate::number::{Integer, Number, Quaternion, Rational};
use crate::weight::{
    Addition, Integers, Quaternions, Rationals, Semiring, Value, Weight, Weightset,
};

/// An automaton with the same congruences, whose sums are exact. A double becomes the fraction
/// that it is, and a complex number a quaternion.
pub(super) fn exact(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let value = |weight: &Weight| ws.to_number(weight).complex();
    let fraction =
        |x: f64| Rational::from_f64(x).ok_or_else(|| invalid!("{x} is not a finite weight"));
    match ws.addition() {
        Addition::Rounded if automaton.weights().all(|w| value(w).is_ok_and(|z| z.im == 0.0)) => {
            let embed = |weight: &Weight| fraction(value(weight)?.re).map(Value::wrap);
            automaton.map_weights(Weightset::new(Rationals), &embed, control)
        }
        Addition::Rounded => {
            let embed = |weight: &Weight| {
                let (re, im) = (fraction(value(weight)?.re)?, fraction(value(weight)?.im)?);
                Ok(Quaternion([re, im, Rational::ZERO, Rational::ZERO]).wrap())
            };
            automaton.map_weights(Weightset::new(Quaternions::default()), &embed, control)
        }
        Addition::Exponential => counted(automaton, control),
        _ => Ok(automaton.clone()),
    }
}

/// The way back from [`exact`] to the doubles of `weightset`.
pub(super) fn rounded(
    exact: &Automaton,
    weightset: &Weightset,
    control: &Control,
) -> Result<Automaton> {
    let round = |weight: &Weight| {
        let (re, im) = match exact.weightset().to_number(weight) {
            Number::Quaternion(Quaternion([re, im, ..])) => (re, im),
            real => (real.exact()?, Rational::ZERO),
        };
        weightset.weight_of(&Number::Complex(num_complex::Complex64::new(re.to_f64(), im.to_f64())))
    };
    exact.map_weights(weightset.clone(), &round, control)
}

/// Each pair of a label and a weight as a letter, and the transitions counted.
///
/// Exponentials of distinct rationals are linearly independent (Lindemann), so two exact sums
/// are equal just when they have each term equally often.
fn counted(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let mut builder = Builder::new(Weightset::new(Integers), automaton.labelset().clone(), control);
    builder.add_states(automaton.state_count())?;
    let mut weights = Interner::default();
    for (state, weight) in automaton.finals() {
        builder.add_final(state, &Integer::from(i64::from(weights.intern(weight)) + 1).wrap())?;
    }
    for (source, arc) in automaton.transitions() {
        let label = builder.label(
            &Letter::symbol(&format!(
                "{} {}",
                arc.label.0,
                weights.intern(automaton.weight(arc.weight))
            ))
            .into(),
        );
        builder.link(source, label, WeightId::ONE, arc.target)?;
    }
    builder.finish()
}
