//! The one table of formats: what each is called, how it is read and written, and what it can hold.

use super::att::symbols::is_hfst;
use super::listing::Listing;
use super::maple::Syntax;
use super::options::ReadOptions;
use super::requirements::{Capacity, Labels, Weights};
use super::views::{
    as_it_is, as_shown, for_att, for_dot, for_latex, for_openfst, for_walnut, with_plain_start,
};
use super::{
    att, ba, daut, dot, efsm, fado, grail, jflap, json, maple, mata, pautomac, tikz, timbuk, walnut,
};
use crate::automaton::Automaton;
use crate::bail;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::label::Alphabet;
use crate::text::Cursor;

type Reader = for<'t> fn(Cursor<'t>, &ReadOptions, &Control) -> Result<Listing<'t>>;
type Writer = fn(&Listing, &Control) -> Result<String>;

/// The abilities of one format.
pub(super) struct Format {
    pub name: &'static str,
    /// Those of the files that are saved in it.
    pub extensions: &'static [&'static str],

    pub read: Option<Reader>,
    /// Whether its reader takes a dialect after a comma.
    pub has_dialects: bool,
    /// Whether a file may hold several automata.
    pub holds_several: bool,
    /// Whether the user may give it symbol tables.
    pub takes_symbols: bool,
    /// Whether states whose names are all numerals keep them.
    pub keeps_numerals: bool,
    /// Whether a file with no final state, or no transition left, was probably misread.
    pub(super) marks_finals: bool,
    /// What is done to an automaton that has been read.
    pub after_reading: fn(Automaton, &Control) -> Result<Automaton>,

    pub write: Option<Writer>,
    /// The listing that its writer takes.
    pub view: fn(&Automaton, &Control) -> Result<Listing<'static>>,
    /// What it can be written with and lose nothing.
    pub capacity: Capacity,
    pub systems: Systems,
    /// For a format of grammars: whether a tape that is written in it has words when it is read back.
    pub reads_back_as_words: Option<fn(&Alphabet) -> bool>,
}

/// What becomes of the numeration systems of tapes in a format.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Systems {
    /// Its writer has a place for them, or it is only a picture or a table of symbols.
    Held,
    /// They go into a comment, which starts so.
    InComment(&'static str),
    Lost,
}

/// A format that can do nothing, and holds anything.
const PLAIN: Format = Format {
    name: "",
    extensions: &[],
    read: None,
    has_dialects: false,
    holds_several: false,
    takes_symbols: false,
    keeps_numerals: false,
    marks_finals: false,
    after_reading: |automaton, _| Ok(automaton),
    write: None,
    view: as_it_is,
    capacity: Capacity {
        weights: Weights::ANY,
        tapes: usize::MAX,
        labels: Labels::Any,
        has_special_letters: true,
    },
    systems: Systems::Lost,
    reads_back_as_words: None,
};

const OUTPUTS: Capacity =
    Capacity { weights: Weights::OUTPUTS, labels: Labels::Digits, ..PLAIN.capacity };
const NFA: Capacity = Capacity {
    weights: Weights::BOOLEAN,
    tapes: 1,
    labels: Labels::Letters,
    has_special_letters: false,
};
const FST: Capacity = Capacity {
    weights: Weights::COSTS,
    tapes: 2,
    labels: Labels::LettersOrEmpty,
    has_special_letters: true,
};

/// OpenFst's files say nothing of spacing, unless their table is HFST's.
const GRAMMAR: Format = Format {
    capacity: FST,
    reads_back_as_words: Some(|tape| {
        let mut entries = tape.provenance.table.iter().flat_map(|table| table.iter());
        !entries.any(|entry| entry.number == 0 && is_hfst(&entry.name)) && tape.looks_like_words()
    }),
    ..PLAIN
};
const HFST: Format = Format { view: for_att, reads_back_as_words: Some(|_| false), ..PLAIN };

const SYMBOLS: Format = Format { systems: Systems::Held, ..PLAIN };

/// The other files in which Walnut exports matrices.
const MATRICES: Format = Format { has_dialects: true, ..PLAIN };

/// The binary files of OpenFst, which have a reader and a writer of bytes.
pub(super) const OPENFST: Format = Format {
    name: "openfst",
    extensions: &["fst"],
    read: Some(|_, _, _| {
        bail!("the format openfst is binary: pass bytes or a file name; its text form is att")
    }),
    holds_several: true,
    takes_symbols: true,
    write: Some(|_, _| bail!("the format openfst is binary; its text form is att")),
    view: for_openfst,
    ..GRAMMAR
};

const FORMATS: &[Format] = &[
    Format {
        name: "att",
        marks_finals: true,
        extensions: &["att"],
        read: Some(att::read),
        has_dialects: true,
        holds_several: true,
        takes_symbols: true,
        write: Some(att::write),
        view: for_att,
        ..GRAMMAR
    },
    Format {
        name: "att,hfst",
        write: Some(att::write_hfst),
        capacity: Capacity { weights: Weights::LEAST_COSTS, ..FST },
        ..HFST
    },
    Format {
        name: "att,foma",
        write: Some(att::write_foma),
        capacity: Capacity { weights: Weights::BOOLEAN, ..FST },
        ..HFST
    },
    Format {
        name: "ba",
        extensions: &["ba"],
        read: Some(|text, _, control| ba::read(text, control)),
        write: Some(ba::write),
        view: with_plain_start,
        capacity: NFA,
        ..PLAIN
    },
    Format {
        name: "daut",
        extensions: &["daut"],
        read: Some(|text, _, control| daut::read(text, control)),
        write: Some(daut::write),
        view: as_shown,
        systems: Systems::InComment("//"),
        ..PLAIN
    },
    Format {
        name: "dot",
        marks_finals: true,
        extensions: &["dot", "gv"],
        read: Some(dot::read),
        has_dialects: true,
        write: Some(|listing, control| dot::write(listing, dot::Mode::Text, control)),
        view: for_dot,
        systems: Systems::InComment("//"),
        ..PLAIN
    },
    Format {
        name: "efsm",
        marks_finals: true,
        extensions: &["efsm"],
        read: Some(efsm::read),
        write: Some(efsm::write),
        view: with_plain_start,
        ..GRAMMAR
    },
    Format {
        name: "fado",
        marks_finals: true,
        extensions: &["fado"],
        read: Some(fado::read),
        has_dialects: true,
        holds_several: true,
        write: Some(fado::write),
        capacity: Capacity { labels: Labels::LettersOrEmpty, ..NFA },
        ..PLAIN
    },
    Format {
        name: "grail",
        extensions: &["grail"],
        write: Some(grail::write),
        capacity: NFA,
        ..PLAIN
    },
    Format {
        name: "jflap",
        marks_finals: true,
        extensions: &["jff"],
        read: Some(|text, _, control| jflap::read(text, control)),
        write: Some(jflap::write),
        view: with_plain_start,
        capacity: Capacity {
            weights: Weights::BOOLEAN,
            has_special_letters: false,
            ..PLAIN.capacity
        },
        ..PLAIN
    },
    Format {
        name: "json",
        extensions: &["json"],
        read: Some(|text, _, control| json::read(text, control)),
        keeps_numerals: true,
        write: Some(json::write),
        systems: Systems::Held,
        ..PLAIN
    },
    Format {
        name: "maple",
        extensions: &["mpl"],
        read: Some(|text, _, control| maple::read(text, Syntax::Maple, control)),
        has_dialects: true,
        write: Some(maple::write),
        systems: Systems::InComment("#"),
        capacity: Capacity { weights: Weights::RATIONAL, labels: Labels::Digits, ..PLAIN.capacity },
        ..PLAIN
    },
    Format {
        name: "mathematica",
        read: Some(|text, _, control| maple::read(text, Syntax::Mathematica, control)),
        ..MATRICES
    },
    Format {
        name: "matlab",
        read: Some(|text, _, control| maple::read(text, Syntax::Matlab, control)),
        ..MATRICES
    },
    Format {
        name: "mata",
        marks_finals: true,
        extensions: &["mata"],
        read: Some(mata::read),
        has_dialects: true,
        holds_several: true,
        write: Some(mata::write),
        capacity: NFA,
        ..PLAIN
    },
    OPENFST,
    Format {
        name: "pautomac",
        read: Some(|text, _, control| pautomac::read(text, control)),
        ..PLAIN
    },
    Format {
        name: "sage",
        read: Some(|text, _, control| maple::read(text, Syntax::Sage, control)),
        ..MATRICES
    },
    Format {
        name: "symbols",
        extensions: &["syms"],
        write: Some(|listing, _| Ok(att::symbol_table(&listing.context.labelset.tapes, "<eps>"))),
        ..SYMBOLS
    },
    Format {
        name: "symbols,input",
        write: Some(|listing, _| {
            Ok(att::symbol_table(&listing.context.labelset.tapes[..1], "<eps>"))
        }),
        ..SYMBOLS
    },
    Format {
        name: "symbols,output",
        write: Some(|listing, _| {
            let tapes = &listing.context.labelset.tapes;
            Ok(att::symbol_table(&tapes[tapes.len() - 1..], "<eps>"))
        }),
        ..SYMBOLS
    },
    Format {
        name: "tikz",
        extensions: &["tex", "tikz"],
        write: Some(|listing, control| tikz::write(listing, &[], control)),
        view: for_latex,
        systems: Systems::Held,
        ..PLAIN
    },
    Format {
        name: "timbuk",
        marks_finals: true,
        extensions: &["timbuk", "tmb"],
        read: Some(|text, _, control| timbuk::read(text, control)),
        write: Some(timbuk::write),
        capacity: NFA,
        ..PLAIN
    },
    Format {
        name: "walnut",
        extensions: &["walnut"],
        read: Some(walnut::read),
        after_reading: walnut::marked_if_word,
        write: Some(|listing, control| walnut::write(listing, false, control)),
        view: for_walnut,
        capacity: OUTPUTS,
        systems: Systems::Held,
        ..PLAIN
    },
    Format {
        name: "walnut,partial",
        write: Some(|listing, control| walnut::write(listing, true, control)),
        view: for_walnut,
        capacity: OUTPUTS,
        systems: Systems::Held,
        ..PLAIN
    },
];

/// The format called `name` among those that have the `ability`, and that ability.
fn find<T: Copy>(
    what: &str,
    name: &str,
    ability: fn(&Format) -> Option<T>,
) -> Result<(&'static Format, T)> {
    let able = FORMATS.iter().filter_map(|format| Some((format.name, (format, ability(format)?))));
    choose(what, name, &Vec::from_iter(able))
}

pub(super) fn to_read(name: &str) -> Result<(&'static Format, Reader)> {
    find("format to read", name, |format| format.read)
}

pub(super) fn to_write(name: &str) -> Result<(&'static Format, Writer)> {
    find("format to write", name, |format| format.write)
}

/// Each extension of a file name, with the name of its format.
pub fn extensions() -> impl Iterator<Item = (&'static str, &'static str)> {
    FORMATS
        .iter()
        .flat_map(|format| format.extensions.iter().map(|extension| (*extension, format.name)))
}
