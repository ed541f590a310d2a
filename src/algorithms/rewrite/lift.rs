//! Labels moved into the weights, as expressions. Cost: O(m).

use std::collections::BTreeMap;

use crate::automaton::{Automaton, Builder, Names};
use crate::compound::{Expressions, Formula};
use crate::control::Control;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Identities};
use crate::label::{Context, Label, Labelset};
use crate::weight::{Value, Weight};

/// The automaton in which `tapes` are in the weights; all of them if none is named.
pub fn lift(
    automaton: &Automaton,
    tapes: &[usize],
    identities: Identities,
    control: &Control,
) -> Result<Automaton> {
    automaton.require_named_letters("lift")?;
    let ws = automaton.weightset();
    let labelset = &automaton.labelset().without_other();
    let all_tapes = 0..labelset.tapes.len();
    let lifted = if tapes.is_empty() { all_tapes.clone().collect() } else { tapes.to_vec() };
    let kept = Vec::from_iter(all_tapes.filter(|tape| !lifted.contains(tape)));
    let inner_labels =
        if tapes.is_empty() { labelset.clone() } else { labelset.project(&lifted)? };
    let outer_labels =
        if kept.is_empty() { Labelset::only_empty() } else { labelset.project(&kept)? };
    let inner = Context { labelset: inner_labels, weightset: ws.clone() };
    let mut builder =
        Builder::new(Expressions::weightset(inner, identities)?, outer_labels, control);

    let algebra = Algebra { ws, identities, control }.for_derivatives();
    let term = |weight: &Weight, label: &Label| {
        algebra.left_weight(weight, &Expression::atom(label.project(lifted.iter().copied())))
    };
    let as_weight = |expression| Formula(Ok(expression)).wrap();
    builder.add_states(automaton.state_count())?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(*state, as_weight(term(weight, &Label::empty())?));
    }
    for source in automaton.states() {
        builder.add_final(
            source,
            &as_weight(term(automaton.final_weight(source), &Label::empty())?),
        )?;
        // Transitions that become parallel make one sum at once, which costs less than two by two.
        let mut parallel = BTreeMap::<_, Vec<_>>::new();
        for arc in automaton.out(source) {
            let label = automaton.label(arc.label);
            let rest = builder.label(&label.project(kept.iter().copied()));
            let terms = parallel.entry((rest, arc.target)).or_default();
            terms.push(term(automaton.weight(arc.weight), label)?);
        }
        for ((label, target), terms) in parallel {
            builder.add(source, label, as_weight(algebra.sum(terms)?), target)?;
        }
    }
    let names = match automaton.names() {
        given @ Names::Given(_) => given.clone(),
        _ => Names::Numbers,
    };
    Ok(builder.finish()?.with_names(names))
}
