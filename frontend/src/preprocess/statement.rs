//! A finished statement, and the way back from its text to the source.

use std::ops::Range;

use rformc_ir::Location;

use crate::diagnostic::{Diagnostic, Excerpt};

/// A statement as the parser gets it.
#[derive(Clone, Debug)]
pub struct Statement {
    /// Without the `;`, with blanks removed or turned into commas, and with `...` expanded:
    /// `Local F = a1+...+a3;` is `Local,F=a1+a2+a3`. Text in double quotes keeps its blanks.
    pub text: Vec<u8>,
    /// The line on which it starts.
    pub location: Location,
}

impl Statement {
    /// A statement that is its own source line.
    pub fn new(text: Vec<u8>, location: Location) -> Self {
        Statement { text, location }
    }

    /// An error that underlines the source of `self.text[range]`.
    pub fn error(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message, self.location.clone())
            .with_excerpt(Excerpt::new(&self.text, range))
    }
}
