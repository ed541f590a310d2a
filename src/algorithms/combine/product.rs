//! Conjunction, shuffle and infiltration: automata on the reachable pairs of states.
//!
//! In a conjunction both operands read each letter, in a shuffle one of them does, and in an
//! infiltration one or both. Cost: linear in the result, plus the transitions that find no partner.

use rustc_hash::FxHashMap;

use crate::algorithms::rewrite::{on_letters, with_letters};
use crate::algorithms::search::{
    Construction, Discovered, Operand, Pairs, Plan, Translation, matching_runs, require_commuting,
    take_or_clone,
};
use crate::automaton::{Automaton, Builder, LabelId, Names, StateId, Transition, WeightId};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;

/// How many pairs ahead the transitions of an operand are brought into the cache: speed only.
const LOOKAHEAD: usize = 32;
/// For how many moves of each of those pairs the target is looked up ahead: speed only.
const GUESSED_MOVES: usize = 4;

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

/// With `extends`, the first operand is itself a product, and a state is named "p, q, r" rather than "(p, q), r".
pub fn plan_product(
    operator: Operator,
    [left, right]: [Operand; 2],
    extends: bool,
    control: &Control,
) -> Result<Plan<'_>> {
    let labelset = left.labelset().join(right.labelset())?;
    let ws = left.weightset().join(right.weightset())?;
    labelset.require_in_step("a product")?;
    require_commuting([&left, &right], "a conjunction, shuffle or infiltration", control)?;
    let left = on_letters(left.fitted_to(&labelset, control)?, control)?;
    let right = on_letters(right.fitted_to(&labelset, control)?, control)?;
    let mut builder = match &left {
        Operand::Whole(model) if *model.weightset() == ws => Builder::like(model, control),
        Operand::Whole(model) => Builder::with_labels_of(ws, model, control),
        Operand::Lazy(_) => Builder::new(ws, labelset.clone(), control),
    };
    builder.labelset = labelset;
    let mut pairs = Pairs::new(left.most_states(), right.most_states(), control);
    let left = Factor::new(left, &mut builder)?;
    let right = Factor::new(right, &mut builder)?;
    control.stage("product", "states");
    let left_initial = left.translation.initial(&left.operand, &builder)?;
    let right_initial = right.translation.initial(&right.operand, &builder)?;
    pairs.start(&left_initial, &right_initial, &mut builder)?;
    Ok(Plan::new(Product { operator, left, right, pairs, extends }, builder))
}

/// An operand. A whole one is read in place, through tables of ids. Of a lazy one, each state is
/// copied with the ids of the builder, and the tables are empty.
struct Factor {
    operand: Operand,
    translation: Translation,
    labels: Vec<LabelId>,
    weights: Vec<WeightId>,
    /// The transitions, sorted by label, and the final weight.
    copies: FxHashMap<StateId, (Vec<Transition>, WeightId)>,
}

impl Factor {
    fn new(operand: Operand, builder: &mut Builder) -> Result<Factor> {
        let mut translation = Translation::of(&operand);
        let mut labels = Vec::new();
        let mut weights = Vec::new();
        if let Operand::Whole(automaton) = &operand {
            labels = builder.labels_of(automaton);
            for (weight, id) in automaton.weight_table().iter().zip(0..) {
                weights.push(translation.weight(WeightId(id), weight, builder)?);
            }
        }
        Ok(Factor { operand, translation, labels, weights, copies: FxHashMap::default() })
    }

    /// Makes `state` ready for [`Factor::row`].
    #[inline]
    fn load(&mut self, state: StateId, builder: &mut Builder) -> Result<()> {
        if matches!(self.operand, Operand::Whole(_)) || self.copies.contains_key(&state) {
            return Ok(());
        }
        let mut arcs = Vec::new();
        let final_weight =
            self.operand.visit(state, builder.control, &mut |arc, label, weight| {
                arcs.push(self.translation.transition(arc, label, weight, builder)?);
                Ok(())
            })?;
        sort_by_number(&mut arcs, |arc| arc.label.0);
        let final_weight = builder.weight(self.translation.import(&final_weight, builder)?)?;
        self.copies.insert(state, (arcs, final_weight));
        Ok(())
    }

    fn prefetch(&self, states: impl Iterator<Item = StateId>) {
        if let Operand::Whole(automaton) = &self.operand {
            automaton.prefetch(states);
        }
    }

    /// The transitions of `state`, and its final weight in the builder.
    #[inline]
    fn row(&self, state: StateId) -> (&[Transition], WeightId) {
        match &self.operand {
            Operand::Whole(automaton) => {
                (automaton.out(state), self.weights[automaton.final_id(state).index()])
            }
            Operand::Lazy(_) => (&self.copies[&state].0, self.copies[&state].1),
        }
    }

    #[inline]
    fn label(&self, arc: &Transition) -> LabelId {
        self.labels.get(arc.label.index()).copied().unwrap_or(arc.label)
    }

    #[inline]
    fn weight(&self, arc: &Transition) -> WeightId {
        self.weights.get(arc.weight.index()).copied().unwrap_or(arc.weight)
    }
}

/// The label ids of the left operand are those of the builder, so its rows are sorted by them.
struct Product {
    operator: Operator,
    left: Factor,
    right: Factor,
    pairs: Pairs,
    extends: bool,
}

impl Product {
    /// Brings into the cache what the next few pairs will read, from `first` on.
    fn prefetch(&self, first: StateId) {
        let ahead = self.pairs.met[first as usize..].iter().take(LOOKAHEAD);
        self.left.prefetch(ahead.clone().map(|pair| pair[0]));
        self.right.prefetch(ahead.clone().map(|pair| pair[1]));
        if let (Operand::Whole(left), Operand::Whole(right)) =
            (&self.left.operand, &self.right.operand)
            && self.pairs.has_large_table()
        {
            // In complete deterministic operands, transitions match in their order. A wrong guess only wastes a load.
            let mut targets = Vec::with_capacity(LOOKAHEAD * GUESSED_MOVES);
            for &[p, q] in ahead {
                let moves = left.out(p).iter().zip(right.out(q)).take(GUESSED_MOVES);
                targets.extend(moves.map(|(a, b)| [a.target, b.target]));
            }
            self.pairs.prefetch(&targets);
        }
    }
}

impl Discovered for Product {
    fn state_count(&self) -> usize {
        self.pairs.state_count()
    }
}

impl Construction for Product {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        if (source as usize).is_multiple_of(LOOKAHEAD) {
            self.prefetch(source);
        }
        let Product { operator, left, right, pairs, .. } = self;
        let [p, q] = pairs.met[source as usize];
        left.load(p, builder)?;
        right.load(q, builder)?;
        let (left_arcs, left_final) = left.row(p);
        let (right_arcs, right_final) = right.row(q);
        builder.control.tick(right_arcs.len())?;
        let mut moves = pairs.moves_from(source, builder);
        if *operator != Operator::Shuffle {
            for (theirs, mine) in
                matching_runs(right_arcs, |b| right.label(b), left_arcs, |a| a.label)
            {
                for a in mine {
                    for b in theirs {
                        moves.add_product(
                            a.label,
                            [left.weight(a), right.weight(b)],
                            [a.target, b.target],
                        )?;
                    }
                }
            }
        }
        if *operator != Operator::Conjunction {
            for a in left_arcs {
                moves.add(a.label, left.weight(a), [a.target, q])?;
            }
            for b in right_arcs {
                moves.add(right.label(b), right.weight(b), [p, b.target])?;
            }
        }
        builder.product(left_final, right_final)
    }

    fn depth(&self) -> usize {
        self.left.operand.depth().max(self.right.operand.depth())
    }

    fn names(&mut self, is_last: bool) -> Names {
        let parts = [self.left.operand.names(), self.right.operand.names()];
        Names::of_pairs(take_or_clone(&mut self.pairs.met, is_last), parts, self.extends)
    }
}
