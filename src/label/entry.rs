//! Weighted labels as they show on one arrow, or in a polynomial.

use rustc_hash::FxHashMap;

use super::{Label, Labelset, Letter, has_classes, print_class};
use crate::text::Style;

/// Each of the increasing labels after its printed weight. With `classes`, three letters or more
/// of one weight become a class, at the place of the first. `word` prints the other labels.
pub fn print_entry(
    entry: &[(String, &Label)],
    labelset: &Labelset,
    style: Style,
    classes: bool,
    word: &dyn Fn(&Label) -> String,
) -> Vec<String> {
    let mut by_weight: FxHashMap<&str, Vec<&Letter>> = FxHashMap::default();
    if classes && entry.len() > 2 && has_classes(labelset) {
        for (weight, label) in entry {
            by_weight.entry(weight).or_default().extend(label.as_letter());
        }
    }
    let print =
        |(weight, label): &(String, &Label)| match (by_weight.get(&**weight), label.as_letter()) {
            (Some(letters), Some(letter)) if letters.len() > 2 => (letters[0] == letter)
                .then(|| weight.clone() + &print_class(letters, labelset, style)),
            _ => Some(weight.clone() + &word(label)),
        };
    entry.iter().filter_map(print).collect()
}
