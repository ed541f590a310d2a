//! The tree of a search: how each node was first reached, so that a witness can be read back.

/// The parent of a root.
const NO_PARENT: u32 = u32::MAX;

/// A forest whose nodes are numbered as they are added, with a `Step` on each edge.
#[derive(Clone)]
pub struct SearchTree<Step> {
    edges: Vec<(u32, Step)>,
}

impl<Step> Default for SearchTree<Step> {
    fn default() -> Self {
        SearchTree { edges: Vec::new() }
    }
}

impl<Step: Copy + Default> SearchTree<Step> {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.edges.len()
    }

    /// Adds the node that a step leads to from a parent, or a root for `None`. Returns its number.
    #[inline]
    pub fn push(&mut self, origin: Option<(u32, Step)>) -> u32 {
        self.edges.push(origin.unwrap_or((NO_PARENT, Step::default())));
        self.edges.len() as u32 - 1
    }

    /// The parent of `node` and the step from it, unless `node` is a root.
    #[inline]
    pub fn origin(&self, node: u32) -> Option<(u32, Step)> {
        Some(self.edges[node as usize]).filter(|(parent, _)| *parent != NO_PARENT)
    }

    /// The steps from a root down to `node`.
    pub fn path_to(&self, mut node: u32) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some((parent, step)) = self.origin(node) {
            steps.push(step);
            node = parent;
        }
        steps.reverse();
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_starts_at_its_own_root() {
        let mut tree = SearchTree::default();
        let first_root = tree.push(None);
        let second_root = tree.push(None);
        let a = tree.push(Some((second_root, 'a')));
        let b = tree.push(Some((first_root, 'b')));
        let ac = tree.push(Some((a, 'c')));
        assert_eq!(tree.path_to(ac), ['a', 'c']);
        assert_eq!(tree.path_to(b), ['b']);
        assert_eq!(tree.path_to(second_root), []);
    }
}
