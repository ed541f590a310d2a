//! The least words whose vectors are independent, modulo a prime (Schützenberger's prefix-closed set).
//!
//! Words are tried by length, and only a word that was kept is extended. That loses none: if the vector of
//! a word depends on those of lesser words, so does that of each of its extensions.
//! Cost: O(k n^3) for n states and k labels, and less where the vectors stay sparse.

use crate::automaton::{LabelId, NONE, StateId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::number::Modulus;

/// Below this modulus, so many products can be added up before one is reduced.
const SMALL_MODULUS: u64 = 1 << 28;
const DELAYED_PRODUCTS: usize = 255;

/// How two words of one length compare.
#[derive(Clone, Copy, PartialEq)]
pub enum WordOrder {
    /// By their first letter that differs.
    FromTheStart,
    /// By their last. On a transpose, it is the usual order of the suffixes.
    FromTheEnd,
}

/// An automaton modulo a prime.
pub struct Residual {
    /// An entry for each state.
    pub initial: Vec<u64>,
    /// The transitions of each label.
    pub matrices: Vec<Vec<(StateId, u64, StateId)>>,
}

/// A word as the number of a kept word and one more letter. The empty word has no parent.
pub type Extension = (u32, LabelId);

/// What the search found.
#[derive(Default)]
pub struct LeastWords {
    /// In their order.
    pub kept: Vec<Extension>,
    /// The other words that were tried, in their order.
    pub dependent: Vec<Extension>,
    /// If they were asked for, the vector of each of those as a combination of the vectors of kept words.
    pub relations: Vec<Vector<u64>>,
}

/// The rows of an echelon basis. After its entries, a row may have its coordinates on the kept words.
struct Basis {
    modulus: Modulus,
    rows: Vec<(usize, Vec<u64>)>,
}

impl Basis {
    /// Takes from `vector` all that the rows explain.
    fn eliminate(&self, vector: &mut [u64], control: &Control) -> Result<()> {
        let modulus = self.modulus;
        let settle = |vector: &mut [u64]| {
            vector.iter_mut().for_each(|entry| *entry = modulus.reduce(*entry))
        };
        let mut delayed = 0;
        for (pivot, row) in &self.rows {
            let factor = modulus.negate(modulus.reduce(vector[*pivot]));
            if factor == 0 {
                continue;
            }
            control.tick(row.len() / 4)?;
            let entries = vector[*pivot..].iter_mut().zip(&row[*pivot..]);
            if modulus.get() >= SMALL_MODULUS {
                entries.for_each(|(sum, &entry)| *sum = modulus.add_product(*sum, factor, entry));
                continue;
            }
            // The casts let the compiler use its vector product of 32 bits.
            entries.for_each(|(sum, &entry)| {
                *sum += u64::from(factor as u32) * u64::from(entry as u32)
            });
            delayed += 1;
            if delayed % DELAYED_PRODUCTS == 0 {
                settle(vector);
            }
        }
        settle(vector);
        Ok(())
    }
}

/// The search on `automaton`. Without `with_relations`, it stops once every state is accounted for.
pub fn least_words(
    automaton: &Residual,
    modulus: Modulus,
    order: WordOrder,
    with_relations: bool,
    control: &Control,
) -> Result<LeastWords> {
    let states = automaton.initial.len();
    control.check(Limit::MatrixEntries, states.saturating_mul(6 * states))?;
    let labels = || (0..automaton.matrices.len() as u32).map(LabelId);
    let mut found = LeastWords::default();
    let mut basis = Basis { modulus, rows: Vec::new() };
    let mut vectors: Vec<Vec<u64>> = Vec::new();
    let mut candidates = vec![(NONE, LabelId(0))];
    while !candidates.is_empty() {
        let first_of_this_length = found.kept.len() as u32;
        for &(parent, label) in &candidates {
            if !with_relations && found.kept.len() == states {
                return Ok(found);
            }
            let mut vector = automaton.initial.clone();
            if let Some(before) = vectors.get(parent as usize) {
                vector.fill(0);
                control.tick(automaton.matrices[label.index()].len())?;
                for &(source, weight, target) in &automaton.matrices[label.index()] {
                    let sum = &mut vector[target as usize];
                    *sum = modulus.add_product(*sum, before[source as usize], weight);
                }
            }
            let mut row = vector.clone();
            if with_relations {
                row.resize(states + found.kept.len(), 0);
            }
            basis.eliminate(&mut row, control)?;
            let Some(pivot) = row[..states].iter().position(|&entry| entry != 0) else {
                let coordinates = (0..).zip(&row[states..]).filter(|(_, entry)| **entry != 0);
                found.relations.push(
                    coordinates.map(|(word, &entry)| (word, modulus.negate(entry))).collect(),
                );
                found.dependent.push((parent, label));
                continue;
            };
            row.extend(with_relations.then_some(1));
            let inverse = modulus.inverse(row[pivot]);
            row.iter_mut().for_each(|entry| *entry = modulus.multiply(*entry, inverse));
            basis.rows.push((pivot, row));
            vectors.push(vector);
            found.kept.push((parent, label));
            control.report(found.kept.len());
        }
        let parents = first_of_this_length..found.kept.len() as u32;
        candidates = match order {
            WordOrder::FromTheStart => {
                parents.flat_map(|parent| labels().map(move |label| (parent, label))).collect()
            }
            WordOrder::FromTheEnd => labels()
                .flat_map(|label| parents.clone().map(move |parent| (parent, label)))
                .collect(),
        };
    }
    Ok(found)
}
