//! Quaternions with rational coordinates, and the `1+2i-k` notation that they share with
//! complex numbers.

use super::Rational;
use crate::bail;
use crate::error::Result;

/// The coordinates on 1, i, j and k.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quaternion(pub [Rational; 4]);

impl From<Rational> for Quaternion {
    fn from(real: Rational) -> Self {
        Quaternion([real, Rational::ZERO, Rational::ZERO, Rational::ZERO])
    }
}

impl Quaternion {
    /// Whether it has no part on i, j or k.
    pub fn is_real(&self) -> bool {
        self.0[1..].iter().all(Rational::is_zero)
    }

    /// The sum.
    #[must_use]
    pub fn plus(&self, other: &Quaternion) -> Quaternion {
        Quaternion(std::array::from_fn(|axis| &self.0[axis] + &other.0[axis]))
    }

    /// Hamilton's product.
    #[must_use]
    pub fn times(&self, other: &Quaternion) -> Quaternion {
        // The product of two units lies on the axis `left ^ right`, with this sign.
        const SIGN: [[i8; 4]; 4] = [[1, 1, 1, 1], [1, -1, 1, -1], [1, -1, -1, 1], [1, 1, -1, -1]];
        let mut product = Quaternion::from(Rational::ZERO);
        for (left, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            let minus_a = -a;
            for (right, b) in other.0.iter().enumerate() {
                product.0[left ^ right]
                    .add_product(if SIGN[left][right] > 0 { a } else { &minus_a }, b);
            }
        }
        product
    }

    /// The sum of the squares of the four parts.
    pub fn squared_norm(&self) -> Rational {
        self.0.iter().fold(Rational::ZERO, |sum, x| &sum + &(x * x))
    }

    /// The inverse of a non-zero quaternion.
    #[must_use]
    pub fn inverse(&self) -> Quaternion {
        let scale = self.squared_norm().inverse();
        let [a, b, c, d] = self.0.each_ref().map(|x| x * &scale);
        Quaternion([a, -&b, -&c, -&d])
    }
}

/// Splits `1/2j-k` into `(axis, coefficient)` pairs; `units` names the axes after the real one.
pub fn split_terms(text: &str, units: &str) -> Result<Vec<(usize, String)>> {
    let mut terms = vec![String::new()];
    for c in text.chars().filter(|c| !c.is_whitespace()) {
        match terms.last_mut() {
            Some(term) if !"+-".contains(c) || term.is_empty() || term.ends_with(['e', 'E']) => {
                term.push(c)
            }
            _ => terms.push(c.to_string()),
        }
    }
    let parse = |mut term: String| {
        let axis =
            term.chars().last().and_then(|last| units.find(last)).map_or(0, |index| index + 1);
        if axis > 0 {
            term.pop();
            if matches!(term.as_str(), "" | "+" | "-") {
                term.push('1');
            }
        } else if term.is_empty() {
            bail!("expected a number");
        }
        Ok((axis, term))
    };
    terms.into_iter().map(parse).collect()
}

/// The inverse of [`split_terms`], from the printed coordinates on 1, i, j and k.
pub fn join_terms(coordinates: &[String]) -> String {
    let mut out = String::new();
    for (coordinate, unit) in
        coordinates.iter().zip(["", "i", "j", "k"]).filter(|(text, _)| *text != "0")
    {
        if !out.is_empty() && !coordinate.starts_with('-') {
            out.push('+');
        }
        let implicit = !unit.is_empty() && matches!(coordinate.as_str(), "1" | "-1");
        out.push_str(&coordinate[..coordinate.len() - usize::from(implicit)]);
        out.push_str(unit);
    }
    if out.is_empty() { "0".to_owned() } else { out }
}
