//! Graphviz's dot, as a file format and for pictures.

use crate::automaton::StateId;
use crate::control::Control;
use crate::error::Result;
use crate::format::Listing;
use crate::format::listing::put_line;
use crate::text::{self, Style};

/// Longer texts are cut in pictures: they could not be read, and would slow the layout down.
const LONGEST_SHOWN: usize = 200;

/// A dot string that shows `text` as it is: Graphviz reads backslashes and HTML entities.
fn quote(text: &str, style: Style) -> String {
    let shown = match text.char_indices().nth(LONGEST_SHOWN) {
        _ if style == Style::Text => text.to_owned(),
        Some((end, _)) => text::visible(&text[..end]) + "…",
        None => text::visible(text),
    };
    let mut out = String::from('"');
    for c in shown.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            _ if text::is_invisible(c) => out.push_str(&format!("&#{};", c as u32)),
            _ => out.push(c),
        }
    }
    out + "\""
}

fn attributes(list: impl IntoIterator<Item = Option<String>>) -> String {
    let list: Vec<String> = list.into_iter().flatten().collect();
    if list.is_empty() { String::new() } else { format!(" [{}]", list.join(", ")) }
}

/// `Style::Utf8` makes a picture, filled with one colour for each of the `classes` if given.
pub fn write(
    listing: &Listing,
    style: Style,
    classes: &[u32],
    control: &Control,
) -> Result<String> {
    let is_picture = style == Style::Utf8;
    let is_useless = |state: StateId| !listing.useful[state as usize];
    let decorate = |label: &str, ends: [StateId; 2]| {
        let grey = ends.into_iter().any(is_useless).then(|| "color = DimGray".to_owned());
        attributes([(!label.is_empty()).then(|| format!("label = {}", quote(label, style))), grey])
    };
    let mut out = String::from("digraph\n{\n");
    if is_picture {
        // An opaque background keeps black lines legible in a dark theme.
        out.push_str(
            "  bgcolor = white\n  pad = .1\n  nslimit = 4\n  node [fillcolor = cadetblue1]\n",
        );
    } else {
        put_line!(out, "  vcsn_context = {}", quote(&listing.context.sname(), style));
    }
    out.push_str("  rankdir = LR\n  edge [arrowhead = vee, arrowsize = .6]\n  {\n    node [shape = point, width = 0]\n");
    listing.initial.iter().for_each(|(state, _)| put_line!(out, "    I{state}"));
    listing.finals.iter().for_each(|(state, _)| put_line!(out, "    F{state}"));
    put_line!(
        out,
        "  }}\n  {{\n    node [shape = circle, style = {}, width = 0.5]",
        if is_picture { "\"filled,rounded\"" } else { "rounded" }
    );
    for state in 0..listing.state_count as StateId {
        control.tick(32)?;
        let name = (!listing.names.is_numbers()).then(|| {
            format!("label = {}, shape = box", quote(&listing.names.name(state, style), style))
        });
        // Steps of the golden ratio spread any number of hues evenly.
        let fill = match classes.get(state as usize) {
            Some(&class) => Some(format!(
                "fillcolor = \"{:.3} 0.45 1\"",
                (0.5 + f64::from(class) * 0.618_034).fract()
            )),
            None => (is_picture && is_useless(state)).then(|| "fillcolor = lightgray".to_owned()),
        };
        put_line!(
            out,
            "    {state}{}",
            attributes([name, is_useless(state).then(|| "color = DimGray".to_owned()), fill])
        );
    }
    out.push_str("  }\n");
    for &(state, weight) in &listing.initial {
        put_line!(
            out,
            "  I{state} -> {state}{}",
            decorate(&listing.prefix(weight, style), [state; 2])
        );
    }
    for (state, output, arrows) in listing.by_state() {
        if let Some(weight) = output {
            put_line!(
                out,
                "  {state} -> F{state}{}",
                decorate(&listing.prefix(weight, style), [state; 2])
            );
        }
        for (target, entry) in listing.entries(arrows, style, control)? {
            put_line!(out, "  {state} -> {target}{}", decorate(&entry, [state, target]));
        }
    }
    Ok(out + "}")
}
