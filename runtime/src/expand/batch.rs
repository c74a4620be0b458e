//! Where generated terms gather until there are enough to be worth passing on.

use rformc_ir::term::{TermList, Terms};

use crate::Result;
use crate::machine::Machine;

/// Small enough to stay in the first-level cache.
const BATCH_WORDS: usize = 1024;

pub type Consumer<'c, 'a> = dyn FnMut(&mut Machine<'a>, Terms<'_>) -> Result<()> + 'c;

pub struct Batch<'b, 'a> {
    pub terms: &'b mut TermList,
    /// The words before this belong to someone else.
    start: usize,
    limit: usize,
    consumer: Option<&'b mut Consumer<'b, 'a>>,
    has_drained: bool,
    /// Products are only strung together, to be normalised later as part of a whole term.
    pub stays_raw: bool,
    /// The consumer runs statements, whose effects later terms must see.
    pub runs_statements: bool,
}

impl<'b, 'a> Batch<'b, 'a> {
    /// All terms stay in the list.
    #[inline]
    pub fn keeping(terms: &'b mut TermList) -> Self {
        let start = terms.words().len();
        Self {
            terms,
            start,
            limit: usize::MAX,
            consumer: None,
            has_drained: false,
            stays_raw: false,
            runs_statements: false,
        }
    }

    /// All terms of the list, old and new, go to the consumer in the end.
    #[inline]
    pub fn draining(terms: &'b mut TermList, consumer: &'b mut Consumer<'b, 'a>) -> Self {
        Self { start: 0, limit: BATCH_WORDS, consumer: Some(consumer), ..Self::keeping(terms) }
    }

    /// New terms stay in the list, unless they become many and go to the consumer instead.
    #[inline]
    pub fn overflowing(terms: &'b mut TermList, consumer: &'b mut Consumer<'b, 'a>) -> Self {
        let limit = terms.words().len() + 4 * BATCH_WORDS;
        Self { limit, consumer: Some(consumer), runs_statements: true, ..Self::keeping(terms) }
    }

    pub fn has_drained(&self) -> bool {
        self.has_drained
    }

    /// To be called after each term.
    #[inline]
    pub fn relieve(&mut self, machine: &mut Machine<'a>) -> Result<()> {
        if self.terms.words().len() > self.limit { self.drain(machine) } else { Ok(()) }
    }

    pub fn drain(&mut self, machine: &mut Machine<'a>) -> Result<()> {
        if self.runs_statements && !machine.state.memory.has_ample_stack() {
            self.limit = usize::MAX;
        } else if let Some(consumer) = &mut self.consumer
            && self.terms.words().len() > self.start
        {
            consumer(machine, Terms(&self.terms.words()[self.start..]))?;
            self.terms.words_mut().truncate(self.start);
            self.has_drained = true;
        }
        Ok(())
    }
}
