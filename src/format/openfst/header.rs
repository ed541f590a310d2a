//! The header of one transducer.

use super::bytes::{Bytes, HAS_TABLES, MAGIC};
use crate::bail;
use crate::error::{Result, choose};

/// A flag of the header.
const IS_ALIGNED: i32 = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum ArcType {
    Standard,
    Log,
    Log64,
}

const ARC_TYPES: [(&str, ArcType); 3] =
    [("standard", ArcType::Standard), ("log", ArcType::Log), ("log64", ArcType::Log64)];

pub struct Header {
    /// Whether the type is `const`, and not `vector`.
    pub is_const: bool,
    /// Whether the arrays of a `const` file start at multiples of 16 bytes.
    pub is_aligned: bool,
    pub arc_type: ArcType,
    /// For the inputs, and for the outputs.
    pub has_tables: [bool; 2],
    /// The initial state, or -1.
    pub start: i64,
    pub state_count: i64,
    pub arc_count: i64,
}

impl Header {
    pub fn read(bytes: &mut Bytes) -> Result<Header> {
        if bytes.i32().ok() != Some(MAGIC) {
            bail!(
                "this is no binary file of OpenFst: its first bytes are wrong; the text form is att"
            );
        }
        let kind = bytes.text()?;
        let arc_type = bytes.text()?;
        let is_const = choose("type of OpenFst file", kind, &[("vector", false), ("const", true)])?;
        let arc_type = choose("type of OpenFst arc", arc_type, &ARC_TYPES)?;
        let version = bytes.i32()?;
        let flags = bytes.i32()?;
        let _properties = bytes.i64()?;
        if version != 2 && !(is_const && version == 1) {
            return Err(bytes.error(format!("version {version} of {kind} files is not known")));
        }
        Ok(Header {
            is_const,
            is_aligned: version == 1 || flags & IS_ALIGNED != 0,
            arc_type,
            has_tables: HAS_TABLES.map(|flag| flags & flag != 0),
            start: bytes.i64()?,
            state_count: bytes.i64()?,
            arc_count: bytes.i64()?,
        })
    }
}
