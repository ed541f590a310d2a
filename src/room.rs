//! Growing a large vector, with an error where a refused allocation would abort the process.

use crate::control::Control;
use crate::error::Result;
use crate::failure;

/// Smaller vectors are left to the regular checks of the memory budget. It changes only speed.
const LEAST_CHECKED_BYTES: usize = 1 << 20;
/// So much is filled in about 20 ms. It changes only how soon an interruption is seen.
const BYTES_BETWEEN_POLLS: usize = 16 << 20;

/// Makes room in `vector` for `additional` items.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, additional: usize) -> Result<()> {
    if vector.capacity() - vector.len() >= additional {
        return Ok(());
    }
    expect_growth(additional.max(vector.len()).saturating_mul(size_of::<T>()))?;
    vector
        .try_reserve(additional)
        .map_err(|_| failure!(Limit, "the system refused more memory, the limit 'memory'"))
}

fn expect_growth(bytes: usize) -> Result<()> {
    if bytes < LEAST_CHECKED_BYTES { Ok(()) } else { Control::ambient().expect_bytes(bytes) }
}

/// `length` copies of `value`.
pub fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    reserve(&mut vector, length)?;
    // The system takes most of a second to provide a gigabyte of fresh pages.
    let step = (BYTES_BETWEEN_POLLS / size_of::<T>().max(1)).max(1);
    while length - vector.len() > step {
        vector.resize(vector.len() + step, value.clone());
        Control::ambient().poll()?;
    }
    vector.resize(length, value);
    Ok(vector)
}
