//! The pairs of states that a construction meets, numbered in order.

use rustc_hash::FxHashMap;

use crate::automaton::StateId;

/// Up to this many possible pairs, a table of them all replaces hashing: 64 MB at most, of which
/// only the pages in use are ever touched.
const TABLE_PAIRS: usize = 1 << 24;

/// Small maps, because growing one large map would hold back an interruption.
const SHARDS: usize = 16;

pub struct Pairs {
    pub met: Vec<[StateId; 2]>,
    /// Each cell holds the number of its pair plus one, or zero.
    cells: Vec<u32>,
    width: usize,
    hashed: Vec<FxHashMap<[StateId; 2], u32>>,
}

impl Pairs {
    pub fn new(height: usize, width: usize) -> Pairs {
        let (cells, hashed) = match height.saturating_mul(width) {
            count @ ..=TABLE_PAIRS => (vec![0; count], Vec::new()),
            _ => (Vec::new(), vec![FxHashMap::default(); SHARDS]),
        };
        Pairs { met: Vec::new(), cells, width, hashed }
    }

    #[inline(always)]
    pub fn number(&mut self, p: StateId, q: StateId) -> StateId {
        let cell = match self.hashed.get_mut((p ^ q.rotate_right(1)) as usize % SHARDS) {
            Some(shard) => shard.entry([p, q]).or_default(),
            None => &mut self.cells[p as usize * self.width + q as usize],
        };
        if *cell == 0 {
            self.met.push([p, q]);
            *cell = self.met.len() as u32;
        }
        *cell - 1
    }
}
