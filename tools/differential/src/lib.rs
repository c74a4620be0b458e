//! Differential testing: random FORM programs, a way to run many at once, and a shrinker.
//!
//! A program is text that follows [`DECLARATIONS`] and leaves nothing behind for the next one, so
//! that hundreds can share one start-up.

mod compare;
mod generate;
mod runner;
mod shrink;

pub use compare::{Comparison, Difference, Verdict};
pub use generate::{DECLARATIONS, program};
pub use runner::{Outcome, Runner};
