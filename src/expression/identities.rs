//! Building expressions, with the rewritings that each level of identities asks for.

use super::{Expression, Operator, Postfix, Shape, Terms};
use crate::control::Control;
use crate::error::{Result, choose};
use crate::limits::Limit;
use crate::refuse;
use crate::weight::{Semiring, Weight, Weightset};

/// Each level includes the previous ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Identities {
    /// The tree as it was written.
    None,
    /// Neutral and absorbing elements vanish, and nested weights merge.
    Trivial,
    /// Nested sums and products flatten.
    Associative,
    /// Sums are sorted and their equal terms merged; commuting weights move to the front.
    Linear,
    /// Transpositions are computed, and a Boolean star of a star is that star.
    Aggressive,
    /// Products and weights distribute over sums.
    Distributive,
}

const NAMES: [(&str, Identities); 11] = [
    ("none", Identities::None),
    ("trivial", Identities::Trivial),
    ("associative", Identities::Associative),
    ("linear", Identities::Linear),
    ("agressive", Identities::Aggressive),
    ("distributive", Identities::Distributive),
    ("default", Identities::Linear),
    ("auto", Identities::Linear),
    ("binary", Identities::Trivial),
    ("aggressive", Identities::Aggressive),
    ("series", Identities::Distributive),
];

impl Identities {
    /// The identities that users call `name`.
    pub fn from_name(name: &str) -> Result<Identities> {
        choose("identities", name, &NAMES)
    }

    /// What users call them.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }
}

/// The operations on the expressions of one weightset under given identities.
pub struct Algebra<'a> {
    /// Where the weights lie.
    pub ws: &'a Weightset,
    /// The laws by which new nodes are simplified.
    pub identities: Identities,
    /// The limits on their size.
    pub control: &'a Control,
}

impl Algebra<'_> {
    /// `expression`, if it is within the limits.
    pub fn checked(&self, expression: Expression) -> Result<Expression> {
        self.control.tick(4)?;
        self.control.check(Limit::ExpressionSize, expression.load())?;
        self.control.check(Limit::Depth, expression.depth())?;
        if let Shape::LeftWeight(_, weight) | Shape::RightWeight(_, weight) = expression.shape() {
            self.control.tick(self.ws.cost(weight))?;
            self.ws.check(weight, &self.control.limits)?;
        }
        Ok(expression)
    }

    pub(super) fn node(&self, shape: Shape) -> Result<Expression> {
        self.checked(Expression::new(shape))
    }

    pub(super) fn moves_weights(&self) -> bool {
        self.identities >= Identities::Linear && self.ws.is_commutative()
    }

    /// `(k, E)` for `<k>E`, and the weight one for anything else.
    pub fn unweight(&self, expression: &Expression) -> (Weight, Expression) {
        match expression.shape() {
            Shape::LeftWeight(child, weight) => (weight.clone(), child.clone()),
            _ => (self.ws.one(), expression.clone()),
        }
    }

    /// The operands under `operator`: flat if it is associative, else nested to the left.
    pub(super) fn join(&self, operator: Operator, operands: Vec<Expression>) -> Result<Expression> {
        if self.identities < Identities::Associative {
            let mut operands = operands.into_iter();
            let first = operands.next().unwrap_or_else(Expression::zero);
            return operands.try_fold(first, |left, right| {
                self.checked(Expression::nary(operator, vec![left, right]))
            });
        }
        if let [only] = operands.as_slice() {
            return Ok(only.clone());
        }
        self.control.check(
            Limit::ExpressionSize,
            operands.iter().fold(0, |size, e| e.load().saturating_add(size)),
        )?;
        let shared = operands.len() - usize::from(operator == Operator::Product);
        let (front, tail) = operands.split_at(shared);
        let mut flat = Vec::with_capacity(operands.len());
        for operand in front {
            flat.extend(operand.operands_of(operator).cloned());
        }
        self.control.tick(flat.len())?;
        self.checked(match tail {
            [tail] => Expression::prepend(flat, tail),
            _ => Expression::nary(operator, flat),
        })
    }

    /// The `operands` joined by `operator`.
    pub fn nary(&self, operator: Operator, operands: Vec<Expression>) -> Result<Expression> {
        match operator {
            Operator::Sum => self.sum(operands),
            Operator::Product => self.product(operands),
            Operator::LeftQuotient => self.left_quotient(&operands[0], &operands[1]),
            Operator::Tuple(_) => {
                let written = Expression::nary(operator, operands);
                self.tuple(
                    written.parts().map(|(part, tapes)| (part.clone(), tapes.len())).collect(),
                )
            }
            Operator::Composition => self.composition(operands),
            _ => self.synchronized(operator, operands),
        }
    }

    /// `E+F+...`.
    pub fn sum(&self, mut operands: Vec<Expression>) -> Result<Expression> {
        if self.identities >= Identities::Trivial {
            operands.retain(|operand| !operand.is_zero());
        }
        if operands.len() < 2 {
            return Ok(operands.pop().unwrap_or_else(Expression::zero));
        }
        if self.identities < Identities::Linear {
            return self.join(Operator::Sum, operands);
        }
        let mut terms = Terms::default();
        for operand in operands.iter().flat_map(|operand| operand.operands_of(Operator::Sum)) {
            self.control.tick(16)?;
            let (weight, term) = self.unweight(operand);
            terms.add_term(self.ws, term, weight);
        }
        let merged = self.weighted_terms(&terms)?;
        // Weights that add up to one can uncover a sum, as in <2>(a+b) + <-1>(a+b) + a.
        if merged.len() < 2 || merged.iter().any(|term| term.operands_of(Operator::Sum).len() > 1) {
            return self.sum(merged);
        }
        self.checked(Expression::nary(Operator::Sum, merged))
    }

    fn weighted_terms(&self, terms: &Terms) -> Result<Vec<Expression>> {
        terms.0.iter().map(|(term, weight)| self.left_weight(weight, term)).collect()
    }

    /// A polynomial as one expression.
    pub fn sum_of(&self, terms: &Terms) -> Result<Expression> {
        self.sum(self.weighted_terms(terms)?)
    }

    /// `EF...`.
    pub fn product(&self, operands: Vec<Expression>) -> Result<Expression> {
        if self.identities == Identities::None && !operands.is_empty() {
            return self.join(Operator::Product, operands);
        }
        if operands.iter().any(Expression::is_zero) {
            return Ok(Expression::zero());
        }
        let is_sum = |operand: &Expression| operand.operands_of(Operator::Sum).len() > 1;
        if self.identities == Identities::Distributive && operands.iter().any(is_sum) {
            return operands
                .iter()
                .try_fold(Expression::one(), |left, right| self.distribute(&left, right));
        }
        let mut front = self.ws.one();
        let mut factors = Vec::with_capacity(operands.len());
        for operand in operands {
            if self.moves_weights() {
                let bare = if let Shape::LeftWeight(bare, weight) = operand.shape() {
                    self.control.tick(self.ws.cost(&front))?;
                    self.ws.check(&front, &self.control.limits)?;
                    front = self.ws.mul(&front, weight);
                    bare.clone()
                } else {
                    operand
                };
                if !bare.is_one() {
                    factors.push(bare);
                }
            } else if operand.is_one() {
                continue;
            } else if let [only] = factors.as_slice()
                && let (scalar, unit) = self.unweight(only)
                && unit.is_one()
            {
                factors = vec![self.left_weight(&scalar, &operand)?];
            } else if let (weight, bare) = self.unweight(&operand)
                && bare.is_one()
                && !factors.is_empty()
            {
                factors =
                    vec![self.right_weight(&self.join(Operator::Product, factors)?, &weight)?];
            } else {
                factors.push(operand);
            }
        }
        let product = if factors.is_empty() {
            Expression::one()
        } else {
            self.join(Operator::Product, factors)?
        };
        self.left_weight(&front, &product)
    }

    fn distribute(&self, left: &Expression, right: &Expression) -> Result<Expression> {
        let lefts = left.operands_of(Operator::Sum);
        let rights = right.operands_of(Operator::Sum);
        self.control.check(
            Limit::ExpressionSize,
            lefts.len() * right.size() + rights.len() * left.size(),
        )?;
        let pairs = lefts
            .flat_map(|a| rights.clone().map(move |b| self.product(vec![a.clone(), b.clone()])));
        self.sum(pairs.collect::<Result<_>>()?)
    }

    /// Fails if the order in which `operation` multiplies the weights of the operands would matter.
    /// Refuses, or warns of, an `operation` that interleaves weights that do not commute.
    pub(super) fn require_commuting<'e>(
        &self,
        operands: impl IntoIterator<Item = &'e Expression>,
        operation: &str,
    ) -> Result<()> {
        if self.ws.is_commutative() {
            return Ok(());
        }
        let mut earlier = Vec::new();
        for operand in operands {
            let own = self.ws.non_central(operand.weights());
            self.ws.require_commuting(&earlier, &own, operation, self.control)?;
            earlier.extend(own);
        }
        Ok(())
    }

    /// Conjunction, shuffle or infiltration.
    fn synchronized(&self, operator: Operator, operands: Vec<Expression>) -> Result<Expression> {
        self.require_commuting(&operands, "a conjunction, shuffle or infiltration")?;
        if self.identities == Identities::None {
            return self.join(operator, operands);
        }
        if operands.iter().any(Expression::is_zero) {
            return Ok(Expression::zero());
        }
        let neutral = match operator {
            Operator::Conjunction => {
                Expression::new(Shape::Unary(Postfix::Complement, Expression::zero()))
            }
            _ => Expression::one(),
        };
        let mut kept: Vec<Expression> = Vec::new();
        for operand in operands.into_iter().filter(|operand| *operand != neutral) {
            let is_label = |e: &Expression| matches!(e.shape(), Shape::One | Shape::Atom(_));
            if let (Operator::Conjunction, [only]) = (operator, kept.as_slice())
                && let (a, left) = self.unweight(only)
                && let (b, right) = self.unweight(&operand)
                && is_label(&left)
                && is_label(&right)
            {
                if left != right {
                    return Ok(Expression::zero());
                }
                kept = vec![self.left_weight(&self.ws.mul(&a, &b), &left)?];
            } else {
                kept.push(operand);
            }
        }
        if kept.is_empty() { Ok(neutral) } else { self.join(operator, kept) }
    }

    /// `<weight>E`.
    pub fn left_weight(&self, weight: &Weight, expression: &Expression) -> Result<Expression> {
        match expression.shape() {
            _ if self.identities == Identities::None => {
                self.node(Shape::LeftWeight(expression.clone(), weight.clone()))
            }
            _ if self.ws.is_one(weight) || expression.is_zero() => Ok(expression.clone()),
            _ if self.ws.is_zero(weight) => Ok(Expression::zero()),
            Shape::LeftWeight(child, inner) => self.left_weight(&self.ws.mul(weight, inner), child),
            Shape::Nary(Operator::Sum, terms) if self.identities == Identities::Distributive => {
                self.sum(
                    terms
                        .iter()
                        .map(|term| self.left_weight(weight, term))
                        .collect::<Result<_>>()?,
                )
            }
            _ => self.node(Shape::LeftWeight(expression.clone(), weight.clone())),
        }
    }

    /// `E<weight>`.
    pub fn right_weight(&self, expression: &Expression, weight: &Weight) -> Result<Expression> {
        match expression.shape() {
            _ if self.identities == Identities::None => {
                self.node(Shape::RightWeight(expression.clone(), weight.clone()))
            }
            _ if self.moves_weights() || self.ws.is_one(weight) || self.ws.is_zero(weight) => {
                self.left_weight(weight, expression)
            }
            Shape::Zero | Shape::One | Shape::Atom(_) => self.left_weight(weight, expression),
            Shape::LeftWeight(child, outer) => {
                self.left_weight(outer, &self.right_weight(child, weight)?)
            }
            Shape::RightWeight(child, inner) => {
                self.right_weight(child, &self.ws.mul(inner, weight))
            }
            Shape::Nary(Operator::Sum, terms) if self.identities == Identities::Distributive => {
                self.sum(
                    terms
                        .iter()
                        .map(|term| self.right_weight(term, weight))
                        .collect::<Result<_>>()?,
                )
            }
            _ => self.node(Shape::RightWeight(expression.clone(), weight.clone())),
        }
    }

    /// `E*`, `E{T}` or `E{c}`.
    pub fn unary(&self, operator: Postfix, expression: &Expression) -> Result<Expression> {
        if operator == Postfix::Transposition && self.ws.transposed() != *self.ws {
            refuse!(
                "the operator {{T}} needs weights that commute; transpose() moves to the opposite ring"
            );
        }
        if operator == Postfix::Star
            && self.identities == Identities::Distributive
            && !expression.nodes().any(Expression::erases)
        {
            self.ws.try_star(&self.constant_term(expression)?)?;
        }
        match (operator, expression.shape()) {
            _ if self.identities == Identities::None => {
                self.node(Shape::Unary(operator, expression.clone()))
            }
            (Postfix::Star, Shape::Zero) => Ok(Expression::one()),
            (Postfix::Star, Shape::Unary(Postfix::Star, _))
                if self.identities == Identities::Aggressive && self.ws.is_boolean() =>
            {
                Ok(expression.clone())
            }
            (Postfix::Transposition, Shape::Unary(Postfix::Transposition, child))
                if self.identities == Identities::Aggressive =>
            {
                Ok(child.clone())
            }
            (Postfix::Transposition, _) if self.identities == Identities::Aggressive => {
                self.transpose(expression)
            }
            (Postfix::Transposition, Shape::Zero | Shape::One) => Ok(expression.clone()),
            (Postfix::Transposition, Shape::Atom(word)) => Ok(Expression::atom(word.reversed())),
            // A weight leaves the support alone, unless it can turn another into zero.
            (
                Postfix::Complement,
                Shape::LeftWeight(child, weight) | Shape::RightWeight(child, weight),
            ) if !self.ws.is_zero(weight) && !self.ws.is_zero_divisor(weight) => {
                self.unary(operator, child)
            }
            (Postfix::Complement, Shape::Unary(Postfix::Complement, child))
                if self.ws.is_boolean() =>
            {
                Ok(child.clone())
            }
            _ => self.node(Shape::Unary(operator, expression.clone())),
        }
    }

    /// `divisor {\} dividend`.
    pub fn left_quotient(&self, divisor: &Expression, dividend: &Expression) -> Result<Expression> {
        self.require_commuting([divisor, dividend], "a quotient")?;
        match self.identities {
            Identities::None => {}
            _ if divisor.is_zero() || dividend.is_zero() => return Ok(Expression::zero()),
            _ if divisor.is_one() => return Ok(dividend.clone()),
            _ => {}
        }
        self.checked(Expression::nary(
            Operator::LeftQuotient,
            vec![divisor.clone(), dividend.clone()],
        ))
    }

    /// `dividend {/} divisor`.
    pub fn right_quotient(
        &self,
        dividend: &Expression,
        divisor: &Expression,
    ) -> Result<Expression> {
        let mirror = |expression: &Expression| self.unary(Postfix::Transposition, expression);
        mirror(&self.left_quotient(&mirror(divisor)?, &mirror(dividend)?)?)
    }

    /// The same series, which prints as `name`.
    pub fn named(&self, expression: &Expression, name: &str) -> Result<Expression> {
        self.node(Shape::Named(expression.clone(), name.into()))
    }

    /// The words of `left` that `right` gives the weight zero.
    pub fn difference(&self, left: &Expression, right: &Expression) -> Result<Expression> {
        self.nary(
            Operator::Conjunction,
            vec![left.clone(), self.unary(Postfix::Complement, right)?],
        )
    }
}
