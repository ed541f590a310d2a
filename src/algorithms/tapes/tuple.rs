//! More tapes: a copy of each label, or two automata side by side. Cost: linear in the result.

use rustc_hash::FxHashMap;

use crate::algorithms::combine::require_commuting;
use crate::algorithms::search::{Operand, Pairs};
use crate::automaton::{Automaton, Builder, LabelId, NONE, Names, StateId, Transition};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label};
use crate::weight::Semiring;

pub fn partial_identity(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let (labelset, tapes) = (automaton.labelset(), automaton.labelset().tapes.len());
    automaton.map_labels(
        labelset.beside(labelset),
        &|label| label.beside(tapes, label, tapes),
        control,
    )
}

/// The moves of `state`, among which that of leaving, to the state after the last.
fn moves(automaton: &Automaton, state: StateId) -> impl Iterator<Item = Transition> {
    let post = automaton.state_count() as StateId;
    let is_out = state == post;
    let exit = if is_out { crate::automaton::WeightId::ONE } else { automaton.final_id(state) };
    let leaving = Transition { label: LabelId(NONE), target: post, weight: exit };
    let arcs = if is_out { &[] } else { automaton.out(state) };
    arcs.iter().copied().chain((is_out || automaton.is_final(state)).then_some(leaving))
}

/// The Cartesian product, for operands of one weightset. With `extends`, the names of `left` are
/// lists that those of the result extend.
pub fn tuple(
    left: &Automaton,
    right: &Automaton,
    extends: bool,
    control: &Control,
) -> Result<Automaton> {
    require_commuting(&[left, right].map(|a| Operand::Whole(a.clone())), "a tuple needs")?;
    let labelset = left.labelset().beside(right.labelset()).with_tapes(Kind::Nullable);
    let mut builder = Builder::with_weights_of(left, labelset, control);
    let (weights, posts) =
        (builder.weights_of(right)?, [left, right].map(|a| a.state_count() as StateId));
    let (mut pairs, mut labels) =
        (Pairs::new(posts[0] as usize + 1, posts[1] as usize + 1), FxHashMap::default());
    for (p, a) in left.initial() {
        for (q, b) in right.initial() {
            builder.add_initial(pairs.number(*p, *q), left.weightset().mul(a, b));
            control.tick(4).and_then(|()| builder.grow_to(pairs.met.len()))?;
        }
    }
    let ([mine, theirs], empty) = ([left, right].map(|a| a.labelset().tapes.len()), Label::empty());
    let mut source = 0;
    while let Some(&[p, q]) = pairs.met.get(source as usize) {
        builder.grow_to(pairs.met.len())?;
        for (a, b) in moves(left, p).flat_map(|a| moves(right, q).map(move |b| (a, b))) {
            let weight = builder.product(a.weight, weights[b.weight.index()])?;
            if [a.target, b.target] == posts {
                builder.link_final(source, weight)?;
                continue;
            }
            let label = *labels.entry([a.label, b.label]).or_insert_with(|| {
                let first = left.labels().get(a.label.index()).unwrap_or(&empty);
                builder.label(&first.beside(
                    mine,
                    right.labels().get(b.label.index()).unwrap_or(&empty),
                    theirs,
                ))
            });
            builder.link(source, label, weight, pairs.number(a.target, b.target))?;
        }
        source += 1;
    }
    let parts = [
        left.names().with_post(posts[0], if extends { mine } else { 1 }),
        right.names().with_post(posts[1], 1),
    ];
    Ok(builder.finish()?.with_names(Names::of_pairs(pairs.met, parts, extends)))
}
