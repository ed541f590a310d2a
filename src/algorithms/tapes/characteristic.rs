//! The characteristic series of a language, which gives each of its words the weight one.
//!
//! Copying a Boolean automaton into another weightset gives a word the sum of a one for each of its
//! paths. That is one if sums are idempotent, or if no word has two paths. So an ambiguous automaton
//! is determinized first. A relation may have no unambiguous transducer at all.
//! Cost: O(m^2) for the test of ambiguity, and exponential at worst for the determinization.

use super::ambiguity::{has_two_paths, search_budget};
use super::lag::{has_bounded_lag, in_padded_letters};
use super::other_letters::on_examples;
use crate::algorithms::determinize::{ambiguous_word, determinize, plan_determinize};
use crate::algorithms::graph::{is_deterministic, trim};
use crate::algorithms::rewrite::{relabel_on_demand, trim_realtime};
use crate::algorithms::search::Operand;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::Label;
use crate::limits::Limit;
use crate::weight::{Semiring, Weightset};

/// A Boolean `operand` whose copy over `target` is its characteristic series; any other as it is.
/// With `on_demand`, no more of it is determinized than is then read.
pub fn with_one_path_a_word(
    operand: Operand,
    target: &Weightset,
    on_demand: bool,
    control: &Control,
) -> Result<Operand> {
    if !operand.weightset().is_boolean() || target.facts().sums_are_idempotent {
        return Ok(operand);
    }
    let is_in_step = operand.labelset().is_in_step();
    if let Operand::Whole(automaton) = &operand {
        if is_unambiguous(automaton, control)? {
            return Ok(operand);
        }
        if !(is_in_step && on_demand) {
            return disambiguated(automaton, control).map(Operand::Whole);
        }
    }
    if !is_in_step {
        warn_of_counted_paths(control);
        return Ok(operand);
    }
    let context = operand.context();
    let deterministic = plan_determinize(operand, None, control)?.on_demand()?;
    if *deterministic.labelset() == context.labelset {
        return Ok(deterministic);
    }
    relabel_on_demand(deterministic, context, Label::clone, control)
}

/// Whether it is known that no word has two paths.
pub fn is_unambiguous(automaton: &Automaton, control: &Control) -> Result<bool> {
    let has_empty = automaton.label_use().has_empty;
    if automaton.labelset().is_in_step() && !has_empty {
        let modest = &control.within(Limit::States, search_budget(automaton));
        return Ok(is_deterministic(automaton)
            || unless(&[ErrorKind::Limit], ambiguous_word(automaton, modest))? == Some(None));
    }
    let [automaton] = &on_examples([automaton], control)?;
    let useful = trim(automaton, control)?;
    // A cycle of empty transitions has no star in most weightsets, even where no word goes through it.
    let may_have_idle_cycle = has_empty && useful.state_count() < automaton.state_count();
    Ok(!may_have_idle_cycle && has_two_paths(&useful, control)? == Some(false))
}

fn disambiguated(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let labelset = automaton.labelset();
    let deterministic = determinize(&trim_realtime(automaton, control)?, control)?;
    if labelset.is_in_step() || is_unambiguous(&deterministic, control)? {
        return Ok(deterministic.with_labelset(labelset.clone()));
    }
    if !deterministic.label_use().has_other && has_bounded_lag(&deterministic, control)? {
        return determinize(&in_padded_letters(&deterministic, control)?, control);
    }
    warn_of_counted_paths(control);
    Ok(deterministic)
}

fn warn_of_counted_paths(control: &Control) {
    control.warn(
        "beside a weighted operand, a Boolean transducer stands for the series that gives each of its \
         pairs the weight one; this one may have several paths for a pair, and each then counts. \
         Convert it with automaton(context) to say that this is meant, or sequentialize() it first"
            .to_owned(),
    );
}
