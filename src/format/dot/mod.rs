//! Graphviz's dot.

mod grammar;
mod labels;
mod reader;
mod writer;

pub(super) use reader::read;
pub(super) use writer::write;
