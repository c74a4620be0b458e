//! Puts the distinct terms of a table in order.

use std::cmp::Ordering;

use rformc_ir::term::Term;

use crate::order::TermOrder;
use crate::order::key::KeyMaker;

/// The first bytes of a term's key as big-endian words; the low half of the last is its offset.
type Record = [u64; 4];
const PREFIX_BYTES: usize = size_of::<Record>() - size_of::<u32>();
pub const BYTES_PER_TERM: usize = size_of::<Record>() + size_of::<u32>();

/// Sorts the offsets of terms in `words`.
pub fn in_order(words: &[u64], mut offsets: Vec<u32>, order: &mut TermOrder<'_>) -> Vec<u32> {
    let term = |offset: u32| Term::at(&words[offset as usize..]);
    if offsets.len() <= 4 || !order.has_keys() {
        merge_sort(&mut offsets, &mut |a, b| order.compare(term(a), term(b)));
        return offsets;
    }
    let mut keys = KeyMaker::new(order, offsets.iter().map(|&offset| term(offset)));
    let mut bytes = Vec::new();
    let record = |&offset: &u32| -> Record {
        bytes.clear();
        keys.append(term(offset), &mut bytes);
        bytes.extend_from_slice(&[0; size_of::<Record>()]);
        let word = |number: usize| u64::from_be_bytes(bytes.as_chunks().0[number]);
        [word(0), word(1), word(2), word(3) & !0xffff_ffff | u64::from(offset)]
    };
    let mut records: Vec<Record> = offsets.iter().map(record).collect();
    records.sort_unstable_by(|a, b| {
        let halves = |r: &Record| {
            (u128::from(r[0]) << 64 | u128::from(r[1]), u128::from(r[2]) << 64 | u128::from(r[3]))
        };
        halves(a).cmp(&halves(b))
    });

    offsets.clear();
    let mut tails = Vec::new();
    for tied in records.chunk_by(|a, b| a[..3] == b[..3] && a[3] >> 32 == b[3] >> 32) {
        if let [only] = tied {
            offsets.push(only[3] as u32);
            continue;
        }
        bytes.clear();
        tails.clear();
        for record in tied {
            let start = bytes.len();
            keys.append(term(record[3] as u32), &mut bytes);
            tails.push(((start + PREFIX_BYTES).min(bytes.len()), bytes.len(), record[3] as u32));
        }
        tails.sort_unstable_by(|a, b| bytes[a.0..a.1].cmp(&bytes[b.0..b.1]));
        offsets.extend(tails.iter().map(|&(.., offset)| offset));
    }
    offsets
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
