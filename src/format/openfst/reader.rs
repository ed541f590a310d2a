//! Reading one transducer: a header, up to two symbol tables, and its states.

use rustc_hash::FxHashMap;

use super::bytes::{Bytes, GIVEN_TABLE, OUR_TABLE};
use super::floats::{weights_in, widened};
use super::header::{ArcType, Header};
use crate::collections::{IdMap, mix};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::att::symbols::{Codes, Conventions, Table};
use crate::format::listing::{Arrow, ONE};
use crate::format::pairs::{Pairs, Symbol};
use crate::format::requirements::takes_log_arcs;
use crate::format::{Listing, ReadOptions};
use crate::label::{Context, Letter, Provenance, TableEntry};
use crate::limits::Limit;
use crate::text::Cursor;
use crate::weight::{Log, Semiring, TropicalIntegers, TropicalReals, Weightset};

/// Equal weights share an id until there are this many, which still fit in the cache. It changes only speed.
const MOST_SHARED_WEIGHTS: usize = 1 << 14;

struct Reader<'b, 'c> {
    bytes: Bytes<'b>,
    listing: Listing<'static>,
    pairs: Pairs,
    tables: [Option<Table<'b>>; 2],
    /// For each tape, the letters of its table, and what it is to remember of that table.
    declarations: [(Vec<Letter>, Provenance); 2],
    /// For each entry of those tables, its symbol, if its letter is all there is to say of it.
    declared_ids: [Vec<Option<u32>>; 2],
    /// The symbol of each other number that was met.
    undeclared_ids: [IdMap<u32>; 2],
    /// The label of each number that is copied, and whether all are.
    copies: IdMap<u32>,
    has_only_copies: bool,
    /// The weights by id, and their ids by their bits, which are scrambled since the last ones are mostly zeros.
    costs: Vec<f64>,
    cost_ids: FxHashMap<u64, u32>,
    is_double: bool,
    /// Whether the two tables are equal, as those of an acceptor are.
    shares_table: bool,
    control: &'c Control,
}

impl<'b, 'c> Reader<'b, 'c> {
    /// At the first state.
    fn new(
        bytes: Bytes<'b>,
        tables: [Option<Table<'b>>; 2],
        is_double: bool,
        control: &'c Control,
    ) -> Self {
        let shares_table = tables[0] == tables[1];
        let declare = |table: &Option<Table>| {
            table
                .as_ref()
                .map(|table| table.declarations(table.binary_conventions()))
                .unwrap_or_default()
        };
        let of_inputs = declare(&tables[0]);
        let of_outputs = if shares_table { of_inputs.clone() } else { declare(&tables[1]) };
        let mut pairs = Pairs::default();
        pairs.are_all_declared = true;
        // In the order of the table, which is that of memory. The transitions meet them in any order.
        let mut number_all = |(_, provenance): &(_, Provenance)| {
            let entries = provenance.table.iter().flat_map(|table| table.iter());
            let id = |entry: &TableEntry| {
                let is_letter = entry.letter != Letter::Empty;
                is_letter.then(|| pairs.symbol(Symbol::Letter(entry.letter.clone())))
            };
            Vec::from_iter(entries.map(id))
        };
        let input_ids = number_all(&of_inputs);
        let output_ids = if shares_table { input_ids.clone() } else { number_all(&of_outputs) };
        Reader {
            bytes,
            listing: Listing::open(),
            pairs,
            tables,
            declarations: [of_inputs, of_outputs],
            declared_ids: [input_ids, output_ids],
            undeclared_ids: Default::default(),
            copies: IdMap::default(),
            has_only_copies: true,
            costs: vec![0.0],
            cost_ids: FxHashMap::from_iter([0.0, -0.0].map(|one: f64| (mix(one.to_bits()), ONE))),
            is_double,
            shares_table,
            control,
        }
    }

    /// `None` is the zero of the semiring.
    #[inline]
    fn weight(&mut self) -> Result<Option<u32>> {
        let value = if self.is_double {
            f64::from_le_bytes(self.bytes.array()?)
        } else {
            f32::from_le_bytes(self.bytes.array()?).into()
        };
        match self.cost_ids.get(&mix(value.to_bits())) {
            Some(&known) => Ok(Some(known)),
            None if value == f64::INFINITY => Ok(None),
            None => self.new_weight(value).map(Some),
        }
    }

    fn new_weight(&mut self, value: f64) -> Result<u32> {
        if !value.is_finite() {
            return Err(self.bytes.error(format!("{value} is not a weight")));
        }
        let id = self.costs.len() as u32;
        self.costs.push(if self.is_double { value } else { widened(value as f32) });
        if self.cost_ids.len() < MOST_SHARED_WEIGHTS {
            self.cost_ids.insert(mix(value.to_bits()), id);
        }
        Ok(id)
    }

    fn symbol(&mut self, tape: usize, number: i32) -> Result<u32> {
        let place = self.tables[tape].as_ref().and_then(|table| table.place_of(number.into()));
        if let Some(&Some(id)) = place.and_then(|place| self.declared_ids[tape].get(place)) {
            return Ok(id);
        }
        if let Some(id) = self.undeclared_ids[tape].get(number as u32) {
            return Ok(id);
        }
        self.pairs.are_all_declared &= number == 0;
        let symbol = match &self.tables[tape] {
            Some(table) => {
                if table.literal.is_some()
                    && table.codes == Some(Codes::Unicode)
                    && (128..256).contains(&number)
                    && !table.has_number(number.into())
                {
                    self.control.warn("a tape has no symbol table, and its labels are read as code points: symbols='byte' reads bytes".to_owned());
                }
                let symbol = table
                    .numbered(number.into(), table.binary_conventions())
                    .map_err(|why| self.bytes.error(why))?;
                symbol
                    .ok_or_else(|| self.bytes.error(format!("the label {number} has no symbol in its table; symbols= gives another, or 'byte' or 'utf8'")))?
            }
            None if number == 0 => Symbol::Letter(Letter::Empty),
            None => Symbol::Letter(Letter::symbol(&number.to_string())),
        };
        Ok(self.undeclared_ids[tape].insert(number as u32, self.pairs.symbol(symbol)))
    }

    fn final_weight(&mut self, state: usize) -> Result<()> {
        self.control.tick(4)?;
        let weight = self.weight()?;
        self.listing.finals.extend(weight.map(|weight| (state as u32, weight)));
        Ok(())
    }

    fn label(&mut self, numbers: [i32; 2]) -> Result<u32> {
        let is_copy = numbers[0] == numbers[1];
        let input = self.symbol(0, numbers[0])?;
        let output = if is_copy && self.shares_table { input } else { self.symbol(1, numbers[1])? };
        let label = self.pairs.label([input, output]);
        if is_copy {
            self.copies.insert(numbers[0] as u32, label);
        } else {
            self.has_only_copies = false;
        }
        Ok(label)
    }

    #[inline]
    fn arc(&mut self, source: usize) -> Result<()> {
        let numbers = [self.bytes.i32()?, self.bytes.i32()?];
        let weight = self.weight()?;
        let target = self.bytes.i32()? as u32;
        let Some(weight) = weight else { return Ok(()) };
        let is_copy = numbers[0] == numbers[1];
        let known = if is_copy { self.copies.get(numbers[0] as u32) } else { None };
        let label = match known {
            Some(label) => label,
            None => self.label(numbers)?,
        };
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
    fn constant(&mut self, header: &Header) -> Result<usize> {
        let &Header { state_count: states, arc_count: arcs, is_aligned, .. } = header;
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

/// The tables of a file, and the context that they state if we wrote them.
fn read_tables<'b>(
    bytes: &mut Bytes<'b>,
    has_tables: [bool; 2],
    control: &Control,
) -> Result<([Option<Table<'b>>; 2], Option<Context>)> {
    let mut tables: [Option<Table>; 2] = [None, None];
    let mut contexts = Vec::new();
    let start = bytes.position;
    for tape in (0..2).filter(|&tape| has_tables[tape]) {
        let first = &bytes.all[start..bytes.position];
        if !first.is_empty() && bytes.all[bytes.position..].starts_with(first) {
            bytes.take(first.len())?;
            tables[tape] = tables[0].clone();
            continue;
        }
        let (name, mut table) = bytes.table(control)?;
        let stated = name
            .strip_prefix(OUR_TABLE)
            .or(name.strip_prefix(GIVEN_TABLE))
            .and_then(|name| Context::parse(name).ok());
        if let Some(context) = stated.as_ref().filter(|_| name.starts_with(OUR_TABLE)) {
            let symbols = context.labelset.tapes.iter().flat_map(|tape| tape.symbols());
            let unknown = context.labelset.has_other().then_some(&Letter::Unknown);
            table.literal = Some(
                symbols.filter(|symbol| symbol.is_special()).chain(unknown).cloned().collect(),
            );
        }
        contexts.push(stated);
        tables[tape] = Some(table);
    }
    let context = contexts
        .first()
        .cloned()
        .flatten()
        .filter(|first| contexts.iter().all(|other| other.as_ref() == Some(first)));
    // We leave a table out where its labels are codes.
    if let (Some(context), [Some(given), missing @ None] | [missing @ None, Some(given)]) =
        (&context, &mut tables)
    {
        let last = &context.labelset.tapes[context.labelset.tapes.len() - 1];
        let mut table = if given.literal.is_some()
            && given.declarations(Conventions::BINARY).1.table.is_none()
        {
            given.clone()
        } else {
            Table::default()
        };
        table.codes = Some(if last.has_bytes() { Codes::Bytes } else { Codes::Unicode });
        *missing = Some(table);
    }
    Ok((tables, context))
}

/// The transducer at `bytes`, and the position after it.
pub(super) fn read_at(
    mut bytes: Bytes,
    options: &ReadOptions,
    control: &Control,
) -> Result<(Listing<'static>, usize)> {
    let header = Header::read(&mut bytes)?;
    let Header { start, has_tables, .. } = header;
    let is_log = header.arc_type != ArcType::Standard;
    let is_double = header.arc_type == ArcType::Log64;
    let (mut tables, mut context) = read_tables(&mut bytes, has_tables, control)?;
    // The table given for the inputs serves the outputs too, unless the file has another for those.
    let has_own_outputs = has_tables[1] && tables[0] != tables[1];
    let [inputs, outputs] = options.symbols.each_ref().map(Option::as_ref);
    let given = [inputs, outputs.or(inputs.filter(|_| !has_own_outputs))];
    for (table, text) in tables.iter_mut().zip(given) {
        if let Some(text) = text {
            *table = Some(Table::read(Cursor::new(text))?);
            context = None;
        }
    }
    if context.is_none() {
        let foreign = tables.iter_mut().flatten().filter(|table| table.literal.is_none());
        foreign.for_each(|table| table.notice_escapes(control));
    }
    let read_states = |tables| {
        let mut reader = Reader::new(bytes, tables, is_double, control);
        let states = if header.is_const {
            reader.constant(&header)?
        } else {
            reader.vector(header.state_count)?
        };
        Ok::<_, Error>((reader, states))
    };
    let (mut reader, mut states) = read_states(tables)?;
    if let [Some(only), None] | [None, Some(only)] = &reader.tables {
        if reader.has_only_copies {
            // An acceptor is mostly saved with one table, which names its labels on both sides.
            (reader, states) = read_states([Some(only.clone()), Some(only.clone())])?;
        } else {
            control.warn(
                "only one tape has a symbol table, so the letters of the other are the numbers of its labels: \
                 symbols= and output_symbols= give the tables"
                    .to_owned(),
            );
        }
    }
    let Reader {
        mut listing, mut pairs, tables, declarations, bytes, costs, has_only_copies, ..
    } = reader;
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
    let holds_costs = |ws: &Weightset| weights_in(ws, &costs, &control.limits).is_ok();
    let fits = |context: &Context| {
        takes_log_arcs(&context.weightset.facts()) == is_log
            && (!context.weightset.is_boolean() || costs.len() == 1)
            && holds_costs(&context.weightset)
            && pairs.fits(&context.labelset)
    };
    let context = context.filter(fits);
    for (tape, (table, (declared, provenance))) in tables.iter().zip(declarations).enumerate() {
        let Some(table) = table else {
            pairs.provenance[tape].has_bare_numbers = context.is_none();
            continue;
        };
        pairs.provenance[tape] = provenance;
        if context.is_none() || table.literal.is_none() {
            pairs.declared[tape] = declared;
        }
    }
    let has_flags = pairs.has_flags();
    pairs.finish(&mut listing, context.as_ref(), control)?;
    if listing.context.labelset.tapes.len() == 1 && !has_only_copies && !has_flags {
        control.warn(
            "this transducer copies its input, so it is read as one tape, and the other numbers that its output labels \
             have are not kept: to write them back, save partial_identity() with both tables"
                .to_owned(),
        );
    }
    for tape in &mut listing.context.labelset.tapes {
        tape.provenance.has_double_weights = is_double;
    }
    let integers = Weightset::new(TropicalIntegers::ZMin);
    let weightset = match (&options.weightset, context) {
        (Some(asked), _) => asked.clone(),
        (None, Some(context)) => context.weightset,
        (None, None) if is_log => Weightset::new(Log),
        (None, None) if holds_costs(&integers) => integers,
        (None, None) => Weightset::new(TropicalReals),
    };
    listing.values = weights_in(&weightset, &costs, &control.limits)?;
    listing.context.weightset = weightset;
    Ok((listing, bytes.position))
}
