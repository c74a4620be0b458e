//! The long comparison with FORM, which `scripts/compare-with-form` starts.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::Parser;
use rformc_differential::{Comparison, DECLARATIONS, Runner, Verdict, program};

const PROGRAMS_PER_BATCH: u64 = 200;

/// Compares rformc with FORM on random programs, and shrinks those on which they differ.
#[derive(Parser)]
struct Arguments {
    /// How many programs
    #[arg(default_value_t = 20_000)]
    count: u64,
    /// The seed of the first program; each further one has the next
    #[arg(default_value_t = 1)]
    seed: u64,
    /// The FORM binary
    #[arg(long, value_name = "FILE")]
    form: PathBuf,
    /// The compiler
    #[arg(long, value_name = "FILE")]
    rformc: PathBuf,
    /// The values of RFORMC_NATIVE to run with
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "never,always")]
    native: Vec<String>,
    /// Stop after this many differences
    #[arg(long, value_name = "N", default_value_t = 20)]
    most: u64,
    /// The seconds without output after which FORM counts as hung; rformc has five times as many
    #[arg(long, value_name = "SECONDS", default_value_t = 3)]
    patience: u64,
    /// Show the programs that differ as they were generated
    #[arg(long)]
    no_shrink: bool,
    /// Show the programs on which FORM fails
    #[arg(long)]
    show_skipped: bool,
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let patience = Duration::from_secs(arguments.patience);
    let subject = |native: &String| Runner::rformc(&arguments.rformc, native, 5 * patience);
    let comparison = Comparison {
        reference: Runner::form(&arguments.form, patience)?,
        subjects: arguments.native.iter().map(subject).collect::<Result<_>>()?,
    };

    let (mut agreed, mut differed, mut skipped) = (0, 0, 0);
    let end = arguments.seed.saturating_add(arguments.count);
    'batches: for first in (arguments.seed..end).step_by(PROGRAMS_PER_BATCH as usize) {
        let seeds = first..end.min(first.saturating_add(PROGRAMS_PER_BATCH));
        let programs: Vec<_> = seeds.clone().map(program).collect();
        for ((seed, text), verdict) in seeds.zip(&programs).zip(comparison.judge(&programs)?) {
            match verdict {
                Verdict::Agreed => agreed += 1,
                Verdict::Skipped(complaint) => {
                    skipped += 1;
                    if arguments.show_skipped {
                        let first_lines: Vec<_> = complaint.lines().take(3).collect();
                        println!("* Seed {seed} is skipped: {}\n{text}", first_lines.join(" "));
                    }
                }
                Verdict::Differed(difference) => {
                    if differed == 0 {
                        println!("* Each program follows these declarations:\n{DECLARATIONS}");
                    }
                    let shown = match arguments.no_shrink {
                        true => difference,
                        false => comparison.shrink(difference)?,
                    };
                    println!("* Seed {seed} differs:\n{shown}");
                    differed += 1;
                    if differed == arguments.most {
                        break 'batches;
                    }
                }
            }
        }
    }
    println!("{agreed} programs agreed, {differed} differed, and FORM failed on {skipped}");
    Ok(if differed == 0 && agreed > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
