//! Equivalence of languages, by merging subsets (Hopcroft and Karp, "A linear algorithm for testing
//! equivalence of finite automata", 1971).
//!
//! A word leads each automaton to a set of states, and the two sets must be equivalent. A
//! union-find holds the sets that are assumed so, and a pair that follows from them is skipped.
//! Cost: nearly linear in the subsets met. Where those are many, antichains take over.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::antichains::Search;
use super::inclusion::excluded_word;
use crate::algorithms::combine::disjoint_union;
use crate::algorithms::determinize::Subsets;
use crate::algorithms::search::spell;
use crate::automaton::Automaton;
use crate::collections::SearchTree;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::Label;

/// Antichains take over at this many subsets, plus two for each state: by then the automata are far
/// from deterministic. An estimate, which may change which of the shortest words is found.
const SPARE_SUBSETS: usize = 1024;

/// A shortest word that just one of two trim automata on letters accepts.
pub(super) fn separating_word(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Option<Label>> {
    if control.takes(FastPath::HopcroftKarp)
        && let Search::Ended(word) = merge_subsets(left, right, control)?
    {
        return Ok(word);
    }
    let only_left = excluded_word(left, right, control)?;
    let only_right = excluded_word(right, left, control)?;
    Ok(only_left.into_iter().chain(only_right).min())
}

fn merge_subsets(left: &Automaton, right: &Automaton, control: &Control) -> Result<Search> {
    control.stage("comparing", "subsets");
    let both = disjoint_union(left, right, control)?;
    let most_subsets = SPARE_SUBSETS + 2 * both.state_count();
    let mut subsets = Subsets::new(&both, control);
    let empty_set = subsets.sets.intern(&[])?;
    let (left_start, right_start) = both.initial_states().split_at(left.initial().len());
    let mut pairs = vec![[subsets.sets.intern(left_start)?, subsets.sets.intern(right_start)?]];
    let mut tree = SearchTree::default();
    let mut node = tree.push(None);
    let mut assumed_equal = UnionFind::<u32>::new_empty();
    let mut successors = Vec::new();
    while let Some(&pair) = pairs.get(node as usize) {
        if subsets.is_final(pair[0]) != subsets.is_final(pair[1]) {
            return Ok(Search::Ended(Some(spell(&tree.path_to(node), both.labels()))));
        }
        if subsets.sets.lists.len() > most_subsets {
            return Ok(Search::OverBudget);
        }
        while assumed_equal.len() < subsets.sets.lists.len() {
            assumed_equal.new_set();
        }
        if assumed_equal.union(pair[0], pair[1]) {
            let mut next_pairs = BTreeMap::new();
            for (side, set) in pair.into_iter().enumerate() {
                subsets.successors(set, &mut successors, control)?;
                for &(label, target) in &successors {
                    next_pairs.entry(label).or_insert([empty_set; 2])[side] = target;
                }
            }
            for (label, next) in next_pairs {
                tree.push(Some((node, label)));
                pairs.push(next);
            }
        }
        node += 1;
    }
    Ok(Search::Ended(None))
}
