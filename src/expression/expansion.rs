//! Expansions: an expression as its constant term plus, for each first label, what may follow.

use std::collections::BTreeMap;

use super::{Algebra, Expression, Identities, Operator, Postfix, Shape, Terms};
use crate::control::deep;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::refuse;
use crate::text::Style;
use crate::weight::{Semiring, Weight, Weightset, divide_by_common_factor};

/// Past this many factors, a product is transposed whole rather than taken apart from its end. An
/// estimate, which changes the terms and not the series.
const LONGEST_MIRRORED: usize = 64;

/// A series as its constant term, plus each first label times its derivative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expansion {
    /// The weight of the empty word.
    pub constant: Weight,
    /// No polynomial here is zero. The empty word is a first where letters have been erased.
    pub derivatives: BTreeMap<Label, Terms>,
}

impl Expansion {
    /// The expansion with no derivative.
    pub fn of_constant(constant: Weight) -> Self {
        Expansion { constant, derivatives: BTreeMap::new() }
    }

    pub(super) fn add_derivative(
        &mut self,
        ws: &Weightset,
        label: &Label,
        factor: &Weight,
        terms: &Terms,
    ) {
        let sum = self.derivatives.entry(label.clone()).or_default();
        sum.add_scaled(ws, factor, terms);
        if sum.0.is_empty() {
            self.derivatives.remove(label);
        }
    }

    /// Whether no first is the empty word.
    pub fn is_normal(&self) -> bool {
        !self.derivatives.contains_key(&Label::empty())
    }

    /// The constant `k` as the term `\e.[<k>\e]`.
    #[must_use]
    pub fn denormalized(mut self, ws: &Weightset) -> Self {
        let constant = std::mem::replace(&mut self.constant, ws.zero());
        let one = crate::label::Polynomial::from_iter([(Expression::one(), ws.one())]);
        self.add_derivative(ws, &Label::empty(), &constant, &one);
        self
    }

    /// The term `\e.[<k>\e]` added to the constant.
    #[must_use]
    pub fn normalized(mut self, ws: &Weightset) -> Self {
        if let Some(mut silent) = self.derivatives.remove(&Label::empty()) {
            silent
                .0
                .remove(&Expression::one())
                .inspect(|weight| ws.add_to(&mut self.constant, weight));
            self.add_derivative(ws, &Label::empty(), &ws.one(), &silent);
        }
        self
    }

    /// `self += factor * other`.
    pub fn add_scaled(&mut self, ws: &Weightset, factor: &Weight, other: &Self) {
        ws.add_product(&mut self.constant, factor, &other.constant);
        for (label, terms) in &other.derivatives {
            self.add_derivative(ws, label, factor, terms);
        }
    }

    /// The expansion as users see it.
    pub fn print(&self, algebra: &Algebra, labelset: &Labelset, style: Style) -> Result<String> {
        let ws = algebra.ws;
        let mut parts = Vec::new();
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
    /// Under extended operators, derived terms are only finitely many once `\e E` is `E`.
    pub fn for_derivatives(&self) -> Algebra<'a> {
        Algebra { identities: self.identities.max(Identities::Trivial), ..*self }
    }

    /// The identities under which `expression` is derived: its own, where they are enough.
    pub fn for_terms_of(&self, expression: &Expression, regroups: bool) -> Algebra<'a> {
        if regroups || expression.is_extended() {
            self.for_derivatives()
        } else {
            Algebra { ..*self }
        }
    }

    /// The constant term and all the derivatives of `expression`.
    pub fn expansion(&self, expression: &Expression, labelset: &Labelset) -> Result<Expansion> {
        self.for_terms_of(expression, false).expand(expression, labelset, false)
    }

    /// With `by_letters`, a word gives up its first letter only, as synchronisation needs.
    pub(super) fn expand(
        &self,
        expression: &Expression,
        labelset: &Labelset,
        by_letters: bool,
    ) -> Result<Expansion> {
        if expression.is_extended() && self.identities == Identities::None {
            return self.for_derivatives().expand(expression, labelset, by_letters);
        }
        let ws = self.ws;
        let keeps_words = matches!(
            expression.shape(),
            Shape::Nary(Operator::Tuple(_), _) | Shape::Unary(Postfix::Transposition, _)
        );
        let by_letters = by_letters || (expression.is_extended() && !keeps_words);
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
                let mut remaining = expression.clone();
                let mut passed = ws.one();
                let mut factors = factors.iter();
                while let Some(factor) = factors.next() {
                    let split = remaining.split_product().filter(|_| factors.len() > 0);
                    let rest = split.map_or_else(Expression::one, |(_, rest)| rest);
                    let drops_one = self.identities > Identities::None;
                    let mut head = match factor.shape() {
                        _ if factors.len() == 0 => expand(factor)?,
                        Shape::Atom(letter) if letter.len() == 1 && drops_one => {
                            let mut head = Expansion::of_constant(ws.zero());
                            head.derivatives.insert(letter.clone(), self.monomial(&rest)?);
                            head
                        }
                        _ => self.follow_with(&expand(factor)?, &rest)?,
                    };
                    let constant = std::mem::replace(&mut head.constant, ws.zero());
                    if result.derivatives.is_empty() && ws.is_one(&passed) {
                        result = head;
                    } else {
                        result.add_scaled(ws, &passed, &head);
                    }
                    remaining = rest;
                    passed = ws.mul(&passed, &constant);
                    if ws.is_zero(&passed) {
                        break;
                    }
                }
                result.constant = passed;
            }
            Shape::Named(child, _) => result = expand(child)?,
            Shape::Nary(Operator::Tuple(_), _) => {
                result.constant = ws.one();
                for (part, tapes) in expression.parts() {
                    let expanded =
                        deep(|| self.expand(part, &labelset.part(tapes.clone())?, by_letters))?;
                    result = match tapes.start {
                        0 => expanded,
                        before => {
                            self.tuple_expansion((&result, before), (&expanded, tapes.len()))?
                        }
                    };
                }
                let mut labelset = labelset.clone();
                for first in result.derivatives.keys() {
                    labelset.admit(first)?;
                }
            }
            Shape::Nary(Operator::LeftQuotient, operands) => {
                let operands = operands.iter().to_slice();
                result = self.quotient_expansion(
                    &expand(&operands[0])?,
                    &expand(&operands[1])?,
                    labelset,
                )?;
            }
            Shape::Nary(Operator::Composition, operands) => {
                let mut operands = operands.iter().map(expand);
                result = operands.next().unwrap_or(Ok(result))?;
                result = operands.try_fold(result, |left, right| {
                    self.compose_expansion(&left, &right?, labelset)
                })?;
            }
            Shape::Nary(operator, operands) => {
                labelset.require_in_step("conjunction, shuffle or infiltration")?;
                let operands = operands.iter().to_slice();
                let mut left = operands[0].clone();
                let mut expanded = expand(&operands[0])?;
                for right in &operands[1..] {
                    expanded =
                        self.synchronize(*operator, (&left, &expanded), (right, &expand(right)?))?;
                    left = self.nary(*operator, vec![left, right.clone()])?;
                }
                result = expanded;
            }
            Shape::Unary(Postfix::Star, child) => {
                result = self.repeated(&expand(child)?, expression)?;
            }
            Shape::Unary(Postfix::Transposition, child) => {
                result = deep(|| self.expand_mirror(child, labelset, by_letters))?
            }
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

    /// The expansion of `expression{T}`, in which the operator stays on what remains.
    fn expand_mirror(
        &self,
        expression: &Expression,
        labelset: &Labelset,
        by_letters: bool,
    ) -> Result<Expansion> {
        let ws = self.ws;
        let mirror = |part: &Expression| self.unary(Postfix::Transposition, part);
        let mut result = Expansion::of_constant(ws.zero());
        let expand = |part: &Expression| self.expand(part, labelset, by_letters);
        match expression.shape() {
            Shape::Zero | Shape::One | Shape::Atom(_) => {
                return expand(&self.transpose(expression)?);
            }
            // Taking the last factor off copies the others, which a long product cannot afford.
            Shape::Nary(Operator::Product, factors) if factors.iter().len() > LONGEST_MIRRORED => {
                return expand(&self.transpose(expression)?);
            }
            Shape::Nary(Operator::Product, factors) => {
                let factors = factors.iter().to_slice();
                let (last, before) = factors.split_last().expect("there are factors");
                let rest = mirror(&self.product(before.to_vec())?)?;
                result = self.follow_with(&expand(&mirror(last)?)?, &rest)?;
                let passed = std::mem::replace(&mut result.constant, ws.zero());
                if !ws.is_zero(&passed) {
                    result.add_scaled(ws, &passed, &expand(&rest)?);
                }
            }
            Shape::Nary(Operator::LeftQuotient, _) => {
                result = self.map_expansion(&expand(expression)?, mirror)?
            }
            Shape::Unary(Postfix::Star, child) => {
                result = self.repeated(&expand(&mirror(child)?)?, &mirror(expression)?)?
            }
            Shape::Unary(Postfix::Transposition, inner) => result = expand(inner)?,
            Shape::Named(child, _) => result = expand(&mirror(child)?)?,
            Shape::LeftWeight(child, weight) => {
                result =
                    self.right_weight_expansion(&expand(&mirror(child)?)?, &ws.mirror(weight))?
            }
            Shape::RightWeight(child, weight) => {
                result.add_scaled(ws, &ws.mirror(weight), &expand(&mirror(child)?)?)
            }
            _ => result = expand(&self.map_children(expression, &mirror)?)?,
        }
        Ok(result)
    }

    /// The expansion of `star`, from that of its operand.
    fn repeated(&self, body: &Expansion, star: &Expression) -> Result<Expansion> {
        let ws = self.ws;
        let mut body = self.follow_with(body, star)?;
        let factor = ws.try_star(&std::mem::replace(&mut body.constant, ws.one()))?;
        let mut result = Expansion::of_constant(ws.zero());
        result.add_scaled(ws, &factor, &body);
        Ok(result)
    }

    /// The expression that `expansion` denotes.
    pub fn expression_of(&self, expansion: &Expansion) -> Result<Expression> {
        let mut terms = vec![self.left_weight(&expansion.constant, &Expression::one())?];
        for (first, rest) in &expansion.derivatives {
            terms.push(self.product(vec![Expression::atom(first.clone()), self.sum_of(rest)?])?);
        }
        self.sum(terms)
    }

    /// Each polynomial as one term.
    pub fn determinize_expansion(&self, expansion: &Expansion) -> Result<Expansion> {
        let mut result = Expansion::of_constant(expansion.constant.clone());
        for (first, terms) in &expansion.derivatives {
            let (factor, sum) = self.determinize_terms(terms)?;
            result.add_derivative(self.ws, first, &factor, &self.monomial(&sum)?);
        }
        Ok(result)
    }

    /// `expression` as a polynomial of one term at most.
    pub fn monomial(&self, expression: &Expression) -> Result<Terms> {
        let mut terms = Terms::default();
        self.add_term(&mut terms, expression, &self.ws.one())?;
        Ok(terms)
    }

    pub(super) fn map_expansion(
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
    pub(super) fn follow_with(
        &self,
        expansion: &Expansion,
        rest: &Expression,
    ) -> Result<Expansion> {
        self.map_expansion(expansion, |term| self.product(vec![term.clone(), rest.clone()]))
    }

    /// `expansion` times `weight`.
    pub fn right_weight_expansion(
        &self,
        expansion: &Expansion,
        weight: &Weight,
    ) -> Result<Expansion> {
        let weighted = self.map_expansion(expansion, |term| self.right_weight(term, weight))?;
        Ok(Expansion { constant: self.ws.mul(&expansion.constant, weight), ..weighted })
    }

    /// The expansion of the complement.
    pub fn complement_expansion(
        &self,
        expansion: &Expansion,
        labelset: &Labelset,
    ) -> Result<Expansion> {
        labelset.require_in_step("a complement")?;
        if !expansion.is_normal() {
            refuse!(
                "the complement of a quotient or of a composition has no expansion: use inductive()"
            );
        }
        let mut result = Expansion::of_constant(self.negation(&expansion.constant));
        for letter in labelset.letters(self.control)? {
            let derivative = expansion.derivatives.get(&letter).cloned().unwrap_or_default();
            let (factor, divided) = self.determinize_terms(&derivative)?;
            // The common factor may only go if it leaves the support alone.
            let rest =
                if self.ws.is_zero_divisor(&factor) { self.sum_of(&derivative)? } else { divided };
            let complement = self.unary(Postfix::Complement, &rest)?;
            result.add_derivative(self.ws, &letter, &self.ws.one(), &self.monomial(&complement)?);
        }
        Ok(result)
    }

    /// A polynomial as a common factor times one expression.
    pub fn determinize_terms(&self, terms: &Terms) -> Result<(Weight, Expression)> {
        let mut divided = Vec::from_iter(terms.0.clone());
        let factor = divide_by_common_factor(self.ws, &mut divided, |term| &mut term.1);
        Ok((factor, self.sum_of(&Terms::from_iter(divided))?))
    }

    /// The expansion of a conjunction, shuffle or infiltration, from its operands and theirs.
    pub fn synchronize(
        &self,
        operator: Operator,
        (left, of_left): (&Expression, &Expansion),
        (right, of_right): (&Expression, &Expansion),
    ) -> Result<Expansion> {
        let ws = self.ws;
        let one = self.ws.one();
        let mut result = Expansion::of_constant(ws.zero());
        // What follows an empty first meets the whole other operand, and the rest meets the rest.
        for (side, (mine, theirs)) in
            [(of_left, of_right), (of_right, of_left)].into_iter().enumerate()
        {
            let mut rest = mine.clone();
            let Some(silent) = rest.derivatives.remove(&Label::empty()) else { continue };
            let other = self.expression_of(theirs)?;
            let own = self.expression_of(&rest)?;
            let mut sides = [(&own, &rest), (&other, theirs)];
            sides.rotate_left(side);
            result = self.synchronize(operator, sides[0], sides[1])?;
            let paired = |term: &Expression| {
                let mut operands = vec![term.clone(), other.clone()];
                operands.rotate_left(side);
                self.nary(operator, operands)
            };
            result.add_derivative(ws, &Label::empty(), &one, &self.map_terms(&silent, paired)?);
            return Ok(result);
        }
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
