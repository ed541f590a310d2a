//! Copies of an automaton with other weights, other labels or reversed arrows.

use super::{Automaton, Builder, LabelId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::weight::Semiring;

impl<S: Semiring> Automaton<S> {
    /// The same graph, with `convert` applied to every non-zero weight.
    pub fn map_weights<T: Semiring>(
        &self,
        weightset: T,
        convert: impl Fn(&S::Weight) -> Result<T::Weight>,
        control: &Control,
    ) -> Result<Automaton<T>> {
        let mut builder = Builder::with_labels_of(weightset, self, control);
        builder.add_states(self.state_count())?;
        builder.reserve_transitions(self.arcs().len())?;
        for (state, weight) in self.initial() {
            builder.add_initial(*state, convert(weight)?);
        }
        for (source, arc) in self.transitions() {
            builder.add(source, arc.label, convert(&arc.weight)?, arc.target)?;
        }
        for (state, weight) in self.finals() {
            builder.add_final(state, &convert(weight)?);
        }
        Ok(builder.finish()?.with_names(self.names.clone()))
    }

    /// The same graph over `labelset`, with `convert` applied to every label.
    pub fn map_labels(
        &self,
        labelset: Labelset,
        convert: impl Fn(&Label) -> Label,
        control: &Control,
    ) -> Result<Self> {
        let mut builder = Builder::new(self.weightset.clone(), labelset, control);
        let labels: Vec<LabelId> =
            self.labels.iter().map(|label| builder.label(&convert(label))).collect();
        builder.add_states(self.state_count())?;
        for (source, arc) in self.transitions() {
            builder.add(source, labels[arc.label.index()], arc.weight.clone(), arc.target)?;
        }
        builder.copy_initial(self, 0);
        builder.copy_finals(self, 0);
        Ok(builder.finish()?.with_names(self.names.clone()))
    }

    /// The same automaton over `labelset`, or an error naming a label that it does not allow.
    pub fn restate(&self, mut labelset: Labelset) -> Result<Self> {
        self.labelset.join(&labelset)?;
        let mut seen = vec![false; self.labels.len()];
        for arc in self.arcs() {
            if !std::mem::replace(&mut seen[arc.label.index()], true) {
                labelset.admit(self.label(arc.label))?;
            }
        }
        Ok(self.clone().with_labelset(labelset))
    }

    /// The automaton of the mirror series: it gives the reverse of a word that word's weight.
    /// Over a ring that does not commute, it lives in the opposite ring.
    pub fn transpose(&self, control: &Control) -> Result<Self> {
        let mut builder = Builder::with_labels_of(self.weightset.opposite(), self, control);
        builder.labelset = self.labelset.mirrored();
        let labels: Vec<LabelId> =
            self.labels.iter().map(|label| builder.label(&label.reversed())).collect();
        builder.add_states(self.state_count())?;
        builder.reserve_transitions(self.arcs().len())?;
        let incoming = self.incoming(control)?;
        for state in self.states() {
            for &(source, index) in incoming.get(state) {
                let arc = &self.arcs()[index as usize];
                builder.add(state, labels[arc.label.index()], arc.weight.clone(), source)?;
            }
        }
        self.finals().for_each(|(state, weight)| builder.add_initial(state, weight.clone()));
        self.initial().iter().for_each(|(state, weight)| builder.add_final(*state, weight));
        Ok(builder.finish()?.with_names(self.names.clone()))
    }
}
