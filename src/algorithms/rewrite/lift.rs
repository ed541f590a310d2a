//! Labels moved into the weights as expressions, and the elimination of one state. Cost: linear.

use std::collections::BTreeMap;

use crate::automaton::{Automaton, Builder, NONE, Names, StateId, WeightId};
use crate::compound::{Expressions, Formula};
use crate::control::Control;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Identities};
use crate::label::{Context, Label, Labelset};
use crate::weight::{Semiring, Value, Weight};
use crate::{bail, refuse};

/// `tapes` go into the weights; all of them if none is named.
pub fn lift(
    automaton: &Automaton,
    tapes: &[usize],
    identities: Identities,
    control: &Control,
) -> Result<Automaton> {
    let all = 0..automaton.labelset().tapes.len();
    let lifted = if tapes.is_empty() { all.clone().collect() } else { tapes.to_vec() };
    let kept = Vec::from_iter(all.filter(|tape| !lifted.contains(tape)));
    let inner = if tapes.is_empty() {
        automaton.labelset().clone()
    } else {
        automaton.labelset().project(&lifted)?
    };
    let labelset = if kept.is_empty() {
        Labelset::only_empty()
    } else {
        automaton.labelset().project(&kept)?
    };
    let weightset = Expressions::weightset(
        Context { labelset: inner, weightset: automaton.weightset().clone() },
        identities,
    )?;
    let algebra = Algebra { ws: automaton.weightset(), identities, control }.for_derivatives();
    let term = |weight: &Weight, label: &Label| {
        algebra.left_weight(weight, &Expression::atom(label.project(lifted.iter().copied())))
    };
    let end = |weight: &Weight| term(weight, &Label::empty()).map(|e| Formula(Ok(e)).wrap());
    let mut builder = Builder::new(weightset, labelset, control);
    builder.add_states(automaton.state_count())?;
    automaton.initial().iter().try_for_each(|(state, weight)| {
        end(weight).map(|weight| builder.add_initial(*state, weight))
    })?;
    for source in automaton.states() {
        builder.add_final(source, &end(automaton.final_weight(source))?)?;
        let mut sums = BTreeMap::<_, Vec<_>>::new();
        for arc in automaton.out(source) {
            let label = automaton.label(arc.label);
            let rest = builder.label(&label.project(kept.iter().copied()));
            sums.entry((rest, arc.target))
                .or_default()
                .push(term(automaton.weight(arc.weight), label)?);
        }
        for ((label, target), terms) in sums {
            builder.add(source, label, Formula(Ok(algebra.sum(terms)?)).wrap(), target)?;
        }
    }
    let names = if matches!(automaton.names(), Names::Given(_)) {
        automaton.names().clone()
    } else {
        Names::Numbers
    };
    Ok(builder.finish()?.with_names(names))
}

/// Without a `state`, the one with the fewest ways through it goes. The others keep their numbers
/// as names.
pub fn eliminate_state(
    automaton: &Automaton,
    state: Option<StateId>,
    control: &Control,
) -> Result<Automaton> {
    if automaton.uses_label(|label| !label.is_empty()) {
        refuse!("eliminate_state needs an automaton whose labels are all empty: call lift() first");
    }
    let (ws, count) = (
        automaton.weightset(),
        automaton.state_count() as StateId - u32::from(automaton.has_bypass()),
    );
    // The outside is NONE, as a source and as a target.
    let mut arrows = BTreeMap::new();
    for (target, weight) in automaton.initial() {
        arrows.insert((NONE, if *target == count { NONE } else { *target }), weight.clone());
    }
    arrows.extend(
        automaton
            .finals()
            .filter(|end| end.0 < count)
            .map(|(source, weight)| ((source, NONE), weight.clone())),
    );
    for (source, arc) in automaton.transitions() {
        control.tick(16)?;
        arrows.insert((source, arc.target), automaton.weight(arc.weight).clone());
    }
    let mut degrees = vec![[0usize; 2]; count as usize];
    for &(source, target) in arrows.keys() {
        degrees.get_mut(target as usize).into_iter().for_each(|degree| degree[0] += 1);
        degrees
            .get_mut(source as usize)
            .into_iter()
            .for_each(|degree| degree[1] += usize::from(source != target));
    }
    let cost = |&state: &StateId| {
        (degrees[state as usize].iter().product::<usize>(), arrows.contains_key(&(state, state)))
    };
    let Some(gone) = state.or_else(|| (0..count).min_by_key(cost)).filter(|&state| state < count)
    else {
        bail!("there is no such state to eliminate, among {count} states")
    };
    let star = arrows.remove(&(gone, gone)).map_or(Ok(ws.one()), |cycle| ws.try_star(&cycle))?;
    let (through, mut arrows): (BTreeMap<_, _>, BTreeMap<_, _>) =
        arrows.into_iter().partition(|(ends, _)| ends.0 == gone || ends.1 == gone);
    for ((source, _), entering) in through.iter().filter(|(ends, _)| ends.1 == gone) {
        for ((_, target), leaving) in through.range((gone, 0)..=(gone, NONE)) {
            let sum = arrows.entry((*source, *target)).or_insert_with(|| ws.zero());
            ws.add_product(sum, &ws.mul(entering, &star), leaving);
            control.tick(16 * ws.cost(sum))?;
        }
    }
    let bypass = arrows.remove(&(NONE, NONE)).filter(|weight| !ws.is_zero(weight));
    let (mut builder, number) =
        (Builder::like(automaton, control), |state: StateId| state - u32::from(state > gone));
    let empty = builder.label(&Label::empty());
    builder.add_states(count as usize - 1)?;
    for ((source, target), weight) in arrows {
        match (source, target) {
            (NONE, _) => builder.add_initial(number(target), weight),
            (_, NONE) => builder.add_final(number(source), &weight)?,
            _ => builder.add(number(source), empty, weight, number(target))?,
        }
    }
    let mut names = Vec::from_iter(
        (0..count)
            .filter(|&state| state != gone)
            .map(|state| automaton.names().name(state, crate::text::Style::Text)),
    );
    if let Some(weight) = &bypass {
        let last = builder.add_state()?;
        builder.add_initial(last, weight.clone());
        builder.link_final(last, WeightId::ONE)?;
        names.push("$".to_owned());
    }
    Ok(builder.finish()?.with_names(Names::from_texts(names)).with_bypass(bypass.is_some()))
}
