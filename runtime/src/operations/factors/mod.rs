//! A family of statements.

use rformc_ir::FactorOperation;
use rformc_ir::term::{Term, TermList};

use super::Effect;
use crate::machine::Machine;
use crate::{Error, Result};

pub fn apply(
    _: &FactorOperation,
    _: Term<'_>,
    _: &mut Machine<'_>,
    _: &mut TermList,
) -> Result<Effect> {
    Err(Error::new("this statement is not supported yet"))
}

pub fn required_contents(_: &FactorOperation) -> u64 {
    0
}
