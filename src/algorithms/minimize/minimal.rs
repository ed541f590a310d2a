//! Minimal quotients.

use super::quotient::{certified, merge};
use super::{Algorithm, coarsest_congruence};
use crate::algorithms::combine::disjoint_union;
use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{renumbering, restrict, trim, useful_states};
use crate::automaton::{Automaton, Names};
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::Result;
use crate::linear::{Certified, dual};
use crate::weight::Semiring;

pub fn min_quotient(
    automaton: &Automaton,
    algorithm: Algorithm,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if algorithm == Algorithm::Brzozowski {
        algorithm.check(automaton)?;
        let (codeterministic, mut steps) =
            dual(automaton, control, &|mirror| determinize(mirror, certify, control))?;
        let (result, last) =
            determinize(&codeterministic.with_names(Names::Numbers), certify, control)?;
        steps.extend(last);
        return Ok((result, steps));
    }
    let classes = coarsest_congruence(automaton, algorithm, control)?;
    let result = merge(automaton, &classes, control)?;
    Ok(certified(automaton, &classes, result, certify))
}

/// The minimal quotient of the useful part. Its states are named after those of `automaton`.
pub fn minimize(
    automaton: &Automaton,
    algorithm: Algorithm,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let (part, mut steps) = useful_part(automaton, certify, control)?;
    let (result, last) = min_quotient(&part, algorithm, certify, control)?;
    steps.extend(last);
    Ok((result, steps))
}

/// The trim part, whose states are named after those of `automaton`.
pub(super) fn useful_part(
    automaton: &Automaton,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let useful = useful_states(automaton, control)?;
    if !useful.contains(&false) && !certify {
        return Ok((automaton.clone(), Vec::new()));
    }
    let (numbers, count) = renumbering(useful);
    let (part, steps) = if certify {
        trim(automaton, true, control)?
    } else {
        (restrict(automaton, &numbers, count, control)?, Vec::new())
    };
    Ok((part.with_names(automaton.names().merged(&numbers, count, control)?), steps))
}

/// Whether the minimal quotients are isomorphic.
pub fn is_bisimilar(left: &Automaton, right: &Automaton, control: &Control) -> Result<bool> {
    let classes =
        coarsest_congruence(&disjoint_union(left, right, control)?, Algorithm::Auto, control)?;
    let (mine, theirs) = classes.class_of.split_at(left.state_count());
    let (ws, mut sides) = (left.weightset(), Vec::new());
    for (automaton, class_of) in [(left, mine), (right, theirs)] {
        let mut entries = vec![None; classes.count];
        class_of.iter().for_each(|&class| entries[class as usize] = Some(ws.zero()));
        let mut initial: Vec<_> = automaton.initial().iter().collect();
        sort_by(&mut initial, |a, b| a.1.cmp(&b.1));
        for (state, weight) in initial {
            entries[class_of[*state as usize] as usize]
                .iter_mut()
                .for_each(|sum| ws.add_to(sum, weight));
        }
        sides.push(entries);
    }
    Ok(sides[0] == sides[1])
}
