//! The typed intermediate representation: what a program declares and does, free of any syntax,
//! and the layout of the terms that it acts on.

pub mod analysis;
mod builtin;
mod declarations;
mod dictionary;
mod display;
mod expr;
pub mod flow;
mod formula;
mod ids;
pub mod kernel;
mod location;
mod module;
mod number;
mod operation;
mod pattern;
mod settings;
mod statement;
pub mod term;
pub mod visibility;

pub use declarations::*;
pub use dictionary::{Dictionary, Translation};
pub use expr::*;
pub use formula::Formula;
pub use ids::*;
pub use location::{Inclusion, Location};
pub use module::*;
pub use number::Number;
pub use operation::*;
pub use pattern::*;
pub use settings::*;
pub use statement::*;

/// Text as it stands in a source file, in whatever encoding that has.
pub type Text = Vec<u8>;
