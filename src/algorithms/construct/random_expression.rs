//! Seeded random expressions, grown from the root: each node draws its operator by the odds given,
//! and shares what is left of the length among its operands. Cost: linear in the length.

use super::random_automaton::{drawn_weight, letters_to_draw};
use crate::bail;
use crate::control::deep;
use crate::error::{Result, choose};
use crate::expression::{Algebra, Expression, Operator, Postfix};
use crate::label::{Label, Labelset};
use crate::limits::Limit;
use crate::random::Generator;
use crate::weight::{Semiring, Weight};

#[derive(Clone, Copy)]
enum Choice {
    Zero,
    One,
    Binary(Operator),
    Unary(Postfix),
    Difference,
    LeftBiasedSum,
    RightQuotient,
    Tuple,
    LeftWeight,
    RightWeight,
}

const CHOICES: [(&str, Choice); 19] = [
    ("%", Choice::Difference),
    ("<+", Choice::LeftBiasedSum),
    ("{\\}", Choice::Binary(Operator::LeftQuotient)),
    ("{/}", Choice::RightQuotient),
    ("@", Choice::Binary(Operator::Composition)),
    ("|", Choice::Tuple),
    ("\\z", Choice::Zero),
    ("\\e", Choice::One),
    ("+", Choice::Binary(Operator::Sum)),
    (".", Choice::Binary(Operator::Product)),
    ("&", Choice::Binary(Operator::Conjunction)),
    (":", Choice::Binary(Operator::Shuffle)),
    ("&:", Choice::Binary(Operator::Infiltration)),
    ("*", Choice::Unary(Postfix::Star)),
    ("{c}", Choice::Unary(Postfix::Complement)),
    ("!", Choice::Unary(Postfix::Complement)),
    ("{T}", Choice::Unary(Postfix::Transposition)),
    ("w.", Choice::LeftWeight),
    (".w", Choice::RightWeight),
];

/// An expression of at most `length` symbols, with operators drawn by their odds. A star that
/// would have no value is left out.
pub fn random_expression(
    algebra: &Algebra,
    labelset: &Labelset,
    odds: &[(String, f64)],
    weights: &[Weight],
    length: usize,
    seed: u64,
) -> Result<Expression> {
    algebra.control.check(Limit::ExpressionSize, length)?;
    if odds.iter().any(|(_, odds)| !(0.0..f64::INFINITY).contains(odds)) {
        bail!("the odds of an operator must be a finite number, at least 0");
    }
    let read = |(name, odds): &(String, f64)| Ok((choose("operator", name, &CHOICES)?, *odds));
    let odds = odds.iter().map(read).collect::<Result<_>>()?;
    let of_tape = |tape| letters_to_draw(&labelset.project(&[tape])?, algebra.control);
    Grower {
        algebra,
        tapes: (0..labelset.tapes.len()).map(of_tape).collect::<Result<_>>()?,
        letters: letters_to_draw(labelset, algebra.control)?,
        odds,
        weights,
        generator: Generator::new(seed),
    }
    .grow(length)
}

struct Grower<'a> {
    algebra: &'a Algebra<'a>,
    letters: Vec<Label>,
    /// The letters of each tape, until a tuple has taken them apart.
    tapes: Vec<Vec<Label>>,
    odds: Vec<(Choice, f64)>,
    weights: &'a [Weight],
    generator: Generator,
}

impl Grower<'_> {
    /// `None` stands for a letter, which has odds of 1 among the leaves.
    fn choose(&mut self, length: usize) -> Option<Choice> {
        let fits = |(choice, _): &&(Choice, f64)| match choice {
            Choice::Zero | Choice::One => length <= 1,
            Choice::Tuple => self.tapes.len() > 1 && length > self.tapes.len(),
            Choice::Binary(Operator::Composition) => self.tapes.len() == 2 && length >= 3,
            Choice::Binary(_)
            | Choice::Difference
            | Choice::LeftBiasedSum
            | Choice::RightQuotient => length >= 3,
            _ => length >= 2,
        };
        let total: f64 = self.odds.iter().filter(fits).map(|(_, odds)| odds).sum();
        let mut left = self.generator.fraction() * (total + f64::from(length <= 1));
        let reached = |(_, odds): &&(Choice, f64)| {
            left -= odds;
            left < 0.0
        };
        self.odds.iter().filter(fits).find(reached).map(|(choice, _)| *choice)
    }

    /// Two operands that have `length` symbols with their operator.
    fn operands(&mut self, length: usize) -> Result<[Expression; 2]> {
        let left_length = 1 + self.generator.below(length - 2);
        Ok([self.grow(left_length)?, self.grow(length - 1 - left_length)?])
    }

    /// One expression for each tape, on the letters of that tape.
    fn tuple(&mut self, length: usize) -> Result<Expression> {
        let tapes = std::mem::take(&mut self.tapes);
        let letters = std::mem::take(&mut self.letters);
        let mut parts = Vec::new();
        for own_letters in &tapes {
            self.letters = own_letters.clone();
            parts.push((self.grow((length - 1) / tapes.len())?, 1));
        }
        self.tapes = tapes;
        self.letters = letters;
        self.algebra.tuple(parts)
    }

    fn weight(&mut self) -> Weight {
        drawn_weight(&mut self.generator, self.algebra.ws, self.weights)
    }

    fn grow(&mut self, length: usize) -> Result<Expression> {
        let algebra = self.algebra;
        deep(|| match self.choose(length) {
            None => {
                Ok(Expression::atom(self.letters[self.generator.below(self.letters.len())].clone()))
            }
            Some(Choice::Zero) => Ok(Expression::zero()),
            Some(Choice::One) => Ok(Expression::one()),
            Some(Choice::Binary(operator)) => algebra.nary(operator, self.operands(length)?.into()),
            Some(Choice::Difference) => {
                let [left, right] = self.operands(length)?;
                algebra.difference(&left, &right)
            }
            Some(Choice::RightQuotient) => {
                let [left, right] = self.operands(length)?;
                algebra.right_quotient(&left, &right)
            }
            Some(Choice::LeftBiasedSum) => {
                let [left, right] = self.operands(length)?;
                let only_right = algebra.difference(&right, &left)?;
                algebra.sum(vec![left, only_right])
            }
            Some(Choice::Tuple) => self.tuple(length),
            Some(Choice::Unary(operator)) => {
                let child = self.grow(length - 1)?;
                let is_valid = operator != Postfix::Star
                    || child.nodes().any(Expression::erases)
                    || algebra.ws.star(&algebra.constant_term(&child)?).is_some();
                if is_valid { algebra.unary(operator, &child) } else { Ok(child) }
            }
            Some(Choice::LeftWeight) => {
                algebra.left_weight(&self.weight(), &self.grow(length - 1)?)
            }
            Some(Choice::RightWeight) => {
                algebra.right_weight(&self.grow(length - 1)?, &self.weight())
            }
        })
    }
}
