//! `sum_` and `sump_`.
//!
//! Where the bounds are known as the call is built, the counter gets its value before the summand
//! is worked out: `theta_(j,2)` would otherwise be decided for the symbol `j`.

use rformc_ir::term::{Arg, TermList};
use rformc_ir::{Expr, FunctionId, Number, Object, WildcardId};

use super::{Outcome, check_expansion};
use crate::Result;
use crate::expand::Env;
use crate::machine::Machine;
use crate::normal::Replacement;

struct Summation {
    function: FunctionId,
    counter: Arg,
    first: i64,
    step: i64,
    count: i64,
}

impl Summation {
    /// From all arguments but the summand.
    fn read(function: FunctionId, args: &[Arg]) -> Option<Self> {
        let (counter, first, last, step) = match *args {
            [counter, first, last] => (counter, first, last, Arg::integer(1)),
            [counter, first, last, step] => (counter, first, last, step),
            _ => return None,
        };
        if counter.as_symbol().is_none() && counter.as_index().is_none() {
            return None;
        }
        let bound = |arg: Arg| arg.as_integer().map(i64::from);
        let (first, last, step) = (bound(first)?, bound(last)?, bound(step)?);
        let is_empty = step == 0 || (last - first) * step.signum() < 0;
        let count = if is_empty { 0 } else { (last - first) / step + 1 };
        Some(Self { function, counter, first, step, count })
    }

    /// The raw terms of the sum. The counter may still occur in those that `summand` gives for a
    /// value. In `sump_` the first contribution is one, and each later one is the summand times
    /// the one before.
    fn run(
        &self,
        machine: &mut Machine<'_>,
        mut summand: impl FnMut(Arg, &mut Machine<'_>) -> Result<TermList>,
    ) -> Result<TermList> {
        let multiplies = self.function == FunctionId::SUMP;
        let mut terms = TermList::new();
        let mut contribution = TermList::number(&Number::ONE);
        for steps in 0..self.count {
            if steps > 0 || !multiplies {
                let value = Arg::integer((self.first + steps * self.step) as i32);
                let mut replacement = Replacement::new(&[(self.counter, value)]);
                let mut replaced = TermList::new();
                for term in &summand(value, machine)? {
                    if replacement.affects(term) {
                        machine.replace_raw(term, &mut replacement, &mut replaced)?;
                    } else {
                        replaced.push(term);
                    }
                }
                contribution =
                    if multiplies { machine.product(&replaced, &contribution)? } else { replaced };
            }
            terms.append(contribution.iter());
            check_expansion(terms.words().len(), "a sum")?;
        }
        Ok(terms)
    }
}

/// A sum whose summand has been worked out already.
pub(super) fn sum(
    function: FunctionId,
    args: &[Arg],
    machine: &mut Machine<'_>,
) -> Result<Outcome> {
    let Some((summand, others)) = args.split_last() else { return Ok(Outcome::Stays) };
    let Some(summation) = Summation::read(function, others) else { return Ok(Outcome::Stays) };
    Ok(Outcome::Terms(summation.run(machine, |_, _| Ok(summand.to_terms()))?))
}

/// The raw terms of a call as it was written, if it is a sum with known bounds.
pub(crate) fn written_sum(
    function: FunctionId,
    args: &[Expr],
    env: Env<'_>,
    machine: &mut Machine<'_>,
) -> Result<Option<TermList>> {
    let (FunctionId::SUM | FunctionId::SUMP, [Expr::Object(counter), bounds @ .., summand]) =
        (function, args)
    else {
        return Ok(None);
    };
    let mut known = vec![Arg::from(*counter)];
    for bound in bounds {
        match bound {
            Expr::Wildcard(id) => known.extend_from_slice(env.arguments(*id)),
            Expr::Dollar(id) => known.extend(machine.dollar_arguments(*id)?),
            _ => known.push(machine.argument_in(bound, env)?),
        }
    }
    let Some(summation) = Summation::read(function, &known) else { return Ok(None) };

    let mut summand = summand.clone();
    let slot = env.values.len();
    make_wildcard(&mut summand, *counter, WildcardId(slot as u32));
    let mut values = [env.values, &[Arg::NONE]].concat();
    let terms = summation.run(machine, |value, machine| {
        values[slot] = value;
        machine.raw_terms(&summand, Env { values: &values, ..env })
    })?;
    Ok(Some(terms))
}

fn make_wildcard(expr: &mut Expr, counter: Object, wildcard: WildcardId) {
    let visit = |inner: &mut Expr| make_wildcard(inner, counter, wildcard);
    match expr {
        Expr::Object(object) if *object == counter => *expr = Expr::Wildcard(wildcard),
        Expr::Sum(members) | Expr::Product(members) | Expr::Call(_, members) => {
            members.iter_mut().for_each(visit);
        }
        Expr::Power(left, right) | Expr::Pair(left, right) => {
            visit(left);
            visit(right);
        }
        Expr::Inverse(inner) | Expr::SetElement(_, inner) => visit(inner),
        Expr::Apply(head, args) => {
            visit(head);
            args.iter_mut().for_each(visit);
        }
        Expr::Expression(used) => {
            let renamed = used.renaming.iter_mut().map(|(_, value)| value);
            used.bracket.iter_mut().chain(renamed).for_each(visit);
        }
        Expr::Number(_)
        | Expr::Object(_)
        | Expr::Wildcard(_)
        | Expr::Dollar(_)
        | Expr::Count(_)
        | Expr::Terms(_) => {}
    }
}
