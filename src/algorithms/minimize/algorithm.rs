//! The names of the minimization algorithms, and what each requires.

use crate::algorithms::graph::{is_deterministic, is_sequential};
use crate::automaton::Automaton;
use crate::error::{Result, choose};
use crate::refuse;
use crate::weight::{Addition, Semiring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Auto,
    DomainSplit,
    PredecessorSplit,
    FastSplit,
    Table,
    Brzozowski,
    // Vcsn's names: `Auto` behind Vcsn's preconditions.
    Moore,
    Hopcroft,
    Signature,
}

const NAMES: [(&str, Algorithm); 10] = [
    ("auto", Algorithm::Auto),
    ("dsa", Algorithm::DomainSplit),
    ("pcsa", Algorithm::PredecessorSplit),
    ("fpcsa", Algorithm::FastSplit),
    ("table", Algorithm::Table),
    ("brzozowski", Algorithm::Brzozowski),
    ("moore", Algorithm::Moore),
    ("hopcroft", Algorithm::Hopcroft),
    ("signature", Algorithm::Signature),
    ("weighted", Algorithm::Auto),
];

impl Algorithm {
    pub fn from_name(name: &str) -> Result<Algorithm> {
        choose("algorithm", name, &NAMES)
    }

    pub(super) fn check(self, automaton: &Automaton) -> Result<()> {
        use Algorithm::{Brzozowski, FastSplit, Hopcroft, Moore, Signature, Table};
        let (name, ws) = (NAMES[self as usize].0, automaton.weightset().name());
        if matches!(self, Brzozowski | Moore | Hopcroft | Signature)
            && !automaton.weightset().is_boolean()
        {
            refuse!("the algorithm '{name}' needs Boolean weights, not {ws}; 'auto' takes any");
        }
        if matches!(self, Brzozowski | Hopcroft) {
            automaton.require_free_labelset(&format!("the algorithm '{name}'"))?;
        }
        if (self == Moore && !is_deterministic(automaton))
            || (self == Table && !is_sequential(automaton))
        {
            refuse!(
                "the algorithm '{name}' needs a deterministic automaton: call determinize() first, or use 'auto'"
            );
        }
        if self == FastSplit
            && matches!(automaton.weightset().addition(), Addition::Boolean | Addition::General)
            && !is_sequential(automaton)
        {
            refuse!(
                "the algorithm 'fpcsa' needs simplifiable signatures: a cancellative addition, which {ws} lacks, \
                 or a deterministic automaton. Otherwise the sum into the largest part of a class does not \
                 follow from the other sums; 'auto' takes any automaton"
            );
        }
        Ok(())
    }
}
