//! The labels that a user asks a file to be written with.

use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::format::att::symbols::{Codes, Conventions, Table};
use crate::label::{Alphabet, Letter, Provenance};
use crate::refuse;
use crate::text::{Cursor, Style};

/// `automaton`, numbered on each tape by one of `symbols`: the text of a table, `utf8` or `byte`. Also
/// whether the file needs no table.
pub fn with_tables(
    automaton: &Automaton,
    symbols: &[Option<String>; 2],
    control: &Control,
) -> Result<(Automaton, bool)> {
    let mut labelset = automaton.labelset().clone();
    let mut are_codes = true;
    for (index, tape) in labelset.tapes.iter_mut().enumerate().take(2) {
        let Some(text) = symbols[index].as_ref().or(symbols[0].as_ref()) else {
            are_codes = false;
            continue;
        };
        let table = Table::read(Cursor::new(text))?;
        let (letters, provenance) =
            table.declarations(Conventions { has_escapes: true, ..Conventions::BINARY });
        let listed = Alphabet::closed(letters);
        are_codes &= table.codes.is_some();
        if table.codes == Some(Codes::Bytes) {
            tape.alphabet = tape.union(&listed);
        }
        let has_number = |letter: &Letter| match (table.codes, letter) {
            (Some(Codes::Unicode), Letter::Byte(_)) => false,
            (Some(Codes::Bytes), Letter::Name(name)) => name.starts_with('['),
            (Some(Codes::Bytes), Letter::Other | Letter::Unknown) => true,
            (Some(_), _) => letter.code().is_some(),
            (None, _) => listed.contains(letter),
        };
        let mut used =
            automaton.arcs().iter().flat_map(|arc| automaton.label(arc.label).tape(index));
        if let Some(letter) = used.find(|letter| !has_number(letter)) {
            refuse!(
                "these symbols give no label to the letter '{}'",
                excerpt(&letter.print(Style::Utf8))
            );
        }
        if table.codes.is_none() {
            tape.take_letters_of(&listed);
        }
        let Provenance { spacing, has_double_weights, .. } = tape.provenance;
        tape.provenance = Provenance {
            table: provenance.table,
            spacing,
            has_double_weights,
            ..Provenance::default()
        };
    }
    let mut fitted = automaton.fitted_to(&labelset, control)?;
    let mut kinds = fitted.labelset().clone();
    for (tape, numbered) in kinds.tapes.iter_mut().zip(labelset.tapes) {
        tape.alphabet = numbered.alphabet;
    }
    fitted = fitted.with_labelset(kinds);
    Ok((fitted, are_codes))
}
