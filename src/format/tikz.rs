//! A LaTeX document that draws the automaton with TikZ, written only. States stand in a row, to
//! be moved by hand.

use super::Listing;
use super::listing::put_line;
use crate::control::Control;
use crate::error::Result;
use crate::text::{self, Style};

const PREAMBLE: &str = r"\documentclass[tikz]{standalone}
\usepackage{amssymb}
\usetikzlibrary{automata, arrows.meta}
\begin{document}
\begin{tikzpicture}[->, >=Stealth, auto, shorten >=1pt, initial text=, accepting/.style=accepting by arrow, accepting text=, accepting where=below]
";

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let end =
        |kind: &str, weight: Option<u32>| match weight.map(|id| listing.prefix(id, Style::Latex)) {
            None => String::new(),
            Some(text) if text.is_empty() => format!(", {kind}"),
            Some(text) => format!(", {kind}, {kind} text={{${text}$}}"),
        };
    let (mut out, mut paths) = (PREAMBLE.to_owned(), String::new());
    let mut initial = listing.initial.iter().peekable();
    for (state, output, arrows) in listing.by_state() {
        let entry = end("initial", initial.next_if(|entry| entry.0 == state).map(|entry| entry.1));
        let name = text::latex(&listing.names.name(state, Style::Text));
        put_line!(
            out,
            "  \\node[state{entry}{}] ({state}) at ({}, 0) {{${name}$}};",
            end("accepting", output),
            3 * u64::from(state)
        );
        for (target, label) in listing.entries(arrows, Style::Latex, control)? {
            let route = if target == state { "loop above" } else { "bend left" };
            put_line!(paths, "  \\path ({state}) edge[{route}] node {{${label}$}} ({target});");
        }
    }
    Ok(out + &paths + "\\end{tikzpicture}\n\\end{document}\n")
}
