//! Conjunction, shuffle and infiltration: automata on the reachable pairs of states.
//! Cost: linear in the result, plus the transitions that find no partner.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algorithms::rewrite::{forward_proper, with_letters};
use crate::algorithms::search::{Construction, Lazy, Operand, Pairs, Plan, Translation, taken};
use crate::automaton::{Automaton, Builder, LabelId, Names, StateId, Transition, WeightId};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::label::Kind;
use crate::refuse;
use crate::weight::Semiring;

/// Folds `operator` over the operands, of which there must be at least one.
pub fn product(
    operator: Operator,
    operands: &[&Automaton],
    control: &Control,
) -> Result<Automaton> {
    let mut result = with_letters(operands[0], control)?;
    for (index, &operand) in operands[1..].iter().enumerate() {
        let pair = [Operand::Whole(result), Operand::Whole(operand.clone())];
        result = plan_product(operator, pair, index > 0, control)?.build()?;
    }
    Ok(result)
}

/// Fails if the order in which `operation` multiplies weights would matter.
pub fn require_commuting(operands: &[Operand; 2], operation: &str) -> Result<()> {
    let commutes = |operand: &Operand| {
        let ws = operand.weightset();
        ws.is_commutative()
            || ws.facts().is_formal
            || matches!(operand, Operand::Whole(a) if a.weights().all(|w| ws.is_central(w)))
    };
    if !operands.iter().any(commutes) {
        refuse!("{operation} weights that commute: only one operand may have others");
    }
    Ok(())
}

/// With `extends`, the names of the first operand are lists that those of the result extend.
pub fn plan_product(
    operator: Operator,
    operands: [Operand; 2],
    extends: bool,
    control: &Control,
) -> Result<Plan<'_>> {
    let [left, right] = &operands;
    let labelset = left.labelset().join(right.labelset())?;
    let ws = left.weightset().join(right.weightset())?;
    labelset.require_in_step("a product")?;
    require_commuting(&operands, "conjunction, shuffle and infiltration need")?;
    let on_letters = |operand: &Operand| match operand {
        Operand::Lazy(_) if operand.labelset().kind() == Kind::Letters => Ok(operand.clone()),
        Operand::Lazy(_) if operand.labelset().kind() == Kind::Nullable => {
            Lazy::new(forward_proper(operand.clone(), control)?)
                .map(|lazy| Operand::Lazy(Arc::new(lazy)))
        }
        _ => with_letters(&operand.whole(control)?, control).map(Operand::Whole),
    };
    let (left, right) = (on_letters(left)?, on_letters(right)?);
    let mut builder = match &left {
        Operand::Whole(model) if *model.weightset() == ws => Builder::like(model, control),
        Operand::Whole(model) => Builder::with_labels_of(ws.clone(), model, control),
        Operand::Lazy(_) => Builder::new(ws.clone(), labelset.clone(), control),
    };
    builder.labelset = labelset;
    let mut pairs = Pairs::new(left.most_states(), right.most_states());
    let sides = [Side::new(left, &mut builder)?, Side::new(right, &mut builder)?];
    control.stage("product", "states");
    for (p, a) in sides[0].operand.initial() {
        for (q, b) in sides[1].operand.initial() {
            let [a, b] =
                [(0, a), (1, b)].map(|(side, w)| sides[side].translation.import(w, &builder));
            builder.add_initial(pairs.number(*p, *q), ws.mul(&a?, &b?));
            control.tick(4).and_then(|()| builder.grow_to(pairs.met.len()))?;
        }
    }
    Ok(Plan::new(Product { operator, sides, pairs, extends }, builder))
}

/// An operand. A whole one is read in place, through tables of ids; a lazy one is copied.
struct Side {
    operand: Operand,
    translation: Translation,
    labels: Vec<LabelId>,
    weights: Vec<WeightId>,
    copies: FxHashMap<StateId, (Vec<Transition>, WeightId)>,
}

impl Side {
    fn new(operand: Operand, builder: &mut Builder) -> Result<Side> {
        let (mut translation, mut labels, mut weights) =
            (Translation::of(&operand), Vec::new(), Vec::new());
        if let Operand::Whole(automaton) = &operand {
            labels = builder.labels_of(automaton);
            for (weight, id) in automaton.weight_table().iter().zip(0..) {
                weights.push(translation.weight(WeightId(id), weight, builder)?);
            }
        }
        Ok(Side { operand, translation, labels, weights, copies: FxHashMap::default() })
    }

    #[inline]
    fn load(&mut self, state: StateId, builder: &mut Builder) -> Result<()> {
        if matches!(self.operand, Operand::Lazy(_)) && !self.copies.contains_key(&state) {
            let mut arcs = Vec::new();
            let exit = self.operand.visit(state, builder.control, &mut |arc, label, weight| {
                self.translation.transition(arc, label, weight, builder).map(|arc| arcs.push(arc))
            })?;
            sort_by_number(&mut arcs, |arc| arc.label.0);
            self.copies
                .insert(state, (arcs, builder.weight(self.translation.import(&exit, builder)?)?));
        }
        Ok(())
    }

    #[inline]
    fn row(&self, state: StateId) -> (&[Transition], WeightId) {
        match &self.operand {
            Operand::Whole(automaton) => {
                (automaton.out(state), self.weight(automaton.final_id(state)))
            }
            Operand::Lazy(_) => (&self.copies[&state].0, self.copies[&state].1),
        }
    }

    #[inline]
    fn label(&self, id: LabelId) -> LabelId {
        self.labels.get(id.index()).copied().unwrap_or(id)
    }

    #[inline]
    fn weight(&self, id: WeightId) -> WeightId {
        self.weights.get(id.index()).copied().unwrap_or(id)
    }
}

/// The label ids of the first side are those of the builder.
struct Product {
    operator: Operator,
    sides: [Side; 2],
    pairs: Pairs,
    extends: bool,
}

impl Construction for Product {
    fn state_count(&self) -> usize {
        self.pairs.met.len()
    }

    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let ([p, q], pairs) = (self.pairs.met[source as usize], &mut self.pairs);
        for (index, side) in self.sides.iter_mut().enumerate() {
            side.load([p, q][index], builder)?;
            if let (Operand::Whole(automaton), 0) = (&side.operand, source % 32) {
                automaton
                    .warm(pairs.met[source as usize..].iter().take(32).map(|pair| pair[index]));
            }
        }
        let [left, right] = &self.sides;
        let ((mine, my_exit), (theirs, their_exit)) = (left.row(p), right.row(q));
        builder.control.tick(theirs.len())?;
        if self.operator != Operator::Shuffle {
            for run in theirs.chunk_by(|a, b| a.label == b.label) {
                let label = right.label(run[0].label);
                let from = &mine[mine.partition_point(|arc| arc.label < label)..];
                for a in from.iter().take_while(|arc| arc.label == label) {
                    for b in run {
                        let weight =
                            builder.product(left.weight(a.weight), right.weight(b.weight))?;
                        builder.link(source, label, weight, pairs.number(a.target, b.target))?;
                    }
                }
            }
        }
        if self.operator != Operator::Conjunction {
            for a in mine {
                builder.link(source, a.label, left.weight(a.weight), pairs.number(a.target, q))?;
            }
            for b in theirs {
                builder.link(
                    source,
                    right.label(b.label),
                    right.weight(b.weight),
                    pairs.number(p, b.target),
                )?;
            }
        }
        builder.product(my_exit, their_exit)
    }

    fn names(&mut self, is_last: bool) -> Names {
        let parts = self.sides.each_ref().map(|side| side.operand.names());
        Names::of_pairs(taken(&mut self.pairs.met, is_last), parts, self.extends)
    }
}
