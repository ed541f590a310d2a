//! Properties of cycles. Those on pairs of cycles go through the square of the automaton
//! (Allauzen and Mohri). Cost: quadratic.

use crate::algorithms::distance::best_futures;
use crate::algorithms::graph::{Condensation, accessible, trim};
use crate::algorithms::search::{Nearby, Pairs, tolerance_of};
use crate::algorithms::words::has_usual_order;
use crate::automaton::{Automaton, Builder, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::refuse;
use crate::weight::{Addition, Semiring, Weight};

/// The pairs of paths with one label that go from `starts` by transitions that are `allowed`.
fn square(
    automaton: &Automaton,
    starts: &mut dyn Iterator<Item = [StateId; 2]>,
    allowed: &dyn Fn(StateId, StateId) -> bool,
    control: &Control,
) -> Result<(Automaton, Vec<[StateId; 2]>)> {
    let (mut builder, mut pairs) = (
        Builder::like(automaton, control),
        Pairs::new(automaton.state_count(), automaton.state_count()),
    );
    for [p, q] in starts {
        control.tick(4)?;
        control.check(crate::limits::Limit::States, pairs.number(p, q) as usize)?;
    }
    while let Some(&[p, q]) = pairs.met.get(builder.state_count()) {
        let source = builder.add_state()?;
        for a in automaton.out(p).iter().filter(|a| allowed(p, a.target)) {
            control.tick(4)?;
            for b in automaton.out_by(q, a.label).iter().filter(|b| allowed(q, b.target)) {
                builder.link(source, a.label, WeightId::ONE, pairs.number(a.target, b.target))?;
            }
        }
    }
    Ok((builder.finish()?, pairs.met))
}

/// Whether some state has two cycles with one label.
pub fn is_cycle_ambiguous(automaton: &Automaton, control: &Control) -> Result<bool> {
    automaton.labelset().require_in_step("cycle ambiguity")?;
    automaton.require_letters("cycle ambiguity")?;
    let condensation = Condensation::of(automaton, control)?;
    let diagonal = &mut automaton.states().map(|state| [state; 2]);
    let (square, pairs) =
        square(automaton, diagonal, &|p, q| condensation.are_together(p, q), control)?;
    let is_diagonal = |node: &u32| pairs[*node as usize][0] == pairs[*node as usize][1];
    let is_mixed =
        |members: &[u32]| members.iter().any(is_diagonal) && !members.iter().all(is_diagonal);
    Ok(Condensation::of(&square, control)?.components().any(is_mixed))
}

/// Whether two useful states that one word reaches give the same weight to each word that loops on both.
pub fn has_twins_property(automaton: &Automaton, control: &Control) -> Result<bool> {
    let ((automaton, _), ws) = (trim(automaton, false, control)?, automaton.weightset());
    if !ws.is_commutative() {
        refuse!("has_twins_property needs weights that commute, not {}", ws.name());
    }
    if is_cycle_ambiguous(&automaton, control)? {
        refuse!("has_twins_property needs an automaton that is not cycle ambiguous");
    }
    let initial = automaton.initial_states();
    let starts = &mut initial.iter().flat_map(|&p| initial.iter().map(move |&q| [p, q]));
    let ((square, pairs), tolerance) =
        (square(&automaton, starts, &|_, _| true, control)?, tolerance_of(&automaton, None, true)?);
    // The weights of the two paths, divided by what they share.
    let step = |source: StateId, weights: &[Weight; 2], arc: &Transition| {
        let [a, b] = [0, 1].map(|side| {
            let parallel = automaton.out_by(pairs[source as usize][side], arc.label);
            let own =
                parallel[parallel.partition_point(|x| x.target < pairs[arc.target as usize][side])];
            ws.mul(&weights[side], automaton.weight(own.weight))
        });
        [&a, &b].into_iter().try_for_each(|weight| ws.check(weight, &control.limits))?;
        control.tick(16 * ws.cost(&a))?;
        let shared = Some(ws.common_factor(&a, &b)).filter(|shared| !ws.is_zero(shared));
        let divided = shared
            .and_then(|shared| Some([ws.left_divide(&shared, &a)?, ws.left_divide(&shared, &b)?]));
        Ok(divided.unwrap_or([a, b]))
    };
    let agrees = |[a, b]: &[Weight; 2], [c, d]: &[Weight; 2]| {
        let (first, second) = (ws.mul(a, d), ws.mul(c, b));
        first == second
            || tolerance.map(Nearby::new).is_some_and(|mut nearby| {
                nearby.number(ws, &first, 0) == nearby.number(ws, &second, 1)
            })
    };
    Condensation::of(&square, control)?.has_potential(
        &square,
        &[ws.one(), ws.one()],
        &step,
        &agrees,
    )
}

/// Whether an accessible cycle is lighter than one. Cost: O(n m) at worst.
pub fn has_lightening_cycle(automaton: &Automaton, control: &Control) -> Result<bool> {
    let (automaton, ws) = (accessible(automaton, control)?, automaton.weightset());
    if ws.is_boolean() {
        return Ok(false);
    }
    if !ws.is_tropical() && ws.addition() != Addition::Exponential && !has_usual_order(&automaton) {
        refuse!(
            "has_lightening_cycle needs weights that are ordered (tropical, log, z, q or r), not {}",
            ws.name()
        );
    }
    let (condensation, mut cycles) =
        (Condensation::of(&automaton, control)?, Builder::like(&automaton, control));
    cycles.add_states(automaton.state_count())?;
    automaton.states().try_for_each(|state| cycles.link_final(state, WeightId::ONE))?;
    for (source, arc) in automaton
        .transitions()
        .filter(|(source, arc)| condensation.are_together(*source, arc.target))
    {
        if ws.absolute(automaton.weight(arc.weight)) != *automaton.weight(arc.weight) {
            refuse!("over {}, has_lightening_cycle needs no negative weight on a cycle", ws.name());
        }
        cycles.link(source, arc.label, arc.weight, arc.target)?;
    }
    Ok(best_futures(&cycles.finish()?, control)?.is_none())
}
