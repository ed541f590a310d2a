//! What the label of an edge means to the tool that drew it.

use crate::bail;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};

/// How people and tools draw the empty word. The third is pyformlang's, U+025B.
const EMPTY: &[&str] = &[
    "λ",
    "ε",
    "ɛ",
    "ϵ",
    "",
    "\\e",
    "<eps>",
    "@epsilon",
    "\\epsilon",
    "\\varepsilon",
    "$\\epsilon$",
    "$\\varepsilon$",
];

/// The names of the empty word in one graph.
#[derive(Clone, Copy)]
pub struct EmptyNames {
    /// Some textbooks write λ for it, and no tool does.
    pub has_lambda: bool,
}

impl EmptyNames {
    pub fn contains(self, name: &str) -> bool {
        EMPTY[usize::from(!self.has_lambda)..].contains(&name)
    }

    /// The empty word, or else the one letter of this `name`.
    pub fn word(self, name: &str) -> Vec<Letter> {
        if self.contains(name) { Vec::new() } else { vec![Letter::symbol(name)] }
    }
}

/// The items between commas and line breaks. Where an item is due, a comma or a lone blank is one.
pub fn items(text: &str) -> Vec<&str> {
    // FAdo joins any letters so, commas and blanks too.
    if text.contains(", ") && text.split(", ").all(|item| item.chars().count() == 1 && item != "\n")
    {
        return text.split(", ").collect();
    }
    // automata-lib joins any letters with bare commas.
    let characters = || text.split_inclusive(|_| true);
    let has = |letter| characters().step_by(2).any(|other| other == letter);
    if text.contains(",,")
        && has(" ")
        && has(",")
        && characters().skip(1).step_by(2).all(|x| x == ",")
    {
        return characters().step_by(2).collect();
    }
    let mut found = Vec::new();
    for mut rest in text.split('\n').filter(|line| !line.is_empty() || text.is_empty()) {
        loop {
            let start = if rest.starts_with(", ,")
                || !rest.trim_start().starts_with(',')
                || rest.starts_with(' ') && !rest.starts_with(" ,,")
            {
                0
            } else {
                rest.len() - rest.trim_start().len()
            };
            let first = rest[start..].chars().next().map_or(0, char::len_utf8);
            let end = rest[start + first..].find(',').map_or(rest.len(), |end| start + first + end);
            let item = &rest[start..end];
            found.push(if item == " " { item } else { item.trim() });
            match rest.get(end + 1..) {
                Some(more) if !more.trim().is_empty() => rest = more,
                _ => break,
            }
        }
    }
    found
}

/// Whether `text` has a command of TeX, such as `\tau`, which our syntax of words takes for an escape and more letters.
pub fn has_command(text: &str) -> bool {
    text.split('\\').skip(1).any(|rest| {
        !rest.starts_with('x') && rest.bytes().take_while(u8::is_ascii_alphabetic).count() >= 2
    })
}

/// Whether `item` looks like the code of a character, `<32>`, or like an interval of numbers, `[0-15]`.
pub fn may_be_codes(item: &str) -> bool {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let inside = |open, close| item.strip_prefix::<char>(open)?.strip_suffix::<char>(close);
    let ends = inside('[', ']').and_then(|interval| interval.split_once('-'));
    inside('<', '>').is_some_and(is_number)
        || ends.is_some_and(|(first, last)| is_number(first) && is_number(last) && last.len() > 1)
}

/// Whether `text` has brackets around something else than ranges such as `a-z`.
pub fn has_doubtful_class(text: &str) -> bool {
    let mut classes = text.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
    classes
        .any(|class| !class.contains('-') || class.contains([',', ' ']) || class.starts_with('^'))
}

/// The letters of Walnut's `[0,1], [1,1]`, if that is what `text` is.
pub fn tuples(text: &str) -> Option<Vec<Label>> {
    let mut rest = text.trim();
    let mut letters = Vec::new();
    while !rest.is_empty() || letters.is_empty() {
        let (inner, after) = rest.strip_prefix(['[', '('])?.split_once([']', ')'])?;
        let digit =
            |text: &str| text.trim().parse::<i64>().ok().map(|x| Letter::symbol(&x.to_string()));
        letters.push(Letter::tuple(inner.split(',').map(digit).collect::<Option<_>>()?).into());
        rest = after.trim_start_matches([',', ' ', '\n']);
    }
    Some(letters)
}

/// The transitions `input/output` of a Mealy machine, on lines or between commas. Commas may also separate inputs that
/// share an output.
pub fn reactions(text: &str, empty: EmptyNames) -> Option<Vec<Label>> {
    let listed = Some(items(text)).filter(|items| items.iter().all(|x| x.contains('/')));
    let mut labels = Vec::new();
    for text in listed.unwrap_or_else(|| text.trim().split('\n').collect()) {
        let (input, output) = text.split_once(" / ").or_else(|| text.split_once('/'))?;
        let is_shared = has_bare_comma(input) && !output.contains('/');
        for input in if is_shared { items(input.trim()) } else { vec![input] } {
            labels
                .push(Label::from_tapes(vec![empty.word(input.trim()), empty.word(output.trim())]));
        }
    }
    Some(labels)
}

/// The same in a learned machine, where commas and blanks belong to letters. LearnLib adds a blank on each side of the
/// slash, and AALpy none.
pub fn learned_reactions(text: &str, empty: EmptyNames) -> Option<Vec<Label>> {
    let reaction = |line: &str| {
        let padded = line.split_once(" / ").filter(|(input, _)| !input.is_empty());
        let (input, output) = match padded {
            Some((input, output)) => (trimmed_unless_blank(input), trimmed_unless_blank(output)),
            None => line.split_once('/')?,
        };
        Some(Label::from_tapes(vec![empty.word(input), empty.word(output)]))
    };
    let lines = Vec::from_iter(text.split('\n').filter(|line| !line.is_empty()));
    // Otherwise a line break is a letter, or part of one.
    let is_list = lines.len() > 1 && lines.iter().all(|line| line.contains('/'));
    if is_list { lines.into_iter().map(reaction).collect() } else { Some(vec![reaction(text)?]) }
}

fn trimmed_unless_blank(text: &str) -> &str {
    Some(text.trim()).filter(|rest| !rest.is_empty()).unwrap_or(text)
}

/// The output in `name|output`, with its blanks, if that is written as AALpy does: with no brace, and no blank before the bar.
pub fn learned_output(text: &str) -> Option<&str> {
    let (name, output) = text.split_once('|')?;
    (name == name.trim() && !name.starts_with(['{', '<'])).then_some(output)
}

/// Whether `text` has a comma that is neither all of it, nor perhaps between brackets.
pub fn has_bare_comma(text: &str) -> bool {
    text.trim().len() > 1 && text.contains(',') && !text.contains(['(', '[', '{'])
}

/// The same on the automata wiki: inputs between bars, and their output on a second line.
pub fn stacked_reactions(text: &str, empty: EmptyNames) -> Vec<Label> {
    let (inputs, output) = text.trim_start().split_once('\n').unwrap_or((text, ""));
    inputs
        .split('|')
        .map(|input| Label::from_tapes(vec![empty.word(input.trim()), empty.word(output.trim())]))
        .collect()
}

/// The name and the output in the label of a state of a Moore machine.
pub fn name_and_output(text: &str) -> Option<[&str; 2]> {
    let text = text.trim().strip_prefix('{').and_then(|x| x.strip_suffix('}')).unwrap_or(text);
    let (name, output) = text.split_once('|').or_else(|| text.split_once('/'))?;
    // A field of a record may start with the name of its port.
    Some([name, output].map(|field| {
        let after_port = field.trim().strip_prefix('<').and_then(|rest| rest.split_once('>'));
        after_port
            .map(|(_, rest)| rest.trim())
            .filter(|rest| !rest.is_empty())
            .unwrap_or(field.trim())
    }))
}

/// What comes before fstdraw's `/weight`, and that weight.
pub fn weighted(text: &str) -> (&str, Option<&str>) {
    match text.rsplit_once('/') {
        Some((rest, weight)) if !rest.is_empty() && weight.parse::<f64>().is_ok() => {
            (rest, Some(weight))
        }
        _ => (text, None),
    }
}

/// The places where fstdraw's `input:output` could be cut.
pub fn colons(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices(':')
        .map(|found| found.0)
        .filter(|&index| index > 0 && index + 1 < text.len())
}

/// The names of the two symbols of an edge of fstdraw.
pub fn pair(text: &str, is_acceptor: bool) -> Result<[&str; 2]> {
    match colons(text).collect::<Vec<_>>()[..] {
        _ if is_acceptor => Ok([text; 2]),
        [colon] => Ok([&text[..colon], &text[colon + 1..]]),
        _ => bail!("'{}' is no input:output, or is so in several ways", excerpt(text)),
    }
}
