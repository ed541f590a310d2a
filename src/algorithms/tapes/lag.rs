//! How far one tape runs ahead of the others, and the synchronization that evens that out (Frougny
//! and Sakarovitch, "Synchronized rational relations of finite and infinite words", 1993; Mohri,
//! "Edit-distance of weighted automata", 2003).
//!
//! The lag is bounded just when each cycle reads as much on every tape. A state can then be split
//! by its finitely many lags, or by the letters that are still to be written.

use crate::algorithms::graph::{Condensation, accessible};
use crate::algorithms::rewrite::trim_realtime;
use crate::algorithms::search::StateTable;
use crate::automaton::{Automaton, Builder, Names, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label};
use crate::limits::Limit;
use crate::refuse;

/// The lengths read on each tape, less their minimum.
type Lag = Vec<usize>;

fn lag_after(lag: &Lag, label: &Label) -> Lag {
    let lengths = Vec::from_iter(
        lag.iter().enumerate().map(|(tape, ahead)| ahead + label.tape(tape).count()),
    );
    let least = lengths.iter().copied().min().unwrap_or(0);
    lengths.into_iter().map(|length| length - least).collect()
}

/// Whether every accessible cycle reads equally many letters on all tapes. Cost: linear.
pub fn has_bounded_lag(automaton: &Automaton, control: &Control) -> Result<bool> {
    let tapes = automaton.labelset().tapes.len();
    if tapes < 2 {
        refuse!("a lag is between two tapes or more, and this automaton has one");
    }
    let automaton = accessible(automaton, control)?;
    let step = |_, lag: &Lag, arc: &Transition| {
        control.tick(8 * tapes)?;
        Ok(lag_after(lag, automaton.label(arc.label)))
    };
    Condensation::of(&automaton, control)?.has_potential(
        &automaton,
        &vec![0; tapes],
        &step,
        &Lag::eq,
    )
}

fn require_bounded_lag(automaton: &Automaton, operation: &str, control: &Control) -> Result<()> {
    if !has_bounded_lag(automaton, control)? {
        refuse!(
            "{operation} needs a bounded lag, but a cycle reads more letters on one tape than on another"
        );
    }
    Ok(())
}

/// The states split by their lag, and what each stands for. Cost: linear in the result.
fn split_by_lag(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<(Automaton, Vec<(StateId, Lag)>)> {
    require_bounded_lag(automaton, operation, control)?;
    let mut builder = Builder::like(automaton, control);
    let mut table = StateTable::default();
    let no_lag = vec![0; automaton.labelset().tapes.len()];
    for (state, weight) in automaton.initial() {
        builder.add_initial(table.number((*state, no_lag.clone())), weight.clone());
    }
    table.build(&mut builder, |table, source, (state, lag), builder| {
        for arc in automaton.out(state) {
            control.tick(16)?;
            let target = table.number((arc.target, lag_after(&lag, automaton.label(arc.label))));
            builder.link(source, arc.label, arc.weight, target)?;
        }
        Ok(automaton.final_id(state))
    })?;
    Ok((builder.finish()?, table.into_keys()))
}

/// The automaton whose states are split by their lag, and named after it.
pub fn delay_automaton(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (split, origins) = split_by_lag(automaton, "delay_automaton", control)?;
    let inner = automaton.names().clone();
    Ok(split.with_names(Names::computed([automaton.names()], move |state, style| {
        let (origin, lag) = &origins[state as usize];
        let lag = Vec::from_iter(lag.iter().map(usize::to_string)).join(",");
        format!("{}:({lag})", inner.part(*origin, style))
    })))
}

/// Whether a tape that is ahead only gets further ahead.
pub fn is_synchronized(automaton: &Automaton, control: &Control) -> Result<bool> {
    let (split, origins) = split_by_lag(automaton, "is_synchronized", control)?;
    let lag = |state: StateId| &origins[state as usize].1;
    let mut reading = split.transitions().filter(|(_, arc)| !split.label(arc.label).is_empty());
    Ok(reading.all(|(source, arc)| {
        lag(source)
            .iter()
            .zip(lag(arc.target))
            .all(|(&before, &after)| before == 0 || after > before)
    }))
}

/// A state of a synchronized transducer.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Holding {
    state: StateId,
    /// What some tapes have read, and the others have not caught up with.
    unwritten: Label,
    /// Whether it has written its remainder, and may only end.
    has_ended: bool,
}

/// An equivalent transducer whose tapes move together, but for a last transition. Cost: linear in
/// the result, which may be exponential.
pub fn synchronize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    require_bounded_lag(automaton, "synchronize", control)?;
    automaton.require_named_letters("synchronize")?;
    let labelset = automaton.labelset().with_tapes(Kind::Words);
    let mut builder = Builder::with_weights_of(automaton, labelset.clone(), control);
    let mut table = StateTable::default();
    for (state, weight) in automaton.initial() {
        let start = Holding { state: *state, unwritten: Label::empty(), has_ended: false };
        builder.add_initial(table.number(start), weight.clone());
    }
    let mut stored = 0;
    let outcome = table.build(
        &mut builder,
        |table, source, Holding { state, unwritten, has_ended }, builder| {
            stored += 16 * (1 + unwritten.len());
            control.check(Limit::MatrixEntries, stored)?;
            if has_ended {
                return Ok(WeightId::ONE);
            }
            let final_weight = automaton.final_id(state);
            if !unwritten.is_empty() && automaton.is_final(state) {
                // A state that can only end needs no copy that has ended.
                let only_ends = final_weight == WeightId::ONE && automaton.out(state).is_empty();
                let end = table.number(Holding {
                    state,
                    unwritten: Label::empty(),
                    has_ended: !only_ends,
                });
                let label = builder.label(&unwritten);
                builder.link(source, label, final_weight, end)?;
            }
            for arc in automaton.out(state) {
                let word = unwritten.concat(automaton.label(arc.label));
                control.tick(16 * (1 + word.len()))?;
                let (even, rest) =
                    word.0.split_at(word.0.partition_point(|letter| !letter.has_gap()));
                let label = builder.label(&Label(even.into()));
                let next =
                    Holding { state: arc.target, unwritten: Label(rest.into()), has_ended: false };
                builder.link(source, label, arc.weight, table.number(next))?;
            }
            Ok(if unwritten.is_empty() { final_weight } else { WeightId::ZERO })
        },
    );
    outcome.inspect_err(|_| control.discard(std::mem::take(&mut table)))?;
    let holdings = table.into_keys();
    let inner = automaton.names().clone();
    Ok(builder.finish()?.with_names(Names::computed([automaton.names()], move |state, style| {
        let Holding { state, unwritten, .. } = &holdings[state as usize];
        format!("{}:{}", inner.part(*state, style), labelset.print_word(unwritten, style))
    })))
}

/// An equivalent transducer that spells each pair by one sequence of labels: a symbol of each tape at
/// a time, where a tape that has ended is padded.
pub(super) fn in_padded_letters(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    trim_realtime(&synchronize(automaton, control)?, control)
}
