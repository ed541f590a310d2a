//! The weightset chosen at run time, on which nearly everything is compiled.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::{Facts, Numbers, Semiring, Value, Weight};
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Integer, Number};
use crate::refuse;
use crate::text::Style;

/// Any [`Semiring`], with its weights held as [`Weight`]s. It may be made of other weightsets.
#[derive(Clone)]
pub struct Weightset(Arc<Known<dyn Erased>>);

/// What is asked too often to be worth an indirect call.
struct Known<E: ?Sized> {
    name: String,
    facts: Facts,
    zero: Weight,
    one: Weight,
    compound: Option<Box<dyn Compound>>,
    operations: E,
}

/// Converts a weight of the part with this number.
pub type ConvertPart<'a> = &'a dyn Fn(usize, &Weight) -> Result<Weight>;

/// What a weightset that is made of others knows besides its arithmetic.
pub trait Compound: Send + Sync {
    /// The weightsets that it is made of: those of a tuple, or that of the coefficients.
    fn parts(&self) -> &[Weightset];

    /// The same construction on `parts` whose sums are exact, in a form whose own sums are too.
    fn with_exact_parts(&self, parts: Vec<Weightset>) -> Weightset;

    /// A `weight` of the same construction on other parts, here.
    fn with_converted_parts(&self, weight: &Weight, convert: ConvertPart) -> Result<Weight>;

    /// The least weightset that includes this one and `other`, if this one can tell.
    fn join(&self, other: &Weightset) -> Option<Result<Weightset>>;

    /// A weight of `source`, here.
    fn import(&self, source: &Weightset, weight: &Weight, limits: &Limits) -> Result<Weight>;

    /// The weight that a transposed automaton has in place of `weight`.
    fn mirror(&self, weight: &Weight) -> Weight;

    /// This weightset with the letters of `weights`, if an alphabet in it is open.
    fn grown(&self, weights: &mut dyn Iterator<Item = &Weight>) -> Option<Weightset>;

    /// The weightsets of a tuple, whose weights are a `Vec<Weight>`; none for the others.
    fn factors(&self) -> &[Weightset] {
        &[]
    }

    /// The same weights, multiplied in the other order.
    fn transposed(&self) -> Weightset;
}

trait Erased: Semiring<Weight = Weight> + Any {
    fn other_order(&self) -> Option<Weightset>;
}

struct Wrapped<S>(S);

impl<S: Semiring> Erased for Wrapped<S> {
    fn other_order(&self) -> Option<Weightset> {
        self.0.opposite().map(Weightset::new)
    }
}

/// Implements methods by those of `$inner`. Weights go in through `Value::of`, the arguments
/// after a semicolon go in as they are, and `$out` wraps what comes out.
macro_rules! forward {
    ($inner:ident: $(
        fn $name:ident($($weight:ident),*; $($other:ident: $type:ty),*) -> $output:ty $(| $out:expr)?;
    )*) => {$(
        #[inline]
        fn $name(&self $(, $weight: &Weight)* $(, $other: $type)*) -> $output {
            $($out)?(self.$inner().$name($(Value::of($weight),)* $($other),*))
        }
    )*};
}

macro_rules! forward_operations {
    ($inner:ident) => {
        forward! { $inner:
            fn symbol(; style: Style) -> String;
            fn add(a, b;) -> Weight | Value::wrap;
            fn mul(a, b;) -> Weight | Value::wrap;
            fn star(w;) -> Option<Weight> | wrap_some;
            fn left_divide(divisor, w;) -> Option<Weight> | wrap_some;
            fn to_number(w;) -> Number;
            fn ln_abs(w;) -> f64;
            fn weight_of(; number: &Number) -> Result<Weight> | wrap_ok;
            fn print(w; style: Style) -> String;
            fn parse(; text: &str, limits: &Limits) -> Result<Weight> | wrap_ok;
            fn compare(a, b;) -> Ordering;
            fn converges(w;) -> bool;
            fn is_zero_divisor(w;) -> bool;
            fn is_nonnegative(w;) -> bool;
            fn embeds_in(; name: &str) -> bool;
            fn is_central(w;) -> bool;
            fn minus_one(;) -> Option<Weight> | wrap_some;
            fn absolute(w;) -> Weight | Value::wrap;
            fn common_factor(a, b;) -> Weight | Value::wrap;
            fn height(w;) -> Integer;
            fn bits(w;) -> usize;
            fn check(w; limits: &Limits) -> Result<()>;
            fn cost(w;) -> usize;
        }
    };
}

fn wrap_some(weight: Option<impl Value>) -> Option<Weight> {
    weight.map(Value::wrap)
}

fn wrap_ok(weight: Result<impl Value>) -> Result<Weight> {
    weight.map(Value::wrap)
}

impl<S> Wrapped<S> {
    fn inner(&self) -> &S {
        &self.0
    }
}

impl<S: Semiring> Semiring for Wrapped<S> {
    type Weight = Weight;

    forward_operations!(inner);
    forward! { inner:
        fn facts(;) -> Facts;
        fn name(;) -> String;
        fn zero(;) -> Weight | Value::wrap;
        fn one(;) -> Weight | Value::wrap;
    }

    fn add_to(&self, sum: &mut Weight, w: &Weight) {
        S::Weight::update(sum, |sum| self.0.add_to(sum, Value::of(w)));
    }

    fn add_product(&self, sum: &mut Weight, a: &Weight, b: &Weight) {
        S::Weight::update(sum, |sum| self.0.add_product(sum, Value::of(a), Value::of(b)));
    }
}

impl Semiring for Weightset {
    type Weight = Weight;

    forward_operations!(operations);

    #[inline]
    fn facts(&self) -> Facts {
        self.0.facts
    }

    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn zero(&self) -> Weight {
        self.0.zero.clone()
    }

    fn one(&self) -> Weight {
        self.0.one.clone()
    }

    fn opposite(&self) -> Option<Weightset> {
        self.operations().other_order()
    }

    fn is_zero(&self, w: &Weight) -> bool {
        *w == self.0.zero
    }

    fn is_one(&self, w: &Weight) -> bool {
        *w == self.0.one
    }

    #[inline]
    fn add_to(&self, sum: &mut Weight, w: &Weight) {
        self.operations().add_to(sum, w);
    }

    #[inline]
    fn add_product(&self, sum: &mut Weight, a: &Weight, b: &Weight) {
        self.operations().add_product(sum, a, b);
    }
}

impl Weightset {
    /// A weightset that is not made of others.
    pub fn new(semiring: impl Semiring) -> Weightset {
        Weightset::with(semiring, None)
    }

    /// A weightset that is made of others.
    pub fn of_compound(semiring: impl Semiring + Compound + Clone) -> Weightset {
        Weightset::with(semiring.clone(), Some(Box::new(semiring)))
    }

    /// How this weightset is made of others, if it is.
    pub fn compound(&self) -> Option<&dyn Compound> {
        self.0.compound.as_deref()
    }

    /// Whether the weights are tuples, expressions or polynomials.
    pub fn is_compound(&self) -> bool {
        self.0.compound.is_some()
    }

    /// The weightsets of a tuple; none for any other.
    pub fn factors(&self) -> &[Weightset] {
        self.0.compound.as_ref().map_or(&[], |compound| compound.factors())
    }

    /// The weight that a transposed automaton has in place of `weight`.
    pub fn mirror(&self, weight: &Weight) -> Weight {
        self.0.compound.as_ref().map_or_else(|| weight.clone(), |compound| compound.mirror(weight))
    }

    /// This weightset, where open alphabets have the letters of `weights`.
    #[must_use]
    pub fn grown(&self, weights: &mut dyn Iterator<Item = &Weight>) -> Weightset {
        self.0
            .compound
            .as_ref()
            .and_then(|compound| compound.grown(weights))
            .unwrap_or_else(|| self.clone())
    }

    /// The `x` such that `x * divisor = w`, if there is one; `divisor` is not zero.
    pub fn right_divide(&self, w: &Weight, divisor: &Weight) -> Option<Weight> {
        let opposite = self.transposed();
        opposite
            .left_divide(&self.mirror(divisor), &self.mirror(w))
            .map(|quotient| opposite.mirror(&quotient))
    }

    fn with(semiring: impl Semiring, compound: Option<Box<dyn Compound>>) -> Weightset {
        let operations = Wrapped(semiring);
        let name = operations.name();
        let facts = operations.facts();
        let zero = operations.zero();
        let one = operations.one();
        Weightset(Arc::new(Known { name, facts, zero, one, compound, operations }))
    }

    #[inline]
    fn operations(&self) -> &dyn Erased {
        &self.0.operations
    }

    /// The weightset that this one was made from, if it is an `S`.
    pub fn downcast<S: Semiring>(&self) -> Option<&S> {
        (self.operations() as &dyn Any).downcast_ref().map(Wrapped::inner)
    }

    /// [`Facts::is_boolean`], for hot loops.
    #[inline]
    pub fn is_boolean(&self) -> bool {
        self.0.facts.numbers == Numbers::Booleans
    }

    /// [`Facts::products_commute`].
    pub fn is_commutative(&self) -> bool {
        self.0.facts.products_commute
    }

    /// Where transposed automata live: the same weights, multiplied in the other order.
    #[must_use]
    pub fn transposed(&self) -> Weightset {
        match &self.0.compound {
            Some(compound) => compound.transposed(),
            None => self.opposite().unwrap_or_else(|| self.clone()),
        }
    }

    /// A weight of `source`, here. Since the change was asked for, a double that is not exact
    /// becomes the decimal that it prints as.
    pub fn import(&self, source: &Weightset, weight: &Weight, limits: &Limits) -> Result<Weight> {
        if self == source {
            return Ok(weight.clone());
        }
        if let Some(compound) = &self.0.compound {
            return compound.import(source, weight, limits);
        }
        let number = source.to_number(weight);
        match (self.convert(&number), number) {
            (Err(_), Number::Float(value)) if value.is_finite() => {
                self.read(&format!("{value:e}"), limits)
            }
            (converted, _) => converted.map_err(|error| {
                error.reword(|why| format!("a weight does not convert to {}: {why}", self.name()))
            }),
        }
    }

    /// The smaller of the two weightsets converts to the larger.
    pub fn join(&self, other: &Weightset) -> Result<Weightset> {
        if self == other || self.embeds_in(&other.0.name) {
            Ok(other.clone())
        } else if other.embeds_in(&self.0.name) {
            Ok(self.clone())
        } else if let Some(joined) =
            [(self, other), (other, self)].iter().find_map(|(a, b)| a.0.compound.as_ref()?.join(b))
        {
            joined
        } else {
            refuse!(
                "the weightsets {} and {} have no common extension; convert one operand with automaton(context)",
                self.name(),
                other.name()
            )
        }
    }
}

impl PartialEq for Weightset {
    fn eq(&self, other: &Self) -> bool {
        self.0.name == other.0.name
    }
}

impl fmt::Debug for Weightset {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.name)
    }
}
