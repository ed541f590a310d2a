//! What many algorithms do to a list of weighted items: normalise it, and add up its repeats.

use smallvec::SmallVec;

use super::Semiring;

/// Divides the weights of `items` on the left by their common factor, and returns it. Lists that
/// differ only by a factor thus become equal. If some weight does not divide, nothing changes and
/// the factor is one.
#[inline]
pub fn divide_by_common_factor<S: Semiring, Item>(
    ws: &S,
    items: &mut [Item],
    weight_of: impl Fn(&mut Item) -> &mut S::Weight,
) -> S::Weight {
    let weights = items.iter_mut().map(|item| weight_of(item).clone());
    let factor = weights.reduce(|factor, weight| ws.common_factor(&factor, &weight));
    let Some(factor) = factor.filter(|factor| !ws.is_one(factor) && !ws.is_zero(factor)) else {
        return ws.one();
    };
    let mut quotients = SmallVec::<[S::Weight; 8]>::new();
    for item in items.iter_mut() {
        let Some(quotient) = ws.left_divide(&factor, weight_of(item)) else { return ws.one() };
        quotients.push(quotient);
    }
    for (item, quotient) in items.iter_mut().zip(quotients) {
        *weight_of(item) = quotient;
    }
    factor
}

/// Replaces each run of entries that have one key with their sum, which may be zero.
pub fn add_up_runs<S: Semiring, Key: PartialEq>(ws: &S, entries: &mut Vec<(Key, S::Weight)>) {
    entries.dedup_by(|next, kept| {
        let is_repeat = next.0 == kept.0;
        if is_repeat {
            ws.add_to(&mut kept.1, &next.1);
        }
        is_repeat
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Integer;
    use crate::weight::{Integers, TropicalIntegers};

    #[test]
    fn proportional_lists_become_equal() {
        for (list, expected_factor) in [([4i64, -6], 2i64), ([-10, 15], -5), ([2, -3], 1)] {
            let mut weights = list.map(Integer::from);
            let factor = divide_by_common_factor(&Integers, &mut weights, |weight| weight);
            assert_eq!((factor, weights), (expected_factor.into(), [2i64, -3].map(Integer::from)));
        }
        let mut costs = [('p', 7), ('q', 3)];
        assert_eq!(divide_by_common_factor(&TropicalIntegers::ZMin, &mut costs, |x| &mut x.1), 3);
        assert_eq!(costs, [('p', 4), ('q', 0)]);
    }

    #[test]
    fn only_neighbours_add_up() {
        let mut entries = vec![('a', 5), ('a', 2), ('b', 1), ('a', 9)];
        add_up_runs(&TropicalIntegers::ZMin, &mut entries);
        assert_eq!(entries, [('a', 2), ('b', 1), ('a', 9)]);
    }
}
