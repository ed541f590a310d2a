//! Transducers whose transitions may stand for any letter that the alphabet does not name.
//!
//! Such letters are all alike, and a label only says whether two of them are equal. So a few new letters
//! can stand for them all: an algorithm runs on these examples as on any letters.

use crate::algorithms::rewrite::letterize_operand;
use crate::algorithms::search::Operand;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Alphabet, Label, Labelset, Letter, Spacing};
use crate::refuse;
use crate::weight::Semiring;

/// Three letters that an alphabet lacks: x to y to z, all different, is the most that two labels can ask.
pub(super) struct Examples(Vec<Letter>);

impl Examples {
    fn new(automaton: &Automaton) -> Examples {
        let is_new = |letter: &Letter| !automaton.labelset().tapes[0].contains(letter);
        Examples(('①'..).map(Letter::Char).filter(is_new).take(3).collect())
    }

    /// The operands of a composition, which have the same letters. Where other letters are only copied, they
    /// compose like one more letter; else they are replaced with examples.
    pub fn if_needed(
        operands: [Operand; 2],
        control: &Control,
    ) -> Result<(Option<Examples>, [Operand; 2])> {
        if !operands[0].labelset().has_other() {
            return Ok((None, operands));
        }
        let [left, right] = [operands[0].whole(control)?, operands[1].whole(control)?];
        let has_unknown = |automaton: &Automaton, tape: usize| {
            automaton.label_use().has_other
                && automaton.uses_label(|label| label.tape(tape).any(|x| *x == Letter::Unknown))
        };
        if ![&left, &right].iter().any(|operand| has_unknown(operand, 0) || has_unknown(operand, 1))
        {
            return Ok((None, operands));
        }
        if has_unknown(&left, 1)
            && has_unknown(&right, 0)
            && !left.weightset().join(right.weightset())?.facts().sums_are_idempotent
        {
            refuse!(
                "one operand writes any other letter and the next reads any: that sum has infinitely many equal terms"
            );
        }
        let examples = Examples::new(&left);
        let spell = |automaton: Automaton| {
            letterize_operand(Operand::Whole(automaton.on_examples(&examples.0, control)?), control)
        };
        let operands = [spell(left)?, spell(right)?];
        Ok((Some(examples), operands))
    }

    /// The label of which `label` is the first example; `None` if it is a later one.
    pub fn generalized(&self, label: Label) -> Option<Label> {
        let Some(letter) = label.as_letter() else { return Some(label) };
        let ranks = Vec::from_iter(
            letter.tapes().iter().filter_map(|symbol| self.0.iter().position(|x| x == symbol)),
        );
        matches!(ranks[..], [] | [0] | [0, 0 | 1])
            .then(|| letter.generalized(|symbol| self.0.contains(symbol)).into())
    }
}

/// Automata of one labelset, with examples in place of their other letters if they have any.
pub(super) fn on_examples<const N: usize>(
    automata: [&Automaton; N],
    control: &Control,
) -> Result<[Automaton; N]> {
    let mut results = automata.map(Automaton::clone);
    if automata.iter().any(|automaton| automaton.label_use().has_other) {
        let examples = Examples::new(automata[0]);
        for result in &mut results {
            *result = result.on_examples(&examples.0, control)?;
        }
    }
    Ok(results)
}

/// What the two tapes of a composition keep of its operands, whose letters are all pooled while it is built.
pub(super) enum OuterAlphabets {
    /// One operand has no other letters, so neither has the result. Its tapes get only the letters that can be
    /// there: the phones of a lexicon must not turn up among its spellings.
    Named([Alphabet; 2]),
    /// The tapes share the pool. Each that copies the middle tape has its spacing too.
    Pooled { spacings: [Spacing; 2] },
}

/// The first tape of `operand`, or its last.
fn end_tape(operand: &Operand, is_last: bool) -> &Alphabet {
    let tapes = &operand.labelset().tapes;
    &tapes[if is_last { tapes.len() - 1 } else { 0 }]
}

/// The letters that `rule` has on `tape` where it does more than copy.
fn brought_letters(rule: &Automaton, tape: usize) -> Vec<Letter> {
    let is_copy = |letter: &&Letter| {
        letter.tapes().iter().all(|x| *x == letter.tapes()[0] && *x != Letter::Unknown)
    };
    let changes = rule.labels().iter().flat_map(|label| &label.0).filter(|letter| !is_copy(letter));
    changes.map(|letter| letter.tapes()[tape].clone()).filter(|x| *x != Letter::Empty).collect()
}

/// Warns where the two operands of a composition cut the texts of their middle tape differently.
pub(super) fn warn_of_other_cuts([left, right]: [&Operand; 2], control: &Control) {
    let written = end_tape(left, true);
    let read = end_tape(right, false);
    written.warn_of_split_tags(read);
    written.warn_of_bare_numbers(read);
    written.warn_of_ascii_classes(read);
    let has_rule = left.labelset().has_other() || right.labelset().has_other();
    let has_blank = written.contains(&Letter::Char(' ')) || read.contains(&Letter::Char(' '));
    if (has_rule && has_blank && (written.has_words() || read.has_words()))
        || written.has_words_unlike(read)
        || read.has_words_unlike(written)
    {
        control.warn(
            "blanks set the words or phones of one operand apart, and the other has characters: give its rows as \
             lists of words, or to a context that says so with with_spacing()"
                .to_owned(),
        );
    }
    let Operand::Whole(rule) = right else { return };
    if !read.has_other() || written.has_other() || !written.has_words() {
        return;
    }
    let brought = brought_letters(rule, rule.labelset().tapes.len() - 1);
    let is_part = |letter: &&Letter| {
        let Letter::Char(character) = letter else { return false };
        character.is_alphanumeric()
            && !written.contains(letter)
            && !brought.contains(letter)
            && written.symbols().iter().any(|phone| phone.raw().contains(*character))
    };
    if let Some(part) = read.symbols().iter().find(is_part) {
        control.warn(format!(
            "'{}' is one letter to one operand, and only a part of the words or phones of the other, which it does \
             not match: name each of those in full",
            part.raw()
        ));
    }
}

impl OuterAlphabets {
    pub fn of(operands: [&Operand; 2]) -> OuterAlphabets {
        let copies = operands.map(|operand| operand.labelset().has_other());
        let middles = [end_tape(operands[0], true), end_tape(operands[1], false)];
        let pooled = || {
            let middle = || middles[0].spacing_beside(middles[1]);
            let spacings = copies.map(|copies| if copies { middle() } else { Spacing::Unknown });
            OuterAlphabets::Pooled { spacings }
        };
        let (side, rule) = match (copies, operands) {
            ([true, false], [Operand::Whole(rule), _]) => (0, rule),
            ([false, true], [_, Operand::Whole(rule)]) => (1, rule),
            _ => return pooled(),
        };
        let brought = brought_letters(rule, side.min(rule.labelset().tapes.len() - 1));
        let has_bytes = operands
            .iter()
            .any(|operand| operand.labelset().tapes.iter().any(|tape| tape.has_bytes()));
        if has_bytes || brought.iter().any(Letter::is_unnamed) {
            return pooled();
        }
        let mut copied = middles[1 - side].clone();
        copied.settle_spacing();
        let of_rule = &end_tape(operands[side], side == 1).provenance;
        copied.provenance.split_tags = copied.provenance.or(of_rule).split_tags;
        if of_rule.spacing.is_stated() || copied.provenance.spacing < Spacing::Characters {
            copied.provenance.spacing = copied.provenance.spacing.max(of_rule.spacing);
        }
        copied.provenance.is_copied = false;
        copied.extend(brought.into_iter());
        let untouched = end_tape(operands[1 - side], side == 0).clone();
        OuterAlphabets::Named(if side == 0 { [copied, untouched] } else { [untouched, copied] })
    }

    pub fn apply(self, labelset: &mut Labelset) {
        let tapes = labelset.tapes.iter_mut();
        match self {
            OuterAlphabets::Named(alphabets) => {
                tapes.zip(alphabets).for_each(|(tape, alphabet)| tape.alphabet = alphabet)
            }
            OuterAlphabets::Pooled { spacings } => {
                for (tape, spacing) in tapes.zip(spacings) {
                    tape.provenance.spacing = tape.provenance.spacing.max(spacing);
                }
            }
        }
    }
}

/// The operands of a composition, rewritten so that a letter of the middle tape means the same to both.
pub(super) fn on_common_letters(
    [left, right]: [Operand; 2],
    control: &Control,
) -> Result<[Operand; 2]> {
    let mut targets = [left.labelset().clone(), right.labelset().clone()];
    if targets.iter().any(|labelset| labelset.has_other()) {
        if targets.iter().any(|labelset| labelset.tapes.len() > 2) {
            refuse!(
                "a transducer on any other letter composes only with automata of one tape or two"
            );
        }
        let pool = targets[0].pooled_alphabet().union(&targets[1].pooled_alphabet());
        targets = targets.map(|labelset| labelset.over(&pool));
    } else if targets[0].tapes.last().is_some_and(|tape| tape.has_bytes())
        || targets[1].tapes[0].has_bytes()
    {
        let last = targets[0].tapes.len() - 1;
        let middle = targets[0].tapes[last].union(&targets[1].tapes[0]);
        targets[0].tapes[last].take_letters_of(&middle);
        targets[1].tapes[0].take_letters_of(&middle);
    } else {
        return Ok([left, right]);
    }
    let fit = |operand: Operand, target| match operand.fitted_to(target, control)? {
        Operand::Whole(automaton) if target.has_other() => {
            let labelset = automaton.labelset().over(&target.tapes[0]);
            letterize_operand(Operand::Whole(automaton.with_labelset(labelset)), control)
        }
        Operand::Lazy(lazy) if target.has_other() => {
            let whole = lazy.resolved(control)?;
            letterize_operand(
                Operand::Whole(
                    whole.clone().with_labelset(whole.labelset().over(&target.tapes[0])),
                ),
                control,
            )
        }
        fitted => Ok(fitted),
    };
    Ok([fit(left, &targets[0])?, fit(right, &targets[1])?])
}
