//! An automaton as plain arrays of doubles.

use std::ops::Range;

use super::scalar::{Scalar, add_scaled, total};
use crate::automaton::{Automaton, Builder, LabelId, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::room::reserve;

/// The transitions that leave one state with one label.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub source: StateId,
    pub label: u32,
    start: u32,
    end: u32,
    /// The sum of the sizes of its weights.
    pub mass: f64,
}

impl Run {
    #[inline]
    pub fn arcs(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Transitions are sorted by source, label and target. Labels are numbers below `labels`.
#[derive(Clone)]
pub struct Model<S> {
    /// One for each state.
    pub initial: Vec<S>,
    /// One for each state.
    pub finals: Vec<S>,
    /// The number of labels.
    pub labels: usize,
    first_runs: Vec<u32>,
    pub(super) runs: Vec<Run>,
    pub(super) targets: Vec<StateId>,
    pub(super) weights: Vec<S>,
}

impl<S: Scalar> Model<S> {
    /// A model that awaits its runs, in order, and then [`Model::finish`].
    pub(super) fn new(initial: Vec<S>, finals: Vec<S>, labels: usize) -> Self {
        let (first_runs, runs, targets, weights) = Default::default();
        Model { initial, finals, labels, first_runs, runs, targets, weights }
    }

    fn reserve(&mut self, arcs: usize) -> Result<()> {
        reserve(&mut self.targets, arcs)?;
        reserve(&mut self.weights, arcs)
    }

    #[inline]
    pub(super) fn push_run(
        &mut self,
        (source, label): (StateId, u32),
        arcs: impl Iterator<Item = (StateId, S)> + Clone,
        control: &Control,
    ) -> Result<()> {
        let start = self.targets.len();
        self.targets.extend(arcs.clone().map(|arc| arc.0));
        self.weights.extend(arcs.map(|arc| arc.1));
        let end = self.targets.len();
        if end > start {
            let mass = total(&self.weights[start..], S::size);
            self.runs.push(Run { source, label, start: start as u32, end: end as u32, mass });
        }
        control.tick(end - start)?;
        control.check(Limit::Transitions, end)
    }

    #[must_use]
    pub(super) fn finish(mut self) -> Self {
        self.first_runs = vec![0; self.states() + 1];
        self.runs.iter().for_each(|run| self.first_runs[run.source as usize + 1] += 1);
        (0..self.states()).for_each(|state| self.first_runs[state + 1] += self.first_runs[state]);
        self
    }

    /// The model of `automaton`, whose label `i` gets the number `numbers[i]`; these increase.
    pub fn relabelled(automaton: &Automaton, numbers: &[u32], control: &Control) -> Result<Self> {
        let mut initial = vec![S::ZERO; automaton.state_count()];
        automaton.initial().iter().for_each(|(state, w)| initial[*state as usize] = S::of(w));
        let finals = automaton.states().map(|state| S::of(automaton.final_weight(state)));
        let labels = numbers.last().map_or(0, |&last| last as usize + 1);
        let mut model = Model::new(initial, finals.collect(), labels);
        model.reserve(automaton.arcs().len())?;
        for state in automaton.states() {
            for run in automaton.runs(state) {
                let arcs = run.iter().map(|arc| (arc.target, S::of(automaton.weight(arc.weight))));
                model.push_run((state, numbers[run[0].label.index()]), arcs, control)?;
            }
        }
        Ok(model.finish())
    }

    /// The model of `automaton`, with its own numbers for labels.
    pub fn of(automaton: &Automaton, control: &Control) -> Result<Self> {
        Model::relabelled(automaton, &Vec::from_iter(0..automaton.labels().len() as u32), control)
    }

    /// The automaton with these weights, and the context and labels of `like`.
    pub fn automaton(&self, like: &Automaton, control: &Control) -> Result<Automaton> {
        let mut builder = Builder::with_labels_of(like.weightset().clone(), like, control);
        builder.add_states(self.states())?;
        builder.reserve_transitions(self.arc_count())?;
        for (state, (entry, exit)) in (0..).zip(self.initial.iter().zip(&self.finals)) {
            builder.add_initial(state, entry.weight());
            builder.add_final(state, &exit.weight())?;
        }
        for run in &self.runs {
            for (target, weight) in self.arcs(run) {
                builder.add(run.source, LabelId(run.label), weight.weight(), target)?;
            }
        }
        builder.finish()
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.initial.len()
    }

    /// The number of transitions.
    pub fn arc_count(&self) -> usize {
        self.targets.len()
    }

    /// Whether dense products cost less than following the transitions.
    pub fn is_dense(&self) -> bool {
        self.states() > 24 && self.arc_count() > self.runs.len() * self.states() / 4
    }

    /// Whether no weight has overflowed.
    pub fn is_finite(&self) -> bool {
        let ends = self.initial.iter().chain(&self.finals);
        ends.chain(&self.weights).all(|weight| weight.size().is_finite())
    }

    #[inline]
    pub(super) fn runs_of(&self, state: StateId) -> &[Run] {
        let state = state as usize;
        &self.runs[self.first_runs[state] as usize..self.first_runs[state + 1] as usize]
    }

    #[inline]
    pub(super) fn run(&self, state: StateId, label: u32) -> Option<&Run> {
        let runs = self.runs_of(state);
        // A state that has every label needs no search.
        runs.get(label as usize).filter(|run| run.label == label).or_else(|| {
            runs.binary_search_by_key(&label, |run| run.label).ok().map(|index| &runs[index])
        })
    }

    #[inline]
    pub(super) fn arcs(&self, run: &Run) -> impl Iterator<Item = (StateId, S)> + Clone {
        self.targets[run.arcs()].iter().copied().zip(self.weights[run.arcs()].iter().copied())
    }

    /// `sums += factor * run`. Returns whether the targets of the run are consecutive.
    #[inline]
    pub(super) fn add_run(&self, sums: &mut [S], factor: S, run: &Run) -> bool {
        let (targets, weights) = (&self.targets[run.arcs()], &self.weights[run.arcs()]);
        let is_range = (targets[targets.len() - 1] - targets[0]) as usize + 1 == targets.len();
        if is_range {
            add_scaled(&mut sums[targets[0] as usize..], factor, weights);
        } else {
            self.arcs(run).for_each(|(target, weight)| sums[target as usize] += factor * weight);
        }
        is_range
    }

    pub(super) fn runs_by_label(&self, control: &Control) -> Result<Groups<Run>> {
        Groups::new(self.labels, || self.runs.iter().map(|run| (run.label, *run)), control)
    }

    /// The model of the mirror series.
    pub fn transposed(&self, control: &Control) -> Result<Self> {
        let by_label = self.runs_by_label(control)?;
        let mut next = vec![0u32; self.states() + 1];
        self.targets.iter().for_each(|&target| next[target as usize + 1] += 1);
        (0..self.states()).for_each(|state| next[state + 1] += next[state]);
        let mut mirror = Model::new(self.finals.clone(), self.initial.clone(), self.labels);
        mirror.reserve(self.arc_count())?;
        mirror.targets.resize(self.arc_count(), 0);
        mirror.weights.resize(self.arc_count(), S::ZERO);
        // The run that each state is filling, as an index in `runs`.
        let (mut open, mut runs) = (vec![usize::MAX; self.states()], Vec::<Run>::new());
        for run in &by_label.items {
            control.tick(run.arcs().len())?;
            for (target, weight) in self.arcs(run) {
                let (state, place) = (target as usize, next[target as usize]);
                if runs.get(open[state]).is_none_or(|open| open.label != run.label) {
                    open[state] = runs.len();
                    runs.push(Run { source: target, start: place, mass: 0.0, ..*run });
                }
                (mirror.targets[place as usize], mirror.weights[place as usize]) =
                    (run.source, weight);
                let filling = &mut runs[open[state]];
                (filling.end, next[state]) = (place + 1, place + 1);
                filling.mass += weight.size();
            }
        }
        mirror.runs =
            Groups::new(self.states(), || runs.iter().map(|run| (run.source, *run)), control)?
                .items;
        Ok(mirror.finish())
    }

    /// The states of `self`, then those of `other`.
    pub(super) fn beside(&self, other: &Self, control: &Control) -> Result<Self> {
        let mut both = Model::new(
            [&self.initial[..], &other.initial].concat(),
            [&self.finals[..], &other.finals].concat(),
            self.labels.max(other.labels),
        );
        both.reserve(self.arc_count() + other.arc_count())?;
        for (model, shift) in [(self, 0), (other, self.states() as StateId)] {
            for run in &model.runs {
                let arcs = model.arcs(run).map(|(target, weight)| (target + shift, weight));
                both.push_run((run.source + shift, run.label), arcs, control)?;
            }
        }
        Ok(both.finish())
    }

    /// Replaces each weight by what `change` makes of its run, its target and itself.
    pub(super) fn reweigh(&mut self, change: impl Fn(&Run, StateId, S) -> S) {
        for run in &mut self.runs {
            let weights = &mut self.weights[run.arcs()];
            for (weight, &target) in weights.iter_mut().zip(&self.targets[run.arcs()]) {
                *weight = change(run, target, *weight);
            }
            run.mass = total(weights, S::size);
        }
    }
}
