//! What Python may ask about a weightset, so that it never looks at a name.

use pyo3::prelude::*;

use crate::weight::{Facts, Lighter, Numbers, Structure};

/// Each field is the [`Facts`] field or method of that name.
#[pyclass(frozen, get_all, name = "Facts", module = "vcsn._core")]
pub struct PyFacts {
    is_boolean: bool,
    is_exact_ring: bool,
    is_logarithmic: bool,
    is_numeric: bool,
    is_rational: bool,
    has_path_property: bool,
    /// Whether the greater of two numbers is the lighter weight.
    prefers_greater: bool,
    products_commute: bool,
    sums_are_idempotent: bool,
    numbers: &'static str,
    bounds: (Option<i64>, Option<i64>),
    /// That of a prime field.
    modulus: Option<u64>,
}

impl From<Facts> for PyFacts {
    fn from(facts: Facts) -> PyFacts {
        PyFacts {
            is_boolean: facts.is_boolean(),
            is_exact_ring: facts.is_exact_ring(),
            is_logarithmic: facts.is_logarithmic,
            is_numeric: facts.is_numeric(),
            is_rational: facts.is_rational(),
            has_path_property: facts.has_path_property(),
            prefers_greater: facts.order.is_some_and(|order| order.lighter == Lighter::Greater),
            products_commute: facts.products_commute,
            sums_are_idempotent: facts.sums_are_idempotent,
            numbers: match facts.numbers {
                Numbers::Booleans => "booleans",
                Numbers::Integers => "integers",
                Numbers::Fractions => "fractions",
                Numbers::Residues => "residues",
                Numbers::Doubles => "doubles",
                Numbers::ComplexDoubles => "complex doubles",
                Numbers::Quaternions => "quaternions",
                Numbers::Compound => "compound",
            },
            bounds: facts.bounds.into(),
            modulus: match facts.structure {
                Structure::PrimeField(modulus) => Some(modulus.get()),
                _ => None,
            },
        }
    }
}
