//! Whether an input has two outputs, by the square of a transducer: its pairs of paths with one
//! input (Béal, Carton, Prieur and Sakarovitch). Weights are ignored.
//! Cost: quadratic, times the longest delay between two outputs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outputs;
use crate::algorithms::graph::{Condensation, trim};
use crate::algorithms::rewrite::letterize;
use crate::algorithms::search::{Operand, Pairs, completion, spell};
use crate::algorithms::words::shortest;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Kind, Label, Letter};
use crate::limits::Limit;
use crate::text::Style;
use crate::weight::{Booleans, Semiring, Weightset};

/// The useful paths of a transducer of two tapes, on letters and without weights.
pub fn skeleton(automaton: &Automaton, operation: &str, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_two_tapes(operation)?;
    letterize(
        &trim(automaton, false, control)?.0.support(Weightset::new(Booleans), control)?,
        control,
    )
}

/// The accessible pairs of paths of two skeletons, labelled by the input and the two outputs.
pub fn square(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    let labelset =
        left.labelset().beside(&right.labelset().project(&[1])?).with_tapes(Kind::Nullable);
    let mut builder = Builder::new(left.weightset().clone(), labelset, control);
    let (mut pairs, mut labels) =
        (Pairs::new(left.state_count(), right.state_count()), FxHashMap::default());
    for (&p, &q) in left
        .initial_states()
        .iter()
        .flat_map(|p| right.initial_states().iter().map(move |q| (p, q)))
    {
        builder.add_initial(pairs.number(p, q), left.weightset().one());
        control.tick(4).and_then(|()| control.check(Limit::States, pairs.met.len()))?;
    }
    let (empty, stay) = (Label::empty(), |target| Transition {
        label: LabelId(NONE),
        target,
        weight: WeightId::ONE,
    });
    let (my_input, their_input) = (
        |a: &Transition| left.label(a.label).tape(0).next(),
        |b: &Transition| right.label(b.label).tape(0).next(),
    );
    control.stage("comparing outputs", "pairs of states");
    while let Some(&[p, q]) = pairs.met.get(builder.state_count()) {
        let source = builder.add_state()?;
        control.report(source as usize);
        builder.link_final(source, left.final_id(p).min(right.final_id(q)))?;
        let mut link = |a: &Transition, b: &Transition| {
            let label = *labels.entry([a.label, b.label]).or_insert_with(|| {
                let output = right.labels().get(b.label.index()).unwrap_or(&empty).project([1]);
                builder.label(
                    &left.labels().get(a.label.index()).unwrap_or(&empty).beside(2, &output, 1),
                )
            });
            builder.link(source, label, WeightId::ONE, pairs.number(a.target, b.target))
        };
        let theirs = right.out(q);
        theirs
            .iter()
            .take_while(|b| their_input(b).is_none())
            .try_for_each(|b| link(&stay(p), b))?;
        for a in left.out(p) {
            control.tick(4)?;
            let input = my_input(a);
            if input.is_none() {
                link(a, &stay(q))?;
                continue;
            }
            let from = &theirs[theirs.partition_point(|b| their_input(b) < input)..];
            from.iter().take_while(|b| their_input(b) == input).try_for_each(|b| link(a, b))?;
        }
    }
    builder.finish()
}

/// What each of two tapes has written beyond their common prefix.
type Delay = [Vec<Letter>; 2];

/// `None` if the tapes now differ for good.
fn delayed(delay: &Delay, label: &Label, tapes: [usize; 2]) -> Option<Delay> {
    let [mine, theirs] = [0, 1]
        .map(|side| Vec::from_iter(delay[side].iter().chain(label.tape(tapes[side])).cloned()));
    let shared = mine.len().min(theirs.len());
    (mine[..shared] == theirs[..shared])
        .then(|| [mine[shared..].to_vec(), theirs[shared..].to_vec()])
}

/// An accepted word whose two `tapes` differ, if there is one.
pub fn unequal_tapes(
    automaton: &Automaton,
    tapes: [usize; 2],
    control: &Control,
) -> Result<Option<Label>> {
    let (automaton, _) = trim(automaton, false, control)?;
    let (mut delays, mut tree) =
        (vec![None; automaton.state_count()], vec![(NONE, LabelId(0)); automaton.state_count()]);
    let (mut queue, mut stored) =
        (std::collections::VecDeque::from(automaton.initial_states().to_vec()), 0);
    queue.iter().for_each(|&state| delays[state as usize] = Some(Delay::default()));
    while let Some(state) = queue.pop_front() {
        let delay = delays[state as usize].clone().unwrap_or_default();
        if automaton.is_final(state) && delay != Delay::default() {
            return Ok(Some(spell(&tree, state, automaton.labels())));
        }
        let length = 8 + delay[0].len() + delay[1].len();
        stored += 6 * length;
        control.check(Limit::MatrixEntries, stored)?;
        for arc in automaton.out(state) {
            control.tick(length)?;
            match (
                delayed(&delay, automaton.label(arc.label), tapes),
                &mut delays[arc.target as usize],
            ) {
                (Some(next), unknown @ None) => {
                    (*unknown, tree[arc.target as usize]) = (Some(next), (state, arc.label));
                    queue.push_back(arc.target);
                }
                (Some(next), Some(known)) if next == *known => {}
                // One ending cannot even out two different delays.
                _ => {
                    let ending = completion(&automaton, arc.target, control)?;
                    let through =
                        spell(&tree, state, automaton.labels()).concat(automaton.label(arc.label));
                    let words = [through, spell(&tree, arc.target, automaton.labels())]
                        .map(|start| start.concat(&ending));
                    return Ok(words
                        .into_iter()
                        .find(|word| word.tape(tapes[0]).ne(word.tape(tapes[1]))));
                }
            }
        }
    }
    Ok(None)
}

pub fn is_partial_identity(automaton: &Automaton, control: &Control) -> Result<bool> {
    automaton.labelset().require_two_tapes("is_partial_identity")?;
    Ok(unequal_tapes(automaton, [0, 1], control)?.is_none())
}

/// An input with two outputs, if there is one.
pub fn two_outputs(automaton: &Automaton, control: &Control) -> Result<Option<Label>> {
    let skeleton = skeleton(automaton, "is_functional", control)?;
    Ok(unequal_tapes(&square(&skeleton, &skeleton, control)?, [1, 2], control)?
        .map(|word| word.project([0])))
}

/// Shows two of the outputs of `input`.
pub fn show_outputs(automaton: &Automaton, input: &Label, control: &Control) -> Result<String> {
    let skeleton = skeleton(automaton, "is_functional", control)?;
    let words =
        shortest(&outputs(&Operand::Whole(skeleton), input, control)?, 2, usize::MAX, control)?;
    let print = |tape: usize, word| {
        Ok(excerpt(&automaton.labelset().project(&[tape])?.print_word(word, Style::Text)))
    };
    let words = words.0.keys().map(|word| print(1, word)).collect::<Result<Vec<_>>>()?;
    Ok(format!("the input {} has the outputs {}", print(0, input)?, words.join(" and ")))
}

/// Whether the delay between the outputs of two paths with one input is bounded, which is
/// Choffrut's twins property.
pub fn has_bounded_delays(skeleton: &Automaton, control: &Control) -> Result<bool> {
    let square = square(skeleton, skeleton, control)?;
    let condensation = Condensation::of(&square, control)?;
    let lengths =
        |arc: &Transition| [1, 2].map(|tape| square.label(arc.label).tape(tape).count() as i64);
    let step = |_, lag: &i64, arc: &Transition| {
        control.tick(8).map(|()| lag + lengths(arc)[0] - lengths(arc)[1])
    };
    if !condensation.has_potential(&square, &0, &step, &i64::eq)? {
        return Ok(false);
    }
    // The lags are bounded. Before a cycle that writes, the outputs must also agree as far as they go.
    let mut writes_on = Vec::new();
    for members in condensation.components() {
        control.tick(8 * members.len())?;
        let writes = |state: StateId, arc: &Transition| match writes_on
            .get(condensation.component_of[arc.target as usize] as usize)
        {
            Some(&later) => later,
            None => condensation.are_together(state, arc.target) && lengths(arc) != [0, 0],
        };
        writes_on.push(
            members.iter().any(|&state| square.out(state).iter().any(|arc| writes(state, arc))),
        );
    }
    let mut pending = Vec::from_iter(
        square.initial_states().iter().map(|&state| (state, Some(Delay::default()))),
    );
    let (mut seen, mut lags, mut stored) = (FxHashSet::default(), FxHashSet::default(), 0);
    while let Some((state, delay)) = pending.pop() {
        if !writes_on[condensation.component_of[state as usize] as usize] {
            continue;
        }
        let Some(delay) = delay else { return Ok(false) };
        if seen.insert((state, delay.clone())) {
            // What follows cannot catch up with two different words of one length.
            if !lags.insert((state, delay.each_ref().map(Vec::len))) {
                return Ok(false);
            }
            let length = 16 + delay[0].len() + delay[1].len();
            stored += 6 * length;
            control.check(Limit::MatrixEntries, stored)?;
            control.tick(length * square.out(state).len())?;
            pending.extend(
                square
                    .out(state)
                    .iter()
                    .map(|arc| (arc.target, delayed(&delay, square.label(arc.label), [1, 2]))),
            );
        }
    }
    Ok(true)
}
