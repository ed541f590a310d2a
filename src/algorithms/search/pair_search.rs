//! A shortest word on which two paths, one in each of two automata, are found to differ.
//!
//! The search goes breadth first over the pairs of paths with one label, and carries a difference
//! along them. A step must map distinct differences to distinct ones, so no suffix can bring
//! two of them to zero. Each pair of states therefore keeps two differences at most. Cost: O(m^2).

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

    /// Whether two differences are the same.
    fn are_alike(&self, a: Self::Value, b: Self::Value) -> bool;

    /// Whether two paths differ if they end in `pair`, which are two final states.
    fn differs_at_end(&self, value: Self::Value, pair: Pair) -> bool;
}

struct PairSearch<'a, D: PathDifference> {
    difference: &'a D,
    pairs: Pairs,
    /// For each pair, its first node, or [`NONE`] once it has two.
    only_node: Vec<u32>,
    nodes: Vec<(Pair, D::Value)>,
    tree: SearchTree<LabelId>,
    control: &'a Control,
}

impl<D: PathDifference> PairSearch<'_, D> {
    fn reach(&mut self, [p, q]: Pair, value: D::Value, origin: Origin) -> Result<()> {
        self.control.tick(8)?;
        let pair = if D::IS_SYMMETRIC { [p.min(q), p.max(q)] } else { [p, q] };
        let number = self.pairs.number(pair) as usize;
        match self.only_node.get_mut(number) {
            None => self.only_node.push(self.nodes.len() as u32),
            Some(&mut NONE) => return Ok(()),
            Some(first) if self.difference.are_alike(self.nodes[*first as usize].1, value) => {
                return Ok(());
            }
            Some(first) => *first = NONE,
        }
        self.nodes.push((pair, value));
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
        only_node: Vec::new(),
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
    while let Some(&([p, q], value)) = search.nodes.get(node as usize) {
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
