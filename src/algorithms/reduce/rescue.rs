//! Exact reduction of real doubles, for when rounding errors have passed for new directions.
//!
//! Errors grow from one basis vector to the next. But doubles are fractions: if a reduction
//! modulo a prime finds fewer states than the floating-point one did, the exact one is done and
//! its weights rounded.

use crate::algorithms::Certified;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::invalid;
use crate::linear::modular::primes;
use crate::linear::{Conjugacy, SparseMatrix};
use crate::number::{Number, Rational};
use crate::weight::{PrimeField, Rationals, Semiring, Value, Weight, Weightset};

/// A reduction to fewer than `found` states, if there is one and its weights fit in doubles.
pub(super) fn rescue(
    automaton: &Automaton,
    found: usize,
    run_passes: &dyn Fn(&Automaton) -> Result<Certified>,
    control: &Control,
) -> Result<Option<Certified>> {
    let ws = automaton.weightset();
    let attempt = || {
        let fraction = |weight: &Weight| {
            Rational::from_f64(ws.to_number(weight).float()?)
                .map(Value::wrap)
                .ok_or_else(|| invalid!("not finite"))
        };
        let exact = automaton.map_weights(Weightset::new(Rationals), &fraction, control)?;
        let Some(modulus) = primes().next() else { return Ok(None) };
        let residues = exact.map_weights(
            Weightset::new(PrimeField(modulus)),
            &|weight| Ok(modulus.of_rational(Rational::of(weight)).unwrap_or(0).wrap()),
            control,
        )?;
        if run_passes(&residues)?.0.state_count() >= found {
            return Ok(None);
        }
        let round = |weight: &Weight| ws.weight_of(&Number::Exact(Rational::of(weight).clone()));
        let rounded = |automaton: &Automaton| automaton.map_weights(ws.clone(), &round, control);
        let rounded_step = |step: &Conjugacy| {
            let rows = step
                .matrix
                .rows
                .iter()
                .map(|row| row.iter().map(|(column, x)| Ok((*column, round(x)?))).collect());
            let matrix =
                SparseMatrix { rows: rows.collect::<Result<_>>()?, columns: step.matrix.columns };
            Ok(Conjugacy { source: rounded(&step.source)?, target: rounded(&step.target)?, matrix })
        };
        let (result, steps) = run_passes(&exact)?;
        Ok(Some((rounded(&result)?, steps.iter().map(rounded_step).collect::<Result<_>>()?)))
    };
    match attempt() {
        // A weight is complex, or too large for a double.
        Err(Error::Invalid(_)) => Ok(None),
        other => other,
    }
}
