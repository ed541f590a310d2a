//! The lightest paths that repeat no state, by Yen's algorithm in Lawler's form (Yen, "Finding the
//! k shortest loopless paths in a network", 1971).
//!
//! The paths not yet listed are split into deviations: those that follow a listed path up to some
//! state, and leave it there. A deviation is searched only once its lower bound comes first, and paths
//! that tie come in the order of their steps. Cost: one search for each path if no bound leads back
//! into its own path, as without cycles; at worst one for each state of each path.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::lightest;
use super::prefix_tree::Prefix;
use crate::algorithms::distance::{
    Distance, Distances, Ranked, letter_counts, lightest_to_exit, require_order,
};
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::rewrite::proper;
use crate::algorithms::search::{are_within, spell};
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, Transition};
use crate::collections::sort_by;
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
    /// No path that weighs as much comes before these steps, each given by its rank in its state.
    first_steps: Prefix<'a>,
    /// Whether `path` is the lightest of them, and `bound` its distance.
    is_solved: bool,
    path: Rc<[Step]>,
    shared: usize,
    /// The ranks of those steps in their state. Millions of vectors would take long to free.
    banned: SmallVec<[u32; 4]>,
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
    no_steps: Prefix<'a>,
    control: &'a Control,
}

/// The steps from the entry to the exit, and their distance.
type WeightedPath = (Rc<[Step]>, Distance);

fn rank_of(step: &Step, among: &[Step]) -> u32 {
    among.partition_point(|other| other < step) as u32
}

fn followed_by<'a>(taken: Prefix<'a>, step: &Step, among: &[Step]) -> Prefix<'a> {
    taken.then(LabelId(rank_of(step, among)))
}

impl<'a> Yen<'a> {
    /// In their order.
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
            steps.insert(0, step(None, EXIT, automaton.final_weight(state)));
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
            for (step, rank) in self.steps(state).into_iter().zip(0..) {
                self.control.tick(32)?;
                if avoided.contains(&step.target)
                    || (state == root && deviation.banned.contains(&rank))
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
        let path: Rc<[Step]> = start.iter().cloned().chain(backwards.into_iter().rev()).collect();
        let mut first_steps = self.no_steps;
        let mut state = ENTRY;
        for step in path.iter() {
            first_steps = followed_by(first_steps, step, &self.steps(state));
            state = step.target;
        }
        Ok(Some(Deviation {
            bound: self.ranked(spent),
            first_steps,
            is_solved: true,
            path,
            ..deviation
        }))
    }

    /// Splits the other paths of a `solved` deviation by where they leave its lightest one.
    fn split(&self, solved: &Deviation<'a>) -> Result<Vec<Deviation<'a>>> {
        let mut parts = Vec::new();
        let mut spent = self.at_entry();
        let mut state = ENTRY;
        let mut taken = self.no_steps;
        for (shared, step) in solved.path.iter().enumerate() {
            let steps = self.steps(state);
            self.control.tick(16 * steps.len())?;
            if shared >= solved.shared {
                let mut banned =
                    if shared == solved.shared { solved.banned.clone() } else { SmallVec::new() };
                banned.push(rank_of(step, &steps));
                let others = steps.iter().zip(0..).filter(|(_, rank)| !banned.contains(rank));
                let bounds = others.map(|(other, _)| {
                    (self.bound(&self.after(&spent, other), other.target), other)
                });
                if let Some((bound, other)) = bounds.min() {
                    let first_steps = followed_by(taken, other, &steps);
                    let path = solved.path.clone();
                    parts.push(Deviation {
                        bound,
                        first_steps,
                        is_solved: false,
                        path,
                        shared,
                        banned,
                    });
                }
            }
            spent = self.after(&spent, step);
            taken = followed_by(taken, step, &steps);
            state = step.target;
        }
        Ok(parts)
    }

    /// A bound adds its weights in another order than its path does. If the path then went back into the
    /// queue, every bound that ties would be solved before it.
    fn differ_by_rounding(&self, bound: &Distance, found: &Distance) -> bool {
        let rounding = f64::EPSILON * f64::from(found.letters);
        bound.weight != found.weight
            && bound.letters == found.letters
            && are_within(self.automaton.weightset(), &bound.weight, &found.weight, rounding)
    }

    fn paths(&self, count: usize) -> Result<Vec<WeightedPath>> {
        let all = Deviation {
            bound: self.ranked(self.at_entry()),
            first_steps: self.no_steps,
            is_solved: false,
            path: Rc::new([]),
            shared: 0,
            banned: SmallVec::new(),
        };
        let mut queue = BinaryHeap::from([Reverse(all)]);
        let mut found = Vec::new();
        while found.len() < count
            && let Some(Reverse(mut best)) = queue.pop()
        {
            self.control.check(Limit::ExpressionSize, queue.len())?;
            if !best.is_solved {
                let bound = best.bound.distance.clone();
                let Some(solved) = self.solve(best)? else { continue };
                if !self.differ_by_rounding(&bound, &solved.bound.distance) {
                    queue.push(Reverse(solved));
                    continue;
                }
                best = solved;
            }
            if found.len() + 1 < count {
                queue.extend(self.split(&best)?.into_iter().map(Reverse));
            }
            found.push((best.path, best.bound.distance));
        }
        Ok(found)
    }
}

impl Yen<'_> {
    /// The `count` lightest paths of an acyclic automaton, from a list of them all. A negative weight
    /// reverses the order of what follows it, so no bound can guide a search.
    fn paths_by_listing(&self, count: usize) -> Result<Vec<WeightedPath>> {
        let ws = self.automaton.weightset();
        let mut pending = vec![(Vec::<Step>::new(), self.at_entry())];
        let mut found = Vec::<WeightedPath>::new();
        let mut steps_listed = 0;
        while let Some((path, spent)) = pending.pop() {
            steps_listed += path.len();
            self.control.check(Limit::ExpressionSize, steps_listed)?;
            self.control.tick(8 * path.len() + ws.cost(&spent.weight))?;
            ws.check(&spent.weight, &self.control.limits)?;
            match path.last().map_or(ENTRY, |step| step.target) {
                EXIT => found.push((path.into(), spent)),
                state => {
                    for step in self.steps(state).into_iter().rev() {
                        let further = self.after(&spent, &step);
                        pending.push(([&path[..], &[step]].concat(), further));
                    }
                }
            }
        }
        sort_by(&mut found, |a, b| a.1.compare(ws, &b.1));
        found.truncate(count);
        Ok(found)
    }
}

/// The `count` lightest simple paths of a trim automaton.
fn simple_paths(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Vec<WeightedPath>> {
    let ws = automaton.weightset();
    if !ws.is_boolean() {
        require_order(ws, "lightest")?;
    }
    let tree = RefCell::default();
    let mut search = Yen {
        automaton,
        to_exit: Vec::new(),
        letter_counts: letter_counts(automaton),
        no_steps: Prefix::empty(&tree),
        control,
    };
    if !automaton.is_nonnegative() {
        if !is_acyclic(automaton, control)? {
            refuse!(
                "over {}, lightest needs weights that are not negative, or finitely many words",
                ws.name()
            );
        }
        return search.paths_by_listing(count);
    }
    let Some(to_exit) = lightest_to_exit(automaton, control)? else {
        return Err(failure!(
            NoStar,
            "there is no lightest path: a cycle improves the weight at every turn"
        ));
    };
    search.to_exit = to_exit;
    search.paths(count)
}

/// The words of the `count` lightest simple paths. Unless a word weighs what its lightest path does,
/// some of its paths would not give its weight: the answer is then that of [`lightest`].
pub fn lightest_simple(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    if !automaton.weightset().facts().has_path_property() {
        return lightest(automaton, count, control);
    }
    let automaton = trim(automaton, control)?;
    let mut words = Polynomial::default();
    for (path, distance) in simple_paths(&automaton, count, control)? {
        let labels = Vec::from_iter(path.iter().filter_map(|step| step.label));
        words.add_term(automaton.weightset(), spell(&labels, automaton.labels()), distance.weight);
    }
    Ok(words)
}

/// The `count` lightest simple paths, side by side.
pub fn lightest_automaton(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Automaton> {
    // States that have only numbers are named after them, before any is renumbered.
    let names = automaton.names().clone().of_states(automaton.states().collect());
    let mut automaton = trim(&automaton.clone().with_names(names), control)?;
    // Where sums are not idempotent, a cycle of empty transitions may have a sum and yet lighten a path.
    if !automaton.weightset().facts().sums_are_idempotent {
        automaton = trim(&proper(&automaton, true, control)?, control)?;
    }
    let mut builder = Builder::like(&automaton, control);
    let mut passed = Vec::new();
    for (path, _) in simple_paths(&automaton, count, control)? {
        passed.extend(path.iter().map(|step| step.target).filter(|&state| state != EXIT));
        let first = builder.add_states(path.len() - 1)?;
        builder.add_initial(first, path[0].weight.clone());
        for (step, state) in path[1..].iter().zip(first..) {
            match step.label {
                Some(label) => builder.add(state, label, step.weight.clone(), state + 1)?,
                None => builder.add_final(state, &step.weight)?,
            }
        }
    }
    Ok(builder.finish()?.with_names(automaton.names().clone().of_states(passed)))
}
