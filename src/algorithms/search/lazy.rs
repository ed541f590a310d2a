//! An automaton whose states are resolved when they are first asked for, and for good.

use std::ops::Range;
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, TryLockError};
use std::time::Duration;

use super::{Construction, Plan};
use crate::automaton::{Automaton, Builder, NONE, Names, StateId, Transition, Vector, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::failure;
use crate::label::{Context, Label};
use crate::weight::Weight;

/// What a builder answers to between two computations.
static IDLE: LazyLock<Control> = LazyLock::new(Control::default);

/// Gets a transition, whose ids never change, with its label and its weight.
pub type Visitor<'a> = &'a mut dyn FnMut(&Transition, &Label, &Weight) -> Result<()>;

/// Threads may share it: they take turns state by state.
pub struct Lazy {
    pub context: Context,
    pub initial: Vector<Weight>,
    cache: Mutex<Cache>,
    whole: OnceLock<Automaton>,
}

struct Cache {
    construction: Box<dyn Construction>,
    /// Absent while a state is being resolved.
    builder: Option<Builder<'static>>,
    /// For a resolved state, the place of its transitions in the builder, and its final weight.
    rows: Vec<Option<(Range<usize>, WeightId)>>,
}

impl Cache {
    fn builder(&self) -> &Builder<'static> {
        self.builder.as_ref().expect("it is put back under the lock")
    }

    fn resolve(&mut self, state: StateId, control: &Control) -> Result<(Range<usize>, WeightId)> {
        if let Some(row) = &self.rows[state as usize] {
            return Ok(row.clone());
        }
        let mut builder =
            self.builder.take().expect("it is put back under the lock").under(control);
        let start = builder.linked().len();
        let exit = self.construction.expand(state, &mut builder).and_then(|exit| {
            builder.grow_to(self.construction.state_count())?;
            builder.link_final(state, exit).map(|()| exit)
        });
        if exit.is_err() {
            builder.truncate(start);
        }
        self.rows.resize(builder.state_count(), None);
        let end = builder.linked().len();
        self.builder = Some(builder.under(&IDLE));
        Ok(self.rows[state as usize].insert((start..end, exit?)).clone())
    }
}

impl Lazy {
    pub fn new(Plan { construction, mut builder }: Plan) -> Result<Lazy> {
        builder.grow_to(construction.state_count())?;
        let context =
            Context { labelset: builder.labelset.clone(), weightset: builder.weightset().clone() };
        let (initial, rows) = (builder.initial().to_vec(), vec![None; builder.state_count()]);
        let cache = Cache { construction, builder: Some(builder.under(&IDLE)), rows };
        Ok(Lazy { context, initial, cache: Mutex::new(cache), whole: OnceLock::new() })
    }

    fn lock(&self, control: &Control) -> Result<MutexGuard<'_, Cache>> {
        loop {
            match self.cache.try_lock() {
                Ok(cache) => return Ok(cache),
                Err(TryLockError::Poisoned(_)) => {
                    return Err(failure!(
                        Internal,
                        "this lazy automaton was left unfinished by an internal error"
                    ));
                }
                // Another thread's state may take long, and waiting for it must be interruptible.
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_micros(50)),
            }
            control.poll()?;
        }
    }

    /// Resolves `state`, shows its transitions to `visitor`, and returns its final weight.
    pub fn visit(&self, state: StateId, control: &Control, visitor: Visitor) -> Result<Weight> {
        let mut cache = self.lock(control)?;
        let (range, exit) = cache.resolve(state, control)?;
        let builder = cache.builder();
        for arc in &builder.linked()[range] {
            visitor(arc, builder.spelling(arc.label), builder.value(arc.weight))?;
        }
        Ok(builder.value(exit).clone())
    }

    pub fn names(&self) -> Names {
        let cache = self.lock(&IDLE);
        cache.map_or(Names::Numbers, |mut cache| cache.construction.names(false))
    }

    /// The part found so far, and whether each of its states is still lazy.
    pub fn snapshot(&self, control: &Control) -> Result<(Automaton, Vec<bool>)> {
        let mut cache = self.lock(control)?;
        let part = cache.builder().clone().under(control).finish()?;
        let are_lazy = cache.rows.iter().map(Option::is_none).collect();
        Ok((part.with_names(cache.construction.names(false)), are_lazy))
    }

    /// The whole automaton, numbered as if it had been built at once.
    pub fn resolved(&self, control: &Control) -> Result<Automaton> {
        if let Some(whole) = self.whole.get() {
            return Ok(whole.clone());
        }
        control.stage("resolving a lazy automaton", "states");
        let (mut numbers, mut order) = (Vec::new(), Vec::new());
        let mut number = |order: &mut Vec<StateId>, state: StateId| {
            numbers.resize(numbers.len().max(state as usize + 1), NONE);
            if numbers[state as usize] == NONE {
                numbers[state as usize] = order.len() as StateId;
                order.push(state);
            }
            numbers[state as usize]
        };
        let Context { labelset, weightset } = self.context.clone();
        let mut builder = Builder::new(weightset, labelset, control);
        for (state, weight) in &self.initial {
            builder.add_initial(number(&mut order, *state), weight.clone());
        }
        while let Some(&state) = order.get(builder.state_count()) {
            let source = builder.add_state()?;
            control.report(source as usize);
            control.tick(16)?;
            let exit = self.visit(state, control, &mut |arc, label, weight| {
                let label = builder.label(label);
                builder.add(source, label, weight.clone(), number(&mut order, arc.target))
            })?;
            builder.add_final(source, &exit)?;
        }
        builder.labelset = self.lock(control)?.builder().labelset.clone();
        let whole = builder.finish()?.with_names(self.names().of_states(order));
        Ok(self.whole.get_or_init(|| whole).clone())
    }
}
