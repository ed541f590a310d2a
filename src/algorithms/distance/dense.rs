//! The sums over the paths of a dense graph of doubles, as one linear system X = A X + B.
//!
//! On a dense graph, finding the components and sorting the edges would take several times as long as
//! solving. The system is used only if every weight and every sum is far inside the range of doubles.
//! A zero is then no underflow: the first one on the way back from an exit would be at least the product
//! of two such numbers. Anything else, errors included, is left to [`super::PathSums`].

use super::doubles::solve_system;
use crate::automaton::{Automaton, StateId, Transition};
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::fast_path::FastPath;
use crate::limits::Limit;
use crate::linear::floating::{Matrix, Scalar};
use crate::number::Float;
use crate::on_doubles;
use crate::weight::{Semiring, Structure, Value, Weight};

/// The edges must fill one entry of their matrix in so many, on this many states at least. They change
/// the last digits of a sum.
const DENSE_FILL: usize = 8;
const LEAST_STATES: usize = 32;
/// Between this and its inverse, a product of two numbers is in range.
const SMALLEST_SAFE: f64 = 1e-140;

/// Whether `automaton` is over `r`, `c` or `log`, and so many `edges` on its states suit a [`DenseSystem`].
pub fn is_dense(automaton: &Automaton, edges: usize, control: &Control) -> bool {
    let facts = automaton.weightset().facts();
    (facts.structure == Structure::Floating || facts.are_summed_costs())
        && automaton.state_count() >= LEAST_STATES
        && automaton.state_count().pow(2) <= DENSE_FILL * edges
        && control.takes(FastPath::DenseClosure)
}

/// The system, with a row for each state. Costs go in and out as their probabilities.
pub struct DenseSystem<'a, S> {
    automaton: &'a Automaton,
    edges: Vec<(u32, u32, S)>,
    constants: Matrix<S>,
    are_costs: bool,
    is_safe: bool,
}

#[inline]
fn number_of<S: Scalar>(weight: &Weight, is_cost: bool) -> S {
    if is_cost { S::ONE * (-Float::of(weight).get()).exp() } else { S::of(weight) }
}

fn is_safe<S: Scalar>(number: S) -> bool {
    (SMALLEST_SAFE..1.0 / SMALLEST_SAFE).contains(&number.size())
}

impl<'a, S: Scalar> DenseSystem<'a, S> {
    /// B has this `width`, and its last column holds the final weights.
    pub fn new(
        automaton: &'a Automaton,
        edges: usize,
        width: usize,
        control: &Control,
    ) -> Result<Self> {
        control.check(Limit::MatrixEntries, 6 * edges)?;
        let mut system = DenseSystem {
            automaton,
            edges: Vec::with_capacity(edges),
            constants: Matrix::zeros(automaton.state_count(), width, control)?,
            are_costs: automaton.weightset().facts().are_summed_costs(),
            is_safe: true,
        };
        for (state, weight) in automaton.finals() {
            system.constants.row_mut(state as usize)[width - 1] = system.number(weight);
        }
        Ok(system)
    }

    #[inline]
    fn number(&mut self, weight: &Weight) -> S {
        let number = number_of(weight, self.are_costs);
        self.is_safe &= is_safe(number);
        number
    }

    /// The weight that an entry of the solution stands for, as a function.
    pub fn weights(&self) -> impl Fn(S) -> Weight + use<S> {
        let are_costs = self.are_costs;
        move |number| {
            if are_costs { Float::new(-number.real().ln()).wrap() } else { number.weight() }
        }
    }

    /// Adds transitions of `source` to A.
    pub fn add_edges(&mut self, source: StateId, arcs: &[Transition]) {
        let DenseSystem { automaton, are_costs, .. } = *self;
        let start = self.edges.len();
        self.edges.extend(
            arcs.iter().map(|arc| {
                (source, arc.target, number_of(automaton.weight(arc.weight), are_costs))
            }),
        );
        self.is_safe &= self.edges[start..].iter().all(|edge| is_safe(edge.2));
    }

    /// Puts transitions of `source` in B, each `offset` columns after its target.
    pub fn add_constants(&mut self, source: StateId, arcs: &[Transition], offset: usize) {
        let start = source as usize * self.constants.width + offset;
        for arc in arcs {
            self.constants.entries[start + arc.target as usize] =
                self.number(self.automaton.weight(arc.weight));
        }
    }

    /// X, if it exists and is safely in range.
    pub fn solve(self, control: &Control) -> Result<Option<Matrix<S>>> {
        if !self.is_safe {
            return Ok(None);
        }
        let solution =
            unless(&[ErrorKind::NoStar], solve_system(&self.edges, &self.constants, control))?;
        Ok(solution
            .flatten()
            .filter(|sums| sums.entries.iter().all(|&sum| sum == S::ZERO || is_safe(sum))))
    }
}

/// The sum of the paths from each state to the exit, which all must reach, if the automaton is dense.
pub(super) fn dense_sums_to_exit(
    automaton: &Automaton,
    control: &Control,
) -> Result<Option<Vec<Weight>>> {
    fn solve<S: Scalar>(automaton: &Automaton, control: &Control) -> Result<Option<Vec<Weight>>> {
        let mut system = DenseSystem::<S>::new(automaton, automaton.arcs().len(), 1, control)?;
        for state in automaton.states() {
            control.tick(automaton.out(state).len())?;
            system.add_edges(state, automaton.out(state));
        }
        let weight = system.weights();
        Ok(system.solve(control)?.map(|sums| sums.entries.into_iter().map(weight).collect()))
    }
    if !is_dense(automaton, automaton.arcs().len(), control) {
        return Ok(None);
    }
    on_doubles!(automaton.weightset(), solve(automaton, control))
}
