//! Strongly connected components by Tarjan's search, for algorithms that go through them in turn.
//! Cost: linear.

use std::ops::Range;

use crate::automaton::{Graph, NONE, Transition};
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;

/// Each component comes after all those that it reaches.
pub struct Condensation {
    pub component_of: Vec<u32>,
    pub members: Groups<u32>,
}

impl Condensation {
    /// `edges(node)` numbers the edges of a node. Targets from `count` on are ignored.
    pub fn new(
        count: usize,
        edges: &dyn Fn(u32) -> Range<usize>,
        target: &dyn Fn(usize) -> u32,
        control: &Control,
    ) -> Result<Condensation> {
        let (mut component_of, mut rank) = (vec![NONE; count], vec![NONE; count]);
        let mut members = Groups { starts: vec![0], items: Vec::with_capacity(count) };
        // A node of the path has the edges that it has yet to follow, and the least rank met.
        let (mut open, mut path) = (Vec::new(), Vec::<(u32, Range<usize>, u32)>::new());
        for root in 0..count as u32 {
            let mut next = Some(root).filter(|_| rank[root as usize] == NONE);
            loop {
                if let Some(node) = next.take() {
                    rank[node as usize] = open.len() as u32;
                    path.push((node, edges(node), open.len() as u32));
                    open.push(node);
                }
                let Some((node, pending, least)) = path.last_mut() else { break };
                control.tick(2)?;
                if let Some(successor) = pending.next().map(target) {
                    match rank.get(successor as usize) {
                        Some(&NONE) => next = Some(successor),
                        Some(&known) => *least = known.min(*least),
                        None => {}
                    }
                    continue;
                }
                let (own, least) = (rank[*node as usize], *least);
                path.pop();
                path.last_mut().iter_mut().for_each(|parent| parent.2 = parent.2.min(least));
                if least == own {
                    for member in open.drain(own as usize..).rev() {
                        component_of[member as usize] = members.key_count() as u32;
                        rank[member as usize] = NONE - 1;
                        members.items.push(member);
                    }
                    members.starts.push(members.items.len() as u32);
                }
            }
        }
        Ok(Condensation { component_of, members })
    }

    /// For the transitions whose label is `wanted`, by its id.
    pub fn of_part(graph: &Graph, wanted: &[bool], control: &Control) -> Result<Condensation> {
        let target = |index: usize| {
            let arc = &graph.arcs()[index];
            if wanted.get(arc.label.index()) == Some(&false) { NONE } else { arc.target }
        };
        Condensation::new(graph.state_count(), &|state| graph.out_range(state), &target, control)
    }

    pub fn of(graph: &Graph, control: &Control) -> Result<Condensation> {
        Condensation::of_part(graph, &[], control)
    }

    pub fn components(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        (0..self.members.key_count() as u32).map(|component| self.members.get(component))
    }

    /// Whether an edge between these nodes lies on a cycle.
    pub fn are_together(&self, source: u32, target: u32) -> bool {
        self.component_of.get(target as usize) == Some(&self.component_of[source as usize])
    }

    /// Gives each state a value, `origin` for one of each component, such that `step` leads from
    /// that of its source to one that `agrees` with that of its target, along each transition of a
    /// cycle. Returns whether that is possible.
    pub fn has_potential<T: Clone>(
        &self,
        graph: &Graph,
        origin: &T,
        step: &dyn Fn(u32, &T, &Transition) -> Result<T>,
        agrees: &dyn Fn(&T, &T) -> bool,
    ) -> Result<bool> {
        let mut values = vec![None; graph.state_count()];
        for members in self.components() {
            let mut pending = std::collections::VecDeque::from([(members[0], origin.clone())]);
            values[members[0] as usize] = Some(origin.clone());
            while let Some((state, value)) = pending.pop_front() {
                for arc in graph.out(state).iter().filter(|a| self.are_together(state, a.target)) {
                    let next = step(state, &value, arc)?;
                    match &mut values[arc.target as usize] {
                        Some(known) if !agrees(known, &next) => return Ok(false),
                        Some(_) => {}
                        unknown => pending.push_back((arc.target, unknown.insert(next).clone())),
                    }
                }
            }
        }
        Ok(true)
    }
}

/// Whether no cycle is made of transitions whose label is `wanted`; without a list, of any.
pub fn is_acyclic(graph: &Graph, wanted: &[bool], control: &Control) -> Result<bool> {
    let condensation = Condensation::of_part(graph, wanted, control)?;
    Ok(!graph.transitions().any(|(source, arc)| {
        wanted.get(arc.label.index()) != Some(&false)
            && condensation.are_together(source, arc.target)
    }))
}
