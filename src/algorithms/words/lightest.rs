//! The words of least weight, by a best-first search on paths that knows the best future of each
//! state. Over tropical weights, a state is expanded at most once for each word asked for.

use std::cell::RefCell;
use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{shortest, weight_by_positions};
use crate::algorithms::determinize::ambiguous_word;
use crate::algorithms::distance::{Future, best_futures, only_grows, symbol_count};
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::rewrite::{letterize, realtime};
use crate::algorithms::search::{Operand, spell};
use crate::automaton::{Automaton, LabelId, NONE, StateId};
use crate::collections::{Interner, ListInterner, sort_by};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter, Polynomial};
use crate::limits::Limit;
use crate::number::Number;
use crate::weight::{Addition, Semiring, Structure, Weight};
use crate::{failure, refuse};

/// Whether the weights are numbers in their usual order, and sums add them up.
pub fn has_usual_order(automaton: &Automaton) -> bool {
    let ws = automaton.weightset();
    matches!(ws.facts().structure, Structure::Integers | Structure::Rationals | Structure::Floating)
        && !matches!(ws.to_number(&ws.one()), Number::Complex(_))
}

/// Ties go to the words with the fewest letters, then in alphabetical order.
pub fn lightest(
    automaton: &Automaton,
    count: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let ws = automaton.weightset();
    if ws.is_boolean() {
        return shortest(automaton, count, usize::MAX, control);
    }
    let automaton = letterize(automaton, control)?;
    // The answer often lies near the start, where it is found before the futures could be.
    if ws.is_tropical() && only_grows(&automaton) {
        let search = Search::new(&automaton, None, control);
        if let Some(words) = search.best_words(count, automaton.arcs().len() / 128)? {
            return Ok(words);
        }
        let futures = best_futures(&automaton, control)?;
        let search = Search::new(&automaton, futures.as_deref(), control);
        return Ok(search.best_words(count, usize::MAX)?.unwrap_or_default());
    }
    let (mut automaton, _) = trim(&automaton, false, control)?;
    let is_log = ws.addition() == Addition::Exponential;
    if !ws.is_tropical() {
        if !is_log && !has_usual_order(&automaton) {
            refuse!(
                "lightest needs weights that are ordered (tropical, log, z, q or r), not {}",
                ws.name()
            );
        }
        automaton = trim(&realtime(&automaton, control)?, false, control)?.0;
    }
    // The search needs that no word is lighter than its lightest path.
    let is_bounded = match () {
        () if is_log => {
            automaton.labelset().is_in_step() && ambiguous_word(&automaton, control)?.is_none()
        }
        () => automaton.weights().all(|weight| ws.absolute(weight) == *weight),
    };
    if !is_bounded {
        if !is_acyclic(&automaton, &[], control)? {
            let cause =
                if is_log { "an unambiguous automaton" } else { "weights that are not negative" };
            refuse!("over {}, lightest needs {cause}, or finitely many words", ws.name());
        }
        let mut words = Vec::from_iter(shortest(&automaton, usize::MAX, usize::MAX, control)?.0);
        sort_by(&mut words, |a, b| a.1.cmp(&b.1));
        return Ok(words.into_iter().take(count).collect());
    }
    let Some(futures) = best_futures(&automaton, control)? else {
        return Err(failure!(
            NoStar,
            "there is no lightest word: a cycle improves the weight at every turn, so its star has no value"
        ));
    };
    let search = Search::new(&automaton, Some(&futures), control);
    Ok(search.best_words(count, usize::MAX)?.unwrap_or_default())
}

/// The sequences of labels met, as a tree.
#[derive(Default)]
struct Prefixes {
    steps: Interner<(u32, LabelId)>,
    depths: Vec<u32>,
}

/// A node of that tree, in alphabetical order.
#[derive(Clone, Copy)]
struct Prefix<'t>(u32, &'t RefCell<Prefixes>);

impl Prefix<'_> {
    fn then(self, label: LabelId) -> Self {
        let tree = &mut *self.1.borrow_mut();
        let (node, depth) = (
            tree.steps.intern((self.0, label)),
            tree.depths.get(self.0 as usize).map_or(0, |d| d + 1),
        );
        tree.depths.extend((node as usize == tree.depths.len()).then_some(depth));
        Prefix(node, self.1)
    }
}

impl Ord for Prefix<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let tree = self.1.borrow();
        let (mut mine, mut theirs) = (self.0 as usize, other.0 as usize);
        let mut order = tree.depths[mine].cmp(&tree.depths[theirs]);
        while mine != theirs {
            let (a, b, deeper) = (
                tree.steps.values()[mine],
                tree.steps.values()[theirs],
                tree.depths[mine].cmp(&tree.depths[theirs]),
            );
            if deeper.is_eq() && a.1 != b.1 {
                order = a.1.cmp(&b.1);
            }
            mine = if deeper.is_ge() { a.0 as usize } else { mine };
            theirs = if deeper.is_le() { b.0 as usize } else { theirs };
        }
        order
    }
}

impl PartialOrd for Prefix<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Prefix<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Prefix<'_> {}

/// A path. Its first fields are those of its best ending; the state [`NONE`] is the exit.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Path<'t> {
    bound: (Weight, u32),
    prefix: Prefix<'t>,
    state: StateId,
    spent: (Weight, u32),
    /// The number of the word before the last label, and that label if it is not empty.
    word: (u32, Option<LabelId>),
}

struct Search<'a> {
    automaton: &'a Automaton,
    futures: Option<&'a [Future]>,
    /// A word is a list with one node for each tape, in a tree of symbols.
    words: ListInterner<u32>,
    symbols: Interner<(u32, &'a Letter)>,
    control: &'a Control,
}

impl<'a> Search<'a> {
    fn new(automaton: &'a Automaton, futures: Option<&'a [Future]>, control: &'a Control) -> Self {
        Search {
            automaton,
            futures,
            words: ListInterner::default(),
            symbols: Interner::default(),
            control,
        }
    }

    fn bound(&self, state: StateId, (weight, length): &(Weight, u32)) -> (Weight, u32) {
        match self.futures.and_then(|futures| futures.get(state as usize)?.as_ref()) {
            Some((future, rest)) => {
                (self.automaton.weightset().mul(weight, future), length.saturating_add(*rest))
            }
            None => (weight.clone(), *length),
        }
    }

    fn word(&mut self, (before, label): (u32, Option<LabelId>)) -> Result<u32> {
        let Some(label) = label.map(|label| self.automaton.label(label)) else { return Ok(before) };
        let extended = |(tape, &node)| {
            label.tape(tape).fold(node, |node, symbol| self.symbols.intern((node, symbol)))
        };
        let nodes = Vec::from_iter(self.words.lists.get(before).iter().enumerate().map(extended));
        self.words.intern(&nodes)
    }

    /// `None` once more than `budget` paths have been tried.
    fn best_words(mut self, count: usize, budget: usize) -> Result<Option<Polynomial<Label>>> {
        let (automaton, ws, control) = (self.automaton, self.automaton.weightset(), self.control);
        // Where paths add up, a word's best path only bounds its weight.
        let adds_up = has_usual_order(automaton).then(|| Operand::Whole(automaton.clone()));
        let (tree, word) = (
            RefCell::default(),
            (self.words.intern(&vec![NONE; automaton.labelset().tapes.len()])?, None),
        );
        let (root, lengths) = (
            Prefix(NONE, &tree).then(LabelId(0)),
            Vec::from_iter(automaton.labels().iter().map(symbol_count)),
        );
        let mut queue = BinaryHeap::from_iter(automaton.initial().iter().map(|(state, weight)| {
            let spent = (weight.clone(), 0);
            Reverse(Path {
                bound: self.bound(*state, &spent),
                prefix: root,
                state: *state,
                spent,
                word,
            })
        }));
        let (mut seen, mut visits) = (FxHashSet::default(), FxHashMap::default());
        let (mut found, mut tried) = (BTreeSet::new(), 0);
        while let Some(Reverse(path)) = queue.pop().filter(|_| count > 0) {
            let Path { bound, prefix, state, spent: (spent, length), .. } = path;
            ws.check(&bound.0, &control.limits)?;
            control.check(Limit::ExpressionSize, tried)?;
            control.tick(32 + length as usize + ws.cost(&spent))?;
            if tried > budget {
                return Ok(None);
            }
            if self
                .futures
                .and_then(|futures| futures.get(state as usize))
                .is_some_and(Option::is_none)
            {
                continue;
            }
            let visited = visits.entry(state).or_insert(0);
            if *visited >= count && adds_up.is_none() {
                continue;
            }
            let word = self.word(path.word)?;
            if !seen.insert((word, state)) {
                continue;
            }
            *visited += 1;
            if state == NONE {
                let word = spell(tree.borrow().steps.values(), prefix.0, automaton.labels());
                let weight = adds_up
                    .as_ref()
                    .map_or(Ok(spent), |whole| weight_by_positions(whole, &word, control))?;
                tried += if adds_up.is_some() { 16 * word.len() } else { 0 };
                found.insert((weight, length, word.clone()));
                if found.len() > count {
                    found.pop_last();
                }
                if found.len() == count
                    && (adds_up.is_none() || found.last() <= Some(&(bound.0, length, word)))
                {
                    break;
                }
                continue;
            }
            let exit = automaton.is_final(state).then(|| (NONE, automaton.final_id(state), None));
            let label = |label: LabelId| Some(label).filter(|label| lengths[label.index()] > 0);
            for (target, weight, label) in automaton
                .out(state)
                .iter()
                .map(|arc| (arc.target, arc.weight, label(arc.label)))
                .chain(exit)
            {
                let spent = (
                    ws.mul(&spent, automaton.weight(weight)),
                    length + label.map_or(0, |label| lengths[label.index()]),
                );
                let prefix = label.map_or(prefix, |label| prefix.then(label));
                queue.push(Reverse(Path {
                    bound: self.bound(target, &spent),
                    prefix,
                    state: target,
                    spent,
                    word: (word, label),
                }));
                tried += 1;
            }
        }
        Ok(Some(found.into_iter().map(|(weight, _, word)| (word, weight)).collect()))
    }
}
