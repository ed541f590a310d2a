//! Stable sorts that are compiled once. The standard ones are compiled again for each call, at a
//! cost in build time that only a hot loop repays.

use std::cmp::Ordering;

/// Sorts `items` by `compare`.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = order_by(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(items, order);
}

/// Sorts `items` by `key`; a short list by insertion, which allocates nothing.
pub fn sort_by_number<T>(items: &mut [T], key: impl Fn(&T) -> u32) {
    if items.len() <= 16 {
        for end in 1..items.len() {
            let mut place = end;
            while place > 0 && key(&items[place - 1]) > key(&items[place]) {
                items.swap(place - 1, place);
                place -= 1;
            }
        }
    } else if !items.is_sorted_by_key(&key) {
        let keys = items.iter().map(|item| u64::from(key(item))).collect();
        permute(items, order_of(keys));
    }
}

/// The numbers below `count`, sorted.
pub fn order_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// [`order_by`], for items that are slow to compare. A lesser `hint` must mean a lesser item; `compare` is
/// called only on those whose hints are equal.
pub fn order_by_hint(
    count: usize,
    hint: &dyn Fn(usize) -> u64,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<usize> {
    let mut hinted = Vec::from_iter((0..count).map(|place| (hint(place), place)));
    hinted.sort_unstable_by_key(|&(hint, _)| hint);
    for tied in hinted.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
        tied.sort_unstable_by(|a, b| compare(a.1, b.1).then(a.1.cmp(&b.1)));
    }
    hinted.into_iter().map(|(_, place)| place).collect()
}

/// Each key has 32 bits, which leaves room for its place.
fn order_of(mut keys: Vec<u64>) -> Vec<usize> {
    if u32::try_from(keys.len()).is_err() {
        return order_by(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
    }
    for (key, place) in keys.iter_mut().zip(0..) {
        *key = *key << 32 | place;
    }
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32 as usize).collect()
}

/// Moves the item at `order[place]` to `place`, one cycle at a time.
fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let next = std::mem::replace(&mut order[place], place);
            items.swap(place, next);
            place = next;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collections::mix;

    #[test]
    fn both_agree_with_the_standard_stable_sort() {
        for (count, keys) in (0..70).flat_map(|count| [1, 3, 1 << 32].map(|keys| (count, keys))) {
            let items = Vec::from_iter((0..count).map(|i| ((mix(i + count) % keys) as u32, i)));
            let mut expected = items.clone();
            let mut by_number = items.clone();
            let mut by_order = items;
            expected.sort_by_key(|item| item.0);
            sort_by_number(&mut by_number, |item| item.0);
            sort_by(&mut by_order, |a, b| a.0.cmp(&b.0));
            assert_eq!((&by_number, &by_order), (&expected, &expected));
        }
    }
}
