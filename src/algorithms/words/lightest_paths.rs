//! The lightest paths that repeat no state, by Yen's algorithm in Lawler's form. A deviation is
//! searched only once its lower bound comes up. Cost: at worst one search for each state of each path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algorithms::distance::{Future, best_futures, symbol_count};
use crate::algorithms::graph::trim;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight};
use crate::{bail, refuse};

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

/// The paths that start as `path[..shared]`, and go on by none of `banned`. If `is_solved`, `path`
/// is the best of them and weighs `weight`; otherwise that is a lower bound.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Deviation {
    weight: (Weight, u32),
    is_solved: bool,
    path: Rc<[Step]>,
    shared: usize,
    banned: Vec<Step>,
}

struct Yen<'a> {
    automaton: &'a Automaton,
    futures: Vec<Future>,
    control: &'a Control,
}

impl Yen<'_> {
    fn steps(&self, state: StateId) -> Vec<Step> {
        let (automaton, step) = (self.automaton, |label, target, weight: &Weight| Step {
            label,
            target,
            weight: weight.clone(),
        });
        if state == ENTRY {
            return automaton
                .initial()
                .iter()
                .map(|(target, weight)| step(None, *target, weight))
                .collect();
        }
        let exit =
            automaton.is_final(state).then(|| step(None, EXIT, automaton.final_weight(state)));
        automaton
            .out(state)
            .iter()
            .map(|arc| step(Some(arc.label), arc.target, automaton.weight(arc.weight)))
            .chain(exit)
            .collect()
    }

    fn after(&self, (weight, length): &(Weight, u32), step: &Step) -> (Weight, u32) {
        let letters = step.label.map_or(0, |label| symbol_count(self.automaton.label(label)));
        (self.automaton.weightset().mul(weight, &step.weight), length + letters)
    }

    fn bound(&self, spent: &(Weight, u32), state: StateId) -> (Weight, u32) {
        match self.futures.get(state as usize).and_then(Option::as_ref) {
            Some((future, length)) => {
                (self.automaton.weightset().mul(&spent.0, future), spent.1 + length)
            }
            None => spent.clone(),
        }
    }

    /// The best path of `deviation`, by a search that the futures guide.
    fn solve(&self, deviation: Deviation) -> Result<Option<Deviation>> {
        let start = &deviation.path[..deviation.shared];
        let spent = start
            .iter()
            .fold((self.automaton.weightset().one(), 0), |spent, step| self.after(&spent, step));
        let root = start.last().map_or(ENTRY, |step| step.target);
        let avoided = FxHashSet::from_iter(start.iter().map(|step| step.target));
        let (mut parents, mut queue) = (FxHashMap::default(), BinaryHeap::new());
        let mut next = Some((root, spent));
        while let Some((state, spent)) = next.take() {
            self.automaton.weightset().check(&spent.0, &self.control.limits)?;
            if state == EXIT {
                let steps =
                    std::iter::successors(parents.get(&EXIT), |(parent, _)| parents.get(parent));
                let steps = Vec::from_iter(steps.map(|(_, step): &(StateId, Step)| step));
                let path = start.iter().chain(steps.into_iter().rev()).cloned().collect();
                return Ok(Some(Deviation { weight: spent, is_solved: true, path, ..deviation }));
            }
            for step in self.steps(state) {
                self.control.tick(32)?;
                if !avoided.contains(&step.target)
                    && (state != root || !deviation.banned.contains(&step))
                {
                    let spent = self.after(&spent, &step);
                    queue.push((
                        Reverse(self.bound(&spent, step.target)),
                        spent.1,
                        Reverse(step),
                        state,
                        spent.0,
                    ));
                }
            }
            while let Some((_, length, Reverse(step), parent, weight)) = queue.pop() {
                if let std::collections::hash_map::Entry::Vacant(entry) = parents.entry(step.target)
                {
                    next = Some((entry.insert((parent, step)).1.target, (weight, length)));
                    break;
                }
            }
        }
        Ok(None)
    }

    fn paths(&self, count: usize) -> Result<Vec<Deviation>> {
        let one = (self.automaton.weightset().one(), 0);
        let all = Deviation {
            weight: one.clone(),
            is_solved: false,
            path: Rc::new([]),
            shared: 0,
            banned: Vec::new(),
        };
        let (mut queue, mut found) = (BinaryHeap::from([Reverse(all)]), Vec::new());
        while let Some(Reverse(best)) = queue.pop().filter(|_| found.len() < count) {
            self.control.check(Limit::ExpressionSize, queue.len())?;
            if !best.is_solved {
                queue.extend(self.solve(best)?.map(Reverse));
                continue;
            }
            let (mut spent, mut state) = (one.clone(), ENTRY);
            for (shared, step) in best.path.iter().enumerate() {
                if shared >= best.shared && found.len() + 1 < count {
                    let earlier = if shared == best.shared { &best.banned[..] } else { &[] };
                    let (banned, steps) =
                        ([earlier, std::slice::from_ref(step)].concat(), self.steps(state));
                    self.control.tick(16 * steps.len())?;
                    let others = steps.iter().filter(|other| !banned.contains(other));
                    let bound = others
                        .map(|other| self.bound(&self.after(&spent, other), other.target))
                        .min();
                    queue.extend(bound.map(|weight| {
                        Reverse(Deviation {
                            weight,
                            is_solved: false,
                            path: best.path.clone(),
                            shared,
                            banned,
                        })
                    }));
                }
                (spent, state) = (self.after(&spent, step), step.target);
            }
            found.push(best);
        }
        Ok(found)
    }
}

/// The trim part, and its `count` lightest simple paths.
fn simple_paths(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<(Automaton, Vec<Deviation>)> {
    if !automaton.weightset().is_tropical() {
        refuse!(
            "lightest paths need tropical weights (zmin, nmin, rmin, zmax), not {}",
            automaton.weightset().name()
        );
    }
    let (automaton, _) = trim(automaton, false, control)?;
    let Some(futures) = best_futures(&automaton, control)? else {
        bail!("there is no lightest path: a cycle improves the weight at every turn")
    };
    let paths = Yen { automaton: &automaton, futures, control }.paths(count)?;
    Ok((automaton, paths))
}

/// The words of those paths.
pub fn lightest_simple(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let ((automaton, paths), mut words) =
        (simple_paths(automaton, count, control)?, Polynomial::default());
    for Deviation { weight, path, .. } in paths {
        let letters = path
            .iter()
            .filter_map(|step| step.label)
            .flat_map(|label| automaton.label(label).0.clone());
        words.add_term(automaton.weightset(), letters.collect(), weight.0);
    }
    Ok(words)
}

/// Those paths side by side.
pub fn lightest_automaton(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Automaton> {
    let (automaton, paths) = simple_paths(automaton, count, control)?;
    let mut builder = Builder::like(&automaton, control);
    for Deviation { path, .. } in paths {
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
