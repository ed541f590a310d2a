//! Automata and expressions from something else: expressions, words, parameters, chance.

mod derived_term;
mod families;
mod inductive;
mod random_automaton;
mod random_expression;
mod standard;
mod thompson;
mod trie;
mod zpc;

pub use derived_term::{Derivatives, DerivedTerm};
pub use families::{
    cerny, de_bruijn, divkbaseb, double_ring, ladybird, levenshtein, quotkbaseb,
    random_deterministic, u,
};
pub use inductive::inductive;
pub use random_automaton::RandomAutomaton;
pub use random_expression::random_expression;
pub use standard::standard;
pub use thompson::thompson;
pub use trie::WordList;
pub use zpc::zpc;
