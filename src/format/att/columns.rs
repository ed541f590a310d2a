//! What the columns of an AT&T text are, which it does not say.

use smallvec::SmallVec;

use super::symbols::{EMPTY_NAMES, Table, is_hfst};
use crate::control::Control;
use crate::error::Result;
use crate::label::is_greek;

/// What we put before the labels of a text whose letters are numerals. OpenFst skips the blank,
/// and it tells our reader that they are names.
pub const BEFORE_NUMERALS: &str = "\t ";

pub type Fields<'t> = SmallVec<[&'t str; 6]>;

pub fn is_natural(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_infinite(weight: &str) -> bool {
    let name = weight.strip_prefix('+').unwrap_or(weight);
    name.eq_ignore_ascii_case("infinity") || name.eq_ignore_ascii_case("inf")
}

fn is_number(field: &str) -> bool {
    is_natural(field) || field.parse::<f64>().is_ok()
}

/// Blanks and tabs separate fields, as for OpenFst. But between tabs, foma and lttoolbox write a
/// blank for itself.
#[inline]
pub fn fields(line: &str) -> Fields<'_> {
    let plain: Fields = line.split_ascii_whitespace().take(6).collect();
    if !line.contains(' ') || !line.contains('\t') {
        return plain;
    }
    let mut tabbed: Fields = line.trim_start().split('\t').take(7).collect();
    while tabbed.len() > 4 && tabbed[tabbed.len() - 1].trim_ascii().is_empty() {
        tabbed.pop();
    }
    let is_symbol = |field: &str| field == " " || !field.trim_ascii().is_empty();
    let is_arc = matches!(tabbed[..], [p, q, a, b, ..]
        if is_natural(p) && is_natural(q) && is_symbol(a) && is_symbol(b) && tabbed.len() <= 5);
    let has_blank = is_arc && tabbed[2..4].contains(&" ");
    let is_misread = plain.len() > 5 || plain.get(4).is_some_and(|weight| !is_number(weight));
    if !(has_blank || (is_arc && is_misread)) {
        return plain;
    }
    tabbed.iter().map(|&field| if field == " " { field } else { field.trim_ascii() }).collect()
}

/// Whether `line` has the form of a line of this format.
pub fn is_line(line: &str) -> bool {
    match fields(line)[..] {
        [] | ["--"] => true,
        [state] => is_natural(state),
        [state, weight] => is_natural(state) && is_number(weight),
        [source, target, ..] => is_natural(source) && is_natural(target),
    }
}

fn is_k2(text: &str) -> bool {
    let mut lines = text.trim_end().rsplit('\n').map(fields);
    let Some(&[last]) = lines.next().as_deref() else { return false };
    let mut has_end = false;
    let is_arc = |fields: Fields| match fields[..] {
        [_, target, "-1", _, ..] => {
            has_end = true;
            target == last
        }
        [source, target, label, _, ..] => is_natural(label) && source != last && target != last,
        _ => fields.is_empty(),
    };
    !text.contains(BEFORE_NUMERALS) && lines.all(is_arc) && has_end
}

/// What is true of all the fields of one column.
#[derive(Clone, Copy)]
pub struct Column {
    pub naturals: bool,
    /// Whether each is a natural, with or without a plus sign.
    pub signed_naturals: bool,
    pub digits: bool,
    pub has_zero: bool,
    numbers: bool,
}

impl Column {
    #[inline]
    fn see(&mut self, field: &str) {
        self.naturals &= is_natural(field);
        self.signed_naturals = self.naturals
            || (self.signed_naturals && is_natural(field.strip_prefix('+').unwrap_or(field)));
        self.numbers = self.numbers && is_number(field);
        self.digits &= field.len() == 1;
        self.has_zero |= field == "0";
    }
}

/// The evidence in a whole text.
pub struct Survey {
    /// The third and fourth columns.
    pub labels: [Column; 2],
    pub is_hfst: bool,
    pub is_ours: bool,
    /// Whether a state loops on `0`, and each has its labels in increasing order.
    pub counts_from_zero: bool,
    /// For each of the [`EMPTY_NAMES`], whether some label is it.
    pub empty_names: [bool; EMPTY_NAMES.len()],
    /// Whether some label is Greek, and not ε.
    pub has_greek: bool,
    /// Whether every transition's line ends with a tab, as lttoolbox's do.
    pub is_lttoolbox: bool,
    /// Whether the labels are numbers, and -1 is that of the transitions into one last state, as in k2.
    pub is_k2: bool,
    /// Whether some line has that many fields.
    widths: [bool; 7],
    has_final_zero: bool,
    copies: bool,
    outputs_are_listed: bool,
}

impl Survey {
    pub fn of(text: &str, outputs: &Table, control: &Control) -> Result<Survey> {
        let mut survey = Survey {
            labels: [Column {
                naturals: true,
                signed_naturals: true,
                digits: true,
                has_zero: false,
                numbers: true,
            }; 2],
            is_hfst: false,
            is_ours: true,
            counts_from_zero: false,
            empty_names: Default::default(),
            has_greek: false,
            is_lttoolbox: true,
            is_k2: false,
            widths: [false; 7],
            has_final_zero: false,
            copies: true,
            outputs_are_listed: true,
        };
        survey.is_k2 = text.contains("-1") && is_k2(text);
        let mut previous = ("", "");
        let mut increases = true;
        for line in text.split('\n') {
            control.tick(16)?;
            let fields = fields(line);
            // Such a line only declares a state, so it is no sign of weights.
            if matches!(fields[..], [_, weight] if is_infinite(weight)) {
                continue;
            }
            survey.widths[fields.len()] = true;
            let [source, target, input, ref rest @ ..] = fields[..] else {
                survey.has_final_zero |= fields.get(1) == Some(&"0");
                continue;
            };
            let as_label = |field| if survey.is_k2 && field == "-1" { "10" } else { field };
            survey.labels[0].see(as_label(input));
            survey.is_lttoolbox &= line.ends_with('\t');
            for field in fields[2..].iter().take(2).filter(|field| {
                field.len() > 1 && !field.starts_with(|c: char| c.is_ascii_alphanumeric())
            }) {
                for (is_used, names) in survey.empty_names.iter_mut().zip(EMPTY_NAMES) {
                    *is_used |= names.contains(field);
                }
                survey.has_greek |= field.chars().any(is_greek);
            }
            let before = input.as_ptr() as usize - line.as_ptr() as usize;
            survey.is_ours &= line[..before].ends_with(BEFORE_NUMERALS);
            survey.is_hfst |= fields[2..].iter().any(|field| *field == " " || is_hfst(field));
            survey.counts_from_zero |= source == target && input == "0";
            increases &= previous.0 != source || previous.1 < input;
            previous = (source, input);
            if let Some(&output) = rest.first() {
                survey.labels[1].see(as_label(output));
                survey.copies &= input == output;
                survey.outputs_are_listed = survey.outputs_are_listed && outputs.has_name(output);
            }
        }
        survey.counts_from_zero &= increases;
        Ok(survey)
    }

    /// Whether a fourth column is a weight rather than an output label.
    pub fn is_acceptor(&self, control: &Control) -> bool {
        let [_, _, final_weights, three, four, five, _] = self.widths;
        let [inputs, fourths] = self.labels;
        match () {
            () if three || five || !four || self.is_k2 => !five,
            () if !fourths.numbers || (self.copies && !self.has_final_zero) => false,
            () if self.is_ours => final_weights,
            () if self.is_hfst || (self.outputs_are_listed && !final_weights) => false,
            // OpenFst leaves out a weight of 0 everywhere, or nowhere.
            () if !fourths.naturals || self.has_final_zero => true,
            () if !inputs.naturals && final_weights => true,
            () => {
                let is_weight = !inputs.naturals;
                let [taken, other] =
                    if is_weight { ["a weight", "False"] } else { ["an output label", "True"] };
                control.warn(format!(
                    "the fourth column is read as {taken}; pass acceptor={other} if it is not, or \
                     acceptor={} to confirm it",
                    if is_weight { "True" } else { "False" }
                ));
                is_weight
            }
        }
    }
}
