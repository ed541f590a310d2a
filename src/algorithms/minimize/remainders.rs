//! Sums into "the rest of the old block", for semirings that cannot get them by subtraction.
//!
//! As in Paige and Tarjan's algorithm, blocks are grouped in compounds, for which the partition
//! is stable; a splitter leaves its compound. For a state and a label with few transitions, the
//! sum into what remains is taken by a scan. With many, they are kept in one range for each
//! compound: its length is the Boolean answer, and a tree of partial sums gives any other in
//! O(log m). Refinement thus costs O(m log n) over Booleans and O(m log n log m) elsewhere.

use super::partition::Partition;
use crate::automaton::{NONE, StateId, Typed};
use crate::weight::Semiring;

/// The transitions that one state has into the splitter with the current label.
pub(super) struct Predecessor<W> {
    pub state: StateId,
    pub first_arc: u32,
    pub arc_count: u32,
    /// Their sum, then the sum into the rest of the block that the splitter came from.
    pub sums: [W; 2],
}

/// Up to this many transitions are summed by a scan; a leaf of the tree covers as many.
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
    range_of: Vec<u32>,
    ranges: Vec<(u32, u32)>,
    /// A binary tree in an array, whose leaves are sums of `SCAN` places of `order`.
    tree: Vec<S::Weight>,
}

impl<'a, S: Semiring> Remainders<'a, S> {
    /// All the `blocks` start in one compound.
    pub fn new(automaton: Typed<'a, S>, blocks: usize) -> Self {
        let count = automaton.arcs().len();
        let (mut range_of, mut ranges, mut start) = (Vec::new(), Vec::new(), 0);
        for run in automaton.states().flat_map(|state| automaton.automaton.runs(state)) {
            if run.len() > SCAN {
                range_of.resize(count, NONE);
                range_of[start..start + run.len()].fill(ranges.len() as u32);
                ranges.push((start as u32, (start + run.len()) as u32));
            }
            start += run.len();
        }
        let order: Vec<u32> = (0..range_of.len() as u32).collect();
        let compound_of = vec![NONE; blocks];
        let mut remainders = Remainders {
            automaton,
            compound_of,
            left_behind: NONE,
            position: order.clone(),
            order,
            range_of,
            ranges,
            tree: Vec::new(),
        };
        if automaton.ws.facts().is_boolean() != true {
            let leaves = remainders.order.len().div_ceil(SCAN);
            remainders.tree = vec![automaton.ws.zero(); 2 * leaves];
            (1..2 * leaves).rev().for_each(|node| remainders.recompute(node));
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

    /// Moves a transition into the splitter just past the end of its range.
    #[inline]
    pub fn withdraw(&mut self, arc: u32) {
        let Some(range) =
            self.range_of.get(arc as usize).and_then(|&range| self.ranges.get_mut(range as usize))
        else {
            return;
        };
        range.1 -= 1;
        let (from, to) = (self.position[arc as usize], range.1);
        self.order.swap(from as usize, to as usize);
        for place in [from, to] {
            self.position[self.order[place as usize] as usize] = place;
            let mut node =
                if self.tree.is_empty() { 0 } else { self.tree.len() / 2 + place as usize / SCAN };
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
        let (ws, arcs) = (self.automaton.ws, self.automaton.automaton.arcs());
        let Some(&range) =
            self.range_of.get(predecessor.first_arc as usize).filter(|&&range| range != NONE)
        else {
            let run = self
                .automaton
                .out_by(predecessor.state, arcs[predecessor.first_arc as usize].label);
            let remaining = run.iter().filter(|arc| {
                self.compound_of[partition.block_of(arc.target) as usize] == self.left_behind
            });
            return remaining
                .fold(ws.zero(), |sum, arc| ws.add(&sum, self.automaton.weight(arc.weight)));
        };
        let (start, end) = self.ranges[range as usize];
        let withdrawn = (end, end + predecessor.arc_count);
        if start == end {
            self.ranges[range as usize] = withdrawn;
            return ws.zero();
        }
        for &arc in &self.order[withdrawn.0 as usize..withdrawn.1 as usize] {
            self.range_of[arc as usize] = self.ranges.len() as u32;
        }
        self.ranges.push(withdrawn);
        if ws.facts().is_boolean() == true {
            ws.one()
        } else {
            self.sum(start as usize, end as usize)
        }
    }

    fn scan(&self, start: usize, end: usize) -> S::Weight {
        let (ws, arcs) = (self.automaton.ws, self.automaton.automaton.arcs());
        self.order[start..end].iter().fold(ws.zero(), |sum, &arc| {
            ws.add(&sum, self.automaton.weight(arcs[arc as usize].weight))
        })
    }

    fn recompute(&mut self, node: usize) {
        self.tree[node] = match node.checked_sub(self.tree.len() / 2) {
            Some(leaf) => self.scan(leaf * SCAN, self.order.len().min((leaf + 1) * SCAN)),
            None => self.automaton.ws.add(&self.tree[2 * node], &self.tree[2 * node + 1]),
        };
    }

    fn sum(&self, start: usize, end: usize) -> S::Weight {
        let (ws, first, last) = (self.automaton.ws, start.div_ceil(SCAN), end / SCAN);
        if first >= last {
            return self.scan(start, end);
        }
        let mut sum = ws.add(&self.scan(start, first * SCAN), &self.scan(last * SCAN, end));
        let (mut low, mut high) = (first + self.tree.len() / 2, last + self.tree.len() / 2);
        while low < high {
            if low % 2 == 1 {
                ws.add_to(&mut sum, &self.tree[low]);
            }
            if high % 2 == 1 {
                ws.add_to(&mut sum, &self.tree[high - 1]);
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
        sum
    }
}
