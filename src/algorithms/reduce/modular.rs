//! The modular left pass, over Q, Z and prime fields.
//!
//! The reachable space is found modulo primes and its echelon basis lifted to fractions. An
//! exact check that the lifted space is closed proves equivalence; as no rank grows modulo a
//! prime, it proves minimality too. An unlucky prime costs a retry, never a wrong answer.

use super::Options;
use super::pass::{Attempt, LeftPass, Pass};
use super::restrict::{Restriction, Shortcuts, Subspace, build, build_with_outputs, wrapped};
use crate::automaton::{Automaton, Typed, Vector};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::invalid;
use crate::linear::lattice::Lattice;
use crate::linear::lift::Lift;
use crate::linear::long_product::long_products;
use crate::linear::membership::Membership;
use crate::linear::modular::kernel::MODULUS_BOUND;
use crate::linear::modular::{Action, Closure, Echelon, Pivots, Search, primes};
use crate::linear::{Accumulator, SparseMatrix};
use crate::number::{Integer, Modulus, Rational};
use crate::weight::{Integers, PrimeField, Semiring, Value, Weight, Weightset};

/// The reachable space of an automaton, proved.
pub(super) enum Reachable<W> {
    Everything,
    Part(Subspace<W>, Restriction<W>),
    /// It holds a vector with a non-zero output, and the caller asked to stop at one.
    Witness,
    /// It seems to have this dimension, and a basis that a thrifty caller would not pay for.
    Costly(usize),
}

/// The primes that a thrifty search may use.
const FEW_PRIMES: usize = 2;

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

pub(super) fn searching(options: Options, stop_at_witness: bool) -> Search<'static> {
    Search {
        kernel: options.kernel,
        pivots: options.pivots,
        preferred: &[],
        stop_at_witness,
        seed: 0,
    }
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
    search: Search,
    is_thrifty: bool,
    control: &Control,
) -> Result<Reachable<Integer>> {
    let kernel = search.kernel;
    let mut primes = primes();
    let (mut known, mut preferred, mut used) = (None::<Lift>, Vec::new(), 0);
    loop {
        if let Some(lift) = known.as_ref().filter(|_| is_thrifty && used >= FEW_PRIMES) {
            return Ok(Reachable::Costly(lift.pivots().len()));
        }
        // The batches do not depend on the number of threads, so neither does the result.
        let batch: Vec<Modulus> =
            primes.by_ref().take(if used < 2 { 1 } else { 2 * (1 + used / 8) }).collect();
        if batch.is_empty() {
            return Err(invalid!("the reduced weights are too long to be lifted"));
        }
        used += batch.len();
        let search = Search { preferred: &preferred, ..search };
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
            let contains = membership.map(|membership| {
                move |vector: &[(u32, Integer)]| membership.contains(vector, control)
            });
            let products = |vector: &[(u32, Integer)]| long_products(automaton, vector, control);
            let shortcuts =
                contains.as_ref().map(|contains| Shortcuts { contains, products: &products });
            let subspace = Subspace { numerators, denominator };
            if let Some(restriction) =
                subspace.restrict(Typed { automaton, ws: &Integers }, shortcuts, control)?
            {
                return Ok(Reachable::Part(subspace, restriction));
            }
        }
    }
}

pub(super) fn reachable_over_field(
    automaton: &Automaton,
    modulus: Modulus,
    mut search: Search,
    control: &Control,
) -> Result<Reachable<u64>> {
    let action = field_action(automaton, modulus, control)?;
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
    // A large prime keeps to the sparse search for its familiar basis, if it needs one at all.
    if options.pivots == Pivots::Familiar && modulus.get() >= MODULUS_BOUND {
        let found = searching(options.with_any_basis(), false)
            .run(&field_action(automaton, modulus, control)?, control)?;
        if matches!(found, Closure::Span(basis) if basis.rank() == automaton.state_count()) {
            return Ok(Pass::unchanged(automaton));
        }
    }
    let Reachable::Part(subspace, restriction) =
        reachable_over_field(automaton, modulus, searching(options, false), control)?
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
pub(super) fn is_full_rank(pass: &LeftPass) -> Result<bool> {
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
    let search = searching(options.with_any_basis(), false);
    Ok(
        matches!(search.run(&action, control)?, Closure::Span(basis) if basis.rank() == automaton.state_count()),
    )
}

pub(super) fn over_rationals(pass: &LeftPass) -> Result<Attempt> {
    let LeftPass { automaton, options, control, .. } = *pass;
    if automaton.weights().any(|weight| Rational::of(weight).denominator().bits() > 8)
        && is_full_rank(pass)?
    {
        return Ok(Ok(Pass::unchanged(automaton)));
    }
    let (scaled, scale) = clear_denominators(automaton, control)?;
    lifted(pass, &scaled, &|subspace, restriction| {
        let outputs = |row| {
            Ok(Rational::new(
                &Typed { automaton: &scaled, ws: &Integers }.output(&subspace.row(row)),
                &(&scale * &subspace.denominator),
            )
            .wrap())
        };
        let outputs = control.map(0..subspace.numerators.rank(), outputs)?;
        fractions(automaton, &subspace, restriction, &scale, outputs, options.certify, control)
    })
}

type Finish<'f> = &'f dyn Fn(Subspace<Integer>, Restriction<Integer>) -> Result<Pass>;

/// The pass that `finish` makes of the reachable space of `scaled`, where one is to be built.
fn lifted(pass: &LeftPass, scaled: &Automaton, finish: Finish) -> Result<Attempt> {
    Ok(
        match reachable_over_integers(
            scaled,
            searching(pass.options, false),
            pass.is_thrifty,
            pass.control,
        )? {
            Reachable::Part(subspace, restriction) if pass.build => {
                Ok(finish(subspace, restriction)?)
            }
            Reachable::Part(subspace, _) => Ok(rank_only(pass, &subspace.numerators)),
            Reachable::Costly(dimension) => Err(dimension),
            Reachable::Everything | Reachable::Witness => Ok(Pass::unchanged(pass.automaton)),
        },
    )
}

/// The rows of the basis are left empty unless it `is_wanted`: each entry costs a gcd.
fn fractions(
    automaton: &Automaton,
    subspace: &Subspace<Integer>,
    restriction: Restriction<Integer>,
    scale: &Integer,
    outputs: Vec<Weight>,
    is_wanted: bool,
    control: &Control,
) -> Result<Pass> {
    let divide = |vector: Vector<Integer>, by: &Integer| -> Result<Vector<Rational>> {
        let fraction = |(index, value)| {
            control.tick(8 * Integers.cost(by)).map(|()| (index, Rational::new(&value, by)))
        };
        vector.into_iter().map(fraction).collect()
    };
    let both = scale * &subspace.denominator;
    let successors = control.map(restriction.successors, |successors| {
        successors.into_iter().map(|(label, vector)| Ok((label, divide(vector, &both)?))).collect()
    })?;
    let rows = control.map(0..successors.len(), |index| {
        divide(if is_wanted { subspace.row(index) } else { Vec::new() }, &subspace.denominator)
            .map(wrapped)
    })?;
    let restriction = Restriction { initial: divide(restriction.initial, scale)?, successors };
    build_with_outputs(
        outputs,
        automaton,
        SparseMatrix { rows, columns: automaton.state_count() },
        restriction,
        wrapped,
        control,
    )
}

/// The basis is that of the integer points of the reachable space, which integer matrices keep.
pub(super) fn over_integers(pass: &LeftPass) -> Result<Attempt> {
    lifted(pass, pass.automaton, &|subspace, restriction| {
        saturated(pass.automaton, subspace, restriction, pass.control)
    })
}

fn saturated(
    automaton: &Automaton,
    subspace: Subspace<Integer>,
    restriction: Restriction<Integer>,
    control: &Control,
) -> Result<Pass> {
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
        sort_by_number(&mut terms, |term| term.0.0);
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
