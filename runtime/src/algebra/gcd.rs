//! `gcd_`, whose sign and numerical factor depend on the way in which FORM works it out.

use rformc_ir::Number;
use rformc_ir::term::{Arg, Parts, Term, TermList};

use super::ranking::Ranking;
use super::stand_ins::StandIns;
use crate::Result;
use crate::builtins::Outcome;
use crate::builtins::content::{CommonPower, integer_gcd, narrow, split_content};
use crate::machine::Machine;
use crate::order::words;
use crate::polynomial::Polynomial;

/// With fewer terms than one for this many powers, FORM treats one variable as it does several.
const SPARSE_POWERS_PER_TERM: i64 = 50;

pub(crate) fn gcd(args: &[Arg], machine: &mut Machine<'_>) -> Result<Outcome> {
    let sums = args.iter().map(|arg| machine.without_multiples_of_modulus(arg.to_terms()));
    let mut sums = sums.collect::<Result<Vec<_>>>()?;
    sums.retain(|sum| !sum.is_empty());
    if sums.len() > 1 && sums.iter().any(|sum| sum.single().is_some()) {
        return Ok(Outcome::Terms(gcd_of_terms(sums.iter().flatten())));
    }
    sums.sort_by_cached_key(|sum| {
        let mut sequence = Vec::new();
        sum.iter().for_each(|term| words::append_term(term, machine.declarations, &mut sequence));
        sequence.len()
    });
    let mut sums = sums.into_iter();
    let first = sums.next().unwrap_or_default();
    let gcd = sums.try_fold(first, |gcd, next| {
        let gcd = gcd_of_sums(&gcd, &next, machine)?;
        machine.without_multiples_of_modulus(gcd)
    })?;
    machine.reduced(gcd).map(Outcome::Terms)
}

/// Its coefficient is the gcd of the numerators over that of the denominators, and is negative if
/// all are.
fn gcd_of_terms<'t>(terms: impl IntoIterator<Item = Term<'t>>) -> TermList {
    let (mut common, mut is_negative) = (None, true);
    let (mut numerator, mut denominator) = (Number::ZERO, Number::ZERO);
    for term in terms {
        narrow(common.get_or_insert_with(|| Parts::of(term)), term, CommonPower::Smallest);
        numerator = integer_gcd(&numerator, &term.coefficient().numerator());
        denominator = integer_gcd(&denominator, &term.coefficient().denominator());
        is_negative &= term.is_negative();
    }
    let size = &numerator * &denominator.inverse().unwrap_or_default();
    let (coefficient, mut gcd) = (if is_negative { -size } else { size }, TermList::new());
    common.into_iter().for_each(|common| {
        Parts { coefficient: coefficient.clone(), ..common }.write(&mut gcd);
    });
    gcd
}

fn gcd_of_sums(a: &TermList, b: &TermList, machine: &mut Machine<'_>) -> Result<TermList> {
    let ((a_content, a), (b_content, b)) = (split_content(a, machine)?, split_content(b, machine)?);
    let mut contents = TermList::new();
    a_content.write(&mut contents);
    b_content.write(&mut contents);
    let content = gcd_of_terms(&contents);
    if a == b {
        return machine.product(&content, &a);
    }
    let (stand_ins, [(a, _), (b, _)]) = StandIns::read([&a, &b], machine)?;
    let (gcd, ranking) = (a.gcd(&b)?, Ranking::by_degree(&[&a, &b], true));
    if let Some(modulus) = &machine.declarations.settings.modulus {
        // The gcd over the integers is FORM's, and is right unless the modulus adds a factor.
        let [monic, ..] = a.gcd_with_cofactors_modulo(&b, modulus.value.to_rational().numer())?;
        if monic.degrees() != gcd.degrees() {
            let gcd = stand_ins.write(&monic, &Number::ONE, machine)?;
            return machine.product(&content, &gcd);
        }
    }
    let is_turned = (ranking.variable_count() > 1 || are_sparse(&a, &b))
        && ranking.leads_negative(&a)
        && ranking.leads_negative(&b);
    let is_negated = ranking.leads_negative(&gcd) != is_turned;
    let gcd = stand_ins.write(&gcd, &(if is_negated { -1 } else { 1 }).into(), machine)?;
    machine.product(&content, &gcd)
}

fn are_sparse(a: &Polynomial, b: &Polynomial) -> bool {
    let degree = a.degrees().into_iter().chain(b.degrees()).max().unwrap_or(0);
    (a.term_count() + b.term_count()) as i64 * SPARSE_POWERS_PER_TERM <= degree
}
