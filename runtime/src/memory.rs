//! The memory budget, and how it is shared out.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::path::PathBuf;

use crate::{Error, Result};

/// A budget below this is no reason to refuse a program, only to spill.
const LEAST_WORKING_BYTES: usize = 64 << 20;

#[derive(Debug)]
pub struct Memory {
    budget: usize,
    scratch_folder: RefCell<PathBuf>,
    stored: Cell<usize>,
    stack_floor: usize,
}

#[inline]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl Memory {
    /// `stack_bytes` is how much of this thread's stack the run may use from here on.
    pub fn new(budget: usize, scratch_folder: PathBuf, stack_bytes: usize) -> Self {
        let stack_floor = stack_address().saturating_sub(stack_bytes);
        Self { budget, scratch_folder: scratch_folder.into(), stored: Cell::new(0), stack_floor }
    }

    /// What one sort may hold before it writes a run to disk.
    pub fn sort_bytes(&self) -> usize {
        self.budget / 2
    }

    /// What the terms that wait their turn may take.
    pub fn working_bytes(&self) -> usize {
        self.budget.max(LEAST_WORKING_BYTES)
    }

    /// Books room for stored terms, unless they must go to disk.
    pub fn book(&self, bytes: usize) -> bool {
        let fits = self.stored.get() + bytes <= self.budget / 4;
        if fits {
            self.stored.set(self.stored.get() + bytes);
        }
        fits
    }

    pub fn release(&self, bytes: usize) {
        self.stored.set(self.stored.get() - bytes);
    }

    pub fn set_scratch_folder(&self, folder: PathBuf) {
        self.scratch_folder.replace(folder);
    }

    /// A file without a name, so nothing is left behind however the run ends.
    pub fn scratch_file(&self) -> Result<File> {
        tempfile::tempfile_in(&*self.scratch_folder.borrow())
            .map_err(|error| self.scratch_error(&error))
    }

    pub fn scratch_error(&self, cause: &dyn std::fmt::Display) -> Error {
        Error::new(format!(
            "cannot use a scratch file in {}: {cause}",
            self.scratch_folder.borrow().display()
        ))
    }

    /// Whether there is stack to spare for work that could also be done another way.
    pub fn has_ample_stack(&self) -> bool {
        stack_address() > self.stack_floor + (64 << 20)
    }

    #[inline]
    pub fn check_stack(&self) -> Result<()> {
        if stack_address() > self.stack_floor {
            return Ok(());
        }
        Err(Error::new("this nests too deeply; does a table or an expression refer to itself?"))
    }
}
