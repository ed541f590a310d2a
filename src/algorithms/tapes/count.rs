//! Counting the values of some tapes of a relation on numbers, as a series in the other tapes
//! (Charlier, Rampersad and Shallit, "Enumeration and decidable properties of automatic
//! sequences", 2012).
//!
//! A value may need more digits than the input has, so the input is padded with zeros until the
//! count no longer changes: the initial vector moves along the all-zero letter to a fixed point.

use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_acyclic, is_deterministic, trim};
use crate::algorithms::rewrite::project;
use crate::algorithms::search::StateTable;
use crate::automaton::{Automaton, Builder, LabelId, Names, Vector, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::linear::{Accumulator, Multiplier};
use crate::number::Rational;
use crate::weight::{Rationals, Semiring, Structure, Value, Weight, Weightset};
use crate::{bail, refuse};

/// For each word on the `tapes`, the sum over the values of the other tapes, as a series over Q.
pub fn count(relation: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    relation.require_free_labelset("count")?;
    relation.require_named_letters("count")?;
    let ws = relation.weightset();
    if !ws.is_boolean() && ws.facts().structure == Structure::Semiring {
        refuse!("count needs Boolean or numerical weights, not {}", ws.name());
    }
    let all_tapes = &relation.labelset().tapes;
    let is_lsd = all_tapes.iter().any(|tape| tape.is_lsd());
    if is_lsd && all_tapes.iter().any(|tape| tape.numeration.is_some() && !tape.is_lsd()) {
        refuse!(
            "count needs all tapes to start with the most significant digit, or all with the least"
        );
    }
    let mut relation = relation.clone();
    // Paths are counted, so each accepted word must have only one.
    if ws.is_boolean() && !is_deterministic(&relation) {
        relation = determinize(&relation, control)?;
    }
    let relation = trim(&relation.with_names(Names::Numbers), control)?;
    let fraction = |weight: &Weight| ws.to_number(weight).exact().map(Value::wrap);
    let paths = relation.map_weights(Weightset::new(Rationals), &fraction, control)?;
    let series = project(&paths, tapes, control)?;
    let zero: Label = Letter::tuple(vec![Letter::Char('0'); tapes.len()]).into();
    let unpadded = if is_lsd { series.transpose(control)? } else { series };
    let padded = pad_to_fixed_point(&unpadded, &zero, control)?;
    if padded.initial().is_empty() && !unpadded.initial().is_empty() {
        bail!(
            "count pads the tapes that it keeps with zeros, and this automaton accepts no word that is so padded: \
             a tape has no digit 0, or the automaton does not ignore padding; project() counts without padding"
        );
    }
    if is_lsd { padded.transpose(control) } else { Ok(padded) }
}

fn pad_to_fixed_point(series: &Automaton, zero: &Label, control: &Control) -> Result<Automaton> {
    let Some(label) = series.find_label(zero) else { return pad(series, zero, 1, control) };
    let ws = series.weightset();
    let mut multiplier = Multiplier::new(series.untyped(), control);
    let mut change = Accumulator::new(ws, series.state_count());
    change.add_row(&ws.one(), &multiplier.by_label(series.initial(), label)?);
    change.add_row(&Rational::from(-1).wrap(), series.initial());
    let change = change.take();
    // Each step adds the next image of `change`, which dies within as many steps as it has
    // states to visit, or never. Where nothing can cancel, a cycle proves the second.
    let padding = padding_graph(series, label, &change, control)?;
    let transition_weights = series.arcs().iter().map(|arc| series.weight(arc.weight));
    let mut weights = change.iter().map(|(_, weight)| weight).chain(transition_weights);
    let may_cancel = weights.any(|weight| !ws.is_nonnegative(weight));
    if may_cancel || is_acyclic(&padding, control)? {
        let padded = pad(series, zero, padding.state_count() + 1, control)?;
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
    let mut builder = Builder::like(series, control);
    let mut table = StateTable::default();
    for (state, _) in start {
        table.number(*state);
    }
    table.build(&mut builder, |table, source, state, builder| {
        for arc in series.out_by(state, label) {
            builder.link(source, label, arc.weight, table.number(arc.target))?;
        }
        Ok(WeightId::ZERO)
    })?;
    builder.finish()
}

/// `series` with its initial vector moved `steps` times along `letter`.
pub fn pad(
    series: &Automaton,
    letter: &Label,
    steps: usize,
    control: &Control,
) -> Result<Automaton> {
    let mut multiplier = Multiplier::new(series.untyped(), control);
    let mut vector = series.initial().to_vec();
    for _ in 0..steps {
        let next = match series.find_label(letter) {
            Some(label) => multiplier.by_label(&vector, label)?,
            None => Vec::new(),
        };
        if next == vector {
            break;
        }
        vector = next;
    }
    let mut builder = Builder::with_graph_of(series, control)?;
    builder.copy_finals(series, 0)?;
    for (state, weight) in vector {
        builder.add_initial(state, weight);
    }
    builder.finish()
}
