//! The modular left pass, over Q, Z and prime fields: the automaton on the basis that
//! `reachable.rs` finds and proves.
//!
//! Elimination over Q spends its time on intermediate fractions, while the final basis is mostly
//! small. Modulo a prime there are none, so the cost is that of the result.

use super::clear_denominators;
use super::pass::{Attempt, LeftPass, Pass};
use super::reachable::{
    Reachable, field_action, reachable_over_field, reachable_over_integers, span_search,
};
use super::restrict::{Restriction, Subspace, wrapped};
use crate::automaton::{Automaton, Typed, Vector};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::linear::lattice::Lattice;
use crate::linear::modular::kernel::MODULUS_BOUND;
use crate::linear::modular::{Action, Closure, Pivots, primes};
use crate::linear::{Accumulator, SparseMatrix};
use crate::number::{Integer, Modulus, Rational};
use crate::weight::{Integers, Semiring, Value, Weight};

/// Denominators longer than this may have a huge common multiple, so full rank is tested before they
/// are cleared. An estimate, which changes only speed.
const SHORT_DENOMINATOR_BITS: usize = 8;

/// A pass that only tells the rank.
fn rank_only(request: &LeftPass, rank: usize) -> Pass {
    Pass {
        automaton: request.automaton.clone(),
        basis: SparseMatrix { rows: vec![Vec::new(); rank], columns: 0 },
    }
}

/// Whether the fastest search finds every vector of `action` reachable.
fn spans_everything(action: &Action, request: &LeftPass) -> Result<bool> {
    let closure = span_search(request.options.with_any_basis()).run(action, request.control)?;
    Ok(matches!(closure, Closure::Span(basis) if basis.rank() == action.dimension()))
}

pub(super) fn over_prime_field(request: &LeftPass, modulus: Modulus) -> Result<Pass> {
    let LeftPass { automaton, options, control, .. } = *request;
    // For a large prime only the slower, sparse search gives the documented basis: see if one is needed.
    if options.pivots == Pivots::Documented
        && modulus.get() >= MODULUS_BOUND
        && control.takes(FastPath::FullRankTest)
        && spans_everything(&field_action(automaton, modulus, control)?, request)?
    {
        return Ok(Pass::unchanged(automaton));
    }
    let reachable = reachable_over_field(automaton, modulus, span_search(options), control)?;
    let Reachable::Part(subspace, restriction) = reachable else {
        return Ok(Pass::unchanged(automaton));
    };
    let rank = subspace.numerators.rank();
    if request.is_rank_enough {
        return Ok(rank_only(request, rank));
    }
    let rows = (0..rank).map(|index| wrapped(subspace.row(index))).collect();
    restriction.into_pass(automaton, rows, control)
}

/// Whether one prime shows that every vector of an automaton over Q is reachable.
pub(super) fn is_full_rank(request: &LeftPass) -> Result<bool> {
    let Some(modulus) = primes().next() else { return Ok(false) };
    let residue = |weight: &Weight| modulus.of_rational(Rational::of(weight));
    match Action::new(request.automaton, modulus, &residue, request.control)? {
        Some(action) => spans_everything(&action, request),
        None => Ok(false),
    }
}

type Finish<'f> = &'f dyn Fn(Subspace<Integer>, Restriction<Integer>) -> Result<Pass>;

/// The pass that `finish` makes of the reachable space of `scaled`, where one is to be built.
fn lifted(request: &LeftPass, scaled: &Automaton, finish: Finish) -> Result<Attempt> {
    let search = span_search(request.options);
    let pass = match reachable_over_integers(scaled, search, request.max_primes, request.control)? {
        Reachable::NeedsMorePrimes { dimension } => return Ok(Attempt::GaveUp { dimension }),
        Reachable::Part(subspace, _) if request.is_rank_enough => {
            rank_only(request, subspace.numerators.rank())
        }
        Reachable::Part(subspace, restriction) => finish(subspace, restriction)?,
        Reachable::Everything | Reachable::Witness => Pass::unchanged(request.automaton),
    };
    Ok(Attempt::Done(pass))
}

pub(super) fn over_rationals(request: &LeftPass) -> Result<Attempt> {
    let LeftPass { automaton, control, .. } = *request;
    let has_long_denominator =
        |weight| Rational::of(weight).denominator().bits() > SHORT_DENOMINATOR_BITS;
    if automaton.weights().any(has_long_denominator)
        && control.takes(FastPath::FullRankTest)
        && is_full_rank(request)?
    {
        return Ok(Attempt::Done(Pass::unchanged(automaton)));
    }
    let (scaled, scale) = clear_denominators(automaton, control)?;
    lifted(request, &scaled, &|subspace, restriction| {
        with_fractions(request, &scaled, &scale, &subspace, restriction)
    })
}

/// The pass over Q, from that of `scaled`, whose weights are `scale` times too large.
fn with_fractions(
    request: &LeftPass,
    scaled: &Automaton,
    scale: &Integer,
    subspace: &Subspace<Integer>,
    restriction: Restriction<Integer>,
) -> Result<Pass> {
    let LeftPass { automaton, options, control, .. } = *request;
    let divide = |vector: Vector<Integer>, divisor: &Integer| -> Result<Vector<Rational>> {
        let fraction = |(index, value)| {
            control.tick(8 * Integers.cost(divisor))?;
            Ok((index, Rational::new(&value, divisor)))
        };
        vector.into_iter().map(fraction).collect()
    };
    let rank = subspace.numerators.rank();
    let excess = scale * &subspace.denominator;
    let view = Typed { automaton: scaled, ws: &Integers };
    let final_weights = control
        .map(0..rank, |row| Ok(Rational::new(&view.output(&subspace.row(row)), &excess).wrap()))?;
    let successors = control.map(restriction.successors, |successors| {
        successors
            .into_iter()
            .map(|(label, vector)| Ok((label, divide(vector, &excess)?)))
            .collect()
    })?;
    // Each entry of the basis costs a gcd, so its rows stay empty unless a certificate needs them.
    let mut rows = vec![Vec::new(); rank];
    if options.certify {
        rows = control
            .map(0..rank, |row| divide(subspace.row(row), &subspace.denominator).map(wrapped))?;
    }
    let restriction = Restriction { initial: divide(restriction.initial, scale)?, successors };
    Ok(Pass {
        automaton: restriction.build(automaton, final_weights, wrapped, control)?,
        basis: SparseMatrix { rows, columns: automaton.state_count() },
    })
}

/// The basis is that of the integer points of the reachable space, which integer matrices keep.
pub(super) fn over_integers(request: &LeftPass) -> Result<Attempt> {
    lifted(request, request.automaton, &|subspace, restriction| {
        on_integer_points(request.automaton, &subspace, restriction, request.control)
    })
}

/// Changes the basis from that of `subspace` to one of its integer points, each of which is a
/// combination of its rows.
fn on_integer_points(
    automaton: &Automaton,
    subspace: &Subspace<Integer>,
    restriction: Restriction<Integer>,
    control: &Control,
) -> Result<Pass> {
    let dimension = automaton.state_count();
    let denominator = &subspace.denominator;
    let lattice = Lattice::saturate(&subspace.numerators, denominator, dimension, control)?;
    let take_divided = |sum: &mut Accumulator<Integers>| -> Vector<Integer> {
        sum.take().into_iter().map(|(index, value)| (index, value.div_floor(denominator))).collect()
    };
    let row_and_successors = |sum: &mut Accumulator<Integers>, combination: &Vector<Integer>| {
        let mut terms = Vec::new();
        for (index, factor) in combination {
            sum.add_row(factor, &subspace.row(*index as usize));
            let successors = &restriction.successors[*index as usize];
            terms.extend(successors.iter().map(|(label, vector)| (*label, factor, vector)));
        }
        let row = take_divided(sum);
        sort_by_number(&mut terms, |(label, ..)| label.0);
        let mut successors = Vec::new();
        for same_label in terms.chunk_by(|a, b| a.0 == b.0) {
            for (_, factor, vector) in same_label {
                sum.add_row(factor, vector);
            }
            successors
                .push((same_label[0].0, lattice.divide(take_divided(sum), control)?.coordinates));
        }
        Ok((wrapped(row), successors))
    };
    let new_sum = || Accumulator::new(&Integers, dimension);
    let (rows, successors) =
        control.map_with(lattice.rows(), new_sum, row_and_successors)?.into_iter().unzip();
    let initial = lattice.divide(restriction.initial, control)?.coordinates;
    Restriction { initial, successors }.into_pass(automaton, rows, control)
}
