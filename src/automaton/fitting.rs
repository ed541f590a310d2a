//! An automaton rewritten for a larger alphabet, so that its series stays. Every join comes through here.
//!
//! - A transition on any other letter no longer stands for the letters that are now named, so each of
//!   those gets a transition of its own.
//! - On a tape of bytes, a character becomes a chain of the bytes of its UTF-8.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Automaton, Builder, StateId, WeightId};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Alphabet, Kind, Label, Labelset, Letter};
use crate::limits::Limit;
use crate::refuse;

impl Labelset {
    /// Whether labels must be rewritten to mean the same over the alphabets of `target`.
    pub fn must_be_fitted_to(&self, target: &Labelset) -> bool {
        self.tapes.iter().zip(&target.tapes).any(|(mine, theirs)| {
            (mine.has_other() && mine.alphabet != theirs.alphabet)
                || mine.must_be_encoded_for(theirs)
        })
    }
}

/// Warns of a tag or a phone among the `new` letters of which `own` has each character, though it has no such
/// letter itself: its author probably meant that one.
fn warn_of_spelled_tags(own: &Alphabet, new: &[Letter], control: &Control) {
    let is_name = |letter: &Letter| matches!(letter, Letter::Name(_));
    let is_spelled = |letter: &&Letter| {
        is_name(letter) && letter.raw().chars().all(|c| own.contains(&Letter::Char(c)))
    };
    if let Some(tag) = new.iter().find(is_spelled).filter(|_| !own.symbols().iter().any(is_name)) {
        control.warn(format!(
            "'{}' is one letter to one operand, and several characters to the other, which do not match it: \
             list it in the context of both",
            excerpt(&tag.raw())
        ));
    }
}

impl Automaton {
    /// The same series over the alphabets of `target`, which has as many tapes. If those have no other
    /// letter, it is the part on the named ones.
    pub fn fitted_to(&self, target: &Labelset, control: &Control) -> Result<Automaton> {
        if self.labelset.tapes.len() != target.tapes.len()
            || !self.labelset.must_be_fitted_to(target)
        {
            return Ok(self.clone());
        }
        let hold_bytes = Vec::from_iter(target.tapes.iter().map(|tape| tape.is_of_bytes()));
        let has_bytes = hold_bytes.contains(&true);
        let mut result = self.clone();
        if self.label_use().has_other {
            let own = &self.labelset.tapes[0];
            let pool = target.pooled_alphabet();
            let is_new =
                |letter: &&Letter| !own.contains(letter) && !matches!(letter, Letter::Byte(_));
            let new = Vec::from_iter(pool.symbols().iter().filter(is_new).cloned());
            warn_of_spelled_tags(own, &new, control);
            result = self.spelled_out(&new, target.has_other() || has_bytes, control)?;
        }
        if has_bytes {
            result = result.in_bytes(&hold_bytes, control)?;
        }
        for (mine, theirs) in result.graph.labelset.tapes.iter_mut().zip(&target.tapes) {
            mine.take_letters_of(theirs);
        }
        Ok(result)
    }

    /// The same series, where the letters of `word` are named.
    pub fn naming(&self, word: &Label, control: &Control) -> Result<Automaton> {
        if !self.label_use().has_other {
            return Ok(self.clone());
        }
        let mut pool = self.labelset.tapes[0].alphabet.clone();
        pool.extend(
            word.0
                .iter()
                .flat_map(Letter::tapes)
                .filter(|symbol| **symbol != Letter::Empty)
                .cloned(),
        );
        self.fitted_to(&self.labelset.over(&pool), control)
    }

    /// The part on the named letters and on these `examples` of the others, which must be new.
    pub fn on_examples(&self, examples: &[Letter], control: &Control) -> Result<Automaton> {
        let mut pool = self.labelset.tapes[0].alphabet.clone();
        pool.extend(examples.iter().cloned());
        self.fitted_to(&self.labelset.over(&pool).without_other(), control)
    }

    fn spelled_out(
        &self,
        new: &[Letter],
        keeps_other: bool,
        control: &Control,
    ) -> Result<Automaton> {
        let mut builder = Builder::like(self, control);
        builder.add_states(self.state_count())?;
        builder.copy_initial(self, 0);
        builder.copy_finals(self, 0)?;
        let mut instances = FxHashMap::default();
        for (source, arc) in self.transitions() {
            let label = self.label(arc.label);
            if keeps_other || !label.has_other() {
                builder.link(source, arc.label, arc.weight, arc.target)?;
            }
            if !label.has_other() {
                continue;
            }
            if label.0[0].tapes() == [Letter::Unknown, Letter::Unknown] {
                control.check(Limit::ExpressionSize, new.len().saturating_mul(new.len()))?;
            }
            let labels = instances.entry(arc.label).or_insert_with(|| {
                Vec::from_iter(label.spelled_out(new).iter().map(|label| builder.label(label)))
            });
            for &label in &*labels {
                builder.link(source, label, arc.weight, arc.target)?;
            }
        }
        Ok(builder.finish()?.with_names(self.names.clone()))
    }

    fn in_bytes(&self, hold_bytes: &[bool], control: &Control) -> Result<Automaton> {
        let mut labelset = self.labelset.clone();
        if labelset.tapes.len() > 1 || labelset.has_other() {
            labelset = labelset.with_tapes(Kind::Nullable);
        }
        let mut builder = Builder::with_weights_of(self, labelset, control);
        builder.add_states(self.state_count())?;
        builder.copy_initial(self, 0);
        builder.copy_finals(self, 0)?;
        let named =
            self.labelset.tapes[0].wide_characters().map(|c| c.to_string().into_bytes()).collect();
        let mut others = OtherCharacters { named, states: FxHashMap::default() };
        for (mut source, arc) in self.transitions() {
            let mut label = self.label(arc.label).clone();
            let mut target = arc.target;
            if label.has_other() {
                let symbols = label.0[0].tapes();
                if symbols == [Letter::Unknown, Letter::Unknown] {
                    refuse!(
                        "a transition from any other letter to a different one cannot be spelled in bytes"
                    );
                }
                let on_tapes = Vec::from_iter(symbols.iter().map(Letter::is_unnamed));
                target = others.state(
                    Rest { on_tapes, read: Some(Vec::new()), left: 0, target },
                    &mut builder,
                )?;
                let named = |symbol: &Letter| {
                    if symbol.is_unnamed() { Letter::Empty } else { symbol.clone() }
                };
                label = Letter::tuple(symbols.iter().map(named).collect()).into();
            }
            let word = label.encoded(hold_bytes);
            let (leading, last) = word.0.split_at(word.len().saturating_sub(1));
            let mut weight = arc.weight;
            for letter in leading {
                let next = builder.add_state()?;
                let label = builder.label(&letter.clone().into());
                builder.link(source, label, weight, next)?;
                weight = WeightId::ONE;
                source = next;
            }
            let label = builder.label(&Label(last.into()));
            builder.link(source, label, weight, target)?;
        }
        builder.finish()
    }
}

/// What is left to read of a character beyond ASCII that has no name.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rest {
    /// The tapes that hold it.
    on_tapes: Vec<bool>,
    /// Its bytes so far, as long as they start a named character too.
    read: Option<Vec<u8>>,
    /// How many bytes it still has, once its first is read.
    left: u32,
    target: StateId,
}

struct OtherCharacters {
    /// The UTF-8 of the characters that have names.
    named: BTreeSet<Vec<u8>>,
    states: FxHashMap<Rest, StateId>,
}

impl OtherCharacters {
    /// The state that reads the `rest`. The recursion is four deep at most.
    fn state(&mut self, rest: Rest, builder: &mut Builder) -> Result<StateId> {
        if let Some(&known) = self.states.get(&rest) {
            return Ok(known);
        }
        let source = builder.add_state()?;
        for byte in if rest.left == 0 { 0xc2..=0xf4u8 } else { 0x80..=0xbf } {
            let left = if rest.left == 0 { byte.leading_ones() } else { rest.left } - 1;
            let starts_a_name = |read: &Vec<u8>| {
                self.named.range(read.clone()..).next().is_some_and(|name| name.starts_with(read))
            };
            let read =
                rest.read.as_ref().map(|read| [&read[..], &[byte]].concat()).filter(starts_a_name);
            let target = match (left, read) {
                (0, Some(_)) => continue,
                (0, None) => rest.target,
                (_, read) => self.state(Rest { read, left, ..rest.clone() }, builder)?,
            };
            let symbol =
                |&is_there: &bool| if is_there { Letter::Byte(byte) } else { Letter::Empty };
            let label =
                builder.label(&Letter::tuple(rest.on_tapes.iter().map(symbol).collect()).into());
            builder.link(source, label, WeightId::ONE, target)?;
        }
        self.states.insert(rest, source);
        Ok(source)
    }
}
