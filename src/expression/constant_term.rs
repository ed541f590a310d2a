//! The weight of the empty word.

use super::{Algebra, Expression, Operator, Postfix, Shape};
use crate::control::deep;
use crate::error::Result;
use crate::refuse;
use crate::weight::{Semiring, Weight};

impl Algebra<'_> {
    /// Fails if any star in `expression` has no value.
    pub fn constant_term(&self, expression: &Expression) -> Result<Weight> {
        let ws = self.ws;
        let constant = deep(|| match expression.shape() {
            Shape::Zero | Shape::Atom(_) => Ok(ws.zero()),
            Shape::One => Ok(ws.one()),
            Shape::Nary(Operator::Sum, terms) => {
                terms.iter().try_fold(ws.zero(), |sum, e| Ok(ws.add(&sum, &self.constant_term(e)?)))
            }
            _ if expression.erases() => {
                refuse!(
                    "the constant term of a composition or a quotient is not known from its operands': evaluate its automaton"
                )
            }
            Shape::Nary(..)
                if expression.as_shared_power().map(|(base, _)| self.constant_term(base))
                    == Some(Ok(ws.zero())) =>
            {
                Ok(ws.zero())
            }
            Shape::Nary(_, factors) => factors.iter().try_fold(ws.one(), |product, e| {
                self.control.tick(ws.cost(&product))?;
                ws.check(&product, &self.control.limits)?;
                Ok(ws.mul(&product, &self.constant_term(e)?))
            }),
            Shape::Unary(Postfix::Star, child) => ws.try_star(&self.constant_term(child)?),
            Shape::Unary(Postfix::Transposition, child) => {
                Ok(self.ws.mirror(&self.constant_term(child)?))
            }
            Shape::Named(child, _) => self.constant_term(child),
            Shape::Unary(Postfix::Complement, child) => {
                Ok(self.negation(&self.constant_term(child)?))
            }
            Shape::LeftWeight(child, weight) => Ok(ws.mul(weight, &self.constant_term(child)?)),
            Shape::RightWeight(child, weight) => Ok(ws.mul(&self.constant_term(child)?, weight)),
        })?;
        self.control.tick(ws.cost(&constant))?;
        ws.check(&constant, &self.control.limits)?;
        Ok(constant)
    }

    /// One for zero, and zero for any other weight.
    pub(super) fn negation(&self, weight: &Weight) -> Weight {
        if self.ws.is_zero(weight) { self.ws.one() } else { self.ws.zero() }
    }
}
