//! The frontend crate.

pub mod diagnostic;
pub mod preprocess;
pub mod source;
