//! Weighted rational expressions: the tree, its identities, its syntax and its derivatives.

mod constant_term;
mod derivation;
mod expansion;
mod identities;
mod parser;
mod printer;
mod rewrite;
mod tree;

pub use expansion::Expansion;
pub use identities::{Algebra, Identities};
pub use printer::print;
pub use tree::{Expression, Operator, Postfix, Shape, Terms};
