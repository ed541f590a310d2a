//! The reachable space of an automaton over Z or a prime field, found modulo primes and proved.
//!
//! Over Z, its echelon basis is lifted to fractions. An exact check that the lifted space is closed
//! proves that it holds every reachable vector; as no rank grows modulo a prime, it holds no more.
//! So an unlucky prime costs a retry, never a wrong answer.

use super::Options;
use super::restrict::{Restriction, Shortcuts, Subspace};
use crate::automaton::{Automaton, Typed};
use crate::control::Control;
use crate::error::Result;
use crate::failure;
use crate::linear::lift::Lift;
use crate::linear::long_product::long_products;
use crate::linear::membership::Membership;
use crate::linear::modular::{Action, Closure, Search, primes};
use crate::number::{Integer, Modulus, Rational};
use crate::weight::{Integers, PrimeField, Value, Weight, Weightset};

/// What the search for that space found.
pub(super) enum Reachable<W> {
    Everything,
    Part(Subspace<W>, Restriction<W>),
    /// It holds a vector with a non-zero output, and the caller asked to stop at one.
    Witness,
    /// It seems to have this dimension, and the primes allowed do not determine its basis.
    NeedsMorePrimes {
        dimension: usize,
    },
}

/// `automaton`, which is over Q, with all its weights multiplied by their common denominator, and
/// that number. The reachable space is the same.
pub fn clear_denominators(
    automaton: &Automaton,
    control: &Control,
) -> Result<(Automaton, Integer)> {
    let mut common = Integer::ONE;
    for denominator in automaton.weights().map(|weight| Rational::of(weight).denominator()) {
        control.tick(common.bits() / 16)?;
        if !common.div_mod(&denominator).1.is_zero() {
            common = common.lcm(&denominator);
        }
    }
    let scale = |weight: &Weight| {
        let fraction = Rational::of(weight);
        Ok((&fraction.numerator() * &common.div_floor(&fraction.denominator())).wrap())
    };
    Ok((automaton.map_weights(Weightset::new(Integers), &scale, control)?, common))
}

/// The search for the whole span, with the kernel and the basis of `options`.
pub(super) fn span_search(options: Options) -> Search<'static> {
    Search {
        kernel: options.kernel,
        pivots: options.pivots,
        preferred: &[],
        stop_at_witness: false,
        seed: 0,
    }
}

/// An automaton over Z, modulo a prime.
pub(super) fn integer_action(
    automaton: &Automaton,
    modulus: Modulus,
    control: &Control,
) -> Result<Action> {
    let residue = |weight: &Weight| Some(modulus.of_integer(Integer::of(weight)));
    Ok(Action::new(automaton, modulus, &residue, control)?.expect("integers have residues"))
}

/// An automaton over a prime field.
pub(super) fn field_action(
    automaton: &Automaton,
    modulus: Modulus,
    control: &Control,
) -> Result<Action> {
    let residue = |weight: &Weight| Some(*u64::of(weight));
    Ok(Action::new(automaton, modulus, &residue, control)?.expect("residues are their own"))
}

/// How many primes to try together, after `used` others. The first two often suffice; later,
/// batches grow so that reconstructions are few. It does not depend on the number of threads, so
/// neither does the result.
fn batch_size(used: usize) -> usize {
    if used < 2 { 1 } else { 2 * (1 + used / 8) }
}

/// The reachable space over Q of an automaton over Z.
pub(super) fn reachable_over_integers(
    automaton: &Automaton,
    search: Search,
    max_primes: Option<usize>,
    control: &Control,
) -> Result<Reachable<Integer>> {
    let mut primes = primes();
    let mut used = 0;
    let mut best: Option<Lift> = None;
    // The pivots of `best`, which later searches must choose too.
    let mut preferred = Vec::new();
    loop {
        if let Some(lift) = &best
            && max_primes.is_some_and(|most| used >= most)
        {
            return Ok(Reachable::NeedsMorePrimes { dimension: lift.pivots().len() });
        }
        let batch = Vec::from_iter(primes.by_ref().take(batch_size(used)));
        if batch.is_empty() {
            return Err(failure!(Overflow, "the reduced weights are too long to be lifted"));
        }
        used += batch.len();
        let with_pivots = Search { preferred: &preferred, ..search };
        let closures = control.map(&batch, |&modulus| {
            with_pivots.run(&integer_action(automaton, modulus, control)?, control)
        })?;
        for (closure, modulus) in closures.into_iter().zip(batch) {
            let Closure::Span(basis) = closure else { return Ok(Reachable::Witness) };
            if basis.rank() == automaton.state_count() {
                return Ok(Reachable::Everything);
            }
            match &mut best {
                Some(lift) if lift.pivots() == basis.pivots => {
                    lift.add(&basis, modulus, control)?
                }
                // This prime is unlucky.
                Some(lift) if lift.pivots().len() >= basis.rank() => {}
                // All the earlier ones were.
                _ => {
                    preferred = vec![false; automaton.state_count()];
                    for &pivot in &basis.pivots {
                        preferred[pivot as usize] = true;
                    }
                    best = Some(Lift::new(basis, modulus));
                }
            }
        }
        if let Some(lift) = &best
            && let Some((numerators, denominator)) = lift.reconstruct(control)?
        {
            let subspace = Subspace { numerators, denominator };
            if let Some(restriction) = restriction_if_closed(automaton, &subspace, search, control)?
            {
                return Ok(Reachable::Part(subspace, restriction));
            }
        }
    }
}

fn restriction_if_closed(
    automaton: &Automaton,
    subspace: &Subspace<Integer>,
    search: Search,
    control: &Control,
) -> Result<Option<Restriction<Integer>>> {
    let view = Typed { automaton, ws: &Integers };
    let dimension = automaton.state_count();
    let weight_bits =
        automaton.weights().map(|weight| Integer::of(weight).bits()).max().unwrap_or(0);
    // By how many bits a product by a matrix can lengthen an entry.
    let growth = weight_bits + dimension.ilog2() as usize + 1;
    let Subspace { numerators, denominator } = subspace;
    let Some(membership) =
        Membership::new(numerators, denominator, dimension, growth, search.kernel, control)?
    else {
        return subspace.restrict(view, None, control);
    };
    let shortcuts = Shortcuts {
        contains: &|vector| membership.contains(vector, control),
        products: &|vector| long_products(automaton, vector, growth, control),
    };
    subspace.restrict(view, Some(shortcuts), control)
}

/// The reachable space of an automaton over a prime field.
pub(super) fn reachable_over_field(
    automaton: &Automaton,
    modulus: Modulus,
    mut search: Search,
    control: &Control,
) -> Result<Reachable<u64>> {
    let action = field_action(automaton, modulus, control)?;
    let view = Typed { automaton, ws: &PrimeField(modulus) };
    loop {
        let Closure::Span(numerators) = search.run(&action, control)? else {
            return Ok(Reachable::Witness);
        };
        if numerators.rank() == automaton.state_count() {
            return Ok(Reachable::Everything);
        }
        let subspace = Subspace { numerators, denominator: 1 };
        if let Some(restriction) = subspace.restrict(view, None, control)? {
            return Ok(Reachable::Part(subspace, restriction));
        }
        // A pseudo-random test missed a vector.
        search.seed += 1;
    }
}
