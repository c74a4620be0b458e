//! The built-in functions that are replaced by a value once their arguments allow it.

mod comparisons;
pub(crate) mod content;
mod distribute;
mod inspection;
mod lookup;
mod modular;
mod numbers;
mod partitions;
mod permutations;
mod selections;
pub(crate) mod sequences;
mod sums;

use std::sync::Arc;

use rformc_ir::term::{Arg, Call, TermList};
use rformc_ir::{FunctionId, Number};

pub(crate) use self::comparisons::compare_as_sums;
pub(crate) use self::modular::residue_of;
pub(crate) use self::sums::written_sum;
use crate::algebra::{division, gcd};
use crate::machine::Machine;
use crate::state::Value;
use crate::storage::Expression;
use crate::{Error, Result};

pub(crate) enum Outcome {
    Stays,
    Number(Number),
    /// Raw terms that take the function's place, in FORM's order of generation.
    Terms(TermList),
}

impl From<Option<Number>> for Outcome {
    fn from(value: Option<Number>) -> Self {
        value.map_or(Self::Stays, Self::Number)
    }
}

/// What a function such as `termsin_` looks at without expanding it.
pub(crate) enum Subject {
    Expression(Arc<Expression>),
    Dollar(Arc<Value>),
}

/// Works out a call whose arguments are in normal form.
pub(crate) fn evaluate(call: Call<'_>, machine: &mut Machine<'_>) -> Result<Outcome> {
    use FunctionId as F;
    let args = call.args;
    Ok(match call.id {
        F::ABS => numbers::absolute_value(args).into(),
        F::BERNOULLI => sequences::bernoulli(args)?.into(),
        F::BINOM => sequences::binom(args)?.into(),
        F::DD => distribute::pairings(args)?,
        F::DELTA => comparisons::are_equal(args).map(truth).into(),
        F::DELTAP => comparisons::are_equal(args).map(|equal| truth(!equal)).into(),
        F::DISTRIB => distribute::distrib(args, machine)?,
        F::DIV => division::quotient(args, machine)?,
        F::EXTEUCLIDEAN => modular::extended_euclid(args),
        F::EXTRASYMBOL => lookup::extra_symbol(args, machine),
        F::FAC => sequences::fac(args)?.into(),
        F::GCD => gcd::gcd(args, machine)?,
        F::INTEGER => numbers::round(args).into(),
        F::INVERSE => division::inverse(args, machine)?,
        F::INVFAC => sequences::fac(args)?.and_then(|value| value.inverse()).into(),
        F::MAKERATIONAL => modular::make_rational(args).into(),
        F::MAX => numbers::extreme(args, Ord::max).into(),
        F::MAXPOWEROF => lookup::maximum_power(args, machine).into(),
        F::MIN => numbers::extreme(args, Ord::min).into(),
        F::MOD => modular::residue(args, false)?.into(),
        F::MOD2 => modular::residue(args, true)?.into(),
        F::MOEBIUS => sequences::moebius(args).into(),
        F::MUL => division::product(args, machine)?,
        F::NARGS => Outcome::Number((args.len() as i64).into()),
        F::NTERMS => numbers::term_count(args).into(),
        F::PARTITIONS => partitions::partitions(args, machine)?,
        F::PERM => permutations::all(args, machine)?,
        F::PRIME => sequences::prime(args)?.into(),
        F::PUTFIRST => permutations::put_first(args, machine)?,
        F::RANDOM => machine.require_order().map(|()| numbers::random(args, machine))?.into(),
        F::RANPERM => permutations::random(args, machine)?,
        F::REM => division::remainder(args, machine)?,
        F::ROOT => numbers::root(args)?.into(),
        F::SIG => numbers::sign(args).into(),
        F::SIGN => numbers::power_of_minus_one(args).into(),
        F::SUM | F::SUMP => sums::sum(call.id, args, machine)?,
        F::TABLE => lookup::table(args, machine)?,
        F::THETA => comparisons::ascend(args, false, machine.declarations).map(truth).into(),
        F::THETAP => comparisons::ascend(args, true, machine.declarations).map(truth).into(),
        F::DUMMY | F::DUMMYTEN | F::MATCH | F::PATTERN => Outcome::Number(Number::ONE),
        // These have nothing to inspect if they get here.
        F::CONTENT | F::FIRSTBRACKET | F::FIRSTTERM => Outcome::Number(Number::ONE),
        // FORM 5.0.2 leaves `minpowerof_` alone too, whatever its manual says.
        _ => Outcome::Stays,
    })
}

type Inspector = fn(&Subject, &mut Machine<'_>) -> Result<Outcome>;

fn inspector(function: FunctionId) -> Option<Inspector> {
    Some(match function {
        FunctionId::CONTENT => inspection::content,
        FunctionId::FACTORIN => inspection::common_factor,
        FunctionId::FIRSTBRACKET => inspection::first_bracket,
        FunctionId::FIRSTTERM => inspection::first_term,
        FunctionId::NUMFACTORS => inspection::factor_count,
        FunctionId::SIZEOF => inspection::size,
        FunctionId::TERMSIN => inspection::term_count,
        _ => return None,
    })
}

/// Whether the function wants an expression or `$`-variable as it is stored.
pub(crate) fn inspects(function: FunctionId) -> bool {
    inspector(function).is_some()
}

pub(crate) fn inspect(
    function: FunctionId,
    subject: Subject,
    machine: &mut Machine<'_>,
) -> Result<Outcome> {
    inspector(function).map_or(Ok(Outcome::Stays), |inspector| inspector(&subject, machine))
}

fn truth(holds: bool) -> Number {
    i32::from(holds).into()
}

/// Refuses an expansion of one term that has outgrown any sensible amount of memory.
pub(crate) fn check_expansion(words: usize, name: &str) -> Result<()> {
    const MAX_BYTES: usize = 2 << 30;
    if words > MAX_BYTES / size_of::<u64>() {
        return Err(Error::new(format!("{name} expands one term to more than 2 GB")));
    }
    Ok(())
}

/// Refuses arguments that `function` cannot have because it is a tensor.
pub(crate) fn check_slots(function: FunctionId, args: &[Arg], machine: &Machine<'_>) -> Result<()> {
    let declarations = machine.declarations;
    let fixed = 0..=declarations.max_fixed_index;
    let is_slot = |arg: &Arg| {
        arg.is_vector_like()
            || arg.as_index().is_some()
            || arg.as_integer().is_some_and(|value| fixed.contains(&value))
    };
    let function = declarations.function(function);
    if function.is_tensor && !args.iter().all(is_slot) {
        let name = &function.name;
        return Err(Error::new(format!("the tensor {name} can only take indices and vectors")));
    }
    Ok(())
}

/// The term that is one call.
fn single_call(function: FunctionId, args: &[Arg]) -> Outcome {
    let mut terms = TermList::new();
    let mut writer = terms.start_term();
    writer.call(function, args);
    writer.finish(&Number::ONE);
    Outcome::Terms(terms)
}
