//! Expressions as text, Unicode or LaTeX, with the fewest parentheses.

use super::atoms::SIGNS;
use super::lexis::tuple_widths;
use super::{Expression, Operator, Postfix, Shape};
use crate::control::{Control, deep};
use crate::error::Result;
use crate::label::{Label, Labelset, Letter, has_classes, print_class};
use crate::text::{self, Style};
use crate::weight::{Semiring, Weight, Weightset};

/// The text of `expression`, with the fewest parentheses.
pub fn print(
    expression: &Expression,
    ws: &Weightset,
    labelset: &Labelset,
    style: Style,
    control: &Control,
) -> Result<String> {
    let mut printer = Printer {
        ws,
        labelset,
        style,
        has_tapes: labelset.tapes.len() > 1,
        control,
        out: String::new(),
    };
    printer.expression(expression)?;
    Ok(printer.out)
}

/// How tightly a printed expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Composition,
    Tuple,
    Shuffle,
    Conjunction,
    Quotient,
    /// A word, which a product would run into its neighbours.
    Word,
    Product,
    LeftWeight,
    RightWeight,
    Postfix,
}

/// The characters that need a backslash to be letters.
const SPECIAL: &str = "()[]{}<>+*?&:%|'\",.!^$#/- ⟨⟩";

/// A sum shows this many increasing letters in a row, or more, as a class.
const CLASS_LENGTH: usize = 4;

struct Printer<'a> {
    ws: &'a Weightset,
    labelset: &'a Labelset,
    style: Style,
    /// Whether the whole expression has several tapes.
    has_tapes: bool,
    control: &'a Control,
    out: String,
}

fn letter_of(expression: &Expression) -> Option<&Letter> {
    if let Shape::Atom(label) = expression.shape() { label.as_letter() } else { None }
}

fn letters_increase(a: &Expression, b: &Expression) -> bool {
    letter_of(a).zip(letter_of(b)).is_some_and(|(a, b)| a < b)
}

impl Printer<'_> {
    fn class(&self, run: &[Expression]) -> Option<String> {
        let is_class = run.len() >= CLASS_LENGTH
            && run.windows(2).all(|pair| letters_increase(&pair[0], &pair[1]));
        (is_class && has_classes(self.labelset)).then(|| {
            print_class(
                &run.iter().filter_map(letter_of).collect::<Vec<_>>(),
                self.labelset,
                self.style,
            )
        })
    }

    fn binding(&self, expression: &Expression) -> Binding {
        match expression.shape() {
            Shape::Atom(_) if self.labelset.tapes.len() > 1 => Binding::Tuple,
            Shape::Atom(word) if word.len() > 1 => Binding::Word,
            Shape::Named(..) => Binding::Postfix,
            Shape::Nary(Operator::Composition, _) => Binding::Composition,
            Shape::Nary(Operator::Tuple(_), _) => Binding::Tuple,
            Shape::Nary(Operator::LeftQuotient, _) => Binding::Quotient,
            Shape::Zero | Shape::One | Shape::Atom(_) | Shape::Unary(..) => Binding::Postfix,
            Shape::Nary(Operator::Sum, terms) if self.class(&terms.iter().to_slice()).is_some() => {
                Binding::Postfix
            }
            Shape::Nary(Operator::Sum, _) => Binding::Sum,
            Shape::Nary(Operator::Shuffle | Operator::Infiltration, _) => Binding::Shuffle,
            Shape::Nary(Operator::Conjunction, _) => Binding::Conjunction,
            Shape::Nary(Operator::Product, _) => Binding::Product,
            Shape::LeftWeight(..) => Binding::LeftWeight,
            Shape::RightWeight(..) => Binding::RightWeight,
        }
    }

    fn write(&mut self, text: &str, utf8: &str, latex: &str) {
        self.out.push_str(self.style.pick(text, utf8, latex));
    }

    /// Prints `child`, in parentheses if it binds no tighter than `loosest`.
    fn operand(&mut self, child: &Expression, loosest: Binding) -> Result<()> {
        if self.binding(child) > loosest {
            return self.expression(child);
        }
        self.write("(", "(", "\\left(");
        self.expression(child)?;
        self.write(")", ")", "\\right)");
        Ok(())
    }

    /// Prints what an exponent or a postfix operator applies to.
    fn base(&mut self, child: &Expression) -> Result<()> {
        let braces = if self.binding(child) == Binding::Postfix { ("{", "}") } else { ("", "") };
        self.write("", "", braces.0);
        self.operand(child, Binding::RightWeight)?;
        self.write("", "", braces.1);
        Ok(())
    }

    fn expression(&mut self, expression: &Expression) -> Result<()> {
        self.control.tick(4)?;
        if let Some(&Letter::Char(c)) = letter_of(expression)
            && c.is_ascii_alphanumeric()
            && !self.has_tapes
        {
            // Most nodes are such letters, which every style prints as they are.
            self.out.push(c);
            return Ok(());
        }
        deep(|| {
            match expression.shape() {
                Shape::Zero => self.write("\\z", "∅", "\\emptyset"),
                Shape::One => self.write("\\e", "ε", "\\varepsilon"),
                Shape::Atom(word) => self.word(word),
                Shape::Named(_, name) => self.write(
                    name,
                    &text::visible(name),
                    &format!("\\mathsf{{{}}}", text::latex(name)),
                ),
                Shape::Nary(Operator::Tuple(_), _) => self.tuple(expression)?,
                Shape::Nary(operator, operands) => {
                    self.nary(*operator, &operands.iter().to_slice(), self.binding(expression))?
                }
                Shape::Unary(operator, child) => {
                    self.base(child)?;
                    match operator {
                        Postfix::Star => self.write("*", "*", "^{*}"),
                        Postfix::Transposition => self.write("{T}", "ᵗ", "^{T}"),
                        Postfix::Complement => self.write("{c}", "ᶜ", "^{c}"),
                    }
                }
                Shape::LeftWeight(child, weight) => {
                    self.weight(weight)?;
                    self.write("", "", "\\,");
                    self.operand(child, Binding::LeftWeight)?;
                }
                Shape::RightWeight(child, weight) => {
                    self.operand(child, Binding::RightWeight)?;
                    self.write("", "", "\\,");
                    self.weight(weight)?;
                }
            }
            Ok(())
        })
    }

    fn weight(&mut self, weight: &Weight) -> Result<()> {
        self.out.push_str(&self.style.bracket(&self.ws.print(weight, self.style)));
        self.control.tick(self.ws.cost(weight))
    }

    fn word(&mut self, word: &Label) {
        for tape in 0..self.labelset.tapes.len() {
            if tape > 0 {
                self.out.push('|');
            }
            if word.tape(tape).next().is_none() {
                self.write("\\e", "ε", "\\varepsilon");
            }
            for symbol in word.tape(tape) {
                match symbol {
                    Letter::Char('@') if self.has_tapes && self.style != Style::Latex => {
                        self.out.push_str("\\@")
                    }
                    _ if self.style == Style::Latex => {
                        self.out.push_str(&symbol.print(Style::Latex))
                    }
                    // Another open alphabet, which has not met this letter, would read it as a sign.
                    Letter::Char(c) if self.labelset.tapes[tape].open && SIGNS.contains(*c) => {
                        text::push_escaped(&mut self.out, *c, SIGNS)
                    }
                    Letter::Char(c) => text::push_escaped(&mut self.out, *c, SPECIAL),
                    _ if symbol.is_special() => self.out.push_str(&symbol.raw()),
                    _ => self.out.push_str(&text::quote(&symbol.raw(), '\'')),
                }
            }
        }
    }

    fn tuple(&mut self, tuple: &Expression) -> Result<()> {
        self.write("", "", " \\left. ");
        for (part, tapes) in tuple.parts() {
            if tapes.start > 0 {
                self.write("|", "|", " \\middle| ");
            }
            let labelset = &self.labelset.part(tapes.clone())?;
            let mut inner = Printer { labelset, out: String::new(), ..*self };
            inner.operand(
                part,
                if tapes.len() > 1 { Binding::Postfix } else { Binding::Composition },
            )?;
            // The reader counts the tapes of a part by its bars.
            if tapes.len() > 1 && self.style == Style::Text && tuple_widths(&inner.out).is_empty() {
                inner.out = format!("({}({}))", inner.out, vec!["\\e"; tapes.len()].join("|"));
            }
            // Where all tapes hold letters, a|x* would read as (a|x)*.
            let is_last = tapes.end == self.labelset.tapes.len();
            if is_last
                && self.style == Style::Text
                && self.labelset.is_in_step()
                && (inner.out.ends_with(['*', '}'])
                    || !inner.out.starts_with(['(', '<']) && inner.out.contains(['*', '{', '<']))
            {
                inner.out = format!("({})", inner.out);
            }
            self.out.push_str(&inner.out);
        }
        self.write("", "", " \\right. ");
        Ok(())
    }

    fn nary(
        &mut self,
        operator: Operator,
        operands: &[Expression],
        binding: Binding,
    ) -> Result<()> {
        let (text, latex) = match operator {
            Operator::Sum => ("+", " + "),
            Operator::Product => ("", " \\, "),
            Operator::Conjunction => ("&", " \\& "),
            Operator::LeftQuotient => ("{\\}", " \\backslash "),
            Operator::Composition => ("@", "@"),
            Operator::Tuple(_) => ("|", "|"),
            Operator::Shuffle => (":", " \\between "),
            Operator::Infiltration => ("&:", " \\uparrow "),
        };
        let same_run = |a: &Expression, b: &Expression| match operator {
            Operator::Sum => letters_increase(a, b),
            _ => operator == Operator::Product && a == b,
        };
        for (index, run) in operands.chunk_by(same_run).enumerate() {
            if index > 0 {
                self.write(text, text, latex);
            }
            // An exponent shows as soon as it is the shorter way to write.
            let longest_spelled = if letter_of(&run[0]).is_some() && self.labelset.tapes.len() == 1
            {
                self.style.pick(4, 2, 2)
            } else {
                1
            };
            if operator == Operator::Product && run.len() > longest_spelled {
                self.power(&run[0], run.len())?;
            } else if let Some(class) = self.class(run) {
                self.out.push_str(&class);
            } else {
                // Vcsn would read E:F&G as (E:F)&G.
                let loosest = if binding == Binding::Shuffle && index > 0 {
                    Binding::Conjunction
                } else {
                    binding
                };
                for (index, operand) in run.iter().enumerate() {
                    if index > 0 {
                        self.write(text, text, latex);
                    }
                    self.operand(
                        operand,
                        if operator == Operator::Sum { Binding::Sum } else { loosest },
                    )?;
                }
            }
        }
        Ok(())
    }

    fn power(&mut self, base: &Expression, exponent: usize) -> Result<()> {
        self.base(base)?;
        let superscript = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
        let raised: String = exponent.to_string().chars().filter_map(superscript).collect();
        self.write(&format!("{{{exponent}}}"), &raised, &format!("^{{{exponent}}}"));
        Ok(())
    }
}
