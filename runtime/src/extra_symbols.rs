//! The symbols made at run time, and what each stands for.

use rformc_ir::term::Arg;
use rustc_hash::FxHashMap;

/// Extra symbols are numbered from 1, in order of creation.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExtraSymbols {
    definitions: Vec<Arg>,
    numbers: FxHashMap<Arg, u32>,
}

impl ExtraSymbols {
    pub(crate) fn len(&self) -> u32 {
        self.definitions.len() as u32
    }

    pub(crate) fn definition(&self, number: u32) -> Option<Arg> {
        self.definitions.get(number.checked_sub(1)? as usize).copied()
    }

    /// The symbol that stands for `definition`, which is made if there is none yet.
    pub(crate) fn number_of(&mut self, definition: Arg) -> u32 {
        *self.numbers.entry(definition).or_insert_with(|| {
            self.definitions.push(definition);
            self.definitions.len() as u32
        })
    }

    /// Forgets all but the first `count`.
    pub(crate) fn truncate(&mut self, count: u32) {
        self.definitions.truncate(count as usize);
        self.numbers.retain(|_, number| *number <= count);
    }

    pub(crate) fn definitions(&self) -> impl Iterator<Item = Arg> {
        self.definitions.iter().copied()
    }
}
