//! The fields of OpenFst's files, which are all little-endian, and the marks in them.

use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::att::symbols::Table;
use crate::invalid;

pub const MAGIC: i32 = 2_125_659_606;
pub const TABLE_MAGIC: i32 = 2_125_658_996;
/// Flags of the header.
pub const HAS_TABLES: [i32; 2] = [1, 2];
/// The name of a table that we made is this, then the context.
pub const OUR_TABLE: &str = "vcsn-rs: ";
/// That of one that we were given is this, then the context without its letters.
pub const GIVEN_TABLE: &str = "vcsn-rs, as given: ";

#[derive(Clone, Copy)]
pub struct Bytes<'b> {
    pub all: &'b [u8],
    pub position: usize,
}

impl<'b> Bytes<'b> {
    #[cold]
    pub fn error(&self, why: impl std::fmt::Display) -> Error {
        invalid!("byte {} of the OpenFst file: {why}", self.position)
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> Result<&'b [u8]> {
        let taken = self.all[self.position..].get(..length);
        let taken = taken.ok_or_else(|| self.error("the file is cut short"))?;
        self.position += length;
        Ok(taken)
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    #[inline]
    pub fn i32(&mut self) -> Result<i32> {
        self.array().map(i32::from_le_bytes)
    }

    #[inline]
    pub fn i64(&mut self) -> Result<i64> {
        self.array().map(i64::from_le_bytes)
    }

    /// `count`, if what is left of the file has room for that many items of `size` bytes.
    #[inline]
    pub fn room_for(&self, count: i64, size: usize, what: &str) -> Result<usize> {
        let left = self.all.len() - self.position;
        usize::try_from(count).ok().filter(|count| count.saturating_mul(size) <= left).ok_or_else(
            || {
                let most = left / size;
                self.error(format!(
                    "the file claims {count} {what}, and has room for {most} at most"
                ))
            },
        )
    }

    pub fn text(&mut self) -> Result<&'b str> {
        let length = self.i32()?;
        let bytes = self.take(self.room_for(length.into(), 1, "characters")?)?;
        std::str::from_utf8(bytes).map_err(|_| self.error("a name is not valid UTF-8"))
    }

    pub fn table(&mut self, control: &Control) -> Result<(&'b str, Table<'b>)> {
        if self.i32()? != TABLE_MAGIC {
            return Err(self.error("expected a symbol table"));
        }
        let name = self.text()?;
        let _next_key = self.i64()?;
        let count = self.i64()?;
        let mut table = Table::default();
        for _ in 0..self.room_for(count, 12, "symbols")? {
            control.tick(16)?;
            table.insert(self.text()?, self.i64()?);
        }
        Ok((name, table))
    }

    pub fn align(&mut self) -> Result<()> {
        self.take(self.position.next_multiple_of(16) - self.position).map(drop)
    }
}
