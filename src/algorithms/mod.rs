//! The algorithms, by subject. Each folder imports only those listed before it.
//!
//! Every long one takes a [`Control`](crate::control::Control). The operands of a binary operation
//! have one context. In costs, n is the number of states, m that of transitions and k that of letters.

pub mod graph;

pub mod search;

pub mod distance;

pub mod rewrite;

pub mod determinize;

pub mod combine;

pub mod minimize;

pub mod reduce;

pub mod words;

pub mod decide;

pub mod tapes;

pub mod construct;
