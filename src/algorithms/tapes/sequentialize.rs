//! A transducer that is deterministic on its input, by the subset construction with residuals
//! (Mohri, "Finite-state transducers in language and speech processing", 1997).
//!
//! Each member of a subset has a residual output and weight: what its paths have written beyond
//! what the result has. A transition writes the longest common prefix of the residual outputs, and
//! weighs their common factor. Cost: linear in the result, which may be exponential, times the size
//! of its subsets.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sequential_form::{not_functional, require_sequential_form};
use crate::algorithms::graph::{Condensation, is_acyclic, is_acyclic_on, trim};
use crate::algorithms::rewrite::trim_realtime;
use crate::algorithms::search::{
    Discovered, Origin, WeightNumbering, expand_all, spell, tolerance_for,
    warn_of_cancelling_costs, word_to_exit,
};
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, Transition, WeightId};
use crate::collections::{Interner, ListInterner, SearchTree};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::label::{Kind, Label, Labelset, Letter};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight, divide_by_common_factor};

/// The test for a sequential form is quadratic, so it waits until the subsets hold this many items,
/// plus so many for each transition. Estimates, which change only how soon a refusal comes.
const ITEMS_BEFORE_TEST: usize = 2000;
const ITEMS_PER_TRANSITION: usize = 8;

/// Letters of the output, by number. Most residuals are short.
type Output = SmallVec<[u32; 4]>;

/// What a label reads and writes, by number, or [`NONE`]. The inputs are numbered in their order.
#[derive(Clone, Copy)]
struct Sides {
    input: u32,
    output: u32,
}

/// A state, with its residuals.
struct Member {
    state: StateId,
    output: Output,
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
    let mut automaton = trim(automaton, control)?;
    if !automaton.label_use().are_letters() {
        automaton = trim_realtime(&automaton, control)?;
    }
    automaton.require_named_letters("sequentialize")?;
    let reads_nothing = |label: &Label| label.tape(0).next().is_none();
    let mut silent_rank = Vec::from_iter(automaton.states());
    if automaton.labels().iter().any(reads_nothing) {
        if !is_acyclic_on(&automaton, &reads_nothing, control)? {
            require_sequential_form(&automaton, control)?;
        }
        silent_rank = Condensation::of_part(&automaton, &reads_nothing, control)?.component_of;
    }
    let mut letters = [Interner::default(), Interner::default()];
    let mut number = |label: &Label, tape: usize| {
        label.tape(tape).next().map_or(NONE, |letter| letters[tape].intern(letter.clone()))
    };
    let sides_of = |label| Sides { input: number(label, 0), output: number(label, 1) };
    let sides = Vec::from_iter(automaton.labels().iter().map(sides_of));
    let is_silent = |arc: &&Transition| sides[arc.label.index()].input == NONE;
    let silent_count = |state| automaton.out(state).iter().take_while(is_silent).count() as u32;
    let mut outputs = ListInterner::default();
    outputs.intern(&[])?;
    let subsets = ResidualSubsets {
        automaton: &automaton,
        silent_counts: automaton.states().map(silent_count).collect(),
        sides,
        letters: letters.map(Interner::into_values),
        labels: FxHashMap::default(),
        silent_rank,
        sets: ListInterner::default(),
        singletons: vec![NONE; automaton.state_count()],
        outputs,
        weights: WeightNumbering::new(tolerance_for(&automaton, tolerance)?),
        tree: SearchTree::default(),
        control,
    };
    let explain = |limit| {
        format!(
            "sequentialize may never end, since not every weighted transducer has a sequential form; it stopped at {limit}"
        )
    };
    let result = subsets.build().map_err(|error| error.reword_if(ErrorKind::Limit, explain))?;
    warn_of_cancelling_costs([&automaton, &result], "sequentialize", control);
    Ok(result)
}

struct ResidualSubsets<'a> {
    automaton: &'a Automaton,
    sides: Vec<Sides>,
    /// For each state, how many of its transitions read nothing.
    silent_counts: Vec<u32>,
    /// The letters of each tape, by number.
    letters: [Vec<Letter>; 2],
    /// The label of the result for an input and the number of an output.
    labels: FxHashMap<(u32, u32), LabelId>,
    /// A transition with no input leads to a state of a lesser rank.
    silent_rank: Vec<u32>,
    sets: ListInterner<StoredMember>,
    /// For each state, the first subset that has it alone, or [`NONE`].
    singletons: Vec<StateId>,
    /// The empty one comes first.
    outputs: ListInterner<u32>,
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

impl<'a> ResidualSubsets<'a> {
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
        let mut output = Output::from_slice(&member.output);
        let written = self.sides[arc.label.index()].output;
        if written != NONE {
            output.push(written);
        }
        let weight = if arc.weight == WeightId::ONE {
            member.weight.clone()
        } else {
            automaton.weightset().mul(&member.weight, automaton.weight(arc.weight))
        };
        Member { state: arc.target, output, weight }
    }

    /// The transitions of `state` that read nothing, which come first, and the others.
    fn split_by_input(&self, state: StateId) -> (&'a [Transition], &'a [Transition]) {
        self.automaton.out(state).split_at(self.silent_counts[state as usize] as usize)
    }

    /// Adds to `members` what they reach with no input, and leaves each state once. A state that can neither
    /// read nor end is left out.
    fn close(&self, members: &mut Vec<Member>, origin: Origin) -> Result<()> {
        let automaton = self.automaton;
        let ws = automaton.weightset();
        let is_kept = |member: &Member| {
            (automaton.is_final(member.state) || !self.split_by_input(member.state).1.is_empty())
                && !ws.is_zero(&member.weight)
        };
        if let [only] = &members[..]
            && self.split_by_input(only.state).0.is_empty()
        {
            members.retain(is_kept);
            return Ok(());
        }
        // By rank, a state is taken after all those that lead to it.
        let key =
            |member: &Member, place: usize| (self.silent_rank[member.state as usize], place as u32);
        let mut pending = BinaryHeap::from_iter(
            members.iter().zip(0..).map(|(member, place)| key(member, place)),
        );
        let mut arrivals = Vec::from_iter(members.drain(..).map(Some));
        while let Some((rank, place)) = pending.pop() {
            let Some(mut member) = arrivals[place as usize].take() else { continue };
            self.control.tick(16 + member.output.len())?;
            while let Some(&(_, place)) = pending.peek().filter(|next| next.0 == rank) {
                pending.pop();
                match arrivals[place as usize].take() {
                    Some(other) if other.output == member.output => {
                        ws.add_to(&mut member.weight, &other.weight)
                    }
                    _ => {
                        return Err(self.conflict(
                            origin,
                            &word_to_exit(automaton, member.state, self.control)?,
                        ));
                    }
                }
            }
            for arc in self.split_by_input(member.state).0 {
                let next = self.after(&member, arc);
                pending.push(key(&next, arrivals.len()));
                arrivals.push(Some(next));
            }
            members.extend(Some(member).filter(is_kept));
        }
        Ok(())
    }

    fn output_number(&mut self, output: &[u32]) -> Result<u32> {
        if output.is_empty() { Ok(0) } else { self.outputs.intern(output) }
    }

    fn label(&mut self, input: u32, output: &[u32], builder: &mut Builder) -> Result<LabelId> {
        let key = (input, self.output_number(output)?);
        let [inputs, outputs] = &self.letters;
        let new_label = || {
            let written = output.iter().map(|&letter| outputs[letter as usize].clone());
            let read = inputs.get(input as usize).cloned();
            builder.label(&Label::from_tapes(vec![Vec::from_iter(read), written.collect()]))
        };
        Ok(*self.labels.entry(key).or_insert_with(new_label))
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
        let mut set = SmallVec::<[StoredMember; 8]>::new();
        for Member { state, output, weight } in members {
            ws.check(weight, &control.limits)?;
            control.tick(ws.cost(weight))?;
            let output = self.output_number(&output[written..])?;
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
        let number = self.number_of_set(&set)?;
        if number as usize == self.tree.node_count() {
            self.tree.push(origin);
        }
        Ok((factor, number))
    }

    /// Most subsets of a lexicon have one member. The first such for each state is found without hashing.
    fn number_of_set(&mut self, set: &[StoredMember]) -> Result<StateId> {
        if let [only] = set {
            let first = &mut self.singletons[only.state as usize];
            if *first == NONE {
                *first = self.sets.lists.len() as StateId;
                self.sets.lists.push(set)?;
            }
            if self.sets.lists.get(*first) == set {
                return Ok(*first);
            }
        }
        self.sets.intern(set)
    }

    fn members_of(&self, subset: StateId) -> SmallVec<[Member; 2]> {
        let member = |stored: &StoredMember| Member {
            state: stored.state,
            output: Output::from_slice(self.outputs.lists.get(stored.output)),
            weight: self.weights.weights()[stored.weight as usize].clone(),
        };
        self.sets.lists.get(subset).iter().map(member).collect()
    }

    /// The output and the weight that are left to write if the input ends in `subset`.
    fn ending(&self, subset: StateId, members: &[Member]) -> Result<Option<(Output, Weight)>> {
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

    /// Gives `builder` one transition from `source` for each letter that its `members` can read. `next` is room
    /// for the members of a successor.
    fn link_successors(
        &mut self,
        source: StateId,
        members: &[Member],
        next: &mut Vec<Member>,
        builder: &mut Builder,
    ) -> Result<()> {
        let mut moves = SmallVec::<[(u32, &Member, &Transition); 8]>::new();
        for member in members {
            for arc in self.split_by_input(member.state).1 {
                moves.push((self.sides[arc.label.index()].input, member, arc));
            }
        }
        moves.sort_by_key(|(input, ..)| *input);
        for run in moves.chunk_by(|a, b| a.0 == b.0) {
            let (input, _, first_arc) = run[0];
            let origin = Some((source, first_arc.label));
            next.clear();
            next.extend(run.iter().map(|(_, member, arc)| self.after(member, arc)));
            self.close(next, origin)?;
            let Some(first) = next.first() else { continue };
            let agreed = |member: &Member| {
                member.output.iter().zip(&first.output).take_while(|(a, b)| a == b).count()
            };
            let written = next.iter().map(agreed).min().unwrap_or(0);
            let label = self.label(input, &first.output[..written], builder)?;
            let (factor, target) = self.number(next, written, origin)?;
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
            output: Output::new(),
            weight: weight.clone(),
        };
        let mut members = automaton.initial().iter().map(start).collect();
        self.close(&mut members, None)?;
        if !members.is_empty() {
            let (factor, subset) = self.number(&mut members, 0, None)?;
            builder.add_initial(subset, factor);
        }

        let mut is_tested = false;
        let most_untested_items = ITEMS_BEFORE_TEST + ITEMS_PER_TRANSITION * automaton.arcs().len();
        let mut late_outputs = Vec::new();
        let mut next = Vec::new();
        expand_all(&mut self, &mut builder, |subsets, source, builder| {
            let items = subsets.sets.lists.item_count() + subsets.outputs.lists.item_count();
            if !is_tested && items > most_untested_items {
                if !is_acyclic(automaton, control)? {
                    require_sequential_form(automaton, control)?;
                }
                is_tested = true;
            }
            let members = subsets.members_of(source);
            let ending = subsets.ending(source, &members)?;
            subsets.link_successors(source, &members, &mut next, builder)?;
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
                let label = self.label(NONE, &output, &mut builder)?;
                builder.add(source, label, weight, last)?;
            }
        }
        builder.finish()
    }
}
