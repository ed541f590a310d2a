//! The automaton of Ziadi, Ponty and Champarnaud. Each node has an entry and an exit, with no
//! empty path between them: its constant term is kept apart. Cost: linear.

use crate::automaton::{Automaton, Builder, LabelId, StateId, WeightId};
use crate::control::deep;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Operator, Shape};
use crate::label::{Label, Labelset};
use crate::refuse;
use crate::weight::{Semiring, Weight, Weightset};

/// That automaton. With `is_compact`, sums and products add no state.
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
    let ws = algebra.ws;
    let mut builder = Builder::new(ws.clone(), labelset.nullable(), algebra.control);
    let empty = builder.label(&Label::empty());
    let mut zpc = Zpc { ws, builder, empty, arrows: Vec::new(), is_compact };
    let whole = zpc.fragment(expression)?;
    let Zpc { mut builder, arrows, .. } = zpc;
    for Arrow { source, label, weight, target } in arrows {
        builder.add(source, label, weight, target)?;
    }
    builder.add_initial(whole.entry.state, ws.one());
    builder.add_final(whole.entry.state, &whole.constant)?;
    builder.link_final(whole.exit.state, WeightId::ONE)?;
    builder.finish()
}

/// A transition, whose weight an enclosing node may still multiply.
struct Arrow {
    source: StateId,
    label: LabelId,
    weight: Weight,
    target: StateId,
}

/// An entry with the arrows that leave it, or an exit with those that reach it.
struct End {
    state: StateId,
    arrows: Vec<usize>,
}

struct Fragment {
    entry: End,
    exit: End,
    constant: Weight,
}

struct Zpc<'a> {
    ws: &'a Weightset,
    builder: Builder<'a>,
    empty: LabelId,
    arrows: Vec<Arrow>,
    is_compact: bool,
}

impl Zpc<'_> {
    /// Two new states, with nothing between them.
    fn bare(&mut self, constant: Weight) -> Result<Fragment> {
        let entry = End { state: self.builder.add_state()?, arrows: Vec::new() };
        let exit = End { state: self.builder.add_state()?, arrows: Vec::new() };
        Ok(Fragment { entry, exit, constant })
    }

    /// Adds an empty transition, and returns its number.
    fn link(&mut self, source: StateId, weight: Weight, target: StateId) -> usize {
        self.arrows.push(Arrow { source, label: self.empty, weight, target });
        self.arrows.len() - 1
    }

    /// Links the ends of `outer` to an `entry` and an `exit` inside it, by arrows of these weights.
    fn enclose(
        &mut self,
        outer: &mut Fragment,
        [entry, exit]: [StateId; 2],
        [before, after]: [Weight; 2],
    ) {
        outer.entry.arrows.push(self.link(outer.entry.state, before, entry));
        outer.exit.arrows.push(self.link(exit, after, outer.exit.state));
    }

    fn leaf(&mut self, expression: &Expression) -> Result<Fragment> {
        let ws = self.ws;
        let mut leaf = self.bare(if expression.is_one() { ws.one() } else { ws.zero() })?;
        if let Shape::Atom(label) = expression.shape() {
            let arrow = self.link(leaf.entry.state, ws.one(), leaf.exit.state);
            self.arrows[arrow].label = self.builder.label(label);
            leaf.entry.arrows.push(arrow);
            leaf.exit.arrows.push(arrow);
        }
        Ok(leaf)
    }

    fn sum(&mut self, first: Fragment, others: impl Iterator<Item = Fragment>) -> Result<Fragment> {
        let ws = self.ws;
        if !self.is_compact {
            let mut sum = self.bare(ws.zero())?;
            for term in std::iter::once(first).chain(others) {
                self.enclose(&mut sum, [term.entry.state, term.exit.state], [ws.one(), ws.one()]);
                ws.add_to(&mut sum.constant, &term.constant);
            }
            return Ok(sum);
        }
        // The entries form a chain, and so do the exits.
        let mut sum = first;
        let mut last_entry = sum.entry.state;
        for mut term in others {
            let arrow = self.link(last_entry, ws.one(), term.entry.state);
            if last_entry == sum.entry.state {
                sum.entry.arrows.push(arrow);
            }
            term.exit.arrows.push(self.link(sum.exit.state, ws.one(), term.exit.state));
            ws.add_to(&mut sum.constant, &term.constant);
            last_entry = term.entry.state;
            sum.exit = term.exit;
        }
        Ok(sum)
    }

    fn product(&mut self, left: Fragment, right: Fragment) -> Result<Fragment> {
        let ws = self.ws;
        let middle = [right.entry.state, left.exit.state];
        self.link(left.exit.state, ws.one(), right.entry.state);
        let constant = ws.mul(&left.constant, &right.constant);
        let mut product = if self.is_compact {
            Fragment { entry: left.entry, exit: right.exit, constant }
        } else {
            let mut product = self.bare(constant)?;
            self.enclose(&mut product, [left.entry.state, right.exit.state], [ws.one(), ws.one()]);
            product
        };
        // Either factor may be skipped, for its constant term.
        self.enclose(&mut product, middle, [left.constant, right.constant]);
        self.checked(product)
    }

    fn star(&mut self, body: Fragment) -> Result<Fragment> {
        let star = self.ws.try_star(&body.constant)?;
        let mut whole = self.bare(star.clone())?;
        self.enclose(&mut whole, [body.entry.state, body.exit.state], [star.clone(), star.clone()]);
        self.link(body.exit.state, star, body.entry.state);
        Ok(whole)
    }

    fn checked(&self, fragment: Fragment) -> Result<Fragment> {
        let control = self.builder.control;
        control.tick(16 * self.ws.cost(&fragment.constant))?;
        self.ws.check(&fragment.constant, &control.limits)?;
        Ok(fragment)
    }

    fn fragment(&mut self, expression: &Expression) -> Result<Fragment> {
        let ws = self.ws;
        let parts = expression.children().map(|child| deep(|| self.fragment(child)));
        let mut parts = parts.collect::<Result<Vec<_>>>()?.into_iter();
        let Some(mut whole) = parts.next() else { return self.leaf(expression) };
        match expression.shape() {
            Shape::Nary(Operator::Sum, _) => whole = self.sum(whole, parts)?,
            Shape::Nary(..) => {
                whole = parts.try_fold(whole, |left, right| self.product(left, right))?
            }
            Shape::Unary(..) => whole = self.star(whole)?,
            Shape::LeftWeight(_, factor) => {
                for &arrow in &whole.entry.arrows {
                    self.arrows[arrow].weight = ws.mul(factor, &self.arrows[arrow].weight);
                }
                whole.constant = ws.mul(factor, &whole.constant);
            }
            Shape::RightWeight(_, factor) => {
                for &arrow in &whole.exit.arrows {
                    self.arrows[arrow].weight = ws.mul(&self.arrows[arrow].weight, factor);
                }
                whole.constant = ws.mul(&whole.constant, factor);
            }
            _ => {}
        }
        self.checked(whole)
    }
}
