//! Equivalence of unambiguous automata whose weights are costs, by a search on pairs of states.
//! Each pair keeps two differences of costs at most, since one ending cannot even out both.
//! Cost: quadratic.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algorithms::determinize::ambiguous_word;
use crate::algorithms::search::{spell, tolerance_of};
use crate::automaton::{Automaton, LabelId, NONE, StateId};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::Label;
use crate::limits::Limit;
use crate::refuse;
use crate::text::Style;
use crate::weight::{Semiring, Weight};

/// Exact for integers, and rounded for doubles; the other part is zero.
type Difference = (i128, f64);

fn plus(difference: Difference, mine: &Weight, theirs: &Weight) -> Difference {
    match (mine, theirs) {
        (Weight::Cost(a), Weight::Cost(b)) => (difference.0 + i128::from(*a) - i128::from(*b), 0.0),
        (Weight::Float(a), Weight::Float(b)) => (0, difference.1 + (a.get() - b.get())),
        _ => unreachable!("costs are integers or doubles"),
    }
}

/// A shortest word that both accept, with different weights. They must be trim, on letters.
pub fn unequal_costs(
    left: &Automaton,
    right: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Option<Label>> {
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
    }
    let allowed = [tolerance_of(left, tolerance, true)?, tolerance_of(right, tolerance, true)?]
        .into_iter()
        .flatten()
        .fold(0.0, f64::max);
    let are_equal = |a: Difference, b: Difference| a.0 == b.0 && (a.1 - b.1).abs() <= allowed;
    let mut met = FxHashMap::<[StateId; 2], SmallVec<[Difference; 1]>>::default();
    let (mut nodes, mut tree) = (Vec::new(), Vec::new());
    let mut visit = |nodes: &mut Vec<_>, pair, difference, origin| {
        let known = met.entry(pair).or_default();
        if known.len() < 2 && !known.iter().any(|&other| are_equal(other, difference)) {
            known.push(difference);
            nodes.push((pair, difference));
            tree.push(origin);
        }
        control.tick(8).and_then(|()| control.check(Limit::States, nodes.len()))
    };
    for ((p, a), (q, b)) in
        left.initial().iter().flat_map(|x| right.initial().iter().map(move |y| (x, y)))
    {
        visit(&mut nodes, [*p, *q], plus((0, 0.0), a, b), (NONE, LabelId(0)))?;
    }
    let labels = Vec::from_iter(left.labels().iter().map(|label| right.find_label(label)));
    let mut node = 0;
    while let Some(&([p, q], difference)) = nodes.get(node as usize) {
        let total = || plus(difference, left.final_weight(p), right.final_weight(q));
        if left.is_final(p) && right.is_final(q) && !are_equal(total(), (0, 0.0)) {
            return Ok(Some(spell(&tree, node, left.labels())));
        }
        for a in left.out(p) {
            for b in labels[a.label.index()].map_or(&[][..], |label| right.out_by(q, label)) {
                let next = plus(difference, left.weight(a.weight), right.weight(b.weight));
                visit(&mut nodes, [a.target, b.target], next, (node, a.label))?;
            }
        }
        node += 1;
    }
    Ok(None)
}
