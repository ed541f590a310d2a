//! The lightest words, by a best-first search on paths (Mohri and Riley, "An efficient algorithm for
//! the n-best-strings problem", 2002).
//!
//! A path is ranked by its lightest ending, which the distances to the exit give exactly. So paths
//! reach the exit in order, and no word is lighter than its first path. Where a sum is the lighter
//! of its terms, a state is expanded at most once for each word asked for.
//! Cost: O(k m log(k m)) for k words there, after the distances; elsewhere it may be exponential.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::likeliest::likeliest_words;
use super::prefix_tree::Prefix;
use super::{shortest, weight_by_positions};
use crate::algorithms::determinize::ambiguous_word;
use crate::algorithms::distance::{
    Distance, Distances, Ranked, letter_counts, lightest_to_exit, never_lightens, require_order,
};
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::rewrite::{letterize, trim_realtime};
use crate::algorithms::search::{Operand, spell};
use crate::automaton::{Automaton, LabelId, NONE, StateId};
use crate::collections::{Interner, ListInterner, Queue, sort_by};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::{Label, Letter, Polynomial};
use crate::limits::Limit;
use crate::weight::{OrderedSum, Semiring};
use crate::{failure, refuse};

/// The search without distances may try one path for this many transitions. Failing then costs a few
/// percent of what computing the distances does. It changes only speed.
const TRANSITIONS_PER_NEAR_PATH: usize = 128;

/// The state of a path that has taken its final weight.
const EXIT: StateId = NONE;

/// The `count` lightest words. Ties go to the fewest letters, then to the alphabetical order.
pub fn lightest(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    if automaton.labelset().tapes.len() > 1 {
        automaton.require_named_letters("lightest")?;
    }
    let ws = automaton.weightset();
    if ws.is_boolean() {
        // All words tie. The search here goes through empty transitions, which `shortest` removes first.
        if automaton.labelset().tapes.len() == 1 && automaton.label_use().has_empty {
            return guided_search(&letterize(automaton, control)?, count, control);
        }
        return shortest(automaton, count, usize::MAX, control);
    }
    let sum = require_order(ws, "lightest")?.sum;
    let automaton = letterize(automaton, control)?;
    if sum == OrderedSum::IsLighterTerm {
        if !never_lightens(&automaton) {
            return guided_search(&trim(&automaton, control)?, count, control);
        }
        // The answer often lies near the start, where it is found before the distances could be.
        if control.takes(FastPath::NearLightest) {
            let budget = automaton.arcs().len() / TRANSITIONS_PER_NEAR_PATH;
            if let Some(words) = WordSearch::new(&automaton, None, control).run(count, budget)? {
                return Ok(words);
            }
        }
        return guided_search(&automaton, count, control);
    }

    let automaton = trim_realtime(&trim(&automaton, control)?, control)?;
    let (is_bounded_by_paths, condition) = if sum == OrderedSum::IsLighter {
        let is_unambiguous =
            automaton.labelset().is_in_step() && ambiguous_word(&automaton, control)?.is_none();
        (is_unambiguous, "an unambiguous automaton")
    } else {
        (automaton.is_nonnegative(), "weights that are not negative")
    };
    if is_bounded_by_paths {
        return guided_search(&automaton, count, control);
    }
    if !is_acyclic(&automaton, control)? {
        refuse!("over {}, lightest needs {condition}, or finitely many words", ws.name());
    }
    if sum == OrderedSum::IsLighter && automaton.labelset().is_in_step() {
        return likeliest_words(&automaton, count, control);
    }
    let mut words = Vec::from_iter(shortest(&automaton, usize::MAX, usize::MAX, control)?.0);
    sort_by(&mut words, |(_, a), (_, b)| ws.compare(a, b));
    Ok(words.into_iter().take(count).collect())
}

fn guided_search(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let Some(distances) = lightest_to_exit(automaton, control)? else {
        return Err(failure!(
            NoStar,
            "there is no lightest word: a cycle improves the weight at every turn, so its star has no value"
        ));
    };
    let words = WordSearch::new(automaton, Some(&distances), control).run(count, usize::MAX)?;
    Ok(words.unwrap_or_default())
}

/// A path in the queue. The order of the fields is that of the search.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Path<'a> {
    /// The distance of this path with its lightest ending.
    bound: Ranked<'a>,
    labels: Prefix<'a>,
    state: StateId,
    spent: Ranked<'a>,
    /// The number of its word without the last label. The whole word gets one only if it is popped.
    earlier_word: u32,
    last_label: Option<LabelId>,
}

struct WordSearch<'a> {
    automaton: &'a Automaton,
    /// Without them, a path is ranked by what it has spent.
    to_exit: Option<&'a Distances>,
    letter_counts: Vec<u32>,
    /// Several sequences of labels may spell one word on several tapes. So a word is numbered as a
    /// list with one node for each tape, in a tree of `symbols`.
    words: ListInterner<u32>,
    symbols: Interner<(u32, &'a Letter)>,
    control: &'a Control,
}

impl<'a> WordSearch<'a> {
    fn new(automaton: &'a Automaton, to_exit: Option<&'a Distances>, control: &'a Control) -> Self {
        WordSearch {
            automaton,
            to_exit,
            letter_counts: letter_counts(automaton),
            words: ListInterner::default(),
            symbols: Interner::default(),
            control,
        }
    }

    /// The path that has `spent` this much to reach `state`, unless it is known to lead nowhere.
    fn path(
        &self,
        labels: Prefix<'a>,
        state: StateId,
        spent: Distance,
        earlier_word: u32,
        last_label: Option<LabelId>,
    ) -> Option<Path<'a>> {
        let ws = self.automaton.weightset();
        let bound = match self.to_exit.and_then(|distances| distances.get(state as usize)) {
            Some(Some(rest)) => spent.then(ws, &rest.weight, rest.letters),
            Some(None) => return None,
            None => spent.clone(),
        };
        let bound = Ranked { ws, distance: bound };
        let spent = Ranked { ws, distance: spent };
        Some(Path { bound, labels, state, spent, earlier_word, last_label })
    }

    /// The number of the word that `path` spells.
    fn word_of(&mut self, path: &Path) -> Result<u32> {
        let Some(label) = path.last_label else { return Ok(path.earlier_word) };
        let mut nodes = self.words.lists.get(path.earlier_word).to_vec();
        for (tape, node) in nodes.iter_mut().enumerate() {
            for symbol in self.automaton.label(label).tape(tape) {
                *node = self.symbols.intern((*node, symbol));
            }
        }
        self.words.intern(&nodes)
    }

    /// Queues the paths that are one step longer than `path`, which spells `word`. Returns how many
    /// steps there are.
    fn extend(&self, path: &Path<'a>, word: u32, queue: &mut Queue<Path<'a>>) -> usize {
        let automaton = self.automaton;
        let ws = automaton.weightset();
        let spent = &path.spent.distance;
        let arcs = automaton.out(path.state);
        // From the last label down, so that the paths that tie go on the stack of the queue.
        for arc in arcs.iter().rev() {
            let letters = self.letter_counts[arc.label.index()];
            let label = (letters > 0).then_some(arc.label);
            let labels = label.map_or(path.labels, |label| path.labels.then(label));
            let spent = spent.then(ws, automaton.weight(arc.weight), letters);
            queue.extend(self.path(labels, arc.target, spent, word, label));
        }
        let is_final = automaton.is_final(path.state);
        if is_final {
            let spent = spent.then(ws, automaton.final_weight(path.state), 0);
            queue.extend(self.path(path.labels, EXIT, spent, word, None));
        }
        arcs.len() + usize::from(is_final)
    }

    /// The `count` lightest words, or `None` once more than `budget` paths have been tried.
    fn run(self, count: usize, budget: usize) -> Result<Option<Polynomial<Label>>> {
        let tree = RefCell::default();
        self.run_from(Prefix::empty(&tree), count, budget)
    }

    fn run_from(
        mut self,
        root: Prefix<'a>,
        count: usize,
        budget: usize,
    ) -> Result<Option<Polynomial<Label>>> {
        let WordSearch { automaton, control, .. } = self;
        let ws = automaton.weightset();
        // Where paths add up, a word's lightest path only bounds its weight.
        let paths_add_up = ws.facts().ordered_sum() == Some(OrderedSum::IsHeavier);
        let operand = Operand::Whole(automaton.clone());
        let empty_word = self.words.intern(&vec![NONE; automaton.labelset().tapes.len()])?;
        let mut queue = Queue::default();
        for (state, weight) in automaton.initial() {
            queue.extend(self.path(root, *state, Distance::of(weight.clone()), empty_word, None));
        }
        let mut seen = FxHashSet::default();
        let mut visits = FxHashMap::default();
        let mut found = BTreeSet::new();
        let mut tried = 0;
        while count > 0
            && let Some(path) = queue.pop()
        {
            ws.check(&path.bound.distance.weight, &control.limits)?;
            control.check(Limit::ExpressionSize, tried)?;
            control.tick(64 + ws.cost(&path.spent.distance.weight))?;
            if tried > budget {
                return Ok(None);
            }
            let visit_count = visits.entry(path.state).or_insert(0);
            if *visit_count >= count && !paths_add_up {
                continue;
            }
            let word = self.word_of(&path)?;
            if !seen.insert((word, path.state)) {
                continue;
            }
            *visit_count += 1;
            if path.state != EXIT {
                tried += self.extend(&path, word, &mut queue);
                continue;
            }

            let word = spell(&path.labels.labels(), automaton.labels());
            control.tick(word.len())?;
            let mut rank = path.spent;
            if paths_add_up {
                rank.distance.weight = weight_by_positions(&operand, &word, control)?;
                tried += 16 * word.len();
            }
            found.insert((rank, word.clone()));
            if found.len() > count {
                found.pop_last();
            }
            // Every word still to come ranks after this path.
            if found.len() == count && (!paths_add_up || found.last() <= Some(&(path.bound, word)))
            {
                break;
            }
        }
        Ok(Some(found.into_iter().map(|(rank, word)| (word, rank.distance.weight)).collect()))
    }
}
