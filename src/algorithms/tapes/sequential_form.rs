//! Whether a transducer has a sequential form, where that can be decided.
//!
//! It must be functional, and two paths with one input must not drift apart without bound, in their
//! outputs (Choffrut) or in their weights (Mohri). Cost: that of its square, O(m^2).

use super::functional::{has_bounded_delays, show_outputs};
use super::square::skeleton;
use super::two_outputs;
use crate::algorithms::determinize::{ambiguous_word, has_twins_property};
use crate::algorithms::rewrite::{project, realtime};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::weight::{Semiring, Structure};
use crate::{failure, refuse};

/// The error for a transducer that gives `input` two outputs.
pub(super) fn not_functional(automaton: &Automaton, input: &Label, control: &Control) -> Error {
    match show_outputs(automaton, input, control) {
        Ok(outputs) => failure!(MissingStructure, "the transducer is not functional: {outputs}"),
        Err(error) => error,
    }
}

/// Fails where it can be decided that `sequentialize` would not end.
pub(super) fn require_sequential_form(automaton: &Automaton, control: &Control) -> Result<()> {
    if let Some(input) = two_outputs(automaton, control)? {
        return Err(not_functional(automaton, &input, control));
    }
    let ws = automaton.weightset();
    let inputs = realtime(&project(automaton, &[0], control)?, control)?;
    let is_unambiguous = !ws.is_boolean() && ambiguous_word(&inputs, control)?.is_none();
    let may_cancel = ws.minus_one().is_some() && !is_unambiguous;
    if !may_cancel && !has_bounded_delays(&skeleton(automaton, "sequentialize", control)?, control)?
    {
        refuse!(
            "the transducer has no sequential form: two paths with one input drift apart without bound in their outputs \
             (it lacks the twins property)"
        );
    }
    // Among ordered weights, a ratio other than one never comes back. Doubles may underflow instead.
    let ratios_grow = ws.facts().order.is_some() && ws.facts().structure != Structure::Floating;
    if is_unambiguous && ratios_grow {
        let sizes = inputs.map_weights(ws.clone(), &|weight| Ok(ws.absolute(weight)), control)?;
        if !has_twins_property(&sizes, control)? {
            refuse!(
                "the transducer has no sequential form: two paths with one input drift apart without bound in their \
                 weights (it lacks the twins property)"
            );
        }
    }
    Ok(())
}
