//! Flag diacritics, compiled into states (Beesley and Karttunen, "Finite State Morphology", 2003).
//!
//! A flag such as `@P.CASE.ACC@` reads nothing, and sets or tests a feature. A state of the result is
//! a state of the file with the values of the features. A value is forgotten as soon as no path can
//! test it again, which keeps most states single. Cost: linear in the result, which may be exponential.

use super::Listing;
use super::listing::Arrow;
use crate::algorithms::search::{Discovered, StateTable};
use crate::automaton::{Names, StateId};
use crate::bail;
use crate::collections::{Groups, Interner, ListInterner};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::limits::Limit;

/// Whether `name` has the form of a flag.
pub(super) fn is_flag(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@']
    )
}

/// The value of a feature: the number of a value from 1, its opposite for "anything but", or neutral.
type Setting = i32;
const NEUTRAL: Setting = 0;

#[derive(Clone, Copy)]
enum Action {
    Set(Setting),
    Require(Setting),
    Disallow(Setting),
    Unify(Setting),
}

#[derive(Clone, Copy)]
struct Flag {
    feature: usize,
    action: Action,
}

impl Flag {
    fn read<'n>(
        name: &'n str,
        features: &mut Interner<&'n str>,
        values: &mut Interner<&'n str>,
    ) -> Result<Flag> {
        let body = &name[3..name.len() - 1];
        let (feature, value) = body.split_once('.').unwrap_or((body, ""));
        let value = if value.is_empty() { NEUTRAL } else { values.intern(value) as Setting + 1 };
        let action = match (name.as_bytes()[1], value) {
            (b'C', _) => Action::Set(NEUTRAL),
            (b'R', _) => Action::Require(value),
            (b'D', _) => Action::Disallow(value),
            (b'E', _) => bail!(
                "the flag '{}' compares two features, which is not supported: have foma eliminate it",
                excerpt(name)
            ),
            (_, NEUTRAL) => bail!("the flag '{}' lacks its value", excerpt(name)),
            (b'P', _) => Action::Set(value),
            (b'N', _) => Action::Set(-value),
            _ => Action::Unify(value),
        };
        Ok(Flag { feature: features.intern(feature) as usize, action })
    }

    /// The setting after this flag, unless it blocks the path.
    fn after(self, setting: Setting, control: &Control) -> Option<Setting> {
        let allows = |value: Setting| setting == value || (setting < 0 && setting != -value);
        match self.action {
            Action::Set(value) => Some(value),
            Action::Require(NEUTRAL) => (setting != NEUTRAL).then_some(setting),
            Action::Require(value) => (setting == value).then_some(setting),
            Action::Disallow(NEUTRAL) => (setting == NEUTRAL).then_some(setting),
            Action::Disallow(value) => {
                if allows(value) && setting != value {
                    control.warn("a flag @D.F.Y@ follows @N.F.X@: it blocks the path, as in foma, where HFST lets it pass".to_owned());
                }
                (!allows(value)).then_some(setting)
            }
            Action::Unify(value) => (setting == NEUTRAL || allows(value)).then_some(value),
        }
    }
}

/// For each feature and each state, whether a path from there tests the feature before it sets it.
fn tested_later(
    listing: &Listing,
    flags: &[Option<Flag>],
    features: usize,
    control: &Control,
) -> Result<Vec<Vec<bool>>> {
    control.check(Limit::MatrixEntries, features.saturating_mul(listing.state_count) / 4)?;
    let entering =
        || listing.arrows.iter().map(|arrow| (arrow.target, (arrow.source, arrow.label)));
    let incoming = Groups::new(listing.state_count, entering, control)?;
    let of_feature = |feature: usize| {
        let action = |label: u32| {
            flags[label as usize].filter(|flag| flag.feature == feature).map(|flag| flag.action)
        };
        let tests = |arrow: &&Arrow| {
            action(arrow.label).is_some_and(|action| !matches!(action, Action::Set(_)))
        };
        let mut pending =
            Vec::from_iter(listing.arrows.iter().filter(tests).map(|arrow| arrow.source));
        let mut is_tested = vec![false; listing.state_count];
        control.tick(listing.arrows.len())?;
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_tested[state as usize], true) {
                let keeping =
                    incoming.get(state).iter().filter(|(_, label)| action(*label).is_none());
                pending.extend(keeping.map(|(source, _)| *source));
            }
        }
        Ok(is_tested)
    };
    (0..features).map(of_feature).collect()
}

/// Keeps the paths of `listing` that its flags let pass. `names` has the flag of each label, if any.
pub(super) fn compile(
    listing: &mut Listing,
    names: &[Option<&str>],
    control: &Control,
) -> Result<()> {
    let mut features = Interner::default();
    let mut values = Interner::default();
    let read = |name: &Option<_>| {
        name.map(|name| Flag::read(name, &mut features, &mut values)).transpose()
    };
    let flags = names.iter().map(read).collect::<Result<Vec<_>>>()?;
    let is_tested = tested_later(listing, &flags, features.values().len(), control)?;
    let arrows = std::mem::take(&mut listing.arrows);
    let out = Groups::new(
        listing.state_count,
        || arrows.iter().map(|arrow| arrow.source).zip(0u32..),
        control,
    )?;
    let mut final_weights = vec![None; listing.state_count];
    for (state, weight) in listing.finals.drain(..) {
        final_weights[state as usize] = Some(weight);
    }

    let mut settings = ListInterner::default();
    let neutral = settings.intern(&vec![NEUTRAL; is_tested.len()])?;
    let mut table = StateTable::<(StateId, u32)>::default();
    for (state, _) in &mut listing.initial {
        *state = table.number((*state, neutral));
    }
    let mut next = Vec::new();
    control.stage("compiling flags", "states");
    while let Some((source, (state, known))) = table.next_to_expand() {
        control.check(Limit::States, table.state_count())?;
        control.report(source as usize);
        listing.finals.extend(final_weights[state as usize].map(|weight| (source, weight)));
        for arrow in out.get(state).iter().map(|&index| arrows[index as usize]) {
            next.clear();
            next.extend_from_slice(settings.lists.get(known));
            if let Some(flag) = flags[arrow.label as usize] {
                let Some(setting) = flag.after(next[flag.feature], control) else { continue };
                next[flag.feature] = setting;
            }
            for (setting, is_tested) in next.iter_mut().zip(&is_tested) {
                if !is_tested[arrow.target as usize] {
                    *setting = NEUTRAL;
                }
            }
            let target = table.number((arrow.target, settings.intern(&next)?));
            listing.add(Arrow { source, target, ..arrow }, control)?;
        }
    }
    listing.state_count = table.state_count();
    listing.names = Names::Numbers;
    Ok(())
}
