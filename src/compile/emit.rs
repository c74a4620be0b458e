//! The stages of a compilation as text.

use std::fmt::Write;

use anyhow::Result;
use clap::ValueEnum;
use rformc_codegen::{Backend, symbol_name};

use super::foresight::Foreseen;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// The modules in the typed IR
    Ir,
    /// The kernels in Cranelift's IR
    Clif,
    /// The kernels as assembly
    Asm,
    /// The kernels as a relocatable object
    Obj,
}

pub fn text(stage: Stage, foreseen: &Foreseen<'_>) -> Result<String> {
    if stage == Stage::Ir {
        return Ok(foreseen.ir.clone());
    }
    let (mut backend, mut text) = (Backend::new()?, String::new());
    for kernel in &foreseen.kernels {
        write!(text, "; {}: {}", symbol_name(kernel.code.fingerprint()), kernel.origin)?;
        match kernel.uses - 1 {
            0 => writeln!(text)?,
            others => writeln!(text, ", and {others} more of the same shape")?,
        }
        let body = if stage == Stage::Clif {
            backend.clif(&kernel.code)
        } else {
            backend.assembly(&kernel.code)?
        };
        writeln!(text, "{body}")?;
    }
    Ok(text)
}
