//! The weights of words. Cost: the transitions that the word's prefixes can take.

use std::collections::BTreeMap;

use crate::algorithms::transform::with_letters;
use crate::automaton::{Automaton, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::Semiring;

/// Up to this many terms, a product is summed in a map: no array as long as the automaton.
const FEW_TERMS: usize = 32;

struct Reader<'a, S: Semiring> {
    automaton: &'a Automaton<S>,
    multiplier: Option<Multiplier<'a, S>>,
    control: &'a Control,
}

impl<S: Semiring> Reader<'_, S> {
    fn read(&mut self, word: &Label) -> Result<Vector<S::Weight>> {
        let (automaton, ws) = (self.automaton, self.automaton.weightset());
        let mut vector = automaton.initial().to_vec();
        for letter in &word.0 {
            let Some(label) = automaton.find_label(&letter.clone().into()) else {
                return Ok(Vec::new());
            };
            let terms = || {
                vector.iter().flat_map(|(state, factor)| {
                    automaton.out_by(*state, label).iter().map(move |arc| (factor, arc))
                })
            };
            if self.multiplier.is_some() || terms().nth(FEW_TERMS).is_some() {
                vector = self
                    .multiplier
                    .get_or_insert_with(|| Multiplier::new(automaton, self.control))
                    .by_label(&vector, label)?;
                continue;
            }
            let mut sums = BTreeMap::new();
            for (factor, arc) in terms() {
                self.control.tick(4 * ws.cost(factor))?;
                ws.check(factor, &self.control.limits)?;
                ws.add_product(
                    sums.entry(arc.target).or_insert_with(|| ws.zero()),
                    factor,
                    &arc.weight,
                );
            }
            vector = sums.into_iter().filter(|(_, sum)| !ws.is_zero(sum)).collect();
        }
        Ok(vector)
    }
}

/// `finish` applied to the vector that each word reaches, on all threads.
fn read_all<S: Semiring, T: Send>(
    automaton: &Automaton<S>,
    words: &[Label],
    control: &Control,
    finish: impl Fn(Vector<S::Weight>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let read_chunk = |reader: &mut Reader<S>, chunk: &[Label]| {
        chunk.iter().map(|word| finish(reader.read(word)?)).collect::<Result<Vec<T>>>()
    };
    let chunks = words.chunks((words.len() / 16).clamp(1, 256));
    Ok(control
        .map_with(chunks, || Reader { automaton, multiplier: None, control }, read_chunk)?
        .into_iter()
        .flatten()
        .collect())
}

pub fn evaluate<S: Semiring>(
    automaton: &Automaton<S>,
    words: &[Label],
    control: &Control,
) -> Result<Vec<S::Weight>> {
    let automaton = &with_letters(automaton, control)?;
    read_all(automaton, words, control, |vector| {
        let weight = automaton.output(&vector);
        automaton.weightset().check(&weight, &control.limits).map(|()| weight)
    })
}

/// The weight of each prefix followed by each suffix, row by row.
pub fn hankel<S: Semiring>(
    automaton: &Automaton<S>,
    prefixes: &[Label],
    suffixes: &[Label],
    control: &Control,
) -> Result<Vec<S::Weight>> {
    control.check(Limit::MatrixEntries, prefixes.len().saturating_mul(suffixes.len()))?;
    let (automaton, ws) = (&with_letters(automaton, control)?, automaton.weightset());
    let mirrored: Vec<Label> = suffixes.iter().map(Label::reversed).collect();
    let columns = read_all(&automaton.transpose(control)?, &mirrored, control, Ok)?;
    let rows = read_all(automaton, prefixes, control, |row| {
        let entry = |column: &Vector<S::Weight>| {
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
