//! Equivalence of unambiguous automata, where a word weighs what its one path does.
//!
//! Each weight is read as a cost, which products add up: it is one already, or its logarithm is.
//! A search on pairs of paths then looks for two whose costs differ. Cost: O(m^2).

use crate::algorithms::determinize::{ambiguous_word, determinize};
use crate::algorithms::graph::{is_acyclic, is_deterministic};
use crate::algorithms::search::{Pair, PathDifference, tolerance_for, word_of_differing_paths};
use crate::automaton::{Automaton, StateId, Transition};
use crate::control::Control;
use crate::error::{ErrorKind, Result, excerpt, unless};
use crate::label::Label;
use crate::limits::Limit;
use crate::number::Integer;
use crate::text::Style;
use crate::weight::{Semiring, Weight, Weightset};
use crate::{failure, refuse};

/// The determinization of a cyclic automaton may never end. It gets this many states more than four for
/// each of its own, some tens of milliseconds' work. That decides between an answer and a refusal.
const SPARE_STATES: usize = 10_000;

/// A pair of states is visited again for a difference that is so many times more precise or wider than those it has.
/// That bounds the visits by a logarithm; a difference within so many tolerances may be missed.
const MUCH: f64 = 16.0;

/// A cost, or the difference of two. It is either exact or rounded.
#[derive(Clone, Copy, Default)]
struct Cost {
    exact: i128,
    rounded: f64,
    /// What rounding took from the sums that made it, which a long path would otherwise pile up.
    lost: f64,
    /// The largest cost in those sums that was itself a rounded sum, and so is known less well.
    scale: f64,
}

impl Cost {
    fn of(ws: &Weightset, weight: &Weight) -> Result<Cost> {
        if ws.is_zero(weight) {
            return Ok(Cost::default());
        }
        if !ws.facts().is_logarithmic {
            return Ok(Cost { rounded: ws.ln_abs(weight), ..Cost::default() });
        }
        let number = ws.to_number(weight);
        if ws.facts().products_round {
            let rounded = number.float()?;
            return Ok(Cost { rounded, scale: rounded.abs(), ..Cost::default() });
        }
        let Integer::Small(cost) = number.integer()? else {
            return Err(failure!(Overflow, "overflow: a cost does not fit in 64 bits"));
        };
        Ok(Cost { exact: cost.into(), ..Cost::default() })
    }

    /// This difference, once the left path has paid `left` and the right one `right`.
    fn after(self, left: Cost, right: Cost) -> Cost {
        let exact = self.exact + left.exact - right.exact;
        let scale = self.scale.max(left.scale).max(right.scale);
        Cost { exact, scale, ..self }.plus(left.rounded).plus(-right.rounded)
    }

    /// How far apart their rounded parts are.
    fn distance(self, other: Cost) -> f64 {
        ((self.rounded - other.rounded) + (self.lost - other.lost)).abs()
    }

    /// Knuth's two-sum.
    fn plus(self, term: f64) -> Cost {
        let rounded = self.rounded + term;
        let added = rounded - self.rounded;
        let error = (self.rounded - (rounded - added)) + (term - added);
        Cost { rounded, lost: self.lost + error, ..self }
    }
}

/// The costs of one automaton.
struct Costs<'a> {
    automaton: &'a Automaton,
    initial: Vec<Cost>,
    by_id: Vec<Cost>,
}

impl<'a> Costs<'a> {
    fn of(automaton: &'a Automaton) -> Result<Self> {
        let cost = |weight| Cost::of(automaton.weightset(), weight);
        let initial =
            automaton.initial().iter().map(|(_, weight)| cost(weight)).collect::<Result<_>>()?;
        let by_id = automaton.weight_table().iter().map(cost).collect::<Result<_>>()?;
        Ok(Costs { automaton, initial, by_id })
    }

    fn of_exit(&self, state: StateId) -> Cost {
        self.by_id[self.automaton.final_id(state).index()]
    }
}

struct CostDifference<'a> {
    left: Costs<'a>,
    right: Costs<'a>,
    tolerance: f64,
}

impl CostDifference<'_> {
    fn are_alike(&self, a: Cost, b: Cost) -> bool {
        a.exact == b.exact && a.distance(b) <= self.tolerance * a.scale.max(b.scale).max(1.0)
    }
}

impl PathDifference for CostDifference<'_> {
    type Value = Cost;

    const IS_SYMMETRIC: bool = false;

    fn start(&self, left: usize, right: usize) -> Cost {
        Cost::default().after(self.left.initial[left], self.right.initial[right])
    }

    fn step(&self, before: Cost, left: &Transition, right: &Transition) -> Cost {
        before.after(self.left.by_id[left.weight.index()], self.right.by_id[right.weight.index()])
    }

    /// A large cost hides a difference up to its share of the tolerance. So one that came through a large cost
    /// cannot stand for one that did not, nor a narrow pair for a wide one, which a later large cost may leave standing.
    fn is_news(&self, value: Cost, known: impl Iterator<Item = Cost>) -> bool {
        let mut as_precise = known.filter(|other| other.scale <= MUCH * value.scale.max(1.0));
        let Some(last) = as_precise.next() else { return true };
        let is_much_wider = |other: Cost| {
            !self.are_alike(other, value) && value.distance(last) > MUCH * other.distance(last)
        };
        !self.are_alike(last, value) && as_precise.all(is_much_wider)
    }

    fn differs_at_end(&self, before: Cost, [p, q]: Pair) -> bool {
        let total = before.after(self.left.of_exit(p), self.right.of_exit(q));
        !self.are_alike(total, Cost::default())
    }
}

/// An equivalent automaton where no word has two paths. It must be trim, on letters; `which` names it.
pub(super) fn unambiguous(
    automaton: Automaton,
    which: &str,
    control: &Control,
) -> Result<Automaton> {
    if is_deterministic(&automaton) {
        return Ok(automaton);
    }
    // This comes first, since a union of words has far more pairs of paths than prefixes.
    let bound = SPARE_STATES + 4 * automaton.state_count();
    let attempt = determinize(&automaton, &control.within(Limit::States, bound));
    if let Some(deterministic) = unless(&[ErrorKind::Limit, ErrorKind::Overflow], attempt)? {
        return Ok(deterministic);
    }
    let Some(word) = ambiguous_word(&automaton, control)? else { return Ok(automaton) };
    if !is_acyclic(&automaton, control)? {
        refuse!(
            "over {}, equivalence needs automata that are unambiguous or can be made so (in general it is \
             undecidable over tropical weights). The {which} is ambiguous, as the word {} has two paths, and \
             does not determinize within {bound} states; nor are the two bisimilar",
            automaton.weightset().name(),
            excerpt(&automaton.labelset().print_word(&word, Style::Text))
        );
    }
    determinize(&automaton, control)
}

/// A shortest word that both accept, with different weights. They must be trim and [`unambiguous`].
pub(super) fn word_of_unequal_weights(
    left: &Automaton,
    right: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Option<Label>> {
    let mut allowed = 0.0f64;
    for automaton in [left, right] {
        allowed = allowed.max(tolerance_for(automaton, tolerance)?.unwrap_or(0.0));
    }
    let difference =
        CostDifference { left: Costs::of(left)?, right: Costs::of(right)?, tolerance: allowed };
    word_of_differing_paths(left, right, &difference, control)
}
