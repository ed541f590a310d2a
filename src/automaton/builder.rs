//! The only way to make an automaton.

use std::sync::Arc;

use super::{Automaton, Graph, LabelId, Names, StateId, Transition, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::interner::{Groups, Interner};
use crate::label::{Label, Labelset};
use crate::limits::{Limit, reserve};
use crate::weight::{Addition, Semiring};

/// Collects states and transitions in any order. Parallel transitions add up and zeros vanish.
/// Giving transitions by increasing source saves a sort and four bytes each.
///
/// ```
/// use vcsn::{automaton::Builder, control::Control, label::Context, weight::Booleans};
/// let (control, mut labelset) = (Control::default(), Context::parse("lal(a), b")?.labelset);
/// let letter = labelset.parse_label("a")?;
/// let mut builder = Builder::new(Booleans, labelset, &control);
/// let (state, a) = (builder.add_state()?, builder.label(&letter));
/// builder.add(state, a, true, state)?;
/// assert_eq!(builder.finish()?.arcs().len(), 1);
/// # Ok::<(), vcsn::error::Error>(())
/// ```
pub struct Builder<'c, S: Semiring> {
    weightset: S,
    pub labelset: Labelset,
    /// A sorted table, then the labels met since.
    inherited: Arc<[Label]>,
    added: Interner<Label>,
    /// Where each source starts, as long as sources come in order; then the source of each.
    starts: Vec<u32>,
    sources: Option<Vec<StateId>>,
    transitions: Vec<Transition<S::Weight>>,
    initial: Vector<S::Weight>,
    finals: Vec<S::Weight>,
    control: &'c Control,
}

impl<'c, S: Semiring> Builder<'c, S> {
    pub fn new(weightset: S, labelset: Labelset, control: &'c Control) -> Self {
        Builder {
            weightset,
            labelset,
            inherited: Arc::new([]),
            added: Interner::default(),
            starts: Vec::new(),
            sources: None,
            transitions: Vec::new(),
            initial: Vec::new(),
            finals: Vec::new(),
            control,
        }
    }

    /// An empty builder with the labelset of `model`, in which its label ids are valid.
    pub fn with_labels_of<T: Semiring>(
        weightset: S,
        model: &Automaton<T>,
        control: &'c Control,
    ) -> Self {
        Builder {
            inherited: model.labels.clone(),
            ..Builder::new(weightset, model.labelset.clone(), control)
        }
    }

    /// An empty builder in the context of `model`, in which its label ids are valid.
    pub fn like(model: &Automaton<S>, control: &'c Control) -> Self {
        Builder::with_labels_of(model.weightset.clone(), model, control)
    }

    /// A builder that holds the states and transitions of `model`, none initial or final.
    pub fn with_graph_of(model: &Automaton<S>, control: &'c Control) -> Result<Self> {
        let mut builder = Builder::like(model, control);
        builder.insert(model)?;
        Ok(builder)
    }

    /// A builder that holds all of `model` but its names.
    pub fn copy_of(model: &Automaton<S>, control: &'c Control) -> Result<Self> {
        let mut builder = Builder::with_graph_of(model, control)?;
        builder.copy_initial(model, 0);
        builder.copy_finals(model, 0);
        Ok(builder)
    }

    /// The id of `label`, valid until [`Builder::finish`].
    pub fn label(&mut self, label: &Label) -> LabelId {
        LabelId(match self.inherited.binary_search(label) {
            Ok(index) => index as u32,
            Err(_) => self.inherited.len() as u32 + self.added.intern(label.clone()),
        })
    }

    /// The id here of each label of `other`.
    pub fn labels_of<T: Semiring>(&mut self, other: &Automaton<T>) -> Vec<LabelId> {
        other.labels.iter().map(|label| self.label(label)).collect()
    }

    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Adds `count` states and returns the first.
    #[inline]
    pub fn add_states(&mut self, count: usize) -> Result<StateId> {
        let first = self.finals.len();
        self.control.check(Limit::States, first.saturating_add(count))?;
        reserve(&mut self.finals, count)?;
        self.finals.resize(first + count, self.weightset.zero());
        Ok(first as StateId)
    }

    pub fn add_state(&mut self) -> Result<StateId> {
        self.add_states(1)
    }

    /// Adds states until there are `count`.
    #[inline]
    pub fn grow_to(&mut self, count: usize) -> Result<()> {
        if count > self.finals.len() {
            self.add_states(count - self.finals.len())?;
        }
        Ok(())
    }

    pub fn reserve_transitions(&mut self, count: usize) -> Result<()> {
        self.control.check(Limit::Transitions, self.transitions.len().saturating_add(count))?;
        reserve(&mut self.transitions, count)
    }

    #[inline]
    pub fn add(
        &mut self,
        source: StateId,
        label: LabelId,
        weight: S::Weight,
        target: StateId,
    ) -> Result<()> {
        let count = self.transitions.len();
        if count.is_multiple_of(256) || self.weightset.bits(&weight) > 64 {
            self.control.check(Limit::Transitions, count)?;
            self.control.tick(256 * self.weightset.cost(&weight))?;
            reserve(&mut self.transitions, 256)?;
        }
        if self.sources.is_none() && source as usize + 1 >= self.starts.len() {
            self.starts.resize(source as usize + 1, count as u32);
        } else {
            self.record_source(source);
        }
        self.transitions.push(Transition { label, target, weight });
        Ok(())
    }

    fn record_source(&mut self, source: StateId) {
        let sources = self.sources.get_or_insert_with(|| {
            let mut sources = Vec::with_capacity(self.transitions.capacity());
            let ends =
                self.starts[1..].iter().map(|&end| end as usize).chain([self.transitions.len()]);
            ends.enumerate().for_each(|(state, end)| sources.resize(end, state as StateId));
            sources
        });
        sources.push(source);
    }

    pub fn add_initial(&mut self, state: StateId, weight: S::Weight) {
        self.initial.push((state, weight));
    }

    #[inline]
    pub fn add_final(&mut self, state: StateId, weight: &S::Weight) {
        self.weightset.add_to(&mut self.finals[state as usize], weight);
    }

    /// Copies the states and transitions of `other`, and returns the number of its state 0.
    pub fn insert(&mut self, other: &Automaton<S>) -> Result<StateId> {
        let (shift, labels) = (self.add_states(other.state_count())?, self.labels_of(other));
        self.reserve_transitions(other.arcs().len())?;
        for (source, arc) in other.transitions() {
            self.add(
                source + shift,
                labels[arc.label.index()],
                arc.weight.clone(),
                arc.target + shift,
            )?;
        }
        Ok(shift)
    }

    /// Copies the initial weights of `other`, whose states start at `shift`.
    pub fn copy_initial(&mut self, other: &Automaton<S>, shift: StateId) {
        self.initial
            .extend(other.initial().iter().map(|(state, weight)| (state + shift, weight.clone())));
    }

    /// Copies the final weights of `other`, whose states start at `shift`.
    pub fn copy_finals(&mut self, other: &Automaton<S>, shift: StateId) {
        other.finals().for_each(|(state, weight)| self.add_final(state + shift, weight));
    }

    pub fn finish(mut self) -> Result<Automaton<S>> {
        self.control.check(Limit::Transitions, self.transitions.len())?;
        let labels = self.sort_labels();
        self.sort_by_source()?;
        self.merge_parallel()?;
        let (ws, limits) = (&self.weightset, &self.control.limits);
        self.initial.sort();
        self.initial.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                ws.add_to(&mut kept.1, &next.1);
                true
            }
        });
        self.initial.retain(|(_, weight)| !ws.is_zero(weight));
        self.initial
            .iter()
            .map(|(_, weight)| weight)
            .chain(&self.finals)
            .try_for_each(|w| ws.check(w, limits))?;
        self.transitions.shrink_to_fit();
        let graph = Graph {
            starts: self.starts,
            transitions: self.transitions,
            initial: self.initial,
            finals: self.finals,
        };
        let (weightset, labelset) = (self.weightset, self.labelset);
        Ok(Automaton { weightset, labelset, labels, graph: Arc::new(graph), names: Names::Numbers })
    }

    fn sort_labels(&mut self) -> Arc<[Label]> {
        if self.added.values().is_empty() {
            return self.inherited.clone();
        }
        let mut labels: Vec<(&Label, usize)> =
            self.inherited.iter().chain(self.added.values()).zip(0..).collect();
        labels.sort_unstable();
        let mut new_ids = vec![LabelId(0); labels.len()];
        for (rank, (_, old)) in labels.iter().enumerate() {
            new_ids[*old] = LabelId(rank as u32);
        }
        self.transitions.iter_mut().for_each(|arc| arc.label = new_ids[arc.label.index()]);
        labels.into_iter().map(|(label, _)| label.clone()).collect()
    }

    fn sort_by_source(&mut self) -> Result<()> {
        let Some(sources) = self.sources.take() else {
            self.starts.resize(self.finals.len() + 1, self.transitions.len() as u32);
            return Ok(());
        };
        let order =
            Groups::new(self.finals.len(), || sources.iter().copied().zip(0u32..), self.control)?;
        drop(sources);
        let mut sorted = Vec::new();
        reserve(&mut sorted, self.transitions.len())?;
        for chunk in order.items.chunks(1024) {
            self.control.tick(chunk.len())?;
            sorted.extend(chunk.iter().map(|&index| {
                let arc = &mut self.transitions[index as usize];
                Transition {
                    weight: std::mem::replace(&mut arc.weight, self.weightset.zero()),
                    ..*arc
                }
            }));
        }
        (self.starts, self.transitions) = (order.starts, sorted);
        Ok(())
    }

    fn merge_parallel(&mut self) -> Result<()> {
        let (ws, arcs) = (&self.weightset, &mut self.transitions);
        let key =
            |arc: &Transition<S::Weight>| u64::from(arc.label.0) << 32 | u64::from(arc.target);
        let mut kept = 0;
        for state in 0..self.finals.len() {
            let (mut next, end) = (self.starts[state] as usize, self.starts[state + 1] as usize);
            self.control.tick(end - next)?;
            self.starts[state] = kept as u32;
            if matches!(S::ADDITION, Addition::Rounded | Addition::Exponential) {
                // Rounded sums must not depend on the order in which their terms came.
                arcs[next..end]
                    .sort_unstable_by(|a, b| (key(a), &a.weight).cmp(&(key(b), &b.weight)));
            } else {
                arcs[next..end].sort_unstable_by_key(key);
            }
            while next < end {
                if kept != next {
                    arcs.swap(kept, next);
                }
                next += 1;
                while next < end && key(&arcs[next]) == key(&arcs[kept]) {
                    arcs[kept].weight = ws.add(&arcs[kept].weight, &arcs[next].weight);
                    next += 1;
                }
                ws.check(&arcs[kept].weight, &self.control.limits)?;
                kept += usize::from(!ws.is_zero(&arcs[kept].weight));
            }
        }
        self.starts[self.finals.len()] = kept as u32;
        arcs.truncate(kept);
        Ok(())
    }
}
