//! The lightest paths that repeat no state, by Yen's algorithm in Lawler's form (Yen, "Finding the
//! k shortest loopless paths in a network", 1971).
//!
//! The paths not yet listed are split into deviations: those that follow a listed path up to some
//! state, and leave it there. A deviation is searched only once its lower bound comes first.
//! Cost: at worst one search for each state of each path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algorithms::distance::{Distance, Distances, Ranked, letter_counts, lightest_to_exit};
use crate::algorithms::graph::trim;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, Transition};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight};
use crate::{failure, refuse};

/// The outside, as the start and as the end of paths.
const ENTRY: StateId = NONE - 1;
const EXIT: StateId = NONE;

/// A transition, or an initial or a final arrow.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    label: Option<LabelId>,
    target: StateId,
    weight: Weight,
}

/// The paths that start as `path[..shared]`, and go on by none of `banned`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Deviation<'a> {
    /// No path among them is lighter.
    bound: Ranked<'a>,
    /// Whether `path` is the lightest of them, and `bound` its distance.
    is_solved: bool,
    path: Rc<[Step]>,
    shared: usize,
    banned: Vec<Step>,
}

/// A step that the search of one deviation may take. The greatest is taken first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<'a> {
    bound: Reverse<Ranked<'a>>,
    letters: u32,
    step: Reverse<Step>,
    source: StateId,
    spent: Ranked<'a>,
}

struct Yen<'a> {
    automaton: &'a Automaton,
    to_exit: Distances,
    letter_counts: Vec<u32>,
    control: &'a Control,
}

impl<'a> Yen<'a> {
    fn steps(&self, state: StateId) -> Vec<Step> {
        let automaton = self.automaton;
        let step = |label, target, weight: &Weight| Step { label, target, weight: weight.clone() };
        if state == ENTRY {
            return automaton
                .initial()
                .iter()
                .map(|(target, weight)| step(None, *target, weight))
                .collect();
        }
        let along =
            |arc: &Transition| step(Some(arc.label), arc.target, automaton.weight(arc.weight));
        let mut steps = Vec::from_iter(automaton.out(state).iter().map(along));
        if automaton.is_final(state) {
            steps.push(step(None, EXIT, automaton.final_weight(state)));
        }
        steps
    }

    fn ranked(&self, distance: Distance) -> Ranked<'a> {
        Ranked { ws: self.automaton.weightset(), distance }
    }

    fn at_entry(&self) -> Distance {
        Distance::of(self.automaton.weightset().one())
    }

    fn after(&self, spent: &Distance, step: &Step) -> Distance {
        let letters = step.label.map_or(0, |label| self.letter_counts[label.index()]);
        spent.then(self.automaton.weightset(), &step.weight, letters)
    }

    /// The distance of the lightest path, simple or not, that has `spent` this much at `state`.
    fn bound(&self, spent: &Distance, state: StateId) -> Ranked<'a> {
        self.ranked(match self.to_exit.get(state as usize) {
            Some(Some(rest)) => spent.then(self.automaton.weightset(), &rest.weight, rest.letters),
            _ => spent.clone(),
        })
    }

    /// `deviation` with its lightest path, if it has a path. The search is A*, guided by the
    /// distances to the exit.
    fn solve(&self, deviation: Deviation<'a>) -> Result<Option<Deviation<'a>>> {
        let start = &deviation.path[..deviation.shared];
        let root = start.last().map_or(ENTRY, |step| step.target);
        let avoided = FxHashSet::from_iter(start.iter().map(|step| step.target));
        let mut parents = FxHashMap::<StateId, (StateId, Step)>::default();
        let mut queue = BinaryHeap::new();
        let mut state = root;
        let mut spent = start.iter().fold(self.at_entry(), |spent, step| self.after(&spent, step));
        loop {
            self.automaton.weightset().check(&spent.weight, &self.control.limits)?;
            if state == EXIT {
                break;
            }
            for step in self.steps(state) {
                self.control.tick(32)?;
                if avoided.contains(&step.target)
                    || (state == root && deviation.banned.contains(&step))
                {
                    continue;
                }
                let spent = self.after(&spent, &step);
                queue.push(Candidate {
                    bound: Reverse(self.bound(&spent, step.target)),
                    letters: spent.letters,
                    step: Reverse(step),
                    source: state,
                    spent: self.ranked(spent),
                });
            }
            let mut candidates = std::iter::from_fn(|| queue.pop());
            let Some(best) = candidates.find(|next| !parents.contains_key(&next.step.0.target))
            else {
                return Ok(None);
            };
            state = best.step.0.target;
            spent = best.spent.distance;
            parents.insert(state, (best.source, best.step.0));
        }
        let mut backwards = Vec::new();
        while let Some((parent, step)) = parents.remove(&state) {
            backwards.push(step);
            state = parent;
        }
        let path = start.iter().cloned().chain(backwards.into_iter().rev()).collect();
        Ok(Some(Deviation { bound: self.ranked(spent), is_solved: true, path, ..deviation }))
    }

    /// Splits the other paths of a `solved` deviation by where they leave its lightest one.
    fn split(&self, solved: &Deviation<'a>) -> Result<Vec<Deviation<'a>>> {
        let mut parts = Vec::new();
        let mut spent = self.at_entry();
        let mut state = ENTRY;
        for (shared, step) in solved.path.iter().enumerate() {
            if shared >= solved.shared {
                let mut banned =
                    if shared == solved.shared { solved.banned.clone() } else { Vec::new() };
                banned.push(step.clone());
                let steps = self.steps(state);
                self.control.tick(16 * steps.len())?;
                let others = steps.iter().filter(|other| !banned.contains(other));
                let bounds =
                    others.map(|other| self.bound(&self.after(&spent, other), other.target));
                if let Some(bound) = bounds.min() {
                    let path = solved.path.clone();
                    parts.push(Deviation { bound, is_solved: false, path, shared, banned });
                }
            }
            spent = self.after(&spent, step);
            state = step.target;
        }
        Ok(parts)
    }

    fn paths(&self, count: usize) -> Result<Vec<Deviation<'a>>> {
        let all = Deviation {
            bound: self.ranked(self.at_entry()),
            is_solved: false,
            path: Rc::new([]),
            shared: 0,
            banned: Vec::new(),
        };
        let mut queue = BinaryHeap::from([Reverse(all)]);
        let mut found = Vec::new();
        while found.len() < count
            && let Some(Reverse(best)) = queue.pop()
        {
            self.control.check(Limit::ExpressionSize, queue.len())?;
            if !best.is_solved {
                queue.extend(self.solve(best)?.map(Reverse));
                continue;
            }
            if found.len() + 1 < count {
                queue.extend(self.split(&best)?.into_iter().map(Reverse));
            }
            found.push(best);
        }
        Ok(found)
    }
}

/// The `count` lightest simple paths of a trim automaton.
fn simple_paths<'a>(
    automaton: &'a Automaton,
    count: usize,
    control: &'a Control,
) -> Result<Vec<Deviation<'a>>> {
    let ws = automaton.weightset();
    if !ws.facts().has_path_property() {
        refuse!(
            "lightest paths need a sum that is the lighter of its terms, as tropical weights and viterbi have, not {}",
            ws.name()
        );
    }
    let Some(to_exit) = lightest_to_exit(automaton, control)? else {
        return Err(failure!(
            NoStar,
            "there is no lightest path: a cycle improves the weight at every turn"
        ));
    };
    Yen { automaton, to_exit, letter_counts: letter_counts(automaton), control }.paths(count)
}

/// The words of the `count` lightest simple paths.
pub fn lightest_simple(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let automaton = trim(automaton, control)?;
    let mut words = Polynomial::default();
    for Deviation { bound, path, .. } in simple_paths(&automaton, count, control)? {
        let labels = Vec::from_iter(path.iter().filter_map(|step| step.label));
        words.add_term(
            automaton.weightset(),
            spell(&labels, automaton.labels()),
            bound.distance.weight,
        );
    }
    Ok(words)
}

/// The `count` lightest simple paths, side by side.
pub fn lightest_automaton(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Automaton> {
    let automaton = trim(automaton, control)?;
    let mut builder = Builder::like(&automaton, control);
    for Deviation { path, .. } in simple_paths(&automaton, count, control)? {
        let first = builder.add_states(path.len() - 1)?;
        builder.add_initial(first, path[0].weight.clone());
        for (step, state) in path[1..].iter().zip(first..) {
            match step.label {
                Some(label) => builder.add(state, label, step.weight.clone(), state + 1)?,
                None => builder.add_final(state, &step.weight)?,
            }
        }
    }
    builder.finish()
}
