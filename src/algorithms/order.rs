//! Topological order. Cost: linear.

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

/// The nodes below `count`, each before its successors; `None` if there is a cycle.
pub fn topological_order(count: usize, edges: &[(u32, u32)]) -> Option<Vec<u32>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, edges.len());
    (0..count).for_each(|_| _ = graph.add_node(()));
    edges.iter().for_each(|&(source, target)| _ = graph.add_edge(source.into(), target.into(), ()));
    Some(toposort(&graph, None).ok()?.into_iter().map(|node| node.index() as u32).collect())
}
