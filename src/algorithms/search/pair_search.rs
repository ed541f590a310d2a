//! A shortest word on which two paths, one in each of two automata, are found to differ.
//!
//! The search goes breadth first over the pairs of paths with one label, and carries a difference
//! along them. A step must map distinct differences to distinct ones, so no suffix can bring
//! two of them to zero. Each pair of states therefore keeps two differences at most, or a few more
//! where they are rounded. Cost: O(m^2).

use super::{Origin, Pair, Pairs, label_ids_in, matching_items, spell};
use crate::automaton::{Graph, LabelId, NONE, Transition};
use crate::collections::SearchTree;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;

/// What is compared along two paths.
pub trait PathDifference {
    /// What tells the two paths apart so far.
    type Value: Copy;

    /// Whether the operands are one automaton, and swapping two paths keeps their difference.
    const IS_SYMMETRIC: bool;

    /// The difference of the empty paths from the initial states with these ranks.
    fn start(&self, left: usize, right: usize) -> Self::Value;

    /// The difference once the paths have taken these transitions.
    fn step(&self, before: Self::Value, left: &Transition, right: &Transition) -> Self::Value;

    /// Whether `value` may show something that the differences `known` at its pair of states do not.
    fn is_news(&self, value: Self::Value, known: impl Iterator<Item = Self::Value>) -> bool;

    /// Whether two paths differ if they end in `pair`, which are two final states.
    fn differs_at_end(&self, value: Self::Value, pair: Pair) -> bool;
}

/// Two paths, by where they end and how they differ.
#[derive(Clone, Copy)]
struct Node<Value> {
    pair: Pair,
    value: Value,
    /// The node before this one that has the same pair, or [`NONE`].
    earlier: u32,
}

struct PairSearch<'a, D: PathDifference> {
    difference: &'a D,
    pairs: Pairs,
    /// For each pair, its last node.
    last_nodes: Vec<u32>,
    nodes: Vec<Node<D::Value>>,
    tree: SearchTree<LabelId>,
    control: &'a Control,
}

impl<D: PathDifference> PairSearch<'_, D> {
    fn reach(&mut self, [p, q]: Pair, value: D::Value, origin: Origin) -> Result<()> {
        self.control.tick(8)?;
        let pair = if D::IS_SYMMETRIC { [p.min(q), p.max(q)] } else { [p, q] };
        let number = self.pairs.number(pair) as usize;
        if number == self.last_nodes.len() {
            self.last_nodes.push(NONE);
        }
        let earlier = self.last_nodes[number];
        let node = |index: u32| self.nodes.get(index as usize);
        let known = std::iter::successors(node(earlier), |later| node(later.earlier));
        if !self.difference.is_news(value, known.map(|node| node.value)) {
            return Ok(());
        }
        self.last_nodes[number] = self.nodes.len() as u32;
        self.nodes.push(Node { pair, value, earlier });
        self.tree.push(origin);
        self.control.check(Limit::States, self.nodes.len())
    }
}

/// A shortest word that has an accepting path in each automaton, such that the two differ. The
/// labels must be letters.
pub fn word_of_differing_paths<D: PathDifference>(
    left: &Graph,
    right: &Graph,
    difference: &D,
    control: &Control,
) -> Result<Option<Label>> {
    let mut search = PairSearch {
        difference,
        pairs: Pairs::new(left.state_count(), right.state_count(), control),
        last_nodes: Vec::new(),
        nodes: Vec::new(),
        tree: SearchTree::default(),
        control,
    };
    for (left_rank, &p) in left.initial_states().iter().enumerate() {
        for (right_rank, &q) in right.initial_states().iter().enumerate() {
            search.reach([p, q], difference.start(left_rank, right_rank), None)?;
        }
    }
    let right_ids = label_ids_in(left, right);
    let right_id = |arc: &Transition| right_ids[arc.label.index()];
    let mut node = 0;
    while let Some(&Node { pair: [p, q], value, .. }) = search.nodes.get(node as usize) {
        if left.is_final(p) && right.is_final(q) && difference.differs_at_end(value, [p, q]) {
            return Ok(Some(spell(&search.tree.path_to(node), left.labels())));
        }
        control.tick(left.out(p).len())?;
        for (a, b) in matching_items(left.out(p), right_id, right.out(q), |arc| arc.label) {
            let origin = Some((node, a.label));
            search.reach([a.target, b.target], difference.step(value, a, b), origin)?;
        }
        node += 1;
    }
    Ok(None)
}
