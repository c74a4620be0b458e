//! What a compiled executable does: read its program, and run it module by module.

mod arguments;
mod host;
mod jit;
mod profile;

use std::fs::File;
use std::process::ExitCode;

use anyhow::{Context, Result};
use arguments::Arguments;
use host::RunHost;
use rformc_frontend::{Options, Outcome};
use rformc_ir::Settings;
use rformc_runtime::{Output, Runtime};

use crate::bundle::{Bundle, Source};
use crate::system;

pub fn main(bundle: Bundle<'_>) -> Result<ExitCode> {
    run(&Arguments::from_environment(), bundle)
}

/// Runs the program that the command line names, with nothing built in.
pub fn from_source() -> Result<ExitCode> {
    let arguments = Arguments::from_environment();
    let mut path = arguments.program.clone().context("no program is named")?;
    if path.extension().is_none_or(|extension| extension != "frm") {
        path.add_extension("frm");
    }
    let text = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let program = Source::new(&path, &text);
    run(&arguments, Bundle { program, included: vec![], defaults: <_>::default(), object: &[] })
}

fn run(arguments: &Arguments, bundle: Bundle<'_>) -> Result<ExitCode> {
    let program = bundle.program.path();
    let log = arguments.log_path(program).map(|path| {
        File::create(&path).with_context(|| format!("cannot write {}", path.display()))
    });
    let output = Output::new(Box::new(std::io::stdout()), log.transpose()?, arguments.log_only);
    let runtime_options = rformc_runtime::Options {
        memory: arguments.memory.unwrap_or_else(|| system::available_memory() / 2),
        scratch_folder: arguments.scratch_folder().unwrap_or_else(|| ".".into()),
        stack: crate::STACK_BYTES / 4 * 3,
        native: arguments::native_policy()?,
        profile: arguments.profile,
    };
    let mut runtime =
        Runtime::new(runtime_options, output, Box::new(jit::Jit::new(bundle.object)?));
    if !arguments.quiet {
        let name = concat!("rformc ", env!("CARGO_PKG_VERSION"));
        runtime.output().line(format!("{name:49}Run: {}", system::date()).as_bytes())?;
    }

    let options = arguments
        .sources
        .clone()
        .over(bundle.defaults)
        .options(program, bundle.program.text.to_vec());
    let mut settings = Settings::default();
    settings.statistics.total_size = arguments.total_size;
    settings.statistics.wall_clock = arguments.wall_clock;
    let mut host = RunHost::new(&mut runtime, &bundle.included, arguments);
    let outcome = rformc_frontend::run(
        Options { listing: !arguments.quiet, ..options },
        &mut settings,
        &mut host,
    );
    host.finish()?;

    settings.statistics.last_line &= !arguments.quiet;
    runtime.finish(settings).context("cannot write the output")?;
    if let Some(profile) = runtime.take_profile() {
        eprint!("{}", profile::report(&profile));
    }
    // Freeing a large result term by term would only delay the exit.
    std::mem::forget(runtime);
    Ok(ExitCode::from(match outcome {
        Outcome::Success => 0,
        Outcome::Failed { errors } => errors.clamp(1, 100) as u8,
        Outcome::Terminated(code) => code.unwrap_or(1) as u8,
    }))
}
