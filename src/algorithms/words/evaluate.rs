//! The weights of words: the initial vector is multiplied by the matrix of each letter in turn, and
//! at last by the final weights. Cost: the transitions that the word's prefixes can take.

use super::weight_by_positions;
use crate::algorithms::rewrite::{with_letters, with_letters_for};
use crate::algorithms::search::Operand;
use crate::automaton::{Automaton, LabelId, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::linear::floating::Trellis;
use crate::number::{Float, Wide};
use crate::weight::{Reals, WideDoubles};
use crate::weight::{Semiring, Value, Weight};
use crate::{refuse, specialised};

/// Up to this many terms, a product is summed in a sorted list, so that a short word in a large
/// automaton allocates no array of its size. An estimate, which changes only speed.
const FEW_TERMS: usize = 32;

/// The longest prefix whose vector a word keeps for the next. It bounds memory, and changes no result.
const LONGEST_SHARED_PREFIX: usize = 32;

/// Reads words one after the other.
trait ReadWords {
    /// The vector that `word` reaches. The next word starts with its first `shared` letters.
    fn read(&mut self, word: &Label, shared: usize) -> Result<Vector<Weight>>;
}

struct Reader<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    /// Made at the first product of many terms, and used from then on.
    multiplier: Option<Multiplier<'a, S>>,
    /// The vectors of the non-empty prefixes that the next word shares with the last.
    prefixes: Vec<Vector<S::Weight>>,
    /// The room for a product of few terms.
    product: Vector<S::Weight>,
    control: &'a Control,
}

fn reader<'a, S: Semiring>(
    automaton: Typed<'a, S>,
    control: &'a Control,
) -> Box<dyn ReadWords + 'a> {
    Box::new(Reader {
        automaton,
        multiplier: None,
        prefixes: Vec::new(),
        product: Vec::new(),
        control,
    })
}

impl<S: Semiring> Reader<'_, S> {
    /// Multiplies `vector` by the matrix of `label`.
    #[inline]
    fn step(&mut self, vector: &mut Vector<S::Weight>, label: LabelId) -> Result<()> {
        let Reader { automaton, control, .. } = *self;
        let ws = automaton.ws;
        let row = |state| automaton.automaton.out_by(state, label);
        let has_few_terms = self.multiplier.is_none()
            && vector.iter().map(|(state, _)| row(*state).len()).sum::<usize>() <= FEW_TERMS;
        if !(has_few_terms && control.takes(FastPath::FewTerms)) {
            let multiplier =
                self.multiplier.get_or_insert_with(|| Multiplier::new(automaton, control));
            *vector = multiplier.by_label(vector, label)?;
            return Ok(());
        }
        let product = &mut self.product;
        for (state, factor) in vector.drain(..) {
            control.tick(4 * ws.cost(&factor))?;
            ws.check(&factor, &control.limits)?;
            for arc in row(state) {
                let place = product.partition_point(|(target, _)| *target < arc.target);
                if product.get(place).is_none_or(|(target, _)| *target != arc.target) {
                    product.insert(place, (arc.target, ws.zero()));
                }
                ws.add_product(&mut product[place].1, &factor, automaton.weight(arc.weight));
            }
        }
        product.retain(|(_, sum)| !ws.is_zero(sum));
        std::mem::swap(vector, product);
        Ok(())
    }
}

impl<S: Semiring> ReadWords for Reader<'_, S> {
    fn read(&mut self, word: &Label, shared: usize) -> Result<Vector<Weight>> {
        let known = self.prefixes.len();
        let mut vector = self.prefixes.last().cloned().unwrap_or_else(|| self.automaton.initial());
        self.prefixes.truncate(shared);
        for (length, letter) in word.0.iter().enumerate().skip(known) {
            if known < length && length <= shared {
                self.prefixes.push(vector.clone());
            }
            let Some(label) = self.automaton.find_label(&letter.clone().into()) else {
                return Ok(Vec::new());
            };
            self.step(&mut vector, label)?;
        }
        Ok(vector.into_iter().map(|(state, weight)| (state, weight.wrap())).collect())
    }
}

/// How many letters at the start of `word` are worth keeping for `next`.
fn shared_length(word: &Label, next: &Label, control: &Control) -> usize {
    let letters = word.0.iter().zip(&next.0).take(LONGEST_SHARED_PREFIX);
    let length = letters.take_while(|(a, b)| a == b).count();
    if length > 0 && control.takes(FastPath::SharedPrefixes) { length } else { 0 }
}

/// `finish` applied to the vector that each word reaches, on all threads.
fn read_all<T: Send>(
    automaton: &Automaton,
    words: &[Label],
    control: &Control,
    finish: impl Fn(Vector<Weight>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let new_reader = || specialised!(evaluation: automaton, control, |view| reader(view, control));
    let chunks = words.chunks((words.len() / 16).clamp(1, 256));
    let results = control.map_with(chunks, new_reader, |reader, chunk| {
        let mut results = Vec::with_capacity(chunk.len());
        for (index, word) in chunk.iter().enumerate() {
            let shared = chunk.get(index + 1).map_or(0, |next| shared_length(word, next, control));
            results.push(finish(reader.read(word, shared)?)?);
        }
        Ok(results)
    })?;
    Ok(results.into_iter().flatten().collect())
}

/// The labels of the letters of `word`, unless one of them has none.
pub(super) fn labels_of(automaton: &Automaton, word: &Label) -> Option<Vec<LabelId>> {
    // A long word has few distinct letters, so the last answer for each character is kept.
    let mut recent: [Option<(char, LabelId)>; 64] = [None; 64];
    let find = |letter: &Letter| automaton.find_label(&letter.clone().into());
    let label_of = |letter: &Letter| {
        let &Letter::Char(c) = letter else { return find(letter) };
        let slot = &mut recent[c as usize % 64];
        if slot.is_none_or(|(known, _)| known != c) {
            *slot = Some((c, find(letter)?));
        }
        slot.map(|(_, label)| label)
    };
    word.0.iter().map(label_of).collect()
}

/// The weight of each of the `words`. Over doubles it is right whatever happens to those of the prefixes.
pub fn evaluate(automaton: &Automaton, words: &[Label], control: &Control) -> Result<Vec<Weight>> {
    if let Some(weights) =
        automaton.within_doubles(control, || evaluate_as_it_is(automaton, words, control))?
    {
        return Ok(weights);
    }
    evaluate_widely(automaton, words, control)?
        .iter()
        .map(|weight| automaton.narrowed_weight(weight))
        .collect()
}

/// Whether each of the `words` has a weight, however small.
pub fn are_accepted(
    automaton: &Automaton,
    words: &[Label],
    control: &Control,
) -> Result<Vec<bool>> {
    Ok(
        match automaton.within_doubles(control, || evaluate_as_it_is(automaton, words, control))? {
            Some(weights) => {
                weights.iter().map(|weight| !automaton.weightset().is_zero(weight)).collect()
            }
            None => evaluate_widely(automaton, words, control)?
                .iter()
                .map(|weight| !WideDoubles.is_zero(Value::of(weight)))
                .collect(),
        },
    )
}

/// The weights of an automaton over `r` or `c`, as those of [`WideDoubles`].
pub(super) fn evaluate_widely(
    automaton: &Automaton,
    words: &[Label],
    control: &Control,
) -> Result<Vec<Weight>> {
    if automaton.weightset().downcast::<Reals>().is_some()
        && automaton.labelset().is_in_step()
        && let Some(Some(automaton)) =
            automaton.within_doubles(control, || on_letters_for(automaton, words, control))?
    {
        let trellis =
            Trellis::new(&automaton, &|weight| Wide::new(Float::of(weight).get(), 0), control)?;
        let weight = |word| {
            labels_of(&automaton, word).map_or(Ok(Wide::ZERO), |labels| trellis.weight(&labels))
        };
        return control.map(words, |word| Ok([weight(word)?, Wide::ZERO].wrap()));
    }
    evaluate_as_it_is(&automaton.widened(control)?, words, control)
}

/// An equivalent automaton on letters, unless the `words` are better read position by position.
pub(super) fn on_letters_for(
    automaton: &Automaton,
    words: &[Label],
    control: &Control,
) -> Result<Option<Automaton>> {
    if !automaton.labelset().is_in_step() {
        return Ok(None);
    }
    with_letters_for(automaton, words.iter().map(Label::len).sum(), control)
}

fn evaluate_as_it_is(
    automaton: &Automaton,
    words: &[Label],
    control: &Control,
) -> Result<Vec<Weight>> {
    if automaton.labelset().tapes.iter().any(|tape| tape.formulas.is_some()) {
        refuse!("evaluate needs labels that are words, not expressions");
    }
    let Some(automaton) = &on_letters_for(automaton, words, control)? else {
        let operand = Operand::Whole(automaton.clone());
        return control.map(words, |word| weight_by_positions(&operand, word, control));
    };
    read_all(automaton, words, control, |vector| {
        let weight = automaton.output(&vector);
        automaton.weightset().check(&weight, &control.limits)?;
        Ok(weight)
    })
}

/// The weight of each prefix followed by each suffix, row by row. Each prefix and each suffix is
/// read once, and an entry is the product of their two vectors.
pub fn hankel(
    automaton: &Automaton,
    prefixes: &[Label],
    suffixes: &[Label],
    control: &Control,
) -> Result<Vec<Weight>> {
    automaton.labelset().require_in_step("a Hankel matrix")?;
    control.check(Limit::MatrixEntries, prefixes.len().saturating_mul(suffixes.len()))?;
    let block = |automaton: &Automaton| hankel_as_it_is(automaton, prefixes, suffixes, control);
    if let Some(weights) = automaton.within_doubles(control, || block(automaton))? {
        return Ok(weights);
    }
    block(&automaton.widened(control)?)?
        .iter()
        .map(|weight| automaton.narrowed_weight(weight))
        .collect()
}

fn hankel_as_it_is(
    automaton: &Automaton,
    prefixes: &[Label],
    suffixes: &[Label],
    control: &Control,
) -> Result<Vec<Weight>> {
    let ws = automaton.weightset();
    let automaton = &with_letters(automaton, control)?;
    let reversed = Vec::from_iter(suffixes.iter().map(Label::reversed));
    let columns = read_all(&automaton.transpose(control)?, &reversed, control, |column| {
        Ok(Vec::from_iter(column.iter().map(|(state, weight)| (*state, ws.mirror(weight)))))
    })?;
    let rows = read_all(automaton, prefixes, control, |row| {
        let entry = |column: &Vector<Weight>| {
            let mut sum = ws.zero();
            for (state, right) in column {
                if let Ok(place) = row.binary_search_by_key(state, |entry| entry.0) {
                    ws.add_product(&mut sum, &row[place].1, right);
                }
            }
            control.tick(column.len() * ws.cost(&sum))?;
            ws.check(&sum, &control.limits)?;
            Ok(sum)
        };
        columns.iter().map(entry).collect::<Result<Vec<_>>>()
    })?;
    Ok(rows.into_iter().flatten().collect())
}
