//! `lat<K0, K1, ...>`: tuples of weights, added and multiplied component by component.

use crate::bail;
use crate::error::Result;
use crate::label::read_weight_text;
use crate::limits::Limits;
use crate::number::Number;
use crate::text::{Cursor, Style};
use crate::weight::{Compound, ConvertPart, Facts, Semiring, Stars, Value, Weight, Weightset};

/// The direct product of two weightsets or more.
#[derive(Clone)]
pub struct Tuples(Vec<Weightset>);

type Tuple = Vec<Weight>;

impl Tuples {
    /// A tuple of one weightset is that weightset.
    pub fn weightset(mut factors: Vec<Weightset>) -> Weightset {
        if factors.len() == 1 {
            factors.swap_remove(0)
        } else {
            Weightset::of_compound(Tuples(factors))
        }
    }

    fn each<T, C: FromIterator<T>>(&self, w: &Tuple, map: impl Fn(&Weightset, &Weight) -> T) -> C {
        self.0.iter().zip(w).map(|(ws, w)| map(ws, w)).collect()
    }

    fn pairwise<T, C: FromIterator<T>>(
        &self,
        a: &Tuple,
        b: &Tuple,
        map: fn(&Weightset, &Weight, &Weight) -> T,
    ) -> C {
        self.0.iter().zip(a).zip(b).map(|((ws, a), b)| map(ws, a, b)).collect()
    }
}

/// The parts of `text` between the commas that no bracket holds.
fn components(text: &str) -> Vec<&str> {
    let mut cursor = Cursor::new(text);
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    while let Some(next) = cursor.peek() {
        if (next == '<' && read_weight_text(&mut cursor).is_ok())
            || (next == '\'' && cursor.quoted('\'').is_ok())
        {
            continue;
        }
        match cursor.bump() {
            Some('\\') => _ = cursor.bump(),
            Some('(' | '[' | '{') => depth += 1,
            Some(')' | ']' | '}') => depth -= 1,
            Some(',') if depth == 0 => parts
                .push(&text[std::mem::replace(&mut start, cursor.position)..cursor.position - 1]),
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

impl Semiring for Tuples {
    type Weight = Tuple;

    /// A law that is an equation holds for tuples if it holds for each part. An order, division and
    /// linear algebra do not carry over, since a tuple may be zero in one part alone.
    fn facts(&self) -> Facts {
        let parts = || self.0.iter().map(Weightset::facts);
        let all = |holds: fn(Facts) -> bool| parts().all(holds);
        let any = |holds: fn(Facts) -> bool| parts().any(holds);
        let stars = if all(|part| part.stars == Stars::OfAll) {
            Stars::OfAll
        } else if all(|part| part.stars == Stars::OfZeroAlone) {
            Stars::OfZeroAlone
        } else {
            Stars::OfSome
        };
        Facts {
            sums_cancel: all(|part| part.sums_cancel),
            sums_are_idempotent: all(|part| part.sums_are_idempotent),
            sums_round: any(|part| part.sums_round),
            sums_commute: all(|part| part.sums_commute),
            is_zero_sum_free: all(|part| part.is_zero_sum_free),
            products_commute: all(|part| part.products_commute),
            products_round: any(|part| part.products_round),
            stars,
            is_formal: any(|part| part.is_formal)
                && all(|part| part.is_formal || part.products_commute),
            is_canonical: all(|part| part.is_canonical),
            shows_one: any(|part| part.shows_one),
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        format!("lat<{}>", Vec::from_iter(self.0.iter().map(Weightset::name)).join(", "))
    }

    fn symbol(&self, style: Style) -> String {
        Vec::from_iter(self.0.iter().map(|ws| ws.symbol(style))).join(style.pick(
            " x ",
            " × ",
            " \\times ",
        ))
    }

    fn zero(&self) -> Tuple {
        self.0.iter().map(Weightset::zero).collect()
    }

    fn one(&self) -> Tuple {
        self.0.iter().map(Weightset::one).collect()
    }

    fn add(&self, a: &Tuple, b: &Tuple) -> Tuple {
        self.pairwise(a, b, Weightset::add)
    }

    fn mul(&self, a: &Tuple, b: &Tuple) -> Tuple {
        self.pairwise(a, b, Weightset::mul)
    }

    fn star(&self, w: &Tuple) -> Option<Tuple> {
        self.each(w, Weightset::star)
    }

    fn left_divide(&self, divisor: &Tuple, w: &Tuple) -> Option<Tuple> {
        self.pairwise(divisor, w, |ws, divisor, w| {
            if ws.is_zero(divisor) {
                ws.is_zero(w).then(|| ws.zero())
            } else {
                ws.left_divide(divisor, w)
            }
        })
    }

    fn common_factor(&self, a: &Tuple, b: &Tuple) -> Tuple {
        self.pairwise(a, b, |ws, a, b| match (ws.is_zero(a), ws.is_zero(b)) {
            (false, false) => ws.common_factor(a, b),
            _ => ws.add(a, b),
        })
    }

    fn to_number(&self, _: &Tuple) -> Number {
        Number::Compound
    }

    fn weight_of(&self, number: &Number) -> Result<Tuple> {
        self.0.iter().map(|ws| ws.convert(number)).collect()
    }

    fn print(&self, w: &Tuple, style: Style) -> String {
        let print = |ws: &Weightset, w: &Weight| match ws.factors() {
            [] => ws.print(w, style),
            _ => format!("({})", ws.print(w, style)),
        };
        self.each::<_, Vec<_>>(w, print).join(",")
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<Tuple> {
        let mut parts = components(text);
        if let ([_], Some(inner)) =
            (&parts[..], text.strip_prefix('(').and_then(|text| text.strip_suffix(')')))
        {
            parts = components(inner);
        }
        if parts.len() != self.0.len() {
            bail!("expected {} weights between commas, found {}", self.0.len(), parts.len());
        }
        self.0.iter().zip(parts).map(|(ws, part)| ws.read(part, limits)).collect()
    }

    fn is_central(&self, w: &Tuple) -> bool {
        self.0.iter().zip(w).all(|(ws, w)| ws.is_central(w))
    }

    fn is_zero_divisor(&self, w: &Tuple) -> bool {
        self.0.iter().zip(w).any(|(ws, w)| ws.is_zero(w) || ws.is_zero_divisor(w))
    }

    fn converges(&self, w: &Tuple) -> bool {
        self.0.iter().zip(w).all(|(ws, w)| ws.converges(w))
    }

    fn minus_one(&self) -> Option<Tuple> {
        self.0.iter().map(Weightset::minus_one).collect()
    }

    fn absolute(&self, w: &Tuple) -> Tuple {
        self.each(w, Weightset::absolute)
    }

    fn check(&self, w: &Tuple, limits: &Limits) -> Result<()> {
        self.each(w, |ws, w| ws.check(w, limits))
    }

    fn cost(&self, w: &Tuple) -> usize {
        self.0.iter().zip(w).map(|(ws, w)| 4 + ws.cost(w)).sum()
    }
}

impl Compound for Tuples {
    fn parts(&self) -> &[Weightset] {
        &self.0
    }

    fn with_exact_parts(&self, parts: Vec<Weightset>) -> Weightset {
        Tuples::weightset(parts)
    }

    fn with_converted_parts(&self, weight: &Weight, convert: ConvertPart) -> Result<Weight> {
        let parts = Tuple::of(weight).iter().enumerate();
        parts
            .map(|(part, weight)| convert(part, weight))
            .collect::<Result<Tuple>>()
            .map(Value::wrap)
    }

    fn join(&self, other: &Weightset) -> Option<Result<Weightset>> {
        let joined: Result<_> = match other.factors() {
            [] if !other.is_compound() => self.0.iter().map(|ws| ws.join(other)).collect(),
            factors if factors.len() == self.0.len() => {
                self.0.iter().zip(factors).map(|(a, b)| a.join(b)).collect()
            }
            _ => return None,
        };
        Some(joined.map(Tuples::weightset))
    }

    fn import(&self, source: &Weightset, weight: &Weight, limits: &Limits) -> Result<Weight> {
        let imported: Result<Tuple> = match source.factors() {
            factors if factors.len() == self.0.len() => self
                .0
                .iter()
                .zip(factors)
                .zip(Tuple::of(weight))
                .map(|((ws, from), w)| ws.import(from, w, limits))
                .collect(),
            _ => self.0.iter().map(|ws| ws.import(source, weight, limits)).collect(),
        };
        imported.map(Value::wrap)
    }

    fn mirror(&self, weight: &Weight) -> Weight {
        self.each::<_, Tuple>(Tuple::of(weight), Weightset::mirror).wrap()
    }

    fn grown(&self, weights: &mut dyn Iterator<Item = &Weight>) -> Option<Weightset> {
        self.0.iter().any(Weightset::is_compound).then(|| {
            let tuples = Vec::from_iter(weights.map(Tuple::of));
            let grown = |(index, ws): (usize, &Weightset)| {
                ws.grown(&mut tuples.iter().map(|tuple| &tuple[index]))
            };
            Tuples::weightset(self.0.iter().enumerate().map(grown).collect())
        })
    }

    fn factors(&self) -> &[Weightset] {
        &self.0
    }

    fn transposed(&self) -> Weightset {
        Tuples::weightset(self.0.iter().map(Weightset::transposed).collect())
    }
}
