//! Composition: a walk over the pairs of states that agree on the middle tape (Mohri, "Weighted
//! automata algorithms", 2009). Cost: linear in the result, plus a sort of the transitions met.
//!
//! Between two letters of the middle tape, the first operand makes all its moves alone before the
//! second makes any. So each pair of paths is counted once, which matters unless sums are idempotent.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::identity_operand;
use crate::algorithms::rewrite::letterize_operand;
use crate::algorithms::search::{
    Construction, Discovered, Moves, Operand, Pairs, Plan, Translation, grown_entry, matching_runs,
    require_commuting, take_or_clone,
};
use crate::automaton::{Builder, LabelId, Names, StateId, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label, Labelset, Letter};

/// The number of the empty word, as a middle symbol and as what the other tapes hold.
const EMPTY: u32 = 0;

/// An operand of one tape stands for the identity on its words.
pub fn plan_compose([left, right]: [Operand; 2], control: &Control) -> Result<Plan<'_>> {
    require_commuting([&left, &right], "a composition", control)?;
    let as_relation = |operand: Operand| match operand.labelset().tapes.len() {
        1 => identity_operand(operand, control),
        _ => Ok(operand),
    };
    let left = as_relation(left)?;
    let right = as_relation(right)?;
    let mut labelset = left.labelset().composed(right.labelset())?;
    let ws = left.weightset().join(right.weightset())?;
    let last_tape = left.labelset().tapes.len() - 1;
    let left = Side::new(left, last_tape, control)?;
    let right = Side::new(right, 0, control)?;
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
    control.stage("compose", "states");
    let labels = FxHashMap::default();
    Ok(Plan::new(Composition { left, right, symbols, labels, pairs, has_marks }, builder))
}

/// A state of the second operand, and whether it has just moved alone, as [`Names::marked`] reads them.
#[inline]
fn marked(state: StateId, has_moved_alone: bool) -> StateId {
    2 * state + StateId::from(has_moved_alone)
}

/// A label cut in two, each part by its number.
#[derive(Clone, Copy)]
struct CutLabel {
    middle: u32,
    other_tapes: u32,
}

/// A transition, with its weight's id in the result.
#[derive(Clone, Copy)]
struct Step {
    label: CutLabel,
    weight: WeightId,
    target: StateId,
}

/// Where the steps of a state are, and its final weight.
#[derive(Clone, Copy)]
struct Row {
    start: u32,
    end: u32,
    final_weight: WeightId,
}

/// An operand, with the steps of the states met so far, sorted by their middle symbol.
struct Side {
    operand: Operand,
    middle_tape: usize,
    translation: Translation,
    cut_labels: Vec<Option<CutLabel>>,
    other_tapes: Interner<Arc<[Vec<Letter>]>>,
    rows: Vec<Option<Row>>,
    steps: Vec<Step>,
}

impl Side {
    fn new(mut operand: Operand, middle_tape: usize, control: &Control) -> Result<Side> {
        if operand.labelset().holds_words(middle_tape) {
            operand = letterize_operand(operand, control)?;
        }
        let mut other_tapes = Interner::default();
        other_tapes.intern(vec![Vec::new(); operand.labelset().tapes.len() - 1].into());
        Ok(Side {
            translation: Translation::of(&operand),
            operand,
            middle_tape,
            cut_labels: Vec::new(),
            other_tapes,
            rows: Vec::new(),
            steps: Vec::new(),
        })
    }

    fn may_move_alone(&self) -> bool {
        self.operand.labelset().with_tapes(Kind::Letters).tapes[self.middle_tape].kind
            > Kind::Letters
    }

    /// Whether a label may be empty on the middle tape, other than by being empty as a whole.
    fn has_own_gaps(&self) -> bool {
        self.operand.labelset().tapes[self.middle_tape].kind > Kind::Letters
    }

    /// The row of `state`, which is made when first needed.
    #[inline]
    fn row(
        &mut self,
        state: StateId,
        symbols: &mut Interner<Letter>,
        builder: &mut Builder,
    ) -> Result<Row> {
        if let Some(row) = *grown_entry(&mut self.rows, state as usize) {
            return Ok(row);
        }
        let start = self.steps.len();
        let tapes = 0..self.operand.labelset().tapes.len();
        let final_weight =
            self.operand.visit(state, builder.control, &mut |arc, label, weight| {
                let label = *grown_entry(&mut self.cut_labels, arc.label.index())
                    .get_or_insert_with(|| {
                        let middle =
                            label.tape(self.middle_tape).next().cloned().unwrap_or(Letter::Empty);
                        let others =
                            label.columns(tapes.clone().filter(|&tape| tape != self.middle_tape));
                        CutLabel {
                            middle: symbols.intern(middle),
                            other_tapes: self.other_tapes.intern(others.into()),
                        }
                    });
                let weight = self.translation.weight(arc.weight, weight, builder)?;
                self.steps.push(Step { label, weight, target: arc.target });
                Ok(())
            })?;
        self.steps[start..].sort_by_key(|step| step.label.middle);
        let final_weight = builder.weight(self.translation.import(&final_weight, builder)?)?;
        let row = Row { start: start as u32, end: self.steps.len() as u32, final_weight };
        self.rows[state as usize] = Some(row);
        Ok(row)
    }

    /// The steps of `row` that have nothing on the middle tape, and the others.
    #[inline]
    fn steps(&self, row: Row) -> (&[Step], &[Step]) {
        let steps = &self.steps[row.start as usize..row.end as usize];
        steps.split_at(steps.partition_point(|step| step.label.middle == EMPTY))
    }
}

struct Composition {
    left: Side,
    right: Side,
    /// The symbols of the middle tape.
    symbols: Interner<Letter>,
    /// The label that the other tapes of the two operands make.
    labels: FxHashMap<[u32; 2], LabelId>,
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
        let Composition { left, right, symbols, labels, pairs, .. } = self;
        let [p, marked_q] = pairs.met[source as usize];
        let q = marked_q / 2;
        let left_row = left.row(p, symbols, builder)?;
        let right_row = right.row(q, symbols, builder)?;
        let (left_alone, left_reading) = left.steps(left_row);
        let (right_alone, right_reading) = right.steps(right_row);
        let mut label = |moves: &mut Moves, left_part: u32, right_part: u32| {
            *labels.entry([left_part, right_part]).or_insert_with(|| {
                let left_tapes = &*left.other_tapes.values()[left_part as usize];
                let right_tapes = &*right.other_tapes.values()[right_part as usize];
                let label = Label::from_tapes([left_tapes, right_tapes].concat());
                moves.builder.labelset.make_room(&label);
                moves.builder.label(&label)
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
                    let label = label(moves, a.label.other_tapes, b.label.other_tapes);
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
                let label = label(moves, a.label.other_tapes, EMPTY);
                moves.add(label, a.weight, [a.target, marked_q])?;
            }
        }
        for b in right_alone {
            let label = label(moves, EMPTY, b.label.other_tapes);
            moves.add(label, b.weight, [p, marked(b.target, true)])?;
        }
        builder.product(left_row.final_weight, right_row.final_weight)
    }

    /// While one operand moves alone, the tapes of the other are empty.
    fn widest_labelset(&self, so_far: &Labelset) -> Labelset {
        let mut tapes = so_far.tapes.clone();
        let (of_left, of_right) = tapes.split_at_mut(self.left.middle_tape);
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
