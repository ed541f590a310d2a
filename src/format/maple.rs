//! Linear representations as Walnut exports them for Maple: a row vector `v`, a matrix
//! `M_variables_digits` for each letter, a column vector `w`, and a loop that moves `v` along
//! the zero letter. They are parsed, never executed.

use super::Listing;
use super::entries::{infer_kind, provisional_context};
use super::listing::{Arrow, put_line};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::text::Cursor;
use crate::weight::{Rationals, Weightset};

struct Reader<'t, 'c> {
    cursor: Cursor<'t>,
    listing: Listing<'t>,
    dimension: Option<usize>,
    defined: std::collections::BTreeSet<&'t str>,
    control: &'c Control,
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut reader = Reader {
        cursor: text,
        listing: Listing::new(provisional_context(1)),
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
    let mut listing = reader.listing;
    (listing.state_count, listing.context.weightset) =
        (reader.dimension.unwrap_or(0), Weightset::new(Rationals));
    listing.context.labelset.tapes.iter_mut().for_each(|tape| tape.open = false);
    infer_kind(&mut listing);
    Ok(listing)
}

impl<'t> Reader<'t, '_> {
    /// Skips blanks and comments, and tells whether anything is left.
    fn skip(&mut self) -> bool {
        while self.cursor.accept("#") {
            self.cursor.take_while(|c| c != '\n');
        }
        !self.cursor.is_done()
    }

    fn accept(&mut self, token: &str) -> bool {
        self.skip();
        self.cursor.eat(token)
    }

    /// Expects each of the blank-separated `tokens`.
    fn expect(&mut self, tokens: &str) -> Result<()> {
        tokens.split(' ').try_for_each(|token| {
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
            "for" => self.padding_loop()?,
            defined if !self.defined.insert(defined) => {
                return Err(name.error(format!("{defined} is defined twice")));
            }
            "v" => self.listing.initial = self.vector("row")?,
            "w" => self.listing.finals = self.vector("column")?,
            matrix if matrix.starts_with("M_") => self.matrix(name)?,
            _ => return Err(name.error("expected v, w, a matrix M_..., or the loop that moves v")),
        }
        if self.accept(":") || self.cursor.is_done() { Ok(()) } else { self.expect(";") }
    }

    fn padding_loop(&mut self) -> Result<()> {
        self.name();
        self.expect("from 1 to Size ( v ) [ 2 ] do v := v .")?;
        let matrix = self.name();
        if !self.defined.contains(matrix.rest()) || !self.defined.contains("v") {
            return Err(matrix.error("the loop needs v and this matrix to be defined before it"));
        }
        let letter = self.letter(matrix)?;
        self.listing.padding.push(letter);
        let _ = self.accept(";") || self.accept(":");
        if self.accept("od") { Ok(()) } else { self.expect("end do") }
    }

    /// The letter in a name such as `M_i_n_0_1`: as many digits as there are variables.
    fn letter(&mut self, name: Cursor) -> Result<Label> {
        let parts: Vec<&str> = name.rest().split('_').skip(1).collect();
        let digits: Option<Vec<i64>> =
            parts[parts.len() / 2..].iter().map(|part| part.parse().ok()).collect();
        let digits = digits
            .filter(|digits| !digits.is_empty())
            .ok_or_else(|| name.error("expected a name such as M_n_0 or M_i_n_0_1"))?;
        if self.listing.labels.values().is_empty() {
            self.listing.context = provisional_context(digits.len());
        }
        let letter =
            Letter::tuple(digits.iter().map(|digit| Letter::symbol(&digit.to_string())).collect())
                .into();
        self.listing.context.labelset.admit(&letter).map_err(|error| name.locate(error))?;
        Ok(letter)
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
        let (start, mut length) = (self.cursor, 0);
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

    fn vector(&mut self, orientation: &str) -> Result<Vec<(u32, u32)>> {
        self.expect(&format!(":= Vector [ {orientation} ] ("))?;
        let entries = self.row()?;
        self.expect(")").map(|()| entries)
    }

    fn matrix(&mut self, name: Cursor) -> Result<()> {
        let letter = self.letter(name)?;
        let label = self.listing.labels.intern(letter);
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
    listing.require_weights("maple", &["z", "q"])?;
    listing.require_digits("maple")?;
    let (size, labelset) = (listing.state_count, &listing.context.labelset);
    control.check(Limit::MatrixEntries, (size * size).saturating_mul(labelset.letter_count()))?;
    let row = |entries: &mut dyn Iterator<Item = (u32, u32)>| {
        let mut cells = vec!["0"; size];
        entries.for_each(|(index, weight)| cells[index as usize] = listing.text(weight));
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
