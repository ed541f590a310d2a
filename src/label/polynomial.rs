//! Finite weighted sums: of words, or of expressions.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::{Kind, Label, Labelset, read_entry};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::text::{Cursor, Style};
use crate::weight::{Semiring, Weight, Weightset};

/// Terms in increasing order, none with the weight zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial<K>(pub BTreeMap<K, Weight>);

impl<K> Default for Polynomial<K> {
    fn default() -> Self {
        Polynomial(BTreeMap::new())
    }
}

impl<K: Ord + Clone> Polynomial<K> {
    pub fn add_term(&mut self, ws: &Weightset, term: K, weight: Weight) {
        match self.0.entry(term) {
            Entry::Vacant(_) if ws.is_zero(&weight) => {}
            Entry::Vacant(entry) => drop(entry.insert(weight)),
            Entry::Occupied(mut entry) => {
                ws.add_to(entry.get_mut(), &weight);
                if ws.is_zero(entry.get()) {
                    entry.remove();
                }
            }
        }
    }

    /// `self += factor * other`.
    pub fn add_scaled(&mut self, ws: &Weightset, factor: &Weight, other: &Self) {
        let is_one = ws.is_one(factor);
        for (term, weight) in &other.0 {
            self.add_term(
                ws,
                term.clone(),
                if is_one { weight.clone() } else { ws.mul(factor, weight) },
            );
        }
    }

    /// The terms that both have, each with the product of its weights.
    #[must_use]
    pub fn hadamard(&self, ws: &Weightset, other: &Self) -> Self {
        let mut product = Polynomial::default();
        for (term, a) in &self.0 {
            other.0.get(term).inspect(|b| product.add_term(ws, term.clone(), ws.mul(a, b)));
        }
        product
    }

    pub fn print(
        &self,
        ws: &Weightset,
        style: Style,
        print_term: impl Fn(&K) -> Result<String>,
    ) -> Result<String> {
        if self.0.is_empty() {
            return Ok(style.pick("\\z", "∅", "\\emptyset").to_owned());
        }
        let terms =
            self.0.iter().map(|(term, weight)| Ok(ws.prefix(weight, style) + &print_term(term)?));
        Ok(terms.collect::<Result<Vec<_>>>()?.join(style.pick(" + ", " ⊕ ", " \\oplus ")))
    }
}

impl Polynomial<Label> {
    /// Reads a sum of words such as `<2>ab + c`.
    pub fn parse(
        ws: &Weightset,
        labelset: &mut Labelset,
        text: &str,
        control: &Control,
    ) -> Result<Self> {
        let mut words = labelset.with_kind(Kind::Words);
        let mut sum = Polynomial::default();
        words.meet_letters(Cursor::new(text), "+,", control);
        read_entry(Cursor::new(text), &mut words, "+,", control, |weight, word| {
            let read = |place: Cursor| {
                ws.read(place.rest(), &control.limits).map_err(|error| place.locate(error))
            };
            sum.add_term(ws, word, weight.map_or_else(|| Ok(ws.one()), read)?);
            Ok(())
        })?;
        *labelset = labelset.with_symbols_of(&words)?;
        Ok(sum)
    }

    pub fn multiply(&self, ws: &Weightset, other: &Self, control: &Control) -> Result<Self> {
        let (mut product, mut size) = (Polynomial::default(), 0);
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                size += 1 + left.len() + right.len();
                control.check(Limit::ExpressionSize, size)?;
                control.tick(left.len() + right.len() + ws.cost(a))?;
                product.add_term(ws, left.concat(right), ws.mul(a, b));
            }
        }
        Ok(product)
    }
}
