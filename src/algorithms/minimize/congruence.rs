//! The coarsest congruence, the partitions that lead to it, and the quotient by it.

use super::domain_split::domain_split;
use super::exact::with_exact_sums;
use super::fast_split::fast_split;
use super::lumping::{by_near_sums, snapped};
use super::moore::moore_rounds;
use super::partition::{Observer, Partition};
use super::predecessor_split::predecessor_split;
use super::quotient::certified_merge;
use super::table::classes_by_table;
use super::{Algorithm, Classes};
use crate::algorithms::combine::disjoint_union;
use crate::algorithms::determinize::determinize_within;
use crate::algorithms::graph::is_sequential;
use crate::algorithms::search::{Nearness, are_within, tolerance_over};
use crate::automaton::{Automaton, Names};
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::linear::{Certified, dual};
use crate::weight::{Semiring, Weight};
use crate::{bail, refuse};

fn run_refinement(
    automaton: &Automaton,
    algorithm: Algorithm,
    observe: Observer,
    control: &Control,
) -> Result<Classes> {
    control.stage("minimize", "classes");
    let automaton = &with_exact_sums(automaton, control)?.with_distinct_weights(control)?;
    let partition = match algorithm {
        Algorithm::DomainSplit => domain_split(automaton, observe, control)?,
        Algorithm::PredecessorSplit => predecessor_split(automaton, observe, control)?,
        Algorithm::Table => return classes_by_table(automaton, control),
        // Under its own name it runs as the paper has it, with no head start.
        _ => fast_split(automaton, algorithm != Algorithm::FastSplit, observe, control)?,
    };
    Ok(partition.classes())
}

/// The congruence with the fewest classes.
pub fn coarsest_congruence(
    automaton: &Automaton,
    algorithm: Algorithm,
    control: &Control,
) -> Result<Classes> {
    algorithm.require_partition()?;
    algorithm.check(automaton)?;
    run_refinement(automaton, algorithm, &mut |_| Ok(()), control)
}

/// The successive partitions, from the one by final weights to the coarsest congruence.
pub fn refinement_steps(
    automaton: &Automaton,
    algorithm: Algorithm,
    control: &Control,
) -> Result<Vec<Classes>> {
    if algorithm == Algorithm::Table || algorithm.require_partition().is_err() {
        bail!(
            "this algorithm does not refine partitions: use moore, dsa, pcsa or fpcsa, or distinguishability_table()"
        );
    }
    algorithm.check(automaton)?;
    if algorithm == Algorithm::Moore {
        return moore_rounds(automaton, control);
    }
    let mut steps: Vec<Classes> = Vec::new();
    let mut record = |partition: &Partition| {
        if steps.last().is_none_or(|last| last.count < partition.block_count()) {
            // In Python, a state takes about 64 bytes in each step.
            control
                .check(Limit::MatrixEntries, 16 * (steps.len() + 1) * automaton.state_count())?;
            control.tick(automaton.state_count())?;
            steps.push(partition.classes());
        }
        Ok(())
    };
    run_refinement(automaton, algorithm, &mut record, control)?;
    Ok(steps)
}

/// The quotient by the coarsest congruence, useless states included.
pub fn min_quotient(
    automaton: &Automaton,
    algorithm: Algorithm,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if algorithm == Algorithm::Brzozowski {
        algorithm.check(automaton)?;
        return brzozowski(automaton, certify, control);
    }
    certified_merge(
        automaton,
        &coarsest_congruence(automaton, algorithm, control)?,
        certify,
        control,
    )
}

/// [`coarsest_congruence`], where doubles within a `tolerance` are equal. Without one it is exact.
pub fn congruence_within(
    automaton: &Automaton,
    algorithm: Algorithm,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Classes> {
    let Some(tolerance) = lumping_tolerance(automaton, tolerance)? else {
        return coarsest_congruence(automaton, algorithm, control);
    };
    algorithm.require_partition()?;
    algorithm.check(automaton)?;
    lumping(automaton, Nearness::within(tolerance), control)
}

/// The coarsest congruence where weights that are near count as equal.
pub(super) fn lumping(
    automaton: &Automaton,
    nearness: Nearness,
    control: &Control,
) -> Result<Classes> {
    // Where a sum is one of its terms, it is enough to compare the terms.
    if automaton.weightset().facts().sums_are_idempotent || is_sequential(automaton) {
        return coarsest_congruence(
            &snapped(automaton, nearness, control)?,
            Algorithm::Auto,
            control,
        );
    }
    by_near_sums(automaton, nearness, control)
}

/// The tolerance that a user gave, if there are doubles for it to apply to.
fn lumping_tolerance(automaton: &Automaton, given: Option<f64>) -> Result<Option<f64>> {
    let ws = automaton.weightset();
    if given.is_some_and(|tolerance| tolerance > 0.0) && ws.is_compound() && ws.facts().rounds() {
        refuse!("a tolerance needs weights that are single doubles, not {}", ws.name());
    }
    Ok(tolerance_over(ws, given, 0.0)?.filter(|_| given.is_some()))
}

/// [`min_quotient`] by [`congruence_within`]. A class has the weights of its first state.
pub fn quotient_within(
    automaton: &Automaton,
    algorithm: Algorithm,
    tolerance: Option<f64>,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if lumping_tolerance(automaton, tolerance)?.is_none() {
        return min_quotient(automaton, algorithm, certify, control);
    }
    if certify {
        refuse!("a quotient within a tolerance changes the weights, so it has no certificate");
    }
    certified_merge(
        automaton,
        &congruence_within(automaton, algorithm, tolerance, control)?,
        false,
        control,
    )
}

/// The determinization of a codeterministic automaton whose states are all coaccessible is minimal.
fn brzozowski(automaton: &Automaton, certify: bool, control: &Control) -> Result<Certified> {
    let subsets = |automaton: &Automaton| determinize_within(automaton, None, certify, control);
    let (codeterministic, mut steps) = dual(automaton, control, &subsets)?;
    let (result, last_steps) = subsets(&codeterministic.with_names(Names::Numbers))?;
    steps.extend(last_steps);
    Ok((result, steps))
}

/// Whether the minimal quotients are isomorphic: whether, side by side, the two automata have states
/// in the same classes, and the same sum of initial weights in each.
pub fn is_bisimilar(left: &Automaton, right: &Automaton, control: &Control) -> Result<bool> {
    is_bisimilar_within(left, right, None, control)
}

/// [`is_bisimilar`], where doubles within a `tolerance` are equal.
pub fn is_bisimilar_within(
    left: &Automaton,
    right: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<bool> {
    let ws = left.weightset();
    let both = disjoint_union(left, right, control)?;
    let classes = congruence_within(&both, Algorithm::Auto, tolerance, control)?;
    let initial_sums = |automaton: &Automaton, class_of: &[u32]| {
        let mut sums = vec![None; classes.count];
        for &class in class_of {
            sums[class as usize] = Some(ws.zero());
        }
        // In any fixed order of their terms, the sums do not depend on how states are numbered.
        let mut initial = Vec::from_iter(automaton.initial());
        sort_by(&mut initial, |a, b| a.1.cmp(&b.1));
        for (state, weight) in initial {
            if let Some(sum) = &mut sums[class_of[*state as usize] as usize] {
                ws.add_to(sum, weight);
            }
        }
        sums
    };
    let (left_classes, right_classes) = classes.class_of.split_at(left.state_count());
    let agree = |(mine, theirs): (Option<Weight>, Option<Weight>)| match (&mine, &theirs, tolerance)
    {
        (Some(a), Some(b), Some(tolerance)) if !ws.is_zero(a) && !ws.is_zero(b) => {
            are_within(ws, a, b, tolerance)
        }
        _ => mine == theirs,
    };
    Ok(initial_sums(left, left_classes)
        .into_iter()
        .zip(initial_sums(right, right_classes))
        .all(agree))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::samples::drawn;
    use crate::fast_path::FastPath;

    /// Moore's rounds by the definition, on ordered maps.
    fn by_definition(automaton: &Automaton) -> Classes {
        let ws = automaton.weightset();
        let mut classes = Classes::from_keys(automaton.states().map(|_| 0), 1);
        loop {
            let mut numbers = std::collections::BTreeMap::new();
            let key = |state: u32| {
                let mut sums = std::collections::BTreeMap::new();
                for arc in automaton.out(state) {
                    let place = (arc.label, classes.class_of[arc.target as usize]);
                    ws.add_to(sums.entry(place).or_insert(ws.zero()), automaton.weight(arc.weight));
                }
                sums.retain(|_, sum| !ws.is_zero(sum));
                let next = numbers.len() as u32;
                let own = classes.class_of[state as usize];
                *numbers.entry((own, automaton.final_weight(state), sums)).or_insert(next)
            };
            let refined = Classes::from_keys(automaton.states().map(key), automaton.state_count());
            if refined == classes {
                return classes;
            }
            classes = refined;
        }
    }

    #[test]
    fn every_refinement_finds_the_congruence_of_the_definition() -> Result<()> {
        let controls = [0, u32::MAX].map(|off| Control::default().without_fast_paths(off));
        for name in ["b", "z", "f2", "zmin"] {
            // The last two are large enough for the head start, and for the tree of partial sums.
            for (states, transitions, seeds) in [(6, 8, 100), (300, 700, 3), (40, 2500, 3)] {
                for seed in 0..seeds {
                    let half = drawn(name, states, transitions, seed);
                    let automaton = disjoint_union(&half, &half, &controls[0])?;
                    let expected = by_definition(&automaton);
                    assert!(expected.count <= states);
                    for algorithm in
                        [Algorithm::Auto, Algorithm::DomainSplit, Algorithm::PredecessorSplit]
                    {
                        for control in &controls {
                            assert_eq!(
                                coarsest_congruence(&automaton, algorithm, control)?,
                                expected
                            );
                        }
                    }
                }
            }
        }
        assert_ne!(controls[0].fast_paths_taken() & FastPath::Fingerprints.bit(), 0);
        Ok(())
    }
}
