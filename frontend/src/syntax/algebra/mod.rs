//! Sums, products and powers.

mod bulk;
mod call;
mod count;
mod operand;

use std::mem;
use std::sync::Arc;

use rformc_ir::term::TermList;
use rformc_ir::{Expr, Number};

use super::{Parsed, Parser};

/// The number of members from which a sum is taken for data.
const BULK_THRESHOLD: usize = 256;

/// The size in bits up to which a power of a number is worked out while reading.
const FOLDED_BITS: u64 = 1 << 16;

pub(super) fn negated(expr: Expr) -> Expr {
    let mut product = Product::new(true);
    product.multiply(expr);
    product.finish()
}

/// A product whose numbers are gathered at the front, as in FORM.
struct Product {
    coefficient: Number,
    /// Kept apart so that a product of one factor allocates nothing.
    first: Option<Expr>,
    others: Vec<Expr>,
}

impl Product {
    fn new(is_negative: bool) -> Self {
        let coefficient = if is_negative { Number::MINUS_ONE } else { Number::ONE };
        Product { coefficient, first: None, others: Vec::new() }
    }

    fn multiply(&mut self, factor: Expr) {
        match factor {
            Expr::Number(number) => self.coefficient *= &number,
            _ if self.first.is_none() => self.first = Some(factor),
            _ => self.others.push(factor),
        }
    }

    fn finish(self) -> Expr {
        let Product { coefficient, first, others } = self;
        match first {
            Some(only) if others.is_empty() && coefficient.is_one() => only,
            Some(first) if !coefficient.is_zero() => {
                let number = (!coefficient.is_one()).then_some(Expr::Number(coefficient));
                Expr::Product(number.into_iter().chain([first]).chain(others).collect())
            }
            _ => Expr::Number(coefficient),
        }
    }
}

fn is_foldable(base: &Number, exponent: i32) -> bool {
    let bits = match base {
        Number::Small(numerator, denominator) => {
            (numerator.unsigned_abs() | denominator.unsigned_abs()).ilog2()
        }
        Number::Big(big) => big.numer().significant_bits().max(big.denom().significant_bits()),
    };
    u64::from(bits) * u64::from(exponent.unsigned_abs()) <= FOLDED_BITS
}

impl Parser<'_> {
    /// Reads a right-hand side, which counts as zero if it is empty.
    pub fn right_hand_side(&mut self) -> Parsed<Expr> {
        if self.at_end() { Ok(Expr::Number(Number::ZERO)) } else { self.sum() }
    }

    pub fn sum(&mut self) -> Parsed<Expr> {
        let first = self.term()?;
        if !matches!(self.peek(), b'+' | b'-') {
            return Ok(first);
        }
        let mut members = vec![first];
        let mut data = TermList::new();
        let flush = |members: &mut Vec<Expr>, data: &mut TermList| {
            if !data.is_empty() {
                data.words_mut().shrink_to_fit();
                members.push(Expr::Terms(Arc::new(mem::take(data))));
            }
        };
        let mut monomial = bulk::Monomial::default();
        while matches!(self.peek(), b'+' | b'-') {
            let is_bulk = members.len() >= BULK_THRESHOLD && !self.wildcards.in_pattern;
            if !(is_bulk && self.monomial(&mut monomial, &mut data)) {
                flush(&mut members, &mut data);
                members.push(self.term()?);
            }
        }
        flush(&mut members, &mut data);
        Ok(Expr::Sum(members))
    }

    fn term(&mut self) -> Parsed<Expr> {
        let mut product = Product::new(false);
        let mut divides = false;
        loop {
            if self.signs() {
                product.coefficient = -product.coefficient;
            }
            let start = self.position;
            match (divides, self.power()?) {
                (false, factor) => product.multiply(factor),
                (true, Expr::Number(divisor)) => match divisor.inverse() {
                    Some(inverse) => product.coefficient *= &inverse,
                    None => return Err(self.fault_since(start, "division by zero")),
                },
                (true, divisor) => product.multiply(Expr::Inverse(Box::new(divisor))),
            }
            divides = self.peek() == b'/';
            if !(self.eat(b'*') || self.eat(b'/')) {
                return Ok(product.finish());
            }
        }
    }

    fn power(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let base = self.operand()?;
        if !self.eat(b'^') {
            return Ok(base);
        }
        let exponent = if self.signs() { negated(self.operand()?) } else { self.operand()? };
        if self.eat(b'^') {
            return Err(self
                .fault_since(start, "a power of a power is ambiguous")
                .with_hint("write `(a^b)^c` or `a^(b^c)`"));
        }
        if let (Expr::Number(base), Expr::Number(exponent)) = (&base, &exponent)
            && let Some(exponent) = exponent.to_small_integer()
            && is_foldable(base, exponent)
        {
            return match base.power(exponent) {
                _ if base.is_zero() && exponent == 0 => {
                    Err(self.fault_since(start, "zero to the power zero has no value"))
                }
                Some(value) => Ok(Expr::Number(value)),
                None => Err(self.fault_since(start, "division by zero")),
            };
        }
        Ok(Expr::Power(Box::new(base), Box::new(exponent)))
    }
}
