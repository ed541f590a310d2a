//! The passes in sequence, each by the method that suits the weights.

use super::pass::{Attempt, LeftPass, Pass, missing_structure};
use super::{Options, Path, Side, direct, direct_integer, floating, modular, quaternions};
use crate::algorithms::graph::trim;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::Result;
use crate::linear::{Certified, Conjugacy};
use crate::weight::{Semiring, Structure};

/// Up to this size, the direct path gives the familiar results of Vcsn's manual; beyond, its
/// intermediate numbers grow too fast.
const DIRECT_STATES: usize = 8;

/// Up to the first size, a reduction that is free to choose goes right, then left; up to the
/// second, it does unless the basis has long numbers. Quaternions count four times.
const SMALL_STATES: usize = 64;
const MODEST_STATES: usize = 256;

/// Runs the passes in order, and returns the result with one conjugacy for each.
pub fn reduce(
    automaton: &Automaton,
    sides: &[Side],
    options: Options,
    control: &Control,
) -> Result<Certified> {
    automaton.require_free_labelset("reduce")?;
    if automaton.weightset().facts().structure == Structure::Floating {
        return floating::reduce(automaton, sides, options, control);
    }
    let (mut current, mut steps) = (automaton.clone(), Vec::new());
    for &side in sides {
        let pass =
            LeftPass { automaton: &current, options, build: true, is_thrifty: false, control };
        let Pass { automaton: result, basis } = paid_for(pass_from(side, pass)?);
        steps.extend(options.certify.then(|| match side {
            Side::Left => Conjugacy { source: result.clone(), target: current, matrix: basis },
            Side::Right => {
                Conjugacy { source: current, target: result.clone(), matrix: basis.transposed() }
            }
        }));
        current = result;
    }
    Ok((current, steps))
}

/// A reduction in the order, and with the bases, that cost least. It depends on the input alone.
pub fn reduce_either_way(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Certified> {
    let is_exact = automaton.weightset().facts().structure != Structure::Floating;
    let has_quaternions = quaternions::are_weights_of(automaton);
    let size = automaton.state_count() * if has_quaternions { 4 } else { 1 };
    if options.certify || !is_exact || size <= SMALL_STATES {
        return reduce(automaton, &[Side::Right, Side::Left], options, control);
    }
    automaton.require_free_labelset("reduce")?;
    let pass = LeftPass { automaton, options, build: true, is_thrifty: true, control };
    if size <= MODEST_STATES
        && !has_quaternions
        && let Ok(half) = pass_from(Side::Right, pass)?
    {
        return reduce(&half.automaton, &[Side::Left], options, control);
    }
    let (half, side) = first_pass(automaton, options.with_any_basis(), control)?;
    reduce(&half, &[side], options.with_any_basis(), control)
}

/// The number of states of the reduced automaton, whose last pass is proved but not built.
pub fn rank(automaton: &Automaton, options: Options, control: &Control) -> Result<usize> {
    if automaton.weightset().facts().structure == Structure::Floating {
        return Ok(reduce(automaton, &[Side::Right, Side::Left], options, control)?
            .0
            .state_count());
    }
    let options = options.with_any_basis();
    let (half, side) = first_pass(automaton, options, control)?;
    let pass = LeftPass { automaton: &half, options, build: false, is_thrifty: false, control };
    Ok(paid_for(pass_from(side, pass)?).basis.rows.len())
}

/// The useful part after one pass, and the side of the other. A basis of short numbers is taken at
/// once. Between two of long numbers the smaller is lifted, since the next pass may not need one.
fn first_pass(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<(Automaton, Side)> {
    automaton.require_free_labelset("reduce")?;
    let automaton = &trim(&automaton.clone().with_names(Names::Numbers), false, control)?.0;
    let attempt = |side, is_thrifty| {
        pass_from(side, LeftPass { automaton, options, build: true, is_thrifty, control })
    };
    let right = match attempt(Side::Right, true)? {
        Ok(pass) => return Ok((pass.automaton, Side::Left)),
        Err(dimension) => dimension,
    };
    Ok(match attempt(Side::Left, true)? {
        Ok(pass) => (pass.automaton, Side::Right),
        Err(left) if left < right => (paid_for(attempt(Side::Left, false)?).automaton, Side::Right),
        Err(_) => (paid_for(attempt(Side::Right, false)?).automaton, Side::Left),
    })
}

/// An equivalent automaton, reduced by those passes whose bases have short numbers.
pub(super) fn cheaply_reduced(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Automaton> {
    let (mut current, options) = (automaton.clone(), options.with_any_basis());
    for side in [Side::Left, Side::Right] {
        let pass =
            LeftPass { automaton: &current, options, build: true, is_thrifty: true, control };
        current = pass_from(side, pass)?.map_or(current, |pass| pass.automaton);
    }
    Ok(current)
}

fn paid_for(attempt: Attempt) -> Pass {
    attempt.expect("only a thrifty pass gives up")
}

/// The basis of a right pass is that of the transpose.
fn pass_from(side: Side, pass: LeftPass) -> Result<Attempt> {
    let LeftPass { automaton, control, .. } = pass;
    if side == Side::Left {
        control.stage("reduce, left pass", "basis vectors");
        return left_pass(pass);
    }
    control.stage("reduce, right pass", "basis vectors");
    let mirror = automaton.transpose(control)?;
    let mut attempt = left_pass(LeftPass { automaton: &mirror, ..pass })?;
    if let Ok(found) = &mut attempt
        && pass.build
    {
        let is_unchanged = !mirror.arcs().is_empty()
            && std::ptr::eq(found.automaton.arcs(), mirror.arcs())
            && found.basis.rows.len() == mirror.state_count();
        found.automaton = if is_unchanged {
            automaton.clone().with_names(Names::Numbers)
        } else {
            found.automaton.transpose(control)?
        };
    }
    Ok(attempt)
}

fn left_pass(pass: LeftPass) -> Result<Attempt> {
    let LeftPass { automaton, options, control, .. } = pass;
    let ws = automaton.weightset();
    let widest = |automaton: &Automaton| automaton.weights().map(|w| ws.bits(w)).max().unwrap_or(0);
    let is_direct = match options.path {
        Path::Auto => automaton.state_count() <= DIRECT_STATES && widest(automaton) <= 256,
        path => path == Path::Direct,
    };
    match ws.facts().structure {
        Structure::Semiring => Err(missing_structure(ws, "reduce")),
        Structure::Integers => {
            if is_direct {
                let direct = direct_integer::left_pass(automaton, control)?;
                // Bezout steps can make weights huge where saturation keeps them small.
                if options.path == Path::Direct
                    || widest(&direct.automaton) <= widest(automaton) + 16
                {
                    return Ok(Ok(direct));
                }
            }
            modular::over_integers(&pass)
        }
        Structure::Rationals if !is_direct => modular::over_rationals(&pass),
        Structure::PrimeField(modulus) if !is_direct => {
            modular::over_prime_field(&pass, modulus).map(Ok)
        }
        _ if !is_direct && quaternions::are_weights_of(automaton) => quaternions::left_pass(&pass)?
            .map_or_else(|| direct::left_pass(automaton, control).map(Ok), Ok),
        _ => direct::left_pass(automaton, control).map(Ok),
    }
}
