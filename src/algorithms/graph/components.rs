//! Strongly connected components, by Tarjan's depth-first search, without recursion.
//!
//! The nodes that have been visited and are in no finished component lie on a stack. A node is the
//! root of a component when nothing that it reaches lies lower on that stack; the component is then
//! all that lies above it. So a component is finished after all those that it reaches. Cost: O(m).
//! Tarjan, "Depth-first search and linear graph algorithms", 1972.

use std::collections::VecDeque;
use std::ops::Range;

use crate::automaton::{Graph, NONE, StateId, Transition};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;

/// The components of a graph, numbered so that each comes after all those that it reaches.
pub struct Condensation {
    /// The component of each node.
    pub component_of: Vec<u32>,
    /// The nodes of each component.
    pub members: Groups<u32>,
}

/// The height of a node that the search has not met.
const UNVISITED: u32 = NONE;
/// The height of a node whose component is finished: above any other, so it lowers no link.
const FINISHED: u32 = NONE - 1;

/// A node on the path of the search.
struct Frame {
    node: u32,
    edges_left: Range<usize>,
    /// The least height on the stack that the node is known to reach.
    low_link: u32,
}

impl Condensation {
    /// Of the graph on `count` nodes in which `edges(node)` numbers the edges of a node, and
    /// `target(edge)` is where one leads. Targets from `count` on are ignored.
    pub fn new(
        count: usize,
        edges: &dyn Fn(u32) -> Range<usize>,
        target: &dyn Fn(usize) -> u32,
        control: &Control,
    ) -> Result<Condensation> {
        let mut component_of = vec![NONE; count];
        let mut members = Groups { starts: vec![0], items: Vec::with_capacity(count) };
        let mut heights = vec![UNVISITED; count];
        let mut stack = Vec::new();
        let mut path: Vec<Frame> = Vec::new();
        for root in 0..count as u32 {
            let mut entered = (heights[root as usize] == UNVISITED).then_some(root);
            loop {
                if let Some(node) = entered.take() {
                    let height = stack.len() as u32;
                    heights[node as usize] = height;
                    stack.push(node);
                    path.push(Frame { node, edges_left: edges(node), low_link: height });
                }
                let Some(frame) = path.last_mut() else { break };
                control.tick(2)?;
                if let Some(successor) = frame.edges_left.next().map(target) {
                    match heights.get(successor as usize) {
                        Some(&UNVISITED) => entered = Some(successor),
                        Some(&height) => frame.low_link = frame.low_link.min(height),
                        None => {}
                    }
                    continue;
                }
                let height = heights[frame.node as usize];
                let low_link = frame.low_link;
                path.pop();
                if let Some(parent) = path.last_mut() {
                    parent.low_link = parent.low_link.min(low_link);
                }
                if low_link == height {
                    for member in stack.drain(height as usize..).rev() {
                        component_of[member as usize] = members.key_count() as u32;
                        heights[member as usize] = FINISHED;
                        members.items.push(member);
                    }
                    members.starts.push(members.items.len() as u32);
                }
            }
        }
        Ok(Condensation { component_of, members })
    }

    /// Of the states of `graph`.
    pub fn of(graph: &Graph, control: &Control) -> Result<Condensation> {
        let target = |index: usize| graph.arcs()[index].target;
        Condensation::new(graph.state_count(), &|state| graph.out_range(state), &target, control)
    }

    /// Of the states of `graph`, by the transitions whose label is `wanted`.
    pub fn of_part(
        graph: &Graph,
        wanted: &dyn Fn(&Label) -> bool,
        control: &Control,
    ) -> Result<Condensation> {
        let is_wanted = Vec::from_iter(graph.labels().iter().map(wanted));
        let target = |index: usize| {
            let arc = &graph.arcs()[index];
            if is_wanted[arc.label.index()] { arc.target } else { NONE }
        };
        Condensation::new(graph.state_count(), &|state| graph.out_range(state), &target, control)
    }

    /// The members of each component, in order.
    pub fn components(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        (0..self.members.key_count() as u32).map(|component| self.members.get(component))
    }

    /// Whether an edge between these nodes lies on a cycle.
    pub fn are_together(&self, source: u32, target: u32) -> bool {
        self.component_of.get(target as usize) == Some(&self.component_of[source as usize])
    }

    /// Whether every cycle of `graph` leaves a value as it was, when `step` applies each transition
    /// to it. One state of each component gets the value `origin`, the others what a path from it
    /// gives, and each transition must then lead to a value that `agrees` with its target's.
    pub fn has_potential<T: Clone>(
        &self,
        graph: &Graph,
        origin: &T,
        step: &dyn Fn(StateId, &T, &Transition) -> Result<T>,
        agrees: &dyn Fn(&T, &T) -> bool,
    ) -> Result<bool> {
        let mut potentials = vec![None; graph.state_count()];
        for members in self.components() {
            potentials[members[0] as usize] = Some(origin.clone());
            let mut queue = VecDeque::from([(members[0], origin.clone())]);
            while let Some((state, potential)) = queue.pop_front() {
                for arc in graph.out(state).iter().filter(|a| self.are_together(state, a.target)) {
                    let reached = step(state, &potential, arc)?;
                    match &potentials[arc.target as usize] {
                        Some(known) if agrees(known, &reached) => {}
                        Some(_) => return Ok(false),
                        None => {
                            potentials[arc.target as usize] = Some(reached.clone());
                            queue.push_back((arc.target, reached));
                        }
                    }
                }
            }
        }
        Ok(true)
    }
}

/// The components as users see them: each after all those that it reaches, with its states in order.
///
/// Components that do not reach each other have the order of Kosaraju's algorithm, which is that of
/// Tarjan's on the reversed graph, backwards.
pub fn components(graph: &Graph, control: &Control) -> Result<Vec<Vec<StateId>>> {
    let incoming = graph.incoming(control)?;
    let source = |index: usize| incoming.items[index].0;
    let reversed =
        Condensation::new(graph.state_count(), &|state| incoming.range(state), &source, control)?;
    let mut components = vec![Vec::new(); reversed.members.key_count()];
    for state in graph.states() {
        control.tick(4)?;
        components[reversed.component_of[state as usize] as usize].push(state);
    }
    components.reverse();
    Ok(components)
}

/// Whether `graph` has no cycle.
pub fn is_acyclic(graph: &Graph, control: &Control) -> Result<bool> {
    is_acyclic_on(graph, &|_| true, control)
}

/// Whether no cycle is made of transitions whose label is `wanted`.
pub fn is_acyclic_on(
    graph: &Graph,
    wanted: &dyn Fn(&Label) -> bool,
    control: &Control,
) -> Result<bool> {
    let condensation = Condensation::of_part(graph, wanted, control)?;
    let is_on_cycle = |(source, arc): (StateId, &Transition)| {
        condensation.are_together(source, arc.target) && wanted(graph.label(arc.label))
    };
    Ok(!graph.transitions().any(is_on_cycle))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::samples::drawn;

    #[test]
    fn components_are_the_classes_of_mutual_reachability() -> Result<()> {
        for seed in 0..200 {
            let graph = drawn("b", 7, 9, seed);
            let mut reaches = [[false; 7]; 7];
            for (source, arc) in graph.transitions() {
                reaches[source as usize][arc.target as usize] = true;
            }
            for (middle, p, q) in (0..7 * 49).map(|x| (x / 49, x / 7 % 7, x % 7)) {
                reaches[p][q] |= reaches[p][middle] && reaches[middle][q];
            }
            let control = Control::default();
            assert_eq!(is_acyclic(&graph, &control)?, (0..7).all(|p| !reaches[p][p]));

            let listed = components(&graph, &control)?;
            let place = |state| listed.iter().position(|members| members.contains(&state));
            let numbers = Condensation::of(&graph, &control)?.component_of;
            for (p, q) in (0..49).map(|x| (x / 7, x % 7)) {
                let are_together = p == q || (reaches[p][q] && reaches[q][p]);
                let places = [p, q].map(|state| place(state as StateId));
                assert_eq!(numbers[p] == numbers[q], are_together);
                assert_eq!(places[0] == places[1], are_together);
                assert!(!reaches[p][q] || (numbers[p] >= numbers[q] && places[0] >= places[1]));
            }
        }
        Ok(())
    }
}
