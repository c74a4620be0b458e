//! Runs random programs with the evaluator and with machine code, which must print the same.
//!
//! `scripts/compare-with-form` compares many more with FORM itself.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use rformc_differential::{Comparison, Runner, Verdict, program};

const PROGRAMS: usize = 200;

#[test]
fn machine_code_agrees_with_the_evaluator() -> Result<()> {
    let compiler = Path::new(env!("CARGO_BIN_EXE_rformc"));
    let runner = |native| Runner::rformc(compiler, native, Duration::from_secs(120));
    let comparison = Comparison { reference: runner("never")?, subjects: vec![runner("always")?] };
    let programs: Vec<_> = (1..=PROGRAMS as u64).map(program).collect();
    let mut refusals = Vec::new();
    for verdict in comparison.judge(&programs)? {
        match verdict {
            Verdict::Agreed => {}
            Verdict::Skipped(complaint) => refusals.push(complaint),
            Verdict::Differed(difference) => bail!("{}", comparison.shrink(difference)?),
        }
    }
    // A few programs divide by zero, or the like.
    let is_orderly = |complaint: &String| complaint.contains("error: ");
    ensure!(refusals.len() < PROGRAMS / 20 && refusals.iter().all(is_orderly), "{refusals:#?}");
    Ok(())
}
