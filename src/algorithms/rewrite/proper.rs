//! Removal of empty transitions: each state takes on what it reaches by them.
//! Cost: the size of the result if they form no cycle; at worst cubic.

use rustc_hash::FxHashMap;

use crate::algorithms::distance::{Edge, PathSums};
use crate::algorithms::graph::renumbering;
use crate::algorithms::search::{Construction, Operand, Plan, Translation};
use crate::automaton::{Automaton, Builder, NONE, Names, StateId, Vector, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::label::Label;
use crate::weight::{Semiring, Weight, Weightset};

/// With `prune`, the states that only empty transitions entered are removed.
pub fn proper(automaton: &Automaton, prune: bool, control: &Control) -> Result<Automaton> {
    let automaton = automaton.clone().with_labelset(automaton.labelset().proper());
    let Some(empty) =
        automaton.find_label(&Label::empty()).filter(|_| automaton.uses_label(Label::is_empty))
    else {
        return Ok(automaton);
    };
    let (ws, count) = (automaton.weightset(), automaton.state_count() as u32);
    // Only the states that an empty transition leaves have a closure to find.
    let (nodes, node_count) =
        renumbering(automaton.states().map(|state| !automaton.out_by(state, empty).is_empty()));
    let (mut edges, mut kept, first_exit) =
        (Vec::new(), vec![true; count as usize], node_count as u32);
    for (state, &node) in automaton.states().zip(&nodes).filter(|(_, node)| **node != NONE) {
        let silent = automaton.out_by(state, empty);
        // The exit `first_exit + state` stands for everything else that the state does.
        let end = |state: StateId| {
            if nodes[state as usize] == NONE { first_exit + state } else { nodes[state as usize] }
        };
        let acts = |state| {
            automaton.is_final(state) || automaton.out(state).iter().any(|arc| arc.label != empty)
        };
        if acts(state) {
            edges.push((node, first_exit + state, ws.one()));
        }
        for arc in silent {
            kept[arc.target as usize] = !prune;
            if nodes[arc.target as usize] != NONE || acts(arc.target) {
                edges.push((node, end(arc.target), automaton.weight(arc.weight).clone()));
            }
        }
    }
    let closure = closure(ws, node_count, &edges, control)?;
    drop(edges);
    automaton
        .arcs()
        .iter()
        .filter(|arc| arc.label != empty)
        .for_each(|arc| kept[arc.target as usize] = true);
    automaton.initial().iter().for_each(|(state, _)| kept[*state as usize] = true);
    let mut builder = Builder::like(&automaton, control);
    let (numbers, remaining) = renumbering(kept.iter().copied());
    builder.add_states(remaining)?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(numbers[*state as usize], weight.clone());
    }
    for (state, source) in automaton.states().filter(|&state| kept[state as usize]).zip(0..) {
        let copy = |builder: &mut Builder, factor, origin| {
            let output = builder.product(factor, automaton.final_id(origin))?;
            builder.link_final(source, output)?;
            automaton.out(origin).iter().filter(|arc| arc.label != empty).try_for_each(|arc| {
                let weight = builder.product(factor, arc.weight)?;
                builder.link(source, arc.label, weight, numbers[arc.target as usize])
            })
        };
        if nodes[state as usize] == NONE {
            copy(&mut builder, WeightId::ONE, state)?;
            continue;
        }
        for (exit, factor) in closure.get(nodes[state as usize]) {
            let factor = builder.weight(factor.clone())?;
            copy(&mut builder, factor, exit - first_exit)?;
        }
    }
    Ok(builder.finish()?.with_names(automaton.names().renumbered(&numbers, remaining, control)?))
}

/// The sums over the paths of empty transitions, which are the `edges` that lead to no exit.
fn closure(ws: &Weightset, count: usize, edges: &[Edge], control: &Control) -> Result<PathSums> {
    PathSums::new(ws, count, edges, control).map_err(|error| {
        error.reword_if(ErrorKind::NoStar, |why| {
            format!("the automaton is not valid: it has a cycle of empty transitions, and {why}")
        })
    })
}

/// The removal that needs no more than it meets: a transition leads to all that its target
/// reaches by empty ones. States are named after those of `operand`.
pub fn forward_proper(operand: Operand, control: &Control) -> Result<Plan<'_>> {
    let ws = operand.weightset().clone();
    let mut builder = Builder::new(ws.clone(), operand.labelset().proper(), control);
    let (translation, states) = (Translation::of(&operand), Interner::default());
    let mut forward = Forward { operand, translation, states, closures: FxHashMap::default() };
    for (state, weight) in forward.operand.initial().to_vec() {
        for (target, factor) in forward.reached(state, control)? {
            builder.add_initial(target, ws.mul(&weight, &factor));
        }
    }
    Ok(Plan::new(forward, builder))
}

struct Forward {
    operand: Operand,
    translation: Translation,
    states: Interner<StateId>,
    closures: FxHashMap<StateId, Vector<Weight>>,
}

impl Forward {
    /// The states with a letter or a final weight that `start` reaches by empty transitions.
    fn reached(&mut self, start: StateId, control: &Control) -> Result<Vector<Weight>> {
        if let Some(known) = self.closures.get(&start) {
            return Ok(known.clone());
        }
        let (ws, mut met) = (self.operand.weightset(), Interner::default());
        let (mut edges, mut exits, mut node) = (Vec::new(), Vec::new(), met.intern(start));
        while let Some(&state) = met.values().get(node as usize) {
            let mut has_letter = false;
            let exit = self.operand.visit(state, control, &mut |arc, label, weight| {
                has_letter |= !label.is_empty();
                edges.extend(
                    label.is_empty().then(|| (node, met.intern(arc.target), weight.clone())),
                );
                Ok(())
            })?;
            exits.extend((has_letter || !ws.is_zero(&exit)).then_some(node));
            node += 1;
        }
        edges.extend(exits.into_iter().map(|exit| (exit, node + exit, ws.one())));
        let sums = closure(ws, node as usize, &edges, control)?;
        let numbered = |(exit, sum): &(u32, Weight)| {
            (self.states.intern(met.values()[(exit - node) as usize]), sum.clone())
        };
        let reached = sums.get(0).iter().map(numbered).collect();
        Ok(self.closures.entry(start).or_insert(reached).clone())
    }
}

impl Construction for Forward {
    fn state_count(&self) -> usize {
        self.states.values().len()
    }

    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let (state, mut arcs) = (self.states.values()[source as usize], Vec::new());
        let exit = self.operand.visit(state, builder.control, &mut |arc, label, weight| {
            if !label.is_empty() {
                arcs.push(self.translation.transition(arc, label, weight, builder)?);
            }
            Ok(())
        })?;
        for arc in arcs {
            for (target, factor) in self.reached(arc.target, builder.control)? {
                let weight = builder.weightset().mul(builder.value(arc.weight), &factor);
                builder.add(source, arc.label, weight, target)?;
            }
        }
        builder.weight(exit)
    }

    fn names(&mut self, _: bool) -> Names {
        self.operand.names().of_states(self.states.values().to_vec())
    }
}

/// Whether every cycle of empty transitions has a star.
pub fn is_valid(automaton: &Automaton, control: &Control) -> Result<bool> {
    match proper(automaton, true, control) {
        Err(error) if error.kind() == ErrorKind::NoStar => Ok(false),
        other => other.map(|_| true),
    }
}
