//! The labels of a listing.

use std::sync::Arc;

use crate::automaton::{Builder, LabelId};
use crate::collections::Interner;
use crate::control::Control;
use crate::label::{Context, Label};

/// Distinct labels, each with an id.
pub(super) enum LabelTable {
    /// In the order in which a file has them.
    AsMet(Box<Interner<Label>>),
    /// In increasing order, as an automaton has them: these need neither hashing nor sorting.
    Sorted(Arc<[Label]>),
}

impl Default for LabelTable {
    fn default() -> Self {
        LabelTable::AsMet(Box::default())
    }
}

impl LabelTable {
    /// The labels, by id.
    pub fn values(&self) -> &[Label] {
        match self {
            LabelTable::AsMet(labels) => labels.values(),
            LabelTable::Sorted(labels) => labels,
        }
    }

    /// The id of `label`, if it has one.
    pub fn find(&self, label: &Label) -> Option<u32> {
        match self {
            LabelTable::AsMet(labels) => labels.find(label),
            LabelTable::Sorted(labels) => labels.binary_search(label).ok().map(|id| id as u32),
        }
    }

    /// The id of `label`, which is the next one if the label is new.
    pub fn intern(&mut self, label: Label) -> u32 {
        match self {
            LabelTable::AsMet(labels) => labels.intern(label),
            LabelTable::Sorted(sorted) => {
                let mut labels = Interner::default();
                for known in sorted.iter() {
                    labels.intern(known.clone());
                }
                let id = labels.intern(label);
                *self = LabelTable::AsMet(Box::new(labels));
                id
            }
        }
    }

    /// A builder with no state, and the id in it of each label.
    pub fn into_builder(self, context: Context, control: &Control) -> (Builder<'_>, Vec<LabelId>) {
        match self {
            LabelTable::AsMet(labels) => {
                Builder::with_labels(context, labels.into_values(), control)
            }
            LabelTable::Sorted(labels) => {
                let ids = (0..labels.len() as u32).map(LabelId).collect();
                (Builder::with_sorted_labels(context, labels, control), ids)
            }
        }
    }
}
