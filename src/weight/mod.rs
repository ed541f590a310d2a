//! The algebraic traits, and one file per weightset.

mod algebra;
mod registry;

pub use algebra::{Addition, DivisionRing, Ring, Semiring, Structure};

// To add a weightset, write its file and list it here.
registry::weightsets! { $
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
