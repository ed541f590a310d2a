//! The subset construction, and its weighted form. The result is accessible and not completed.
//! Cost: exponential at worst; with weights it may not end.

use std::sync::Arc;

use super::subsets::Subsets;
use super::vectors::explore;
use crate::algorithms::Certified;
use crate::automaton::{Automaton, Builder, Names, Vector};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::linear::{Conjugacy, SparseMatrix};
use crate::weight::{Addition, Semiring};

/// The vector of the input that a state of the result stands for.
type Origin<W> = Arc<dyn Fn(u32) -> Vector<W> + Send + Sync>;

pub fn determinize<S: Semiring>(
    automaton: &Automaton<S>,
    certify: bool,
    control: &Control,
) -> Result<Certified<S>> {
    automaton.require_letters("determinize")?;
    control.stage("determinize", "states");
    let (result, origin) = if S::ADDITION == Addition::Boolean {
        by_subsets(automaton, control)?
    } else {
        by_vectors(automaton, control)?
    };
    let rows = if certify { result.states().map(&*origin).collect() } else { Vec::new() };
    let (ws, inner) = (automaton.weightset().clone(), automaton.names().clone());
    let names = Names::computed([automaton.names()], move |state, style| {
        let members = origin(state)
            .into_iter()
            .map(|(member, weight)| ws.prefix(&weight, style) + &inner.part(member, style));
        members.collect::<Vec<_>>().join(", ")
    });
    let result = result.with_names(names);
    let matrix = SparseMatrix { rows, columns: automaton.state_count() };
    let step =
        certify.then(|| Conjugacy { source: result.clone(), target: automaton.clone(), matrix });
    Ok((result, step.into_iter().collect()))
}

fn by_subsets<S: Semiring>(
    automaton: &Automaton<S>,
    control: &Control,
) -> Result<(Automaton<S>, Origin<S::Weight>)> {
    let one = automaton.weightset().one();
    let (mut subsets, mut builder) =
        (Subsets::new(automaton, control), Builder::like(automaton, control));
    let start: Vec<u32> = automaton.initial().iter().map(|(state, _)| *state).collect();
    if !start.is_empty() {
        builder.add_initial(subsets.sets.intern(&start)?, one.clone());
    }
    let mut successors = Vec::new();
    while builder.state_count() < subsets.sets.lists.len() {
        let source = builder.add_state()?;
        if subsets.is_final(source) {
            builder.add_final(source, &one);
        }
        subsets.successors(source, &mut successors)?;
        successors
            .iter()
            .try_for_each(|&(label, target)| builder.add(source, label, one.clone(), target))?;
    }
    let sets = subsets.sets.lists;
    Ok((
        builder.finish()?,
        Arc::new(move |state| {
            sets.get(state).iter().map(|&member| (member, one.clone())).collect()
        }),
    ))
}

fn by_vectors<S: Semiring>(
    automaton: &Automaton<S>,
    control: &Control,
) -> Result<(Automaton<S>, Origin<S::Weight>)> {
    let (result, vectors) = explore(automaton, true, usize::MAX, control).map_err(|error| match error {
        Error::Limit(limit) => Error::Limit(format!(
            "weighted determinization may never end, since not every series has a deterministic \
             automaton; it stopped at {limit}"
        )),
        other => other,
    })?;
    Ok((result, Arc::new(move |state| vectors.get(state))))
}
