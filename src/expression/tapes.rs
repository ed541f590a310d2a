//! Expressions on several tapes: `|`, `@`, projections and identities.

use std::ops::Range;

use super::{Algebra, Expression, Identities, Operator, Postfix, Shape};
use crate::control::deep;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::weight::Semiring;
use crate::{bail, refuse};

/// The word of `\e` or of an atom.
pub fn label_of(expression: &Expression) -> Option<Label> {
    match expression.shape() {
        Shape::One => Some(Label::empty()),
        Shape::Atom(label) => Some(label.clone()),
        _ => None,
    }
}

impl Algebra<'_> {
    /// The parts side by side, each with its number of tapes.
    pub fn tuple(&self, parts: Vec<(Expression, usize)>) -> Result<Expression> {
        self.require_commuting(parts.iter().map(|part| &part.0), "a tuple")?;
        let mut flat = Vec::new();
        for (part, width) in parts {
            match label_of(&part) {
                Some(label) => {
                    flat.extend((0..width).map(|tape| (Expression::atom(label.project([tape])), 1)))
                }
                // With no letter, its text could not tell how many tapes it has.
                None if part
                    .nodes()
                    .all(|node| !node.is_extended() && !matches!(node.shape(), Shape::Atom(_))) =>
                {
                    flat.push((part, 1));
                    flat.extend((1..width).map(|_| (Expression::one(), 1)));
                }
                None if part.parts().next().is_none() => flat.push((part, width)),
                None => {
                    flat.extend(part.parts().map(|(inner, tapes)| (inner.clone(), tapes.len())))
                }
            }
        }
        if self.identities >= Identities::Trivial {
            if flat.iter().any(|part| part.0.is_zero()) {
                return Ok(Expression::zero());
            }
            if let Some(words) =
                flat.iter().map(|part| Some(label_of(&part.0)?.0.into_vec())).collect()
            {
                return Ok(Expression::atom(Label::from_tapes(words)));
            }
        }
        if flat.iter().map(|part| part.1).sum::<usize>() > 31 {
            bail!("the operator | pairs 31 tapes at most");
        }
        let (_, cuts) = flat
            .iter()
            .fold((0, 0), |(end, cuts), part| (end + part.1, cuts | 1 << (end + part.1)));
        self.checked(Expression::nary(
            Operator::Tuple(cuts),
            flat.into_iter().map(|part| part.0).collect(),
        ))
    }

    /// The operands must be on two tapes.
    pub(super) fn composition(&self, operands: Vec<Expression>) -> Result<Expression> {
        self.require_commuting(&operands, "a composition")?;
        let mut kept: Vec<Expression> = Vec::new();
        for operand in operands {
            let known = match kept.as_slice() {
                [only] if self.identities > Identities::None => {
                    self.composed_labels(only, &operand)?
                }
                _ => None,
            };
            kept.truncate(kept.len() - usize::from(known.is_some()));
            kept.push(known.unwrap_or(operand));
        }
        if self.identities > Identities::None && kept.iter().any(Expression::is_zero) {
            return Ok(Expression::zero());
        }
        self.join(Operator::Composition, kept)
    }

    fn composed_labels(&self, left: &Expression, right: &Expression) -> Result<Option<Expression>> {
        let (a, first) = self.unweight(left);
        let (b, second) = self.unweight(right);
        Ok(match (label_of(left), label_of(right)) {
            _ if first.is_one() && second.is_one() => {
                Some(self.left_weight(&self.ws.mul(&a, &b), &first)?)
            }
            (Some(u), Some(v)) if self.identities >= Identities::Linear => {
                Some(if u.tape(1).eq(v.tape(0)) {
                    Expression::atom(u.project([0]).beside(1, &v.project([1]), 1))
                } else {
                    Expression::zero()
                })
            }
            _ => None,
        })
    }

    /// Each label, which has `tapes` tapes, `copies` times side by side.
    pub fn identity_on(
        &self,
        expression: &Expression,
        tapes: usize,
        copies: usize,
    ) -> Result<Expression> {
        match expression.shape() {
            Shape::Atom(label) => {
                Ok(Expression::atom(label.project((0..tapes * copies).map(|tape| tape % tapes))))
            }
            Shape::Unary(Postfix::Complement, _)
            | Shape::Nary(Operator::Tuple(_) | Operator::Composition, _) => {
                refuse!(
                    "the identity on an expression with {{c}}, | or @ has no expression of that form: use its automaton"
                )
            }
            _ => self.map_children(expression, &|child| self.identity_on(child, tapes, copies)),
        }
    }

    /// Part `tape` of each tuple. The other parts are forgotten, weights included.
    pub fn project(&self, expression: &Expression, tape: usize) -> Result<Expression> {
        if let Some((part, tapes)) = expression.parts().find(|(_, tapes)| tapes.contains(&tape)) {
            return if tapes.len() == 1 {
                Ok(part.clone())
            } else {
                deep(|| self.project(part, tape - tapes.start))
            };
        }
        match expression.shape() {
            Shape::Atom(label) => Ok(Expression::atom(label.project([tape]))),
            Shape::Nary(Operator::Composition, _) => {
                refuse!("a composition has no projection as an expression: use its automaton")
            }
            _ => self.map_children(expression, &|child| self.project(child, tape)),
        }
    }
}

impl Labelset {
    /// The labelset of a part of a tuple.
    pub fn part(&self, tapes: Range<usize>) -> Result<Labelset> {
        if tapes.len() == self.tapes.len() {
            Ok(self.clone())
        } else {
            self.project(&Vec::from_iter(tapes))
        }
    }

    /// Checks a label on some of the tapes; open alphabets add its letters.
    pub fn admit_on(&mut self, tapes: Range<usize>, label: &Label) -> Result<()> {
        if tapes.len() == self.tapes.len() {
            return self.admit(label);
        }
        for (index, tape) in self.tapes[tapes.clone()].iter_mut().enumerate() {
            for symbol in label.tape(index) {
                tape.admit(symbol)?;
            }
        }
        self.part(tapes)?.nullable().admit(label)
    }

    /// Checks the labels of `expression`; open alphabets add their letters.
    pub fn admit_labels(
        &mut self,
        expression: &Expression,
        control: &crate::control::Control,
    ) -> Result<()> {
        let mut pending = vec![(expression, 0..self.tapes.len())];
        while let Some((node, tapes)) = pending.pop() {
            control.tick(4)?;
            match node.shape() {
                Shape::Atom(label) => self.admit_on(tapes, label)?,
                Shape::Nary(Operator::Tuple(cuts), _) if cuts.ilog2() as usize != tapes.len() => {
                    bail!("a tuple has {} tapes, not {}", cuts.ilog2(), tapes.len())
                }
                Shape::Nary(Operator::Tuple(_), _) => pending.extend(
                    node.parts()
                        .map(|(part, own)| (part, tapes.start + own.start..tapes.start + own.end)),
                ),
                _ => pending.extend(node.distinct_children().map(|child| (child, tapes.clone()))),
            }
        }
        Ok(())
    }
}
