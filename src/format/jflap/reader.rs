//! The machines of JFLAP 7 and 8.

use smallvec::{SmallVec, smallvec};

use super::xml::{Document, Element};
use super::{expression, range_in};
use crate::automaton::{Names, StateId};
use crate::bail;
use crate::collections::Interner;
use crate::control::Control;
use crate::error::{Error, Result, excerpt};
use crate::format::Listing;
use crate::format::listing::{Arrow, ONE};
use crate::label::{Label, Letter};
use crate::text::Cursor;

/// The children of a state or of a transition that only say how it is drawn.
const LAYOUT: [&str; 5] = ["x", "y", "label", "controlx", "controly"];

pub fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let document = Document::parse(text, control)?;
    let root = document.root();
    let mut machine = root;
    // Version 8 wraps a machine in the panel and the graph that show it.
    while ["editor_panel", "transition_graph"].contains(&kind_of(machine)) {
        machine = machine.require("structure")?;
    }
    let listing = match kind_of(machine) {
        kind @ ("fa" | "mealy" | "moore") if machine.child("structure").is_none() => {
            of_version_7(machine, kind, control)?
        }
        "fsa" => of_version_8(machine, control)?,
        "re" => {
            let written = root.require("expression")?;
            return expression::read(written.text(), written.name(), control);
        }
        other => return Err(unsupported(other)),
    };
    if listing.initial.is_empty() && listing.state_count > 0 {
        bail!("no state is initial: in JFLAP, right-click on a state to make it so");
    }
    Ok(listing)
}

fn kind_of<'d>(structure: Element<'d, '_>) -> &'d str {
    structure.text_of("type").trim()
}

fn unsupported(kind: &str) -> Error {
    let name = match kind {
        "pda" => " (a pushdown automaton)",
        "turing" | "turingbb" => " (a Turing machine)",
        _ => "",
    };
    crate::invalid!(
        "JFLAP's type '{}'{name} is not supported: only fa, mealy, moore and re are, and fsa of version 8",
        excerpt(kind)
    )
}

fn characters(text: &str) -> Vec<Letter> {
    text.chars().map(Letter::Char).collect()
}

/// The ids of the states.
struct States<'d>(Interner<&'d str>);

impl<'d> States<'d> {
    /// Gives `listing` these `states`, with their names.
    fn declare<'t>(states: &[Element<'d, 't>], listing: &mut Listing<'t>) -> Result<Self> {
        let mut ids = Interner::default();
        let mut names = Vec::new();
        for (state, number) in states.iter().zip(0..) {
            let id = state.require("id")?.text().trim();
            if ids.intern(id) != number {
                return Err(state.name().error("another state has this id"));
            }
            names.push(
                state.child("name").map_or_else(|| format!("q{id}"), |name| name.text().to_owned()),
            );
        }
        listing.state_count = names.len();
        listing.names = Names::from_texts(names);
        Ok(States(ids))
    }

    /// The state that `reference` names: by its text, or in version 8 by its child `id`.
    fn find(&self, reference: Element<'d, '_>) -> Result<StateId> {
        let id = reference.child("id").unwrap_or(reference).text().trim();
        let name = reference.name();
        self.0.find(&id).ok_or_else(|| name.error(format!("'{}' names no state", name.rest())))
    }
}

/// Warns of the first child of the `parents` that is neither `known` nor layout.
fn account_for(parents: &[Element], known: &[&str], control: &Control) {
    let is_unused =
        |child: &Element| !known.contains(&child.tag()) && !LAYOUT.contains(&child.tag());
    if let Some(name) =
        parents.iter().flat_map(|parent| parent.children()).find(is_unused).map(Element::name)
    {
        control.warn(format!(
            "<{}> means nothing in this type of JFLAP file, and is not used",
            excerpt(name.rest())
        ));
    }
}

/// The words that a transition reads: its text, or each character of a range such as `[0-9]`.
fn inputs(text: &str, control: &Control) -> SmallVec<[Label; 1]> {
    if !text.contains('[') {
        return smallvec![text.chars().map(Letter::Char).collect()];
    }
    let label = Vec::from_iter(text.chars());
    match (&label[..], range_in(&label)) {
        (['[', _, '-', _, ']'], Some((first, last))) if first <= last => {
            return (first..=last).map(|c| Letter::Char(c).into()).collect();
        }
        (_, Some((first, last))) => control.warn(format!(
            "the label '{}' is read as a word, where JFLAP takes it for the range from {first:?} to {last:?}: \
             write one range, such as [a-z], on each transition",
            excerpt(text)
        )),
        _ => {}
    }
    smallvec![Label::from_iter(characters(text))]
}

fn of_version_7<'t>(root: Element<'_, 't>, kind: &str, control: &Control) -> Result<Listing<'t>> {
    let parents = Vec::from_iter([root].into_iter().chain(root.all("automaton")));
    let [states, transitions] = ["state", "transition"]
        .map(|name| Vec::from_iter(parents.iter().flat_map(|parent| parent.all(name))));
    account_for(&parents, &["type", "automaton", "state", "transition", "note"], control);
    let of_states = match kind {
        "fa" => "final",
        "moore" => "output",
        _ => "id",
    };
    account_for(&states, &["id", "name", "initial", of_states], control);
    // A Moore machine repeats the output of each target on its transitions.
    account_for(
        &transitions,
        &["from", "to", "read", if kind == "fa" { "read" } else { "transout" }],
        control,
    );

    let mut listing = Listing::open();
    let ids = States::declare(&states, &mut listing)?;
    for (state, number) in states.iter().zip(0..) {
        listing.initial.extend(state.child("initial").map(|_| (number, ONE)));
        if kind != "fa" || state.child("final").is_some() {
            listing.finals.push((number, ONE));
        }
    }
    let output_of = |state: StateId| characters(states[state as usize].text_of("output"));
    for transition in transitions {
        let source = ids.find(transition.require("from")?)?;
        let target = ids.find(transition.require("to")?)?;
        let input = transition.text_of("read");
        let labels = match kind {
            "fa" => inputs(input, control),
            "mealy" => smallvec![Label::from_tapes(vec![
                characters(input),
                characters(transition.text_of("transout")),
            ])],
            _ => smallvec![Label::from_tapes(vec![characters(input), output_of(target)])],
        };
        for label in labels {
            control.tick(label.len())?;
            let label = listing.labels.intern(label);
            listing.add(Arrow { source, label, weight: ONE, target }, control)?;
        }
    }
    if kind == "moore" && !listing.initial.is_empty() {
        listing.write_first(&output_of, control)?;
    }
    listing.infer_labelset(if kind == "fa" { 1 } else { 2 })?;
    Ok(listing)
}

fn of_version_8<'t>(machine: Element<'_, 't>, control: &Control) -> Result<Listing<'t>> {
    let parts = ["state_set", "start_state", "final_states", "input_alph", "transition_set"];
    if let Some(other) = machine.all("structure").find(|part| !parts.contains(&kind_of(*part))) {
        return Err(other
            .name()
            .error(format!("a finite automaton has no '{}'", excerpt(kind_of(other)))));
    }
    let [states, starts, finals, symbols, transitions] = parts.map(|kind| {
        let items = machine
            .all("structure")
            .filter(|part| kind_of(*part) == kind)
            .flat_map(Element::children);
        Vec::from_iter(items.filter(|item| item.tag() != "type"))
    });
    account_for(&transitions, &["from", "to", "input"], control);

    let mut listing = Listing::open();
    let ids = States::declare(&states, &mut listing)?;
    for (references, ends) in [(starts, &mut listing.initial), (finals, &mut listing.finals)] {
        for reference in references {
            ends.push((ids.find(reference)?, ONE));
        }
    }
    let symbols = Vec::from_iter(
        symbols.iter().map(|symbol| symbol.text()).filter(|symbol| !symbol.is_empty()),
    );
    let are_spaced = symbols.iter().any(|symbol| symbol.chars().count() > 1);
    for transition in transitions {
        let source = ids.find(transition.require("from")?)?;
        let target = ids.find(transition.require("to")?)?;
        let label = match transition.text_of("input") {
            input @ ("λ" | "ε") if !symbols.contains(&input) => Label::empty(),
            input if are_spaced => input.split_whitespace().map(Letter::symbol).collect(),
            input => Label::from_iter(characters(input)),
        };
        let label = listing.labels.intern(label);
        listing.add(Arrow { source, label, weight: ONE, target }, control)?;
    }
    listing.infer_labelset(1)?;
    for symbol in symbols {
        listing.context.labelset.tapes[0].admit(&Letter::symbol(symbol))?;
    }
    Ok(listing)
}
