//! The first words of a transducer, by the length of their longest tape.
//!
//! Prefixes are taken by the least length that they can end with. Of those with the same state
//! and lengths, only as many as there are words to find can start one of the first.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, NONE, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Polynomial};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight};

/// `automaton` is trim, and each of its labels has one symbol at most on each tape, and one at least.
pub fn shortest_tuples(
    automaton: &Automaton,
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<Polynomial<Label>> {
    let tapes = 0..automaton.labelset().tapes.len();
    let distances =
        tapes.map(|tape| distances(automaton, tape, control)).collect::<Result<Vec<_>>>()?;
    // Words whose weights cancel take the places of others.
    let mut wanted = count;
    loop {
        let mut words = first_paths(automaton, &distances, wanted, longest, control)?;
        let is_all = words.len() < wanted;
        words.retain(|_, weight| !automaton.weightset().is_zero(weight));
        if is_all || words.len() >= count {
            return Ok(words.into_iter().take(count).collect());
        }
        wanted = wanted.saturating_mul(2);
    }
}

/// The fewest symbols that each state has yet to read on `tape`.
fn distances(automaton: &Automaton, tape: usize, control: &Control) -> Result<Vec<u32>> {
    let (incoming, mut distances) =
        (automaton.incoming(control)?, vec![NONE; automaton.state_count()]);
    let mut queue = VecDeque::from_iter(automaton.final_states().map(|state| (state, 0)));
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state as usize] == NONE {
            distances[state as usize] = distance;
            control.tick(4 * incoming.get(state).len())?;
            for &(source, arc) in incoming.get(state) {
                match automaton.label(automaton.arcs()[arc as usize].label).tape(tape).next() {
                    Some(_) => queue.push_back((source, distance + 1)),
                    None => queue.push_front((source, distance)),
                }
            }
        }
    }
    Ok(distances)
}

/// The first `count` words that label a path, with their weights, zero included.
fn first_paths(
    automaton: &Automaton,
    distances: &[Vec<u32>],
    count: usize,
    longest: usize,
    control: &Control,
) -> Result<BTreeMap<Label, Weight>> {
    let (ws, lengths) = (automaton.weightset(), |word: &Label| {
        Vec::from_iter((0..distances.len()).map(|tape| word.tape(tape).count()))
    });
    // A prefix comes after all those that lead to it, so its weight is whole by then.
    let key = |state: StateId, word: Label| {
        let lengths = lengths(&word);
        let ends = lengths
            .iter()
            .zip(distances)
            .map(|(length, rests)| length + rests[state as usize] as usize);
        (ends.max().unwrap_or(0), lengths.iter().sum::<usize>(), state, word)
    };
    let starts = automaton
        .initial()
        .iter()
        .map(|(state, weight)| (key(*state, Label::empty()), weight.clone()));
    let (mut pending, mut words) = (BTreeMap::new(), BTreeMap::<Label, Weight>::new());
    pending.extend(starts);
    let (mut visits, mut level, mut complete, mut symbols) = (FxHashMap::default(), 0, 0, 0);
    while let Some(((length, _, state, word), weight)) = pending.pop_first() {
        if length > level {
            (level, complete) = (length, words.len());
            visits.clear();
        }
        if length > longest || complete >= count {
            break;
        }
        let visited = visits.entry((state, lengths(&word))).or_insert(0usize);
        *visited += 1;
        if *visited > count {
            continue;
        }
        ws.check(&weight, &control.limits)?;
        for arc in automaton.out(state) {
            control.tick(16 * (1 + word.len()) + ws.cost(&weight))?;
            let sum = pending
                .entry(key(arc.target, word.concat(automaton.label(arc.label))))
                .or_insert_with(|| ws.zero());
            ws.add_product(sum, &weight, automaton.weight(arc.weight));
        }
        control.check(
            Limit::ExpressionSize,
            symbols + pending.len().saturating_mul(1 + word.len()) / 4,
        )?;
        if automaton.is_final(state) {
            symbols += 1 + word.len();
            ws.add_product(
                words.entry(word).or_insert_with(|| ws.zero()),
                &weight,
                automaton.final_weight(state),
            );
        }
    }
    Ok(words.into_iter().take(count).collect())
}
