//! Mata's format: `@NFA-explicit` or `@NFA-bits`, lines of `%Key values`, and transitions
//! `source symbol target`, where the symbol of the second kind is a formula on bits.

mod formula;
mod reader;
mod tokens;

pub(super) use reader::read;

use super::Listing;
use super::listing::put_line;
use crate::control::Control;
use crate::error::Result;

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    listing.require_symbols("mata", &|name| tokens::spelled(name).is_some())?;
    let letters =
        listing.spell_tapes("", |symbol| tokens::spelled(&symbol.raw()).unwrap_or_default());
    let mut out = String::from("@NFA-explicit\n%Alphabet-auto\n");
    for (key, ends) in [("%Initial", &listing.initial), ("%Final", &listing.finals)] {
        if !ends.is_empty() {
            put_line!(
                out,
                "{key}{}",
                ends.iter().map(|end| format!(" q{}", end.0)).collect::<String>()
            );
        }
    }
    for arrow in &listing.arrows {
        control.tick(16)?;
        put_line!(out, "q{} {} q{}", arrow.source, letters[arrow.label as usize][0], arrow.target);
    }
    Ok(out)
}
