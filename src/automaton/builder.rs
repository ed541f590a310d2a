//! The way to make an automaton.

use std::sync::Arc;

use super::finals::Finals;
use super::graph::Arrays;
use super::weight_table::WeightTable;
use super::{Automaton, Graph, LabelId, Names, StateId, Transition, Vector, WeightId};
use crate::collections::{Groups, Interner, order_by_hint, sort_by};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Label, Labelset};
use crate::limits::Limit;
use crate::room::reserve;
use crate::weight::{Semiring, Weight, Weightset, add_up_runs};

/// Collects states and transitions in any order. Parallel transitions add up and zeros vanish.
/// Giving transitions by increasing source saves a sort and four bytes each.
///
/// ```
/// use vcsn::{automaton::{Builder, WeightId}, control::Control, label::Context};
/// let control = Control::default();
/// let mut context = Context::parse("lal(a), b")?;
/// let letter = context.labelset.parse_label("a")?;
/// let mut builder = Builder::new(context.weightset, context.labelset, &control);
/// let state = builder.add_state()?;
/// let a = builder.label(&letter);
/// builder.link(state, a, WeightId::ONE, state)?;
/// assert_eq!(builder.finish()?.arcs().len(), 1);
/// # Ok::<(), vcsn::error::Error>(())
/// ```
#[derive(Clone)]
pub struct Builder<'c> {
    weights: WeightTable,
    /// The labelset of the result, which a construction may widen as it goes.
    pub labelset: Labelset,
    /// A sorted table, then the labels met since.
    inherited: Arc<[Label]>,
    added: Interner<Label>,
    /// Where each source starts, as long as sources come in order; then the source of each.
    starts: Vec<u32>,
    sources: Option<Vec<StateId>>,
    transitions: Vec<Transition>,
    initial: Vector<Weight>,
    finals: Finals,
    /// Recent products, by a hash of their factors: most automata have few distinct weights.
    products: Vec<Computed>,
    /// Merging states adds the same weights again and again.
    last_sum: Computed,
    /// The limits that it checks, and what interrupts it.
    pub control: &'c Control,
}

/// A sum or a product that is remembered. The default is true of both: that of two zeros.
#[derive(Clone, Copy, Default)]
struct Computed {
    operands: [WeightId; 2],
    result: WeightId,
}

/// Limits, interruptions and room are seen to once for so many transitions.
const LINKS_PER_CHECK: usize = 256;

/// The products remembered take 24 KB, so that they stay in the first cache. It changes only speed.
const PRODUCT_BITS: u32 = 11;

impl<'c> Builder<'c> {
    /// A builder with no state.
    pub fn new(weightset: Weightset, labelset: Labelset, control: &'c Control) -> Self {
        Builder {
            weights: WeightTable::new(weightset),
            labelset,
            inherited: Arc::new([]),
            added: Interner::default(),
            starts: Vec::new(),
            sources: None,
            transitions: Vec::new(),
            initial: Vec::new(),
            finals: Finals::Narrow(Vec::new()),
            products: Vec::new(),
            last_sum: Computed::default(),
            control,
        }
    }

    /// An empty builder with the labelset of `model`, in which its label ids are valid.
    pub fn with_labels_of(weightset: Weightset, model: &Graph, control: &'c Control) -> Self {
        Builder {
            inherited: model.labels.clone(),
            ..Builder::new(weightset, model.labelset.clone(), control)
        }
    }

    /// A builder with no state, and the id in it of each of the `labels`, which must all differ.
    pub fn with_labels(
        context: Context,
        mut labels: Vec<Label>,
        control: &'c Control,
    ) -> (Self, Vec<LabelId>) {
        let order = order_by_hint(labels.len(), &|place| labels[place].sort_hint(), &|a, b| {
            labels[a].cmp(&labels[b])
        });
        let mut ids = vec![LabelId(0); labels.len()];
        for (&place, id) in order.iter().zip(0..) {
            ids[place] = LabelId(id);
        }
        let sorted = order.into_iter().map(|place| std::mem::take(&mut labels[place])).collect();
        (Builder::with_sorted_labels(context, sorted, control), ids)
    }

    /// A builder with no state, in which the id of each of the `labels` is its place. They must increase.
    pub fn with_sorted_labels(
        context: Context,
        labels: Arc<[Label]>,
        control: &'c Control,
    ) -> Self {
        debug_assert!(labels.is_sorted_by(|a, b| a < b));
        Builder { inherited: labels, ..Builder::new(context.weightset, context.labelset, control) }
    }

    /// An empty builder over `labelset`, in which the weight ids of `model` are valid.
    pub fn with_weights_of(model: &Automaton, labelset: Labelset, control: &'c Control) -> Self {
        Builder {
            weights: WeightTable::extending(model.weightset.clone(), model.table.clone()),
            ..Builder::new(model.weightset.clone(), labelset, control)
        }
    }

    /// An empty builder in the context of `model`, in which its label and weight ids are valid.
    pub fn like(model: &Automaton, control: &'c Control) -> Self {
        Builder {
            inherited: model.labels.clone(),
            ..Builder::with_weights_of(model, model.labelset.clone(), control)
        }
    }

    /// A builder that holds the states and transitions of `model`, none initial or final.
    pub fn with_graph_of(model: &Automaton, control: &'c Control) -> Result<Self> {
        let mut builder = Builder::like(model, control);
        builder.add_states(model.state_count())?;
        builder.reserve_transitions(model.arcs().len())?;
        for (source, arc) in model.transitions() {
            builder.link(source, arc.label, arc.weight, arc.target)?;
        }
        Ok(builder)
    }

    /// A builder that holds all of `model` but its names.
    pub fn copy_of(model: &Automaton, control: &'c Control) -> Result<Self> {
        let mut builder = Builder::with_graph_of(model, control)?;
        builder.copy_initial(model, 0);
        builder.finals = model.arrays.finals.clone();
        Ok(builder)
    }

    /// The id of `label`, valid until [`Builder::finish`].
    pub fn label(&mut self, label: &Label) -> LabelId {
        LabelId(match self.inherited.binary_search(label) {
            Ok(index) => index as u32,
            Err(_) => {
                self.inherited.len() as u32
                    + self.added.find(label).unwrap_or_else(|| self.added.intern(label.clone()))
            }
        })
    }

    /// The id here of each label of `other`.
    pub fn labels_of(&mut self, other: &Graph) -> Vec<LabelId> {
        other.labels.iter().map(|label| self.label(label)).collect()
    }

    /// The id of `weight`, valid until [`Builder::finish`].
    #[inline]
    pub fn weight(&mut self, weight: Weight) -> Result<WeightId> {
        self.weights.id(weight, self.control)
    }

    /// The id here of each weight of `other`.
    pub fn weights_of(&mut self, other: &Automaton) -> Result<Vec<WeightId>> {
        other.table.iter().map(|weight| self.weight(weight.clone())).collect()
    }

    /// The id of the product of two weights.
    #[inline]
    pub fn product(&mut self, left: WeightId, right: WeightId) -> Result<WeightId> {
        match (left, right) {
            (WeightId::ONE, other) | (other, WeightId::ONE) => Ok(other),
            (WeightId::ZERO, _) | (_, WeightId::ZERO) => Ok(WeightId::ZERO),
            _ => {
                let key = u64::from(left.0) << 32 | u64::from(right.0);
                let slot =
                    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PRODUCT_BITS)) as usize;
                match self.products.get(slot) {
                    Some(known) if known.operands == [left, right] => Ok(known.result),
                    _ => self.new_product(left, right, slot),
                }
            }
        }
    }

    fn new_product(&mut self, left: WeightId, right: WeightId, slot: usize) -> Result<WeightId> {
        let product = self.weight(self.weightset().mul(self.value(left), self.value(right)))?;
        self.products.resize(1 << PRODUCT_BITS, Computed::default());
        self.products[slot] = Computed { operands: [left, right], result: product };
        Ok(product)
    }

    /// The weightset of the result.
    pub fn weightset(&self) -> &Weightset {
        &self.weights.weightset
    }

    /// The weight that has this id here.
    pub fn value(&self, id: WeightId) -> &Weight {
        self.weights.get(id)
    }

    /// The label that has this id here.
    pub fn spelling(&self, id: LabelId) -> &Label {
        let added = || &self.added.values()[id.index() - self.inherited.len()];
        self.inherited.get(id.index()).unwrap_or_else(added)
    }

    /// The initial weights so far, which are not added up yet.
    pub fn initial(&self) -> &[(StateId, Weight)] {
        &self.initial
    }

    /// The transitions so far, in the order in which they came.
    pub fn linked(&self) -> &[Transition] {
        &self.transitions
    }

    /// Takes back all the transitions but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.transitions.truncate(count);
        for start in &mut self.starts {
            *start = (*start).min(count as u32);
        }
        if let Some(sources) = &mut self.sources {
            sources.truncate(count);
        }
    }

    /// The same builder under another `control`, as when a later call resumes a lazy construction.
    pub fn under(self, control: &Control) -> Builder<'_> {
        Builder {
            weights: self.weights,
            labelset: self.labelset,
            inherited: self.inherited,
            added: self.added,
            starts: self.starts,
            sources: self.sources,
            transitions: self.transitions,
            initial: self.initial,
            finals: self.finals,
            products: self.products,
            last_sum: self.last_sum,
            control,
        }
    }

    /// The number of states so far.
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Adds `count` states and returns the first.
    #[inline]
    pub fn add_states(&mut self, count: usize) -> Result<StateId> {
        let first = self.finals.len();
        self.control.check(Limit::States, first.saturating_add(count))?;
        self.finals.extend(count)?;
        Ok(first as StateId)
    }

    /// Adds one state and returns it.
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

    /// Makes room for `count` more transitions, or fails at once if they would pass the limit.
    pub fn reserve_transitions(&mut self, count: usize) -> Result<()> {
        self.control.check(Limit::Transitions, self.transitions.len().saturating_add(count))?;
        reserve(&mut self.transitions, count)?;
        if self.sources.is_none() {
            let missing = (self.finals.len() + 1).saturating_sub(self.starts.len());
            reserve(&mut self.starts, missing)?;
        }
        Ok(())
    }

    /// Adds a transition. Its states must exist by [`Builder::finish`].
    #[inline]
    pub fn add(
        &mut self,
        source: StateId,
        label: LabelId,
        weight: Weight,
        target: StateId,
    ) -> Result<()> {
        let weight = self.weight(weight)?;
        self.link(source, label, weight, target)
    }

    /// [`Builder::add`] for a weight that has its id here.
    #[inline(always)]
    pub fn link(
        &mut self,
        source: StateId,
        label: LabelId,
        weight: WeightId,
        target: StateId,
    ) -> Result<()> {
        if self.transitions.len().is_multiple_of(LINKS_PER_CHECK) {
            self.prepare_for_links()?;
        }
        if self.sources.is_some() || source as usize + 1 != self.starts.len() {
            self.note_source(source);
        }
        self.transitions.push(Transition { label, target, weight });
        Ok(())
    }

    #[cold]
    fn prepare_for_links(&mut self) -> Result<()> {
        self.control.check(Limit::Transitions, self.transitions.len())?;
        self.control.tick(LINKS_PER_CHECK)?;
        reserve(&mut self.transitions, LINKS_PER_CHECK)?;
        self.sources.iter_mut().try_for_each(|sources| reserve(sources, LINKS_PER_CHECK))
    }

    /// Notes that the next transition leaves `source`.
    fn note_source(&mut self, source: StateId) {
        if self.sources.is_some() || (source as usize) < self.starts.len() {
            return self.record_source(source);
        }
        while self.starts.len() <= source as usize {
            self.starts.push(self.transitions.len() as u32);
        }
    }

    /// Gives a builder that has no transition all of them, with where each source starts.
    pub(super) fn link_all(&mut self, starts: Vec<u32>, transitions: Vec<Transition>) {
        self.starts = starts;
        self.transitions = transitions;
    }

    fn record_source(&mut self, source: StateId) {
        let sources = self.sources.get_or_insert_with(|| {
            let mut sources = Vec::with_capacity(self.transitions.capacity());
            let ends =
                self.starts[1..].iter().map(|&end| end as usize).chain([self.transitions.len()]);
            for (state, end) in ends.enumerate() {
                sources.resize(end, state as StateId);
            }
            sources
        });
        sources.push(source);
    }

    /// Adds `weight` to the initial weight of `state`.
    pub fn add_initial(&mut self, state: StateId, weight: Weight) {
        self.initial.push((state, weight));
    }

    /// Adds `weight` to the final weight of `state`, which must exist.
    pub fn add_final(&mut self, state: StateId, weight: &Weight) -> Result<()> {
        let weight = self.weight(weight.clone())?;
        self.link_final(state, weight)
    }

    /// [`Builder::add_final`] for a weight that has its id here.
    #[inline]
    pub fn link_final(&mut self, state: StateId, weight: WeightId) -> Result<()> {
        let sum = match (self.finals.get(state as usize), weight) {
            (WeightId::ZERO, only) | (only, WeightId::ZERO) => only,
            (known, _) => self.sum(&mut [known, weight])?,
        };
        self.finals.set(state as usize, sum);
        Ok(())
    }

    #[inline]
    fn sum(&mut self, terms: &mut [WeightId]) -> Result<WeightId> {
        if self.weightset().is_boolean() {
            return Ok(terms.iter().copied().max().unwrap_or_default());
        }
        let &mut [left, right] = terms else { return self.new_sum(terms) };
        if self.last_sum.operands != [left, right] {
            self.last_sum = Computed { operands: [left, right], result: self.new_sum(terms)? };
        }
        Ok(self.last_sum.result)
    }

    fn new_sum(&mut self, terms: &mut [WeightId]) -> Result<WeightId> {
        let weights = &self.weights;
        let ws = &self.weights.weightset;
        if ws.facts().sums_round && ws.facts().sums_commute {
            // Rounded sums must not depend on the order in which their terms came.
            terms.sort_unstable_by_key(|&term| weights.get(term));
        }
        let mut sum = weights.get(terms[0]).clone();
        for &term in &terms[1..] {
            ws.add_to(&mut sum, weights.get(term));
        }
        match terms.iter().find(|&&term| *weights.get(term) == sum) {
            Some(&term) => Ok(term),
            None => self.weight(sum),
        }
    }

    /// Copies the states and transitions of `other`, and returns the number of its state 0.
    pub fn insert(&mut self, other: &Automaton) -> Result<StateId> {
        let shift = self.add_states(other.state_count())?;
        let labels = self.labels_of(other);
        let weights = self.weights_of(other)?;
        self.reserve_transitions(other.arcs().len())?;
        for (source, arc) in other.transitions() {
            self.link(
                source + shift,
                labels[arc.label.index()],
                weights[arc.weight.index()],
                arc.target + shift,
            )?;
        }
        Ok(shift)
    }

    /// Copies the initial weights of `other`, whose states start at `shift`.
    pub fn copy_initial(&mut self, other: &Automaton, shift: StateId) {
        self.initial
            .extend(other.initial().iter().map(|(state, weight)| (state + shift, weight.clone())));
    }

    /// Copies the final weights of `other`, whose states start at `shift`.
    pub fn copy_finals(&mut self, other: &Automaton, shift: StateId) -> Result<()> {
        other.finals().try_for_each(|(state, weight)| self.add_final(state + shift, weight))
    }

    /// The automaton, or an error if one of its weights has overflowed.
    pub fn finish(mut self) -> Result<Automaton> {
        self.control.check(Limit::Transitions, self.transitions.len())?;
        let labels = self.sort_labels();
        self.sort_by_source()?;
        self.merge_parallel()?;
        let ws = &self.weights.weightset.clone();
        let limits = &self.control.limits;
        sort_by(&mut self.initial, Ord::cmp);
        add_up_runs(ws, &mut self.initial);
        self.initial.retain(|(_, weight)| !ws.is_zero(weight));
        for (_, weight) in &self.initial {
            ws.check(weight, limits)?;
        }
        let table = self.weights.finish(&mut self.transitions, &mut self.finals, self.control)?;
        self.transitions.shrink_to_fit();
        let arrays = Arc::new(Arrays {
            starts: self.starts,
            transitions: self.transitions,
            initial: self.initial.iter().map(|(state, _)| *state).collect(),
            finals: self.finals,
            indexes: Default::default(),
        });
        if self.labelset.has_other() {
            self.labelset = self.labelset.over(&self.labelset.pooled_alphabet());
        }
        let graph = Graph {
            labelset: self.labelset,
            labels,
            arrays,
            names: Names::Numbers,
            has_bypass: false,
        };
        let weightset =
            ws.grown(&mut table.iter().chain(self.initial.iter().map(|entry| &entry.1)));
        Ok(Automaton { graph, weightset, table, initial: self.initial.into() })
    }

    fn sort_labels(&mut self) -> Arc<[Label]> {
        if self.added.values().is_empty() {
            return self.inherited.clone();
        }
        let labels = Vec::from_iter(self.inherited.iter().chain(self.added.values()));
        let order = order_by_hint(labels.len(), &|place| labels[place].sort_hint(), &|a, b| {
            labels[a].cmp(labels[b])
        });
        let mut new_ids = vec![LabelId(0); labels.len()];
        for (&old, rank) in order.iter().zip(0..) {
            new_ids[old] = LabelId(rank);
        }
        for arc in &mut self.transitions {
            arc.label = new_ids[arc.label.index()];
        }
        order.into_iter().map(|place| labels[place].clone()).collect()
    }

    fn sort_by_source(&mut self) -> Result<()> {
        let Some(sources) = self.sources.take() else {
            self.starts.resize(self.finals.len() + 1, self.transitions.len() as u32);
            return Ok(());
        };
        self.control.expect_bytes(size_of_val(&self.transitions[..]))?;
        let sourced = || sources.iter().copied().zip(self.transitions.iter().copied());
        let sorted = Groups::new(self.finals.len(), sourced, self.control)?;
        self.starts = sorted.starts;
        self.transitions = sorted.items;
        Ok(())
    }

    fn merge_parallel(&mut self) -> Result<()> {
        let mut arcs = std::mem::take(&mut self.transitions);
        let key = |arc: &Transition| u64::from(arc.label.0) << 32 | u64::from(arc.target);
        let mut kept = 0;
        let mut terms = Vec::new();
        for state in 0..self.finals.len() {
            let mut next = self.starts[state] as usize;
            let end = self.starts[state + 1] as usize;
            self.control.tick(end - next)?;
            self.starts[state] = kept as u32;
            let row = &mut arcs[next..end];
            let is_increasing = |row: &[Transition]| row.is_sorted_by(|a, b| key(a) < key(b));
            let is_distinct = is_increasing(row) || {
                row.sort_unstable_by_key(key);
                is_increasing(row)
            };
            // Most rows have nothing to add up and nothing to drop.
            if kept == next && is_distinct && row.iter().all(|arc| arc.weight != WeightId::ZERO) {
                kept = end;
                continue;
            }
            while next < end {
                let mut arc = arcs[next];
                let count =
                    arcs[next..end].iter().take_while(|other| key(other) == key(&arc)).count();
                if count > 1 {
                    terms.clear();
                    terms.extend(arcs[next..next + count].iter().map(|arc| arc.weight));
                    arc.weight = self.sum(&mut terms)?;
                }
                arcs[kept] = arc;
                next += count;
                kept += usize::from(arc.weight != WeightId::ZERO);
            }
        }
        self.starts[self.finals.len()] = kept as u32;
        arcs.truncate(kept);
        self.transitions = arcs;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::automaton::samples::listed;
    use crate::error::ErrorKind;
    use crate::random::Generator;
    use crate::text::Style;

    #[test]
    fn transitions_in_any_order_are_sorted_and_added_up() {
        let mut generator = Generator::new(0);
        for round in 0..100 {
            let mut draw = |_| {
                let [source, target] = [(); 2].map(|()| generator.below(4) as StateId);
                (
                    source,
                    ['c', 'a', 'b'][generator.below(3)],
                    ["1", "-1", "2"][generator.below(3)],
                    target,
                )
            };
            let mut arrows = Vec::from_iter((0..30).map(&mut draw));
            if round % 2 == 0 {
                arrows.sort_by_key(|(source, ..)| *source);
            }
            let mut sums = BTreeMap::new();
            for (source, letter, weight, target) in &arrows {
                *sums.entry((*source, letter.to_string(), *target)).or_insert(0) +=
                    weight.parse::<i64>().unwrap();
            }
            let expected = sums
                .into_iter()
                .filter(|(_, sum)| *sum != 0)
                .map(|(key, sum)| (key, sum.to_string()));

            let automaton = listed("z", &[0], &arrows, &[3]);
            let found = automaton.transitions().map(|(source, arc)| {
                let letter = automaton.label(arc.label).0[0].raw();
                (
                    (source, letter, arc.target),
                    automaton.weightset().print(automaton.weight(arc.weight), Style::Text),
                )
            });
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
        }
    }

    #[test]
    fn a_rounded_sum_does_not_depend_on_the_order_of_its_terms() {
        let with = |weights: [&str; 3]| {
            listed("r", &[0], &weights.map(|weight| (0, 'a', weight, 0)), &[0])
        };
        assert_ne!((0.1 + 0.2) + 0.3, (0.3 + 0.2) + 0.1);
        assert!(with(["0.1", "0.2", "0.3"]) == with(["0.3", "0.2", "0.1"]));
    }

    #[test]
    fn only_the_weights_that_stay_are_kept_and_checked() -> Result<()> {
        let control = Control::default();
        let Context { labelset, weightset: ws } = Context::parse("lan(a), r")?;
        let mut builder = Builder::new(ws.clone(), labelset, &control);
        let state = builder.add_state()?;
        let huge = builder.weight(ws.read("1e200", &control.limits)?)?;
        let overflow = builder.product(huge, huge)?;
        builder.link_final(state, huge)?;
        let label = builder.label(&Label::empty());
        builder.link(state, label, overflow, state)?;
        assert_eq!(builder.clone().finish().unwrap_err().kind(), ErrorKind::Overflow);
        builder.truncate(0);
        assert_eq!(builder.finish()?.weight_table().len(), 3);
        Ok(())
    }
}
