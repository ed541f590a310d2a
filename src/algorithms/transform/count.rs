//! Counting the values of some tapes of a relation on numbers, as a series in the other tapes.
//!
//! A value may need more digits than the input has, so the input is padded with zeros until the
//! count no longer changes: the initial vector moves along the all-zero letter to a fixed point.

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::{determinize, project, trim};
use crate::algorithms::query::is_deterministic;
use crate::automaton::{Automaton, Builder, LabelId, Names, Vector};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Alphabet, Label, Letter};
use crate::linear::{Accumulator, Multiplier};
use crate::number::Rational;
use crate::weight::{Addition, Rationals, Semiring};

pub fn count<S: Semiring>(
    relation: &Automaton<S>,
    tapes: &[usize],
    control: &Control,
) -> Result<Automaton<Rationals>> {
    relation.require_free_labelset("count")?;
    let ws = relation.weightset();
    if matches!(S::ADDITION, Addition::General | Addition::Exponential) {
        bail!("count needs Boolean or numerical weights, not {}", ws.name());
    }
    let is_lsd = relation.labelset().tapes.iter().any(Alphabet::is_lsd);
    if is_lsd
        && relation.labelset().tapes.iter().any(|tape| tape.numeration.is_some() && !tape.is_lsd())
    {
        bail!(
            "count needs all tapes to start with the most significant digit, or all with the least"
        );
    }
    // Paths are counted, so each accepted word must have only one.
    let needs_subsets = S::ADDITION == Addition::Boolean && !is_deterministic(relation);
    let relation =
        if needs_subsets { determinize(relation, false, control)?.0 } else { relation.clone() };
    let (relation, _) = trim(&relation.with_names(Names::Numbers), false, control)?;
    let paths = relation.map_weights(Rationals, |weight| ws.to_number(weight).exact(), control)?;
    let series = project(&paths, tapes, control)?;
    let zero: Label = Letter::tuple(vec![Letter::Char('0'); tapes.len()]).into();
    if is_lsd {
        settle(&series.transpose(control)?, &zero, control)?.transpose(control)
    } else {
        settle(&series, &zero, control)
    }
}

fn settle(
    series: &Automaton<Rationals>,
    zero: &Label,
    control: &Control,
) -> Result<Automaton<Rationals>> {
    let Some(label) = series.find_label(zero) else { return pad(series, zero, 1, control) };
    let mut change = Accumulator::new(&Rationals, series.state_count());
    change.add_row(
        &Rational::ONE,
        &Multiplier::new(series, control).by_label(series.initial(), label)?,
    );
    change.add_row(&Rational::from(-1), series.initial());
    let change = change.take();
    // Each step adds the next image of `change`, which dies within as many steps as it has
    // states to visit, or never. Where nothing can cancel, a cycle proves the second.
    let graph = padding_graph(series, label, &change, control)?;
    let may_cancel = change
        .iter()
        .map(|entry| &entry.1)
        .chain(series.arcs().iter().map(|arc| &arc.weight))
        .any(Rational::is_negative);
    if may_cancel || toposort(&graph, None).is_ok() {
        let padded = pad(series, zero, graph.node_count() + 1, control)?;
        if Multiplier::new(series, control).by_label(padded.initial(), label)? == padded.initial() {
            return Ok(padded);
        }
    }
    bail!(
        "the count is infinite or never settles: padding the input with zeros keeps changing it. \
         Some input has infinitely many values, or the automaton does not ignore padding"
    )
}

/// What the states of `start` reach by `label`.
fn padding_graph(
    series: &Automaton<Rationals>,
    label: LabelId,
    start: &Vector<Rational>,
    control: &Control,
) -> Result<DiGraphMap<u32, ()>> {
    let mut graph = DiGraphMap::new();
    let mut pending: Vec<u32> = start.iter().map(|entry| graph.add_node(entry.0)).collect();
    while let Some(state) = pending.pop() {
        for arc in series.out_by(state, label) {
            control.tick(8)?;
            pending.extend((!graph.contains_node(arc.target)).then_some(arc.target));
            graph.add_edge(state, arc.target, ());
        }
    }
    Ok(graph)
}

/// `series` with its initial vector moved `steps` times along `letter`.
pub fn pad<S: Semiring>(
    series: &Automaton<S>,
    letter: &Label,
    steps: usize,
    control: &Control,
) -> Result<Automaton<S>> {
    let (mut vector, mut multiplier) =
        (series.initial().to_vec(), Multiplier::new(series, control));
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
    builder.copy_finals(series, 0);
    vector.into_iter().for_each(|(state, weight)| builder.add_initial(state, weight));
    builder.finish()
}
