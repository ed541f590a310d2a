//! Mata's format: `@NFA-explicit` or `@NFA-bits`, lines of `%Key values`, and transitions
//! `source symbol target`, where the symbol of the second kind is a formula on bits.

use super::formula::{self, Formula, skip};
use super::listing::{Arrow, ONE, put_line};
use super::{Listing, ReadOptions};
use crate::automaton::Names;
use crate::collections::{Interner, Lists};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::text::{self, Cursor};

fn word(line: &mut Cursor) -> Result<String> {
    skip(line);
    match line.peek() {
        Some('"') => line.quoted('"'),
        Some(_) => Ok(line.take_while(|c| !c.is_whitespace()).to_owned()),
        None => Err(line.expected("a state, a symbol and a state")),
    }
}

fn words(mut line: Cursor) -> Result<Vec<String>> {
    let mut found = Vec::new();
    while !line.rest().trim_start().is_empty() {
        found.push(word(&mut line)?);
    }
    Ok(found)
}

/// The letter for the bits that are set. Bit `a3` counts for 2^3, so that a letter is the same in
/// every file; bits with other names are listed instead.
fn letter_of_bits(mut set: Vec<&str>) -> Letter {
    let value = |name: &&str| {
        let index = name.strip_prefix('a').filter(|index| super::states::is_numeral(index))?;
        index.parse::<u32>().ok().filter(|&index| index < 63).map(|index| 1u64 << index)
    };
    set.sort_unstable();
    let sum: Option<u64> = set.iter().map(value).sum();
    Letter::symbol(&sum.map_or_else(|| format!("{{{}}}", set.join(",")), |sum| sum.to_string()))
}

#[derive(Default)]
struct Reader<'t> {
    states: Interner<String>,
    /// The formulas of the initial states and of the final states.
    ends: [Vec<(Formula, Cursor<'t>)>; 2],
    /// The symbols or the formulas of the transitions, as written, and where each first was.
    written: Interner<String>,
    places: Vec<Cursor<'t>>,
    /// The symbols, or the bits, that the file declares.
    declared: Vec<String>,
    empty: Vec<String>,
}

impl<'t> Reader<'t> {
    fn key(&mut self, mut line: Cursor<'t>) -> Result<()> {
        let key = word(&mut line)?;
        match key.as_str() {
            "%Initial" | "%Final" if line.rest().trim().is_empty() => {}
            "%Initial" | "%Final" => {
                let formula = formula::parse(line, &mut self.states)?;
                self.ends[usize::from(key == "%Final")].push((formula, line));
            }
            "%States" | "%States-enum" => {
                words(line)?.into_iter().for_each(|x| _ = self.states.intern(x))
            }
            "%Alphabet" | "%Alphabet-enum" => self.declared.extend(words(line)?),
            "%Epsilon" => self.empty.extend(words(line)?),
            "%Name" | "%States-auto" | "%States-marked" | "%Alphabet-auto" | "%Alphabet-marked"
            | "%Alphabet-numbers" | "%Alphabet-chars" | "%Alphabet-utf" => {}
            _ => return Err(line.error(format!("the key {} is not supported", excerpt(&key)))),
        }
        Ok(())
    }

    fn state(&mut self, line: &mut Cursor) -> Result<u32> {
        skip(line);
        let start = *line;
        let is_quoted = line.peek() == Some('"');
        let name = word(line)?;
        if !is_quoted && name.contains(['(', ')', '&', '|', '!']) {
            return Err(start.error("expected one state: alternating automata are not supported"));
        }
        Ok(self.states.intern(name))
    }

    fn transition(&mut self, mut line: Cursor<'t>, has_bits: bool) -> Result<Arrow> {
        let source = self.state(&mut line)?;
        skip(&mut line);
        let (place, symbol) = if has_bits {
            let end = line.rest().rfind(char::is_whitespace).unwrap_or(0);
            let formula = line.on(line.rest()[..end].trim_end());
            line.position += end;
            (formula, formula.rest().to_owned())
        } else {
            (line, word(&mut line)?)
        };
        let target = self.state(&mut line)?;
        line.expect_end("the end of the transition")?;
        let label = self.written.intern(symbol);
        self.places.resize(self.written.values().len(), place);
        Ok(Arrow { source, label, weight: ONE, target })
    }

    /// The letters of each formula. A bit that a formula leaves out takes both values.
    fn expand(&self, listing: &mut Listing, control: &Control) -> Result<Lists<u32>> {
        let mut bits = Interner::default();
        let mut letters = Lists::default();
        for bit in &self.declared {
            bits.intern(bit.clone());
        }
        let formulas = self.places.iter().map(|&text| formula::parse(text, &mut bits));
        for (formula, place) in formulas.collect::<Result<Vec<_>>>()?.iter().zip(&self.places) {
            let mut found = Vec::new();
            let solved = formula.solve(bits.values().len(), control, &mut |values| {
                let set = bits.values().iter().zip(values).filter(|(_, is_set)| **is_set);
                let letter = letter_of_bits(set.map(|(name, _)| name.as_str()).collect());
                found.push(listing.labels.intern(letter.into()));
                control.check(Limit::Transitions, letters.item_count() + found.len())?;
                control.check(Limit::ExpressionSize, 10 * listing.labels.values().len())
            });
            solved.map_err(|error| {
                place.locate(error.reword(|why| format!("expanding this formula takes {why}")))
            })?;
            letters.push(&found)?;
        }
        Ok(letters)
    }

    fn explicit(&self, listing: &mut Listing) -> Result<Lists<u32>> {
        let mut letters = Lists::default();
        let empty = rustc_hash::FxHashSet::from_iter(&self.empty);
        for (name, place) in self.written.values().iter().zip(&self.places) {
            let label = match name.as_str() {
                "" => return Err(place.error("a letter cannot be empty")),
                _ if empty.contains(name) || place.rest().starts_with("()") => Label::empty(),
                _ => Letter::symbol(name).into(),
            };
            letters.push(&[listing.labels.intern(label)])?;
        }
        Ok(letters)
    }
}

pub(super) fn read<'t>(
    whole: Cursor<'t>,
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let text = options.pick(&whole.sections('@'), "each after a line that starts with '@'")?;
    let mut physical = text.lines().filter(|line| !line.rest().starts_with('#'));
    // A backslash at the end of a line joins the next one to it.
    let mut lines = std::iter::from_fn(|| {
        let first = physical.next()?;
        let mut last = first;
        while last.rest().ends_with(" \\")
            && let Some(next) = physical.next()
        {
            last = next;
        }
        Some(text.on(&text.rest()
            [first.position - text.position..last.position + last.rest().len() - text.position]))
    });
    let header = lines.next().unwrap_or(text);
    let has_bits = match header.rest() {
        "@NFA" | "@DFA" | "@NFA-explicit" | "@DFA-explicit" => false,
        "@NFA-bits" | "@DFA-bits" => true,
        other => {
            let other = excerpt(other);
            return Err(header.error(format!(
                "expected @NFA-explicit or @NFA-bits: '{other}' is not supported"
            )));
        }
    };
    let mut listing = Listing::open();
    let mut reader = Reader::default();
    for line in lines {
        control.tick(32 + line.rest().len())?;
        match line.peek() {
            Some('%') => reader.key(line)?,
            _ => listing.add(reader.transition(line, has_bits)?, control)?,
        }
    }
    let letters =
        if has_bits { reader.expand(&mut listing, control) } else { reader.explicit(&mut listing) };
    listing.expand_labels(&letters?, control)?;
    listing.infer_labelset(1)?;
    for name in reader
        .declared
        .iter()
        .filter(|name| !has_bits && !name.is_empty() && !reader.empty.contains(name))
    {
        listing.context.labelset.tapes[0].admit(&Letter::symbol(name))?;
    }
    listing.state_count = reader.states.values().len();
    for (formulas, ends) in reader.ends.iter().zip([&mut listing.initial, &mut listing.finals]) {
        for (formula, place) in formulas {
            let (listed, is_complement) = formula.alone();
            if listed.is_empty() && !is_complement && place.rest().contains('&') {
                return Err(place.error("no single state satisfies this formula: alternating automata are not supported"));
            }
            if is_complement {
                ends.extend(
                    (0..listing.state_count as u32)
                        .filter(|q| !listed.contains(q))
                        .map(|q| (q, ONE)),
                )
            } else {
                ends.extend(listed.into_iter().map(|state| (state, ONE)))
            }
            control.tick(ends.len())?;
            control.check(Limit::States, ends.len())?;
        }
    }
    listing.names = Names::Given(reader.states.into_values().into());
    listing.number_by_names("q", control)?;
    Ok(listing)
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let letters = listing.spell_tapes("", |symbol| match symbol.raw() {
        raw if raw.chars().all(|c| c.is_alphanumeric() || c == '_') => raw,
        raw => text::quote(&raw, '"'),
    });
    let mut out = String::from("@NFA-explicit\n%Alphabet-auto\n");
    for (key, ends) in [("%Initial", &listing.initial), ("%Final", &listing.finals)] {
        if !ends.is_empty() {
            put_line!(
                out,
                "{key}{}",
                ends.iter().map(|end| format!(" q{}", end.0)).collect::<String>()
            );
        }
    }
    for arrow in &listing.arrows {
        control.tick(16)?;
        put_line!(out, "q{} {} q{}", arrow.source, letters[arrow.label as usize][0], arrow.target);
    }
    Ok(out)
}
