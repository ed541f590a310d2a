//! The vectors that the states of a deterministic automaton stand for: as bytes, and as names.
//!
//! A code has, for each entry, the gap from the previous index and the number of its weight, each in
//! seven bits to a byte (LEB128). A million long vectors then fit in memory.

use crate::automaton::{Names, StateId, Vector};
use crate::weight::{Semiring, Weight, Weightset};

/// Gives the vector of each state, on the states of the input.
pub type VectorOf = Box<dyn Fn(StateId) -> Vector<Weight> + Send + Sync>;

/// The mark of a byte that another one follows.
const CONTINUES: u8 = 0x80;

pub(super) fn push_number(code: &mut Vec<u8>, mut number: u32) {
    while number >= u32::from(CONTINUES) {
        code.push(number as u8 | CONTINUES);
        number >>= 7;
    }
    code.push(number as u8);
}

/// Replaces `code` with that of `vector`. False if some weight has no number.
#[inline]
pub(super) fn encode<W>(
    vector: &[(u32, W)],
    code: &mut Vec<u8>,
    mut number_of: impl FnMut(&W) -> Option<u32>,
) -> bool {
    code.clear();
    let mut previous = 0;
    for (index, weight) in vector {
        let Some(number) = number_of(weight) else { return false };
        push_number(code, index - previous);
        push_number(code, number);
        previous = *index;
    }
    true
}

/// Replaces `vector` with that of `code`, whose numbers index `weights`.
pub(super) fn decode<W: Clone>(code: &[u8], weights: &[W], vector: &mut Vector<W>) {
    let number =
        |bytes: &[u8]| bytes.iter().rfold(0, |high, byte| high << 7 | u32::from(byte & !CONTINUES));
    let mut numbers = code.split_inclusive(|byte| byte & CONTINUES == 0).map(number);
    let mut index = 0;
    vector.clear();
    while let (Some(gap), Some(weight)) = (numbers.next(), numbers.next()) {
        index += gap;
        vector.push((index, weights[weight as usize].clone()));
    }
}

/// Names such as `<2>0, 3`, for states that stand for vectors of states with these `names`.
pub(super) fn vector_names(ws: &Weightset, names: &Names, vector_of: VectorOf) -> Names {
    let ws = ws.clone();
    let inner = names.clone();
    Names::computed([names], move |state, style| {
        let entry = |(member, weight)| ws.prefix(&weight, style) + &inner.part(member, style);
        Vec::from_iter(vector_of(state).into_iter().map(entry)).join(", ")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_reads_back_whatever_the_lengths_of_its_numbers() {
        let weights = Vec::from_iter(0..20_000u32);
        let vector = [(0, 0), (127, 127), (255, 128), (16_639, 16_384), (u32::MAX, 1)];
        let mut code = vec![1, 2, 3];
        assert!(encode(&vector, &mut code, |&weight| Some(weight)));
        assert_eq!(code.len(), 2 + 2 + 4 + 6 + 6);
        let mut decoded = vec![(9, 9)];
        decode(&code, &weights, &mut decoded);
        assert_eq!(decoded, vector);
    }
}
