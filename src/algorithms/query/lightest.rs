//! The words of best weight in a tropical automaton, by a best-first search that knows the best
//! future of each state. A state is expanded at most once for each word asked for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{future_weights, shortest, spell};
use crate::algorithms::transform::{realtime, trim};
use crate::automaton::{Automaton, LabelId, NONE};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::interner::Interner;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight};

/// Relies on the order of weights being that of the sum: the lesser of two is their sum.
pub fn lightest(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    automaton.labelset().require_in_step("lightest")?;
    let ws = automaton.weightset();
    if automaton.weightset().is_boolean() {
        return shortest(automaton, count, usize::MAX, control);
    }
    if !ws.is_idempotent() {
        bail!(
            "lightest needs weights whose sum is the better of two (zmin, nmin, rmin, zmax), not {}",
            ws.name()
        );
    }
    let (automaton, _) = trim(&realtime(automaton, control)?, false, control)?;
    let futures = future_weights(&automaton, control)?;
    let mut prefixes = Interner::default();
    let root = prefixes.intern((NONE, LabelId(0)));
    // The state `NONE` is the exit.
    let entry = |spent: Weight, length: usize, prefix: u32, state: u32| {
        let total = futures
            .get(state as usize)
            .map_or_else(|| spent.clone(), |future| ws.mul(&spent, future));
        Reverse((total, length, prefix, state, spent))
    };
    let mut queue: BinaryHeap<_> = automaton
        .initial()
        .iter()
        .map(|(state, weight)| entry(weight.clone(), 0, root, *state))
        .collect();
    let (mut words, mut seen, mut visits) =
        (Polynomial::default(), FxHashSet::default(), vec![0; futures.len()]);
    while let Some(Reverse((total, length, prefix, state, spent))) =
        queue.pop().filter(|_| words.0.len() < count)
    {
        control.tick(16)?;
        control.check(Limit::ExpressionSize, seen.len() + queue.len())?;
        ws.check(&total, &control.limits)?;
        if !seen.insert((prefix, state)) {
            continue;
        }
        if state == NONE {
            words.0.insert(spell(prefixes.values(), prefix, automaton.labels()), total);
        } else if visits[state as usize] < count {
            visits[state as usize] += 1;
            queue.extend(automaton.is_final(state).then(|| {
                entry(ws.mul(&spent, automaton.final_weight(state)), length, prefix, NONE)
            }));
            for arc in automaton.out(state) {
                queue.push(entry(
                    ws.mul(&spent, automaton.weight(arc.weight)),
                    length + 1,
                    prefixes.intern((prefix, arc.label)),
                    arc.target,
                ));
            }
        }
    }
    Ok(words)
}
