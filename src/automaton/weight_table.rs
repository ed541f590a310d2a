//! The weights of an automaton being built.

use std::sync::Arc;

use super::finals::Finals;
use super::{NONE, Transition, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::room::reserve;
use crate::weight::{Semiring, Weight, Weightset};

/// Equal weights share an id until there are this many. Past that, most of them differ anyway,
/// and their index would leave the cache.
const MOST_SHARED: usize = 1 << 16;

/// Once so many weights in a row were new to a full index, it is asked of only one in so many, until one is
/// found again. They change only speed and memory.
const MISSES_BEFORE_SAMPLING: usize = 1 << 10;
const WEIGHTS_PER_SAMPLE: usize = 16;

/// Costs below this are looked up in an array. It changes only speed.
const SMALL_COST: i64 = 1 << 11;

/// Ids run through the three lists in turn.
#[derive(Clone)]
pub(super) struct WeightTable {
    pub weightset: Weightset,
    inherited: Arc<[Weight]>,
    shared: Interner<Weight>,
    rest: Vec<Weight>,
    /// How many weights went to `rest` since one was last found in `shared`.
    misses: usize,
    /// The ids of the small tropical costs met, which are found without hashing.
    costs: Vec<WeightId>,
}

impl WeightTable {
    pub fn new(weightset: Weightset) -> Self {
        let table = Arc::new([weightset.zero(), weightset.one()]);
        WeightTable::extending(weightset, table)
    }

    pub fn extending(weightset: Weightset, inherited: Arc<[Weight]>) -> Self {
        WeightTable {
            weightset,
            inherited,
            shared: Interner::default(),
            rest: Vec::new(),
            misses: 0,
            costs: Vec::new(),
        }
    }

    fn len(&self) -> usize {
        self.inherited.len() + self.shared.values().len() + self.rest.len()
    }

    #[inline]
    pub fn get(&self, id: WeightId) -> &Weight {
        let Some(added) = id.index().checked_sub(self.inherited.len()) else {
            return &self.inherited[id.index()];
        };
        let shared = self.shared.values();
        shared.get(added).unwrap_or_else(|| &self.rest[added - shared.len()])
    }

    #[inline]
    pub fn id(&mut self, weight: Weight, control: &Control) -> Result<WeightId> {
        let cost = match weight {
            Weight::Cost(cost) if (-SMALL_COST..SMALL_COST).contains(&cost) => cost,
            _ => return self.look_up(weight, control),
        };
        let slot = (2 * cost.abs() - i64::from(cost < 0)) as usize;
        if self.costs.get(slot).is_none_or(|id| id.0 == NONE) {
            self.costs.resize(self.costs.len().max(slot + 1), WeightId(NONE));
            self.costs[slot] = self.look_up(weight, control)?;
        }
        Ok(self.costs[slot])
    }

    fn look_up(&mut self, weight: Weight, control: &Control) -> Result<WeightId> {
        if let Some(id) = self.inherited[..2].iter().rposition(|known| *known == weight) {
            return Ok(WeightId(id as u32));
        }
        let may_be_shared =
            self.misses < MISSES_BEFORE_SAMPLING || self.misses.is_multiple_of(WEIGHTS_PER_SAMPLE);
        if may_be_shared && let Some(index) = self.shared.find(&weight) {
            self.misses = 0;
            if let cost @ 2.. = self.weightset.cost(&weight) {
                control.tick(16 * cost)?;
            }
            return Ok(WeightId(self.inherited.len() as u32 + index));
        }
        let id = self.len();
        control.tick(16 * self.weightset.cost(&weight))?;
        // Sums leave their terms behind, so there may be more weights than transitions.
        control.check(Limit::Transitions, id / 2)?;
        if self.shared.values().len() < MOST_SHARED {
            self.shared.intern(weight);
        } else {
            reserve(&mut self.rest, 1)?;
            self.rest.push(weight);
            self.misses += 1;
        }
        Ok(WeightId(id as u32))
    }

    /// The checked weights that are still in use, to which the ids are renumbered.
    pub fn finish(
        self,
        transitions: &mut [Transition],
        finals: &mut Finals,
        control: &Control,
    ) -> Result<Arc<[Weight]>> {
        if self.len() == 2 {
            return Ok(self.inherited);
        }
        if !self.rest.is_empty() {
            return self.in_order_of_use(transitions, finals, control);
        }
        let mut numbers = vec![NONE; self.len()];
        let used = transitions.iter().map(|arc| arc.weight).chain(finals.iter());
        for id in used.chain([WeightId::ZERO, WeightId::ONE]) {
            numbers[id.index()] = 0;
        }
        let mut count = 0;
        for (id, number) in (0..).zip(&mut numbers).filter(|(_, number)| **number != NONE) {
            control.tick(4)?;
            self.weightset.check(self.get(WeightId(id)), &control.limits)?;
            *number = count;
            count += 1;
        }
        if (count as usize) < numbers.len() {
            let renumbered = |id: WeightId| WeightId(numbers[id.index()]);
            for arc in transitions.iter_mut() {
                arc.weight = renumbered(arc.weight);
            }
            finals.renumber(&renumbered);
        } else if count as usize == self.inherited.len() {
            return Ok(self.inherited);
        }
        let all = self.inherited.iter().cloned().chain(self.shared.into_values());
        let mut kept = all.zip(numbers).filter(|(_, number)| *number != NONE);
        // An iterator of known length fills the table in place.
        Ok((0..count).map(|_| kept.next().expect("they were counted").0).collect())
    }

    /// The same for a table too large for the cache, which a pass over the transitions then reads in order.
    fn in_order_of_use(
        self,
        transitions: &mut [Transition],
        finals: &mut Finals,
        control: &Control,
    ) -> Result<Arc<[Weight]>> {
        let mut numbers = vec![NONE; self.len()];
        let mut used = Vec::new();
        let mut renumbered = |id: WeightId| {
            if numbers[id.index()] == NONE {
                numbers[id.index()] = used.len() as u32;
                used.push(id);
            }
            WeightId(numbers[id.index()])
        };
        for id in [WeightId::ZERO, WeightId::ONE] {
            renumbered(id);
        }
        for arc in transitions {
            arc.weight = renumbered(arc.weight);
        }
        for state in 0..finals.len() {
            finals.set(state, renumbered(finals.get(state)));
        }
        control.expect_bytes(used.len() * size_of::<Weight>())?;
        let table: Arc<[Weight]> = used.into_iter().map(|id| self.get(id).clone()).collect();
        for weight in table.iter() {
            control.tick(4)?;
            self.weightset.check(weight, &control.limits)?;
        }
        Ok(table)
    }
}
