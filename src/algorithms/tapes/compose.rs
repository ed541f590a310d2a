//! Composition. Cost: linear in the result, plus a sort of the transitions that it meets.
//!
//! Between two letters of the middle tape, the first operand makes all its moves alone before the
//! second makes any. So each pair of paths is counted once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::partial_identity;
use crate::algorithms::combine::require_commuting;
use crate::algorithms::rewrite::letterize;
use crate::algorithms::search::{Construction, Operand, Pairs, Plan, Translation, taken};
use crate::automaton::{Builder, LabelId, NONE, Names, StateId, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label, Letter};
use crate::weight::Semiring;

/// The number of the empty word, as a middle symbol and as what the other tapes hold.
const EMPTY: u32 = 0;

/// An operand of one tape stands for the identity on its words.
pub fn plan_compose(operands: [Operand; 2], control: &Control) -> Result<Plan<'_>> {
    require_commuting(&operands, "composition needs")?;
    let widened = |operand: &Operand| match operand.labelset().tapes.len() {
        1 => partial_identity(&operand.whole(control)?, control).map(Operand::Whole),
        _ => Ok(operand.clone()),
    };
    let (left, right) = (widened(&operands[0])?, widened(&operands[1])?);
    let mut labelset = left.labelset().composed(right.labelset())?;
    let ws = left.weightset().join(right.weightset())?;
    let middle = left.labelset().tapes.len() - 1;
    let (left, right) = (Side::new(left, middle, control)?, Side::new(right, 0, control)?);
    let has_marks = left.may_skip() || right.may_skip();
    if has_marks && left.operand.labelset().has_empty() && right.operand.labelset().has_empty() {
        labelset = labelset.nullable();
    }
    let mut builder = Builder::new(ws.clone(), labelset, control);
    let mut pairs = Pairs::new(left.operand.most_states(), 2 * right.operand.most_states());
    for (p, a) in left.operand.initial() {
        for (q, b) in right.operand.initial() {
            let (a, b) =
                (left.translation.import(a, &builder)?, right.translation.import(b, &builder)?);
            builder.add_initial(pairs.number(*p, 2 * q), ws.mul(&a, &b));
            control.tick(4).and_then(|()| builder.grow_to(pairs.met.len()))?;
        }
    }
    let mut symbols = Interner::default();
    symbols.intern(Letter::Empty);
    control.stage("compose", "states");
    let labels = FxHashMap::default();
    Ok(Plan::new(Composition { sides: [left, right], symbols, labels, pairs, has_marks }, builder))
}

/// A transition, with its label cut into the middle symbol and the rest.
#[derive(Clone, Copy)]
struct Move {
    symbol: u32,
    rest: u32,
    weight: WeightId,
    target: StateId,
}

/// An operand, with the moves of the states met so far, sorted by their middle symbol.
struct Side {
    operand: Operand,
    middle: usize,
    translation: Translation,
    /// The middle symbol and the rest of each label met.
    parts: Vec<[u32; 2]>,
    rests: Interner<Arc<[Vec<Letter>]>>,
    /// For each state, where its moves start and end, and its final weight.
    rows: Vec<[u32; 3]>,
    moves: Vec<Move>,
}

impl Side {
    fn new(mut operand: Operand, middle: usize, control: &Control) -> Result<Side> {
        if operand.labelset().holds_words(middle) {
            operand = Operand::Whole(letterize(&operand.whole(control)?, control)?);
        }
        let (translation, mut rests) = (Translation::of(&operand), Interner::default());
        rests.intern(vec![Vec::new(); operand.labelset().tapes.len() - 1].into());
        Ok(Side {
            operand,
            middle,
            translation,
            parts: Vec::new(),
            rests,
            rows: Vec::new(),
            moves: Vec::new(),
        })
    }

    fn may_skip(&self) -> bool {
        self.operand.labelset().with_tapes(Kind::Letters).tapes[self.middle].kind > Kind::Letters
    }

    #[inline]
    fn load(
        &mut self,
        state: StateId,
        symbols: &mut Interner<Letter>,
        builder: &mut Builder,
    ) -> Result<()> {
        if self.rows.get(state as usize).is_some_and(|row| row[0] != NONE) {
            return Ok(());
        }
        let (start, tapes) = (self.moves.len(), self.operand.labelset().tapes.len());
        let exit = self.operand.visit(state, builder.control, &mut |arc, label, weight| {
            self.parts.resize(self.parts.len().max(arc.label.index() + 1), [NONE; 2]);
            let part = &mut self.parts[arc.label.index()];
            if part[0] == NONE {
                let symbol = label.tape(self.middle).next().cloned().unwrap_or(Letter::Empty);
                let rest = label.columns((0..tapes).filter(|&tape| tape != self.middle));
                *part = [symbols.intern(symbol), self.rests.intern(rest.into())];
            }
            let weight = self.translation.weight(arc.weight, weight, builder)?;
            self.moves.push(Move { symbol: part[0], rest: part[1], weight, target: arc.target });
            Ok(())
        })?;
        self.moves[start..].sort_by_key(|step| step.symbol);
        let exit = builder.weight(self.translation.import(&exit, builder)?)?;
        self.rows.resize(self.rows.len().max(state as usize + 1), [NONE; 3]);
        self.rows[state as usize] = [start as u32, self.moves.len() as u32, exit.0];
        Ok(())
    }

    /// The moves of `state` that skip the middle tape, the others, and its final weight.
    #[inline]
    fn row(&self, state: StateId) -> (&[Move], &[Move], WeightId) {
        let [start, end, exit] = self.rows[state as usize];
        let moves = &self.moves[start as usize..end as usize];
        let (alone, together) = moves.split_at(moves.partition_point(|step| step.symbol == EMPTY));
        (alone, together, WeightId(exit))
    }
}

struct Composition {
    sides: [Side; 2],
    symbols: Interner<Letter>,
    /// The label that two rests make.
    labels: FxHashMap<[u32; 2], LabelId>,
    /// The second state is doubled, and odd if the second operand has just moved alone.
    pairs: Pairs,
    has_marks: bool,
}

impl Construction for Composition {
    fn state_count(&self) -> usize {
        self.pairs.met.len()
    }

    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let [p, marked] = self.pairs.met[source as usize];
        self.sides[0].load(p, &mut self.symbols, builder)?;
        self.sides[1].load(marked / 2, &mut self.symbols, builder)?;
        let [left, right] = &self.sides;
        let (left_alone, mine, my_exit) = left.row(p);
        let (right_alone, theirs, their_exit) = right.row(marked / 2);
        let mut link = |builder: &mut Builder, rests: [u32; 2], weight, p, marked| {
            let label = *self.labels.entry(rests).or_insert_with(|| {
                let columns =
                    [0, 1].map(|side| &*self.sides[side].rests.values()[rests[side] as usize]);
                let label = Label::from_tapes(columns.concat());
                builder.labelset.make_room(&label);
                builder.label(&label)
            });
            builder.link(source, label, weight, self.pairs.number(p, marked))
        };
        // The shorter list looks its partners up in the longer.
        let is_swapped = mine.len() > theirs.len();
        let (few, mut many) = if is_swapped { (theirs, mine) } else { (mine, theirs) };
        builder.control.tick(few.len())?;
        for x in few {
            many = &many[many.partition_point(|step| step.symbol < x.symbol)..];
            for y in many.iter().take_while(|step| step.symbol == x.symbol) {
                let (a, b) = if is_swapped { (y, x) } else { (x, y) };
                let weight = builder.product(a.weight, b.weight)?;
                link(builder, [a.rest, b.rest], weight, a.target, 2 * b.target)?;
            }
        }
        for a in left_alone.iter().filter(|_| marked.is_multiple_of(2)) {
            link(builder, [a.rest, EMPTY], a.weight, a.target, marked)?;
        }
        for b in right_alone {
            link(builder, [EMPTY, b.rest], b.weight, p, 2 * b.target + 1)?;
        }
        builder.product(my_exit, their_exit)
    }

    fn names(&mut self, is_last: bool) -> Names {
        let [first, second] = self.sides.each_ref().map(|side| side.operand.names());
        let mut pairs = taken(&mut self.pairs.met, is_last);
        if !self.has_marks {
            pairs.iter_mut().for_each(|pair| pair[1] /= 2);
        }
        Names::of_pairs(
            pairs,
            [first, if self.has_marks { second.marked() } else { second }],
            false,
        )
    }
}
