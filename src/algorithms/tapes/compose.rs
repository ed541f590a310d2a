//! Composition: a walk over the pairs of states that agree on the middle tape (Mohri, "Weighted
//! automata algorithms", 2009). Cost: linear in the result, plus a sort of the transitions met.
//!
//! Between two letters of the middle tape, the first operand makes all its moves alone before the
//! second makes any. So each pair of paths is counted once, which matters unless sums are idempotent.

use rustc_hash::FxHashMap;

use super::other_letters::{Examples, OuterAlphabets, on_common_letters, warn_of_other_cuts};
use super::side::{EMPTY, Middle, Side, Step};
use crate::algorithms::search::{
    Construction, Discovered, Moves, Operand, Pairs, Plan, matching_runs, require_commuting,
    take_or_clone,
};
use crate::automaton::{Builder, LabelId, Names, StateId, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label, Labelset, Letter};

/// An operand of one tape stands for the identity on its words.
pub fn plan_compose([left, right]: [Operand; 2], control: &Control) -> Result<Plan<'_>> {
    require_commuting([&left, &right], "a composition", control)?;
    warn_of_other_cuts([&left, &right], control);
    let outer_alphabets = OuterAlphabets::of([&left, &right]);
    let [left, right] = on_common_letters([left, right], control)?;
    let as_relation = |labelset: &Labelset| {
        if labelset.tapes.len() == 1 { labelset.beside(labelset) } else { labelset.clone() }
    };
    let mut labelset = as_relation(left.labelset()).composed(&as_relation(right.labelset()))?;
    outer_alphabets.apply(&mut labelset);
    let (examples, [left, right]) = Examples::if_needed([left, right], control)?;
    let middle = |operand: &Operand, tape| match operand.labelset().tapes.len() {
        1 => Middle::Copied,
        _ => Middle::Tape(tape),
    };
    let middles = [middle(&left, left.labelset().tapes.len() - 1), middle(&right, 0)];
    control.stage("compose", "states");
    plan([left, right], middles, labelset, examples, control)
}

/// The conjunction, as a composition in which whole letters meet. It keeps the empty transitions.
pub fn plan_conjunction_with_empty(
    [left, right]: [Operand; 2],
    control: &Control,
) -> Result<Plan<'_>> {
    require_commuting([&left, &right], "a conjunction", control)?;
    let labelset = left.labelset().join(right.labelset())?.nullable();
    labelset.require_in_step("a product")?;
    let operands = [left.fitted_to(&labelset, control)?, right.fitted_to(&labelset, control)?];
    control.stage("product", "states");
    plan(operands, [Middle::Consumed, Middle::Copied], labelset, None, control)
}

fn plan(
    [left, right]: [Operand; 2],
    middles: [Middle; 2],
    mut labelset: Labelset,
    examples: Option<Examples>,
    control: &Control,
) -> Result<Plan<'_>> {
    let ws = left.weightset().join(right.weightset())?;
    let left = Side::new(left, middles[0], control)?;
    let right = Side::new(right, middles[1], control)?;
    let has_marks = left.may_move_alone() || right.may_move_alone();
    if has_marks && left.operand.labelset().has_empty() && right.operand.labelset().has_empty() {
        labelset = labelset.nullable();
    }
    let mut builder = Builder::new(ws, labelset, control);
    let mut pairs =
        Pairs::new(left.operand.most_states(), 2 * right.operand.most_states(), control);
    let left_initial = left.translation.initial(&left.operand, &builder)?;
    let mut right_initial = right.translation.initial(&right.operand, &builder)?;
    for (state, _) in &mut right_initial {
        *state = marked(*state, false);
    }
    pairs.start(&left_initial, &right_initial, &mut builder)?;
    let mut symbols = Interner::default();
    symbols.intern(Letter::Empty);
    let labels = FxHashMap::default();
    Ok(Plan::new(Composition { left, right, symbols, labels, examples, pairs, has_marks }, builder))
}

/// A state of the second operand, and whether it has just moved alone, as [`Names::marked`] reads them.
#[inline]
fn marked(state: StateId, has_moved_alone: bool) -> StateId {
    2 * state + StateId::from(has_moved_alone)
}

struct Composition {
    left: Side,
    right: Side,
    /// The symbols of the middle tape.
    symbols: Interner<Letter>,
    /// The label that the other tapes of the two operands make, unless another stands for it.
    labels: FxHashMap<[u32; 2], Option<LabelId>>,
    examples: Option<Examples>,
    /// Their second states are [`marked`].
    pairs: Pairs,
    /// Whether names show the marks.
    has_marks: bool,
}

impl Discovered for Composition {
    fn state_count(&self) -> usize {
        self.pairs.state_count()
    }
}

impl Construction for Composition {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let Composition { left, right, symbols, labels, examples, pairs, .. } = self;
        let [p, marked_q] = pairs.met[source as usize];
        let q = marked_q / 2;
        let [left_row, right_row] = match (left.known_row(p), right.known_row(q)) {
            (Some(left_row), Some(right_row)) => [left_row, right_row],
            _ if left.degree(p) <= right.degree(q) => {
                let row = left.row(p, symbols, builder)?;
                [row, right.row_facing(q, left.steps(row).1, symbols, builder)?]
            }
            _ => {
                let row = right.row(q, symbols, builder)?;
                [left.row_facing(p, right.steps(row).1, symbols, builder)?, row]
            }
        };
        let (left_alone, left_reading) = left.steps(left_row);
        let (right_alone, right_reading) = right.steps(right_row);
        let mut label = |moves: &mut Moves, left_part: u32, right_part: u32| {
            *labels.entry([left_part, right_part]).or_insert_with(|| {
                let mut label = Label::from_tapes(
                    [left.other_tapes(left_part), right.other_tapes(right_part)].concat(),
                );
                if let Some(examples) = examples {
                    label = examples.generalized(label)?;
                }
                moves.builder.labelset.make_room(&label);
                Some(moves.builder.label(&label))
            })
        };
        // The shorter list looks its partners up in the longer.
        let is_swapped = left_reading.len() > right_reading.len();
        let [few, many] =
            if is_swapped { [right_reading, left_reading] } else { [left_reading, right_reading] };
        builder.control.tick(few.len())?;
        let moves = &mut pairs.moves_from(source, builder);
        let middle = |step: &Step| step.label.middle;
        for (run, partners) in matching_runs(few, middle, many, middle) {
            for step in run {
                for partner in partners {
                    let [a, b] = if is_swapped { [partner, step] } else { [step, partner] };
                    let Some(label) = label(moves, a.label.other_tapes, b.label.other_tapes) else {
                        continue;
                    };
                    moves.add_product(
                        label,
                        [a.weight, b.weight],
                        [a.target, marked(b.target, false)],
                    )?;
                }
            }
        }
        if marked_q == marked(q, false) {
            for a in left_alone {
                let Some(label) = label(moves, a.label.other_tapes, EMPTY) else { continue };
                moves.add(label, a.weight, [a.target, marked_q])?;
            }
        }
        for b in right_alone {
            let Some(label) = label(moves, EMPTY, b.label.other_tapes) else { continue };
            moves.add(label, b.weight, [p, marked(b.target, true)])?;
        }
        builder.product(left_row.final_weight, right_row.final_weight)
    }

    /// While one operand moves alone, the tapes of the other are empty.
    fn widest_labelset(&self, so_far: &Labelset) -> Labelset {
        let mut tapes = so_far.tapes.clone();
        let (of_left, of_right) = tapes.split_at_mut(self.left.other_tapes(EMPTY).len());
        for (mover, idle_tapes) in [(&self.left, of_right), (&self.right, of_left)] {
            if mover.has_own_gaps() {
                for tape in idle_tapes {
                    tape.kind = tape.kind.max(Kind::Nullable);
                }
            }
        }
        so_far.join(&Labelset::new(tapes)).expect("they have as many tapes")
    }

    fn depth(&self) -> usize {
        self.left.operand.depth().max(self.right.operand.depth())
    }

    fn names(&mut self, is_last: bool) -> Names {
        let mut pairs = take_or_clone(&mut self.pairs.met, is_last);
        let mut right_names = self.right.operand.names();
        if self.has_marks {
            right_names = right_names.marked();
        } else {
            for [_, q] in &mut pairs {
                *q /= 2;
            }
        }
        Names::of_pairs(pairs, [self.left.operand.names(), right_names], false)
    }
}
