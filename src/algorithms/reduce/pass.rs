//! What a left pass takes and gives, whatever the weights.

use super::Options;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::Error;
use crate::failure;
use crate::linear::SparseMatrix;
use crate::weight::{Semiring, Weightset};

/// The request for one left pass.
#[derive(Clone, Copy)]
pub(super) struct LeftPass<'a> {
    pub automaton: &'a Automaton,
    pub options: Options,
    /// Whether only the number of rows of the basis is wanted, and no automaton.
    pub is_rank_enough: bool,
    /// The pass gives up if this many primes do not determine its basis.
    pub max_primes: Option<usize>,
    pub control: &'a Control,
}

impl<'a> LeftPass<'a> {
    /// The request for the whole result, at any cost.
    pub fn new(automaton: &'a Automaton, options: Options, control: &'a Control) -> Self {
        LeftPass { automaton, options, is_rank_enough: false, max_primes: None, control }
    }
}

/// The result of a left pass, conjugate to its input by `basis`.
pub(super) struct Pass {
    pub automaton: Automaton,
    pub basis: SparseMatrix,
}

impl Pass {
    /// The pass that finds every vector reachable.
    pub fn unchanged(automaton: &Automaton) -> Self {
        let basis = SparseMatrix::identity(automaton.state_count(), &automaton.weightset().one());
        Pass { automaton: automaton.clone().with_names(Names::Numbers), basis }
    }
}

/// How a pass ended.
pub(super) enum Attempt {
    Done(Pass),
    /// It reached [`LeftPass::max_primes`], where the space seemed to have this dimension.
    GaveUp {
        dimension: usize,
    },
}

/// The refusal of `operation` over weights that have no linear algebra.
pub(super) fn missing_structure(ws: &Weightset, operation: &str) -> Error {
    let lacked = if ws.minus_one().is_some() { "division" } else { "subtraction" };
    failure!(
        MissingStructure,
        "{operation} needs a division ring (a field such as q) or z, and {} has no {lacked}; \
         minimize() works on every semiring",
        ws.name()
    )
}
