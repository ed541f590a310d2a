//! A LaTeX document that draws the automaton with TikZ, written only.

use super::Listing;
use super::listing::put_line;
use crate::control::Control;
use crate::error::Result;
use crate::text::{self, Style};

const PREAMBLE: &str = r"\documentclass[tikz]{standalone}
\usepackage[T1]{fontenc}
\usepackage{amsmath, amssymb}
\usetikzlibrary{automata, arrows.meta}
\begin{document}
\begin{tikzpicture}[->, >=Stealth, auto, shorten >=1pt, initial text=, accepting/.style=accepting by arrow, accepting text=, accepting where=below]
";

/// The small Greek letters in the order of Unicode.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho \
                     varsigma sigma tau upsilon varphi chi psi omega";

/// `formula` in what pdfLaTeX can typeset. A character that it has no font for shows its number.
fn typeset(formula: &str) -> String {
    let spell = |c: char| match c {
        _ if c.is_ascii() => c.to_string(),
        'À'..='ž' if !"×÷ĦħĸĿŀŉŦŧ".contains(c) => format!("\\textit{{{c}}}"),
        'α'..='ω' => {
            format!("{{\\{}}}", GREEK.split(' ').nth(c as usize - 'α' as usize).unwrap_or(""))
        }
        '∅' => "{\\emptyset}".to_owned(),
        _ => format!("\\texttt{{U+{:04X}}}", c as u32),
    };
    formula.chars().map(spell).collect()
}

/// `places` are in centimetres; states that have none stand on a grid.
pub(super) fn write(listing: &Listing, places: &[[f64; 2]], control: &Control) -> Result<String> {
    let width = listing.state_count.isqrt().max(1) as u32;
    let place = |state: u32| {
        places
            .get(state as usize)
            .copied()
            .unwrap_or([3.0 * f64::from(state % width), -3.0 * f64::from(state / width)])
    };
    let linked = rustc_hash::FxHashSet::from_iter(
        listing.arrows.iter().map(|arrow| (arrow.source, arrow.target)),
    );
    let end =
        |kind: &str, weight: Option<u32>| match weight.map(|id| listing.prefix(id, Style::Latex)) {
            None => String::new(),
            Some(text) if text.is_empty() => format!(", {kind}"),
            Some(text) => format!(", {kind}, {kind} text={{${text}$}}"),
        };
    let mut out = PREAMBLE.to_owned();
    let mut paths = String::new();
    let mut initial = listing.initial.iter().peekable();
    for (state, output, arrows) in listing.by_state() {
        let entry = end("initial", initial.next_if(|entry| entry.0 == state).map(|entry| entry.1));
        let name = text::latex(&listing.names.name(state, Style::Text));
        put_line!(
            out,
            "  \\node[state{entry}{}] ({state}) at ({:.2}, {:.2}) {{${name}$}};",
            end("accepting", output),
            place(state)[0],
            place(state)[1]
        );
        for (target, label) in listing.entries(arrows, Style::Latex, control)? {
            let [x, y] = place(state);
            let [to_x, to_y] = place(target);
            // A long straight arrow would run through the states between its ends.
            let is_bent = linked.contains(&(target, state)) || (to_x - x).hypot(to_y - y) > 4.5;
            let route = if target == state {
                "loop above"
            } else if is_bent {
                "bend left=20"
            } else {
                ""
            };
            put_line!(paths, "  \\path ({state}) edge[{route}] node {{${label}$}} ({target});");
        }
    }
    Ok(typeset(&(out + &paths)) + "\\end{tikzpicture}\n\\end{document}\n")
}
