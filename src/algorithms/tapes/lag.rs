//! How far one tape runs ahead of the others (Frougny and Sakarovitch; Mohri).

use crate::algorithms::graph::{Condensation, accessible};
use crate::automaton::{Automaton, Builder, Names, StateId, Transition, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label};
use crate::limits::Limit;
use crate::{bail, refuse};

/// The lengths read on each tape, less their minimum.
type Delay = Vec<usize>;

fn delayed(delay: &Delay, label: &Label) -> Delay {
    let lengths =
        Vec::from_iter(delay.iter().enumerate().map(|(tape, lag)| lag + label.tape(tape).count()));
    let least = lengths.iter().copied().min().unwrap_or(0);
    lengths.into_iter().map(|length| length - least).collect()
}

/// Whether every accessible cycle reads equally many letters on all tapes. Cost: linear.
pub fn has_bounded_lag(automaton: &Automaton, control: &Control) -> Result<bool> {
    let tapes = automaton.labelset().tapes.len();
    if tapes < 2 {
        bail!("a lag is between two tapes or more, and this automaton has one");
    }
    let automaton = accessible(automaton, control)?;
    let step = |_, delay: &Delay, arc: &Transition| {
        control.tick(8 * tapes).map(|()| delayed(delay, automaton.label(arc.label)))
    };
    Condensation::of(&automaton, control)?.has_potential(
        &automaton,
        &vec![0; tapes],
        &step,
        &Delay::eq,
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

/// The states split by their delay, and what each stands for. Cost: linear in the result.
fn by_delays(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<(Automaton, Vec<(StateId, Delay)>)> {
    require_bounded_lag(automaton, operation, control)?;
    let (mut builder, mut states) = (Builder::like(automaton, control), Interner::default());
    for (state, weight) in automaton.initial() {
        builder.add_initial(
            states.intern((*state, vec![0; automaton.labelset().tapes.len()])),
            weight.clone(),
        );
    }
    while let Some((state, delay)) = states.values().get(builder.state_count()).cloned() {
        let source = builder.add_state()?;
        builder.link_final(source, automaton.final_id(state))?;
        for arc in automaton.out(state) {
            control.tick(16)?;
            let target = states.intern((arc.target, delayed(&delay, automaton.label(arc.label))));
            builder.link(source, arc.label, arc.weight, target)?;
        }
    }
    Ok((builder.finish()?, states.into_values()))
}

pub fn delay_automaton(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ((result, states), inner) =
        (by_delays(automaton, "delay_automaton", control)?, automaton.names().clone());
    Ok(result.with_names(Names::computed([automaton.names()], move |state, style| {
        let (state, delay) = &states[state as usize];
        format!(
            "{}:({})",
            inner.part(*state, style),
            Vec::from_iter(delay.iter().map(usize::to_string)).join(",")
        )
    })))
}

/// Whether a tape that is ahead only gets further ahead.
pub fn is_synchronized(automaton: &Automaton, control: &Control) -> Result<bool> {
    let (split, states) = by_delays(automaton, "is_synchronized", control)?;
    Ok(split.transitions().filter(|(_, arc)| !split.label(arc.label).is_empty()).all(
        |(source, arc)| {
            let mut lags = states[source as usize].1.iter().zip(&states[arc.target as usize].1);
            lags.all(|(&before, &after)| before == 0 || after > before)
        },
    ))
}

/// A state holds what is still to be written. Cost: linear in the result, which may be exponential.
pub fn synchronize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    require_bounded_lag(automaton, "synchronize", control)?;
    let labelset = automaton.labelset().with_tapes(Kind::Words);
    let mut builder = Builder::with_weights_of(automaton, labelset.clone(), control);
    // A state that is `true` has written its remainder, and may only end.
    let (mut states, mut stored) = (Interner::default(), 0);
    for (state, weight) in automaton.initial() {
        builder.add_initial(states.intern((*state, Label::empty(), false)), weight.clone());
    }
    while let Some((state, pending, has_ended)) =
        states.values().get(builder.state_count()).cloned()
    {
        let (source, exit) = (builder.add_state()?, automaton.final_id(state));
        stored += 16 * (1 + pending.len());
        control.check(Limit::MatrixEntries, stored)?;
        if pending.is_empty() {
            builder.link_final(source, if has_ended { WeightId::ONE } else { exit })?;
        } else if automaton.is_final(state) {
            let only_ends = exit == WeightId::ONE && automaton.out(state).is_empty();
            let label = builder.label(&pending);
            builder.link(
                source,
                label,
                exit,
                states.intern((state, Label::empty(), !only_ends)),
            )?;
        }
        for arc in automaton.out(state).iter().filter(|_| !has_ended) {
            let word = pending.concat(automaton.label(arc.label));
            control.tick(16 * (1 + word.len()))?;
            let (even, rest) = word.0.split_at(word.0.partition_point(|letter| !letter.has_gap()));
            let label = builder.label(&Label(even.into()));
            builder.link(
                source,
                label,
                arc.weight,
                states.intern((arc.target, Label(rest.into()), false)),
            )?;
        }
    }
    let (states, inner) = (states.into_values(), automaton.names().clone());
    Ok(builder.finish()?.with_names(Names::computed([automaton.names()], move |state, style| {
        let (state, pending, _) = &states[state as usize];
        format!("{}:{}", inner.part(*state, style), labelset.print_word(pending, style))
    })))
}
