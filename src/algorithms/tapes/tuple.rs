//! More tapes: a copy of each label, or two automata side by side.
//!
//! Side by side, both operands move at each step. One that has ended waits in an extra state, `post`,
//! and reads nothing there. So each pair of paths is counted once. Cost: linear in the result.

use rustc_hash::FxHashMap;

use crate::algorithms::rewrite::relabel_on_demand;
use crate::algorithms::search::{Operand, Pairs, require_commuting};
use crate::automaton::{
    Automaton, Builder, Graph, LabelId, NONE, Names, StateId, Transition, WeightId,
};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label};

/// [`partial_identity`], which is lazy if `operand` is.
pub fn identity_operand(operand: Operand, control: &Control) -> Result<Operand> {
    if let Operand::Whole(automaton) = &operand {
        return partial_identity(automaton, control).map(Operand::Whole);
    }
    let mut context = operand.context();
    let tapes = context.labelset.tapes.len();
    context.labelset = context.labelset.beside(&context.labelset);
    relabel_on_demand(operand, context, move |label| label.beside(tapes, label, tapes), control)
}

/// The relation that pairs each word with itself.
pub fn partial_identity(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let labelset = automaton.labelset();
    let tapes = labelset.tapes.len();
    labelset.require_listable_letters("partial_identity")?;
    automaton.map_labels(
        labelset.beside(labelset),
        &|label| label.beside(tapes, label, tapes),
        control,
    )
}

/// The label of a step that reads nothing, and is no transition of the operand.
pub(super) const NO_LABEL: LabelId = LabelId(NONE);

/// The label with this `id`, which may be [`NO_LABEL`].
pub(super) fn label_or_empty(graph: &Graph, id: LabelId) -> Label {
    graph.labels().get(id.index()).cloned().unwrap_or_default()
}

/// The transitions of `state`, and the step to `post`, the state after the last, if it may end.
fn steps(automaton: &Automaton, state: StateId) -> impl Iterator<Item = Transition> {
    let post = automaton.state_count() as StateId;
    let arcs = if state == post { &[] } else { automaton.out(state) };
    let weight = if state == post { WeightId::ONE } else { automaton.final_id(state) };
    let ending =
        (weight != WeightId::ZERO).then_some(Transition { label: NO_LABEL, target: post, weight });
    arcs.iter().copied().chain(ending)
}

/// The Cartesian product, for operands of one weightset. With `extends`, the names of `left` are
/// lists that those of the result extend.
pub fn tuple(
    left: &Automaton,
    right: &Automaton,
    extends: bool,
    control: &Control,
) -> Result<Automaton> {
    require_commuting(
        [&Operand::Whole(left.clone()), &Operand::Whole(right.clone())],
        "a tuple",
        control,
    )?;
    left.require_named_letters("a tuple")?;
    right.require_named_letters("a tuple")?;
    let labelset =
        left.labelset().beside(right.labelset()).without_other().with_tapes(Kind::Nullable);
    let left_tapes = left.labelset().tapes.len();
    let right_tapes = right.labelset().tapes.len();
    let mut builder = Builder::with_weights_of(left, labelset, control);
    let right_weights = builder.weights_of(right)?;
    let posts = [left, right].map(|operand| operand.state_count() as StateId);
    let mut pairs = Pairs::new(left.state_count() + 1, right.state_count() + 1, control);
    pairs.start(left.initial(), right.initial(), &mut builder)?;
    let mut labels = FxHashMap::default();
    pairs.walk(&mut builder, &mut |[p, q], moves| {
        let mut final_weight = WeightId::ZERO;
        for a in steps(left, p) {
            for b in steps(right, q) {
                let weight = moves.builder.product(a.weight, right_weights[b.weight.index()])?;
                if [a.target, b.target] == posts {
                    final_weight = weight;
                    continue;
                }
                let label = *labels.entry([a.label, b.label]).or_insert_with(|| {
                    let second = label_or_empty(right, b.label);
                    moves.builder.label(&label_or_empty(left, a.label).beside(
                        left_tapes,
                        &second,
                        right_tapes,
                    ))
                });
                moves.add(label, weight, [a.target, b.target])?;
            }
        }
        Ok(final_weight)
    })?;
    let parts = [
        left.names().with_post(posts[0], if extends { left_tapes } else { 1 }),
        right.names().with_post(posts[1], 1),
    ];
    Ok(builder.finish()?.with_names(Names::of_pairs(pairs.met, parts, extends)))
}
