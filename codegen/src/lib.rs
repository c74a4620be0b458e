//! Machine code for kernels, and the executables that carry it.
//!
//! Kernels reach the runtime through a table in their frame, so their objects have no relocations
//! and need no linker: loading one is copying its text.

mod compile;
pub mod executable;
mod load;
pub mod numeric;
mod translate;

use std::fmt;

pub use compile::{Backend, MachineCode, symbol_name};
pub use load::Loader;

/// A failure of Cranelift, or a file that is not what it should be. Never a fault in the program.
#[derive(Debug)]
pub struct Error(String);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    fn of(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
