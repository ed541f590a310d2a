//! A transducer that is deterministic on its input, by the subset construction with residuals
//! (Mohri, "Finite-state transducers in language and speech processing", 1997).
//!
//! Each member of a subset has a residual output and weight: what its paths have written beyond
//! what the result has. A transition writes the longest common prefix of the residual outputs, and
//! weighs their common factor. Cost: linear in the result, which may be exponential, times the size
//! of its subsets.

use std::collections::BTreeMap;

use super::sequential_form::{not_functional, require_sequential_form};
use super::square::split_by_input;
use crate::algorithms::graph::{Condensation, is_acyclic, is_acyclic_on, trim};
use crate::algorithms::rewrite::trim_realtime;
use crate::algorithms::search::{
    Discovered, Origin, WeightNumbering, expand_all, spell, tolerance_for, word_to_exit,
};
use crate::automaton::{Automaton, Builder, LabelId, StateId, Transition, WeightId};
use crate::collections::{ListInterner, SearchTree};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::label::{Kind, Label, Labelset, Letter};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight, divide_by_common_factor};

/// The test for a sequential form is quadratic, so it waits until the subsets hold this many items,
/// plus so many for each transition. Estimates, which change only how soon a refusal comes.
const ITEMS_BEFORE_TEST: usize = 2000;
const ITEMS_PER_TRANSITION: usize = 8;

/// A state, with its residuals.
struct Member {
    state: StateId,
    output: Vec<Letter>,
    weight: Weight,
}

/// A [`Member`], with its residuals by number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StoredMember {
    state: StateId,
    output: u32,
    weight: u32,
}

/// An equivalent transducer with one path at most for each input. Doubles within the `tolerance`
/// count as equal.
pub fn sequentialize(
    automaton: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_two_tapes("sequentialize")?;
    let automaton = trim_realtime(&trim(automaton, control)?, control)?;
    automaton.require_named_letters("sequentialize")?;
    let reads_nothing = |label: &Label| label.tape(0).next().is_none();
    if !is_acyclic_on(&automaton, &reads_nothing, control)? {
        require_sequential_form(&automaton, control)?;
    }
    let subsets = ResidualSubsets {
        automaton: &automaton,
        silent_rank: Condensation::of_part(&automaton, &reads_nothing, control)?.component_of,
        sets: ListInterner::default(),
        outputs: ListInterner::default(),
        weights: WeightNumbering::new(tolerance_for(&automaton, tolerance)?),
        tree: SearchTree::default(),
        control,
    };
    let explain = |limit| {
        format!(
            "sequentialize may never end, since not every weighted transducer has a sequential form; it stopped at {limit}"
        )
    };
    subsets.build().map_err(|error| error.reword_if(ErrorKind::Limit, explain))
}

struct ResidualSubsets<'a> {
    automaton: &'a Automaton,
    /// A transition with no input leads to a state of a lesser rank.
    silent_rank: Vec<u32>,
    sets: ListInterner<StoredMember>,
    outputs: ListInterner<Letter>,
    weights: WeightNumbering<Weight>,
    /// How each subset was first reached, to name an input that has two outputs.
    tree: SearchTree<LabelId>,
    control: &'a Control,
}

impl Discovered for ResidualSubsets<'_> {
    fn state_count(&self) -> usize {
        self.sets.state_count()
    }
}

impl ResidualSubsets<'_> {
    /// The error for the input that leads through `origin`, and then reads that of `ending`.
    fn conflict(&self, origin: Origin, ending: &Label) -> Error {
        let mut path = Vec::new();
        if let Some((subset, label)) = origin {
            path = self.tree.path_to(subset);
            path.push(label);
        }
        let input = spell(&path, self.automaton.labels()).concat(ending).project([0]);
        not_functional(self.automaton, &input, self.control)
    }

    fn after(&self, member: &Member, arc: &Transition) -> Member {
        let automaton = self.automaton;
        Member {
            state: arc.target,
            output: member
                .output
                .iter()
                .chain(automaton.label(arc.label).tape(1))
                .cloned()
                .collect(),
            weight: automaton.weightset().mul(&member.weight, automaton.weight(arc.weight)),
        }
    }

    /// `arrivals` and what they reach with no input, each state once. A state that can neither read
    /// nor end is left out.
    fn closure(&self, mut arrivals: Vec<Member>, origin: Origin) -> Result<Vec<Member>> {
        let automaton = self.automaton;
        let ws = automaton.weightset();
        // By rank, a state is taken after all those that lead to it.
        let mut pending = BTreeMap::<u32, Member>::new();
        let mut members = Vec::new();
        loop {
            for member in arrivals.drain(..) {
                self.control.tick(16 + member.output.len())?;
                let rank = self.silent_rank[member.state as usize];
                match pending.get_mut(&rank) {
                    Some(known) if known.output == member.output => {
                        ws.add_to(&mut known.weight, &member.weight)
                    }
                    Some(_) => {
                        return Err(self.conflict(
                            origin,
                            &word_to_exit(automaton, member.state, self.control)?,
                        ));
                    }
                    None => _ = pending.insert(rank, member),
                }
            }
            let Some((_, member)) = pending.pop_last() else { return Ok(members) };
            let (silent, reading) = split_by_input(automaton, member.state);
            arrivals.extend(silent.iter().map(|arc| self.after(&member, arc)));
            if (automaton.is_final(member.state) || !reading.is_empty())
                && !ws.is_zero(&member.weight)
            {
                members.push(member);
            }
        }
    }

    /// The common factor of `members`, and the number of the subset that is left without it and
    /// without the first `written` letters of each output.
    fn number(
        &mut self,
        members: &mut [Member],
        written: usize,
        origin: Origin,
    ) -> Result<(Weight, StateId)> {
        let ws = self.automaton.weightset();
        let control = self.control;
        let factor = divide_by_common_factor(ws, members, |member| &mut member.weight);
        let mut set = Vec::new();
        for Member { state, output, weight } in members {
            ws.check(weight, &control.limits)?;
            control.tick(ws.cost(weight))?;
            let output = self.outputs.intern(&output[written..])?;
            set.push(StoredMember {
                state: *state,
                output,
                weight: self.weights.number(ws, weight),
            });
        }
        control.check(Limit::Weights, self.weights.weights().len())?;
        control.check(
            Limit::MatrixEntries,
            3 * self.sets.lists.item_count() + 6 * self.outputs.lists.item_count(),
        )?;
        let number = self.sets.intern(&set)?;
        if number as usize == self.tree.node_count() {
            self.tree.push(origin);
        }
        Ok((factor, number))
    }

    fn members_of(&self, subset: StateId) -> Vec<Member> {
        let member = |stored: &StoredMember| Member {
            state: stored.state,
            output: self.outputs.lists.get(stored.output).to_vec(),
            weight: self.weights.weights()[stored.weight as usize].clone(),
        };
        self.sets.lists.get(subset).iter().map(member).collect()
    }

    /// The output and the weight that are left to write if the input ends in `subset`.
    fn ending(&self, subset: StateId, members: &[Member]) -> Result<Option<(Vec<Letter>, Weight)>> {
        let automaton = self.automaton;
        let ws = automaton.weightset();
        let mut ending = None;
        for member in members.iter().filter(|member| automaton.is_final(member.state)) {
            let (output, sum) = ending.get_or_insert_with(|| (member.output.clone(), ws.zero()));
            if *output != member.output {
                return Err(self.conflict(self.tree.origin(subset), &Label::empty()));
            }
            ws.add_product(sum, &member.weight, automaton.final_weight(member.state));
        }
        Ok(ending)
    }

    /// Gives `builder` one transition from `source` for each letter that its `members` can read.
    fn link_successors(
        &mut self,
        source: StateId,
        members: &[Member],
        builder: &mut Builder,
    ) -> Result<()> {
        let automaton = self.automaton;
        let mut by_input = BTreeMap::new();
        for member in members {
            for arc in automaton.out(member.state) {
                if let Some(input) = automaton.label(arc.label).tape(0).next() {
                    let (_, arrivals) = by_input.entry(input).or_insert((arc.label, Vec::new()));
                    arrivals.push(self.after(member, arc));
                }
            }
        }
        for (input, (label, arrivals)) in by_input {
            let origin = Some((source, label));
            let mut next = self.closure(arrivals, origin)?;
            let Some(first) = next.first() else { continue };
            let agreed = |member: &Member| {
                member.output.iter().zip(&first.output).take_while(|(a, b)| a == b).count()
            };
            let output = first.output[..next.iter().map(agreed).min().unwrap_or(0)].to_vec();
            let (factor, target) = self.number(&mut next, output.len(), origin)?;
            let label = builder.label(&Label::from_tapes(vec![vec![input.clone()], output]));
            builder.add(source, label, factor, target)?;
        }
        Ok(())
    }

    fn build(mut self) -> Result<Automaton> {
        let ResidualSubsets { automaton, control, .. } = self;
        let tape = |index: usize, kind| automaton.labelset().tapes[index].alone(kind);
        let labelset = Labelset::new(vec![tape(0, Kind::Nullable), tape(1, Kind::Words)]);
        let mut builder = Builder::new(automaton.weightset().clone(), labelset, control);
        let start = |(state, weight): &(StateId, Weight)| Member {
            state: *state,
            output: Vec::new(),
            weight: weight.clone(),
        };
        let mut members = self.closure(automaton.initial().iter().map(start).collect(), None)?;
        if !members.is_empty() {
            let (factor, subset) = self.number(&mut members, 0, None)?;
            builder.add_initial(subset, factor);
        }

        let mut is_tested = is_acyclic(automaton, control)?;
        let most_untested_items = ITEMS_BEFORE_TEST + ITEMS_PER_TRANSITION * automaton.arcs().len();
        let mut late_outputs = Vec::new();
        expand_all(&mut self, &mut builder, |subsets, source, builder| {
            let items = subsets.sets.lists.item_count() + subsets.outputs.lists.item_count();
            if !is_tested && items > most_untested_items {
                require_sequential_form(automaton, control)?;
                is_tested = true;
            }
            let members = subsets.members_of(source);
            let ending = subsets.ending(source, &members)?;
            subsets.link_successors(source, &members, builder)?;
            match ending {
                Some((output, weight)) if output.is_empty() => return builder.weight(weight),
                Some((output, weight)) => late_outputs.push((source, output, weight)),
                None => {}
            }
            Ok(WeightId::ZERO)
        })?;

        // What is left at the end is written with no input, on the way to one last state.
        if !late_outputs.is_empty() {
            let last = builder.add_state()?;
            builder.link_final(last, WeightId::ONE)?;
            for (source, output, weight) in late_outputs {
                let label = builder.label(&Label::from_tapes(vec![Vec::new(), output]));
                builder.add(source, label, weight, last)?;
            }
        }
        builder.finish()
    }
}
