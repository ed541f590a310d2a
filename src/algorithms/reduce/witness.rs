//! Whether a series is zero, and if not, a shortest word that shows it: one left pass that
//! stops at the first vector with a non-zero output. Such a word is shorter than the number of states.
//! Cost: that of a left pass, O(k n^3) operations for k labels.

use rustc_hash::FxHashMap;

use super::direct::first_nonzero_word;
use super::left_pass::DIRECT_STATES;
use super::pass::missing_structure;
use super::passes::cheaply_reduced;
use super::quaternions::real_form;
use super::reachable::{
    Reachable, field_action, integer_action, reachable_over_field, reachable_over_integers,
    span_search,
};
use super::{Options, clear_denominators};
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, LabelId, StateId, Typed};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::linear::modular::{Search, is_witness_near, primes, shortest_witness};
use crate::number::{Integer, Modulus};
use crate::weight::{
    Integers, PrimeField, Rationals, Semiring, Structure, Value, Weight, Weightset,
};

/// Whether every word has the weight zero.
pub fn is_zero(automaton: &Automaton, options: Options, control: &Control) -> Result<bool> {
    Ok(WitnessSearch { options, needs_word: false, control }.find(automaton)?.is_none())
}

/// A shortest word whose weight is not zero.
pub fn nonzero_word(
    automaton: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let path = WitnessSearch { options, needs_word: true, control }.find(automaton)?;
    Ok(path.map(|path| spell(&path, automaton.labels())))
}

struct WitnessSearch<'a> {
    options: Options,
    /// When false, the empty word may stand for "there is one".
    needs_word: bool,
    control: &'a Control,
}

type Witness = Option<Vec<LabelId>>;

impl WitnessSearch<'_> {
    fn find(&self, automaton: &Automaton) -> Result<Witness> {
        let control = self.control;
        control.stage("comparing", "basis vectors");
        let ws = automaton.weightset();
        match ws.facts().structure {
            Structure::Semiring => {
                Err(missing_structure(ws, "deciding equivalence of weighted automata"))
            }
            Structure::Quaternions if automaton.state_count() > DIRECT_STATES => {
                let mut words = Vec::new();
                for axis in 0..4 {
                    words
                        .extend(self.over_rationals(&real_form(automaton, axis, false, control)?)?);
                }
                Ok(words.into_iter().min_by(|a, b| (a.len(), a).cmp(&(b.len(), b))))
            }
            Structure::DivisionRing | Structure::Quaternions | Structure::Floating => {
                first_nonzero_word(automaton, control)
            }
            Structure::Integers => self.over_integers(automaton),
            Structure::Rationals => self.over_rationals(automaton),
            Structure::PrimeField(modulus) => self.over_prime_field(automaton, modulus),
        }
    }

    fn early_stopping_search(&self) -> Search<'static> {
        Search { stop_at_witness: true, ..span_search(self.options.with_any_basis()) }
    }

    fn over_prime_field(&self, automaton: &Automaton, modulus: Modulus) -> Result<Witness> {
        let control = self.control;
        let reachable =
            reachable_over_field(automaton, modulus, self.early_stopping_search(), control)?;
        if outputs_vanish(Typed { automaton, ws: &PrimeField(modulus) }, &reachable) {
            return Ok(None);
        }
        if !self.needs_word {
            return Ok(Some(Vec::new()));
        }
        shortest_witness(
            &field_action(automaton, modulus, control)?,
            usize::MAX,
            self.options.kernel,
            control,
        )
    }

    fn over_rationals(&self, automaton: &Automaton) -> Result<Witness> {
        let (scaled, _) = clear_denominators(automaton, self.control)?;
        self.over_integers(&scaled)
    }

    fn over_integers(&self, automaton: &Automaton) -> Result<Witness> {
        let control = self.control;
        let reachable =
            reachable_over_integers(automaton, self.early_stopping_search(), None, control)?;
        if outputs_vanish(Typed { automaton, ws: &Integers }, &reachable) {
            return Ok(None);
        }
        if !self.needs_word {
            return Ok(Some(Vec::new()));
        }
        // The search is repeated for each prime, so a long one is better made on few states.
        let first_prime = primes().next().expect("there are primes");
        if is_witness_near(&integer_action(automaton, first_prime, control)?, control)? {
            return self.shortest_over_integers(automaton);
        }
        let fractions = automaton.with_weightset(&Weightset::new(Rationals), control)?;
        let (smaller, _) =
            clear_denominators(&cheaply_reduced(&fractions, self.options, control)?, control)?;
        self.shortest_over_integers(&smaller)
    }

    /// A prime may hide a shorter word by dividing its weight. Weights are bounded, so once the
    /// product of the primes that found nothing shorter passes the bound, there is none.
    fn shortest_over_integers(&self, automaton: &Automaton) -> Result<Witness> {
        let control = self.control;
        let mut best: Witness = None;
        let mut covered_bits = 0;
        let mut needed_bits = usize::MAX;
        for modulus in primes() {
            let bound = best.as_ref().map_or(usize::MAX, Vec::len);
            let action = integer_action(automaton, modulus, control)?;
            if let Some(word) = shortest_witness(&action, bound, self.options.kernel, control)? {
                needed_bits = most_weight_bits(automaton, word.len(), control)?;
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

/// A bound on a sum, from bounds on its terms. A bound is an exponent of two.
#[derive(Default)]
struct SumBound {
    largest_term: usize,
    terms: usize,
}

impl SumBound {
    fn add(&mut self, term: usize) {
        self.largest_term = self.largest_term.max(term);
        self.terms += 1;
    }

    fn bits(&self) -> usize {
        self.largest_term + self.terms.next_power_of_two().ilog2() as usize
    }
}

/// No word shorter than `length` has a weight above 2 to this power.
fn most_weight_bits(automaton: &Automaton, length: usize, control: &Control) -> Result<usize> {
    let log = |weight: &Weight| (&Integer::of(weight).abs() - &Integer::ONE).bits();
    let mut bounds =
        Vec::from_iter(automaton.initial().iter().map(|(state, weight)| (*state, log(weight))));
    let mut most = 0;
    for _ in 0..length {
        let mut output = SumBound::default();
        let mut next = FxHashMap::<StateId, SumBound>::default();
        for (state, bits) in bounds {
            control.tick(4 * automaton.out(state).len())?;
            if automaton.is_final(state) {
                output.add(bits + log(automaton.final_weight(state)));
            }
            for arc in automaton.out(state) {
                next.entry(arc.target).or_default().add(bits + log(automaton.weight(arc.weight)));
            }
        }
        most = most.max(output.bits());
        bounds = next.into_iter().map(|(state, sum)| (state, sum.bits())).collect();
    }
    Ok(most)
}

/// Whether every reachable vector has the output zero.
fn outputs_vanish<S: Semiring>(automaton: Typed<S>, reachable: &Reachable<S::Weight>) -> bool {
    match reachable {
        Reachable::Witness | Reachable::NeedsMorePrimes { .. } => false,
        Reachable::Everything => automaton.final_states().next().is_none(),
        Reachable::Part(subspace, _) => (0..subspace.numerators.rank())
            .all(|row| automaton.ws.is_zero(&automaton.output(&subspace.row(row)))),
    }
}
