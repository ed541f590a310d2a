//! The standard (position, Glushkov) automaton: one state for each occurrence of a label.
//!
//! Each subexpression has a constant term, the positions that can come first, and those that can
//! come last. A product or a star links last positions to first ones (Lombardy and Sakarovitch,
//! "Derivatives of rational expressions with multiplicity", 2005).
//! Cost: linear in the expression plus the transitions made.

use super::DerivedTerm;
use crate::algorithms::graph::{filter, trim};
use crate::algorithms::rewrite::{proper, standardize};
use crate::automaton::{Automaton, Builder, LabelId, StateId, Transition};
use crate::control::deep;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Operator, Shape};
use crate::label::{Label, Labelset};
use crate::refuse;
use crate::weight::{Semiring, Weight};

/// The standard automaton of `expression`.
pub fn standard(
    algebra: &Algebra,
    expression: &Expression,
    labelset: &Labelset,
) -> Result<Automaton> {
    // Conjunction and its kin have no positions: their derived-term automaton stands in.
    let stand_in = |node: &Expression| {
        if node.nodes().any(Expression::pairs_tapes) {
            refuse!(
                "standard takes labels such as a|x, but not the operators | and @: automaton() takes any"
            );
        }
        DerivedTerm::default().build(algebra, node, labelset)
    };
    with_stand_ins(algebra, expression, labelset, &stand_in)
}

/// Gives an automaton of a node that is not a sum, a product, a star or a weight.
type StandIn<'a> = &'a dyn Fn(&Expression) -> Result<Automaton>;

/// [`standard`], where `stand_in` gives the automata of the other nodes.
pub(super) fn with_stand_ins(
    algebra: &Algebra,
    expression: &Expression,
    labelset: &Labelset,
    stand_in: StandIn,
) -> Result<Automaton> {
    let builder = Builder::new(algebra.ws.clone(), labelset.clone(), algebra.control);
    let mut positions = Positions { algebra, builder, stand_in };
    let start = positions.builder.add_state()?;
    let whole = positions.fragment(expression)?;
    positions.connect(&[(start, algebra.ws.one())], &whole.first)?;
    let mut builder = positions.builder;
    builder.add_initial(start, algebra.ws.one());
    builder.add_final(start, &whole.constant)?;
    for (state, weight) in &whole.last {
        builder.add_final(*state, weight)?;
    }
    builder.finish()
}

/// How a subexpression connects to the rest; its inner transitions are already built.
struct Fragment {
    constant: Weight,
    first: Vec<((LabelId, StateId), Weight)>,
    last: Vec<(StateId, Weight)>,
}

struct Positions<'a> {
    algebra: &'a Algebra<'a>,
    builder: Builder<'a>,
    stand_in: StandIn<'a>,
}

/// Moves the shorter list into the longer, so that nesting on either side stays cheap.
fn merge<T>(into: &mut Vec<T>, mut other: Vec<T>) {
    if other.len() > into.len() {
        std::mem::swap(into, &mut other);
    }
    into.append(&mut other);
}

impl Positions<'_> {
    fn connect(
        &mut self,
        last: &[(StateId, Weight)],
        first: &[((LabelId, StateId), Weight)],
    ) -> Result<()> {
        self.builder.reserve_transitions(last.len().saturating_mul(first.len()))?;
        for (source, exit) in last {
            for ((label, target), entry) in first {
                self.builder.add(*source, *label, self.algebra.ws.mul(exit, entry), *target)?;
            }
        }
        Ok(())
    }

    /// Multiplies each weight by `factor`, on the left or on the right.
    fn scale<T>(
        &self,
        entries: &mut Vec<(T, Weight)>,
        factor: &Weight,
        on_left: bool,
    ) -> Result<()> {
        let Algebra { ws, control, .. } = self.algebra;
        ws.check(factor, &control.limits)?;
        if ws.is_zero(factor) {
            entries.clear();
        } else if !ws.is_one(factor) {
            for (_, weight) in entries {
                *weight = if on_left { ws.mul(factor, weight) } else { ws.mul(weight, factor) };
                control.tick(ws.cost(weight))?;
                ws.check(weight, &control.limits)?;
            }
        }
        Ok(())
    }

    fn fragment(&mut self, expression: &Expression) -> Result<Fragment> {
        self.algebra.control.tick(8)?;
        deep(|| {
            if expression.is_extended() {
                self.inserted(&(self.stand_in)(expression)?)
            } else {
                self.basic(expression)
            }
        })
    }

    /// Follows `fragment` by one label, in place: most factors are labels.
    fn append(&mut self, fragment: &mut Fragment, label: &Label) -> Result<()> {
        let ws = self.algebra.ws;
        self.algebra.control.tick(8)?;
        let label = self.builder.label(label);
        let state = self.builder.add_state()?;
        for (source, exit) in fragment.last.drain(..) {
            self.builder.add(source, label, exit, state)?;
        }
        fragment.last.push((state, ws.one()));
        if !ws.is_zero(&fragment.constant) {
            let constant = std::mem::replace(&mut fragment.constant, ws.zero());
            fragment.first.push(((label, state), constant));
        }
        Ok(())
    }

    fn basic(&mut self, expression: &Expression) -> Result<Fragment> {
        let ws = self.algebra.ws;
        let mut result = match expression.children().next() {
            Some(child) => self.fragment(child)?,
            None => Fragment { constant: ws.zero(), first: Vec::new(), last: Vec::new() },
        };
        match expression.shape() {
            Shape::Zero | Shape::Named(..) => {}
            Shape::One => result.constant = ws.one(),
            Shape::Atom(label) => {
                result.constant = ws.one();
                self.append(&mut result, label)?;
            }
            Shape::Nary(operator, operands) => {
                for operand in operands.iter().skip(1) {
                    if let (Operator::Product, Shape::Atom(label)) = (operator, operand.shape()) {
                        self.append(&mut result, label)?;
                        continue;
                    }
                    let mut next = self.fragment(operand)?;
                    if *operator == Operator::Sum {
                        ws.add_to(&mut result.constant, &next.constant);
                    } else {
                        self.connect(&result.last, &next.first)?;
                        self.scale(&mut next.first, &result.constant, true)?;
                        self.scale(&mut result.last, &next.constant, false)?;
                        result.constant = ws.mul(&result.constant, &next.constant);
                    }
                    merge(&mut result.first, next.first);
                    merge(&mut result.last, next.last);
                }
            }
            Shape::Unary(..) => {
                result.constant = ws.try_star(&result.constant)?;
                self.scale(&mut result.first, &result.constant, true)?;
                self.connect(&result.last, &result.first)?;
                self.scale(&mut result.last, &result.constant, false)?;
            }
            Shape::LeftWeight(_, weight) => {
                self.scale(&mut result.first, weight, true)?;
                result.constant = ws.mul(weight, &result.constant);
            }
            Shape::RightWeight(_, weight) => {
                self.scale(&mut result.last, weight, false)?;
                result.constant = ws.mul(&result.constant, weight);
            }
        }
        Ok(result)
    }

    /// Copies `part`, whose states but the initial one become positions.
    fn inserted(&mut self, part: &Automaton) -> Result<Fragment> {
        let control = self.algebra.control;
        let mut part = part.clone();
        // The constant term must sit on the initial state, for a star to see it.
        if part.label_use().has_empty {
            part = proper(&trim(&part, control)?, true, control)?;
        }
        let part = standardize(&part, control)?;
        if !part.labelset().is_in_step() {
            for arc in part.arcs() {
                self.builder.labelset.make_room(part.label(arc.label));
            }
        }
        let start = part.initial_states()[0];
        let positions = filter(&part, &|state| state != start, control)?;
        let shift = self.builder.insert(&positions)?;
        let labels = self.builder.labels_of(&part);
        let first = |arc: &Transition| {
            let position = shift + arc.target - u32::from(arc.target > start);
            ((labels[arc.label.index()], position), part.weight(arc.weight).clone())
        };
        Ok(Fragment {
            constant: part.final_weight(start).clone(),
            first: part.out(start).iter().map(first).collect(),
            last: positions
                .finals()
                .map(|(state, weight)| (shift + state, weight.clone()))
                .collect(),
        })
    }
}
