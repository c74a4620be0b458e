//! FORM's preprocessor: from source files to statements and module ends.

mod environment;
mod item;
mod options;
mod statement;

pub use environment::{Answer, Environment, Query, RunValue};
pub use item::{Instruction, Item, ModuleEnd, ModuleKind};
pub use options::Options;
pub use statement::Statement;

use crate::diagnostic::Diagnostic;

/// One definition of a preprocessor variable, as the `redefine` statement refers to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableHandle(u32);

/// Reads a program one [`Item`] at a time.
pub struct Preprocessor {
    options: Options,
}

impl Preprocessor {
    /// Nothing is read before the first call of [`Self::next`].
    pub fn new(options: Options) -> Self {
        Preprocessor { options }
    }

    /// Reads on to the next item. An error is fatal: only [`Item::Finished`] follows it.
    pub fn next(&mut self, _environment: &mut dyn Environment) -> Result<Item, Diagnostic> {
        let location = rformc_ir::Location {
            file: self.options.program.to_string_lossy().into(),
            line: 1,
            via: None,
        };
        Err(Diagnostic::error(
            "preprocessing is not supported yet",
            location,
        ))
    }

    /// The definition that `name` has now, for a `redefine` statement that is being compiled.
    pub fn variable(&self, _name: &[u8]) -> Option<VariableHandle> {
        None
    }

    /// Carries out a `redefine` statement. Does nothing if the definition is gone.
    pub fn redefine(&mut self, _variable: VariableHandle, _value: &[u8]) {}

    /// In foresight: the variable keeps its text, but the run may have changed it.
    pub fn mark_unknown(&mut self, _variable: VariableHandle) {}

    /// False once foresight has guessed anything; later errors may then be of its own making.
    pub fn is_certain(&self) -> bool {
        true
    }

    /// The text of a line of a file that has been read.
    pub fn source_line(&self, _location: &rformc_ir::Location) -> Option<&[u8]> {
        None
    }

    /// The contents of a file, looked for as `#include` would, for `%f` in `#write`.
    pub fn find_file(
        &mut self,
        _name: &[u8],
        _environment: &mut dyn Environment,
    ) -> Option<Vec<u8>> {
        None
    }
}
