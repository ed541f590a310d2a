//! Finite weighted sums: of words, or of expressions.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::{Context, Kind, Label, Labelset, print_entry, read_entry};
use crate::bail;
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

/// From distinct terms, none with the weight zero.
impl<K: Ord> FromIterator<(K, Weight)> for Polynomial<K> {
    fn from_iter<I: IntoIterator<Item = (K, Weight)>>(terms: I) -> Self {
        // A map compiles a sort for each type of iterator that it is collected from.
        Polynomial(BTreeMap::from_iter(Vec::from_iter(terms)))
    }
}

impl<K: Ord + Clone> Polynomial<K> {
    /// Adds `weight` to that of `term`, which goes away if the sum is zero.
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

    /// The sum as users see it.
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
        let mut words = labelset.with_tapes(Kind::Words);
        if let Some(warning) = words.settle_epsilon(text) {
            control.warn(warning);
        }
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

    /// The product, in which words are concatenated.
    pub fn multiply(&self, ws: &Weightset, other: &Self, control: &Control) -> Result<Self> {
        let mut product = Polynomial::default();
        let mut size = 0;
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

    /// Where labels are letters, three or more of one weight make a class.
    pub fn print_words(
        &self,
        Context { labelset, weightset: ws }: &Context,
        style: Style,
        control: &Control,
    ) -> Result<String> {
        if self.0.is_empty() {
            return Ok(style.pick("\\z", "∅", "\\emptyset").to_owned());
        }
        let prefix = |weight: &Weight| match ws.prefix(weight, style) {
            prefix if style != Style::Latex || prefix.is_empty() => prefix,
            _ => format!("\\left\\langle {}\\right\\rangle ", ws.print(weight, style)),
        };
        let term = |(word, weight)| {
            control.tick(8 * Label::len(word) + ws.cost(weight)).map(|()| (prefix(weight), word))
        };
        let terms = self.0.iter().map(term).collect::<Result<Vec<_>>>()?;
        let word = |word: &Label| labelset.spell_word(word, style, "+");
        Ok(print_entry(
            &terms,
            labelset,
            style,
            style != Style::Text && labelset.kind() != Kind::Words,
            &word,
        )
        .join(style.pick(" + ", "⊕", " \\oplus ")))
    }

    /// The `x` such that `divisor * x` is this polynomial, if there is one.
    pub fn left_divided(
        &self,
        divisor: &Self,
        context: &Context,
        control: &Control,
    ) -> Result<Option<Self>> {
        let ws = &context.weightset;
        let tapes = context.labelset.tapes.len();
        let Some((start, factor)) =
            divisor.0.iter().min_by_key(|(word, _)| Polynomial::rank(word, tapes))
        else {
            bail!("division by zero")
        };
        // The least term that is not accounted for can only come of the least term of the divisor.
        let mut pending = BTreeMap::new();
        pending.extend(
            self.0.iter().map(|(word, weight)| (Polynomial::rank(word, tapes), (word, weight))),
        );
        let mut quotient = Polynomial::default();
        let mut product = Polynomial::<Label>::default();
        let longest = self.0.keys().map(Label::len).max().unwrap_or(0);
        let zero = ws.zero();
        let mut extra = BTreeMap::new();
        loop {
            let next = match (pending.first_key_value(), extra.first_key_value()) {
                (Some((mine, _)), Some((other, _))) if other < mine => {
                    extra.pop_first().map(|(_, word)| (word, &zero))
                }
                (None, _) => extra.pop_first().map(|(_, word)| (word, &zero)),
                _ => pending.pop_first().map(|(rank, (word, weight))| {
                    (extra.remove(&rank).unwrap_or_else(|| word.clone()), weight)
                }),
            };
            let Some((word, wanted)) = next else { break };
            let found = product.0.get(&word).unwrap_or(&zero);
            if found == wanted {
                continue;
            }
            let missing = ws
                .minus_one()
                .map_or_else(|| wanted.clone(), |minus| ws.add(wanted, &ws.mul(&minus, found)));
            let term = word.strip_prefix(start, tapes).zip(ws.left_divide(factor, &missing));
            let Some((rest, weight)) = term.filter(|_| word.len() <= longest) else {
                return Ok(None);
            };
            for (made, weight) in divisor
                .multiply(ws, &Polynomial::from_iter([(rest.clone(), weight.clone())]), control)?
                .0
            {
                if made != word {
                    extra.insert(Polynomial::rank(&made, tapes), made.clone());
                }
                product.add_term(ws, made, weight);
            }
            quotient.add_term(ws, rest, weight);
            control.check(Limit::ExpressionSize, product.0.len())?;
        }
        Ok((product == *self).then_some(quotient))
    }

    /// An order of words that products keep, on any number of tapes.
    fn rank(word: &Label, tapes: usize) -> (usize, Vec<(usize, Vec<super::Letter>)>) {
        let columns =
            Vec::from_iter(word.columns(0..tapes).into_iter().map(|tape| (tape.len(), tape)));
        (columns.iter().map(|column| column.0).sum(), columns)
    }

    /// With the same words in both, those words with the common factors of their weights; else one.
    #[must_use]
    pub fn left_gcd(&self, other: &Self, ws: &Weightset) -> Self {
        if !self.0.keys().eq(other.0.keys()) {
            return Polynomial::from_iter([(Label::empty(), ws.one())]);
        }
        let pairs = self.0.iter().zip(other.0.values());
        pairs.map(|((word, a), b)| (word.clone(), ws.common_factor(a, b))).collect()
    }
}
