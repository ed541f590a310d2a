//! Minimization by any [`Algorithm`]: the useful part, then pushing, simulation or a quotient. The algorithms of the last
//! differ only in how `congruence.rs` finds its classes. `tapes::minimize_with_outputs` calls this before and after it
//! pushes the outputs of a transducer.

use super::pushed::pushed_quotient;
use super::simulation::simulation_quotient;
use super::{Algorithm, quotient_within};
use crate::algorithms::graph::{Selection, certified_trim, useful_states};
use crate::algorithms::search::{Nearness, tolerance_for};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::linear::Certified;
use crate::refuse;
use crate::weight::Semiring;

/// What a user may ask of a minimization.
#[derive(Clone, Copy)]
pub struct Minimization {
    /// How states are merged.
    pub algorithm: Algorithm,
    /// How near two doubles must be to count as one.
    pub tolerance: Option<f64>,
    /// Whether the conjugacies are wanted.
    pub certify: bool,
}

impl Minimization {
    /// Refuses an option that the algorithm has no use for.
    pub fn check_options(self) -> Result<()> {
        if self.certify && self.algorithm == Algorithm::Simulation {
            refuse!(
                "minimize('simulation') has no certificate: its result need not be conjugate to its input"
            );
        }
        Ok(())
    }

    /// The useful part of `automaton` made small. Its states are named after those that they merge.
    pub fn run(self, automaton: &Automaton, control: &Control) -> Result<Certified> {
        self.check_options()?;
        let Minimization { algorithm, tolerance, certify } = self;
        let (useful, mut steps) = useful_part(automaton, certify, control)?;
        algorithm.check(&useful)?;
        let (result, last_steps) = match algorithm {
            Algorithm::Push => {
                let is_sharp_near_one =
                    tolerance.is_none() && !automaton.weightset().facts().sums_are_idempotent;
                let nearness = tolerance_for(&useful, tolerance)?
                    .map(|tolerance| Nearness { is_sharp_near_one, ..Nearness::within(tolerance) });
                pushed_quotient(&useful, nearness, certify, control)?
            }
            Algorithm::Simulation => (simulation_quotient(&useful, control)?, Vec::new()),
            _ => quotient_within(&useful, algorithm, tolerance, certify, control)?,
        };
        steps.extend(last_steps);
        Ok((result, steps))
    }
}

/// The minimal quotient of the useful part.
pub fn minimize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let plain = Minimization { algorithm: Algorithm::Auto, tolerance: None, certify: false };
    Ok(plain.run(automaton, control)?.0)
}

/// The trim part, whose states are named after those of `automaton`.
fn useful_part(automaton: &Automaton, certify: bool, control: &Control) -> Result<Certified> {
    let is_useful = useful_states(automaton, control)?;
    if !certify && !is_useful.contains(&false) {
        return Ok((automaton.clone(), Vec::new()));
    }
    let useful = Selection::of(is_useful);
    let (part, steps) = if certify {
        certified_trim(automaton, true, control)?
    } else {
        (useful.restrict(automaton, control)?, Vec::new())
    };
    let names = automaton.names().merged(&useful.numbers, useful.count, control)?;
    Ok((part.with_names(names), steps))
}
