//! The passes in sequence.
//!
//! Either order gives the least size, but not at the same cost: the basis of the first pass may have
//! huge numbers that the second throws away. So where the order is free, each side is first tried
//! with few primes, which is enough just when its basis has short numbers.

use super::left_pass::{attempt_pass, complete_pass};
use super::pass::{Attempt, LeftPass, Pass};
use super::{Options, Side, floating};
use crate::algorithms::graph::trim;
use crate::algorithms::rewrite::realtime;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::Result;
use crate::linear::{Certified, Conjugacy};
use crate::weight::{Semiring, Structure};

/// Up to this size, a reduction that is free to choose goes right, then left, as documented: the wrong order costs too
/// little to notice. A quaternion counts for four states. It decides which basis the result has.
const FIXED_ORDER_STATES: usize = 64;
/// Up to this size it keeps that order too, unless that basis has long numbers.
const PREFERRED_ORDER_STATES: usize = 256;

/// What a basis of short numbers needs: its fractions have at most some 25 bits on each side.
const FEW_PRIMES: Option<usize> = Some(2);

/// An equivalent automaton whose context allows letters alone. No conjugacy leads to it, so a
/// certificate needs one that is so already.
fn on_free_labelset(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_in_step("reduce")?;
    if options.certify {
        automaton.require_free_labelset("a certificate")?;
    }
    realtime(automaton, control)
}

/// Runs the passes in order, and returns the result with one conjugacy for each.
pub fn reduce(
    automaton: &Automaton,
    sides: &[Side],
    options: Options,
    control: &Control,
) -> Result<Certified> {
    let automaton = &on_free_labelset(automaton, options, control)?;
    if automaton.weightset().facts().structure == Structure::Floating {
        return floating::reduce(automaton, sides, options, control);
    }
    let mut current = automaton.clone();
    let mut steps = Vec::new();
    for &side in sides {
        let Pass { automaton: result, basis } =
            complete_pass(side, LeftPass::new(&current, options, control))?;
        if options.certify {
            steps.push(match side {
                Side::Left => Conjugacy { source: result.clone(), target: current, matrix: basis },
                Side::Right => Conjugacy {
                    source: current,
                    target: result.clone(),
                    matrix: basis.transposed(),
                },
            });
        }
        current = result;
    }
    Ok((current, steps))
}

/// [`reduce`] in the documented order, with the default options.
pub fn reduced(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    Ok(reduce(automaton, Side::RIGHT_THEN_LEFT, Options::default(), control)?.0)
}

/// A reduction in the order, and with the bases, that cost least. It depends on the input alone.
pub fn reduce_either_way(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Certified> {
    let automaton = &on_free_labelset(automaton, options, control)?;
    let structure = automaton.weightset().facts().structure;
    let has_quaternions = structure == Structure::Quaternions;
    let size = automaton.state_count() * if has_quaternions { 4 } else { 1 };
    if options.certify || structure == Structure::Floating || size <= FIXED_ORDER_STATES {
        return reduce(automaton, Side::RIGHT_THEN_LEFT, options, control);
    }
    if size <= PREFERRED_ORDER_STATES && !has_quaternions {
        let request =
            LeftPass { max_primes: FEW_PRIMES, ..LeftPass::new(automaton, options, control) };
        if let Attempt::Done(half) = attempt_pass(Side::Right, request)? {
            return reduce(&half.automaton, &[Side::Left], options, control);
        }
    }
    let (half, other_side) = cheaper_pass(automaton, options.with_any_basis(), control)?;
    reduce(&half, &[other_side], options.with_any_basis(), control)
}

/// The number of states of the reduced automaton, whose last pass is proved but not built.
pub fn rank(automaton: &Automaton, options: Options, control: &Control) -> Result<usize> {
    if automaton.weightset().facts().structure == Structure::Floating {
        let (reduced, _) = reduce(automaton, Side::RIGHT_THEN_LEFT, options, control)?;
        return Ok(reduced.state_count());
    }
    let options = options.with_any_basis();
    let (half, other_side) = cheaper_pass(automaton, options, control)?;
    let request = LeftPass { is_rank_enough: true, ..LeftPass::new(&half, options, control) };
    Ok(complete_pass(other_side, request)?.basis.rows.len())
}

/// The useful part after one pass, and the side of the other. A basis of short numbers is taken at
/// once. Between two of long numbers the smaller is lifted, since the next pass may not need one.
fn cheaper_pass(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<(Automaton, Side)> {
    let automaton = on_free_labelset(automaton, options, control)?;
    let useful = trim(&automaton.with_names(Names::Numbers), control)?;
    let request = LeftPass { max_primes: FEW_PRIMES, ..LeftPass::new(&useful, options, control) };
    let right_dimension = match attempt_pass(Side::Right, request)? {
        Attempt::Done(pass) => return Ok((pass.automaton, Side::Left)),
        Attempt::GaveUp { dimension } => dimension,
    };
    Ok(match attempt_pass(Side::Left, request)? {
        Attempt::Done(pass) => (pass.automaton, Side::Right),
        Attempt::GaveUp { dimension } if dimension < right_dimension => {
            (complete_pass(Side::Left, request)?.automaton, Side::Right)
        }
        Attempt::GaveUp { .. } => (complete_pass(Side::Right, request)?.automaton, Side::Left),
    })
}

/// An equivalent automaton, reduced by those passes whose bases have short numbers.
pub(super) fn cheaply_reduced(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Automaton> {
    let mut current = automaton.clone();
    for side in [Side::Left, Side::Right] {
        let request = LeftPass::new(&current, options.with_any_basis(), control);
        if let Attempt::Done(pass) =
            attempt_pass(side, LeftPass { max_primes: FEW_PRIMES, ..request })?
        {
            current = pass.automaton;
        }
    }
    Ok(current)
}
