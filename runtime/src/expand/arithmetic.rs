//! Formulas that come to a number, which can be worked out without building any term.

use rformc_ir::term::{Arg, Tag};
use rformc_ir::{DollarId, Expr, FunctionId, Number};
use smallvec::SmallVec;

use super::Env;
use crate::builtins;
use crate::machine::Machine;
use crate::state::Value;

/// Why a formula has no value in a machine word.
enum Miss {
    NoNumber,
    /// It may have a fraction, a big number or a less common function.
    NotSimple,
}

fn word(number: &Number) -> Result<i64, Miss> {
    number.to_i64().ok_or(Miss::NotSimple)
}

impl Machine<'_> {
    /// `None` also where there would be an error, which the general way then reports.
    #[inline]
    pub fn number_of(&self, expr: &Expr, env: Env<'_>) -> Option<Number> {
        match self.integer_of(expr, env) {
            Ok(integer) => Some(integer.into()),
            Err(Miss::NoNumber) => None,
            Err(Miss::NotSimple) => self.rational_of(expr, env),
        }
    }

    fn number_in(&self, variable: DollarId) -> Option<Number> {
        self.state.dollars.get(variable.index())?.as_deref().and_then(Value::as_number)
    }

    #[inline]
    fn integer_of(&self, expr: &Expr, env: Env<'_>) -> Result<i64, Miss> {
        match expr {
            Expr::Number(number) => word(number),
            Expr::Wildcard(id) => match env.values.get(id.index()) {
                Some(value) if let Some(integer) = value.as_integer() => Ok(integer.into()),
                Some(value) if value.has_tag(Tag::ScalarSum) => Err(Miss::NotSimple),
                _ => Err(Miss::NoNumber),
            },
            Expr::Object(_) => Err(Miss::NoNumber),
            _ => self.compound_integer(expr, env),
        }
    }

    fn compound_integer(&self, expr: &Expr, env: Env<'_>) -> Result<i64, Miss> {
        let fold = |parts: &[Expr], first, step: fn(i64, i64) -> Option<i64>| {
            parts.iter().try_fold(first, |all, part| {
                step(all, self.integer_of(part, env)?).ok_or(Miss::NotSimple)
            })
        };
        let value = match expr {
            Expr::Sum(members) => return fold(members, 0, i64::checked_add),
            Expr::Product(factors) => return fold(factors, 1, i64::checked_mul),
            &Expr::Dollar(id) => return word(&self.number_in(id).ok_or(Miss::NoNumber)?),
            Expr::Call(FunctionId::ABS, args) if let [only] = &args[..] => {
                self.integer_of(only, env)?.checked_abs()
            }
            Expr::Call(FunctionId::MOD, args) if let [value, modulus] = &args[..] => {
                let (value, modulus) =
                    (self.integer_of(value, env)?, self.integer_of(modulus, env)?);
                (modulus > 1).then(|| value.rem_euclid(modulus))
            }
            Expr::Call(id, _) if id.is_builtin() => None,
            Expr::Power(..) | Expr::Inverse(_) => None,
            _ => return Err(Miss::NoNumber),
        };
        value.ok_or(Miss::NotSimple)
    }

    fn rational_of(&self, expr: &Expr, env: Env<'_>) -> Option<Number> {
        let of = |part| self.rational_of(part, env);
        match expr {
            Expr::Number(number) => Some(number.clone()),
            Expr::Wildcard(id) => {
                env.values.get(id.index()).filter(|&&it| it != Arg::NONE)?.as_number()
            }
            &Expr::Dollar(id) => self.number_in(id),
            Expr::Sum(members) => {
                members.iter().try_fold(Number::ZERO, |sum, it| Some(&sum + &of(it)?))
            }
            Expr::Product(factors) => {
                factors.iter().try_fold(Number::ONE, |all, it| Some(&all * &of(it)?))
            }
            Expr::Inverse(inner) => of(inner)?.inverse(),
            Expr::Power(base, exponent) => of(base)?.power(of(exponent)?.to_small_integer()?),
            Expr::Call(id @ (FunctionId::MOD | FunctionId::MOD2), args)
                if let [value, modulus] = &args[..] =>
            {
                builtins::residue_of(&of(value)?, &of(modulus)?, *id == FunctionId::MOD2).ok()?
            }
            Expr::Call(id, args) if let Some(function) = builtins::numeric(*id) => {
                let args =
                    args.iter().map(|arg| self.number_of(arg, env).map(|it| Arg::number(&it)));
                function(&args.collect::<Option<SmallVec<[_; 4]>>>()?, self.declarations).ok()?
            }
            _ => None,
        }
    }
}
