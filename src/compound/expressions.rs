//! `expressionset` and `seriesset`: expressions as weights, and as labels.

use std::sync::Arc;

use super::Polynomials;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::expression::{self, Algebra, Expression, Identities, Operator, Postfix};
use crate::label::{Alphabet, Context, Formulas, Kind, Labelset, Polynomial, Tape};
use crate::limits::{Limit, Limits};
use crate::number::Number;
use crate::refuse;
use crate::text::Style;
use crate::weight::{Compound, ConvertPart, Facts, Semiring, Value, Weight, Weightset};

/// The expressions of a context. Two are the same weight only if they are written alike.
#[derive(Clone, Debug)]
pub struct Expressions {
    /// The labels and the weights inside the expressions.
    pub context: Context,
    /// The rewriting that every sum and product goes through.
    pub identities: Identities,
}

/// An expression, or why it could not be made, which [`Semiring::check`] reports.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(pub Result<Expression>);

impl Value for Formula {}

impl Expressions {
    /// The weightset `expressionset<context>(identities)`.
    pub fn weightset(context: Context, identities: Identities) -> Result<Weightset> {
        if identities == Identities::Distributive && !context.weightset.is_commutative() {
            refuse!("a seriesset needs weights that commute, not {}", context.weightset.name());
        }
        Ok(Weightset::of_compound(Expressions { context, identities }))
    }

    /// The labelset whose labels are these expressions, each as one letter.
    pub fn as_labelset(&self) -> Labelset {
        let mut alphabet = Alphabet::open();
        alphabet.named = true;
        alphabet.formulas = Some(Arc::new(self.clone()));
        Labelset::new(vec![Tape::new(Kind::Nullable, alphabet)])
    }

    fn with<T>(&self, work: impl FnOnce(&Algebra) -> T) -> T {
        let control = &Control::ambient();
        work(&Algebra { ws: &self.context.weightset, identities: self.identities, control })
    }

    /// Zero and one are neutral whatever the identities, or algorithms would show in their results.
    fn apply(&self, operator: Operator, a: &Formula, b: &Formula) -> Formula {
        Formula(self.with(|algebra| {
            algebra.for_derivatives().nary(operator, vec![a.0.clone()?, b.0.clone()?])
        }))
    }

    fn scalar(&self, weight: &Weight) -> Formula {
        Formula(
            self.with(|algebra| algebra.for_derivatives().left_weight(weight, &Expression::one())),
        )
    }

    /// The weight that `w` gives the empty word, where that can be read off it.
    fn constant_term(&self, w: &Formula) -> Option<Weight> {
        self.with(|algebra| algebra.constant_term(w.0.as_ref().ok()?).ok())
    }

    fn sibling(&self, context: Context) -> Weightset {
        Weightset::of_compound(Expressions { context, identities: self.identities })
    }

    /// The factors of a product, after its weight.
    fn factors_of(&self, w: &Formula) -> Option<(Weight, Vec<Expression>)> {
        let (weight, bare) = self.with(|algebra| w.0.as_ref().map(|e| algebra.unweight(e))).ok()?;
        Some((
            weight,
            bare.operands_of(Operator::Product)
                .filter(|factor| !factor.is_one())
                .cloned()
                .collect(),
        ))
    }

    fn product_of(&self, weight: &Weight, factors: &[Expression]) -> Formula {
        Formula(self.with(|algebra| {
            algebra.for_derivatives().left_weight(weight, &algebra.product(factors.to_vec())?)
        }))
    }
}

impl Semiring for Expressions {
    type Weight = Formula;

    /// An expression may denote the zero series without being written so, as `a&b` does. So nothing
    /// is promised of which sums and products are zero, nor of which cancel.
    fn facts(&self) -> Facts {
        let inner = self.context.weightset.facts();
        Facts {
            sums_round: inner.sums_round,
            // From the linear identities on, the terms of a sum are sorted and collected.
            sums_commute: inner.sums_commute && self.identities >= Identities::Linear,
            products_round: inner.rounds(),
            is_formal: true,
            is_canonical: false,
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        match self.identities {
            Identities::Distributive => format!("seriesset<{}>", self.context.sname()),
            Identities::Linear => format!("expressionset<{}>", self.context.sname()),
            other => format!("expressionset<{}>({})", self.context.sname(), other.name()),
        }
    }

    fn symbol(&self, style: Style) -> String {
        let inner = self.context.print(style);
        let name = style.pick("RatE", "RatE", "\\mathsf{RatE}");
        match self.identities {
            Identities::Distributive if style == Style::Latex => {
                format!("\\mathsf{{Series}}[{inner}]")
            }
            Identities::Linear => format!("{name}[{inner}]"),
            other => format!("{name}[{inner}]({})", other.name()),
        }
    }

    fn zero(&self) -> Formula {
        Formula(Ok(Expression::zero()))
    }

    fn one(&self) -> Formula {
        Formula(Ok(Expression::one()))
    }

    fn add(&self, a: &Formula, b: &Formula) -> Formula {
        self.apply(Operator::Sum, a, b)
    }

    fn mul(&self, a: &Formula, b: &Formula) -> Formula {
        self.apply(Operator::Product, a, b)
    }

    fn star(&self, w: &Formula) -> Option<Formula> {
        match self.with(|algebra| {
            algebra.for_derivatives().unary(Postfix::Star, w.0.as_ref().map_err(Error::clone)?)
        }) {
            Err(error) if error.kind() == ErrorKind::NoStar && w.0.is_ok() => None,
            star => Some(Formula(star)),
        }
    }

    /// The star of a series exists if that of its constant term does.
    fn converges(&self, w: &Formula) -> bool {
        self.constant_term(w).is_none_or(|constant| self.context.weightset.converges(&constant))
    }

    /// Only the constant term bears on convergence, so it alone is bounded.
    fn absolute(&self, w: &Formula) -> Formula {
        let inner = &self.context.weightset;
        if inner.facts().is_zero_sum_free {
            return w.clone();
        }
        match self.constant_term(w) {
            Some(constant) if !inner.is_nonnegative(&constant) => {
                self.scalar(&inner.absolute(&constant))
            }
            _ => w.clone(),
        }
    }

    /// Only a divisor whose factors start `w` is seen to divide it.
    fn left_divide(&self, divisor: &Formula, w: &Formula) -> Option<Formula> {
        let (a, start) = self.factors_of(divisor)?;
        let (b, factors) = self.factors_of(w)?;
        let ws = &self.context.weightset;
        let weight = ws
            .left_divide(&a, &b)
            .filter(|weight| start.is_empty() || ws.is_central(weight) || ws.is_one(weight))?;
        if self.is_zero(w) {
            Some(self.zero())
        } else {
            Some(self.product_of(&weight, factors.strip_prefix(&start[..])?))
        }
    }

    fn common_factor(&self, a: &Formula, b: &Formula) -> Formula {
        let Some(((x, mine), (y, theirs))) = self.factors_of(a).zip(self.factors_of(b)) else {
            return self.one();
        };
        let shared = mine.iter().zip(&theirs).take_while(|(s, t)| s == t).count();
        self.product_of(&self.context.weightset.common_factor(&x, &y), &mine[..shared])
    }

    fn to_number(&self, _: &Formula) -> Number {
        Number::Compound
    }

    fn weight_of(&self, number: &Number) -> Result<Formula> {
        Ok(self.scalar(&self.context.weightset.convert(number)?))
    }

    fn print(&self, w: &Formula, style: Style) -> String {
        let Context { labelset, weightset } = &self.context;
        let printed = w.0.clone().and_then(|e| {
            self.with(|algebra| expression::print(&e, weightset, labelset, style, algebra.control))
        });
        printed.unwrap_or_else(|error| format!("({error})"))
    }

    fn parse(&self, text: &str, _: &Limits) -> Result<Formula> {
        self.with(|algebra| algebra.parse(text, &mut self.context.labelset.clone()))
            .map(|e| Formula(Ok(e)))
    }

    fn minus_one(&self) -> Option<Formula> {
        self.context.weightset.minus_one().map(|weight| self.scalar(&weight))
    }

    fn check(&self, w: &Formula, limits: &Limits) -> Result<()> {
        limits.check(Limit::ExpressionSize, w.0.as_ref().map_err(Error::clone)?.load())
    }

    fn cost(&self, w: &Formula) -> usize {
        16 + w.0.as_ref().map_or(0, Expression::load)
    }
}

impl Compound for Expressions {
    fn parts(&self) -> &[Weightset] {
        std::slice::from_ref(&self.context.weightset)
    }

    /// The linear identities are the least that make sums commute, and they take no star.
    fn with_exact_parts(&self, mut parts: Vec<Weightset>) -> Weightset {
        let context = Context { weightset: parts.remove(0), ..self.context.clone() };
        Weightset::of_compound(Expressions { context, identities: Identities::Linear })
    }

    fn with_converted_parts(&self, weight: &Weight, convert: ConvertPart) -> Result<Weight> {
        let expression = Formula::of(weight).0.clone()?;
        let converted =
            self.with(|algebra| algebra.import(&expression, &|weight| convert(0, weight)))?;
        Ok(Formula(Ok(converted)).wrap())
    }

    fn join(&self, other: &Weightset) -> Option<Result<Weightset>> {
        let (theirs, identities) =
            match (other.downcast::<Expressions>(), other.downcast::<Polynomials>()) {
                (Some(other), _) => (Some(&other.context), other.identities),
                (_, Some(other)) => (Some(&other.0), Identities::None),
                _ => (None, Identities::None),
            };
        // The other's weights are expressions like these if they can be, and else scalars in them.
        let theirs = theirs.filter(|_| *other != self.context.weightset);
        let context = match theirs.and_then(|theirs| self.context.join(theirs).ok()) {
            Some(joined) => Ok(joined),
            None => {
                let weightset = self.context.weightset.join(other);
                weightset.map(|weightset| Context { weightset, ..self.context.clone() })
            }
        };
        let identities = self.identities.max(identities);
        Some(context.and_then(|context| Expressions::weightset(context, identities)))
    }

    fn import(&self, source: &Weightset, weight: &Weight, limits: &Limits) -> Result<Weight> {
        let inner = &self.context.weightset;
        let (from, expression) =
            match (source.downcast::<Expressions>(), source.downcast::<Polynomials>()) {
                (Some(source), _) if inner.name() != source.name() => {
                    (&source.context.weightset, Formula::of(weight).0.clone()?)
                }
                (_, Some(Polynomials(context))) if inner != source => {
                    let terms = Polynomials::terms_of(weight)
                        .map(|(word, weight)| (Expression::atom(word.clone()), weight.clone()));
                    let terms = Polynomial::from_iter(terms);
                    (
                        &context.weightset,
                        self.with(|algebra| {
                            Algebra { ws: &context.weightset, ..*algebra }.sum_of(&terms)
                        })?,
                    )
                }
                _ => return Ok(self.scalar(&inner.import(source, weight, limits)?).wrap()),
            };
        self.with(|algebra| {
            self.context.labelset.clone().admit_labels(&expression, algebra.control)?;
            Ok(Formula(Ok(
                algebra.import(&expression, &|weight| inner.import(from, weight, limits))?
            ))
            .wrap())
        })
    }

    fn mirror(&self, weight: &Weight) -> Weight {
        let ws = &self.context.weightset.transposed();
        let mirror = |e: Expression| self.with(|algebra| Algebra { ws, ..*algebra }.transpose(&e));
        Formula(Formula::of(weight).0.clone().and_then(mirror)).wrap()
    }

    fn grown(&self, weights: &mut dyn Iterator<Item = &Weight>) -> Option<Weightset> {
        let Context { mut labelset, weightset } = self.context.clone();
        if !labelset.tapes.iter().any(|tape| tape.open) && !weightset.is_compound() {
            return None;
        }
        let expressions =
            Vec::from_iter(weights.filter_map(|weight| Formula::of(weight).0.as_ref().ok()));
        self.with(|algebra| {
            expressions.iter().try_for_each(|e| labelset.admit_labels(e, algebra.control))
        })
        .ok()?;
        Some(self.sibling(Context {
            labelset,
            weightset: weightset.grown(&mut expressions.iter().flat_map(|e| e.weights())),
        }))
    }

    fn transposed(&self) -> Weightset {
        self.sibling(Context {
            weightset: self.context.weightset.transposed(),
            ..self.context.clone()
        })
    }
}

impl Formulas for Expressions {
    fn title(&self, style: Option<Style>) -> String {
        style.map_or_else(|| self.name(), |style| self.symbol(style))
    }

    fn reprint(&self, text: &str, style: Style) -> Result<String> {
        Ok(self.print(&self.parse(text, &Limits::default())?, style))
    }
}
