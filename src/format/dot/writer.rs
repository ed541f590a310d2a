//! Graphviz's dot, as a file format and for pictures.

use crate::automaton::StateId;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::format::Listing;
use crate::format::listing::put_line;
use crate::text::{self, Style};
use crate::weight::{Numbers, Semiring};

/// Longer texts are cut in pictures: they could not be read, and would slow the layout down.
const LONGEST_SHOWN: usize = 200;

/// What a dot text shows, and in which style.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Files, which state their context.
    Text,
    /// Labels in Unicode.
    Utf8,
    /// Labels in LaTeX.
    Latex,
    /// Labels in LaTeX, for MathJax.
    MathJax,
    /// A picture, in which states show their names.
    Pretty,
    /// A picture with names only in tooltips.
    Simple,
    /// A picture in which states show their numbers.
    Tooltip,
    /// A picture in which states are points.
    Transitions,
}

impl Mode {
    /// The mode that users call `name`.
    pub fn from_name(name: &str) -> Result<Mode> {
        use Mode::{Latex, MathJax, Pretty, Simple, Text, Tooltip, Transitions, Utf8};
        let modes = [
            ("pretty", Pretty),
            ("simple", Simple),
            ("tooltip", Tooltip),
            ("transitions", Transitions),
            ("dot", Utf8),
            ("text", Text),
            ("utf8", Utf8),
            ("latex", Latex),
            ("mathjax", MathJax),
        ];
        choose("mode", name, &modes)
    }

    /// The style of its labels.
    pub fn style(self) -> Style {
        match self {
            Mode::Text => Style::Text,
            Mode::Latex | Mode::MathJax => Style::Latex,
            _ => Style::Utf8,
        }
    }

    fn is_picture(self) -> bool {
        !matches!(self, Mode::Text | Mode::Utf8 | Mode::Latex | Mode::MathJax)
    }
}

/// A dot string that shows `text` as it is: Graphviz reads backslashes and HTML entities.
pub fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            _ if text::is_invisible(c) => out.push_str(&format!("&#{};", c as u32)),
            _ => out.push(c),
        }
    }
    out + "\""
}

/// `text` with four significant digits to each double between weight brackets. Unless `all`
/// numbers are doubles, those are the ones with a point.
fn rounded(text: &str, all: bool) -> String {
    let mut out = String::new();
    let mut cursor = text::Cursor::new(text);
    let mut depth = 0;
    while let Some(next) = cursor.peek() {
        let start = cursor.rest();
        let mantissa = cursor.take_while(|c| depth > 0 && (c.is_ascii_digit() || c == '.'));
        if mantissa.is_empty() {
            depth += i32::from(next == '⟨') - i32::from(next == '⟩');
            out.extend(cursor.bump());
            continue;
        }
        if cursor.eat("e-") || cursor.eat("e") {
            cursor.take_while(|c| c.is_ascii_digit());
        }
        let written = &start[..start.len() - cursor.rest().len()];
        let value = written.parse::<f64>().ok().filter(|_| all || mantissa.contains('.'));
        match value.and_then(|value| format!("{value:.3e}").parse::<f64>().ok()) {
            Some(short) if short >= 1e4 && Some(short) != value => {
                out.push_str(&format!("{short:e}"))
            }
            Some(short) => out.push_str(&crate::number::Float::new(short).to_string()),
            None => out.push_str(written),
        }
    }
    out
}

fn attributes(list: impl IntoIterator<Item = Option<String>>) -> String {
    let list: Vec<String> = list.into_iter().flatten().collect();
    if list.is_empty() { String::new() } else { format!(" [{}]", list.join(", ")) }
}

pub fn write(listing: &Listing, mode: Mode, control: &Control) -> Result<String> {
    let style = mode.style();
    let is_picture = mode.is_picture();
    let ws = &listing.context.weightset;
    let has_doubles = matches!(ws.facts().numbers, Numbers::Doubles | Numbers::ComplexDoubles);
    // Graphviz reads the escapes of a tooltip twice.
    let tooltip = |key: &str, text: &str| {
        format!(
            "{key} = {}",
            quote(&text::visible(text).replace('\\', "\\\\").replace('&', "&amp;"))
        )
    };
    let label = |text: &str, key: &str| {
        let short = if is_picture && (has_doubles || ws.is_compound()) {
            rounded(text, has_doubles)
        } else {
            text.to_owned()
        };
        let shown = match (mode, short.char_indices().nth(LONGEST_SHOWN)) {
            (Mode::MathJax, _) => format!("${short}$"),
            _ if !is_picture => short.clone(),
            (_, Some((end, _))) => text::visible(&short[..end]) + "…",
            (_, None) => text::visible(&short),
        };
        // A tooltip writes weights as they are typed.
        let typed = || text.replace('⟨', "<").replace('⟩', ">");
        let full = (short != text).then(|| format!(", {}", tooltip(key, &typed())));
        format!("label = {}{}", quote(&shown), full.unwrap_or_default())
    };
    let is_useless = |state: StateId| !listing.useful[state as usize];
    let decorate = |text: &str, ends: &[StateId]| {
        let grey = ends.iter().copied().any(is_useless).then(|| "color = DimGray".to_owned());
        attributes([(!text.is_empty()).then(|| label(text, "labeltooltip")), grey])
    };
    let mut out = String::from("digraph\n{\n");
    if is_picture {
        // An opaque background keeps black lines legible in a dark theme.
        out.push_str(
            "  bgcolor = white\n  pad = .1\n  nslimit = 4\n  node [fillcolor = cadetblue1]\n",
        );
    } else {
        put_line!(out, "  vcsn_context = {}", quote(&listing.context.sname()));
    }
    out.push_str("  rankdir = LR\n");
    out.push_str(if mode == Mode::Latex {
        "  edge [texmode = math, lblstyle = auto]\n"
    } else {
        "  edge [arrowhead = vee, arrowsize = .6]\n"
    });
    out.push_str("  {\n    node [shape = point, width = 0]\n");
    for _ in &listing.bypass {
        out.push_str("    Ipost\n    Fpre\n");
    }
    for (state, _) in &listing.initial {
        put_line!(out, "    I{state}");
    }
    for (state, _) in &listing.finals {
        put_line!(out, "    F{state}");
    }
    let look = match mode {
        Mode::Transitions => "shape = point, width = 0.1",
        Mode::Latex => "texmode = math, style = state",
        _ if is_picture => "shape = circle, style = \"filled,rounded\", width = 0.5",
        _ => "shape = circle, style = rounded, width = 0.5",
    };
    put_line!(out, "  }}\n  {{\n    node [{look}]");
    for state in 0..listing.state_count as StateId {
        control.tick(32)?;
        let name = || {
            listing.names.name(state, if mode == Mode::Text { Style::Text } else { Style::Utf8 })
        };
        let name = match mode {
            Mode::Simple | Mode::Transitions => {
                Some(format!("label = \"\", {}", tooltip("tooltip", &name())))
            }
            _ if listing.names.is_numbers() => None,
            Mode::Tooltip => Some(tooltip("tooltip", &name())),
            Mode::Latex | Mode::MathJax => {
                Some(format!("{}, shape = box", label(&text::latex(&name()), "tooltip")))
            }
            _ => Some(format!("{}, shape = box", label(&name(), "tooltip"))),
        };
        let is_lazy = listing.are_lazy.get(state as usize) == Some(&true);
        let dashes = is_lazy.then(|| {
            format!("style = {}", if is_picture { "\"filled,rounded,dashed\"" } else { "dashed" })
        });
        let fill = (is_picture && is_useless(state)).then(|| "fillcolor = lightgray".to_owned());
        put_line!(
            out,
            "    {state}{}",
            attributes([
                name,
                dashes,
                is_useless(state).then(|| "color = DimGray".to_owned()),
                fill
            ])
        );
    }
    out.push_str("  }\n");
    for &weight in &listing.bypass {
        put_line!(out, "  Ipost -> Fpre{}", decorate(&listing.prefix(weight, style), &[]));
    }
    for &(state, weight) in &listing.initial {
        put_line!(
            out,
            "  I{state} -> {state}{}",
            decorate(&listing.prefix(weight, style), &[state])
        );
    }
    for (state, output, arrows) in listing.by_state() {
        if let Some(weight) = output {
            put_line!(
                out,
                "  {state} -> F{state}{}",
                decorate(&listing.prefix(weight, style), &[state])
            );
        }
        for (target, entry) in listing.entries(arrows, style, control)? {
            put_line!(out, "  {state} -> {target}{}", decorate(&entry, &[state, target]));
        }
    }
    Ok(out + "}")
}
