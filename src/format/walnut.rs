//! Walnut's automata: a header with one numeration system or alphabet for each tape, then each
//! state with its output, followed by `digits -> target` lines. The first state is initial. In a
//! transducer, states have no output, and lines end with `/ output`, which becomes one more tape.

use std::collections::BTreeSet;

use super::listing::{Arrow, ONE, put_line};
use super::states::{Order, StateTable};
use super::{Listing, ReadOptions};
use crate::algorithms::graph::coaccessible_states;
use crate::automaton::Automaton;
use crate::collections::{Interner, Lists};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Alphabet, Kind, Labelset, Letter, Numeration, Tape};
use crate::limits::Limit;
use crate::text::{Cursor, is_comment};
use crate::{bail, refuse};

fn digit(value: i64) -> Letter {
    Letter::symbol(&value.to_string())
}

fn read_digit(field: Cursor) -> Result<Letter> {
    field.rest().parse().map(digit).map_err(|_| field.expected("a digit, which is an integer"))
}

/// The alphabet of a system that Walnut does not define stays open, to take the digits in use.
fn read_tape(header: &mut Cursor, digits: Option<&[i64]>, control: &Control) -> Result<Tape> {
    if header.eat("{") {
        let list = header.take_while(|c| c != '}');
        header.expect("}")?;
        let digits = list.split(',').map(|item| read_digit(header.on(item.trim())));
        return Ok(Tape::new(Kind::Letters, Alphabet::closed(digits.collect::<Result<Vec<_>>>()?)));
    }
    let start = *header;
    let name = header.identifier();
    if name.is_empty() {
        return Err(
            start.expected("a numeration system such as msd_2, or an alphabet such as {0, 1}")
        );
    }
    // The order and the base 2 go without saying.
    let (order, system) = match name.split_at_checked(3) {
        Some((order @ ("msd" | "lsd"), "")) => (order, "2"),
        Some((order @ ("msd" | "lsd"), system)) => {
            (order, system.strip_prefix('_').unwrap_or(system))
        }
        _ => ("msd", name),
    };
    let base = match system {
        "fib" | "neg_fib" | "trib" | "nara" | "pisot4" => Some(2),
        "pell" | "kim" => Some(3),
        "ns" | "tib" => Some(4),
        base => base.trim_start_matches("neg_").parse::<u32>().ok().filter(|&base| base > 0),
    };
    control
        .check(Limit::ExpressionSize, 100 * base.unwrap_or(0) as usize)
        .map_err(|error| start.locate(error))?;
    let alphabet = match (base, digits) {
        (Some(base), _) => Alphabet::closed((0..base.into()).map(digit)),
        (None, Some(digits @ [_, ..])) => Alphabet::closed(digits.iter().copied().map(digit)),
        (None, _) => Alphabet::open(),
    };
    let mut tape = Tape::new(Kind::Letters, alphabet);
    tape.numeration =
        Some(Numeration::parse(&format!("{order}_{system}")).map_err(|error| start.locate(error))?);
    Ok(tape)
}

/// The digits before an arrow; `None` is the wildcard.
fn read_pattern(digits: Cursor, tapes: &mut [Tape]) -> Result<Vec<Option<Letter>>> {
    if digits.fields().count() != tapes.len() {
        return Err(digits
            .error(format!("expected {} digits, one for each tape of the header", tapes.len())));
    }
    let read = |(field, tape): (Cursor, &mut Tape)| {
        let symbol = (field.rest() != "*").then(|| read_digit(field)).transpose()?;
        if symbol.is_none() && tape.open {
            let system = tape.numeration.as_ref().map_or("", Numeration::name);
            return Err(field.error(format!("'*' is every digit of {system}, which we do not know: list them, as in digits=[0, 1, 2]")));
        }
        symbol
            .iter()
            .try_for_each(|symbol| tape.admit(symbol))
            .map_err(|error| field.locate(error))?;
        Ok(symbol)
    };
    digits.fields().zip(tapes).map(read).collect()
}

pub(super) fn read<'t>(
    text: Cursor<'t>,
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let mut lines = text.lines().filter(|line| !is_comment(line.rest()));
    let mut header = lines.next().unwrap_or(text);
    let mut tapes = Vec::new();
    if let truth @ ("true" | "false") = header.rest()
        && lines.clone().next().is_none()
    {
        // A closed formula has no tape: it accepts all the words of one digit, or none.
        let same = if truth == "true" { "{0}\n0 1\n0 -> 0" } else { "{0}\n0 0" };
        return read(Cursor::new(same), options, control);
    }
    while tapes.is_empty() || !header.is_done() {
        tapes.push(read_tape(&mut header, options.digits.as_deref(), control)?);
        header.skip_blanks();
    }
    let inputs = tapes.len();
    let is_transducer = lines
        .clone()
        .find(|line| line.rest().contains("->"))
        .is_some_and(|line| line.rest().contains('/'));
    if is_transducer {
        tapes.push(Tape::new(Kind::Letters, Alphabet::open()));
    }
    let mut listing = Listing::open();
    let mut states = StateTable::new(text.rest().len());
    let mut written = Interner::<(&str, &str)>::default();
    let mut patterns = Vec::new();
    // For each state, where it was first a target while not yet declared.
    let mut awaited = Vec::<Option<usize>>::new();
    let mut current = None;
    for line in lines {
        let whole = line.rest();
        let Some(arrow) =
            whole.bytes().rposition(|byte| byte == b'>').filter(|&end| whole[..end].ends_with('-'))
        else {
            let mut fields = line.fields();
            let (name, output) = match [(); 3].map(|()| fields.next()) {
                [Some(name), None, None] if is_transducer => (name, None),
                [Some(name), Some(output), None] if !is_transducer => (name, Some(output)),
                _ if is_transducer => {
                    return Err(line.error("expected a state alone, or a line such as 0 -> 1 / 0"));
                }
                _ => {
                    return Err(line.error(
                        "expected a state and its output, or digits followed by '->' and a state",
                    ));
                }
            };
            let state = read_state(name, &mut states)?;
            match awaited.get_mut(state as usize) {
                Some(None) => return Err(name.error("this state is declared twice")),
                Some(pending) => *pending = None,
                None => awaited.push(None),
            }
            let weight = listing.weight(output);
            listing.finals.push((state, weight));
            current = Some(state);
            continue;
        };
        let source = current
            .ok_or_else(|| line.error("expected a state and its output before its transitions"))?;
        let digits = &whole[..arrow - 1];
        let (targets, output) = match whole[arrow + 1..].trim_start() {
            // A part of the line, as the address of a literal "" is slow to compare on some processors.
            targets if !is_transducer => (targets, &targets[..0]),
            rest => rest
                .split_once('/')
                .ok_or_else(|| line.error("expected '/' and an output after the state"))?,
        };
        let targets = line.on(targets.trim_end());
        let label = written.intern((digits, output));
        if label as usize == patterns.len() {
            let mut pattern = read_pattern(line.on(digits), &mut tapes[..inputs])?;
            if is_transducer {
                let symbol = read_digit(line.on(output.trim()))?;
                tapes[inputs].admit(&symbol)?;
                pattern.push(Some(symbol));
            }
            patterns.push(pattern);
        }
        if targets.is_done() {
            return Err(targets.expected("the number of a state"));
        }
        for field in targets.fields() {
            let target = read_state(field, &mut states)?;
            if target as usize == awaited.len() {
                awaited.push(Some(field.position));
            }
            listing.add(Arrow { source, label, weight: ONE, target }, control)?;
        }
    }
    if let Some(&position) = awaited.iter().flatten().next() {
        let mut place = text;
        place.position = position;
        return Err(place.error("this state is never declared: is the file cut short?"));
    }
    listing.initial.push((
        current.map(|_| 0).ok_or_else(|| header.error("expected a state after the header"))?,
        ONE,
    ));
    listing.context.labelset = Labelset::new(close(&tapes));
    expand_patterns(&mut listing, &patterns, control)?;
    listing.infer_weightset(&["b", "z", "q"], control)?;
    if !listing.context.weightset.is_boolean() {
        listing.drop_repeats();
        if listing.arrows.windows(2).any(|x| (x[0].source, x[0].label) == (x[1].source, x[1].label))
        {
            bail!(
                "two lines give a state different targets for the same digits, so it has no single output"
            );
        }
    }
    states.finish(&mut listing, Order::Value, control)?;
    Ok(listing)
}

/// A predicate has no state that leads nowhere. With one, the outputs 0 and 1 are those of a word.
pub(super) fn marked_if_word(automaton: Automaton, control: &Control) -> Result<Automaton> {
    let is_word = automaton.weightset().is_boolean()
        && !automaton.arcs().is_empty()
        && coaccessible_states(&automaton, control)?.contains(&false);
    Ok(if is_word { automaton.with_outputs() } else { automaton })
}

#[inline]
fn read_state(field: Cursor, states: &mut StateTable) -> Result<u32> {
    let name = field.rest();
    if !name.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(field.expected("the number of a state"));
    }
    Ok(states
        .get(&name[name.bytes().take_while(|&byte| byte == b'0').count().min(name.len() - 1)..]))
}

/// Tapes of one unknown system share the digits seen on any of them, and zero.
fn close(tapes: &[Tape]) -> Vec<Tape> {
    let mut seen = std::collections::BTreeMap::<_, BTreeSet<Letter>>::new();
    for tape in tapes.iter().filter(|tape| tape.open) {
        seen.entry(&tape.numeration)
            .or_insert_with(|| [digit(0)].into())
            .extend(tape.symbols().iter().cloned());
    }
    let closed = |tape: &Tape| {
        let mut closed = tape.clone();
        if tape.open {
            closed.alphabet = Alphabet::closed(seen[&tape.numeration].iter().cloned());
        }
        closed
    };
    tapes.iter().map(closed).collect()
}

/// Replaces the pattern on each arrow with the letters that match it.
fn expand_patterns(
    listing: &mut Listing,
    patterns: &[Vec<Option<Letter>>],
    control: &Control,
) -> Result<()> {
    let mut matches = Lists::default();
    for pattern in patterns {
        let choices =
            pattern.iter().zip(&listing.context.labelset.tapes).map(
                |(symbol, tape)| match symbol {
                    Some(symbol) => vec![symbol.clone()],
                    None => tape.symbols().iter().cloned().collect(),
                },
            );
        let letters = Labelset::combinations(&choices.collect::<Vec<_>>(), control)?;
        matches.push(
            &letters.into_iter().map(|letter| listing.labels.intern(letter)).collect::<Vec<_>>(),
        )?;
        control.check(Limit::ExpressionSize, matches.item_count())?;
    }
    listing.expand_labels(&matches, control)
}

/// Unless the automaton `is_whole`, as one on just the valid words of its system is, it gets a sink if it needs one.
pub(super) fn write(listing: &Listing, is_whole: bool, control: &Control) -> Result<String> {
    let is_boolean = listing.context.weightset.is_boolean();
    if listing.initial.len() > 1
        || (!is_boolean && !listing.initial.is_empty() && !listing.is_deterministic())
    {
        refuse!(
            "the format walnut would lose paths: it holds deterministic automata; call dfao() or determinize() first"
        );
    }
    if listing.initial.iter().any(|entry| entry.1 != ONE)
        || listing.arrows.iter().any(|arrow| arrow.weight != ONE)
    {
        refuse!(
            "the format walnut would lose the initial and transition weights: it holds outputs only; call dfao() first, or use maple"
        );
    }
    if let Some((_, id)) = listing.finals.iter().find(|(_, id)| listing.text(*id).contains('/')) {
        refuse!(
            "the format walnut would lose the output {}: its outputs are integers",
            listing.text(*id)
        );
    }
    let header = |tape: &Tape| match &tape.numeration {
        Some(system) => system.name().to_owned(),
        None if tape.symbols().is_empty() => "{0}".to_owned(),
        None => {
            format!("{{{}}}", tape.symbols().iter().map(Letter::raw).collect::<Vec<_>>().join(", "))
        }
    };
    let mut out =
        listing.context.labelset.tapes.iter().map(header).collect::<Vec<_>>().join(" ") + "\n";
    let Some(&(start, _)) = listing.initial.first() else { return Ok(out + "\n0 0\n") };
    let digits =
        |letter: &Letter| letter.tapes().iter().map(Letter::raw).collect::<Vec<_>>().join(" ");
    let letters =
        Vec::from_iter(listing.spell_tapes("", Letter::raw).iter().map(|label| label.join(" ")));
    // To Walnut a missing transition rejects, but gives no output: there, zero needs a sink.
    let sink = listing.state_count;
    let alphabet = listing.context.labelset.letter_count();
    let is_word = listing.context.labelset.tapes[0].has_outputs && listing.is_deterministic();
    let has_lost_zeros = is_word && !listing.useful.contains(&false);
    let needs_sink = !is_whole
        && (!is_boolean || has_lost_zeros)
        && listing.arrows.len() < sink.saturating_mul(alphabet);
    let mut to_sink = Vec::new();
    if needs_sink {
        control.check(Limit::Transitions, (sink + 1).saturating_mul(alphabet))?;
        for letter in listing.context.labelset.letters(control)? {
            to_sink.push((
                listing.labels.find(&letter),
                format!("{} -> {sink}\n", digits(&letter.0[0])),
            ));
        }
    }
    // The initial state moves to the front.
    let number = |state: u32| if state == start { 0 } else { state + u32::from(state < start) };
    let mut numeral = itoa::Buffer::new();
    for (state, output, arrows) in listing.by_state_from_start() {
        control.tick(16 * arrows.len() + to_sink.len())?;
        listing.spill(&mut out)?;
        let output = output.map_or("0", |id| listing.text(id));
        out.extend(["\n", numeral.format(number(state)), " ", output, "\n"]);
        for parallel in arrows.chunk_by(|a, b| a.label == b.label) {
            out.extend([letters[parallel[0].label as usize].as_str(), " ->"]);
            for arrow in parallel {
                out.extend([" ", numeral.format(number(arrow.target))]);
            }
            out.push('\n');
        }
        let mut present = arrows.iter().peekable();
        let missing = to_sink
            .iter()
            .filter(|(label, _)| present.next_if(|arrow| Some(arrow.label) == *label).is_none());
        out.extend(missing.map(|(_, line)| line.as_str()));
    }
    if needs_sink {
        put_line!(out, "\n{sink} 0");
        out.extend(to_sink.iter().map(|(_, line)| line.as_str()));
    }
    Ok(out)
}
