//! Whether finitely many words have a weight. Cost: linear, unless weights can cancel.

use crate::algorithms::combine::product;
use crate::algorithms::graph::{is_acyclic, is_deterministic, trim};
use crate::algorithms::reduce::{Options, Side, is_zero, reduce};
use crate::algorithms::rewrite::realtime;
use crate::automaton::{Automaton, Builder, LabelId, WeightId};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::weight::{Addition, Semiring, Structure};

pub fn is_finite(automaton: &Automaton, control: &Control) -> Result<bool> {
    let (useful, _) = trim(automaton, false, control)?;
    let ((series, _), ws) =
        (trim(&realtime(&useful, control)?, false, control)?, automaton.weightset());
    if is_acyclic(&series, &[], control)? {
        return Ok(true);
    }
    let structure = ws.facts().structure;
    let has_order =
        matches!(structure, Structure::Integers | Structure::Rationals | Structure::Floating);
    let is_positive = ws.is_boolean()
        || ws.is_tropical()
        || ws.addition() == Addition::Exponential
        || (has_order && series.weights().all(|weight| ws.absolute(weight) == *weight));
    if is_positive
        || (structure != Structure::Semiring
            && series.labelset().is_in_step()
            && is_deterministic(&series))
    {
        return Ok(false);
    }
    if matches!(structure, Structure::Semiring | Structure::Floating)
        || !series.labelset().is_in_step()
    {
        bail!(
            "the automaton has a cycle, and whether the weights of its words cancel cannot be decided here"
        );
    }
    // Once reduced, the series is finite unless it has a word at least as long as there are states.
    let (reduced, _) = reduce(&series, &[Side::Right, Side::Left], Options::default(), control)?;
    let mut counter = Builder::like(&reduced, control);
    let (first, last) =
        (counter.add_states(reduced.state_count() + 1)?, reduced.state_count() as u32);
    for (state, label) in
        (first..=last).flat_map(|state| (0..reduced.labels().len() as u32).map(move |x| (state, x)))
    {
        if reduced.labels()[label as usize].len() == 1 {
            counter.link(state, LabelId(label), WeightId::ONE, last.min(state + 1))?;
        }
    }
    counter.add_initial(first, ws.one());
    counter.link_final(last, WeightId::ONE)?;
    let long = product(Operator::Conjunction, &[&reduced, &counter.finish()?], control)?;
    is_zero(&long, Options::default(), control)
}
