//! The quotient by simulation. A state simulates another if it is final whenever that one is, and
//! can follow each of its transitions to a state that simulates the target (Bustan and Grumberg,
//! "Simulation-based minimization", 2003).
//!
//! The relation is a matrix of bits, from which pairs are struck until none can be. Cost: n^2 bits,
//! and O(n m) for each sweep over the states whose row has changed; sweeps follow the arrows back.

use std::collections::VecDeque;

use super::quotient::merge;
use super::{Algorithm, Classes, min_quotient};
use crate::algorithms::graph::{Condensation, Selection, accessible_states, is_deterministic};
use crate::automaton::{Automaton, Builder, Graph, NONE, StateId};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::room::filled;

/// Sets of states, in rows of equal width.
struct BitMatrix {
    width: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    /// With every word equal to `word`.
    fn new(rows: usize, states: usize, word: u64, control: &Control) -> Result<BitMatrix> {
        let width = states.div_ceil(64);
        control.check(Limit::MatrixEntries, rows.saturating_mul(8 * width))?;
        Ok(BitMatrix { width, words: filled(word, rows * width)? })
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
    fn intersect(&mut self, row: u32, allowed: &[u64]) -> bool {
        let mut lost = 0;
        for (word, allowed) in self.words[row as usize * self.width..].iter_mut().zip(allowed) {
            lost |= *word & !allowed;
            *word &= allowed;
        }
        lost != 0
    }

    fn members(&self, row: u32) -> impl Iterator<Item = StateId> {
        let mut words = self.row(row).iter();
        let mut rest = 0u64;
        let mut end = 0;
        std::iter::from_fn(move || {
            while rest == 0 {
                rest = *words.next()?;
                end += 64;
            }
            let state = end - 64 + rest.trailing_zeros();
            rest &= rest - 1;
            Some(state)
        })
    }
}

/// For each state, those that have all its labels, and are final if it is. `by_label` has a row for
/// each label and one more, and is spoiled.
fn first_candidates(
    graph: &Graph,
    by_label: &mut BitMatrix,
    control: &Control,
) -> Result<BitMatrix> {
    let count = graph.state_count();
    let mut simulators = BitMatrix::new(count, count, u64::MAX, control)?;
    let final_row = graph.labels().len() as u32;
    let rows_of = |state| {
        let labels = graph.runs(state).map(|run| run[0].label.0);
        labels.chain(graph.is_final(state).then_some(final_row))
    };
    for state in graph.states() {
        for row in rows_of(state) {
            by_label.insert(row, state);
        }
    }
    for state in graph.states() {
        control.tick(simulators.width * graph.out(state).len())?;
        for row in rows_of(state) {
            simulators.intersect(state, by_label.row(row));
        }
    }
    Ok(simulators)
}

/// For each state, those that simulate it. Each state must be final or have a transition.
fn simulators(graph: &Graph, control: &Control) -> Result<BitMatrix> {
    let count = graph.state_count();
    let mut followers = BitMatrix::new(graph.labels().len() + 1, count, 0, control)?;
    let mut simulators = first_candidates(graph, &mut followers, control)?;
    let entering = || graph.transitions().map(|(source, arc)| (arc.target, (arc.label, source)));
    let incoming = Groups::new(count, entering, control)?;
    let mut queue = VecDeque::from(Condensation::of(graph, control)?.members.items);
    let mut is_queued = vec![true; count];
    let mut row_of_label = vec![NONE; graph.labels().len()];
    while let Some(target) = queue.pop_front() {
        is_queued[target as usize] = false;
        // For each label that enters `target`, the states that it leads to a simulator of `target`.
        let mut rows_used = 0;
        for (label, _) in incoming.get(target) {
            if row_of_label[label.index()] == NONE {
                row_of_label[label.index()] = rows_used;
                rows_used += 1;
            }
        }
        followers.words[..rows_used as usize * followers.width].fill(0);
        let mut work = 0;
        for simulator in simulators.members(target) {
            work += 1 + incoming.get(simulator).len();
            for &(label, source) in incoming.get(simulator) {
                if row_of_label[label.index()] != NONE {
                    followers.insert(row_of_label[label.index()], source);
                }
            }
        }
        // Only those can simulate a state that enters `target` by that label.
        control.tick(work + simulators.width * incoming.get(target).len())?;
        for &(label, source) in incoming.get(target) {
            let has_changed =
                simulators.intersect(source, followers.row(row_of_label[label.index()]));
            if has_changed && !is_queued[source as usize] {
                is_queued[source as usize] = true;
                queue.push_back(source);
            }
        }
        for (label, _) in incoming.get(target) {
            row_of_label[label.index()] = NONE;
        }
    }
    Ok(simulators)
}

/// Of a trim Boolean automaton. States that simulate each other merge. A transition or an initial
/// state goes if a sibling leads to a state that strictly simulates its own.
pub(super) fn simulation_quotient(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (small, _) = min_quotient(automaton, Algorithm::Auto, false, control)?;
    if is_deterministic(&small) || small.state_count() == 0 {
        return Ok(small);
    }
    control.stage("simulation", "");
    let simulators = simulators(&small, control)?;
    let is_below = |p, q| simulators.has(p, q) && !simulators.has(q, p);
    let mut builder = Builder::like(&small, control);
    builder.add_states(small.state_count())?;
    builder.copy_finals(&small, 0)?;
    for (state, weight) in small.initial() {
        control.tick(small.initial().len())?;
        if !small.initial_states().iter().any(|&other| is_below(*state, other)) {
            builder.add_initial(*state, weight.clone());
        }
    }
    let mut least_equivalent = Vec::new();
    for state in small.states() {
        control.tick(small.state_count() / 8)?;
        let mutual = simulators.members(state).find(|&other| simulators.has(other, state));
        least_equivalent.push(mutual.unwrap_or(state));
        for run in small.runs(state) {
            control.tick(run.len() * run.len())?;
            for arc in run {
                if !run.iter().any(|sibling| is_below(arc.target, sibling.target)) {
                    builder.link(state, arc.label, arc.weight, arc.target)?;
                }
            }
        }
    }
    // Once those have gone, states that simulate each other have the same transitions up to classes.
    let classes = Classes::from_keys(least_equivalent.into_iter(), small.state_count());
    let merged = merge(&builder.finish()?, &classes, control)?;
    let reached = Selection::of(accessible_states(&merged, control)?);
    let new_state =
        Vec::from_iter(classes.class_of.iter().map(|&class| reached.numbers[class as usize]));
    let names = small.names().merged(&new_state, reached.count, control)?;
    Ok(reached.restrict(&merged, control)?.with_names(names))
}
