//! The pictures of OpenFst's `fstdraw`, whose edges are labelled `input:output/weight`.

use super::drawing::Drawing;
use super::grammar::Edge;
use super::labels;
use super::look::Look;
use super::reader::at_label;
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::format::att::symbols::{Conventions, EMPTY_NAMES};
use crate::format::listing::{Arrow, ONE};
use crate::format::pairs::{Pairs, Symbol};
use crate::format::{Listing, ReadOptions};
use crate::label::Letter;

impl<'t> Drawing<'t> {
    fn unweighted_texts(&self) -> impl Iterator<Item = &str> {
        self.texts().map(|text| labels::weighted(text).0)
    }

    /// What one `tape` calls the empty word: among numbers 0, and else the first of the usual names that it has. Each
    /// tape may have been drawn with a table of its own.
    fn empty_names_of_fstdraw(
        &self,
        tape: usize,
        is_acceptor: bool,
        options: &ReadOptions,
        control: &Control,
    ) -> &'static [&'static str] {
        let has = |name: &&str| {
            let mut pairs =
                self.unweighted_texts().flat_map(|text| labels::pair(text, is_acceptor));
            pairs.any(|pair| pair[tape] == *name)
        };
        let are_numbers = self
            .unweighted_texts()
            .flat_map(str::bytes)
            .all(|byte| matches!(byte, b'0'..=b'9' | b':'));
        let candidates: &[&[&str]] = if are_numbers { &[&["0"]] } else { &EMPTY_NAMES };
        // Only our own texts write `\e`, and fstdraw draws none of those.
        let mut used =
            candidates.iter().filter(|names| **names != ["\\e"] && names.iter().any(has));
        let Some(&empty) = used.next() else { return &[] };
        if let Some(other) = used.find(|names| **names != ["ε"]) {
            control.warn(format!(
                "{} is read as the empty word, and so {} as a letter: read the file that fstdraw drew",
                empty[0], other[0]
            ));
        }
        if let [name @ ("0" | "ε")] = empty
            && options.dialect.is_empty()
        {
            control.warn(format!(
                "the label {name} is read as the empty word, which is wrong if fstdraw had a table with a letter {name}: \
                 read the file that it drew, or confirm with format='dot,openfst'"
            ));
        }
        empty
    }

    pub fn openfst(&self, options: &ReadOptions, control: &Control) -> Result<Listing<'t>> {
        let mut listing = Listing::open();
        let mut pairs = Pairs::default();
        let is_acceptor = options
            .acceptor
            .unwrap_or_else(|| self.unweighted_texts().any(|x| labels::colons(x).next().is_none()));
        let empty =
            [0, 1].map(|tape| self.empty_names_of_fstdraw(tape, is_acceptor, options, control));
        let symbol = |tape: usize, name: &str| match name {
            "" => Ok(Symbol::Letter(Letter::Empty)),
            _ => Conventions { empty: empty[tape], ..Conventions::BINARY }.symbol(name),
        };
        let symbols_of = |edge: &Edge| {
            let [input, output] = labels::pair(labels::weighted(edge.look.text()).0, is_acceptor)?;
            Ok([symbol(0, input)?, symbol(1, output)?])
        };
        let weight_of =
            |listing: &mut Listing<'t>, look: &Look<'t>| match labels::weighted(look.text()).1 {
                Some("Infinity") => None,
                Some(text) => {
                    Some(listing.weight_at(text, look.label.as_ref().map(|label| label.1)))
                }
                None => Some(ONE),
            };
        for (edge, source, target) in self.transitions() {
            let symbols = symbols_of(edge).map_err(|error| at_label(edge, error))?;
            let symbols = symbols.map(|symbol| pairs.symbol(symbol));
            if let Some(weight) = weight_of(&mut listing, &edge.look) {
                listing
                    .add(Arrow { source, label: pairs.label(symbols), weight, target }, control)?;
            }
        }
        for (look, state) in self.nodes().filter(|(look, _)| look.is_double()) {
            let weight = weight_of(&mut listing, look);
            listing.finals.extend(weight.map(|weight| (state, weight)));
        }

        pairs.is_acceptor = is_acceptor;
        if pairs.has_flags() {
            bail!("a picture with flag diacritics is not read: use the att file");
        }
        pairs.finish(&mut listing, None, control)?;
        listing.weigh_as_openfst(options, control)?;
        Ok(listing)
    }
}
