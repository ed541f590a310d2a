//! The text format of AT&T, OpenFst, HFST, foma and lttoolbox: `source target label [output]
//! [weight]` and `state [weight]`.

mod columns;
mod reader;
pub(super) mod symbols;
mod writer;

pub(super) use columns::is_line;
pub(super) use reader::{read, read_with};
pub(super) use writer::{symbol_table, write, write_foma, write_hfst, write_with};
