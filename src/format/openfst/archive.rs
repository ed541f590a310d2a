//! Archives (`.far`): transducers under keys. An `sttable` ends with the places of its entries, and
//! an `stlist` with an empty key. A single transducer is an archive too.

use super::bytes::Bytes;
use super::header::Header;
use super::reader::read_at;
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::format::{Listing, ReadOptions};

const TABLE_ARCHIVE: i32 = 2_125_656_924;
const LIST_ARCHIVE: i32 = 5_656_924;
/// An error lists no more keys.
const MOST_KEYS_SHOWN: usize = 100;

/// Each key, with where its transducer starts.
fn entries<'b>(
    mut bytes: Bytes<'b>,
    is_table: bool,
    control: &Control,
) -> Result<Vec<(&'b str, Bytes<'b>)>> {
    let mut entries = Vec::new();
    if is_table {
        let end = bytes.all.len().saturating_sub(8).max(bytes.position);
        let count = bytes.room_for(Bytes { position: end, ..bytes }.i64()?, 16, "transducers")?;
        let mut places = Bytes { position: end - 8 * count, ..bytes };
        for _ in 0..count {
            control.tick(4)?;
            let place = usize::try_from(places.i64()?).ok().filter(|&place| place < end);
            bytes.position =
                place.ok_or_else(|| places.error("an entry of the archive lies outside it"))?;
            entries.push((bytes.text()?, bytes));
        }
        return Ok(entries);
    }
    loop {
        let key = bytes.text()?;
        if key.is_empty() {
            return Ok(entries);
        }
        entries.push((key, bytes));
        // Only reading a transducer tells where it ends.
        bytes.position = read_at(bytes, &ReadOptions::default(), control)?.1;
    }
}

/// Whether the header at `bytes` announces one.
fn has_input_table(mut bytes: Bytes) -> bool {
    Header::read(&mut bytes).is_ok_and(|header| header.has_tables[0])
}

/// The transducer of a file, or the one that `options` pick in an archive.
pub fn read(all: &[u8], options: &ReadOptions, control: &Control) -> Result<Listing<'static>> {
    let mut start = Bytes { all, position: 0 };
    let mut bytes = start;
    let magic = bytes.i32().unwrap_or(0);
    if magic == TABLE_ARCHIVE || magic == LIST_ARCHIVE {
        if bytes.i32()? != 1 {
            return Err(bytes.error("this version of archives is not known"));
        }
        let entries = entries(bytes, magic == TABLE_ARCHIVE, control)?;
        let chosen = match (&options.key, options.index, &entries[..]) {
            (Some(key), ..) => entries.iter().find(|entry| entry.0 == key),
            (_, Some(index), _) => entries.get(index),
            (.., [only]) => Some(only),
            _ => None,
        };
        let Some(entry) = chosen else {
            let keys =
                entries.iter().take(MOST_KEYS_SHOWN).map(|entry| format!("'{}'", excerpt(entry.0)));
            let keys = Vec::from_iter(
                keys.chain((entries.len() > MOST_KEYS_SHOWN).then(|| "...".to_owned())),
            );
            bail!(
                "the archive holds {} transducers: choose one with index=, among the keys {}",
                entries.len(),
                keys.join(", ")
            );
        };
        start = entry.1;
        if options.symbols[0].is_none() && has_input_table(entries[0].1) && !has_input_table(start)
        {
            control.warn(
                "this entry has no symbol table, so its letters are numbers. The first has one, which serves all if \
                 farcompilestrings made the archive: pass format('symbols') of that entry as symbols="
                    .to_owned(),
            );
        }
    } else {
        options.pick(&[()], "")?;
    }
    Ok(read_at(start, options, control)?.0)
}
