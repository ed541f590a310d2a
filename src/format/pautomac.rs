//! The models of the PAutomaC competition. Four sections give the probabilities to start in a
//! state (I), to stop there (F), to emit a symbol if not (S), and then to go to a state (T).

use std::collections::BTreeMap;

use super::Listing;
use super::listing::Arrow;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Letter};
use crate::limits::Limit;
use crate::text::Cursor;

/// Each section, and how many numbers its keys have.
const SECTIONS: [(&str, usize); 4] = [("I:", 1), ("F:", 1), ("S:", 2), ("T:", 3)];

fn entry(mut line: Cursor, width: usize) -> Result<([u32; 3], f64)> {
    let mut key = [0; 3];
    for (index, number) in key[..width].iter_mut().enumerate() {
        line.expect(if index == 0 { "(" } else { "," })?;
        line.skip_blanks();
        let start = line;
        let digits = line.take_while(|c| c.is_ascii_digit());
        *number =
            digits.parse().map_err(|_| start.expected("the number of a state or of a symbol"))?;
    }
    line.expect(")")?;
    line.skip_blanks();
    let probability = line.rest().parse().ok().filter(|p| (0.0..=1.0 + 1e-6).contains(p));
    Ok((key, probability.ok_or_else(|| line.error("expected a probability, from 0 to 1"))?))
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut tables = [const { None }; 4];
    let mut current = None;
    for line in text.lines() {
        control.tick(32)?;
        if let Some(index) = SECTIONS.iter().position(|(name, _)| line.rest().starts_with(name)) {
            tables[index].get_or_insert_with(BTreeMap::new);
            current = Some(index);
            continue;
        }
        let index = current.ok_or_else(|| line.expected("'I: (state)'"))?;
        let (key, probability) = entry(line, SECTIONS[index].1)?;
        control
            .check(Limit::States, key[0].max(key[2]) as usize + 1)
            .map_err(|e| line.locate(e))?;
        if tables[index].get_or_insert_default().insert(key, probability).is_some() {
            return Err(line.error("this probability is given twice"));
        }
    }
    let [Some(starts), Some(stops), Some(symbols), Some(moves)] = tables else {
        return Err(
            text.error("one of the sections I, F, S and T is missing: is the file cut short?")
        );
    };
    let mut listing = Listing::new(Context::parse("lal<int>, r")?);
    let keys = [&starts, &stops, &symbols, &moves].into_iter().flat_map(BTreeMap::keys);
    listing.state_count = keys.map(|key| key[0].max(key[2]) as usize + 1).max().unwrap_or(0);
    let weight = |listing: &mut Listing, value: f64| listing.weight_at(&format!("{value:e}"), None);
    for (&[source, symbol, target], probability) in &moves {
        let going_on = 1.0 - stops.get(&[source, 0, 0]).unwrap_or(&0.0);
        let value = going_on * symbols.get(&[source, symbol, 0]).unwrap_or(&0.0) * probability;
        let label = Letter::symbol(&symbol.to_string()).into();
        listing.context.labelset.admit(&label)?;
        let label = listing.labels.intern(label);
        let weight = weight(&mut listing, value);
        listing.add(Arrow { source, label, weight, target }, control)?;
    }
    listing.initial = starts.iter().map(|(key, &p)| (key[0], weight(&mut listing, p))).collect();
    listing.finals = stops.iter().map(|(key, &p)| (key[0], weight(&mut listing, p))).collect();
    Ok(listing)
}
