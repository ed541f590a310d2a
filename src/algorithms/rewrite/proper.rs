//! Backward removal of empty transitions (Mohri, "Generic epsilon-removal", 2002).
//!
//! The closure of a state is the sum of its paths of empty transitions to each other state. The
//! state takes on the other transitions and the final weight of each of those, times that sum.
//! Cost: the size of the result if the empty transitions form no cycle; at worst cubic.

use super::dense_closure::dense_proper;
use crate::algorithms::distance::{Edge, PathSums};
use crate::algorithms::graph::{Condensation, Selection};
use crate::automaton::{Automaton, Builder, LabelId, StateId, Typed, Vector, WeightId};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::Label;
use crate::linear::Multiplier;
use crate::specialised;
use crate::weight::{Semiring, Stars, Value, Weight, Weightset};

/// An equivalent automaton with no empty transition. With `prune`, the states that only empty
/// transitions entered are removed.
pub fn proper(automaton: &Automaton, prune: bool, control: &Control) -> Result<Automaton> {
    let attempt = || without_empty_transitions(automaton, prune, control);
    if let Some(result) = automaton.within_doubles(control, attempt)? {
        return Ok(result);
    }
    // A sum that is in range may depend on one that is not, as where a queue is left only in the end.
    let wide = without_empty_transitions(&automaton.widened(control)?, prune, control)?;
    let narrowed = |weight: &Weight| automaton.narrowed_weight(weight);
    wide.map_weights(automaton.weightset().clone(), &narrowed, control)
}

fn without_empty_transitions(
    automaton: &Automaton,
    prune: bool,
    control: &Control,
) -> Result<Automaton> {
    let automaton = automaton.clone().with_labelset(automaton.labelset().proper());
    let Some(empty) = used_empty_label(&automaton) else { return Ok(automaton) };
    let kept = kept_states(&automaton, empty, prune);
    let names = automaton.names().renumbered(&kept.numbers, kept.count, control)?;
    if let Some(result) = dense_proper(&automaton, empty, &kept, control)? {
        return Ok(result.with_names(names));
    }
    let closures = Closures::new(&automaton, empty, control)?;

    let mut builder = Builder::like(&automaton, control);
    builder.add_states(kept.count)?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(kept.numbers[*state as usize], weight.clone());
    }
    let facts = automaton.weightset().facts();
    let mut multiplier = (facts.sums_round && !automaton.weightset().is_compound())
        .then(|| specialised!([Reals] automaton, control, |view| multiplier_of(view, control)));
    for state in automaton.states() {
        let Some(source) = kept.get(state) else { continue };
        let take_on = |builder: &mut Builder, factor: WeightId, reached: StateId| -> Result<()> {
            let final_weight = builder.product(factor, automaton.final_id(reached))?;
            builder.link_final(source, final_weight)?;
            for arc in automaton.out(reached).iter().filter(|arc| arc.label != empty) {
                let weight = builder.product(factor, arc.weight)?;
                builder.link(source, arc.label, weight, kept.numbers[arc.target as usize])?;
            }
            Ok(())
        };
        let Some(closure) = closures.of(state) else {
            take_on(&mut builder, WeightId::ONE, state)?;
            continue;
        };
        // Each pair of a sum and a transition would be one more double in the table of weights.
        if let Some(multiplier) = &mut multiplier {
            let mut vector =
                Vec::from_iter(closure.map(|(reached, factor)| (reached, factor.clone())));
            sort_by_number(&mut vector, |entry| entry.0);
            builder.add_final(source, &automaton.output(&vector))?;
            for (label, row) in
                multiplier(&vector)?.into_iter().filter(|(label, _)| *label != empty)
            {
                for (target, weight) in row {
                    builder.add(source, label, weight, kept.numbers[target as usize])?;
                }
            }
            continue;
        }
        for (reached, factor) in closure {
            let factor = builder.weight(factor.clone())?;
            take_on(&mut builder, factor, reached)?;
        }
    }
    Ok(builder.finish()?.with_names(names))
}

/// The products of a vector by the matrices of all labels.
type Products<'a> = Box<dyn FnMut(&Vector<Weight>) -> Result<Vec<(LabelId, Vector<Weight>)>> + 'a>;

fn multiplier_of<'a, S: Semiring>(automaton: Typed<'a, S>, control: &'a Control) -> Products<'a> {
    let mut multiplier = Multiplier::new(automaton, control);
    Box::new(move |vector| {
        let typed = Vec::from_iter(
            vector.iter().map(|(state, weight)| (*state, S::Weight::of(weight).clone())),
        );
        let wrap = |row: Vector<S::Weight>| {
            row.into_iter().map(|(state, weight)| (state, weight.wrap())).collect()
        };
        Ok(multiplier.by_all(&typed)?.into_iter().map(|(label, row)| (label, wrap(row))).collect())
    })
}

/// Whether the cycles of empty transitions have a sum. No other path is summed, so a weight that
/// would overflow elsewhere does not bear on the answer.
pub fn is_valid(automaton: &Automaton, control: &Control) -> Result<bool> {
    let ws = automaton.weightset();
    let Some(empty) = used_empty_label(automaton) else { return Ok(true) };
    if ws.facts().stars == Stars::OfAll {
        return Ok(true);
    }
    let condensation = Condensation::of_part(automaton, &Label::is_empty, control)?;
    let exit = automaton.state_count() as u32;
    let mut edges = Vec::new();
    for source in automaton.states() {
        for arc in automaton.out_by(source, empty) {
            if condensation.are_together(source, arc.target) {
                let weight = automaton.weight(arc.weight).clone();
                edges.push(Edge { source, target: arc.target, weight });
            }
        }
        edges.push(Edge { source, target: exit, weight: ws.one() });
    }
    let sums = PathSums::new(ws, automaton.state_count(), &edges, control);
    Ok(unless(&[ErrorKind::NoStar], sums)?.is_some())
}

/// [`PathSums::new`], for edges that are empty transitions.
pub(super) fn sums_of_empty_paths(
    ws: &Weightset,
    count: usize,
    edges: &[Edge],
    control: &Control,
) -> Result<PathSums> {
    let explain =
        |why| format!("the automaton is not valid: it has a cycle of empty transitions, and {why}");
    PathSums::new(ws, count, edges, control)
        .map_err(|error| error.reword_if(ErrorKind::NoStar, explain))
}

fn used_empty_label(automaton: &Automaton) -> Option<LabelId> {
    automaton.find_label(&Label::empty()).filter(|_| automaton.label_use().has_empty)
}

fn kept_states(automaton: &Automaton, empty: LabelId, prune: bool) -> Selection {
    let mut is_kept = vec![true; automaton.state_count()];
    for arc in automaton.arcs().iter().filter(|arc| arc.label == empty) {
        is_kept[arc.target as usize] = !prune;
    }
    let entered = automaton.arcs().iter().filter(|arc| arc.label != empty).map(|arc| arc.target);
    for state in entered.chain(automaton.initial_states().iter().copied()) {
        is_kept[state as usize] = true;
    }
    Selection::of(is_kept)
}

/// The closures, as sums in a graph whose nodes are the states that an empty transition leaves.
/// Each state `q` has an exit, `nodes.count + q`, which stands for all else that `q` does.
struct Closures {
    nodes: Selection,
    sums: PathSums,
}

impl Closures {
    fn new(automaton: &Automaton, empty: LabelId, control: &Control) -> Result<Closures> {
        let ws = automaton.weightset();
        let has_empty = |state| !automaton.out_by(state, empty).is_empty();
        let nodes = Selection::of(automaton.states().map(has_empty));
        let exit_of = |state: StateId| {
            let does_more = automaton.is_final(state)
                || automaton.out(state).iter().any(|arc| arc.label != empty);
            does_more.then_some(nodes.count as u32 + state)
        };
        let mut edges = Vec::new();
        for state in automaton.states() {
            let Some(source) = nodes.get(state) else { continue };
            if let Some(target) = exit_of(state) {
                edges.push(Edge { source, target, weight: ws.one() });
            }
            for arc in automaton.out_by(state, empty) {
                if let Some(target) = nodes.get(arc.target).or_else(|| exit_of(arc.target)) {
                    edges.push(Edge {
                        source,
                        target,
                        weight: automaton.weight(arc.weight).clone(),
                    });
                }
            }
        }
        let sums = sums_of_empty_paths(ws, nodes.count, &edges, control)?;
        Ok(Closures { nodes, sums })
    }

    /// The states that `state` reaches, with their sums; `None` if no empty transition leaves it.
    fn of(&self, state: StateId) -> Option<impl Iterator<Item = (StateId, &Weight)>> {
        let sums = self.sums.get(self.nodes.get(state)?);
        Some(sums.iter().map(|(exit, sum)| (exit - self.nodes.count as u32, sum)))
    }
}
