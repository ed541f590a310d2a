//! The coarsest congruence, and the partitions that lead to it.

use super::exact::exact;
use super::partition::{Observer, Partition};
use super::{Algorithm, Classes, domain_split, fast_split, predecessor_split, table};
use crate::automaton::Automaton;
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

fn refine(
    automaton: &Automaton,
    algorithm: Algorithm,
    observe: Observer,
    control: &Control,
) -> Result<Classes> {
    control.stage("minimize", "classes");
    let automaton = &exact(automaton, control)?.with_distinct_weights(control)?;
    let partition = match algorithm {
        Algorithm::DomainSplit => domain_split::refine(automaton, observe, control)?,
        Algorithm::PredecessorSplit => predecessor_split::refine(automaton, observe, control)?,
        Algorithm::Table => return table::classes(automaton, control),
        _ => fast_split::refine(automaton, algorithm != Algorithm::FastSplit, observe, control)?,
    };
    Ok(partition.classes())
}

pub fn coarsest_congruence(
    automaton: &Automaton,
    algorithm: Algorithm,
    control: &Control,
) -> Result<Classes> {
    if algorithm == Algorithm::Brzozowski {
        bail!("the algorithm 'brzozowski' builds a new automaton, not a partition of the states");
    }
    algorithm.check(automaton)?;
    refine(automaton, algorithm, &mut |_| Ok(()), control)
}

/// The successive partitions, from the one by final weights to the coarsest congruence.
pub fn refinement_steps(
    automaton: &Automaton,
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
    refine(automaton, algorithm, &mut record, control)?;
    Ok(steps)
}
