//! The loop that closes a Maple file, which pads the input with zeros until the count settles.
//!
//! Walnut always pads at the start. That is the wrong end in a system that writes the least
//! significant digit first, and the file does not name its system.

use super::ReadOptions;
use crate::algorithms::tapes::pad;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter, Numeration, Tape};
use crate::number::Rational;
use crate::weight::Value;

/// The letter of a loop, and whether it moves the final vector rather than the initial one.
pub(super) type Loop = (Label, bool);

/// The series with its start padded, and whether that is what a count would do: padding loses no
/// path, and settles.
fn padded(series: &Automaton, zero: &Label, control: &Control) -> Result<(Automaton, bool)> {
    let result = pad(series, zero, series.state_count(), control)?;
    let once = pad(series, zero, 1, control)?;
    let grows = series.initial().iter().all(|(state, weight)| {
        let after = once.initial().binary_search_by_key(state, |entry| entry.0);
        after.is_ok_and(|index| Rational::of(&once.initial()[index].1) >= Rational::of(weight))
    });
    let settles = pad(&result, zero, 1, control)?.initial() == result.initial();
    Ok((result, grows && settles))
}

/// The file names no system, so each tape gets the base that its digits suggest, as it would in the other order.
fn least_digit_first(series: Automaton) -> Result<Automaton> {
    let system = |tape: &Tape| {
        let base = tape
            .symbols()
            .iter()
            .filter_map(Letter::integer)
            .max()
            .unwrap_or(0)
            .max(1)
            .saturating_add(1);
        Numeration::parse(&format!("lsd_{base}")).map(Some)
    };
    let labelset = series
        .labelset()
        .with_numerations(series.labelset().tapes.iter().map(system).collect::<Result<_>>()?)?;
    Ok(series.with_labelset(labelset))
}

pub(super) fn apply(
    mut series: Automaton,
    loops: &[Loop],
    options: &ReadOptions,
    control: &Control,
) -> Result<Automaton> {
    for (zero, is_at_end) in loops {
        let is_lsd = options
            .dialect(&[("msd", false), ("lsd", true)])?
            .or(options.is_lsd)
            .or(is_at_end.then_some(true));
        let at_end = || {
            let (mirror, fits) = padded(&series.transpose(control)?, zero, control)?;
            Ok((mirror.transpose(control)?, fits))
        };
        series = match (is_lsd, padded(&series, zero, control)?) {
            (Some(true), _) => least_digit_first(at_end()?.0)?,
            (Some(false), (at_start, _)) | (None, (at_start, true)) => at_start,
            (None, (at_start, false)) => {
                let (at_end, is_lsd) = at_end()?;
                let taken = if is_lsd {
                    "at the end instead, as an lsd system needs"
                } else {
                    "there all the same"
                };
                control.warn(format!(
                    "zeros at the start, where the closing loop puts them, change the count; they are put \
                     {taken}: pass format='maple,msd' or 'maple,lsd' to choose"
                ));
                if is_lsd { least_digit_first(at_end)? } else { at_start }
            }
        };
    }
    Ok(series)
}
