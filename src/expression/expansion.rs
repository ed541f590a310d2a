//! Expansions: an expression as its constant term plus, for each first label, what may follow.

use std::collections::BTreeMap;

use super::{Algebra, Expression, Identities, Operator, Postfix, Shape, Terms};
use crate::control::deep;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::text::Style;
use crate::weight::{Semiring, Weight, Weightset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expansion {
    pub constant: Weight,
    /// No polynomial here is zero.
    pub derivatives: BTreeMap<Label, Terms>,
}

impl Expansion {
    pub fn of_constant(constant: Weight) -> Self {
        Expansion { constant, derivatives: BTreeMap::new() }
    }

    fn add_derivative(&mut self, ws: &Weightset, label: &Label, factor: &Weight, terms: &Terms) {
        let sum = self.derivatives.entry(label.clone()).or_default();
        sum.add_scaled(ws, factor, terms);
        if sum.0.is_empty() {
            self.derivatives.remove(label);
        }
    }

    /// `self += factor * other`.
    pub fn add_scaled(&mut self, ws: &Weightset, factor: &Weight, other: &Self) {
        ws.add_product(&mut self.constant, factor, &other.constant);
        other
            .derivatives
            .iter()
            .for_each(|(label, terms)| self.add_derivative(ws, label, factor, terms));
    }

    pub fn print(&self, algebra: &Algebra, labelset: &Labelset, style: Style) -> Result<String> {
        let (ws, mut parts) = (algebra.ws, Vec::new());
        if !ws.is_zero(&self.constant) || self.derivatives.is_empty() {
            parts.push(style.bracket(&ws.print(&self.constant, style)));
        }
        let (open, close) = style.pick((".[", "]"), ("⊙[", "]"), (" \\odot \\left[", "\\right]"));
        for (label, terms) in &self.derivatives {
            let terms = terms.print(ws, style, |term| {
                super::print(term, ws, labelset, style, algebra.control)
            })?;
            parts.push([&labelset.print_word(label, style), open, &terms, close].concat());
        }
        Ok(parts.join(style.pick(" + ", " ⊕ ", " \\oplus ")))
    }
}

impl<'a> Algebra<'a> {
    /// Derived terms are only finitely many once `\e E` is `E`.
    pub fn for_derivatives(&self) -> Algebra<'a> {
        Algebra { identities: self.identities.max(Identities::Trivial), ..*self }
    }

    pub fn expansion(&self, expression: &Expression, labelset: &Labelset) -> Result<Expansion> {
        self.for_derivatives().expand(expression, labelset, false)
    }

    /// With `by_letters`, a word gives up its first letter only, as synchronisation needs.
    pub(super) fn expand(
        &self,
        expression: &Expression,
        labelset: &Labelset,
        by_letters: bool,
    ) -> Result<Expansion> {
        let ws = self.ws;
        let by_letters = by_letters || expression.is_extended();
        let expand = |child: &Expression| deep(|| self.expand(child, labelset, by_letters));
        let mut result = Expansion::of_constant(ws.zero());
        self.control.tick(16)?;
        match expression.shape() {
            Shape::Zero => {}
            Shape::One => result.constant = ws.one(),
            Shape::Atom(word) => {
                let (first, rest) = word.0.split_at(if by_letters { 1 } else { word.len() });
                let rest = self.monomial(&Expression::atom(rest.iter().cloned().collect()))?;
                result.derivatives.insert(first.iter().cloned().collect(), rest);
            }
            Shape::Nary(Operator::Sum, operands) => {
                for operand in operands.iter() {
                    result.add_scaled(ws, &ws.one(), &expand(operand)?);
                }
            }
            Shape::Nary(Operator::Product, factors) => {
                let (mut remaining, mut passed, mut factors) =
                    (expression.clone(), ws.one(), factors.iter());
                while let Some(factor) = factors.next() {
                    let split = remaining.split_product().filter(|_| factors.len() > 0);
                    let rest = split.map_or_else(Expression::one, |(_, rest)| rest);
                    let mut head = match factor.shape() {
                        Shape::Atom(letter) if letter.len() == 1 => Expansion {
                            constant: ws.zero(),
                            derivatives: [(letter.clone(), self.monomial(&rest)?)].into(),
                        },
                        _ => self.follow_with(&expand(factor)?, &rest)?,
                    };
                    let constant = std::mem::replace(&mut head.constant, ws.zero());
                    if result.derivatives.is_empty() && ws.is_one(&passed) {
                        result = head;
                    } else {
                        result.add_scaled(ws, &passed, &head);
                    }
                    (remaining, passed) = (rest, ws.mul(&passed, &constant));
                    if ws.is_zero(&passed) {
                        break;
                    }
                }
                result.constant = passed;
            }
            Shape::Nary(operator, operands) => {
                let operands = operands.iter().to_slice();
                let (mut left, mut expanded) = (operands[0].clone(), expand(&operands[0])?);
                for right in &operands[1..] {
                    expanded =
                        self.synchronize(*operator, (&left, &expanded), (right, &expand(right)?))?;
                    left = self.nary(*operator, vec![left, right.clone()])?;
                }
                result = expanded;
            }
            Shape::Unary(Postfix::Star, child) => {
                let mut body = self.follow_with(&expand(child)?, expression)?;
                let star = ws.try_star(&std::mem::replace(&mut body.constant, ws.one()))?;
                result.add_scaled(ws, &star, &body);
            }
            Shape::Unary(Postfix::Transposition, child) => match child.shape() {
                Shape::Unary(Postfix::Transposition, inner) => result = expand(inner)?,
                _ => result = expand(&self.transpose(child)?)?,
            },
            Shape::Unary(Postfix::Complement, child) => {
                result = self.complement_expansion(&expand(child)?, labelset)?
            }
            Shape::LeftWeight(child, weight) => result.add_scaled(ws, weight, &expand(child)?),
            Shape::RightWeight(child, weight) => {
                result = self.right_weight_expansion(&expand(child)?, weight)?
            }
        }
        ws.check(&result.constant, &self.control.limits)?;
        Ok(result)
    }

    pub fn monomial(&self, expression: &Expression) -> Result<Terms> {
        let mut terms = Terms::default();
        self.add_term(&mut terms, expression, &self.ws.one())?;
        Ok(terms)
    }

    fn map_expansion(
        &self,
        expansion: &Expansion,
        rewrite: impl Fn(&Expression) -> Result<Expression>,
    ) -> Result<Expansion> {
        let mut result = Expansion::of_constant(expansion.constant.clone());
        for (label, terms) in &expansion.derivatives {
            let terms = self.map_terms(terms, &rewrite)?;
            if !terms.0.is_empty() {
                result.derivatives.insert(label.clone(), terms);
            }
        }
        Ok(result)
    }

    /// Appends `rest` to every derived term, and keeps the constant.
    fn follow_with(&self, expansion: &Expansion, rest: &Expression) -> Result<Expansion> {
        self.map_expansion(expansion, |term| self.product(vec![term.clone(), rest.clone()]))
    }

    pub fn right_weight_expansion(
        &self,
        expansion: &Expansion,
        weight: &Weight,
    ) -> Result<Expansion> {
        let weighted = self.map_expansion(expansion, |term| self.right_weight(term, weight))?;
        Ok(Expansion { constant: self.ws.mul(&expansion.constant, weight), ..weighted })
    }

    pub fn complement_expansion(
        &self,
        expansion: &Expansion,
        labelset: &Labelset,
    ) -> Result<Expansion> {
        let mut result = Expansion::of_constant(self.negation(&expansion.constant));
        for letter in labelset.letters(self.control)? {
            let derivative = expansion.derivatives.get(&letter).cloned().unwrap_or_default();
            let complement =
                self.unary(Postfix::Complement, &self.determinize_terms(&derivative)?.1)?;
            result.add_derivative(self.ws, &letter, &self.ws.one(), &self.monomial(&complement)?);
        }
        Ok(result)
    }

    /// A polynomial as a common factor times one expression.
    pub fn determinize_terms(&self, terms: &Terms) -> Result<(Weight, Expression)> {
        let ws = self.ws;
        let factor = terms
            .0
            .values()
            .cloned()
            .reduce(|a, b| ws.common_factor(&a, &b))
            .unwrap_or_else(|| ws.one());
        let divided = terms
            .0
            .iter()
            .map(|(term, weight)| Some((term.clone(), ws.left_divide(&factor, weight)?)));
        match divided.collect() {
            Some(divided) => Ok((factor, self.sum_of(&crate::label::Polynomial(divided))?)),
            None => Ok((ws.one(), self.sum_of(terms)?)),
        }
    }

    /// The expansion of a conjunction, shuffle or infiltration, from its operands and theirs.
    pub fn synchronize(
        &self,
        operator: Operator,
        (left, of_left): (&Expression, &Expansion),
        (right, of_right): (&Expression, &Expansion),
    ) -> Result<Expansion> {
        let (ws, one) = (self.ws, self.ws.one());
        let mut result = Expansion::of_constant(ws.zero());
        if operator != Operator::Shuffle {
            for (label, mine) in &of_left.derivatives {
                if let Some(theirs) = of_right.derivatives.get(label) {
                    result.add_derivative(
                        ws,
                        label,
                        &one,
                        &self.combine_terms(operator, mine, theirs)?,
                    );
                }
            }
        }
        if operator != Operator::Conjunction {
            result.add_scaled(
                ws,
                &one,
                &self.map_expansion(of_left, |term| {
                    self.nary(operator, vec![term.clone(), right.clone()])
                })?,
            );
            result.add_scaled(
                ws,
                &one,
                &self.map_expansion(of_right, |term| {
                    self.nary(operator, vec![left.clone(), term.clone()])
                })?,
            );
        }
        Ok(Expansion { constant: ws.mul(&of_left.constant, &of_right.constant), ..result })
    }
}
