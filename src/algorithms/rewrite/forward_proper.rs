//! Forward removal of empty transitions, which reads no more of its operand than it meets: a
//! transition leads to all that its target reaches by empty ones.
//! Cost: for each target, that of the sums over the empty transitions that it reaches.

use rustc_hash::FxHashMap;

use super::proper::sums_of_empty_paths;
use crate::algorithms::distance::Edge;
use crate::algorithms::search::{Construction, Discovered, Operand, Plan, StateTable, Translation};
use crate::automaton::{Builder, Names, StateId, Vector, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::weight::{Semiring, Weight};

/// An equivalent automaton with no empty transition, whose states are named after the operand's.
pub fn plan_forward_proper(operand: Operand, control: &Control) -> Result<Plan<'_>> {
    let ws = operand.weightset().clone();
    let mut builder = Builder::new(ws.clone(), operand.labelset().proper(), control);
    let initial = operand.initial().to_vec();
    let mut removal = ForwardRemoval {
        translation: Translation::of(&operand),
        operand,
        states: StateTable::default(),
        closures: FxHashMap::default(),
    };
    for (state, weight) in initial {
        for (target, factor) in removal.closure(state, control)? {
            builder.add_initial(target, ws.mul(&weight, &factor));
        }
    }
    Ok(Plan::new(removal, builder))
}

struct ForwardRemoval {
    operand: Operand,
    translation: Translation,
    /// The states of the operand that have a letter or a final weight.
    states: StateTable<StateId>,
    closures: FxHashMap<StateId, Vector<Weight>>,
}

impl ForwardRemoval {
    /// The states of the result that `start` reaches by empty transitions, with the sums of those paths.
    fn closure(&mut self, start: StateId, control: &Control) -> Result<Vector<Weight>> {
        if let Some(known) = self.closures.get(&start) {
            return Ok(known.clone());
        }
        let ws = self.operand.weightset();
        let mut nodes = StateTable::default();
        let root = nodes.number(start);
        let mut edges = Vec::new();
        let mut kept_nodes = Vec::new();
        while let Some((source, state)) = nodes.next_to_expand() {
            let mut has_letter = false;
            let final_weight = self.operand.visit(state, control, &mut |arc, label, weight| {
                if label.is_empty() {
                    edges.push(Edge {
                        source,
                        target: nodes.number(arc.target),
                        weight: weight.clone(),
                    });
                } else {
                    has_letter = true;
                }
                Ok(())
            })?;
            if has_letter || !ws.is_zero(&final_weight) {
                kept_nodes.push(source);
            }
        }
        // A node that is kept has an exit of its own, after all the nodes.
        let count = nodes.state_count() as u32;
        for source in kept_nodes {
            edges.push(Edge { source, target: count + source, weight: ws.one() });
        }
        let sums = sums_of_empty_paths(ws, count as usize, &edges, control)?;
        let mut closure = Vec::new();
        for (exit, sum) in sums.get(root) {
            let state = nodes.keys()[(exit - count) as usize];
            closure.push((self.states.number(state), sum.clone()));
        }
        self.closures.insert(start, closure.clone());
        Ok(closure)
    }
}

impl Discovered for ForwardRemoval {
    fn state_count(&self) -> usize {
        self.states.state_count()
    }
}

impl Construction for ForwardRemoval {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let state = self.states.keys()[source as usize];
        // A lazy operand is locked during a visit, so the closures wait until it is over.
        let mut arcs = Vec::new();
        let final_weight =
            self.operand.visit(state, builder.control, &mut |arc, label, weight| {
                if !label.is_empty() {
                    arcs.push(self.translation.transition(arc, label, weight, builder)?);
                }
                Ok(())
            })?;
        for arc in arcs {
            for (target, factor) in self.closure(arc.target, builder.control)? {
                let weight = builder.weightset().mul(builder.value(arc.weight), &factor);
                builder.add(source, arc.label, weight, target)?;
            }
        }
        builder.weight(final_weight)
    }

    fn depth(&self) -> usize {
        self.operand.depth()
    }

    fn names(&mut self, _: bool) -> Names {
        self.operand.names().of_states(self.states.keys().to_vec())
    }
}
