//! The files of JFLAP 7.

use super::range_in;
use crate::automaton::{Names, StateId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::format::Listing;
use crate::format::entities::escaped;
use crate::format::listing::{Arrow, put_line};
use crate::label::{Label, Letter};
use crate::refuse;
use crate::text::Style;

fn is_legal(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// There must be one initial state. Two tapes make a Mealy or a Moore machine.
pub fn write(listing: &Listing, control: &Control) -> Result<String> {
    let tapes = listing.context.labelset.tapes.len();
    let opening = if tapes == 2 { opening_of_moore_machine(listing) } else { None };
    let kind = match tapes {
        1 => "fa",
        2 if listing.finals.len() == listing.state_count => "mealy",
        2 if opening.is_some() => "moore",
        _ => refuse!(
            "the format jflap would lose tapes or final states: it holds one tape, or a Mealy machine, whose states are \
             all final, or a Moore machine, which writes once before that"
        ),
    };
    listing.require_symbols("jflap", &|name| {
        name.chars().count() == 1 && name.chars().all(is_legal)
    })?;
    let mut out =
        String::from("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<structure>\n");
    put_line!(out, "\t<type>{kind}</type>\n\t<automaton>");
    match opening {
        Some(opening) => put_moore_machine(&mut out, listing, opening, control)?,
        None => put_automaton(&mut out, listing, control)?,
    }
    Ok(out + "\t</automaton>\n</structure>\n")
}

/// Writes the element `id`, which stands for `state` and has those `marks`, at its place on a grid.
fn put_state(out: &mut String, listing: &Listing, id: u32, state: StateId, marks: [&str; 2]) {
    let name = match listing.names {
        Names::Given(_) => {
            escaped(&listing.names.name(state, Style::Text).replace(|c| !is_legal(c), "?"))
        }
        _ => format!("q{id}"),
    };
    let columns = listing.state_count.isqrt() + 1;
    let [x, y] = [id as usize % columns, id as usize / columns].map(|place| 80 + 140 * place);
    let [initial, exit] = marks;
    put_line!(
        *out,
        "\t\t<state id=\"{id}\" name=\"{name}\"><x>{x}.0</x><y>{y}.0</y>{initial}{exit}</state>"
    );
}

fn put_transition(out: &mut String, source: u32, target: u32, elements: &str) {
    put_line!(
        *out,
        "\t\t<transition><from>{source}</from><to>{target}</to>{elements}</transition>"
    );
}

/// Writes an automaton of one tape, or a Mealy machine.
fn put_automaton(out: &mut String, listing: &Listing, control: &Control) -> Result<()> {
    let tapes = listing.context.labelset.tapes.len();
    for (state, output, _) in listing.by_state() {
        control.tick(32)?;
        let initial = if listing.initial[0].0 == state { "<initial/>" } else { "" };
        let exit = if output.is_some() && tapes == 1 { "<final/>" } else { "" };
        put_state(out, listing, state, state, [initial, exit]);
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
        put_transition(out, *source, *target, elements);
    }
    Ok(())
}

/// The one transition at the initial state, if it reads nothing, and every other state is final.
fn opening_of_moore_machine<'l>(listing: &'l Listing) -> Option<&'l Arrow> {
    let start = listing.initial[0].0;
    let is_start_final = listing.finals.iter().any(|(state, _)| *state == start);
    if is_start_final || listing.finals.len() + 1 != listing.state_count {
        return None;
    }
    let mut at_start =
        listing.arrows.iter().filter(|arrow| arrow.source == start || arrow.target == start);
    let opening = at_start.next()?;
    let reads_nothing = listing.labels.values()[opening.label as usize].tape(0).next().is_none();
    (reads_nothing && opening.target != start && at_start.next().is_none()).then_some(opening)
}

/// Writes each state once for each output that enters it, since in a Moore machine it is the states that write.
fn put_moore_machine(
    out: &mut String,
    listing: &Listing,
    opening: &Arrow,
    control: &Control,
) -> Result<()> {
    let label_of = |arrow: &Arrow| &listing.labels.values()[arrow.label as usize];
    let entered_by = |arrow: &Arrow| (arrow.target, word_on(label_of(arrow), 1));
    let mut copies = Interner::default();
    let initial = copies.intern(entered_by(opening));
    let targets =
        Vec::from_iter(listing.arrows.iter().map(|arrow| copies.intern(entered_by(arrow))));
    for (id, (state, output)) in (0..).zip(copies.values()) {
        control.tick(32)?;
        let initial = if id == initial { "<initial/>" } else { "" };
        let output = format!("<output>{}</output>", escaped(output));
        put_state(out, listing, id, *state, [initial, &output]);
    }
    for (id, (state, _)) in (0..).zip(copies.values()) {
        let first = listing.arrows.partition_point(|arrow| arrow.source < *state);
        let leaving = listing.arrows[first..].iter().take_while(|arrow| arrow.source == *state);
        for (arrow, &target) in leaving.zip(&targets[first..]) {
            control.tick(32)?;
            put_transition(out, id, target, &reaction(label_of(arrow)));
        }
    }
    Ok(())
}

fn word_on(label: &Label, tape: usize) -> String {
    label.tape(tape).map(Letter::raw).collect()
}

/// What a transition of a machine with outputs says of its label.
fn reaction(label: &Label) -> String {
    let [input, output] = [0, 1].map(|tape| escaped(&word_on(label, tape)));
    format!("<read>{input}</read><transout>{output}</transout>")
}

/// What a transition says of its label, unless JFLAP would take that for a range.
fn elements_of(label: &Label, tapes: usize) -> Option<String> {
    if tapes == 2 {
        return Some(reaction(label));
    }
    let input = word_on(label, 0);
    let is_range = range_in(&Vec::from_iter(input.chars())).is_some();
    (!is_range).then(|| format!("<read>{}</read>", escaped(&input)))
}
