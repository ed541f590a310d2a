//! Partial derivatives by a word (Antimirov; Lombardy and Sakarovitch for weights).

use super::{Algebra, Expression, Operator, Postfix, Shape, Terms};
use crate::control::deep;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::refuse;
use crate::weight::Semiring;

impl Algebra<'_> {
    /// With `breaking`, each term is split after each letter.
    pub fn derivation(
        &self,
        expression: &Expression,
        word: &Label,
        breaking: bool,
        labelset: &Labelset,
    ) -> Result<Terms> {
        let algebra = self.for_terms_of(expression, breaking);
        if expression.nodes().any(Expression::erases) {
            refuse!("derivation takes no composition and no quotient: use expansion()");
        }
        let mut terms = algebra.monomial(expression)?;
        for letter in &word.0 {
            let mut next = Terms::default();
            for (term, weight) in &terms.0 {
                next.add_scaled(
                    self.ws,
                    weight,
                    &algebra.derive(term, &letter.clone().into(), labelset)?,
                );
            }
            terms = if breaking { algebra.split_terms(&next)? } else { next };
        }
        Ok(terms)
    }

    /// The derivative of `expression` by `letter`, as a sum of weighted terms.
    pub fn derive(
        &self,
        expression: &Expression,
        letter: &Label,
        labelset: &Labelset,
    ) -> Result<Terms> {
        let ws = self.ws;
        let mut terms = Terms::default();
        let derive = |child: &Expression| deep(|| self.derive(child, letter, labelset));
        let follow = |heads: &Terms, rest: &[Expression]| {
            self.map_terms(heads, |head| self.product([std::slice::from_ref(head), rest].concat()))
        };
        match expression.shape() {
            Shape::Nary(Operator::Sum, operands) => {
                for operand in operands.iter() {
                    terms.add_scaled(ws, &ws.one(), &derive(operand)?);
                }
            }
            Shape::Nary(Operator::Product, factors) => {
                let factors = factors.iter().to_slice();
                let mut passed = ws.one();
                for (index, factor) in factors.iter().enumerate() {
                    if !ws.is_zero(&passed) {
                        terms.add_scaled(
                            ws,
                            &passed,
                            &follow(&derive(factor)?, &factors[index + 1..])?,
                        );
                    }
                    passed = ws.mul(&passed, &self.constant_term(factor)?);
                }
            }
            Shape::Unary(Postfix::Star, child) => {
                let repeated = follow(&derive(child)?, std::slice::from_ref(expression))?;
                terms.add_scaled(ws, &ws.try_star(&self.constant_term(child)?)?, &repeated);
            }
            Shape::LeftWeight(child, weight) => terms.add_scaled(ws, weight, &derive(child)?),
            Shape::RightWeight(child, weight) => {
                terms = self.map_terms(&derive(child)?, |term| self.right_weight(term, weight))?
            }
            _ => {
                terms = self
                    .expand(expression, labelset, true)?
                    .derivatives
                    .remove(letter)
                    .unwrap_or_default()
            }
        }
        Ok(terms)
    }
}
