//! Sums over `log` with no rounding: the list of their terms. No context can name it.
//!
//! Exponentials of distinct rationals are linearly independent over Q (Lindemann). So two sums of
//! exponentials of doubles are exactly equal just when they have each term equally often.

use std::collections::BTreeMap;

use super::{Facts, Log, Semiring, Value};
use crate::error::Result;
use crate::number::{Float, Number};
use crate::text::Style;

/// The weightset of [`Terms`].
pub struct ExponentialSums;

/// How many times each weight of `log` is added.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terms(BTreeMap<Float, u64>);

impl Value for Terms {}

impl Terms {
    fn of_weight(weight: Float) -> Terms {
        Terms((!Log.is_zero(&weight)).then_some((weight, 1)).into_iter().collect())
    }

    /// The sum over `log`, taken from the lightest term up.
    fn rounded(&self) -> Float {
        let terms = self.0.iter().flat_map(|(term, &count)| (0..count).map(move |_| term));
        terms.fold(Log.zero(), |sum, term| Log.add(&sum, term))
    }
}

impl Semiring for ExponentialSums {
    type Weight = Terms;

    fn facts(&self) -> Facts {
        Facts { sums_cancel: true, products_commute: true, ..Facts::SEMIRING }
    }

    fn name(&self) -> String {
        "sums<log>".into()
    }

    fn symbol(&self, _: Style) -> String {
        self.name()
    }

    fn zero(&self) -> Terms {
        Terms::default()
    }

    fn one(&self) -> Terms {
        Terms::of_weight(Log.one())
    }

    fn add(&self, a: &Terms, b: &Terms) -> Terms {
        let mut sum = a.clone();
        self.add_to(&mut sum, b);
        sum
    }

    fn add_to(&self, sum: &mut Terms, w: &Terms) {
        for (term, count) in &w.0 {
            *sum.0.entry(*term).or_default() += count;
        }
    }

    fn mul(&self, a: &Terms, b: &Terms) -> Terms {
        let mut product = Terms::default();
        for (left, left_count) in &a.0 {
            for (right, right_count) in &b.0 {
                *product.0.entry(Log.mul(left, right)).or_default() += left_count * right_count;
            }
        }
        product
    }

    fn star(&self, w: &Terms) -> Option<Terms> {
        self.is_zero(w).then(|| self.one())
    }

    fn left_divide(&self, divisor: &Terms, w: &Terms) -> Option<Terms> {
        self.is_one(divisor).then(|| w.clone())
    }

    fn to_number(&self, w: &Terms) -> Number {
        Log.to_number(&w.rounded())
    }

    fn weight_of(&self, number: &Number) -> Result<Terms> {
        Log.weight_of(number).map(Terms::of_weight)
    }

    fn print(&self, w: &Terms, style: Style) -> String {
        Log.print(&w.rounded(), style)
    }
}
