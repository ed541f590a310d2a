//! The labels of formats that give each transition an input and an output symbol.

use super::Listing;
use crate::collections::Interner;
use crate::error::Result;
use crate::label::{Context, Label, Labelset, Letter};

/// [`Letter::Empty`] is the empty word.
#[derive(Default)]
pub(super) struct Pairs {
    symbols: Interner<Letter>,
    pairs: Interner<[u32; 2]>,
    /// The letters of each tape that no transition need use.
    pub declared: [Vec<Letter>; 2],
}

impl Pairs {
    pub fn symbol(&mut self, symbol: Letter) -> u32 {
        self.symbols.intern(symbol)
    }

    /// The label that these two symbols will be in the listing.
    #[inline]
    pub fn label(&mut self, symbols: [u32; 2]) -> u32 {
        self.pairs.intern(symbols)
    }

    fn label_on(&self, pair: &[u32]) -> Label {
        Letter::tuple(pair.iter().map(|&id| self.symbols.values()[id as usize].clone()).collect())
            .into()
    }

    /// Whether `labelset` has all the labels.
    pub fn fits(&self, labelset: &Labelset) -> bool {
        let mut labelset = labelset.clone();
        self.pairs.values().iter().all(|pair| {
            let tapes = if pair[0] == pair[1] { labelset.tapes.len().min(2) } else { 2 };
            labelset.admit(&self.label_on(&pair[..tapes])).is_ok()
        })
    }

    /// Gives `listing` its labels. Unless a `context` says, a transducer that copies its input is
    /// an acceptor.
    pub fn finish(self, listing: &mut Listing, context: Option<&Context>) -> Result<()> {
        let copies = self.pairs.values().iter().all(|[input, output]| input == output);
        let tapes = if copies { context.map_or(1, |c| c.labelset.tapes.len().min(2)) } else { 2 };
        for pair in self.pairs.values() {
            listing.labels.intern(self.label_on(&pair[..tapes]));
        }
        if let Some(context) = context {
            listing.context = context.clone();
            let labelset = &mut listing.context.labelset;
            for tape in &mut labelset.tapes {
                tape.open = true;
            }
            return listing.labels.values().iter().try_for_each(|label| labelset.admit(label));
        }
        listing.infer_labelset(tapes)?;
        for (tape, declared) in listing.context.labelset.tapes.iter_mut().zip(&self.declared) {
            for symbol in declared {
                tape.admit(symbol)?;
            }
        }
        Ok(())
    }
}
