//! Equivalence: by linear algebra on the difference where weights have one, and for Booleans by
//! Hopcroft and Karp's merging of subsets, built only as they are met. Where those are
//! many, antichains take over.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::{excluded_word, unequal_costs};
use crate::algorithms::combine::{Method, disjoint_union, left_weight};
use crate::algorithms::determinize::Subsets;
use crate::algorithms::graph::trim;
use crate::algorithms::minimize::{Algorithm, min_quotient};
use crate::algorithms::reduce::{Options, differing_word, is_zero, nonzero_word};
use crate::algorithms::rewrite::realtime;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Builder, LabelId, NONE, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::{Addition, Booleans, Semiring, Structure, Value, Weight, Weightset};
use crate::{bail, refuse};

pub fn is_equivalent(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<bool> {
    if left.weightset().is_boolean()
        || has_doubles(left)
        || has_costs(left)
        || left.weightset().is_compound()
    {
        return Ok(distinguishing_word(left, right, options, control)?.is_none());
    }
    is_zero(&difference(left, right, control)?, options, control)
}

/// A shortest word on which the two series differ.
pub fn distinguishing_word(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    if left.weightset().is_boolean() {
        return separate_languages(&prepared(left, control)?, &prepared(right, control)?, control);
    }
    if left.weightset().is_compound() {
        return by_components([left, right], options, control);
    }
    if has_costs(left) {
        let (left, right) = (prepared(left, control)?, prepared(right, control)?);
        let unequal = unequal_costs(&left, &right, options.tolerance, control)?;
        let [left, right] = [left, right].map(|a| a.support(Weightset::new(Booleans), control));
        return Ok(unequal.into_iter().chain(separate_languages(&left?, &right?, control)?).min());
    }
    if has_doubles(left) {
        let (left, right) = (prepared(left, control)?, prepared(right, control)?);
        return differing_word(&left, &right, options, control);
    }
    nonzero_word(&difference(left, right, control)?, options, control)
}

/// A shortest word of `left` that is not in `right`.
pub fn counterexample(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Option<Label>> {
    let ws = left.weightset();
    if !ws.is_boolean() {
        refuse!(
            "inclusion needs Boolean weights, not {}; is_equivalent compares series",
            ws.name()
        );
    }
    left.labelset().require_in_step("inclusion")?;
    excluded_word(&prepared(left, control)?, &prepared(right, control)?, control)
}

/// Whether every word on the letters of the context is accepted.
pub fn is_universal(automaton: &Automaton, control: &Control) -> Result<bool> {
    let ws = automaton.weightset();
    automaton.labelset().require_in_step("is_universal")?;
    let mut builder = Builder::new(ws.clone(), automaton.labelset().clone(), control);
    let state = builder.add_state()?;
    builder.add_initial(state, ws.one());
    builder.link_final(state, WeightId::ONE)?;
    for letter in automaton.labelset().letters(control)? {
        let label = builder.label(&letter);
        builder.link(state, label, WeightId::ONE, state)?;
    }
    Ok(counterexample(&builder.finish()?, automaton, control)?.is_none())
}

fn by_components(
    pair: [&Automaton; 2],
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let ws = pair[0].weightset();
    if ws.factors().is_empty() {
        bail!(
            "equivalence cannot be decided over {}; is_bisimilar(), or minimize(), gives a sufficient condition",
            ws.name()
        );
    }
    let mut words = Vec::new();
    for (index, factor) in ws.factors().iter().enumerate() {
        let [left, right] = pair.map(|a| {
            a.map_weights(
                factor.clone(),
                &|tuple| Ok(Vec::<Weight>::of(tuple)[index].clone()),
                control,
            )
        });
        words.extend(distinguishing_word(&left?, &right?, options, control)?);
    }
    Ok(words.into_iter().min())
}

fn has_costs(automaton: &Automaton) -> bool {
    automaton.weightset().is_tropical() || automaton.weightset().addition() == Addition::Exponential
}

fn has_doubles(automaton: &Automaton) -> bool {
    automaton.weightset().facts().structure == Structure::Floating
}

fn prepared(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("equivalence")?;
    Ok(trim(&realtime(automaton, control)?, false, control)?.0)
}

fn difference(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    let Some(minus_one) = left.weightset().minus_one() else {
        bail!(
            "equivalence cannot be decided over {}; is_bisimilar(), or minimize(), gives a sufficient condition",
            left.weightset().name()
        )
    };
    let opposite = left_weight(&minus_one, &prepared(right, control)?, Method::General, control)?;
    let difference = disjoint_union(&prepared(left, control)?, &opposite, control)?;
    // What the two have in common cancels, at far less cost than by linear algebra.
    let (merged, _) = min_quotient(&difference, Algorithm::Auto, false, control)?;
    Ok(trim(&merged, false, control)?.0)
}

fn separate_languages(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Option<Label>> {
    control.stage("comparing", "subsets");
    let both = disjoint_union(left, right, control)?;
    let mut subsets = Subsets::new(&both);
    let (mine, theirs): (Vec<u32>, Vec<u32>) = both
        .initial()
        .iter()
        .map(|entry| entry.0)
        .partition(|&state| (state as usize) < left.state_count());
    let nowhere = subsets.sets.intern(&[])?;
    let mut pairs = vec![[subsets.sets.intern(&mine)?, subsets.sets.intern(&theirs)?]];
    let (mut tree, mut merged, mut successors) =
        (vec![(NONE, LabelId(0))], UnionFind::<u32>::new_empty(), Vec::new());
    let (mut node, budget) = (0, 1024 + 2 * both.state_count());
    while let Some(&pair) = pairs.get(node as usize) {
        if subsets.is_final(pair[0]) != subsets.is_final(pair[1]) {
            return Ok(Some(spell(&tree, node, both.labels())));
        }
        if subsets.sets.lists.len() > budget {
            let mine = excluded_word(left, right, control)?;
            return Ok(mine.into_iter().chain(excluded_word(right, left, control)?).min());
        }
        while merged.len() < subsets.sets.lists.len() {
            merged.new_set();
        }
        if merged.union(pair[0], pair[1]) {
            let mut next = BTreeMap::new();
            for (side, set) in pair.into_iter().enumerate() {
                subsets.successors(set, &mut successors, control)?;
                successors.iter().for_each(|&(label, target)| {
                    next.entry(label).or_insert([nowhere; 2])[side] = target
                });
            }
            tree.extend(next.keys().map(|&label| (node, label)));
            pairs.extend(next.into_values());
        }
        node += 1;
    }
    Ok(None)
}
