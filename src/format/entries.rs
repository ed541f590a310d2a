//! The weighted labels on the arrows of daut and dot files, and the context that they imply when
//! a file states none.

use super::Listing;
use super::listing::Arrow;
use crate::automaton::StateId;
use crate::control::Control;
use crate::error::Result;
use crate::interner::{Interner, Lists};
use crate::label::{Alphabet, Context, Kind, Labelset, read_entry, read_weight_text};
use crate::text::Cursor;
use crate::weight::{Booleans, Weightset};

pub(super) struct Entries<'t> {
    pub listing: Listing<'t>,
    has_context: bool,
    /// Most files repeat a few entries: each is parsed once, into labels and weights.
    texts: Interner<String>,
    parsed: Lists<(u32, u32)>,
}

/// A context that takes any letter, until the whole file is read.
pub(super) fn provisional_context(tapes: usize) -> Context {
    Context {
        labelset: Labelset::letters_over(vec![Alphabet::open(); tapes]).with_kind(Kind::Words),
        weightset: Weightset::new(Booleans),
    }
}

/// Narrows a provisional labelset to the labels that were read.
pub(super) fn infer_kind(listing: &mut Listing) {
    let kinds = listing.labels.values().iter().map(|label| Kind::of_length(label.len()));
    listing.context.labelset =
        listing.context.labelset.with_kind(kinds.max().unwrap_or(Kind::Letters));
}

impl<'t> Entries<'t> {
    pub fn new(context: Option<Context>) -> Self {
        let has_context = context.is_some();
        let listing = Listing::new(context.unwrap_or_else(|| provisional_context(1)));
        Entries { listing, has_context, texts: Interner::default(), parsed: Lists::default() }
    }

    /// Adds the arrows of `entry`. `place` says where in the file a part of the entry stands.
    pub fn add<'e>(
        &mut self,
        (source, target): (StateId, StateId),
        entry: Cursor<'e>,
        place: impl Fn(Cursor<'e>) -> Cursor<'t>,
        control: &Control,
    ) -> Result<()> {
        let id = match self.texts.find(entry.rest()) {
            Some(id) => id,
            None => {
                if !self.has_context && entry.rest().replace("\\|", "").contains('|') {
                    return Err(entry.error("labels on several tapes need a context, such as lat<lal_char, lal_char>, b"));
                }
                let mut terms = Vec::new();
                read_entry(
                    entry,
                    &mut self.listing.context.labelset,
                    ",",
                    control,
                    |weight, label| {
                        terms.push((label, weight));
                        Ok(())
                    },
                )?;
                let ids = terms.into_iter().map(|(label, weight)| {
                    (self.listing.labels.intern(label), self.weight(weight, &place))
                });
                let ids: Vec<_> = ids.collect();
                self.parsed.push(&ids)?;
                self.texts.intern(entry.rest().to_owned())
            }
        };
        self.parsed.get(id).iter().try_for_each(|&(label, weight)| {
            self.listing.add(Arrow { source, label, weight, target }, control)
        })
    }

    fn weight<'e>(
        &mut self,
        text: Option<Cursor<'e>>,
        place: impl Fn(Cursor<'e>) -> Cursor<'t>,
    ) -> u32 {
        text.map_or(super::listing::ONE, |text| {
            self.listing.weight_at(text.rest(), Some(place(text)))
        })
    }

    /// Reads the entry of an initial or final arrow: a weight, or nothing.
    pub fn end_weight<'e>(
        &mut self,
        mut entry: Cursor<'e>,
        place: impl Fn(Cursor<'e>) -> Cursor<'t>,
    ) -> Result<u32> {
        let weight = read_weight_text(&mut entry)?;
        entry.accept("\\e");
        entry.expect_end("only a weight, such as <2>, on an initial or final arrow")?;
        Ok(self.weight(weight, place))
    }

    pub fn finish(mut self, control: &Control) -> Result<Listing<'t>> {
        if !self.has_context {
            infer_kind(&mut self.listing);
            let weights = &self.listing.weights.values()[1..];
            let has_decimals = weights.iter().any(|weight| weight.contains(['.', 'e', 'E']));
            let candidates: &[&str] = if weights.is_empty() {
                &["b"]
            } else if has_decimals {
                &["r"]
            } else {
                &["z", "q"]
            };
            self.listing.infer_weightset(candidates, control)?;
        }
        Ok(self.listing)
    }
}
