//! The property that every target checks: parsing does not panic, and what parses survives
//! printing and parsing again.

use vcsn::algorithms::construct::standard;
use vcsn::algorithms::words::shortest;
use vcsn::automaton::Automaton;
use vcsn::control::Control;
use vcsn::error::ErrorKind;
use vcsn::expression::{self, Algebra, Identities, Shape};
use vcsn::format::{self, ReadOptions};
use vcsn::label::{Context, Polynomial};
use vcsn::limits::{LIMITS, Limits};
use vcsn::text::Style;
use vcsn::weight::{Semiring, Weightset};

/// Low limits keep each run short; reading back gets the default ones.
fn tight() -> Control {
    Control::new(Limits([2000; LIMITS.len()]), 1, None)
}

pub fn context(text: &str) {
    if let Ok(context) = Context::parse(text) {
        assert_eq!(Context::parse(&context.sname()), Ok(context));
    }
}

/// The first line is the context, and the rest is the text.
fn in_context(text: &str) -> Option<(Context, &str)> {
    let (name, rest) = text.split_once('\n')?;
    Some((Context::parse(name).ok()?, rest))
}

pub fn polynomial(text: &str) {
    let Some((Context { mut labelset, weightset }, text)) = in_context(text) else { return };
    let ws = &weightset;
    let Ok(sum) = Polynomial::parse(ws, &mut labelset, text, &tight()) else { return };
    if sum.0.values().all(|weight| ws.check(weight, &Limits::default()).is_ok()) {
        let context = Context { labelset: labelset.clone(), weightset: ws.clone() };
        let printed = sum.print_words(&context, Style::Text, &Control::default()).unwrap();
        assert_eq!(
            Polynomial::parse(ws, &mut labelset, &printed, &Control::default()),
            Ok(sum),
            "{printed}"
        );
    }
}

pub fn expression(text: &str) {
    let Some((context, text)) = in_context(text) else { return };
    let levels = [
        Identities::None,
        Identities::Trivial,
        Identities::Associative,
        Identities::Linear,
        Identities::Distributive,
    ];
    expression_over(&context.weightset, &context, text, levels[text.len() % levels.len()]);
}

fn expression_over(ws: &Weightset, context: &Context, text: &str, identities: Identities) {
    let control = tight();
    let loose = Control::default();
    let mut labelset = context.labelset.clone();
    let algebra = Algebra { ws, identities, control: &control };
    let Ok(first) = algebra.parse(text, &mut labelset) else { return };
    // A named expression prints as its name alone.
    if first.nodes().any(|node| matches!(node.shape(), Shape::Named(..))) {
        return;
    }
    let printed = expression::print(&first, ws, &labelset, Style::Text, &loose).unwrap();
    let second = match (Algebra { control: &loose, ..algebra }).parse(&printed, &mut labelset) {
        // A weight between two factors may be read with the other one, and meet another weight.
        Err(error) if error.kind() == ErrorKind::Overflow => return,
        other => other.expect(&printed),
    };
    let series = |e| {
        standard(&algebra, e, &labelset).and_then(|automaton| shortest(&automaton, 8, 4, &control))
    };
    let is_exact = ws.is_boolean() || ws.facts().is_exact_ring();
    if is_exact
        && first.size() < 40
        && let (Ok(before), Ok(after)) = (series(&first), series(&second))
    {
        assert_eq!(before, after, "{printed}");
    }
}

fn read_back(written: &str, format: &str) -> Automaton {
    format::read(written, format, &ReadOptions::default(), &Control::default()).expect(written)
}

fn survives_lossless_formats(automaton: &Automaton) {
    for lossless in ["daut", "dot", "json"] {
        let written = format::write(automaton, lossless, &Control::default()).unwrap();
        assert_eq!(&read_back(&written, lossless), automaton, "{written}");
    }
}

pub fn automaton(text: &str, format: &str) {
    let options = ReadOptions::default();
    if text.len().is_multiple_of(8) {
        let _ = format::read(text, "auto", &options, &tight());
    }
    let Ok(first) = format::read(text, format, &options, &tight()) else { return };
    survives_lossless_formats(&first);
    // The other formats may renumber states and infer the weightset, but keep the transitions,
    // unless they have to merge initial states.
    if let Ok(written) = format::write(&first, format, &tight()) {
        let is_whole = read_back(&written, format).arcs().len() >= first.arcs().len();
        assert!(is_whole || first.initial().len() > 1, "{written}");
    }
}

pub fn openfst(bytes: &[u8]) {
    let options = ReadOptions::default();
    let loose = Control::default();
    let Ok(first) = format::read_bytes(bytes, &options, &tight()) else { return };
    survives_lossless_formats(&first);
    if let Ok(written) = format::write_bytes(&first, "", &[None, None], &loose) {
        let again = format::read_bytes(&written, &options, &loose).unwrap();
        assert!(again.arcs().len() >= first.arcs().len());
    }
}
