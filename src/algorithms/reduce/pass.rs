//! What a left pass takes and gives, whatever the weights.

use super::Options;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::invalid;
use crate::linear::SparseMatrix;
use crate::weight::{Semiring, Weightset};

#[derive(Clone, Copy)]
pub(super) struct LeftPass<'a> {
    pub automaton: &'a Automaton,
    pub options: Options,
    /// When false, only the number of rows of the basis is wanted.
    pub build: bool,
    /// Whether to give up where the basis has long numbers.
    pub is_thrifty: bool,
    pub control: &'a Control,
}

/// The result of a left pass, conjugate to its input by `basis`.
pub(super) struct Pass {
    pub automaton: Automaton,
    pub basis: SparseMatrix,
}

/// A pass, or the dimension that a thrifty one saw before it gave up.
pub(super) type Attempt = Result<Pass, usize>;

impl Pass {
    /// The pass that finds every vector reachable.
    pub fn unchanged(automaton: &Automaton) -> Self {
        let basis = SparseMatrix::identity(automaton.state_count(), &automaton.weightset().one());
        Pass { automaton: automaton.clone().with_names(Names::Numbers), basis }
    }
}

pub(super) fn missing_structure(ws: &Weightset, operation: &str) -> Error {
    invalid!(
        "{operation} needs a division ring (a field such as q) or z, and {} has no subtraction; \
         minimize() works on every semiring",
        ws.name()
    )
}
