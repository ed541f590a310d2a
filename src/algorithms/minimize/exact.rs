//! Floating-point automata as exact ones, so that sums do not depend on the order of their terms.

use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::interner::Interner;
use crate::invalid;
use crate::label::Letter;
use crate::number::{Integer, Quaternion, Rational};
use crate::weight::{Addition, Integers, Quaternions, Rationals, Semiring};

/// An automaton with the same congruences as a given one.
pub(super) enum Exact {
    /// The given one is exact already.
    Same,
    /// Each double as the fraction that it is.
    Real(Automaton<Rationals>),
    Complex(Automaton<Quaternions>),
    /// Each pair of a label and a weight as a letter, and the transitions counted.
    Counted(Automaton<Integers>),
}

/// Evaluates `$body` with `$exact` bound to the exact form of an automaton.
macro_rules! on_exact {
    ($automaton:expr, $control:expr, $exact:ident => $body:expr) => {
        match &Exact::of($automaton, $control)? {
            Exact::Same => {
                let $exact = $automaton;
                $body
            }
            Exact::Real($exact) => $body,
            Exact::Complex($exact) => $body,
            Exact::Counted($exact) => $body,
        }
    };
}

pub(super) use on_exact;

impl Exact {
    pub fn of<S: Semiring>(automaton: &Automaton<S>, control: &Control) -> Result<Exact> {
        let value = |weight: &S::Weight| automaton.weightset().to_number(weight).complex();
        let fraction =
            |x: f64| Rational::from_f64(x).ok_or_else(|| invalid!("{x} is not a finite weight"));
        Ok(match S::ADDITION {
            Addition::Rounded
                if automaton.weights().all(|weight| value(weight).is_ok_and(|z| z.im == 0.0)) =>
            {
                Exact::Real(automaton.map_weights(
                    Rationals,
                    |weight| fraction(value(weight)?.re),
                    control,
                )?)
            }
            Addition::Rounded => {
                let embed = |weight: &S::Weight| {
                    Ok(Quaternion([
                        fraction(value(weight)?.re)?,
                        fraction(value(weight)?.im)?,
                        Rational::ZERO,
                        Rational::ZERO,
                    ]))
                };
                Exact::Complex(automaton.map_weights(Quaternions::default(), embed, control)?)
            }
            Addition::Exponential => Exact::Counted(counted(automaton, control)?),
            _ => Exact::Same,
        })
    }
}

/// Exponentials of distinct rationals are linearly independent (Lindemann), so two exact sums
/// are equal just when they have each term equally often.
fn counted<S: Semiring>(
    automaton: &Automaton<S>,
    control: &Control,
) -> Result<Automaton<Integers>> {
    let mut builder = Builder::new(Integers, automaton.labelset().clone(), control);
    builder.add_states(automaton.state_count())?;
    let mut weights = Interner::default();
    for (state, weight) in automaton.finals() {
        builder.add_final(state, &Integer::from(i64::from(weights.intern(weight)) + 1));
    }
    for (source, arc) in automaton.transitions() {
        let label = builder.label(
            &Letter::symbol(&format!("{} {}", arc.label.0, weights.intern(&arc.weight))).into(),
        );
        builder.add(source, label, Integer::ONE, arc.target)?;
    }
    builder.finish()
}
