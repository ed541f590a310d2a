//! Sequences of labels that share their prefixes, and compare in alphabetical order.

use std::cell::RefCell;
use std::cmp::Ordering;

use crate::automaton::{LabelId, NONE};
use crate::collections::Interner;

/// The sequences met. Each but the empty one is a shorter one followed by a label.
#[derive(Default)]
pub(super) struct PrefixTree {
    steps: Interner<(u32, LabelId)>,
    lengths: Vec<u32>,
}

/// One sequence. It is small, and is its own key in a heap.
#[derive(Clone, Copy)]
pub(super) struct Prefix<'t> {
    node: u32,
    tree: &'t RefCell<PrefixTree>,
}

impl<'t> Prefix<'t> {
    /// The empty sequence of `tree`.
    pub fn empty(tree: &'t RefCell<PrefixTree>) -> Self {
        Prefix { node: NONE, tree }.then(LabelId(0))
    }

    /// This sequence followed by `label`.
    pub fn then(self, label: LabelId) -> Self {
        let tree = &mut *self.tree.borrow_mut();
        let node = tree.steps.intern((self.node, label));
        if node as usize == tree.lengths.len() {
            let length = tree.lengths.get(self.node as usize).map_or(0, |length| length + 1);
            tree.lengths.push(length);
        }
        Prefix { node, ..self }
    }

    /// The labels, from the first.
    pub fn labels(self) -> Vec<LabelId> {
        let tree = self.tree.borrow();
        let mut labels = vec![LabelId(0); tree.lengths[self.node as usize] as usize];
        let mut node = self.node;
        for label in labels.iter_mut().rev() {
            (node, *label) = tree.steps.values()[node as usize];
        }
        labels
    }
}

impl Ord for Prefix<'_> {
    /// Climbs from both nodes to their common prefix. The last difference seen is the leftmost one.
    fn cmp(&self, other: &Self) -> Ordering {
        let PrefixTree { steps, lengths } = &*self.tree.borrow();
        let mut mine = self.node as usize;
        let mut theirs = other.node as usize;
        let mut order = lengths[mine].cmp(&lengths[theirs]);
        while mine != theirs {
            let (my_parent, my_label) = steps.values()[mine];
            let (their_parent, their_label) = steps.values()[theirs];
            let by_length = lengths[mine].cmp(&lengths[theirs]);
            if by_length.is_eq() && my_label != their_label {
                order = my_label.cmp(&their_label);
            }
            if by_length.is_ge() {
                mine = my_parent as usize;
            }
            if by_length.is_le() {
                theirs = their_parent as usize;
            }
        }
        order
    }
}

impl PartialOrd for Prefix<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Prefix<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl Eq for Prefix<'_> {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Generator;

    #[test]
    fn prefixes_compare_as_their_labels_do() {
        let tree = RefCell::default();
        let mut generator = Generator::new(0);
        let mut prefixes = vec![(Prefix::empty(&tree), Vec::new())];
        for _ in 0..60 {
            let (parent, mut labels) = prefixes[generator.below(prefixes.len())].clone();
            let label = LabelId(generator.below(3) as u32);
            labels.push(label);
            prefixes.push((parent.then(label), labels));
        }
        for (prefix, labels) in &prefixes {
            assert_eq!(prefix.labels(), *labels);
            for (other, other_labels) in &prefixes {
                assert_eq!(prefix.cmp(other), labels.cmp(other_labels));
            }
        }
    }
}
