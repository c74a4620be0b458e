//! A family of statements.

use rformc_ir::ArgumentOperation;
use rformc_ir::term::{Term, TermList};

use super::Effect;
use crate::machine::Machine;
use crate::{Error, Result};

pub fn apply(
    _: &ArgumentOperation,
    _: Term<'_>,
    _: &mut Machine<'_>,
    _: &mut TermList,
) -> Result<Effect> {
    Err(Error::new("this statement is not supported yet"))
}

pub fn required_contents(_: &ArgumentOperation) -> u64 {
    0
}

pub fn selects(
    _: &rformc_ir::ArgumentSelection,
    _: rformc_ir::FunctionId,
    _: usize,
    _: &Machine<'_>,
) -> Result<bool> {
    Err(Error::new("this statement is not supported yet"))
}
