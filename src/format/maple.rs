//! Linear representations as Walnut exports them for Maple, and for Sage, MATLAB and Mathematica: a row vector
//! `v`, a matrix `M_variables_digits` for each letter, a column vector `w`, and a loop that moves `v` along
//! the zero letter. They are parsed, never executed.

use super::Listing;
use super::listing::{Arrow, put_line};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::text::Cursor;
use crate::weight::{Rationals, Weightset};

/// The language of a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Maple,
    Sage,
    Matlab,
    Mathematica,
}

struct Reader<'t, 'c> {
    syntax: Syntax,
    cursor: Cursor<'t>,
    listing: Listing<'t>,
    dimension: Option<usize>,
    defined: std::collections::BTreeSet<&'t str>,
    /// The names of the matrices, whose places here are the labels of their arrows.
    matrices: Vec<Cursor<'t>>,
    /// The matrix of each loop, and whether it moves `w`.
    loops: Vec<(Cursor<'t>, bool)>,
    control: &'c Control,
}

pub(super) fn read<'t>(text: Cursor<'t>, syntax: Syntax, control: &Control) -> Result<Listing<'t>> {
    let mut reader = Reader {
        syntax,
        cursor: text,
        listing: Listing::open(),
        matrices: Vec::new(),
        loops: Vec::new(),
        dimension: None,
        defined: Default::default(),
        control,
    };
    while reader.skip() {
        reader.statement()?;
    }
    if let Some(missing) = ["v", "w"].into_iter().find(|name| !reader.defined.contains(name)) {
        return Err(reader.cursor.error(format!("the vector {missing} is missing")));
    }
    let Reader { mut listing, matrices, loops, dimension, .. } = reader;
    listing.state_count = dimension.unwrap_or(0);
    listing.context.weightset = Weightset::new(Rationals);
    let tapes = count_tapes(&matrices);
    for (name, number) in matrices.iter().zip(0..) {
        if listing.labels.intern(letter(*name, tapes)?) != number {
            return Err(name.error("another matrix is for the same digits"));
        }
    }
    for (name, is_at_end) in loops {
        listing.padding.push((letter(name, tapes)?, is_at_end));
    }
    listing.infer_labelset(tapes)?;
    for tape in &mut listing.context.labelset.tapes {
        tape.open = false;
    }
    Ok(listing)
}

/// How many of the parts of names such as `M_i_n_0_1` are digits. A variable may hold underscores
/// and numbers too, but it is the same in every name.
fn count_tapes(matrices: &[Cursor]) -> usize {
    let names =
        Vec::from_iter(matrices.iter().map(|name| Vec::from_iter(name.rest().split('_').skip(1))));
    let Some(first) = names.first() else { return 1 };
    let variables = first.iter().filter(|part| part.parse::<i64>().is_err()).count();
    let numbers = first.iter().rev().take_while(|part| part.parse::<i64>().is_ok()).count();
    let shared = |name: &Vec<&str>| name.iter().zip(first).take_while(|(a, b)| a == b).count();
    let varying = first.len() - names.iter().map(shared).min().unwrap_or(0);
    // Our own files may have a tape with a single digit.
    let is_ours = (0..numbers).all(|tape| first[tape] == format!("x{tape}"));
    if varying == 0 || is_ours { numbers.min(variables).max(1) } else { varying }
}

fn letter(name: Cursor, tapes: usize) -> Result<Label> {
    let digit = |part: &str| Some(Letter::symbol(&part.parse::<i64>().ok()?.to_string()));
    let digits: Option<Vec<Letter>> = name.rest().rsplit('_').take(tapes).map(digit).collect();
    let mut digits =
        digits.ok_or_else(|| name.error("expected a name such as M_n_0 or M_i_n_0_1"))?;
    digits.reverse();
    Ok(Letter::tuple(digits).into())
}

impl<'t> Reader<'t, '_> {
    /// Skips blanks and comments, and tells whether anything is left.
    fn skip(&mut self) -> bool {
        loop {
            if self.cursor.accept("#") || (self.syntax == Syntax::Matlab && self.cursor.accept("%"))
            {
                self.cursor.take_while(|c| c != '\n');
            } else if self.syntax == Syntax::Mathematica
                && self.cursor.rest().starts_with("(*")
                && let Some(length) = self.cursor.rest().find("*)")
            {
                self.cursor.position += length + 2;
            } else {
                return !self.cursor.is_done();
            }
        }
    }

    fn accept(&mut self, token: &str) -> bool {
        self.skip();
        self.cursor.eat(token)
    }

    /// Expects each of the blank-separated `tokens`.
    fn expect(&mut self, tokens: &str) -> Result<()> {
        tokens.split_whitespace().try_for_each(|token| {
            if self.accept(token) { Ok(()) } else { self.cursor.expect(token) }
        })
    }

    fn name(&mut self) -> Cursor<'t> {
        self.skip();
        let name = self.cursor.take_while(|c| c.is_alphanumeric() || "_-`".contains(c));
        self.cursor.on(name.trim_matches('`'))
    }

    fn statement(&mut self) -> Result<()> {
        let name = self.name();
        match name.rest() {
            "with" | "restart" => _ = self.cursor.take_while(|c| !";:".contains(c)),
            "for" | "Do" => self.padding_loop()?,
            defined if !self.defined.insert(defined) => {
                return Err(name.error(format!("{defined} is defined twice")));
            }
            "v" => self.listing.initial = self.vector("row")?,
            "w" => self.listing.finals = self.vector("column")?,
            matrix if matrix.starts_with("M_") => self.matrix(name)?,
            _ => return Err(name.error("expected v, w, a matrix M_..., or the loop that moves v")),
        }
        if self.syntax != Syntax::Maple {
            self.accept(";");
            return Ok(());
        }
        if self.accept(":") || self.cursor.is_done() { Ok(()) } else { self.expect(";") }
    }

    /// The matrix of a loop of Maple, and whether it moves `w`.
    fn maple_loop(&mut self) -> Result<(Cursor<'t>, bool)> {
        self.name();
        self.expect("from 1 to Size (")?;
        self.name();
        self.expect(") [")?;
        self.name();
        self.expect("] do")?;
        let is_at_end = self.accept("w");
        self.expect(if is_at_end { ":=" } else { "v := v ." })?;
        let matrix = self.name();
        if is_at_end {
            self.expect(". w")?;
        }
        let _ = self.accept(";") || self.accept(":");
        if !self.accept("od") {
            self.expect("end do")?;
        }
        Ok((matrix, is_at_end))
    }

    /// The matrix of a loop of another language, between these tokens.
    fn loop_between(&mut self, before: &str, after: &str) -> Result<(Cursor<'t>, bool)> {
        self.expect(before)?;
        let matrix = self.name();
        self.accept(";");
        self.expect(after).map(|()| (matrix, false))
    }

    fn padding_loop(&mut self) -> Result<()> {
        let (matrix, is_at_end) = match self.syntax {
            Syntax::Maple => self.maple_loop()?,
            Syntax::Sage => {
                self.name();
                self.loop_between("in range ( v . ncols ( ) ) : v = v *", "")?
            }
            Syntax::Matlab => {
                self.name();
                self.expect("= 1 : size ( v , 2 )")?;
                self.accept(",");
                self.loop_between("v = v *", "end")?
            }
            Syntax::Mathematica => {
                self.loop_between("[ v = v .", ", { i , 1 , Dimensions [ v ] [ [ 2 ] ] } ]")?
            }
        };
        let are_defined = [matrix.rest(), if is_at_end { "w" } else { "v" }]
            .iter()
            .all(|name| self.defined.contains(name));
        if !are_defined || !matrix.rest().starts_with("M_") {
            return Err(
                matrix.error("the loop needs its vector and this matrix to be defined before it")
            );
        }
        self.loops.push((matrix, is_at_end));
        Ok(())
    }

    fn check_length(&mut self, length: usize, place: Cursor) -> Result<()> {
        match *self.dimension.get_or_insert(length) {
            expected if expected != length => Err(place
                .error(format!("this list has {length} items, but the dimension is {expected}"))),
            _ => Ok(()),
        }
    }

    /// Calls `item` with the index of each element of a bracketed list.
    fn list(&mut self, mut item: impl FnMut(&mut Self, u32) -> Result<()>) -> Result<()> {
        self.expect("[")?;
        let start = self.cursor;
        let mut length = 0;
        while !self.accept("]") {
            self.control.tick(4)?;
            if length > 0 {
                self.expect(",")?;
            }
            item(self, length)?;
            length += 1;
        }
        self.check_length(length as usize, start)
    }

    /// The non-zero entries of a list of numbers.
    fn row(&mut self) -> Result<Vec<(u32, u32)>> {
        let mut entries = Vec::new();
        self.list(|reader, index| {
            reader.skip();
            let number = reader.cursor.take_while(|c| !",]#".contains(c)).trim_end();
            if number != "0" {
                entries.push((index, reader.listing.weight(Some(reader.cursor.on(number)))));
            }
            Ok(())
        })?;
        Ok(entries)
    }

    /// The entries of a matrix that is not Maple's, row by row, and the length of a row.
    fn table(&mut self) -> Result<(Vec<Cursor<'t>>, usize)> {
        self.expect("=")?;
        let mut shape = None;
        if self.syntax == Syntax::Sage {
            self.expect("matrix (")?;
            self.name();
            let mut size = || {
                self.expect(",")?;
                let number = self.name();
                number
                    .rest()
                    .parse::<usize>()
                    .map_err(|_| number.expected("a number of rows or of columns"))
            };
            shape = Some((size()?, size()?));
            self.expect(",")?;
        }
        let [open, close] =
            if self.syntax == Syntax::Mathematica { ['{', '}'] } else { ['[', ']'] };
        self.expect(&open.to_string())?;
        let start = self.cursor;
        let mut entries = Vec::new();
        // The number of entries at the end of each row.
        let mut ends = vec![0];
        let mut depth = 1;
        while depth > 0 {
            self.control.tick(4)?;
            let entry = self.cursor.take_while(|c| !c.is_whitespace() && !",;[]{}".contains(c));
            if !entry.is_empty() {
                entries.push(self.cursor.on(entry));
                continue;
            }
            let mark =
                self.cursor.peek().ok_or_else(|| self.cursor.expected(&format!("'{close}'")))?;
            self.cursor.position += mark.len_utf8();
            depth += i64::from(mark == open) - i64::from(mark == close);
            let ends_row = mark == close || (self.syntax == Syntax::Matlab && ";\n".contains(mark));
            if ends_row && ends.last() != Some(&entries.len()) {
                ends.push(entries.len());
            }
        }
        let mut width = ends.get(1).copied().unwrap_or(0);
        if ends.windows(2).any(|row| row[1] - row[0] != width) {
            return Err(start.error("the rows of this matrix have different lengths"));
        }
        if let Some((rows, columns)) = shape {
            if rows.checked_mul(columns) != Some(entries.len())
                || (ends.len() > 2 && width != columns)
            {
                return Err(start.error(format!("this is not a matrix of {rows} by {columns}")));
            }
            width = columns;
            self.expect(")")?;
        }
        Ok((entries, width))
    }

    /// The places and the weights of the `entries` that are not zero.
    fn nonzero(&mut self, entries: &[Cursor<'t>]) -> Vec<(u32, u32)> {
        let present = (0..).zip(entries).filter(|(_, entry)| entry.rest() != "0");
        present.map(|(index, entry)| (index, self.listing.weight(Some(*entry)))).collect()
    }

    fn vector(&mut self, orientation: &str) -> Result<Vec<(u32, u32)>> {
        if self.syntax != Syntax::Maple {
            let start = self.cursor;
            let (entries, _) = self.table()?;
            self.check_length(entries.len(), start)?;
            return Ok(self.nonzero(&entries));
        }
        self.expect(&format!(":= Vector [ {orientation} ] ("))?;
        let entries = self.row()?;
        self.expect(")").map(|()| entries)
    }

    fn matrix(&mut self, name: Cursor<'t>) -> Result<()> {
        let label = self.matrices.len() as u32;
        self.matrices.push(name);
        if self.syntax != Syntax::Maple {
            let (entries, width) = self.table()?;
            self.check_length(width, name)?;
            self.check_length(entries.len() / width.max(1), name)?;
            for (row, source) in entries.chunks(width.max(1)).zip(0..) {
                for (target, weight) in self.nonzero(row) {
                    self.listing.add(Arrow { source, label, weight, target }, self.control)?;
                }
            }
            return Ok(());
        }
        self.expect(":= Matrix (")?;
        self.list(|reader, source| {
            let entries = reader.row()?;
            entries.into_iter().try_for_each(|(target, weight)| {
                reader.listing.add(Arrow { source, label, weight, target }, reader.control)
            })
        })?;
        self.expect(")")
    }
}

/// There is no closing loop: the vector `v` is written as it is meant.
pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let size = listing.state_count;
    let labelset = &listing.context.labelset;
    control.check(Limit::MatrixEntries, (size * size).saturating_mul(labelset.letter_count()))?;
    let row = |entries: &mut dyn Iterator<Item = (u32, u32)>| {
        let mut cells = vec!["0"; size];
        for (index, weight) in entries {
            cells[index as usize] = listing.text(weight);
        }
        control.tick(size).map(|()| format!("[{}]", cells.join(",")))
    };
    let variables: String = if labelset.tapes.len() == 1 {
        "_n".into()
    } else {
        (0..labelset.tapes.len()).map(|tape| format!("_x{tape}")).collect()
    };
    let mut out = String::new();
    put_line!(
        out,
        "with(ArrayTools):\nv := Vector[row]({});\n",
        row(&mut listing.initial.iter().copied())?
    );
    for letter in labelset.letters(control)? {
        let label = listing.labels.find(&letter);
        let digits: String = letter
            .0
            .iter()
            .flat_map(Letter::tapes)
            .map(|digit| format!("_{}", digit.raw()))
            .collect();
        let quote = if digits.contains('-') { "`" } else { "" };
        let of_letter = |arrows: &[Arrow]| {
            row(&mut arrows
                .iter()
                .filter(|arrow| Some(arrow.label) == label)
                .map(|arrow| (arrow.target, arrow.weight)))
        };
        let rows = listing
            .by_state()
            .map(|(_, _, arrows)| of_letter(arrows))
            .collect::<Result<Vec<_>>>()?;
        put_line!(out, "{quote}M{variables}{digits}{quote} := Matrix([{}]);\n", rows.join(",\n"));
    }
    put_line!(out, "w := Vector[column]({});", row(&mut listing.finals.iter().copied())?);
    Ok(out)
}
