//! One operand of a composition: the transitions of the states met, sorted by their middle symbol.
//!
//! A state with many transitions that faces one with few is not copied. Its partners are looked up in
//! the order that the automaton keeps, so a sentence costs the same in a model of any size.

use std::sync::Arc;

use crate::algorithms::rewrite::letterize_operand;
use crate::algorithms::search::{Operand, Translation};
use crate::automaton::{Automaton, Builder, StateId, Transition, WeightId};
use crate::collections::{IdMap, Interner};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::{Kind, Label, Letter};
use crate::weight::Weight;

/// The number of the empty word, as a middle symbol and as what the other tapes hold.
pub const EMPTY: u32 = 0;

/// A state is searched, and not copied, while all the symbols asked of it are fewer than its transitions
/// by this factor: about what a search costs beside the copy of one. It changes the numbering of states.
const SEARCH_COST: usize = 12;

/// What the other operand meets of a label.
#[derive(Clone, Copy, PartialEq)]
pub enum Middle {
    /// Its first tape or its last.
    Tape(usize),
    /// All of it, and the result has it too.
    Copied,
    /// All of it, and the result has nothing of it.
    Consumed,
}

impl Middle {
    fn of(self, label: &Label) -> &Letter {
        match self {
            Middle::Tape(tape) => label.tape(tape).next(),
            Middle::Copied | Middle::Consumed => label.0.first(),
        }
        .unwrap_or(&Letter::Empty)
    }

    fn others(self, label: &Label, tapes: usize) -> Vec<Vec<Letter>> {
        label.columns(
            (0..tapes).filter(|&tape| self != Middle::Tape(tape) && self != Middle::Consumed),
        )
    }
}

/// A label cut in two, each part by its number.
#[derive(Clone, Copy)]
pub struct CutLabel {
    pub middle: u32,
    pub other_tapes: u32,
}

/// A transition, with its weight's id in the result.
#[derive(Clone, Copy)]
pub struct Step {
    pub label: CutLabel,
    pub weight: WeightId,
    pub target: StateId,
}

/// Where the steps of a state are, and its final weight.
#[derive(Clone, Copy)]
pub struct Row {
    start: u32,
    end: u32,
    pub final_weight: WeightId,
}

/// An operand, with the steps of the states met so far.
pub struct Side {
    pub operand: Operand,
    middle: Middle,
    pub translation: Translation,
    cut_labels: IdMap<CutLabel>,
    other_tapes: Interner<Arc<[Vec<Letter>]>>,
    rows: IdMap<Row>,
    steps: Vec<Step>,
    /// For each state that was searched, for how many symbols.
    searches: rustc_hash::FxHashMap<StateId, usize>,
}

impl Side {
    pub fn new(mut operand: Operand, middle: Middle, control: &Control) -> Result<Side> {
        if operand.labelset().holds_words(if let Middle::Tape(tape) = middle { tape } else { 0 }) {
            operand = letterize_operand(operand, control)?;
        }
        let mut other_tapes = Interner::default();
        other_tapes.intern(middle.others(&Label::empty(), operand.labelset().tapes.len()).into());
        Ok(Side {
            translation: Translation::of(&operand),
            operand,
            middle,
            cut_labels: IdMap::default(),
            other_tapes,
            rows: IdMap::default(),
            steps: Vec::new(),
            searches: Default::default(),
        })
    }

    pub fn may_move_alone(&self) -> bool {
        match self.middle {
            Middle::Tape(tape) => {
                self.operand.labelset().with_tapes(Kind::Letters).tapes[tape].kind > Kind::Letters
            }
            Middle::Copied | Middle::Consumed => self.operand.labelset().has_empty(),
        }
    }

    /// Whether a label may be empty on the middle tape, other than by being empty as a whole.
    pub fn has_own_gaps(&self) -> bool {
        let tapes = &self.operand.labelset().tapes;
        tapes[if let Middle::Tape(tape) = self.middle { tape } else { 0 }].kind > Kind::Letters
    }

    /// What the tapes of the result hold of a label, by its number.
    pub fn other_tapes(&self, number: u32) -> &[Vec<Letter>] {
        &self.other_tapes.values()[number as usize]
    }

    /// The number of transitions of `state`; for a lazy operand, which cannot be searched, 0.
    pub fn degree(&self, state: StateId) -> usize {
        match &self.operand {
            Operand::Whole(automaton) => automaton.out_range(state).len(),
            Operand::Lazy(_) => 0,
        }
    }

    #[inline]
    pub fn known_row(&self, state: StateId) -> Option<Row> {
        self.rows.get(state)
    }

    /// The row of `state`, which is made when first needed.
    pub fn row(
        &mut self,
        state: StateId,
        symbols: &mut Interner<Letter>,
        builder: &mut Builder,
    ) -> Result<Row> {
        if let Some(row) = self.rows.get(state) {
            return Ok(row);
        }
        let row = self.new_row(symbols, builder, &|operand, control, visitor| {
            operand.visit(state, control, visitor)
        })?;
        Ok(self.rows.insert(state, row))
    }

    /// A row of `state` that has at least the steps that move alone, and those that match some of `facing`.
    pub fn row_facing(
        &mut self,
        state: StateId,
        facing: &[Step],
        symbols: &mut Interner<Letter>,
        builder: &mut Builder,
    ) -> Result<Row> {
        let degree = self.degree(state);
        let is_searchable = degree > SEARCH_COST * (1 + facing.len())
            && self.rows.get(state).is_none()
            && (self.middle != Middle::Tape(0) || self.operand.labelset().kind() != Kind::Words);
        if !(is_searchable && builder.control.takes(FastPath::SearchedStates)) {
            return self.row(state, symbols, builder);
        }
        let searches = self.searches.entry(state).or_insert(0);
        *searches += 1 + facing.len();
        if *searches * SEARCH_COST > degree {
            return self.row(state, symbols, builder);
        }
        let runs =
            facing.chunk_by(|a, b| a.label.middle == b.label.middle).map(|run| run[0].label.middle);
        let wanted = Vec::from_iter(
            [EMPTY].into_iter().chain(runs).map(|symbol| symbols.values()[symbol as usize].clone()),
        );
        let middle = self.middle;
        self.new_row(symbols, builder, &|operand, control, visitor| {
            let automaton = &operand.whole(control)?;
            for symbol in &wanted {
                for arc in with_symbol(automaton, state, middle, symbol) {
                    visitor(arc, automaton.label(arc.label), automaton.weight(arc.weight))?;
                }
            }
            Ok(automaton.final_weight(state).clone())
        })
    }

    /// The row of the transitions that `list` shows. It returns the final weight.
    fn new_row(
        &mut self,
        symbols: &mut Interner<Letter>,
        builder: &mut Builder,
        list: Listing,
    ) -> Result<Row> {
        let start = self.steps.len();
        let tapes = self.operand.labelset().tapes.len();
        let final_weight = list(&self.operand, builder.control, &mut |arc, label, weight| {
            let label = self.cut_labels.get(arc.label.0).unwrap_or_else(|| {
                let middle = symbols.intern(self.middle.of(label).clone());
                let other_tapes = self.other_tapes.intern(self.middle.others(label, tapes).into());
                self.cut_labels.insert(arc.label.0, CutLabel { middle, other_tapes })
            });
            let weight = self.translation.weight(arc.weight, weight, builder)?;
            self.steps.push(Step { label, weight, target: arc.target });
            Ok(())
        })?;
        self.steps[start..].sort_by_key(|step| step.label.middle);
        let final_weight = builder.weight(self.translation.import(&final_weight, builder)?)?;
        Ok(Row { start: start as u32, end: self.steps.len() as u32, final_weight })
    }

    /// The steps of `row` that have nothing on the middle tape, and the others.
    #[inline]
    pub fn steps(&self, row: Row) -> (&[Step], &[Step]) {
        let steps = &self.steps[row.start as usize..row.end as usize];
        steps.split_at(steps.partition_point(|step| step.label.middle == EMPTY))
    }
}

type Listing<'a> =
    &'a dyn Fn(&Operand, &Control, crate::algorithms::search::Visitor) -> Result<Weight>;

/// The transitions of `state` that have `symbol` in the `middle`.
fn with_symbol<'a>(
    automaton: &'a Automaton,
    state: StateId,
    middle: Middle,
    symbol: &Letter,
) -> Vec<&'a Transition> {
    let is_before = |arc: &Transition| middle.of(automaton.label(arc.label)) < symbol;
    let has_it = |arc: &&Transition| middle.of(automaton.label(arc.label)) == symbol;
    if let Middle::Tape(1..) = middle {
        let arc = |place: &u32| &automaton.arcs()[*place as usize];
        let places = automaton.by_last_tape(state);
        return places[places.partition_point(|place| is_before(arc(place)))..]
            .iter()
            .map(arc)
            .take_while(has_it)
            .collect();
    }
    let arcs = automaton.out(state);
    arcs[arcs.partition_point(is_before)..].iter().take_while(has_it).collect()
}
