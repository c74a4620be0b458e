//! Why a run cannot go on.

use std::{fmt, io};

use rformc_ir::Location;

pub type Result<T> = std::result::Result<T, Error>;

/// A fault in the program or its surroundings. A panic, in contrast, is always our bug.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    message: String,
    location: Option<Location>,
    is_fatal: bool,
}

impl Error {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), location: None, is_fatal: false }))
    }

    /// A fault of the surroundings, which doing the work in another way would not avoid.
    pub(crate) fn fatal(message: impl Into<String>) -> Self {
        let mut error = Self::new(message);
        error.0.is_fatal = true;
        error
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.0.is_fatal
    }

    pub(crate) fn division_by_zero() -> Self {
        Self::new("division by zero")
    }

    /// Gives it a location unless it has a more precise one.
    pub fn at(mut self, location: Option<&Location>) -> Self {
        if self.0.location.is_none() {
            self.0.location = location.cloned();
        }
        self
    }

    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}
