//! Graphviz's dot.

mod dialect;
mod drawing;
mod grammar;
mod labels;
mod reader;
mod tree;
mod writer;

pub(super) use reader::read;
pub use tree::write_tree;
pub use writer::Mode;
pub(super) use writer::write;
