//! Grail's format for Boolean automata, written only.

use super::Listing;
use super::listing::put_line;
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;
use crate::refuse;
use crate::text::is_invisible;

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let letters = listing.spell_tapes("", Letter::raw);
    let mut out = String::new();
    for (state, _) in &listing.initial {
        put_line!(out, "(START) |- {state}");
    }
    for arrow in &listing.arrows {
        control.tick(16)?;
        let letter = &letters[arrow.label as usize][0];
        if letter.contains(|c| c == ' ' || is_invisible(c)) {
            refuse!("the format grail would lose the letter {letter:?}: it cannot write blanks");
        }
        put_line!(out, "{} {letter} {}", arrow.source, arrow.target);
    }
    for (state, _) in &listing.finals {
        put_line!(out, "{state} -| (FINAL)");
    }
    out.pop();
    Ok(out)
}
