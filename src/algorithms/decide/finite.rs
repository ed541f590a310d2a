//! Whether finitely many words have a weight.
//!
//! Unless weights can cancel, that is whether the trim automaton has no cycle, in linear time.
//! Otherwise the series is reduced: one of rank n is finite just when it has no word of n letters
//! or more.

use crate::algorithms::combine::product;
use crate::algorithms::graph::{is_acyclic, is_deterministic, trim};
use crate::algorithms::reduce::{Options, is_zero, reduced};
use crate::algorithms::rewrite::trim_realtime;
use crate::automaton::{Automaton, Builder, LabelId, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::refuse;
use crate::weight::Semiring;

/// Whether the support of the series is finite.
pub fn is_finite(automaton: &Automaton, control: &Control) -> Result<bool> {
    let facts = automaton.weightset().facts();
    let series = trim_realtime(&trim(automaton, control)?, control)?;
    if series.label_use().has_other && facts.is_positive() {
        return Ok(false);
    }
    series.require_named_letters("is_finite, where weights can cancel,")?;
    if is_acyclic(&series, control)? {
        return Ok(true);
    }
    let is_in_step = series.labelset().is_in_step();
    let sums_stay_nonzero = facts.is_zero_sum_free
        || (facts.is_numeric() && series.is_nonnegative())
        || (is_in_step && is_deterministic(&series));
    if sums_stay_nonzero && !facts.has_zero_divisors {
        return Ok(false);
    }
    if !facts.is_exact_ring() || !is_in_step {
        refuse!(
            "the automaton has a cycle, and whether the weights of its words cancel cannot be decided here: \
             that takes an exact division ring or z, and one tape"
        );
    }
    let reduced = reduced(&series, control)?;
    let long_words = words_of_at_least(reduced.state_count(), &reduced, control)?;
    let tail = product(Operator::Conjunction, &[&reduced, &long_words], control)?;
    is_zero(&tail, Options::default(), control)
}

/// The words of `length` letters or more on the letters of `model`, each with the weight one.
fn words_of_at_least(length: usize, model: &Automaton, control: &Control) -> Result<Automaton> {
    let mut builder = Builder::like(model, control);
    builder.add_states(length + 1)?;
    let last = length as StateId;
    for state in 0..=last {
        for (label, id) in model.labels().iter().zip(0..) {
            if label.len() == 1 {
                builder.link(state, LabelId(id), WeightId::ONE, last.min(state + 1))?;
            }
        }
    }
    builder.add_initial(0, model.weightset().one());
    builder.link_final(last, WeightId::ONE)?;
    builder.finish()
}
