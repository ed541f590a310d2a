//! The subset construction, and its weighted form. The result is accessible and not completed.
//! Cost: exponential at worst; with weights it may not end.

use std::sync::Arc;

use super::subsets::Subsets;
use super::vectors::explore;
use crate::algorithms::Certified;
use crate::automaton::{Automaton, Builder, Names, Vector, WeightId};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::linear::{Conjugacy, SparseMatrix};
use crate::weight::{Semiring, Weight};

/// The vector of the input that a state of the result stands for.
type Origin = Arc<dyn Fn(u32) -> Vector<Weight> + Send + Sync>;

pub fn determinize(automaton: &Automaton, certify: bool, control: &Control) -> Result<Certified> {
    automaton.require_letters("determinize")?;
    control.stage("determinize", "states");
    let (result, origin) = if automaton.weightset().is_boolean() {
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

fn by_subsets(automaton: &Automaton, control: &Control) -> Result<(Automaton, Origin)> {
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
            builder.link_final(source, WeightId::ONE)?;
        }
        subsets.successors(source, &mut successors)?;
        successors
            .iter()
            .try_for_each(|&(label, target)| builder.link(source, label, WeightId::ONE, target))?;
    }
    let sets = subsets.sets.lists;
    Ok((
        builder.finish()?,
        Arc::new(move |state| {
            sets.get(state).iter().map(|&member| (member, one.clone())).collect()
        }),
    ))
}

fn by_vectors(automaton: &Automaton, control: &Control) -> Result<(Automaton, Origin)> {
    let (result, vectors) = explore(automaton, true, usize::MAX, control).map_err(|error| match error {
        Error::Limit(limit) => Error::Limit(format!(
            "weighted determinization may never end, since not every series has a deterministic \
             automaton; it stopped at {limit}"
        )),
        other => other,
    })?;
    Ok((result, Arc::new(move |state| vectors.get(state))))
}
