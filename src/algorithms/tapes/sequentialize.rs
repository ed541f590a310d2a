//! A transducer that is deterministic on its input: the subset construction, where each member
//! has an output and a weight that are still owed (Choffrut; Mohri).
//! Cost: linear in the result, which may be exponential, times the size of its subsets.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{has_bounded_delays, show_outputs, skeleton, two_outputs};
use crate::algorithms::determinize::{ambiguous_word, has_twins_property};
use crate::algorithms::graph::{Condensation, is_acyclic, trim};
use crate::algorithms::rewrite::{project, realtime};
use crate::algorithms::search::{Nearby, completion, spell, tolerance_of};
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, WeightId};
use crate::collections::{Interner, ListInterner};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::label::{Kind, Label, Labelset, Letter, Tape};
use crate::limits::Limit;
use crate::weight::{Addition, Semiring, Structure, Weight};
use crate::{bail, invalid};

/// A state, with the output and the weight that lead to it.
type Member = (StateId, Vec<Letter>, Weight);

pub fn sequentialize(
    automaton: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_two_tapes("sequentialize")?;
    let (useful, _) = trim(automaton, false, control)?;
    let (automaton, _) = trim(&realtime(&useful, control)?, false, control)?;
    let is_silent =
        Vec::from_iter(automaton.labels().iter().map(|label| label.tape(0).next().is_none()));
    if !is_acyclic(&automaton, &is_silent, control)? {
        require_sequential_form(&automaton, control)?;
    }
    let tolerance = tolerance_of(&automaton, tolerance, true)?;
    let subsets = Subsets {
        order: Condensation::of_part(&automaton, &is_silent, control)?.component_of,
        nearby: tolerance.map(Nearby::new),
        automaton: &automaton,
        sets: ListInterner::default(),
        words: ListInterner::default(),
        weights: Interner::default(),
        tree: Vec::new(),
        control,
    };
    subsets.build().map_err(|error| error.reword_if(ErrorKind::Limit, |limit| format!(
            "sequentialize may never end, since not every weighted transducer has a sequential form; it stopped at {limit}"
        )))
}

fn not_functional(automaton: &Automaton, input: &Label, control: &Control) -> Error {
    show_outputs(automaton, input, control)
        .map_or_else(|error| error, |why| invalid!("the transducer is not functional: {why}"))
}

/// Fails where it can be decided that the construction would not end.
fn require_sequential_form(automaton: &Automaton, control: &Control) -> Result<()> {
    if let Some(input) = two_outputs(automaton, control)? {
        return Err(not_functional(automaton, &input, control));
    }
    let ws = automaton.weightset();
    let inputs = realtime(&project(automaton, &[0], control)?, control)?;
    let is_unambiguous = !ws.is_boolean() && ambiguous_word(&inputs, control)?.is_none();
    let may_cancel = ws.minus_one().is_some() && !is_unambiguous;
    if !may_cancel && !has_bounded_delays(&skeleton(automaton, "sequentialize", control)?, control)?
    {
        bail!(
            "the transducer has no sequential form: two paths with one input drift apart without bound in their outputs \
             (it lacks the twins property)"
        );
    }
    let has_sizes = matches!(ws.facts().structure, Structure::Integers | Structure::Rationals);
    if is_unambiguous && (has_sizes || ws.is_tropical() || ws.addition() == Addition::Exponential) {
        let sizes = inputs.map_weights(ws.clone(), &|weight| Ok(ws.absolute(weight)), control)?;
        if !has_twins_property(&sizes, control)? {
            bail!(
                "the transducer has no sequential form: two paths with one input drift apart without bound in their \
                 weights (it lacks the twins property)"
            );
        }
    }
    Ok(())
}

struct Subsets<'a> {
    automaton: &'a Automaton,
    /// A transition with no input leads to a lesser number.
    order: Vec<u32>,
    /// The members of each subset, with their words and weights by number.
    sets: ListInterner<[u32; 3]>,
    words: ListInterner<Letter>,
    weights: Interner<Weight>,
    nearby: Option<Nearby>,
    /// How each subset was first reached.
    tree: Vec<(u32, LabelId)>,
    control: &'a Control,
}

impl Subsets<'_> {
    /// Fails on the input that reaches `origin` and goes on from `state`, if there is one.
    fn conflict(&self, origin: (u32, LabelId), state: StateId) -> Result<Error> {
        let mut tree = self.tree.clone();
        tree.push(origin);
        let start = spell(&tree, self.tree.len() as u32, self.automaton.labels());
        let ending = if state == NONE {
            Label::empty()
        } else {
            completion(self.automaton, state, self.control)?
        };
        Ok(not_functional(self.automaton, &start.concat(&ending).project([0]), self.control))
    }

    /// `members` and what they reach with no input, each once, less those that can only do that.
    fn closed(&self, mut members: Vec<Member>, origin: (u32, LabelId)) -> Result<Vec<Member>> {
        let (automaton, ws) = (self.automaton, self.automaton.weightset());
        let (mut pending, mut kept) = (BTreeMap::<_, Member>::new(), Vec::new());
        loop {
            for member in members.drain(..) {
                self.control.tick(16 + member.1.len())?;
                let Some(known) = pending.get_mut(&Reverse(self.order[member.0 as usize])) else {
                    pending.insert(Reverse(self.order[member.0 as usize]), member);
                    continue;
                };
                if known.1 != member.1 {
                    return Err(self.conflict(origin, member.0)?);
                }
                ws.add_to(&mut known.2, &member.2);
            }
            let Some((_, member)) = pending.pop_first() else { return Ok(kept) };
            let arcs = automaton.out(member.0);
            let silent =
                arcs.iter().take_while(|arc| automaton.label(arc.label).tape(0).next().is_none());
            members.extend(silent.map(|arc| self.after(&member, arc)));
            if (automaton.is_final(member.0) || members.len() < arcs.len())
                && !ws.is_zero(&member.2)
            {
                kept.push(member);
            }
        }
    }

    fn after(&self, (_, word, weight): &Member, arc: &crate::automaton::Transition) -> Member {
        let written = word.iter().chain(self.automaton.label(arc.label).tape(1)).cloned().collect();
        (
            arc.target,
            written,
            self.automaton.weightset().mul(weight, self.automaton.weight(arc.weight)),
        )
    }

    /// The number of the subset that is left when `shared` letters are written and `factor` paid.
    fn number(
        &mut self,
        members: &[Member],
        shared: usize,
        origin: (u32, LabelId),
    ) -> Result<(Weight, u32)> {
        let ws = self.automaton.weightset();
        let mut weights = Vec::from_iter(members.iter().map(|member| member.2.clone()));
        let mut factor = weights
            .iter()
            .cloned()
            .reduce(|a, b| ws.common_factor(&a, &b))
            .unwrap_or_else(|| ws.one());
        match weights.iter().map(|weight| ws.left_divide(&factor, weight)).collect() {
            Some(divided) => weights = divided,
            None => factor = ws.one(),
        }
        let mut set = Vec::new();
        for (member, weight) in members.iter().zip(weights) {
            ws.check(&weight, &self.control.limits)?;
            self.control.tick(ws.cost(&weight))?;
            let next = self.weights.values().len() as u32;
            let near = self.nearby.as_mut().map(|nearby| nearby.number(ws, &weight, next));
            let weight =
                near.filter(|&known| known != next).unwrap_or_else(|| self.weights.intern(weight));
            set.push([member.0, self.words.intern(&member.1[shared..])?, weight]);
        }
        self.control.check(Limit::Weights, self.weights.values().len())?;
        self.control.check(
            Limit::MatrixEntries,
            3 * self.sets.lists.item_count() + 6 * self.words.lists.item_count(),
        )?;
        let number = self.sets.intern(&set)?;
        self.tree.extend((number as usize == self.tree.len()).then_some(origin));
        Ok((factor, number))
    }

    fn build(mut self) -> Result<Automaton> {
        let (automaton, ws, control) = (self.automaton, self.automaton.weightset(), self.control);
        let tape = |index: usize, kind| {
            Tape::new(kind, automaton.labelset().tapes[index].alphabet.clone())
        };
        let labelset = Labelset::new(vec![tape(0, Kind::Nullable), tape(1, Kind::Words)]);
        let (mut builder, root) = (Builder::new(ws.clone(), labelset, control), (NONE, LabelId(0)));
        let start =
            automaton.initial().iter().map(|(state, weight)| (*state, Vec::new(), weight.clone()));
        if let start @ [_, ..] = &self.closed(start.collect(), root)?[..] {
            let (factor, state) = self.number(start, 0, root)?;
            builder.add_initial(state, factor);
        }
        // The square is quadratic, so it waits until the subsets outgrow the input.
        let mut patience = if is_acyclic(automaton, &[], control)? {
            usize::MAX
        } else {
            2000 + 8 * automaton.arcs().len()
        };
        let mut endings = Vec::new();
        while builder.state_count() < self.sets.lists.len() {
            if self.sets.lists.item_count() + self.words.lists.item_count() > patience {
                require_sequential_form(automaton, control)?;
                patience = usize::MAX;
            }
            let source = builder.add_state()?;
            control.report(source as usize);
            let (mut by_input, mut ending) = (BTreeMap::new(), None::<(Vec<Letter>, Weight)>);
            for &[state, word, weight] in self.sets.lists.get(source) {
                let member = (
                    state,
                    self.words.lists.get(word).to_vec(),
                    self.weights.values()[weight as usize].clone(),
                );
                for arc in automaton.out(state) {
                    if let Some(input) = automaton.label(arc.label).tape(0).next() {
                        by_input
                            .entry(input)
                            .or_insert((arc.label, Vec::new()))
                            .1
                            .push(self.after(&member, arc));
                    }
                }
                if automaton.is_final(state) {
                    let (word, sum) = ending.get_or_insert_with(|| (member.1.clone(), ws.zero()));
                    if *word != member.1 {
                        return Err(self.conflict(self.tree[source as usize], NONE)?);
                    }
                    ws.add_product(sum, &member.2, automaton.final_weight(state));
                }
            }
            for (input, (label, members)) in by_input {
                let members = self.closed(members, (source, label))?;
                let Some((_, first, _)) = members.first() else { continue };
                let agreed = |member: &Member| {
                    member.1.iter().zip(first).take_while(|(a, b)| a == b).count()
                };
                let shared = members.iter().map(agreed).min().unwrap_or(0);
                let (factor, target) = self.number(&members, shared, (source, label))?;
                let label = builder
                    .label(&Label::from_tapes(vec![vec![input.clone()], first[..shared].to_vec()]));
                builder.add(source, label, factor, target)?;
            }
            match ending {
                Some((word, weight)) if word.is_empty() => builder.add_final(source, &weight)?,
                other => endings.extend(other.map(|(word, weight)| (source, word, weight))),
            }
        }
        // What is still owed at the end is written with no input, on the way to one last state.
        if !endings.is_empty() {
            let last = builder.add_state()?;
            builder.link_final(last, WeightId::ONE)?;
            for (source, word, weight) in endings {
                let label = builder.label(&Label::from_tapes(vec![Vec::new(), word]));
                builder.add(source, label, weight, last)?;
            }
        }
        builder.finish()
    }
}
