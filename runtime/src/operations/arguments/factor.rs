//! `FactArg` as far as it takes no polynomial algebra: coefficients, and factors of every term.

use rformc_ir::term::{Arg, ArgKind, Composite, Parts, Term, TermList};
use rformc_ir::{ArgumentSelection, Declarations, Factoring, Number};

use super::rewrite::{Args, rewrite_arguments, scaled};
use crate::builtins::content::{CommonPower, integer_gcd, narrow};
use crate::machine::Machine;
use crate::operations::Effect;
use crate::{Error, Result};

/// What becomes of an argument's coefficient.
#[derive(Clone, Copy, PartialEq)]
enum Coefficient {
    Dropped,
    SignApart,
    WithSign,
}

const ONE: Arg = Arg::integer(1);
const MINUS_ONE: Arg = Arg::integer(-1);

pub(super) fn apply(
    selection: &ArgumentSelection,
    how: &Factoring,
    term: Term<'_>,
    machine: &mut Machine<'_>,
    out: &mut TermList,
) -> Result<Effect> {
    let Factoring::Selected(option) = how else {
        return rewrite_arguments(selection, term, machine, out, |_, arg, edit, machine| {
            take_out_common_factors(arg, &mut edit.args, machine)
        });
    };
    let treatment = match machine.evaluate_argument(option, &[])?.as_integer() {
        Some(0) => Coefficient::Dropped,
        Some(1..) => Coefficient::SignApart,
        Some(_) => Coefficient::WithSign,
        None => return Err(Error::new("FactArg with a term as its option is not supported yet")),
    };
    rewrite_arguments(selection, term, machine, out, |_, arg, edit, _| {
        Ok(take_out_coefficient(arg, treatment, &mut edit.args))
    })
}

/// The gcd of the numerators over the gcd, not the lcm, of the denominators. It is negative if
/// every term is.
fn common_coefficient(sum: &Composite) -> Number {
    let gcd = |part: fn(&Number) -> Number| {
        sum.terms().fold(Number::ZERO, |gcd, term| integer_gcd(&gcd, &part(&term.coefficient())))
    };
    let size = &gcd(Number::numerator) * &gcd(Number::denominator).inverse().unwrap_or_default();
    if sum.terms().all(Term::is_negative) { -size } else { size }
}

fn push_sign_and_size(value: &Number, args: &mut Args) {
    args.extend(value.is_negative().then_some(MINUS_ONE));
    args.push(Arg::number(&value.abs()));
}

fn take_out_coefficient(arg: Arg, treatment: Coefficient, args: &mut Args) -> bool {
    use Coefficient::{Dropped, SignApart, WithSign};
    match (arg.kind(), treatment) {
        (ArgKind::Integer(0), _) | (ArgKind::Integer(_), WithSign) => return false,
        (ArgKind::Integer(_), Dropped) => args.push(ONE),
        (ArgKind::Integer(value), SignApart) => push_sign_and_size(&value.into(), args),
        (ArgKind::MinusVector(id), Dropped) => args.extend([MINUS_ONE, Arg::vector(id)]),
        (ArgKind::Composite(sum), _) if sum.list().as_number().is_some() => return false,
        (ArgKind::Composite(sum), _) => {
            let coefficient = common_coefficient(sum);
            args.push(scaled(arg, &coefficient.inverse().unwrap_or_default()));
            match treatment {
                Dropped => {}
                SignApart => push_sign_and_size(&coefficient, args),
                WithSign => args.push(Arg::number(&coefficient)),
            }
        }
        (_, Dropped) => return false,
        (_, SignApart | WithSign) => args.extend([arg, ONE]),
    }
    true
}

/// What every term has, apart from coefficients. A non-commuting function counts only in front.
fn common_factors(sum: &Composite, declarations: &Declarations) -> Parts {
    let mut terms = sum.terms();
    let first = terms.next().unwrap_or(Term::ONE);
    let mut common = Parts::of(first);
    let mut shared_front = usize::MAX;
    for term in terms {
        narrow(&mut common, term, CommonPower::Smallest);
        let shared = first.calls().zip(term.calls()).take_while(|(a, b)| a == b).count();
        shared_front = shared_front.min(shared);
    }
    let mut position = 0;
    common.calls.retain(|call| {
        position += 1;
        position <= shared_front || declarations.function(call.id).commutes
    });
    common
}

/// Appends `term` over `common`, whose factors it has, as a raw term.
fn push_quotient(term: Term<'_>, common: &Parts, out: &mut TermList) {
    let mut quotient = Parts::of(term);
    for call in &common.calls {
        if let Some(position) = quotient.calls.iter().position(|own| own == call) {
            quotient.calls.remove(position);
        }
    }
    for &scalar in &common.scalars {
        if let Some(position) = quotient.scalars.iter().position(|&own| own == scalar) {
            quotient.scalars.remove(position);
        } else {
            quotient.scalars.push(scalar.with_power(-scalar.power()));
        }
    }
    quotient.coefficient *= &common.coefficient.inverse().unwrap_or_default();
    quotient.write(out);
}

/// Appends each function and each single power in `common` as an argument.
fn push_each_factor(common: &Parts, args: &mut Args) -> Result<()> {
    let mut factor = TermList::new();
    for call in &common.calls {
        factor.clear();
        let mut writer = factor.start_term();
        writer.call(call.id, &call.args);
        writer.finish(&Number::ONE);
        args.push(Arg::from_sorted(&factor));
    }
    for &scalar in &common.scalars {
        let (unit, count) = if scalar.has_slots() {
            (scalar, 1)
        } else {
            (scalar.with_power(scalar.power().signum()), scalar.power().unsigned_abs() as usize)
        };
        factor.clear();
        let mut writer = factor.start_term();
        writer.scalar(unit);
        writer.finish(&Number::ONE);
        crate::builtins::check_expansion(args.len() + count, "FactArg")?;
        args.extend(std::iter::repeat_n(Arg::from_sorted(&factor), count));
    }
    Ok(())
}

/// The way of `On OldFactArg`.
fn take_out_common_factors(arg: Arg, args: &mut Args, machine: &mut Machine<'_>) -> Result<bool> {
    let sum = match arg.kind() {
        ArgKind::MinusVector(id) => {
            args.extend([Arg::vector(id), MINUS_ONE, ONE]);
            return Ok(true);
        }
        ArgKind::Composite(sum) if sum.list().as_number().is_none() => sum,
        _ => return Ok(false),
    };
    let coefficient = common_coefficient(sum);
    let common = Parts { coefficient, ..common_factors(sum, machine.declarations) };
    let start = args.len();
    push_each_factor(&common, args)?;
    if sum.term_count() == 1 {
        if args.len() > start + 1 || !common.coefficient.is_one() {
            push_sign_and_size(&common.coefficient, args);
        }
        return Ok(true);
    }

    let mut rest = TermList::new();
    sum.terms().for_each(|term| push_quotient(term, &common, &mut rest));
    let rest = machine.argument(&rest)?;
    if common.coefficient.abs().is_one() {
        args.extend(common.coefficient.is_negative().then_some(MINUS_ONE));
        args.push(rest);
    } else {
        args.push(rest);
        push_sign_and_size(&common.coefficient, args);
    }
    Ok(true)
}
