//! Counting the values of some tapes of a relation on numbers, as a series in the other tapes.
//!
//! A value may need more digits than the input has, so the input is padded with zeros until the
//! count no longer changes: the initial vector moves along the all-zero letter to a fixed point.

use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_acyclic, is_deterministic, trim};
use crate::algorithms::rewrite::project;
use crate::automaton::{Automaton, Builder, LabelId, Names, Vector};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::linear::{Accumulator, Multiplier};
use crate::number::Rational;
use crate::weight::{Addition, Rationals, Semiring, Value, Weight, Weightset};
use crate::{bail, refuse};

pub fn count(relation: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    relation.require_free_labelset("count")?;
    let ws = relation.weightset();
    if matches!(ws.addition(), Addition::General | Addition::Exponential) {
        refuse!("count needs Boolean or numerical weights, not {}", ws.name());
    }
    let is_lsd = relation.labelset().tapes.iter().any(|tape| tape.is_lsd());
    if is_lsd
        && relation.labelset().tapes.iter().any(|tape| tape.numeration.is_some() && !tape.is_lsd())
    {
        refuse!(
            "count needs all tapes to start with the most significant digit, or all with the least"
        );
    }
    // Paths are counted, so each accepted word must have only one.
    let needs_subsets = ws.is_boolean() && !is_deterministic(relation);
    let relation =
        if needs_subsets { determinize(relation, false, control)?.0 } else { relation.clone() };
    let (relation, _) = trim(&relation.with_names(Names::Numbers), false, control)?;
    let fraction = |weight: &Weight| ws.to_number(weight).exact().map(Value::wrap);
    let paths = relation.map_weights(Weightset::new(Rationals), &fraction, control)?;
    let series = project(&paths, tapes, control)?;
    let zero: Label = Letter::tuple(vec![Letter::Char('0'); tapes.len()]).into();
    if is_lsd {
        settle(&series.transpose(control)?, &zero, control)?.transpose(control)
    } else {
        settle(&series, &zero, control)
    }
}

fn settle(series: &Automaton, zero: &Label, control: &Control) -> Result<Automaton> {
    let Some(label) = series.find_label(zero) else { return pad(series, zero, 1, control) };
    let (ws, mut multiplier) = (series.weightset(), Multiplier::new(series.untyped(), control));
    let mut change = Accumulator::new(ws, series.state_count());
    change.add_row(&ws.one(), &multiplier.by_label(series.initial(), label)?);
    change.add_row(&Rational::from(-1).wrap(), series.initial());
    let change = change.take();
    // Each step adds the next image of `change`, which dies within as many steps as it has
    // states to visit, or never. Where nothing can cancel, a cycle proves the second.
    let padding = padding_graph(series, label, &change, control)?;
    let reached = padding.state_count();
    let may_cancel = change
        .iter()
        .map(|entry| &entry.1)
        .chain(series.arcs().iter().map(|arc| series.weight(arc.weight)))
        .any(|weight| Rational::of(weight).is_negative());
    if may_cancel || is_acyclic(&padding, &[], control)? {
        let padded = pad(series, zero, reached + 1, control)?;
        if multiplier.by_label(padded.initial(), label)? == padded.initial() {
            return Ok(padded);
        }
    }
    bail!(
        "the count is infinite or never settles: padding the input with zeros keeps changing it. \
         Some input has infinitely many values, or the automaton does not ignore padding"
    )
}

/// The part that the states of `start` reach by `label`.
fn padding_graph(
    series: &Automaton,
    label: LabelId,
    start: &Vector<Weight>,
    control: &Control,
) -> Result<Automaton> {
    let (mut states, mut builder) = (Interner::default(), Builder::like(series, control));
    start.iter().for_each(|entry| _ = states.intern(entry.0));
    while let Some(&state) = states.values().get(builder.state_count()) {
        let source = builder.add_state()?;
        for arc in series.out_by(state, label) {
            builder.link(source, label, arc.weight, states.intern(arc.target))?;
        }
    }
    builder.finish()
}

/// `series` with its initial vector moved `steps` times along `letter`.
pub fn pad(
    series: &Automaton,
    letter: &Label,
    steps: usize,
    control: &Control,
) -> Result<Automaton> {
    let (mut vector, mut multiplier) =
        (series.initial().to_vec(), Multiplier::new(series.untyped(), control));
    for _ in 0..steps {
        let next = series
            .find_label(letter)
            .map_or(Ok(Vec::new()), |label| multiplier.by_label(&vector, label))?;
        if next == vector {
            break;
        }
        vector = next;
    }
    let mut builder = Builder::with_graph_of(series, control)?;
    builder.copy_finals(series, 0)?;
    vector.into_iter().for_each(|(state, weight)| builder.add_initial(state, weight));
    builder.finish()
}
