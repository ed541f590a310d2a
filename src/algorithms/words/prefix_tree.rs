//! Sequences of labels that share their prefixes, and compare in alphabetical order.
//!
//! Beside its parent, each node has one farther ancestor, chosen by its length alone so that any
//! ancestor is O(log n) steps away (Myers, "An applicative random-access stack", 1983). That is also
//! the cost of a comparison.

use std::cell::RefCell;
use std::cmp::Ordering;

use crate::automaton::{LabelId, NONE};
use crate::collections::Interner;

/// The sequences met. Each but the empty one is a shorter one followed by a label.
#[derive(Default)]
pub(super) struct PrefixTree {
    steps: Interner<(u32, LabelId)>,
    lengths: Vec<u32>,
    jumps: Vec<u32>,
}

impl PrefixTree {
    fn parent(&self, node: u32) -> u32 {
        self.steps.values()[node as usize].0
    }

    fn length(&self, node: u32) -> u32 {
        self.lengths[node as usize]
    }

    fn jump(&self, node: u32) -> u32 {
        self.jumps[node as usize]
    }

    /// Gives the newest node its length and its jump. Two equal jumps in a row merge into one.
    fn attach(&mut self, parent: u32) {
        if parent == NONE {
            self.lengths.push(0);
            self.jumps.push(0);
            return;
        }
        let near = self.jump(parent);
        let far = self.jump(near);
        let are_equal =
            self.length(parent) - self.length(near) == self.length(near) - self.length(far);
        self.lengths.push(self.length(parent) + 1);
        self.jumps.push(if are_equal { far } else { parent });
    }

    /// The ancestor of `node` that has at most this `length`.
    fn cut_to(&self, mut node: u32, length: u32) -> u32 {
        while self.length(node) > length {
            let jump = self.jump(node);
            node = if self.length(jump) >= length { jump } else { self.parent(node) };
        }
        node
    }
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
            tree.attach(self.node);
        }
        Prefix { node, ..self }
    }

    /// The number of labels.
    pub fn length(self) -> u32 {
        self.tree.borrow().length(self.node)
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
    /// Climbs from both nodes to where they part.
    fn cmp(&self, other: &Self) -> Ordering {
        let tree = &*self.tree.borrow();
        let my_length = tree.length(self.node);
        let their_length = tree.length(other.node);
        let mut mine = tree.cut_to(self.node, their_length);
        let mut theirs = tree.cut_to(other.node, my_length);
        if mine == theirs {
            return my_length.cmp(&their_length);
        }
        while tree.parent(mine) != tree.parent(theirs) {
            let step = if tree.jump(mine) == tree.jump(theirs) {
                PrefixTree::parent
            } else {
                PrefixTree::jump
            };
            mine = step(tree, mine);
            theirs = step(tree, theirs);
        }
        let label = |node: u32| tree.steps.values()[node as usize].1;
        label(mine).cmp(&label(theirs))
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
        for _ in 0..200 {
            // Recent parents make long sequences.
            let back = generator.below(prefixes.len().min(4));
            let (parent, mut labels) = prefixes[prefixes.len() - 1 - back].clone();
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
