//! The subset construction of Rabin and Scott: a state is the set of the states that a word reaches.
//! Cost: the total size of the sets, times the transitions of their members.

use super::vector_codes::vector_names;
use super::{Subsets, VectorOf};
use crate::algorithms::search::{Construction, Discovered, Plan, expand_all, take_or_clone};
use crate::automaton::{Automaton, Builder, LabelId, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::weight::Semiring;

struct SubsetConstruction {
    automaton: Automaton,
    subsets: Subsets,
    successors: Vec<(LabelId, u32)>,
}

impl SubsetConstruction {
    /// Gives `builder` its initial state.
    fn start(automaton: &Automaton, builder: &mut Builder) -> Result<Self> {
        let mut subsets = Subsets::new(automaton, builder.control);
        if !automaton.initial().is_empty() {
            let start = subsets.sets.intern(automaton.initial_states())?;
            builder.add_initial(start, automaton.weightset().one());
        }
        Ok(SubsetConstruction { automaton: automaton.clone(), subsets, successors: Vec::new() })
    }

    fn vectors(&mut self, is_last: bool) -> VectorOf {
        let sets = take_or_clone(&mut self.subsets.sets.lists, is_last);
        let one = self.automaton.weightset().one();
        Box::new(move |state| sets.get(state).iter().map(|&member| (member, one.clone())).collect())
    }
}

impl Discovered for SubsetConstruction {
    fn state_count(&self) -> usize {
        self.subsets.sets.state_count()
    }
}

impl Construction for SubsetConstruction {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        self.subsets.successors(source, &mut self.successors, builder.control)?;
        for &(label, target) in &self.successors {
            builder.link(source, label, WeightId::ONE, target)?;
        }
        Ok(if self.subsets.is_final(source) { WeightId::ONE } else { WeightId::ZERO })
    }

    fn names(&mut self, is_last: bool) -> Names {
        let vectors = self.vectors(is_last);
        vector_names(self.automaton.weightset(), self.automaton.names(), vectors)
    }
}

/// The whole automaton, without names, and the set of each of its states.
pub(super) fn build_subsets(
    automaton: &Automaton,
    control: &Control,
) -> Result<(Automaton, VectorOf)> {
    let mut builder = Builder::like(automaton, control);
    let mut construction = SubsetConstruction::start(automaton, &mut builder)?;
    expand_all(&mut construction, &mut builder, SubsetConstruction::expand)?;
    let vectors = construction.vectors(true);
    drop(construction);
    Ok((builder.finish()?, vectors))
}

pub(super) fn plan_subsets<'c>(automaton: &Automaton, control: &'c Control) -> Result<Plan<'c>> {
    let mut builder = Builder::like(automaton, control);
    Ok(Plan::new(SubsetConstruction::start(automaton, &mut builder)?, builder))
}
