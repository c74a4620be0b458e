//! A sum of rationals over a common denominator, brought to lowest terms only once.

use rformc_ir::Number;
use rformc_ir::term::BigPart;
use rug::{Assign, Integer, Rational};

/// Numbers whose memory is used again for every addition.
#[derive(Default)]
pub struct Workspace {
    numerator: Integer,
    denominator: Integer,
    quotient: Integer,
    remainder: Integer,
}

#[derive(Default)]
pub struct BigSum {
    numerator: Integer,
    /// Zero stands for one, so a sum of integers needs no memory for it.
    denominator: Integer,
}

impl BigSum {
    /// The bytes that it takes, with a few limbs and the allocator's share.
    pub const OVERHEAD: usize = 80;

    /// Adds a machine fraction times `big`.
    pub fn add(
        &mut self,
        (numerator, denominator): (i64, i64),
        big: Option<BigPart<'_>>,
        work: &mut Workspace,
    ) {
        if numerator == 0 {
            return;
        }
        let value = big.map(BigPart::value);
        let (big_numerator, big_denominator) = match &value {
            Some(value) => (value.numer(), value.denom()),
            None => (Integer::ONE, Integer::ONE),
        };
        if self.denominator.is_zero() && denominator == 1 && *big_denominator == 1 {
            self.numerator += big_numerator * numerator;
            return;
        }
        work.denominator.assign(big_denominator * denominator);
        if self.denominator.is_zero() {
            self.numerator *= &work.denominator;
            self.denominator.assign(&work.denominator);
        }
        if self.denominator == work.denominator {
            self.numerator += big_numerator * numerator;
            return;
        }
        (&mut work.quotient, &mut work.remainder)
            .assign(self.denominator.div_rem_ref(&work.denominator));
        if !work.remainder.is_zero() {
            work.remainder.gcd_mut(&work.denominator);
            work.quotient.assign(self.denominator.div_exact_ref(&work.remainder));
            work.denominator.div_exact_mut(&work.remainder);
            self.numerator *= &work.denominator;
            self.denominator *= &work.denominator;
        }
        work.numerator.assign(&work.quotient * numerator);
        self.numerator += &work.numerator * big_numerator;
    }

    pub fn into_number(self) -> Number {
        if self.denominator.is_zero() {
            self.numerator.into()
        } else {
            Rational::from((self.numerator, self.denominator)).into()
        }
    }
}
