//! The operators of expressions. From loosest to tightest: `+`; `@`; `|`; `:` and `&:`; `&` and `%`;
//! `{/}`; `{\}`; concatenation; a weight on the left; the postfix operators and a weight on the right.

use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::lexis::{is_left_biased_sum, tuple_widths};
use super::{Algebra, Expression, Identities, Operator, Postfix, Shape};
use crate::control::deep;
use crate::error::Result;
use crate::label::{Labelset, read_weight_text};
use crate::limits::Limit;
use crate::text::Cursor;
use crate::weight::{Semiring, Weight};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

impl Algebra<'_> {
    /// Reads an expression; open alphabets add its letters.
    ///
    /// Where all tapes hold letters, `ab|xy` is first tried as two pairs of letters, each of which
    /// binds as tightly as a letter does.
    pub fn parse(&self, text: &str, labelset: &mut Labelset) -> Result<Expression> {
        if let Some(warning) = labelset.settle_epsilon(text) {
            self.control.warn(warning);
        }
        let mut grown = labelset.clone();
        let by_letters = (labelset.tapes.len() > 1 && labelset.is_in_step())
            .then(|| self.read(text, &mut grown, true));
        let (expression, warnings) = match by_letters {
            Some(Ok((expression, mut warnings))) => {
                if warnings.contains(&PAIR)
                    && self.read(text, &mut labelset.clone(), false).is_err()
                {
                    warnings.retain(|warning| *warning != PAIR);
                }
                *labelset = grown;
                (expression, warnings)
            }
            _ => self.read(text, labelset, false)?,
        };
        for warning in warnings {
            self.control.warn(warning.to_owned());
        }
        Ok(expression)
    }

    fn read(
        &self,
        text: &str,
        labelset: &mut Labelset,
        by_letters: bool,
    ) -> Result<(Expression, Vec<&'static str>)> {
        let tuples = if labelset.tapes.len() > 1 && !by_letters {
            tuple_widths(text)
        } else {
            FxHashMap::default()
        };
        let run = |algebra: &Algebra, labelset: &mut Labelset, is_rehearsal| {
            let atoms = Atoms::new(algebra, labelset, Cursor::new(text), by_letters, is_rehearsal);
            let mut parser = Parser {
                algebra,
                atoms,
                tuples: &tuples,
                depth: 0,
                last_operator: "&",
                warnings: Vec::new(),
            };
            let expression = parser.sum()?;
            parser.close(None).map(|()| (expression, parser.warnings))
        };
        // What a negated class holds is known once the whole text has named its letters.
        if text.contains("[^") && labelset.tapes.iter().any(|tape| tape.open) {
            let _ = run(&Algebra { identities: Identities::None, ..*self }, labelset, true);
        }
        run(self, labelset, false)
    }
}

const NEGATION: &str = "'!' applies to the next factor alone, so !EF is E{c}F; Vcsn reads it as (EF){c}: write one of these";
const MIXED: &str = "'&' and '%' bind tighter than ':' and '&:', and alike, so E:F&G is E:(F&G) and E%F&G is (E%F)&G; \
                     Vcsn reads them as (E:F)&G and E%(F&G): write the parentheses";
const WEIGHTED_WORD: &str = "a weight applies to the whole word before it, so ab<3>* is (<3>(ab))*; Vcsn reads it as a(<3>b)*: write one of these";
const PAIR: &str =
    "where all tapes hold letters, a|x* is (a|x)*; Vcsn reads it as a|(x*): write one of these";

struct Parser<'a> {
    algebra: &'a Algebra<'a>,
    atoms: Atoms<'a>,
    tuples: &'a FxHashMap<usize, Vec<usize>>,
    depth: usize,
    /// The last of `&`, `%`, `:` and `&:` in the current chain of them.
    last_operator: &'static str,
    warnings: Vec<&'static str>,
}

type Level<'a> = fn(&mut Parser<'a>) -> Result<Expression>;

impl<'a> Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.atoms.cursor
    }

    fn here<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.atoms.cursor.locate(error))
    }

    fn warn(&mut self, warning: &'static str) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Takes the `token` that ends a group, or the end of the text.
    fn close(&mut self, token: Option<&str>) -> Result<()> {
        self.cursor().skip_blanks();
        if self.cursor().peek() == Some('|') && self.atoms.labelset.tapes.len() == 1 {
            return Err(self.cursor().error(
                "'|' pairs tapes, and there is only one: the choice is written '+', as in (a+b)*abb; \
                 context.regex() reads the usual syntax",
            ));
        }
        match token {
            Some(token) => self.cursor().expect(token),
            None => self.cursor().expect_end("an operator or the end of the expression"),
        }
    }

    /// Operands of the level `next`, from the left, between the operators that `infix` takes.
    #[inline]
    fn chain(
        &mut self,
        next: Level<'a>,
        infix: fn(&mut Self) -> Option<(&'static str, Operator)>,
    ) -> Result<Expression> {
        let first = next(self)?;
        match infix(self) {
            None => Ok(first),
            Some(found) => self.chain_from(first, found, next, infix),
        }
    }

    fn chain_from(
        &mut self,
        first: Expression,
        mut found: (&'static str, Operator),
        next: Level<'a>,
        infix: fn(&mut Self) -> Option<(&'static str, Operator)>,
    ) -> Result<Expression> {
        let algebra = self.algebra;
        let mut operands = vec![first];
        let mut size = 0;
        loop {
            let (token, operator) = found;
            let operand = next(self)?;
            size += operand.load();
            self.here(algebra.control.check(Limit::ExpressionSize, size))?;
            let operand = match token {
                "%" => algebra.unary(Postfix::Complement, &operand),
                "<+" => algebra.sum(operands.clone()).and_then(|before| {
                    algebra.nary(
                        Operator::Conjunction,
                        vec![algebra.unary(Postfix::Complement, &before)?, operand],
                    )
                }),
                _ => Ok(operand),
            };
            operands.push(self.here(operand)?);
            let following = infix(self);
            if following.is_none_or(|following| following.1 != operator) {
                operands = vec![self.here(algebra.nary(operator, operands))?];
            }
            match following {
                Some(following) => found = following,
                None => return Ok(operands.swap_remove(0)),
            }
        }
    }

    fn sum(&mut self) -> Result<Expression> {
        self.chain(Parser::composition, |parser| {
            let token = ["+", "<+"].into_iter().find(|token| parser.cursor().accept(token))?;
            Some((token, Operator::Sum))
        })
    }

    fn composition(&mut self) -> Result<Expression> {
        self.chain(Parser::tuple, |parser| {
            let applies = parser.atoms.tapes.len() == 2 && !parser.atoms.by_letters;
            (applies && parser.cursor().accept("@")).then_some(("@", Operator::Composition))
        })
    }

    fn tuple(&mut self) -> Result<Expression> {
        let start = self.atoms.cursor;
        let tapes = self.atoms.tapes.clone();
        let Some(widths) = self.tuples.get(&start.position) else { return self.part() };
        if widths.iter().sum::<usize>() != tapes.len() {
            return Err(start.error(format!(
                "this tuple has {} tapes, not {}",
                widths.iter().sum::<usize>(),
                tapes.len()
            )));
        }
        let mut parts = Vec::new();
        let mut end = tapes.start;
        for &width in widths {
            if !parts.is_empty() {
                self.cursor().expect("|")?;
            }
            self.atoms.tapes = end..end + width;
            end += width;
            parts.push((self.part()?, width));
        }
        self.atoms.tapes = tapes.clone();
        let tuple = self.here(self.algebra.tuple(parts))?;
        if let Shape::Atom(label) = tuple.shape() {
            self.atoms.labelset.admit_on(tapes, label).map_err(|error| start.locate(error))?;
        }
        Ok(tuple)
    }

    fn part(&mut self) -> Result<Expression> {
        let outer = std::mem::replace(&mut self.last_operator, "&");
        let part = self.chain(Parser::conjunction, |parser| {
            parser.synchronizer([(":", Operator::Shuffle), ("&:", Operator::Infiltration)])
        });
        self.last_operator = outer;
        part
    }

    fn conjunction(&mut self) -> Result<Expression> {
        self.chain(Parser::right_quotient, |parser| {
            parser.synchronizer([("&", Operator::Conjunction), ("%", Operator::Conjunction)])
        })
    }

    fn synchronizer(
        &mut self,
        operators: [(&'static str, Operator); 2],
    ) -> Option<(&'static str, Operator)> {
        let is_infiltration = self.cursor().rest().starts_with("&:");
        let found = operators
            .into_iter()
            .find(|(token, _)| !(is_infiltration && *token == "&") && self.cursor().eat(token))?;
        let last = std::mem::replace(&mut self.last_operator, found.0);
        if last != "&" && last != found.0 && !(last.ends_with(':') && found.0.ends_with(':')) {
            self.warn(MIXED);
        }
        Some(found)
    }

    fn right_quotient(&mut self) -> Result<Expression> {
        let mut dividend = self.left_quotient()?;
        while self.cursor().eat("{/}") {
            let divisor = self.left_quotient()?;
            dividend = self.here(self.algebra.right_quotient(&dividend, &divisor))?;
        }
        Ok(dividend)
    }

    fn left_quotient(&mut self) -> Result<Expression> {
        let divisor = self.product()?;
        if !self.cursor().accept("{\\}") {
            return Ok(divisor);
        }
        let dividend = self.nested(Parser::left_quotient)?;
        self.here(self.algebra.left_quotient(&divisor, &dividend))
    }

    fn product(&mut self) -> Result<Expression> {
        self.chain(Parser::juxtaposition, |parser| {
            parser.cursor().accept(".").then_some((".", Operator::Product))
        })
    }

    fn juxtaposition(&mut self) -> Result<Expression> {
        let mut factors = Vec::new();
        let mut size = 0;
        loop {
            let (factor, is_negated) = self.weighted()?;
            size += factor.load();
            self.here(self.algebra.control.check(Limit::ExpressionSize, size))?;
            let is_last = !self.starts_factor();
            if is_last && factors.is_empty() {
                return Ok(factor);
            }
            factors.push(factor);
            if is_last {
                break;
            } else if is_negated {
                self.warn(NEGATION);
            }
        }
        if self.algebra.identities >= Identities::Associative {
            return self.here(self.algebra.product(factors));
        }
        let last = factors.pop().expect("there are factors");
        self.here(
            factors
                .into_iter()
                .rev()
                .try_fold(last, |rest, factor| self.algebra.product(vec![factor, rest])),
        )
    }

    /// Whether another factor follows. Weights between two factors belong to the second.
    fn starts_factor(&mut self) -> bool {
        self.cursor().skip_blanks();
        let start = self.atoms.cursor;
        while !is_left_biased_sum(self.atoms.cursor)
            && matches!(read_weight_text(self.cursor()), Ok(Some(_)))
        {}
        let starts = self.atoms.starts_primary()
            || self.cursor().peek() == Some('!')
            || self.atoms.is_sign('¬');
        self.atoms.cursor = start;
        starts
    }

    fn weight(&mut self) -> Result<Option<Weight>> {
        if is_left_biased_sum(self.atoms.cursor) {
            return Ok(None);
        }
        let Some(place) = read_weight_text(self.cursor())? else { return Ok(None) };
        self.algebra
            .ws
            .read(place.rest(), &self.algebra.control.limits)
            .map(Some)
            .map_err(|error| place.locate(error.without_place()))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.here(self.algebra.control.check(Limit::Depth, self.depth))?;
        let parsed = deep(|| parse(self))?;
        self.depth -= 1;
        Ok(parsed)
    }

    /// A factor, and whether it starts with `!`.
    fn weighted(&mut self) -> Result<(Expression, bool)> {
        self.algebra.control.tick(16)?;
        self.cursor().skip_blanks();
        if let Some(weight) = self.weight()? {
            let (operand, is_negated) = self.nested(Self::weighted)?;
            return Ok((self.here(self.algebra.left_weight(&weight, &operand))?, is_negated));
        }
        if self.atoms.eat_sign('¬') {
            let operand = self.nested(Self::juxtaposition)?;
            return Ok((self.here(self.algebra.unary(Postfix::Complement, &operand))?, false));
        }
        if self.cursor().eat("!") {
            if self.atoms.by_letters && self.atoms.starts_pair() {
                self.warn(PAIR);
            }
            let (operand, _) = self.nested(Self::weighted)?;
            return Ok((self.here(self.algebra.unary(Postfix::Complement, &operand))?, true));
        }
        let is_pair = self.atoms.by_letters && self.atoms.starts_pair();
        let is_group = self.cursor().eat("(");
        let primary = if is_group { self.group()? } else { self.atoms.read()? };
        let is_word = !is_group && matches!(primary.shape(), Shape::Atom(word) if word.len() > 1);
        let (factor, has_operator) = self.postfix(primary)?;
        if has_operator && (is_pair || is_word) {
            self.warn(if is_pair { PAIR } else { WEIGHTED_WORD });
        }
        Ok((factor, false))
    }

    fn group(&mut self) -> Result<Expression> {
        let name = if self.cursor().eat("?") {
            Some(
                read_weight_text(self.cursor())?
                    .ok_or_else(|| self.cursor().expected("a name, as in (?<N>E)"))?,
            )
        } else {
            None
        };
        let inner = self.nested(Self::sum)?;
        self.close(Some(")"))?;
        name.map_or(Ok(inner.clone()), |name| self.here(self.algebra.named(&inner, name.rest())))
    }

    /// `operand` under what follows it, and whether that is more than weights.
    fn postfix(&mut self, mut operand: Expression) -> Result<(Expression, bool)> {
        let algebra = self.algebra;
        let mut has_operator = false;
        let mut owns_weights = false;
        loop {
            self.cursor().skip_blanks();
            let start = self.atoms.cursor;
            let Some(next) = start.peek().filter(|&c| !c.is_ascii_alphanumeric()) else { break };
            if "<⟨".contains(next) {
                if !owns_weights && self.starts_factor() {
                    break;
                }
                let Some(weight) = self.weight()? else { break };
                operand =
                    algebra.right_weight(&operand, &weight).map_err(|error| start.locate(error))?;
                owns_weights = true;
                continue;
            }
            let built =
                if self.cursor().eat("*") || self.cursor().eat("{*}") || self.atoms.eat_sign('∗')
                {
                    algebra.unary(Postfix::Star, &operand)
                } else if self.cursor().eat("?") || self.cursor().eat("{?}") {
                    algebra.repeat(&operand, 0, Some(1))
                } else if self.cursor().eat("{+}") {
                    algebra.repeat(&operand, 1, None)
                } else if self.cursor().eat("{c}") || self.atoms.eat_sign('ᶜ') {
                    algebra.unary(Postfix::Complement, &operand)
                } else if self.cursor().eat("{T}")
                    || self.atoms.eat_sign('ᵗ')
                    || self.atoms.eat_sign('ᵀ')
                {
                    algebra.unary(Postfix::Transposition, &operand)
                } else if self.cursor().eat("{t}") {
                    algebra
                        .unary(Postfix::Transposition, &operand)
                        .and_then(|_| algebra.transpose(&operand))
                } else if let Some(exponent) = self.exponent() {
                    algebra.power(&operand, exponent)
                } else if self.atoms.starts_postfix() && self.cursor().eat("{") {
                    let (least, most) = self.bounds()?;
                    algebra.repeat(&operand, least, most)
                } else {
                    break;
                };
            operand = built.map_err(|error| start.locate(error))?;
            has_operator = true;
            owns_weights = false;
        }
        Ok((operand, has_operator))
    }

    fn exponent(&mut self) -> Option<usize> {
        let mut exponent = None;
        while let Some(digit) = SUPERSCRIPTS.chars().position(|sign| self.atoms.eat_sign(sign)) {
            exponent = Some(exponent.unwrap_or(0usize).saturating_mul(10).saturating_add(digit));
        }
        exponent
    }

    fn bounds(&mut self) -> Result<(usize, Option<usize>)> {
        let count = |cursor: &mut Cursor| {
            cursor.skip_blanks();
            let digits = cursor.take_while(|c| c.is_ascii_digit());
            (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
        };
        let least = count(self.cursor());
        let most = match (self.cursor().accept(","), least) {
            (true, _) => count(self.cursor()),
            (false, Some(_)) => least,
            (false, None) => return Err(self.cursor().expected("a count, '+', 'c' or 'T'")),
        };
        self.cursor().expect("}")?;
        Ok((least.unwrap_or(0), most))
    }
}
