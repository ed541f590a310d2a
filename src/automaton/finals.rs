//! The final weight of each state, in one byte while the ids are small.

use super::WeightId;
use crate::error::Result;
use crate::room::reserve;

#[derive(Clone, Debug)]
pub(super) enum Finals {
    Narrow(Vec<u8>),
    Wide(Vec<WeightId>),
}

impl Finals {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Finals::Narrow(ids) => ids.len(),
            Finals::Wide(ids) => ids.len(),
        }
    }

    #[inline]
    pub fn get(&self, state: usize) -> WeightId {
        match self {
            Finals::Narrow(ids) => WeightId(ids[state].into()),
            Finals::Wide(ids) => ids[state],
        }
    }

    #[inline]
    pub fn set(&mut self, state: usize, id: WeightId) {
        match (&mut *self, u8::try_from(id.0)) {
            (Finals::Narrow(ids), Ok(byte)) => ids[state] = byte,
            (Finals::Wide(ids), _) => ids[state] = id,
            (Finals::Narrow(_), Err(_)) => {
                let mut ids: Vec<WeightId> = self.iter().collect();
                ids[state] = id;
                *self = Finals::Wide(ids);
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = WeightId> {
        (0..self.len()).map(|state| self.get(state))
    }

    pub fn renumber(&mut self, new_id: &dyn Fn(WeightId) -> WeightId) {
        for state in 0..self.len() {
            self.set(state, new_id(self.get(state)));
        }
    }

    /// Adds `count` states that are not final.
    #[inline]
    pub fn extend(&mut self, count: usize) -> Result<()> {
        let length = self.len() + count;
        match self {
            Finals::Narrow(ids) => reserve(ids, count).map(|()| ids.resize(length, 0)),
            Finals::Wide(ids) => reserve(ids, count).map(|()| ids.resize(length, WeightId::ZERO)),
        }
    }
}
