//! The automaton of Ziadi, Ponty and Champarnaud. Each node has an entry and an exit, with no
//! empty path between them: its constant term is kept apart. Cost: linear.

use crate::automaton::{Automaton, Builder, LabelId, StateId};
use crate::control::deep;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Operator, Shape};
use crate::label::{Label, Labelset};
use crate::refuse;
use crate::weight::{Semiring, Weight};

/// With `is_compact`, sums and products add no state.
pub fn zpc(
    algebra: &Algebra,
    expression: &Expression,
    labelset: &Labelset,
    is_compact: bool,
) -> Result<Automaton> {
    if expression.nodes().any(Expression::is_extended) {
        refuse!(
            "zpc needs an expression made of sums, products, stars and weights only; automaton() takes any"
        );
    }
    let mut builder = Builder::new(algebra.ws.clone(), labelset.nullable(), algebra.control);
    let mut zpc =
        Zpc { empty: builder.label(&Label::empty()), builder, arcs: Vec::new(), is_compact };
    let whole = zpc.fragment(expression)?;
    let Zpc { mut builder, arcs, .. } = zpc;
    arcs.into_iter().try_for_each(|(source, label, weight, target)| {
        builder.add(source, label, weight, target)
    })?;
    builder.add_initial(whole.entry.state, algebra.ws.one());
    builder.add_final(whole.entry.state, &whole.constant)?;
    builder.add_final(whole.exit.state, &algebra.ws.one())?;
    builder.finish()
}

/// An entry with the transitions that leave it, or an exit with those that reach it.
struct End {
    state: StateId,
    arcs: Vec<usize>,
}

struct Fragment {
    entry: End,
    exit: End,
    constant: Weight,
}

struct Zpc<'a> {
    builder: Builder<'a>,
    empty: LabelId,
    arcs: Vec<(StateId, LabelId, Weight, StateId)>,
    is_compact: bool,
}

impl Zpc<'_> {
    fn bare(&mut self, constant: Weight) -> Result<Fragment> {
        let [entry, exit] = [self.builder.add_state()?, self.builder.add_state()?]
            .map(|state| End { state, arcs: Vec::new() });
        Ok(Fragment { entry, exit, constant })
    }

    fn link(&mut self, source: &End, weight: &Weight, target: &End) -> usize {
        self.arcs.push((source.state, self.empty, weight.clone(), target.state));
        self.arcs.len() - 1
    }

    /// New ends around `inner`, linked to its own with `weight`.
    fn wrap(&mut self, outer: &mut Fragment, inner: &Fragment, weight: &Weight) {
        let (first, last) = (
            self.link(&outer.entry, weight, &inner.entry),
            self.link(&inner.exit, weight, &outer.exit),
        );
        outer.entry.arcs.push(first);
        outer.exit.arcs.push(last);
    }

    fn fragment(&mut self, expression: &Expression) -> Result<Fragment> {
        let (ws, control) = (self.builder.weightset().clone(), self.builder.control);
        let parts = expression
            .children()
            .map(|child| deep(|| self.fragment(child)))
            .collect::<Result<Vec<_>>>()?;
        let (mut parts, one) = (parts.into_iter(), ws.one());
        let Some(mut whole) = parts.next() else {
            let mut leaf = self.bare(if expression.is_one() { one.clone() } else { ws.zero() })?;
            if let Shape::Atom(label) = expression.shape() {
                self.arcs.push((leaf.entry.state, self.builder.label(label), one, leaf.exit.state));
                (leaf.entry.arcs, leaf.exit.arcs) =
                    (vec![self.arcs.len() - 1], vec![self.arcs.len() - 1]);
            }
            return Ok(leaf);
        };
        match expression.shape() {
            Shape::Nary(Operator::Sum, _) if self.is_compact => {
                let mut entry = End { state: whole.entry.state, arcs: Vec::new() };
                for mut term in parts {
                    let (first, last) = (
                        self.link(&entry, &one, &term.entry),
                        self.link(&whole.exit, &one, &term.exit),
                    );
                    whole.entry.arcs.extend((entry.state == whole.entry.state).then_some(first));
                    term.exit.arcs.push(last);
                    (entry, whole.exit, whole.constant) =
                        (term.entry, term.exit, ws.add(&whole.constant, &term.constant));
                }
            }
            Shape::Nary(Operator::Sum, _) => {
                let first = std::mem::replace(&mut whole, self.bare(ws.zero())?);
                for term in std::iter::once(first).chain(parts) {
                    self.wrap(&mut whole, &term, &one);
                    ws.add_to(&mut whole.constant, &term.constant);
                }
            }
            Shape::Nary(..) => {
                for mut next in parts {
                    self.link(&whole.exit, &one, &next.entry);
                    let (before, after) = (whole.constant.clone(), next.constant.clone());
                    let mut outer = match self.is_compact {
                        true => {
                            let entry = End {
                                state: whole.entry.state,
                                arcs: std::mem::take(&mut whole.entry.arcs),
                            };
                            let exit = End {
                                state: next.exit.state,
                                arcs: std::mem::take(&mut next.exit.arcs),
                            };
                            Fragment { entry, exit, constant: ws.mul(&before, &after) }
                        }
                        false => {
                            let mut outer = self.bare(ws.mul(&before, &after))?;
                            let (first, last) = (
                                self.link(&outer.entry, &one, &whole.entry),
                                self.link(&next.exit, &one, &outer.exit),
                            );
                            (outer.entry.arcs, outer.exit.arcs) = (vec![first], vec![last]);
                            outer
                        }
                    };
                    let (skipping, ending) = (
                        self.link(&outer.entry, &before, &next.entry),
                        self.link(&whole.exit, &after, &outer.exit),
                    );
                    outer.entry.arcs.push(skipping);
                    outer.exit.arcs.push(ending);
                    control.tick(16 * ws.cost(&outer.constant))?;
                    ws.check(&outer.constant, &control.limits)?;
                    whole = outer;
                }
            }
            Shape::Unary(..) => {
                let star = ws.try_star(&whole.constant)?;
                let body = std::mem::replace(&mut whole, self.bare(star.clone())?);
                self.wrap(&mut whole, &body, &star);
                self.link(&body.exit, &star, &body.entry);
            }
            Shape::LeftWeight(_, weight) => {
                whole
                    .entry
                    .arcs
                    .iter()
                    .for_each(|&arc| self.arcs[arc].2 = ws.mul(weight, &self.arcs[arc].2));
                whole.constant = ws.mul(weight, &whole.constant);
            }
            Shape::RightWeight(_, weight) => {
                whole
                    .exit
                    .arcs
                    .iter()
                    .for_each(|&arc| self.arcs[arc].2 = ws.mul(&self.arcs[arc].2, weight));
                whole.constant = ws.mul(&whole.constant, weight);
            }
            _ => {}
        }
        control.tick(16 * ws.cost(&whole.constant))?;
        ws.check(&whole.constant, &control.limits).map(|()| whole)
    }
}
