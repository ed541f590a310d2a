//! Equivalence of unambiguous automata, where a word weighs what its one path does.
//!
//! Each weight is read as a cost, which products add up: it is one already, or its logarithm is.
//! A search on pairs of paths then looks for two whose costs differ. Cost: O(m^2).

use crate::algorithms::determinize::ambiguous_word;
use crate::algorithms::search::{Pair, PathDifference, tolerance_for, word_of_differing_paths};
use crate::automaton::{Automaton, StateId, Transition};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::Label;
use crate::number::Integer;
use crate::text::Style;
use crate::weight::{Semiring, Weight, Weightset};
use crate::{failure, refuse};

/// A cost, or the difference of two. One of its parts is zero.
#[derive(Clone, Copy, Default)]
struct Cost {
    exact: i128,
    rounded: f64,
}

impl Cost {
    fn of(ws: &Weightset, weight: &Weight) -> Result<Cost> {
        let number = ws.to_number(weight);
        if ws.is_zero(weight) {
            return Ok(Cost::default());
        }
        if !ws.facts().is_logarithmic {
            return Ok(Cost { exact: 0, rounded: number.ln_abs() });
        }
        if ws.facts().products_round {
            return Ok(Cost { exact: 0, rounded: number.float()? });
        }
        let Integer::Small(cost) = number.integer()? else {
            return Err(failure!(Overflow, "overflow: a cost does not fit in 64 bits"));
        };
        Ok(Cost { exact: cost.into(), rounded: 0.0 })
    }

    /// This difference, once the left path has paid `left` and the right one `right`.
    fn after(self, left: Cost, right: Cost) -> Cost {
        Cost {
            exact: self.exact + left.exact - right.exact,
            rounded: self.rounded + (left.rounded - right.rounded),
        }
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

impl PathDifference for CostDifference<'_> {
    type Value = Cost;

    const IS_SYMMETRIC: bool = false;

    fn start(&self, left: usize, right: usize) -> Cost {
        Cost::default().after(self.left.initial[left], self.right.initial[right])
    }

    fn step(&self, before: Cost, left: &Transition, right: &Transition) -> Cost {
        before.after(self.left.by_id[left.weight.index()], self.right.by_id[right.weight.index()])
    }

    fn are_alike(&self, a: Cost, b: Cost) -> bool {
        a.exact == b.exact && (a.rounded - b.rounded).abs() <= self.tolerance
    }

    fn differs_at_end(&self, before: Cost, [p, q]: Pair) -> bool {
        let total = before.after(self.left.of_exit(p), self.right.of_exit(q));
        !self.are_alike(total, Cost::default())
    }
}

/// A shortest word that both accept, with different weights. They must be trim, on letters.
pub(super) fn word_of_unequal_weights(
    left: &Automaton,
    right: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Option<Label>> {
    let mut allowed = 0.0f64;
    for (automaton, which) in [(left, "first"), (right, "second")] {
        if let Some(word) = ambiguous_word(automaton, control)? {
            refuse!(
                "over {}, equivalence needs deterministic or unambiguous automata (in general it is undecidable over \
                 tropical weights), and the {which} is ambiguous: the word {} has two paths; is_bisimilar(), or \
                 minimize(), gives a sufficient condition",
                left.weightset().name(),
                excerpt(&automaton.labelset().print_word(&word, Style::Text))
            );
        }
        allowed = allowed.max(tolerance_for(automaton, tolerance)?.unwrap_or(0.0));
    }
    let difference =
        CostDifference { left: Costs::of(left)?, right: Costs::of(right)?, tolerance: allowed };
    word_of_differing_paths(left, right, &difference, control)
}
