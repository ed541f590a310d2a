//! Exact weighted automata. This crate is the core of the Python package `vcsn`; its API is
//! internal. Each module imports only those listed before it.

#![deny(missing_docs)]

pub mod error;

pub mod limits;

pub mod memory;

pub mod fast_path;

pub mod control;

pub mod room;

pub mod collections;

pub mod random;
pub mod text;

pub mod number;

pub mod weight;

pub mod label;

pub mod automaton;

pub mod expression;

pub mod compound;
pub mod linear;

pub mod algorithms;

pub mod format;

#[cfg(feature = "python")]
mod python;
