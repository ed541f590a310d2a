//! The quotient by simulation. A state simulates another if it is final whenever that one is, and
//! can follow each of its transitions to a state that simulates the target.
//!
//! The relation is a matrix of bits, from which pairs are struck until none can be. Cost: n^2 bits,
//! and O(n m) for each sweep over the states whose row has changed; sweeps follow the arrows back.

use std::collections::VecDeque;

use super::quotient::merge;
use super::{Algorithm, Classes, minimize};
use crate::algorithms::graph::{
    Condensation, accessible_states, is_deterministic, renumbering, restrict,
};
use crate::automaton::{Automaton, Builder, Graph, NONE, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::limits::{Limit, filled};
use crate::refuse;
use crate::weight::Semiring;

/// Sets of states, in rows of equal width.
struct Bits {
    width: usize,
    words: Vec<u64>,
}

impl Bits {
    fn new(rows: usize, states: usize, word: u64, control: &Control) -> Result<Bits> {
        let width = states.div_ceil(64);
        control.check(Limit::MatrixEntries, rows.saturating_mul(8 * width))?;
        Ok(Bits { width, words: filled(word, rows * width)? })
    }

    fn row(&self, row: u32) -> &[u64] {
        &self.words[row as usize * self.width..][..self.width]
    }

    fn has(&self, row: u32, state: StateId) -> bool {
        self.row(row)[state as usize / 64] >> (state % 64) & 1 == 1
    }

    fn insert(&mut self, row: u32, state: StateId) {
        self.words[row as usize * self.width + state as usize / 64] |= 1 << (state % 64);
    }

    /// Keeps in `row` what is in `allowed`, and tells whether it lost anything.
    fn restrict(&mut self, row: u32, allowed: &[u64]) -> bool {
        let words = self.words[row as usize * self.width..].iter_mut().zip(allowed);
        words.fold(0, |lost, (word, allowed)| {
            lost | std::mem::replace(word, *word & allowed) & !allowed
        }) != 0
    }

    fn members(&self, row: u32) -> impl Iterator<Item = StateId> {
        self.row(row).iter().zip(0u32..).flat_map(|(&word, index)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros())
        })
    }
}

/// For each state, those that simulate it. Each state must be final or have a transition.
fn simulation(graph: &Graph, control: &Control) -> Result<Bits> {
    let (count, labels) = (graph.state_count(), graph.labels().len());
    let mut above = Bits::new(count, count, u64::MAX, control)?;
    // One row for each label, and one for being final.
    let mut able = Bits::new(labels + 1, count, 0, control)?;
    let abilities = |state| {
        graph
            .runs(state)
            .map(|run| run[0].label.0)
            .chain(graph.is_final(state).then_some(labels as u32))
    };
    graph.states().for_each(|state| abilities(state).for_each(|row| able.insert(row, state)));
    for state in graph.states() {
        control.tick(above.width * graph.out(state).len())?;
        abilities(state).for_each(|row| _ = above.restrict(state, able.row(row)));
    }
    let entering = || graph.transitions().map(|(source, arc)| (arc.target, (arc.label.0, source)));
    let incoming = Groups::new(count, entering, control)?;
    let mut queue =
        VecDeque::from_iter(Condensation::of(graph, control)?.components().flatten().copied());
    let (mut is_queued, mut rows) = (vec![true; count], vec![NONE; labels]);
    while let Some(target) = queue.pop_front() {
        is_queued[target as usize] = false;
        // For each label that enters `target`, the states that it leads to one above.
        let mut used = 0;
        for &(label, _) in incoming.get(target) {
            if rows[label as usize] == NONE {
                (rows[label as usize], used) = (used, used + 1);
            }
        }
        able.words[..used as usize * able.width].fill(0);
        for larger in above.members(target) {
            control.tick(incoming.get(larger).len())?;
            for &(label, source) in
                incoming.get(larger).iter().filter(|arc| rows[arc.0 as usize] != NONE)
            {
                able.insert(rows[label as usize], source);
            }
        }
        control.tick(above.width * incoming.get(target).len())?;
        for &(label, source) in incoming.get(target) {
            if above.restrict(source, able.row(rows[label as usize]))
                && !std::mem::replace(&mut is_queued[source as usize], true)
            {
                queue.push_back(source);
            }
        }
        incoming.get(target).iter().for_each(|&(label, _)| rows[label as usize] = NONE);
    }
    Ok(above)
}

/// States that simulate each other merge. A transition or an initial state goes if a sibling
/// leads to a state that is strictly above.
pub fn minimize_by_simulation(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    if !automaton.weightset().is_boolean() {
        refuse!(
            "the algorithm 'simulation' needs Boolean weights, not {}; 'auto' takes any",
            automaton.weightset().name()
        );
    }
    let (small, _) = minimize(automaton, Algorithm::Auto, false, control)?;
    if is_deterministic(&small) || small.state_count() == 0 {
        return Ok(small);
    }
    control.stage("simulation", "");
    let above = simulation(&small, control)?;
    let is_below = |p, q| above.has(p, q) && !above.has(q, p);
    let mut builder = Builder::like(&small, control);
    builder.add_states(small.state_count())?;
    builder.copy_finals(&small, 0)?;
    for (state, weight) in small.initial() {
        control.tick(small.initial().len())?;
        if !small.initial_states().iter().any(|&other| is_below(*state, other)) {
            builder.add_initial(*state, weight.clone());
        }
    }
    let mut least = Vec::new();
    for state in small.states() {
        control.tick(small.state_count() / 8)?;
        least.extend(above.members(state).find(|&other| above.has(other, state)));
        for run in small.runs(state) {
            control.tick(run.len() * run.len())?;
            for arc in
                run.iter().filter(|arc| !run.iter().any(|other| is_below(arc.target, other.target)))
            {
                builder.link(state, arc.label, arc.weight, arc.target)?;
            }
        }
    }
    // Once those have gone, states that simulate each other have the same transitions up to classes.
    let classes = Classes::from_keys(least.into_iter(), small.state_count());
    let merged = merge(&builder.finish()?, &classes, control)?;
    let (numbers, count) = renumbering(accessible_states(&merged, control)?);
    let kept = Vec::from_iter(classes.class_of.iter().map(|&class| numbers[class as usize]));
    Ok(restrict(&merged, &numbers, count, control)?
        .with_names(small.names().merged(&kept, count, control)?))
}
