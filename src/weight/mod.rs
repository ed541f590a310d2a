//! The algebraic traits, the weightset chosen at run time, and one file per weightset.

mod algebra;
mod value;
mod weightset;

pub use algebra::{Addition, Named, Properties, Semiring, Structure};
pub use value::{Value, Weight};
pub use weightset::{Compound, Weightset};

use crate::error::{Result, excerpt};

macro_rules! weightsets {
    ($($module:ident :: $name:ident,)*) => {
        $(mod $module; pub use $module::$name;)*

        impl Weightset {
            /// One of the weightsets that are not made of others.
            pub fn simple(name: &str) -> Result<Weightset> {
                $(if let Some(found) = $name::from_name(name) {
                    return found.map(Weightset::new);
                })*
                let names = [$($name::NAMES),*].join(", ");
                crate::bail!("unknown weightset '{}': expected one of {names}, lat<...>, expressionset<...>, seriesset<...>, polynomialset<...>", excerpt(name))
            }
        }
    };
}

// To add a weightset, write its file and list it here.
weightsets! {
    boolean::Booleans,
    integer::Integers,
    rational::Rationals,
    prime_field::PrimeField,
    real::Reals,
    complex::Complexes,
    quaternion::Quaternions,
    tropical::TropicalIntegers,
    tropical_real::TropicalReals,
    log::Log,
}
