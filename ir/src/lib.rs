//! The typed intermediate representation.

mod location;

pub use location::{Inclusion, Location};
