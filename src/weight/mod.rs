//! What a weightset is, the one that is chosen at run time, and one file for each.

mod commuting;
mod exact_sums;
mod exponential_sums;
mod facts;
mod semiring;
mod value;
mod vectors;
mod weightset;
mod wide;

pub use facts::{Facts, Lighter, Numbers, Order, OrderedSum, Stars, Structure};
pub use semiring::{NEAR_ONE, Named, Semiring};
pub use value::{Value, Weight};
pub use vectors::{add_up_runs, divide_by_common_factor};
pub use weightset::{Compound, ConvertPart, Weightset};
pub use wide::{WideComplex, WideDoubles};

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
    residue::Residues,
    real::Reals,
    complex::Complexes,
    quaternion::Quaternions,
    tropical::TropicalIntegers,
    tropical_real::TropicalReals,
    log::Log,
    viterbi::Viterbi,
}
