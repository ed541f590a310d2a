//! The modular left pass, over Q, Z and prime fields.
//!
//! The reachable space is found modulo primes and its echelon basis lifted to fractions. An
//! exact check that the lifted space is closed proves equivalence; as no rank grows modulo a
//! prime, it proves minimality too. An unlucky prime costs a retry, never a wrong answer.

use super::pass::{LeftPass, Pass};
use super::restrict::{Restriction, Subspace, Test, build, wrapped};
use crate::automaton::{Automaton, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::invalid;
use crate::linear::lattice::Lattice;
use crate::linear::lift::Lift;
use crate::linear::membership::Membership;
use crate::linear::modular::kernel::Kernel;
use crate::linear::modular::{Action, Closure, Echelon, Search, primes};
use crate::linear::{Accumulator, SparseMatrix};
use crate::number::{Integer, Modulus, Rational};
use crate::weight::{Integers, PrimeField, Semiring, Value, Weight, Weightset};

/// The reachable space of an automaton, proved.
pub(super) enum Reachable<W> {
    Everything,
    Part(Subspace<W>, Restriction<W>),
    /// It holds a vector with a non-zero output, and the caller asked to stop at one.
    Witness,
}

/// `automaton` with all its weights multiplied by their common denominator, and that number.
/// The reachable space is the same.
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

pub(super) fn integer_action(
    automaton: &Automaton,
    modulus: Modulus,
    control: &Control,
) -> Result<Action> {
    Ok(Action::new(
        automaton,
        modulus,
        &|weight| Some(modulus.of_integer(Integer::of(weight))),
        control,
    )?
    .expect("integers have residues"))
}

pub(super) fn field_action(
    automaton: &Automaton,
    modulus: Modulus,
    control: &Control,
) -> Result<Action> {
    Ok(Action::new(automaton, modulus, &|weight| Some(*u64::of(weight)), control)?
        .expect("residues are their own"))
}

pub(super) fn reachable_over_integers(
    automaton: &Automaton,
    kernel: Kernel,
    stop_at_witness: bool,
    control: &Control,
) -> Result<Reachable<Integer>> {
    let mut primes = primes();
    let (mut known, mut preferred, mut used) = (None::<Lift>, Vec::new(), 0);
    loop {
        // The batches do not depend on the number of threads, so neither does the result.
        let batch: Vec<Modulus> =
            primes.by_ref().take(if used < 2 { 1 } else { 2 * (1 + used / 8) }).collect();
        if batch.is_empty() {
            return Err(invalid!("the reduced weights are too long to be lifted"));
        }
        used += batch.len();
        let search = Search { kernel, preferred: &preferred, stop_at_witness, seed: 0 };
        let closures = control.map(&batch, |&modulus| {
            search.run(&integer_action(automaton, modulus, control)?, control)
        })?;
        for (closure, modulus) in closures.into_iter().zip(batch) {
            let Closure::Span(basis) = closure else { return Ok(Reachable::Witness) };
            if basis.rank() == automaton.state_count() {
                return Ok(Reachable::Everything);
            }
            match &mut known {
                Some(lift) if lift.pivots() == basis.pivots => {
                    lift.add(&basis, modulus, control)?
                }
                Some(lift) if lift.pivots().len() >= basis.rank() => {}
                _ => {
                    preferred = vec![false; automaton.state_count()];
                    basis.pivots.iter().for_each(|&pivot| preferred[pivot as usize] = true);
                    known = Some(Lift::new(basis, modulus));
                }
            }
        }
        if let Some(lift) = &known
            && let Some((numerators, denominator)) = lift.reconstruct(control)?
        {
            let dimension = automaton.state_count();
            let growth =
                automaton.weights().map(|weight| Integer::of(weight).bits()).max().unwrap_or(0)
                    + dimension.ilog2() as usize
                    + 1;
            let membership =
                Membership::new(&numerators, &denominator, dimension, growth, kernel, control)?;
            let test = membership.map(|membership| {
                move |vector: &[(u32, Integer)]| membership.contains(vector, control)
            });
            let subspace = Subspace { numerators, denominator };
            if let Some(restriction) = subspace.restrict(
                Typed { automaton, ws: &Integers },
                test.as_ref().map(|test| test as &Test<_>),
                control,
            )? {
                return Ok(Reachable::Part(subspace, restriction));
            }
        }
    }
}

pub(super) fn reachable_over_field(
    automaton: &Automaton,
    modulus: Modulus,
    kernel: Kernel,
    stop_at_witness: bool,
    control: &Control,
) -> Result<Reachable<u64>> {
    let action = field_action(automaton, modulus, control)?;
    let mut search = Search { kernel, preferred: &[], stop_at_witness, seed: 0 };
    loop {
        let Closure::Span(numerators) = search.run(&action, control)? else {
            return Ok(Reachable::Witness);
        };
        if numerators.rank() == automaton.state_count() {
            return Ok(Reachable::Everything);
        }
        let subspace = Subspace { numerators, denominator: 1 };
        if let Some(restriction) =
            subspace.restrict(Typed { automaton, ws: &PrimeField(modulus) }, None, control)?
        {
            return Ok(Reachable::Part(subspace, restriction));
        }
        search.seed += 1;
    }
}

/// A pass that only tells the rank.
fn rank_only<W>(pass: &LeftPass, basis: &Echelon<W>) -> Pass {
    Pass {
        automaton: pass.automaton.clone(),
        basis: SparseMatrix { rows: vec![Vec::new(); basis.rank()], columns: 0 },
    }
}

pub(super) fn over_prime_field(pass: &LeftPass, modulus: Modulus) -> Result<Pass> {
    let LeftPass { automaton, options, control, .. } = *pass;
    let Reachable::Part(subspace, restriction) =
        reachable_over_field(automaton, modulus, options.kernel, false, control)?
    else {
        return Ok(Pass::unchanged(automaton));
    };
    if !pass.build {
        return Ok(rank_only(pass, &subspace.numerators));
    }
    let rows = (0..subspace.numerators.rank()).map(|index| wrapped(subspace.row(index))).collect();
    build(
        automaton,
        SparseMatrix { rows, columns: automaton.state_count() },
        restriction,
        wrapped,
        control,
    )
}

/// Whether one prime shows that every vector is reachable. Trying this first saves clearing
/// many different denominators, whose common multiple can be huge.
fn is_full_rank(pass: &LeftPass) -> Result<bool> {
    let LeftPass { automaton, options, control, .. } = *pass;
    let Some(modulus) = primes().next() else { return Ok(false) };
    let Some(action) = Action::new(
        automaton,
        modulus,
        &|weight| modulus.of_rational(Rational::of(weight)),
        control,
    )?
    else {
        return Ok(false);
    };
    let search = Search { kernel: options.kernel, preferred: &[], stop_at_witness: false, seed: 0 };
    Ok(
        matches!(search.run(&action, control)?, Closure::Span(basis) if basis.rank() == automaton.state_count()),
    )
}

pub(super) fn over_rationals(pass: &LeftPass) -> Result<Pass> {
    let LeftPass { automaton, options, control, .. } = *pass;
    if automaton.weights().any(|weight| Rational::of(weight).denominator().bits() > 8)
        && is_full_rank(pass)?
    {
        return Ok(Pass::unchanged(automaton));
    }
    let (scaled, scale) = clear_denominators(automaton, control)?;
    let Reachable::Part(subspace, restriction) =
        reachable_over_integers(&scaled, options.kernel, false, control)?
    else {
        return Ok(Pass::unchanged(automaton));
    };
    if !pass.build {
        return Ok(rank_only(pass, &subspace.numerators));
    }
    let divide = |vector: Vector<Integer>, by: &Integer| -> Result<Vector<Rational>> {
        let fraction = |(index, value)| {
            control.tick(8 * Integers.cost(by)).map(|()| (index, Rational::new(&value, by)))
        };
        vector.into_iter().map(fraction).collect()
    };
    let both = &scale * &subspace.denominator;
    let successors = control.map(restriction.successors, |successors| {
        successors.into_iter().map(|(label, vector)| Ok((label, divide(vector, &both)?))).collect()
    })?;
    let rows = control.map(0..successors.len(), |index| {
        divide(subspace.row(index), &subspace.denominator).map(wrapped)
    })?;
    let restriction = Restriction { initial: divide(restriction.initial, &scale)?, successors };
    build(
        automaton,
        SparseMatrix { rows, columns: automaton.state_count() },
        restriction,
        wrapped,
        control,
    )
}

/// The basis is that of the integer points of the reachable space, which integer matrices keep.
pub(super) fn over_integers(pass: &LeftPass) -> Result<Pass> {
    let LeftPass { automaton, options, control, .. } = *pass;
    let Reachable::Part(subspace, restriction) =
        reachable_over_integers(automaton, options.kernel, false, control)?
    else {
        return Ok(Pass::unchanged(automaton));
    };
    if !pass.build {
        return Ok(rank_only(pass, &subspace.numerators));
    }
    let (columns, denominator) = (automaton.state_count(), &subspace.denominator);
    let lattice = Lattice::saturate(&subspace.numerators, denominator, columns, control)?;
    let unscale = |sum: &mut Accumulator<Integers>| -> Vector<Integer> {
        sum.take().into_iter().map(|(index, value)| (index, value.div_floor(denominator))).collect()
    };
    let image = |sum: &mut Accumulator<Integers>, combination: &Vector<Integer>| {
        combination
            .iter()
            .for_each(|(index, factor)| sum.add_row(factor, &subspace.row(*index as usize)));
        let row = unscale(sum);
        let mut terms = Vec::new();
        for (index, factor) in combination {
            terms.extend(
                restriction.successors[*index as usize]
                    .iter()
                    .map(|(label, vector)| (*label, factor, vector)),
            );
        }
        terms.sort_by_key(|term| term.0);
        let mut successors = Vec::new();
        for same_label in terms.chunk_by(|a, b| a.0 == b.0) {
            same_label.iter().for_each(|(_, factor, vector)| sum.add_row(factor, vector));
            successors.push((same_label[0].0, lattice.divide(unscale(sum), control)?.0));
        }
        Ok((wrapped(row), successors))
    };
    let (rows, successors) = control
        .map_with(&lattice.rows, || Accumulator::new(&Integers, columns), image)?
        .into_iter()
        .unzip();
    let initial = lattice.divide(restriction.initial, control)?.0;
    build(
        automaton,
        SparseMatrix { rows, columns },
        Restriction { initial, successors },
        wrapped,
        control,
    )
}
