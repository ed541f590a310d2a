//! The walk over the pairs of states of two automata, under every product.
//!
//! A product only says which [`Moves`] a pair has, mostly by matching the transitions of its two
//! states with [`matching_runs`]. The walk numbers the pairs, and visits those that are reachable.
//! Cost: linear in the result, with a binary search for each run of one label.

use rustc_hash::FxHashMap;

use super::{Discovered, expand_all};
use crate::automaton::{Builder, Graph, LabelId, NONE, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::weight::{Semiring, Weight};

/// A state of the first operand, and one of the second.
pub type Pair = [StateId; 2];

/// Up to this many possible pairs, a table of them all replaces hashing. It bounds the table to
/// 64 MB, of which only the pages in use are ever touched, and changes nothing but speed.
const MOST_TABULATED: usize = 1 << 24;

/// Clearing so many cells of a table costs about as much as hashing one pair. It changes only speed.
const CELLS_PER_PAIR: usize = 512;

/// So many cells take a megabyte, the size of a second cache. It changes only speed.
const MOST_CACHED_CELLS: usize = 1 << 18;

/// Several small maps, because growing one large map would hold back an interruption.
const SHARDS: usize = 16;

/// For each pair, its number plus one, or zero if it has not been met.
enum PairIndex {
    Table { cells: Vec<u32>, width: usize },
    Hashed(Vec<FxHashMap<Pair, u32>>),
}

/// The pairs met so far, numbered in order.
pub struct Pairs {
    /// The pair that each state stands for.
    pub met: Vec<Pair>,
    index: PairIndex,
    /// The height and the width of a table of all pairs.
    shape: [usize; 2],
    /// After how many pairs that table replaces hashing. A small product does not pay for clearing it.
    tabulated_from: usize,
}

impl Discovered for Pairs {
    fn state_count(&self) -> usize {
        self.met.len()
    }
}

impl Pairs {
    /// For first states below `height`, and second states below `width`.
    pub fn new(height: usize, width: usize, control: &Control) -> Pairs {
        let count = height.saturating_mul(width);
        let is_tabulated = count <= MOST_TABULATED && control.takes(FastPath::PairTable);
        Pairs {
            met: Vec::new(),
            index: PairIndex::Hashed(vec![FxHashMap::default(); SHARDS]),
            shape: [height, width],
            tabulated_from: if is_tabulated { 1 + count / CELLS_PER_PAIR } else { usize::MAX },
        }
    }

    #[cold]
    fn tabulate(&mut self) {
        let [height, width] = self.shape;
        let mut cells = vec![0; height * width];
        for ([p, q], number) in self.met.iter().zip(1..) {
            cells[*p as usize * width + *q as usize] = number;
        }
        self.index = PairIndex::Table { cells, width };
    }

    /// The state of a pair, which is the next one if the pair is new.
    #[inline(always)]
    pub fn number(&mut self, [p, q]: Pair) -> StateId {
        let cell = match &mut self.index {
            PairIndex::Table { cells, width } => &mut cells[p as usize * *width + q as usize],
            PairIndex::Hashed(shards) => {
                shards[(p ^ q.rotate_right(1)) as usize % SHARDS].entry([p, q]).or_default()
            }
        };
        if *cell == 0 {
            self.met.push([p, q]);
            *cell = self.met.len() as u32;
            if self.met.len() == self.tabulated_from {
                self.tabulate();
            }
            return self.met.len() as u32 - 1;
        }
        *cell - 1
    }

    /// Whether the index is a table too large for the caches near the core.
    pub fn has_large_table(&self) -> bool {
        matches!(&self.index, PairIndex::Table { cells, .. } if cells.len() > MOST_CACHED_CELLS)
    }

    /// Loads the cells of some `pairs` in one loop, so that the waits for them overlap.
    pub fn prefetch(&self, pairs: &[Pair]) {
        if let PairIndex::Table { cells, width } = &self.index {
            let cell = |&[p, q]: &Pair| cells[p as usize * width + q as usize];
            std::hint::black_box(pairs.iter().map(cell).fold(0, |mixed, cell| mixed ^ cell));
        }
    }

    /// Makes each pair of initial states initial, with the product of their weights.
    pub fn start(
        &mut self,
        left: &[(StateId, Weight)],
        right: &[(StateId, Weight)],
        builder: &mut Builder,
    ) -> Result<()> {
        for (p, a) in left {
            for (q, b) in right {
                builder.control.tick(4)?;
                builder.add_initial(self.number([*p, *q]), builder.weightset().mul(a, b));
                builder.grow_to(self.met.len())?;
            }
        }
        Ok(())
    }

    /// The way to give transitions to `source`.
    pub fn moves_from<'m, 'c>(
        &'m mut self,
        source: StateId,
        builder: &'m mut Builder<'c>,
    ) -> Moves<'m, 'c> {
        Moves { pairs: self, source, builder }
    }

    /// Builds all that the pairs met so far reach. `expand` gives a pair its moves, and returns its
    /// final weight.
    pub fn walk(
        &mut self,
        builder: &mut Builder,
        expand: &mut dyn FnMut(Pair, &mut Moves) -> Result<WeightId>,
    ) -> Result<()> {
        expand_all(self, builder, |pairs, source, builder| {
            expand(pairs.met[source as usize], &mut pairs.moves_from(source, builder))
        })
    }
}

/// The transitions that leave one pair.
pub struct Moves<'m, 'c> {
    pairs: &'m mut Pairs,
    source: StateId,
    /// Where labels and weights get their ids.
    pub builder: &'m mut Builder<'c>,
}

impl Moves<'_, '_> {
    /// Adds a transition to the pair `target`.
    #[inline(always)]
    pub fn add(&mut self, label: LabelId, weight: WeightId, target: Pair) -> Result<()> {
        self.builder.link(self.source, label, weight, self.pairs.number(target))
    }

    /// [`Moves::add`], with the product of a weight of each operand.
    #[inline(always)]
    pub fn add_product(
        &mut self,
        label: LabelId,
        [left, right]: [WeightId; 2],
        target: Pair,
    ) -> Result<()> {
        let weight = self.builder.product(left, right)?;
        self.add(label, weight, target)
    }
}

/// Each run of `outer` with one key, and the items of `inner` that have that key, if any do.
/// `inner` must be sorted by its keys. Cost: a binary search for each run.
#[inline]
pub fn matching_runs<'a, A, B, Key: Ord>(
    outer: &'a [A],
    outer_key: impl Fn(&A) -> Key,
    inner: &'a [B],
    inner_key: impl Fn(&B) -> Key,
) -> impl Iterator<Item = (&'a [A], &'a [B])> {
    let mut rest = outer;
    std::iter::from_fn(move || {
        loop {
            let key = outer_key(rest.first()?);
            let length = 1 + rest[1..].iter().take_while(|item| outer_key(item) == key).count();
            let run = &rest[..length];
            rest = &rest[length..];
            let from = &inner[inner.partition_point(|item| inner_key(item) < key)..];
            let count = from.iter().take_while(|item| inner_key(item) == key).count();
            if count > 0 {
                return Some((run, &from[..count]));
            }
        }
    })
}

/// Each item of `outer` with each item of `inner` that has its key, as [`matching_runs`] finds them.
#[inline]
pub fn matching_items<'a, A, B, Key: Ord>(
    outer: &'a [A],
    outer_key: impl Fn(&A) -> Key,
    inner: &'a [B],
    inner_key: impl Fn(&B) -> Key,
) -> impl Iterator<Item = (&'a A, &'a B)> {
    matching_runs(outer, outer_key, inner, inner_key).flat_map(|(run, partners)| {
        run.iter().flat_map(move |a| partners.iter().map(move |b| (a, b)))
    })
}

/// For each label of `graph`, its id in `other`, or [`NONE`], which no transition has.
pub fn label_ids_in(graph: &Graph, other: &Graph) -> Vec<LabelId> {
    graph.labels().iter().map(|label| other.find_label(label).unwrap_or(LabelId(NONE))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Generator;

    #[test]
    fn the_table_and_the_maps_number_alike() {
        let control = Control::default();
        let mut table = Pairs::new(20, 30, &control);
        let mut maps = Pairs::new(usize::MAX, 30, &control);
        let mut generator = Generator::new(0);
        for _ in 0..2000 {
            let pair = [generator.below(20) as StateId, generator.below(30) as StateId];
            let known = table.met.iter().position(|&other| other == pair);
            let expected = known.unwrap_or(table.met.len()) as StateId;
            assert_eq!([table.number(pair), maps.number(pair)], [expected; 2]);
        }
    }

    #[test]
    fn matching_is_the_filtered_cartesian_product() {
        let mut generator = Generator::new(0);
        for _ in 0..200 {
            let mut draw = || Vec::from_iter((0..8).map(|place| (generator.below(6), place)));
            let outer = draw();
            let mut inner = draw();
            inner.sort_unstable();
            let all = outer.iter().flat_map(|a| inner.iter().map(move |b| (a, b)));
            let found = matching_items(&outer, |a| a.0, &inner, |b| b.0);
            assert_eq!(Vec::from_iter(found), Vec::from_iter(all.filter(|(a, b)| a.0 == b.0)));
        }
    }
}
