//! What the labels of a graph are: by the customs of the tool that drew it, or else by how they look.

use super::drawing::Drawing;
use super::labels::{self, items};
use super::look::{Look, Shape};
use crate::bail;
use crate::control::Control;
use crate::error::Result;

/// What the label of an edge is.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// Weighted words between commas, as in daut.
    Words,
    /// Letters between commas.
    Letters,
    /// One letter, whatever it holds.
    Literal,
    Mealy,
    Moore,
    /// A Mealy machine with final states, which may write once more.
    Subsequential,
    /// fstdraw's `input:output/weight`.
    OpenFst,
    /// Tuples of digits between brackets.
    Walnut,
}

pub const DIALECTS: [(&str, Dialect); 8] = [
    ("letters", Dialect::Letters),
    ("literal", Dialect::Literal),
    ("mealy", Dialect::Mealy),
    ("moore", Dialect::Moore),
    ("openfst", Dialect::OpenFst),
    ("subsequential", Dialect::Subsequential),
    ("walnut", Dialect::Walnut),
    ("words", Dialect::Words),
];

/// What follows a letter where AALpy draws a move of a stack.
const STACK_MARKS: [&str; 3] = [" / push(", " / pop(", " / ('"];

/// `reading` says what was done, and `choices` lists the formats that settle it.
fn warn_of_guess(reading: &str, choices: &str, control: &Control) {
    control.warn(format!("{reading}: pass format={choices} to choose"));
}

fn is_probability(text: &str) -> bool {
    text.parse().is_ok_and(|number: f64| (0.0..=1.0).contains(&number))
}

/// Whether `text` has a slash, and is not just that letter.
fn has_slash(text: &str) -> bool {
    text.len() > 1 && text.contains('/')
}

impl Drawing<'_> {
    /// The surest evidence comes first: the tool, then outputs, then the letters.
    pub fn dialect(&self, control: &Control) -> Result<Dialect> {
        if let Some(dialect) = self.dialect_of_maker(control)? {
            return Ok(dialect);
        }
        if let Some(dialect) = self.dialect_with_outputs(control)? {
            return Ok(dialect);
        }
        Ok(self.dialect_of_acceptor(control))
    }

    fn dialect_of_maker(&self, control: &Control) -> Result<Option<Dialect>> {
        if self.graph.is_pyformlang && self.all_texts(|text| text.contains(" -> ")) {
            bail!(
                "this is a transducer or a pushdown automaton of pyformlang: only its finite automata are read"
            )
        }
        let moves_stack = |text: &str| STACK_MARKS.iter().any(|mark| text.contains(mark));
        let may_be_mealy = || !self.has_finals() && self.all_texts(has_slash);
        if self.is_learned && self.texts().any(moves_stack) && !may_be_mealy() {
            bail!(
                "this is a visibly pushdown automaton of AALpy, which is not read; pass format='dot,literal' if \
                 its labels are only letters"
            )
        }
        let is_of_tuples = |text: &str| {
            text.contains(',')
                && labels::tuples(text).is_some_and(|letters| letters[0].0[0].tapes().len() > 1)
        };
        let is_learned_moore = || self.is_learned && !self.has_finals() && self.do_states_write();
        Ok(if self.graph.is_pyformlang {
            Some(Dialect::Literal)
        } else if self.is_of_mata() {
            Some(self.letters_of_mata()?)
        } else if self.graph.is_automata_lib {
            Some(self.letters_of_automata_lib(control)?)
        } else if self.is_of_fstdraw() {
            Some(Dialect::OpenFst)
        } else if self.is_of_walnut() || (self.all_texts(is_of_tuples) && !is_learned_moore()) {
            Some(Dialect::Walnut)
        } else if self.is_of_fado() && !self.has_finals() {
            // FAdo draws no machine with outputs, so this one accepts nothing.
            Some(self.letters_of_fado(control))
        } else {
            None
        })
    }

    fn letters_of_mata(&self) -> Result<Dialect> {
        let is_interval = |item: &str| item.len() > 1 && item.starts_with('[');
        if self.items().any(|item| labels::may_be_codes(item) || is_interval(item)) {
            bail!(
                "Mata drew this with intervals, or with codes between angle brackets, which are not read: draw it \
                 without use_intervals and decode_ascii_chars"
            )
        }
        Ok(Dialect::Letters)
    }

    fn letters_of_automata_lib(&self, control: &Control) -> Result<Dialect> {
        if self.all_texts(|text| text.contains(" | ")) {
            bail!("this is a pushdown automaton of automata-lib: only its finite automata are read")
        }
        if self.items().any(|item| item.chars().count() > 1) {
            let reading = "a label of several characters is read as one letter, which is wrong if automata-lib drew \
                           a GNFA or the run of a word";
            warn_of_guess(reading, "'dot,letters'", control);
        }
        Ok(Dialect::Letters)
    }

    /// FAdo joins letters with a comma and a blank, so a bare comma may be part of one.
    fn letters_of_fado(&self, control: &Control) -> Dialect {
        let mut letters = self.texts().flat_map(|text| text.split(", "));
        if letters.any(|letter| letter.len() > 1 && letter.contains(',')) {
            control.warn(
                "a label is cut at each comma, which is wrong if FAdo drew a letter that has one: its own format keeps \
                 such letters"
                    .to_owned(),
            );
        }
        Dialect::Letters
    }

    fn dialect_with_outputs(&self, control: &Control) -> Result<Option<Dialect>> {
        if self.has_finals() {
            let writes_last = || self.final_outputs().iter().any(|(_, output)| !output.is_empty());
            if self.all_texts(|text| text.contains('/') && !text.contains('<')) && writes_last() {
                return Ok(Some(Dialect::Subsequential));
            }
            let has_records = self.nodes().any(|(look, _)| look.shape == Shape::Record);
            return Ok((has_records && self.do_states_write()).then_some(Dialect::Moore));
        }
        if self.is_stochastic() {
            bail!(
                "the edges have probabilities, as in a Markov chain, a Markov decision process or a stochastic Mealy \
                 machine: these are not supported; pass format='dot,mealy' or 'dot,literal' if they are only labels"
            )
        }
        let has_transitions = self.transitions().next().is_some();
        Ok(if has_transitions && self.transitions().all(|(edge, ..)| edge.look.is_stacked()) {
            Some(Dialect::Mealy)
        } else if self.do_states_write() {
            Some(Dialect::Moore)
        } else if self.texts().any(has_slash) {
            self.warn_of_doubtful_reactions(control);
            Some(Dialect::Mealy)
        } else if self.all_states(|look| labels::name_and_output(look.text()).is_some()) {
            Some(Dialect::Moore)
        } else {
            None
        })
    }

    fn is_stochastic(&self) -> bool {
        self.all_texts(|text| text.rsplit_once(':').is_some_and(|(_, last)| is_probability(last)))
            || self.all_texts(|text| text.contains('.') && is_probability(text))
    }

    /// Whether each state plainly has an output after its name. A bare slash or bar might be part of a name.
    fn do_states_write(&self) -> bool {
        self.all_states(|look: &Look| {
            let text = look.text();
            let is_record =
                || look.shape == Shape::Record || text.starts_with('{') || self.is_learned;
            text.contains(" / ") || (text.contains('|') && is_record())
        })
    }

    fn warn_of_doubtful_reactions(&self, control: &Control) {
        let is_list = |text: &str| {
            let items = items(text);
            items.len() > 1 && items.iter().all(|item| item.contains('/'))
        };
        if self.is_learned
            && self.texts().any(is_list)
            && self.texts().any(|text| text.contains(','))
        {
            control.warn(
                "a label such as '0/1, 1/0' is read as one input and one output, as AALpy does: put several on lines \
                 of their own"
                    .to_owned(),
            );
        }
        if self.items().any(|item| !item.contains(" / ") && item.matches('/').count() > 1) {
            control.warn(
                "a label with several slashes is cut at the first: put blanks around the one that comes before the \
                 output"
                    .to_owned(),
            );
        }
        let is_mixed = |line: &str| {
            line.matches('/').count() > 1
                && line.split('/').next().is_some_and(labels::has_bare_comma)
        };
        if !self.is_learned && self.texts().flat_map(str::lines).any(is_mixed) {
            control.warn(
                "a label such as '0,1/1, 2/0' is read as one input and one output: put each output on a line of its own"
                    .to_owned(),
            );
        }
    }

    fn dialect_of_acceptor(&self, control: &Control) -> Dialect {
        let may_react = |text: &str| {
            text.len() > 2 && !text.contains('<') && items(text).into_iter().any(has_slash)
        };
        if self.all_texts(may_react) {
            let reading =
                "the graph has final states, so a label such as a/x is read as one letter";
            warn_of_guess(reading, "'dot,subsequential', 'dot,mealy' or 'dot,literal'", control);
            return Dialect::Literal;
        }
        if self.is_learned {
            let may_be_list = |text: &str| labels::has_bare_comma(&text.replace('\n', ","));
            if self.texts().any(may_be_list) {
                let reading =
                    "a label with a comma or a line break is read as one letter, as AALpy does";
                warn_of_guess(reading, "'dot,letters' or 'dot,literal'", control);
            }
            return Dialect::Literal;
        }
        if self.is_of_fado() {
            return self.letters_of_fado(control);
        }
        let is_letter = |item: &str| item.chars().count() == 1 || self.empty.word(item).is_empty();
        let mut outer_arrows =
            self.graph.edges.iter().filter(|edge| self.ends(edge).contains(&None));
        if self.items().all(is_letter) && !outer_arrows.any(|edge| edge.look.text().contains('<')) {
            return Dialect::Letters;
        }
        self.warn_of_doubtful_words(control);
        Dialect::Words
    }

    /// Our syntax of weighted words gives a meaning to what others may write for another reason.
    fn warn_of_doubtful_words(&self, control: &Control) {
        let has_syntax = self.texts().any(|text| text.contains(['<', '[', '\\', '\'']));
        if self.texts().any(labels::has_command) {
            let reading = "a backslash in a label starts an escape such as \\e or \\t, and the letters after that are \
                           more letters";
            warn_of_guess(reading, "'dot,letters' or 'dot,words'", control);
        } else if self.items().any(labels::may_be_codes) {
            let reading = "a label such as <32> is read as a weight on the empty word, and [0-15] as a class of digits";
            warn_of_guess(reading, "'dot,letters' or 'dot,words'", control);
        } else if self.texts().any(labels::has_doubtful_class) {
            let reading = "brackets in a label are read as a class of each of their characters, or after ^ of the \
                           other letters of this graph";
            warn_of_guess(reading, "'dot,literal' or 'dot,words'", control);
        } else if !has_syntax && self.items().any(|item| item.chars().count() > 1) {
            let reading = "a label of several characters is read as a word of as many letters";
            warn_of_guess(reading, "'dot,letters' or 'dot,words'", control);
        }
    }
}
