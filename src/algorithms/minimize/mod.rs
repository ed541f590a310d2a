//! The minimal quotient of an automaton, by partition refinement.
//!
//! A partition is a congruence when the states of a class have the same final weight and, for
//! each label and each class, the same sum of weights into that class. Every algorithm here finds
//! the coarsest one (Lombardy and Sakarovitch, "Morphisms and minimisation of weighted automata").

mod domain_split;
mod exact;
mod fast_split;
mod fingerprints;
mod partition;
mod predecessor_split;
mod quotient;
mod remainders;
mod signature;
mod table;

pub use partition::Classes;
pub use quotient::{is_bisimilar, quotient, violation};
pub use table::distinguishability_table;

use self::exact::{Exact, on_exact};
use self::partition::Partition;
use super::Certified;
use super::query::{is_deterministic, is_sequential};
use super::transform::{determinize, dual, renumbering, restrict, trim, useful_states};
use crate::automaton::{Automaton, NONE, Names};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::limits::Limit;
use crate::linear::{Conjugacy, SparseMatrix};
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

    fn check<S: Semiring>(self, automaton: &Automaton<S>) -> Result<()> {
        use Algorithm::{Brzozowski, FastSplit, Hopcroft, Moore, Signature, Table};
        let (name, ws) = (NAMES[self as usize].0, automaton.weightset().name());
        if matches!(self, Brzozowski | Moore | Hopcroft | Signature)
            && S::ADDITION != Addition::Boolean
        {
            bail!("the algorithm '{name}' needs Boolean weights, not {ws}; 'auto' takes any");
        }
        if matches!(self, Brzozowski | Hopcroft) {
            automaton.require_free_labelset(&format!("the algorithm '{name}'"))?;
        }
        if (self == Moore && !is_deterministic(automaton))
            || (self == Table && !is_sequential(automaton))
        {
            bail!(
                "the algorithm '{name}' needs a deterministic automaton: call determinize() first, or use 'auto'"
            );
        }
        if self == FastSplit
            && matches!(S::ADDITION, Addition::Boolean | Addition::General)
            && !is_sequential(automaton)
        {
            bail!(
                "the algorithm 'fpcsa' needs simplifiable signatures: a cancellative addition, which {ws} lacks, \
                 or a deterministic automaton. Otherwise the sum into the largest part of a class does not \
                 follow from the other sums; 'auto' takes any automaton"
            );
        }
        Ok(())
    }
}

/// Sees the partition at the start and after each step.
type Observer<'a> = &'a mut dyn FnMut(&Partition) -> Result<()>;

fn refine<S: Semiring>(
    automaton: &Automaton<S>,
    algorithm: Algorithm,
    observe: Observer,
    control: &Control,
) -> Result<Classes> {
    control.stage("minimize", "classes");
    let partition = match algorithm {
        Algorithm::DomainSplit => domain_split::refine(automaton, observe, control)?,
        Algorithm::PredecessorSplit => predecessor_split::refine(automaton, observe, control)?,
        Algorithm::Table => return table::classes(automaton, control),
        _ => fast_split::refine(automaton, algorithm != Algorithm::FastSplit, observe, control)?,
    };
    Ok(partition.classes())
}

pub fn coarsest_congruence<S: Semiring>(
    automaton: &Automaton<S>,
    algorithm: Algorithm,
    control: &Control,
) -> Result<Classes> {
    if algorithm == Algorithm::Brzozowski {
        bail!("the algorithm 'brzozowski' builds a new automaton, not a partition of the states");
    }
    algorithm.check(automaton)?;
    on_exact!(automaton, control, exact => refine(exact, algorithm, &mut |_| Ok(()), control))
}

/// The successive partitions, from the one by final weights to the coarsest congruence.
pub fn refinement_steps<S: Semiring>(
    automaton: &Automaton<S>,
    algorithm: Algorithm,
    control: &Control,
) -> Result<Vec<Classes>> {
    if matches!(algorithm, Algorithm::Table | Algorithm::Brzozowski) {
        bail!(
            "this algorithm does not refine partitions: use dsa, pcsa or fpcsa, or distinguishability_table()"
        );
    }
    algorithm.check(automaton)?;
    let algorithm = if algorithm == Algorithm::Moore { Algorithm::DomainSplit } else { algorithm };
    let mut steps: Vec<Classes> = Vec::new();
    let mut record = |partition: &Partition| {
        if steps.last().is_none_or(|last| last.count < partition.block_count()) {
            control
                .check(Limit::MatrixEntries, 16 * (steps.len() + 1) * automaton.state_count())?;
            control.tick(automaton.state_count())?;
            steps.push(partition.classes());
        }
        Ok(())
    };
    on_exact!(automaton, control, exact => refine(exact, algorithm, &mut record, control))?;
    Ok(steps)
}

pub fn min_quotient<S: Semiring>(
    automaton: &Automaton<S>,
    algorithm: Algorithm,
    certify: bool,
    control: &Control,
) -> Result<Certified<S>> {
    if algorithm == Algorithm::Brzozowski {
        algorithm.check(automaton)?;
        let (codeterministic, mut steps) =
            dual(automaton, control, |mirror| determinize(mirror, certify, control))?;
        let (result, last) =
            determinize(&codeterministic.with_names(Names::Numbers), certify, control)?;
        steps.extend(last);
        return Ok((result, steps));
    }
    let classes = coarsest_congruence(automaton, algorithm, control)?;
    let result = quotient::merge(automaton, &classes, control)?;
    Ok(certified(automaton, &classes, result, certify))
}

/// The minimal quotient of the useful part. Its states are named after those of `automaton`.
pub fn minimize<S: Semiring>(
    automaton: &Automaton<S>,
    algorithm: Algorithm,
    certify: bool,
    control: &Control,
) -> Result<Certified<S>> {
    let useful = useful_states(automaton, control)?;
    if !useful.contains(&false) && !certify {
        return min_quotient(automaton, algorithm, false, control);
    }
    let (numbers, count) = renumbering(useful);
    let (part, mut steps) = if certify {
        trim(automaton, true, control)?
    } else {
        (restrict(automaton, &numbers, count, control)?, Vec::new())
    };
    let (result, last) = min_quotient(
        &part.with_names(automaton.names().merged(&numbers, count, control)?),
        algorithm,
        certify,
        control,
    )?;
    steps.extend(last);
    Ok((result, steps))
}

fn certified<S: Semiring>(
    automaton: &Automaton<S>,
    classes: &Classes,
    result: Automaton<S>,
    certify: bool,
) -> Certified<S> {
    debug_assert!(!classes.class_of.contains(&NONE));
    let amalgamation =
        || SparseMatrix::of_map(&classes.class_of, classes.count, &automaton.weightset().one());
    let step = certify.then(|| Conjugacy {
        source: automaton.clone(),
        target: result.clone(),
        matrix: amalgamation(),
    });
    (result, step.into_iter().collect())
}
