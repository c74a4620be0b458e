//! The right-hand sides that have been read lately. Libraries repeat theirs at every `#call`.

use std::sync::Arc;

use rformc_ir::Formula;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

/// Once the recent ones have this many nodes, those that have not been used again are forgotten.
const GENERATION_SIZE: usize = 200_000;

#[derive(Default)]
pub(crate) struct Formulas {
    recent: FxHashMap<Key, Arc<Formula>>,
    older: FxHashMap<Key, Arc<Formula>>,
    recent_size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    text: u128,
    epoch: u64,
}

impl Key {
    /// For a whole statement, whose names keep their meanings throughout the epoch.
    pub fn new(statement: &[u8], epoch: u64) -> Self {
        Self { text: xxh3_128(statement), epoch }
    }
}

impl Formulas {
    pub fn get(&mut self, key: Key) -> Option<Arc<Formula>> {
        self.recent.get(&key).cloned().or_else(|| {
            self.older.remove(&key).inspect(|formula| self.insert(key, Arc::clone(formula)))
        })
    }

    pub fn insert(&mut self, key: Key, formula: Arc<Formula>) {
        if self.recent_size > GENERATION_SIZE {
            (self.older, self.recent_size) = (std::mem::take(&mut self.recent), 0);
        }
        self.recent_size += formula.size() + size_of::<Key>();
        self.recent.insert(key, formula);
    }
}
