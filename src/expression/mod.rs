//! Weighted rational expressions: the tree, its identities, its syntax and its derivatives.

mod atoms;
mod constant_term;
mod derivation;
mod expansion;
mod identities;
mod lexis;
mod paired_expansions;
mod parser;
mod powers;
mod printer;
mod regex_printer;
mod rewrite;
mod tapes;
mod tree;

pub use expansion::Expansion;
pub use identities::{Algebra, Identities};
pub use lexis::without_directives;
pub use printer::print;
pub use regex_printer::print_as_regex;
pub use tapes::label_of;
pub use tree::{Expression, Operator, Postfix, Shape, Terms};
