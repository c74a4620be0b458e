//! Merges sorted runs into one sum.

use std::borrow::Cow;

use rformc_ir::Number;
use rformc_ir::term::{Term, TermList};

use crate::Result;
use crate::order::TermOrder;
use crate::storage::TermStore;

struct Reader<'r> {
    run: &'r TermStore,
    chunk: Cow<'r, TermList>,
    chunk_number: usize,
    offset: usize,
}

impl Reader<'_> {
    fn term(&self) -> Term<'_> {
        Term::at(&self.chunk.words()[self.offset..])
    }

    /// Returns whether there is another term.
    fn advance(&mut self) -> Result<bool> {
        self.offset += self.term().words().len();
        if self.offset == self.chunk.words().len() {
            (self.chunk_number, self.offset) = (self.chunk_number + 1, 0);
            if self.chunk_number == self.run.chunk_count() {
                return Ok(false);
            }
            self.chunk = self.run.chunk(self.chunk_number)?;
        }
        Ok(true)
    }
}

/// Restores a heap, with the earliest term on top, below `parent`.
fn sift_down(heap: &mut [Reader<'_>], mut parent: usize, order: &mut TermOrder<'_>) {
    loop {
        let mut earliest = parent;
        for child in (2 * parent + 1..heap.len()).take(2) {
            if order.compare(heap[child].term(), heap[earliest].term()).is_lt() {
                earliest = child;
            }
        }
        if earliest == parent {
            return;
        }
        heap.swap(parent, earliest);
        parent = earliest;
    }
}

pub fn merge(
    runs: &[TermStore],
    order: &mut TermOrder<'_>,
    emit: &mut dyn FnMut(Term<'_>) -> Result<()>,
) -> Result<()> {
    let mut heap = Vec::new();
    for run in runs.iter().filter(|run| run.term_count() > 0) {
        heap.push(Reader { run, chunk: run.chunk(0)?, chunk_number: 0, offset: 0 });
    }
    (0..heap.len() / 2).rev().for_each(|parent| sift_down(&mut heap, parent, order));

    let (mut key, mut sum, mut finished) = (Vec::new(), Number::ZERO, TermList::new());
    loop {
        let next = heap.first().map(Reader::term);
        if next.is_none_or(|term| term.key() != key) {
            finished.clear();
            finished.push_keyed(&key, &std::mem::take(&mut sum));
            finished.iter().try_for_each(&mut *emit)?;
        }
        let Some(term) = next else { return Ok(()) };
        if sum.is_zero() {
            term.key().clone_into(&mut key);
            sum = term.coefficient();
        } else {
            sum += &term.coefficient();
        }
        if !heap[0].advance()? {
            heap.swap_remove(0);
        }
        sift_down(&mut heap, 0, order);
    }
}
