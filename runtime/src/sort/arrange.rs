//! Puts the distinct terms of a table in order.

use std::cmp::Ordering;

use rformc_ir::term::Term;

use crate::order::TermOrder;
use crate::order::key::KeyMaker;

/// The first bytes of a term's key as big-endian words; the low half of the last is its number.
type Record = [u64; 4];
const PREFIX_BYTES: usize = size_of::<Record>() - size_of::<u32>();
pub const BYTES_PER_TERM: usize = size_of::<Record>() + 2 * size_of::<u32>() + size_of::<usize>();

/// Sorts the offsets of terms in `words`.
pub fn in_order(words: &[u64], mut offsets: Vec<u32>, order: &mut TermOrder<'_>) -> Vec<u32> {
    let term = |offset: u32| Term::at(&words[offset as usize..]);
    if offsets.len() <= 4 || !order.has_keys() {
        merge_sort(&mut offsets, &mut |a, b| order.compare(term(a), term(b)));
        return offsets;
    }
    let mut keys = KeyMaker::new(order, offsets.iter().map(|&offset| term(offset)));
    // What keys have beyond their prefix lies back to back.
    let (mut key, mut tails, mut tail_starts) =
        (Vec::new(), Vec::new(), Vec::with_capacity(offsets.len() + 1));
    let record = |(number, &offset): (usize, &u32)| -> Record {
        key.clear();
        keys.append(term(offset), &mut key);
        tail_starts.push(tails.len());
        if let Some(tail) = key.get(PREFIX_BYTES..) {
            tails.extend_from_slice(tail);
        }
        key.extend_from_slice(&[0; size_of::<Record>()]);
        let word = |at: usize| u64::from_be_bytes(key.as_chunks().0[at]);
        [word(0), word(1), word(2), word(3) & !0xffff_ffff | number as u64]
    };
    let mut records: Vec<Record> = offsets.iter().enumerate().map(record).collect();
    tail_starts.push(tails.len());
    let wide = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
    records.sort_unstable_by(|a, b| {
        let tail = |record: &Record| {
            &tails
                [tail_starts[record[3] as u32 as usize]..tail_starts[record[3] as u32 as usize + 1]]
        };
        (wide(a[0], a[1]).cmp(&wide(b[0], b[1])))
            .then_with(|| wide(a[2], a[3] >> 32).cmp(&wide(b[2], b[3] >> 32)))
            .then_with(|| tail(a).cmp(tail(b)))
    });
    records.iter().map(|record| offsets[record[3] as u32 as usize]).collect()
}

/// Unlike the library's sorts, this does not mind an order that is not transitive, as FORM's
/// `properorder` is not.
fn merge_sort(items: &mut [u32], compare: &mut impl FnMut(u32, u32) -> Ordering) {
    if items.len() < 2 {
        return;
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], compare);
    merge_sort(&mut items[middle..], compare);
    let (mut place, mut right) = (0, middle);
    for left in smallvec::SmallVec::<[u32; 8]>::from_slice(&items[..middle]) {
        while right < items.len() && compare(items[right], left).is_lt() {
            items[place] = items[right];
            (place, right) = (place + 1, right + 1);
        }
        items[place] = left;
        place += 1;
    }
}
