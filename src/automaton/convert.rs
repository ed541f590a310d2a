//! Copies of an automaton with other weights, other labels or reversed arrows.

use std::sync::Arc;

use super::{Automaton, Builder, LabelId, Transition, WeightId};
use crate::collections::{Groups, Interner};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::{Context, Label, Labelset};
use crate::weight::{Semiring, Weight, Weightset};

impl Automaton {
    /// The same graph, with `convert` applied to every non-zero weight.
    pub fn map_weights(
        &self,
        weightset: Weightset,
        convert: &dyn Fn(&Weight) -> Result<Weight>,
        control: &Control,
    ) -> Result<Automaton> {
        let mut builder = Builder::with_labels_of(weightset, self, control);
        builder.add_states(self.state_count())?;
        builder.reserve_transitions(self.arcs().len())?;
        for (state, weight) in self.initial() {
            builder.add_initial(*state, convert(weight)?);
        }
        // One is in the table even where nothing weighs it, and then need not convert.
        let mut ids = vec![None; self.table.len()];
        let mut id = |builder: &mut Builder, old: WeightId| -> Result<WeightId> {
            if let Some(new) = ids[old.index()] {
                return Ok(new);
            }
            let new = builder.weight(convert(self.weight(old))?)?;
            ids[old.index()] = Some(new);
            Ok(new)
        };
        for (source, arc) in self.transitions() {
            let weight = id(&mut builder, arc.weight)?;
            builder.link(source, arc.label, weight, arc.target)?;
        }
        for state in self.final_states() {
            let weight = id(&mut builder, self.final_id(state))?;
            builder.link_final(state, weight)?;
        }
        Ok(builder.finish()?.with_names(self.names.clone()))
    }

    /// The same graph over `weightset`, where every weight is one.
    pub fn support(&self, weightset: Weightset, control: &Control) -> Result<Automaton> {
        let one = weightset.one();
        self.map_weights(weightset, &|_| Ok(one.clone()), control)
    }

    /// The same automaton, in which equal weights have the same id.
    pub fn with_distinct_weights(&self, control: &Control) -> Result<Automaton> {
        let mut distinct = Interner::default();
        let id = |weight| control.tick(16).map(|()| WeightId(distinct.intern(weight)));
        let ids = self.table.iter().map(id).collect::<Result<Vec<_>>>()?;
        let mut result = self.clone();
        if distinct.values().len() < ids.len() {
            result.table = distinct.values().iter().map(|&weight| weight.clone()).collect();
            let arrays = Arc::make_mut(&mut result.graph.arrays);
            for arc in &mut arrays.transitions {
                arc.weight = ids[arc.weight.index()];
            }
            arrays.finals.renumber(&|id| ids[id.index()]);
        }
        Ok(result)
    }

    /// The same transitions in `context`, or an error naming a label or a weight that it lacks.
    pub fn convert(&self, context: &Context, control: &Control) -> Result<Automaton> {
        let mut labelset = context.labelset.clone();
        if self.labelset.has_other()
            && (labelset.has_other() || labelset.tapes.iter().any(|tape| tape.open))
        {
            // A letter that lost its name would become one of the others.
            labelset = labelset.with_symbols_of(&self.labelset)?;
        }
        for (tape, own) in labelset.tapes.iter_mut().zip(&self.labelset.tapes) {
            let asked = tape.provenance.spacing;
            tape.provenance = tape.provenance.or(&own.provenance);
            if asked.is_stated() {
                tape.provenance.spacing = asked;
            }
        }
        self.fitted_to(&labelset, control)?
            .restate(labelset)?
            .with_weightset(&context.weightset, control)
    }

    /// The same transitions over `target`, or an error naming a weight that it lacks.
    pub fn with_weightset(&self, target: &Weightset, control: &Control) -> Result<Automaton> {
        if *target == self.weightset {
            return Ok(self.clone());
        }
        let import = |weight: &Weight| target.import(&self.weightset, weight, &control.limits);
        self.map_weights(target.clone(), &import, control)
    }

    /// The automaton of one of the weights of each tuple.
    pub fn component(&self, index: usize, control: &Control) -> Result<Automaton> {
        let factor = self.weightset.factors()[index].clone();
        self.map_weights(factor, &|tuple| Ok(tuple.component(index).clone()), control)
    }

    /// The same graph over `labelset`, with `convert` applied to every label.
    pub fn map_labels(
        &self,
        labelset: Labelset,
        convert: &dyn Fn(&Label) -> Label,
        control: &Control,
    ) -> Result<Self> {
        let mut builder = Builder::with_weights_of(self, labelset, control);
        let labels: Vec<LabelId> =
            self.labels.iter().map(|label| builder.label(&convert(label))).collect();
        builder.add_states(self.state_count())?;
        for (source, arc) in self.transitions() {
            builder.link(source, labels[arc.label.index()], arc.weight, arc.target)?;
        }
        builder.copy_initial(self, 0);
        builder.copy_finals(self, 0)?;
        Ok(builder.finish()?.with_names(self.names.clone()))
    }

    /// The same automaton over `labelset`, or an error naming a label that it does not allow.
    pub fn restate(&self, mut labelset: Labelset) -> Result<Self> {
        self.labelset.with_symbols_of(&labelset)?;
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
        let mut builder = Builder::like(self, control);
        builder.labelset = self.labelset.mirrored();
        let labels: Vec<LabelId> =
            self.labels.iter().map(|label| builder.label(&label.reversed())).collect();
        builder.add_states(self.state_count())?;
        // With a few labels, one sweep for each leaves the transitions of every state in order.
        // Eight transitions a state and a label is an estimate of where that saves more than it costs.
        let is_swept = self.arcs().len() > 8 * labels.len() * self.state_count()
            && control.takes(FastPath::TransposeByLabel);
        let sweeps = if is_swept { labels.len() as u32 } else { 1 };
        let row = |state, sweep| {
            if is_swept { self.out_by(state, LabelId(sweep)) } else { self.out(state) }
        };
        let reversed = |source, arc: &Transition| {
            (
                arc.target,
                Transition { label: labels[arc.label.index()], weight: arc.weight, target: source },
            )
        };
        let rows = || (0..sweeps).flat_map(|sweep| self.states().map(move |state| (state, sweep)));
        let arcs = || {
            rows().flat_map(|(state, sweep)| {
                row(state, sweep).iter().map(move |arc| reversed(state, arc))
            })
        };
        let Groups { starts, items } = Groups::new(self.state_count(), arcs, control)?;
        builder.link_all(starts, items);
        for (state, weight) in self.finals() {
            builder.add_initial(state, weight.clone());
        }
        for (state, weight) in self.initial() {
            builder.add_final(*state, weight)?;
        }
        let result = builder.finish()?.with_names(self.names.clone());
        if self.weightset.is_compound() {
            return result.map_weights(
                self.weightset.transposed(),
                &|weight| Ok(self.weightset.mirror(weight)),
                control,
            );
        }
        Ok(Automaton { weightset: self.weightset.transposed(), ..result })
    }
}
