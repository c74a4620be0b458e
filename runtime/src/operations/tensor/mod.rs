//! A family of statements.

use rformc_ir::TensorOperation;
use rformc_ir::term::{Term, TermList};

use super::Effect;
use crate::machine::Machine;
use crate::{Error, Result};

pub fn apply(
    _: &TensorOperation,
    _: Term<'_>,
    _: &mut Machine<'_>,
    _: &mut TermList,
) -> Result<Effect> {
    Err(Error::new("this statement is not supported yet"))
}

pub fn required_contents(_: &TensorOperation) -> u64 {
    0
}

pub fn has_loop(_: &rformc_ir::LoopSearch, _: Term<'_>, _: &mut Machine<'_>) -> Result<bool> {
    Err(Error::new("findloop is not supported yet"))
}
