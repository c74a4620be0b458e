//! Long sums of terms, held in memory while the budget lasts and on disk beyond it.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::fs::File;
use std::ops::ControlFlow;
use std::os::unix::fs::FileExt;
use std::rc::Rc;

use rformc_ir::term::{Term, TermList, Terms};
use rformc_ir::{Bracketing, Declarations, FunctionId, PolyRatFun, SortMode};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::bracket::Splitter;
use crate::memory::Memory;

const CHUNK_WORDS: usize = 8 << 10;

#[derive(Debug)]
enum Chunk {
    InMemory(TermList),
    OnDisk { offset: u64, bytes: usize, words: usize },
}

/// Terms in the order in which they were added.
#[derive(Debug)]
pub struct TermStore {
    chunks: Vec<Chunk>,
    open: TermList,
    count: u64,
    memory: Rc<Memory>,
    booked: usize,
    prefers_disk: bool,
    file: Option<File>,
    file_bytes: u64,
}

impl TermStore {
    pub fn new(memory: &Rc<Memory>) -> Self {
        Self {
            chunks: Vec::new(),
            open: TermList::new(),
            count: 0,
            memory: Rc::clone(memory),
            booked: 0,
            prefers_disk: false,
            file: None,
            file_bytes: 0,
        }
    }

    pub fn on_disk(memory: &Rc<Memory>) -> Self {
        let mut store = Self::new(memory);
        store.prefers_disk = true;
        store
    }

    #[inline]
    pub fn push(&mut self, term: Term<'_>) -> Result<()> {
        if self.open.words().len() + term.words().len() > CHUNK_WORDS && !self.open.is_empty() {
            self.close_chunk()?;
        }
        self.open.push(term);
        self.count += 1;
        Ok(())
    }

    fn close_chunk(&mut self) -> Result<()> {
        let bytes = size_of_val(self.open.words());
        if !self.prefers_disk && self.memory.book(bytes) {
            self.booked += bytes;
            let fresh = TermList::from_words(Vec::with_capacity(CHUNK_WORDS));
            self.chunks.push(Chunk::InMemory(std::mem::replace(&mut self.open, fresh)));
            return Ok(());
        }
        let packed = lz4_flex::compress(bytemuck::cast_slice(self.open.words()));
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(self.memory.scratch_file()?),
        };
        let offset = self.file_bytes;
        file.write_all_at(&packed, offset).map_err(|error| self.memory.scratch_error(&error))?;
        self.file_bytes += packed.len() as u64;
        self.chunks.push(Chunk::OnDisk { offset, bytes: packed.len(), words: bytes / 8 });
        self.open.clear();
        Ok(())
    }

    pub fn chunk_count(&self) -> usize {
        self.chunks.len() + usize::from(!self.open.is_empty())
    }

    /// No chunk is empty.
    pub fn chunk(&self, number: usize) -> Result<Cow<'_, TermList>> {
        match (self.chunks.get(number), &self.file) {
            (Some(Chunk::InMemory(terms)), _) => Ok(Cow::Borrowed(terms)),
            (Some(&Chunk::OnDisk { offset, bytes, words }), Some(file)) => {
                let (mut packed, mut words) = (vec![0; bytes], vec![0u64; words]);
                file.read_exact_at(&mut packed, offset)
                    .map_err(|error| self.memory.scratch_error(&error))?;
                lz4_flex::decompress_into(&packed, bytemuck::cast_slice_mut(&mut words))
                    .map_err(|error| self.memory.scratch_error(&error))?;
                Ok(Cow::Owned(TermList::from_words(words)))
            }
            _ => Ok(Cow::Borrowed(&self.open)),
        }
    }

    pub fn for_each_chunk(&self, mut visit: impl FnMut(&TermList) -> Result<()>) -> Result<()> {
        (0..self.chunk_count()).try_for_each(|number| visit(&*self.chunk(number)?))
    }

    pub fn term_count(&self) -> u64 {
        self.count
    }
}

impl Drop for TermStore {
    fn drop(&mut self) {
        self.memory.release(self.booked);
    }
}

/// All that decides the normal form and the order of an expression's terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrangement {
    pub bracketing: Option<Bracketing>,
    /// It is factorised, and each bracket is one of this many factors.
    pub factor_count: Option<u32>,
    pub poly_fun: Option<FunctionId>,
    pub poly_rat_fun: Option<PolyRatFun>,
    pub sort_mode: SortMode,
    pub revision: u64,
}

/// The chunk, and the word in it, at which each bracket starts.
type BracketIndex = FxHashMap<Box<[u64]>, (usize, usize)>;

/// The result of a sort.
#[derive(Debug)]
pub struct Expression {
    store: TermStore,
    pub arrangement: Arrangement,
    pub has_dummies: bool,
    /// The words that FORM would store it in, without and with compression.
    pub stored_words: [OnceCell<u64>; 2],
    index: OnceCell<BracketIndex>,
}

impl Expression {
    pub fn new(store: TermStore, arrangement: Arrangement, has_dummies: bool) -> Self {
        Self {
            store,
            arrangement,
            has_dummies,
            stored_words: Default::default(),
            index: OnceCell::new(),
        }
    }

    pub fn store(&self) -> &TermStore {
        &self.store
    }

    pub fn term_count(&self) -> u64 {
        self.store.count
    }

    pub fn bracketing(&self) -> Option<&Bracketing> {
        self.arrangement.bracketing.as_ref()
    }

    pub fn for_each(&self, mut visit: impl FnMut(Term<'_>) -> Result<()>) -> Result<()> {
        self.store.for_each_chunk(|chunk| chunk.iter().try_for_each(&mut visit))
    }

    pub fn to_list(&self) -> Result<TermList> {
        let mut all = TermList::new();
        self.store.for_each_chunk(|chunk| {
            all.append(chunk.iter());
            Ok(())
        })?;
        Ok(all)
    }

    /// Visits the outside and the contents of each bracket. Without brackets, all is inside one.
    pub fn for_each_bracket(
        &self,
        declarations: &Declarations,
        mut visit: impl FnMut(Term<'_>, &TermList) -> Result<()>,
    ) -> Result<()> {
        let nothing_outside = Bracketing::default();
        let mut splitter =
            Splitter::new(self.bracketing().unwrap_or(&nothing_outside), declarations);
        let (mut current, mut contents) = (Vec::new(), TermList::new());
        self.for_each(|term| {
            let (outside, inside) = splitter.split(term);
            if outside.words() != current {
                if !contents.is_empty() {
                    visit(Term::at(&current), &contents)?;
                }
                contents.clear();
                outside.words().clone_into(&mut current);
            }
            contents.push(inside);
            Ok(())
        })?;
        if contents.is_empty() { Ok(()) } else { visit(Term::at(&current), &contents) }
    }

    /// The contents of the bracket with this outside.
    pub fn bracket(&self, wanted: Term<'_>, declarations: &Declarations) -> Result<TermList> {
        let Some(bracketing) = self.bracketing() else {
            return if wanted.is_number() { self.to_list() } else { Ok(TermList::new()) };
        };
        let mut splitter = Splitter::new(bracketing, declarations);
        if self.index.get().is_none() {
            let (mut index, mut current) = (BracketIndex::default(), Vec::new());
            self.scan((0, 0), |position, term| {
                let key = splitter.split(term).0.key();
                if key != current {
                    key.clone_into(&mut current);
                    index.entry(key.into()).or_insert(position);
                }
                ControlFlow::Continue(())
            })?;
            self.index.get_or_init(|| index);
        }
        let mut contents = TermList::roomy();
        if let Some(&start) = self.index.get().and_then(|index| index.get(wanted.key())) {
            self.scan(start, |_, term| match splitter.split(term) {
                (outside, inside) if outside.key() == wanted.key() => {
                    contents.push(inside);
                    ControlFlow::Continue(())
                }
                _ => ControlFlow::Break(()),
            })?;
        }
        Ok(contents)
    }

    fn scan(
        &self,
        (first_chunk, mut offset): (usize, usize),
        mut visit: impl FnMut((usize, usize), Term<'_>) -> ControlFlow<()>,
    ) -> Result<()> {
        for number in first_chunk..self.store.chunk_count() {
            let chunk = self.store.chunk(number)?;
            for term in Terms(&chunk.words()[offset..]) {
                if visit((number, offset), term).is_break() {
                    return Ok(());
                }
                offset += term.words().len();
            }
            offset = 0;
        }
        Ok(())
    }
}
