//! Properties of pairs of cycles with one label, which are the cycles of the square of an automaton.
//! Where the twins property holds, a tropical determinization ends (Allauzen and Mohri, "Efficient
//! algorithms for testing the twins property", 2003). Cost: O(m^2).

use crate::algorithms::graph::{Condensation, trim};
use crate::algorithms::search::{
    DEFAULT_TOLERANCE, Pair, Pairs, are_within, matching_items, tolerance_for,
};
use crate::automaton::{Automaton, Builder, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::refuse;
use crate::weight::{Semiring, Weight, divide_by_common_factor};

/// The pairs of paths with one label, without weights.
struct Square {
    graph: Automaton,
    /// The pair that each of its states stands for.
    pairs: Vec<Pair>,
}

impl Square {
    /// The part that `starts` reach, by transitions whose source and target are `allowed`.
    fn new(
        automaton: &Automaton,
        starts: &mut dyn Iterator<Item = Pair>,
        allowed: &dyn Fn(StateId, StateId) -> bool,
        control: &Control,
    ) -> Result<Square> {
        let mut builder = Builder::like(automaton, control);
        let mut pairs = Pairs::new(automaton.state_count(), automaton.state_count(), control);
        for pair in starts {
            control.tick(4)?;
            control.check(Limit::States, pairs.number(pair) as usize)?;
        }
        let label = |arc: &Transition| arc.label;
        pairs.walk(&mut builder, &mut |[p, q], moves| {
            control.tick(automaton.out(p).len())?;
            for (a, b) in matching_items(automaton.out(p), label, automaton.out(q), label) {
                control.tick(1)?;
                if allowed(p, a.target) && allowed(q, b.target) {
                    moves.add(a.label, WeightId::ONE, [a.target, b.target])?;
                }
            }
            Ok(WeightId::ZERO)
        })?;
        Ok(Square { graph: builder.finish()?, pairs: pairs.met })
    }
}

/// Whether some state has two cycles with one label. Together they are a cycle of the square that
/// passes both on and off the diagonal.
pub fn is_cycle_ambiguous(automaton: &Automaton, control: &Control) -> Result<bool> {
    automaton.labelset().require_in_step("cycle ambiguity")?;
    automaton.require_letters("cycle ambiguity")?;
    let condensation = Condensation::of(automaton, control)?;
    let diagonal = &mut automaton.states().map(|state| [state; 2]);
    let square =
        Square::new(automaton, diagonal, &|p, q| condensation.are_together(p, q), control)?;
    let is_diagonal = |node: &u32| {
        let [p, q] = square.pairs[*node as usize];
        p == q
    };
    let is_mixed =
        |members: &[u32]| members.iter().any(is_diagonal) && !members.iter().all(is_diagonal);
    Ok(Condensation::of(&square.graph, control)?.components().any(is_mixed))
}

/// Whether two useful states that one word reaches give the same weight to each word that loops on
/// both. That is so if the ratio of the weights of two paths is a potential on the square.
pub fn has_twins_property(automaton: &Automaton, control: &Control) -> Result<bool> {
    let ws = automaton.weightset();
    if !ws.is_commutative() {
        refuse!("has_twins_property needs weights that commute, not {}", ws.name());
    }
    let automaton = trim(automaton, control)?;
    if is_cycle_ambiguous(&automaton, control)? {
        refuse!("has_twins_property needs an automaton that is not cycle ambiguous");
    }
    let initial = automaton.initial_states();
    let starts = &mut initial.iter().flat_map(|&p| initial.iter().map(move |&q| [p, q]));
    let square = Square::new(&automaton, starts, &|_, _| true, control)?;

    // A ratio is the weights of the two paths, divided by what they share.
    let step = |source: StateId, ratio: &[Weight; 2], arc: &Transition| {
        let mut next = [0, 1].map(|side| {
            let parallel = automaton.out_by(square.pairs[source as usize][side], arc.label);
            let target = square.pairs[arc.target as usize][side];
            let own = parallel[parallel.partition_point(|other| other.target < target)];
            ws.mul(&ratio[side], automaton.weight(own.weight))
        });
        for weight in &next {
            ws.check(weight, &control.limits)?;
            control.tick(8 * ws.cost(weight))?;
        }
        divide_by_common_factor(ws, &mut next, |weight| weight);
        Ok(next)
    };
    let tolerance = tolerance_for(&automaton, None)?.unwrap_or(DEFAULT_TOLERANCE);
    let agrees = |[a, b]: &[Weight; 2], [c, d]: &[Weight; 2]| {
        are_within(ws, &ws.mul(a, d), &ws.mul(c, b), tolerance)
    };
    let condensation = Condensation::of(&square.graph, control)?;
    condensation.has_potential(&square.graph, &[ws.one(), ws.one()], &step, &agrees)
}
