//! The minimal deterministic automaton with outputs of a series that takes finitely many values.
//!
//! After a right pass, distinct vectors have distinct futures. So the reachable vectors are the
//! residuals of the series, and the automaton on them is minimal.

use super::{Options, Side, reduce};
use crate::algorithms::determinize::{Exploration, explore, explore_small};
use crate::algorithms::graph::trim;
use crate::algorithms::minimize::{Algorithm, minimize};
use crate::algorithms::rewrite::with_letters;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::label::Kind;
use crate::refuse;
use crate::weight::{Addition, Semiring, Structure};

pub fn dfao(
    automaton: &Automaton,
    max_states: usize,
    options: Options,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step("dfao")?;
    if automaton.weightset().addition().rounds() {
        refuse!(
            "dfao needs exact weights, to tell when two vectors are equal: convert to q with automaton(context)"
        );
    }
    let series = with_letters(automaton, control)?
        .with_labelset(automaton.labelset().with_kind(Kind::Letters));
    let is_ring = automaton.weightset().addition() == Addition::Cancellative;
    let series = if is_ring {
        reduce(&series, &[Side::Right], options, control)?.0
    } else {
        trim(&series, false, control)?.0
    };
    control.stage("dfao", "states");
    let search = || {
        if matches!(
            series.weightset().facts().structure,
            Structure::Integers | Structure::Rationals
        ) && let Some(result) = explore_small(&series, max_states, control)?
        {
            return Ok(result);
        }
        Ok(explore(
            &series,
            Exploration { normalize: false, tolerance: None, max_states },
            control,
        )?
        .0)
    };
    let result = search().map_err(|error: Error| error.reword_if(ErrorKind::Limit, |limit| format!(
            "dfao stopped after finding {} states, so the automaton with outputs is larger, if there is one: it needs {limit}",
            control.reported()
        )))?;
    if is_ring {
        Ok(result)
    } else {
        Ok(minimize(&result, Algorithm::Auto, false, control)?
            .0
            .with_names(Names::Numbers)
            .with_outputs())
    }
}
