//! The weights of words. Cost: the transitions that the word's prefixes can take.

use super::weight_by_positions;
use crate::algorithms::rewrite::with_letters;
use crate::algorithms::search::Operand;
use crate::automaton::{Automaton, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Value, Weight};
use crate::{refuse, specialised};

/// Up to this many terms, a product is summed in a list: no array as long as the automaton.
const FEW_TERMS: usize = 32;

/// The longest prefix that a word hands on to the next.
const MOST_SHARED: usize = 32;

/// Gives the vector that a word reaches, and keeps those of its first few prefixes for the next.
type Reader<'a> = Box<dyn FnMut(&Label, usize) -> Result<Vector<Weight>> + 'a>;

fn reader<'a, S: Semiring>(automaton: Typed<'a, S>, control: &'a Control) -> Reader<'a> {
    let (ws, mut multiplier) = (automaton.ws, None::<Multiplier<S>>);
    let mut prefixes: Vec<Vector<S::Weight>> = Vec::new();
    Box::new(move |word, shared| {
        let known = prefixes.len();
        let mut vector = prefixes.last().cloned().unwrap_or_else(|| automaton.initial());
        let mut sums = Vector::new();
        prefixes.truncate(shared);
        for (letter, length) in word.0.iter().zip(0..).skip(known) {
            if known < length && length <= shared {
                prefixes.push(vector.clone());
            }
            let Some(label) = automaton.find_label(&letter.clone().into()) else {
                return Ok(Vec::new());
            };
            let row = |state| automaton.automaton.out_by(state, label);
            if multiplier.is_some()
                || vector.iter().map(|entry| row(entry.0).len()).sum::<usize>() > FEW_TERMS
            {
                let multiplier =
                    multiplier.get_or_insert_with(|| Multiplier::new(automaton, control));
                vector = multiplier.by_label(&vector, label)?;
                continue;
            }
            for (state, factor) in vector.drain(..) {
                control.tick(4 * ws.cost(&factor))?;
                ws.check(&factor, &control.limits)?;
                for arc in row(state) {
                    let place = sums.partition_point(|entry| entry.0 < arc.target);
                    if sums.get(place).is_none_or(|entry| entry.0 != arc.target) {
                        sums.insert(place, (arc.target, ws.zero()));
                    }
                    ws.add_product(&mut sums[place].1, &factor, automaton.weight(arc.weight));
                }
            }
            sums.retain(|(_, sum)| !ws.is_zero(sum));
            std::mem::swap(&mut vector, &mut sums);
        }
        Ok(vector.into_iter().map(|(state, weight)| (state, weight.wrap())).collect())
    })
}

/// `finish` applied to the vector that each word reaches, on all threads.
fn read_all<T: Send>(
    automaton: &Automaton,
    words: &[Label],
    control: &Control,
    finish: impl Fn(Vector<Weight>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let new_reader = || specialised!(evaluation: automaton, control, |view| reader(view, control));
    let read_chunk = |read: &mut Reader, chunk: &[Label]| {
        let shared = |pair: &[Label]| {
            pair[0].0.iter().zip(&pair[1].0).take(MOST_SHARED).take_while(|(a, b)| a == b).count()
        };
        let lengths = chunk.windows(2).map(shared).chain([0]);
        chunk
            .iter()
            .zip(lengths)
            .map(|(word, shared)| finish(read(word, shared)?))
            .collect::<Result<Vec<T>>>()
    };
    let chunks = words.chunks((words.len() / 16).clamp(1, 256));
    Ok(control.map_with(chunks, new_reader, read_chunk)?.into_iter().flatten().collect())
}

pub fn evaluate(automaton: &Automaton, words: &[Label], control: &Control) -> Result<Vec<Weight>> {
    if automaton.labelset().tapes.iter().any(|tape| tape.formulas.is_some()) {
        refuse!("evaluate needs labels that are words, not expressions");
    }
    if !automaton.labelset().is_in_step() {
        let operand = Operand::Whole(automaton.clone());
        return control.map(words, |word| weight_by_positions(&operand, word, control));
    }
    let automaton = &with_letters(automaton, control)?;
    read_all(automaton, words, control, |vector| {
        let weight = automaton.output(&vector);
        automaton.weightset().check(&weight, &control.limits).map(|()| weight)
    })
}

/// The weight of each prefix followed by each suffix, row by row.
pub fn hankel(
    automaton: &Automaton,
    prefixes: &[Label],
    suffixes: &[Label],
    control: &Control,
) -> Result<Vec<Weight>> {
    automaton.labelset().require_in_step("a Hankel matrix")?;
    control.check(Limit::MatrixEntries, prefixes.len().saturating_mul(suffixes.len()))?;
    let (automaton, ws) = (&with_letters(automaton, control)?, automaton.weightset());
    let mirrored: Vec<Label> = suffixes.iter().map(Label::reversed).collect();
    let unmirrored =
        |column: Vector<Weight>| Ok(Vec::from_iter(column.iter().map(|(q, w)| (*q, ws.mirror(w)))));
    let columns = read_all(&automaton.transpose(control)?, &mirrored, control, unmirrored)?;
    let rows = read_all(automaton, prefixes, control, |row| {
        let entry = |column: &Vector<Weight>| {
            let mut sum = ws.zero();
            for (state, right) in column {
                if let Ok(place) = row.binary_search_by_key(state, |entry| entry.0) {
                    ws.add_product(&mut sum, &row[place].1, right);
                }
            }
            control.tick(column.len() * ws.cost(&sum))?;
            ws.check(&sum, &control.limits).map(|()| sum)
        };
        columns.iter().map(entry).collect::<Result<Vec<_>>>()
    })?;
    Ok(rows.into_iter().flatten().collect())
}
