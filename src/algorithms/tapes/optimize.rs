//! A smaller automaton of the same series, by whichever of the usual steps end soon.
//!
//! Empty transitions are removed, then the automaton is determinized and minimized, with each label taken
//! for a letter. Where sums are idempotent, each pair of a label and a weight can be a letter too, and then
//! determinization ends and rounds nothing (Allauzen, Mohri, Riley and Roark, "A generalized construction
//! of integrated speech recognition transducers", 2004). Each step is given up past a few times the size
//! of the input, and a result counts only if it has no more states and no more transitions than that.
//! Cost: linear in those bounds, times a logarithm.

use crate::algorithms::determinize::{determinize, determinize_within};
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::minimize::{Algorithm, Minimization, minimize};
use crate::algorithms::rewrite::proper;
use crate::algorithms::search::{LOSSY_COST, largest_gain};
use crate::automaton::{Automaton, Builder, LabelId, Names, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::{Alphabet, Label, Labelset, Letter};
use crate::limits::Limit;
use crate::weight::{Booleans, Semiring, Weight, Weightset};

/// A step may grow to so many times the size of the input, plus so much. They decide which steps count.
const GROWTH: usize = 12;
const SPARE_SIZE: usize = 20_000;
/// A step is also given up at exact weights this long, which no longer make an automaton smaller.
const MOST_DIGITS: usize = 1000;
/// Doubles this near count as equal when weights are moved: a few roundings, and nothing that a user meant.
const ROUNDING: f64 = 1e-13;

/// What makes a step not apply.
const OBSTACLES: &[ErrorKind] =
    &[ErrorKind::Limit, ErrorKind::NoStar, ErrorKind::Overflow, ErrorKind::MissingStructure];

/// An equivalent automaton in the same context, with no more states and no more transitions.
pub fn optimize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let size = |automaton: &Automaton| automaton.state_count() + automaton.arcs().len();
    let mut best = trim(&automaton.clone().with_names(Names::Numbers), control)?;
    let room = GROWTH * size(&best) + SPARE_SIZE;
    let modest = &control
        .within(Limit::States, room / 4)
        .within(Limit::Transitions, room)
        .within(Limit::Digits, MOST_DIGITS);
    let mut current = best.clone();
    let mut attempt = |step: &dyn Fn(&Automaton) -> Result<Automaton>| -> Result<()> {
        let (outcome, has_underflowed) = control.watching_underflow(|| step(&current));
        if let Some(result) = unless(OBSTACLES, outcome)?.filter(|_| !has_underflowed) {
            current = result.with_labelset(automaton.labelset().clone()).with_names(Names::Numbers);
            let fits = current.state_count() <= automaton.state_count()
                && current.arcs().len() <= automaton.arcs().len();
            if fits && size(&current) < size(&best) {
                best = current.clone();
            }
        }
        Ok(())
    };
    let facts = automaton.weightset().facts();
    attempt(&|a| minimize(a, control))?;
    attempt(&|a| minimize(&proper(a, true, modest)?, control))?;
    if facts.sums_are_idempotent {
        attempt(&|a| by_pairs_of_label_and_weight(a, modest))?;
    }
    if !facts.is_boolean() && facts.is_weakly_divisible && facts.is_zero_sum_free {
        attempt(&|a| {
            if a.label_use().has_words || largest_gain(a) > LOSSY_COST || !is_acyclic(a, control)? {
                return Ok(a.clone());
            }
            let push = Minimization {
                algorithm: Algorithm::Push,
                tolerance: Some(ROUNDING),
                certify: false,
            };
            Ok(push.run(&determinize_within(a, Some(ROUNDING), false, modest)?.0, modest)?.0)
        })?;
    }
    // States with one past merge too, which costs the determinism: so only if nothing else made it deterministic.
    if !crate::algorithms::graph::is_sequential(&best) {
        let mirror = minimize(&best.transpose(control)?, control)?.transpose(control)?;
        best = minimize(&mirror, control)?.with_names(Names::Numbers);
    }
    Ok(best)
}

/// The minimal deterministic automaton in which a letter is a weighted label, an initial weight or a final one.
fn by_pairs_of_label_and_weight(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    enum Place {
        Initial,
        Transition(LabelId),
        Final,
    }
    let mut codes = Interner::<(Place, &Weight)>::default();
    let mut encoded = Builder::new(
        Weightset::new(Booleans),
        Labelset::letters_over(vec![Alphabet::open()]),
        control,
    );
    encoded.add_states(automaton.state_count())?;
    let start = encoded.add_state()?;
    let end = encoded.add_state()?;
    let entries =
        automaton.initial().iter().map(|(state, weight)| (start, Place::Initial, weight, *state));
    let arcs = automaton.transitions().map(|(source, arc)| {
        (source, Place::Transition(arc.label), automaton.weight(arc.weight), arc.target)
    });
    let exits = automaton.finals().map(|(state, weight)| (state, Place::Final, weight, end));
    for (source, place, weight, target) in arcs.chain(entries).chain(exits) {
        encoded.link(source, LabelId(codes.intern((place, weight))), WeightId::ONE, target)?;
    }
    // Integers sort by value, so each code stays the id of its label.
    for code in 0..codes.values().len() {
        encoded.label(&Label::from(Letter::symbol(&code.to_string())));
    }
    encoded.add_initial(start, encoded.weightset().one());
    encoded.link_final(end, WeightId::ONE)?;
    let minimal = minimize(&determinize(&encoded.finish()?, control)?, control)?;

    let mut decoded = Builder::like(automaton, control);
    decoded.add_states(minimal.state_count())?;
    for (source, arc) in minimal.transitions() {
        let code = minimal.label(arc.label).0[0].integer().unwrap_or(0);
        match codes.values()[code as usize] {
            (Place::Initial, weight) => decoded.add_initial(arc.target, weight.clone()),
            (Place::Transition(label), weight) => {
                decoded.add(source, label, weight.clone(), arc.target)?
            }
            (Place::Final, weight) => decoded.add_final(source, weight)?,
        }
    }
    minimize(&decoded.finish()?, control)
}
