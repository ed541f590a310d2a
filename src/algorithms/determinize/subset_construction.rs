//! The subset construction, and its weighted form. The result is accessible and not completed.
//! Cost: exponential at worst; with weights it may not end.

use std::sync::{Arc, OnceLock};

use super::{Exploration, Subsets, explore, plan_exploration, vector_names};
use crate::algorithms::search::{Construction, Plan, taken, tolerance_of};
use crate::automaton::{Automaton, Builder, LabelId, Names, StateId, Vector, WeightId};
use crate::collections::Lists;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::weight::{Semiring, Weight};

pub fn determinize(automaton: &Automaton, certify: bool, control: &Control) -> Result<Certified> {
    determinize_within(automaton, None, certify, control)
}

/// Vectors of doubles that are within `tolerance` of each other make one state. A certificate must
/// hold exactly, so with one there is no default tolerance.
pub fn determinize_within(
    automaton: &Automaton,
    tolerance: Option<f64>,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let how = exploration(automaton, tolerance.or(certify.then_some(0.0)))?;
    control.stage("determinize", "states");
    let (result, rows);
    if automaton.weightset().is_boolean() {
        let sets = Arc::default();
        result = by_subsets(automaton, Arc::clone(&sets), control)?.build()?;
        let row = |state| members(automaton, sets.get().expect("the names were made"), state);
        rows = result.states().filter(|_| certify).map(row).collect();
    } else {
        let (found, vectors) = explore(automaton, how, control).map_err(|error| error.reword_if(ErrorKind::Limit, |limit| format!(
                "weighted determinization may never end, since not every series has a deterministic \
                 automaton; it stopped at {limit}"
            )))?;
        rows = found.states().filter(|_| certify).map(|state| vectors.get(state)).collect();
        result = found.with_names(vector_names(automaton, move |state| vectors.get(state)));
    }
    let matrix = SparseMatrix { rows, columns: automaton.state_count() };
    let step =
        certify.then(|| Conjugacy { source: result.clone(), target: automaton.clone(), matrix });
    Ok((result, step.into_iter().collect()))
}

pub fn plan_determinize<'c>(
    automaton: &Automaton,
    tolerance: Option<f64>,
    control: &'c Control,
) -> Result<Plan<'c>> {
    let how = exploration(automaton, tolerance)?;
    if automaton.weightset().is_boolean() {
        by_subsets(automaton, Arc::default(), control)
    } else {
        plan_exploration(automaton, how, control)
    }
}

fn exploration(automaton: &Automaton, tolerance: Option<f64>) -> Result<Exploration> {
    automaton.require_letters("determinize")?;
    Ok(Exploration {
        normalize: true,
        tolerance: tolerance_of(automaton, tolerance, false)?,
        max_states: usize::MAX,
    })
}

/// The set of each state, once the construction is over.
type Sets = Arc<OnceLock<Lists<StateId>>>;

struct BySubsets {
    automaton: Automaton,
    subsets: Subsets,
    successors: Vec<(LabelId, u32)>,
    sets: Sets,
}

fn members(automaton: &Automaton, sets: &Lists<StateId>, state: StateId) -> Vector<Weight> {
    sets.get(state).iter().map(|&member| (member, automaton.weightset().one())).collect()
}

fn by_subsets<'c>(automaton: &Automaton, sets: Sets, control: &'c Control) -> Result<Plan<'c>> {
    let (mut subsets, mut builder) = (Subsets::new(automaton), Builder::like(automaton, control));
    if !automaton.initial().is_empty() {
        builder.add_initial(
            subsets.sets.intern(automaton.initial_states())?,
            automaton.weightset().one(),
        );
    }
    Ok(Plan::new(
        BySubsets { automaton: automaton.clone(), subsets, successors: Vec::new(), sets },
        builder,
    ))
}

impl Construction for BySubsets {
    fn state_count(&self) -> usize {
        self.subsets.sets.lists.len()
    }

    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        self.subsets.successors(source, &mut self.successors, builder.control)?;
        for &(label, target) in &self.successors {
            builder.link(source, label, WeightId::ONE, target)?;
        }
        Ok(if self.subsets.is_final(source) { WeightId::ONE } else { WeightId::ZERO })
    }

    fn names(&mut self, is_last: bool) -> Names {
        let (sets, one) = (
            if is_last { self.sets.clone() } else { Arc::default() },
            self.automaton.weightset().one(),
        );
        sets.get_or_init(|| taken(&mut self.subsets.sets.lists, is_last));
        let set = move |state| {
            sets.get()
                .into_iter()
                .flat_map(|sets| sets.get(state))
                .map(|&q| (q, one.clone()))
                .collect()
        };
        vector_names(&self.automaton, set)
    }
}
