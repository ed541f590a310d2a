//! efsm: OpenFst text and its symbol tables, as here-documents in a shell script that compiles
//! them. The script is parsed, never run.

use super::listing::put_line;
use super::requirements::takes_log_arcs;
use super::{Listing, ReadOptions, att};
use crate::control::Control;
use crate::error::Result;
use crate::label::Context;
use crate::text::Cursor;
use crate::weight::{Log, Semiring, Weightset};

/// What a script of ours says before its context, which OpenFst's texts cannot hold.
const CONTEXT: &str = "# context = ";

pub(super) fn read<'t>(
    text: Cursor<'t>,
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let mut tables = [None, None];
    let mut transitions = None;
    let mut options =
        ReadOptions { weightset: options.weightset.clone(), ..ReadOptions::default() };
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        if let Some(arc_type) = line.rest().strip_prefix("arc_type=") {
            let is_log = arc_type.trim_start_matches(['"', '\'']).starts_with("log");
            options.weightset = options.weightset.or_else(|| is_log.then(|| Weightset::new(Log)));
        } else if let Some(name) = line.rest().strip_prefix(CONTEXT) {
            options.context = Some(Context::read(line.on(name))?);
        }
        let Some((command, marker)) =
            line.rest().split_once("<<").filter(|_| line.rest().starts_with("cat"))
        else {
            continue;
        };
        let marker = marker.trim_matches(|c: char| c.is_whitespace() || "\\'\"".contains(c));
        let end = lines
            .find(|line| line.rest() == marker)
            .ok_or_else(|| line.error(format!("this section has no closing {marker}")))?;
        let section = Some(text.on(&text.rest()
            [line.position + line.rest().len() - text.position..end.position - text.position]));
        if command.contains("transitions.fsm") {
            transitions = section;
        } else if command.contains("osymbols") {
            tables[1] = section;
        } else if command.contains("symbols") {
            tables[0] = section;
        }
    }
    options.acceptor = Some(tables[1].is_none());
    att::read_with(
        transitions.ok_or_else(|| text.error("the section transitions.fsm is missing"))?,
        tables,
        &options,
        control,
    )
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let transitions = att::write_with(listing, "\\e", control)?;
    let is_acceptor = listing.context.labelset.tapes.len() == 1;
    let tables: &[&str] = if is_acceptor { &["symbols"] } else { &["isymbols", "osymbols"] };
    let mut out = String::from(
        "#! /bin/sh\n# Compiles this automaton with OpenFst; arguments go to fstcompile.\n\n",
    );
    put_line!(out, "{CONTEXT}{}\n", listing.context.sname());
    out.push_str("medir=$(mktemp -d) || exit 1\ntrap 'rm -rf \"$medir\"' EXIT\n\n");
    put_line!(
        out,
        "arc_type={}\n",
        if takes_log_arcs(&listing.context.weightset.facts()) { "log" } else { "standard" }
    );
    // A line of a section starts with a digit or holds a tab, so none can close it early.
    for (tape, name) in tables.iter().enumerate() {
        put_line!(
            out,
            "cat >\"$medir/{name}.txt\" <<\\EOFSM\n{}EOFSM\n",
            att::symbol_table(&listing.context.labelset.tapes[tape..=tape], "\\e")
        );
    }
    put_line!(out, "cat >\"$medir/transitions.fsm\" <<\\EOFSM\n{transitions}EOFSM\n");
    put_line!(
        out,
        "fstcompile --acceptor={is_acceptor} --arc_type=$arc_type --keep_isymbols --keep_osymbols \\"
    );
    put_line!(
        out,
        "  --isymbols=\"$medir/{}.txt\" --osymbols=\"$medir/{}.txt\" \"$medir/transitions.fsm\" \"$@\"",
        tables[0],
        tables[tables.len() - 1]
    );
    Ok(out)
}
