//! Long sums of terms, held in memory while the budget lasts and on disk beyond it.

use std::borrow::Cow;
use std::sync::Arc;

use rformc_ir::term::{Collector, Term, TermList, Terms, portable};

use super::scratch::Block;
use crate::Result;
use crate::memory::Memory;

const CHUNK_WORDS: usize = 8 << 10;

#[derive(Debug)]
enum Chunk {
    InMemory(TermList),
    OnDisk {
        block: Block,
        /// The block is [`portable`], as its `first` term always is.
        is_portable: bool,
        first: Box<[u64]>,
    },
}

/// Terms in the order in which they were added.
#[derive(Debug)]
pub struct TermStore {
    chunks: Vec<Chunk>,
    open: TermList,
    count: u64,
    memory: Arc<Memory>,
    prefers_disk: bool,
}

impl TermStore {
    pub fn new(memory: &Arc<Memory>) -> Self {
        let (chunks, open, memory) = (Vec::new(), TermList::new(), Arc::clone(memory));
        Self { chunks, open, count: 0, memory, prefers_disk: false }
    }

    pub fn on_disk(memory: &Arc<Memory>) -> Self {
        let mut store = Self::new(memory);
        store.prefers_disk = true;
        store
    }

    #[inline]
    pub fn push(&mut self, term: Term<'_>) -> Result<()> {
        if self.open.words().len() + term.words().len() > CHUNK_WORDS {
            self.seal()?;
            self.open.words_mut().reserve_exact(CHUNK_WORDS);
        }
        self.open.push(term);
        self.count += 1;
        Ok(())
    }

    /// Ends the current chunk, which from now on counts against the budget.
    pub fn seal(&mut self) -> Result<()> {
        let mut terms = std::mem::take(&mut self.open);
        let Some(first) = terms.iter().next() else { return Ok(()) };
        if !self.prefers_disk && self.memory.book(size_of_val(terms.words())) {
            terms.words_mut().shrink_to_fit();
            self.chunks.push(Chunk::InMemory(terms));
            return Ok(());
        }
        let (first, is_portable) = (portable::pack(Terms(first.words())), self.memory.is_crowded());
        let block = match is_portable {
            true => self.memory.scratch.write(&portable::pack(terms.iter()))?,
            false => self.memory.scratch.write(terms.words())?,
        };
        self.chunks.push(Chunk::OnDisk { block, is_portable, first: first.into() });
        Ok(())
    }

    pub fn append(&mut self, mut other: Self) -> Result<()> {
        if !other.chunks.is_empty() {
            self.seal()?;
            self.chunks.append(&mut other.chunks);
        }
        let count = self.count + other.count;
        other.open.iter().try_for_each(|term| self.push(term))?;
        self.count = count;
        Ok(())
    }

    pub fn chunk_count(&self) -> usize {
        self.chunks.len() + usize::from(!self.open.is_empty())
    }

    /// No chunk is empty.
    pub fn chunk(&self, number: usize) -> Result<Cow<'_, TermList>> {
        Ok(match self.chunks.get(number) {
            Some(Chunk::InMemory(terms)) => Cow::Borrowed(terms),
            Some(Chunk::OnDisk { block, is_portable, .. }) => {
                let words = self.memory.scratch.read(block)?;
                Cow::Owned(match is_portable {
                    true => portable::unpack(&words),
                    false => TermList::from_words(words),
                })
            }
            None => Cow::Borrowed(&self.open),
        })
    }

    /// The chunks, if all are in memory and take at most so many bytes.
    pub fn resident(&self, most_bytes: usize) -> Option<Vec<&TermList>> {
        let chunks = (0..self.chunk_count()).map(|number| match self.chunks.get(number) {
            Some(Chunk::InMemory(terms)) => Some(terms),
            Some(Chunk::OnDisk { .. }) => None,
            None => Some(&self.open),
        });
        let bytes = |chunks: &Vec<&TermList>| -> usize {
            chunks.iter().map(|chunk| size_of_val(chunk.words())).sum()
        };
        chunks.collect::<Option<_>>().filter(|chunks| bytes(chunks) <= most_bytes)
    }

    /// A list that begins with the first term of a chunk, had without reading the disk.
    pub fn start_of_chunk(&self, number: usize) -> Cow<'_, TermList> {
        match self.chunks.get(number) {
            Some(Chunk::InMemory(terms)) => Cow::Borrowed(terms),
            Some(Chunk::OnDisk { first, .. }) => Cow::Owned(portable::unpack(first)),
            None => Cow::Borrowed(&self.open),
        }
    }

    pub fn for_each_chunk(&self, mut visit: impl FnMut(&TermList) -> Result<()>) -> Result<()> {
        (0..self.chunk_count()).try_for_each(|number| visit(&*self.chunk(number)?))
    }

    pub fn to_list(&self) -> Result<TermList> {
        let mut all = TermList::new();
        self.for_each_chunk(|chunk| {
            all.append(chunk.iter());
            Ok(())
        })?;
        Ok(all)
    }

    pub fn term_count(&self) -> u64 {
        self.count
    }

    /// Shows the collector the arguments that the store has no copy of.
    pub fn keep_arguments(&self, collector: &mut Collector) -> Result<()> {
        for number in 0..self.chunk_count() {
            if !matches!(self.chunks.get(number), Some(Chunk::OnDisk { is_portable: true, .. })) {
                collector.keep(self.chunk(number)?.iter());
            }
        }
        Ok(())
    }
}

impl Drop for TermStore {
    fn drop(&mut self) {
        for chunk in &self.chunks {
            match chunk {
                Chunk::InMemory(terms) => self.memory.release(size_of_val(terms.words())),
                Chunk::OnDisk { block, .. } => self.memory.scratch.free(block),
            }
        }
    }
}
