//! What all terms of a sum have in common.

use rformc_ir::Number;
use rformc_ir::term::{Parts, Scalar, Term};
use rug::Integer;

/// Which power of a symbol or dot product counts as common. Where it is absent its power is zero.
#[derive(Clone, Copy)]
pub(crate) enum CommonPower {
    Lowest,
    /// The one nearest to zero, if all have the same sign.
    Smallest,
}

impl CommonPower {
    fn of(self, a: i32, b: i32) -> i32 {
        match self {
            Self::Lowest => a.min(b),
            Self::Smallest => a.min(b).max(0) + a.max(b).min(0),
        }
    }
}

/// The greatest common divisor of two integers.
pub(crate) fn integer_gcd(a: &Number, b: &Number) -> Number {
    match (a.to_i64(), b.to_i64()) {
        (Some(a), Some(b)) => (Number::word_gcd(a.unsigned_abs(), b.unsigned_abs()) as i64).into(),
        _ => Integer::from(a.to_rational().numer().gcd_ref(b.to_rational().numer())).into(),
    }
}

/// The largest number of which both are integer multiples, with the sign of `first`.
pub(crate) fn rational_gcd(first: &Number, second: &Number) -> Number {
    let (a, b) = (first.denominator(), second.denominator());
    let common = &integer_gcd(&first.numerator(), &second.numerator()) * &integer_gcd(&a, &b);
    let size = &common * &(&a * &b).inverse().unwrap_or_default();
    if first.is_negative() { -size } else { size }
}

/// The power in `scalars` of the symbol or dot product of which `wanted` is a power.
pub(crate) fn power_in(scalars: &[Scalar], wanted: Scalar) -> i32 {
    scalars.iter().find(|scalar| scalar.base() == wanted.base()).map_or(0, |found| found.power())
}

/// Removes the first occurrence of `wanted`, and tells whether there was one.
pub(crate) fn take_out<T: PartialEq>(items: &mut Vec<T>, wanted: &T) -> bool {
    items.iter().position(|item| item == wanted).map(|position| items.remove(position)).is_some()
}

/// Narrows `common`, which starts as the first term of a sum, to what it shares with `term`.
pub(crate) fn narrow(common: &mut Parts, term: Term<'_>, rule: CommonPower) {
    common.coefficient = rational_gcd(&common.coefficient, &term.coefficient());
    if !common.calls.is_empty() {
        let mut calls: Vec<_> = term.calls().collect();
        common.calls.retain(|call| {
            let position = calls.iter().position(|other| *other == call.as_call());
            position.map(|position| calls.remove(position)).is_some()
        });
    }

    let (with_slots, with_powers) =
        term.scalars().split_at(term.scalars().partition_point(|scalar| scalar.has_slots()));
    let mut with_slots = with_slots.to_vec();
    for &scalar in with_powers {
        if power_in(&common.scalars, scalar) == 0 {
            common.scalars.push(scalar.with_power(0));
        }
    }
    common.scalars.retain(|scalar| {
        if scalar.has_slots() {
            return take_out(&mut with_slots, scalar);
        }
        *scalar = scalar.with_power(rule.of(scalar.power(), power_in(with_powers, *scalar)));
        scalar.power() != 0
    });
}
