//! The first words of a transducer, by the length of their longest tape.
//!
//! Prefixes are taken by the least length that they can end with. Of those with the same state
//! and lengths, only as many as there are words to find can start one of the first.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::prefix_tree::Prefix;
use crate::automaton::{Automaton, LabelId, NONE, StateId};
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter, Polynomial};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight};

/// `automaton` is trim, and each of its labels has one symbol at most on each tape, and one at least.
/// `None` once the weights of `dead_ends` words have cancelled.
pub(super) fn shortest_tuples(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    dead_ends: usize,
    control: &Control,
) -> Result<Option<Polynomial<Label>>> {
    let tapes = 0..automaton.labelset().tapes.len();
    let symbols_left =
        tapes.map(|tape| symbols_to_exit(automaton, tape, control)).collect::<Result<Vec<_>>>()?;
    // Words whose weights cancel take the places of others, so more may have to be asked for.
    let mut wanted = count;
    loop {
        let mut words = first_labels(automaton, &symbols_left, wanted, longest, control)?;
        let is_all = words.len() < wanted;
        words.retain(|_, weight| !automaton.weightset().is_zero(weight));
        if is_all || words.len() >= count {
            return Ok(Some(words.into_iter().take(count).collect()));
        }
        if wanted - words.len() >= dead_ends {
            return Ok(None);
        }
        wanted = wanted.saturating_mul(2);
    }
}

/// The fewest symbols that each state has yet to read on `tape`, by a 0-1 breadth-first search.
fn symbols_to_exit(automaton: &Automaton, tape: usize, control: &Control) -> Result<Vec<u32>> {
    let incoming = automaton.incoming(control)?;
    let mut distances = vec![NONE; automaton.state_count()];
    let mut queue = VecDeque::from_iter(automaton.final_states().map(|state| (state, 0)));
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state as usize] != NONE {
            continue;
        }
        distances[state as usize] = distance;
        control.tick(4 * incoming.get(state).len())?;
        for &(source, arc) in incoming.get(state) {
            match automaton.label(automaton.arcs()[arc as usize].label).tape(tape).next() {
                Some(_) => queue.push_back((source, distance + 1)),
                None => queue.push_front((source, distance)),
            }
        }
    }
    Ok(distances)
}

/// A word with a state that it reaches. In this order, a prefix comes after all those that lead to
/// it, so its weight is complete when its turn comes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Reached<'t> {
    /// No accepted word that goes on from here is shorter.
    least_length: usize,
    symbols: usize,
    state: StateId,
    lengths: SmallVec<[u32; 2]>,
    /// The word on each tape, by the ranks of its symbols.
    words: SmallVec<[Prefix<'t>; 2]>,
}

impl<'t> Reached<'t> {
    fn new(state: StateId, words: SmallVec<[Prefix<'t>; 2]>, symbols_left: &[Vec<u32>]) -> Self {
        let lengths: SmallVec<_> = words.iter().map(|word| word.length()).collect();
        let ends =
            lengths.iter().zip(symbols_left).map(|(length, left)| length + left[state as usize]);
        Reached {
            least_length: ends.max().unwrap_or(0) as usize,
            symbols: lengths.iter().sum::<u32>() as usize,
            state,
            lengths,
            words,
        }
    }
}

/// The first `count` words that label a path, with their weights, zero included.
fn first_labels(
    automaton: &Automaton,
    symbols_left: &[Vec<u32>],
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<BTreeMap<Label, Weight>> {
    let ws = automaton.weightset();
    let tapes = 0..symbols_left.len();
    let mut symbols = Vec::from_iter(
        automaton.labels().iter().flat_map(|label| &label.0).flat_map(Letter::tapes),
    );
    sort_by(&mut symbols, Ord::cmp);
    symbols.dedup();
    let rank = |symbol: &Letter| LabelId(symbols.partition_point(|other| *other < symbol) as u32);
    let tree = RefCell::default();
    #[expect(
        clippy::mutable_key_type,
        reason = "the tree only grows, which keeps the order of prefixes"
    )]
    let mut pending = BTreeMap::new();
    for (state, weight) in automaton.initial() {
        pending.insert(
            Reached::new(*state, smallvec![Prefix::empty(&tree); tapes.len()], symbols_left),
            weight.clone(),
        );
    }
    let mut words = BTreeMap::new();
    let mut visits = FxHashMap::default();
    let mut current_length = 0;
    let mut shorter_words = 0;
    let mut letters_listed = 0;
    while let Some((Reached { least_length, state, lengths, words: read, .. }, weight)) =
        pending.pop_first()
    {
        if least_length > current_length {
            current_length = least_length;
            shorter_words = words.len();
            visits.clear();
        }
        if least_length > longest || shorter_words >= count {
            break;
        }
        let visit_count = visits.entry((state, lengths)).or_insert(0usize);
        *visit_count += 1;
        if *visit_count > count {
            continue;
        }
        ws.check(&weight, &control.limits)?;
        for arc in automaton.out(state) {
            control.tick(64 + ws.cost(&weight))?;
            let label = automaton.label(arc.label);
            let further =
                tapes.clone().map(|tape| label.tape(tape).map(rank).fold(read[tape], Prefix::then));
            let next = Reached::new(arc.target, further.collect(), symbols_left);
            let sum = pending.entry(next).or_insert_with(|| ws.zero());
            ws.add_product(sum, &weight, automaton.weight(arc.weight));
        }
        control.check(Limit::ExpressionSize, letters_listed + 4 * pending.len())?;
        if automaton.is_final(state) {
            let spell = |word: &Prefix| {
                word.labels().iter().map(|rank| symbols[rank.index()].clone()).collect()
            };
            let word = Label::from_tapes(read.iter().map(spell).collect());
            control.tick(16 * word.len())?;
            letters_listed += 1 + word.len();
            let sum = words.entry(word).or_insert_with(|| ws.zero());
            ws.add_product(sum, &weight, automaton.final_weight(state));
        }
    }
    Ok(words.into_iter().take(count).collect())
}
