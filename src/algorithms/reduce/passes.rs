//! The passes in sequence, each by the method that suits the weights.

use super::pass::{LeftPass, Pass, missing_structure};
use super::{Options, Path, Side, direct, direct_integer, floating, modular};
use crate::algorithms::Certified;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::linear::Conjugacy;
use crate::weight::{Semiring, Structure};

/// Up to this size, the direct path gives the familiar results of Vcsn's manual; beyond, its
/// intermediate numbers grow too fast.
const DIRECT_STATES: usize = 8;

/// Runs the passes in order, and returns the result with one conjugacy for each.
pub fn reduce(
    automaton: &Automaton,
    sides: &[Side],
    options: Options,
    control: &Control,
) -> Result<Certified> {
    automaton.require_free_labelset("reduce")?;
    if automaton.weightset().properties().structure == Structure::Floating {
        return floating::reduce(automaton, sides, options, control);
    }
    let (mut current, mut steps) = (automaton.clone(), Vec::new());
    let pass_on =
        |automaton: &Automaton| left_pass(LeftPass { automaton, options, build: true, control });
    for &side in sides {
        let (result, step) = match side {
            Side::Left => {
                control.stage("reduce, left pass", "basis vectors");
                let Pass { automaton, basis } = pass_on(&current)?;
                (automaton.clone(), Conjugacy { source: automaton, target: current, matrix: basis })
            }
            Side::Right => {
                control.stage("reduce, right pass", "basis vectors");
                let Pass { automaton, basis } = pass_on(&current.transpose(control)?)?;
                let result = automaton.transpose(control)?;
                (
                    result.clone(),
                    Conjugacy { source: current, target: result, matrix: basis.transposed() },
                )
            }
        };
        current = result;
        steps.push(step);
    }
    Ok((current, steps))
}

/// The number of states of the reduced automaton, whose last pass is proved but not built.
pub fn rank(automaton: &Automaton, options: Options, control: &Control) -> Result<usize> {
    if automaton.weightset().properties().structure == Structure::Floating {
        return Ok(reduce(automaton, &[Side::Right, Side::Left], options, control)?
            .0
            .state_count());
    }
    let (observable, _) = reduce(automaton, &[Side::Right], options, control)?;
    control.stage("rank", "basis vectors");
    let pass = LeftPass { automaton: &observable, options, build: false, control };
    Ok(left_pass(pass)?.basis.rows.len())
}

fn left_pass(pass: LeftPass) -> Result<Pass> {
    let LeftPass { automaton, options, control, .. } = pass;
    let ws = automaton.weightset();
    let widest = |automaton: &Automaton| automaton.weights().map(|w| ws.bits(w)).max().unwrap_or(0);
    let is_direct = match options.path {
        Path::Auto => automaton.state_count() <= DIRECT_STATES && widest(automaton) <= 256,
        path => path == Path::Direct,
    };
    match ws.properties().structure {
        Structure::Semiring => Err(missing_structure(ws, "reduce")),
        Structure::Integers => {
            if is_direct {
                let direct = direct_integer::left_pass(automaton, control)?;
                // Bezout steps can make weights huge where saturation keeps them small.
                if options.path == Path::Direct
                    || widest(&direct.automaton) <= widest(automaton) + 16
                {
                    return Ok(direct);
                }
            }
            modular::over_integers(&pass)
        }
        Structure::Rationals if !is_direct => modular::over_rationals(&pass),
        Structure::PrimeField(modulus) if !is_direct => modular::over_prime_field(&pass, modulus),
        _ => direct::left_pass(automaton, control),
    }
}
