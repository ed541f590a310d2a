//! The usual syntax of regular expressions, rewritten in ours around its leaves.
//!
//! The regex-syntax crate finds the structure. What it reads otherwise than Python's `re` is
//! refused, and which letters a leaf matches is left to `re` itself.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{
    self, AssertionKind, Ast, ClassSet, ClassSetItem, ErrorKind, Flag, GroupKind, RepetitionKind,
    RepetitionRange,
};

use crate::error::{Error, Result};
use crate::invalid;

/// Something that matches one character.
#[derive(Default)]
pub struct Leaf {
    /// Our syntax since the last leaf.
    pub before: String,
    /// A pattern for `re`, flags included.
    pub pattern: String,
    /// The characters that it names.
    pub ranges: Vec<(char, char)>,
    /// Whether it matches all but some characters.
    pub is_negated: bool,
}

/// The leaves in order; the last has no pattern, and only ends the text.
pub fn read_regex(text: &str) -> Result<Vec<Leaf>> {
    let tree = ParserBuilder::new().empty_min_range(true).build().parse(text).map_err(|error| {
        let why = match error.kind() {
            ErrorKind::UnsupportedBackreference => {
                "backreferences are not supported: they are not regular".to_owned()
            }
            ErrorKind::UnsupportedLookAround => "look-around is not supported".to_owned(),
            _ if text.contains("(?P=") => {
                "backreferences are not supported: they are not regular".to_owned()
            }
            _ if text.contains("(?>") => "atomic groups are not supported".to_owned(),
            other => format!("invalid or unsupported regular expression: {other}"),
        };
        invalid!("{why}").at(text, error.span().start.offset)
    })?;
    let mut reader = Reader { text, leaves: Vec::new(), next: Leaf::default(), flags: [false; 2] };
    reader.read(&tree, [true; 2])?;
    reader.leaves.push(reader.next);
    Ok(reader.leaves)
}

struct Reader<'t> {
    text: &'t str,
    leaves: Vec<Leaf>,
    next: Leaf,
    /// Whether `i` and `s` are on.
    flags: [bool; 2],
}

impl Reader<'_> {
    fn source(&self, span: &ast::Span) -> &str {
        &self.text[span.start.offset..span.end.offset]
    }

    fn refusal(&self, span: &ast::Span, what: &str) -> Error {
        invalid!("{what} '{}' is not supported", self.source(span)).at(self.text, span.start.offset)
    }

    fn write(&mut self, text: &str) {
        self.next.before.push_str(text);
    }

    fn leaf(&mut self, span: &ast::Span) {
        let [i, s] =
            [(0, "i"), (1, "s")].map(|(index, flag)| if self.flags[index] { flag } else { "" });
        self.next.pattern = format!("(?{i}{s}:{})", self.source(span));
        self.leaves.push(std::mem::take(&mut self.next));
    }

    fn set_flags(&mut self, flags: &ast::Flags) -> Result<()> {
        for item in &flags.items {
            if let ast::FlagsItemKind::Flag(Flag::IgnoreWhitespace | Flag::SwapGreed | Flag::CRLF) =
                item.kind
            {
                return Err(self.refusal(&item.span, "the flag"));
            }
        }
        for (state, flag) in
            self.flags.iter_mut().zip([Flag::CaseInsensitive, Flag::DotMatchesNewLine])
        {
            *state = flags.flag_state(flag).unwrap_or(*state);
        }
        Ok(())
    }

    fn perl(&mut self, class: &ast::ClassPerl) {
        self.next.ranges.push(('\0', '\x7f'));
        self.next.is_negated |= class.negated;
    }

    fn class(&mut self, item: &ClassSetItem) -> Result<()> {
        match item {
            ClassSetItem::Empty(_) => {}
            ClassSetItem::Literal(literal) => self.next.ranges.push((literal.c, literal.c)),
            ClassSetItem::Range(range) => self.next.ranges.push((range.start.c, range.end.c)),
            ClassSetItem::Perl(class) => self.perl(class),
            ClassSetItem::Union(union) => {
                union.items.iter().try_for_each(|item| self.class(item))?
            }
            ClassSetItem::Ascii(class) => return Err(self.refusal(&class.span, "the POSIX class")),
            ClassSetItem::Unicode(class) => {
                return Err(self.refusal(&class.span, "the Unicode class"));
            }
            ClassSetItem::Bracketed(class) => {
                return Err(self.refusal(&class.span, "the nested class"));
            }
        }
        Ok(())
    }

    /// `edges` says whether nothing can be matched before `tree`, and after it.
    fn read(&mut self, tree: &Ast, edges: [bool; 2]) -> Result<()> {
        match tree {
            Ast::Empty(_) => self.write("\\e"),
            Ast::Flags(set) => self.set_flags(&set.flags).map(|()| self.write("\\e"))?,
            Ast::Assertion(assertion) => match assertion.kind {
                AssertionKind::StartLine | AssertionKind::StartText if edges[0] => {
                    self.write("\\e")
                }
                AssertionKind::EndLine | AssertionKind::EndText if edges[1] => self.write("\\e"),
                _ => return Err(self.refusal(&assertion.span, "here, the anchor or boundary")),
            },
            Ast::ClassUnicode(class) => return Err(self.refusal(&class.span, "the Unicode class")),
            Ast::Literal(_) | Ast::Dot(_) | Ast::ClassPerl(_) | Ast::ClassBracketed(_) => {
                match tree {
                    Ast::Literal(literal) => self.next.ranges.push((literal.c, literal.c)),
                    Ast::ClassPerl(class) => self.perl(class),
                    Ast::ClassBracketed(class) => {
                        let ClassSet::Item(item) = &class.kind else {
                            return Err(self.refusal(&class.span, "the set operation in the class"));
                        };
                        self.next.is_negated = class.negated;
                        self.class(item)?;
                    }
                    _ => self.next.is_negated = true,
                }
                self.leaf(tree.span());
            }
            Ast::Repetition(repetition) => {
                if matches!(*repetition.ast, Ast::Repetition(_)) {
                    return Err(
                        self.refusal(&repetition.span, "the possessive or repeated quantifier")
                    );
                }
                if self.source(&repetition.op.span).contains(char::is_whitespace) {
                    return Err(self.refusal(&repetition.op.span, "the blank in the bounds"));
                }
                self.write("(");
                self.read(&repetition.ast, [false; 2])?;
                self.write(&match repetition.op.kind {
                    RepetitionKind::ZeroOrOne => ")?".to_owned(),
                    RepetitionKind::ZeroOrMore => ")*".to_owned(),
                    RepetitionKind::OneOrMore => "){+}".to_owned(),
                    RepetitionKind::Range(RepetitionRange::Exactly(count)) => {
                        format!("){{{count}}}")
                    }
                    RepetitionKind::Range(RepetitionRange::AtLeast(least)) => {
                        format!("){{{least},}}")
                    }
                    RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => {
                        format!("){{{least},{most}}}")
                    }
                });
            }
            Ast::Group(group) => {
                let outer = self.flags;
                if let GroupKind::NonCapturing(flags) = &group.kind {
                    self.set_flags(flags)?;
                }
                self.write("(");
                self.read(&group.ast, edges)?;
                self.write(")");
                self.flags = outer;
            }
            Ast::Alternation(alternation) => {
                for (index, branch) in alternation.asts.iter().enumerate() {
                    self.write(if index > 0 { "+" } else { "" });
                    self.read(branch, edges)?;
                }
            }
            Ast::Concat(concat) => {
                let reads = |part: &Ast| !matches!(part, Ast::Flags(_) | Ast::Assertion(_));
                let first = concat.asts.iter().position(reads);
                let last = concat.asts.iter().rposition(reads);
                for (index, part) in concat.asts.iter().enumerate() {
                    self.read(
                        part,
                        [
                            edges[0] && first.is_none_or(|x| index <= x),
                            edges[1] && last.is_none_or(|x| index >= x),
                        ],
                    )?;
                }
            }
        }
        Ok(())
    }
}
