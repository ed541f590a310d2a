//! `polynomialset`: finite sums of words as weights.

use crate::control::Control;
use crate::error::{Error, Result};
use crate::label::{Context, Label, Polynomial};
use crate::limits::{Limit, Limits};
use crate::number::Number;
use crate::text::Style;
use crate::weight::{
    Addition, Compound, Properties, Semiring, Structure, Value, Weight, Weightset,
};

#[derive(Clone)]
pub struct Polynomials(pub Context);

/// A polynomial, or why it could not be made, which [`Semiring::check`] reports.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Words(Result<Polynomial<Label>>);

impl Value for Words {}

impl Polynomials {
    pub fn weightset(context: Context) -> Weightset {
        Weightset::of_compound(Polynomials(context))
    }

    pub fn terms_of(weight: &Weight) -> impl Iterator<Item = (&Label, &Weight)> {
        Words::of(weight).0.iter().flat_map(|sum| &sum.0)
    }

    fn constant(&self, weight: Weight) -> Words {
        let mut sum = Polynomial::default();
        sum.add_term(&self.0.weightset, Label::empty(), weight);
        Words(Ok(sum))
    }
}

impl Semiring for Polynomials {
    type Weight = Words;

    fn properties(&self) -> Properties {
        Properties {
            commutative: false,
            is_formal: true,
            ..Properties::new(Addition::General, Structure::Semiring)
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
        Words(a.0.clone().and_then(|mut sum| {
            sum.add_scaled(
                &self.0.weightset,
                &self.0.weightset.one(),
                b.0.as_ref().map_err(Error::clone)?,
            );
            Ok(sum)
        }))
    }

    fn mul(&self, a: &Words, b: &Words) -> Words {
        Words(match (&a.0, &b.0) {
            (Ok(a), Ok(b)) => a.multiply(&self.0.weightset, b, &Control::default()),
            (Err(error), _) | (_, Err(error)) => Err(error.clone()),
        })
    }

    fn star(&self, w: &Words) -> Option<Words> {
        let Ok(sum) = &w.0 else { return Some(w.clone()) };
        match Vec::from_iter(sum.0.iter().take(2))[..] {
            [] => Some(self.one()),
            [(word, weight)] if word.is_empty() => {
                self.0.weightset.star(weight).map(|star| self.constant(star))
            }
            _ => None,
        }
    }

    fn left_divide(&self, divisor: &Words, w: &Words) -> Option<Words> {
        let quotient =
            w.0.as_ref().ok()?.left_divided(divisor.0.as_ref().ok()?, &self.0, &Control::default());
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
                .and_then(|sum| sum.print_words(&self.0, style, &Control::default()));
        printed.unwrap_or_else(|error| format!("({error})"))
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<Words> {
        let control = Control::new(*limits, 1, None);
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
    fn join(&self, other: &Weightset) -> Option<Result<Weightset>> {
        let context = match other.downcast::<Polynomials>() {
            Some(other) if self.0.weightset.name() != other.name() => self.0.join(&other.0),
            // Expressions hold polynomials, so they decide.
            _ if other.properties().is_formal && *other != self.0.weightset => return None,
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
