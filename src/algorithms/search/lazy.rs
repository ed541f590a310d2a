//! An automaton whose states are expanded when they are first asked for, and then kept: a
//! [`Construction`] with a cache, as in OpenFst.
//!
//! Its operands may be lazy too, to a depth that the user chooses. So visiting and dropping go through
//! [`deep`], and names stop at a fixed depth.

use std::ops::Range;
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, TryLockError};

use super::fork_gate::{Pass, RETRY};
use super::{Construction, Plan, StateTable};
use crate::automaton::{
    Automaton, Builder, MAX_NAME_DEPTH, Names, StateId, Transition, Vector, WeightId,
};
use crate::control::{Control, deep};
use crate::error::Result;
use crate::failure;
use crate::label::{Context, Label};
use crate::limits::Limit;
use crate::memory::free_elsewhere;
use crate::weight::Weight;

/// The cache of so many states takes about 50 ms to free. It changes only when memory comes back.
const STATES_SLOW_TO_FREE: usize = 1 << 18;

/// The control of a builder between two computations.
static IDLE: LazyLock<Control> = LazyLock::new(Control::default);

/// Gets a transition, whose ids never change, with its label and its weight.
pub type Visitor<'a> = &'a mut dyn FnMut(&Transition, &Label, &Weight) -> Result<()>;

/// A lazy automaton. Threads may share it: they take turns state by state.
pub struct Lazy {
    /// Its context, which no state widens.
    pub context: Context,
    /// The initial weights.
    pub initial: Vector<Weight>,
    /// The longest chain of lazy automata that starts with this one.
    pub depth: usize,
    /// Absent only while it is dropped.
    cache: Option<Mutex<Cache>>,
    whole: OnceLock<Automaton>,
}

impl Drop for Lazy {
    fn drop(&mut self) {
        let Some(mut cache) = self.cache.take() else { return };
        if cache.get_mut().is_ok_and(|cache| cache.states.len() > STATES_SLOW_TO_FREE) {
            free_elsewhere(Box::new(cache));
        } else {
            deep(|| drop(cache));
        }
    }
}

/// A state that has been expanded.
#[derive(Clone)]
struct ExpandedState {
    /// The place of its transitions in the builder.
    transitions: Range<usize>,
    final_weight: WeightId,
}

struct Cache {
    construction: Box<dyn Construction>,
    /// Absent while a state is being expanded.
    builder: Option<Builder<'static>>,
    states: Vec<Option<ExpandedState>>,
}

impl Cache {
    fn builder(&self) -> &Builder<'static> {
        self.builder.as_ref().expect("it is put back under the lock")
    }

    /// After an error, the state is as it was, and may be asked for again.
    fn expand(&mut self, state: StateId, control: &Control) -> Result<ExpandedState> {
        if let Some(known) = &self.states[state as usize] {
            return Ok(known.clone());
        }
        let builder = self.builder.take().expect("it is put back under the lock");
        let mut builder = builder.under(control);
        let start = builder.linked().len();
        let expansion = deep(|| self.construction.expand(state, &mut builder));
        let outcome = expansion.and_then(|final_weight| {
            builder.grow_to(self.construction.state_count())?;
            builder.link_final(state, final_weight)?;
            Ok(ExpandedState { transitions: start..builder.linked().len(), final_weight })
        });
        if outcome.is_err() {
            builder.truncate(start);
        }
        self.states.resize(builder.state_count(), None);
        self.builder = Some(builder.under(&IDLE));
        self.states[state as usize] = outcome.clone().ok();
        outcome
    }
}

impl Lazy {
    /// The automaton of a plan, with no state expanded.
    pub fn new(Plan { construction, mut builder }: Plan) -> Result<Lazy> {
        let depth = construction.depth() + 1;
        builder.control.check(Limit::Depth, depth)?;
        builder.grow_to(construction.state_count())?;
        builder.labelset = construction.widest_labelset(&builder.labelset);
        let context =
            Context { labelset: builder.labelset.clone(), weightset: builder.weightset().clone() };
        let initial = builder.initial().to_vec();
        let states = vec![None; builder.state_count()];
        let cache = Cache { construction, builder: Some(builder.under(&IDLE)), states };
        Ok(Lazy { context, initial, depth, cache: Some(Mutex::new(cache)), whole: OnceLock::new() })
    }

    /// Another thread's state may take long, so waiting for the lock must be interruptible.
    fn lock<'p>(&'p self, _: &'p Pass, control: &Control) -> Result<MutexGuard<'p, Cache>> {
        let cache = self.cache.as_ref().expect("it is taken only to be dropped");
        loop {
            match cache.try_lock() {
                Ok(cache) => return Ok(cache),
                Err(TryLockError::WouldBlock) => std::thread::sleep(RETRY),
                Err(TryLockError::Poisoned(_)) => {
                    return Err(failure!(
                        Internal,
                        "this lazy automaton was left unfinished by an internal error"
                    ));
                }
            }
            control.poll()?;
        }
    }

    /// Expands `state`, shows its transitions to `visitor`, and returns its final weight.
    pub fn visit(&self, state: StateId, control: &Control, visitor: Visitor) -> Result<Weight> {
        let pass = Pass::take(control)?;
        let mut cache = self.lock(&pass, control)?;
        let ExpandedState { transitions, final_weight } = cache.expand(state, control)?;
        let builder = cache.builder();
        for arc in &builder.linked()[transitions] {
            visitor(arc, builder.spelling(arc.label), builder.value(arc.weight))?;
        }
        Ok(builder.value(final_weight).clone())
    }

    /// The names of the states met so far. If the lock cannot be had they are numbers, and the next visit reports why.
    pub fn names(&self) -> Names {
        // Each operand is asked, and so twice as many at each level of `t.compose(t)`.
        if self.depth > MAX_NAME_DEPTH {
            return Names::Numbers;
        }
        let control = &Control::ambient();
        let Ok(pass) = Pass::take(control) else { return Names::Numbers };
        self.lock(&pass, control)
            .map_or(Names::Numbers, |mut cache| cache.construction.names(false))
    }

    /// The part found so far, and whether each of its states is still to be expanded.
    pub fn snapshot(&self, control: &Control) -> Result<(Automaton, Vec<bool>)> {
        let pass = Pass::take(control)?;
        let cache = self.lock(&pass, control)?;
        let part = cache.builder().clone().under(control).finish()?;
        let are_lazy = cache.states.iter().map(Option::is_none).collect();
        drop(cache);
        Ok((part.with_names(self.names()), are_lazy))
    }

    /// The whole automaton, numbered as if it had been built at once.
    pub fn resolved(&self, control: &Control) -> Result<Automaton> {
        if let Some(whole) = self.whole.get() {
            return Ok(whole.clone());
        }
        control.stage("resolving a lazy automaton", "states");
        let Context { labelset, weightset } = self.context.clone();
        let mut builder = Builder::new(weightset, labelset, control);
        let mut table = StateTable::default();
        for (state, weight) in &self.initial {
            builder.add_initial(table.number(*state), weight.clone());
        }
        table.build(&mut builder, |table, source, state, builder| {
            let final_weight = self.visit(state, control, &mut |arc, label, weight| {
                let label = builder.label(label);
                builder.add(source, label, weight.clone(), table.number(arc.target))
            })?;
            builder.weight(final_weight)
        })?;

        let whole = builder.finish()?.with_names(self.names().of_states(table.into_keys()));
        let _pass = Pass::take(control)?;
        Ok(self.whole.get_or_init(|| whole).clone())
    }
}
