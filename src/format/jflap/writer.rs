//! The files of JFLAP 7.

use super::range_in;
use crate::automaton::Names;
use crate::control::Control;
use crate::error::Result;
use crate::format::Listing;
use crate::format::entities::escaped;
use crate::format::listing::{Arrow, put_line};
use crate::label::{Label, Letter};
use crate::refuse;
use crate::text::Style;

/// There must be one initial state. Two tapes make a Mealy machine.
pub fn write(listing: &Listing, control: &Control) -> Result<String> {
    let tapes = listing.context.labelset.tapes.len();
    if tapes > 2 || (tapes == 2 && listing.finals.len() < listing.state_count) {
        refuse!(
            "the format jflap would lose tapes or final states: it holds one tape, or a Mealy machine, whose states are all final"
        );
    }
    let is_legal = |c: char| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..);
    listing.require_symbols("jflap", &|name| {
        name.chars().count() == 1 && name.chars().all(is_legal)
    })?;
    let mut out =
        String::from("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>\n");
    put_line!(out, "\t<type>{}</type>\n\t<automaton>", if tapes == 1 { "fa" } else { "mealy" });
    let columns = listing.state_count.isqrt() + 1;
    for (state, output, _) in listing.by_state() {
        control.tick(32)?;
        let name = match listing.names {
            Names::Given(_) => {
                escaped(&listing.names.name(state, Style::Text).replace(|c| !is_legal(c), "?"))
            }
            _ => format!("q{state}"),
        };
        let [x, y] =
            [state as usize % columns, state as usize / columns].map(|place| 80 + 140 * place);
        let initial = if listing.initial[0].0 == state { "<initial/>" } else { "" };
        let exit = if output.is_some() && tapes == 1 { "<final/>" } else { "" };
        put_line!(
            out,
            "\t\t<state id=\"{state}\" name=\"{name}\"><x>{x}.0</x><y>{y}.0</y>{initial}{exit}</state>"
        );
    }
    let labels = listing.labels.values();
    let elements = Vec::from_iter(labels.iter().map(|label| elements_of(label, tapes)));
    for Arrow { source, label, target, .. } in &listing.arrows {
        control.tick(32)?;
        let Some(elements) = &elements[*label as usize] else {
            refuse!(
                "the format jflap would lose a word that looks like a range: call letterize() first"
            );
        };
        put_line!(
            out,
            "\t\t<transition><from>{source}</from><to>{target}</to>{elements}</transition>"
        );
    }
    Ok(out + "\t</automaton>\n</structure>\n")
}

/// What a transition says of its label, unless JFLAP would take that for a range.
fn elements_of(label: &Label, tapes: usize) -> Option<String> {
    let word = |tape: usize| label.tape(tape).map(Letter::raw).collect::<String>();
    let input = word(0);
    let read = format!("<read>{}</read>", escaped(&input));
    if tapes == 2 {
        return Some(format!("{read}<transout>{}</transout>", escaped(&word(1))));
    }
    range_in(&Vec::from_iter(input.chars())).is_none().then_some(read)
}
