//! The `rformc` command.

mod emit;
mod foresight;

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use emit::Stage;
use foresight::Foreseen;
use rformc_codegen::{Backend, executable};
use rformc_ir::kernel::Code;

use crate::bundle::{Bundle, Source};
use crate::flags::SourceFlags;
use crate::system::is_same_file;

/// The steps that are compiled ahead of time, which take Cranelift a few seconds. An executable
/// compiles the rest if they prove hot.
const STEP_BUDGET: usize = 600_000;

/// Compiles a FORM program to a self-contained executable.
#[derive(Parser)]
#[command(name = "rformc", version)]
struct Arguments {
    /// The program; `.frm` may be left out
    program: PathBuf,
    /// The file to write [default: the program's name without `.frm`]
    #[arg(short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Report errors and write nothing
    #[arg(long, conflicts_with = "emit")]
    check: bool,
    /// Show a stage of the compilation instead of writing an executable
    #[arg(long, value_name = "STAGE")]
    emit: Option<Stage>,
    #[command(
        flatten,
        next_help_heading = "Flags of FORM, which become the executable's defaults"
    )]
    sources: SourceFlags,
}

/// `image` is this executable, of which the output is a copy.
pub fn main(image: &[u8]) -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let mut program = arguments.program.clone();
    if program.extension().is_none_or(|extension| extension != "frm")
        && program.with_added_extension("frm").is_file()
    {
        program.add_extension("frm");
    }
    let text = fs::read(&program).with_context(|| format!("cannot read {}", program.display()))?;
    let Some(foreseen) = foresight::read_ahead(
        arguments.sources.options(&program, text.clone()),
        arguments.emit == Some(Stage::Ir),
    ) else {
        return Ok(ExitCode::FAILURE);
    };
    if arguments.check {
        return Ok(ExitCode::SUCCESS);
    }

    let stem = PathBuf::from(program.file_stem().unwrap_or_default());
    let (bytes, default_output) = match arguments.emit {
        Some(Stage::Obj) => (object(&foreseen)?, Some(stem.with_added_extension("o"))),
        Some(stage) => (emit::text(stage, &foreseen)?.into_bytes(), None),
        None => {
            let bundle = Bundle {
                program: Source::new(&program, &text),
                included: foreseen
                    .files
                    .iter()
                    .map(|(path, text)| Source::new(path, text))
                    .collect(),
                defaults: arguments.sources,
                object: &object(&foreseen)?,
            };
            (executable::with_payload(image, &bundle.to_bytes()?)?, Some(stem))
        }
    };
    match arguments.output.or(default_output) {
        Some(output) => {
            let is_source =
                foreseen.files.keys().chain([&program]).any(|source| is_same_file(source, &output));
            ensure!(
                !is_source,
                "{} is a source of the program; name another output with -o",
                output.display()
            );
            let mode = if arguments.emit.is_some() { 0o666 } else { 0o777 };
            replace_file(&output, &bytes, mode)
                .with_context(|| format!("cannot write {}", output.display()))?;
        }
        None => {
            std::io::stdout().write_all(&bytes).context("cannot write to the standard output")?
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Compiles as many kernels as the budget allows, those with the most uses for their size first.
fn object(foreseen: &Foreseen) -> Result<Vec<u8>> {
    let mut kernels: Vec<_> = foreseen.kernels.iter().collect();
    kernels.sort_by_key(|kernel| kernel.code.steps.len() / kernel.uses.min(8));
    let mut budget = STEP_BUDGET;
    let fits =
        |code: &&Code| budget.checked_sub(code.steps.len()).map(|left| budget = left).is_some();
    Ok(Backend::new()?.object(kernels.into_iter().map(|kernel| &kernel.code).filter(fits))?)
}

/// A failure leaves what was there before.
fn replace_file(path: &Path, bytes: &[u8], mode: u32) -> std::io::Result<()> {
    // A device or pipe must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return fs::write(path, bytes);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .permissions(fs::Permissions::from_mode(mode))
        .tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
