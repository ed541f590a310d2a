//! Whether a series is zero, and if not, a shortest word that shows it: one left pass that
//! stops at the first vector with a non-zero output.

use super::modular::{
    Reachable, field_action, integer_action, reachable_over_field, reachable_over_integers,
    searching,
};
use super::pass::missing_structure;
use super::passes::cheaply_reduced;
use super::quaternions::real_form;
use super::{Options, clear_denominators, direct, quaternions};
use crate::automaton::{Automaton, LabelId, Typed};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::linear::modular::{is_witness_near, primes, shortest_witness};
use crate::number::{Integer, Rational};
use crate::weight::{
    Integers, PrimeField, Rationals, Semiring, Structure, Value, Weight, Weightset,
};

pub fn is_zero(automaton: &Automaton, options: Options, control: &Control) -> Result<bool> {
    Ok(Witness { automaton, options, spell: false, control }.find()?.is_none())
}

/// A shortest word whose weight is not zero.
pub fn nonzero_word(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let word = Witness { automaton, options, spell: true, control }.find()?;
    Ok(word
        .map(|labels| labels.iter().flat_map(|&label| automaton.label(label).0.clone()).collect()))
}

struct Witness<'a> {
    automaton: &'a Automaton,
    options: Options,
    /// When false, any word may stand for "there is one".
    spell: bool,
    control: &'a Control,
}

type Found = Result<Option<Vec<LabelId>>>;

impl Witness<'_> {
    fn find(self) -> Found {
        let Witness { automaton, options, spell, control } = self;
        control.stage("comparing", "basis vectors");
        let ws = automaton.weightset();
        match ws.facts().structure {
            Structure::Semiring => {
                Err(missing_structure(ws, "deciding equivalence of weighted automata"))
            }
            _ if automaton.state_count() > 8 && quaternions::are_weights_of(automaton) => {
                let mut words = Vec::new();
                for axis in (0..4).map(|axis| real_form(automaton, axis, false, control)) {
                    words.extend(self.over_integers(&clear_denominators(&axis?, control)?.0)?);
                }
                Ok(words.into_iter().min_by(|a, b| (a.len(), a).cmp(&(b.len(), b))))
            }
            Structure::DivisionRing | Structure::Quaternions | Structure::Floating => {
                direct::nonzero_word(automaton, control)
            }
            Structure::Integers => self.over_integers(automaton),
            Structure::Rationals => self.over_integers(&clear_denominators(automaton, control)?.0),
            Structure::PrimeField(modulus) => {
                let reachable = reachable_over_field(
                    automaton,
                    modulus,
                    searching(options.with_any_basis(), true),
                    control,
                )?;
                match vanishes(Typed { automaton, ws: &PrimeField(modulus) }, &reachable) {
                    true => Ok(None),
                    false if spell => shortest_witness(
                        &field_action(automaton, modulus, control)?,
                        usize::MAX,
                        options.kernel,
                        control,
                    ),
                    false => Ok(Some(Vec::new())),
                }
            }
        }
    }

    fn over_integers(&self, automaton: &Automaton) -> Found {
        if vanishes(
            Typed { automaton, ws: &Integers },
            &reachable_over_integers(
                automaton,
                searching(self.options.with_any_basis(), true),
                false,
                self.control,
            )?,
        ) {
            return Ok(None);
        }
        if !self.spell {
            return Ok(Some(Vec::new()));
        }
        // The search is repeated for each prime, so a long one is better made on few states.
        let (control, first) = (self.control, primes().next().expect("there are primes"));
        let automaton = &if is_witness_near(&integer_action(automaton, first, control)?, control)? {
            automaton.clone()
        } else {
            let fraction =
                |weight: &Weight| Ok(Rational::new(Integer::of(weight), &Integer::ONE).wrap());
            let fractions = automaton.map_weights(Weightset::new(Rationals), &fraction, control)?;
            clear_denominators(&cheaply_reduced(&fractions, self.options, control)?, control)?.0
        };
        // A prime may hide a shorter word by dividing its weight. Weights are bounded, so once
        // the product of the primes that found nothing shorter passes the bound, there is none.
        let (mut best, mut covered_bits, mut needed_bits) = (None::<Vec<LabelId>>, 0, usize::MAX);
        for modulus in primes() {
            let bound = best.as_ref().map_or(usize::MAX, Vec::len);
            if let Some(word) = shortest_witness(
                &integer_action(automaton, modulus, self.control)?,
                bound,
                self.options.kernel,
                self.control,
            )? {
                needed_bits = weight_bits(automaton, word.len(), self.control)?;
                best = Some(word);
            }
            covered_bits += modulus.get().ilog2() as usize;
            if covered_bits > needed_bits {
                break;
            }
        }
        Ok(best)
    }
}

/// No word shorter than `length` has a weight above 2 to this power.
fn weight_bits(automaton: &Automaton, length: usize, control: &Control) -> Result<usize> {
    let log = |weight: &Weight| (&Integer::of(weight).abs() - &Integer::ONE).bits();
    let of_sum =
        |(largest, terms): (usize, usize)| largest + terms.next_power_of_two().ilog2() as usize;
    let with_term = |(largest, terms): (usize, usize), bits: usize| (largest.max(bits), terms + 1);
    let mut bounds: Vec<(u32, usize)> =
        automaton.initial().iter().map(|(state, weight)| (*state, log(weight))).collect();
    let mut highest = 0;
    for _ in 0..length {
        let outputs = bounds.iter().filter(|(state, _)| automaton.is_final(*state));
        highest = highest.max(of_sum(
            outputs
                .map(|(state, bits)| bits + log(automaton.final_weight(*state)))
                .fold((0, 0), with_term),
        ));
        let mut sums = rustc_hash::FxHashMap::default();
        for (state, bits) in bounds {
            control.tick(4 * automaton.out(state).len())?;
            for arc in automaton.out(state) {
                let sum = sums.entry(arc.target).or_default();
                *sum = with_term(*sum, bits + log(automaton.weight(arc.weight)));
            }
        }
        bounds = sums.into_iter().map(|(state, sum)| (state, of_sum(sum))).collect();
    }
    Ok(highest)
}

/// Whether every reachable vector has the output zero.
fn vanishes<S: Semiring>(automaton: Typed<S>, reachable: &Reachable<S::Weight>) -> bool {
    match reachable {
        Reachable::Witness | Reachable::Costly(_) => false,
        Reachable::Everything => automaton.final_states().next().is_none(),
        Reachable::Part(subspace, _) => (0..subspace.numerators.rank())
            .all(|row| automaton.ws.is_zero(&automaton.output(&subspace.row(row)))),
    }
}
