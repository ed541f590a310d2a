//! Graphviz's dot.

mod dialect;
mod doubts;
mod drawing;
mod fstdraw;
mod grammar;
mod labels;
mod look;
mod makers;
mod reader;
mod tree;
mod writer;

pub(super) use reader::read;
pub use tree::write_tree;
pub use writer::Mode;
pub(super) use writer::write;
