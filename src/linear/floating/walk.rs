//! Reading a word letter by letter, with an exponent apart so that no length overflows.

use super::model::Model;
use super::scalar::{Scalar, exponent_of};
use crate::automaton::{StateId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::random::Generator;

pub struct Walker<'a, S> {
    model: &'a Model<S>,
    /// The forward vector over 2^`exponent`, on every state that a path reaches.
    pub vector: Vector<S>,
    pub exponent: i64,
    /// The weights read so far.
    pub work: usize,
    sums: Vec<S>,
    is_reached: Vec<bool>,
    masses: Vec<f64>,
}

impl<'a, S: Scalar> Walker<'a, S> {
    pub fn new(model: &'a Model<S>) -> Self {
        let (sums, is_reached) = (vec![S::ZERO; model.states()], vec![false; model.states()]);
        let masses = vec![0.0; model.labels];
        Walker { model, vector: Vec::new(), exponent: 0, work: 0, sums, is_reached, masses }
    }

    /// Goes back to the empty word.
    pub fn restart(&mut self) {
        let initial = (0..).zip(self.model.initial.iter().copied());
        self.vector = initial.filter(|(_, weight)| *weight != S::ZERO).collect();
        (self.exponent, self.work) = (0, self.work + self.model.states());
        self.normalise();
    }

    fn normalise(&mut self) {
        // `f64::max` would look for NaN at each entry, and wait for that.
        let larger = |most: f64, size: f64| if size > most { size } else { most };
        let exponent = exponent_of(self.vector.iter().map(|x| x.1.size()).fold(0.0, larger));
        self.vector.iter_mut().for_each(|entry| entry.1 = entry.1.shifted(-exponent));
        self.exponent += exponent;
    }

    pub fn step(&mut self, label: u32, control: &Control) -> Result<()> {
        let mut reached = Vec::new();
        // The last run of consecutive targets, which are marked already.
        let mut covered = 0..0;
        let mut work = 16;
        // One scan of the marks then costs less than a branch for each transition.
        let is_crowded = 4 * self.vector.len() > self.sums.len();
        for &(state, factor) in &self.vector {
            let Some(run) = self.model.run(state, label) else { continue };
            let targets = &self.model.targets[run.arcs()];
            work += 8 + targets.len();
            if self.model.add_run(&mut self.sums, factor, run) {
                let range = targets[0]..targets[0] + targets.len() as StateId;
                if covered.start <= range.start && range.end <= covered.end {
                    continue;
                }
                covered = range;
            }
            if is_crowded {
                targets.iter().for_each(|&target| self.is_reached[target as usize] = true);
                continue;
            }
            for &target in targets {
                if !std::mem::replace(&mut self.is_reached[target as usize], true) {
                    reached.push(target);
                }
            }
        }
        self.vector.clear();
        if is_crowded {
            let entries = (0..).zip(&mut self.sums).zip(&self.is_reached).filter(|entry| *entry.1);
            self.vector.extend(entries.map(|((state, sum), _)| (state, std::mem::take(sum))));
            self.is_reached.fill(false);
        }
        for state in reached {
            self.is_reached[state as usize] = false;
            self.vector.push((state, std::mem::take(&mut self.sums[state as usize])));
        }
        self.normalise();
        self.work += work;
        control.tick(work)
    }

    /// The labels that can come next, each with the 1-norm that it gives if nothing cancels.
    pub fn choices(&mut self) -> Vec<(u32, f64)> {
        let mut labels = Vec::new();
        for &(state, factor) in &self.vector {
            self.work += 2 * self.model.runs_of(state).len();
            for run in self.model.runs_of(state) {
                let (known, mass) =
                    (&mut self.masses[run.label as usize], factor.size() * run.mass);
                if *known == 0.0 && mass > 0.0 {
                    labels.push(run.label);
                }
                *known += mass;
            }
        }
        let take = |label: u32| (label, std::mem::take(&mut self.masses[label as usize]));
        labels.into_iter().map(take).collect()
    }
}

/// The weights that `vector` gives from the states below `split`, and from the others.
pub fn outputs<S: Scalar>(model: &Model<S>, vector: &[(StateId, S)], split: StateId) -> [S; 2] {
    let mut sums = [S::ZERO; 2];
    for &(state, entry) in vector {
        sums[usize::from(state >= split)] += entry * model.finals[state as usize];
    }
    sums
}

/// One of the `choices`, in proportion to their masses.
pub fn draw(choices: &[(u32, f64)], generator: &mut Generator) -> Option<(u32, f64)> {
    let mut left = generator.fraction() * choices.iter().map(|choice| choice.1).sum::<f64>();
    let drawn = choices.iter().find(|choice| {
        left -= choice.1;
        left < 0.0
    });
    drawn.or(choices.last()).copied()
}
