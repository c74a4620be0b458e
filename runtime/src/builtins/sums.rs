//! `sum_` and `sump_`.

use rformc_ir::Number;
use rformc_ir::term::{Arg, TermList};

use super::{Outcome, check_expansion};
use crate::Result;
use crate::machine::Machine;

struct Summation {
    counter: Arg,
    first: i64,
    step: i64,
    count: i64,
    summand: Arg,
}

impl Summation {
    fn read(args: &[Arg]) -> Option<Self> {
        let (counter, first, last, step, summand) = match *args {
            [counter, first, last, summand] => (counter, first, last, Arg::integer(1), summand),
            [counter, first, last, step, summand] => (counter, first, last, step, summand),
            _ => return None,
        };
        if counter.as_symbol().is_none() && counter.as_index().is_none() {
            return None;
        }
        let bound = |arg: Arg| arg.as_integer().map(i64::from);
        let (first, last, step) = (bound(first)?, bound(last)?, bound(step)?);
        let is_empty = step == 0 || (last - first) * step.signum() < 0;
        let count = if is_empty { 0 } else { (last - first) / step + 1 };
        Some(Self { counter, first, step, count, summand })
    }

    /// Appends the summand for the counter's value after so many steps.
    fn append(&self, steps: i64, machine: &mut Machine<'_>, out: &mut TermList) -> Result<()> {
        let pair = [(self.counter, Arg::integer((self.first + steps * self.step) as i32))];
        self.summand
            .with_terms(|mut terms| terms.try_for_each(|term| machine.replace(term, &pair, out)))
    }
}

pub(super) fn sum(args: &[Arg], machine: &mut Machine<'_>) -> Result<Outcome> {
    let Some(summation) = Summation::read(args) else { return Ok(Outcome::Stays) };
    let mut terms = TermList::new();
    for steps in 0..summation.count {
        summation.append(steps, machine, &mut terms)?;
        check_expansion(terms.words().len(), "sum_")?;
    }
    Ok(Outcome::Terms(terms))
}

/// The first contribution is one, and each later one is the summand times the one before.
pub(super) fn sum_of_products(args: &[Arg], machine: &mut Machine<'_>) -> Result<Outcome> {
    let Some(summation) = Summation::read(args) else { return Ok(Outcome::Stays) };
    let mut terms = TermList::new();
    let mut product = TermList::number(&Number::ONE);
    let mut factor = TermList::new();
    for steps in 0..summation.count {
        if steps > 0 {
            factor.clear();
            summation.append(steps, machine, &mut factor)?;
            product = machine.product(&factor, &product)?;
        }
        terms.append(product.iter());
        check_expansion(terms.words().len(), "sump_")?;
    }
    Ok(Outcome::Terms(terms))
}
