//! The weighted labels on the arrows of daut and dot files, and the context that they imply when
//! a file states none.

use super::Listing;
use super::listing::Arrow;
use crate::automaton::StateId;
use crate::collections::{Interner, Lists};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Kind, read_entry, read_weight_text};
use crate::text::Cursor;

pub(super) struct Entries<'t> {
    pub listing: Listing<'t>,
    has_context: bool,
    /// Most files repeat a few entries: each is parsed once, into labels and weights.
    texts: Interner<String>,
    parsed: Lists<(u32, u32)>,
    /// The entries with a negated class, which wait until an open alphabet has all its letters.
    waiting: Vec<((StateId, StateId), String, Cursor<'t>)>,
}

impl<'t> Entries<'t> {
    pub fn new(context: Option<Context>) -> Self {
        let has_context = context.is_some();
        let listing = context.map_or_else(Listing::open, Listing::new);
        Entries {
            listing,
            has_context,
            texts: Interner::default(),
            parsed: Lists::default(),
            waiting: Vec::new(),
        }
    }

    /// Adds the arrows of `entry`. `place` says where in the file a part of the entry stands.
    pub fn add<'e>(
        &mut self,
        ends: (StateId, StateId),
        entry: Cursor<'e>,
        place: impl Fn(Cursor<'e>) -> Cursor<'t>,
        control: &Control,
    ) -> Result<()> {
        if self.listing.context.labelset.meet_letters(entry, ",", control) {
            self.waiting.push((ends, entry.rest().to_owned(), place(entry)));
            return Ok(());
        }
        self.add_now(ends, entry, place, control)
    }

    fn add_now<'e>(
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
                    return Err(entry.error("labels on several tapes need a context, such as lat<lal_char, lal_char>, b; in dot, format='dot,literal' takes a label for one letter"));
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
        for (ends, text, place) in std::mem::take(&mut self.waiting) {
            let added = self.add_now(ends, Cursor::new(&text), |_| place, control);
            added.map_err(|error| place.locate(error.without_place()))?;
        }
        if !self.has_context {
            let kinds =
                self.listing.labels.values().iter().map(|label| Kind::of_length(label.len()));
            let labelset = &mut self.listing.context.labelset;
            *labelset = labelset.with_kind(kinds.max().unwrap_or(Kind::Letters));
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
