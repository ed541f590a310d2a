//! The prefix tree of a finite series. Words are added in shortlex order, and each starts from the
//! prefix that it shares with the one before. Cost: linear in the total length, after sorting.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Builder, LabelId, StateId, WeightId};
use crate::collections::{Interner, Lists, order_by};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label, Labelset, Letter};
use crate::weight::{Semiring, Weight, Weightset};

/// Weighted words, with each letter as a number.
#[derive(Default)]
pub struct WordList {
    letters: Interner<Letter>,
    /// The number plus one of each character of Latin-1 met, which spares most words a search.
    common: Vec<u32>,
    words: Lists<u32>,
    weights: Vec<Weight>,
    spelled: Vec<u32>,
}

/// A word as it is sorted.
struct SortKey {
    length: u32,
    /// The ranks of its first letters, which settle most comparisons with no look at the word.
    start: u64,
    word: u32,
}

impl WordList {
    /// Adds a word. The weights of equal words will add up.
    pub fn push(&mut self, word: impl Iterator<Item = Letter>, weight: Weight) -> Result<()> {
        self.common.resize(256, 0);
        self.spelled.clear();
        for letter in word {
            self.spelled.push(match letter {
                Letter::Char(c @ ..='\u{ff}') => {
                    if self.common[c as usize] == 0 {
                        self.common[c as usize] = self.letters.intern(letter) + 1;
                    }
                    self.common[c as usize] - 1
                }
                _ => self.letters.intern(letter),
            });
        }
        self.weights.push(weight);
        self.words.push(&self.spelled)
    }

    /// The distinct letters, in the order in which they were met.
    pub fn letters(&self) -> &[Letter] {
        self.letters.values()
    }

    /// The words in shortlex order, each once, but for those whose weights add up to zero.
    fn sorted(
        &self,
        ws: &Weightset,
        ranks: &[u32],
        control: &Control,
    ) -> Result<Vec<(u32, Weight)>> {
        let ranked = |word: u32| self.words.get(word).iter().map(|&letter| ranks[letter as usize]);
        let bits = (ranks.len() as u32 + 1).next_power_of_two().ilog2().max(1);
        let key = |word: u32| {
            let start = ranked(word)
                .take((64 / bits) as usize)
                .fold(0, |key, rank| key << bits | u64::from(rank));
            SortKey { length: self.words.get(word).len() as u32, start, word }
        };
        let mut order = Vec::from_iter((0..self.words.len() as u32).map(key));
        control.tick(32 * order.len())?;
        order.sort_unstable_by(|a, b| {
            let by_start = (a.length, a.start).cmp(&(b.length, b.start));
            by_start.then_with(|| ranked(a.word).cmp(ranked(b.word))).then(a.word.cmp(&b.word))
        });
        let are_equal = |a: &SortKey, b: &SortKey| {
            a.start == b.start && self.words.get(a.word) == self.words.get(b.word)
        };
        let mut sums = Vec::new();
        for copies in order.chunk_by(are_equal) {
            control.tick(copies.len())?;
            let mut sum = self.weights[copies[0].word as usize].clone();
            for copy in &copies[1..] {
                ws.add_to(&mut sum, &self.weights[copy.word as usize]);
            }
            if !ws.is_zero(&sum) {
                sums.push((copies[0].word, sum));
            }
        }
        Ok(sums)
    }

    /// States are numbered as the words make them, in shortlex order.
    pub fn trie(
        &self,
        ws: &Weightset,
        labelset: &Labelset,
        control: &Control,
    ) -> Result<Automaton> {
        let mut builder = Builder::new(ws.clone(), labelset.with_kind(Kind::Letters), control);
        let order =
            order_by(self.letters().len(), &|a, b| self.letters()[a].cmp(&self.letters()[b]));
        let mut ranks = vec![0; order.len()];
        let mut labels = vec![LabelId(0); order.len()];
        for (rank, letter) in order.into_iter().enumerate() {
            ranks[letter] = rank as u32;
            let label = Label::from(self.letters()[letter].clone());
            if label.has_gap() {
                builder.labelset = builder.labelset.with_tapes(Kind::Nullable);
            }
            labels[letter] = builder.label(&label);
        }
        let root = builder.add_state()?;
        builder.add_initial(root, ws.one());
        let mut edges = FxHashMap::default();
        // The first child of each state is kept apart: most have no other.
        let mut first_children: Vec<Option<(u32, StateId)>> = vec![None];
        let mut path = vec![root];
        let mut previous: &[u32] = &[];
        for (word, weight) in self.sorted(ws, &ranks, control)? {
            let word = self.words.get(word);
            control.tick(word.len())?;
            path.truncate(1 + word.iter().zip(previous).take_while(|(a, b)| a == b).count());
            for &letter in &word[path.len() - 1..] {
                let state = path[path.len() - 1];
                let new = first_children.len() as StateId;
                let next = match *first_children[state as usize].get_or_insert((letter, new)) {
                    (first, child) if first == letter => child,
                    _ => *edges.entry((state, letter)).or_insert(new),
                };
                if next == new {
                    builder.add_state()?;
                    first_children.push(None);
                    builder.link(state, labels[letter as usize], WeightId::ONE, next)?;
                }
                path.push(next);
            }
            builder.add_final(path[word.len()], &weight)?;
            previous = word;
        }
        builder.finish()
    }

    /// The suffix tree: the mirror of the prefix tree of the mirrors.
    pub fn cotrie(
        &self,
        ws: &Weightset,
        labelset: &Labelset,
        control: &Control,
    ) -> Result<Automaton> {
        let mut mirrors = WordList::default();
        for (weight, word) in self.weights.iter().zip(0..) {
            let word = Label::from_iter(
                self.words.get(word).iter().map(|&letter| self.letters()[letter as usize].clone()),
            );
            control.tick(8 * word.len())?;
            mirrors.push(word.reversed().0.into_iter(), ws.mirror(weight))?;
        }
        mirrors.trie(&ws.transposed(), &labelset.mirrored(), control)?.transpose(control)
    }
}
