//! The lightest words of an acyclic automaton whose paths add up to something lighter, as over `log`.
//!
//! A word may be lighter than each of its paths, so the search is on prefixes with their whole vectors: A* on
//! the determinization, built on demand (Gorman and Allauzen, "A* shortest string decoding for
//! non-idempotent semirings", 2024). The bound of a state lets each state choose its own best next letter.
//! Cost: exponential at worst, since the problem is NP-hard.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::prefix_tree::Prefix;
use crate::algorithms::distance::{Distance, Ranked};
use crate::algorithms::graph::Condensation;
use crate::algorithms::search::{WeightNumbering, spell};
use crate::automaton::{Automaton, Transition, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Weight, divide_by_common_factor};

/// Vectors that are proportional within this count as one state. Words this near a tie may come in either order.
const TOLERANCE: f64 = 1e-12;

/// For each state, a weight that none of its words is lighter than.
fn bounds(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let ws = automaton.weightset();
    let mut bounds = vec![ws.zero(); automaton.state_count()];
    for &state in Condensation::of(automaton, control)?.components().flatten() {
        control.tick(16 * automaton.out(state).len())?;
        let by_label = |run: &[Transition]| {
            run.iter().fold(ws.zero(), |sum, arc| {
                ws.add(&sum, &ws.mul(automaton.weight(arc.weight), &bounds[arc.target as usize]))
            })
        };
        let choices =
            automaton.runs(state).map(by_label).chain([automaton.final_weight(state).clone()]);
        bounds[state as usize] =
            choices.min_by(|a, b| ws.compare(a, b)).unwrap_or_else(|| ws.zero());
    }
    Ok(bounds)
}

/// A prefix in the queue. The order of the fields is that of the search.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<'a> {
    bound: Ranked<'a>,
    labels: Prefix<'a>,
    /// `None` for a whole word, whose bound is its weight.
    vector: Option<Vector<Weight>>,
}

/// `automaton` is trim and acyclic, and each transition reads one letter.
pub(super) fn likeliest_words(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let ws = automaton.weightset();
    let bounds = bounds(automaton, control)?;
    let tree = RefCell::default();
    let ranked = |weight, labels: Prefix| Ranked {
        ws,
        distance: Distance { weight, letters: labels.length() },
    };
    let bound_of = |vector: &Vector<Weight>| {
        vector.iter().fold(ws.zero(), |sum, (state, weight)| {
            ws.add(&sum, &ws.mul(weight, &bounds[*state as usize]))
        })
    };
    let root = Prefix::empty(&tree);
    let start = automaton.initial().to_vec();
    let mut queue = BinaryHeap::from([Reverse(Candidate {
        bound: ranked(bound_of(&start), root),
        labels: root,
        vector: Some(start),
    })]);
    let mut multiplier = Multiplier::new(automaton.untyped(), control);
    let mut weights = WeightNumbering::new(Some(TOLERANCE));
    let mut visits = FxHashMap::default();
    let mut words = Polynomial::default();
    while words.0.len() < count
        && let Some(Reverse(Candidate { bound, labels, vector })) = queue.pop()
    {
        control.check(Limit::States, queue.len())?;
        let Some(vector) = vector else {
            words.0.insert(spell(&labels.labels(), automaton.labels()), bound.distance.weight);
            continue;
        };
        control.tick(64 * vector.len())?;
        let mut normal = vector.clone();
        divide_by_common_factor(ws, &mut normal, |entry| &mut entry.1);
        let key = Vec::from_iter(
            normal.iter().map(|(state, weight)| (*state, weights.number(ws, weight))),
        );
        let visit_count = visits.entry(key).or_insert(0);
        if *visit_count == count {
            continue;
        }
        *visit_count += 1;
        let weight = automaton.output(&vector);
        if !ws.is_zero(&weight) {
            queue.push(Reverse(Candidate { bound: ranked(weight, labels), labels, vector: None }));
        }
        for (label, next) in multiplier.by_all(&vector)? {
            let labels = labels.then(label);
            queue.push(Reverse(Candidate {
                bound: ranked(bound_of(&next), labels),
                labels,
                vector: Some(next),
            }));
        }
    }
    Ok(words)
}
