//! The sorter: equal terms are added in a hash table, and only the survivors are put in order.
//! When the table outgrows its share of memory, it goes to disk as a sorted run.

mod arrange;
mod big_sum;
mod combiner;
mod merge;

use std::rc::Rc;

pub use big_sum::{Accumulator, Workspace};
pub use combiner::Combiner;
use rformc_ir::term::{Term, TermList, Terms};
use rformc_ir::{Declarations, Number};
use smallvec::SmallVec;

use crate::Result;
use crate::memory::Memory;
use crate::order::{TermOrder, compare_terms};
use crate::storage::TermStore;

/// This many runs are merged into one, which bounds the open files and their buffers.
const MOST_RUNS: usize = 48;
/// Up to this many terms are sorted without a hash table.
const FEW_TERMS: usize = 12;

pub struct Sorter<'a> {
    combiner: Combiner,
    order: TermOrder<'a>,
    /// Each with the number of merges that it has been through.
    runs: Vec<(TermStore, u32)>,
    memory: Rc<Memory>,
}

impl<'a> Sorter<'a> {
    pub fn new(order: TermOrder<'a>, memory: &Rc<Memory>) -> Self {
        Self { combiner: Combiner::default(), order, runs: Vec::new(), memory: Rc::clone(memory) }
    }

    /// The terms must be normal.
    pub fn add(&mut self, terms: Terms<'_>) -> Result<()> {
        self.combiner.add(terms);
        if self.combiner.bytes() > self.memory.sort_bytes().min(Combiner::MOST_BYTES) {
            self.spill()?;
        }
        Ok(())
    }

    /// How many terms have been added.
    pub fn received(&self) -> u64 {
        self.combiner.received()
    }

    fn spill(&mut self) -> Result<()> {
        let mut run = TermStore::on_disk(&self.memory);
        self.combiner.drain_in_order(&mut self.order, &mut |term| run.push(term))?;
        self.runs.push((run, 0));
        while let Some(first) = self.runs.len().checked_sub(MOST_RUNS)
            && self.runs[first].1 == self.runs[self.runs.len() - 1].1
        {
            let (merges, mut merged) = (self.runs[first].1 + 1, TermStore::on_disk(&self.memory));
            let runs: Vec<_> = self.runs.drain(first..).map(|(run, _)| run).collect();
            merge::merge(&runs, &mut self.order, &mut |term| merged.push(term))?;
            self.runs.push((merged, merges));
        }
        Ok(())
    }

    /// Gives the sum term by term, in order and with coefficients in lowest terms.
    pub fn finish(mut self, emit: &mut dyn FnMut(Term<'_>) -> Result<()>) -> Result<()> {
        if self.runs.is_empty() {
            return self.combiner.drain_in_order(&mut self.order, emit);
        }
        self.spill()?;
        drop(self.combiner);
        let runs: Vec<_> = self.runs.into_iter().map(|(run, _)| run).collect();
        merge::merge(&runs, &mut self.order, emit)
    }

    pub fn into_list(self) -> Result<TermList> {
        let mut sum = TermList::roomy();
        self.finish(&mut |term| {
            sum.push(term);
            Ok(())
        })?;
        Ok(sum)
    }
}

/// The sorted sum of normal terms, if there are only a few.
pub fn sort_few(terms: &TermList, declarations: &Declarations) -> Option<TermList> {
    let mut sorted: SmallVec<[(Term<'_>, Number); FEW_TERMS]> = SmallVec::new();
    if terms.iter().nth(FEW_TERMS).is_some() {
        return None;
    }
    for term in terms {
        if let Some((_, sum)) = sorted.iter_mut().find(|(other, _)| other.key() == term.key()) {
            *sum += &term.coefficient();
        } else {
            let is_earlier =
                |(other, _): &(Term<'_>, Number)| compare_terms(*other, term, declarations).is_le();
            let place = sorted.iter().rposition(is_earlier).map_or(0, |before| before + 1);
            sorted.insert(place, (term, term.coefficient()));
        }
    }
    let mut sum = TermList::from_words(Vec::with_capacity(terms.words().len()));
    sorted.iter().for_each(|(term, coefficient)| sum.push_keyed(term.key(), coefficient));
    Some(sum)
}
