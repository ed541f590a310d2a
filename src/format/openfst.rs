//! OpenFst's binary files: a header, up to two symbol tables, and the states of a `vector` or a
//! `const` transducer, all little-endian.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::att::symbols::Table;
use super::listing::{Arrow, ONE};
use super::pairs::Pairs;
use super::requirements::takes_log_arcs;
use super::{Listing, ReadOptions};
use crate::control::Control;
use crate::error::{Error, Result, choose, excerpt};
use crate::label::{Context, Letter};
use crate::limits::Limit;
use crate::text::Cursor;
use crate::weight::{Log, Numbers, Semiring, Weightset};
use crate::{bail, invalid, refuse};

const MAGIC: i32 = 2_125_659_606;
const TABLE_MAGIC: i32 = 2_125_658_996;
/// Flags of the header.
const HAS_TABLES: [i32; 2] = [1, 2];
const IS_ALIGNED: i32 = 4;
/// The name of a table that we wrote is this, then the context.
const OUR_TABLE: &str = "vcsn-rs: ";

#[derive(Clone, Copy)]
struct Bytes<'b> {
    all: &'b [u8],
    position: usize,
}

impl<'b> Bytes<'b> {
    fn error(&self, why: impl std::fmt::Display) -> Error {
        invalid!("byte {} of the OpenFst file: {why}", self.position)
    }

    fn take(&mut self, length: usize) -> Result<&'b [u8]> {
        let taken = self.all[self.position..].get(..length);
        let taken = taken.ok_or_else(|| self.error("the file is cut short"))?;
        self.position += length;
        Ok(taken)
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.take(N).map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    #[inline]
    fn i32(&mut self) -> Result<i32> {
        self.array().map(i32::from_le_bytes)
    }

    fn i64(&mut self) -> Result<i64> {
        self.array().map(i64::from_le_bytes)
    }

    /// `count`, if what is left of the file has room for that many items of `size` bytes.
    fn room_for(&self, count: i64, size: usize, what: &str) -> Result<usize> {
        let most = (self.all.len() - self.position) / size;
        usize::try_from(count).ok().filter(|&count| count <= most).ok_or_else(|| {
            self.error(format!("the file claims {count} {what}, and has room for {most} at most"))
        })
    }

    fn text(&mut self) -> Result<&'b str> {
        let length = self.i32()?;
        let bytes = self.take(self.room_for(length.into(), 1, "characters")?)?;
        std::str::from_utf8(bytes).map_err(|_| self.error("a name is not valid UTF-8"))
    }

    fn table(&mut self, control: &Control) -> Result<(&'b str, Table<'b>)> {
        if self.i32()? != TABLE_MAGIC {
            return Err(self.error("expected a symbol table"));
        }
        let name = self.text()?;
        let _next_key = self.i64()?;
        let count = self.i64()?;
        let mut table = Table::default();
        for _ in 0..self.room_for(count, 12, "symbols")? {
            control.tick(16)?;
            table.insert(self.text()?, self.i64()?);
        }
        Ok((name, table))
    }

    fn align(&mut self) -> Result<()> {
        self.take(self.position.next_multiple_of(16) - self.position).map(drop)
    }
}

struct Reader<'b, 'c> {
    bytes: Bytes<'b>,
    listing: Listing<'static>,
    pairs: Pairs,
    tables: [Option<Table<'b>>; 2],
    /// Whether the tables are our own, whose names are the letters exactly.
    literal: Option<FxHashMap<i64, &'b str>>,
    symbols: [FxHashMap<i32, u32>; 2],
    weights: FxHashMap<u64, u32>,
    is_double: bool,
    control: &'c Control,
}

impl Reader<'_, '_> {
    /// `None` is the zero of the semiring.
    fn weight(&mut self) -> Result<Option<u32>> {
        let value = if self.is_double {
            f64::from_le_bytes(self.bytes.array()?)
        } else {
            f32::from_le_bytes(self.bytes.array()?).into()
        };
        if value == 0.0 || value == f64::INFINITY {
            return Ok((value == 0.0).then_some(ONE));
        } else if !value.is_finite() {
            return Err(self.bytes.error(format!("{value} is not a weight")));
        }
        let listing = &mut self.listing;
        let is_short = !self.is_double && value.fract() != 0.0;
        // A float stands for the shortest decimal that rounds to it: 0.1, not 0.100000001.
        let text = || if is_short { format!("{:e}", value as f32) } else { format!("{value:e}") };
        let id = self.weights.entry(value.to_bits());
        Ok(Some(*id.or_insert_with(|| listing.weight_at(&text(), None))))
    }

    fn symbol(&mut self, tape: usize) -> Result<u32> {
        let number = self.bytes.i32()?;
        if let Some(&id) = self.symbols[tape].get(&number) {
            return Ok(id);
        }
        let name = self.literal.as_ref().and_then(|names| names.get(&number.into()));
        let letter = match (name, &self.tables[tape]) {
            _ if number == 0 => Letter::Empty,
            (Some(name), _) if !name.is_empty() => Letter::symbol(name),
            (_, Some(table)) => match table.numbered(number.into(), false) {
                Ok(Some(letter)) => letter,
                Ok(None) => Err(self.bytes.error(format!("the label {number} has no symbol")))?,
                Err(why) => Err(self.bytes.error(why))?,
            },
            (_, None) => Letter::symbol(&number.to_string()),
        };
        Ok(*self.symbols[tape].entry(number).or_insert(self.pairs.symbol(letter)))
    }

    fn final_weight(&mut self, state: usize) -> Result<()> {
        self.control.tick(4)?;
        let weight = self.weight()?;
        self.listing.finals.extend(weight.map(|weight| (state as u32, weight)));
        Ok(())
    }

    fn arc(&mut self, source: usize) -> Result<()> {
        let symbols = [self.symbol(0)?, self.symbol(1)?];
        let weight = self.weight()?;
        let target = self.bytes.i32()? as u32;
        let Some(weight) = weight else { return Ok(()) };
        let label = self.pairs.label(symbols);
        self.listing.add(Arrow { source: source as u32, label, weight, target }, self.control)
    }

    /// A count of -1 means that the states go on to the end of the file.
    fn vector(&mut self, count: i64) -> Result<usize> {
        let width = if self.is_double { 8 } else { 4 };
        let count = (count != -1).then(|| self.bytes.room_for(count, width + 8, "states"));
        let count = count.transpose()?;
        let mut state = 0;
        while count.map_or(self.bytes.position < self.bytes.all.len(), |count| state < count) {
            self.final_weight(state)?;
            let arcs = self.bytes.i64()?;
            for _ in 0..self.bytes.room_for(arcs, width + 12, "arcs")? {
                self.arc(state)?;
            }
            state += 1;
        }
        Ok(state)
    }

    /// The states, then the arcs, as arrays of C structures.
    fn constant(&mut self, [states, arcs]: [i64; 2], is_aligned: bool) -> Result<usize> {
        let (state_size, arc_size) = if self.is_double { (24, 24) } else { (20, 16) };
        let align = |bytes: &mut Bytes| if is_aligned { bytes.align() } else { Ok(()) };
        align(&mut self.bytes)?;
        let states = self.bytes.room_for(states, state_size, "states")?;
        let mut counts = Vec::new();
        let mut expected = 0;
        for state in 0..states {
            self.final_weight(state)?;
            let [first, count] =
                [self.bytes.i32()?, self.bytes.i32()?].map(|x| i64::from(x as u32));
            self.bytes.take(8)?;
            if first != expected || first + count > arcs {
                return Err(self.bytes.error("the arcs of this state are out of place"));
            }
            counts.push(count);
            expected += count;
        }
        align(&mut self.bytes)?;
        self.bytes.room_for(arcs, arc_size, "arcs")?;
        for (state, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                self.arc(state)?;
                self.bytes.take(if self.is_double { 4 } else { 0 })?;
            }
        }
        Ok(states)
    }
}

pub(super) fn read(
    all: &[u8],
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'static>> {
    let mut bytes = Bytes { all, position: 0 };
    if bytes.i32().ok() != Some(MAGIC) {
        bail!("this is no binary file of OpenFst: its first bytes are wrong; the text form is att");
    }
    let kind = bytes.text()?;
    let arc_type = bytes.text()?;
    let is_const = choose("type of OpenFst file", kind, &[("vector", false), ("const", true)])?;
    let types = [("standard", (false, false)), ("log", (true, false)), ("log64", (true, true))];
    let (is_log, is_double) = choose("type of OpenFst arc", arc_type, &types)?;
    let version = bytes.i32()?;
    let flags = bytes.i32()?;
    let _properties = bytes.i64()?;
    if version != 2 && !(is_const && version == 1) {
        return Err(bytes.error(format!("version {version} of {kind} files is not known")));
    }
    let start = bytes.i64()?;
    let counts = [bytes.i64()?, bytes.i64()?];
    let mut tables = [None, None];
    let mut context = None;
    for (tape, flag) in HAS_TABLES.into_iter().enumerate() {
        if flags & flag != 0 {
            let (name, table) = bytes.table(control)?;
            let stated = name.strip_prefix(OUR_TABLE).and_then(|name| Context::parse(name).ok());
            context =
                if tape == 0 { stated } else { context.filter(|c| stated.as_ref() == Some(c)) };
            tables[tape] = Some(table);
        }
        if let Some(text) = options.symbols[tape].as_ref().or(options.symbols[0].as_ref()) {
            tables[tape] = Some(Table::read(Cursor::new(text))?);
            context = None;
        }
    }
    let literal = context.as_ref().and(tables[0].as_ref()).map(Table::names);
    let listing = Listing::open();
    let pairs = Pairs::default();
    let symbols = Default::default();
    let weights = FxHashMap::default();
    let mut reader =
        Reader { bytes, listing, pairs, tables, literal, symbols, weights, is_double, control };
    let states = if is_const {
        reader.constant(counts, version == 1 || flags & IS_ALIGNED != 0)?
    } else {
        reader.vector(counts[0])?
    };
    let Reader { mut listing, mut pairs, tables, bytes, .. } = reader;
    control.check(Limit::States, states)?;
    let mut targets = listing.arrows.iter().map(|arrow| i64::from(arrow.target as i32));
    let is_missing = |state: &i64| !(0..states as i64).contains(state);
    if let Some(state) =
        targets.find(is_missing).or(Some(start).filter(|s| *s != -1 && is_missing(s)))
    {
        return Err(bytes.error(format!("there is no state {state} among {states} states")));
    }
    listing.state_count = states;
    if start >= 0 {
        listing.initial.push((start as u32, ONE));
    }
    // A tool may have changed the transducer and kept our tables: the context is only a hint.
    let fits = |context: &Context| {
        let holds = |text: &String| context.weightset.read(text, &control.limits).is_ok();
        takes_log_arcs(&context.weightset.facts()) == is_log
            && (!context.weightset.is_boolean() || listing.weights.values().len() == 1)
            && listing.weights.values()[1..].iter().all(holds)
            && pairs.fits(&context.labelset)
    };
    let context = context.filter(fits);
    pairs.declared = tables.map(|table| table.map_or_else(Vec::new, |table| table.letters(false)));
    pairs.finish(&mut listing, context.as_ref())?;
    match &options.weightset {
        Some(weightset) => listing.context.weightset = weightset.clone(),
        None if context.is_some() => {}
        None if is_log => listing.context.weightset = Weightset::new(Log),
        None => listing.infer_weightset(&["zmin", "rmin"], control)?,
    }
    Ok(listing)
}

/// A character has its code point, and where all letters are positive integers each has itself,
/// so that the labels agree with those of other files even without the tables.
fn numbering<'a>(listing: &'a Listing) -> BTreeMap<&'a Letter, i32> {
    let symbols = || listing.context.labelset.tapes.iter().flat_map(|tape| tape.symbols());
    let own = |symbol: &Letter| i32::try_from(symbol.integer()?).ok().filter(|&number| number > 0);
    let are_integers = symbols().all(|symbol| own(symbol).is_some());
    let mut numbers = BTreeMap::new();
    let mut next = char::MAX as i32;
    for symbol in symbols() {
        numbers.entry(symbol).or_insert_with(|| match symbol {
            _ if are_integers => own(symbol).unwrap_or(0),
            Letter::Char(c @ '\u{1}'..) => *c as i32,
            _ => {
                next += 1;
                next
            }
        });
    }
    numbers
}

/// `arc_type` may be empty: `log` weights then take 64 bits only if they need them.
pub(super) fn write(listing: &Listing, arc_type: &str, control: &Control) -> Result<Vec<u8>> {
    let ws = listing.context.weightset.name();
    let facts = listing.context.weightset.facts();
    let are_integers = facts.numbers == Numbers::Integers;
    let value =
        |text: &String| if facts.is_boolean() { 0.0 } else { text.parse().unwrap_or(f64::NAN) };
    let values = Vec::from_iter(listing.weights.values().iter().map(value));
    let is_kept = |x: &f64| {
        if x.fract() == 0.0 {
            f64::from(*x as f32) == *x && (x.abs() < 1e15 || !are_integers)
        } else {
            format!("{:e}", *x as f32).parse() == Ok(*x)
        }
    };
    let arc_type = match (arc_type, takes_log_arcs(&facts)) {
        ("", true) if values.iter().all(is_kept) => "log",
        ("" | "log64", true) => "log64",
        ("log", true) => "log",
        ("" | "standard", false) => "standard",
        _ => bail!("'{}' is no type of OpenFst arc for weights of {ws}", excerpt(arc_type)),
    };
    let is_lost = |x: &&f64| {
        if are_integers { !is_kept(x) } else { arc_type != "log64" && !(**x as f32).is_finite() }
    };
    if let Some(weight) = values.iter().find(is_lost) {
        refuse!("the format openfst would lose the weight {weight}: it holds floats of 32 bits");
    }

    let mut out = MAGIC.to_le_bytes().to_vec();
    let text = |out: &mut Vec<u8>, text: &str| {
        out.extend((text.len() as i32).to_le_bytes());
        out.extend(text.as_bytes());
    };
    let weight = |out: &mut Vec<u8>, value: f64| match arc_type {
        "log64" => out.extend(value.to_le_bytes()),
        _ => out.extend((value as f32).to_le_bytes()),
    };
    text(&mut out, "vector");
    text(&mut out, arc_type);
    out.extend([2, HAS_TABLES[0] | HAS_TABLES[1]].into_iter().flat_map(i32::to_le_bytes));
    // The only properties claimed are those of every vector file: expanded and mutable.
    let start = listing.initial.first().map_or(-1, |entry| entry.0.into());
    out.extend([3, start, listing.state_count as i64, 0].into_iter().flat_map(i64::to_le_bytes));
    let numbers = numbering(listing);
    let mut empty = String::from("<eps>");
    while numbers.contains_key(&Letter::symbol(&empty)) {
        empty.push('>');
    }
    for _ in HAS_TABLES {
        out.extend(TABLE_MAGIC.to_le_bytes());
        text(&mut out, &[OUR_TABLE, &listing.context.sname()].concat());
        let next = numbers.values().max().map_or(1, |&last| i64::from(last) + 1);
        out.extend([next, numbers.len() as i64 + 1].into_iter().flat_map(i64::to_le_bytes));
        let entries = numbers.iter().map(|(symbol, &number)| (symbol.raw(), number));
        for (name, number) in [(empty.clone(), 0)].into_iter().chain(entries) {
            text(&mut out, &name);
            out.extend(i64::from(number).to_le_bytes());
        }
    }
    let labels = Vec::from_iter(listing.labels.values().iter().map(|label| {
        let number = |tape: usize| label.tape(tape).next().and_then(|symbol| numbers.get(symbol));
        [0, listing.context.labelset.tapes.len() - 1].map(|tape| *number(tape).unwrap_or(&0))
    }));
    for (_, output, arrows) in listing.by_state() {
        control.tick(8 * arrows.len())?;
        weight(&mut out, output.map_or(f64::INFINITY, |id| values[id as usize]));
        out.extend((arrows.len() as i64).to_le_bytes());
        for arrow in arrows {
            out.extend(labels[arrow.label as usize].into_iter().flat_map(i32::to_le_bytes));
            weight(&mut out, values[arrow.weight as usize]);
            out.extend(arrow.target.to_le_bytes());
        }
    }
    Ok(out)
}
