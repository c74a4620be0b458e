//! Powers of sums.

use std::cell::RefCell;
use std::rc::Rc;

use rformc_ir::Number;
use rformc_ir::analysis::Observation;
use rformc_ir::term::{Scalar, Term, TermList, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Batch, Consumer, Item};
use crate::Result;
use crate::machine::Machine;
use crate::normal::add_powers;
use crate::sort::Combiner;

/// The most words that the remembered powers of one sum may take.
const MOST_REMEMBERED_WORDS: usize = 1 << 20;

/// A sum whose powers are asked for again and again.
pub struct Powers {
    pub terms: TermList,
    known: RefCell<(FxHashMap<u32, Rc<TermList>>, usize)>,
}

impl Powers {
    pub fn new(terms: TermList) -> Self {
        Self { terms, known: RefCell::default() }
    }

    /// The raw terms of a power, unless they are too many to keep.
    pub fn get(&self, power: u32, machine: &mut Machine<'_>) -> Result<Option<Rc<TermList>>> {
        if let Some(known) = self.known.borrow().0.get(&power) {
            return Ok(Some(Rc::clone(known)));
        }
        let count = self.terms.iter().count();
        let estimate = match machine.is_commutative(self.terms.iter()) {
            true => (1..count).map(|k| (k as f64 + f64::from(power)) / k as f64).product(),
            false => (count as f64).powf(power.into()),
        };
        let term_words =
            self.terms.words().len().min(power as usize * self.terms.words().len() / count.max(1));
        let words = estimate * (term_words as f64 + f64::from(power) / 8.0);
        if words > MOST_REMEMBERED_WORDS.saturating_sub(self.known.borrow().1) as f64 {
            return Ok(None);
        }
        let mut terms = TermList::new();
        machine.stream_power(self.terms.iter(), power, &mut |_, more| {
            terms.append(more);
            Ok(())
        })?;
        if machine.context.observation == Observation::Nothing {
            let mut combiner = Combiner::default();
            combiner.add(terms.iter());
            terms = combiner.into_list()?;
        }
        let (known, words) = &mut *self.known.borrow_mut();
        *words += terms.words().len();
        Ok(Some(Rc::clone(known.entry(power).or_insert(Rc::new(terms)))))
    }
}

/// Adds the raw product of two terms, with its powers gathered where that is all there is to do.
fn push_product(left: Term<'_>, right: Term<'_>, out: &mut TermList) -> Result<()> {
    let mut writer = out.start_term();
    writer.function_words(left.function_words());
    writer.function_words(right.function_words());
    let mut scalars: SmallVec<[Scalar; 24]> = SmallVec::from_slice(left.scalars());
    for &scalar in right.scalars() {
        let is_later = |other: &Scalar| {
            !other.has_slots() && (scalar.has_slots() || other.base() >= scalar.base())
        };
        let place = scalars.iter().position(is_later).unwrap_or(scalars.len());
        match scalars.get_mut(place) {
            Some(same) if !scalar.has_slots() && same.base() == scalar.base() => {
                *same = same.with_power(add_powers(same.power(), scalar.power())?);
                if same.power() == 0 {
                    scalars.remove(place);
                }
            }
            _ => scalars.insert(place, scalar),
        }
    }
    writer.scalars(&scalars);
    writer.finish_with_product(left, right);
    Ok(())
}

/// The multinomial expansion, which chooses the members of the sum in ascending order.
struct Multinomial<'t> {
    members: Vec<Term<'t>>,
    /// For each member its powers so far, the zeroth first.
    powers: Vec<Vec<TermList>>,
    spare: Vec<TermList>,
}

impl Multinomial<'_> {
    fn power(&mut self, member: usize, exponent: u32) -> Result<Term<'_>> {
        if exponent == 1 {
            return Ok(self.members[member]);
        }
        let powers = &mut self.powers[member];
        while powers.len() <= exponent as usize {
            let mut next = TermList::new();
            match powers.last() {
                Some(last) => {
                    push_product(Term::at(last.words()), self.members[member], &mut next)?
                }
                None => next.push(Term::ONE),
            }
            powers.push(next);
        }
        Ok(Term::at(powers[exponent as usize].words()))
    }

    fn choose<'a>(
        &mut self,
        so_far: Term<'_>,
        first: usize,
        left: u32,
        machine: &mut Machine<'a>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let [mut scaled, mut next] = [(); 2].map(|()| self.spare.pop().unwrap_or_default());
        for member in first..self.members.len() {
            push_product(so_far, self.power(member, left)?, batch.terms)?;
            batch.relieve(machine)?;
            let mut ways = Number::ONE;
            for taken in (1..left)
                .rev()
                .filter(|_| member + 1 < self.members.len())
                .collect::<SmallVec<[u32; 32]>>()
            {
                ways = next_binomial(&ways, taken + 1, left - taken);
                let mut factor = TermList::new();
                let weight = match ways {
                    Number::Small(count, _) => &[count as u64, 1, 0][..],
                    Number::Big(_) => {
                        factor.start_term().finish(&ways);
                        factor.words()
                    }
                };
                scaled.clear();
                scaled.push_product(so_far, Term::at(weight));
                next.clear();
                push_product(Term::at(scaled.words()), self.power(member, taken)?, &mut next)?;
                self.choose(Term::at(next.words()), member + 1, left - taken, machine, batch)?;
            }
        }
        self.spare.extend([scaled, next]);
        Ok(())
    }
}

/// `previous * numerator / denominator`, which is known to be an integer.
fn next_binomial(previous: &Number, numerator: u32, denominator: u32) -> Number {
    match previous.to_i64().and_then(|small| small.checked_mul(numerator.into())) {
        Some(product) => (product / i64::from(denominator)).into(),
        None => previous * &Number::fraction(numerator.into(), denominator.into()),
    }
}

impl<'a> Machine<'a> {
    /// Whether at most one of the terms has functions that do not commute.
    fn is_commutative(&self, terms: Terms<'_>) -> bool {
        terms.filter(|term| term.calls().any(|call| self.may_not_commute(call))).count() <= 1
    }

    fn may_not_commute(&self, call: rformc_ir::term::Call<'_>) -> bool {
        match (call.id, call.args) {
            // What only stands in for a sum commutes if that does.
            (rformc_ir::FunctionId::POWER, [base, exponent])
                if exponent.as_integer().is_some_and(|n| n > 0) =>
            {
                base.with_terms(|terms| {
                    terms.flat_map(Term::calls).any(|call| self.may_not_commute(call))
                })
            }
            _ => !self.declarations.function(call.id).commutes,
        }
    }

    /// Hands the raw terms of a positive power to `consumer`, a batch at a time.
    pub fn stream_power(
        &mut self,
        terms: Terms<'_>,
        power: u32,
        consumer: &mut Consumer<'_, 'a>,
    ) -> Result<()> {
        let mut produced = TermList::roomy();
        let mut batch = Batch::draining(&mut produced, consumer);
        batch.stays_raw = true;
        let members: Vec<_> = terms.clone().collect();
        if let [only] = members[..] {
            let mut parts = rformc_ir::term::Parts::one();
            crate::normal::multiply_by_term_power(only, power, &mut parts)?;
            parts.write(batch.terms);
        } else if self.is_commutative(terms.clone()) {
            let powers = vec![Vec::new(); members.len()];
            Multinomial { members, powers, spare: Vec::new() }.choose(
                Term::ONE,
                0,
                power,
                self,
                &mut batch,
            )?;
        } else {
            self.ordered_choices(Term::ONE, terms, power, &mut batch)?;
        }
        batch.drain(self)
    }

    fn ordered_choices(
        &mut self,
        so_far: Term<'_>,
        terms: Terms<'_>,
        left: u32,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        if left == 0 {
            return self.expand(&[Item::Term(so_far)], batch);
        }
        self.state.memory.check_stack()?;
        let mut next = TermList::roomy();
        terms.clone().try_for_each(|term| {
            next.clear();
            push_product(so_far, term, &mut next)?;
            self.ordered_choices(Term::at(next.words()), terms.clone(), left - 1, batch)
        })
    }
}
