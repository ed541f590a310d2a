//! `polynomialset`: finite sums of words as weights.

use crate::control::Control;
use crate::error::{Error, Result};
use crate::label::{Context, Label, Polynomial};
use crate::limits::{Limit, Limits};
use crate::number::Number;
use crate::text::Style;
use crate::weight::{Compound, ConvertPart, Facts, Semiring, Stars, Value, Weight, Weightset};

/// So many terms take some milliseconds to free, more than starting a thread does.
const MANY_TERMS: usize = 50_000;

/// The polynomials on the words of a context, with its weights as coefficients.
#[derive(Clone)]
pub struct Polynomials(pub Context);

/// A polynomial, or why it could not be made, which [`Semiring::check`] reports.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Words(Result<Polynomial<Label>>);

impl Value for Words {}

impl Polynomials {
    /// The weightset `polynomialset<context>`.
    pub fn weightset(context: Context) -> Weightset {
        Weightset::of_compound(Polynomials(context))
    }

    /// The words and coefficients of a weight of such a weightset.
    pub fn terms_of(weight: &Weight) -> impl Iterator<Item = (&Label, &Weight)> {
        Words::of(weight).0.iter().flat_map(|sum| &sum.0)
    }

    /// The weight of the empty word, if `w` has no other word.
    fn as_constant(&self, w: &Words) -> Option<Weight> {
        let sum = w.0.as_ref().ok()?;
        match sum.0.last_key_value() {
            None => Some(self.0.weightset.zero()),
            Some((word, weight)) => (sum.0.len() == 1 && word.is_empty()).then(|| weight.clone()),
        }
    }

    fn constant(&self, weight: Weight) -> Words {
        let mut sum = Polynomial::default();
        sum.add_term(&self.0.weightset, Label::empty(), weight);
        Words(Ok(sum))
    }
}

impl Semiring for Polynomials {
    type Weight = Words;

    /// Polynomials add word by word, so their sums are as those of their coefficients. Their products
    /// also add coefficients, and concatenate words.
    fn facts(&self) -> Facts {
        let inner = self.0.weightset.facts();
        Facts {
            sums_cancel: inner.sums_cancel,
            sums_are_idempotent: inner.sums_are_idempotent,
            sums_round: inner.sums_round,
            sums_commute: inner.sums_commute,
            is_zero_sum_free: inner.is_zero_sum_free,
            products_round: inner.rounds(),
            has_zero_divisors: inner.has_zero_divisors,
            stars: inner.stars.min(Stars::OfSome),
            is_formal: true,
            is_canonical: inner.is_canonical,
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        format!("polynomialset<{}>", self.0.sname())
    }

    fn symbol(&self, style: Style) -> String {
        format!("{}[{}]", style.pick("Poly", "Poly", "\\mathsf{Poly}"), self.0.print(style))
    }

    fn zero(&self) -> Words {
        Words(Ok(Polynomial::default()))
    }

    fn one(&self) -> Words {
        self.constant(self.0.weightset.one())
    }

    fn add(&self, a: &Words, b: &Words) -> Words {
        let mut sum = self.zero();
        self.add_to(&mut sum, a);
        self.add_to(&mut sum, b);
        sum
    }

    fn add_to(&self, sum: &mut Words, w: &Words) {
        let Ok(terms) = &mut sum.0 else { return };
        let control = Control::ambient();
        let outcome = w.0.as_ref().map_err(Error::clone).and_then(|other| {
            for (word, weight) in &other.0 {
                control.tick(16 + word.len())?;
                terms.add_term(&self.0.weightset, word.clone(), weight.clone());
            }
            Ok(())
        });
        if let Err(error) = outcome {
            control.discard(std::mem::replace(sum, Words(Err(error))));
        }
    }

    fn add_product(&self, sum: &mut Words, a: &Words, b: &Words) {
        let product = self.mul(a, b);
        if self.is_zero(sum) {
            *sum = product;
        } else {
            self.add_to(sum, &product);
            if product.0.as_ref().is_ok_and(|terms| terms.0.len() > MANY_TERMS) {
                Control::ambient().discard(product);
            }
        }
    }

    fn mul(&self, a: &Words, b: &Words) -> Words {
        Words(match (&a.0, &b.0) {
            (Ok(a), Ok(b)) => a.multiply(&self.0.weightset, b, &Control::ambient()),
            (Err(error), _) | (_, Err(error)) => Err(error.clone()),
        })
    }

    fn star(&self, w: &Words) -> Option<Words> {
        if w.0.is_err() {
            return Some(w.clone());
        }
        self.0.weightset.star(&self.as_constant(w)?).map(|star| self.constant(star))
    }

    fn converges(&self, w: &Words) -> bool {
        self.as_constant(w).is_some_and(|constant| self.0.weightset.converges(&constant))
    }

    fn absolute(&self, w: &Words) -> Words {
        let absolute = |sum: Polynomial<Label>| {
            sum.0
                .into_iter()
                .map(|(word, weight)| (word, self.0.weightset.absolute(&weight)))
                .collect()
        };
        Words(w.0.clone().map(absolute))
    }

    fn is_zero_divisor(&self, w: &Words) -> bool {
        w.0.iter().any(|sum| sum.0.values().all(|weight| self.0.weightset.is_zero_divisor(weight)))
    }

    fn left_divide(&self, divisor: &Words, w: &Words) -> Option<Words> {
        let quotient =
            w.0.as_ref().ok()?.left_divided(divisor.0.as_ref().ok()?, &self.0, &Control::ambient());
        quotient.transpose().map(Words)
    }

    fn common_factor(&self, a: &Words, b: &Words) -> Words {
        Words(
            a.0.clone().and_then(|a| {
                Ok(a.left_gcd(b.0.as_ref().map_err(Error::clone)?, &self.0.weightset))
            }),
        )
    }

    fn to_number(&self, _: &Words) -> Number {
        Number::Compound
    }

    fn weight_of(&self, number: &Number) -> Result<Words> {
        Ok(self.constant(self.0.weightset.convert(number)?))
    }

    fn print(&self, w: &Words, style: Style) -> String {
        let printed =
            w.0.as_ref()
                .map_err(Error::clone)
                .and_then(|sum| sum.print_words(&self.0, style, &Control::ambient()));
        printed.unwrap_or_else(|error| format!("({error})"))
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<Words> {
        let mut control = Control::ambient();
        control.limits = *limits;
        Polynomial::parse(&self.0.weightset, &mut self.0.labelset.clone(), text, &control)
            .map(|sum| Words(Ok(sum)))
    }

    fn minus_one(&self) -> Option<Words> {
        self.0.weightset.minus_one().map(|weight| self.constant(weight))
    }

    fn check(&self, w: &Words, limits: &Limits) -> Result<()> {
        limits.check(Limit::ExpressionSize, self.cost(w) / 16)?;
        w.0.as_ref()
            .map_err(Error::clone)?
            .0
            .values()
            .try_for_each(|weight| self.0.weightset.check(weight, limits))
    }

    fn cost(&self, w: &Words) -> usize {
        16 * (1 + w.0.iter().flat_map(|sum| sum.0.keys()).map(|word| 1 + word.len()).sum::<usize>())
    }
}

impl Compound for Polynomials {
    fn parts(&self) -> &[Weightset] {
        std::slice::from_ref(&self.0.weightset)
    }

    fn with_exact_parts(&self, mut parts: Vec<Weightset>) -> Weightset {
        Polynomials::weightset(Context { weightset: parts.remove(0), ..self.0.clone() })
    }

    fn with_converted_parts(&self, weight: &Weight, convert: ConvertPart) -> Result<Weight> {
        let mut sum = Polynomial::default();
        for (word, coefficient) in Polynomials::terms_of(weight) {
            sum.add_term(&self.0.weightset, word.clone(), convert(0, coefficient)?);
        }
        Ok(Words(Ok(sum)).wrap())
    }

    fn join(&self, other: &Weightset) -> Option<Result<Weightset>> {
        let context = match other.downcast::<Polynomials>() {
            Some(other) if self.0.weightset.name() != other.name() => self.0.join(&other.0),
            // Expressions hold polynomials, so they decide.
            _ if other.facts().is_formal && *other != self.0.weightset => return None,
            _ => self
                .0
                .weightset
                .join(other)
                .map(|weightset| Context { weightset, ..self.0.clone() }),
        };
        Some(context.map(Polynomials::weightset))
    }

    fn import(&self, source: &Weightset, weight: &Weight, limits: &Limits) -> Result<Weight> {
        let ws = &self.0.weightset;
        let Some(Polynomials(from)) = source.downcast().filter(|_| source != ws) else {
            return Ok(self.constant(ws.import(source, weight, limits)?).wrap());
        };
        let mut sum = Polynomial::default();
        let mut labelset = self.0.labelset.clone();
        for (word, weight) in Polynomials::terms_of(weight) {
            labelset.admit_word(word)?;
            sum.add_term(ws, word.clone(), ws.import(&from.weightset, weight, limits)?);
        }
        Ok(Words(Ok(sum)).wrap())
    }

    fn mirror(&self, weight: &Weight) -> Weight {
        let mirror = |sum: Polynomial<Label>| {
            sum.0.iter().map(|(word, w)| (word.reversed(), self.0.weightset.mirror(w))).collect()
        };
        Words(Words::of(weight).0.clone().map(mirror)).wrap()
    }

    fn grown(&self, weights: &mut dyn Iterator<Item = &Weight>) -> Option<Weightset> {
        let terms = Vec::from_iter(weights.flat_map(Polynomials::terms_of));
        let mut labelset = self.0.labelset.clone();
        terms.iter().try_for_each(|(word, _)| labelset.admit_word(word)).ok()?;
        Some(Polynomials::weightset(Context {
            labelset,
            weightset: self.0.weightset.grown(&mut terms.iter().map(|term| term.1)),
        }))
    }

    fn transposed(&self) -> Weightset {
        Polynomials::weightset(Context {
            weightset: self.0.weightset.transposed(),
            ..self.0.clone()
        })
    }
}
