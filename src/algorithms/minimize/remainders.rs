//! Sums into "the rest of the old block", for semirings that cannot get them by subtraction.
//!
//! As in Paige and Tarjan's algorithm ("Three partition refinement algorithms", 1987), blocks are
//! grouped in compounds, for which the partition is stable; a splitter leaves its compound. For a
//! state and a label with few transitions, the sum into what remains is taken by a scan. With many,
//! they are kept in one range for each compound: its length is the Boolean answer, and a tree of
//! partial sums gives any other in O(log m). Refinement thus costs O(m log n) over Booleans and
//! O(m log n log m) elsewhere.

use std::ops::Range;

use super::partition::Partition;
use crate::automaton::{NONE, StateId, Transition, Typed};
use crate::weight::Semiring;

/// The transitions that one state has into the splitter with the current label.
pub(super) struct Predecessor<W> {
    pub state: StateId,
    /// The index of one of them among all transitions, and how many they are.
    pub first_arc: u32,
    pub arc_count: u32,
    pub sum_into_splitter: W,
    /// The sum into the compound that the splitter left; zero if remainders are not kept.
    pub sum_into_rest: W,
}

/// Up to this many transitions are summed by a scan, and a leaf of the tree covers as many: three
/// lines of cache. It changes only speed.
const SCAN: usize = 16;

pub(super) struct Remainders<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    compound_of: Vec<u32>,
    /// The compound that the current splitter left.
    left_behind: u32,
    /// A permutation of the transitions that keeps each range together, and its inverse.
    /// These and `range_of` are empty if no state has more than `SCAN` transitions of a label.
    order: Vec<u32>,
    position: Vec<u32>,
    /// The range of each transition, or [`NONE`] if it is one of few.
    range_of: Vec<u32>,
    ranges: Vec<Range<u32>>,
    /// A binary tree in an array, whose leaves are sums of `SCAN` places of `order`.
    tree: Vec<S::Weight>,
}

impl<'a, S: Semiring> Remainders<'a, S> {
    /// All the `blocks` start in one compound.
    pub fn new(automaton: Typed<'a, S>, blocks: usize) -> Self {
        let mut range_of = Vec::new();
        let mut ranges = Vec::new();
        let mut start = 0;
        for run in automaton.states().flat_map(|state| automaton.automaton.runs(state)) {
            let end = start + run.len();
            if run.len() > SCAN {
                range_of.resize(automaton.arcs().len(), NONE);
                range_of[start..end].fill(ranges.len() as u32);
                ranges.push(start as u32..end as u32);
            }
            start = end;
        }
        let order = Vec::from_iter(0..range_of.len() as u32);
        let mut remainders = Remainders {
            automaton,
            compound_of: vec![NONE; blocks],
            left_behind: NONE,
            position: order.clone(),
            order,
            range_of,
            ranges,
            tree: Vec::new(),
        };
        if !automaton.ws.facts().is_boolean() {
            let leaves = remainders.order.len().div_ceil(SCAN);
            remainders.tree = vec![automaton.ws.zero(); 2 * leaves];
            for node in (1..2 * leaves).rev() {
                remainders.recompute(node);
            }
        }
        remainders
    }

    /// Makes `splitter` a compound of its own. No block is a splitter twice.
    pub fn detach(&mut self, splitter: u32) {
        self.left_behind = std::mem::replace(&mut self.compound_of[splitter as usize], splitter);
    }

    /// Puts each new block in the compound of its parent.
    pub fn inherit(&mut self, parents: &[u32]) {
        for &parent in parents {
            self.compound_of.push(self.compound_of[parent as usize]);
        }
    }

    #[inline]
    fn range_of(&self, arc: u32) -> Option<usize> {
        self.range_of.get(arc as usize).filter(|&&range| range != NONE).map(|&range| range as usize)
    }

    /// Moves a transition into the splitter just past the end of its range.
    #[inline]
    pub fn withdraw(&mut self, arc: u32) {
        let Some(range) = self.range_of(arc) else { return };
        self.ranges[range].end -= 1;
        let places = [self.position[arc as usize], self.ranges[range].end];
        self.order.swap(places[0] as usize, places[1] as usize);
        for place in places {
            self.position[self.order[place as usize] as usize] = place;
            if self.tree.is_empty() {
                continue;
            }
            let mut node = self.tree.len() / 2 + place as usize / SCAN;
            while node > 0 {
                self.recompute(node);
                node /= 2;
            }
        }
    }

    /// Once all its transitions are withdrawn: the sum of those that `predecessor` has left.
    #[inline]
    pub fn settle(
        &mut self,
        predecessor: &Predecessor<S::Weight>,
        partition: &Partition,
    ) -> S::Weight {
        let ws = self.automaton.ws;
        let Some(range) = self.range_of(predecessor.first_arc) else {
            let label = self.automaton.arcs()[predecessor.first_arc as usize].label;
            let is_left = |arc: &&Transition| {
                self.compound_of[partition.block_of(arc.target) as usize] == self.left_behind
            };
            let remaining = self.automaton.out_by(predecessor.state, label).iter().filter(is_left);
            return remaining
                .fold(ws.zero(), |sum, arc| ws.add(&sum, self.automaton.weight(arc.weight)));
        };
        let Range { start, end } = self.ranges[range];
        let withdrawn = end..end + predecessor.arc_count;
        if start == end {
            self.ranges[range] = withdrawn;
            return ws.zero();
        }
        for place in withdrawn.clone() {
            self.range_of[self.order[place as usize] as usize] = self.ranges.len() as u32;
        }
        self.ranges.push(withdrawn);
        if self.tree.is_empty() { ws.one() } else { self.sum(start as usize..end as usize) }
    }

    fn scan(&self, places: Range<usize>) -> S::Weight {
        let ws = self.automaton.ws;
        let weight = |arc: u32| self.automaton.weight(self.automaton.arcs()[arc as usize].weight);
        self.order[places].iter().fold(ws.zero(), |sum, &arc| ws.add(&sum, weight(arc)))
    }

    fn recompute(&mut self, node: usize) {
        self.tree[node] = match node.checked_sub(self.tree.len() / 2) {
            Some(leaf) => self.scan(leaf * SCAN..self.order.len().min((leaf + 1) * SCAN)),
            None => self.automaton.ws.add(&self.tree[2 * node], &self.tree[2 * node + 1]),
        };
    }

    /// The two ends by a scan, and the whole leaves between them from the tree.
    fn sum(&self, places: Range<usize>) -> S::Weight {
        let ws = self.automaton.ws;
        let leaves = places.start.div_ceil(SCAN)..places.end / SCAN;
        if leaves.is_empty() {
            return self.scan(places);
        }
        let head = self.scan(places.start..leaves.start * SCAN);
        let tail = self.scan(leaves.end * SCAN..places.end);
        let mut sum = ws.add(&head, &tail);
        let mut low = self.tree.len() / 2 + leaves.start;
        let mut high = self.tree.len() / 2 + leaves.end;
        while low < high {
            if low % 2 == 1 {
                ws.add_to(&mut sum, &self.tree[low]);
            }
            if high % 2 == 1 {
                ws.add_to(&mut sum, &self.tree[high - 1]);
            }
            low = low.div_ceil(2);
            high /= 2;
        }
        sum
    }
}
