//! The names of the minimization algorithms, and what each requires.

use crate::algorithms::graph::{is_deterministic, is_sequential};
use crate::automaton::Automaton;
use crate::error::{Result, choose};
use crate::weight::Semiring;
use crate::{bail, refuse};

/// A way to make an automaton smaller by merging its states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// [`Algorithm::FastSplit`], extended to every automaton, after a head start by hashes.
    Auto,
    /// The extension of Moore's algorithm.
    DomainSplit,
    /// Splitting by the predecessors of every class.
    PredecessorSplit,
    /// The extension of Hopcroft's algorithm.
    FastSplit,
    /// Table filling.
    Table,
    /// Two determinizations.
    Brzozowski,
    /// Vcsn's name: `Auto`, for a Boolean deterministic automaton.
    Moore,
    /// Vcsn's name: `Auto`, for Boolean weights on letters.
    Hopcroft,
    /// Vcsn's name: `Auto`, for Boolean weights.
    Signature,
    /// `Auto`, after the weights are pushed.
    Push,
    /// The quotient by mutual simulation.
    Simulation,
    /// Watanabe's method on matrices, whose partition the Python package finds.
    StateSpace,
}

const NAMES: [(&str, Algorithm); 13] = [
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
    ("push", Algorithm::Push),
    ("simulation", Algorithm::Simulation),
    ("state_space", Algorithm::StateSpace),
];

impl Algorithm {
    /// The algorithm that users call `name`.
    pub fn from_name(name: &str) -> Result<Algorithm> {
        choose("algorithm", name, &NAMES)
    }

    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(_, algorithm)| *algorithm == self).map_or("", |(name, _)| name)
    }

    /// Fails if this algorithm does more than find the coarsest congruence of all the states.
    pub(super) fn require_partition(self) -> Result<()> {
        let name = self.name();
        match self {
            Algorithm::Brzozowski | Algorithm::Push | Algorithm::Simulation => {
                bail!(
                    "the algorithm '{name}' builds a new automaton, not a partition of the states"
                )
            }
            Algorithm::StateSpace => {
                bail!(
                    "the algorithm '{name}' is for minimize() and cominimize(); see also state_space()"
                )
            }
            _ => Ok(()),
        }
    }

    /// Refuses an automaton that this algorithm does not work on.
    pub(super) fn check(self, automaton: &Automaton) -> Result<()> {
        use Algorithm::{
            Brzozowski, FastSplit, Hopcroft, Moore, Push, Signature, Simulation, Table,
        };
        let name = self.name();
        let facts = automaton.weightset().facts();
        let ws = automaton.weightset().name();
        if matches!(self, Brzozowski | Moore | Hopcroft | Signature | Simulation)
            && !facts.is_boolean()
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
        // Sums are compared before they are rounded, so it is the exact ones that must cancel.
        if self == FastSplit
            && !automaton.weightset().with_exact_sums().facts().sums_cancel
            && !is_sequential(automaton)
        {
            refuse!(
                "the algorithm 'fpcsa' needs simplifiable signatures: a cancellative addition, which {ws} lacks, \
                 or a deterministic automaton. Otherwise the sum into the largest part of a class does not \
                 follow from the other sums; 'auto' takes any automaton"
            );
        }
        if self == Push && !facts.is_weakly_divisible {
            let advice = if facts.is_rational() { ", or convert integers to q" } else { "" };
            refuse!(
                "minimize('push') must divide weights, which {ws} cannot always do: use 'auto'{advice}"
            );
        }
        Ok(())
    }
}
