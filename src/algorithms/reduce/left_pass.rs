//! The choice of the method for one pass, by the structure of the weights and the size of the input.

use super::pass::{Attempt, LeftPass, Pass, missing_structure};
use super::{Path, Side, direct, direct_integer, modular, quaternions};
use crate::automaton::{Automaton, Names};
use crate::error::Result;
use crate::weight::{Semiring, Structure};

/// Up to this many states, with weights of up to this many bits, the direct method is taken. It
/// gives the results that Vcsn's manual shows; beyond, its intermediate numbers grow too fast. The
/// two methods may choose different bases.
pub(super) const DIRECT_STATES: usize = 8;
const DIRECT_BITS: usize = 256;

/// Bezout steps can make weights huge where saturation keeps them small. Their result is kept only
/// if its weights are at most this many bits longer than those of the input. It decides the basis.
const BEZOUT_GROWTH_BITS: usize = 16;

/// The pass from `side`. The basis of a right pass is that of the transpose.
pub(super) fn attempt_pass(side: Side, request: LeftPass) -> Result<Attempt> {
    let LeftPass { automaton, control, .. } = request;
    if side == Side::Left {
        control.stage("reduce, left pass", "basis vectors");
        return left_pass(request);
    }
    control.stage("reduce, right pass", "basis vectors");
    let transpose = automaton.transpose(control)?;
    let mut attempt = left_pass(LeftPass { automaton: &transpose, ..request })?;
    if let Attempt::Done(pass) = &mut attempt
        && !request.is_rank_enough
    {
        // A pass that changes nothing shares the arrays of its input, and needs no transposing back.
        let is_unchanged = !transpose.arcs().is_empty()
            && std::ptr::eq(pass.automaton.arcs(), transpose.arcs())
            && pass.basis.rows.len() == transpose.state_count();
        pass.automaton = if is_unchanged {
            automaton.clone().with_names(Names::Numbers)
        } else {
            pass.automaton.transpose(control)?
        };
    }
    Ok(attempt)
}

/// [`attempt_pass`], with as many primes as it takes.
pub(super) fn complete_pass(side: Side, request: LeftPass) -> Result<Pass> {
    match attempt_pass(side, LeftPass { max_primes: None, ..request })? {
        Attempt::Done(pass) => Ok(pass),
        Attempt::GaveUp { .. } => unreachable!("a pass gives up only at its limit on primes"),
    }
}

fn longest_weight_bits(automaton: &Automaton) -> usize {
    automaton.weights().map(|weight| automaton.weightset().bits(weight)).max().unwrap_or(0)
}

fn left_pass(request: LeftPass) -> Result<Attempt> {
    let LeftPass { automaton, options, control, .. } = request;
    let ws = automaton.weightset();
    let is_direct = match options.path {
        Path::Auto => {
            automaton.state_count() <= DIRECT_STATES
                && longest_weight_bits(automaton) <= DIRECT_BITS
        }
        path => path == Path::Direct,
    };
    let directly = || direct::left_pass(automaton, control).map(Attempt::Done);
    match ws.facts().structure {
        Structure::Semiring => Err(missing_structure(ws, "reduce")),
        Structure::Integers => {
            if is_direct {
                let pass = direct_integer::left_pass(automaton, control)?;
                let most_bits = longest_weight_bits(automaton) + BEZOUT_GROWTH_BITS;
                if options.path == Path::Direct || longest_weight_bits(&pass.automaton) <= most_bits
                {
                    return Ok(Attempt::Done(pass));
                }
            }
            modular::over_integers(&request)
        }
        Structure::Rationals if !is_direct => modular::over_rationals(&request),
        Structure::PrimeField(modulus) if !is_direct => {
            modular::over_prime_field(&request, modulus).map(Attempt::Done)
        }
        Structure::Quaternions if !is_direct => {
            quaternions::left_pass(&request)?.map_or_else(directly, Ok)
        }
        _ => directly(),
    }
}
