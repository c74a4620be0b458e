//! Factorisation modulo a prime.

use flint3_sys as flint;
use rug::Integer;
use rug::integer::IsPrime;

use super::arithmetic::{Factors, check_status};
use super::{Builder, FlintInteger, Polynomial};
use crate::{Error, Result};

const PRIMALITY_ROUNDS: u32 = 30;

impl Polynomial {
    /// The factors are monic, and no coefficient is negative.
    pub fn factorize_modulo(&self, prime: &Integer) -> Result<Factors> {
        if prime.is_probably_prime(PRIMALITY_ROUNDS) == IsPrime::No {
            return Err(Error::new(format!("factorisation needs a prime modulus, not {prime}")));
        }
        let (prime, variable_count) = (FlintInteger::new(prime), self.ring.variable_count());
        let mut exponents = vec![0; variable_count];
        let mut context = flint::fmpz_mod_mpoly_ctx_struct::default();
        let mut image = flint::fmpz_mod_mpoly_struct::default();
        let mut found = flint::fmpz_mod_mpoly_factor_struct::default();
        // SAFETY: these three are initialised first and cleared last, with no return in between.
        // `exponents` has room for every variable, and only terms and factors that exist are read.
        unsafe {
            let order = flint::ordering_t_ORD_LEX;
            flint::fmpz_mod_mpoly_ctx_init(&mut context, variable_count as i64, order, prime.raw());
            flint::fmpz_mod_mpoly_init(&mut image, &context);
            flint::fmpz_mod_mpoly_factor_init(&mut found, &context);
            for (term, coefficient) in self.coefficients().iter().enumerate() {
                self.exponents(term, &mut exponents);
                let (coefficient, exponents) = (coefficient.raw(), exponents.as_ptr());
                flint::fmpz_mod_mpoly_push_term_fmpz_ui(
                    &mut image,
                    coefficient,
                    exponents,
                    &context,
                );
            }
            flint::fmpz_mod_mpoly_combine_like_terms(&mut image, &context);
            let status = flint::fmpz_mod_mpoly_factor(&mut found, &image, &context);

            let constant = (*found.constant.as_ptr().cast::<FlintInteger>()).to_integer();
            let powers = (0..found.num as usize).map(|position| {
                let (base, mut lifted) = (&*found.poly.add(position), Builder::new(self.ring));
                for term in 0..base.length {
                    flint::fmpz_mod_mpoly_get_term_exp_ui(
                        exponents.as_mut_ptr(),
                        base,
                        term,
                        &context,
                    );
                    lifted.push_raw(&*base.coeffs.add(term as usize).cast(), &exponents);
                }
                (lifted.finish(), *found.exp.add(position) as u32)
            });
            let powers = powers.collect();
            flint::fmpz_mod_mpoly_factor_clear(&mut found, &context);
            flint::fmpz_mod_mpoly_clear(&mut image, &context);
            flint::fmpz_mod_mpoly_ctx_clear(&mut context);
            check_status(status).map(|()| Factors { constant, powers })
        }
    }
}
