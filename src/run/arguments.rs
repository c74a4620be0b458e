//! The command line and environment of a compiled executable.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Parser;
use rformc_runtime::NativePolicy;

use crate::flags::SourceFlags;

/// A FORM program, compiled by rformc.
#[derive(Parser)]
#[command(version)]
pub struct Arguments {
    /// The program; `.frm` may be left out
    pub program: Option<PathBuf>,
    /// Print no header, input listing or closing line
    #[arg(short)]
    pub quiet: bool,
    /// Copy the output to a log file named after the program
    #[arg(short, short_alias = 'L')]
    log: bool,
    /// Write to the log file only, apart from printed expressions
    #[arg(short = 'f', short_alias = 'F')]
    pub log_only: bool,
    /// The name of the log file
    #[arg(short = 'C', value_name = "FILE")]
    log_file: Option<PathBuf>,
    /// The folder for scratch files [default: FORMTMP, or the current folder]
    #[arg(short = 't', value_name = "DIR")]
    scratch: Vec<PathBuf>,
    /// Worker threads; accepted, but the run is serial
    #[arg(short, short_alias = 'm', value_name = "N")]
    workers: Option<u32>,
    /// Give wall-clock time in the statistics
    #[arg(short = 'W')]
    pub wall_clock: bool,
    /// Report the most room that FORM would have needed for the expressions
    #[arg(short = 'T')]
    pub total_size: bool,
    /// The memory budget, such as 512M or 8G [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<usize>,
    /// Report time and terms by source line on the standard error stream
    #[arg(long)]
    pub profile: bool,
    #[command(flatten)]
    pub sources: SourceFlags,
}

impl Arguments {
    pub fn from_environment() -> Self {
        // FORM has flags of two letters, and some that only concern its own scratch files.
        let respelt = std::env::args_os().filter_map(|argument| match argument.to_str() {
            Some("-si") => Some(OsString::from("-q")),
            Some("-ll") => Some("-l".into()),
            Some("-ts") => Some("-t".into()),
            Some("-M" | "-Z") => None,
            _ => Some(argument),
        });
        Self::parse_from(respelt)
    }

    pub fn log_path(&self, program: &Path) -> Option<PathBuf> {
        let named_after_program =
            || Path::new(program.file_name().unwrap_or_default()).with_extension("log");
        (self.log || self.log_only)
            .then(|| self.log_file.clone().unwrap_or_else(named_after_program))
    }

    pub fn scratch_folder(&self) -> Option<PathBuf> {
        let from_environment =
            || ["FORMTMPSORT", "FORMTMP"].into_iter().find_map(std::env::var_os).map(PathBuf::from);
        self.scratch.last().cloned().or_else(from_environment)
    }
}

pub fn native_policy() -> Result<NativePolicy> {
    Ok(match std::env::var_os("RFORMC_NATIVE").unwrap_or_default().to_string_lossy().as_ref() {
        "" | "auto" => NativePolicy::Auto,
        "always" => NativePolicy::Always,
        "never" => NativePolicy::Never,
        other => bail!("RFORMC_NATIVE is `{other}`, but must be auto, always or never"),
    })
}

fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit.trim_end_matches(['B', 'I']));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as usize)
        }
        _ => Err("expected a size such as 512M or 8G".into()),
    }
}
