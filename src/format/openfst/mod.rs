//! OpenFst's binary files: `vector` and `const` transducers, and archives of them.

mod archive;
mod bytes;
mod floats;
mod header;
mod reader;
mod tables;
mod writer;

pub(super) use archive::read;
pub(super) use tables::with_tables;
pub(super) use writer::write;
