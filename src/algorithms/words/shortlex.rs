//! The first words of a series in shortlex order.
//!
//! Each length is searched depth first, following only prefixes from which a final state lies
//! at exactly the remaining distance. Unless weights cancel, every branch ends in a word.

use super::shortest_tuples;
use crate::algorithms::graph::trim;
use crate::algorithms::reduce::{Options, Side, reduce};
use crate::algorithms::rewrite::realtime;
use crate::automaton::{Automaton, LabelId, StateId};
use crate::collections::Lists;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Addition, Semiring};

/// After this many words whose weights cancel, the automaton is reduced to be rid of them.
const PATIENCE: usize = 2000;

/// At most `count` words, of length at most `longest`.
pub fn shortest(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let (automaton, _) = trim(&realtime(automaton, control)?, false, control)?;
    if !automaton.labelset().is_in_step() {
        return shortest_tuples(&automaton, count, longest, control);
    }
    let patience = if automaton.weightset().addition() == Addition::Cancellative {
        PATIENCE
    } else {
        usize::MAX
    };
    if let Some(words) = search(&automaton, count, longest, patience, control)? {
        return Ok(words);
    }
    let (reduced, _) = reduce(&automaton, &[Side::Right, Side::Left], Options::default(), control)?;
    Ok(search(&reduced, count, longest, usize::MAX, control)?.unwrap_or_default())
}

/// `None` once `patience` dead ends are spent.
fn search(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    mut patience: usize,
    control: &Control,
) -> Result<Option<Polynomial<Label>>> {
    let ws = automaton.weightset();
    let (incoming, mut multiplier) =
        (automaton.incoming(control)?, Multiplier::new(automaton.untyped(), control));
    let (mut words, mut letters, mut last_fruitful) = (Polynomial::default(), 0, 0);
    // Layer k lists the states with a path of length k to a final state.
    let mut layers = Lists::<StateId>::default();
    let mut layer: Vec<StateId> = automaton.finals().map(|(state, _)| state).collect();
    control.stage("shortest", "words");
    // A series that is zero on as many lengths in a row as it has states stays zero.
    while !layer.is_empty() && layers.len() <= longest.min(last_fruitful + automaton.state_count())
    {
        let length = layers.len();
        layers.push(&layer)?;
        control.check(Limit::MatrixEntries, layers.item_count())?;
        let mut pending = vec![(0, LabelId(0), automaton.initial().to_vec())];
        let mut path = Vec::new();
        while let Some((depth, label, mut vector)) = pending.pop() {
            if words.0.len() >= count {
                return Ok(Some(words));
            }
            control.tick(4 * vector.len())?;
            let in_reach = layers.get((length - depth) as u32);
            vector.retain(|(state, _)| in_reach.binary_search(state).is_ok());
            if vector.is_empty() {
                continue;
            }
            path.truncate(depth);
            path.push(label);
            let before = (pending.len(), words.0.len());
            if depth < length {
                pending.extend(
                    multiplier
                        .by_all(&vector)?
                        .into_iter()
                        .rev()
                        .map(|(label, next)| (depth + 1, label, next)),
                );
            } else if let Some(weight) =
                Some(automaton.output(&vector)).filter(|weight| !ws.is_zero(weight))
            {
                ws.check(&weight, &control.limits)?;
                words.0.insert(
                    path[1..].iter().flat_map(|&label| automaton.label(label).0.clone()).collect(),
                    weight,
                );
                (letters, last_fruitful) = (letters + length + 1, length);
                control.check(Limit::ExpressionSize, letters)?;
                control.report(words.0.len());
            }
            patience -= usize::from(before == (pending.len(), words.0.len()));
            if patience == 0 {
                return Ok(None);
            }
        }
        if words.0.len() >= count {
            break;
        }
        layer = layer
            .iter()
            .flat_map(|&state| incoming.get(state))
            .map(|(source, _)| *source)
            .collect();
        control.tick(4 * layer.len())?;
        layer.sort_unstable();
        layer.dedup();
    }
    Ok(Some(words))
}
