//! Context-dependent rewrite rules, φ → ψ / λ _ ρ, with the meaning of Mohri and Sproat ("An efficient
//! compiler for weighted rewrite rules", 1996).
//!
//! They compose five transducers that insert and check markers. Here one pass from left to right builds
//! the result. Where λ has just matched, a path either rewrites and so promises that ρ follows, or copies
//! and so promises that no φρ starts there. A state holds the promises that are still open, and a path
//! that breaks one dies. So each way to rewrite a text has one path, and weights are right in any semiring.
//! Cost: linear in the result, which may be exponential in the contexts.

use rustc_hash::FxHashMap;

use crate::algorithms::combine::{Method, concatenate};
use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::minimize::minimize;
use crate::algorithms::rewrite::{project, proper, trim_realtime};
use crate::algorithms::search::StateTable;
use crate::algorithms::words::shortest;
use crate::automaton::{Automaton, Builder, LabelId, NONE, Names, StateId, WeightId};
use crate::collections::ListInterner;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::label::{Alphabet, Kind, Label, Labelset, Letter, Tape};
use crate::refuse;
use crate::weight::{Booleans, Semiring, Weightset};

/// The letters of a context that stand for the start and the end of the text, as in pynini.
const ENDS: [&str; 2] = ["[BOS]", "[EOS]"];
/// The letter by which an expression says "any other letter".
const OTHER: &str = "[OTHER]";

/// On which side of a rewriting its contexts are read.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// The left one on the output, and the right one on the input.
    LeftToRight,
    /// The converse.
    RightToLeft,
    /// Both on the input.
    Simultaneous,
}

impl Direction {
    /// The direction that users call `name`.
    pub fn from_name(name: &str) -> Result<Direction> {
        let names = [
            ("ltr", Direction::LeftToRight),
            ("rtl", Direction::RightToLeft),
            ("sim", Direction::Simultaneous),
        ];
        choose("direction", name, &names)
    }
}

/// The transducer that applies `change` between the two `contexts`, and copies the rest of a text. If an
/// alphabet of `change` is open, the rest may have any letter.
pub fn rewrite_rule(
    change: &Automaton,
    contexts: [&Automaton; 2],
    direction: Direction,
    is_optional: bool,
    control: &Control,
) -> Result<Automaton> {
    change.labelset().require_two_tapes("rewrite")?;
    warn_of_two_kinds(change, contexts, control);
    let alphabet = alphabet_of(change, contexts);
    let mut with_ends = alphabet.clone();
    with_ends.extend(ENDS.into_iter().map(Letter::symbol));
    let mut change =
        trim_realtime(&change.fitted_to(&change.labelset().over(&alphabet), control)?, control)?;
    change = without_cancelling(change, control)?;
    let mut contexts = [
        as_language(contexts[0], &with_ends, control)?,
        as_language(contexts[1], &with_ends, control)?,
    ];
    if alphabet.has_bytes()
        && reads_nothing(&change, control)?
        && reads_nothing(&contexts[1], control)?
    {
        contexts[1] = start_of_character(&with_ends, control)?;
    }
    let mut ends = ENDS.map(Letter::symbol);
    if direction == Direction::RightToLeft {
        change = change.transpose(control)?;
        contexts = [contexts[1].transpose(control)?, contexts[0].transpose(control)?];
        ends.reverse();
    }
    control.stage("compiling a rule", "states");
    let rule = Rule::new(&minimize(&change, control)?, &contexts, &alphabet, ends, control)?;
    let mut result = rule.build(direction == Direction::Simultaneous, is_optional)?;
    if direction == Direction::RightToLeft {
        result = result.transpose(control)?;
    }
    Ok(minimize(&proper(&trim(&result, control)?, true, control)?, control)?
        .with_names(Names::Numbers))
}

/// A rule copies what it does not rewrite, so both its tapes and its contexts cut a text alike.
fn warn_of_two_kinds(change: &Automaton, contexts: [&Automaton; 2], control: &Control) {
    let reads = &change.labelset().tapes[0];
    let writes = &change.labelset().tapes[1];
    let has_words = reads.has_words() || writes.has_words();
    let is_small = |letter: &Letter| matches!(letter, Letter::Char(c) if c.is_lowercase());
    let reads_characters = !reads.has_words() && reads.symbols().iter().any(is_small);
    let mut tapes =
        [reads, writes].into_iter().chain(contexts.map(|context| &context.labelset().tapes[0]));
    if has_words
        && (reads_characters || tapes.any(|tape| tape.provenance.spacing.is_of_characters()))
    {
        control.warn(
            "this rule has characters in one place and words or phones in another, and takes each word of a text for \
             one letter: give all as texts or all as lists, or use one context with with_spacing()"
                .to_owned(),
        );
    }
}

/// The same relation, in which a pair that has a path has a weight. An obligatory rule reads off the paths
/// where it must apply.
fn without_cancelling(change: Automaton, control: &Control) -> Result<Automaton> {
    let facts = change.weightset().facts();
    if facts.is_positive()
        || (facts.is_numeric() && facts.order.is_some() && change.is_nonnegative())
    {
        return Ok(change);
    }
    if !is_acyclic(&change, control)? || change.label_use().has_other {
        refuse!(
            "the weights of this change may cancel, so which inputs it matches is known only if it has no cycle, \
             and names all its letters"
        );
    }
    let mut builder = Builder::new(change.weightset().clone(), change.labelset().words(), control);
    builder.add_states(2)?;
    builder.add_initial(0, change.weightset().one());
    builder.link_final(1, WeightId::ONE)?;
    for (pair, weight) in shortest(&change, usize::MAX, usize::MAX, control)?.0 {
        let label = builder.label(&pair);
        builder.add(0, label, weight, 1)?;
    }
    trim_realtime(&builder.finish()?, control)
}

/// Whether some accepting path has the empty word on the first tape.
fn reads_nothing(automaton: &Automaton, control: &Control) -> Result<bool> {
    let support = automaton.support(Weightset::new(Booleans), control)?;
    let inputs = trim_realtime(&project(&support, &[0], control)?, control)?;
    Ok(inputs.initial_states().iter().any(|&state| inputs.is_final(state)))
}

/// The letters of `alphabet`, but the bytes that continue a character. As a right context, they keep an insertion
/// from cutting a character in two.
fn start_of_character(alphabet: &Alphabet, control: &Control) -> Result<Automaton> {
    let labelset = Labelset::letters_over(vec![alphabet.clone()]);
    let mut builder = Builder::new(Weightset::new(Booleans), labelset, control);
    builder.add_states(2)?;
    builder.add_initial(0, builder.weightset().one());
    builder.link_final(1, WeightId::ONE)?;
    for letter in alphabet.symbols() {
        if !matches!(letter, Letter::Byte(0x80..=0xbf)) {
            let label = builder.label(&letter.clone().into());
            builder.link(0, label, WeightId::ONE, 1)?;
        }
    }
    builder.finish()
}

fn alphabet_of(change: &Automaton, contexts: [&Automaton; 2]) -> Alphabet {
    let mut alphabet = change.labelset().pooled_alphabet();
    let is_letter = |letter: &&Letter| match letter {
        Letter::Name(name) => !ENDS.contains(&&**name) && **name != *OTHER,
        _ => !letter.is_unnamed(),
    };
    let named =
        contexts.iter().flat_map(|context| context.labelset().tapes[0].symbols()).filter(is_letter);
    alphabet = alphabet.union(&Alphabet::closed(named.cloned()));
    alphabet.union(&Alphabet::closed(alphabet.open.then_some(Letter::Other)))
}

/// `change` without the letters that its open alphabets only met elsewhere, so that its rule does not depend on what
/// else its context has made. Tags stay, lest the rule rewrite their characters.
pub fn with_own_letters(change: &Automaton) -> Automaton {
    let labelset = change.labelset();
    let is_plain = |tape: &Tape| {
        tape.open && !tape.has_other() && !tape.has_bytes() && tape.provenance.table.is_none()
    };
    if !labelset.tapes.iter().all(is_plain) {
        return change.clone();
    }
    let mut own = labelset.clone();
    for (index, tape) in own.tapes.iter_mut().enumerate() {
        let used = change.arcs().iter().flat_map(|arc| change.label(arc.label).tape(index));
        let letters = Alphabet::closed(
            used.chain(tape.symbols().iter().filter(|letter| letter.is_tag())).cloned(),
        );
        tape.take_letters_of(&letters);
    }
    change.clone().with_labelset(own)
}

/// The words of a context, over `alphabet`.
fn as_language(context: &Automaton, alphabet: &Alphabet, control: &Control) -> Result<Automaton> {
    let ws = context.weightset();
    if context.labelset().tapes.len() > 1 || !context.weights().all(|weight| ws.is_one(weight)) {
        refuse!("the context of a rule is a language: it has one tape, and no weight but one");
    }
    let mut labelset = context.labelset().clone();
    let stand_in = Label::from(Letter::symbol(OTHER));
    let has_other = labelset.tapes[0].contains(&stand_in.0[0]);
    // The ends are named, so that "any other letter" is neither.
    labelset.tapes[0]
        .extend(ENDS.into_iter().map(Letter::symbol).chain(has_other.then_some(Letter::Other)));
    let language = trim_realtime(&context.support(Weightset::new(Booleans), control)?, control)?;
    let relabel =
        |label: &Label| if *label == stand_in { Letter::Other.into() } else { label.clone() };
    let language = language.map_labels(labelset, &relabel, control)?;
    language.fitted_to(&language.labelset().over(alphabet), control)
}

/// Runs of one deterministic automaton that started at different places, as sets of its states.
struct Runs {
    automaton: Automaton,
    /// For each symbol.
    labels: Vec<LabelId>,
    sets: ListInterner<StateId>,
    steps: FxHashMap<(u32, u32), Step>,
}

/// What a letter does to a set of runs.
#[derive(Clone, Copy)]
struct Step {
    /// Those that go on, with and without those that have just matched.
    all: u32,
    unmatched: u32,
    has_lost_one: bool,
}

impl Step {
    fn has_match(self) -> bool {
        self.all != self.unmatched
    }
}

/// The number of the set with no run, and the symbol that reads nothing but starts a run.
const NO_RUN: u32 = 0;
const NEW_RUN: u32 = NONE;

impl Runs {
    fn new(language: &Automaton, symbols: &[Letter], control: &Control) -> Result<Runs> {
        let automaton = minimize(&determinize(language, control)?, control)?;
        let labels = symbols
            .iter()
            .map(|symbol| automaton.find_label(&symbol.clone().into()).unwrap_or(LabelId(NONE)))
            .collect();
        let mut sets = ListInterner::default();
        sets.intern(&[])?;
        Ok(Runs { automaton, labels, sets, steps: FxHashMap::default() })
    }

    fn step(&mut self, set: u32, symbol: u32) -> Result<Step> {
        if let Some(&known) = self.steps.get(&(set, symbol)) {
            return Ok(known);
        }
        let before = self.sets.lists.get(set);
        let (mut states, expected) = if symbol == NEW_RUN {
            ([before, self.automaton.initial_states()].concat(), before.len() + 1)
        } else {
            let arcs = before
                .iter()
                .flat_map(|&state| self.automaton.out_by(state, self.labels[symbol as usize]));
            (arcs.map(|arc| arc.target).collect(), before.len())
        };
        let has_lost_one = states.len() < expected;
        states.sort_unstable();
        states.dedup();
        let all = self.sets.intern(&states)?;
        states.retain(|&state| !self.automaton.is_final(state));
        let step = Step { all, unmatched: self.sets.intern(&states)?, has_lost_one };
        self.steps.insert((set, symbol), step);
        Ok(step)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// A rewriting may start here.
    Ready,
    /// The empty word was rewritten here, and is so only once.
    MustCopy,
    Rewriting {
        state: StateId,
        has_read: bool,
    },
}

/// A state of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Situation {
    phase: Phase,
    /// The runs of λ from each earlier position.
    left: u32,
    /// The runs of ρ that must all match, and those of φρ of which none may.
    required: u32,
    forbidden: u32,
}

struct Rule<'c> {
    change: Automaton,
    labelset: Labelset,
    /// The letters in order, then the two ends.
    symbols: Vec<Letter>,
    left: Runs,
    right: Runs,
    pattern: Runs,
    control: &'c Control,
}

impl<'c> Rule<'c> {
    fn new(
        change: &Automaton,
        [left, right]: &[Automaton; 2],
        alphabet: &Alphabet,
        ends: [Letter; 2],
        control: &'c Control,
    ) -> Result<Self> {
        let symbols = Vec::from_iter(alphabet.symbols().iter().cloned().chain(ends));
        let inputs = project(&change.support(Weightset::new(Booleans), control)?, &[0], control)?;
        let pattern = concatenate(&inputs, right, Method::General, control)?;
        Ok(Rule {
            change: change.clone(),
            labelset: Labelset::new(vec![Tape::new(Kind::Nullable, alphabet.clone()); 2]),
            left: Runs::new(left, &symbols, control)?,
            right: Runs::new(right, &symbols, control)?,
            pattern: Runs::new(&pattern, &symbols, control)?,
            symbols,
            control,
        })
    }

    fn letter_count(&self) -> u32 {
        self.symbols.len() as u32 - 2
    }

    /// The symbol on one `tape` of a label of the change, if it has one.
    fn symbol_on(&self, label: LabelId, tape: usize) -> Option<u32> {
        let letter = self.change.label(label).tape(tape).next()?;
        let letters = &self.symbols[..self.letter_count() as usize];
        Some(letters.partition_point(|other| other < letter).min(letters.len() - 1) as u32)
    }

    /// `situation` once the promises have seen a symbol of the input, unless one is broken.
    fn after_input(&mut self, situation: Situation, symbol: u32) -> Result<Option<Situation>> {
        let required = self.right.step(situation.required, symbol)?;
        let forbidden = self.pattern.step(situation.forbidden, symbol)?;
        let is_kept = !required.has_lost_one && !forbidden.has_match();
        Ok(is_kept.then_some(Situation {
            required: required.unmatched,
            forbidden: forbidden.all,
            ..situation
        }))
    }

    /// The situation from which a letter is copied, or the text ends, unless a rewriting is due.
    fn when_copying(&mut self, situation: Situation, is_due: bool) -> Result<Option<Situation>> {
        let mut copying = Situation { phase: Phase::Ready, ..situation };
        if is_due {
            let forbidden = self.pattern.step(situation.forbidden, NEW_RUN)?;
            if forbidden.has_match() {
                return Ok(None);
            }
            copying.forbidden = forbidden.all;
        }
        Ok(Some(copying))
    }

    /// The runs of λ after `symbol`. The one that starts before it is not stored.
    fn left_after(&mut self, runs: u32, symbol: u32) -> Result<u32> {
        let runs = self.left.step(runs, NEW_RUN)?.all;
        Ok(self.left.step(runs, symbol)?.all)
    }

    fn build(mut self, is_simultaneous: bool, is_optional: bool) -> Result<Automaton> {
        let change = self.change.clone();
        let mut builder = Builder::like(&change, self.control);
        builder.labelset = self.labelset.clone();
        let empty = builder.label(&Label::empty());
        let copy = |letter: &Letter| builder.label(&Letter::tuple(vec![letter.clone(); 2]).into());
        let copies = Vec::from_iter(self.symbols[..self.letter_count() as usize].iter().map(copy));
        let [start_of_text, end_of_text] = [self.letter_count(), self.letter_count() + 1];
        let mut table = StateTable::default();
        let left = self.left_after(NO_RUN, start_of_text)?;
        let start = table.number(Situation {
            phase: Phase::Ready,
            left,
            required: NO_RUN,
            forbidden: NO_RUN,
        });
        builder.add_initial(start, change.weightset().one());

        table.build(&mut builder, |table, source, situation, builder| {
            if let Phase::Rewriting { state, has_read } = situation.phase {
                for arc in change.out(state) {
                    let input = self.symbol_on(arc.label, 0);
                    let after = input.map_or(Ok(Some(situation)), |symbol| {
                        self.after_input(situation, symbol)
                    })?;
                    let Some(mut next) = after else { continue };
                    if let Some(symbol) =
                        if is_simultaneous { input } else { self.symbol_on(arc.label, 1) }
                    {
                        next.left = self.left_after(next.left, symbol)?;
                    }
                    next.phase = Phase::Rewriting {
                        state: arc.target,
                        has_read: has_read || input.is_some(),
                    };
                    builder.link(source, arc.label, arc.weight, table.number(next))?;
                }
                let required = self.right.step(situation.required, NEW_RUN)?;
                if change.is_final(state) && !required.has_lost_one {
                    let phase = if has_read { Phase::Ready } else { Phase::MustCopy };
                    let next = table.number(Situation {
                        phase,
                        required: required.unmatched,
                        ..situation
                    });
                    builder.link(source, empty, change.final_id(state), next)?;
                }
                return Ok(WeightId::ZERO);
            }

            let may_rewrite = situation.phase == Phase::Ready
                && self.left.step(situation.left, NEW_RUN)?.has_match();
            for (state, weight) in change.initial().iter().filter(|_| may_rewrite) {
                let phase = Phase::Rewriting { state: *state, has_read: false };
                builder.add(
                    source,
                    empty,
                    weight.clone(),
                    table.number(Situation { phase, ..situation }),
                )?;
            }
            let Some(copying) = self.when_copying(situation, may_rewrite && !is_optional)? else {
                return Ok(WeightId::ZERO);
            };
            for (symbol, &label) in (0..).zip(&copies) {
                let Some(next) = self.after_input(copying, symbol)? else { continue };
                let left = self.left_after(next.left, symbol)?;
                builder.link(
                    source,
                    label,
                    WeightId::ONE,
                    table.number(Situation { left, ..next }),
                )?;
            }
            let may_end =
                self.after_input(copying, end_of_text)?.is_some_and(|last| last.required == NO_RUN);
            Ok(if may_end { WeightId::ONE } else { WeightId::ZERO })
        })?;
        builder.finish()
    }
}
