//! Expressions rebuilt node by node: in other weights or identities, mirrored, or normalised.

use super::{Algebra, Expression, Operator, Postfix, Shape, Terms};
use crate::control::deep;
use crate::error::Result;
use crate::label::Labelset;
use crate::refuse;
use crate::weight::{Semiring, Weight};

impl Algebra<'_> {
    /// The top node of `expression` over new children, with its weight converted.
    fn rebuild(
        &self,
        expression: &Expression,
        children: Vec<Expression>,
        convert: &dyn Fn(&Weight) -> Result<Weight>,
    ) -> Result<Expression> {
        match expression.shape() {
            Shape::Zero => Ok(Expression::zero()),
            Shape::One => Ok(Expression::one()),
            Shape::Atom(label) => Ok(Expression::atom(label.clone())),
            Shape::Nary(operator, _) => self.nary(*operator, children),
            Shape::Unary(operator, _) => self.unary(*operator, &children[0]),
            Shape::LeftWeight(_, weight) => self.left_weight(&convert(weight)?, &children[0]),
            Shape::RightWeight(_, weight) => self.right_weight(&children[0], &convert(weight)?),
            Shape::Named(_, name) => self.named(&children[0], name),
        }
    }

    fn shared_power_of(&self, base: &Expression, count: usize) -> Result<Expression> {
        self.control.tick(count)?;
        if self.stays_whole(base) {
            self.checked(Expression::shared_power(base, count))
        } else {
            self.power(base, count)
        }
    }

    /// The top node of `expression` over what `rewrite` makes of its children.
    pub(super) fn map_children(
        &self,
        expression: &Expression,
        rewrite: &dyn Fn(&Expression) -> Result<Expression>,
    ) -> Result<Expression> {
        if let Some((base, count)) = expression.as_shared_power() {
            return self.shared_power_of(&deep(|| rewrite(base))?, count);
        }
        let children = expression.children().map(|child| deep(|| rewrite(child)));
        self.rebuild(expression, children.collect::<Result<_>>()?, &|weight| Ok(weight.clone()))
    }

    /// `expression` under these identities, with `convert` applied to its weights.
    pub fn import(
        &self,
        expression: &Expression,
        convert: &dyn Fn(&Weight) -> Result<Weight>,
    ) -> Result<Expression> {
        let import = |child: &Expression| deep(|| self.import(child, convert));
        if let Some((base, count)) = expression.as_shared_power() {
            return self.shared_power_of(&import(base)?, count);
        }
        let children: Result<_> = match expression.shape() {
            Shape::Nary(Operator::Product, factors) => factors
                .iter()
                .to_slice()
                .chunk_by(|a, b| a == b)
                .map(|run| self.power(&import(&run[0])?, run.len()))
                .collect(),
            _ => expression.children().map(import).collect(),
        };
        self.rebuild(expression, children?, convert)
    }

    /// The expression of the mirror series. This algebra must be over the opposite weightset.
    pub fn transpose(&self, expression: &Expression) -> Result<Expression> {
        let transpose = |child: &Expression| deep(|| self.transpose(child));
        match expression.shape() {
            Shape::Atom(word) => Ok(Expression::atom(word.reversed())),
            Shape::Nary(Operator::Product, factors) if expression.as_shared_power().is_none() => {
                self.product(
                    factors.iter().to_slice().iter().rev().map(transpose).collect::<Result<_>>()?,
                )
            }
            Shape::LeftWeight(child, weight) => {
                self.right_weight(&transpose(child)?, &self.ws.mirror(weight))
            }
            Shape::RightWeight(child, weight) => {
                self.left_weight(&self.ws.mirror(weight), &transpose(child)?)
            }
            Shape::Nary(Operator::LeftQuotient, _)
            | Shape::Unary(Postfix::Transposition, _)
            | Shape::Named(..) => {
                self.node(Shape::Unary(Postfix::Transposition, expression.clone()))
            }
            _ => self.map_children(expression, &transpose),
        }
    }

    /// An equivalent Boolean expression where no starred part accepts the empty word
    /// (Brüggemann-Klein).
    pub fn star_normal_form(&self, expression: &Expression) -> Result<Expression> {
        if !self.ws.is_boolean() {
            refuse!("star_normal_form needs Boolean weights, not {}", self.ws.name());
        }
        if expression.nodes().any(Expression::is_extended) {
            refuse!("star_normal_form needs an expression made of sums, products and stars only");
        }
        Ok(self.normal_forms(expression)?.0)
    }

    /// The normal form, what stands for it under a star, and whether it accepts the empty word.
    #[allow(clippy::type_complexity)]
    fn normal_forms(&self, expression: &Expression) -> Result<(Expression, Expression, bool)> {
        let forms = expression.children().map(|child| deep(|| self.normal_forms(child)));
        let (normal, starred, nullable): (Vec<_>, Vec<_>, Vec<_>) = forms.collect::<Result<_>>()?;
        let is_star = matches!(expression.shape(), Shape::Unary(..));
        let normal =
            self.rebuild(expression, if is_star { starred.clone() } else { normal }, &|w| {
                Ok(w.clone())
            })?;
        let accepts_empty = match expression.shape() {
            Shape::Zero | Shape::Atom(_) => false,
            Shape::Nary(Operator::Sum, _) => nullable.contains(&true),
            Shape::LeftWeight(_, weight) | Shape::RightWeight(_, weight)
                if self.ws.is_zero(weight) =>
            {
                false
            }
            _ => is_star || !nullable.contains(&false),
        };
        Ok((normal.clone(), if accepts_empty { self.sum(starred)? } else { normal }, accepts_empty))
    }

    /// `expression` as a polynomial none of whose terms starts with a sum.
    pub fn split(&self, expression: &Expression) -> Result<Terms> {
        let ws = self.ws;
        let mut terms = Terms::default();
        let split = |child: &Expression| deep(|| self.split(child));
        match expression.shape() {
            Shape::Zero => {}
            Shape::Nary(Operator::Sum, operands) => {
                for operand in operands.iter() {
                    terms.add_scaled(ws, &ws.one(), &split(operand)?);
                }
            }
            Shape::LeftWeight(child, weight) => terms.add_scaled(ws, weight, &split(child)?),
            Shape::RightWeight(child, weight) => {
                terms = self.map_terms(&split(child)?, |term| self.right_weight(term, weight))?
            }
            _ => match expression.split_product() {
                None => terms.add_term(ws, expression.clone(), ws.one()),
                Some((first, rest)) => {
                    let mut heads = split(first)?;
                    let constant = heads.0.remove(&Expression::one());
                    terms = self
                        .map_terms(&heads, |head| self.product(vec![head.clone(), rest.clone()]))?;
                    if let Some(constant) = constant {
                        terms.add_scaled(ws, &constant, &split(&rest)?);
                    }
                }
            },
        }
        Ok(terms)
    }

    /// [`Algebra::split`] on each term of a polynomial.
    pub fn split_terms(&self, terms: &Terms) -> Result<Terms> {
        let mut pieces = Terms::default();
        for (term, weight) in &terms.0 {
            pieces.add_scaled(self.ws, weight, &self.split(term)?);
        }
        Ok(pieces)
    }

    /// The polynomial with `rewrite` applied to each term.
    pub fn map_terms(
        &self,
        terms: &Terms,
        rewrite: impl Fn(&Expression) -> Result<Expression>,
    ) -> Result<Terms> {
        let mut rewritten = Terms::default();
        for (term, weight) in &terms.0 {
            self.add_term(&mut rewritten, &rewrite(term)?, weight)?;
        }
        Ok(rewritten)
    }

    /// `terms += weight * expression`; a weight in front of the expression joins the coefficient.
    pub fn add_term(
        &self,
        terms: &mut Terms,
        expression: &Expression,
        weight: &Weight,
    ) -> Result<()> {
        match expression.shape() {
            Shape::Zero => {}
            Shape::LeftWeight(term, _) if term.is_zero() => {}
            Shape::LeftWeight(term, inner) => {
                terms.add_term(self.ws, term.clone(), self.ws.mul(weight, inner))
            }
            _ => terms.add_term(self.ws, expression.clone(), weight.clone()),
        }
        self.control.tick(16 * self.ws.cost(weight))
    }

    /// The sum of `s operator t` over the terms of two polynomials.
    pub fn combine_terms(&self, operator: Operator, left: &Terms, right: &Terms) -> Result<Terms> {
        self.control.check(crate::limits::Limit::ExpressionSize, left.0.len() * right.0.len())?;
        let mut terms = Terms::default();
        for (s, a) in &left.0 {
            for (t, b) in &right.0 {
                if operator == Operator::Product && !self.ws.is_commutative() {
                    self.add_term(
                        &mut terms,
                        &self.product(vec![s.clone(), self.left_weight(b, t)?])?,
                        a,
                    )?;
                } else {
                    self.add_term(
                        &mut terms,
                        &self.nary(operator, vec![s.clone(), t.clone()])?,
                        &self.ws.mul(a, b),
                    )?;
                }
            }
        }
        Ok(terms)
    }
}

impl Algebra<'_> {
    /// `expression` with each complement kept to the words of `labelset`, so that its series stays the
    /// same when the alphabet grows.
    pub fn with_confined_complements(
        &self,
        expression: &Expression,
        labelset: &Labelset,
    ) -> Result<Expression> {
        let is_complement =
            |node: &Expression| matches!(node.shape(), Shape::Unary(Postfix::Complement, _));
        if !labelset.is_in_step() || !expression.nodes().any(is_complement) {
            return Ok(expression.clone());
        }
        let letters = labelset.letters(self.control)?.into_iter().map(Expression::atom).collect();
        self.confine(expression, &self.unary(Postfix::Star, &self.sum(letters)?)?)
    }

    fn confine(&self, expression: &Expression, all_words: &Expression) -> Result<Expression> {
        let node =
            self.map_children(expression, &|child| deep(|| self.confine(child, all_words)))?;
        match expression.shape() {
            Shape::Unary(Postfix::Complement, _) => {
                self.nary(Operator::Conjunction, vec![node, all_words.clone()])
            }
            _ => Ok(node),
        }
    }
}
