//! The syntax of expressions. From loosest to tightest: `+`; `:` and `&:`; `&` and `%`;
//! concatenation; a weight on the left; then the postfix operators and a weight on the right.

use rustc_hash::FxHashMap;

use super::{Algebra, Expression, Identities, Operator, Postfix};
use crate::control::deep;
use crate::error::Result;
use crate::label::{Kind, Label, Labelset, Letter, read_class, read_symbol, read_weight_text};
use crate::limits::Limit;
use crate::text::Cursor;
use crate::weight::{Semiring, Weight};

/// Characters that cannot start a letter.
const OPERATORS: &str = "()[]{}<>+*?&:%|.,!⟨⟩";

impl Algebra<'_> {
    /// Reads an expression; open alphabets add its letters.
    pub fn parse(&self, text: &str, labelset: &mut Labelset) -> Result<Expression> {
        labelset.require_in_step("an expression")?;
        // What a negated class holds is known once the whole text has named its letters.
        if text.contains("[^") && labelset.tapes.iter().any(|tape| tape.open) {
            let _ = Algebra { identities: Identities::None, ..*self }.read(text, labelset, true);
        }
        self.read(text, labelset, false)
    }

    fn read(&self, text: &str, labelset: &mut Labelset, is_rehearsal: bool) -> Result<Expression> {
        let (cursor, atoms) = (Cursor::new(text), FxHashMap::default());
        let mut parser = Parser { algebra: self, labelset, cursor, depth: 0, atoms, is_rehearsal };
        let expression = parser.operation(0)?;
        parser.cursor.expect_end("an operator or the end of the expression")?;
        Ok(expression)
    }
}

struct Parser<'a> {
    algebra: &'a Algebra<'a>,
    labelset: &'a mut Labelset,
    cursor: Cursor<'a>,
    depth: usize,
    /// Whether the text is read only for its letters.
    is_rehearsal: bool,
    /// One node for all the occurrences of a letter: sorting a long sum then stays in cache.
    atoms: FxHashMap<Label, Expression>,
}

/// The infix operators by level. `%` is a conjunction whose right operand is complemented.
const LEVELS: [&[(&str, Operator)]; 3] = [
    &[("+", Operator::Sum)],
    &[(":", Operator::Shuffle), ("&:", Operator::Infiltration)],
    &[("&", Operator::Conjunction), ("%", Operator::Conjunction)],
];

impl Parser<'_> {
    fn here<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.cursor.locate(error))
    }

    fn operation(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else { return self.product() };
        let (mut operands, mut pending) = (vec![self.operation(level + 1)?], operators[0].1);
        let mut size = 0;
        while let Some((token, operator)) = self.infix(operators) {
            if operator != pending && operands.len() > 1 {
                operands = vec![self.here(self.algebra.nary(pending, operands))?];
            }
            pending = operator;
            let operand = self.operation(level + 1)?;
            size += operand.size();
            self.here(self.algebra.control.check(Limit::ExpressionSize, size))?;
            operands.push(if token == "%" {
                self.here(self.algebra.unary(Postfix::Complement, &operand))?
            } else {
                operand
            });
        }
        if operands.len() == 1 {
            Ok(operands.swap_remove(0))
        } else {
            self.here(self.algebra.nary(pending, operands))
        }
    }

    fn infix(
        &mut self,
        operators: &[(&'static str, Operator)],
    ) -> Option<(&'static str, Operator)> {
        self.cursor.skip_blanks();
        let is_infiltration = self.cursor.rest().starts_with("&:");
        operators
            .iter()
            .copied()
            .find(|(token, _)| !(is_infiltration && *token == "&") && self.cursor.eat(token))
    }

    fn product(&mut self) -> Result<Expression> {
        let (mut factors, mut size) = (vec![self.weighted()?], 0);
        while self.cursor.accept(".")
            || self.cursor.peek().is_some_and(|c| "([!".contains(c) || !OPERATORS.contains(c))
        {
            let factor = self.weighted()?;
            size += factor.size();
            self.here(self.algebra.control.check(Limit::ExpressionSize, size))?;
            factors.push(factor);
        }
        if factors.len() == 1 {
            Ok(factors.swap_remove(0))
        } else {
            self.here(self.algebra.product(factors))
        }
    }

    fn weight(&mut self) -> Result<Option<Weight>> {
        let Some(place) = read_weight_text(&mut self.cursor)? else { return Ok(None) };
        self.algebra
            .ws
            .read(place.rest(), &self.algebra.control.limits)
            .map(Some)
            .map_err(|error| place.locate(error))
    }

    fn nested(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        self.depth += 1;
        self.here(self.algebra.control.check(Limit::Depth, self.depth))?;
        let expression = deep(|| parse(self))?;
        self.depth -= 1;
        Ok(expression)
    }

    fn weighted(&mut self) -> Result<Expression> {
        self.algebra.control.tick(16)?;
        if let Some(weight) = self.weight()? {
            let operand = self.nested(Self::weighted)?;
            return self.here(self.algebra.left_weight(&weight, &operand));
        }
        if self.cursor.eat("!") {
            let operand = self.nested(Self::weighted)?;
            return self.here(self.algebra.unary(Postfix::Complement, &operand));
        }
        let primary = self.primary()?;
        self.postfix(primary)
    }

    fn postfix(&mut self, mut operand: Expression) -> Result<Expression> {
        let algebra = self.algebra;
        loop {
            self.cursor.skip_blanks();
            let start = self.cursor;
            let built = if let Some(weight) = self.weight()? {
                algebra.right_weight(&operand, &weight)
            } else if self.cursor.eat("*") || self.cursor.eat("{*}") {
                algebra.unary(Postfix::Star, &operand)
            } else if self.cursor.eat("?") || self.cursor.eat("{?}") {
                algebra.repeat(&operand, 0, Some(1))
            } else if self.cursor.eat("{+}") {
                algebra.repeat(&operand, 1, None)
            } else if self.cursor.eat("{c}") {
                algebra.unary(Postfix::Complement, &operand)
            } else if self.cursor.eat("{T}") {
                algebra.unary(Postfix::Transposition, &operand)
            } else if self.cursor.eat("{") {
                let (least, most) = self.bounds()?;
                algebra.repeat(&operand, least, most)
            } else {
                return Ok(operand);
            };
            operand = built.map_err(|error| start.locate(error))?;
        }
    }

    fn bounds(&mut self) -> Result<(usize, Option<usize>)> {
        let count = |cursor: &mut Cursor| {
            cursor.skip_blanks();
            let digits = cursor.take_while(|c| c.is_ascii_digit());
            (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
        };
        let least = count(&mut self.cursor);
        let most = match (self.cursor.accept(","), least) {
            (true, _) => count(&mut self.cursor),
            (false, Some(_)) => least,
            (false, None) => return Err(self.cursor.expected("a count, '+', 'c' or 'T'")),
        };
        self.cursor.expect("}")?;
        Ok((least.unwrap_or(0), most))
    }

    fn primary(&mut self) -> Result<Expression> {
        if self.cursor.eat("(") {
            let inner = self.nested(|parser| parser.operation(0))?;
            self.cursor.expect(")")?;
            return Ok(inner);
        }
        if self.cursor.eat("\\e") || (self.is_sign('ε') && self.cursor.eat("ε")) {
            return Ok(Expression::one());
        }
        if self.cursor.eat("\\z") {
            return Ok(Expression::zero());
        }
        if self.labelset.tapes.len() > 1 {
            return self.tuple();
        }
        let mut choices = self.symbols(0)?;
        if choices.len() > 1 || self.labelset.kind() != Kind::Words {
            return self.sum_of(choices.into_iter().map(Label::from));
        }
        // Letters in a row make one word, but an operator after them takes the last one alone.
        while self.at_letter() {
            let before = self.cursor;
            let next = self.symbols(0)?;
            if self.cursor.rest().trim_start().starts_with(['*', '?', '{']) {
                self.cursor = before;
                break;
            }
            choices.extend(next);
        }
        Ok(Expression::atom(choices.into_iter().collect()))
    }

    fn sum_of(&mut self, labels: impl IntoIterator<Item = Label>) -> Result<Expression> {
        let shared = |label| {
            self.atoms
                .entry(label)
                .or_insert_with_key(|label| Expression::atom(label.clone()))
                .clone()
        };
        let atoms = labels.into_iter().map(shared).collect();
        self.here(self.algebra.sum(atoms))
    }

    /// Whether `sign` comes next, and no alphabet has it for a letter.
    fn is_sign(&self, sign: char) -> bool {
        self.cursor.peek() == Some(sign)
            && !self.labelset.tapes.iter().any(|tape| tape.contains(&Letter::Char(sign)))
    }

    fn at_letter(&self) -> bool {
        let rest = self.cursor.rest();
        self.cursor.peek().is_some_and(|c| !c.is_whitespace() && !OPERATORS.contains(c))
            && !rest.starts_with("\\e")
            && !rest.starts_with("\\z")
            && !self.is_sign('ε')
    }

    /// A letter or a class of one tape.
    fn symbols(&mut self, tape: usize) -> Result<Vec<Letter>> {
        let start = self.cursor;
        let symbol = match self.cursor.peek() {
            Some('[') => {
                let letters = read_class(
                    &mut self.cursor,
                    &mut self.labelset.tapes[tape],
                    self.algebra.control,
                )?;
                let is_lawful = self.is_rehearsal || !letters.is_empty();
                return if is_lawful {
                    Ok(letters)
                } else {
                    Err(start.error("this class has no letter"))
                };
            }
            Some('\'') => read_symbol(&mut self.cursor, "")?,
            _ if self.at_letter() => Letter::Char(self.cursor.character()?),
            _ => return Err(self.cursor.expected("a letter, a class, \\e, \\z, a weight or '('")),
        };
        self.labelset.tapes[tape].admit(&symbol).map_err(|error| start.locate(error))?;
        Ok(vec![symbol])
    }

    /// `ab|xy`: a run of letters or classes on each tape, read in step.
    fn tuple(&mut self) -> Result<Expression> {
        let (start, control) = (self.cursor, self.algebra.control);
        if self.cursor.rest().strip_prefix("[^]").is_some_and(|rest| !rest.starts_with('|')) {
            self.cursor.eat("[^]");
            return self.sum_of(self.here(self.labelset.letters(control))?);
        }
        let mut columns: Vec<Vec<Vec<Letter>>> = Vec::new();
        for tape in 0..self.labelset.tapes.len() {
            if tape > 0 {
                self.cursor.expect("|")?;
                self.cursor.skip_blanks();
            }
            let mut run = vec![self.symbols(tape)?];
            while (self.at_letter() || self.cursor.peek() == Some('['))
                && (tape == 0 || run.len() < columns.len())
            {
                run.push(self.symbols(tape)?);
            }
            if tape == 0 {
                columns.resize(run.len(), Vec::new());
            } else if run.len() != columns.len() {
                return Err(start.error("the tapes of a word must have the same length"));
            }
            columns.iter_mut().zip(run).for_each(|(column, symbols)| column.push(symbols));
        }
        let factors = columns
            .iter()
            .map(|column| self.sum_of(self.here(Labelset::combinations(column, control))?));
        let factors = factors.collect::<Result<_>>()?;
        self.here(self.algebra.product(factors))
    }
}
