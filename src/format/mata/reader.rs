//! From the lines of a Mata file to an automaton.

use std::borrow::Cow;

use super::formula::{self, Formula};
use super::tokens::{self, Backslashes, skip};
use crate::automaton::Names;
use crate::collections::{Interner, Lists};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::format::listing::{Arrow, ONE};
use crate::format::{Listing, ReadOptions};
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::text::Cursor;

/// The letter for the bits that are set. Bit `a3` counts for 2^3, so that a letter is the same in
/// every file; bits with other names are listed instead.
fn letter_of_bits(mut set: Vec<&str>) -> Letter {
    let value = |name: &&str| {
        let index =
            name.strip_prefix('a').filter(|index| crate::format::states::is_numeral(index))?;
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
    /// What follows each `%Epsilon`.
    empty: Vec<Cursor<'t>>,
    /// Whether the file says that its symbols are numbers.
    has_numbers: bool,
    backslashes: Option<Backslashes>,
    /// Whether a name was read with escapes, which nobody asked for.
    has_guessed: bool,
}

impl<'t> Reader<'t> {
    fn word<'l>(&mut self, line: &mut Cursor<'l>) -> Result<Cow<'l, str>> {
        skip(line);
        let start = *line;
        match line.peek() {
            Some('"') => {
                let literal = tokens::quoted(line)?;
                let may_escape =
                    self.backslashes != Some(Backslashes::Literal) && literal.contains('\\');
                let escaped = may_escape.then(|| tokens::with_escapes(start)).flatten();
                self.has_guessed |= escaped.is_some() && self.backslashes.is_none();
                Ok(escaped.unwrap_or(literal).into())
            }
            Some(_) => Ok(tokens::bare(line, "").into()),
            None => Err(line.expected("a state, a symbol and a state")),
        }
    }

    fn words(&mut self, mut line: Cursor) -> Result<Vec<String>> {
        let mut found = Vec::new();
        skip(&mut line);
        while !line.is_done() {
            found.push(self.word(&mut line)?.into_owned());
            skip(&mut line);
        }
        Ok(found)
    }

    fn key(&mut self, mut line: Cursor<'t>) -> Result<()> {
        let key = self.word(&mut line)?;
        match &*key {
            "%Initial" | "%Final" if line.rest().trim().is_empty() => {}
            "%Initial" | "%Final" => {
                let formula = formula::parse(line, &mut self.states)?;
                self.ends[usize::from(key == "%Final")].push((formula, line));
            }
            "%States" | "%States-enum" => {
                self.words(line)?.into_iter().for_each(|x| _ = self.states.intern(x))
            }
            "%Alphabet" | "%Alphabet-enum" => {
                let names = self.words(line)?;
                self.declared.extend(names);
            }
            "%Alphabet-numbers" => self.has_numbers = true,
            "%Epsilon" => self.empty.push(line),
            "%Name" | "%States-auto" | "%States-marked" | "%Alphabet-auto" | "%Alphabet-marked"
            | "%Alphabet-chars" | "%Alphabet-utf" => {}
            _ => return Err(line.error(format!("the key {} is not supported", excerpt(&key)))),
        }
        Ok(())
    }

    fn state(&mut self, line: &mut Cursor) -> Result<u32> {
        skip(line);
        let start = *line;
        let is_quoted = line.peek() == Some('"');
        let name = self.word(line)?;
        if !is_quoted && name.contains(['(', ')', '&', '|', '!']) {
            return Err(start.error("expected one state: alternating automata are not supported"));
        }
        Ok(self.states.intern_text(&name))
    }

    fn transition(&mut self, mut line: Cursor<'t>, has_bits: bool) -> Result<Arrow> {
        let source = self.state(&mut line)?;
        skip(&mut line);
        let (place, symbol) = if has_bits {
            let end = line.rest().rfind(char::is_whitespace).unwrap_or(0);
            let formula = line.on(line.rest()[..end].trim_end());
            line.position += end;
            (formula, formula.rest().into())
        } else {
            (line, self.word(&mut line)?)
        };
        let target = self.state(&mut line)?;
        skip(&mut line);
        line.expect_end("the end of the transition")?;
        let label = self.written.intern_text(&symbol);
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
        let places = || self.empty.iter().chain(&self.places);
        let formulas = places().map(|&text| formula::parse(text, &mut bits));
        let mut empty = rustc_hash::FxHashSet::default();
        for (index, (formula, place)) in
            formulas.collect::<Result<Vec<_>>>()?.iter().zip(places()).enumerate()
        {
            let is_epsilon = index < self.empty.len();
            let mut found = Vec::new();
            let solved = formula.solve(bits.values().len(), control, &mut |values| {
                let set = bits.values().iter().zip(values).filter(|(_, is_set)| **is_set);
                let letter = letter_of_bits(set.map(|(name, _)| name.as_str()).collect());
                if is_epsilon {
                    empty.insert(letter.clone());
                }
                found.push(listing.labels.intern(if empty.contains(&letter) {
                    Label::empty()
                } else {
                    letter.into()
                }));
                control.check(Limit::ExpressionSize, 10 * empty.len())?;
                control.check(Limit::Transitions, letters.item_count() + found.len())?;
                control.check(Limit::ExpressionSize, 10 * listing.labels.values().len())
            });
            solved.map_err(|error| {
                place.locate(error.reword(|why| format!("expanding this formula takes {why}")))
            })?;
            if !is_epsilon {
                letters.push(&found)?;
            }
        }
        Ok(letters)
    }

    /// Mata takes `01` for the number 1 or for a name, by the alphabet that its caller gives it.
    fn warn_of_padded_numbers(&self, control: &Control) {
        let is_padded =
            |name: &&String| name.parse::<u64>().is_ok_and(|number| number.to_string() != **name);
        if let Some(name) = self.written.values().iter().find(is_padded) {
            control.warn(format!(
                "the symbol '{}' is read as a name, and not as the number that it spells: write that number plainly",
                excerpt(name)
            ));
        }
    }

    fn explicit(&self, empty: &[String], listing: &mut Listing) -> Result<Lists<u32>> {
        let mut letters = Lists::default();
        let empty = rustc_hash::FxHashSet::from_iter(empty);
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

pub fn read<'t>(
    whole: Cursor<'t>,
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let text = options.pick(&whole.sections('@'), "each after a line that starts with '@'")?;
    let mut lines = tokens::lines(text);
    let header = lines.next().unwrap_or(Ok(text))?;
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
    let backslashes =
        options.dialect(&[("literal", Backslashes::Literal), ("escapes", Backslashes::Escapes)])?;
    let mut reader = Reader { backslashes, ..Reader::default() };
    for line in lines {
        let line = line?;
        control.tick(32 + line.rest().len())?;
        match line.peek() {
            Some('%') => reader.key(line)?,
            _ => listing.add(reader.transition(line, has_bits)?, control)?,
        }
    }
    let mut empty = Vec::new();
    for line in reader.empty.clone().into_iter().filter(|_| !has_bits) {
        empty.extend(reader.words(line)?);
    }
    if reader.has_guessed {
        control.warn(
            "a backslash between quotes is read as an escape, as earlier releases wrote it, but to Mata it is itself: \
             pass format='mata,literal' or 'mata,escapes' to choose"
                .to_owned(),
        );
    }
    if reader.has_numbers && !has_bits {
        reader.warn_of_padded_numbers(control);
    }
    let letters = if has_bits {
        reader.expand(&mut listing, control)
    } else {
        reader.explicit(&empty, &mut listing)
    };
    listing.expand_labels(&letters?, control)?;
    listing.infer_labelset(1)?;
    for name in
        reader.declared.iter().filter(|name| !has_bits && !name.is_empty() && !empty.contains(name))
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
