//! What a module does with factorised expressions, and the conversions to and from them.

use std::rc::Rc;

use rformc_ir::term::{Scalar, TermList};
use rformc_ir::{Conversion, ExpressionId, Input, Number, SymbolId, Task};

use super::{Pass, TaskOutcome};
use crate::Result;
use crate::algebra::expressions::{bracketing, factorized};
use crate::expand::{Batch, Item};
use crate::machine::Machine;
use crate::output::{self, SortReport};
use crate::storage::{Arrangement, Expression};

impl<'a> Pass<'_, 'a> {
    pub(super) fn run_and_convert(
        &self,
        task: &'a Task,
        machine: &mut Machine<'a>,
    ) -> Result<TaskOutcome> {
        let id = task.expression;
        let factor_count = match task.input {
            Input::Current => machine.expression(id)?.arrangement.factor_count,
            _ => task.defined_factors,
        };
        let outcome = match factor_count {
            None => self.run(task, machine)?,
            Some(count) => {
                Pass { arrangement: &self.in_factors(count), ..*self }.run(task, machine)?
            }
        };
        let Some(conversion) = task.conversion.filter(|_| !machine.context.exit_requested) else {
            return Ok(outcome);
        };
        if conversion == Conversion::Unfactorize && factor_count.is_none() {
            return Ok(outcome);
        }
        let factors = machine.context.results[&id].factors(machine.declarations)?;
        let result = match conversion {
            Conversion::Factorize { keeps_zero } => {
                let factors = factorized(&factors, keeps_zero, machine)?;
                self.multiply_groups(id, &factors, 1, "factorize", machine)?
            }
            Conversion::Unfactorize => self.multiply_out(id, factors, machine)?,
        };
        let is_zero = result.term_count() == 0;
        machine.context.results.insert(id, result);
        Ok(TaskOutcome { is_zero, ..outcome })
    }

    fn in_factors(&self, count: u32) -> Arrangement {
        let (bracketing, factor_count) = (Some(bracketing()), Some(count));
        Arrangement { bracketing, factor_count, ..self.arrangement.clone() }
    }

    /// Neighbours are multiplied in rounds, which keeps the operands of like size.
    fn multiply_out(
        &self,
        id: ExpressionId,
        mut factors: Vec<TermList>,
        machine: &mut Machine<'a>,
    ) -> Result<Rc<Expression>> {
        if factors.iter().any(TermList::is_empty) {
            factors = vec![TermList::new()];
        }
        loop {
            let result = self.multiply_groups(id, &factors, 2, "unfactorize", machine)?;
            if result.arrangement.factor_count.is_none() {
                return Ok(result);
            }
            factors = result.factors(machine.declarations)?;
        }
    }

    /// Makes a factor of each `size` neighbours. A single product of two is a plain expression.
    fn multiply_groups(
        &self,
        id: ExpressionId,
        factors: &[TermList],
        size: usize,
        label: &str,
        machine: &mut Machine<'a>,
    ) -> Result<Rc<Expression>> {
        let count = factors.len().div_ceil(size);
        let (is_plain, in_factors) = (size > 1 && count == 1, self.in_factors(count as u32));
        let arrangement = if is_plain { self.arrangement } else { &in_factors };
        let (result, generated_terms) =
            Pass { arrangement, ..*self }.sort(machine, |machine, sorter| {
                let (mut terms, mut number) = (TermList::new(), TermList::new());
                let mut batch = Batch::draining(&mut terms, sorter);
                for (position, group) in factors.chunks(size).enumerate() {
                    number.clear();
                    push_number(if is_plain { 0 } else { position + 1 }, &mut number);
                    let items: Vec<_> = [&number].into_iter().chain(group).map(Item::sum).collect();
                    machine.expand(&items, &mut batch)?;
                }
                batch.drain(machine)
            })?;
        let label = label.as_bytes();
        let input_terms =
            if size == 1 { generated_terms } else { factors.iter().flatten().count() as u64 };
        let report = SortReport { id, label, input_terms, generated_terms, result: &result };
        output::statistics(machine, &report)?;
        Ok(result)
    }
}

/// Appends `factor_^number`.
fn push_number(number: usize, out: &mut TermList) {
    let mut writer = out.start_term();
    if number > 0 {
        writer.scalar(Scalar::symbol(SymbolId::FACTOR, number as i32));
    }
    writer.finish(&Number::ONE);
}
