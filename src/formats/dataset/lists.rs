//! Lists of indices, in the two ways that VTK stores them.

use super::cell_kind::take_list;
use crate::error::{Error, Result};
use crate::scene::{IndexLists, Values};
use crate::text::counted;

/// Returns the `count` lists that end at the offsets `ends` in `items`. From version 5, `ends` has
/// one more offset than that, and begins with a zero.
pub fn by_ends(ends: &Values, items: Values, count: usize) -> Result<IndexLists> {
    let skipped = usize::from(ends.len() == count + 1 && ends.get(0) == 0.0);
    if ends.len() != count + skipped {
        let stated = counted(count as u64, "cell");
        return Err(Error::new(format!("there are {} offsets for {stated}", ends.len())));
    }
    let mut checked_ends = Vec::with_capacity(count);
    let indices = whole_numbers(items)?;
    let most = indices.len();
    let mut start = 0;
    for end in ends.iter().skip(skipped) {
        if !(start as f64..=most as f64).contains(&end) {
            return Err(Error::new(format!("the offset {end} is not from {start} to {most}")));
        }
        start = end as usize;
        checked_ends.push(start);
    }
    Ok(IndexLists::new(checked_ends, indices))
}

/// Returns the first `count` lists in `numbers`, where each list comes after its length.
pub fn by_lengths(numbers: Values, count: usize) -> Result<IndexLists> {
    let numbers = whole_numbers(numbers)?;
    let mut rest = &numbers[..];
    let mut lists = IndexLists::default();
    for found in 0..count {
        let Some(list) = take_list(&mut rest) else {
            let stated = counted(count as u64, "cell");
            return Err(Error::new(format!("the list holds {found} of {stated}")));
        };
        lists.push(list.iter().copied());
    }
    Ok(lists)
}

pub fn whole_numbers(values: Values) -> Result<Vec<u32>> {
    values.into_indices().map_err(|number| Error::new(format!("{number} is not an index")))
}
