//! The minimal deterministic automaton with outputs of a series that takes finitely many values.
//!
//! After a right pass, distinct vectors give some word distinct weights. So the reachable vectors
//! are the residuals of the series, and the automaton on them is minimal. Weights that cannot be
//! reduced are explored as they are, and minimized afterwards. Cost: linear in the vectors met.

use super::{Options, Side, reduce};
use crate::algorithms::determinize::{Exploration, explore, explore_small};
use crate::algorithms::graph::trim;
use crate::algorithms::minimize::minimize;
use crate::algorithms::rewrite::with_letters;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::label::Kind;
use crate::refuse;
use crate::weight::Semiring;

/// That automaton, or an error of the kind `Limit` past `max_states`.
pub fn dfao(
    automaton: &Automaton,
    max_states: usize,
    options: Options,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step("dfao")?;
    let facts = automaton.weightset().facts();
    // Doubles inside other weights are taken as they come: two vectors that differ stay two states.
    if facts.sums_round && !automaton.weightset().is_compound() {
        refuse!(
            "dfao needs exact weights, to tell when two vectors are equal: convert to q with automaton(context)"
        );
    }
    let labelset = automaton.labelset().with_kind(Kind::Letters);
    let series = with_letters(automaton, control)?.with_labelset(labelset);
    if facts.is_exact_ring() {
        let (observable, _) = reduce(&series, &[Side::Right], options, control)?;
        return on_vectors(&observable, max_states, control);
    }
    let deterministic = on_vectors(&trim(&series, control)?, max_states, control)?;
    Ok(minimize(&deterministic, control)?.with_names(Names::Numbers).with_outputs())
}

/// The automaton whose states are the reachable vectors of `series`.
fn on_vectors(series: &Automaton, max_states: usize, control: &Control) -> Result<Automaton> {
    control.stage("dfao", "states");
    let search = || {
        if series.weightset().facts().is_rational()
            && let Some(result) = explore_small(series, max_states, control)?
        {
            return Ok(result);
        }
        let (result, _) = explore(
            series,
            Exploration { normalize: false, tolerance: None, max_states },
            control,
        )?;
        Ok(result)
    };
    let explain = |limit| {
        let found = control.reported();
        format!(
            "dfao stopped after finding {found} states, so the automaton with outputs is larger, if there is one: it needs {limit}"
        )
    };
    search().map_err(|error: Error| error.reword_if(ErrorKind::Limit, explain))
}
