//! FORM's preprocessor and syntax, lowered to the IR.
//!
//! [`run`] reads a program and hands each module to a [`Host`] as soon as it is complete, because
//! the text that follows may depend on the results.

pub mod diagnostic;
mod host;
pub mod preprocess;
pub mod source;

pub use diagnostic::{Diagnostic, Excerpt, Severity};
pub use host::{Bracket, Holder, Host, Measure, ModuleReport, Outcome, TaskReport};
pub use preprocess::{Answer, Options};
use rformc_ir::{Location, Settings};

/// Compiles the program that `options` names, and has `host` run it module by module.
///
/// `settings` are those at the start, as the command line chose them. They are left as the program
/// last set them, for the closing line of the statistics.
///
/// Call it on a thread with a stack of 1 GB, which the deepest nesting that it accepts needs.
pub fn run(options: Options, _settings: &mut Settings, host: &mut dyn Host) -> Outcome {
    let file = options.program.to_string_lossy().into();
    let location = Location { file, line: 1, via: None };
    host.report(Diagnostic::error("compiling statements is not supported yet", location));
    Outcome::Failed { errors: 1 }
}
