//! Which tool's customs a graph follows, by its shapes and labels.

use super::drawing::Drawing;
use super::grammar::{Look, Shape};
use super::labels::{self, EmptyNames, items};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::format::entities::decoded;
use crate::label::is_greek;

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

impl Drawing<'_> {
    fn has_outside(&self, is_named: impl Fn(&str) -> bool) -> bool {
        self.graph
            .names
            .values()
            .iter()
            .zip(&self.states)
            .any(|(name, state)| state.is_none() && is_named(name))
    }

    /// Whether AALpy or LearnLib drew this.
    pub fn is_learned(&self) -> bool {
        self.has_outside(|name| name.starts_with("__start"))
    }

    fn is_of_fado(&self) -> bool {
        self.graph.name == "finite_state_machine"
            && self.has_outside(|name| name.starts_with("dummy"))
    }

    /// FAdo joins letters with a comma and a blank, so a bare comma may be part of one.
    fn letters_of_fado(&self, control: &Control) -> Dialect {
        let mut letters = self.transitions().flat_map(|(edge, ..)| edge.look.text().split(", "));
        if letters.any(|letter| letter.len() > 1 && letter.contains(',')) {
            control.warn(
                "a label is cut at each comma, which is wrong if FAdo drew a letter that has one: its own format keeps \
                 such letters"
                    .to_owned(),
            );
        }
        Dialect::Letters
    }

    fn is_of_mata(&self) -> bool {
        self.graph.name == "finiteAutomaton" && self.has_outside(|name| name.starts_with('i'))
    }

    /// Whether a tool drew this that writes any letter as it is.
    fn is_of_a_tool(&self) -> bool {
        self.is_learned()
            || self.is_of_fado()
            || self.graph.is_pyformlang
            || self.graph.is_automata_lib
    }

    /// Warns where such a tool may have meant the very characters of what Graphviz takes for an escape.
    pub fn warn_of_decoded_letters(&self, control: &Control) {
        if !self.is_of_a_tool() {
            return;
        }
        let is_learned = self.is_learned();
        for (text, place) in self.transitions().filter_map(|(edge, ..)| edge.look.label.as_ref()) {
            let Some(rest) = place.rest().strip_prefix('"') else { continue };
            let written = rest.split('"').next().unwrap_or_default();
            let has_entity = written.contains('&') && decoded(written, true).0 != written;
            // The dialects of learned machines tell what their lines are.
            let has_break = text.contains('\n') && (!is_learned || text.trim().is_empty());
            if (has_entity && !text.contains('ε')) || (has_break && written.contains('\\')) {
                return control.warn(format!(
                    "the label \"{}\" is read as Graphviz shows it, which is wrong if its letter has those very characters",
                    excerpt(written)
                ));
            }
        }
    }

    /// Whether λ is the empty word here. It warns where that, or an ε, may well be a Greek letter.
    pub fn empty_names(&self, asked: Option<Dialect>, control: &Control) -> EmptyNames {
        let texts = || self.transitions().map(|(edge, ..)| edge.look.text());
        let is_greek_text = || texts().any(|text| text.chars().any(|c| c != 'λ' && is_greek(c)));
        if self.graph.context.is_some() || texts().all(str::is_ascii) {
            return EmptyNames { has_lambda: true };
        }
        let has = |name: &str| {
            texts().flat_map(|text| text.split(|c: char| !c.is_alphabetic())).any(|x| x == name)
        };
        let is_of_a_tool = self.is_of_a_tool();
        let is_letter = is_of_a_tool || asked == Some(Dialect::Literal);
        if has("ε") && is_greek_text() {
            control.warn(
                "a label ε is read as the empty word, though other labels are Greek letters"
                    .to_owned(),
            );
        }
        for name in ["Λ", "𝜀", "𝜖", "𝜆"].into_iter().filter(|name| !is_letter && has(name))
        {
            control.warn(format!("a label {name} is read as a letter: write ε for the empty word"));
        }
        let is_in_doubt = !is_letter && has("λ") && (is_greek_text() || has("ε"));
        if is_in_doubt || (has("λ") && asked.is_none() && is_of_a_tool && !is_greek_text()) {
            control.warn(format!(
                "a label λ is read as {}: write ε for the empty word; format='dot,literal' makes λ a letter",
                if is_letter { "a letter" } else { "the empty word" }
            ));
        }
        EmptyNames { has_lambda: !is_letter }
    }

    pub fn dialect(&self, control: &Control) -> Result<Dialect> {
        let texts = || self.transitions().map(|(edge, ..)| edge.look.text());
        let all = |holds: &dyn Fn(&str) -> bool| texts().next().is_some() && texts().all(holds);
        let has_finals = self.has_finals();
        let is_probability = |text: &str| text.parse().is_ok_and(|p: f64| (0.0..=1.0).contains(&p));
        let is_stochastic =
            all(&|text| text.rsplit_once(':').is_some_and(|(_, p)| is_probability(p)))
                || all(&|text| text.contains('.') && is_probability(text));
        let has_output = |look: &Look| {
            let text = look.text();
            text.contains(" / ")
                || (text.contains('|')
                    && (look.shape == Shape::Record || text.starts_with('{') || self.is_learned()))
        };
        let is_walnut = self.has_outside(|name| name == "qi")
            && texts().all(|text| {
                labels::tuples(text).is_some()
                    || items(text).iter().all(|item| item.parse::<i64>().is_ok())
            });
        let warn = |taken: &str, others: &str| {
            control.warn(format!("{taken}: pass format={others} to choose"));
        };
        Ok(match () {
            () if self.graph.is_pyformlang && all(&|text| text.contains(" -> ")) => {
                bail!(
                    "this is a transducer or a pushdown automaton of pyformlang: only its finite automata are read"
                )
            }
            () if self.is_learned()
                && texts().any(|text| STACK_MARKS.iter().any(|mark| text.contains(mark)))
                && has_finals =>
            {
                bail!(
                    "this is a visibly pushdown automaton of AALpy, which is not read; pass format='dot,literal' if \
                     its labels are only letters"
                )
            }
            () if self.graph.is_pyformlang => Dialect::Literal,
            () if self.is_of_mata()
                && texts().flat_map(items).any(|item| {
                    labels::may_be_codes(item) || (item.len() > 1 && item.starts_with('['))
                }) =>
            {
                bail!(
                    "Mata drew this with intervals, or with codes between angle brackets, which are not read: draw it \
                 without use_intervals and decode_ascii_chars"
                )
            }
            () if self.is_of_mata() => Dialect::Letters,
            () if self.graph.is_automata_lib && all(&|text| text.contains(" | ")) => {
                bail!(
                    "this is a pushdown automaton of automata-lib: only its finite automata are read"
                )
            }
            () if self.graph.is_automata_lib => {
                if texts().flat_map(items).any(|item| item.chars().count() > 1) {
                    warn(
                        "a label of several characters is read as one letter, which is wrong if automata-lib drew \
                         a GNFA or the run of a word",
                        "'dot,letters'",
                    );
                }
                Dialect::Letters
            }
            () if self.outer_arrows(0).next().is_none()
                && self.nodes().any(|(look, _)| look.is_bold)
                && self.graph.name == "FST" =>
            {
                Dialect::OpenFst
            }
            () if is_walnut
                || all(&|text| {
                    text.contains(',')
                        && labels::tuples(text).is_some_and(|x| x[0].0[0].tapes().len() > 1)
                }) =>
            {
                Dialect::Walnut
            }
            // FAdo draws no machine with outputs, so this one accepts nothing.
            () if !has_finals && self.is_of_fado() => self.letters_of_fado(control),
            () if !has_finals && is_stochastic => bail!(
                "the edges have probabilities, as in a Markov chain, a Markov decision process or a stochastic Mealy \
                 machine: these are not supported; pass format='dot,mealy' or 'dot,literal' if they are only labels"
            ),
            () if !has_finals
                && texts().next().is_some()
                && self.transitions().all(|(edge, ..)| edge.look.is_stacked()) =>
            {
                Dialect::Mealy
            }
            () if has_finals
                && all(&|text| text.contains('/') && !text.contains('<'))
                && self.final_outputs().iter().any(|end| !end.1.is_empty()) =>
            {
                Dialect::Subsequential
            }
            () if self.nodes().next().is_some()
                && (!has_finals || self.nodes().any(|(look, _)| look.shape == Shape::Record))
                && self.nodes().all(|(look, _)| has_output(look)) =>
            {
                Dialect::Moore
            }
            () if !has_finals && texts().any(|text| text.len() > 1 && text.contains('/')) => {
                if self.is_learned()
                    && texts().any(|text| {
                        items(text).len() > 1 && items(text).iter().all(|item| item.contains('/'))
                    })
                    && texts().any(|text| text.contains(','))
                {
                    control.warn("a label such as '0/1, 1/0' is read as one input and one output, as AALpy does: put several on lines of their own".to_owned());
                }
                if texts()
                    .flat_map(items)
                    .any(|item| !item.contains(" / ") && item.matches('/').count() > 1)
                {
                    control.warn("a label with several slashes is cut at the first: put blanks around the one that comes before the output".to_owned());
                }
                let is_mixed = |line: &str| {
                    line.matches('/').count() > 1
                        && line.split('/').next().is_some_and(labels::has_bare_comma)
                };
                if !self.is_learned() && texts().flat_map(str::lines).any(is_mixed) {
                    control.warn("a label such as '0,1/1, 2/0' is read as one input and one output: put each output on a line of its own".to_owned());
                }
                Dialect::Mealy
            }
            () if !has_finals
                && self.nodes().next().is_some()
                && self.nodes().all(|(look, _)| labels::name_and_output(look.text()).is_some()) =>
            {
                Dialect::Moore
            }
            () if all(&|text| {
                !text.contains('<')
                    && items(text).iter().any(|item| item.len() > 1 && item.contains('/'))
                    && text.len() > 2
            }) =>
            {
                warn(
                    "the graph has final states, so a label such as a/x is read as one letter",
                    "'dot,subsequential', 'dot,mealy' or 'dot,literal'",
                );
                Dialect::Literal
            }
            () if self.is_learned() => {
                if texts().any(|text| {
                    text.len() > 1 && text.contains([',', '\n']) && !text.contains(['(', '[', '{'])
                }) {
                    warn(
                        "a label with a comma or a line break is read as one letter, as AALpy does",
                        "'dot,letters' or 'dot,literal'",
                    );
                }
                Dialect::Literal
            }
            () if self.is_of_fado() => self.letters_of_fado(control),
            () if texts()
                .flat_map(items)
                .all(|item| item.chars().count() == 1 || self.empty.word(item).is_empty())
                && !self.graph.edges.iter().any(|edge| {
                    self.ends(edge).contains(&None) && edge.look.text().contains('<')
                }) =>
            {
                Dialect::Letters
            }
            () => {
                if texts().any(labels::has_command) {
                    warn(
                        "a backslash in a label starts an escape such as \\e or \\t, and the letters after that are more letters",
                        "'dot,letters' or 'dot,words'",
                    );
                } else if texts().flat_map(items).any(labels::may_be_codes) {
                    warn(
                        "a label such as <32> is read as a weight on the empty word, and [0-15] as a class of digits",
                        "'dot,letters' or 'dot,words'",
                    );
                } else if texts().any(labels::has_doubtful_class) {
                    warn(
                        "brackets in a label are read as a class of each of their characters, or after ^ of the other \
                         letters of this graph",
                        "'dot,literal' or 'dot,words'",
                    );
                } else if !texts().any(|text| text.contains(['<', '[', '\\', '\'']))
                    && texts().flat_map(items).any(|x| x.chars().count() > 1)
                {
                    warn(
                        "a label of several characters is read as a word of as many letters",
                        "'dot,letters' or 'dot,words'",
                    );
                }
                Dialect::Words
            }
        })
    }
}
