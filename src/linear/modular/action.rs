//! An automaton's vectors and matrices modulo a prime.

use std::ops::Range;

use crate::automaton::{Automaton, Vector};
use crate::collections::SparseAccumulator;
use crate::control::Control;
use crate::error::Result;
use crate::number::Modulus;
use crate::weight::{Semiring, Weight};

/// The vectors and the matrices of an automaton, modulo a prime.
pub struct Action {
    pub(super) modulus: Modulus,
    pub(super) label_count: usize,
    pub(super) initial: Vector<u64>,
    pub(super) finals: Vec<u64>,
    /// Where the rows of each state start. A row is one label's transitions from one state.
    first_row: Vec<u32>,
    row_labels: Vec<u32>,
    row_starts: Vec<u32>,
    pub(super) targets: Vec<u32>,
    pub(super) values: Vec<u64>,
}

impl Action {
    /// `None` if some weight has no residue.
    pub fn new(
        automaton: &Automaton,
        modulus: Modulus,
        residue: &dyn Fn(&Weight) -> Option<u64>,
        control: &Control,
    ) -> Result<Option<Action>> {
        let mut residues = Vec::with_capacity(automaton.weight_table().len());
        for weight in automaton.weight_table() {
            control.tick(automaton.weightset().cost(weight))?;
            let Some(value) = residue(weight) else { return Ok(None) };
            residues.push(value);
        }
        let initial =
            automaton.initial().iter().map(|(state, weight)| Some((*state, residue(weight)?)));
        let Some(mut initial) = initial.collect::<Option<Vector<u64>>>() else { return Ok(None) };
        initial.retain(|(_, value)| *value != 0);
        let mut action = Action {
            modulus,
            label_count: automaton.labels().len(),
            initial,
            finals: Vec::with_capacity(automaton.state_count()),
            first_row: vec![0],
            row_labels: Vec::new(),
            row_starts: vec![0],
            targets: automaton.arcs().iter().map(|arc| arc.target).collect(),
            values: Vec::with_capacity(automaton.arcs().len()),
        };
        for state in automaton.states() {
            action.finals.push(residues[automaton.final_id(state).index()]);
            for row in automaton.runs(state) {
                control.tick(row.len())?;
                action.values.extend(row.iter().map(|arc| residues[arc.weight.index()]));
                action.row_labels.push(row[0].label.0);
                action.row_starts.push(action.values.len() as u32);
            }
            action.first_row.push(action.row_labels.len() as u32);
        }
        Ok(Some(action))
    }

    /// The number of states.
    pub fn dimension(&self) -> usize {
        self.finals.len()
    }

    #[inline]
    fn entries(&self, row: usize) -> Range<usize> {
        self.row_starts[row] as usize..self.row_starts[row + 1] as usize
    }

    #[inline]
    fn rows_of(&self, state: u32) -> Range<usize> {
        self.first_row[state as usize] as usize..self.first_row[state as usize + 1] as usize
    }

    /// Each label that leaves `state`, with the place of its entries.
    #[inline]
    pub(super) fn rows(&self, state: u32) -> impl Iterator<Item = (u32, Range<usize>)> {
        self.rows_of(state).map(|row| (self.row_labels[row], self.entries(row)))
    }

    /// For each state, the transitions that enter it for each that leaves it, in fixed point.
    pub(super) fn inflow_ratios(&self) -> Vec<u64> {
        let mut entering = vec![1u64; self.dimension()];
        for &target in &self.targets {
            entering[target as usize] += 1;
        }
        let ratio = |(state, entering): (u32, u64)| {
            let leaving =
                1 + self.rows(state).map(|(_, entries)| entries.len() as u64).sum::<u64>();
            (entering << 20) / leaving
        };
        (0..).zip(entering).map(ratio).collect()
    }

    /// Adds `vector` times the matrix of `label` to `sum`, and returns the work done.
    pub(super) fn multiply(
        &self,
        vector: &[(u32, u64)],
        label: u32,
        sum: &mut ResidueAccumulator,
    ) -> usize {
        let mut work = vector.len();
        for &(state, factor) in vector {
            let rows = self.rows_of(state);
            if let Ok(offset) = self.row_labels[rows.clone()].binary_search(&label) {
                let entries = self.entries(rows.start + offset);
                work += entries.len();
                for (&target, &value) in
                    self.targets[entries.clone()].iter().zip(&self.values[entries])
                {
                    sum.add_product(target, factor, value);
                }
            }
        }
        work
    }

    pub(super) fn dot(&self, sparse: &[(u32, u64)], dense: &[u64]) -> u64 {
        sparse.iter().fold(0, |sum, &(index, value)| {
            self.modulus.add_product(sum, value, dense[index as usize])
        })
    }
}

/// A sum of sparse vectors of residues, which is reduced only when it is read.
pub(super) struct ResidueAccumulator {
    modulus: Modulus,
    sum: SparseAccumulator<u64>,
}

impl ResidueAccumulator {
    pub fn new(modulus: Modulus, dimension: usize) -> Self {
        ResidueAccumulator { modulus, sum: SparseAccumulator::new(0, dimension) }
    }

    #[inline]
    pub fn add_product(&mut self, index: u32, a: u64, b: u64) {
        let entry = self.sum.entry(index, |&value| value == 0);
        if self.modulus.get() >> 31 != 0 {
            *entry = self.modulus.add_product(*entry, a, b);
            return;
        }
        // A product has 62 bits at most, so it can be added to anything below 2^63.
        *entry += a * b;
        if *entry >> 63 != 0 {
            *entry = self.modulus.reduce(*entry);
        }
    }

    /// Takes the non-zero entries out, in the order in which they were first written.
    pub fn take(&mut self) -> Vector<u64> {
        let modulus = self.modulus;
        self.sum.drain(|entry| Some(modulus.reduce(std::mem::take(entry))).filter(|&x| x != 0))
    }
}
