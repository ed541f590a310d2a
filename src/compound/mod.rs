//! Weightsets that are made of others, and the syntax of contexts, which nests them all.

mod expressions;
mod names;
mod polynomials;
mod tuples;

pub use expressions::{Expressions, Formula};
pub use polynomials::Polynomials;
pub use tuples::Tuples;
