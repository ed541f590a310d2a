//! The pairs of paths with one input in two transducers. For one transducer that is its square
//! (Béal, Carton, Prieur and Sakarovitch, "Squaring transducers", 2003). Cost: O(m^2).

use rustc_hash::FxHashMap;

use super::tuple::{NO_LABEL, label_or_empty};
use crate::algorithms::graph::trim;
use crate::algorithms::rewrite::letterize;
use crate::algorithms::search::{Pairs, matching_items};
use crate::automaton::{Automaton, Builder, Graph, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Letter};
use crate::weight::{Booleans, Weightset};

/// The tapes of a [`square`] that hold the two outputs.
pub(super) const OUTPUT_TAPES: [usize; 2] = [1, 2];

/// The useful paths of a transducer of two tapes, on letters and without weights.
pub(super) fn skeleton(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<Automaton> {
    automaton.labelset().require_two_tapes(operation)?;
    letterize(&trim(automaton, control)?.support(Weightset::new(Booleans), control)?, control)
}

fn input_of<'a>(graph: &'a Graph, arc: &Transition) -> Option<&'a Letter> {
    graph.label(arc.label).tape(0).next()
}

/// The transitions of `state` that read no input, and the others, which are sorted by their input.
pub(super) fn split_by_input(graph: &Graph, state: StateId) -> (&[Transition], &[Transition]) {
    debug_assert!(!graph.label_use().has_words, "words are not sorted by their inputs");
    let arcs = graph.out(state);
    arcs.split_at(arcs.partition_point(|arc| input_of(graph, arc).is_none()))
}

/// The accessible pairs of paths of two skeletons, labelled by the input and the two outputs.
pub(super) fn square(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    let labelset =
        left.labelset().beside(&right.labelset().project(&[1])?).with_tapes(Kind::Nullable);
    let mut builder = Builder::new(left.weightset().clone(), labelset, control);
    let mut pairs = Pairs::new(left.state_count(), right.state_count(), control);
    pairs.start(left.initial(), right.initial(), &mut builder)?;
    let mut labels = FxHashMap::default();
    let stay_in = |target| Transition { label: NO_LABEL, target, weight: WeightId::ONE };
    control.stage("comparing outputs", "pairs of states");
    pairs.walk(&mut builder, &mut |[p, q], moves| {
        let mut add = |a: &Transition, b: &Transition| {
            let label = *labels.entry([a.label, b.label]).or_insert_with(|| {
                let second_output = label_or_empty(right, b.label).project([1]);
                moves.builder.label(&label_or_empty(left, a.label).beside(2, &second_output, 1))
            });
            moves.add(label, WeightId::ONE, [a.target, b.target])
        };
        let (left_silent, left_reading) = split_by_input(left, p);
        let (right_silent, right_reading) = split_by_input(right, q);
        control.tick(4 * left_reading.len())?;
        for b in right_silent {
            add(&stay_in(p), b)?;
        }
        for a in left_silent {
            add(a, &stay_in(q))?;
        }
        for (a, b) in matching_items(
            left_reading,
            |a| input_of(left, a),
            right_reading,
            |b| input_of(right, b),
        ) {
            add(a, b)?;
        }
        Ok(if left.is_final(p) && right.is_final(q) { WeightId::ONE } else { WeightId::ZERO })
    })?;
    builder.finish()
}
