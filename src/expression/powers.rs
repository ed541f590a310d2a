//! Powers and repetitions.
//!
//! `E{0,n}` is the sum of the powers of `E`, which is quadratic as a tree. In a long one the powers
//! are shared: they use one list of copies, count as one copy, and nest before an automaton is made.

use super::{Algebra, Expression, Identities, Operator, Postfix, Shape};
use crate::bail;
use crate::control::deep;
use crate::error::Result;
use crate::limits::Limit;

/// Up to this size, the sum of the powers is a plain tree, as in Vcsn, whose automata it then gives.
/// Beyond, the series is the same and the automata are smaller.
const LARGEST_PLAIN: usize = 20_000;

/// The consecutive powers of one expression in a sum.
struct Run<'e> {
    base: &'e Expression,
    least: usize,
    most: usize,
}

impl Algebra<'_> {
    /// Whether the powers of `expression` are products of its copies.
    pub(super) fn stays_whole(&self, expression: &Expression) -> bool {
        self.identities >= Identities::Associative
            && match expression.shape() {
                Shape::Zero | Shape::One => false,
                Shape::LeftWeight(child, _) => !self.moves_weights() && !child.is_one(),
                Shape::Nary(Operator::Sum, _) => self.identities != Identities::Distributive,
                _ => true,
            }
    }

    /// The sum of the powers from 0 to `most`.
    fn powers(&self, expression: &Expression, most: usize) -> Result<Expression> {
        let plain = (most.saturating_mul(most) / 2).saturating_mul(expression.load());
        if plain <= LARGEST_PLAIN || most < 3 || !self.stays_whole(expression) {
            self.control.check(Limit::ExpressionSize, plain)?;
            return self.sum(
                (0..=most).map(|count| self.power(expression, count)).collect::<Result<_>>()?,
            );
        }
        self.control.check(Limit::ExpressionSize, most.saturating_mul(expression.load()))?;
        let shorter = |power: &Expression| power.split_product().map(|(_, rest)| rest);
        let mut terms = Vec::from_iter(
            std::iter::successors(Some(Expression::shared_power(expression, most)), shorter)
                .take(most - 1),
        );
        terms.extend([expression.clone(), Expression::one()]);
        terms.reverse();
        self.sum(terms)
    }

    /// The same series, where the shared powers `E{2}+...+E{n}` of a sum become `EE(\e+E(\e+...))`.
    pub fn with_nested_powers(&self, expression: &Expression) -> Result<Expression> {
        if expression.load() == expression.size() {
            return Ok(expression.clone());
        }
        let nest = |part: &Expression| deep(|| self.with_nested_powers(part));
        let Shape::Nary(Operator::Sum, terms) = expression.shape() else {
            return self.map_children(expression, &nest);
        };
        let mut kept = Vec::new();
        let mut runs = Vec::<Run>::new();
        for term in terms.iter() {
            let Some((base, count)) = term.as_shared_power() else {
                kept.push(nest(term)?);
                continue;
            };
            match runs.iter_mut().rfind(|run| run.most + 1 == count && run.base == base) {
                Some(run) => run.most = count,
                None => runs.push(Run { base, least: count, most: count }),
            }
        }
        for Run { base, least, most } in runs {
            let base = nest(base)?;
            let optional = |rest, _| {
                self.sum(vec![Expression::one(), self.product(vec![base.clone(), rest])?])
            };
            kept.push(self.product(vec![
                self.power(&base, least)?,
                (least..most).try_fold(Expression::one(), optional)?,
            ])?);
        }
        self.sum(kept)
    }

    /// `E{count}`. The copies stay whole, so `(ab){2}` prints as it was written.
    pub fn power(&self, expression: &Expression, count: usize) -> Result<Expression> {
        self.control.check(Limit::ExpressionSize, count.saturating_mul(expression.load()))?;
        self.control.tick(count)?;
        if let Shape::LeftWeight(bare, weight) = expression.shape()
            && self.moves_weights()
            && count > 1
        {
            let scalar =
                self.product(vec![self.left_weight(weight, &Expression::one())?; count])?;
            return self.left_weight(&self.unweight(&scalar).0, &self.power(bare, count)?);
        }
        let copies = vec![expression.clone(); count];
        if count > 1 && self.stays_whole(expression) {
            self.checked(Expression::nary(Operator::Product, copies))
        } else {
            self.product(copies)
        }
    }

    /// `E{least,most}`, with no upper bound for `None`.
    pub fn repeat(
        &self,
        expression: &Expression,
        least: usize,
        most: Option<usize>,
    ) -> Result<Expression> {
        let optional = match most {
            None => self.unary(Postfix::Star, expression)?,
            Some(most) if most < least => {
                bail!("the repetition {{{least},{most}}} has its bounds in the wrong order")
            }
            Some(most) if most == least => return self.power(expression, least),
            Some(most) => self.powers(expression, most - least)?,
        };
        if least == 0 {
            Ok(optional)
        } else {
            self.product(vec![self.power(expression, least)?, optional])
        }
    }
}
